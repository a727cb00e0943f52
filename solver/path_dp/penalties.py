"""What giving a job to a crew costs on each step, and the soft limits that are settled at the end."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import gcd
from typing import NamedTuple

import numpy as np

from solver.features import Feature
from solver.model import (
    SQUARED_BY_ACCOUNT,
    SQUARED_BY_BREACH,
    STEPS,
    UNLIMITED,
    Bools,
    Crews,
    Ints,
    Model,
    Step,
    Totals,
)
from solver.path_dp.automata import weights_of
from solver.run import NotApplicable

_LEFT_TO_OTHERS = (Step.STRAIN, Step.CONTRACTS, Step.SHARING)


class SoftLimit(NamedTuple):
    """`opening` plus the `gain` of a person's jobs may end below 0. The lack counts in `unit`s."""

    gain: Ints  # [job]
    opening: int
    unit: int = 1
    weight: int = 0


def addable(model: Model) -> Model:
    """The model, but for what the programme cannot add up on the steps that it may leave to others."""
    runs = tuple(row for row in model.runs if row.step not in _LEFT_TO_OTHERS)
    totals = tuple(_relaxed(model, row) for row in model.totals)
    return model if (runs, totals) == (model.runs, model.totals) else replace(model, runs=runs, totals=totals)


def _relaxed(model: Model, row: Totals) -> Totals:
    """A group of several jobs counts as worked toward the `least`, and as free toward the `most`."""
    if row.step not in _LEFT_TO_OTHERS or all(weights_of(model, row, one) is not None for one in row.people):
        return row
    singles = [term for term in zip(row.groups, row.amounts, strict=True) if len(term[0]) == 1]
    groups, amounts = tuple(group for group, _ in singles), tuple(amount for _, amount in singles)
    least = max(0, row.least - sum(row.amounts) + sum(amounts))
    return replace(row, groups=groups, amounts=amounts, least=least)


