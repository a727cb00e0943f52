"""A made-up workplace and roster in which every field differs from its default somewhere."""

import json
import sqlite3
from contextlib import closing
from dataclasses import fields, replace
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from scheduler.domain.basis import Basis, Loss, Week
from scheduler.domain.records import (
    Amendment,
    Availability,
    Changes,
    Conflict,
    Days,
    Employee,
    Job,
    Leave,
    Pin,
    Premium,
    PublicHoliday,
    Rating,
    Rule,
    Selection,
)
from scheduler.domain.roster import Attendance, Breach, Gap, Place, Roster, RunRecord, Shift, Standing
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period
from scheduler.notices import Notice
from scheduler.storage.database import open_database
from scheduler.storage.formats import FORMAT
from tests.support.processes import sql

DUMPS = Path(__file__).parent / "formats"
NOW = datetime(2027, 1, 1, 12, 0, 0, 250, tzinfo=UTC)
WEEK = Period(date(2027, 1, 4), date(2027, 1, 10))
ODD_NAME = "Zoë'; DROP TABLE jobs; --"
SETTINGS = Settings(
    timezone="Europe/Berlin", week_start="sunday", rest_hours=Decimal("10.5"), budget_per="week",
    max_changes=2, default_satisfaction=Decimal("4.25"), fairness="share", carry_over=3,
    time_limit=Decimal("0.5"), notice_hours=Decimal("1.5"), country="DE-BY", law="eu", night="22:00-05:00",
    step=30, leave_year="04-01", name="Ward 7",
)  # fmt: skip
RECORDS = {
    Employee: [
        Employee(
            name="Ada", budget=Decimal("37.55"), skills=("nurse", "a;b"), max_hours_per_week=Decimal(40),
            min_hours_per_week=Decimal("0.1"), max_days_in_a_row=5, rest_hours=Decimal(0),
            first_day=date(1900, 1, 1), last_day=date(2199, 12, 31), email="ada@example.org",
            contract_hours=Decimal("31.5"), reserve=True, contract_per="month", max_overtime=Decimal("2.5"),
            born=date(1990, 2, 28), pay=Decimal("12.35"), leave_allowance=Decimal(210), role="Nurses",
            amendments=(
                Amendment(date(2027, 2, 1), (("contract_hours", None), ("skills", ("senior",)))),
                Amendment(date(2027, 3, 1), (("contract_hours", Decimal("20.5")),)),
            ),
        ),
        Employee(name=ODD_NAME),
    ],
    Job: [
        Job(
            id="007", name="Night", start=datetime(2027, 1, 4, 22), end=datetime(2027, 1, 5, 5, 20), people=2,
            priority=3, skills=("nurse",), satisfaction=Decimal("2.5"), effort=Decimal("999999.99"),
            location="Ward 1", repeat="mon;wed", until=date(2027, 6, 30), timezone="America/New_York",
            except_days=(date(2027, 1, 6), date(2027, 1, 11)), people_on=((date(2027, 1, 13), 0),),
            tags=("late",), min_people=0, max_people=4, break_minutes=30, optional=True, note="Bring keys.",
            except_holidays=True, break_after=360, shortest=240, longest=480,
            amendments=(Amendment(date(2027, 2, 1), (("start", datetime(2027, 1, 4, 21)), ("people", 3))),),
        ),
        Job(
            id="again", name="Clocks", start=datetime(2027, 10, 31, 2, 45),
            end=datetime(2027, 10, 31, 2, 15, fold=1),
        ),
    ],
    Rating: [
        Rating(employee=ODD_NAME, job="Night", satisfaction="no", day=0),
        Rating(employee="Ada", job="007", satisfaction=Decimal("0.07"), day=date(2027, 1, 4)),
        Rating(employee="Ada", job="Clocks", effort=Decimal(3)),
    ],
    Leave: [
        Leave(
            employee="Ada", start=datetime(2027, 2, 1), end=datetime(2027, 2, 2), repeat="weekly",
            until=date(2027, 3, 1), except_days=(date(2027, 2, 8),), timezone="UTC", kind="annual", uid="a@b",
            hours=Decimal("7.5"), status="requested",
        )
    ],
    Conflict: [Conflict(job="Night", other_job="again")],
    Pin: [Pin(employee="Ada", job="Night", day=6), Pin(employee=ODD_NAME, job="again")],
    Availability: [
        Availability(
            employee="Ada", start=datetime(2027, 2, 1, 17), end=datetime(2027, 2, 1, 22), repeat="mon;wed",
            until=date(2027, 3, 1), except_days=(date(2027, 2, 8),), timezone="UTC", available="if need be",
            job="Night",
        )
    ],
    PublicHoliday: [PublicHoliday(day=date(2027, 1, 6), name="Epiphany", ordinary=True)],
    Rule: [
        Rule(
            id="r1", rule="count", who=Selection(("Ada", "nurse"), True), jobs=Selection(("Night",)),
            days=Days(weekdays=(0, 6), ranges=((WEEK.first, WEEK.last),), holidays=True, negated=True),
            min=Decimal("7.5"), max=Decimal(40), unit="hours", per="4 weeks", strength=3,
            first_day=WEEK.first, last_day=WEEK.last, note="Agreed in May.", over="17 weeks",
        ),
        Rule(id="r2", rule="with", other=Selection(("nurse",)), strength="must"),
    ],
    Premium: [
        Premium(
            id="p1", rate="x1.5", who=Selection(("nurse",)), jobs=Selection(("Night",), True),
            days=Days(weekdays=(6,)), hours="22:00-06:00", over="contract", per="week", note="Sundays.",
            first_day=WEEK.first,
        )
    ],
}  # fmt: skip
SHIFT = Shift(
    key="007/2027-01-04", job="007", name="Night", day=date(2027, 1, 4), people=2, priority=3,
    start=datetime(2027, 1, 4, 21, tzinfo=UTC), end=datetime(2027, 1, 5, 4, 20, tzinfo=UTC),
    skills=("nurse",), location="Ward 1", tags=("late",), min_people=0, max_people=4, break_minutes=30,
    optional=True, note="Bring keys.", full_end=NOW,
)  # fmt: skip
ADA = Standing(
    name="Ada", employee_row=1, email="ada@example.org", score=Decimal("20.07"), carried=Decimal(20),
    satisfaction=Decimal("0.07"), effort=Fraction(22, 3), budget=Fraction(751, 140), hours=Fraction(22, 3),
    jobs=1, counted=True, days_away=2, reserve=True, presence=Fraction(5, 7), due_hours=Fraction(45, 2),
    balance=Fraction(-1, 3), load=Decimal("98.5"), wishes=3, wishes_met=2, open_days=7,
    role="Nurses", cost=Decimal("90.57"),
    basis=Basis(
        weeks=(Week("wwcj---"), Week("wwwwwww", True)), clock=((360, 840),), leave=((NOW, SHIFT.start),),
        losses=(Loss(WEEK.first, SHIFT.start, SHIFT.end, Fraction(22, 3), "leave"),),
        parts=(("nights", 1.5),),
        granted=2,
    ),
)  # fmt: skip
BREACH = Breach(
    rule="team", id=None, employee=None, jobs=("007",), keys=(SHIFT.key,), first_day=WEEK.first,
    last_day=WEEK.last, size=2, accepted=True, reason="Nobody is a senior.",
)  # fmt: skip
ROSTER = Roster(
    period=WEEK, status="feasible", value=Decimal("20.07"), bound=Decimal(21), solver="path-dp", seconds=0.1,
    seed=2**70, settings=SETTINGS, created_at=NOW, open_places=3,
    notes=(Notice("A hint."), Notice("Another.")),
    as_of=datetime(2027, 1, 2, tzinfo=UTC),
    origin="hand", replaces=7, replanned=True, dropped=(("Ada", "z"),), broken=(BREACH, BREACH),
    unmet=(replace(BREACH, id="r1", employee="Ada", weight=3, accepted=False),),
    places=(
        Place(
            shift=SHIFT, slot=1, employee="Ada", satisfaction=Decimal("0.07"), effort=ADA.effort,
            by_hand=True,
            attendance=Attendance(start=SHIFT.start, end=NOW, break_minutes=0, absent=True),
        ),
    ),
    gaps=(
        Gap(
            shift=replace(SHIFT, key="z", hourly=True), places=2, reason="Not filled in the time allowed.",
            proven=False,
        ),
        Gap(shift=SHIFT, places=1, reason="Only Ada can.", proven=True),
    ),
    people=(replace(ADA, name=ODD_NAME, employee_row=None, budget=None, jobs=0, counted=False), ADA),
)  # fmt: skip
_TABLES = {
    Employee: "employees", Job: "jobs", Rating: "ratings", Leave: "leave", Conflict: "conflicts", Pin: "pins",
    Availability: "availability", PublicHoliday: "public_holidays", Rule: "rules", Premium: "premiums",
    Settings: "settings", Roster: "rosters", Shift: "roster_shifts", Standing: "roster_people",
    Place: "roster_places", Gap: "roster_gaps",
}  # fmt: skip
RUN = RunRecord(started_at=NOW, seconds=1.5, exit_code=3, summary="Published roster 1.")


