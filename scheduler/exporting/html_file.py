"""A roster as one web page that needs nothing else, and that reads without its script."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache, partial
from math import ceil

from jinja2 import Environment, PackageLoader, StrictUndefined

from scheduler.domain import verdict
from scheduler.domain.need import profiles
from scheduler.domain.roster import Shift
from scheduler.domain.tally import regulars
from scheduler.domain.text import Number, number
from scheduler.domain.time import day_label
from scheduler.exporting import palette
from scheduler.exporting.audience import (
    OPEN,
    RosterCopy,
    breach_text,
    by_role,
    dates_text,
    job_notes,
    open_text,
)
from scheduler.exporting.figures import In

_HOUR = timedelta(hours=1)
_LONGEST = 36 * _HOUR  # of an axis; longer jobs run to its end
_MOST_TICKS = 8


@dataclass(frozen=True)
class Bar:
    """One job on a timeline."""

    shift: Shift
    left: float  # percentages of the axis
    width: float


@dataclass(frozen=True)
class Timeline:
    """One day's jobs along an axis of hours."""

    day: date
    step: float  # between two ticks
    ticks: list[tuple[float, str]]  # where, and the time there
    rows: list[tuple[str, list[Bar]]]  # a holder, and jobs of theirs that do not overlap


def render(copy: RosterCopy) -> bytes:
    """The copy as the content of an .html file."""
    compared = {person.name for person in regulars(copy.roster)}
    return fill(
        "page.html",
        copy=copy,
        roster=copy.roster,
        groups=by_role(copy.people, copy.holders),
        timelines=timelines(copy),
        need=profiles(copy.roster) if copy.for_manager else {},
        counts={one.figure.heading: one.texts for one in copy.figures(copy.people, In.TABLE)},
        compared=[person for person in copy.ranking if person.name in compared],
        notes=job_notes(shift for shifts in copy.grid.values() for shift in shifts),
        # The filter goes by position, so that no name ends up in an attribute or a selector.
        positions={OPEN: "open"} | {name: index for index, name in enumerate(copy.holders)},
        colour=partial(colour, copy.job_numbers),
        clock=cache(copy.clock),
    )


def fill(template: str, **values: object) -> bytes:
    """One of the templates in page/, filled in. Every value is escaped."""
    return _templates().get_template(template).render(**values).encode()


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("scheduler.exporting", "page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(number=number, day=day_label, dates=dates_text, percent_of=_percent)
    environment.globals.update(OPEN=OPEN, palette=palette, words=verdict)
    environment.globals.update(open_text=open_text, breach_text=breach_text)
    return environment


def colour(job_numbers: dict[str, int], holder: str, shift: Shift) -> str:
    """The CSS class that colours a person's shift, or a shift's open places."""
    if holder == OPEN:
        return "optional" if shift.optional else "open"
    return f"c{job_numbers[shift.name] % len(palette.JOBS)}"


def timelines(copy: RosterCopy) -> list[Timeline]:
    """One for each irregular day: somebody has several jobs, or a job's times occur on no other day."""
    days: dict[date, dict[str, list[Shift]]] = defaultdict(dict)
    for (holder, day), shifts in copy.grid.items():
        if starting := [shift for shift in shifts if shift.day == day]:
            days[day][holder] = starting
    clocks = {day: {copy.clock(shift) for shift in set().union(*held.values())} for day, held in days.items()}
    days_with = Counter(clock for of_day in clocks.values() for clock in of_day)

    def is_irregular(day: date) -> bool:
        several = any(len(shifts) > 1 for holder, shifts in days[day].items() if holder != OPEN)
        return several or (len(clocks[day]) > 1 and any(days_with[clock] == 1 for clock in clocks[day]))

    return [_timeline(copy, day, days[day]) for day in sorted(days) if is_irregular(day)]


def _timeline(copy: RosterCopy, day: date, held: dict[str, list[Shift]]) -> Timeline:
    shifts = [shift for of_holder in held.values() for shift in of_holder]
    first = min(shift.start for shift in shifts)
    first -= timedelta(minutes=copy.local(first).minute)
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
        [(position(mark), f"{copy.local(mark):%H:%M}") for mark in marks],
        [(holder, list(map(bar, row))) for holder, of_holder in held.items() for row in _rows(of_holder)],
    )


def _rows(shifts: list[Shift]) -> list[list[Shift]]:
    """Open places may overlap each other."""
    rows: list[list[Shift]] = []
    for shift in sorted(shifts, key=lambda shift: shift.start):
        free = next((row for row in rows if row[-1].end <= shift.start), None)
        if free is None:
            rows.append([shift])
        else:
            free.append(shift)
    return rows


def _percent(value: Number, most: Number) -> float:
    return round(min(max(100 * float(value) / float(most), 0), 100), 2) if most else 0
