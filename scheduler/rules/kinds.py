"""The kinds of row in the rules table, and what can be said of a rule without a period."""

from collections.abc import Iterator

from scheduler.domain.records import Rule, Selection
from scheduler.domain.text import did_you_mean, fold, listed, number
from scheduler.domain.workplace import Workplace
from scheduler.period.vocabulary import NIGHTS, Vocabulary
from scheduler.rules import words
from scheduler.rules.kind import Kind, Problem, Side
from scheduler.rules.table.block import Block
from scheduler.rules.table.count import Count
from scheduler.rules.table.even import Even
from scheduler.rules.table.in_a_row import InARow
from scheduler.rules.table.off import Off
from scheduler.rules.table.on import On
from scheduler.rules.table.rest import Rest
from scheduler.rules.table.team import Team
from scheduler.rules.table.with_other import With

KINDS: dict[str, Kind] = {
    kind.name: kind for kind in (Count(), InARow(), Rest(), Block(), Off(), On(), Even(), Team(), With())
}
HEAVIEST = 100  # the largest weight of a wish


def problems(rule: Rule) -> Iterator[Problem]:
    """Why a rule cannot mean anything in any workplace: each a column, and its problem with the fix."""
    kind = KINDS.get(rule.rule)
    if kind is None:
        yield "rule", f"'{rule.rule}' is no kind of rule; use {', '.join(KINDS)}"
        return
    cells = {"min": rule.min, "max": rule.max, "unit": rule.unit or None, "per": rule.per or None}
    given = [
        name for name, value in (cells | {"other": rule.other.words or None}).items() if value is not None
    ]
    if stray := [name for name in given if name not in kind.cells]:
        takes = listed(["who", "jobs", "days", *kind.cells, "strength"], most=9)
        for name in stray:
            yield (
                name,
                f"{name} means nothing for the rule '{kind.name}', which takes {takes}; leave it empty",
            )
    elif rule.unit and rule.unit not in kind.units:
        yield "unit", f"the rule '{kind.name}' has no unit {rule.unit}; use {words.either(kind.units)}"
    else:
        yield from _limit_problems(rule, kind)
        yield from kind.problems(rule)
    if isinstance(rule.strength, int) and not 1 <= rule.strength <= HEAVIEST:
        yield "strength", f"{rule.strength} is no strength; use must, should or a weight from 1 to {HEAVIEST}"
    if rule.first_day and rule.last_day and rule.last_day < rule.first_day:
        yield "last_day", f"{rule.last_day} is before first_day, {rule.first_day}; make it later"


def unknown_words(rule: Rule, vocabulary: Vocabulary) -> Iterator[Problem]:
    """Each word in `who`, `jobs` and `other` that matches nobody and nothing, with its column."""
    other = KINDS[rule.rule].other if rule.rule in KINDS else ""
    lists: list[tuple[str, Selection, str]] = [
        ("who", rule.who, "people"),
        ("jobs", rule.jobs, "jobs"),
        ("other", rule.other, other),
    ]
    for column, selection, holds in lists:
        for word in selection.words:
            if holds == "people" and not vocabulary.people(word):
                fix = did_you_mean(word, vocabulary.words_for_people()) or "see `fairshift employee list`"
                yield column, f"nobody has the name or skill '{word}'; {fix}"
            elif holds == "jobs" and fold(word) != NIGHTS and not vocabulary.jobs(word):
                fix = did_you_mean(word, vocabulary.words_for_jobs()) or "see `fairshift job list`"
                yield column, f"no job has the id, name, tag or location '{word}'; {fix}"


def sentence(rule: Rule, vocabulary: Vocabulary) -> str:
    """The rule in English: 'Everybody must work at most 2 weekends in any 4 weeks.'"""
    text = KINDS[rule.rule].sentence(rule, vocabulary)
    dates = [(" from ", rule.first_day), (" until ", rule.last_day)]
    if in_force := "".join(f"{word}{words.full_date(day)}" for word, day in dates if day):
        text += f",{in_force}"
    if (words.weight_of(rule) or 1) > 1:
        text += f" (weight {rule.strength})"
    begins_with_name = not text.startswith(("every", "at ", "exactly ", "no"))
    return f"{text if begins_with_name else text[0].upper() + text[1:]}."


def forbids(rule: Rule, side: Side) -> bool:
    """Whether that limit of the rule is one that no roster breaks: a must that forbids work."""
    return words.weight_of(rule) is None and KINDS[rule.rule].forbids(rule, side)


def reach(workplace: Workplace) -> int:
    """How many days before and after a shift the rows of the rules table look."""
    return max((KINDS[rule.rule].reach(rule) for rule in workplace.rules), default=0)


def _limit_problems(rule: Rule, kind: Kind) -> Iterator[Problem]:
    sides = [name for name in ("min", "max") if name in kind.cells]
    if sides and rule.min is None and rule.max is None:
        yield sides[-1], f"the rule '{kind.name}' needs a limit; give {' or '.join(sides)}"
    in_hours = rule.unit == "hours" or sides == ["min"]
    for name, limit in (("min", rule.min), ("max", rule.max)):
        if limit is not None and limit < 0:
            yield name, f"{number(limit)} is below 0; use a number from 0 up"
        elif limit is not None and limit % 1 and not in_hours:
            yield name, f"{number(limit)} is not a whole number, and only hours may have decimals; round it"
    if rule.min is not None and rule.max is not None and rule.min > rule.max:
        yield (
            "min",
            f"min is {number(rule.min)}, above max, which is {number(rule.max)}; lower min or raise max",
        )
