"""A roster's places as calendar events, held against the earlier rosters of the same days.

An event keeps its UID for good. Its SEQUENCE is that of the issue in which it last changed, and whoever
held it once and does not now gets it as cancelled. So importing a later file updates a calendar.

Nothing records what was exported, and rosters can be removed. So a SEQUENCE comes from an issue's own time,
and from its roster's number, which tells apart the issues of one second.
"""

import uuid
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property, lru_cache
from itertools import pairwise

from scheduler.domain.roster import Heading, Roster
from scheduler.domain.text import fold
from scheduler.domain.time import SECOND
from scheduler.exporting.audience import OPEN, Line, RosterCopy

_EPOCH = datetime(2026, 1, 1, tzinfo=UTC)  # a SEQUENCE has 31 bits, which last for 68 years from here
_MOVED_DAYS = 62  # how far around the period to look for a job that has left it

Key = tuple[str, int]  # `Shift.key` and slot
Person = int | str  # the employee's row, which outlives a rename, else their folded name


@dataclass(frozen=True)
class Issue:
    """A moment from which a roster's calendar may have been handed out."""

    number: int
    sequence: int
    at: datetime
    published: bool
    removed_before: int  # how many earlier rosters are gone; any of them may have differed


@dataclass(frozen=True, slots=True)
class Event:
    """One place as a calendar shows it."""

    uid: str
    line: Line
    issue: Issue  # in which it last changed
    cancelled: bool


@dataclass(slots=True)
class _Trail:
    """One place through the issues."""

    line: Line  # as it was last seen
    issue: Issue
    holder: Person | None = None  # None once the place is gone
    held_by: dict[Person, Line] = field(default_factory=dict)  # everybody, with what they last saw

    def meet(self, issue: Issue, line: Line, holder: Person | None) -> None:
        same = holder == self.holder and _shown(line) == _shown(self.line)
        confirmed = issue.published and not self.issue.published
        if not same or confirmed or issue.removed_before != self.issue.removed_before:
            self.issue = issue
        self.line, self.holder = line, holder
        if holder is not None:
            self.held_by[holder] = line


