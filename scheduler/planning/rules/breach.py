"""A broken rule, in a manager's words."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo
from fractions import Fraction
from typing import Literal

from scheduler.domain.roster import Shift
from scheduler.domain.text import count, listed
from scheduler.domain.time import day_label

Rule = Literal[
    "employment", "leave", "skill", "refusal", "overlap", "rest", "conflict", "budget", "hours", "days"
]
BARS: tuple[Rule, ...] = ("employment", "leave", "skill", "refusal")  # hold whatever else a person works


@dataclass(frozen=True)
class Breach:
    """A rule that some of a person's shifts break."""

    rule: Rule
    employee: str
    shifts: tuple[Shift, ...]
    fact: str  # for a bar, what follows the name; else what follows "has"
    amount: Fraction = Fraction(0)  # the rest, effort, hours or days that the shifts come to

    def as_fact(self) -> str:
        """'Ada has 8 hours of rest between ...'."""
        if self.rule in BARS:
            return f"{self.employee} has {self.shifts[0].label}, but {self.fact}"
        return f"{self.employee} has {self.fact}"

    def as_obstacle(self) -> str:
        """'Ada would have 8 hours of rest between ...'."""
        return f"{self.employee} {'' if self.rule in BARS else 'would have '}{self.fact}"


def with_times(shift: Shift, zone: tzinfo) -> str:
    """'Night (Tue 5 Jan 22:00-06:00)'."""
    return f"{shift.name} ({day_label(shift.day)} {shift.clock(zone)})"


def shifts_named(shifts: Sequence[Shift], most: int = 3) -> str:
    """'Tue 5 Jan, Night; Wed 6 Jan, Night and 2 other jobs'. Labels have commas of their own."""
    labels = [shift.label for shift in shifts]
    if len(labels) > most:
        labels[most - 1 :] = [count(len(labels) - most + 1, "other job")]
    return " and ".join(filter(None, ["; ".join(labels[:-1]), *labels[-1:]]))


def skills_named(skills: Sequence[str]) -> str:
    return f"the skill{'s' if len(skills) > 1 else ''} {listed(skills)}"
