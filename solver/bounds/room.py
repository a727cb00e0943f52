"""TRANSITION: the old name of `capacity`."""

from solver.bounds.capacity import Capacity as Room
from solver.bounds.capacity import open_days

__all__ = ["Room", "open_days"]
