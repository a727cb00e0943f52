"""The published rosters as one page, in calendar weeks, with what has changed for whom.

The page carries a list of what it shows. The next export compares with that, so marks add up from one
change to the next, and what staff never saw is never announced.
"""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, tzinfo
from functools import cache, partial
from itertools import groupby
from math import ceil
from typing import Any, Literal

from scheduler.domain.roster import Roster, Shift, Standing
from scheduler.domain.settings import Settings
from scheduler.domain.time import DAY, Period, day_label, wall_time, week_of
from scheduler.exporting.audience import OPEN, as_seen, by_role, in_name_order, job_notes
from scheduler.exporting.html_file import colour, fill

_SHOWN = re.compile(rb'<script type="application/json" id="shown">(.*?)</script>', re.DOTALL)
_EDITION = re.compile(rb'<meta name="edition" content="(\w+)" data-time="([\w :]+)">')
_PRINTED_HEIGHT, _PRINTED_DAY = 470, 88  # points: of a week's rows on a sheet, and across one of its days


@dataclass(frozen=True, slots=True)
class Entry:
    """A person on a shift, or a shift's open places."""

    shift: Shift
    holder: str
    change: Literal["", "new", "gone"] = ""  # a moved shift is gone and new
    places: int = 1


@dataclass
class Day:
    """One day of the page. A long shift is among the entries of each of its days."""

    day: date
    team: Sequence[Standing] | None = None  # None if it is not published
    entries: list[Entry] = field(default_factory=list)
    after: dict[str, str] = field(default_factory=dict)  # when each person's shift of the day before ends

    def by_shift(self) -> Iterator[list[Entry]]:
        """The entries of each shift, in order of time. Those who have it come first."""
        ordered = sorted(
            self.entries,
            key=lambda one: (
                as_seen(one.shift),
                one.change == "gone",
                not one.holder,
                in_name_order(one.holder),
            ),
        )
        return (list(entries) for _, entries in groupby(ordered, lambda one: as_seen(one.shift)))

    @property
    def off(self) -> list[str]:
        """Those with no shift, for whatever reason."""
        working = {one.holder for one in self.entries if one.change != "gone"}
        return sorted({one.name for one in self.team or ()} - working, key=in_name_order)


