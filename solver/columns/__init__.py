"""Column generation: plans each person's whole line of work at once, under prices on places.

`lines` turns a person's rules into a graph with resources, `kernels.pricing` finds the cheapest path in it,
and `master` sets the prices. Each round relaxes the problem, may prove a bound, and then decides.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from fractions import Fraction
from math import ceil, exp, inf

import numpy as np

from solver.bounds.capacity import Capacity
from solver.columns.kernels.layout import STEPS, Indices
from solver.columns.lines import state_lines
from solver.columns.master import Master, Weights
from solver.model import SQUARED_BY_ACCOUNT, Bools, Model, Penalties, Step
from solver.rows import Tally

_UNIT = 1_000_000  # of work, in a unit of `Run.work_limit`
_FIRST_SWEEPS, _MOST_SWEEPS = 40, 1200  # of a round; each has twice as many as the one before
_RELAXED = 0.45  # the part of a round that solves the linear programme
_DECIDED = 0.6  # by this `decision`, almost everybody has settled on a line
# The stiffness at some points of a round: high while the multipliers find their level, then low, so that
# small weights can move shares, and high again for deciding. Each round draws a factor for the low part.
_POINTS, _STIFFNESS, _SOFTER = (0, 0.25, 0.55, 0.9), (0.5, 0.04, 0.025, 0.2), (0.7, 2)
_REACH = (2, 3, 4)  # each round draws from these the half-breadth of the corridor, in jobs
_MENDING = (2, 3, 4, *[5, 6] * 10)  # the same, for the sweeps that give everybody a line that keeps the musts
_SLOW_PAIRS = 40_000  # of a person and a job, from which a whole round takes too long to wait for those
_LAST_ROUND = 3  # a round takes all the work that is left where that is less than so many times its own
_AGAIN = 0.6  # the point of a round from which it is repeated after a near miss
_PROOF_SHARE = 0.25  # of the work that is left, which a bound may take
_LEARNING = 0.8
_PROOF_SWEEPS = 80  # fewer give multipliers that are not worth a bound
_PATIENCE = 4  # it gives up after this many times the work that the last improvement took, and
_FRUITLESS = 8  # this many rounds without one
_MOST_WEIGHT = 2**16  # beyond it, sums of weights might not be exact


class Columns:
    """A worker that lowers the penalties of a model that `suits` it, and proves how low they can be.

    `best` is its best valid assignment, `penalties` are that one's, and no valid assignment has penalties
    that compare lower than `least`. It ignores the scores. `work` is what it has done, in units.
    """

    def __init__(self, model: Model, seed: int = 0, pool: Executor | None = None) -> None:
        self.best: Bools | None = None
        self.penalties: Penalties | None = None
        self.least = Penalties()
        self.busy = True  # False once it has nothing more to give
        self.is_mending = model.allowed.size > _SLOW_PAIRS  # until its first roster keeps what musts it can
        self._model, self._rng = model, np.random.default_rng(seed % 2**64)
        self._to_beat: Penalties | None = None
        self._pool, self._leads = pool, False
        self.work, self._end, self._due, self._improved = 0.0, inf, 0.0, 0.0
        self._steps = self._run()

    def useful_cores(self, most: int) -> int:
        """More than one only if it sees every rule, and its last round did better than the others."""
        return self._master.useful_cores(most) if self._leads else 1

    def advance(self, units: float, left: float = inf, cores: int = 1) -> None:
        """Works for about `units` milliseconds, by count. It plans to have finished a round after `left`."""
        if self._leads:
            self._master.cores = cores
        self._due, self._end = self._due + units, self.work + left
        while self.busy and self.work < self._due:
            work = next(self._steps, None)
            self.work += (work or 0) / _UNIT
            self.busy = work is not None and self._to_beat != self.least

    def offer(self, penalties: Penalties, least: Penalties) -> None:
        """Tells it the penalties of a valid assignment that was found elsewhere, and a proven bound."""
        self._to_beat, self.least = min(penalties, self._to_beat or penalties), max(self.least, least)
        self.busy = self.busy and self._to_beat != self.least

    def _run(self) -> Iterator[int]:
        model = self._model
        assert model.times
        order = np.lexsort((model.times.end, model.times.start))
        stated = yield from state_lines(model, order)
        if stated is None:
            return
        sees_all = stated.whole and not (model.crews or model.team_totals)
        self._is_exact = sees_all and all(row.step is not Step.SHARING for row in model.rows)
        self._master = master = Master(model, order, stated, self._pool)
        self._weights = Weights(model)
        if self.is_mending:
            master.weigh(self._weights.of(master.mean_penalties()), self._weights.forbidden)
            yield from self._mend(_STIFFNESS[-1])
        self.is_mending, self._leads = False, sees_all
        sweeps, fruitless = _FIRST_SWEEPS, 0
        while fruitless < _FRUITLESS or self.work < _PATIENCE * self._improved:
            before, reach = self._improved, _REACH[0]
            if sweeps > _FIRST_SWEEPS and self._sweeps_left() > _LAST_ROUND * sweeps:
                reach = int(self._rng.choice(_REACH))
            proof = min(sweeps, 4 * _PROOF_SWEEPS)
            if _PROOF_SWEEPS <= proof < _PROOF_SHARE * self._sweeps_left():
                yield from self._prove(proof, reach)
            is_last = self.best is not None and self._sweeps_left() < _LAST_ROUND * sweeps
            yield from self._round(inf if is_last else sweeps, reach)
            for again in _REACH * (sweeps > _FIRST_SWEEPS):
                if self._is_near_miss():
                    yield from self._round(2 * _FIRST_SWEEPS, again, _AGAIN)
            sweeps, fruitless = min(2 * sweeps, _MOST_SWEEPS), (fruitless + 1) * (self._improved == before)
            self._leads = sees_all and not fruitless
            master.cores = master.cores if self._leads else 1

    def _is_near_miss(self) -> bool:
        """Whether the latest roster is worse staffed than the best, but better on the later steps."""
        now, best = self._master.rounded()[1], self._to_beat
        return bool(
            best
            and now.through(Step.OPEN) > best.through(Step.OPEN)
            and now[Step.OPEN + 1 :] < best[Step.OPEN + 1 :]
        )

    def _sweeps_left(self) -> float:
        return (self._end - self.work) * _UNIT / self._master.sweep_work

    def _round(self, sweeps: float, reach: int, done: float = 0) -> Iterator[int]:
        """It is sped up where it would not end in time."""
        master, began, stiffness = self._master, self.work, np.log(_STIFFNESS)
        stiffness[1:-1] += self._rng.uniform(*np.log(_SOFTER)) * (sweeps > _FIRST_SWEEPS)
        while done < 1:
            master.weigh(self._weights.of(master.mean_penalties()), self._weights.forbidden)
            decision = float(np.interp(done, [_RELAXED, 0.92, 1], [0, _DECIDED, 1]))
            now = exp(np.interp(done, _POINTS, stiffness))
            yield from master.sweep(self._everybody(), reach, now, decision, _LEARNING)
            spent, ending = self.work - began, 2 * master.cores * master.sweep_work / _UNIT
            done = max(done + 1 / sweeps, spent / max(1e-3, 0.95 * (self._end - began) - ending))
            if (self.best is None or decision > _DECIDED) and master.has_lines():
                yield from self._record()
        exact = 4 * self._weights.forbidden  # so stiff that everybody sees just what each job would change
        yield from master.sweep(self._everybody(), reach, exact, 1, 0)
        yield from self._record()
        yield from self._mend(exact, 4)

    def _mend(self, stiffness: float, tries: int = len(_MENDING)) -> Iterator[int]:
        """Gives everybody a line, and then those who break a must another, in a wider corridor."""
        master, people = self._master, self._everybody()
        for reach in _MENDING[:tries]:
            yield from master.sweep(people, reach, stiffness, 1, 0)
            if master.has_lines():
                yield from self._record()
            people = people[master.heaviest()[people, Step.BROKEN] > 0]
            if not len(people):
                return

    def _everybody(self) -> Indices:
        return self._rng.permutation(self._model.people).astype(np.int32)

    def _unproven_step(self) -> int | None:
        found = self._to_beat
        return next((step for step in range(STEPS) if found and found[step] != self.least[step]), None)

    def _prove(self, sweeps: int, reach: int) -> Iterator[int]:
        """Tries to raise `least` on the first step that is not proven."""
        step, master = self._unproven_step(), self._master
        weights = self._weights.of(last=step or 0)
        if (
            step is None
            or step in SQUARED_BY_ACCOUNT
            or not weights[step]
            or self._weights.forbidden > _MOST_WEIGHT
        ):
            return
        master.weigh(weights, self._weights.forbidden)
        unit, mean = weights[step] * self._weights.sizes[step], np.zeros_like(master.mix.multiplier)
        for sweep in range(sweeps):
            stiffness = unit * _STIFFNESS[-1] * 0.1 ** (sweep / sweeps)
            yield from master.sweep(self._everybody(), reach, stiffness, 0, _LEARNING)
            mean += (master.mix.multiplier - mean) * min(1, max(10 / sweeps, 1 / (sweep + 1)))
        for work, total in master.bound(mean):
            yield work
            if total is not None:
                earlier = sum(
                    Fraction(weight) * least
                    for weight, least in zip(weights[:step], self.least, strict=False)
                )
                least = ceil((total - earlier) / Fraction(weights[step]))
                raised = [*self.least[:step], max(0, least)]
                self.least = max(self.least, Penalties(*raised))

    def _record(self) -> Iterator[int]:
        """Keeps the assignment of everybody's heaviest line, if it is valid and the best so far."""
        model = self._model
        takes, penalties = self._master.rounded()
        yield 100_000 + 3 * takes.size
        if self.penalties and penalties >= self.penalties:
            return
        if not (self._is_exact and self._master.has_lines()) or (takes.sum(axis=0) > model.maximum).any():
            takes = _within_limits(model, takes)
            yield 50_000 * model.jobs + 5_000 * sum(len(row.people) for row in model.totals)
            if not (tally := Tally(model, takes)).valid:
                return
            penalties = tally.penalties
        if not self.penalties or penalties < self.penalties:
            self.best, self.penalties = takes, penalties
            if not self._to_beat or penalties < self._to_beat:
                self._to_beat, self._improved = penalties, self.work


def _within_limits(model: Model, takes: Bools) -> Bools:
    """The places of `takes` that can be added to the pins, job by job, within people's and jobs' limits."""
    capacity = Capacity(model)
    spare = model.maximum - capacity.takes.sum(axis=0)
    for job in np.flatnonzero(takes.any(axis=0)).tolist():
        capacity.take(np.flatnonzero(takes[:, job] & capacity.able(job))[: spare[job]], job)
    return capacity.takes


_MOST_PAIRS = 5_000_000  # of a person and a job


def suits(model: Model) -> bool:
    """Whether the model is a roster, planned afresh, in which people's own rules span several jobs."""
    has_rules = any(row.step < STEPS for row in model.totals) or any(row.step < STEPS for row in model.runs)
    is_roster = model.times is not None and not (model.complete or model.holders)
    return is_roster and has_rules and 0 < model.allowed.size <= _MOST_PAIRS
