"""A list with a person, a day, and times or a job in each row. It may be a rota, free times or leave."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import reduce

from scheduler.cells import forms
from scheduler.cells.findings import Findings, shortened
from scheduler.cells.hours import ONE_TIME, Hours
from scheduler.cells.labels import Label
from scheduler.cells.sheet import Address
from scheduler.cells.times import parse_length, parse_time
from scheduler.domain.records import Pin
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.importing.sheets.headers import PERSON_COLUMNS, Header, joined_name, values_below
from scheduler.importing.sheets.layouts.plain import body
from scheduler.importing.sheets.scan import Scan
from scheduler.schema.columns import Column, Kind, header_word
from scheduler.schema.kinds import AVAILABILITY, JOBS, PINS


def _also(column: Column, aliases: str) -> Column:
    return replace(column, aliases=f"{column.aliases}, {aliases}")


# Not a table that is kept: only the columns that such a list can have.
LIST = Kind(
    "roster", "", ("", ""), Pin,
    (
        _also(
            PINS.by_name["employee"],
            "assigned to, assignee, assigned, assigned staff, on call, on duty, names, nurse, doctor, agent, "
            "mitarbeiter, nom, nombre, employee id, staff id, emp id, team member id",
        ),
        PINS.by_name["first_name"], PINS.by_name["last_name"],
        _also(JOBS.by_name["date"], "work date, datum, fecha"),
        Column("weekday", forms.MARK, "", "day, days, day of week, day of the week, day name, dow"),
        replace(
            _also(JOBS.by_name["start"], "in, clock in, available from, von"),
            aliases_with_digits=f"{JOBS.by_name['start'].aliases_with_digits}, time slot, slot, shift hours",
        ),
        _also(JOBS.by_name["end"], "until, out, clock out, available to, available until, bis"),
        _also(replace(JOBS.by_name["name"], name="job"), "shift code, assignment, slot, schicht, shift id"),
        AVAILABILITY.by_name["available"],
        _also(JOBS.by_name["duration"], "length, shift length"),
        *(JOBS.by_name[name] for name in ("end_date", "location", "people", "skills")),
    ),
    key=str, aliases="",
)  # fmt: skip


@dataclass(frozen=True)
class Item:
    """One row: its cells by our names for the columns, and what they say of a day, hours and a job."""

    address: Address
    cells: dict[str, str]
    person: str
    label: Label
    last: Label  # its last day, where it names one


def list_header(scan: Scan) -> Header | None:
    """The header, if the sheet has a column of days."""
    if scan.sheet.format == "calendar":
        return None
    header = scan.header(LIST)
    if "completiontime" in map(header_word, header.cells):  # a form, whose Start time is when it was opened
        return None
    firsts = (first_value(scan, header, name) for name in ("date", "weekday", "start"))
    return (
        header if len(header.taken) > 1 and any(scan.read(cell).has_day for cell in firsts if cell) else None
    )


def has_people(header: Header) -> bool:
    """Whether a list has a column that names people."""
    return not header.taken.keys().isdisjoint(PERSON_COLUMNS)


def first_value(scan: Scan, header: Header, column: str) -> str:
    """The first cell of one of our columns that is filled, if the list has that column."""
    cells = (
        values_below(scan.sheet, header.number, header.taken[column]) if column in header.taken else iter(())
    )
    return forms.tidy(next(cells, ""))


def items_of(scan: Scan, header: Header, findings: Findings) -> Iterator[Item]:
    """An empty day or name is that of the row above. A row whose times cannot be read is refused."""
    above: dict[str, str] = {}
    for number, row in body(scan.sheet, header, findings):
        cells = {name: row[at] for name, at in header.taken.items()}
        if (
            not any(cells.get(name) for name in ("date", "weekday"))
            and not scan.read(cells.get("start", "")).has_day
        ):
            cells |= {name: above[name] for name in ("date", "weekday") if name in above}
        above, address = cells, Address(scan.sheet, number)
        try:
            label, last = _labels(cells, scan)
        except ValueError as error:
            findings.refuse(address, error)
            continue
        person = joined_name({name: cells[name] for name in PERSON_COLUMNS if name in cells})
        yield Item(address, cells, person or scan.options.employee, label, last)


def _labels(cells: dict[str, str], scan: Scan) -> tuple[Label, Label]:
    days = [scan.read(cells[name]) for name in ("date", "weekday") if cells.get(name)]
    days = [replace(day, start=None) if day.is_midnight else day for day in days]
    if len(days) == 2 and not days[1].weekdays:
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
        if end.start is not None:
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


def hours_until(label: Label, first: date, last: date | None) -> Hours | None:
    """The row's hours, which reach into a later day if it names one. Days without times are whole days."""
    if last is None or last <= first:
        return label.hours
    if label.hours is None:
        return Hours(timedelta(), last - first + DAY)
    return Hours(label.hours.start, last - first + label.hours.end % DAY)
