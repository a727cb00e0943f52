"""Merges rules and premiums: looks up their words, finds the known row, and says what is wrong with one."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache, partial
from itertools import chain, count, islice
from typing import Any, Literal

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.names import EmployeeNames, JobNames
from scheduler.cells.rule_cells import parse_selection, parse_turns
from scheduler.cells.sheet import CellError
from scheduler.domain.records import Days, Premium, Rule, Selection
from scheduler.domain.text import fold, names_meant
from scheduler.domain.time import DAY, Period
from scheduler.editing.entries import Cells, Entry
from scheduler.editing.merging import Merger
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES, JOBS, RULES

Worded = Rule | Premium
Subject = Literal["people", "jobs"]
SELECTIONS = ("who", "jobs", "other")
_HOURS_IN = {"day": 24, "week": 168}
_OCCURRENCES_TRIED = 800  # of each job: over two years, even if it is daily
_NEVER = "so this premium can never apply"
_ADJUSTABLE = ("min", "max", "strength", "rate", "note")
# Of several known rows that an entry could be, it is the one that agrees in the first of these.
_OF_RULES = ("min max strength note", "min max strength", "strength", "min max", "min", "max", "")
_OF_PREMIUMS = ("rate", "")


def subject_of(row: Worded, column: str) -> tuple[Subject, bool]:
    """What that column names, and whether it is a cycle: a word for each day, rather than a set of them."""
    from scheduler.rules.kinds import KINDS

    other = KINDS[row.rule].other if column == "other" and isinstance(row, Rule) and row.rule in KINDS else ""
    return "people" if column == "who" or other == "people" else "jobs", other == "cycle"


def _identity(row: Worded) -> Hashable:
    """What tells those without an id apart. A default is the same whether or not it is written out."""
    from scheduler.rules.kinds import KINDS

    if isinstance(row, Premium):
        return _identity(_as_rule(row)), row.hours, row.over, row.per, row.rate[0]
    words = tuple(
        ((tuple if subject_of(row, column)[1] else frozenset)(map(fold, one.words)), one.negated, one.each)
        for column in SELECTIONS
        for one in [getattr(row, column)]
    )
    stretch = KINDS[row.rule].unit(row), row.per or "roster", row.over
    return row.rule, words, row.days, stretch, row.first_day, row.last_day


def _as_rule(premium: Premium) -> Rule:
    """A rule about the same people, jobs and days."""
    return Rule(id="", rule="off", who=premium.who, jobs=premium.jobs, days=premium.days)


def _cells(row: Any, names: str) -> Hashable:
    """Those of a row's values. The strength is a wish's weight, written out or not, and None for a must."""
    from scheduler.rules.kinds import KINDS

    return tuple(KINDS[row.rule].weight(row) if n == "strength" else getattr(row, n) for n in names.split())


class WordedMerger(Merger[Any]):
    """Rules and premiums: by id, or without one by all but their limits or rate, their strength and note.

    A word that a known rule has stays good after its last holder has gone.
    """

    def __init__(self, kind: Kind[Any], working: WorkingCopy, findings: Findings) -> None:
        super().__init__(kind, working, findings)
        self._likenesses = _OF_RULES if kind is RULES else _OF_PREMIUMS
        self._vocabulary = working.vocabulary()
        self._people, self._jobs = EmployeeNames(working.get(EMPLOYEES)), JobNames(working.get(JOBS))
        self._team = [one.name for one in working.get(EMPLOYEES)]
        self._spellings: dict[tuple[str, str], str] = {
            (subject_of(rule, column)[0], fold(word)): word
            for rule in working.get(RULES)
            for column in SELECTIONS
            for word in getattr(rule, column).words
        }
        words = {"people": self._vocabulary.words_for_people(), "jobs": self._vocabulary.words_for_jobs()}
        self._spellings |= {(of, fold(word)): word for of, some in words.items() for word in reversed(some)}
        self._spelling = cache(self._find)

    def merge(self, files: Iterable[Iterable[Entry]]) -> None:
        """All files as one, since one row's best match may be that of a row in another."""
        super().merge([chain.from_iterable(files)])

    def edited(self, known: Worded, cells: Cells) -> Worded:
        """The known row with a command's cells. Raises FairshiftError."""
        if entry := self._looked_up(self.reader.typed(cells), known):
            known = self.checked(replace(known, **entry.values), entry)
        self.findings.raise_problems()
        return known

    def prepared(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """Each with its words looked up, and with an id: its own, that of a known row, or a new one."""
        entries = list(filter(None, (self._looked_up(entry, self.given(entry)) for entry in entries)))
        rows, surest = [self.given(entry) for entry in entries], self._likenesses[0]
        keys = [None if row.id else (_identity(row), _cells(row, surest)) for row in rows]
        claimed = {fold(row.id) for row in rows}
        matches = self._matches({key: row for key, row in zip(keys, rows, strict=True) if key}, claimed)
        letter, ids = self.kind.command[0], [*map(str, self.records), *claimed]
        highest = max((int(id[1:]) for id in ids if re.fullmatch(letter + "[0-9]{1,18}", id)), default=0)
        new_ids: dict[Hashable, int] = defaultdict(count(highest + 1).__next__)
        for entry, row, key in zip(entries, rows, keys, strict=True):
            known, noun = matches.get(key), self.kind.command
            is_typed = entry.row.sheet.format == "typed"  # `add` never changes a known row
            if known and is_typed and _cells(known, surest) != _cells(row, surest):
                both = f"{noun.title()} {known.id} is about the same, and holds too"
                self.findings.notes.append(f"{both}; `fairshift {noun} edit` changes it.")
                known = None
            if known:
                values = {name: entry.values[name] for name in _ADJUSTABLE if name in entry.values}
                yield entry._replace(values=({} if is_typed else values) | {"id": known.id})
            else:
                yield entry.having(id=f"{letter}{new_ids[key]}") if key else entry

    def given(self, entry: Entry) -> Any:
        """With the values of the known row of its id, for the columns that it lacks."""
        known = self.records.get(fold(entry.values.get("id", "")))
        return replace(known or self.kind.record(id="", **{self.kind.columns[0].name: ""}), **entry.values)

    def checked(self, record: Worded, entry: Entry) -> Worded:
        """Refuses unknown words, and whatever can never apply."""
        faults = list(self._of_rule(record if isinstance(record, Rule) else _as_rule(record)))
        if isinstance(record, Premium) and not faults:
            faults += islice(chain(_of_threshold(record), self._of_reach(record)), 1)
        for column, fault in faults:
            self.findings.refuse_cell(entry.row, column, fault)
        return record

    def repeated(self, entry: Entry, earlier: Any, later: Any) -> Any:
        """Two rows with one id must be the same."""
        if earlier != later and entry.row.cells.get("id"):
            sheet, number = self.seen[self.kind.key(earlier)]
            fix = f"give each {self.kind.command} its own, or none"
            raise CellError("id", f"{sheet.row(number)} has this id too; {fix}")
        return later

    def _matches(self, wanted: dict[Any, Worded], claimed: set[str]) -> dict[Hashable, Worded]:
        """The known row for each of those that have no id. No two get the same one."""
        free = {id: (_identity(one), one) for id, one in self.records.items() if wanted and id not in claimed}
        matches = {}
        for names in self._likenesses:
            alike: dict[Hashable, list[Hashable]] = defaultdict(list)
            for id, (what, known) in reversed(free.items()):
                alike[what, _cells(known, names)].append(id)
            for key, row in wanted.items():
                if key not in matches and (ids := alike.get((key[0], _cells(row, names)))):
                    matches[key] = free.pop(ids.pop())[1]
        return matches

    def _looked_up(self, entry: Entry, known: Worded) -> Entry | None:
        """With its words as they are kept, if they can be read. An unknown word is left to `checked`."""
        row, values, before = replace(known, **entry.values), dict(entry.values), len(self.findings.problems)
        for name in (name for name in SELECTIONS if isinstance(values.get(name), str)):
            subject, is_cycle = subject_of(row, name)
            parse = parse_turns if is_cycle else parse_selection
            try:
                values[name] = parse(values[name], partial(self._spelling, subject))
            except ValueError as error:
                self.findings.refuse_cell(entry.row, name, error)
        if isinstance(row, Premium) and row.over == "contract":
            values["per"] = row.per or "week"
        elif isinstance(row, Premium) and not row.over:
            values.setdefault("per", "")
        return entry.having(**values) if len(self.findings.problems) == before else None

    def _of_rule(self, rule: Rule) -> Iterator[tuple[str, str]]:
        """A name whose own row was refused already is not named again."""
        from scheduler.rules.kinds import problems, unknown_words

        found, refused = dict(problems(rule)), self.findings.refused_names
        yield from found.items()
        unknown: dict[str, Any] = {}
        for column in SELECTIONS:
            words = getattr(rule, column).words if column not in found else ()
            lost = (word for word in words if not self._spelling(subject_of(rule, column)[0], word))
            unknown[column] = Selection(tuple(one for one in lost if fold(one) not in refused))
        if any(selection.words for selection in unknown.values()):
            for column, notice in unknown_words(replace(rule, **unknown), self._vocabulary):
                yield column, str(notice)

    def _of_reach(self, premium: Premium) -> Iterator[tuple[str, str]]:
        """Judged on the people and jobs that there are, unless there are none yet."""
        from scheduler.period.pay import Pay
        from scheduler.period.public_holidays import Holidays
        from scheduler.period.shifts import job_shifts

        workplace, days = replace(self.working.workplace(), premiums=(premium,)), premium.days
        spells = self._vocabulary.spells(premium.who)
        people = [workplace.employees[row] for rows, _ in spells for row in rows]
        if workplace.employees and not people:
            yield "who", f"this leaves nobody, {_NEVER}"
        contracts = (version.contract_hours for one in people for _, version in one.versions())
        if premium.over == "contract" and people and all(hours is None for hours in contracts):
            yield "over", f"nobody whom it is for has contract_hours, {_NEVER}; give a number of hours"
        if days.holidays and not (days.negated or workplace.settings.country or workplace.public_holidays):
            self.findings.warnings.append(
                "no public holidays are known yet. Set them with `fairshift config country DE-BY`, "
                "or `fairshift holiday add`."
            )
        if days.holidays:  # they may be entered later, so any day could be one
            workplace = replace(workplace, premiums=(replace(premium, days=Days()),))
        last, zone, holidays = date(limits.LAST_YEAR, 12, 31), workplace.settings.zone, Holidays(workplace)
        shifts = (
            shift
            for job in workplace.jobs
            for first in (job.start.date(), *(first - DAY for first, _ in days.ranges))
            for shift in islice(job_shifts(job, zone, Period(first, last), holidays), _OCCURRENCES_TRIED)
        )
        if workplace.jobs and not any(map(Pay(workplace).has_premium, shifts)):
            column = "hours" if premium.hours else "days" if days != Days() else "jobs"
            fix = "correct it, or add the job first"
            yield column, f"no job that it is for runs at such a time, {_NEVER}; {fix}"

    def _find(self, subject: Subject, word: str) -> str | None:
        names = self._people if subject == "people" else self._jobs
        matches = self._vocabulary.knows_people if subject == "people" else self._vocabulary.knows_jobs
        if found := names.spelling(word) or self._spellings.get((subject, fold(word))):
            return found
        if matches(word):  # such as `over 10h`, or a skill that only an amendment has
            return word
        meant = names_meant(word, self._team) if subject == "people" else []
        return meant[0] if len(meant) == 1 else None


def _of_threshold(premium: Premium) -> Iterator[tuple[str, str]]:
    if premium.per and not premium.over:
        yield "per", "this belongs to over, which is empty; give the hours after which the rate counts"
    elif premium.over and not premium.per:
        yield "over", f"say whether that is {premium.over} hours a day or a week: give per as day or week"
    elif premium.over == "contract" and premium.per == "day":
        yield "per", "a contract has hours for a week; use week, or give over as a number of hours"
    elif premium.over not in ("", "contract") and Decimal(premium.over) >= _HOURS_IN[premium.per]:
        yield "over", f"a {premium.per} has {_HOURS_IN[premium.per]} hours, {_NEVER}; use fewer"
    elif premium.over and premium.rate.startswith("x0"):
        yield "rate", "this would pay overtime less than other hours; use more than x1, such as x1.5"
