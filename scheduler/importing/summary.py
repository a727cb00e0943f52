"""What an import has understood, in a manager's words: the last thing that it says."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from scheduler.cells.forms import lengths_text
from scheduler.domain.records import Timed
from scheduler.domain.recurrence import is_endless
from scheduler.domain.text import count, listed
from scheduler.domain.time import DAY, Period, hours, midnight
from scheduler.editing.loading import Tally
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.period.shifts import shifts_of
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, PUBLIC_HOLIDAYS, RATINGS
from scheduler.schema.listing import when

_PEOPLE = 10  # about whom a sentence each is said
_LONGEST = 366  # days that are looked at
_AWAY = {"approved": "is away", "requested": "asks to be away", "refused": "was refused leave to be away"}


def understood(tallies: Sequence[Tally], working: WorkingCopy, today: date) -> list[str]:
    """A few sentences for each kind of table that the import gave."""
    tell = {
        "employees": _people, "jobs": _jobs, "ratings": _ratings, "leave": _leave, "conflicts": _conflicts,
        "pins": _pins, "availability": _availability, "public_holidays": _holidays,
    }  # fmt: skip
    lines: list[str] = []
    for tally in (tally for tally in tallies if tally.kind.name in tell):
        records = [*tally.changes.added, *tally.changes.changed] or working.get(tally.kind)
        with suppress(FairshiftError):  # a limit of planning is for `solve` to report
            lines += tell[tally.kind.name](records, working, today) if records else ()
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
        what = "are reserves, who are" if reserves[1:] else "is a reserve, who is"
        yield f"{listed(reserves)} {what} called last."


def _jobs(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    period = _days_of(records, date.min)
    shifts = shifts_of(working.jobs_only(), period)
    need, shifts = [one for one in shifts if one.is_need], [one for one in shifts if not one.is_need]
    places = count(sum(shift.people for shift in shifts), "place")
    more = ", and they go on after that" if any(map(is_endless, records)) else ""
    if shifts or not need:
        yield f"{_during(period)} there {_are(len(shifts), 'shift')} with {places}{more}."
    if need:
        needed = count(sum(one.people * hours(one.end - one.start) for one in need), "hour")
        lengths = {lengths_text(job.shortest, job.longest) for job in working.get(JOBS) if job.is_hourly}
        yield f"{_during(period)}, {needed} are needed, in shifts of {listed(sorted(lengths))}{more}."


def _ratings(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    names = list(dict.fromkeys(one.employee for one in records))
    for name in names[: _PEOPLE // 2]:
        own: list[Any] = [one for one in working.get(RATINGS) if one.employee == name]
        rated = [one for one in own if isinstance(one.satisfaction, Decimal)]
        rated.sort(key=lambda one: one.satisfaction)
        parts = [f"has rated {count(len(rated), 'job')}"] if rated else []
        if rated and rated[0].satisfaction < rated[-1].satisfaction and rated[0].job != rated[-1].job:
            parts = [f"likes {rated[-1].job} best and {rated[0].job} least"]
        refused = (one for one in own if one.satisfaction == "no")
        if barred := [one.job + " on some days" * (one.day is not None) for one in refused]:
            parts.append(f"cannot take {listed(list(dict.fromkeys(barred)), 3)}")
        if parts:
            yield f"{name} {', and '.join(parts)}."
    yield from _others(len(names) - _PEOPLE // 2)


def _leave(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    spans: dict[tuple[str, str], list[str]] = defaultdict(list)
    for leave in records:
        span = when(leave, working.zone) + ", repeating" * bool(leave.repeat)
        spans[leave.employee, leave.status].append(span)
    shown = list(spans)[: _PEOPLE // 2]
    yield from (f"{who} {_AWAY[status]} {listed(spans[who, status], 3)}." for who, status in shown)
    yield from _others(len({one.employee for one in records} - {who for who, _ in shown}))
    if any(leave.status == "requested" for leave in records):
        yield "To see which requests can be granted: fairshift leave decide"


def _availability(records: list[Any], working: WorkingCopy, today: date) -> Iterator[str]:
    from scheduler.period.availability import IF_NEED_BE, NO
    from scheduler.period.situation import Situation

    names = dict.fromkeys(one.employee for one in records)
    own = [one for one in working.get(AVAILABILITY) if one.employee in names]
    jobs = (job for job in working.get(JOBS) if not is_endless(job) or job.start.date() > today)
    since = min((job.start.date() for job in jobs), default=today)
    period = _days_of([one for one in records if not one.repeat] or own, since)
    shown = list(names)[: _PEOPLE + (len(names) == _PEOPLE + 1)]
    people = tuple(one for one in working.get(EMPLOYEES) if one.name in shown)
    given = tuple(one for one in own if one.employee in shown)
    workplace = replace(working.jobs_only(), employees=people, availability=given)
    situation = Situation(workplace=workplace, period=period, as_of=midnight(period.first, working.zone))
    if not situation.shifts:
        yield f"{_during(period)} there are no shifts yet, to which these answers could apply."
        return
    yield f"{_during(period)}:"
    noun = "day" if all(one.hourly for one in situation.shifts) else "shift"
    for employee, answers in zip(people, situation.availability, strict=True):
        best: dict[object, int] = {}  # somebody has one at most of the shifts for a day of need by the hour
        for shift, answer in zip(situation.shifts, answers.tolist(), strict=True):
            best[shift.work_key] = min(answer, best.get(shift.work_key, answer))
        said = Counter(best.values())
        note = f", {said[IF_NEED_BE]} of them only if need be" if said[IF_NEED_BE] else ""
        yield f"  {employee.name} can work {len(best) - said[NO]} of the {count(len(best), noun)}{note}."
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
    if endless := [one.start.date() for one in records if one.repeat and not one.until]:
        first = max(since, min(endless))
        return Period(first, first + 6 * DAY)
    first = min(one.start.date() for one in records)
    last = max(one.until or max(one.start.date(), (one.end - DAY).date()) for one in records)
    return Period(first, min(max(first, last), first + _LONGEST * DAY))


def _during(period: Period) -> str:
    return f"On {period.first}" if len(period) == 1 else f"From {period}"


def _are(amount: int, noun: str, plural: str | None = None) -> str:
    return f"{'is' if amount == 1 else 'are'} {count(amount, noun, plural)}"


def _others(amount: int) -> Iterator[str]:
    if amount > 0:
        yield f"There {_are(amount, 'more person', 'more people')}."
