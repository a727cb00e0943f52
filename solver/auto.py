"""Chooses the algorithm from the shape of the model."""

from importlib import import_module

from solver.model import Model
from solver.run import Outcome, Run


def require(model: Model) -> None:
    """Every model is accepted."""


def solve(model: Model, run: Run) -> Outcome:
    small = model.people * model.jobs <= 600
    outcome: Outcome = import_module("solver.cpsat" if small else "solver.search").solve(model, run)
    return outcome
