"""What differs between two rosters: who loses and gains which places, and what it does to them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from scheduler.domain.records import Employee
from scheduler.domain.roster import Roster, Shift
from scheduler.planning.period.published import names_today


@dataclass(frozen=True)
class ShiftChange:
    """One side is None for a shift that only the other roster has."""

    before: Shift | None
    after: Shift | None
    lost: tuple[str, ...]
    gained: tuple[str, ...]
    kept: tuple[str, ...]

    @property
    def shift(self) -> Shift:
        shift = self.after or self.before
        assert shift
        return shift

    @property
    def moved(self) -> bool:
        return bool(self.before and self.after and _where(self.before) != _where(self.after))


@dataclass(frozen=True)
class PersonChange:
    name: str
    lost: tuple[Shift, ...]
    gained: tuple[Shift, ...]
    satisfaction_before: Decimal
    satisfaction_after: Decimal


@dataclass(frozen=True)
class Comparison:
    before: Roster
    after: Roster
    shifts: list[ShiftChange]
    people: list[PersonChange]

    @property
    def places_taken(self) -> int:
        """How many places their holders no longer have."""
        return sum(len(change.lost) for change in self.shifts)


def compare(before: Roster, after: Roster) -> Comparison:
    """People go by their names in `after`, so that a rename is no change."""
    names = names_today(before, [Employee(name=one.name, row=one.employee_row) for one in after.people])
    same = {one.name: one.name for one in after.people}
    old, new = _crews(before, names), _crews(after, same)
    changes = []
    for key in old | new:
        (was, had), (now, has) = old.get(key, (None, set[str]())), new.get(key, (None, set[str]()))
        change = ShiftChange(was, now, *(tuple(sorted(crew)) for crew in (had - has, has - had, had & has)))
        if had != has or change.moved or (was and was.people) != (now and now.people):
            changes.append(change)
    changes.sort(key=lambda change: (change.shift.start, change.shift.end, change.shift.key))
    return Comparison(before, after, changes, _people(changes, _totals(before, names), _totals(after, same)))


def replan_changes(replanned: Sequence[Roster], after: Roster) -> list[Comparison]:
    """Each published roster against its own part of a re-plan, which may have more days or fewer.

    Shifts that none of them had go with the last one.
    """
    parts = [{shift.key for shift in old.shifts if shift.day in after.period} for old in replanned]
    if parts:
        parts[-1] |= {shift.key for shift in after.shifts}.difference(*parts)
    return [compare(_only(old, keys), _only(after, keys)) for old, keys in zip(replanned, parts, strict=True)]


def _only(roster: Roster, keys: set[str]) -> Roster:
    return replace(
        roster,
        places=tuple(place for place in roster.places if place.shift.key in keys),
        gaps=tuple(gap for gap in roster.gaps if gap.shift.key in keys),
    )


def _totals(roster: Roster, names: dict[str, str]) -> dict[str, Decimal]:
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for place in roster.places:
        totals[names[place.employee]] += place.satisfaction
    return totals


def _where(shift: Shift) -> tuple[object, ...]:
    return shift.start, shift.end, shift.location


def _crews(roster: Roster, names: dict[str, str]) -> dict[str, tuple[Shift, set[str]]]:
    crews = {gap.shift.key: (gap.shift, set[str]()) for gap in roster.gaps}
    for place in roster.places:
        crews.setdefault(place.shift.key, (place.shift, set()))[1].add(names[place.employee])
    return crews


def _people(
    changes: list[ShiftChange], before: dict[str, Decimal], after: dict[str, Decimal]
) -> list[PersonChange]:
    moves: dict[str, tuple[list[Shift], list[Shift]]] = {}
    for change in changes:
        for name in change.lost:
            moves.setdefault(name, ([], []))[0].append(change.before or change.shift)
        for name in change.gained:
            moves.setdefault(name, ([], []))[1].append(change.shift)
    return [
        PersonChange(name, tuple(lost), tuple(gained), before[name], after[name])
        for name, (lost, gained) in sorted(moves.items())
    ]
