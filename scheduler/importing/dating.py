"""Gives each heading its date, from whatever parts of one it has, the titles above it and `--from`."""

import re
from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import islice, pairwise
from pathlib import PurePath
from typing import NamedTuple

from scheduler import limits
from scheduler.cells.dates import NO_ORDER, ORDER_FIXES, ORDERS, DateOrder, order_words
from scheduler.cells.findings import Doubt, Fix
from scheduler.cells.hours import HOUR
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_idle, is_off, is_reserve
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, WEEKDAYS
from scheduler.importing.entries import Entry, Heading, Run, Slot
from scheduler.importing.scan import Scan

Days = list[date | None]  # None for the 31st of a month that has none

_SEARCHED = 6 * 366  # days, within which a date falls on every weekday
_TRIED = 150  # of those days: the 1st of each of their months
_YEAR = re.compile(r"\b20[0-9]{2}\b")
_STAMP = re.compile("(?i)print|updat|creat|revis|export|generat")
_ENDING = re.compile(r"\bending\b|\bw/e\b", re.IGNORECASE)


class _Undated(Doubt):
    """A fault that the right `--from` would mend."""


class _Row(NamedTuple):
    """The different days of one run."""

    headings: Sequence[Heading]
    titles: Sequence[str]
    names: frozenset[str]  # a block that has none of the last one's lines is the same week
    in_order: bool
    busy: frozenset[object]  # each person with each weekday and shift, which nobody has twice in a week


def dated(runs: Sequence[Run], scan: Scan, weekly: bool = False) -> Iterator[tuple[Entry, Slot]]:
    """Each entry with each slot of its heading. Raises Doubt, naming the flag that would settle it.

    With `weekly`, weekdays without dates are those of every week, or with `--from` of one. But a heading that
    comes again is the next week's.
    """
    runs = [run for run in runs if run.entries]
    whens = [sorted(dict.fromkeys(one.when for one in run.entries), key=lambda one: one.at) for run in runs]
    names = [frozenset(map(_line_of, run.entries)) for run in runs]
    labels = [one.label for own, some in zip(whens, names, strict=True) if some & names[0] for one in own]
    is_loose = weekly and not any(one.label.has_date or one.week for own in whens for one in own)
    is_loose = is_loose and not (runs and runs[0].in_order and len(set(labels)) < len(labels))
    rows = []
    for run, own, some in zip(runs, whens, names, strict=True):
        days = (day for one in own for day in (*_each_day(one), *_last_day(one)))
        days = (day for day in days if day.label.has_day or not weekly)
        # Only the shifts of a rota of one day are headings without a day.
        has_days = any(one.label.has_day for one in own)
        for one in (one for one in own if not (weekly or one.label.has_day)):
            if has_days or (scan.options.days and not (one.label.is_timed or scan.job(one.label.text))):
                fix = Fix.hours(one.text, scan.options.first_day or scan.known.today, "with its date")
                raise Doubt(
                    f"'{one.text}' is no day; give --days only cells that hold days",
                    *[fix] * bool(scan.options.days and re.fullmatch(r"[0-9./-]+", one.text)),
                )
        filled = (one for one in run.entries if one.person and one.text and not one.when.label.has_date)
        held = (one for one in filled if not (weekly or is_idle(one.text) or is_reserve(one.person)))
        busy = frozenset((fold(one.person), one.when.label, one.text) for one in held)
        rows.append(_Row(list(dict.fromkeys(days)), run.titles, some, run.in_order and not is_loose, busy))
    has_dates = rows and all(row.headings for row in rows) and (scan.options.first_day or not is_loose)
    found: list[Days] = _dates_of(rows, scan) if has_dates else [[] for _ in rows]
    for run, own, row, days_found in zip(runs, whens, rows, found, strict=True):
        dates = dict(zip(row.headings, days_found, strict=False))
        slots = {when: list(_slots(when, dates)) for when in own}
        for entry in run.entries:
            yield from ((entry, slot) for slot in slots[entry.when])
            if not (weekly or slots[entry.when] or is_off(scan.said(entry.text) or "off")):
                scan.findings.refuse(entry.address, "this month has no such day; check --from")


