"""All the rules of one period: ready to be held against somebody's work, and in the solver's terms."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import cached_property, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from scheduler.domain.packs import Provision, rules_in_force
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.situation import Situation
from scheduler.period.timetable import Selector, dates_of
from scheduler.period.vocabulary import ALWAYS
from scheduler.rules.kind import Kind, Scope, Work, breach_of
from scheduler.rules.kinds import BUILT_IN, KINDS
from scheduler.rules.rows import Rows, Source
from solver.model import UNLIMITED, Bools, Crews, Ints, Model, Row, Step

Entry = tuple[Kind, Scope]


class Depth(IntEnum):
    """Which rules are asked: those that can forbid work, all the musts, or the wishes too."""

    FORBIDDING = 0
    MUSTS = 1
    WISHES = 2


_DEPTHS = tuple(Depth)


class Rulebook:
    """The built-in rules, the rules table and the pack, for one situation. Get it from `rulebook_of`."""

    def __init__(self, situation: Situation) -> None:
        self.situation = situation
        self._selectors: dict[Hashable, Selector] = {}
        self.built_in: list[Entry] = []
        for kind in BUILT_IN.values():
            rule, rows = Rule(id="", rule=kind.name), kind.holds_for(situation)
            if rows or kind.of_team:
                scope = Scope(
                    rule, () if kind.of_team else rows, self.selector(rule), situation, kind.weight(rule)
                )
                self.built_in.append((kind, scope))
        self.entries = [*self.built_in, *self.entries_of(rules_in_force(situation.workplace))]
        self.of_teams = [entry for entry in self.entries if type(entry[0]).check_team is not Kind.check_team]
        self._of_person: dict[tuple[int, Depth], list[Entry]] = defaultdict(list)
        for entry in (one for one in self.entries if type(one[0]).check is not Kind.check):
            for key in product(entry[1].rows, _DEPTHS[depth_of(*entry) :]):
                self._of_person[key].append(entry)

    def entries_of(self, rules: Iterable[Rule], step: Step | None = None) -> list[Entry]:
        """The rules in the terms of the period. Somebody whose skills change has a scope of their own."""
        found, situation = list[Entry](), self.situation
        for rule in rules:
            kind = KINDS[rule.rule]
            if kind.other != "jobs" and not dates_of(rule).overlaps(situation.timetable.workable):
                continue
            for rows, spell in [((), ALWAYS)] if kind.of_team else situation.vocabulary.spells(rule.who):
                selector = self.selector(rule, spell)
                # A rest can follow a job of the days before the period.
                if selector.days or kind.other == "jobs":
                    found.append((kind, Scope(rule, rows, selector, situation, kind.weight(rule), step)))
        return found

    def selector(self, rule: Rule, spell: Period = ALWAYS) -> Selector:
        """The rule's days and shifts. Rules that are about the same ones share a selector."""
        of_pack = isinstance(rule, Provision) and (rule.ignores, rule.by_clock)
        key = rule.jobs, rule.days, rule.first_day, rule.last_day, spell, of_pack
        if key not in self._selectors:
            self._selectors[key] = Selector(rule, self.situation.timetable, spell)
        return self._selectors[key]

    @cached_property
    def people(self) -> list[Person]:
        """Everybody. The roster makes way for their coming pins, unless its own pins rule those out."""
        return [
            replace(person, ahead=())
            if person.ahead and self._faults(person, pins) != self._faults(replace(person, ahead=()), pins)
            else person
            for person, pins in zip(self.situation.people, self.situation.pins, strict=True)
        ]

    def _faults(self, person: Person, shifts: Sequence[Shift]) -> list[Breach]:
        return [one for one in self.breaches(Work(person, shifts, only_forbidding=True)) if one.forbids]

    def rules_of(self, person: Person, depth: Depth) -> list[Entry]:
        """The rules that have a check of one person's work."""
        return self._of_person[person.row, depth]

    def breaches(self, work: Work, depth: Depth = Depth.WISHES) -> Iterator[Breach]:
        """Every breach of a rule about one person, with overlapping stretches apart."""
        for kind, scope in self.rules_of(work.person, Depth.FORBIDDING if work.only_forbidding else depth):
            yield from kind.check(scope, work)

    def obstacles(self, work: Work, shift: Shift) -> Iterator[Breach]:
        """The breaches of rules that forbid work in which one of the person's shifts has a part.

        They come rule by rule, so the first is quick to find.
        """
        for kind, scope in self.rules_of(work.person, Depth.FORBIDDING):
            if kind.concerns(scope, shift):
                yield from self.merged(
                    one for one in kind.check(scope, work) if one.forbids and shift.key in one.keys
                )

    @cached_property
    def _entries(self) -> dict[tuple[str, str], Entry]:
        return {(kind.name, scope.rule.id): (kind, scope) for kind, scope in self.entries}

    def entry_of(self, breach: Breach) -> Entry:
        """The rule that a breach is of."""
        return self._entries[breach.rule, breach.id or ""]

    def merged(self, breaches: Iterable[Breach]) -> list[Breach]:
        """Overlapping breaches of one rule as one, with the size and the words of the largest."""
        found: list[Breach] = []
        latest: dict[tuple[str | None, str | None, bool], int] = {}
        for breach in breaches:
            key = breach.id, breach.employee, breach.forbids
            if breach.id is not None and key in latest:
                earlier, (kind, scope) = found[latest[key]], self.entry_of(breach)
                if kind.overlap(scope.rule, earlier, breach):
                    found[latest[key]] = _joined(earlier, breach)
                    continue
            latest[key] = len(found)
            found.append(breach)
        return found


