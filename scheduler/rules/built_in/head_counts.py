"""How many people work when: head counts, pins and need by the hour, which alone asks for a menu's shifts."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from math import gcd
from typing import NamedTuple

import numpy as np

from scheduler.domain.need import Stretch, covers, stretches
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import count, listed
from scheduler.domain.time import SECOND, Period, hours
from scheduler.period.curves import Curve
from scheduler.period.person import Person
from scheduler.period.ratings import ShiftIndex
from scheduler.period.situation import Situation
from scheduler.period.timetable import ints
from scheduler.rules.kind import BuiltIn, Holders, Scope, Side, Stake, Work, breach_of
from scheduler.rules.rows import People, Rows, Source, Terms
from scheduler.rules.words import with_times
from solver.model import Bools, Group, HeadCounts, Step, Totals


class HeadCount(BuiltIn):
    """Each shift's demand, and its other head counts unless all are the plain ones."""

    name, of_team, fixes_crew = "head count", True, True

    @classmethod
    def overfull(cls, shift: Shift, crew: Sequence[str]) -> Iterator[Breach]:
        """The fault of a whole roster that gives a shift to too many."""
        if (size := len(crew) - shift.maximum) > 0:
            most = count(shift.maximum, "person", "people")
            reason = f"{shift.label} takes at most {most}; the roster gives it to {listed(crew)}."
            yield breach_of(cls.name, [shift], reason=reason, size=size)

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        shifts = scope.timetable.shifts
        taken = ints(scope.situation.kept_counts.get(shift.key, 0) for shift in shifts)
        rows.demand = np.maximum(0, ints(shift.people for shift in shifts) - taken)
        minimum = np.maximum(0, ints(shift.minimum for shift in shifts) - taken)
        menu = np.array([shift.is_chosen for shift in shifts], np.bool_)
        maximum = np.where(menu, len(people), ints(shift.maximum for shift in shifts)) - taken
        rows.priority = ints(shift.priority for shift in shifts)
        optional = np.array([shift.optional for shift in shifts], np.bool_)
        rows.allowed &= maximum > 0
        if (minimum != 1).any() or (maximum != rows.demand).any():
            rows.head_counts = HeadCounts(
                minimum, np.maximum(1, maximum), optional, menu if menu.any() else None
            )


class Pins(BuiltIn):
    """Whoever is pinned to a shift has it. The model has them in a field of its own."""

    name, fixes_crew, yields_to_hand = "pin", True, True

    @classmethod
    def unmet(cls, situation: Situation, work: Mapping[str, Sequence[Shift]]) -> Iterator[Breach]:
        """The faults of a whole roster that lacks pinned shifts."""
        for person, pins in zip(situation.people, situation.pins, strict=True):
            for shift in (one for one in pins if one not in work.get(person.name, ())):
                reason = f"{person.name} is pinned to {shift.label}, but does not have it."
                yield breach_of(cls.name, [shift], reason=reason, employee=person.name)


class _OfCurves(BuiltIn):
    def holds_for(self, situation: Situation) -> People:
        return super().holds_for(situation) if situation.curves.all else ()


