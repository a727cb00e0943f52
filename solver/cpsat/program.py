"""A CP-SAT model written as arrays of variable numbers, which is several times quicker than expressions.

A `Runner` solves it within a run's limits, so that a search that ends by proof always ends the same way.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from ortools.sat.python import cp_model

from solver.model import Ints
from solver.run import Budget, Stopped


class Sum(NamedTuple):
    """A linear expression."""

    variables: Sequence[int] = ()
    weights: Sequence[int] = ()
    constant: int = 0

    @classmethod
    def of(cls, variables: Ints | Sequence[int], weights: Ints | int = 1, constant: int = 0) -> Self:
        """From arrays, or with one weight for all."""
        numbers = np.asarray(variables, np.int64)
        return cls(numbers.tolist(), np.broadcast_to(weights, numbers.shape).tolist(), constant)

    @classmethod
    def total(cls, parts: Iterable["Sum"]) -> Self:
        """The parts added up, with each variable named once."""
        weights: dict[int, int] = {}
        constant = 0
        for part in parts:
            constant += part.constant
            for variable, weight in zip(part.variables, part.weights, strict=True):
                weights[variable] = weights.get(variable, 0) + weight
        kept = {variable: weight for variable, weight in weights.items() if weight}
        return cls(list(kept), list(kept.values()), constant)

    def times(self, factor: int) -> "Sum":
        """This expression multiplied by a number."""
        return Sum(self.variables, [factor * weight for weight in self.weights], factor * self.constant)

    def plus(self, variable: int, weight: int) -> "Sum":
        """This expression with one more term."""
        return Sum([*self.variables, variable], [*self.weights, weight], self.constant)


def negated(literal: int) -> int:
    """The literal that is true when this one is false."""
    return -literal - 1


class Program:
    """Variables are numbers. A literal is a Boolean variable, or its `negated` form."""

    def __init__(self, model: cp_model.CpModel | None = None) -> None:
        self.model = model or cp_model.CpModel()
        self._proto = self.model.proto
        self.is_small = False  # so small that its whole linear relaxation costs more than it gains

    def copy(self) -> "Program":
        """A program that can be added to without changing this one."""
        return Program(self.model.clone())

    def integer(self, low: int, high: int) -> int:
        """A new variable."""
        self._proto.variables.add().domain.extend((low, min(high, cp_model.INT_MAX)))
        return len(self._proto.variables) - 1

    def booleans(self, count: int) -> Ints:
        """So many new Boolean variables."""
        variables = self._proto.variables
        for _ in range(count):
            variables.add().domain.extend((0, 1))
        return np.arange(len(variables) - count, len(variables))

    def between(self, low: int, total: Sum, high: int, when: Sequence[int] = ()) -> None:
        """Holds whenever all of the literals `when` do."""
        constraint = self._proto.constraints.add()
        constraint.enforcement_literal.extend(when)
        constraint.linear.vars.extend(total.variables)
        constraint.linear.coeffs.extend(total.weights)
        limits = (low - total.constant, high - total.constant)
        constraint.linear.domain.extend([max(cp_model.INT_MIN, min(cp_model.INT_MAX, end)) for end in limits])

    def at_least(self, total: Sum, low: int, when: Sequence[int] = ()) -> None:
        """As `between`, with no upper limit."""
        self.between(low, total, 2**64, when)

    def at_most(self, total: Sum, high: int, when: Sequence[int] = ()) -> None:
        """As `between`, with no lower limit."""
        self.between(-(2**64), total, high, when)

    def at_most_one(self, literals: Sequence[int]) -> None:
        """No two of the literals are true."""
        self._proto.constraints.add().at_most_one.literals.extend(literals)

    def any_of(self, literals: Sequence[int]) -> None:
        """At least one of the literals is true."""
        self._proto.constraints.add().bool_or.literals.extend(literals)

    def all_of(self, literals: Sequence[int]) -> None:
        """Every literal is true."""
        self._proto.constraints.add().bool_and.literals.extend(literals)

    def square(self, square: int, variable: int) -> None:
        """`square` equals `variable` times itself."""
        product = self._proto.constraints.add().int_prod
        for side, number in ((product.target, square), *((product.exprs.add(), variable) for _ in range(2))):
            side.vars.append(number)
            side.coeffs.append(1)

    def highest(self, total: Sum) -> int:
        """The most that the variables' own limits allow the expression to be."""
        terms = zip(total.variables, total.weights, strict=True)
        variables = self._proto.variables
        return total.constant + sum(weight * variables[one].domain[int(weight > 0)] for one, weight in terms)

    def minimise(self, total: Sum) -> None:
        """Make the expression the objective. Its constant is left out."""
        self._proto.objective.vars.extend(total.variables)
        self._proto.objective.coeffs.extend(total.weights)

    def hint(self, variables: Sequence[int], values: Sequence[int]) -> None:
        """Where the search starts."""
        self._proto.solution_hint.vars.extend(variables)
        self._proto.solution_hint.values.extend(values)


