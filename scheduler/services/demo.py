"""`demo`: the main job from start to end, on a made-up team in a new folder."""

from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from scheduler.domain.roster import Roster
from scheduler.domain.time import DAY, week_of
from scheduler.errors import FairshiftError
from scheduler.files import samples
from scheduler.files.atomic import prepare_folder
from scheduler.files.samples import Sample
from scheduler.planning.solving.planner import Method
from scheduler.services.exporting import export_all
from scheduler.services.importing import import_paths
from scheduler.services.solving import solve
from scheduler.storage.database import open_database
from solver.run import Run

_DEFAULT_FOLDER = "fairshift-demo"


@dataclass(frozen=True)
class Demo:
    """What a demo has made."""

    sample: Sample
    folder: Path
    roster: Roster
    exports: list[Path]


def demonstrate(folder: Path | None, kind: str | None, run: Run) -> Demo:
    """Plans coming weeks for that kind of workplace. With none, it is a small team's week."""
    sample = samples.KINDS[kind] if kind else samples.CARE_HOME
    folder = _new_folder(folder)
    database, now = folder / "fairshift.db", datetime.now(UTC)
    first = week_of(now.date() + 8 * DAY, 0)
    import_paths(database, samples.write_sample(sample, folder, first))
    last = first + DAY * (7 * sample.weeks - 1)
    with open_database(database) as db:
        roster = solve(db, first, last, now, Method(run), publish=False).roster
        with db.read() as store:
            return Demo(sample, folder, roster, export_all(store, roster, folder / "exports"))


def _new_folder(folder: Path | None) -> Path:
    if folder is None:
        names = (Path(_DEFAULT_FOLDER + (f"-{n}" if n > 1 else "")) for n in count(1))
        folder = next(name for name in names if not name.exists())
    elif folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise FairshiftError(
            f"{folder} is in use already. Name a new or empty folder: fairshift demo my-demo"
        )
    prepare_folder(folder)
    return folder
