"""Improves the steps that cannot be proven yet, by planning one neighbourhood after another again."""

from collections import Counter
from collections.abc import Callable
from enum import Enum

import numpy as np

from solver.cpsat import Best
from solver.cpsat.program import Program, Runner, Sum
from solver.cpsat.rules import Rules
from solver.cpsat.scores import Scores
from solver.graph import spans
from solver.model import STEPS, Bools, Model, Step
from solver.rows import Tally, part_of

_FIRST_PAIRS = 160  # of a person and a job, in the first neighbourhood of each shape
_FEWEST_PAIRS = 30
_GROWTH = 1.15


class Extent(Enum):
    """A neighbourhood is some people during some stretch of time. The value says how the share of all
    pairs that it frees is split: the share of the people is that share to this power."""

    EVERYBODY = 0.0
    MIXED = 0.5
    WHOLE_PERIOD = 1.0


class Neighbourhoods:
    """Takes the shapes in turn. Each grows while its searches end in a proof, and shrinks otherwise."""

    def __init__(self, model: Model, possible: Bools, seed: int) -> None:
        self._model, self._pairs = model, max(1, int(possible.sum()))
        self._random = np.random.default_rng(seed)
        self._by_start = np.argsort(spans(model)[0], kind="stable")
        self._sizes = dict.fromkeys(Extent, float(_FIRST_PAIRS))
        self._shape = Extent.WHOLE_PERIOD

    def draw(self, people: Bools, jobs: Bools) -> Bools:
        """[person, job]: the next pairs to free, around one of the `people` and one of the `jobs`, if any."""
        shapes, model = list(Extent), self._model
        self._shape = shapes[(shapes.index(self._shape) + 1) % len(shapes)]
        share = min(1.0, self._sizes[self._shape] / self._pairs)
        count = min(model.people, max(2, round(model.people * share**self._shape.value)))
        length = min(model.jobs, max(2, round(model.jobs * share * model.people / count)))
        ahead = int(self._random.integers(length // 4, length - length // 4))
        first = min(max(0, self._one_of(jobs[self._by_start]) - ahead), model.jobs - length)
        order = self._random.random(model.people)
        order[self._one_of(people)] = -1
        free = np.zeros(model.allowed.shape, np.bool_)
        free[np.ix_(order.argsort()[:count], self._by_start[first : first + length])] = True
        return free

    def adapt(self, proven: bool) -> None:
        """Hear whether the search of the last neighbourhood ended in a proof."""
        size = self._sizes[self._shape] * (_GROWTH if proven else _GROWTH**-2)
        self._sizes[self._shape] = min(self._pairs, max(_FEWEST_PAIRS, size))

    def _one_of(self, wanted: Bools) -> int:
        return int(self._random.choice(np.flatnonzero(wanted) if wanted.any() else len(wanted)))


Aim = Step | None  # None stands for the scores

_EACH = 0.05  # deterministic seconds for one neighbourhood
_PATIENCE = 6  # neighbourhoods in a row that may gain nothing, for each deterministic second of work


class Polisher:
    """Shares its work between the unproven steps and the scores. Earlier ones get more of it.

    `as_good` gives a program of the assignments whose penalties are no worse than the best one's.
    """

    def __init__(
        self, best: Best, rules: Rules, scores: Scores, runner: Runner, as_good: Callable[[], Program]
    ) -> None:
        self._best, self._rules, self._scores, self._runner, self._as_good = (
            best,
            rules,
            scores,
            runner,
            as_good,
        )
        self._neighbourhoods = Neighbourhoods(rules.model, rules.possible, runner.run.seed)
        self._failures: Counter[Aim] = Counter()  # since each step, or the scores, last gained
        self._current: Bools | None = None  # has the best one's penalties, and wanders among such

    def polish(self, work: float) -> None:
        """Use up to so many deterministic seconds.

        It ends sooner if it gains nothing for a while, or if the first unproven step meets its bound.
        """
        best, patience, idle = self._best, _PATIENCE * work, 0
        first, self._current = best.unproven()[:1], best.takes
        while work > 0 and idle < patience and best.unproven()[:1] == first:
            before, aim = best.quality, self._next_aim()
            work -= self._try(aim)
            idle = 0 if best.quality.rank > before.rank else idle + 1
            self._failures[aim] += 1
            if aim is None and not idle:
                self._failures[aim] = 0
            elif aim is not None and best.quality.penalties.through(aim) < before.penalties.through(aim):
                self._failures = Counter({step: self._failures[step] for step in STEPS if step < aim})

    def _next_aim(self) -> Aim:
        """While none gains, each aim is tried half as often as the one before it."""
        aims: list[Aim] = [*self._best.unproven(), None]
        return min(aims, key=lambda aim: (self._failures[aim] + 4) << aims.index(aim))

    def _try(self, aim: Aim) -> float:
        """Search one neighbourhood for a gain on a step, or for None on the scores. Gives the work used."""
        best, rules = self._best, self._rules
        best.run.listener.improving(aim)
        start = best.takes if aim is None else self._current
        assert start is not None
        start = self._scores.in_order(start)
        free = self._neighbourhoods.draw(*self._troubled(aim, start))
        program = self._as_good()
        rules.fix(program, start, ~free)
        rules.hint(program, start)
        program.minimise(self._lowest(program, start, free) if aim is None else self._penalties(aim))
        answer = self._runner.solve(program, _EACH, team=False, local=True)
        self._neighbourhoods.adapt(answer.proven)
        if answer.values is not None:
            self._current = rules.assignment(answer.values)
            best.offer(self._current)
        return answer.work

    def _penalties(self, aim: Step) -> Sum:
        """The aim, with the next unproven step to break ties."""
        later = [step for step in self._best.unproven() if step > aim][:1]
        weight = 1 + sum(self._best.quality.penalties[step] for step in later)
        return Sum.total(
            [self._rules.penalties[aim].times(weight), *(self._rules.penalties[step] for step in later)]
        )

    def _lowest(self, program: Program, start: Bools, free: Bools) -> Sum:
        """Minus the lowest score among the people who are set free."""
        people = [person for person in self._scores.people if free[person].any()]
        low = min(self._rules.model.scores(start)[people].tolist(), default=self._scores.top)
        return Sum([self._scores.lowest(program, low, self._scores.top, people=people)], [-1])

    def _troubled(self, aim: Aim, takes: Bools) -> tuple[Bools, Bools]:
        """The people and the jobs near which the aim may gain."""
        model = self._rules.model
        people, jobs = np.zeros(model.people, np.bool_), np.zeros(model.jobs, np.bool_)
        if aim is None:
            scores = model.scores(takes)
            people = model.scoring.counted & (scores <= np.median(self._best.quality.scores or 0))
        else:
            accounts = Tally(model, takes).accounts
            people[:] = [part_of(accounts[person], aim) > 0 for person in range(model.people)]
        if aim in (Step.MISSING, Step.OPEN, Step.OPTIONAL):
            jobs = takes.sum(axis=0) < (model.minimum if aim is Step.MISSING else model.demand)
        if model.holders:
            jobs |= (takes != (model.holders.held | model.pinned())).any(axis=0)
        return people, jobs
