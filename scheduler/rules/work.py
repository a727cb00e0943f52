"""What the check on dates looks at, and how it records what it finds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property

from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.timetable import by_day


@dataclass(frozen=True, eq=False)
class Work:
    """The shifts that a roster gives one person, beside their fixed work."""

    person: Person
    shifts: Sequence[Shift]
    only_forbidding: bool = False  # a check may skip the limits that forbid no work
    added: Shift | None = None  # a check may skip the breaches in which this shift has no part

    @cached_property
    def on_day(self) -> dict[date, list[Shift]]:
        """The `shifts` that are on each day."""
        return by_day(self.shifts, self.person.zone)

    def breach(
        self,
        rule: str,
        shifts: Sequence[Shift],
        fact: str,
        *,
        days: Period | None = None,
        size: int = 1,
        amount: Fraction | int = 0,
        weight: int | None = None,
    ) -> Breach:
        """A breach of a built-in rule, which forbids work unless it has a `weight`. `fact` follows 'has'."""
        name = self.person.name
        return Breach(
            rule=rule,
            id=None,
            employee=name,
            jobs=ids_of(shifts),
            keys=tuple(shift.key for shift in shifts),
            first_day=days.first if days else min(shift.day for shift in shifts),
            last_day=days.last if days else max(shift.day for shift in shifts),
            size=size,
            weight=weight,
            reason=f"{name} has {fact}.",
            forbids=weight is None,
            shifts=tuple(shifts),
            obstacle=f"{name} would have {fact}",
            amount=Fraction(amount),
        )

    def bar(self, rule: str, shift: Shift, why: str, weight: int | None = None) -> Breach:
        """A breach by one shift, whatever else they work. `why` follows their name: 'is on leave'."""
        breach = self.breach(rule, [shift], f"{shift.label}, but {why}", weight=weight)
        return replace(breach, obstacle=f"{self.person.name} {why}")


def fixed_work(person: Person, forbids: bool) -> tuple[Shift, ...]:
    """The work that a roster cannot change. A rule that forbids work also makes way for coming pins."""
    return (*person.fixed, *person.ahead) if forbids and person.ahead else person.fixed


def ids_of(shifts: Iterable[Shift]) -> tuple[str, ...]:
    """The ids of the shifts' jobs, each once."""
    return tuple(dict.fromkeys(shift.job for shift in shifts))
