"""Reads a command's arguments like a file's cells, and checks what no single cell can tell of a record."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta, tzinfo
from itertools import islice
from typing import Any

from scheduler.cells.dates import order_of
from scheduler.cells.findings import Findings
from scheduler.cells.forms import parse_calendar_day, tidy
from scheduler.cells.moments import Moment, parse_moment
from scheduler.cells.sheet import CellError, Row, Sheet
from scheduler.cells.typed import reading
from scheduler.domain import recurrence
from scheduler.domain.records import Employee, Job, R, Rating, Timed
from scheduler.domain.text import number
from scheduler.domain.time import DAY, instant
from scheduler.editing.entries import Entry, EntryReader
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind
from scheduler.schema.listing import cells_of

Cells = Mapping[str, str]
_OF_THE_SPAN = frozenset(("start", "end", "date", "repeat", "timezone"))
_TYPED = Sheet("", (), "typed")
_OF_A_REPEAT = {"until": "until", "except_days": "except", "people_on": "people_on"}


@dataclass(frozen=True)
class TypedReader:
    """Its methods raise FairshiftError, which names the argument and the fix."""

    kind: Kind[Any]
    working: WorkingCopy
    findings: Findings

    def entry(self, cells: Cells, arguments: bool = False) -> Entry:
        """The cells as one row. With `arguments`, an error calls the columns what `add` calls them."""
        columns = self.kind.by_name
        if "employee" in cells:
            cells = {**cells, "employee": self.working.whole_name(tidy(cells["employee"]))}
        headers = {
            name: name.upper() if arguments and column in self.kind.arguments else column.option
            for name, column in columns.items()
        }
        row = Row(_TYPED, 1, {name: tidy(text) for name, text in cells.items()}, headers)
        order = order_of("", [text for name, text in cells.items() if columns[name].form.dated], Findings())
        reader = EntryReader(
            self.kind, self.working.zone, self.findings, self.working.names(self.kind), order
        )
        entries = list(reader.read([row]))
        self.findings.raise_problems()
        return entries[0]

    def edited(self, record: Any, cells: Cells) -> Any:
        """A record without amendments, with these cells in place of its own."""
        if isinstance(record, Timed) and not _OF_THE_SPAN.isdisjoint(cells):
            cells = self._with_times(record, cells)
        entry = self.entry(cells)
        values = entry.values
        if isinstance(record, Job):
            if values.get("id") == "":
                raise FairshiftError("--id cannot be empty: every job has one.")
            values["name"] = values.get("name", record.name) or values.get("id", record.id)
        try:
            edited = checked(self.kind, replace(record, **values), values, self.working.zone)
        except CellError as error:
            self.findings.refuse_cell(entry.row, error.column, error)
            self.findings.raise_problems()
        if isinstance(edited, Rating) and edited.satisfaction is None and edited.effort is None:
            raise FairshiftError("That would leave the rating empty. Use `fairshift rating remove`.")
        return edited

    def _with_times(self, record: Timed, cells: Cells) -> Cells:
        """The cells with whatever they leave out of the span. A time alone stays on its day."""
        old = cells_of(self.kind, record, self.working.zone)
        merged = {name: old[name] for name in ("start", "end", "repeat", "timezone")} | dict(cells)
        if "date" in cells:
            with reading(cells["date"], "--date"):
                shift = parse_calendar_day(tidy(cells["date"]), None) - record.start.date()
            for name in {"start", "end"} - set(cells):
                merged[name] = (getattr(record, name) + shift).isoformat(" ")
        elif is_time_alone(cells.get("start", "")):
            merged["date"] = record.start.date().isoformat()
        elif "end" not in cells and _moves_short_job(record, cells.get("start", "")):
            merged["end"] = record.end.time().isoformat()
        return merged


def is_time_alone(text: str) -> bool:
    """Whether a cell holds a time of day and no date."""
    moment = _moment(text)
    return moment.day is None and moment.time is not None


def _moves_short_job(record: Timed, start: str) -> bool:
    """Whether the new start is on another day, so that the end has to follow it."""
    is_short = isinstance(record, Job) and record.end - record.start <= DAY
    return is_short and _moment(start).day not in (None, record.start.date())


def _moment(text: str) -> Moment:
    """Empty for a cell that the reader is going to refuse."""
    try:
        return parse_moment(text)
    except ValueError:
        return Moment()


def checked(kind: Kind[R], record: R, values: dict[str, Any], zone: tzinfo) -> R:
    """The record as it is to be kept, given the `values` that a row has just set. Raises CellError."""
    if isinstance(record, Employee):
        _check_employee(record)
    elif isinstance(record, Timed):
        if isinstance(record, Job):
            _check_job(record, zone)
        if record.repeat:
            _check_repeat(record, zone)
        else:
            return _without_repeat(kind, record, values)
    return record


def _check_employee(employee: Employee) -> None:
    least, most = employee.min_hours_per_week, employee.max_hours_per_week
    if least is not None and most is not None and least > most:
        raise CellError(
            "min_hours_per_week",
            f"{number(least)} is more than max_hours_per_week, {number(most)}; correct one of them",
        )
    if employee.first_day and employee.last_day and employee.last_day < employee.first_day:
        raise CellError(
            "last_day", f"{employee.last_day} is before first_day, {employee.first_day}; correct one of them"
        )


def _check_job(job: Job, zone: tzinfo) -> None:
    if job.min_people is not None and job.min_people > job.people:
        raise CellError(
            "min_people", f"{job.min_people} is more than people, {job.people}; correct one of them"
        )
    if job.max_people is not None and job.max_people < job.people:
        raise CellError(
            "max_people", f"{job.max_people} is less than people, {job.people}; correct one of them"
        )
    length = max(job.end - job.start, instant(job.end, zone) - instant(job.start, zone))
    if length <= timedelta():
        raise CellError("end", "the end is not after the start; correct one of them")
    if timedelta(minutes=job.break_minutes) > (length := timedelta(minutes=job.longest or 0) or length):
        raise CellError(
            "break",
            f"{job.break_minutes} minutes is longer than the job, {length // timedelta(minutes=1)}; use less",
        )


def _check_repeat(record: Timed, zone: tzinfo) -> None:
    try:
        recurrence.check(record, zone)
    except ValueError as error:
        too_early = record.until and record.until < record.start.date()
        raise CellError("until" if too_early else "repeat", error) from None
    if record.end - record.start > 2 * DAY and _runs_into_next(record, zone):
        raise CellError(
            "repeat",
            f"each occurrence would last {(record.end - record.start).days} days, long into the next; "
            "give the end of the first one as the end, and the repeat's last day as until",
        )


def _runs_into_next(record: Timed, zone: tzinfo) -> bool:
    """By more than a day, which no handover explains."""
    span = instant(record.start, zone), instant(record.end - DAY, zone)
    return len(list(islice(recurrence.occurrences(record, zone, *span), 2))) == 2


def _without_repeat(kind: Kind[R], record: R, values: dict[str, Any]) -> R:
    for field, column in _OF_A_REPEAT.items():
        if values.get(field):
            other = ", or give this day as the end" if column == "until" else ""
            raise CellError(
                column, f"this belongs to a repeat, and there is none; give one such as weekly{other}"
            )
    return replace(
        record, **{field: kind.defaults[field] for field in _OF_A_REPEAT if field in kind.defaults}
    )