_WORK_UNIT = 0.001  # of CP-SAT's deterministic seconds
_LOADING_A_NEIGHBOURHOOD = 0.015  # deterministic seconds that CP-SAT does not count itself
_SHORT = 1  # deterministic seconds
_POLL_SECONDS = 0.05
_LEAST_RESERVE = 0.02  # seconds
# Workers that take turns give the same answer every time, but only for the same number of workers.
# With fewer than four, CP-SAT leaves out its local search.
_WORKERS = 4

Found = Callable[[int, int], None]  # hears the objective and its bound at each solution


@dataclass(frozen=True, eq=False)
class Answer:
    """What one search found."""

    values: Ints | None  # of every variable, in the best solution found
    proven: bool  # the solution is best, or there is none
    work: float  # the deterministic seconds used
    bound: int | None = None  # on the objective, from below


class Runner:
    """Solves programs within a budget."""

    def __init__(self, budget: Budget, patience: Callable[[], float] = lambda: math.inf) -> None:
        """`patience` gives the work after which to stop, if that is before the budget ends."""
        self.run, self._budget, self._patience, self._reserve = budget.run, budget, patience, _LEAST_RESERVE

    @contextmanager
    def writing(self) -> Iterator[None]:
        """CP-SAT cannot stop while it loads a model, so set aside as long as writing the model takes."""
        began = self.run.clock.seconds()
        yield
        self._reserve = max(_LEAST_RESERVE, self.run.clock.seconds() - began)

    def solve(
        self, program: Program, work: float, team: bool, found: Found | None = None, local: bool = False
    ) -> Answer:
        """Use up to `work` deterministic seconds.

        One worker is quickest at small proofs. A `team` also has the heuristics that large models need.
        A `local` search has most of its variables fixed, and is too short to gain from cuts or symmetry.
        """
        solver = cp_model.CpSolver()
        settings = solver.parameters
        settings.catch_sigint_signal = False
        settings.random_seed = self.run.seed % 2**31
        settings.absolute_gap_limit = 0  # the gap is compared in floating point
        _choose_search(solver, program, team)
        if work < _SHORT:  # these parts of the presolve could use it all
            settings.find_big_linear_overlap = False
            settings.presolve_inclusion_work_limit = 0
        if local:
            settings.cut_level = settings.symmetry_level = 0
        budget = self._budget
        budget.check()
        units, seconds = min(budget.end - budget.work, self._patience()), budget.seconds() - self._reserve
        if min(units, seconds) <= 0:
            raise Stopped("time ran out")
        settings.max_time_in_seconds, settings.max_deterministic_time = seconds, min(work, units * _WORK_UNIT)
        status = self._wait(solver, program, _Reporter(found) if found else None)
        if status == cp_model.MODEL_INVALID:
            raise Stopped("the numbers are too large for CP-SAT")
        response = solver.response_proto
        work = response.deterministic_time + _LOADING_A_NEIGHBOURHOOD * local
        budget.work += max(1, work / _WORK_UNIT)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer(None, status == cp_model.INFEASIBLE, work)
        values = np.array(list(response.solution), np.int64)
        return Answer(values, status == cp_model.OPTIMAL, work, response.inner_objective_lower_bound)

    def _wait(self, solver: cp_model.CpSolver, program: Program, reporter: "_Reporter | None") -> object:
        """Python handles Ctrl-C only in the main thread, so CP-SAT runs in another."""
        with ThreadPoolExecutor(1) as pool:
            search = pool.submit(solver.solve, program.model, reporter)
            try:
                while not search.done() and not self.run.interrupt.is_set():
                    wait([search], _POLL_SECONDS)
            finally:
                while not search.done():
                    solver.stop_search()
                    wait([search], _POLL_SECONDS)
            return search.result()


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: Found) -> None:
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(round(self.objective_value), round(self.best_objective_bound))


def _choose_search(solver: cp_model.CpSolver, program: Program, team: bool) -> None:
    settings = solver.parameters
    # A run solves many similar programs, so a thorough presolve of each would cost more than it gains.
    settings.max_presolve_iterations = 1
    settings.cp_model_probing_level = 0
    settings.num_workers = _WORKERS if team else 1
    if team:
        settings.interleave_search = True
        settings.subsolvers.extend(["max_lp", "quick_restart_no_lp"])
    elif program.model.has_objective() and not program.is_small:
        # Bounds come from the whole linear relaxation. It only slows the search for any solution.
        settings.linearization_level = 2
        settings.add_lp_constraints_lazily = False
