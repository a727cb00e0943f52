"""Looks up the words of a rule's `who`, `jobs` and `other` cells, and says what is wrong with a rule."""

from collections.abc import Container, Hashable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any, Literal

from scheduler.cells.names import EmployeeNames, JobNames
from scheduler.cells.rule_cells import parse_selection, parse_turns
from scheduler.domain.records import Rule, Selection
from scheduler.domain.text import fold, names_meant
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.kinds import EMPLOYEES, JOBS, RULES

Subject = Literal["people", "jobs"]
SELECTIONS = ("who", "jobs", "other")


def subject_of(kind: str, column: str) -> Subject:
    """What that column names in that kind of rule."""
    from scheduler.rules.kinds import KINDS

    names_people = column == "who" or (column == "other" and kind in KINDS and KINDS[kind].other == "people")
    return "people" if names_people else "jobs"


def is_cycle(kind: str, column: str) -> bool:
    """Whether that column has a word for each day, in order, rather than a set of them."""
    from scheduler.rules.kinds import KINDS

    return column == "other" and kind in KINDS and KINDS[kind].other == "cycle"


def identity(rule: Rule) -> Hashable:
    """What tells rules without an id apart. A default is the same whether or not it is written out."""
    from scheduler.rules.kinds import KINDS

    words = tuple(
        ((tuple if is_cycle(rule.rule, column) else frozenset)(map(fold, one.words)), one.negated, one.each)
        for column in SELECTIONS
        for one in [getattr(rule, column)]
    )
    stretch = KINDS[rule.rule].unit(rule), rule.per or "roster", rule.over
    return rule.rule, words, rule.days, stretch, rule.first_day, rule.last_day


def strength_of(rule: Rule) -> int | None:
    """The weight of a wish, written out or not. None for a must."""
    from scheduler.rules.kinds import KINDS

    return KINDS[rule.rule].weight(rule)


class RuleWords:
    """The words of one workplace. One that a known rule has stays good after its last holder has gone."""

    def __init__(self, working: WorkingCopy) -> None:
        self._vocabulary = working.vocabulary()
        self._people, self._jobs = EmployeeNames(working.get(EMPLOYEES)), JobNames(working.get(JOBS))
        self._team = [one.name for one in working.get(EMPLOYEES)]
        words = {"people": self._vocabulary.words_for_people(), "jobs": self._vocabulary.words_for_jobs()}
        self._spellings = {(of, fold(word)): word for of, some in words.items() for word in reversed(some)}
        self._in_use = {
            (subject_of(rule.rule, column), fold(word)): word
            for rule in working.get(RULES)
            for column in SELECTIONS
            for word in getattr(rule, column).words
        }
        self._spelling, self._selection = cache(self._find), cache(self._parse)

    def selection(self, text: str, kind: str, column: str) -> Selection:
        """A cell's words as they are kept. Raises ValueError; an unknown word is left to `problems`."""
        if text and is_cycle(kind, column):
            return parse_turns(text, lambda word: self._spelling("jobs", word))
        return self._selection(text, subject_of(kind, column))

    def problems(self, rule: Rule, excused: Container[str]) -> Iterator[tuple[str, str]]:
        """Each column at fault, with the fix. `excused` are names whose own rows were refused already."""
        from scheduler.rules.kinds import problems, unknown_words

        found = dict(problems(rule))
        yield from found.items()
        unknown: dict[str, Any] = {}
        for column in SELECTIONS:
            words = getattr(rule, column).words if column not in found else ()
            lost = (word for word in words if not self._spelling(subject_of(rule.rule, column), word))
            unknown[column] = Selection(tuple(word for word in lost if fold(word) not in excused))
        if any(selection.words for selection in unknown.values()):
            for column, notice in unknown_words(replace(rule, **unknown), self._vocabulary):
                yield column, str(notice)

    def _parse(self, text: str, subject: Subject) -> Selection:
        return parse_selection(text, lambda word: self._spelling(subject, word))

    def _find(self, subject: Subject, word: str) -> str | None:
        names = self._people if subject == "people" else self._jobs
        key = subject, fold(word)
        matches = self._vocabulary.knows_people if subject == "people" else self._vocabulary.knows_jobs
        if found := names.spelling(word) or self._spellings.get(key) or self._in_use.get(key):
            return found
        if matches(word):  # such as `over 10h`, or a skill that only an amendment has
            return word
        meant = names_meant(word, self._team) if subject == "people" else []
        return meant[0] if len(meant) == 1 else None
