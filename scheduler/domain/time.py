"""Wall-clock times, instants and periods.

A wall time is a naive datetime in some zone, with `fold` set for the second of a time that occurs
twice. An instant is an aware datetime in UTC, so that subtracting two gives elapsed time.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from fractions import Fraction
from functools import lru_cache
from itertools import groupby

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
DAY = timedelta(days=1)
MINUTE = timedelta(minutes=1)
SECOND = timedelta(seconds=1)


def instant(wall: datetime, zone: tzinfo) -> datetime:
    """The moment of a wall time. A skipped time lands as much later as the clocks skipped."""
    return wall.replace(tzinfo=zone).astimezone(UTC)


def wall_time(moment: datetime, zone: tzinfo) -> datetime:
    """What the clocks of a zone show at an instant."""
    return moment.astimezone(zone).replace(tzinfo=None)


def skipped_by(wall: datetime, zone: tzinfo) -> timedelta:
    """How far the clocks jump over this wall time: zero for a time that exists."""
    return wall_time(instant(wall, zone), zone) - wall


@lru_cache(maxsize=4096)
def midnight(day: date, zone: tzinfo) -> datetime:
    """The instant at which a local day begins."""
    return instant(datetime.combine(day, time()), zone)


@lru_cache(maxsize=4096)
def daily_span(clock: str, day: date, zone: tzinfo) -> tuple[datetime, datetime]:
    """The instants at which hours such as '23:00-06:00' begin on a day, and next end."""
    first, last = (time.fromisoformat(one.replace("24:00", "00:00")) for one in clock.split("-"))
    begins, ends = datetime.combine(day, first), datetime.combine(day + DAY * (last <= first), last)
    return instant(begins, zone), instant(ends, zone)


@lru_cache(maxsize=4096)
def hours(length: timedelta) -> Fraction:
    """A length of time in hours, exact to the second."""
    return Fraction(length // SECOND, 3600)


def week_of(day: date, week_start: int) -> date:
    """The first day of the week that holds `day`; Monday is 0."""
    return day - DAY * ((day.weekday() - week_start) % 7)


def day_label(day: date) -> str:
    """'Tue 5 Jan', whatever the locale."""
    return f"{WEEKDAYS[day.weekday()][:3].title()} {day.day} {_MONTHS[day.month - 1]}"


@dataclass(frozen=True, order=True)
class Period:
    """Whole local days, both ends included."""

    first: date
    last: date

    def __str__(self) -> str:
        return f"{self.first} to {self.last}"

    def __len__(self) -> int:
        return (self.last - self.first).days + 1

    def __iter__(self) -> Iterator[date]:
        return (self.first + DAY * offset for offset in range(len(self)))

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    @property
    def as_options(self) -> str:
        """The period as a command takes it."""
        return f"--from {self.first} --to {self.last}"

    def overlaps(self, other: "Period") -> bool:
        """Whether the two have a day in common."""
        return self.first <= other.last and other.first <= self.last

    def covers(self, other: "Period") -> bool:
        """Whether every day of the other is in this one."""
        return self.first <= other.first and other.last <= self.last

    def widened(self, days: int) -> "Period":
        """With so many more days at each end."""
        return Period(self.first - DAY * days, self.last + DAY * days)


def runs_of(days: Iterable[date], alike: Callable[[date], object] = lambda day: None) -> list[Period]:
    """The days as unbroken stretches, in order. A stretch also ends where `alike` gives another answer."""
    groups = groupby(enumerate(sorted(days)), lambda pair: (alike(pair[1]), pair[1].toordinal() - pair[0]))
    return [Period(run[0][1], run[-1][1]) for run in (list(pairs) for _, pairs in groups)]