class Need(BuiltIn):
    """At every moment a curve has its `people`, and as few more as can be. It never passes `max_people`.

    What is short is no breach: a roster lists it as open, like the open places of any job.
    """

    name, noun, of_team = "need", "max_people", True

    def check_team(self, scope: Scope, holders: Holders, columns: Collection[int] | None) -> Iterator[Breach]:
        situation, last = scope.situation, None
        for need, running, fixed in scope.shared(_crews):
            if need.max_people is None or not (columns is None or set(columns).intersection(running)):
                continue
            there, most = fixed.union(*map(holders, running)), max(need.people, need.max_people)
            if len(there) > max(most, len(fixed)) and (there, need.start) != last:
                names = listed([situation.people[row].name for row in sorted(there)])
                at = f"{need.label} at {need.start.astimezone(situation.settings.zone):%H:%M}"
                fact = f"{count(len(there), 'person', 'people')} ({names}; at most {most})"
                shifts = [situation.shifts[column] for column in running if holders(column)]
                size = len(there) - max(most, len(fixed))
                yield scope.breach(at, fact, shifts, Period(need.day, need.day), size=size)
            last = (there, need.end) if len(there) > most else None

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        crews, everybody = scope.shared(_crews), tuple(range(len(people)))
        if not crews:
            return
        place = scope.situation.curves.longest // SECOND
        unit = gcd(place, *((crew.need.end - crew.need.start) // SECOND for crew in crews))
        # An open place of a fixed job weighs as much as one person missing for the longest shift.
        rows.priority = rows.priority * (place // unit)
        for need, running, fixed in crews:
            length, wanted = (need.end - need.start) // SECOND // unit, max(0, need.people - len(fixed))
            others = tuple(row for row in everybody if row not in fixed) if fixed else everybody
            lacks = [(Step.OPTIONAL if need.optional else Step.OPEN, wanted)]
            for step, least in [*lacks, (Step.MISSING, need.minimum - len(fixed))]:
                rows.limit_crew(Source(self.name, step, length * need.priority), running, others, least=least)
            rows.limit_crew(Source(self.name, Step.EXTRA, length), running, others, most=wanted)
            if need.max_people is not None:
                most = max(need.people, need.max_people) - len(fixed)
                rows.limit_crew(Source(self.name), running, others, most=most)


class _Crew(NamedTuple):
    need: Shift  # a stretch in which no shift starts or ends
    columns: Group  # the shifts to plan that run through it
    fixed: frozenset[int]  # the rows of those who are there whatever the roster says


def _crews(scope: Scope) -> list[_Crew]:
    """The stretches of every curve that are not past mending."""
    situation = scope.situation
    parts = [part for curve in situation.curves.all for part in curve.need]
    fixed = [(one.row, shift) for one in situation.people for shift in one.fixed if parts and shift.hourly]
    planned = len(situation.shifts)

    def crew(stretch: Stretch) -> _Crew:
        there = frozenset(fixed[at - planned][0] for at in stretch.shifts if at >= planned)
        return _Crew(stretch.need, tuple(at for at in stretch.shifts if at < planned), there)

    found = map(crew, stretches(parts, [*situation.shifts, *(shift for _, shift in fixed)]))
    return [one for one in found if one.columns]


def hours_kept(situation: Situation, allowed: Bools) -> Iterator[Totals]:
    """For a re-plan: whoever's times must change keeps as many of their published hours as can be."""
    menus = _menus(situation)
    for person in situation.people:
        for held in person.held:
            curve = situation.curves.of(held) if held.hourly else None
            columns = (
                [column for column in menus.get(curve, ()) if allowed[person.row, column]] if curve else []
            )
            shared = {one: covers(situation.shifts[one], held) // SECOND for one in columns}
            terms = Terms(((column,), seconds) for column, seconds in shared.items())
            if terms.groups:
                amounts = terms.divided(terms.divisor)
                yield Totals(
                    people=(person.row,),
                    groups=terms.groups,
                    amounts=amounts,
                    least=max(amounts),
                    step=Step.STRAIN,
                )


class OneShift(_OfCurves):
    """Nobody has two shifts of a curve in a day."""

    name, noun, stake = "one shift", "their other shift that day", Stake.PRESENCE

    def concerns(self, scope: Scope, shift: Shift) -> bool:
        return shift.hourly

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        earlier: dict[Curve, tuple[Shift, bool]] = {}
        for shift, new in work.in_order(forbids=False):
            if shift.hourly and (curve := scope.situation.curves.of(shift)):
                first, also_new = earlier.setdefault(curve, (shift, new))
                if first is not shift and (new or also_new):
                    both = " and ".join(one.clock(work.person.zone) for one in (first, shift))
                    yield scope.breach(work.person, f"two shifts on {shift.label} ({both})", [first, shift])

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        menus = _menus(scope.situation)
        for columns in menus.values():
            rows.limit_total(Source(self.name), scope.rows, Terms(((one,), 1) for one in columns), most=1)
        for person in people:
            for shift in person.fixed:
                if shift.hourly and (curve := scope.situation.curves.of(shift)):
                    rows.bar([person.row], menus.get(curve, ()))


class Length(_OfCurves):
    """A shift keeps to its job's `length`. One that is off the step is planned only for its holder."""

    name, noun, stake = "length", "the length of a shift", Stake.HOURS

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        for shift in work.in_question:
            if shift.hourly and (curve := scope.situation.curves.of(shift)):
                band, length = curve.band_at(shift.start), shift.end - shift.start
                if not band.lengths[0] <= length <= band.lengths[1]:
                    lasts = f"{count(hours(length), 'hour')} (shifts last {band.lengths_text})"
                    fact = f"{with_times(shift, work.person.zone)} for {lasts}"
                    yield scope.breach(work.person, fact, [shift])

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        for curve, columns in _menus(scope.situation).items():
            offered = {(shift.start, shift.end) for shift in curve.menu}
            for column in columns:
                shift = scope.timetable.shifts[column]
                if (shift.start, shift.end) not in offered:
                    least, most = curve.band_at(shift.start).lengths
                    holders = [one for one in people if any(held.key == shift.key for held in one.held)]
                    stay = holders if least <= shift.end - shift.start <= most else []
                    rows.bar([one.row for one in people if one not in stay], [column])


class PinnedDay(_OfCurves):
    """Whoever is pinned to a curve must have a shift of it that day, during the rows that the pin names."""

    name, noun = "pinned day", "a pin"

    def holds_for(self, situation: Situation) -> People:
        return super().holds_for(situation) if situation.workplace.pins else ()

    def forbids(self, rule: Rule, side: Side) -> bool:
        return False

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        own = {scope.timetable.columns[shift.key] for shift in work.shifts}
        for pinned, columns in scope.shared(_pinned).get(work.person.row, ()):
            if own.isdisjoint(columns):
                yield scope.breach(
                    work.person, f"no shift on {pinned.label}, in spite of a pin", [pinned], forbids=False
                )

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        accepted = {(one.employee, one.keys) for one in scope.situation.accepted if one.rule == self.name}
        for row, pins in scope.shared(_pinned).items():
            for pinned, columns in pins:
                if (people[row].name, (pinned.key,)) not in accepted:
                    rows.limit_total(Source(self.name, Step.BROKEN), (row,), Terms([(columns, 1)]), least=1)

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        for pinned, columns in scope.shared(_pinned)[person.row] if person else ():
            if person and pinned in breach.shifts:
                yield person.row, scope.timetable.shifts[columns[0]]


def _pinned(scope: Scope) -> dict[int, list[tuple[Shift, Group]]]:
    """For a person's row, each curve that they are pinned to, and the shifts of which they must have one.

    A pin yields to leave and to a change by hand, and is met by work that is fixed.
    """
    situation, found = scope.situation, defaultdict(list)
    menus = _menus(situation)
    bands = [(curve, band.shift) for curve in menus for band in curve.bands]
    index = ShiftIndex(situation.workplace, [replace(band, day=curve.day) for curve, band in bands])
    for pin in situation.workplace.pins:
        person, named = situation.named[pin.employee], defaultdict[Curve, list[Shift]](list)
        for at in index.columns(pin.job, pin.day):
            named[bands[at][0]].append(bands[at][1])
        for curve, rows in named.items():
            is_settled = any(one.hourly and situation.curves.of(one) is curve for one in person.fixed)
            columns = tuple(
                column
                for column in menus[curve]
                if not person.is_away_for(shift := situation.shifts[column])
                and (person.name, shift.work_key) not in situation.barred
                and any(row.start < shift.end and shift.start < row.end for row in rows)
            )
            if columns and not is_settled:
                found[person.row].append((curve.span, columns))
    return dict(found)


def _menus(situation: Situation) -> dict[Curve, list[int]]:
    """The columns of each curve's shifts."""
    found = defaultdict(list)
    for column, shift in enumerate(situation.shifts):
        if shift.hourly and (curve := situation.curves.of(shift)):
            found[curve].append(column)
    return dict(found)
