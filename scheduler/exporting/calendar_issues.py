"""The order in which the rosters of some days were saved and published, as calendar SEQUENCE numbers.

Nothing records what was exported, and rosters can be removed. So a number comes from an issue's own time,
and from its roster's number, which tells apart the issues of one second.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise

from scheduler.domain.roster import Heading
from scheduler.domain.time import SECOND

_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)  # a SEQUENCE has 31 bits, which last for 68 years from here


@dataclass(frozen=True)
class Issue:
    """A moment from which a roster's calendar may have been handed out."""

    number: int
    sequence: int
    at: datetime
    published: bool
    removed_before: int  # how many earlier rosters are gone; any of them may have differed


def issues_up_to(roster: Heading, headings: list[Heading]) -> list[Issue]:
    """Those of the roster's days, in order and ending with its own latest. `headings` are all, by number."""
    numbers = [heading.number for heading in headings]
    related = [heading for heading in headings if heading.period.overlaps(roster.period)]
    # In order of the newest roster at the time, which holds even if the clock has been set back.
    moments = [(each.number, False, each.created_at, each.number) for each in related]
    for each in related:
        if at := each.published_at:
            newest = max([each.number, *(other.number for other in related if other.created_at < at)])
            moments.append((newest, True, at, each.number))
    moments += _overwritten(related)
    issues, sequence = [], -1
    for newest, published, at, number in sorted(moments):
        sequence = max(sequence + 1, max(0, (at - _EPOCH) // SECOND) + 2 * number + published)
        issues.append(Issue(number, sequence, at, published, newest - 1 - bisect_left(numbers, newest)))
    last = max(index for index, issue in enumerate(issues) if issue.number == roster.number)
    return issues[: last + 1]


def _overwritten(related: list[Heading]) -> Iterator[tuple[int, bool, datetime, int]]:
    """The earlier times in force of rosters that were published again, as `undo` does.

    A roster keeps only its latest time of publishing. But it was in force when its replacement was made.
    """
    published = {each.number: each.published_at for each in related if each.published_at}
    for before, each in pairwise(related):
        if each.replaces in published and each.published_at and published[each.replaces] > each.created_at:
            yield before.number, True, each.created_at, each.replaces
