"""TRANSITION: import these from `words`, and `Breach` from the domain."""

from scheduler.planning.rules.check import _Old as Breach
from scheduler.planning.rules.words import shifts_named, skills_named, with_times

__all__ = ["Breach", "shifts_named", "skills_named", "with_times"]
