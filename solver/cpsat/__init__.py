"""Every rule and every step of the objective, solved exactly by OR-Tools CP-SAT as far as time allows.

`rules` and `scores` state the model as a `program`, and `steps` searches it. They load OR-Tools, so they are
imported only once they are needed.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from solver.bounds.alone import total_bounds
from solver.bounds.counting import lowest_score
from solver.bounds.penalties import penalty_bounds
from solver.features import EVERYTHING, Feature, features
from solver.greedy import fill
from solver.incumbent import Incumbent
from solver.model import STEPS, Bools, Ints, Model, Quality, Step
from solver.rows import measure
from solver.run import Budget, Outcome, Run, Stopped

NAME = "cpsat"
HONOURS = EVERYTHING

_SLOWNESS = 2  # how many seconds one of its deterministic seconds takes, on models as small as it gets
_COUNTED_PEOPLE, _COUNTED_PAIRS = 120, 20_000  # the most for which `counts` is tried


def is_countable(best: Incumbent, run: Run) -> bool:
    """Whether the module `counts` suits the model, and there is something for it to prove."""
    model = best.model
    suits = model.times and model.totals and not (model.holders or model.menu.any())
    is_small = model.people <= _COUNTED_PEOPLE and model.allowed.size <= _COUNTED_PAIRS
    return bool(run.parameters.counts and suits and is_small and best.valid and not best.optimal)


class Best(Incumbent):
    """Tells the listener and the budget of each gain."""

    def __init__(self, model: Model, run: Run, bound: int) -> None:
        super().__init__(model, bound)
        self.run, self.budget = run, Budget(run)
        self._has_burdens = Feature.NEGATIVE_SCORES in features(model)
        self._by_counting = cache(partial(lowest_score, model))

    def offer(self, takes: Bools | Callable[[], Bools], quality: Quality | None = None) -> bool:
        if not super().offer(takes, quality):
            return False
        self.budget.note_gain()
        if self._has_burdens and self.settled(Step.BROKEN):
            self.bound = min(self.bound, self._by_counting(self.quality.penalties.open))
        self.report(self.quality.value, self.bound)
        return True

    def report(self, value: int, bound: int) -> None:
        """Tell the listener the lowest score, its bound and the number of open places."""
        assert self.takes is not None
        self.run.listener.progress(value, min(bound, self.bound), self.model.open_places(self.takes))

    def patience(self) -> float:
        """The work for which the search may go on without a gain. Unproven staffing is worth all there is."""
        if self.run.trial < math.inf and not self.settled(Step.EXTRA):
            return self.run.trial - self.budget.work
        if not self.found or not (self.model.holders or self.settled(Step.OPEN)):
            return math.inf
        is_settled = self.settled(Step.OPEN if self.model.holders else STEPS[-1])
        return self.budget.patience((1 if is_settled else 2) / _SLOWNESS)

    def reaching(self, score: int) -> int:
        """How many people have at least this score."""
        return sum(own >= score for own in self.quality.scores)


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment that the run's limits allow, with what is proven about it."""
    if run.work_limit is not None:
        run = replace(run, time_limit=math.inf)
    most = total_bounds(model)
    bound = min(model.scoring.scores(most)[model.scoring.counted].tolist(), default=0)
    best, least = Best(model, run, bound), penalty_bounds(model)
    best.learn(least, apart=True)
    if model.complete and (least.missing or least.open):
        return Outcome("infeasible", NAME, reason="the people who can take some jobs are too few for them")
    if run.target is not None and run.target > bound:
        return Outcome("infeasible", NAME, bound=bound, reason=f"the lowest score is at most {bound}")
    _begin(best, run)
    reason = ""
    try:
        if not _finished(best, run) and not _search(best, most, run):
            wanted = "keeps every rule" if run.target is None else f"gives everybody {run.target}"
            return Outcome("infeasible", NAME, reason=f"a complete search found no allocation that {wanted}")
    except Stopped as stop:
        reason = str(stop)
    return best.outcome(NAME, reason)


def _begin(best: Best, run: Run) -> None:
    model = best.model
    if run.start is None and model.holders:
        return
    takes = fill(model, model.pinned() if run.start is None else run.start, run if model.complete else None)
    measured = measure(model, takes)
    if run.accepts(measured.value) and not (model.complete and (takes.sum(axis=0) < model.demand).any()):
        best.offer(takes, measured)


def _finished(best: Best, run: Run) -> bool:
    return best.takes is not None and (run.target is not None or best.done(run.leximin))


def _search(best: Best, most: Ints, run: Run) -> bool:
    """False means that there is no assignment."""
    run.check()
    from solver.cpsat.program import Runner
    from solver.cpsat.steps import Steps

    model = best.model
    runner, steps = Runner(best.budget, best.patience), None
    if best.takes is None or not _keeps_holders(best):
        steps = Steps(best, model, most, runner)
        if best.takes is None and not steps.find(run.target):
            return False
        if run.target is not None:
            return True
        if model.holders:
            steps.settle_changes()
    if steps is None or _keeps_holders(best):
        model = _open_places_only(model)
        steps = Steps(best, model, np.minimum(most, total_bounds(model)), runner)
    steps.improve(run.leximin)
    return True


def _keeps_holders(best: Best) -> bool:
    """Whether this is a re-plan in which, provenly, no place needs to change hands."""
    return (
        best.model.holders is not None and best.settled(Step.CHANGES) and not best.quality.penalties.changes
    )


def _open_places_only(model: Model) -> Model:
    """A far smaller model, in which every holder is pinned."""
    fixed = model.pinned() | (model.holders.held if model.holders else False)
    allowed = fixed | (model.allowed & (fixed.sum(axis=0) < model.maximum))
    return replace(model, allowed=allowed, pins=np.argwhere(fixed), holders=None)
