"""Reads the rows of a model, and keeps once what they have in common.

A shape is what a row adds up or runs along, whatever its people and limits. So the least and the most
hours of everybody are one shape, and each person needs one counter for it.
"""

from collections.abc import Hashable, Iterator
from itertools import groupby
from math import gcd
from typing import NamedTuple

import numpy as np

from solver.model import (
    SQUARED_BY_ACCOUNT,
    SQUARED_BY_BREACH,
    Cell,
    Crews,
    Group,
    Ints,
    Known,
    Model,
    Pattern,
    Row,
    Runs,
    Step,
    TeamTotals,
    Totals,
)
from solver.search.kernels.layout import BESIDE, BLOCK, FREE, NOBODY, PLAIN, RUNS, STEP_COUNT, SUM, WORKED

_NO_ACCOUNT = -1
_PATTERNS = {Pattern.WORKED: WORKED, Pattern.FREE: FREE, Pattern.BLOCK: BLOCK}


class Shape(NamedTuple):
    """The terms of a sum, or the cells of a sequence that has no unknown cell."""

    kind: int
    signals: Ints  # NOBODY for a known cell
    amounts: Ints  # for a sequence, the state of each cell while nobody has a job


class Limit(NamedTuple):
    """The fields of `layout.LIMIT`, in its order."""

    least: int
    most: int
    scale: int
    unit: int
    inner: int
    outer: int
    rate: float
    step: int
    pattern: int


class Use(NamedTuple):
    """A limit on a shape, for each of some people."""

    shape: int
    limit: int
    people: Ints
    accounts: Ints


class Crew(NamedTuple):
    """A limit on how many of some people work one group, or on the amounts of all their jobs."""

    shape: int
    limit: int
    people: Ints
    account: int
    beside: Ints
    beside_accounts: Ints
    amounts: Ints | None = None  # [one of `people`, term of the shape]; without them, each is 1


