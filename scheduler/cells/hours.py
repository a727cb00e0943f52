"""Finds the hours of a shift in a heading or a cell, such as `Till 3:30p - 12a` or `0600-1400`."""

import re
from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

from scheduler.cells.moments import HALF_DAY, TWELVE_HOUR, parse_range
from scheduler.cells.times import NOON
from scheduler.domain.text import fold
from scheduler.domain.time import DAY

_HALF = r" ?(?:[ap]\.? ?m\b\.?|[ap]\b)"
_UNIT = r"(?: ?(?:h|hrs|uhr|u)\b)"
_CLOCK = r"[0-9]{1,2}(?:[:.h][0-9]{2}){1,2}"
_TIME = rf"(?:(?:{_CLOCK}|[0-9]{{1,4}})(?:{_HALF}|{_UNIT})?|noon|midday|midnight)"
_TO = r"\s*[-\u2010-\u2015\u2212~]+\s*|\s*(?:to|until|till|bis|à|tot)\s*"
_RANGE = re.compile(rf"(?<![\w:./])({_TIME})(?:{_TO})({_TIME})(?![\w:])", re.IGNORECASE)
_BETWEEN_PARTS = re.compile(r"\W*(?:and\W*)?", re.IGNORECASE)  # of a split shift
# Without a second time, a bare number could be anything.
ONE_TIME = re.compile(
    rf"(?<![\w:.])(?:{_CLOCK}(?:{_HALF}|{_UNIT})?|[0-9]{{1,2}}(?:{_HALF}|{_UNIT})|noon)(?![\w:])",
    re.IGNORECASE,
)
_EARLIEST_START = timedelta(hours=5)  # `2-10` is an afternoon, since few shifts start at two in the morning
_SURELY_MORNING = timedelta(hours=8)  # `8-12` is a morning, but `5-9` may be an evening


class Hours(NamedTuple):
    """A start and an end, as the time since the midnight that begins the start's day."""

    start: timedelta
    end: timedelta

    @classmethod
    def between(cls, start: timedelta, end: timedelta) -> "Hours":
        """An end that is not after the start is on the next day."""
        return cls(start, end if end > start else end + DAY)

    def __str__(self) -> str:
        return f"{clock(self.start)}-{clock(self.end if self.end == DAY else self.end % DAY)}"


class Found(NamedTuple):
    """Hours, and where they stand in the text."""

    hours: Hours
    begin: int
    stop: int
    guessed: bool  # written without am or pm, and read as the likelier of two


WHOLE_DAY = Hours(timedelta(), DAY)


def clock(time: timedelta) -> str:
    """'06:30', from the time since midnight."""
    hour, minute = divmod(int(time.total_seconds()) // 60, 60)
    return f"{hour:02}:{minute:02}"


@lru_cache(maxsize=65536)
def hours_in(text: str) -> tuple[Found, ...]:
    """Every range of times in the text, in order."""
    found: list[Found] = []
    for match in _RANGE.finditer(text[:1000]):
        is_split = found and _BETWEEN_PARTS.fullmatch(text, found[-1].stop, match.start())
        if read := _hours(fold(match[1]), fold(match[2]), found[-1].hours if is_split else None):
            found.append(Found(read[0], *match.span(), read[1]))
    return tuple(found)


def _hours(left: str, right: str, before: Hours | None) -> tuple[Hours, bool] | None:
    """The hours, and whether they are a guess. In `10-2, 5-9`, the second part follows the one `before`."""
    left, right = (re.sub(r"(?<=[0-9]) ?u$", "", side) for side in (left, right))
    both = parse_range(f"{'00:00' if left == 'midnight' else left} to {right}")
    if both is None or both[0].time is None or both[1].time is None:
        return None
    start, end = both[0].time % DAY, both[1].time
    if HALF_DAY.search(f"{left} {right}") or not (
        TWELVE_HOUR.fullmatch(left) and TWELVE_HOUR.fullmatch(right)
    ):
        return Hours.between(start, end), False
    if start == end:
        end += NOON
    is_later = before is not None and start <= before.start and before.end <= start + NOON < DAY
    if is_later or (start < _EARLIEST_START and end <= NOON):
        start, end = start + NOON, end + NOON
    return Hours.between(start, end), end >= NOON + timedelta(hours=1) or start < _SURELY_MORNING