class Calendars:
    """The team's calendar and each person's. `load` reads a saved roster, and `headings` are all of them.

    `today` has the row of whoever bears each name now.
    With `published_only` drafts leave no trace, and a job that has moved to another period is cancelled
    here: the caller puts the periods together.
    """

    def __init__(
        self,
        roster: Roster,
        headings: list[Heading],
        load: Callable[[int], Roster],
        identity: str,
        today: Mapping[str, int | None] | None = None,
        published_only: bool = False,
    ) -> None:
        self._roster, self._load = roster, load
        self._neighbours = [] if published_only else neighbours(roster, headings)
        self._namespace = uuid.uuid5(uuid.NAMESPACE_URL, f"fairshift:{identity}")
        self._trails: dict[Key, _Trail] = {}
        self._bearers: dict[str, Person] = {}  # who last bore each folded name
        self._spellings: dict[str, str] = {}
        read = lru_cache(maxsize=1)(lambda number: roster if number == roster.number else load(number))
        for issue in issues_up_to(roster, headings):
            if issue.published or not published_only:
                self._follow(issue, read(issue.number))
        known = {*_people(roster).values(), *self._keys_of}
        self._spellings = {key: name for key, name in self._spellings.items() if self._bearers[key] in known}
        for name, row in (today or {}).items():
            if row in known or (
                row and fold(name) in self._spellings and isinstance(self._bearers[fold(name)], int)
            ):
                self._spellings[fold(name)], self._bearers[fold(name)] = name, row
        self._in_force = [
            Calendars(load(one.number), headings, load, identity)
            for one in (headings if roster.state == "draft" else ())
            if one.state == "published" and one.period.overlaps(roster.period)
        ]

    @property
    def names(self) -> list[str]:
        """Everybody who is in the roster or once had one of its places, under each name that they had."""
        return list(self._spellings.values())

    def of_team(self) -> list[Event]:
        """Every place, filled or open, and as cancelled those that are gone."""
        events = (
            self._event(key, trail.line, cancelled=trail.holder is None)
            for key, trail in self._relevant.items()
            if trail.holder is not None or key not in self._moved
        )
        return _yielding_to([event for one in self._in_force for event in one.of_team()], events)

    def of_person(self, name: str) -> list[Event]:
        """The events of whoever bears the name last, and nothing of its earlier bearers."""
        return self._of(self._bearers[fold(name)])

    def _of(self, person: Person) -> list[Event]:
        trails = {key: self._trails[key] for key in self._keys_of.get(person, [])}
        events = (
            self._event(key, trail.held_by[person], cancelled=trail.holder != person)
            for key, trail in trails.items()
            if trail.holder is not None or self._moved.get(key) != person
        )
        return _yielding_to([event for one in self._in_force for event in one._of(person)], events)

    def _follow(self, issue: Issue, roster: Roster) -> None:
        for name, person in _people(roster).items():
            self._spellings[fold(name)] = name
            self._bearers[fold(name)] = person
        places = _places(roster)
        for key, (line, holder) in places.items():
            self._trails.setdefault(key, _Trail(line, issue)).meet(issue, line, holder)
        for key, trail in self._trails.items():
            if key not in places and trail.line.shift.day in roster.period:
                trail.meet(issue, trail.line, None)

    def _event(self, key: Key, line: Line, cancelled: bool) -> Event:
        uid = uuid.uuid5(self._namespace, f"{key[1]}:{key[0]}")
        return Event(f"{uid}@fairshift", line, self._trails[key].issue, cancelled)

    @cached_property
    def _relevant(self) -> dict[Key, _Trail]:
        """An earlier roster may have reached beyond these days; its other places are left alone."""
        return {
            key: trail for key, trail in self._trails.items() if trail.line.shift.day in self._roster.period
        }

    @cached_property
    def _keys_of(self) -> dict[Person, list[Key]]:
        keys = defaultdict(list)
        for key, trail in self._relevant.items():
            for person in trail.held_by:
                keys[person].append(key)
        return dict(keys)

    @cached_property
    def _moved(self) -> dict[Key, Person]:
        """Who holds the places published for nearby periods: cancelling one here would cancel it there."""
        return {
            key: holder
            for heading in self._neighbours
            for key, (_, holder) in _places(self._load(heading.number)).items()
        }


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


def neighbours(roster: Heading, headings: list[Heading]) -> list[Heading]:
    """The published rosters of nearby periods, to which one of this roster's jobs may have moved."""
    return [
        heading
        for heading in headings
        if heading.state == "published"
        and heading.period.overlaps(roster.period.widened(_MOVED_DAYS))
        and not heading.period.overlaps(roster.period)
    ]


def _yielding_to(published: Iterable[Event], events: Iterable[Event]) -> list[Event]:
    """The events in order. A draft's neither cancel nor outrank a published one, which so can be put back."""
    in_force, kept = {event.uid: event for event in published if not event.cancelled}, []
    for event in events:
        if not (other := in_force.get(event.uid)):
            kept.append(event)
        elif not event.cancelled:
            same = _shown(event.line) == _shown(other.line)
            kept.append(replace(event, issue=replace(other.issue, published=same)))
    return in_order(kept)


def _people(roster: Roster) -> dict[str, Person]:
    return {person.name: person.employee_row or fold(person.name) for person in roster.people}


def _places(roster: Roster) -> dict[Key, tuple[Line, Person]]:
    people = _people(roster) | {OPEN: OPEN}
    lines = RosterCopy(roster, notice_board=True).lines
    return {(line.shift.key, line.slot): (line, people[line.employee]) for line in lines}


def _shown(line: Line) -> tuple[object, ...]:
    shift = line.shift
    return line.employee, line.places, shift.name, shift.start, shift.end, shift.location, shift.note


def in_order(events: Iterable[Event]) -> list[Event]:
    """By time, and always the same way for the same events."""
    return sorted(events, key=lambda event: (event.line.shift.start, event.line.shift.key, event.line.slot))
