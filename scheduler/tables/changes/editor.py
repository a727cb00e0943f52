"""Adds, edits and removes rows from a command's arguments, which are read just like a file's cells."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from scheduler.domain.records import Job, Rating, Timed
from scheduler.domain.time import DAY
from scheduler.errors import FairshiftError
from scheduler.tables.cells.date_order import order_of
from scheduler.tables.cells.forms import parse_calendar_day, parse_repeat, tidy
from scheduler.tables.cells.moments import Moment, parse_moment
from scheduler.tables.cells.typed import reading
from scheduler.tables.changes.checking import checked
from scheduler.tables.changes.entries import Entry, EntryReader
from scheduler.tables.changes.job_merging import identity, job_of
from scheduler.tables.changes.loading import merger_for
from scheduler.tables.changes.working_copy import WorkingCopy
from scheduler.tables.columns import Kind
from scheduler.tables.findings import Findings
from scheduler.tables.kinds import JOBS, RATINGS
from scheduler.tables.listing import cells_of, describe
from scheduler.tables.sheet import CellError, Row, Sheet

Cells = Mapping[str, str]
_OF_THE_SPAN = frozenset(("start", "end", "date", "repeat", "timezone"))
_TYPED = Sheet("", (), "typed")


@dataclass(frozen=True)
class Editor:
    kind: Kind[Any]
    working: WorkingCopy
    findings: Findings

    def add(self, cells: Cells) -> None:
        """A rating is set anew; any other row that is known already is left to `edit`."""
        entry = self.entry(self._from_today(cells), arguments=True)
        record = job_of(entry) if self.kind is JOBS else self.kind.record(**entry.values)
        if isinstance(record, Rating) and record.satisfaction is None and record.effort is None:
            raise FairshiftError("A rating needs a satisfaction or an effort, such as --satisfaction 8.")
        if (known := self._twin(record)) and self.kind is not RATINGS:
            if known == record and "name" not in self.kind.by_name:
                return
            more = " For more places, raise its --people." if self.kind is JOBS and not record.id else ""
            raise FairshiftError(
                f"The {self.kind.noun[0]} {describe(known, self.working.zone)} is there already. "
                f"Change it with `fairshift {self.kind.command} edit`.{more}"
            )
        merger = merger_for(self.kind, self.working, self.findings)
        merger.merge([entry])
        merger.finish(replace_all=False)

    def edit(self, records: Sequence[Any], cells: Cells) -> None:
        """An empty cell puts the default back."""
        if not cells:
            raise FairshiftError(
                f"Say what to change: `fairshift {self.kind.command} edit --help` lists the options."
            )
        self.put([self._edited(record, cells) for record in records])

    def put(self, records: Sequence[Any]) -> None:
        """In place of the known records with the same `row`."""
        edited = {record.row: record for record in records}
        result = [edited.get(record.row, record) for record in self.working.get(self.kind)]
        holders = {self.kind.key(record): record for record in result if record.row not in edited}
        for record in records:
            if (other := holders.setdefault(self.kind.key(record), record)) is not record:
                raise FairshiftError(
                    f"That would double the {self.kind.noun[0]} {describe(other, self.working.zone)}. "
                    "Choose something else, or remove one of the two."
                )
        self.working.put(self.kind, result)

    def remove(self, records: Sequence[Any]) -> None:
        rows = {record.row for record in records}
        self.working.put(
            self.kind, [record for record in self.working.get(self.kind) if record.row not in rows]
        )

    def entry(self, cells: Cells, arguments: bool = False) -> Entry:
        """With `arguments`, an error calls the required columns what `add` calls them."""
        columns = self.kind.by_name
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

    def _from_today(self, cells: Cells) -> Cells:
        """A repeat that names its days needs no first day."""
        repeat = ""
        with suppress(ValueError):
            repeat = parse_repeat(cells.get("repeat", ""))
        names_days = repeat not in ("", "weekly") and "=" not in repeat
        if names_days and "date" not in cells and _is_time_alone(cells["start"]):
            return {**cells, "date": datetime.now(self.working.zone).date().isoformat()}
        return cells

    def _twin(self, record: Any) -> Any:
        key = identity if self.kind is JOBS and not record.id else self.kind.key
        return next((known for known in self.working.get(self.kind) if key(known) == key(record)), None)

    def _edited(self, record: Any, cells: Cells) -> Any:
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
        elif _is_time_alone(cells.get("start", "")):
            merged["date"] = record.start.date().isoformat()
        elif "end" not in cells and _moves_short_job(record, cells.get("start", "")):
            merged["end"] = record.end.time().isoformat()
        return merged


def _is_time_alone(text: str) -> bool:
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
