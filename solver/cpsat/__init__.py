"""Every rule and every step of the objective, solved exactly by OR-Tools CP-SAT as far as time allows.

`rules` and `scores` state the model, `steps` searches it, and `runner` keeps to the run's limits.
"""

import math
from dataclasses import replace

import numpy as np

from solver.bounds.alone import total_bounds
from solver.bounds.penalties import penalty_bounds
from solver.cpsat.best import Best
from solver.features import EVERYTHING
from solver.greedy import fill
from solver.model import STEPS, Ints, Model, Step
from solver.run import Outcome, Run, Stopped
from solver.verify import quality

NAME = "cpsat"
HONOURS = EVERYTHING


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment that the run's limits allow, with what is proven about it."""
    if run.work_limit is not None:
        run = replace(run, time_limit=math.inf)
    most = total_bounds(model)
    bound = min(model.scoring.scores(most)[model.scoring.counted].tolist(), default=0)
    best = Best(model, run, penalty_bounds(model), bound)
    if model.complete and (best.floors.missing or best.floors.open):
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
    if best.takes is None:
        return Outcome("unknown", NAME, bound=best.bound, reason=reason)
    return Outcome(
        "optimal" if best.optimal() else "feasible",
        NAME,
        best.takes,
        best.bound,
        staffing_proven=best.settled(Step.OPEN),
        proven_through=max(filter(best.settled, STEPS), default=None),
        leximin_proven=best.done(leximin=True),
    )


def _begin(best: Best, run: Run) -> None:
    model = best.model
    if run.start is None and model.holders:
        return
    takes = fill(model, model.pinned() if run.start is None else run.start, run if model.complete else None)
    measured = quality(model, takes)
    if run.accepts(measured.value) and not (model.complete and (takes.sum(axis=0) < model.demand).any()):
        best.offer(takes)


def _finished(best: Best, run: Run) -> bool:
    return best.takes is not None and (run.target is not None or best.done(run.leximin))


def _search(best: Best, most: Ints, run: Run) -> bool:
    """False means that there is no assignment."""
    run.check()
    from solver.cpsat.runner import Runner
    from solver.cpsat.steps import Steps

    model = best.model
    runner, steps = Runner(run, best.patience_left), None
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
