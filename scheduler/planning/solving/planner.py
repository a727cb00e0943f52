"""From a situation to a checked roster."""

from dataclasses import dataclass, replace

from scheduler.domain.roster import Roster
from scheduler.errors import FairshiftError
from scheduler.period.situation import Situation
from scheduler.planning.solving.assembly import assemble
from scheduler.planning.solving.checking import findings
from scheduler.planning.solving.problem import Problem, problem_of, without_new_strain
from scheduler.planning.solving.reasons import with_contradictions
from scheduler.planning.solving.replanning import carried_on
from scheduler.planning.solving.tidiness import with_tidiness
from solver.engine import SOLVERS, WrongAnswer, run_solver
from solver.greedy import fill
from solver.model import Step
from solver.run import Clock, NotApplicable, Outcome, Run
from solver.tidy import tidy
from solver.verify import quality

_PATIENCE = 0.1  # the part of the time limit after which a search that gains nothing may end
_TIDYING = 0.15  # the part of the time limit that the solver leaves for tidying
_TIDY_BY = 0.7  # after a quick proof, tidying may go on until this part of the time limit
_CHECKING = 1e-4  # seconds for each place: about what checking a roster takes, and also starting to tidy it
_LATE = 1  # seconds by which tidying may make a run late


@dataclass(frozen=True, eq=False)
class Method:
    """How to solve."""

    run: Run
    solver: str = "auto"
    fresh: bool = False


def plan(situation: Situation, method: Method) -> Roster:
    """The best roster found, as an unsaved draft that breaks no rule that forbids work."""
    if method.solver not in SOLVERS:
        raise FairshiftError(f"There is no solver named '{method.solver}'. Choose from {', '.join(SOLVERS)}.")
    limit = method.run.time_limit
    run = replace(method.run, clock=Clock(), patience=_PATIENCE * limit)
    problem = problem_of(situation, run, method.fresh)
    # Preparing and checking count toward the time limit, but the solver always gets at least half of it.
    checking = _CHECKING * int(problem.model.demand.sum())
    last, share = limit - checking, _TIDYING * limit * (_TIDYING * limit > checking)
    outcome = solve_problem(problem, method.solver, _until(run, last - share, limit / 2))
    kept, outcome = _spared(problem, outcome, method.solver, _until(run, last - share, limit / 4))
    if run.clock.seconds() + checking < last + _LATE or run.work_limit is not None:
        end = min(last, max(_TIDY_BY * limit, run.clock.seconds() + share))
        outcome = _tidied(kept, outcome, _until(run, end, _TIDYING * limit / 2))
    roster = carried_on(situation, assemble(problem, outcome, run))
    for finding in findings(situation, roster):
        raise WrongAnswer(f"the roster from {roster.solver} fails its check: {finding.reason}")
    return with_contradictions(situation, roster, run)


def solve_problem(problem: Problem, solver: str, run: Run) -> Outcome:
    """An outcome that has an assignment, in which no open place could be filled to advantage."""
    try:
        outcome = run_solver(solver, problem.model, replace(run, leximin=True, omega=0, start=problem.start))
    except NotApplicable as reason:
        raise FairshiftError(
            f"{solver} does not apply: {str(reason).rstrip('.')}. Leave out --solver to let Fairshift choose."
        ) from None
    if outcome.takes is None:
        raise FairshiftError(
            f"{solver} found no roster: {outcome.reason.rstrip('.') or 'time ran out'}. "
            "Leave out --solver to get the best roster that there is."
        )
    if outcome.proves(Step.OPTIONAL) or (outcome.takes.sum(axis=0) >= problem.model.demand).all():
        return outcome
    return replace(outcome, takes=fill(problem.model, outcome.takes))


def _spared(problem: Problem, first: Outcome, solver: str, run: Run) -> tuple[Problem, Outcome]:
    """A re-plan with more changes that keeps the pack's wishes, if as well staffed. Else the first."""
    assert first.takes is not None
    if not (firm := without_new_strain(problem, first.takes)):
        return problem, first
    second = solve_problem(firm, solver, run)
    assert second.takes is not None and first.bound is not None and second.bound is not None
    before, after = (
        quality(problem.model, one).penalties.through(Step.OPEN) for one in (first.takes, second.takes)
    )
    kept, chosen, other = (problem, first, second) if after > before else (firm, second, first)
    if any(after) and not other.proves(Step.OPEN):  # with more time, the other might have been chosen
        bound = max(first.bound, second.bound)
        chosen = Outcome("feasible", chosen.solver, chosen.takes, bound, first.staffing_proven)
    return kept, chosen


def _until(run: Run, end: float, least: float) -> Run:
    """The run ending at second `end`, or `least` seconds from now if that is later."""
    return replace(run, time_limit=max(end, run.clock.seconds() + least))


def _tidied(problem: Problem, outcome: Outcome, run: Run) -> Outcome:
    assert outcome.takes is not None
    model = problem.model
    if not run.remaining() or (model.holders and not (outcome.takes & ~model.holders.held).any()):
        return outcome
    takes = tidy(with_tidiness(problem.situation, model), outcome.takes, run, outcome.solver == "search")
    if takes is not outcome.takes:
        before, after = quality(model, outcome.takes), quality(model, takes)
        if after.scores != before.scores or after.penalties > before.penalties:
            raise WrongAnswer("tidying has changed the scores or made the roster worse")
    return replace(outcome, takes=takes)
