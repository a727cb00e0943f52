"""The one upsert: an entry updates the known record that it means, or adds one, and never doubles it.

`Merger.put` does that for every kind of table. A kind's subclass says which record a row means where its key
does not tell, and what is wrong with a record.
"""

from collections.abc import Container, Hashable, Iterable
from dataclasses import replace
from typing import Any, Generic

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.settings import DESCRIPTIONS, value_text
from scheduler.cells.sheet import CellError, Sheet
from scheduler.domain.records import Amendable, R, Rating, Record, Setting
from scheduler.domain.settings import Settings
from scheduler.editing import amending
from scheduler.editing.entries import Entry, EntryReader, checked
from scheduler.editing.working_copy import WorkingCopy, same
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, PUBLIC_HOLIDAYS, RULES
from scheduler.schema.listing import current


class Merger(Generic[R]):
    """By itself it matches rows by their kind's key."""

    def __init__(self, kind: Kind[R], working: WorkingCopy, findings: Findings) -> None:
        self.kind, self.working, self.findings = kind, working, findings
        self.reader = EntryReader(kind, working, findings)
        self.records = {kind.key(record): record for record in working.get(kind)}
        self.seen: dict[Hashable, tuple[Sheet, int]] = {}  # the first row that gave each record
        # Rows that an edit has made alike in their key are never matched, and never lost.
        self._twins = [one for one in working.get(kind) if self.records[kind.key(one)] is not one]

    def merge(self, files: Iterable[Iterable[Entry]]) -> None:
        """The rows of each file."""
        for entries in files:
            for entry in self.prepared(entries):
                self.put(entry)

    def put(self, entry: Entry) -> None:
        """Adds, updates or removes the one record that an entry means."""
        if entry.cancelled:
            for gone in self.cancelled_by(entry):
                del self.records[self.kind.key(gone)]
            return
        new, changes = self.given(entry), entry.row.cells.get("changes")
        known = self.meant(entry, new)
        key = self.kind.key(known or new)
        if known and key not in self.seen and not changes and same(known, new):
            self.seen[key] = entry.row.sheet, entry.row.number
            return
        try:
            record = self.updated(known, entry) if known else self.checked(new, entry)
            if changes and isinstance(record, Amendable):
                record = amending.with_changes(self.reader, record, changes)
            if known and self.kind.key(record) == key and key in self.seen:
                record = self.repeated(entry, known, record)
        except CellError as error:
            self.findings.refuse_cell(entry.row, error.column, error)
            return
        if self.kind.key(record) != key:
            self.records.pop(key, None)
        self.records[self.kind.key(record)] = record
        self.seen.setdefault(self.kind.key(record), (entry.row.sheet, entry.row.number))

    def finish(self, replace_all: bool = False, owners: Container[str] = ()) -> int:
        """Writes the result to the working copy. Returns how many known records were left as they were.

        `replace_all` removes those that no row gave; with `owners`, only the ones of these people.
        """
        kept = {key: record for key, record in self.records.items() if not is_empty(record)}
        for key in kept.keys() - self.seen.keys() if replace_all else ():
            if not owners or getattr(kept[key], "employee", "") in owners:
                del kept[key]
        most = {EMPLOYEES.name: limits.EMPLOYEES, RULES.name: limits.RULES}.get(self.kind.name, len(kept))
        if len(kept) > most:
            fix = "remove those that are past"
            self.findings.refuse(f"Too many {self.kind.name}", f"the most is {most:,}; {fix}")
        self.working.put(self.kind, [*kept.values(), *(() if replace_all else self._twins)])
        before = {record.row: record for record in self.working.before(self.kind)}
        given = (record for key, record in kept.items() if record.row is not None and key in self.seen)
        return sum(same(record, before[record.row]) for record in given)

    def prepared(self, entries: Iterable[Entry]) -> Iterable[Entry]:
        """One file's entries, with whatever only all of them together can tell."""
        return entries

    def given(self, entry: Entry) -> R:
        """The record that an entry gives by itself."""
        return self.kind.record(**entry.values)

    def meant(self, entry: Entry, new: R) -> R | None:
        """The known record that an entry is about."""
        return self.records.get(self.kind.key(new))

    def cancelled_by(self, entry: Entry) -> list[R]:
        """The known records that a cancelled row takes back."""
        return []

    def updated(self, known: R, entry: Entry) -> R:
        """What only spells the key another way changes nothing."""
        spelled = ("name",) if self.kind is EMPLOYEES else ("id", "job", "other_job")
        values = {field: value for field, value in entry.values.items() if field not in spelled}
        if isinstance(known, Amendable) and known.amendments:
            if "changes" not in entry.row.cells:
                return amending.imported(self.reader, known, entry.row, values)
            known = current(known, self.working.zone)
        return self.checked(replace(known, **values), entry)

    def checked(self, record: R, entry: Entry) -> R:
        """The record as it is to be kept. Raises CellError."""
        return checked(self.kind, record, entry.values, self.working.zone)

    def repeated(self, entry: Entry, earlier: Any, later: Any) -> Any:
        """Two rows for one record. But for holidays and answers, they must agree on what both give."""
        if self.kind is PUBLIC_HOLIDAYS:  # the day gets both names
            names = dict.fromkeys(filter(None, [*earlier.name.split(" / "), later.name]))
            return replace(later, name=" / ".join(names))
        if self.kind is AVAILABILITY:
            if earlier.available != later.available:
                again = f"{later.employee} answers for this time again"
                self.findings.warn(entry.row, f"{again}; the later answer holds")
            return later
        sheet, number = self.seen[self.kind.key(earlier)]
        for column in self.kind.listed:
            first, second = getattr(earlier, column.field), getattr(later, column.field)
            if first != second and (sheet is entry.row.sheet or first != self.kind.defaults[column.field]):
                other = sheet.label(number) if sheet is entry.row.sheet else sheet.row(number)
                clash = f"{other} is the same {self.kind.noun[0]} with another {column.name}"
                raise CellError(column.name, f"{clash}; keep one of them")
        if self.kind is EMPLOYEES and sheet is entry.row.sheet:
            self.findings.warn(entry.row, f"{later.name} is listed again, and counts as one person")
        return later


def is_empty(record: Record) -> bool:
    """A rating of nothing, such as an empty cell of a grid, is no rating."""
    return isinstance(record, Rating) and record.satisfaction is None and record.effort is None


class SettingMerger(Merger[Setting]):
    """A setting is never removed: it goes back to its default. The time zone has none, and stays."""

    def checked(self, record: Setting, entry: Entry) -> Setting:
        """The setting with its value as `config` shows it. Raises CellError."""
        if not record.value:
            return self._default(record)
        try:
            return replace(record, value=value_text(DESCRIPTIONS[record.key].parse(record.value)))
        except ValueError as error:
            raise CellError("value", error) from None

    def finish(self, replace_all: bool = False, owners: Container[str] = ()) -> int:
        """Writes the result to the working copy. Returns how many settings were given as they were."""
        for key in self.records.keys() - self.seen.keys() if replace_all else ():
            self.records[key] = self._default(self.records[key])
        return super().finish()

    def _default(self, setting: Setting) -> Setting:
        defaults = Settings(timezone=str(self.working.zone))
        return replace(setting, value=value_text(getattr(defaults, setting.key)))
