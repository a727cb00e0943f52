"""A made-up workplace and roster in which every field differs from its default somewhere."""

from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction

from scheduler.domain.records import Changes, Conflict, Employee, Job, Leave, Pin, Rating
from scheduler.domain.roster import Gap, Place, Roster, Shift, Standing
from scheduler.domain.runs import RunRecord
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period

NOW = datetime(2027, 1, 1, 12, 0, 0, 250, tzinfo=UTC)
WEEK = Period(date(2027, 1, 4), date(2027, 1, 10))
ODD_NAME = "Zoë'; DROP TABLE jobs; --"
SETTINGS = Settings(
    timezone="Europe/Berlin", week_start="sunday", rest_hours=Decimal("10.5"), budget_per="week",
    max_changes=2, default_satisfaction=Decimal("4.25"), fairness="share", carry_over=3,
    time_limit=Decimal("0.5"),
)  # fmt: skip
RECORDS = {
    Employee: [
        Employee(
            name="Ada", budget=Decimal("37.55"), skills=("nurse", "a;b"), max_hours_per_week=Decimal(40),
            min_hours_per_week=Decimal("0.1"), max_days_in_a_row=5, rest_hours=Decimal(0),
            first_day=date(1900, 1, 1), last_day=date(2199, 12, 31), email="ada@example.org",
        ),
        Employee(name=ODD_NAME),
    ],
    Job: [
        Job(
            id="007", name="Night", start=datetime(2027, 1, 4, 22), end=datetime(2027, 1, 5, 5, 20), people=2,
            priority=3, skills=("nurse",), satisfaction=Decimal("2.5"), effort=Decimal("999999.99"),
            location="Ward 1", repeat="mon;wed", until=date(2027, 6, 30), timezone="America/New_York",
            except_days=(date(2027, 1, 6), date(2027, 1, 11)), people_on=((date(2027, 1, 13), 0),),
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
            until=date(2027, 3, 1), except_days=(date(2027, 2, 8),), timezone="UTC",
        )
    ],
    Conflict: [Conflict(job="Night", other_job="again")],
    Pin: [Pin(employee="Ada", job="Night", day=6), Pin(employee=ODD_NAME, job="again")],
}  # fmt: skip
SHIFT = Shift(
    key="007/2027-01-04", job="007", name="Night", day=date(2027, 1, 4), people=2, priority=3,
    start=datetime(2027, 1, 4, 21, tzinfo=UTC), end=datetime(2027, 1, 5, 4, 20, tzinfo=UTC),
    skills=("nurse",), location="Ward 1",
)  # fmt: skip
ADA = Standing(
    name="Ada", employee_row=1, email="ada@example.org", score=Decimal("20.07"), carried=Decimal(20),
    satisfaction=Decimal("0.07"), effort=Fraction(22, 3), budget=Fraction(751, 140), hours=Fraction(22, 3),
    jobs=1, counted=True, days_away=2,
)  # fmt: skip
ROSTER = Roster(
    period=WEEK, status="feasible", value=Decimal("20.07"), bound=Decimal(21), solver="path-dp", seconds=0.1,
    seed=2**70, settings=SETTINGS, created_at=NOW, open_places=3, notes=("A hint.", "Another."),
    as_of=datetime(2027, 1, 2, tzinfo=UTC),
    places=(Place(shift=SHIFT, slot=1, employee="Ada", satisfaction=Decimal("0.07"), effort=ADA.effort),),
    gaps=(
        Gap(shift=replace(SHIFT, key="z"), places=2, reason="Not filled in the time allowed.", proven=False),
        Gap(shift=SHIFT, places=1, reason="Only Ada can.", proven=True),
    ),
    people=(replace(ADA, name=ODD_NAME, employee_row=None, budget=None, jobs=0, counted=False), ADA),
)  # fmt: skip
RUN = RunRecord(started_at=NOW, seconds=1.5, exit_code=3, summary="Published roster 1.")


def populate(store):
    store.save_settings(SETTINGS)
    for kind, records in RECORDS.items():
        store.apply(Changes(kind, added=records))
    store.set_state(store.add_roster(ROSTER).number, "published", NOW)
    store.set_fingerprint(1, "abc")
    store.add_run(RUN)


def assert_populated(store):
    assert store.settings() == SETTINGS
    assert {kind: store.records(kind) for kind in RECORDS} == RECORDS
    assert [(job.start.fold, job.end.fold) for job in store.records(Job)] == [(0, 0), (0, 1)]
    assert store.roster(1) == replace(ROSTER, number=1, state="published", published_at=NOW)
    assert store.fingerprint(1) == "abc"
    assert store.runs() == [replace(RUN, number=1)]
