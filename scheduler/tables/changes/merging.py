"""Merges entries into the known records, so that a known row is updated and never doubled."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, Generic

from scheduler import limits
from scheduler.domain.records import Employee, Leave, R, Rating
from scheduler.tables.changes.checking import checked
from scheduler.tables.changes.entries import Entry
from scheduler.tables.changes.working_copy import WorkingCopy, same
from scheduler.tables.columns import Kind
from scheduler.tables.findings import Findings
from scheduler.tables.kinds import LEAVE
from scheduler.tables.sheet import CellError, Sheet


class Merger(Generic[R]):
    """Matches rows by their kind's key."""

    spelled: tuple[str, ...] = (
        "id",
        "job",
        "other_job",
    )  # fields of the key, which keep their first spelling

    def __init__(self, kind: Kind[R], working: WorkingCopy, findings: Findings) -> None:
        self.kind, self.working, self.findings = kind, working, findings
        self.records = {kind.key(record): record for record in working.get(kind)}
        self.seen: dict[Hashable, tuple[Sheet, int]] = {}  # the first row that gave each record

    def merge(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            self.put(entry, self.kind.record(**entry.values))

    def finish(self, replace_all: bool) -> int:
        """Writes the result to the working copy. Returns how many known records were left as they were."""
        kept = {key: record for key, record in self.records.items() if key in self.seen or not replace_all}
        self.working.put(self.kind, list(kept.values()))
        before = {record.row: record for record in self.working.before(self.kind)}
        given = (record for key, record in kept.items() if record.row is not None and key in self.seen)
        return sum(same(record, before[record.row]) for record in given)

    def put(self, entry: Entry, new: R) -> None:
        """`new` is the record that the entry gives by itself."""
        key = self.kind.key(new)
        known = self.records.get(key)
        if known and key not in self.seen and same(known, new):
            self.seen[key] = entry.row.sheet, entry.row.number
            return
        try:
            record = self.updated(known, entry) if known else self.checked(new, entry.values)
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
        return self.checked(replace(known, **values), values)

    def checked(self, record: R, values: dict[str, Any]) -> R:
        return checked(self.kind, record, values, self.working.zone)

    def repeated(self, entry: Entry, earlier: R, later: R) -> R:
        """Two rows for one record: they must agree on the columns that both have."""
        sheet, number = self.seen[self.kind.key(earlier)]
        for column in self.kind.listed:
            first, second = getattr(earlier, column.field), getattr(later, column.field)
            if first != second and (sheet is entry.row.sheet or first != self.kind.defaults[column.field]):
                other = sheet.label(number) if sheet is entry.row.sheet else sheet.row(number)
                raise CellError(
                    column.name,
                    f"{other} is the same {self.kind.noun[0]} with another {column.name}; keep one of them",
                )
        return later


class EmployeeMerger(Merger[Employee]):
    spelled = ("name",)

    def repeated(self, entry: Entry, earlier: Employee, later: Employee) -> Employee:
        employee = super().repeated(entry, earlier, later)
        if self.seen[self.kind.key(earlier)][0] is entry.row.sheet:
            self.findings.warn(entry.row, f"{later.name} is listed again, and counts as one person")
        return employee

    def finish(self, replace_all: bool) -> int:
        if len(self.seen if replace_all else self.records) > limits.EMPLOYEES:
            self.findings.refuse("Too many employees", f"the most is {limits.EMPLOYEES:,}")
        return super().finish(replace_all)


class RatingMerger(Merger[Rating]):
    def finish(self, replace_all: bool) -> int:
        """A rating of nothing, such as an empty cell of a grid, is no rating."""
        self.records = {
            key: rating
            for key, rating in self.records.items()
            if rating.satisfaction is not None or rating.effort is not None
        }
        return super().finish(replace_all)


class LeaveMerger(Merger[Leave]):
    def merge(self, entries: Iterable[Entry]) -> None:
        given = [(entry, Leave(**entry.values)) for entry in entries]
        claimed = {LEAVE.key(leave) for entry, leave in given if not entry.cancelled}
        spare: dict[Hashable, list[Leave]] = defaultdict(list)
        for key, known in self.records.items():
            if key not in claimed:
                spare[known.employee, known.start, known.end].append(known)
        for entry, leave in given:
            key, alike = LEAVE.key(leave), spare[leave.employee, leave.start, leave.end]
            if entry.cancelled:
                if key not in claimed and key in self.records and self.records[key].end == leave.end:
                    del self.records[key]
                continue
            if key not in self.records and len(alike) == 1 and LEAVE.key(alike[0]) in self.records:
                leave = self._with_other_repeat(alike.pop(), entry)
            self.put(entry, leave)

    def _with_other_repeat(self, known: Leave, entry: Entry) -> Leave:
        """The same span is the same leave, whether the row changes its repeat or has no column for it."""
        leave = replace(self.records.pop(LEAVE.key(known)), repeat=entry.values.get("repeat", known.repeat))
        self.records[LEAVE.key(leave)] = leave
        return leave

    def repeated(self, entry: Entry, earlier: Leave, later: Leave) -> Leave:
        """Of two leaves from one moment, the longer holds the shorter."""
        end = max(earlier.end, later.end)
        return super().repeated(entry, replace(earlier, end=end), replace(later, end=end))
