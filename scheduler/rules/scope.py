"""What a rule is given: its people, days and shifts in one period, and one person's work to check."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import TypeVar, cast

from scheduler.domain.packs import Provision
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.presence import Presence
from scheduler.period.selector import Selector
from scheduler.period.situation import Situation
from scheduler.period.timetable import by_day
from scheduler.rules.rows import People, Source
from scheduler.rules.words import shifts_named
from solver.model import Step

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Work:
    """The shifts that a roster gives one person, beside their fixed work."""

    person: Person
    shifts: Sequence[Shift]
    only_forbidding: bool = False  # a check may skip the limits that forbid no work
    added: Shift | None = None  # a check may skip the breaches in which this shift has no part

    @cached_property
    def on_day(self) -> dict[date, list[Shift]]:
        """The `shifts` that are on each day."""
        return by_day(self.shifts, self.person.zone)

    @property
    def in_question(self) -> Sequence[Shift]:
        """Those of `shifts` that a rule about single shifts must look at."""
        return [self.added] if self.added else self.shifts

    def in_order(self, forbids: bool) -> list[tuple[Shift, bool]]:
        """`shifts` and the `fixed_work` by their start, each with whether it is one of `shifts`."""
        return (
            self._beside(fixed_work(self.person, True)) if forbids and self.person.ahead else self._in_order
        )

    @cached_property
    def _in_order(self) -> list[tuple[Shift, bool]]:
        return self._beside(self.person.fixed)

    def _beside(self, fixed: Iterable[Shift]) -> list[tuple[Shift, bool]]:
        own = [(one, True) for one in self.shifts] + [(one, False) for one in fixed]
        return sorted(own, key=lambda pair: (pair[0].start, pair[0].end))

    def breach(
        self,
        rule: str,
        shifts: Sequence[Shift],
        fact: str,
        *,
        days: Period | None = None,
        size: int = 1,
        amount: Fraction | int = 0,
        weight: int | None = None,
    ) -> Breach:
        """A breach of a built-in rule, which forbids work unless it has a `weight`. `fact` follows 'has'."""
        name = self.person.name
        return Breach(
            rule=rule,
            id=None,
            employee=name,
            jobs=ids_of(shifts),
            keys=tuple(shift.key for shift in shifts),
            first_day=days.first if days else min(shift.day for shift in shifts),
            last_day=days.last if days else max(shift.day for shift in shifts),
            size=size,
            weight=weight,
            reason=f"{name} has {fact}.",
            forbids=weight is None,
            shifts=tuple(shifts),
            obstacle=f"{name} would have {fact}",
            amount=Fraction(amount),
        )

    def bar(self, rule: str, shift: Shift, why: str, weight: int | None = None) -> Breach:
        """A breach by one shift, whatever else they work. `why` follows their name: 'is on leave'."""
        when = f" {shift.clock(self.person.zone)}" if shift.hourly else ""
        breach = self.breach(rule, [shift], f"{shift.label}{when}, but {why}", weight=weight)
        return replace(breach, obstacle=f"{self.person.name} {why}")


def fixed_work(person: Person, forbids: bool) -> tuple[Shift, ...]:
    """The work that a roster cannot change. A rule that forbids work also makes way for coming pins."""
    return (*person.fixed, *person.ahead) if forbids and person.ahead else person.fixed


def ids_of(shifts: Iterable[Shift]) -> tuple[str, ...]:
    """The ids of the shifts' jobs, each once."""
    return tuple(dict.fromkeys(shift.job for shift in shifts))


