"""Who could take a place: at once, after one other change, or with a rule bent."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import islice

from scheduler.domain.need import covers, extends
from scheduler.domain.roster import Breach, Roster, Shift
from scheduler.domain.text import from_hundredths
from scheduler.domain.time import DAY, Period, week_of
from scheduler.period.availability import NO
from scheduler.period.pay import Pay, cents
from scheduler.period.person import Person
from scheduler.period.published import as_today
from scheduler.period.shifts import paid_by_day
from scheduler.period.situation import Situation
from scheduler.planning.solving.checking import bundles_today
from scheduler.rules.check import RosterCheck
from scheduler.rules.kind import Stake
from scheduler.rules.kinds import stake_of
from scheduler.rules.rulebook import Depth

_MOST_SWAPS = 5
_MOST_TRIED = 5  # of one person's jobs, the nearest in time: any of them may do where a total stops them


@dataclass(frozen=True)
class Candidate:
    """Somebody who could take a place, with what a manager weighs before asking them."""

    name: str
    score: Decimal | None  # in the roster; None for a reserve, or somebody who joined since
    satisfaction: Decimal  # their rating of the shift
    reserve: bool
    week_hours: Fraction  # paid, in the shift's calendar week and without it
    before: Shift | None  # their last job before it
    after: Shift | None  # their next job after it
    cost: Decimal | None  # that taking it adds, with any overtime; None for somebody with no pay
    breaks: Sequence[Breach] = ()  # the musts that would have to bend


@dataclass(frozen=True)
class Swap:
    """`name` can take the place once `taker` has their `shift`."""

    name: str
    shift: Shift
    taker: str
    cost: Decimal | None  # that both changes add; None unless both have pay


@dataclass(frozen=True)
class Cover:
    """The ways to fill one place. The last four are worked out only where there is no candidate."""

    shift: Shift
    candidates: list[Candidate]  # fairest first
    obstacles: list[str]  # why each of the others cannot
    swaps: list[Swap]
    with_rule_bent: list[Candidate]  # the smallest bend first
    parts: Sequence[tuple[str, Shift]] = ()  # by the hour: who could cover some of it, with their new times


class CoverSearch:
    """Looks for cover in one roster. The shifts asked about must not be history in its situation."""

    def __init__(self, situation: Situation, roster: Roster) -> None:
        today = as_today(roster, situation.workplace.employees)
        self._situation, self._dropped = situation, set(today.dropped)
        self._work = bundles_today(situation, today.places)
        self._check = RosterCheck(situation, self._work)
        self._pay = Pay(situation.workplace)
        rostered = {one.employee_row for one in roster.people}
        self._scores = {one.name: one.score for one in today.people if one.employee_row in rostered}

    def cover(self, shift: Shift, absent: str | None = None) -> Cover:
        """The ways to fill the place that `absent` has in a shift, or an open one."""
        others = [
            person
            for person in self._situation.people
            if person.name != absent and shift not in self._work[person.name]
        ]
        everybody = sorted(
            (self._candidate(person, shift, self._breaks(person.name, shift, absent)) for person in others),
            key=lambda one: ((one.name, shift.work_key) in self._dropped, *self._fairest_first(one)),
        )
        if free := [one for one in everybody if not one.breaks]:
            return Cover(shift, free, [], [], [])
        bent = [one for one in everybody if Stake.PRESENCE not in map(stake_of, one.breaks)]
        return Cover(
            shift,
            candidates=[],
            obstacles=[one.breaks[0].obstacle for one in everybody],
            swaps=list(islice(self._swaps(shift, absent, everybody), _MOST_SWAPS)),
            with_rule_bent=sorted(bent, key=_smallest_bend),
            parts=self._parts(shift, everybody) if shift.hourly else (),
        )

    def _parts(self, shift: Shift, asked: Sequence[Candidate]) -> list[tuple[str, Shift]]:
        """For each who could, the shift that covers most of it: their own made longer, or a new one."""
        situation, found = self._situation, []
        menu = [one for one in situation.shifts if covers(one, shift) and not situation.has_begun(one)]
        menu.sort(key=lambda one: (-covers(one, shift), one.end - one.start))
        for name in (one.name for one in asked):
            own = [one for one in self._work[name] if one.hourly and one.work_key == shift.work_key]
            answers = situation.availability[situation.named[name].row]
            offered = (one for one in menu if answers[situation.columns[one.key]] != NO)
            longer = (one for one in offered if all(extends(one, theirs, shift) for theirs in own))
            if best := next((one for one in longer if not self._check.obstacle(name, one, own)), None):
                had = sum((covers(one, shift) for one in own), timedelta())
                found.append((covers(best, shift) - had, name, best))
        return [(name, one) for _, name, one in sorted(found, key=lambda part: -part[0])[:_MOST_SWAPS]]

    def _breaks(
        self, name: str, shift: Shift, instead_of: str | None, without: Sequence[Shift] = ()
    ) -> list[Breach]:
        """The musts that break if they take it, but for those of the person who gives it up."""
        giver = instead_of if instead_of and shift in self._work[instead_of] else None
        found = self._check.consequences(name, shift, without, giver, Depth.MUSTS)
        musts = [one for one in found if one.employee != (instead_of or "")]
        return sorted(musts, key=lambda one: not one.forbids)

    def _swaps(self, shift: Shift, absent: str | None, stopped: Sequence[Candidate]) -> Iterator[Swap]:
        """For each person whom one job of their own stops, somebody who can take that job."""
        situation = self._situation

        @cache
        def free_for(other: Shift) -> list[str]:
            able = [
                self._candidate(person, other, ())
                for person in situation.people
                if other not in self._work[person.name]
                and (person.name, other.work_key) not in self._dropped
                and (person.name != absent or other.end <= shift.start - DAY / 2 or other.day > shift.day)
                and not self._check.obstacle(person.name, other, [shift] * (person.name == absent))
            ]
            return [
                one.name
                for one in sorted(able, key=lambda one: (one.name != absent, *self._fairest_first(one)))
            ]

        for one in stopped:
            in_the_way = [
                other
                for other in self._work[one.name]
                if all(other in breach.shifts for breach in one.breaks)
                and not situation.has_begun(other)
                and other not in situation.pins[situation.named[one.name].row]
            ]
            in_the_way.sort(key=lambda other: abs(other.start - shift.start))
            found = (
                Swap(one.name, other, taker, self._cost_of_swap(shift, one.name, other, taker))
                for other in in_the_way[:_MOST_TRIED]
                if free_for(other) and not self._breaks(one.name, shift, absent, [other])
                for taker in free_for(other)
                if not self._breaks(taker, other, one.name, [shift] * (taker == absent))
            )
            yield from islice(found, 1)

    def _cost_of_swap(self, shift: Shift, name: str, other: Shift, taker: str) -> Decimal | None:
        """As for a candidate, what is saved on the place that is given up is left out."""

        def added(who: str, more: Shift, less: Shift) -> Fraction | None:
            person = self._situation.named[who]
            work = [one for one in (*person.fixed, *self._work[who]) if one != less]
            return self._pay.added(person.employee, more, work)

        parts = added(name, shift, other), added(taker, other, shift), added(name, other, other)
        return (
            None
            if parts[0] is None or parts[1] is None or parts[2] is None
            else cents(parts[0] + parts[1] - parts[2])
        )

    def _candidate(self, person: Person, shift: Shift, breaks: Sequence[Breach]) -> Candidate:
        settings, work = self._situation.settings, [*person.fixed, *self._work[person.name]]
        first = week_of(shift.day, settings.first_weekday)
        week = Period(first, first + 6 * DAY)
        seconds = sum(part for day, part in paid_by_day(work, settings.zone).items() if day in week)
        added = self._pay.added(person.employee, shift, work)
        return Candidate(
            name=person.name,
            score=None if person.employee.reserve else self._scores.get(person.name),
            satisfaction=from_hundredths(self._situation.place(person, shift).liking),
            reserve=person.employee.reserve,
            week_hours=Fraction(seconds) / 3600,
            before=max(
                (one for one in work if one.start < shift.start), key=lambda one: one.end, default=None
            ),
            after=min(
                (one for one in work if one.start >= shift.start), key=lambda one: one.start, default=None
            ),
            cost=None if added is None else cents(added),
            breaks=breaks,
        )

    def _fairest_first(self, one: Candidate) -> tuple[bool, bool, Decimal, Decimal]:
        """Lift the lowest score that the shift lifts at all, or add to the lightest load. Reserves last."""
        if self._situation.settings.fairness == "burden":
            return one.reserve, False, Decimal(-100) if one.score is None else -one.score, -one.satisfaction
        return one.reserve, not one.satisfaction, one.score or Decimal(0), -one.satisfaction


def _smallest_bend(one: Candidate) -> tuple[int, int, int, Fraction]:
    """The fewest rules, the easiest to bend, by the least, and leaving the most rest."""
    hardest = max([Stake.DAYS, *map(stake_of, one.breaks)])  # the limits on workload are all alike
    rest = min(
        (breach.amount for breach in one.breaks if stake_of(breach) is Stake.REST), default=Fraction(0)
    )
    return len(one.breaks), hardest, sum(breach.size for breach in one.breaks), -rest
