"""What an import has understood, in a manager's words: the last thing that it says."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from scheduler.cells.forms import lengths_text
from scheduler.domain.records import Timed
from scheduler.domain.recurrence import is_endless
from scheduler.domain.text import count, listed
from scheduler.domain.time import DAY, Period, hours, midnight
from scheduler.domain.workplace import Workplace
from scheduler.editing.loading import Tally
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.period.shifts import shifts_of
from scheduler.schema.kinds import (
    AVAILABILITY,
    CONFLICTS,
    EMPLOYEES,
    JOBS,
    LEAVE,
    PINS,
    PUBLIC_HOLIDAYS,
    RATINGS,
)
from scheduler.schema.listing import when

_PEOPLE = 10  # about whom a sentence each is said
_LONGEST = 366  # days that are looked at


def understood(tallies: Sequence[Tally], working: WorkingCopy, today: date) -> list[str]:
    """A few sentences for each kind of table that the import gave."""
    tell = {
        EMPLOYEES: _people, JOBS: _jobs, RATINGS: _ratings, LEAVE: _leave, CONFLICTS: _conflicts, PINS: _pins,
        AVAILABILITY: _availability, PUBLIC_HOLIDAYS: _holidays,
    }  # fmt: skip
    lines: list[str] = []
    for tally in (tally for tally in tallies if tally.kind in tell):
        records = [*tally.changes.added, *tally.changes.changed] or working.get(tally.kind)
        with suppress(FairshiftError):  # a limit of planning is for `solve` to report
            lines += tell[tally.kind](records, working, today) if records else ()
    return lines


def _people(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    employees = working.get(EMPLOYEES)
    names = [one.name for one in employees]
    yield f"The team has {count(len(names), 'person', 'people')}: {listed(names, _PEOPLE)}."
    skills = Counter(skill for employee in employees for skill in employee.skills)
    if skills and any(one.skills for one in records):
        held = [f"{count(holders, 'has', 'have')} {skill}" for skill, holders in skills.most_common()]
        yield f"Of them, {listed(held, 8)}."
    if contracts := sum(one.contract_hours is not None for one in employees):
        yield f"{count(contracts, 'has a contract', 'have contracts')}."
    if reserves := [one.name for one in employees if one.reserve]:
        yield (
            f"{listed(reserves)} "
            f"{'is a reserve, who is' if len(reserves) == 1 else 'are reserves, who are'} called last."
        )


def _jobs(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    period = _days_of(records, date.min)
    holidays = tuple(working.get(PUBLIC_HOLIDAYS))
    shifts = shifts_of(
        Workplace(settings=working.settings(), jobs=tuple(working.get(JOBS)), public_holidays=holidays),
        period,
    )
    need, shifts = [one for one in shifts if one.is_need], [one for one in shifts if not one.is_need]
    places = count(sum(shift.people for shift in shifts), "place")
    more = ", and they go on after that" if any(map(is_endless, records)) else ""
    if shifts or not need:
        yield f"{_during(period)} there {_are(len(shifts), 'shift')} with {places}{more}."
    if need:
        needed = sum(one.people * hours(one.end - one.start) for one in need)
        lengths = {lengths_text(job.shortest, job.longest) for job in working.get(JOBS) if job.is_hourly}
        yield (
            f"{_during(period)}, {count(needed, 'hour')} are needed, in shifts of "
            f"{listed(sorted(lengths))}{more}."
        )


def _ratings(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    names = list(dict.fromkeys(one.employee for one in records))
    own: dict[str, list[Any]] = {name: [] for name in names[: _PEOPLE // 2]}
    for rating in working.get(RATINGS):
        if rating.employee in own:
            own[rating.employee].append(rating)
    for name, ratings in own.items():
        rated = sorted(
            (one for one in ratings if isinstance(one.satisfaction, Decimal)),
            key=lambda one: one.satisfaction,
        )
        parts = [f"has rated {count(len(rated), 'job')}"] if rated else []
        if rated and rated[0].satisfaction < rated[-1].satisfaction and rated[0].job != rated[-1].job:
            parts = [f"likes {rated[-1].job} best and {rated[0].job} least"]
        if barred := list(
            dict.fromkeys(
                one.job + " on some days" * (one.day is not None)
                for one in ratings
                if one.satisfaction == "no"
            )
        ):
            parts.append(f"cannot take {listed(barred, 3)}")
        if parts:
            yield f"{name} {', and '.join(parts)}."
    yield from _others(len(names) - len(own))


def _leave(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    spans: dict[str, list[str]] = defaultdict(list)
    for leave in records:
        verb = {"approved": "is", "requested": "asks to be", "refused": "was refused leave to be"}[
            leave.status
        ]
        spans[f"{leave.employee} {verb}"].append(
            when(leave, working.zone) + ", repeating" * bool(leave.repeat)
        )
    yield from (f"{name} away {listed(own, 3)}." for name, own in list(spans.items())[: _PEOPLE // 2])
    yield from _others(len(spans) - _PEOPLE // 2)
    if any(leave.status == "requested" for leave in records):
        yield "To see which requests can be granted: fairshift leave decide"


def _availability(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    from scheduler.period.availability import IF_NEED_BE, NO
    from scheduler.period.situation import Situation

    names = dict.fromkeys(one.employee for one in records)
    own = [one for one in working.get(AVAILABILITY) if one.employee in names]
    starts = [
        job.start.date() for job in working.get(JOBS) if not is_endless(job) or job.start.date() > today
    ]
    period = _days_of([one for one in records if not one.repeat] or own, min(starts, default=today))
    shown = list(names)[: _PEOPLE + (len(names) == _PEOPLE + 1)]
    workplace = Workplace(
        settings=working.settings(),
        employees=tuple(one for one in working.get(EMPLOYEES) if one.name in shown),
        jobs=tuple(working.get(JOBS)),
        availability=tuple(one for one in own if one.employee in shown),
        public_holidays=tuple(working.get(PUBLIC_HOLIDAYS)),
    )
    situation = Situation(workplace=workplace, period=period, as_of=midnight(period.first, working.zone))
    if not situation.shifts:
        yield f"{_during(period)} there are no shifts yet, to which these answers could apply."
        return
    yield f"{_during(period)}:"
    noun = "day" if all(one.hourly for one in situation.shifts) else "shift"
    for employee, answers in zip(workplace.employees, situation.availability, strict=True):
        # Of all the shifts that could cover a day of need by the hour, somebody has one at most.
        best = {
            one.work_key: answer
            for answer, one in sorted(
                zip(answers.tolist(), situation.shifts, strict=True), key=lambda pair: -pair[0]
            )
        }
        can, reluctant = (
            sum(one != NO for one in best.values()),
            sum(one == IF_NEED_BE for one in best.values()),
        )
        note = f", {reluctant} of them only if need be" if reluctant else ""
        yield f"  {employee.name} can work {can} of the {count(len(best), noun)}{note}."
    yield from _others(len(names) - len(shown))
    silent = [one.name for one in working.get(EMPLOYEES) if one.name not in names]
    if 0 < len(silent) < len(names):
        yield f"There is no new answer from {listed(silent, _PEOPLE)}."


def _holidays(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    days = sorted(one.day for one in working.get(PUBLIC_HOLIDAYS))
    yield f"{_during(Period(days[0], days[-1]))} there {_are(len(days), 'public holiday')}."
    if not any(job.except_holidays for job in working.get(JOBS)):
        yield "No job skips them yet. For one that should: fairshift job edit NAME --except holidays"


def _conflicts(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    for one in records[:3]:
        both = f"{one.job} twice" if one.job == one.other_job else f"both {one.job} and {one.other_job}"
        yield f"Nobody gets {both} in one roster."


def _pins(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    pins = list(dict.fromkeys(f"{one.job} to {one.employee}" for one in records))
    days = ", on the days named" * any(one.day is not None for one in records)
    yield f"Every roster will give {listed(pins)}{days}."


def _days_of(records: Sequence[Timed], since: date) -> Period:
    """The days of these rows; or where one repeats without end, one week from `since` on."""
    first = min(one.start.date() for one in records)
    if any(one.repeat and not one.until for one in records):
        first = max(since, min(one.start.date() for one in records if one.repeat and not one.until))
        return Period(first, first + 6 * DAY)
    last = max(one.until or max(one.start.date(), (one.end - DAY).date()) for one in records)
    return Period(first, min(max(first, last), first + _LONGEST * DAY))


def _during(period: Period) -> str:
    return f"On {period.first}" if len(period) == 1 else f"From {period}"


def _are(amount: int, noun: str, plural: str | None = None) -> str:
    return f"{'is' if amount == 1 else 'are'} {count(amount, noun, plural)}"


def _others(amount: int) -> Iterator[str]:
    if amount > 0:
        yield f"There {_are(amount, 'more person', 'more people')}."
