"""Holds a roster against every rule, on dates and exact numbers. It runs no solver and reads no primitive."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from scheduler.domain.packs import is_of_pack
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import fold, listed
from scheduler.domain.time import day_label
from scheduler.period.person import Person
from scheduler.period.situation import Situation
from scheduler.rules.kind import Scope, Work
from scheduler.rules.rulebook import Depth, Entry, depth_of, rulebook_of

_MOST_NAMED = 3  # places tried for one breach
_MOST_TRIES = 30_000  # for one roster, each counted as often as the period has days


class RosterCheck:
    """One roster's work in one situation.

    A breach that `forbids` is of step 1. One that does not is of another must if it has no `weight`, and
    else of a wish. Fixed work alone breaches nothing but `with`.
    """

    def __init__(self, situation: Situation, work: Mapping[str, Sequence[Shift]]) -> None:
        """`work` has each name's shifts among `situation.shifts`. Kept ones may be among them."""
        self._situation, self._book = situation, rulebook_of(situation)
        self._work: list[Work] = []
        self._holders: dict[int, set[int]] = defaultdict(set)
        self._found: dict[tuple[Scope, int], list[Breach]] = {}
        for person in self._book.people:
            kept = {place.shift.key for place in person.history} if situation.kept else ()
            self._work.append(Work(person, [one for one in work.get(person.name, ()) if one.key not in kept]))
            for shift in self._work[-1].shifts:
                self._holders[situation.columns[shift.key]].add(person.row)

    @cached_property
    def cases(self) -> list[Breach]:
        """Every breach as the objective counts it, with overlapping stretches apart."""
        return self._cases(Depth.WISHES)

    def breaches(self, depth: Depth = Depth.WISHES) -> list[Breach]:
        """Every breach as it is shown. One that a plan could not avoid says what is in the way."""
        way, found = (
            _InTheWay(self, self._situation),
            self.cases if depth is Depth.WISHES else self._cases(depth),
        )
        return [
            replace(one, reason=one.reason + why) if (why := way.sentence(one)) else one
            for one in self._book.merged(found)
        ]

    def musts(self) -> list[Breach]:
        """Only the breaches of musts, which need no hours and no fair parts."""
        return [one for one in self.breaches(Depth.MUSTS) if one.weight is None]

    def faults(self) -> list[Breach]:
        """Only the breaches that forbid work, which are quicker to find."""
        busy = (replace(work, only_forbidding=True) for work in self._work if work.shifts)
        found = [breach for work in busy for breach in self._book.breaches(work)]
        found += self._of_whole_teams(Depth.FORBIDDING)
        return self._book.merged(breach for breach in found if breach.forbids)

    def obstacles(self, name: str, shift: Shift, without: Collection[Shift] = ()) -> list[Breach]:
        """What forbids giving somebody one more shift, once they have given up those in `without`."""
        return list(self._obstacles(name, shift, without))

    def obstacle(self, name: str, shift: Shift, without: Collection[Shift] = ()) -> Breach | None:
        """The first of `obstacles`, for which the later rules need not be asked."""
        return next(self._obstacles(name, shift, without), None)

    def consequences(
        self,
        name: str,
        shift: Shift,
        without: Collection[Shift] = (),
        instead_of: str | None = None,
        depth: Depth = Depth.WISHES,
    ) -> list[Breach]:
        """As `obstacles`, but every breach that would be new or larger, of musts and wishes too.

        `instead_of` names a holder who gives the shift up. The rules about that person alone are left out.
        """
        work, giver = self._changed(name, shift, without), self._situation.named.get(instead_of or "")
        changed, before, after = [shift, *without], list[Breach](), list[Breach]()
        for kind, scope in self._book.rules_of(work.person, depth):
            if any(kind.concerns(scope, one) for one in changed):
                before += self._own((kind, scope), work.person.row)
                after += kind.check(scope, work)
        worse = set(_worse(before, after))
        own = [one for one in after if one in worse or (one.forbids and shift.key in one.keys)]
        found = self._book.merged([*own, *self._of_teams(work, changed, giver, depth)])
        return [one for one in found if one.weight is None or depth is Depth.WISHES]

    def needing(self, person: Person, shift: Shift) -> Iterator[Breach]:
        """The musts about teams that would be broken if somebody gave up one of their shifts."""
        work = Work(person, [one for one in self.shifts_of(person) if one.key != shift.key])
        return (one for one in self._of_teams(work, [shift], None, Depth.MUSTS) if not one.forbids)

    def wishes(self) -> list[dict[str, bool]]:
        """For each row, the wishes that apply, by id or built-in kind, and whether each names the person.

        A rule that is a wish counts once, and so do all the places that are `if need be`. A contract and
        the pack's wishes are nobody's.
        """
        found: list[dict[str, bool]] = [{} for _ in self._work]
        for kind, scope in self._book.entries:
            rule = scope.rule
            named = () if rule.who.negated else set(map(fold, rule.who.words))
            for row in kind.wishers(scope):
                found[row][rule.id or kind.name] = not rule.id or fold(self._work[row].person.name) in named
        return found

    def shifts_of(self, person: Person) -> Sequence[Shift]:
        """Those that the roster gives somebody, beside their fixed work."""
        return self._work[person.row].shifts

    def crew(self, shift: Shift) -> set[int]:
        """The rows of those who have one of the period's shifts."""
        fixed = self._situation.fixed_holders.get((shift.key, shift.start), set())
        return fixed | self._holders.get(self._situation.columns[shift.key], set())

    def _cases(self, depth: Depth) -> list[Breach]:
        rules = ((entry, one.row) for one in self._book.people for entry in self._book.rules_of(one, depth))
        return [*(breach for pair in rules for breach in self._own(*pair)), *self._of_whole_teams(depth)]

    def _own(self, entry: Entry, row: int) -> list[Breach]:
        """One person's breaches of one rule."""
        kind, scope = entry
        if (scope, row) not in self._found:
            self._found[scope, row] = list(kind.check(scope, self._work[row]))
        return self._found[scope, row]

    def _of_whole_teams(self, depth: Depth) -> Iterator[Breach]:
        for kind, scope in self._book.of_teams:
            if depth_of(kind, scope) <= depth:
                yield from kind.check_team(scope, self._holders_of, None)

    def _holders_of(self, column: int) -> Collection[int]:
        return self._holders.get(column, ())

    def _changed(self, name: str, shift: Shift, without: Collection[Shift]) -> Work:
        work, gone = self._work[self._situation.named[name].row], {one.key for one in (shift, *without)}
        return Work(work.person, [*(one for one in work.shifts if one.key not in gone), shift])

    def _of_teams(
        self, work: Work, shifts: Sequence[Shift], giver: Person | None, depth: Depth
    ) -> Iterator[Breach]:
        """The breaches of rules about teams that a change to one person's `shifts` makes new or larger."""
        if not self._book.of_teams:
            return
        columns, row = self._situation.columns, work.person.row
        theirs = {columns[shift.key] for shift in work.shifts}
        changed = [columns[shift.key] for shift in shifts if shift.key in columns]

        def holders(column: int) -> set[int]:
            gone = {row, giver.row} if giver and column == changed[0] else {row}
            return self._holders.get(column, set()) - gone | ({row} if column in theirs else set())

        for kind, scope in self._book.of_teams:
            if depth_of(kind, scope) <= depth:
                after = list(kind.check_team(scope, holders, changed))
                yield from _worse(kind.check_team(scope, self._holders_of, changed), after) if after else ()

    def _obstacles(self, name: str, shift: Shift, without: Collection[Shift]) -> Iterator[Breach]:
        work = replace(self._changed(name, shift, without), only_forbidding=True, added=shift)
        yield from self._book.obstacles(work, shift)
        of_teams = self._of_teams(work, [shift, *without], None, Depth.FORBIDDING)
        yield from self._book.merged(one for one in of_teams if one.forbids)


