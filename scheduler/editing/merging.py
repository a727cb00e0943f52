"""The one upsert: an entry updates the known record that it means, or adds one, and never doubles it.

`Merger.put` does that for every kind of table. A kind's subclass only says which record a row means where its
key does not tell, what is wrong with a record, and what two rows for one record come to.
"""

import re
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, count
from operator import attrgetter
from typing import Any, Generic

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.settings import DESCRIPTIONS, value_text
from scheduler.cells.sheet import CellError, Sheet
from scheduler.domain.records import (
    Amendable,
    Availability,
    Employee,
    Premium,
    PublicHoliday,
    R,
    Rating,
    Rule,
    Setting,
)
from scheduler.domain.settings import Settings
from scheduler.domain.text import fold
from scheduler.editing import amending
from scheduler.editing.entries import Entry
from scheduler.editing.rule_words import SELECTIONS, RuleWords, identity, strength_of
from scheduler.editing.typed_rows import TypedReader, checked
from scheduler.editing.working_copy import WorkingCopy, same
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES, RULES
from scheduler.schema.listing import current


class Merger(Generic[R]):
    """By itself it matches rows by their kind's key."""

    # The fields of the key, which keep their first spelling.
    spelled: tuple[str, ...] = ("id", "job", "other_job")

    def __init__(self, kind: Kind[R], working: WorkingCopy, findings: Findings) -> None:
        self.kind, self.working, self.findings = kind, working, findings
        self.records = {kind.key(record): record for record in working.get(kind)}
        self.seen: dict[Hashable, tuple[Sheet, int]] = {}  # the first row that gave each record
        self._spared: set[Hashable] = set()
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
            record = self.updated(known, entry) if known else self.checked(new, entry.values)
            if changes and isinstance(record, Amendable):
                record = amending.with_changes(self._reader(), record, changes)
            if known and self.kind.key(record) == key and key in self.seen:
                record = self.repeated(entry, known, record)
        except CellError as error:
            self.findings.refuse_cell(entry.row, error.column, error)
            return
        for column, problem in self.problems(record):
            self.findings.refuse_cell(entry.row, column, problem)
        if self.kind.key(record) != key:
            self.records.pop(key, None)
        self.records[self.kind.key(record)] = record
        self.seen.setdefault(self.kind.key(record), (entry.row.sheet, entry.row.number))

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
        most = {EMPLOYEES.name: limits.EMPLOYEES, RULES.name: limits.RULES}.get(self.kind.name, len(kept))
        if len(kept) > most:
            self.findings.refuse(
                f"Too many {self.kind.name}", f"the most is {most:,}; remove those that are past"
            )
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

    def problems(self, record: R) -> Iterable[tuple[str, str]]:
        """Each column of a record that does not fit the rest of the workplace, with the fix."""
        return ()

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


