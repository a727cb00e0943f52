"""From a situation to a checked roster."""

from dataclasses import dataclass, replace

from scheduler.domain.roster import Roster
from scheduler.errors import FairshiftError
from scheduler.planning.period.situation import Situation
from scheduler.planning.solving.assembly import assemble
from scheduler.planning.solving.checking import findings
from scheduler.planning.solving.problem import Problem, problem_of
from solver.engine import SOLVERS, WrongAnswer, run_solver
from solver.greedy import fill
from solver.run import Clock, NotApplicable, Outcome, Run


@dataclass(frozen=True, eq=False)
class Method:
    """How to solve."""

    run: Run
    solver: str = "auto"
    fresh: bool = False


def plan(situation: Situation, method: Method) -> Roster:
    """The best roster found, as an unsaved draft that breaks no rule."""
    if method.solver not in SOLVERS:
        raise FairshiftError(f"There is no solver named '{method.solver}'. Choose from {', '.join(SOLVERS)}.")
    clock = Clock()
    problem = problem_of(situation, replace(method.run, clock=clock), method.fresh)
    # Preparing counts toward the time limit, but the solver always gets at least half of it.
    run = replace(
        method.run,
        clock=clock,
        time_limit=max(method.run.time_limit, clock.seconds() + method.run.time_limit / 2),
    )
    roster = assemble(problem, solve_problem(problem, method.solver, run), run)
    for finding in findings(situation, roster):
        raise WrongAnswer(f"the roster from {roster.solver} fails its check: {finding.text}")
    return roster


def solve_problem(problem: Problem, solver: str, run: Run) -> Outcome:
    """An outcome that has an assignment, in which nobody is free for an open place."""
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
    if outcome.staffing_proven or (outcome.takes.sum(axis=0) == problem.model.demand).all():
        return outcome
    return replace(outcome, takes=fill(problem.model, outcome.takes))