def populate(store):
    store.save_settings(SETTINGS)
    for kind, records in RECORDS.items():
        store.apply(Changes(kind, added=records))
    store.set_state(store.add_roster(ROSTER).number, "published", NOW)
    store.set_fingerprint(1, "abc")
    store.add_run(RUN)


def old_database(path, number=1):
    """The samples, as the release of that format wrote them."""
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((DUMPS / f"{number}.sql").read_text(encoding="utf-8"))
    return path


def as_held(value, names):
    """A sample as an older format held it: what has no column or setting among the `names` is the default."""
    if isinstance(value, (list, tuple)):
        return type(value)(as_held(one, names) for one in value)
    if type(value) not in _TABLES:
        return value
    held = {*names[_TABLES[type(value)]], "employee", "period", "places", "gaps", "people"}
    held |= {"broken", "unmet"} if names["roster_breaches"] else set()
    kept = {one.name: as_held(getattr(value, one.name), names) for one in fields(value) if one.name in held}
    return type(value)(**kept)


def names_in(path):
    """The columns of each table of a database that has not been upgraded, and its settings."""
    tables = {*_TABLES.values(), "roster_breaches"}
    names = {table: [row[1] for row in sql(path, f'PRAGMA table_info("{table}")')] for table in tables}
    return names | {"settings": list(json.loads(sql(path, "SELECT settings FROM fairshift")[0][0]))}


