"""All published rosters as one page, in calendar weeks, with what changed since the version before.

It reads only who holds which shift and how many places are open, so nothing private can reach the page.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, partial
from itertools import groupby
from typing import Literal

from scheduler.domain.roster import Roster, Shift
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period, wall_time, week_of
from scheduler.exporting.audience import OPEN
from scheduler.exporting.html_file import colour, fill, job_notes


@dataclass(frozen=True)
class Version:
    """A published roster, and the ones that were in force before it, the latest first."""

    roster: Roster
    before: Sequence[Roster] = ()


@dataclass(frozen=True, slots=True)
class Entry:
    """A person on a shift, or a shift's open places."""

    shift: Shift
    holder: str
    change: Literal["", "new", "gone"] = ""  # since the version before; a moved shift is gone and new
    places: int = 1


@dataclass
class Day:
    """One day of the page. A long shift is among the entries of each of its days."""

    day: date
    published: bool = False
    entries: list[Entry] = field(default_factory=list)

    def by_shift(self) -> Iterator[list[Entry]]:
        """The entries of each shift, in order of time."""
        ordered = sorted(self.entries, key=lambda one: (_shown(one.shift), not one.holder, fold(one.holder)))
        return (list(entries) for _, entries in groupby(ordered, lambda one: _shown(one.shift)))


@dataclass(frozen=True)
class Week:
    """Seven days, and the people of the rosters that cover them."""

    days: list[Day]
    names: set[str]

    @property
    def period(self) -> Period:
        """From its first day to its last."""
        return Period(self.days[0].day, self.days[-1].day)

    @property
    def changes(self) -> list[Entry]:
        """What is new or gone, by person and time."""
        found = [one for day in self.days for one in day.entries if one.change and one.shift.day == day.day]
        return sorted(found, key=lambda one: (fold(one.holder), one.shift.day, one.change, one.shift.start))

    @property
    def notes(self) -> list[tuple[str, str]]:
        """The notes of its jobs."""
        return job_notes(one.shift for day in self.days for one in day.entries if one.change != "gone")

    def rows(self) -> list[tuple[str, list[list[Entry]]]]:
        """Each holder with their entries on each day: everybody by name, then any open places."""
        cells = {name: [list[Entry]() for _ in self.days] for name in self.names}
        for index, day in enumerate(self.days):
            for entry in sorted(day.entries, key=lambda one: (one.change != "gone", one.shift.start)):
                if entry.holder not in cells:
                    cells[entry.holder] = [[] for _ in self.days]
                cells[entry.holder][index].append(entry)
        return sorted(cells.items(), key=lambda row: (row[0] == OPEN, fold(row[0])))


def render(versions: Sequence[Version], calendars: Mapping[str, str]) -> bytes:
    """The content of index.html. `calendars` has the address of each person's, from the page's folder."""
    rosters = [version.roster for version in versions]
    latest = max(rosters, key=lambda roster: roster.published_at or roster.created_at, default=None)
    if latest is None:
        return fill("site.html", weeks=[], names=[])
    zone, weeks = latest.settings.zone, _weeks(versions, latest.settings.first_weekday)
    entries = [entry for week in weeks for day in week.days for entry in day.entries]
    names = {name for week in weeks for name in week.names} | {entry.holder for entry in entries}
    people = sorted(names - {OPEN}, key=lambda name: (fold(name), name))
    jobs = {name: index for index, name in enumerate(sorted({entry.shift.name for entry in entries}))}
    return fill(
        "site.html",
        weeks=weeks,
        names=people,
        calendars=calendars,
        zone=latest.settings.timezone,
        updated=wall_time(latest.published_at or latest.created_at, zone),
        positions={OPEN: "open"} | {name: index for index, name in enumerate(people)},
        colour=partial(colour, jobs),
        clock=cache(lambda shift, day: shift.clock(zone) if day == shift.day else "continued"),
    )


def _weeks(versions: Sequence[Version], first_weekday: int) -> list[Week]:
    days: dict[date, Day] = {}
    names: dict[date, set[str]] = defaultdict(set)  # by a week's first day
    for version in versions:
        roster = version.roster
        for day in roster.period:
            days.setdefault(day, Day(day)).published = True
            names[week_of(day, first_weekday)].update(person.name for person in roster.people)
        for entry in _entries(version):
            for day in entry.shift.days(roster.settings.zone):
                days.setdefault(day, Day(day)).entries.append(entry)
    return [
        Week([days.get(day) or Day(day) for day in Period(first, first + 6 * DAY)], names[first])
        for first in sorted({week_of(day, first_weekday) for day in days})
    ]


def _entries(version: Version) -> Iterator[Entry]:
    roster = version.roster
    source = {
        day: old.number for old in reversed(version.before) for day in old.period if day in roster.period
    }
    before = {
        (place.employee, _shown(place.shift)): place.shift
        for old in version.before
        for place in old.places
        if source.get(place.shift.day) == old.number
    }
    for place in roster.places:
        is_new = before.pop((place.employee, _shown(place.shift)), None) is None and place.shift.day in source
        yield Entry(place.shift, place.employee, "new" if is_new else "")
    yield from (Entry(shift, holder, "gone") for (holder, _), shift in before.items())
    yield from (Entry(gap.shift, OPEN, places=gap.places) for gap in roster.gaps)


def _shown(shift: Shift) -> tuple[object, ...]:
    """All that tells staff when and where to be."""
    return shift.start, shift.end, shift.name, shift.location
