"""Rosters that a test writes out as a grid, so that it knows who has what without a solver."""

import re
from datetime import UTC, date, datetime
from pathlib import Path
from textwrap import dedent

from scheduler.domain.time import DAY, Period
from scheduler.period.shifts import shifts_of
from scheduler.services.adopting import adopt
from scheduler.storage.database import open_database
from tests.support.app import holders

EARLY_AND_LATE = (
    "name,start,end,repeat\nEarly,2027-01-04 06:00,14:00,daily\nLate,2027-01-04 14:00,22:00,daily"
)
WEEK_GRID = """
    Ada E L . L . L .
    Bo  L . E . E . E
    Cy  . E L . L . L
    Di  . . . E . E .
"""
BEFORE = datetime(2026, 12, 1, tzinfo=UTC)
_MADE = {}  # the databases that `early_and_late` has made, to copy


def save_grid(grid, first="2027-01-04", as_of=BEFORE, publish=True, **options):
    """A line a person: their name, then for each day the first letters of their jobs, or a dot."""
    lines = [line.split() for line in dedent(grid).strip().splitlines()]
    start = date.fromisoformat(first)
    period = Period(start, start + DAY * (len(lines[0]) - 2))
    with open_database(Path("fairshift.db")) as db, db.write() as store:
        pairs = [
            (name, shift)
            for shift in shifts_of(store.workplace(), period)
            for name, *cells in lines
            if shift.name[0] in cells[(shift.day - start).days]
        ]
        return adopt(store, period, pairs, as_of=as_of, publish=publish, **options)


def early_and_late(app, grid=WEEK_GRID, **options):
    """Four people on two jobs a day with 11 hours of rest, and their week as roster 1."""
    database, key = Path("fairshift.db"), (Path("fairshift.db").read_bytes(), grid, *options.items())
    if key not in _MADE:
        app.load(employees="Ada Bo Cy Di", jobs=EARLY_AND_LATE, settings="key,value\nrest_hours,11")
        save_grid(grid, **options)
        _MADE[key] = holders(app("roster show 1 --json").json), database.read_bytes()
    week, content = _MADE[key]
    database.write_bytes(content)
    return week


def published(app, day="2027-01-04"):
    """The JSON of the roster that is published for a day."""
    return app(f"roster show --date {day} --json").json


def differences(before, roster):
    """Who has each shift that has other holders than in `before`, which comes from `holders`."""
    after = holders(roster)
    return {shift: after.get(shift, []) for shift in before | after if before.get(shift) != after.get(shift)}


def states(app):
    return [row["state"] for row in app("roster list --json").json]


def events(app, name):
    """By UID, each event of somebody's calendar for the first week: SEQUENCE, start, whether cancelled."""
    text = app(f"export --date 2027-01-04 --employee {name} --format ics").out
    return {
        re.search(r"UID:(\S+)", event)[1]: (
            int(re.search(r"SEQUENCE:(\d+)", event)[1]),
            re.search(r"DTSTART\S*:2027(\d+T\d\d)", event)[1],
            "STATUS:CANCELLED" in event,
        )
        for event in text.split("BEGIN:VEVENT")[1:]
    }
