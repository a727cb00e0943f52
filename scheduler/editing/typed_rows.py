"""Reads a command's arguments just like a file's cells, as a new row or as an edit of a known one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from scheduler.cells.dates import order_of
from scheduler.cells.findings import Findings
from scheduler.cells.forms import parse_calendar_day, tidy
from scheduler.cells.moments import Moment, parse_moment
from scheduler.cells.sheet import CellError, Row, Sheet
from scheduler.cells.typed import reading
from scheduler.domain.records import Job, Rating, Timed
from scheduler.domain.time import DAY
from scheduler.editing.checking import checked
from scheduler.editing.entries import Entry, EntryReader
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind
from scheduler.schema.listing import cells_of

Cells = Mapping[str, str]
_OF_THE_SPAN = frozenset(("start", "end", "date", "repeat", "timezone"))
_TYPED = Sheet("", (), "typed")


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
