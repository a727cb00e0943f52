"""Gives each heading its date, from whatever parts of one it has, the titles above it and `--from`."""

import re
from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import combinations, islice, pairwise
from pathlib import PurePath

from scheduler import limits
from scheduler.cells.dates import NO_ORDER, ORDER_FIXES, ORDERS, DateOrder, order_words
from scheduler.cells.findings import Fix
from scheduler.cells.hours import HOUR
from scheduler.cells.labels import Label
from scheduler.domain.time import DAY, WEEKDAYS, Period
from scheduler.importing.grids.crosstab import Heading
from scheduler.importing.readings import Slot, Unreadable
from scheduler.importing.scan import Scan

Days = list[date | None]  # None for the 31st of a month that has none

_SEARCHED = 6 * 366  # days, within which a date falls on every weekday
_TRIED = 150  # of those days: the 1st of each of their months
_YEAR = re.compile(r"\b20[0-9]{2}\b")
_ENDING = re.compile(r"\bending\b|\bw/e\b", re.IGNORECASE)


class _Undated(Unreadable):
    """A fault that the right `--from` would mend."""


@dataclass(frozen=True)
class Run:
    """The headings of one block, or the days in a list."""

    headings: Sequence[Heading]
    titles: Sequence[str] = ()
    names: frozenset[str] = frozenset()  # a block that has none of the last one's rows is the same week
    in_order: bool = True  # else a weekday is that of the first week, wherever it stands


def dates_of(runs: Sequence[Run], scan: Scan) -> list[Days]:
    """For each run, the date of each heading. Raises Unreadable, naming the flag that would settle it."""
    numbers = [one.label.numbers for run in runs for one in run.headings if one.label.numbers]
    orders = [scan.options.order] if scan.options.order else ORDERS if numbers else ORDERS[:1]
    found: dict[DateOrder, list[Days]] = {}
    failures = []
    for order in orders:
        try:
            found[order] = list(_dated(runs, scan, order, scan.options.first_day))
        except Unreadable as failure:
            failures.append(failure)
    if not found:  # what went wrong in the order that the numbers allow
        error = failures[-1 if any(second > 12 for _, second, _ in numbers) else 0]
        if isinstance(error, _Undated) and (start := _likely_start(runs, scan, orders)):
            raise Unreadable(str(error), Fix("--from", example=str(start)))
        if isinstance(error, _Undated) and not scan.options.days:
            raise Unreadable(f"{error}, and if only some headings are days, those with --days RANGE")
        raise error
    order = _likelier(found, all(mark == "." for _, _, mark in numbers), runs[0].in_order)
    if numbers and not scan.options.order:
        scan.findings.notes.append(f"{scan.sheet}: dates are read {order_words(order)}.")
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
    raise Unreadable(NO_ORDER, *ORDER_FIXES)


def _likely_start(runs: Sequence[Run], scan: Scan, orders: Sequence[DateOrder]) -> date | None:
    """To offer for `--from`: the nearest day from which all the headings can be dated, if there is one.

    It is near today or the last file's end, and if it can be, in a month that has every day that is named.
    """
    near = scan.source.after + DAY if scan.source.after else scan.known.today
    firsts = {order: _in_order(runs[0].headings[0].label, order) for order in orders}
    days = (
        near + step * DAY for step in sorted(range(-_SEARCHED, _SEARCHED), key=lambda step: abs(step - 0.5))
    )
    fitting = (
        (day, order)
        for day in days
        for order, first in firsts.items()
        if first.day in (None, day.day)
        and first.month in (None, day.month)
        and first.year in (None, day.year)
        if day.weekday() in (first.weekdays or range(7))
    )
    found = None
    for day, order in islice(fitting, _TRIED):
        with suppress(Unreadable):
            if all(map(all, list(_dated(runs, scan, order, day)))):
                return day
            found = found or day
    return found


def _dated(runs: Sequence[Run], scan: Scan, order: DateOrder, given: date | None) -> Iterator[Days]:
    previous = scan.source.previous
    for position, run in enumerate(runs):
        titles = [*run.titles, *(() if position else (scan.sheet.name, PurePath(scan.sheet.file).stem))]
        headings = [one._replace(label=_in_order(one.label, order)) for one in run.headings]
        said = [_in_order(scan.read(title), order) for title in titles]
        if previous is None:
            start = given or _titled(said, headings[0].label, None)
            if not start and (after := scan.source.after):  # the last file of this layout gives the year
                is_dated = headings[0].label.month and headings[0].label.day
                start = _titled(said, headings[0].label, after) or (after if is_dated else None)
        else:
            begin, end, names = previous
            start = end + DAY if names & run.names or not run.names else begin
            start, given = (
                _titled(said[: len(run.titles) + (not position)], headings[0].label, start) or start,
                None,
            )
        days = list(_Walk(headings, start, given, run.in_order).days())
        if real := [day for day in days if day]:
            previous = min(real), max(real), run.names
        yield days


def _in_order(label: Label, order: DateOrder) -> Label:
    if label.numbers is None:
        return label
    day, month = label.numbers[:2] if order == "dmy" else label.numbers[1::-1]
    return replace(label, day=day, month=month, numbers=None)


