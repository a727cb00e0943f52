"""From a `Problem` to a `Result`: checks the options, runs the algorithm, checks the answer."""

from dataclasses import replace

import numpy as np

from solver.engine import WrongAnswer, run_solver
from solver.merging import merge
from solver.model import Ints, Model
from solver.paper.shared.instance import stretched
from solver.problem import Problem
from solver.result import Result
from solver.run import Outcome, Run
from solver.validation import LARGEST, shown, whole
from solver.verify import faults, quality

_NUMBER = (int, float, np.integer, np.floating)


def solve(
    problem: Problem,
    solver: str = "auto",
    target: int | None = None,
    time_limit: float = 10,
    seed: int = 0,
    epsilon: float = 0.1,
    omega: float = 0,
) -> Result:
    """The allocation with the highest lowest satisfaction that `solver` finds in `time_limit` seconds.

    With a `target`, the first allocation that gives everybody at least that much. `epsilon` and
    `omega` are the tolerances of `fptas` on satisfaction and on budgets.

    Raises ValueError for a bad option, and `NotApplicable` where a named solver does not apply.
    """
    run = Run(time_limit=time_limit, seed=seed, target=target, epsilon=epsilon, omega=omega)
    return answer(problem, solver, run)[0]


def answer(problem: Problem, solver: str, run: Run) -> tuple[Result, str]:
    """The result, and the reason where it has no allocation."""
    if not isinstance(problem, Problem):
        raise ValueError(f"problem is {shown(problem)}, but must be a Problem.")
    _check_options(run)
    given = problem._as_given
    merged = merge(given)
    outcome = run_solver(solver, merged.model, run)
    value = assignment = None
    if outcome.takes is not None:
        people = merged.split(outcome.takes)
        value, assignment = _checked_value(given, people, outcome, run.omega), people.tolist()
    bound = None if outcome.bound is None else int(outcome.bound)
    seconds = round(run.clock.seconds(), 3)
    return Result(outcome.status, value, bound, assignment, outcome.solver, seconds), outcome.reason


def _checked_value(given: Model, people: Ints, outcome: Outcome, omega: float) -> int:
    """Holds the assignment against the problem as it was given, so that merging is checked too."""
    takes = np.arange(given.people)[:, None] == people
    if outcome.status == "approximate":
        given = replace(given, budget=stretched(given.budget, omega))
    for fault in faults(given, takes):
        raise WrongAnswer(f"{outcome.solver} returned an invalid allocation: {fault}")
    return quality(given, takes).value


def _check_options(run: Run) -> None:
    if isinstance(run.seed, bool) or not isinstance(run.seed, int | np.integer) or not 0 <= run.seed < 2**63:
        raise ValueError(f"seed is {shown(run.seed)}, but must be a whole number from 0 to 2^63 - 1.")
    if run.target is not None:
        whole(run.target, "target")
    for name, value in (("time_limit", run.time_limit), ("epsilon", run.epsilon), ("omega", run.omega)):
        if isinstance(value, bool) or not isinstance(value, _NUMBER) or not 0 <= value <= LARGEST:
            raise ValueError(f"{name} is {shown(value)}, but must be a number from 0 to 10^18.")
    if run.epsilon == 0:
        raise ValueError("epsilon is 0, but must be above 0.")
