"""Collects the solver's primitives as the rules state them, and shares a row between like people."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import ceil, floor, gcd
from typing import Any, NamedTuple

import numpy as np

from scheduler.domain.records import Rule
from scheduler.domain.time import Period
from solver.model import (
    UNLIMITED,
    Cell,
    Crews,
    Group,
    HeadCounts,
    Ints,
    Known,
    Pattern,
    Row,
    Runs,
    Step,
    TeamTotals,
    Times,
    Totals,
)

People = tuple[int, ...]


class Source(NamedTuple):
    """Where a primitive comes from, and what breaching it costs."""

    rule: str  # as `Breach.rule`
    step: Step = Step.FORBIDDEN
    weight: int = 1
    record: Rule | None = None  # the row of the rules table
    stretch: Period | None = None  # the days that it is about
    unit: Fraction = Fraction(1)  # of `Totals`: the hours, or the count, that an amount of 1 stands for


class Terms:
    """What a total adds up: an amount for each group of jobs that is worked. Rows share these by identity."""

    def __init__(self, terms: Iterable[tuple[Group, int]], per_unit: int = 1) -> None:
        """`per_unit` is how much of an amount is one of the rule's unit: 3,600 for hours in seconds."""
        pairs = [(group, amount) for group, amount in terms if group and amount]
        self.groups = tuple(group for group, _ in pairs)
        self.amounts = tuple(amount for _, amount in pairs)
        self.per_unit, self.divisor, self.total = per_unit, gcd(*self.amounts), sum(self.amounts)
        self._divided = {1: self.amounts}

    def divided(self, divisor: int) -> tuple[int, ...]:
        """The amounts in a larger unit, which divides them all."""
        if divisor not in self._divided:
            self._divided[divisor] = tuple(amount // divisor for amount in self.amounts)
        return self._divided[divisor]

    def heavier_than(self, most: int) -> list[int]:
        """The jobs that pass a limit all by themselves."""
        return [job for job, alone in self._alone.items() if alone > most] if most < self._heaviest else []

    @cached_property
    def _alone(self) -> Counter[int]:
        alone: Counter[int] = Counter()
        for group, amount in zip(self.groups, self.amounts, strict=True):
            for job in group:
                alone[job] += amount
        return alone

    @cached_property
    def _heaviest(self) -> int:
        return max(self._alone.values(), default=0)


def counted(people: People, groups: Iterable[Group], **limits: Any) -> Totals:
    """A row of no rule, on how many of some groups each of the people works."""
    groups = tuple(groups)
    return Totals(people=people, groups=groups, amounts=(1,) * len(groups), **limits)


class Rows:
    """The primitives so far, and the pairs of a person and a job that they leave `allowed`."""

    def __init__(self, people: int, jobs: int) -> None:
        self.allowed = np.ones((people, jobs), np.bool_)
        # What the model states in fields of its own. Effort is in seconds.
        self.budget, self.demand = np.full(people, UNLIMITED, np.int64), np.ones(jobs, np.int64)
        self.priority: Ints = np.ones(jobs, np.int64)
        self.conflicts: Ints = np.empty((0, 2), np.int64)
        self.times: Times | None = None
        self.head_counts: HeadCounts | None = None
        self.team_totals: list[TeamTotals] = []
        self._totals: dict[tuple[Terms, int, int, int, int, Step, int], list[tuple[People, Source]]] = {}
        self._runs: dict[
            tuple[tuple[Cell, ...], Pattern, int, int, Step, int], list[tuple[People, Source]]
        ] = {}
        self._crews: dict[tuple[Crews, Source], list[Group]] = defaultdict(list)
        self._teams: dict[object, int] = {}
        self._sources: dict[int, tuple[list[tuple[People, Source]], Fraction]] = {}
        self._built: list[Row] = []  # keeps the identities in `_sources` valid

    def bar(self, people: Sequence[int], jobs: Sequence[int]) -> None:
        """None of the people may take any of the jobs."""
        if len(people) == 1:
            self.allowed[people[0], list(jobs)] = False
        elif people and jobs:
            self.allowed[np.ix_(people, jobs)] = False

    def limit_total(
        self,
        source: Source,
        people: People,
        terms: Terms,
        *,
        least: Fraction | int = 0,
        most: Fraction | int | None = None,
        size: int = 1,
    ) -> None:
        """Hold each person's total between limits that are net of fixed work.

        A breach counts 1 for each `size`, or part of it. A `most` below 0 leaves no room, and is no breach.
        Numbers are divided by their greatest common divisor, which keeps the solvers' tables small.
        """
        most = None if most is None or max(0, most) >= terms.total else max(0, floor(most))
        if not people or (most is None and least <= 0):
            return
        if source.step is Step.FORBIDDEN:
            assert most is not None and least <= 0
            if heavy := terms.heavier_than(most):
                self.bar(people, heavy)
                if most < min(terms.amounts):
                    return
            size = terms.divisor
        divisor = gcd(terms.divisor, size)
        low, high = -(-max(0, ceil(least)) // divisor), UNLIMITED if most is None else most // divisor
        for limits in [(low, high)] if low <= high else [(low, UNLIMITED), (0, high)]:
            key = terms, divisor, *limits, size // divisor, source.step, source.weight
            self._totals.setdefault(key, []).append((people, source))

    def limit_runs(
        self,
        source: Source,
        people: People,
        cells: tuple[Cell, ...],
        pattern: Pattern = Pattern.WORKED,
        *,
        least: int = 0,
        most: int = UNLIMITED,
    ) -> None:
        """Hold the runs along some cells between limits, or for a block hold the cells together."""
        # Beyond the ends all is unknown, and for a most on work a free cell is as good as that.
        idle = (Known.UNKNOWN, Known.FREE) if pattern is Pattern.WORKED and not least else (Known.UNKNOWN,)
        first = next((at for at, cell in enumerate(cells) if cell not in idle), len(cells))
        spare = next((at for at, cell in enumerate(reversed(cells)) if cell not in idle), 0)
        cells = cells[first : len(cells) - spare]
        can_breach = least or most < len(cells) or pattern is Pattern.BLOCK
        if people and can_breach and not all(isinstance(cell, Known) for cell in cells):
            key = cells, pattern, least, most, source.step, source.weight
            self._runs.setdefault(key, []).append((people, source))
            if source.step is Step.FORBIDDEN:
                self.bar(people, list(_too_long_alone(cells, most)))

    def limit_crew(
        self,
        source: Source,
        group: Group,
        people: People,
        *,
        least: int = 0,
        most: int = UNLIMITED,
        beside: People | None = None,
        account: int | None = None,
    ) -> None:
        """Hold the number of `people` who work a group between limits that are net of fixed work.

        A breach counts against the rule's team, or against the person whose row is `account`.
        """
        if (least <= 0 and most >= len(people)) or beside == ():
            return
        if source.step is Step.FORBIDDEN and most <= 0 and beside is None:
            self.bar(people, group)
            return
        team = self._teams.setdefault(source.record, len(self._teams))
        row = Crews(
            groups=(),
            people=people,
            least=max(0, least),
            most=max(0, most),
            beside=beside,
            step=source.step,
            weight=source.weight,
            team=team,
            owner=account,
        )
        self._crews[row, source].append(group)

    def limit_team_total(
        self, source: Source, amounts: Mapping[tuple[int, int], int], most: int, size: int
    ) -> None:
        """Hold a sum over pairs of a person and a job to a most. A breach counts 1 for each `size`."""
        if sum(amounts.values()) <= most:
            return
        if source.step is Step.FORBIDDEN:
            size = gcd(*amounts.values())
            for pair in (pair for pair, amount in amounts.items() if amount > most):
                self.allowed[pair] = False
        divisor = gcd(size, *amounts.values())
        people, jobs = (tuple(sorted(set(side))) for side in zip(*amounts, strict=True))
        row = TeamTotals(
            people=people,
            jobs=jobs,
            amounts=tuple(tuple(amounts.get((one, job), 0) // divisor for job in jobs) for one in people),
            most=most // divisor,
            unit=size // divisor,
            step=source.step,
            weight=source.weight,
            team=self._teams.setdefault(source.record, len(self._teams)),
        )
        self.team_totals.append(row)
        self._note(row, [(people, source)])

    def totals(self) -> tuple[Totals, ...]:
        """One row for all the people who have the same terms and limits."""
        found = []
        for (terms, divisor, least, most, unit, step, weight), parts in self._totals.items():
            for people, sources in _together(parts, step):
                row = Totals(
                    people=people,
                    groups=terms.groups,
                    amounts=terms.divided(divisor),
                    least=least,
                    most=most,
                    unit=unit,
                    step=step,
                    weight=weight,
                )
                found.append(row)
                self._note(row, sources, Fraction(divisor, terms.per_unit))
        return tuple(found)

    def runs(self) -> tuple[Runs, ...]:
        """One row for all the people who have the same cells and limits."""
        found = []
        for (cells, pattern, least, most, step, weight), parts in self._runs.items():
            for people, sources in _together(parts, step):
                row = Runs(
                    people=people,
                    cells=cells,
                    pattern=pattern,
                    least=least,
                    most=most,
                    step=step,
                    weight=weight,
                )
                found.append(row)
                self._note(row, sources)
        return tuple(found)

    def crews(self) -> tuple[Crews, ...]:
        """One row for all the groups of a rule that have the same people and limits."""
        found = []
        for (like, source), groups in self._crews.items():
            found.append(replace(like, groups=tuple(groups)))
            self._note(found[-1], [(like.people, source)])
        return tuple(found)

    def source(self, row: Row, person: int | None = None) -> Source:
        """Where a row from `totals`, `runs` or `crews` comes from: for that person, or else for its first."""
        parts, unit = self._sources[id(row)]
        return next((source for people, source in parts if person in people), parts[0][1])._replace(unit=unit)

    def _note(self, row: Row, sources: list[tuple[People, Source]], unit: Fraction = Fraction(1)) -> None:
        self._sources[id(row)] = sources, unit
        self._built.append(row)


def _together(
    parts: list[tuple[People, Source]], step: Step
) -> Iterator[tuple[People, list[tuple[People, Source]]]]:
    """The people of equal rows as one row. Somebody who has it twice pays twice, so is in a second one."""
    if len(parts) == 1:
        yield parts[0][0], parts
        return
    times = Counter(person for people, _ in parts for person in people)
    for turn in range(1 if step is Step.FORBIDDEN else max(times.values())):
        yield tuple(sorted(person for person, many in times.items() if many > turn)), parts


def _too_long_alone(cells: tuple[Cell, ...], most: int) -> Iterator[int]:
    """The jobs that make too long a run with fixed work alone, or by lasting over many cells."""
    for at, cell in enumerate(cells):
        if isinstance(cell, Known):
            continue
        first, jobs = at, cell
        while first and at - first <= most and cells[first - 1] is Known.WORKED:
            first -= 1
        last = at
        while jobs and last - first < most and last + 1 < len(cells):
            last += 1
            following = cells[last]
            if following is not Known.WORKED:
                jobs = () if isinstance(following, Known) else tuple(set(jobs).intersection(following))
        if last - first >= most:
            yield from jobs
