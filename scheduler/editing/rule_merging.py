"""Merges rules: by id, or without one by all but their limits, strength and note."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.domain.records import Rule
from scheduler.domain.text import fold
from scheduler.editing.entries import Entry
from scheduler.editing.merging import Merger
from scheduler.editing.rule_words import SELECTIONS, RuleWords, identity, strength_of
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind

_ADJUSTABLE = ("min", "max", "strength", "note")
# Of several known rules that a row could be, it is the one that agrees in the most of these.
_LIKENESSES = (_ADJUSTABLE, ("min", "max", "strength"), ("strength",), ("min", "max"), ("min",), ("max",), ())


class RuleMerger(Merger[Rule]):
    """Rows are matched only once all files are read, since one row's best match may be another's too."""

    def __init__(self, kind: Kind[Rule], working: WorkingCopy, findings: Findings) -> None:
        super().__init__(kind, working, findings)
        self._words = RuleWords(working)
        self._rows: list[tuple[Entry, Rule]] = []

    def merge(self, entries: Iterable[Entry]) -> None:
        """The rows of one file."""
        for entry in entries:
            known = self.records.get(fold(entry.values.get("id", "")))
            if rule := self._read(entry, known or Rule(id="", rule="")):
                self._rows.append((entry, rule))

    def add(self, entry: Entry) -> None:
        """A rule typed by hand, which never changes a known one, and is not added twice."""
        if known := self.records.get(fold(entry.values.get("id", ""))):
            raise FairshiftError(
                f"The rule {known.id} is there already. Use `fairshift rule edit`, or leave out --id."
            )
        if rule := self._read(entry, Rule(id="", rule="")):
            alike = [known for known in self.records.values() if identity(known) == identity(rule)]
            if rule.id or not any(_agree(known, rule, _ADJUSTABLE) for known in alike):
                self._rows.append((entry, replace(rule, id=rule.id or next(self._free_ids()))))
                self.findings.notes += [
                    f"Rule {known.id} is about the same, and holds too; `fairshift rule edit` changes it."
                    for known in alike[:1]
                ]

    def edited(self, known: Rule, entry: Entry) -> Rule:
        """The known rule with a command's cells. Raises FairshiftError."""
        if entry.values.get("id") == "":
            raise FairshiftError("--id cannot be empty: every rule has one.")
        rule = self._read(entry, known)
        if rule and self._is_sound(entry, rule):
            return replace(rule, id=entry.values.get("id", known.id))
        self.findings.raise_problems()
        raise AssertionError("a rule is unsound only with a problem")

    def finish(self, replace_all: bool) -> int:
        """Writes the result to the working copy. Returns how many known rules were left as they were."""
        matches, ids = self._matches(), self._free_ids()
        for number, (entry, rule) in enumerate(self._rows):
            if known := matches.get(number):
                rule = replace(
                    known, **{name: entry.values[name] for name in _ADJUSTABLE if name in entry.values}
                )
            if self._is_sound(entry, rule):
                rule = rule if rule.id else replace(rule, id=next(ids))
                self._put_rule(entry, rule)
        if len(self.seen if replace_all else self.records) > limits.RULES:
            self.findings.refuse(
                "Too many rules", f"the most is {limits.RULES:,}; remove those that are past"
            )
        return super().finish(replace_all)

    def _put_rule(self, entry: Entry, rule: Rule) -> None:
        key = fold(rule.id)
        if key in self.seen and rule != self.records[key]:
            sheet, number = self.seen[key]
            self.findings.refuse_cell(
                entry.row, "id", f"{sheet.row(number)} has this id too; give each rule its own, or none"
            )
        self.records[key] = rule
        self.seen.setdefault(key, (entry.row.sheet, entry.row.number))

    def _read(self, entry: Entry, base: Rule) -> Rule | None:
        """`base` with the row's values, and their words looked up. None if one is refused."""
        values: dict[str, Any] = entry.values | ({"id": base.id} if base.id else {})
        kind, sound = values.get("rule", base.rule), True
        for name in SELECTIONS:
            if isinstance(text := values.get(name), str):
                try:
                    values[name] = self._words.selection(text, kind, name)
                except ValueError as error:
                    self.findings.refuse_cell(entry.row, name, error)
                    sound = False
        return replace(base, **values) if sound else None

    def _is_sound(self, entry: Entry, rule: Rule) -> bool:
        problems = list(self._words.problems(rule, self.findings.refused_names))
        for column, problem in problems:
            self.findings.refuse_cell(entry.row, column, problem)
        return not problems

    def _matches(self) -> dict[int, Rule]:
        """The known rule of each row that has no id, by the row's position. No two rows get the same one."""
        claimed = {fold(rule.id) for _, rule in self._rows}
        free = {key: (identity(known), known) for key, known in self.records.items() if key not in claimed}
        rows = {at: (identity(rule), rule) for at, (_, rule) in enumerate(self._rows) if free and not rule.id}
        matches = {}
        for names in _LIKENESSES:
            alike: dict[Hashable, list[Hashable]] = defaultdict(list)
            for key, (what, known) in reversed(free.items()) if rows else ():
                alike[what, _cells(known, names)].append(key)
            for at, (what, rule) in list(rows.items()):
                if keys := alike.get((what, _cells(rule, names))):
                    matches[at] = free.pop(keys.pop())[1]
                    del rows[at]
        return matches

    def _free_ids(self) -> Iterator[str]:
        """r1, r2 and so on, from past the highest that is in use."""
        ids = [*map(str, self.records), *(fold(rule.id) for _, rule in self._rows)]
        highest = max((int(id[1:]) for id in ids if re.fullmatch("r[0-9]{1,18}", id)), default=0)
        return (f"r{number}" for number in count(highest + 1))


def _cells(rule: Rule, names: tuple[str, ...]) -> tuple[object, ...]:
    strength = strength_of(rule)
    return tuple(strength if name == "strength" else getattr(rule, name) for name in names)


def _agree(one: Rule, other: Rule, names: tuple[str, ...]) -> bool:
    return _cells(one, names) == _cells(other, names)