class Shapes:
    """The groups, shapes and limits of a model, with jobs renumbered as `packed` says."""

    def __init__(self, model: Model, packed: Ints) -> None:
        self.groups: list[Group] = []  # signal number `jobs + index`
        self.shapes: list[Shape] = []
        self.limits: list[Limit] = []
        self.uses: list[Use] = []
        self.crews: list[Crew] = []
        teams: list[Crews | TeamTotals] = [*model.crews, *model.team_totals]
        self._owners = model.people + 1 + max([0, *(row.team for row in teams)])
        self.claims = [model.claim(step, one) for step in SQUARED_BY_ACCOUNT for one in range(self._owners)]
        self.accounts = len(self.claims)
        self.sizes: list[list[float]] = [
            [] for _ in range(STEP_COUNT)
        ]  # what one job can change, for each row
        self._people, self._packed = model.people, packed.tolist()
        self._signals: dict[Group, int] = {}
        self._numbers: dict[Hashable, int] = {}
        self._sums: dict[tuple[int, int], tuple[int, int, float]] = {}
        self._sequences: dict[int, list[int]] = {}
        for totals in model.totals:
            self._add_totals(totals)
        for runs in model.runs:
            self._add_runs(runs)
        for crews in model.crews:
            self._add_crews(crews)
        for team in model.team_totals:
            self._add_team_totals(team)

    def _add_totals(self, row: Totals) -> None:
        known = id(row.groups), id(row.amounts)  # rows often share their tuples, and reading them is slow
        if known not in self._sums:
            self._sums[known] = self._sum(row.groups, row.amounts)
        shape, scale, typical = self._sums[known]
        unit = max(1, int(typical)) if row.step is Step.FORBIDDEN else row.unit  # there, only 0 is exact
        limit = self._limit(row, row.least, row.most, PLAIN, scale, unit, max(1, typical / unit))
        people = np.array(row.people, np.int64)
        self.uses.append(Use(shape, limit, people, self._accounts(row, people)))

    def _add_runs(self, row: Runs) -> None:
        people = np.array(row.people, np.int64)
        if row.pattern is Pattern.BLOCK:
            groups = tuple(cell for cell in row.cells if not isinstance(cell, Known))
            if not groups:
                return
            shapes = [self._sum(groups, (1,) * len(groups))[0]]
            limit = self._limit(row, row.cells.count(Known.WORKED), len(row.cells), BLOCK)
        else:
            if id(row.cells) not in self._sequences:
                self._sequences[id(row.cells)] = list(self._known_stretches(row.cells))
            shapes = self._sequences[id(row.cells)]
            limit = self._limit(row, row.least, row.most, _PATTERNS[row.pattern])
        accounts = self._accounts(row, people)
        self.uses += [Use(shape, limit, people, accounts) for shape in shapes]

    def _add_crews(self, row: Crews) -> None:
        limit, kind = self._limit(row, row.least, row.most, PLAIN), SUM if row.beside is None else BESIDE
        people, beside = np.array(row.people, np.int64), np.array(row.beside or (), np.int64)
        team = np.array([self._people + row.team])
        for group in row.groups:
            signal = self._packed[group[0]] if len(group) == 1 else self._signal(group)
            self.shapes.append(Shape(kind, np.array([signal]), np.ones(1, np.int64)))
            account = int(self._accounts(row, team)[0])
            crew = Crew(len(self.shapes) - 1, limit, people, account, beside, self._accounts(row, beside))
            self.crews.append(crew)

    def _add_team_totals(self, row: TeamTotals) -> None:
        amounts = np.array(row.amounts, np.int64).reshape(len(row.people), len(row.jobs))
        if not amounts.any():
            return
        typical, nobody = float(amounts.mean(where=amounts > 0)), np.zeros(0, np.int64)
        unit = max(1, int(typical)) if row.step is Step.FORBIDDEN else row.unit
        limit = self._limit(row, 0, row.most, PLAIN, 1, unit, max(1, typical / unit))
        signals = np.array([self._packed[job] for job in row.jobs], np.int64)
        self.shapes.append(Shape(SUM, signals, np.ones_like(signals)))
        account = int(self._accounts(row, np.array([self._people + row.team]))[0])
        self.crews.append(
            Crew(len(self.shapes) - 1, limit, np.array(row.people), account, nobody, nobody, amounts)
        )

    def _sum(self, groups: tuple[Group, ...], amounts: tuple[int, ...]) -> tuple[int, int, float]:
        """The shape, the factor that was taken out of its amounts, and the mean amount.

        Jobs feed a sum directly only where all its groups are single jobs.
        """
        single, scale = all(len(group) == 1 for group in groups), gcd(*amounts) or 1
        signals = [self._packed[job] for (job,) in groups] if single else list(map(self._signal, groups))
        shape = self._shape(SUM, signals, np.array(amounts, np.int64) // scale)
        return shape, scale, sum(amounts) / max(1, len(amounts))

    def _known_stretches(self, cells: tuple[Cell, ...]) -> Iterator[int]:
        """An unknown cell ends every run, so the cells between two of them are a sequence of their own."""
        for _, stretch in groupby(cells, lambda cell: cell is Known.UNKNOWN):
            part = list(stretch)
            signals = [NOBODY if isinstance(cell, Known) else self._signal(cell) for cell in part]
            if max(signals) != NOBODY:
                yield self._shape(RUNS, signals, np.array([cell is Known.WORKED for cell in part], np.int64))

    def _signal(self, group: Group) -> int:
        signal = self._signals.setdefault(group, len(self._packed) + len(self.groups))
        if signal == len(self._packed) + len(self.groups):
            self.groups.append(tuple(sorted(self._packed[job] for job in group)))
        return signal

    def _shape(self, kind: int, signals: list[int], amounts: Ints) -> int:
        shape = Shape(kind, np.array(signals, np.int64), amounts)
        number = self._numbers.setdefault(
            (kind, shape.signals.tobytes(), amounts.tobytes()), len(self.shapes)
        )
        if number == len(self.shapes):
            self.shapes.append(shape)
        return number

    def _limit(
        self,
        row: Row,
        least: int,
        most: int,
        pattern: int,
        scale: int = 1,
        unit: int = 1,
        size: float = 1,
    ) -> int:
        weight = 1 if row.step is Step.FORBIDDEN else row.weight
        inner, outer = (weight, 1) if row.step in SQUARED_BY_ACCOUNT else (1, weight)
        limit = Limit(least, most, scale, unit, inner, outer, 1 / unit, row.step % STEP_COUNT, pattern)
        self.sizes[row.step % STEP_COUNT].append(weight * size)
        number = self._numbers.setdefault(limit, len(self.limits))
        if number == len(self.limits):
            self.limits.append(limit)
        return number

    def _accounts(self, row: Row, owners: Ints) -> Ints:
        """Where the sums are kept that are squared: one for each owner and step, or each owner and row."""
        if row.step in SQUARED_BY_BREACH:
            self.accounts += len(owners)
            return np.arange(self.accounts - len(owners), self.accounts)
        if row.step in SQUARED_BY_ACCOUNT:
            return owners + SQUARED_BY_ACCOUNT.index(row.step) * self._owners
        return np.full(len(owners), _NO_ACCOUNT)
