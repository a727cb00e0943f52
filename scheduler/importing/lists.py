"""A list with a person, a day, and times or a job in each row. It may be a rota, free times or demand."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import reduce

from scheduler.cells.findings import Fix, shortened
from scheduler.cells.hours import ANY_TIME, ONE_TIME, Clocks, clocks_in, hours_from, parse_length, parse_time
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_amount
from scheduler.cells.sheet import Address
from scheduler.domain.text import fold
from scheduler.importing.headers import LIST, PERSON_COLUMNS, Header, account_of, are_times, joined_name
from scheduler.importing.readings import Cells
from scheduler.importing.scan import Scan, most, once
from scheduler.importing.shapes.table import body
from scheduler.schema.columns import header_word

_WHEN = ("date", "weekday", "start", "end", "duration", "end_date", "job")  # the cells of a row's labels
_WEEK_NUMBER = re.compile(r"[^\W\d]{0,10}\.? ?([0-9]{1,2})")


@dataclass(frozen=True)
class Item:
    """One row: its cells by our names for the columns, and what they say of a day, hours and a job."""

    address: Address
    cells: Cells
    person: str
    label: Label
    last: Label  # its last day, where it names one
    week: int  # from 0, where its weekday has no date and the weeks are numbered


@once
def list_header(scan: Scan) -> Header | None:
    """The header, if the sheet has a column of days."""
    if scan.sheet.format == "calendar" or scan.options.side or scan.options.days:
        return None
    header = scan.header(LIST)
    if "completiontime" in map(header_word, header.cells):  # a form, whose Start time is when it was opened
        return None
    at, names = header.taken.get("employee", 0), scan.sample(header, "employee")
    if (
        at > 2
        and not header.cells[at - 1]
        and len(set(names)) == len(names) < len(scan.sample(header, "date"))
    ):
        return None  # the names are a table of their own, beside a grid
    firsts = (first_value(scan, header, name) for name in ("date", "weekday", "start"))
    is_dated = any(scan.read(cell).has_day for cell in firsts if cell)
    return header if is_dated and (len(header.taken) > 1 or scan.options.employee) else None


def has_people(header: Header) -> bool:
    """Whether a list has a column that names people."""
    return not header.taken.keys().isdisjoint(PERSON_COLUMNS)


def says_who_and_what(scan: Scan, header: Header) -> bool:
    """Whether a row is one place: it has a job or times, or `--column` has said where the names are."""
    told = "employee" in header.taken and scan.options.renames.was_typed(
        header.cells[header.taken["employee"]]
    )
    return told or not header.taken.keys().isdisjoint(("job", "start"))


def first_value(scan: Scan, header: Header, column: str) -> str:
    """The first cell of one of our columns that is filled, if the list has that column."""
    return next(iter(scan.sample(header, column)), "")


def items_of(scan: Scan, header: Header) -> Iterator[Item]:
    """An empty day is that of the row above. A row whose times cannot be read is refused."""
    above: Cells = {}
    clocks = clocks_in(cell for name in ("start", "end") for cell in scan.sample(header, name)) | scan.clocks
    weeks: list[int] = []
    labels: dict[tuple[str | None, ...], tuple[Label, Label]] = {}
    for number, row in body(scan, header):
        cells = {name: row[at] for name, at in header.taken.items()}
        for name, more in header.also.items():
            cells[name] = ";".join(filter(None, [cells[name], *(row[at] for at in more)]))
        if not (cells.get("date") or cells.get("weekday") or scan.read(cells.get("start", "")).has_day):
            cells |= {name: above[name] for name in ("date", "weekday") if name in above}
        if "week" in cells:
            cells["week"] = cells["week"] or above.get("week", "")
        above, address = cells, Address(scan.sheet, number)
        try:
            if (when := tuple(cells.get(name) for name in _WHEN)) not in labels:
                labels[when] = _labels(cells, clocks, scan)
            label, last = labels[when]
            second = {name: cells.get(f"{name}_2", "") for name in ("start", "end")}
            is_split = any(map(str.isdigit, second["start"]))
            shifts = [label, _labels(cells | second, clocks, scan)[0]] if is_split else [label]
            week = 0 if label.has_date or "week" not in cells else _week(cells["week"], weeks)
        except ValueError as error:
            scan.findings.refuse(address, error)
            continue
        person = joined_name({name: cells[name] for name in PERSON_COLUMNS if name in cells})
        yield from (Item(address, cells, person or scan.options.employee, one, last, week) for one in shifts)


def _week(cell: str, seen: list[int]) -> int:
    """Counted from the first row's week. After the last week of a year comes week 1."""
    if not (number := _WEEK_NUMBER.fullmatch(cell)):
        raise ValueError(f"'{shortened(cell)}' is not the number of a week; write one such as 2")
    seen.append(int(number[1]))
    if seen[-1] < seen[0] < 45:
        raise ValueError(f"week {seen[-1]} is before that of the first row; sort the rows by their week")
    return seen[-1] - seen[0] if seen[-1] >= seen[0] else max(52, *seen) - seen[0] + seen[-1]