@dataclass(frozen=True)
class Week:
    """Seven days."""

    days: list[Day]

    @property
    def period(self) -> Period:
        """From its first day to its last."""
        return Period(self.days[0].day, self.days[-1].day)

    @property
    def notes(self) -> list[tuple[str, str]]:
        """The notes of its jobs."""
        return job_notes(one.shift for day in self.days for one in day.entries if one.change != "gone")

    def key(self, zone: tzinfo) -> dict[str, str]:
        """The times of each job that has the same all week, which on paper are given once."""
        clocks = defaultdict(set)
        for shift in sorted({one.shift for day in self.days for one in day.entries}, key=as_seen):
            clocks[shift.name].add("" if shift.hourly else shift.clock(zone))
        return {
            name: min(own) for name, own in clocks.items() if len(own) == 1 and own.isdisjoint(("", name))
        }

    def groups(self) -> list[tuple[str, list[tuple[str, list[list[Entry]]]]]]:
        """Each role's people with their entries on each day, and then any open places."""
        people = {one.name: one for day in self.days for one in day.team or ()}
        cells = {name: [list[Entry]() for _ in self.days] for name in people}
        for index, day in enumerate(self.days):
            for entry in sorted(day.entries, key=lambda one: (one.change == "gone", one.shift.start)):
                cells.setdefault(entry.holder, [[] for _ in self.days])[index].append(entry)
        groups = [*by_role(people.values(), cells.keys() - {OPEN}), *[("", [OPEN])] * (OPEN in cells)]
        return [(title, [(name, cells[name]) for name in names]) for title, names in groups]

    def printed_size(self, key: Mapping[str, str]) -> float:
        """The size of type, in points, at which it goes on one sheet."""
        groups, notes = self.groups(), sum(len(job + note) // 150 + 1 for job, note in self.notes)
        notes += len("".join([*key, *key.values()])) // 120 + 1
        rows = [(name, cells) for _, rows in groups for name, cells in rows]

        def height(size: float) -> float:
            def lines(letters: int) -> int:
                return ceil(letters * 0.62 * size / _PRINTED_DAY)

            def cell(entries: list[Entry]) -> int:
                more = (
                    10 * bool(one.change or not one.holder) + 13 * (one.shift.name not in key)
                    for one in entries
                )
                return sum(
                    lines(len(one.shift.name + one.shift.location) + 1 + next(more)) for one in entries
                )

            tall = sum(max(lines(len(name)), *map(cell, cells)) for name, cells in rows) + len(groups) + notes
            return 1.2 * size * tall + 2 * (len(rows) + len(groups))

        return next((size / 2 for size in range(20, 10, -1) if height(size / 2) <= _PRINTED_HEIGHT), 5)


@dataclass(frozen=True, kw_only=True)
class Site:
    """All that the page is made of. People have their names of today."""

    rosters: Sequence[Roster]  # as staff may see them
    since: date  # the first day shown, which begins a week
    settings: Settings
    holidays: Mapping[date, str] = field(default_factory=dict)
    calendars: Mapping[str, str] = field(
        default_factory=dict
    )  # each person's address, from the page's folder
    maker: str = ""  # tells the database


def render(site: Site, before: bytes, now: datetime) -> bytes:
    """The content of index.html, in place of `before`. It keeps that one's time if nothing else differs."""
    ids = {one.name: str(one.employee_row or one.name) for roster in site.rosters for one in roster.people}
    entries = _marked(site, ids, before) if site.rosters else []
    weeks, zone = _weeks(site, entries), site.settings.zone
    people = sorted(ids, key=in_name_order)
    jobs = {name: index for index, name in enumerate(sorted({entry.shift.name for entry in entries}))}
    changes = sorted(
        (one for one in entries if one.change),
        key=lambda one: (in_name_order(one.holder), one.shift.day, one.change, one.shift.start),
    )
    page = fill(
        "site.html",
        site=site,
        weeks=weeks,
        names=people,
        changes=[(name, list(own)) for name, own in groupby(changes, lambda one: one.holder)],
        shown=_shown(site, ids, entries),
        # No name ends up in an attribute or a selector, and a row outlives a rename.
        positions={OPEN: "open"}
        | {name: ids[name] if ids[name].isdigit() else f"n{at}" for at, name in enumerate(people)},
        colour=partial(colour, jobs),
        clock=cache(lambda shift, day: shift.clock(zone) if day == shift.day else "continued"),
    )
    edition, old = hashlib.sha256(page).hexdigest()[:16].encode(), _EDITION.search(before)
    local = wall_time(now, zone)
    stamp = (
        old[2] if old and old[1] == edition else f"{day_label(local)} {local.year} at {local:%H:%M}".encode()
    )
    mark = b'<meta name="edition" content="%s" data-time="%s">' % (edition, stamp)
    return page.replace(b"<!--edition-->", mark).replace(b"<!--time-->", stamp)


def _marked(site: Site, ids: dict[str, str], before: bytes) -> list[Entry]:
    """What is published, and what staff saw and is gone. Adds those who had that to `ids`."""
    days, seen = _seen(before, ids)
    entries = []
    for roster in site.rosters:
        for place in roster.places:
            old = seen.pop((place.employee, as_seen(place.shift)), None)
            is_new = bool(old.change) if old else place.shift.day in days
            entries.append(Entry(place.shift, place.employee, "new" if is_new else ""))
        entries += [Entry(gap.shift, OPEN, places=gap.places) for gap in roster.gaps]
    entries += [replace(one, change="gone") for one in seen.values()]
    entries = [one for one in entries if one.shift.days(site.settings.zone)[-1] >= site.since]
    present = {one.holder for one in entries}.union(
        one.name for roster in site.rosters for one in roster.people
    )
    for name in ids.keys() - present:
        del ids[name]
    return entries


def _shown(site: Site, ids: Mapping[str, str], entries: Sequence[Entry]) -> dict[str, Any]:
    """What `_seen` reads at the next export. It holds nothing that the page does not show."""
    crews: dict[tuple[object, ...], dict[str, str]] = defaultdict(dict)
    for one in entries:
        if one.holder != OPEN:
            shift = one.shift
            times = (each.isoformat() for each in (shift.day, shift.start, shift.end))
            crews[shift.name, shift.location, shift.hourly, *times][ids[one.holder]] = one.change
    return {
        "periods": [[str(max(one.period.first, site.since)), str(one.period.last)] for one in site.rosters],
        "people": {id: name for name, id in ids.items()},
        "shifts": [[*shift, crews[shift]] for shift in sorted(crews, key=str)],
    }


def _seen(page: bytes, ids: dict[str, str]) -> tuple[set[date], dict[tuple[str, object], Entry]]:
    """The days that an earlier page had, and its entries by holder and shift. A damaged one has none."""
    with suppress(ValueError, TypeError, LookupError, AttributeError):
        shown = json.loads(_SHOWN.findall(page)[0])
        days = {day for ends in shown["periods"] for day in Period(*map(date.fromisoformat, ends))}
        names, seen = {id: name for name, id in ids.items()}, dict[tuple[str, object], Entry]()
        for name, location, hourly, day, start, end, crew in shown["shifts"]:
            shift = Shift(
                key="",
                job="",
                people=0,
                name=name,
                location=location,
                hourly=hourly,
                day=date.fromisoformat(day),
                start=datetime.fromisoformat(start),
                end=datetime.fromisoformat(end),
            )
            for id, change in crew.items():
                if id not in names and shown["people"][id] not in ids:  # they have left
                    names[id] = shown["people"][id]
                    ids[names[id]] = id
                if id in names:
                    seen[names[id], as_seen(shift)] = Entry(shift, names[id], change)
        return days, seen
    return set(), {}


def _weeks(site: Site, entries: Sequence[Entry]) -> list[Week]:
    days = {day: Day(day, roster.people) for roster in site.rosters for day in roster.period}
    for entry in entries:
        for day in entry.shift.days(site.settings.zone):
            days.setdefault(day, Day(day)).entries.append(entry)
        end = wall_time(entry.shift.end, site.settings.zone)
        if entry.change != "gone" and end.date() in days and end.date() > day and end.time() > time():
            days[end.date()].after[entry.holder] = f"{end:%H:%M}"
    return [
        Week([days.get(day) or Day(day) for day in Period(first, first + 6 * DAY)])
        for first in sorted({week_of(day, site.settings.first_weekday) for day in days if day >= site.since})
    ]
