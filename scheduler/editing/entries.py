"""Reads a file's row or a command's arguments into values, and checks what no single cell can tell."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date, timedelta, tzinfo
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from scheduler.cells.dates import NO_ORDER, ORDER_FIXES, AmbiguousDate, DateOrder, order_of
from scheduler.cells.findings import Findings
from scheduler.cells.forms import DASHES, check_readable, is_duration, parse_calendar_day, tidy
from scheduler.cells.hours import Clocks
from scheduler.cells.marks import is_called_off
from scheduler.cells.moments import Moment, SpanReader, parse_moment
from scheduler.cells.names import EmployeeNames, JobNames, Names, names_in
from scheduler.cells.sheet import CellError, Row, Sheet
from scheduler.cells.typed import reading
from scheduler.domain import recurrence
from scheduler.domain.records import Job, R, Timed
from scheduler.domain.text import fold, listed, number
from scheduler.domain.time import DAY, MINUTE, instant, wall_time
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Column, Kind, header_word
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, LEAVE
from scheduler.schema.listing import cells_of

Cells = Mapping[str, str]
_CANCELLED = {"cancelled", "canceled", "denied", "declined", "rejected", "withdrawn", "deleted"}
_OF_THE_SPAN = frozenset(("start", "end", "date", "repeat", "timezone"))
_OF_A_REPEAT = {"until": "until", "except_days": "except", "people_on": "people_on"}
_TYPED = Sheet("", (), "typed")
_BOUNDS = (  # what no person or job may have
    ("min_hours_per_week", "more than", "max_hours_per_week"),
    ("min_people", "more than", "people"),
    ("max_people", "less than", "people"),
    ("last_day", "before", "first_day"),
)


class Entry(NamedTuple):
    """`values` has only the fields that the row has a column for."""

    row: Row
    values: dict[str, Any]
    cancelled: bool = False

    def having(self, **values: Any) -> "Entry":
        """With these values too."""
        return self._replace(values=self.values | values)


@dataclass
class EntryReader:
    """Reads rows of one kind from one file, or from a command. What is wrong goes to `findings`."""

    kind: Kind[Any]
    working: WorkingCopy
    findings: Findings
    order: DateOrder | None = None
    clocks: Clocks = frozenset()
    add_people: bool = False  # else an unknown employee is refused
    _values: dict[tuple[str, str], Any] = field(default_factory=dict, init=False)  # by column and cell

    def read(self, rows: Iterable[Row]) -> Iterator[Entry]:
        """An entry for each row of a file that has no problem."""
        cancelled = []
        for row in rows:
            if self.kind is LEAVE and header_word(row.headers.get("employee", "")) == "subject":
                row.cells["employee"] = self._person(row)
            if "status" in row.cells and self._is_called_off(row.cells["status"]):
                cancelled.append(row)
                del row.cells["status"]
                yield from self._cancelled(row)
            elif entry := self._entry(row):
                yield entry
        if cancelled:
            left_out = listed([row.sheet.label(row.number) for row in cancelled])
            self.findings.notes.append(f"{cancelled[0].sheet}: left out as cancelled: {left_out}.")

    def typed(self, cells: Cells, arguments: bool = False) -> Entry:
        """A command's cells. Raises FairshiftError, which with `arguments` calls them what `add` does."""
        columns, cells = self.kind.by_name, {name: tidy(text) for name, text in cells.items()}
        if "employee" in cells:
            cells["employee"] = self.working.whole_name(cells["employee"])
        headers = {name: column.option for name, column in columns.items()}
        headers |= {column.name: column.name.upper() for column in self.kind.arguments if arguments}
        order = order_of("", [text for name, text in cells.items() if columns[name].form.dated], Findings())
        entry = replace(self, order=order)._entry(Row(_TYPED, 1, cells, headers))
        self.findings.raise_problems()
        assert entry
        return entry

    def edited(self, record: Any, cells: Cells) -> Any:
        """A record without amendments, with a command's cells in place of its own. Raises FairshiftError."""
        if isinstance(record, Timed) and not _OF_THE_SPAN.isdisjoint(cells):
            cells = self._with_times(record, cells)
        row, values, _ = self.typed(cells)
        if isinstance(record, Job) and values.get("name") == "":
            values["name"] = values.get("id", record.id)
        try:
            return checked(self.kind, replace(record, **values), values, self.working.zone)
        except CellError as error:
            self.findings.refuse_cell(row, error.column, error)
            self.findings.raise_problems()

    def _with_times(self, record: Timed, cells: Cells) -> Cells:
        """The cells with whatever they leave out of the span. A time alone stays on its day."""
        old = cells_of(self.kind, record, self.working.zone)
        merged = {name: old[name] for name in ("start", "end", "repeat", "timezone")} | dict(cells)
        start, is_short = cells.get("start", ""), isinstance(record, Job) and record.end - record.start <= DAY
        if "date" in cells:
            with reading(cells["date"], "--date"):
                shift = parse_calendar_day(tidy(cells["date"]), None) - record.start.date()
            for name in {"start", "end"} - set(cells):
                merged[name] = (getattr(record, name) + shift).isoformat(" ")
        elif is_time_alone(start):
            merged["date"] = record.start.date().isoformat()
        elif "end" not in cells and is_short and _moment(start).day not in (None, record.start.date()):
            merged["end"] = record.end.time().isoformat()  # which follows the start to its new day
        return merged

    @cached_property
    def _names(self) -> dict[str, Names]:
        """What each column may refer to."""
        names: dict[str, Names] = {}
        if "employee" in self.kind.by_name:
            names["employee"] = EmployeeNames(self.working.get(EMPLOYEES))
        if "job" in self.kind.by_name:
            names["job"] = names["other_job"] = JobNames(self.working.get(JOBS))
        return names

    def _is_called_off(self, status: str) -> bool:
        """A job that somebody has refused, or that is not approved yet, is still work to be done."""
        if self.kind is LEAVE:
            return fold(status) != "refused" and (is_called_off(status) or fold(status) in ("no", "false"))
        return fold(status) in _CANCELLED

    def _person(self, row: Row) -> str:
        """The first employee that an event could be about, unless the command named one."""
        cell = row.cells["employee"]
        title, *others = row.sheet.people[row.number - 1] if row.sheet.people else [cell]
        candidates = map(tidy, [*names_in(title), *others] if cell == tidy(title) else [])
        return next(filter(self._names["employee"].spelling, candidates), cell)

    def _cancelled(self, row: Row) -> Iterator[Entry]:
        """It serves only to find the known row, so its faults do not matter."""
        quiet = copy(self)
        quiet.findings, quiet.add_people, quiet._names = Findings(), False, self._names
        if row.cells.get("id"):
            yield Entry(row, {"id": row.cells["id"]}, cancelled=True)
        elif entry := quiet._entry(row):
            yield entry._replace(cancelled=True)
        elif uid := row.cells.get("calendar_uid"):
            employee = self._names["employee"].spelling(row.cells.get("employee", ""))
            yield Entry(row, {"uid": uid, "employee": employee}, cancelled=True)

    def _entry(self, row: Row) -> Entry | None:
        values: dict[str, Any] = {}
        sound = True
        for name, text in row.cells.items():
            if (column := self.kind.by_name[name]).form.parse is None:
                continue
            try:
                if (name, text) not in self._values:
                    self._values[name, text] = self._value(column, text)
            except ValueError as error:
                self._refuse(row, name, error)
                sound = False
                continue
            values[column.field] = self._values[name, text]
            if column.second_field:
                values[column.field], values[column.second_field] = values[column.field]
        if self.kind.is_timed and ("start" in row.cells or "date" in row.cells):
            return self._timed(row, values, sound)
        return Entry(row, values) if sound else None

    def _value(self, column: Column, text: str) -> object:
        if not text or (text in DASHES and column.form.dash_is_empty):
            if column.required:
                raise ValueError("this is empty; fill it in")
            default = self.kind.defaults[column.field]
            return (default, self.kind.defaults[column.second_field]) if column.second_field else default
        check_readable(text)
        assert column.form.parse is not None
        value = column.form.parse(text, self.order) if column.form.dated else column.form.parse(text)
        if column.name == "born" and isinstance(value, date) and str(value.year) not in text:
            return value.replace(year=1940 + (value.year - 1940) % 100)  # of two digits
        if (names := self._names.get(column.name)) is None:
            return value
        if spelling := names.spelling(text):
            return spelling
        if column.name == "employee" and self.add_people:
            return self.working.add_employee(text)
        raise ValueError(f"{names.unknown}; {names.suggestion(text) or 'correct it, or add it first.'}")

    def _timed(self, row: Row, values: dict[str, Any], sound: bool) -> Entry | None:
        home = self.working.zone
        zone = ZoneInfo(values["timezone"]) if values.get("timezone") else home
        repeats, takes_days = bool(values.get("repeat")), self.kind in (LEAVE, AVAILABILITY)
        try:
            start, end = SpanReader(row, self.order, zone, takes_days, repeats, self.clocks).read()
        except CellError as error:
            self._refuse(row, error.column, error.__cause__ or error)
            return None
        if row.sheet.format == "calendar" and (seconds := row.cells.get("elapsed_seconds")):
            elapsed = timedelta(seconds=int(seconds))
            end = wall_time(instant(end - elapsed, zone) + elapsed, zone)
        span = instant(start, zone), instant(end, zone)
        if values.get("longest") and is_duration(row.cells["length"], span[1] - span[0]):
            values.update(shortest=None, longest=None)
        if zone != home and not repeats:  # only a rule needs to remember its zone
            start, end = (wall_time(moment, home) for moment in span)
        values.update(start=start, end=end, timezone=str(zone) if repeats and zone != home else "")
        return Entry(row, values) if sound else None

    def _refuse(self, row: Row, column: str, error: BaseException) -> None:
        if column in self._names and fold(row.cells[column]) in self.findings.refused_names:
            return
        if column == "employee" and row.sheet.people:
            fix = "If all events are one person's, add --employee NAME"
            self.findings.refuse_cell(row, column, f"{error} {fix}")
        elif not isinstance(error, AmbiguousDate) or row.sheet.format == "typed":
            self.findings.refuse_cell(row, column, error)
        else:
            self.findings.ask(row, NO_ORDER, *ORDER_FIXES, cell=row.cells.get(column, ""))


