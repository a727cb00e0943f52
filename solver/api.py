"""From a `Problem` to a `Result`: checks the options, merges jobs, runs the algorithm, checks the answer.

Identical jobs that exclude each other are merged into one job with several places. The places of one
shift are interchangeable, and an algorithm that knows so does not try each order.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from solver.engine import WrongAnswer, run_solver
from solver.model import Bools, Ints, Model
from solver.paper.instance import stretched
from solver.problem import LARGEST, Problem, shown, whole
from solver.run import Outcome, Run, Status
from solver.verify import faults, quality


@dataclass(frozen=True)
class Result:
    """The fields of an answer file."""

    status: Status
    value: int | None  # the lowest satisfaction; None where there is no allocation
    bound: int | None  # no allocation has a higher value; None where none is known
    assignment: list[int] | None  # the person of each job
    solver: str  # the algorithm that produced the answer
    seconds: float


@dataclass(frozen=True, eq=False)
class Merged:
    """A model whose identical jobs are merged, and the way back to the original jobs."""

    model: Model
    job_of: Ints  # [original job]: the job of `model` of which it is a place

    def split(self, takes: Bools) -> Ints:
        """The person of each original job, from a complete assignment of `model`."""
        assignment = np.empty_like(self.job_of)
        assignment[np.argsort(self.job_of, kind="stable")] = np.nonzero(takes.T)[1]
        return assignment


def merge(model: Model) -> Merged:
    """For a model with only the rules of a problem file, in which every demand is 1."""
    job_of = _kinds(model)
    _, first, demand = np.unique(job_of, return_index=True, return_counts=True)
    if len(first) == model.jobs:
        return Merged(model, job_of)
    pairs = np.sort(job_of[model.conflicts], axis=1)
    times = model.times
    merged = replace(
        model,
        allowed=model.allowed.take(first, axis=1),
        satisfaction=model.satisfaction.take(first, axis=1),
        effort=model.effort.take(first, axis=1),
        demand=demand,
        priority=model.priority[first],
        conflicts=np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0),
        times=times and replace(times, start=times.start[first], end=times.end[first]),
    )
    return Merged(merged, job_of)


def _kinds(model: Model) -> Ints:
    """Equal numbers, in order of first appearance, for jobs that can be merged."""
    kinds = _numbered(_exclusions(model))
    candidates = np.flatnonzero(np.bincount(kinds)[kinds] > 1)
    columns = [b""] * model.jobs
    tables = [table[:, candidates].T for table in (model.allowed, model.satisfaction, model.effort)]
    for job, *values in zip(candidates.tolist(), *tables, strict=True):
        columns[job] = b"".join(value.tobytes() for value in values)
    return _numbered(zip(kinds.tolist(), columns, strict=True))


def _exclusions(model: Model) -> Iterable[Hashable]:
    """For each job a label that it shares only with jobs that exclude it and exclude the same others."""
    listed: list[set[int]] = [set() for _ in range(model.jobs)]
    for one, other in model.conflicts.tolist():
        listed[one].add(other)
        listed[other].add(one)
    if not model.times:
        return (frozenset(others | {job}) for job, others in enumerate(listed))
    spans = list(zip(model.times.start.tolist(), model.times.end.tolist(), strict=True))
    return (
        (span, frozenset(other for other in others if spans[other] != span))
        for span, others in zip(spans, listed, strict=True)
    )


def _numbered(labels: Iterable[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)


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
