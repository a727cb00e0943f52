"""What a person's hours in a roster are reckoned from, kept so that later edits change no past figure."""

from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from typing import Literal, NamedTuple

Span = tuple[datetime, datetime]  # instants, half-open

# A letter for each day of a week.
FREE = "-"  # not of their working week
OPEN = "w"
CLOSED = "c"  # of their working week, but with no work for them
UNPLANNED = "j"  # published before they were in the team


class Week(NamedTuple):
    """One calendar week of one person."""

    days: str  # seven letters
    on_call: bool = False  # the jobs are far too few to fill the contracts, so nothing is due

    @property
    def length(self) -> int:
        """How many days their working week has."""
        return len(self.days) - self.days.count(FREE)


class Loss(NamedTuple):
    """A published shift, or the rest of one, that was taken from somebody."""

    day: date
    start: datetime
    end: datetime
    hours: Fraction
    cause: Literal["leave", "cancelled", "other"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Basis:
    """Contracts and leave are not in it: they are read from today's rows, so corrections to them count."""

    weeks: tuple[Week, ...]  # each calendar week that the roster touches
    clock: tuple[tuple[int, int], ...] = ()  # the minutes of the day between which they can work
    leave: tuple[Span, ...] = ()  # that was known when its days were first published
    losses: tuple[Loss, ...] = ()
    parts: tuple[tuple[str, float], ...] = ()  # their fair part of each thing that was shared out
    granted: int = 0  # how many of their dated requests it grants
    asked: tuple[str, ...] | None = None  # their own wishes, by rule id or kind; None in an older roster
    nights: tuple[tuple[str, bool], ...] = ()  # by key, where a shift began under other clocks or night hours
