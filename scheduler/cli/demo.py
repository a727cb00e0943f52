"""`demo`: its roster, and what to try next."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from scheduler.cli.common import Json, print_json
from scheduler.cli.console import show, show_commands
from scheduler.domain.text import listed
from scheduler.exporting.json_file import roster_json
from scheduler.files.samples import CARE_HOME
from scheduler.platforms import command, quoted

if TYPE_CHECKING:
    from scheduler.services.demo import Demo

commands = typer.Typer()

_UNTIL_PROVEN = 30  # the small team ends by proof long before, and a busy machine must not cut it short
_TIME_LIMIT = 10


@commands.command(epilog="Example: fairshift demo --kind ward")
def demo(
    folder: Annotated[
        Path | None, typer.Argument(metavar="FOLDER", help="A new folder. Default: fairshift-demo.")
    ] = None,
    kind: Annotated[
        Literal["ward", "shop", "factory", "on-call", "volunteers"] | None,
        typer.Option(help="A whole workplace, with files to copy. Default: a small team's week."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Try Fairshift on a made-up team: files, a database, a roster and its exports in a new folder."""
    from scheduler.cli.progress import watched_run
    from scheduler.services.demo import demonstrate

    with watched_run(_TIME_LIMIT if kind else _UNTIL_PROVEN) as run:
        done = demonstrate(folder, kind, run)
    if as_json:
        print_json(roster_json(done.roster))
    else:
        _show(done)


def _show(demo: "Demo") -> None:
    """Prints the roster, and commands that can be pasted."""
    from scheduler.cli.roster_view import show_roster

    roster, first = demo.roster, demo.roster.places[0]
    show(f"{demo.sample.about}. The people and their ratings are made up.\n")
    show_roster(roster)
    offers = {
        "Who is worst off, and what would help": command("explain"),
        "Who could step in": command("cover", first.employee, first.shift.day),
        "The rules, as sentences": command("rule list"),
        "Put the roster in force": command("roster publish"),
    }
    if demo.sample is CARE_HOME:
        offers["A whole ward (or shop, factory, on-call, volunteers)"] = command("demo", kind="ward")
    offers["A workbook for your own team"] = command("template team.xlsx")
    exports = listed([path.name for path in demo.exports])
    show("\nWhat to try next", "bold")
    show(f"The team's files are in {demo.folder}, and its exports folder has {exports}.\n")
    show_commands([f"cd {quoted(str(demo.folder))}"])
    for purpose, line in offers.items():
        show(f"{purpose}:", "dim")
        show_commands([line])
