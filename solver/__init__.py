"""Fair allocation of conflicting jobs.

    from solver import Problem, solve

    result = solve(Problem(satisfaction=[[4, 1, None], [2, 2, 5]]))

The four names below are the whole public API. Every submodule is internal.
"""

from solver.api import Result, solve
from solver.problem import Problem
from solver.run import NotApplicable

__all__ = ["NotApplicable", "Problem", "Result", "solve"]
