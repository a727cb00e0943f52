"""Constraints on the people's scores, and redundant ones on how many jobs of each kind a person takes.

Where jobs come in a few kinds, a person has few possible mixes of them. Choosing one mix outright tells
the linear relaxation what a budget cannot: that five shifts fit only if none is a night, say. Without
that, a proof about people who are alike must try every way to swap their jobs.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.alike import alike
from solver.bounds.alone import total_bounds
from solver.cpsat.program import Program, Sum
from solver.cpsat.rules import Rules
from solver.model import Bools, Ints, Model, Step


class Scores:
    """Gives each counted person a variable: their total, in the largest unit that divides their values."""

    def __init__(self, rules: Rules, most: Ints, mixes: bool) -> None:
        model = self._model = rules.model
        self.people: list[int] = np.flatnonzero(model.scoring.counted).tolist()
        self._unit = np.maximum(1, np.gcd.reduce(model.satisfaction * rules.possible, axis=1, initial=0))
        self._most = most // self._unit
        self._least = np.minimum(0, model.satisfaction).sum(axis=1, where=rules.possible) // self._unit
        self.top = max(model.scoring.scores(most).tolist(), default=0)
        self._total = {}
        for person in self.people:
            self._total[person] = rules.program.integer(int(self._least[person]), int(self._most[person]))
            values = rules.weighted(person, model.satisfaction[person] // self._unit[person])
            rules.program.between(0, values.plus(self._total[person], -1), 0)
        self._twins = [group for group in alike(model) if len(group) > 1 and model.scoring.counted[group[0]]]
        self._ordered = False
        totals = {twin: (self._total[twin], int(self._unit[twin])) for twins in self._twins for twin in twins}
        choose_mixes(rules, totals if mixes else {}, most)

    def attainable(self, bound: int) -> int:
        """The highest score up to `bound` that somebody's unit allows."""
        below = self._needs(bound + 1) - 1
        scores = self._model.scoring.scores(np.minimum(below, self._most) * self._unit)
        return max(scores[self._model.scoring.counted & (below >= self._least)].tolist(), default=bound)

    def could_reach(self, score: int) -> int:
        """How many people's own limits allow the score."""
        return int((self._needs(score) <= self._most)[self.people].sum())

    def all_reach(self, program: Program, score: int) -> None:
        """Require at least this score of everybody."""
        needs = self._needs(score)
        for person in self.people:
            program.at_least(Sum.of([self._total[person]]), int(needs[person]))

    def lowest(
        self,
        program: Program,
        low: int,
        high: int,
        among: list[int] | None = None,
        people: list[int] | None = None,
    ) -> int:
        """A variable that is at most the scores of `people`, or of everybody who is counted.

        `among` has a literal for each of them, and leaves out those for whom it is false.
        """
        lowest, scoring = program.integer(low, high), self._model.scoring
        for place, person in enumerate(self.people if people is None else people):
            step = int(scoring.scale[person]) * int(self._unit[person])
            excess = Sum([self._total[person], lowest], [step, -int(scoring.divisor[person])])
            program.at_least(excess, -int(scoring.base[person]), [among[place]] if among else ())
        return lowest

    def staircase(self, program: Program, steps: list[int]) -> list[list[int]]:
        """[step][person]: literals that hold only if the person's score reaches each of the rising `steps`.

        Everybody reaches the first. A total is at least the sum of the rises that its person climbs,
        which lets the linear relaxation see how few people can climb.
        """
        needs = np.minimum([self._needs(score) for score in steps], self._most + 1)
        climbs = program.booleans(needs[1:, self.people].size).reshape(-1, len(self.people))
        for person, own in zip(self.people, climbs.T, strict=True):
            climbed = Sum.of(own, -np.diff(needs[:, person]))
            program.at_least(climbed.plus(self._total[person], 1), int(needs[0, person]))
            _descending(program, own.tolist())
        for twins in self._twins:
            for step in climbs[:, np.searchsorted(self.people, twins)].tolist():
                _descending(program, step)
        return [step.tolist() for step in climbs]

    def order_twins(self, program: Program) -> None:
        """Of people who are alike in every way, let the earlier have the higher total."""
        if not self._ordered:
            for twins in self._twins:
                _descending(program, [self._total[person] for person in twins])
        self._ordered = True

    def in_order(self, takes: Bools) -> Bools:
        """The same assignment, with twins' jobs swapped to suit `order_twins`."""
        totals, ordered = self._model.satisfaction.sum(axis=1, where=takes), takes.copy()
        for twins in self._twins:
            ordered[twins] = takes[sorted(twins, key=lambda person: -totals[person])]
        return ordered

    def _needs(self, score: int) -> Ints:
        needs: Ints = np.maximum(self._least, -(-self._model.scoring.signed_needs(score) // self._unit))
        return needs


def _descending(program: Program, variables: list[int]) -> None:
    for pair in pairwise(variables):
        program.at_least(Sum(pair, [1, -1]), 0)


_MOST_MIXES = 300  # for one person
_MOST_PAIRS = 2_000  # beyond this no proof is in reach, and the extra variables only slow the search


def choose_mixes(rules: Rules, totals: dict[int, tuple[int, int]], most: Ints) -> None:
    """`totals` gives some people's variable for their total satisfaction, and its unit."""
    model = rules.model
    if not totals or rules.possible.sum() > _MOST_PAIRS:
        return
    load = _load(model)
    loads, ones = (np.broadcast_to(row, model.allowed.shape) for row in (load, np.ones_like(load)))
    traits = np.stack([model.satisfaction, model.effort, loads, ones], axis=2)
    hours, count = (total_bounds(replace(model, satisfaction=trait)) for trait in (loads, ones))
    limits = np.column_stack([np.maximum(0, most), model.budget, hours, count])
    for person, (total, unit) in totals.items():
        jobs = rules.possible[person]
        kinds, kind_of = np.unique(traits[person, jobs], axis=0, return_inverse=True)
        mixes = _mixes(kinds, np.bincount(kind_of.ravel()), limits[person]) if len(kinds) > 1 else None
        if mixes is None:
            continue
        chosen = rules.program.booleans(len(mixes))
        rules.program.between(1, Sum.of(chosen), 1)
        for kind, numbers in enumerate(mixes.T):
            own = rules.takes[person, jobs][kind_of.ravel() == kind]
            rules.program.between(0, Sum.of([*own, *chosen], np.append(np.ones_like(own), -numbers)), 0)
        for literal, worth in zip(chosen.tolist(), (mixes @ kinds[:, 0] // unit).tolist(), strict=True):
            rules.program.between(worth, Sum.of([total]), worth, [literal])


def _load(model: Model) -> Ints:
    """[job]: its length, where totals are limited. Limits on hours then bound the sum of these."""
    if model.times and any(row.step is Step.FORBIDDEN for row in model.totals):
        return model.times.end - model.times.start
    return np.zeros(model.jobs, np.int64)


def _mixes(kinds: Ints, available: Ints, limits: Ints) -> Ints | None:
    """[mix, kind]: every way to take so many of each kind within the limits, unless there are too many."""
    mixes = np.zeros((1, 0), np.int64)
    for kind, most in enumerate(available.tolist()):
        numbers = np.arange(most + 1)
        mixes = np.column_stack([np.repeat(mixes, len(numbers), axis=0), np.tile(numbers, len(mixes))])
        mixes = mixes[(mixes @ kinds[: kind + 1] <= limits).all(axis=1)]
        if len(mixes) > _MOST_MIXES:
            return None
    return mixes
