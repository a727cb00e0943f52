"""Need by the hour, held against the shifts that cover it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

from scheduler.domain.roster import Shift
from scheduler.domain.text import fold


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


def stretches(need: Sequence[Shift], shifts: Iterable[Shift]) -> list[Stretch]:
    """The need, cut wherever one of the chosen shifts starts or ends. Other shifts cover nothing."""
    posts = {part.job: post_of(part) for part in need}  # a shift from before a job was renamed still counts
    chosen = defaultdict(list)
    for position, shift in enumerate(shifts):
        if shift.is_chosen:
            chosen[posts.get(shift.job) or post_of(shift)].append((position, shift.start, shift.end))
    found = []
    for part in need:
        near = [one for one in chosen[post_of(part)] if one[1] < part.end and part.start < one[2]]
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
