"""Makes a roster tidier without changing what it is worth on any earlier step."""

from solver.model import Bools, Model
from solver.run import Run

__all__ = ["tidy"]


def tidy(model: Model, takes: Bools, run: Run) -> Bools:
    """A valid assignment with the same sorted scores as `takes`, no higher penalty and no worse tidiness."""
    return takes  # TRANSITION
