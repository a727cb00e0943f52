"""From yes-or-no questions to the optimum: the penalties in order, the lowest score, then leximin."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count

import numpy as np

from solver.bounds.alone import total_bounds
from solver.bounds.penalties import least_penalties
from solver.model import UNLIMITED, Model
from solver.path_dp.meter import Meter
from solver.path_dp.programme import Incumbent, Programme, Verdict
from solver.path_dp.resources import Goal

Pattern = tuple[int, ...]  # for each person the score at which they are held, or _FREE

_FREE = -1
_ANY = (UNLIMITED,) * 4
_NO_OPEN_PLACE = (0, 0, UNLIMITED, UNLIMITED)
_NARROWEST = 64
_FOR_PROOFS = 1000  # the first width where the answer is mostly no


def _widths(first: int = _NARROWEST) -> Iterator[int]:
    """Ever wider passes: the narrow ones find, the wide ones prove. Time or memory ends the series."""
    return (first * 6**step for step in count())


class Optimiser:
    """Its attributes say what is found and proven, also after `Stopped` was raised."""

    def __init__(self, model: Model, meter: Meter) -> None:
        self.model, self.meter = model, meter
        self.best = Incumbent(model)
        self.tops = model.scoring.scores(total_bounds(model))  # [person]: no score is higher
        self.floors = least_penalties(model)
        self.settled = 0  # how many of the best assignment's penalties are proven least
        self.bound = min(self.tops[model.scoring.counted].tolist(), default=0)
        self.leximin_proven = False
        self._nobody_held: Pattern = (_FREE,) * model.people

    @cached_property
    def _programme(self) -> Programme:
        programme = Programme(self.model, self.best, self.meter)
        if self.best.takes is not None:
            programme.record(self.best.takes)
        return programme

    def reach(self, target: int) -> None:
        """Looks for any assignment that gives everybody the target."""
        if target <= self.bound:
            self._decide(self._goal(self._nobody_held, target, _ANY))

    def climb(self) -> None:
        """Proves the least penalties and the highest lowest score, or that there is no assignment.

        Every step is tried at one width before any at the next, so that all gain if time runs out.
        """
        for width in _widths():
            if self._begin(width) is Verdict.IMPOSSIBLE:
                return
            if self.best.quality is None:
                continue
            for penalty in range(self.settled, 4):
                if self._lower(penalty, width) and self.settled == penalty:
                    self.settled += 1
            self._raise_lowest(width)
            if self.settled == 4 and self.best.quality.value == self.bound:
                return

    def refine(self) -> None:
        """After `climb`: proves each further score of the sorted list.

        The scores proven so far can fall to different people, so every such pattern that some
        assignment meets is followed up.
        """
        patterns = [self._nobody_held]
        for place in range(1, len(self._scores)):
            level = self._scores[place - 1]
            possible = [held for held in patterns if self._decide(self._goal(held, level))]
            patterns = sorted({longer for held in possible for longer in self._extended(held, level)})
            unproven = sorted(patterns, key=self._distance_from_best)
            for width in _widths(_FOR_PROOFS):
                unproven = [held for held in unproven if not self._raise(held, place, width)]
                if not unproven:
                    break
        self.leximin_proven = True

    @property
    def _scores(self) -> tuple[int, ...]:
        return self.best.quality.scores if self.best.quality else ()

    @property
    def _penalties(self) -> tuple[int, ...]:
        return self.best.quality.positional if self.best.quality else _ANY

    def _goal(self, held: Pattern, level: int, limits: tuple[int, ...] | None = None) -> Goal:
        """The held people at their scores and the others at `level`; by default, the best penalties."""
        needs = {score: self.model.scoring.needs(level if score == _FREE else score) for score in set(held)}
        own = np.array([needs[score][person] for person, score in enumerate(held)], np.int64)
        return Goal(own, limits or self._penalties, np.equal(held, _FREE))

    def _decide(self, goal: Goal) -> bool:
        verdicts = (self._programme.ask(goal, width) for width in _widths(_FOR_PROOFS))
        return next(verdict for verdict in verdicts if verdict is not Verdict.UNSETTLED) is Verdict.REACHED

    def _begin(self, width: int) -> Verdict:
        """Looks for any assignment. One with no open place comes first: it needs the smaller key graph."""
        if self.model.complete or not any(self.floors[:2]):
            self._programme.ask(self._goal(self._nobody_held, 0, _NO_OPEN_PLACE), width)
        limits = _NO_OPEN_PLACE if self.model.complete else _ANY
        return self._programme.ask(self._goal(self._nobody_held, 0, limits), width)

    def _lower(self, penalty: int, width: int) -> bool:
        """Whether the penalty is proven least, given those before it."""
        nothing, earlier = np.zeros(self.model.people, np.int64), self._penalties[:penalty]

        def goal(level: int) -> Goal:
            return Goal(nothing, (*earlier, -level, *_ANY[penalty + 1 :]), penalty)

        floor = self.floors[penalty] if earlier == self.floors[:penalty] else 0
        high = min(self._bounds(goal, -self._penalties[penalty], -floor, width))
        return high == -self._penalties[penalty]

    def _raise_lowest(self, width: int) -> None:
        limits = self._penalties

        def goal(level: int) -> Goal:
            return self._goal(self._nobody_held, level, limits)

        for high in self._bounds(goal, min(self._scores, default=0), self.bound, width):
            if self.settled == 4 and high < self.bound:
                self.bound = self._score_at_most(high)
            filled = 0 if self.best.takes is None else int(self.best.takes.sum())
            open_places = int(self.model.demand.sum()) - filled
            self.meter.run.listener.progress(min(self._scores, default=0), self.bound, open_places)

    def _score_at_most(self, level: int) -> int:
        """The highest score up to `level` that anybody's total can give."""
        needs = self.model.scoring.needs(level + 1)
        return int(self.model.scoring.scores(needs - 1)[needs > 0].max())

    def _raise(self, held: Pattern, place: int, width: int) -> bool:
        """Whether the pattern is proven to give no more than the best assignment has at `place`."""
        low = self._scores[place]
        high = int(self.tops[np.equal(held, _FREE) & self.model.scoring.counted].min())
        verdict = self._programme.ask(self._goal(held, low + 1), width) if low < high else Verdict.IMPOSSIBLE
        if verdict is not Verdict.REACHED:
            return verdict is Verdict.IMPOSSIBLE
        high = min(self._bounds(lambda level: self._goal(held, level), low, high, width))
        return high <= self._scores[place]

    def _bounds(self, goal: Callable[[int], Goal], low: int, high: int, width: int) -> Iterator[int]:
        """Searches for the highest level that can be reached, and yields an upper bound at each step.

        Levels up to `low` are of no interest, and those above `high` are impossible.
        """
        high = self._look_ahead(goal, low, high)
        yield high
        if width > _NARROWEST and low < high:  # the narrower passes may have found the optimum
            verdict = self._programme.ask(goal(low + 1), width)
            if verdict is Verdict.IMPOSSIBLE:
                yield low
                return
            if verdict is Verdict.UNSETTLED:
                low = high - 1  # then only the bound can gain
        top, step = high, (high - low) // 1000
        while low < top:  # the optimum is seldom far below the bound, so start there
            level = max((low + top + 1) // 2, top - step)
            verdict, step = self._programme.ask(goal(level), width), 2 * step + 1
            if verdict is Verdict.REACHED:
                low = level
            else:
                top = level - 1
                high = top if verdict is Verdict.IMPOSSIBLE else high
            yield high

    def _look_ahead(self, goal: Callable[[int], Goal], low: int, high: int) -> int:
        """The highest level that takes a forward pass to rule out."""
        while low < high:
            level = (low + high + 1) // 2
            if self._programme.ask(goal(level), 0) is Verdict.IMPOSSIBLE:
                high = level - 1
            else:
                low = level
        return high

    def _extended(self, held: Pattern, level: int) -> Iterator[Pattern]:
        """The patterns that hold one more person at `level`; of twins who score alike, only the first."""
        rule = self.model.scoring
        for group in self._programme.twins:
            free = [person for person in group if held[person] == _FREE and rule.counted[person]]
            first = {(rule.base[p], rule.scale[p], rule.divisor[p]): p for p in reversed(free)}
            for person in first.values():
                yield (*held[:person], level, *held[person + 1 :])

    def _distance_from_best(self, held: Pattern) -> int:
        """0 for a pattern that the best assignment follows: it is the likeliest to improve on it."""
        assert self.best.takes is not None
        scores = self.model.scoring.scores(self.model.satisfaction.sum(axis=1, where=self.best.takes))
        pairs = zip(held, scores.tolist(), strict=True)
        return sum(abs(score - own) for score, own in pairs if score != _FREE)
