"""What differs between two rosters: who loses and gains which places, and what it does to them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from scheduler.domain.records import Employee
from scheduler.domain.roster import Roster, Shift, Standing
from scheduler.domain.text import fold
from scheduler.domain.time import Period
from scheduler.period.published import names_today


@dataclass(frozen=True)
class ShiftChange:
    """One side is None for a shift that only the other roster has."""

    before: Shift | None
    after: Shift | None
    lost: tuple[str, ...]
    gained: tuple[str, ...]
    kept: tuple[str, ...]
    short: int = 0  # of a stretch of need by the hour: how many it lacks now

    @property
    def shift(self) -> Shift:
        """As it is now, or as it was if it is gone."""
        shift = self.after or self.before
        assert shift
        return shift

    @property
    def moved(self) -> bool:
        """Whether its times or its location differ."""
        return bool(self.before and self.after and _where(self.before) != _where(self.after))

    @property
    def open_places(self) -> int:
        """How many of its places are open now."""
        if self.shift.hourly:
            return self.short
        return max(0, self.after.people - len(self.kept) - len(self.gained)) if self.after else 0


@dataclass(frozen=True)
class PersonChange:
    """The shifts that one person loses and gains."""

    name: str
    lost: tuple[Shift, ...]
    gained: tuple[Shift, ...]
    satisfaction_before: Decimal
    satisfaction_after: Decimal


@dataclass(frozen=True)
class Comparison:
    """Two rosters, and the shifts and people in which they differ."""

    before: Roster
    after: Roster
    shifts: list[ShiftChange]
    people: list[PersonChange]

    @property
    def places_taken(self) -> int:
        """How many places their holders no longer have."""
        return sum(len(change.lost) for change in self.shifts)

    @property
    def standings(self) -> list[tuple[Standing | None, Standing]]:
        """The figures before and after of everybody whose places or times change, by name."""
        concerned = {
            name for one in self.shifts for name in (*one.lost, *one.gained, *(one.kept if one.moved else ()))
        }
        names = _names_in(self.after, self.before)
        old = {names[one.name]: one for one in self.before.people}
        people = sorted(
            (one for one in self.after.people if one.name in concerned), key=lambda one: fold(one.name)
        )
        return [(old.get(one.name), one) for one in people]


def compare(before: Roster, after: Roster, within: Period | None = None) -> Comparison:
    """What differs, on all days or on those `within` a period.

    People go by their names in `after`, so that a rename is no change.
    """
    if within:
        before, after = (
            _only(roster, {shift.key for shift in roster.shifts if shift.day in within})
            for roster in (before, after)
        )
    names = _names_in(after, before)
    same = {one.name: one.name for one in after.people}
    old, new = _crews(before, names), _crews(after, same)
    changes = list(_by_the_hour(before, after, names))
    for key in old | new:
        (was, had), (now, has) = old.get(key, (None, set[str]())), new.get(key, (None, set[str]()))
        lost, gained, kept = (tuple(sorted(crew)) for crew in (had - has, has - had, had & has))
        change = ShiftChange(was, now, lost, gained, kept)
        if had != has or change.moved or (was and was.people) != (now and now.people):
            changes.append(change)
    changes.sort(key=lambda change: (change.shift.start, change.shift.end, change.shift.key))
    return Comparison(before, after, changes, _people(changes, _totals(before, names), _totals(after, same)))


def _by_the_hour(before: Roster, after: Roster, names: dict[str, str]) -> Iterator[ShiftChange]:
    """Each person's new times, then the shifts that change hands, then the stretches that are newly short."""
    old = {(names[one.employee], one.shift.key): one.shift for one in before.places if one.shift.hourly}
    new = {(one.employee, one.shift.key): one.shift for one in after.places if one.shift.hourly}
    lost, gained = (
        {pair: one[pair] for pair in one if pair not in other} for one, other in ((old, new), (new, old))
    )
    for (name, key), was in list(lost.items()):
        if now := next(
            (s for (who, _), s in gained.items() if (who, s.work_key) == (name, was.work_key)), None
        ):
            del lost[name, key], gained[name, now.key]
            yield ShiftChange(was, now, (), (), (name,))
    for key, shift in {key: shift for (_, key), shift in (lost | gained).items()}.items():
        crews = (lost, gained, old.keys() & new.keys())
        left, joined, stayed = (tuple(sorted(name for name, own in crew if own == key)) for crew in crews)
        yield ShiftChange(shift, shift, left, joined, stayed)
    known = {(gap.shift.work_key, *_where(gap.shift), gap.places) for gap in before.gaps}
    for gap in after.gaps:
        if gap.shift.hourly and (gap.shift.work_key, *_where(gap.shift), gap.places) not in known:
            yield ShiftChange(gap.shift, gap.shift, (), (), (), gap.places)


def replan_changes(replanned: Sequence[Roster], after: Roster) -> list[Comparison]:
    """Each published roster against its own part of a re-plan, which may have more days or fewer.

    Shifts that none of them had go with the last one.
    """
    hourly = [shift for shift in after.shifts if shift.hourly]
    parts = [
        {shift.key for shift in old.shifts if shift.day in after.period}
        | {shift.key for shift in hourly if shift.day in old.period}
        for old in replanned
    ]
    if parts:
        parts[-1] |= {shift.key for shift in after.shifts}.difference(*parts)
    return [compare(_only(old, keys), _only(after, keys)) for old, keys in zip(replanned, parts, strict=True)]


def _names_in(after: Roster, before: Roster) -> dict[str, str]:
    """What each person of the roster `before` is called in the one `after`."""
    return names_today(before, [Employee(name=one.name, row=one.employee_row) for one in after.people])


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
    return {key: crew for key, crew in crews.items() if not crew[0].hourly}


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