def _titled(titles: list[Label], first: Label, near: date | None) -> date | None:
    """The day at which titles such as `Week of 4 Jan`, `Week ending 10 Jan` or `March 2027` start.

    Where the first heading is a weekday alone, only a title that gives such a day counts.
    """
    titles = [title for title in titles if not _is_stamp(title.text)]
    years = [
        title.year or int(year) for title in titles for year in _YEAR.findall(f"{title.year} {title.text}")
    ]
    for title in titles:
        if title.month and (years or near):
            with suppress(ValueError):
                if near and not title.year:
                    day = _near(title.month, title.day or 1, near)
                else:
                    day = date(title.year or years[0], title.month, title.day or 1)
                day -= 6 * DAY * bool(title.day and _ENDING.search(title.text))
                if first.day or not first.weekdays or (title.day and day.weekday() in first.weekdays):
                    return day
    return (
        date(years[0], first.month, 1) if years and first.month and first.month <= 12 and not near else None
    )


def _is_stamp(text: str) -> bool:
    return any(word in text.casefold() for word in ("print", "updat", "creat", "revis", "export", "generat"))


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
                raise Unreadable(f"there is no day '{heading.text}'; check the day and the month") from None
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
            raise Unreadable(
                "the name of its month is another month in another language; give the first day with --from",
                Fix("--from", example=f"{label.year}-MM-{label.day:02}"),
            )
        if day is None:
            raise _Undated(self._lack(label))
        start = self.start or day
        if label.month and label.day:
            return _near(
                label.month, label.day, day, 6 if self.given and not before and self.in_order else 120
            )
        if label.day:
            return self._numbered(label.day, before, day if self.in_order else start, start)
        if not label.weekdays:
            return day
        since = day if self.in_order else start
        return since + DAY * ((label.weekdays[0] - since.weekday()) % 7)

    def _numbered(self, number: int, before: Label | None, day: date, start: date) -> date | None:
        """The days of a month; or, from 1 on where the start is not the 1st, the days of the rota."""
        numbers = [one.label.day or 0 for one in self.headings]
        if numbers[0] == 1 and (
            max(numbers) > 31 or (self.given and start.day > 1 and numbers == sorted(numbers))
        ):
            return start + DAY * (number - 1)
        if before and before.day and before.day <= number and number > monthrange(day.year, day.month)[1]:
            return None
        since = day if before or self.given else day - 6 * DAY * (number > 22 and day.day == 1)
        return next(one for one in (since + DAY * step for step in range(63)) if one.day == min(number, 31))

    def _check(self, heading: Heading, day: date, first: bool) -> None:
        label, actual = heading.label, WEEKDAYS[day.weekday()].title()
        if not limits.FIRST_YEAR <= day.year <= limits.LAST_YEAR:
            raise Unreadable(f"'{heading.text}': use a year from {limits.FIRST_YEAR} to {limits.LAST_YEAR}")
        if label.day and len(label.weekdays) == 1 and label.weekdays[0] != day.weekday():
            marked = heading.weekday or WEEKDAYS[label.weekdays[0]].title()
            fault = f"day {label.day} is marked {marked}, but {day} is a {actual}"
            if label.year and label.month:
                raise Unreadable(f"{fault}; correct the heading")
            raise _Undated(f"{fault}; correct the heading, or give the right first day with --from")
        if first and self.given and label.day and not label.month and day != self.given and self.in_order:
            raise _Undated(
                f"its first day is '{heading.text}', but --from is {self.given}; give the date of that day, "
                "or if these numbers are hours, write them as 09:00"
            )
        if first and self.in_order and self.given and not label.day and day != self.given:
            raise _Undated(
                f"its first day is {heading.text}, but {self.given} is a "
                f"{WEEKDAYS[self.given.weekday()].title()}; give the date of that day"
            )

    @staticmethod
    def _lack(label: Label) -> str:
        if label.day:
            lack = "its dates have no year" if label.month else "its days are numbers without a month"
        else:
            lack = "the columns are weekdays without dates" if label.weekdays else "it names no day"
        return f"{lack}; give the first day with --from DATE"


def slots_of(
    headings: Sequence[Heading], titles: Sequence[str], in_order: bool, scan: Scan
) -> list[list[Slot]]:
    """The slots of each heading. Weekdays without dates are those of every week, or with `--from` of one."""
    each = [
        (position, heading._replace(label=replace(heading.label, weekdays=weekdays)))
        for position, heading in enumerate(headings)
        for weekdays in list(combinations(heading.label.weekdays, 1)) or [heading.label.weekdays]
    ]
    labels = [heading.label for _, heading in each]
    has_dates = any(label.has_date for label in labels)
    in_order &= has_dates or len(set(labels)) < len(labels)  # the same weekday again is the next week's
    are_dated = has_dates or in_order or scan.options.first_day
    dated = [heading for _, heading in each if heading.label.has_day and are_dated]
    days = iter(dates_of([Run(dated, titles, in_order=in_order)], scan)[0] if dated else ())
    slots: list[list[Slot]] = [[] for _ in headings]
    for (position, _), label in zip(each, labels, strict=True):
        slot = Slot(None, next(iter(label.weekdays), None), label.start, label.end, label.text)
        if not (dated and label.has_day):
            slots[position].append(slot)
        elif day := next(days):
            own = Period(day, day + label.more_days * DAY)
            slots[position] += [slot._replace(day=one, weekday=None) for one in own]
    return slots


def with_ends(labels: Sequence[Label], days: Days) -> list[Label]:
    """Where shifts on those days give only their starts, each lasts until the next."""
    slots = [Slot(day, None, label.start, label.end) for label, day in zip(labels, days, strict=True)]
    ends = ends_of(slots, 12 * HOUR)
    return [replace(label, end=ends.get(slot, label.end)) for label, slot in zip(labels, slots, strict=True)]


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
