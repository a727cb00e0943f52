"""Looks up the words of rules and premiums, and says what is wrong with one, or why it can never apply."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import chain, islice
from typing import Any, Literal

from scheduler import limits
from scheduler.cells.findings import Findings
from scheduler.cells.names import EmployeeNames, JobNames
from scheduler.cells.rule_cells import parse_selection, parse_turns
from scheduler.domain.records import Days, Premium, Rule, Selection
from scheduler.domain.text import fold, names_meant
from scheduler.domain.time import DAY, Period
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.kinds import EMPLOYEES, JOBS, RULES

Subject = Literal["people", "jobs"]
SELECTIONS = ("who", "jobs", "other")
_HOURS_IN = {"day": 24, "week": 168}
_OCCURRENCES_TRIED = 800  # of each job: over two years, even if it is daily
_NEVER = "so this premium can never apply"


def subject_of(kind: str, column: str) -> Subject:
    """What that column names in that kind of rule."""
    from scheduler.rules.kinds import KINDS

    names_people = column == "who" or (column == "other" and kind in KINDS and KINDS[kind].other == "people")
    return "people" if names_people else "jobs"


def is_cycle(kind: str, column: str) -> bool:
    """Whether that column has a word for each day, in order, rather than a set of them."""
    from scheduler.rules.kinds import KINDS

    return column == "other" and kind in KINDS and KINDS[kind].other == "cycle"


def identity(rule: Rule | Premium) -> Hashable:
    """What tells those without an id apart. A default is the same whether or not it is written out."""
    from scheduler.rules.kinds import KINDS

    if isinstance(rule, Premium):
        return identity(_as_rule(rule)), rule.hours, rule.over, rule.per, rule.rate[0]
    words = tuple(
        ((tuple if is_cycle(rule.rule, column) else frozenset)(map(fold, one.words)), one.negated, one.each)
        for column in SELECTIONS
        for one in [getattr(rule, column)]
    )
    stretch = KINDS[rule.rule].unit(rule), rule.per or "roster", rule.over
    return rule.rule, words, rule.days, stretch, rule.first_day, rule.last_day


def _as_rule(premium: Premium) -> Rule:
    """A rule about the same people, jobs and days."""
    return Rule(id="", rule="off", who=premium.who, jobs=premium.jobs, days=premium.days)


def strength_of(rule: Rule) -> int | None:
    """The weight of a wish, written out or not. None for a must."""
    from scheduler.rules.kinds import KINDS

    return KINDS[rule.rule].weight(rule)


class RuleWords:
    """The words of one workplace. One that a known rule has stays good after its last holder has gone."""

    def __init__(self, working: WorkingCopy, findings: Findings) -> None:
        self.working, self.findings = working, findings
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

    def problems(self, row: Rule | Premium) -> list[tuple[str, str]]:
        """Each column at fault, with the fix."""
        if isinstance(row, Rule):
            return list(self._of_rule(row))
        return list(self._of_rule(_as_rule(row))) or list(
            islice(chain(_of_threshold(row), self._of_reach(row)), 1)
        )

    def _of_rule(self, rule: Rule) -> Iterator[tuple[str, str]]:
        """A name whose own row was refused already is not named again."""
        from scheduler.rules.kinds import problems, unknown_words

        found = dict(problems(rule))
        yield from found.items()
        unknown: dict[str, Any] = {}
        for column in SELECTIONS:
            words = getattr(rule, column).words if column not in found else ()
            lost = (word for word in words if not self._spelling(subject_of(rule.rule, column), word))
            unknown[column] = Selection(
                tuple(word for word in lost if fold(word) not in self.findings.refused_names)
            )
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
        # Holidays may be entered later, so any day could be one.
        pay = Pay(
            replace(workplace, premiums=(replace(premium, days=Days()),)) if days.holidays else workplace
        )
        last, zone = date(limits.LAST_YEAR, 12, 31), workplace.settings.zone
        shifts = (
            shift
            for job in workplace.jobs
            for first in (job.start.date(), *(first - DAY for first, _ in days.ranges))
            for shift in islice(
                job_shifts(job, zone, Period(first, last), Holidays(workplace)), _OCCURRENCES_TRIED
            )
        )
        if workplace.jobs and not any(map(pay.has_premium, shifts)):
            column = "hours" if premium.hours else "days" if days != Days() else "jobs"
            yield (
                column,
                f"no job that it is for runs at such a time, {_NEVER}; correct it, or add the job first",
            )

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
