"""Runs CP-SAT within a run's limits, so that a search that ends by proof always ends the same way."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from ortools.sat.python import cp_model

from solver.cpsat.program import Program
from solver.model import Ints
from solver.run import Run, Stopped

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
    """Keeps account of the time or, under a work limit, of the work."""

    def __init__(self, run: Run, patience: Callable[[], float] = lambda: math.inf) -> None:
        """`patience` gives the seconds after which to stop, if that is before the run ends."""
        self.run, self._patience, self._reserve = run, patience, _LEAST_RESERVE
        self._work = None if run.work_limit is None else run.work_limit * _WORK_UNIT

    @contextmanager
    def writing(self) -> Iterator[None]:
        """CP-SAT cannot stop while it loads a model, so set aside as long as writing the model takes."""
        began = self.run.clock.seconds()
        yield
        self._reserve = max(_LEAST_RESERVE, self.run.clock.seconds() - began)

    def _left(self) -> float:
        """Seconds, or under a work limit deterministic seconds. Raises `Stopped` if there are none."""
        self.run.check()
        left = (
            min(self.run.remaining() - self._reserve, self._patience()) if self._work is None else self._work
        )
        if left <= 0:
            raise Stopped("time ran out" if self._work is None else "the work limit was reached")
        return left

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
        if self._work is None:
            settings.max_time_in_seconds = self._left()
        else:
            work = min(work, self._left())
        settings.max_deterministic_time = work
        status = self._wait(solver, program, _Reporter(found) if found else None)
        if status == cp_model.MODEL_INVALID:
            raise Stopped("the numbers are too large for CP-SAT")
        response = solver.response_proto
        work = response.deterministic_time + _LOADING_A_NEIGHBOURHOOD * local
        if self._work is not None:
            self._work -= max(_WORK_UNIT, work)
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
