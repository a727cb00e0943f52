"""Finds the pins that a change has made impossible, long before a solve would refuse them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from scheduler.domain.records import Availability, Employee, Rating, Record, Rule
from scheduler.domain.time import DAY, Period, week_of
from scheduler.domain.workplace import Workplace
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, PINS, RATINGS, RULES
from scheduler.schema.listing import today

_MOST_WEEKS = 12  # that are looked at: the nearest ones, and coming ones first
_BEAR_ON_PINS = (EMPLOYEES, JOBS, RATINGS, PINS, AVAILABILITY, RULES)


def barred_pins(working: WorkingCopy, fresh: Mapping[Kind[Any], list[Any]]) -> Iterator[str]:
    """A sentence for each pin that could hold before the change, and cannot now.

    `fresh` has the rows that were added or changed, by kind.
    """
    rows = [row for kind in _BEAR_ON_PINS for row in fresh.get(kind, ())]
    pinned = {pin.employee for pin in working.get(PINS)} if rows else set()
    if not pinned or not any(_may_bar(row, pinned) for row in rows):
        return
    after = _pinned_part(working.workplace())
    before = _pinned_part(WorkingCopy(working.zone, working.saved).workplace())
    barring = [rating.day for rating in fresh.get(RATINGS, ()) if rating.satisfaction == "no"]
    barring += [one.start.date() for one in fresh.get(AVAILABILITY, ())]
    barring += [first for rule in fresh.get(RULES, ()) for first, _ in rule.days.ranges]
    said: set[str] = set()
    for week in _weeks(after, {day for day in barring if isinstance(day, date)}):
        if found := _contradictions(after, week):
            known = _contradictions(before, week)
            for text in (text for text in found if text not in known and _undated(text) not in said):
                said.add(_undated(text))
                yield f"{text} That week cannot be planned until the pin or the other row is changed."


def _may_bar(row: Record, pinned: set[str]) -> bool:
    match row:
        case Employee():
            return row.name in pinned
        case Rating():
            return row.employee in pinned and (row.satisfaction == "no" or row.effort is not None)
        case Availability():
            return row.employee in pinned
        case Rule():
            return row.strength in (None, "must")
    return True


def _undated(text: str) -> str:
    """A standing pin fails alike in every week, and once is enough to say so."""
    return re.sub(r"[A-Z][a-z]{2} [0-9]+ [A-Z][a-z]{2}", "", text)


def _pinned_part(workplace: Workplace) -> Workplace:
    """Only the people and jobs that pins name, which keeps the check quick in a large workplace."""
    names = {pin.employee for pin in workplace.pins}
    jobs = {job.id: job for pin in workplace.pins for job in workplace.job_index.find(pin.job)[0]}
    own: dict[str, Any] = {
        table: tuple(row for row in getattr(workplace, table) if row.employee in names)
        for table in ("ratings", "leave", "availability")
    }
    employees = tuple(employee for employee in workplace.employees if employee.name in names)
    return replace(workplace, employees=employees, jobs=tuple(jobs.values()), **own)


def _weeks(workplace: Workplace, more_days: set[date]) -> list[Period]:
    now, first_weekday = today(workplace.settings.zone), workplace.settings.first_weekday
    days = {pin.day for pin in workplace.pins if isinstance(pin.day, date)}
    standing = {pin.job for pin in workplace.pins if not isinstance(pin.day, date)}
    for job in (job for cell in standing for job in workplace.job_index.find(cell)[0]):
        first = max(job.start.date(), now) if job.repeat else job.start.date()
        days |= {first, first + 7 * DAY * bool(job.repeat)}
    firsts = {week_of(day, first_weekday) for day in days | (more_days if standing else set())}
    nearest = sorted(firsts, key=lambda first: (first + 7 * DAY <= now, abs(first - now)))
    return [Period(first, first + 6 * DAY) for first in nearest[:_MOST_WEEKS]]


def _contradictions(workplace: Workplace, week: Period) -> list[str]:
    from scheduler.period.situation import BEFORE_ALL, Situation
    from scheduler.rules.pins import contradictions

    try:
        return list(contradictions(Situation(workplace=workplace, period=week, as_of=BEFORE_ALL)))
    except FairshiftError:  # the week is past some limit, which a solve will say
        return []