def require_simple_rows(model: Model) -> None:
    """Raises `NotApplicable` for a row whose breach the programme cannot add up job by job."""
    if any(row.step in STEPS for row in model.runs):
        raise NotApplicable(Feature.SOFT_RUNS.value)
    if any(len(group) > 1 for crews in model.crews for group in crews.groups):
        raise NotApplicable("it cannot keep to rules on who works together across several jobs")
    if any(crews.step in SQUARED_BY_ACCOUNT + SQUARED_BY_BREACH for crews in model.crews):
        raise NotApplicable("it cannot share out the breaches of rules on who works together")
    squared = (row for row in model.totals if row.step in SQUARED_BY_ACCOUNT + SQUARED_BY_BREACH)
    sizes = (
        len(row.people) * row.weight * (max(row.least, sum(row.amounts)) // row.unit + 1) for row in squared
    )
    if sum(sizes) ** 2 >= UNLIMITED // 4:
        raise NotApplicable("the squares of its breaches could be more than it can hold exactly")
    for row in model.totals:
        for person in row.people if row.step in STEPS else ():
            if weights_of(model, row, person) is None:
                raise NotApplicable("it cannot weigh a count of days or weekends")


def cost_of(step: Step, lack: Ints, unit: Ints, weight: Ints) -> Ints:
    """The step's penalty where soft limits are missed by `lack`, whose last axes are person and limit."""
    sizes = -(-lack // unit)
    each = (weight * (sizes**2 if step in SQUARED_BY_BREACH else sizes)).sum(axis=-1)
    cost: Ints = (each**2 if step in SQUARED_BY_ACCOUNT else each).sum(axis=-1)
    return cost


class Costs:
    """The penalties of a model that passes `require_simple_rows` and has no wishes.

    On each step, the penalty is `fixed`, plus `of_crews` for every job, plus what the `soft` limits lack.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.fixed = dict.fromkeys(STEPS, 0)
        self.soft: dict[Step, list[list[SoftLimit]]] = {}  # by step, then person
        self._of_pairs: dict[Step, Ints] = {}  # by step: [person, job]
        self._crews: defaultdict[int, list[Crews]] = defaultdict(list)
        for crews in model.crews:
            for (job,) in crews.groups:
                self._crews[job].append(crews)
        for row in model.totals:
            for person in row.people if row.step in STEPS else ():
                for limit in _soft_limits(model, row, person):
                    self._add(row.step, person, limit)
        for people in self.soft.values():
            for limits in people:  # so that twins have theirs in one order
                limits.sort(
                    key=lambda one: (np.flatnonzero(one.gain)[:1].tolist(), one.gain.tobytes(), one[1:])
                )
        self.worst = {step: self._worst(step) for step in STEPS}  # no penalty is higher

    def permitted(self, job: int, crews: Bools) -> Bools:
        """Those of the `crews`, each a row of Booleans by person, that breach no forbidden row on the job."""
        for row in self._crews.get(job, ()):
            if row.step is Step.FORBIDDEN:
                crews = crews[_crew_breaches(row, crews) == 0]
        return crews

    def of_crews(self, step: Step, job: int, crews: Bools) -> Ints:
        """[crew]: what giving the job to each adds to the step's penalty."""
        model, size = self.model, crews.sum(axis=1)
        cost: Ints = np.zeros_like(size)
        if step is Step.MISSING:
            cost = model.priority[job] * np.maximum(0, model.minimum[job] - size)
        elif step is (Step.OPTIONAL if model.optional[job] else Step.OPEN):
            cost = model.priority[job] * np.maximum(0, model.demand[job] - size)
        elif step is Step.EXTRA and not model.menu[job]:
            cost = np.maximum(0, size - model.demand[job])
        elif step is Step.CHANGES and model.holders:
            cost = (model.holders.held[:, job] & ~crews).sum(axis=1)
        if step in self._of_pairs:
            cost = cost + crews @ self._of_pairs[step][:, job]
        rows = (row for row in self._crews.get(job, ()) if row.step is step)
        return cost + sum(row.weight * _crew_breaches(row, crews) for row in rows)

    def _add(self, step: Step, person: int, limit: SoftLimit) -> None:
        """A limit that can never be passed in the good direction is a plain cost of each job."""
        if limit.opening + limit.gain.clip(max=0).sum() >= 0:
            return
        is_linear = limit.unit == 1 and step not in SQUARED_BY_ACCOUNT + SQUARED_BY_BREACH
        if not is_linear or limit.opening + limit.gain.clip(min=0).sum() > 0:
            self.soft.setdefault(step, [[] for _ in range(self.model.people)])[person].append(limit)
            return
        if step not in self._of_pairs:
            self._of_pairs[step] = np.zeros(self.model.allowed.shape, np.int64)
        self._of_pairs[step][person] -= limit.weight * limit.gain
        self.fixed[step] -= limit.weight * limit.opening

    def _worst(self, step: Step) -> int:
        model = self.model
        weight = model.priority * (not model.complete)
        of_places = {
            Step.MISSING: weight @ model.minimum,
            Step.OPEN: weight @ (model.demand * ~model.optional),
            Step.CHANGES: model.holders.held.sum() if model.holders else 0,
            Step.OPTIONAL: weight @ (model.demand * model.optional),
            Step.EXTRA: (model.maximum - model.demand).sum(),
        }
        worst = self.fixed[step] + int(of_places.get(step, 0))
        worst += int(self._of_pairs[step].clip(min=0).sum()) if step in self._of_pairs else 0
        for own in filter(None, self.soft.get(step, ())):
            terms = [(-one.opening - int(one.gain.clip(max=0).sum()), one.unit, one.weight) for one in own]
            worst += int(cost_of(step, *np.array(terms, object).T[:, None]))
        for row in (row for row in model.crews if row.step is step):
            cases = len(row.groups) * (1 if row.beside is None else len(row.beside))
            worst += row.weight * cases * max(row.least, len(row.people) - row.most)
        return worst


def _soft_limits(model: Model, row: Totals, person: int) -> Iterator[SoftLimit]:
    weights = weights_of(model, row, person)
    assert weights is not None
    grain = gcd(row.unit, *weights.tolist())
    yield SoftLimit(weights // grain, -row.least // grain, row.unit // grain, row.weight)
    if row.most < weights.sum():
        yield SoftLimit(-weights // grain, row.most // grain, row.unit // grain, row.weight)


def _crew_breaches(row: Crews, crews: Bools) -> Ints:
    """[crew]: the total size of the row's breaches if that crew takes the job."""

    def size(count: Ints) -> Ints:
        return np.maximum(0, np.maximum(row.least - count, count - row.most))

    count = crews[:, list(row.people)].sum(axis=1)
    if row.beside is None:
        return size(count)
    return sum((crews[:, one] * size(count - (one in row.people)) for one in row.beside), 0 * count)