class Scope:
    """What a kind of rule is given. `rows` are the people who each have the rule, and none for a team's."""

    def __init__(
        self,
        rule: Rule,
        rows: People,
        selector: Selector,
        situation: Situation,
        weight: int | None = None,
        step: Step | None = None,
    ) -> None:
        """`weight` is that of a wish. With `step`, every breach counts on that step of the objective."""
        self.rule, self.rows, self.selector, self.timetable = rule, rows, selector, selector.timetable
        self.situation, self._step, self._weight = situation, step, weight
        self.is_must = self._weight is None and step is None
        self.cited = f" ({rule.note})" if isinstance(rule, Provision) and rule.note else ""  # a law's source
        self._shared: dict[object, object] = {}

    def shared(self, compute: Callable[["Scope"], T]) -> T:
        """`compute(self)`, worked out once for all the people and checks."""
        if compute not in self._shared:
            self._shared[compute] = compute(self)
        return cast(T, self._shared[compute])

    def presence(self, person: Person) -> Presence:
        """The person's open days and absences."""
        return self.situation.presence[person.row]

    @cached_property
    def menus(self) -> dict[int, frozenset[int]]:
        """For each of the rule's shifts by the hour, the columns of which nobody has more than one."""
        by_curve, shifts = defaultdict(list), self.timetable.shifts
        for column in self.selector.columns if self.situation.curves.all else ():
            if shifts[column].hourly and (curve := self.situation.curves.of(shifts[column])):
                by_curve[curve].append(column)
        return {column: menu for menu in map(frozenset, by_curve.values()) for column in menu}

    def asks_work_of(self, person: Person) -> bool:
        """Whether a limit that asks for work holds for the person: one for everybody leaves out reserves."""
        return not person.employee.reserve or (bool(self.rule.who.words) and not self.rule.who.negated)

    def fixed_holders(self, shift: Shift) -> set[int]:
        """The rows of the people who have the shift as fixed work."""
        return self.situation.fixed_holders.get((shift.key, shift.start), set())

    def places_on(self, person: Person | None, days: Iterable[date]) -> Iterator[tuple[int, Shift]]:
        """A person's row with each of the rule's shifts on some days."""
        columns = (column for day in days for column in self.selector.columns_on.get(day, ()))
        return ((person.row, self.timetable.shifts[column]) for column in columns) if person else iter(())

    def source(self, forbids: bool, stretch: Period | None = None, times: int = 1) -> Source:
        """The label of a primitive. `forbids` says whether, as a must, this side of the rule forbids work."""
        wished = Step.STRAIN if isinstance(self.rule, Provision) else Step.WISHES
        own = wished if self._weight else Step.FORBIDDEN if forbids else Step.BROKEN
        step = own if self._step is None else self._step
        return Source(
            self.rule.rule,
            step,
            (self._weight or 1) * (1 if step is Step.FORBIDDEN else max(1, times)),
            self.rule,
            stretch,
        )

    def accepted(self, person: Person | None) -> list[Breach]:
        """The breaches of this must, by a person or by the team, that the manager lets stand."""
        name = person.name if person else None
        found = self.situation.accepted if self.is_must else ()
        return [breach for breach in found if breach.id == self.rule.id and breach.employee == name]

    def is_accepted(self, person: Person, first: date, last: date) -> bool:
        """Whether those days lie within a breach of this must that the manager lets stand."""
        return any(one.first_day <= first and last <= one.last_day for one in self.accepted(person))

    def breach(
        self,
        person: Person | None,
        fact: str,
        shifts: Sequence[Shift],
        days: Period,
        *,
        forbids: bool,
        size: int = 1,
        amount: Fraction | int = 0,
        subject: str = "",
    ) -> Breach:
        """A breach of this rule. `fact` follows 'Ada has', or for a team `subject` and 'has'."""
        subject, fact = person.name if person else subject, f"{fact}, against rule {self.rule.id}"
        return Breach(
            rule=self.rule.rule,
            id=self.rule.id,
            employee=person.name if person else None,
            jobs=ids_of(shifts),
            keys=tuple(shift.key for shift in shifts),
            first_day=days.first,
            last_day=days.last,
            size=size,
            weight=self._weight,
            reason=f"{subject} has {fact}{self.cited}.",
            forbids=forbids and self.is_must,
            shifts=tuple(shifts),
            obstacle=f"{subject} would have {fact}",
            amount=Fraction(amount),
        )

    def bar(self, person: Person, shifts: Sequence[Shift], days: Period, why: str, size: int = 1) -> Breach:
        """A breach by shifts that the rule keeps somebody from. `why` follows their name: 'must be off'."""
        source = self.cited.replace(" (", "; ", 1) or ")"
        return replace(
            self.breach(person, "", shifts, days, forbids=True, size=size),
            reason=f"{person.name} has {shifts_named(shifts)}, but {why} (rule {self.rule.id}{source}.",
            obstacle=f"{person.name} {why} (rule {self.rule.id})",
        )
