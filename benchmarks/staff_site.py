"""How long `export --site` takes as the years go by: python -m benchmarks.staff_site [YEARS]

A made-up team of 30 has a roster for each week, and each is changed once.
"""

import sys
import tempfile
import time
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from scheduler.domain.roster import Place, Roster, Shift, Standing
from scheduler.domain.settings import Settings
from scheduler.domain.time import DAY, Period, midnight
from scheduler.services.exporting import export_site
from scheduler.storage.database import open_database

_TEAM, _CREW = 30, 6
_FIRST = date(2027, 1, 4)
_UNRATED: dict[str, Any] = {"satisfaction": Decimal(0), "effort": Fraction(0)}
_IDLE: dict[str, Any] = {
    "score": Decimal(0),
    "budget": None,
    "hours": Fraction(0),
    "jobs": 0,
    "counted": True,
}


def _roster(week: Period, version: int, made: datetime) -> Roster:
    places = []
    for day in week:
        for at, name in enumerate(("Early", "Late", "Night")):
            start = midnight(day, UTC) + timedelta(hours=6 + 8 * at)
            end = start + timedelta(hours=8)
            shift = Shift(
                key=f"{name}@{day}", job=name, name=name, day=day, start=start, end=end, people=_CREW
            )
            first = day.toordinal() + at * _CREW + version * (day == week.last)
            places += [
                Place(shift=shift, slot=slot, employee=f"Person {(first + slot) % _TEAM}", **_UNRATED)
                for slot in range(_CREW)
            ]
    people = (Standing(name=f"Person {at}", employee_row=at + 1, **_IDLE, **_UNRATED) for at in range(_TEAM))
    return Roster(
        period=week,
        status="feasible",
        value=Decimal(0),
        bound=Decimal(0),
        solver="",
        seconds=0,
        seed=0,
        settings=Settings(timezone="UTC"),
        created_at=made,
        open_places=0,
        places=tuple(places),
        gaps=(),
        people=tuple(people),
    )


def main(years: int) -> None:
    """Prints the time and the page's size after the first year, the second and the last."""
    with tempfile.TemporaryDirectory() as folder, open_database(Path(folder, "site.db"), create=True) as db:
        for year in range(1, years + 1):
            with db.write() as store:
                for weeks in range(52 * (year - 1), 52 * year):
                    first = _FIRST + 7 * DAY * weeks
                    for version, state in enumerate(("superseded", "published")):
                        now = midnight(first, UTC) + version * DAY
                        number = store.add_roster(
                            _roster(Period(first, first + 6 * DAY), version, now)
                        ).number
                        store.set_state(number, "published", now)
                        if state == "superseded":
                            store.set_state(number, "superseded", now + DAY)
            if year in (1, 2, years):
                site, began = Path(folder, f"site-{year}"), time.process_time()
                with db.read() as store:
                    export_site(store, site, now)
                size = (site / "index.html").stat().st_size // 1000
                print(f"Year {year}: {time.process_time() - began:.1f} CPU-seconds, a page of {size} kB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10)
