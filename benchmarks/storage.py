"""The size of a database after a year of 30 people with changes by hand, and the time that a copy takes.

    python -m benchmarks.storage [SWAPS_A_PERIOD]

Thirteen four-week rosters of a made-up ward are published, and each gets some swaps. For comparison, the
same rosters are then stored each with all of its rows.
"""

import sys
import time
from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from scheduler.domain.records import Changes, Employee, Job
from scheduler.domain.time import DAY, Period
from scheduler.period.shifts import shifts_of
from scheduler.services import changing
from scheduler.services.adopting import adopt
from scheduler.services.rosters import pick
from scheduler.storage import copies
from scheduler.storage.database import open_database
from scheduler.storage.store import Store

_FIRST, _BEFORE = date(2027, 1, 4), datetime(2026, 12, 1, tzinfo=UTC)
_NAMES = [f"Person {number:02}" for number in range(30)]
_JOBS = {"Early": 6, "Late": 14, "Night": 22}
_TURN = ("Early", "Early", "Late", "Late", "Night", "Night", "", "", "", "")


def _job_of(person: int, day: date) -> str:
    return _TURN[(person + (day - _FIRST).days) % len(_TURN)]


def _live(store: Store, swaps: int) -> None:
    starts = {name: datetime(2027, 1, 4, hour) for name, hour in _JOBS.items()}
    jobs = [
        Job(id=n, name=n, start=at, end=at + DAY / 3, people=6, repeat="daily") for n, at in starts.items()
    ]
    store.apply(Changes(Job, added=jobs))
    store.apply(Changes(Employee, added=[Employee(name=n, contract_hours=Decimal(34)) for n in _NAMES]))
    chance = Random(1)
    for period in (Period(_FIRST + 28 * DAY * n, _FIRST + DAY * (28 * n + 27)) for n in range(13)):
        shifts = shifts_of(store.workplace(), period)
        pairs = [(name, s) for s in shifts for n, name in enumerate(_NAMES) if _job_of(n, s.day) == s.name]
        adopt(store, period, pairs, as_of=_BEFORE, publish=True, force=True)
        for day in chance.sample(list(period), swaps):
            one, other = (
                chance.choice([name for n, name in enumerate(_NAMES) if _job_of(n, day) == job])
                for job in ("Early", "Late")
            )
            change = changing.Change(store, _BEFORE)
            changing.swap(change, one, day, other, day)
            change.finish(force=True, dry_run=False)


def main(swaps: int = 12) -> None:
    """Prints both sizes, and the time of one automatic copy."""
    with TemporaryDirectory() as folder:
        path, whole = Path(folder, "ward.db"), Path(folder, "whole.db")
        with open_database(path, create=True, timezone="Europe/Berlin") as db, db.write() as store:
            _live(store, swaps)
            rosters = [pick(store, one.number) for one in store.headings()]
        with open_database(whole, create=True) as db, db.write() as store:
            for roster in rosters:
                store.add_roster(replace(roster, replaces=None))
        began = time.perf_counter()
        copies.keep(path)
        seconds = time.perf_counter() - began
        print(f"{len(rosters)} rosters, of which {13 * swaps} are swaps")
        print(f"stored as changes: {path.stat().st_size / 1e6:.1f} MB; a copy takes {seconds * 1000:.0f} ms")
        print(f"each stored whole: {whole.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
