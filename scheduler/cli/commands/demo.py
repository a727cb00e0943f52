"""`demo`."""

from pathlib import Path
from typing import Annotated

import typer

from scheduler.cli.common import Json, print_json

commands = typer.Typer()

_TIME_LIMIT = 30  # it ends by proof long before, and a busy machine must not cut it short


@commands.command(epilog="Example: fairshift demo")
def demo(
    folder: Annotated[
        Path | None, typer.Argument(metavar="FOLDER", help="A new folder. Default: fairshift-demo.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Try Fairshift on a made-up team: files, a database, a roster and its exports in a new folder."""
    from scheduler.cli.progress import watched_run
    from scheduler.cli.views.demo import show_demo
    from scheduler.files.writers.json_file import roster_json
    from scheduler.services.demo import demonstrate

    with watched_run(_TIME_LIMIT) as run:
        done = demonstrate(folder, run)
    if as_json:
        print_json(roster_json(done.by_share))
    else:
        show_demo(done)