class WordedMerger(Merger[Any]):
    """Rules and premiums: by id, or without one by all but their limits or rate, their strength and note."""

    def __init__(self, kind: Kind[Any], working: WorkingCopy, findings: Findings) -> None:
        super().__init__(kind, working, findings)
        self._words = RuleWords(working, findings)
        self._adjustable = ("min", "max", "strength", "note") if kind is RULES else ("rate", "note")
        # Of several known rows that an entry could be, it is the one that agrees in the first of these.
        self._likenesses: list[tuple[str, ...]] = [("rate",), ()]
        if kind is RULES:
            self._likenesses = [self._adjustable[:at] for at in (4, 3)]
            self._likenesses += [("strength",), ("min", "max"), ("min",), ("max",), ()]

    def merge(self, files: Iterable[Iterable[Entry]]) -> None:
        """All files as one, since one row's best match may be that of a row in another."""
        super().merge([chain.from_iterable(files)])

    def add(self, entry: Entry) -> None:
        """A row typed by hand, which never changes a known one, and is not added twice."""
        noun = self.kind.command
        if known := self.records.get(fold(entry.values.get("id", ""))):
            raise FairshiftError(
                f"The {noun} {known.id} is there already. Use `fairshift {noun} edit`, or leave out --id."
            )
        for read in self._looked_up([entry]):
            new, surest = self.given(read), self._likenesses[0]
            alike = [known for known in self.records.values() if identity(known) == identity(new)]
            if new.id or all(_cells(known, surest) != _cells(new, surest) for known in alike):
                self.put(read._replace(values=read.values | {"id": new.id or next(self._free_ids([]))}))
                self.findings.notes += [
                    f"{noun.title()} {known.id} is about the same, and holds too; "
                    f"`fairshift {noun} edit` changes it."
                    for known in alike[:1]
                ]

    def edited(self, known: Rule | Premium, entry: Entry) -> Rule | Premium:
        """The known row with a command's cells. Raises FairshiftError."""
        if (id := entry.values.get("id", known.id)) == "":
            raise FairshiftError(f"--id cannot be empty: every {self.kind.command} has one.")
        self.records[fold(known.id)] = known  # as the command has it, perhaps from another first day
        for read in self._looked_up([entry._replace(values=entry.values | {"id": known.id})]):
            self.put(read)
        self.findings.raise_problems()
        edited: Rule | Premium = replace(self.records[fold(known.id)], id=id)
        return edited

    def prepared(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """Each with its words looked up, and with an id: its own, that of a known row, or a new one."""
        entries = list(self._looked_up(entries))
        rows = [self.given(entry) for entry in entries]
        keys = [None if row.id else (identity(row), _cells(row, self._likenesses[0])) for row in rows]
        matches = self._matches({key: row for key, row in zip(keys, rows, strict=True) if key}, rows)
        free = self._free_ids(rows)
        new_ids: dict[Hashable, str] = defaultdict(lambda: next(free))
        for entry, key in zip(entries, keys, strict=True):
            if known := matches.get(key):
                values = {name: entry.values[name] for name in self._adjustable if name in entry.values}
                yield entry._replace(values=values | {"id": known.id})
            else:
                yield entry._replace(values=entry.values | {"id": new_ids[key]}) if key else entry

    def given(self, entry: Entry) -> Any:
        """With the values of the known row of its id, for the columns that it lacks."""
        known = self.records.get(fold(entry.values.get("id", "")))
        return replace(known or self.kind.record(id="", **{self.kind.columns[0].name: ""}), **entry.values)

    def problems(self, record: Rule | Premium) -> Iterable[tuple[str, str]]:
        """Unknown words, and whatever can never apply."""
        return self._words.problems(record)

    def repeated(self, entry: Entry, earlier: Any, later: Any) -> Any:
        """Two rows with one id must be the same."""
        if earlier != later and entry.row.cells.get("id"):
            sheet, number = self.seen[self.kind.key(earlier)]
            fix = f"give each {self.kind.command} its own, or none"
            raise CellError("id", f"{sheet.row(number)} has this id too; {fix}")
        return later

    def _looked_up(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """Those whose words can be read, with the words as they are kept."""
        for entry in entries:
            row, values, before = self.given(entry), dict(entry.values), len(self.findings.problems)
            for name in (name for name in SELECTIONS if isinstance(values.get(name), str)):
                try:
                    values[name] = self._words.selection(values[name], getattr(row, "rule", ""), name)
                except ValueError as error:
                    self.findings.refuse_cell(entry.row, name, error)
            if isinstance(row, Premium) and row.over == "contract":
                values["per"] = row.per or "week"
            elif isinstance(row, Premium) and not row.over:
                values.setdefault("per", "")
            if len(self.findings.problems) == before:
                yield entry._replace(values=values)

    def _matches(self, wanted: dict[Any, Any], rows: list[Any]) -> dict[Hashable, Any]:
        """The known row for each of those that have no id. No two get the same one."""
        claimed = {fold(row.id) for row in rows}
        free = {
            id: (identity(known), known) for id, known in self.records.items() if wanted and id not in claimed
        }
        matches = {}
        for names in self._likenesses:
            alike: dict[Hashable, list[Hashable]] = defaultdict(list)
            for id, (what, known) in reversed(free.items()):
                alike[what, _cells(known, names)].append(id)
            for key, row in wanted.items():
                if key not in matches and (ids := alike.get((key[0], _cells(row, names)))):
                    matches[key] = free.pop(ids.pop())[1]
        return matches

    def _free_ids(self, rows: list[Any]) -> Iterator[str]:
        """r1, r2 and so on, or p1, from past the highest that is in use."""
        letter, ids = self.kind.command[0], [*map(str, self.records), *(fold(row.id) for row in rows)]
        highest = max((int(id[1:]) for id in ids if re.fullmatch(letter + "[0-9]{1,18}", id)), default=0)
        return (f"{letter}{number}" for number in count(highest + 1))


def _cells(row: Rule | Premium, names: tuple[str, ...]) -> tuple[object, ...]:
    return tuple(
        strength_of(row) if name == "strength" and isinstance(row, Rule) else getattr(row, name)
        for name in names
    )