def is_time_alone(text: str) -> bool:
    """Whether a cell holds a time of day and no date."""
    moment = _moment(text)
    return moment.day is None and moment.time is not None


def _moment(text: str) -> Moment:
    """Empty for a cell that the reader is going to refuse."""
    with suppress(ValueError):
        return parse_moment(text)
    return Moment()


def checked(kind: Kind[R], record: R, values: dict[str, Any], zone: tzinfo) -> R:
    """The record as it is to be kept, given the `values` that a row has just set. Raises CellError."""
    for name, wrong, bound in _BOUNDS if kind in (EMPLOYEES, JOBS) else ():
        value, limit = getattr(record, name, None), getattr(record, bound, None)
        if value is None or limit is None:
            continue
        if value > limit if wrong == "more than" else value < limit:
            value, limit = (one if isinstance(one, date) else number(one) for one in (value, limit))
            raise CellError(name, f"{value} is {wrong} {bound}, {limit}; correct one of them")
    if isinstance(record, Job):
        _check_length(record, zone)
    if not isinstance(record, Timed):
        return record
    if record.repeat:
        _check_repeat(record, zone)
        return record
    for name, column in _OF_A_REPEAT.items():
        if values.get(name):
            fix = "give one such as weekly" + ", or give this day as the end" * (column == "until")
            raise CellError(column, f"this belongs to a repeat, and there is none; {fix}")
    return replace(record, **{name: kind.defaults[name] for name in _OF_A_REPEAT if name in kind.defaults})


def _check_length(job: Job, zone: tzinfo) -> None:
    length = max(job.end - job.start, instant(job.end, zone) - instant(job.start, zone))
    if length <= timedelta():
        raise CellError("end", "the end is not after the start; correct one of them")
    if job.break_minutes > (minutes := job.longest or length // MINUTE):
        raise CellError("break", f"{job.break_minutes} minutes is longer than the job, {minutes}; use less")


def _check_repeat(record: Timed, zone: tzinfo) -> None:
    try:
        recurrence.check(record, zone)
    except ValueError as error:
        too_early = record.until and record.until < record.start.date()
        raise CellError("until" if too_early else "repeat", error) from None
    # One may run into the next by up to a day, for a handover.
    span = instant(record.start, zone), instant(record.end - DAY, zone)
    if record.end - record.start > 2 * DAY and any(islice(recurrence.occurrences(record, zone, *span), 1, 2)):
        raise CellError(
            "repeat",
            f"each occurrence would last {(record.end - record.start).days} days, long into the next; "
            "give the end of the first one as the end, and the repeat's last day as until",
        )