def _joined(earlier: Breach, later: Breach) -> Breach:
    shifts = tuple({shift.key: shift for shift in (*earlier.shifts, *later.shifts)}.values())
    days = Period(min(earlier.first_day, later.first_day), max(earlier.last_day, later.last_day))
    largest = later if later.size > earlier.size else earlier
    kept = ("id", "employee", "size", "weight", "reason", "forbids", "obstacle", "amount")
    return breach_of(largest.rule, shifts, days, **{name: getattr(largest, name) for name in kept})


def depth_of(kind: Kind, scope: Scope) -> Depth:
    """The first at which a rule is asked. It can forbid work if it has a side that no roster breaks."""
    rule = scope.rule
    if not scope.is_must:
        return Depth.WISHES
    by_min = rule.min is not None and kind.forbids(rule, "min")
    by_max = (rule.min is None or rule.max is not None) and kind.forbids(rule, "max")
    return Depth.FORBIDDING if by_min or by_max else Depth.MUSTS


@lru_cache(maxsize=2)
def rulebook_of(situation: Situation) -> Rulebook:
    """The situation's rulebook. The latest are remembered, so that checks share their preparation."""
    return Rulebook(situation)


class Translation(NamedTuple):
    """The rules alone: scores are plain totals, and nobody holds anything."""

    model: Model
    satisfaction_unit: int  # hundredths
    effort_unit: int  # seconds
    can_take: Bools  # [person, job]: allowed, and with a place left by the pins of others
    rows: Rows

    def source(self, row: Row, person: int | None = None) -> Source:
        """The rule that one of the model's primitives states: for that person, or else for its first."""
        return self.rows.source(row, person)


