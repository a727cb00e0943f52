"""`demo`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from scheduler.cli.common import Json, print_json

commands = typer.Typer()

_UNTIL_PROVEN = 30  # the small team ends by proof long before, and a busy machine must not cut it short
_TIME_LIMIT = 10


@commands.command(epilog="Example: fairshift demo --kind ward")
def demo(
    folder: Annotated[
        Path | None, typer.Argument(metavar="FOLDER", help="A new folder. Default: fairshift-demo.")
    ] = None,
    kind: Annotated[
        Literal["ward", "shop", "on-call", "volunteers"] | None,
        typer.Option(help="A whole workplace, with files to copy. Default: a small team's week."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Try Fairshift on a made-up team: files, a database, a roster and its exports in a new folder."""
    from scheduler.cli.progress import watched_run
    from scheduler.cli.views.demo import show_demo
    from scheduler.exporting.json_file import roster_json
    from scheduler.services.demo import demonstrate

    with watched_run(_TIME_LIMIT if kind else _UNTIL_PROVEN) as run:
        done = demonstrate(folder, kind, run)
    if as_json:
        print_json(roster_json(done.roster))
    else:
        show_demo(done)