def assert_populated(store, names=None):
    """With `names`, as far as an older format could hold the samples."""
    held = (lambda value: as_held(value, names)) if names else lambda value: value
    assert store.settings() == held(SETTINGS)
    for kind, records in RECORDS.items():
        assert store.records(kind) == (held(records) if not names or names[_TABLES[kind]] else [])
    assert [(job.start.fold, job.end.fold) for job in store.records(Job)] == [(0, 0), (0, 1)]
    before = {"law": "", "notice_hours": 0}  # a roster keeps what held when it was made
    lacking = {name: value for name, value in before.items() if names and name not in names["settings"]}
    saved = {"number": 1, "state": "published", "published_at": NOW}
    roster, expected = (
        store.roster(1),
        replace(held(ROSTER), settings=replace(held(SETTINGS), **lacking), **saved),
    )
    if names and "basis" not in names["roster_people"]:  # the upgrade works these out again
        again = {"due_hours": None, "presence": None, "balance": 0, "basis": None}
        roster, expected = (
            replace(one, people=tuple(replace(person, **again) for person in one.people))
            for one in (roster, expected)
        )
    assert roster == expected
    assert store.fingerprint(1) == "abc"
    assert store.runs() == [replace(RUN, number=1)]


if __name__ == "__main__":  # writes the dump of today's format
    with TemporaryDirectory() as folder:
        with (
            open_database(Path(folder, "samples.db"), create=True, timezone="UTC") as db,
            db.write() as store,
        ):
            populate(store)
        with closing(sqlite3.connect(db.path)) as connection:
            (DUMPS / f"{FORMAT}.sql").write_text("\n".join(connection.iterdump()) + "\n", encoding="utf-8")