def translate(
    situation: Situation, rules: Iterable[Rule] | None = None, depth: Depth = Depth.WISHES
) -> Translation:
    """The built-in rules with the rules table, or with `rules` in its place. Presence stays as it is."""
    book, timetable, values = rulebook_of(situation), situation.timetable, situation.values
    people, shifts = book.people, timetable.shifts
    rows = Rows(len(people), len(shifts))
    entries = book.entries if rules is None else [*book.built_in, *book.entries_of(rules)]
    state_rules((entry for entry in entries if depth_of(*entry) <= depth), people, rows)
    allowed, crews, left = rows.allowed, rows.crews(), rows.budget
    demand, counts = rows.demand, rows.head_counts
    _bar_the_unaccompanied(allowed, crews, counts.maximum if counts else demand)
    satisfaction = np.where(allowed, values.satisfaction, 0)
    effort = np.where(allowed & (left < UNLIMITED)[:, None], values.effort, 0)
    satisfaction_unit, effort_unit = _unit(satisfaction), _unit(effort)
    model = Model.of(
        satisfaction // satisfaction_unit,
        allowed=allowed,
        effort=effort // effort_unit,
        budget=np.where(left < UNLIMITED, left // effort_unit, UNLIMITED),
        demand=demand,
        priority=rows.priority,
        conflicts=rows.conflicts,
        pins=np.argwhere(matrix_of(situation, enumerate(situation.pins)) & allowed),
        complete=False,
        times=rows.times,
        head_counts=counts,
        totals=rows.totals(),
        runs=rows.runs(),
        crews=crews,
        team_totals=tuple(rows.team_totals),
    )
    return Translation(model, satisfaction_unit, effort_unit, _left_by_pins(model), rows)


def rows_at(situation: Situation, rules: Iterable[Rule], step: Step) -> Rows:
    """Some rules as primitives of one step of the objective, for everybody but reserves."""
    book, rows = rulebook_of(situation), Rows(len(situation.people), len(situation.shifts))
    state_rules(book.entries_of(rules, step), book.people, rows, lambda one: not one.employee.reserve)
    return rows


def matrix_of(situation: Situation, bundles: Iterable[tuple[int, Iterable[Shift]]]) -> Bools:
    """The assignment in which each row has its shifts, as far as those are still to be planned for them."""
    takes = np.zeros((len(situation.people), len(situation.shifts)), np.bool_)
    for row, shifts in bundles:
        columns = [situation.columns[shift.key] for shift in shifts if shift.key in situation.columns]
        takes[row, columns] = True
    for place in situation.kept_places:
        takes[situation.named[place.employee].row, situation.columns[place.shift.key]] = False
    return takes


def shifts_in(situation: Situation, row: Bools) -> list[Shift]:
    """The shifts that one row of an assignment takes."""
    return [situation.shifts[column] for column in np.flatnonzero(row)]


def state_rules(
    entries: Iterable[Entry], people: Sequence[Person], rows: Rows, included: Callable[[Person], bool] = bool
) -> None:
    """Add rules to `rows`, for those people who are `included`."""
    for kind, scope in entries:
        own = people if kind.of_team else [people[r] for r in scope.rows if included(people[r])]
        kind.translate(scope, own, rows)


def _bar_the_unaccompanied(allowed: Bools, crews: Sequence[Crews], maximum: Ints) -> None:
    """Somebody who needs company cannot take a job that has one place, or that no companion may take."""
    for row in crews:
        if row.step is Step.FORBIDDEN and row.beside and row.least:
            jobs, beside = [group[0] for group in row.groups if not group[1:]], np.ix_(row.beside, [])[0]
            themselves = allowed[beside, jobs] & np.isin(beside, row.people)
            others = allowed[np.ix_(row.people, jobs)].sum(axis=0) - themselves
            allowed[beside, jobs] &= (others > 0) & (maximum[jobs] > 1)


def _left_by_pins(model: Model) -> Bools:
    """What each person may take, once pins have filled jobs and the teams that have a most."""
    pinned = model.pinned()
    room = model.allowed & (pinned.sum(axis=0) < model.maximum)
    for row in model.crews if len(model.pins) else ():
        for group in row.groups if row.step is Step.FORBIDDEN and row.beside is None else ():
            cells = np.ix_(row.people, group)
            if pinned[cells].any(axis=1).sum() >= row.most:
                room[cells] = False
    return np.asarray(room | pinned)


def _unit(amounts: Ints) -> int:
    """The greatest common divisor, which keeps the solvers' tables small: 8-hour shifts cost 1 each."""
    return int(np.gcd.reduce(amounts, axis=None)) or 1
