"""The order in which the rosters of some days were saved and published, as calendar SEQUENCE numbers.

Nothing records what was exported, so the numbers come from roster numbers, which are never used again.
Saving roster N is (N - 1) * 10, and the publications before the next roster is saved count up from there.
"""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from scheduler.domain.roster import Heading

_STRIDE = 10  # past nine publications in a row SEQUENCE stands still, and the later DTSTAMP decides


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

    def issue(number: int, newest: int, step: int, at: datetime) -> Issue:
        sequence = (newest - 1) * _STRIDE + min(step, _STRIDE - 1)
        return Issue(number, sequence, at, step > 0, newest - 1 - bisect_left(numbers, newest))

    issues = [issue(heading.number, heading.number, 0, heading.created_at) for heading in related]
    steps: Counter[int] = Counter()
    for at, number in sorted((each.published_at, each.number) for each in related if each.published_at):
        newest = max([number, *(heading.number for heading in related if heading.created_at < at)])
        steps[newest] += 1
        issues.append(issue(number, newest, steps[newest], at))
    issues.sort(key=lambda issue: issue.sequence)
    last = max(index for index, issue in enumerate(issues) if issue.number == roster.number)
    return issues[: last + 1]