def _labels(cells: Cells, clocks: Clocks, scan: Scan) -> tuple[Label, Label]:
    days = [scan.read(cells[name]) for name in ("date", "weekday") if cells.get(name)]
    days = [replace(day, start=None) if day.is_midnight else day for day in days]
    if len(days) == 2 and not (days[1].weekdays and not days[1].has_date):
        days.pop()  # it only numbers the days
    start, end = (_time(cells.get(name, ""), scan) for name in ("start", "end"))
    if (start.start is None) != (end.start is None):  # a workbook gives midnight as a date alone
        start, end = (
            replace(one, start=one.start or timedelta()) if one.has_date else one for one in (start, end)
        )
    label = reduce(Label.joined, [*days, start])
    if not label.has_day:
        day = cells.get("date") or cells.get("weekday") or cells.get("start", "")
        raise ValueError(f"'{shortened(day)}' is not a day; write one such as 2027-01-04")
    if (begins := label.start) is not None and label.end is None:
        if all(ANY_TIME.fullmatch(cells.get(name, "")) for name in ("start", "end")):
            label = replace(
                label, **hours_from(cells["start"], cells["end"], cells.get("job", ""), clocks)._asdict()
            )
        elif end.start is not None:
            label = label.joined(Label(start=end.start))
        elif cells.get("duration"):
            label = replace(label, end=begins + parse_length(cells["duration"]))
    job = scan.read(cells.get("job", ""))
    if job.hours and label.start is None:
        label = replace(label, start=job.start, end=job.end)
    name = job.text if job.hours else cells.get("job", "") or start.text
    last = scan.read(cells["end_date"]) if cells.get("end_date") else end
    return replace(label, text=name), last if last.has_date else Label()


def _time(cell: str, scan: Scan) -> Label:
    """A cell of a column of times, in which a bare number is one too."""
    label = scan.read("24:00" if fold(cell) == "midnight" else cell)
    if label.start is None and (
        ONE_TIME.fullmatch(cell) or (cell.replace(".", "").isdigit() and not label.month)
    ):
        try:
            return Label(start=parse_time(cell))
        except ValueError as error:
            raise ValueError(f"'{shortened(cell)}': {error}") from None
    if label.start is None and not label.has_day and any(map(str.isdigit, cell)) and not label.text.isalnum():
        raise ValueError(f"'{shortened(cell)}' is not a time; write one such as 09:30")
    return label


def account(scan: Scan, header: Header, what: str) -> None:
    """Says which columns were read, and asks about one left out that looks like a part of the list."""
    for at, fault, ours in _doubts(scan, header):
        theirs = header.cells[at]
        scan.findings.ask(
            Address(scan.sheet, header.number, theirs),
            fault,
            Fix("--column", f"{theirs}={ours}", "to read it so"),
            Fix("--column", f"{theirs}=", "to leave it out"),
        )
    scan.findings.notes.append(account_of(scan.sheet, header, what))


def _doubts(scan: Scan, header: Header) -> Iterator[tuple[int, str, str]]:
    """Each such column's position, what it looks like, and which of ours it would be."""
    taken, names = header.taken, {fold(cell) for cell in scan.sample(header, "employee")}
    is_undated = not any(scan.read(first_value(scan, header, name)).has_month for name in ("date", "start"))
    weekdays = [
        scan.read(cell).weekdays for cell in scan.sample(header, "weekday") or scan.sample(header, "date")
    ]
    has_end = "start" in taken and scan.read(first_value(scan, header, "start")).hours
    ends = (one for one in ("start", "end", "start_2", "end_2") if not (one == "end" and has_end))
    free = [one for one in ends if one not in taken]
    lacks_shift = taken.keys().isdisjoint(("job", "start", "available", "people"))
    for at in (at for at in header.ignored if at not in header.declined):
        theirs, cells = header.cells[at], scan.sample(header, at)
        numbers = [int(found[1]) for cell in cells if (found := _WEEK_NUMBER.fullmatch(cell))]
        counts_up = len(cells) == len(numbers) > len(set(numbers)) > 1 and numbers == sorted(numbers)
        is_rival = at in header.rivals.get("employee", ()) and not re.search("[0-9]", "".join(cells))
        if most(is_rival or fold(cell) in names or scan.known.people.spelling(cell) for cell in cells):
            is_other = "@" in cells[0] or re.search(r"\bby\b|manager|supervisor", fold(theirs))
            if "employee" in taken and not is_other:
                yield at, "this names people too, whose row it may be as well", "employee"
        elif is_undated and counts_up and "week" not in taken and weekdays != sorted(weekdays):
            yield at, "this could number the weeks", "week"
        elif are_times(theirs, cells):
            yield at, "this holds times, which could be a shift's", free.pop(0) if free else "start"
        elif lacks_shift and 1 < len(set(cells)) <= len(cells) / 2 and not any(map(is_amount, cells)):
            lacks_shift = False
            yield at, "this could name the shifts", "job"
