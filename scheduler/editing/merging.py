"""Merges entries into the known records, so that a known row is updated and never doubled."""

from collections.abc import Container, Hashable, Iterable
from dataclasses import replace
from operator import attrgetter
from typing import Any, Generic

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.settings import DESCRIPTIONS, value_text
from scheduler.cells.sheet import CellError, Sheet
from scheduler.domain.records import Amendable, Availability, Employee, PublicHoliday, R, Rating, Setting
from scheduler.domain.settings import Settings
from scheduler.editing import amending
from scheduler.editing.entries import Entry
from scheduler.editing.typed_rows import TypedReader, checked
from scheduler.editing.working_copy import WorkingCopy, same
from scheduler.schema.columns import Kind
from scheduler.schema.listing import current


class Merger(Generic[R]):
    """Matches rows by their kind's key."""

    # The fields of the key, which keep their first spelling.
    spelled: tuple[str, ...] = ("id", "job", "other_job")

    def __init__(self, kind: Kind[R], working: WorkingCopy, findings: Findings) -> None:
        self.kind, self.working, self.findings = kind, working, findings
        self.records = {kind.key(record): record for record in working.get(kind)}
        self.seen: dict[Hashable, tuple[Sheet, int]] = {}  # the first row that gave each record
        self._spared: set[Hashable] = set()
        # Rows that an edit has made alike in their key are never matched, and never lost.
        self._twins = [one for one in working.get(kind) if self.records[kind.key(one)] is not one]

    def merge(self, entries: Iterable[Entry]) -> None:
        """The rows of one file."""
        for entry in entries:
            self.put(entry, self.kind.record(**entry.values))

    def spare_others(self, names: Container[str]) -> None:
        """Keeps the rows of everybody but these people out of what `finish` replaces."""
        if "employee" in self.kind.by_name:
            employee = attrgetter("employee")
            self._spared = {key for key, record in self.records.items() if employee(record) not in names}

    def finish(self, replace_all: bool) -> int:
        """Writes the result to the working copy. Returns how many known records were left as they were."""
        kept = {
            key: record
            for key, record in self.records.items()
            if not replace_all or key in self.seen or key in self._spared
        }
        self.working.put(self.kind, [*kept.values(), *(() if replace_all else self._twins)])
        before = {record.row: record for record in self.working.before(self.kind)}
        given = (record for key, record in kept.items() if record.row is not None and key in self.seen)
        return sum(same(record, before[record.row]) for record in given)

    def put(self, entry: Entry, new: R) -> None:
        """`new` is the record that the entry gives by itself."""
        key = self.kind.key(new)
        known = self.records.get(key)
        changes = entry.row.cells.get("changes")
        if known and key not in self.seen and not changes and same(known, new):
            self.seen[key] = entry.row.sheet, entry.row.number
            return
        try:
            record = self.updated(known, entry) if known else self.checked(new, entry.values)
            if changes and isinstance(record, Amendable):
                record = amending.with_changes(self._reader(), record, changes)
            if known and key in self.seen:
                record = self.repeated(entry, known, record)
        except CellError as error:
            self.findings.refuse_cell(entry.row, error.column, error)
            return
        self.records[key] = record
        self.seen.setdefault(key, (entry.row.sheet, entry.row.number))

    def updated(self, known: R, entry: Entry) -> R:
        """What only spells the key another way changes nothing."""
        values = {field: value for field, value in entry.values.items() if field not in self.spelled}
        if isinstance(known, Amendable) and known.amendments:
            if "changes" not in entry.row.cells:
                return amending.imported(self._reader(), known, entry.row, values)
            known = current(known, self.working.zone)
        return self.checked(replace(known, **values), values)

    def _reader(self) -> TypedReader:
        return TypedReader(self.kind, self.working, self.findings)

    def checked(self, record: R, values: dict[str, Any]) -> R:
        """The record as it is to be kept. Raises CellError."""
        return checked(self.kind, record, values, self.working.zone)

    def repeated(self, entry: Entry, earlier: R, later: R) -> R:
        """Two rows for one record: they must agree on the columns that both have."""
        sheet, number = self.seen[self.kind.key(earlier)]
        for column in self.kind.listed:
            first, second = getattr(earlier, column.field), getattr(later, column.field)
            if first != second and (sheet is entry.row.sheet or first != self.kind.defaults[column.field]):
                other = sheet.label(number) if sheet is entry.row.sheet else sheet.row(number)
                clash = f"{other} is the same {self.kind.noun[0]} with another {column.name}"
                raise CellError(column.name, f"{clash}; keep one of them")
        return later


class EmployeeMerger(Merger[Employee]):
    """Matches people by their names."""

    spelled = ("name",)

    def repeated(self, entry: Entry, earlier: Employee, later: Employee) -> Employee:
        """Two rows with one name are one person."""
        employee = super().repeated(entry, earlier, later)
        if self.seen[self.kind.key(earlier)][0] is entry.row.sheet:
            self.findings.warn(entry.row, f"{later.name} is listed again, and counts as one person")
        return employee

    def finish(self, replace_all: bool) -> int:
        """Writes the result to the working copy, within the limit on employees."""
        if len(self.seen if replace_all else self.records) > limits.EMPLOYEES:
            self.findings.refuse("Too many employees", f"the most is {limits.EMPLOYEES:,}")
        return super().finish(replace_all)


class RatingMerger(Merger[Rating]):
    """Matches ratings by employee, job and day."""

    def finish(self, replace_all: bool) -> int:
        """A rating of nothing, such as an empty cell of a grid, is no rating."""
        self.records = {
            key: rating
            for key, rating in self.records.items()
            if rating.satisfaction is not None or rating.effort is not None
        }
        return super().finish(replace_all)


class AvailabilityMerger(Merger[Availability]):
    """A later answer replaces an earlier one."""

    def repeated(self, entry: Entry, earlier: Availability, later: Availability) -> Availability:
        """Two rows for one window: the later holds."""
        if earlier.available != later.available:
            self.findings.warn(
                entry.row, f"{later.employee} answers for this time again; the later answer holds"
            )
        return later


class HolidayMerger(Merger[PublicHoliday]):
    """A day is one holiday, however many names it has."""

    def repeated(self, entry: Entry, earlier: PublicHoliday, later: PublicHoliday) -> PublicHoliday:
        """Two rows for one day: it gets both names."""
        names = dict.fromkeys(filter(None, [*earlier.name.split(" / "), later.name]))
        return replace(later, name=" / ".join(names))


class SettingMerger(Merger[Setting]):
    """A setting is never removed: it goes back to its default. The time zone has none, and stays."""

    def checked(self, record: Setting, values: dict[str, Any]) -> Setting:
        """The setting with its value as `config` shows it. Raises CellError."""
        if not record.value:
            default = getattr(Settings(timezone=str(self.working.zone)), record.key)
            return replace(record, value=value_text(default))
        try:
            return replace(record, value=value_text(DESCRIPTIONS[record.key].parse(record.value)))
        except ValueError as error:
            raise CellError("value", error) from None

    def finish(self, replace_all: bool) -> int:
        """Writes the result to the working copy. Returns how many settings were given as they were."""
        for key in self.records.keys() - self.seen.keys() if replace_all else ():
            self.records[key] = self.checked(replace(self.records[key], value=""), {})
        return super().finish(replace_all=False)
