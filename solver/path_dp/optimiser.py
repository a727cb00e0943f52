"""From yes-or-no questions to the optimum: the penalties in order, the lowest score, then leximin."""

from collections.abc import Callable, Iterator
from enum import Enum
from functools import cached_property
from itertools import count

import numpy as np

from solver.alike import alike
from solver.bounds.alone import total_bounds
from solver.bounds.penalties import penalty_bounds
from solver.incumbent import Incumbent
from solver.model import STEPS, UNLIMITED, Bools, Ints, Model, Penalties, Step
from solver.path_dp.arrays import Meter
from solver.path_dp.automata import build_automata
from solver.path_dp.keys import Knapsacks, key_graph
from solver.path_dp.resources import Goal, Resources, job_order
from solver.path_dp.sweep import Pass, Sweeper
from solver.rows import measure


class Verdict(Enum):
    """Whether some assignment meets a goal."""

    REACHED = 1
    IMPOSSIBLE = 2
    UNSETTLED = 3  # the pass was too narrow to tell


class Programme:
    """Every assignment that it finds is offered to `best`."""

    def __init__(self, model: Model, best: Incumbent, meter: Meter) -> None:
        self.model, self.best, self.meter = model, best, meter
        self.resources = Resources(model, job_order(model, meter), meter)
        self.twins = alike(model, scoring=False)
        self.automata = build_automata(model, self.resources.order, self.twins, meter)
        self.knapsacks = Knapsacks(self.resources, self.automata, meter)
        self.sweepers: dict[bool, Sweeper | None] = {}  # by whether every place is filled
        # Goals as points in which higher is harder: the needs, then minus the limits.
        self.reached = self.impossible = np.empty((0, model.people + len(STEPS)), np.int64)
        self.unsettled: dict[bytes, int] = {}  # the widest pass that could not tell

    def ask(self, goal: Goal, width: int) -> Verdict:
        """Whether an assignment meets the goal. With a `width` of 0, only the look-ahead is asked."""
        self.meter.spend(20_000 + self.reached.size + self.impossible.size)
        point = self._point(goal.needs, goal.limits)
        if (point <= self.reached).all(axis=1).any():
            return Verdict.REACHED
        if (point >= self.impossible).all(axis=1).any():
            return Verdict.IMPOSSIBLE
        if self.unsettled.get(point.tobytes(), -1) >= width:
            return Verdict.UNSETTLED
        sweeper = self._sweeper(full=self.model.complete or goal.limits.open == 0)
        takes, whole = sweeper.attempt(goal, width) if sweeper else Pass(None, whole=True)
        if takes is not None:
            self.record(takes)
            return Verdict.REACHED
        if whole:
            self.impossible = np.vstack([self.impossible, point])
            return Verdict.IMPOSSIBLE
        self.unsettled[point.tobytes()] = width
        return Verdict.UNSETTLED

    def record(self, takes: Bools) -> None:
        """Takes note of a valid assignment."""
        totals = self.model.satisfaction.sum(axis=1, where=takes)
        found = measure(self.model, takes)
        self.best.offer(takes, found)
        self.reached = np.vstack([self.reached, self._point(totals, found.penalties)])

    def _point(self, needs: Ints, limits: tuple[int, ...]) -> Ints:
        return np.append(self.resources.rounded(needs), np.negative(limits))

    def _sweeper(self, full: bool) -> Sweeper | None:
        if full not in self.sweepers:
            graph = key_graph(self.resources, self.automata, self.twins, full, self.meter)
            tools = self.automata, self.knapsacks, self.twins, self.meter
            self.sweepers[full] = None if graph is None else Sweeper(graph, *tools)
        return self.sweepers[full]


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

    `best` says what is found and proven, also after `Stopped` was raised.
    """

    def __init__(self, model: Model, meter: Meter) -> None:
        self.model, self.meter = model, meter
        self.tops = model.scoring.scores(total_bounds(model))  # [person]: no score is higher
        self.floors = penalty_bounds(model)
        self.best = Incumbent(model, min(self.tops[model.scoring.counted].tolist(), default=0))
        self.best.learn(self.floors, apart=True)
        self._nobody_held: Pattern = (_FREE,) * model.people

    @cached_property
    def _programme(self) -> Programme:
        programme = Programme(self.model, self.best, self.meter)
        if self.best.takes is not None:
            programme.record(self.best.takes)
        return programme

    def reach(self, target: int) -> None:
        """Looks for any assignment that gives everybody the target."""
        if target <= self.best.bound:
            self._decide(self._goal(self._nobody_held, target, _ANY))

    def climb(self) -> None:
        """Proves the least penalties and the highest lowest score, or that there is no assignment.

        Every step is tried at one width before any at the next, so that all gain if time runs out.
        """
        for width in _widths():
            if self._begin(width) is Verdict.IMPOSSIBLE:
                return
            if not self.best.found:
                continue
            for step in STEPS:
                if step in self.best.unproven():
                    self._lower(step, width)
            self._raise_lowest(width)
            if self.best.optimal:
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
        self.best.fixed = len(self._scores)

    @property
    def _scores(self) -> tuple[int, ...]:
        return self.best.quality.scores if self.best.found else ()

    @property
    def _penalties(self) -> Penalties:
        return self.best.quality.penalties if self.best.found else _ANY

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

    def _lower(self, step: Step, width: int) -> None:
        """Lowers the step's penalty, and raises its bound if the steps before it are proven."""
        earlier = self._penalties.before(step)

        def goal(level: int) -> Goal:
            return self._any_scores(Penalties._make((*earlier, -level, *_ANY[step + 1 :])), step)

        self.meter.run.listener.improving(step)
        high = min(self._bounds(goal, -self._penalties[step], -self.best.least[step], width))
        if earlier == self.best.least.before(step):
            self.best.prove(step, -high)

    def _raise_lowest(self, width: int) -> None:
        limits = self._penalties
        self.meter.run.listener.improving(None)

        def goal(level: int) -> Goal:
            return self._goal(self._nobody_held, level, limits)

        for high in self._bounds(goal, min(self._scores, default=0), self.best.bound, width):
            if self.best.settled() and high < self.best.bound:
                self.best.bound = self._score_at_most(high)
            assert self.best.takes is not None
            open_places = self.model.open_places(self.best.takes)
            self.meter.run.listener.progress(min(self._scores, default=0), self.best.bound, open_places)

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
