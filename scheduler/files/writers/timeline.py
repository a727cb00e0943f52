"""Lays out a day's jobs along the clock, for days that a grid of usual shifts does not explain."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from math import ceil

from scheduler.domain.roster import Shift
from scheduler.files.writers.audience import OPEN, Edition

_HOUR = timedelta(hours=1)
_LONGEST = 36 * _HOUR  # of an axis; longer jobs run to its end
_MOST_TICKS = 8


@dataclass(frozen=True)
class Bar:
    shift: Shift
    left: float  # percentages of the axis
    width: float


@dataclass(frozen=True)
class Timeline:
    day: date
    step: float  # between two ticks
    ticks: list[tuple[float, str]]  # where, and the time there
    lanes: list[tuple[str, list[Bar]]]  # a holder, and jobs of theirs that do not overlap


def timelines(edition: Edition) -> list[Timeline]:
    """One for each irregular day: somebody has several jobs, or a job's times occur on no other day."""
    days: dict[date, dict[str, list[Shift]]] = defaultdict(dict)
    for (holder, day), shifts in edition.grid.items():
        days[day][holder] = shifts
    clocks = {
        day: {edition.clock(shift) for shift in set().union(*held.values())} for day, held in days.items()
    }
    days_with = Counter(clock for of_day in clocks.values() for clock in of_day)

    def is_irregular(day: date) -> bool:
        several = any(len(shifts) > 1 for holder, shifts in days[day].items() if holder != OPEN)
        return several or (len(clocks[day]) > 1 and any(days_with[clock] == 1 for clock in clocks[day]))

    return [_timeline(edition, day, days[day]) for day in sorted(days) if is_irregular(day)]


def _timeline(edition: Edition, day: date, held: dict[str, list[Shift]]) -> Timeline:
    shifts = [shift for of_holder in held.values() for shift in of_holder]
    first = min(shift.start for shift in shifts)
    first -= timedelta(minutes=edition.local(first).minute)
    length = min(max(shift.end for shift in shifts) - first, _LONGEST)
    hours = ceil(length / _HOUR)

    def position(moment: datetime) -> float:
        return round(min(100 * (moment - first) / (hours * _HOUR), 100), 2)

    def bar(shift: Shift) -> Bar:
        return Bar(shift, position(shift.start), round(position(shift.end) - position(shift.start), 2))

    step = ceil(hours / _MOST_TICKS)
    marks = [first + hour * _HOUR for hour in range(0, hours, step)]
    return Timeline(
        day,
        position(first + step * _HOUR),
        [(position(mark), f"{edition.local(mark):%H:%M}") for mark in marks],
        [(holder, list(map(bar, lane))) for holder, of_holder in held.items() for lane in _lanes(of_holder)],
    )


def _lanes(shifts: list[Shift]) -> list[list[Shift]]:
    """Open places may overlap each other."""
    lanes: list[list[Shift]] = []
    for shift in sorted(shifts, key=lambda shift: shift.start):
        free = next((lane for lane in lanes if lane[-1].end <= shift.start), None)
        if free is None:
            lanes.append([shift])
        else:
            free.append(shift)
    return lanes
