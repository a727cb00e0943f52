"""Constraints on the people's scores."""

from itertools import pairwise

import numpy as np

from solver.alike import alike
from solver.cpsat.mixes import choose_mixes
from solver.cpsat.program import Program, Sum
from solver.cpsat.rules import Rules
from solver.model import Bools, Ints


class Scores:
    """Gives each counted person a variable: their total, in the largest unit that divides their values."""

    def __init__(self, rules: Rules, most: Ints) -> None:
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
        choose_mixes(rules, totals, most)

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
