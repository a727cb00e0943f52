"""Reads the cells of rows into the values of a record's fields."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta, tzinfo
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from scheduler.cells.dates import NO_ORDER, ORDER_FIXES, AmbiguousDate, DateOrder
from scheduler.cells.findings import Findings
from scheduler.cells.forms import DASHES, check_readable, is_duration, tidy
from scheduler.cells.hours import Clocks
from scheduler.cells.marks import is_called_off
from scheduler.cells.moments import SpanReader
from scheduler.cells.names import Names, names_in
from scheduler.cells.sheet import CellError, Row
from scheduler.domain.text import fold, listed
from scheduler.domain.time import instant, wall_time
from scheduler.schema.columns import Column, Kind, header_word
from scheduler.schema.kinds import AVAILABILITY, LEAVE

_CANCELLED = {"cancelled", "canceled", "denied", "declined", "rejected", "withdrawn", "deleted"}


class Entry(NamedTuple):
    """`values` has only the fields that the row has a column for."""

    row: Row
    values: dict[str, Any]
    cancelled: bool = False


@dataclass
class EntryReader:
    """Reads rows of one kind from one file. What is wrong goes to `findings`."""

    kind: Kind[Any]
    zone: tzinfo
    findings: Findings
    names: Mapping[str, Names]  # by the column that refers to them
    order: DateOrder | None = None
    add_person: Callable[[str], str] | None = None  # without it, an unknown employee is refused
    clocks: Clocks = frozenset()
    _values: dict[tuple[str, str], object] = field(default_factory=dict)

    def read(self, rows: Iterable[Row]) -> Iterator[Entry]:
        """An entry for each row that has no problem."""
        cancelled = []
        for row in rows:
            if self.kind is LEAVE and header_word(row.headers.get("employee", "")) == "subject":
                row.cells["employee"] = self._person(row)
            if (
                "status" in row.cells
                and row.sheet.format != "typed"
                and self._is_called_off(row.cells["status"])
            ):
                cancelled.append(row)
                del row.cells["status"]
                yield from self._cancelled(row)
            elif entry := self._entry(row):
                yield entry
        if cancelled:
            left_out = listed([row.sheet.label(row.number) for row in cancelled])
            self.findings.notes.append(f"{cancelled[0].sheet}: left out as cancelled: {left_out}.")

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
        return next(filter(self.names["employee"].spelling, candidates), cell)

    def _cancelled(self, row: Row) -> Iterator[Entry]:
        """It serves only to find the known row, so its faults do not matter."""
        if row.cells.get("id"):
            yield Entry(row, {"id": row.cells["id"]}, cancelled=True)
        elif entry := replace(self, findings=Findings(), add_person=None)._entry(row):
            yield entry._replace(cancelled=True)
        elif uid := row.cells.get("calendar_uid"):
            employee = self.names["employee"].spelling(row.cells.get("employee", ""))
            yield Entry(row, {"uid": uid, "employee": employee}, cancelled=True)

    def _entry(self, row: Row) -> Entry | None:
        values: dict[str, Any] = {}
        sound = True
        for name, text in row.cells.items():
            column = self.kind.by_name[name]
            if column.form.parse is None:
                continue
            try:
                values[column.field] = self._values[name, text]
            except KeyError:
                try:
                    values[column.field] = self._values[name, text] = self._value(column, text)
                except ValueError as error:
                    self._refuse(row, name, error)
                    sound = False
                    continue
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
        if (names := self.names.get(column.name)) is None:
            return value
        if spelling := names.spelling(text):
            return spelling
        if column.name == "employee" and self.add_person:
            return self.add_person(text)
        raise ValueError(f"{names.unknown}; {names.suggestion(text) or 'correct it, or add it first.'}")

    def _timed(self, row: Row, values: dict[str, Any], sound: bool) -> Entry | None:
        zone = ZoneInfo(values["timezone"]) if values.get("timezone") else self.zone
        repeats, takes_days = bool(values.get("repeat")), self.kind in (LEAVE, AVAILABILITY)
        try:
            start, end = SpanReader(row, self.order, zone, takes_days, repeats, self.clocks).read()
        except CellError as error:
            self._refuse(row, error.column, error.__cause__ or error)
            return None
        if row.sheet.format == "calendar" and (seconds := row.cells.get("elapsed_seconds")):
            elapsed = timedelta(seconds=int(seconds))
            end = wall_time(instant(end - elapsed, zone) + elapsed, zone)
        if values.get("longest") and is_duration(
            row.cells["length"], instant(end, zone) - instant(start, zone)
        ):
            values.update(shortest=None, longest=None)
        if zone != self.zone and not repeats:  # only a rule needs to remember its zone
            start, end = (wall_time(instant(wall, zone), self.zone) for wall in (start, end))
        values.update(start=start, end=end, timezone=str(zone) if repeats and zone != self.zone else "")
        return Entry(row, values) if sound else None

    def _refuse(self, row: Row, column: str, error: BaseException) -> None:
        if column in self.names and fold(row.cells[column]) in self.findings.refused_names:
            return
        if column == "employee" and row.sheet.people:
            self.findings.refuse_cell(
                row, column, f"{error} If all events are one person's, add --employee NAME"
            )
        elif not isinstance(error, AmbiguousDate) or row.sheet.format == "typed":
            self.findings.refuse_cell(row, column, error)
        else:
            self.findings.ask(row, NO_ORDER, *ORDER_FIXES, cell=row.cells.get(column, ""))
