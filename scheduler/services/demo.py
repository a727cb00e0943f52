"""`demo`: the main job from start to end, on a made-up team in a new folder."""

from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from scheduler.domain.roster import Roster
from scheduler.domain.time import DAY, week_of
from scheduler.errors import FairshiftError
from scheduler.files import sample
from scheduler.files.atomic import prepare_folder
from scheduler.planning.solving.planner import Method
from scheduler.services.exporting import export_all
from scheduler.services.importing import import_paths
from scheduler.services.settings import change_setting
from scheduler.services.solving import solve
from scheduler.storage.database import open_database
from solver.run import Run

_DEFAULT_FOLDER = "fairshift-demo"


@dataclass(frozen=True)
class Demo:
    folder: Path
    by_points: Roster
    by_share: Roster
    exports: list[Path]


def demonstrate(folder: Path | None, run: Run) -> Demo:
    """Plans a coming week twice, to show what each meaning of fairness does."""
    folder = _new_folder(folder)
    database, now = folder / "fairshift.db", datetime.now(UTC)
    import_paths(database, sample.write_sample(folder, week_of(now.date() + 8 * DAY, 0)))
    for key, value in sample.SETTINGS.items():
        change_setting(database, key, value)
    with open_database(database) as db:
        by_points = solve(db, None, None, now, Method(run), publish=False).roster
        change_setting(database, "fairness", "share")
        by_share = solve(db, None, None, now, Method(run), publish=False).roster
        with db.read() as store:
            return Demo(folder, by_points, by_share, export_all(store, by_share, folder / "exports"))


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
