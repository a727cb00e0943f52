"""All the rules of one period, ready to be held against one person's work."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import chain

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.presence import Presence
from scheduler.period.selector import Selector
from scheduler.period.situation import Situation
from scheduler.period.vocabulary import ALWAYS
from scheduler.rules.built_in import (
    availability,
    away,
    budget,
    clashes,
    conflicts,
    contracts,
    days_in_a_row,
    refusals,
    skills,
    weekly_hours,
    withheld,
)
from scheduler.rules.kind import PersonalKind, TeamKind
from scheduler.rules.kinds import KINDS, forbids
from scheduler.rules.scope import Scope
from scheduler.rules.work import Work
from solver.model import Step


class Rulebook:
    """The built-in rules and the rows of the rules table, for one situation. Get it from `rulebook_of`."""

    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        self._selectors: dict[Hashable, Selector] = {}
        self.scopes = self.scopes_of(situation.workplace.rules)
        self.of_teams: list[tuple[TeamKind, Scope]] = []
        self.of_person: dict[int, list[tuple[PersonalKind, Scope]]] = defaultdict(list)
        self._forbidding: dict[int, list[tuple[PersonalKind, Scope]]] = defaultdict(list)
        for scope in self.scopes:
            kind = KINDS[scope.rule.rule]
            if isinstance(kind, TeamKind):
                self.of_teams.append((kind, scope))
            for row in scope.rows:
                assert isinstance(kind, PersonalKind)
                self.of_person[row].append((kind, scope))
                if scope.is_must and can_forbid(scope.rule):
                    self._forbidding[row].append((kind, scope))

    def scopes_of(self, rules: Iterable[Rule], step: Step | None = None) -> list[Scope]:
        """The rules in the terms of the period. Somebody whose skills change has a scope of their own."""
        found, situation = [], self.situation
        for rule in rules:
            of_team = isinstance(KINDS[rule.rule], TeamKind)
            for rows, spell in [((), ALWAYS)] if of_team else situation.vocabulary.spells(rule.who):
                selector = self.selector(rule, spell)
                # A rest can follow a job of the days before the period.
                if selector.days or KINDS[rule.rule].other == "jobs":
                    found.append(Scope(rule, rows, selector, situation, step))
        return found

    def selector(self, rule: Rule, spell: Period = ALWAYS) -> Selector:
        """The rule's days and shifts. Rules that are about the same ones share a selector."""
        key = rule.jobs, rule.days, rule.first_day, rule.last_day, spell
        if key not in self._selectors:
            self._selectors[key] = Selector(rule, self.situation.timetable, spell)
        return self._selectors[key]

    @cached_property
    def people(self) -> list[Person]:
        """Everybody. The roster makes way for their coming pins, unless its own pins rule those out."""
        return [
            replace(person, ahead=())
            if person.ahead
            and any(one.forbids for one in self._together(Work(person, pins), self._forbidding[person.row]))
            else person
            for person, pins in zip(self.situation.people, self.situation.pins, strict=True)
        ]

    @cached_property
    def targets(self) -> dict[int, contracts.Target]:
        """The hours that those with a contract should work, by row. None once the period is over."""
        situation = self.situation
        employees = (version for one in situation.workplace.employees for _, version in one.versions())
        if not situation.timetable.undecided or all(one.contract_hours is None for one in employees):
            return {}
        return contracts.targets(situation.presence, situation.balances)

    def presence(self, person: Person) -> Presence:
        """The person's presence, which is worked out only if some rule asks for it."""
        return self.situation.presence[person.row]

    def breaches(self, work: Work) -> Iterator[Breach]:
        """Every breach of a rule about one person, with overlapping stretches apart."""
        row = work.person.row
        for shift in work.shifts:
            yield from self.bars(work, shift)
        yield from self._together(work, (self._forbidding if work.only_forbidding else self.of_person)[row])
        if not work.only_forbidding and (target := self.targets.get(row)):
            yield from contracts.check(work, target, self.situation.timetable)

    def obstacles(self, work: Work, shift: Shift) -> Iterator[Breach]:
        """The breaches of rules that forbid work in which one of the person's shifts has a part."""
        rules = (pair for pair in self._forbidding[work.person.row] if pair[0].concerns(pair[1], shift))
        found = chain(self.bars(work, shift), self._together(work, rules))
        return (breach for breach in found if breach.forbids and shift.key in breach.keys)

    def bars(self, work: Work, shift: Shift) -> Iterator[Breach]:
        """What built-in rules say against one shift, whatever else the person works."""
        situation, row = self.situation, work.person.row
        cell = row, situation.columns[shift.key]
        yield from away.check(work, shift)
        yield from skills.check(work, shift)
        yield from refusals.check(work, shift, situation.values.satisfaction[cell])
        if situation.workplace.availability:
            yield from availability.check(work, shift, situation.availability[cell])
        if situation.barred or situation.notice:
            short_notice = bool(situation.notice) and situation.too_soon(shift)
            yield from withheld.check(work, shift, situation.barred, short_notice, situation.pins[row])

    def _together(self, work: Work, rules: Iterable[tuple[PersonalKind, Scope]]) -> Iterator[Breach]:
        """What the person's shifts breach together, of the built-in rules and of `rules`."""
        situation, row = self.situation, work.person.row
        effort, columns = situation.values.effort[row], situation.columns
        yield from clashes.check(work)
        yield from weekly_hours.check(work, situation.timetable)
        yield from days_in_a_row.check(work)
        yield from conflicts.check(work, situation.rivals)
        yield from budget.check(work, lambda shift: int(effort[columns[shift.key]]), situation.period)
        for kind, scope in rules:
            yield from kind.check(scope, work)


def can_forbid(rule: Rule) -> bool:
    """Whether a rule has a side that no roster breaks."""
    no_limits = rule.min is None and rule.max is None
    return (rule.min is not None and forbids(rule, "min")) or (
        (no_limits or rule.max is not None) and forbids(rule, "max")
    )


@lru_cache(maxsize=2)
def rulebook_of(situation: Situation) -> Rulebook:
    """The situation's rulebook. The latest are remembered, so that checks share their preparation."""
    return Rulebook(situation)