def _line_of(entry: Entry) -> str:
    return fold(entry.person or f"{entry.when.label.text} {entry.when.label.hours}")


def _each_day(when: Heading) -> list[Heading]:
    """Its day, or each of `Mon-Fri`."""
    day = when.label.day_alone
    each = [] if day.has_date else [day._replace(weekdays=(one,)) for one in day.weekdays]
    return [Heading(when.at, label, when.text, when.weekday) for label in each or [day]]


def _last_day(when: Heading) -> list[Heading]:
    return [Heading(when.at, when.last.day_alone, when.text)] if when.last.has_day else []


def _slots(when: Heading, dates: Mapping[Heading, date | None]) -> Iterator[Slot]:
    label, last = when.label, next(map(dates.get, _last_day(when)), None)
    for day in _each_day(when):
        if day not in dates:
            yield Slot(None, next(iter(day.label.weekdays), None), label.start, label.end, label.text)
        elif (first := dates[day]) and when.on:
            days = (first + DAY * ((weekday - first.weekday()) % 7) for weekday in when.on)
            yield from (Slot(one, None, label.start, label.end, label.text) for one in days)
        elif first:
            more = max(0, (last - first).days) if last else label.more_days
            more -= bool(last and more == 1 and label.end and label.end >= DAY)  # on which a night ends
            yield Slot(first + when.week * 7 * DAY, None, label.start, label.end, label.text, more)


def _dates_of(runs: Sequence[_Row], scan: Scan) -> list[Days]:
    """For each run, the date of each heading, in whichever order of day and month fits."""
    numbers = [one.label.numbers for run in runs for one in run.headings if one.label.numbers]
    titled = [own for run in runs for title in run.titles if (own := scan.read(title).numbers)]
    orders = [scan.options.order] if scan.options.order else ORDERS if numbers or titled else ORDERS[:1]
    found: dict[DateOrder, list[Days]] = {}
    failures = []
    for order in orders:
        try:
            found[order] = list(_walked(runs, scan, order, scan.options.first_day))
        except Doubt as failure:
            failures.append(failure)
    if not found:  # what went wrong in the order that the numbers allow
        error = failures[-1 if any(second > 12 for _, second, _ in numbers) else 0]
        if isinstance(error, _Undated) and (start := _likely_start(runs, scan, orders)):
            raise Doubt(str(error), Fix("--from", example=str(start)))
        if isinstance(error, _Undated) and not scan.options.days:
            raise Doubt(f"{error}, and if only some headings are days, those with --days RANGE")
        raise error
    order = _likelier(
        found, all(mark == "." for _, _, mark in numbers or titled), bool(numbers) and runs[0].in_order
    )
    if numbers and not scan.options.order:
        scan.note(f"dates are read {order_words(order)}")
    if last := [day for day in found[order][-1] if day]:
        scan.source.previous = min(last), max(last), runs[-1].names
    return found[order]


def _likelier(found: dict[DateOrder, list[Days]], dotted: bool, in_order: bool) -> DateOrder:
    """Five days in a row are days in a row, and not the same day of five months."""
    if len(found) == 1 or dotted or found["dmy"] == found["mdy"]:
        return next(iter(found))
    for order, runs in found.items() if in_order else ():
        days = sorted({day for run in runs for day in run if day})
        if sum(later - earlier == DAY for earlier, later in pairwise(days)) >= 4:
            return order
    raise Doubt(NO_ORDER, *ORDER_FIXES)


def _likely_start(runs: Sequence[_Row], scan: Scan, orders: Sequence[DateOrder]) -> date | None:
    """To offer for `--from`: the nearest day from which all the headings can be dated, if there is one.

    It is near today or the last file's end, and if it can be, in a month that has every day that is named.
    """
    near = scan.source.after + DAY if scan.source.after else scan.known.today
    firsts = {order: _in_order(runs[0].headings[0].label, order) for order in orders}
    steps = sorted(range(-_SEARCHED, _SEARCHED), key=lambda step: abs(step - 0.5))
    fitting = (
        (day, order)
        for day in (near + step * DAY for step in steps)
        for order, first in firsts.items()
        if first.day in (None, 0, day.day) and first.month in (None, day.month)
        if first.year in (None, day.year) and day.weekday() in (first.weekdays or range(7))
    )
    found = None
    for day, order in islice(fitting, _TRIED):
        with suppress(Doubt):
            if all(map(all, list(_walked(runs, scan, order, day)))):
                return day
            found = found or day
    return found


