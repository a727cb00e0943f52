"""The demo's roster, what it shows about fairness, and what to try next."""

from shlex import quote

from scheduler.cli.views.console import console
from scheduler.cli.views.roster import show_roster
from scheduler.domain.text import count, listed
from scheduler.files.sample import HARSH_RATER
from scheduler.services.demo import Demo


def show_demo(demo: Demo) -> None:
    out, roster = console(), demo.by_share
    out.print("A week at a small care home. The people and their ratings are made up.\n")
    show_roster(roster)
    by_points, by_share = (
        next(count(one.jobs, "job") for one in each.people if one.name == HARSH_RATER)
        for each in (demo.by_points, roster)
    )
    out.print("\nPoints or shares?", style="bold")
    out.print(
        f"{HARSH_RATER} rates everything low. Roster {demo.by_points.number} compares points, and makes up "
        f"for that with work: {by_points}. Roster {roster.number}, above, compares each person with the "
        f"most that they could get (fairness = share): {by_share}."
    )
    exports = listed([path.name for path in demo.exports])
    out.print("\nWhat to try next", style="bold")
    out.print(f"The team's files are in {demo.folder}, and its exports folder has {exports}.\n")
    first = roster.places[0]
    out.print(f"  cd {quote(str(demo.folder))}", soft_wrap=True)
    for command, purpose in (
        ("explain", "who is worst off, and what would help"),
        (f"roster diff {demo.by_points.number} {roster.number}", "points against shares"),
        (f"cover {first.employee} {first.shift.day}", "who could step in"),
        ("roster publish", "put the roster in force"),
        ("template team.xlsx", "a workbook for your own team"),
    ):
        out.print(f"  fairshift {command:<26}# {purpose}")
