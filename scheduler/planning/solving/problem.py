"""A situation as one solver model: its rules, its scores, and who holds what already."""

from dataclasses import dataclass, replace

from scheduler.errors import FairshiftError
from scheduler.planning.period.situation import Situation
from scheduler.planning.rules.pins import require_consistent
from scheduler.planning.rules.translation import Translation, held_matrix, translate
from scheduler.planning.solving.scoring import scoring_of
from solver.model import Bools, Holders, Model
from solver.run import Run
from solver.verify import faults


@dataclass(frozen=True, eq=False)
class Problem:
    situation: Situation
    rules: Translation
    model: Model
    start: Bools  # a valid assignment


def problem_of(situation: Situation, run: Run, fresh: bool = False) -> Problem:
    """With `fresh`, places that have not started are planned as if nobody held them."""
    if not situation.workplace.employees:
        raise FairshiftError("There are no employees. Add some with `fairshift import` or `employee add`.")
    require_consistent(situation)
    rules = translate(situation)
    model = replace(rules.model, scoring=scoring_of(situation, rules, run))
    held = held_matrix(situation) & model.allowed
    if fresh or not held.any():
        return Problem(situation, rules, model, model.pinned())
    start = held | model.pinned()
    if any(faults(model, start)):
        from solver.cpsat.keep import most_kept

        start = most_kept(model, held, run)
    # The places that must go for the roster to be valid do not count against `max_changes`.
    forced = int((held & ~start).sum())
    holders = Holders(held, forced + situation.settings.max_changes)
    return Problem(situation, rules, replace(model, holders=holders), start)