def _walked(runs: Sequence[_Row], scan: Scan, order: DateOrder, given: date | None) -> Iterator[Days]:
    previous = scan.source.previous
    for position, run in enumerate(runs):
        titles = [*run.titles, *(() if position else (scan.sheet.name, PurePath(scan.sheet.file).stem))]
        headings = [one._replace(label=_in_order(one.label, order)) for one in run.headings]
        said = [_in_order(scan.read(title), order) for title in titles]
        if previous is None:
            months = [one.label.month for one in headings if one.label.month]
            # Over New Year, a title's year alone may be either.
            own = [one for one in said if one.month or months == sorted(months)]
            start = given or _titled(own, headings[0].label, None)
            if not start and (after := scan.source.after):  # the last file of this layout gives the year
                is_dated = headings[0].label.month and headings[0].label.day
                start = _titled(said, headings[0].label, after) or (after if is_dated else None)
        else:
            begin, end, names = previous
            are_same = len(names & run.names) * 2 >= min(len(names), len(run.names))
            is_again = position and run.busy & runs[position - 1].busy
            start = end + DAY if are_same or is_again else begin
            start = _titled(said[: len(run.titles) + (not position)], headings[0].label, start) or start
            given = None
        days = list(_Walk(headings, start, given, run.in_order).days())
        if real := [day for day in days if day]:
            previous = min(real), max(real), run.names
        yield days


def _in_order(label: Label, order: DateOrder) -> Label:
    if label.numbers is None:
        return label
    day, month = label.numbers[:2] if order == "dmy" else label.numbers[1::-1]
    return label._replace(day=day, month=month, numbers=None)


def _titled(titles: list[Label], first: Label, near: date | None) -> date | None:
    """The day at which titles such as `Week of 4 Jan`, `Week ending 10 Jan` or `March 2027` start.

    Where the first heading is a weekday alone, only a title that gives such a day counts.
    """
    titles = [title for title in titles if not _STAMP.search(title.text)]
    years = [one.year or int(year) for one in titles for year in _YEAR.findall(f"{one.year} {one.text}")]
    for title in titles:
        if title.month and (years or near):
            with suppress(ValueError):
                if near and not title.year:
                    day = _near(title.month, title.day or 1, near)
                else:
                    day = date(title.year or years[0], title.month, title.day or 1)
                day -= 6 * DAY * bool(title.day and _ENDING.search(title.text))
                if first.day is not None or (title.day and day.weekday() in (first.weekdays or range(7))):
                    return day
    return date(years[0], first.month, 1) if years and first.month and first.month < 13 and not near else None


def _near(month: int, day: int, near: date, before: int = 120) -> date:
    """The first such day from a little before `near` on. Raises ValueError if there is none."""
    for year in range(near.year - 1, near.year + 2):
        with suppress(ValueError):
            if (found := date(year, month, day)) >= near - before * DAY:
                return found
    raise ValueError


