"""The demo's roster, what it shows about fairness, and what to try next."""

from scheduler.cli.views.console import console
from scheduler.cli.views.roster import show_roster
from scheduler.domain.text import count, listed
from scheduler.files.samples import HARSH_RATER
from scheduler.platforms import command, quoted
from scheduler.services.demo import Demo


def show_demo(demo: Demo) -> None:
    """Prints the roster, and commands that can be pasted."""
    out, roster, first = console(), demo.roster, demo.roster.places[0]
    out.print(f"{demo.sample.about}. The people and their ratings are made up.\n")
    show_roster(roster)
    offers = {
        "Who is worst off, and what would help": command("explain"),
        "Who could step in": command("cover", first.employee, first.shift.day),
        "The rules, as sentences": command("rule list"),
        "Put the roster in force": command("roster publish"),
    }
    if demo.by_points:
        by_points, by_share = (
            next(count(one.jobs, "job") for one in each.people if one.name == HARSH_RATER)
            for each in (demo.by_points, roster)
        )
        out.print("\nPoints or shares?", style="bold")
        out.print(
            f"{HARSH_RATER} rates everything low. Roster {demo.by_points.number} compares points, and makes "
            f"up for that with work: {by_points}. Roster {roster.number}, above, compares each person with "
            f"the most that they could get (fairness = share): {by_share}."
        )
        offers["A whole ward, with contracts (or shop, on-call, volunteers)"] = command("demo", kind="ward")
    offers["A workbook for your own team"] = command("template team.xlsx")
    exports = listed([path.name for path in demo.exports])
    out.print("\nWhat to try next", style="bold")
    out.print(f"The team's files are in {demo.folder}, and its exports folder has {exports}.\n")
    out.print(f"  cd {quoted(str(demo.folder))}", soft_wrap=True)
    for purpose, line in offers.items():
        out.print(f"{purpose}:", style="dim")
        out.print(f"  {line}", soft_wrap=True)
