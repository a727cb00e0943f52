"""Joins what two algorithms have found and proven about one model."""

from dataclasses import replace
from itertools import takewhile

from solver.model import STEPS, Model, Penalties, Step
from solver.run import Outcome
from solver.verify import quality


def combined(model: Model, earlier: Outcome, later: Outcome) -> Outcome:
    """The better assignment with everything that either has proven.

    A bound holds for all assignments with penalties as good as its own, so also for the better one.
    """
    if later.status == "infeasible":
        return later
    both = (later, earlier)
    bounds = [outcome.bound for outcome in both if outcome.takes is not None or model.complete]
    bound = min((bound for bound in bounds if bound is not None), default=None)
    found = [(quality(model, outcome.takes), outcome) for outcome in both if outcome.takes is not None]
    if not found:
        return replace(later, bound=bound)
    measured, best = max(
        found, key=lambda pair: (pair[0].rank, pair[1].leximin_proven, pair[1].status == "optimal")
    )
    proven = _proven_through(measured.penalties, both)
    optimal = proven is STEPS[-1] and measured.value == bound
    return replace(
        best,
        status="optimal" if optimal else "feasible",
        bound=bound,
        staffing_proven=proven is not None and proven >= Step.OPEN,
        proven_through=proven,
        reason="",
    )


def _proven_through(penalties: Penalties, outcomes: tuple[Outcome, ...]) -> Step | None:
    """The last step up to which the best of the outcomes has the least penalties. No penalty is below 0."""
    proven = takewhile(lambda step: not penalties[step] or any(one.proves(step) for one in outcomes), STEPS)
    return max(proven, default=None)
