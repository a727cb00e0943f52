"""Checks a simulated year as one stretch of time, with no code of the app and no notion of a period."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Berlin")
DAY = timedelta(days=1)
REST_HOURS = 11
MOST_HOURS = 42
MOST_DAYS = 5


@dataclass
class Member:
    name: str
    first_day: date
    last_day: date = date.max
    sick: set[date] = field(default_factory=set)


class Worked(NamedTuple):
    name: str
    start: datetime  # local, with its offset
    end: datetime
    satisfaction: float


def broken_rules(team: Sequence[Member], worked: Sequence[Worked]) -> Iterator[str]:
    for member in team:
        own = sorted(one for one in worked if one.name == member.name)
        days = {one.start.date() for one in own}
        for earlier, later in pairwise(own):
            if later.start - earlier.end < timedelta(hours=REST_HOURS):
                yield f"{member.name} has too little rest before {later.start}"
        for day in sorted(days):
            if day in member.sick or not member.first_day <= day <= member.last_day:
                yield f"{member.name} works on {day}, but is away"
            if all(day + DAY * n in days for n in range(MOST_DAYS + 1)):
                yield f"{member.name} works too many days from {day}"
        for monday, seconds in _weekly_seconds(own).items():
            if seconds > MOST_HOURS * 3600:
                yield f"{member.name} works too many hours in the week of {monday}"


def _weekly_seconds(own: Sequence[Worked]) -> Counter[date]:
    weeks: Counter[date] = Counter()
    for one in own:
        monday = one.start.date() - DAY * one.start.weekday()
        split = min(one.end, datetime.combine(monday + 7 * DAY, time(), ZONE))
        weeks[monday] += int((split - one.start).total_seconds())
        weeks[monday + 7 * DAY] += int((one.end - split).total_seconds())
    return weeks
