"""Need by the hour, held against the shifts that cover it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from scheduler.domain.roster import Roster, Shift
from scheduler.domain.text import fold, number
from scheduler.domain.time import hours, wall_time


class Stretch(NamedTuple):
    """A part of the need during which nobody comes or goes."""

    need: Shift  # with the stretch's own times
    shifts: tuple[int, ...]  # the positions of the shifts that run through it


def post_of(shift: Shift) -> tuple[str, str]:
    """What the rows of one curve, and the shifts that cover it, have in common."""
    return fold(shift.name), fold(shift.location)


def covers(shift: Shift, need: Shift) -> timedelta:
    """How much of a stretch of need a shift covers."""
    overlap = min(shift.end, need.end) - max(shift.start, need.start)
    fits = overlap > timedelta() and shift.is_chosen and post_of(shift) == post_of(need)
    return overlap if fits else timedelta()


def extends(shift: Shift, own: Shift, need: Shift) -> bool:
    """Whether a shift is somebody's own made longer, so that it covers more of a stretch."""
    return shift.start <= own.start and own.end <= shift.end and covers(shift, need) > covers(own, need)


def stretches(need: Sequence[Shift], shifts: Iterable[Shift]) -> list[Stretch]:
    """The need, cut wherever one of the chosen shifts starts or ends. Other shifts cover nothing."""
    posts = {part.job: post_of(part) for part in need}  # a shift from before a job was renamed still counts
    chosen = defaultdict(list)
    for position, shift in enumerate(shifts):
        if shift.is_chosen:
            post = posts.get(shift.job) or post_of(shift)
            for day in range(shift.start.toordinal(), shift.end.toordinal() + 1):
                chosen[post, day].append((position, shift.start, shift.end))
    found = []
    for part in need:
        post, days = post_of(part), range(part.start.toordinal(), part.end.toordinal() + 1)
        around = (one for day in days for one in chosen.get((post, day), ()))
        near = sorted({one for one in around if one[1] < part.end and part.start < one[2]})
        edges = {edge for _, *both in near for edge in both if part.start < edge < part.end}
        for start, end in pairwise(sorted({part.start, *edges, part.end})):
            running = tuple(position for position, first, last in near if first <= start < last)
            found.append(Stretch(replace(part, start=start, end=end), running))
    return found


def levels(need: Sequence[Shift], worked: Iterable[Shift]) -> list[tuple[Shift, int]]:
    """The longest stretches in which the need and the head count both stay the same, with that count.

    `worked` has a shift once for each of its holders.
    """
    found: list[tuple[Shift, int]] = []
    for part, shifts in stretches(sorted(need, key=lambda one: (post_of(one), one.start)), worked):
        last, heads = found[-1] if found else (part, -1)
        if (last.end, heads, _demand(last)) == (part.start, len(shifts), _demand(part)):
            found[-1] = replace(last, end=part.end), heads
        else:
            found.append((part, len(shifts)))
    return found


def _demand(need: Shift) -> tuple[object, ...]:
    return post_of(need), need.day, need.people, need.minimum, need.priority, need.optional, need.skills


def hours_needed(roster: Roster) -> tuple[Fraction, Fraction]:
    """A roster's need by the hour, and how much of it is short, without what is optional."""
    needed = (part.people * part.hours for part in roster.need if not part.optional)
    short = (
        gap.places * gap.shift.hours for gap in roster.gaps if gap.shift.hourly and not gap.shift.optional
    )
    return sum(needed, Fraction(0)), sum(short, Fraction(0))


class Level(NamedTuple):
    """How many are needed and how many are there, between two times by the clock since a day's midnight."""

    start: timedelta
    end: timedelta
    need: int
    heads: int
    hours: Fraction  # that really pass


class Profile(NamedTuple):
    """One day of a job by the hour, as the manager's pictures show it."""

    day: date
    levels: list[Level]

    @property
    def needed(self) -> Fraction:
        """Hours."""
        return sum((one.need * one.hours for one in self.levels), Fraction(0))

    @property
    def short(self) -> Fraction:
        """Hours that are needed and not covered."""
        return sum((max(0, one.need - one.heads) * one.hours for one in self.levels), Fraction(0))

    @property
    def beyond(self) -> Fraction:
        """Hours that are worked and not needed."""
        return sum((max(0, one.heads - one.need) * one.hours for one in self.levels), Fraction(0))

    @property
    def outcome(self) -> str:
        """'2 short, 1 beyond', or 'covered'."""
        parts = [
            f"{number(many)} {word}"
            for many, word in ((self.short, "short"), (self.beyond, "beyond"))
            if many
        ]
        return ", ".join(parts) or "covered"


def profiles(roster: Roster) -> dict[str, list[Profile]]:
    """Need against cover, by day, for each job by the hour: 'Floor', or 'Floor (North)'."""
    zone, found = roster.settings.zone, dict[str, list[Profile]]()
    for post in dict.fromkeys(map(post_of, roster.need)):
        need = [part for part in roster.need if post_of(part) == post]
        jobs = {part.job for part in need}
        worked = [
            shift
            for place in roster.places
            if (shift := place.shift).hourly and (shift.job in jobs or post_of(shift) == post)
        ]
        short = [gap for gap in roster.gaps if gap.shift.hourly and post_of(gap.shift) == post]
        days: dict[date, list[Level]] = defaultdict(list)
        for start, end in pairwise(
            sorted({edge for one in (*need, *worked) for edge in (one.start, one.end)})
        ):
            parts, there = ([one for one in some if one.start <= start < one.end] for some in (need, worked))
            if parts or there:
                day, wanted = (parts or there)[0].day, sum(part.people for part in parts)
                # Shifts of the roster before may run into this one, so only what is open is short.
                lacking = sum(gap.places for gap in short if gap.shift.start <= start < gap.shift.end)
                first, last = (wall_time(edge, zone) - datetime.combine(day, time()) for edge in (start, end))
                days[day].append(
                    Level(first, last, wanted, max(len(there), wanted - lacking), hours(end - start))
                )
        found[need[0].title] = [Profile(day, days[day]) for day in sorted(days)]
    return found
