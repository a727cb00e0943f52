"""Bounds from how many jobs of each kind everybody takes, whatever the days.

Contracts, the reserves' hours, the shares of nights and weekends and the scores depend on little else.
Prices cannot see that shifts come whole, but a month has so few kinds of job that CP-SAT can. Every valid
assignment has counts that are a solution here, with no higher penalties and no lower scores.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from solver.bounds.capacity import Capacity
from solver.cpsat.program import Program, Runner, Sum
from solver.cpsat.rules import Primitives, as_good
from solver.graph import spans
from solver.incumbent import Incumbent
from solver.model import (
    SQUARED_BY_BREACH,
    STEPS,
    UNLIMITED,
    Crews,
    Group,
    Ints,
    Model,
    Penalties,
    Row,
    Step,
    Totals,
    account_of,
)
from solver.rows import Form, rows_of

_MOST_COUNTS = 1_000  # of a person and a kind
_WORK = 0.2  # deterministic seconds for one bound
_LONG = 0.6  # of the period: a row that spans less is left out
_SMALL_GROUP = 24  # jobs, such as a weekend's; in such a group, jobs differ by when they are


def kinds_of(model: Model) -> Ints:
    """[job]: its kind. Each trait tells jobs apart unless that makes too many; any kinds give true bounds."""
    kinds = np.zeros(model.jobs, np.int64)
    for number, trait in enumerate(_traits(model)):
        finer = np.unique(np.vstack([kinds, trait]), axis=1, return_inverse=True)[1].ravel()
        if not number or (finer.max() + 1) * model.people <= _MOST_COUNTS:
            kinds = finer
    return kinds


def _traits(model: Model) -> Iterator[Ints]:
    assert model.times
    start, end = model.times.start, model.times.end
    yield np.stack([model.priority, model.optional, model.menu])
    for form in dict.fromkeys(map(rows_of(model).form, _long_totals(model))):
        trait = np.zeros((3, model.jobs), np.int64)
        trait[0] = form.load(model.jobs)
        for jobs in (list(group) for group in _groups(form) if 1 < len(group) <= _SMALL_GROUP):
            trait[1:, jobs] = np.stack([start[jobs], end[jobs]]) - start[jobs].min()
        yield trait
    for crews in model.crews:
        yield np.isin(np.arange(model.jobs), _singles(crews)).astype(np.int64)
    yield model.satisfaction.max(axis=0, where=model.allowed, initial=-UNLIMITED)
    yield model.allowed.astype(np.int64)
    yield model.satisfaction * model.allowed


def _long_totals(model: Model) -> Iterator[Totals]:
    start = spans(model)[0]
    for row in model.totals:
        jobs = rows_of(model).form(row).jobs
        if len(jobs) and np.ptp(start[jobs]) > _LONG * np.ptp(start):
            yield row


def _groups(form: Form) -> list[Group]:
    return [cell for cell in form.cells if isinstance(cell, tuple)]


def _singles(row: Crews) -> list[int]:
    return [] if row.beside is not None else sorted({group[0] for group in row.groups if len(group) == 1})


class Counts(Primitives):
    """Has a variable for each person and kind. A row is kept as far as the kinds can tell its jobs apart."""

    def __init__(self, model: Model) -> None:
        self._kinds, pinned = kinds_of(model), model.pinned()
        self._possible = Capacity(model).fits() | pinned
        self._is_of = self._kinds[:, None] == np.arange(self._kinds.max() + 1)  # [job, kind]
        program, self._most = Program(), self._possible.astype(np.int64) @ self._is_of
        ends = zip((pinned.astype(np.int64) @ self._is_of).flat, self._most.flat, strict=True)
        self._counts = np.reshape(
            [program.integer(int(low), int(high)) for low, high in ends], self._most.shape
        )
        super().__init__(model, program, self._counts)
        self._seen: list[Penalties] = []
        self._apart = cache(self._sets_apart)
        self._totals: dict[Hashable, tuple[Sum, Sum]] = {}
        rows: list[Row] = [*_long_totals(model), *model.crews]
        for row in rows:
            self.add(row)
        for person in range(model.people):
            self._keep_apart(person, (tuple(range(model.jobs)),), program.integer(1, 1))
        for person in np.flatnonzero(model.budget < UNLIMITED).tolist():
            program.at_most(self._sums(person, model.effort[person])[0], int(model.budget[person]))
        places = self._place_penalties()
        self._penalties = {step: Sum.total([*places[step], self.penalty(step)]) for step in STEPS}

    def has_seen(self, best: Incumbent) -> bool:
        """Whether `tighten` would ask nothing new."""
        return best.quality.penalties in self._seen

    def tighten(self, best: Incumbent, runner: Runner) -> None:
        """Bounds one step after another while that proves it, and then the lowest score."""
        if self.has_seen(best):
            return
        found = best.quality.penalties
        for step in best.unproven():
            if all(old.before(step) != found.before(step) for old in self._seen):
                best.prove(step, self.least(step, best, runner))
            if not best.settled(step):
                break
        self._seen.append(found)
        if best.quality.value < best.bound:
            best.bound = self.highest(best, runner)

    def least(self, step: Step, best: Incumbent, runner: Runner) -> int:
        """A bound on a step, for assignments that are as good as the best on the steps before it."""
        program, penalty = as_good(self._program, self._penalties, best, step), self._penalties[step]
        program.minimise(penalty)
        bound = self._bound(program, best, runner) if penalty.variables else 0
        return 0 if bound is None else bound + penalty.constant

    def highest(self, best: Incumbent, runner: Runner) -> int:
        """A bound on the lowest score, for assignments whose penalties are as good as the best's."""
        model, program = self._model, as_good(self._program, self._penalties, best, None)
        lowest, scoring = program.integer(best.quality.value, best.bound), model.scoring
        for person in np.flatnonzero(scoring.counted).tolist():
            total = self._sums(person, model.satisfaction[person])[1].times(int(scoring.scale[person]))
            program.at_least(total.plus(lowest, -int(scoring.divisor[person])), -int(scoring.base[person]))
        program.minimise(Sum([lowest], [-1]))
        bound = self._bound(program, best, runner)
        return best.bound if bound is None else -bound

    def _bound(self, program: Program, best: Incumbent, runner: Runner) -> int | None:
        """CP-SAT gives a bound only with a solution, so it starts from the best assignment's, in full."""
        assert best.takes is not None
        start = program.copy()
        for variable, count in zip(
            self._counts.flat, (best.takes.astype(np.int64) @ self._is_of).flat, strict=True
        ):
            start.between(int(count), Sum.of([variable]), int(count))
        if (values := runner.solve(start, _WORK, team=False).values) is not None:
            program.hint(range(len(values)), values.tolist())
        return runner.solve(program, _WORK, team=False).bound

    def _sums(self, person: int, values: Ints) -> tuple[Sum, Sum]:
        """The least and the most that the values of the person's jobs can add up to."""
        own, spread = self._is_of & self._possible[person, :, None], values[:, None] * self._is_of
        lowest, highest = (
            extreme(spread, axis=0, where=own, initial=start) * own.any(axis=0)
            for extreme, start in ((np.min, UNLIMITED), (np.max, -UNLIMITED))
        )
        counts = self._counts[person]
        return Sum.of(counts[lowest != 0], lowest[lowest != 0]), Sum.of(
            counts[highest != 0], highest[highest != 0]
        )

    def _breaches(self, row: Row) -> Iterator[tuple[int, Sum]]:
        if isinstance(row, Totals):
            form = rows_of(self._model).form(row)
            for person in row.people:
                if (person, form) not in self._totals:
                    self._totals[person, form] = self._total(person, form)
                yield person, self._beyond(row, *self._totals[person, form], row.unit)
        elif isinstance(row, Crews) and row.step not in SQUARED_BY_BREACH:
            covered = ~np.delete(self._is_of, _singles(row), axis=0).any(axis=0)
            for kind, jobs in enumerate((self._is_of.sum(axis=0) * covered).tolist()):
                crew = Sum.of(self._counts[list(row.people), kind])
                together = replace(row, least=jobs * row.least, most=min(UNLIMITED, jobs * row.most))
                yield (
                    account_of(row, self._model.people),
                    self._beyond(together, crew, crew, 1) if jobs else Sum(),
                )

    def _beyond(self, row: Totals | Crews, lowest: Sum, highest: Sum, unit: int) -> Sum:
        """The breach by a total that lies between two sums."""
        sides = (replace(row, least=0), lowest), (replace(row, most=UNLIMITED), highest)
        return Sum.total(
            self._outside(one, total, self._program.highest(total), unit) for one, total in sides
        )

    def _total(self, person: int, form: Form) -> tuple[Sum, Sum]:
        """Groups of several jobs that have the same amount share a count of how many of them are worked."""
        load, several = np.zeros(self._model.jobs, np.int64), defaultdict(list)
        for group, amount in zip(_groups(form), form.amounts.tolist(), strict=True):
            if len(group) == 1:
                load[group[0]] += amount
            elif self._possible[person, list(group)].any():
                several[amount].append(group)
        sums = self._sums(person, load)
        for amount, groups in several.items():
            worked, jobs = self._program.integer(0, len(groups)), np.concatenate(groups)
            touched = self._sums(person, np.bincount(jobs, minlength=len(load)))[1]
            self._program.at_least(touched.plus(worked, -1), 0)
            self._keep_apart(person, tuple(groups), worked)
            sums = sums[0].plus(worked, amount), sums[1].plus(worked, amount)
        return sums

    def _keep_apart(self, person: int, groups: tuple[Group, ...], worked: int) -> None:
        """The person has no more jobs that clash than fit into the groups that they have `worked`."""
        assert self._model.times
        with_same_rest = int(np.argmax(self._model.times.rest == self._model.times.rest[person]))
        for kinds, most in self._apart(with_same_rest, groups):
            self._program.at_most(Sum.of(self._counts[person, kinds]).plus(worked, -most), 0)

    def _sets_apart(self, person: int, groups: Sequence[Group]) -> list[tuple[list[int], int]]:
        """Sets of kinds that lie wholly within the groups, and the most of their jobs to be had in one."""
        inside, kinds = ~np.delete(self._is_of, np.concatenate(groups), axis=0).any(axis=0), self._kinds
        own = [[job for job in group if inside[kinds[job]]] for group in groups]
        sets = {frozenset(kinds[jobs].tolist()) for group in own for jobs in self._clashing(person, group)}
        return [
            (
                sorted(one),
                max(
                    len([*self._clashing(person, [job for job in group if kinds[job] in one])])
                    for group in own
                ),
            )
            for one in sorted(filter(None, sets), key=sorted)
        ]

    def _place_penalties(self) -> dict[Step, list[Sum]]:
        model, program = self._model, self._program
        parts: dict[Step, list[Sum]] = {step: [] for step in STEPS}
        columns = np.stack([model.minimum, model.demand, model.maximum]) @ self._is_of
        for kind, (least, demand, most) in enumerate(columns.T.tolist()):
            job, crew = int(self._is_of[:, kind].argmax()), Sum.of(self._counts[:, kind])
            program.at_most(crew, most)
            missing, unfilled, extra = (program.integer(0, top) for top in (least, demand, most - demand))
            program.at_least(crew.plus(missing, 1), least)
            program.between(demand, crew.plus(unfilled, 1).plus(extra, -1), demand)
            parts[Step.MISSING].append(Sum([missing], [int(model.priority[job])]))
            step = Step.OPTIONAL if model.optional[job] else Step.OPEN
            parts[step].append(Sum([unfilled], [int(model.priority[job])]))
            parts[Step.EXTRA].append(Sum([extra], [int(not model.menu[job])]))
        return parts
