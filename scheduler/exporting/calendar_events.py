"""A roster's places as calendar events, held against the earlier rosters of the same days.

An event keeps its UID for good. Its SEQUENCE is that of the issue in which it last changed, and whoever
held it once and does not now gets it as cancelled. So importing a later file updates a calendar.
"""

import uuid
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from scheduler.domain.roster import Heading, Roster
from scheduler.domain.text import fold
from scheduler.exporting.audience import OPEN, Line, RosterCopy
from scheduler.exporting.calendar_issues import Issue, issues_up_to

_MOVED_DAYS = 62  # how far around the period to look for a job that has left it

Key = tuple[str, int]  # `Shift.key` and slot
Person = int | str  # the employee's row, which outlives a rename, else their folded name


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

    With `published_only` drafts leave no trace, and a job that has moved to another period is cancelled
    here: the caller puts the periods together.
    """

    def __init__(
        self,
        roster: Roster,
        headings: list[Heading],
        load: Callable[[int], Roster],
        identity: str,
        published_only: bool = False,
    ) -> None:
        self._roster, self._load = roster, load
        self._neighbours = [] if published_only else neighbours(roster, headings)
        self._namespace = uuid.uuid5(uuid.NAMESPACE_URL, f"fairshift:{identity}")
        self._trails: dict[Key, _Trail] = {}
        self._bearers: dict[str, list[Person]] = defaultdict(list)  # of a folded name, the latest last
        self._spellings: dict[str, str] = {}
        read = lru_cache(maxsize=1)(lambda number: roster if number == roster.number else load(number))
        for issue in issues_up_to(roster, headings):
            if issue.published or not published_only:
                self._follow(issue, read(issue.number))

    @property
    def names(self) -> list[str]:
        """Everybody in the roster, and every name under which somebody once had one of its places."""
        current = {fold(person.name) for person in self._roster.people}
        return [
            name
            for folded, name in self._spellings.items()
            if folded in current or any(person in self._keys_of for person in self._bearers[folded])
        ]

    def of_team(self) -> list[Event]:
        """Every place, filled or open, and as cancelled those that are gone."""
        return in_order(
            self._event(key, trail.line, cancelled=trail.holder is None)
            for key, trail in self._relevant.items()
            if trail.holder is not None or key not in self._moved
        )

    def of_person(self, name: str) -> list[Event]:
        """Whoever bears the name last has the events; those of its earlier bearers are cancelled."""
        bearers = self._bearers[fold(name)]
        lines = {
            key: self._trails[key].held_by[each] for each in bearers for key in self._keys_of.get(each, [])
        }
        return in_order(
            self._event(key, line, cancelled=self._trails[key].holder != bearers[-1])
            for key, line in lines.items()
            if self._trails[key].holder is not None or self._moved.get(key) != bearers[-1]
        )

    def _follow(self, issue: Issue, roster: Roster) -> None:
        for name, person in _people(roster).items():
            self._spellings[fold(name)] = name
            if self._bearers[fold(name)][-1:] != [person]:
                self._bearers[fold(name)].append(person)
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


def neighbours(roster: Heading, headings: list[Heading]) -> list[Heading]:
    """The published rosters of nearby periods, to which one of this roster's jobs may have moved."""
    return [
        heading
        for heading in headings
        if heading.state == "published"
        and heading.period.overlaps(roster.period.widened(_MOVED_DAYS))
        and not heading.period.overlaps(roster.period)
    ]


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
