"""From yes-or-no questions to the optimum: the penalties in order, the lowest score, then leximin."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count

import numpy as np

from solver.bounds.alone import total_bounds
from solver.bounds.penalties import penalty_bounds
from solver.model import STEPS, UNLIMITED, Model, Penalties, Step
from solver.path_dp.meter import Meter
from solver.path_dp.programme import Incumbent, Programme, Verdict
from solver.path_dp.resources import Goal

Pattern = tuple[int, ...]  # for each person the score at which they are held, or _FREE

_FREE = -UNLIMITED
_ANY = Penalties(*(UNLIMITED for _ in STEPS))
_NO_OPEN_PLACE = _ANY._replace(missing=0, open=0)
_NARROWEST = 64
_FOR_PROOFS = 1000  # the first width where the answer is mostly no


def _widths(first: int = _NARROWEST) -> Iterator[int]:
    """Ever wider passes: the narrow ones find, the wide ones prove. Time or memory ends the series."""
    return (first * 6**step for step in count())


class Optimiser:
    """Asks the programme for ever better assignments.

    Its attributes say what is found and proven, also after `Stopped` was raised.
    """

    def __init__(self, model: Model, meter: Meter) -> None:
        self.model, self.meter = model, meter
        self.best = Incumbent(model)
        self.tops = model.scoring.scores(total_bounds(model))  # [person]: no score is higher
        self.floors = penalty_bounds(model)
        self.unproven = list(STEPS)  # the steps from the first whose penalty is not proven least
        self.bound = min(self.tops[model.scoring.counted].tolist(), default=0)
        self.leximin_proven = False
        self._nobody_held: Pattern = (_FREE,) * model.people

    def is_proven(self, step: Step) -> bool:
        """Whether the best assignment's penalties are proven least up to and including the step."""
        return step not in self.unproven or self._penalties.through(step) == self.floors.through(step)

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
            for step in self.unproven.copy():
                if self._lower(step, width) and step is self.unproven[0]:
                    self.unproven.remove(step)
            self._raise_lowest(width)
            if not self.unproven and self.best.quality.value == self.bound:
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
    def _penalties(self) -> Penalties:
        return self.best.quality.penalties if self.best.quality else _ANY

    def _goal(self, held: Pattern, level: int, limits: Penalties | None = None) -> Goal:
        """The held people at their scores and the others at `level`; by default, the best penalties."""
        rule = self.model.scoring
        needs = {score: rule.signed_needs(level if score == _FREE else score) for score in set(held)}
        own = np.array([needs[score][person] for person, score in enumerate(held)], np.int64)
        return Goal(own, limits or self._penalties, np.equal(held, _FREE))

    def _any_scores(self, limits: Penalties, aim: Step | None = None) -> Goal:
        everybody = np.ones(self.model.people, np.bool_)
        return Goal(np.full(self.model.people, -UNLIMITED), limits, everybody if aim is None else aim)

    def _decide(self, goal: Goal) -> bool:
        verdicts = (self._programme.ask(goal, width) for width in _widths(_FOR_PROOFS))
        return next(verdict for verdict in verdicts if verdict is not Verdict.UNSETTLED) is Verdict.REACHED

    def _begin(self, width: int) -> Verdict:
        """Looks for any assignment. One with no open place comes first: it needs the smaller key graph."""
        if self.model.complete or not (self.floors.missing or self.floors.open):
            self._programme.ask(self._any_scores(_NO_OPEN_PLACE), width)
        return self._programme.ask(self._any_scores(_NO_OPEN_PLACE if self.model.complete else _ANY), width)

    def _lower(self, step: Step, width: int) -> bool:
        """Whether the step's penalty is proven least, given those before it."""
        earlier = self._penalties.before(step)

        def goal(level: int) -> Goal:
            return self._any_scores(Penalties._make((*earlier, -level, *_ANY[step + 1 :])), step)

        floor = self.floors[step] if earlier == self.floors.before(step) else 0
        if self._penalties[step] > floor:
            self.meter.run.listener.improving(step)
        high = min(self._bounds(goal, -self._penalties[step], -floor, width))
        return high == -self._penalties[step]

    def _raise_lowest(self, width: int) -> None:
        limits = self._penalties
        self.meter.run.listener.improving(None)

        def goal(level: int) -> Goal:
            return self._goal(self._nobody_held, level, limits)

        for high in self._bounds(goal, min(self._scores, default=0), self.bound, width):
            if not self.unproven and high < self.bound:
                self.bound = self._score_at_most(high)
            assert self.best.takes is not None
            open_places = self.model.open_places(self.best.takes)
            self.meter.run.listener.progress(min(self._scores, default=0), self.bound, open_places)

    def _score_at_most(self, level: int) -> int:
        """The highest score up to `level` that anybody's total can give."""
        rule = self.model.scoring
        below = rule.signed_needs(level + 1) - 1
        possible = rule.counted & (
            below >= self.model.satisfaction.clip(max=0).sum(axis=1, where=self.model.allowed)
        )
        return int(rule.scores(below * possible)[possible].max())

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