@dataclass
class _Walk:
    """Goes along the headings, each of which is on or after the one before."""

    headings: Sequence[Heading]
    start: date | None
    given: date | None  # `--from`, where it speaks for these headings
    in_order: bool

    def days(self) -> Iterator[date | None]:
        before: Label | None = None
        day = self.start
        for heading in self.headings:
            try:
                found = self._next(heading.label, before, day)
            except (ValueError, OverflowError):
                raise Doubt(f"there is no day '{heading.text}'; check the day and the month") from None
            is_first_year = self.in_order and before and heading.label.year and not before.year
            if is_first_year and found and day and abs(found - day) > 200 * DAY:
                raise _Undated(f"the days before '{heading.text}' have no year; give the first with --from")
            if found:
                self._check(heading, found, before is None)
                day = found
            before = heading.label
            yield found

    def _next(self, label: Label, before: Label | None, day: date | None) -> date | None:
        if label.day and label.month and before and label.month == before.month and day:
            year = label.year or day.year
            if monthrange(year, label.month)[1] < label.day <= 31 and before.day == label.day - 1:
                return None
        if label.year and label.month and label.day:
            return date(label.year, label.month, label.day)
        if day is None and label.year and label.day:  # no example would be more than a guess
            raise Doubt(
                "the name of its month is another month in another language; give the first day with --from",
                Fix("--from", example=f"{label.year}-MM-{label.day:02}"),
            )
        if day is None:
            raise _Undated(self._lack(label))
        start = self.start or day
        if label.month and label.day:
            is_given = self.given and not before and self.in_order
            return _near(label.month, label.day, day, 6 if is_given else 120)
        if label.day is not None:
            return self._numbered(label.day, before, day if self.in_order else start, start)
        if not label.weekdays:
            return day
        since = day if self.in_order else start
        return since + DAY * ((label.weekdays[0] - since.weekday()) % 7)

    def _numbered(self, number: int, before: Label | None, day: date, start: date) -> date | None:
        """The days of a month; or, from 0, or from 1 where the start is not the 1st, the days of the rota."""
        numbers = [one.label.day for one in self.headings if one.label.day is not None]
        is_from_start = self.given and start.day > 1 and numbers == sorted(numbers)
        if min(numbers) == 0 or (numbers[0] == 1 and (max(numbers) > 31 or is_from_start)):
            return start + DAY * (number - min(numbers))
        if before and before.day and before.day <= number and number > monthrange(day.year, day.month)[1]:
            return None
        since = day if before or self.given else day - 6 * DAY * (number > 22 and day.day == 1)
        return next(one for one in (since + DAY * step for step in range(63)) if one.day == min(number, 31))

    def _check(self, heading: Heading, day: date, first: bool) -> None:
        label, actual = heading.label, WEEKDAYS[day.weekday()].title()
        if not limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
            raise Doubt(f"'{heading.text}': use a year from {limits.FIRST_YEAR} to {limits.LAST_YEAR}")
        if label.day and len(label.weekdays) == 1 and label.weekdays[0] != day.weekday():
            marked = heading.weekday or WEEKDAYS[label.weekdays[0]].title()
            fault = f"day {label.day} is marked {marked}, but {day} is a {actual}"
            if label.year and label.month:
                raise Doubt(f"{fault}; correct the heading")
            raise _Undated(f"{fault}; correct the heading, or give the right first day with --from")
        if first and self.in_order and self.given not in (None, day) and not (label.day and label.month):
            raise _Undated(
                f"its first day is '{heading.text}', but --from {self.given} is a {self.given:%A}; "
                "give the date of that day"
                + ", or if these numbers are hours, write them as 09:00"
                * bool(label.day)
            )

    @staticmethod
    def _lack(label: Label) -> str:
        if label.has_date:
            lack = "its dates have no year" if label.month else "its days are numbers without a month"
        else:
            lack = "the columns are weekdays without dates" if label.weekdays else "it names no day"
        return f"{lack}; give the first day with --from DATE"


def with_ends(found: Iterable[tuple[Entry, Slot]]) -> list[tuple[Entry, Slot]]:
    """Where shifts give only their starts, each lasts until the next."""
    pairs = list(found)
    ends = ends_of([slot for _, slot in pairs], 12 * HOUR)
    return [(one, slot._replace(end=ends.get(slot, slot.end))) for one, slot in pairs] if ends else pairs


def ends_of(slots: Sequence[Slot], longest: timedelta = 6 * HOUR) -> dict[Slot, timedelta]:
    """For slots that give only a start: their end, if they follow each other at one step, but for gaps."""
    starts: dict[object, set[timedelta]] = defaultdict(set)
    for slot in slots:
        if slot.start is not None and slot.end is None:
            starts[slot.day, slot.weekday].add(slot.start)
    steps = [later - earlier for day in starts.values() for earlier, later in pairwise(sorted(day))]
    if not steps or min(steps) > longest or any(step % min(steps) for step in steps):
        return {}
    return {slot: slot.start + min(steps) for slot in slots if slot.start is not None and slot.end is None}