def _worse(before: Iterable[Breach], after: Sequence[Breach]) -> list[Breach]:
    """Those of `after` that were not there, where their rule is now breached by more in all."""
    earlier, growth = set(before), Counter[object]()
    for sign, breaches in ((1, after), (-1, earlier)):
        for one in breaches:
            growth[one.rule, one.id, one.employee, one.forbids] += sign * one.size
    return [
        one for one in after if growth[one.rule, one.id, one.employee, one.forbids] > 0 and one not in earlier
    ]


class _InTheWay:
    """Tries the places that might mend each breach. In a roster with very many, the later ones go untried."""

    def __init__(self, check: RosterCheck, situation: Situation) -> None:
        self._check, self._situation, self._book = check, situation, rulebook_of(situation)
        self._tries_left = _MOST_TRIES // len(situation.period)

    def sentence(self, breach: Breach) -> str:
        """' In the way: Sam is on leave.', or nothing where no one thing is."""
        person = self._situation.named.get(breach.employee or "")
        if self._tries_left <= 0 or breach.forbids:
            return ""
        if breach.weight is None:
            return self._of_must(breach, person)
        return self._of_strain(breach, person) if person and is_of_pack(breach.id) else ""

    def _of_strain(self, breach: Breach, person: Person) -> str:
        """Where a must about the team needs them on every one of the shifts."""
        self._tries_left -= 1
        needs = (next(self._check.needing(person, shift), None) for shift in breach.shifts)
        if (first := next(needs, None)) and all(needs):
            return f" Rule {first.id} needs them on each of those shifts.{self._of_must(first, None)}"
        return ""

    def _of_must(self, breach: Breach, person: Person | None) -> str:
        (kind, scope), situation = self._book.entry_of(breach), self._situation
        missing = (
            (situation.people[row], shift)
            for row, shift in kind.wanted(scope, breach, person)
            if shift.is_need or (shift.key in situation.columns and row not in self._check.crew(shift))
        )
        wanted = list(islice(missing, _MOST_NAMED + 1))
        several = len({shift.key for _, shift in wanted}) > 1
        facts = [
            self._why_not_then(one, shift) if shift.is_need else self._why_not(one, shift, several)
            for one, shift in wanted[:_MOST_NAMED]
        ]
        facts += [self._why_stays(person, shift) for shift in kind.unwanted(scope, breach)[:2] if person]
        if named := "; ".join(dict.fromkeys(filter(None, facts))):
            return f" In the way{', among others' * (len(wanted) > _MOST_NAMED)}: {named}."
        return ""

    def _try(self, person: Person, shift: Shift) -> Breach | None:
        self._tries_left -= 1
        return self._check.obstacle(person.name, shift)

    def _why_not(self, person: Person, shift: Shift, name_it: bool) -> str:
        if against := self._try(person, shift):
            is_named = not name_it or day_label(shift.day) in against.obstacle
            return against.obstacle if is_named else f"for {shift.label}, {against.obstacle}"
        if self._situation.has_begun(shift):
            return f"{shift.label} has begun"
        crew = sorted(self._check.crew(shift))
        if len(crew) >= shift.maximum:
            return (
                f"{shift.label} is full with {listed([self._situation.people[row].name for row in crew], 3)}"
            )
        return ""

    def _why_not_then(self, person: Person, need: Shift) -> str:
        """For a stretch of need by the hour, which would take a new shift, or their own made longer."""
        situation = self._situation
        own = [one for one in self._check.shifts_of(person) if one.work_key == need.work_key]
        if not (own and (curve := situation.curves.of(own[0]))):
            shift = situation.to_fill(need)
            return self._why_not(person, shift, False) if shift else ""
        start, end = min(own[0].start, need.start), max(own[0].end, need.end)
        works, band = f"{person.name} works {own[0].clock(person.zone)}", curve.band_at(start)
        if end - start > band.lengths[1]:
            return f"{works}, and shifts last {band.lengths_text}"
        longer = situation.today(situation.as_known(curve.shift(start, end)))
        against = longer and self._check.obstacle(person.name, longer, own)
        return against.obstacle if against else ""

    def _why_stays(self, person: Person, shift: Shift) -> str:
        if shift in self._situation.pins[person.row]:
            return f"{person.name} is pinned to {shift.label}"
        crew = self._check.crew(shift)
        if all(self._try(other, shift) for other in self._situation.people if other.row not in crew):
            return f"nobody else can take {shift.label}"
        return ""
