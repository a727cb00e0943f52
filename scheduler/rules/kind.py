"""What every rule provides, whether it is built in or a row of the rules table, and what it is given."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

from scheduler.domain.packs import Provision
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.notices import Notice
from scheduler.period.person import Person
from scheduler.period.presence import Presence
from scheduler.period.situation import Situation
from scheduler.period.timetable import Remembering, Selector, by_day
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules.rows import People, Rows, Source
from scheduler.rules.words import shifts_named
from solver.model import Step

Side = Literal["min", "max"]
Problem = tuple[str, str]  # a column, and what is wrong in it with the fix
Holders = Callable[[int], Collection[int]]  # the rows of the people to whom a roster gives a column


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


def fixed_work(person: Person, forbids: bool) -> tuple[Shift, ...]:
    """The work that a roster cannot change. A rule that forbids work also makes way for coming pins."""
    return (*person.fixed, *person.ahead) if forbids and person.ahead else person.fixed


def breach_of(rule: str, shifts: Sequence[Shift], days: Period | None = None, **fields: Any) -> Breach:
    """A breach that concerns some shifts, on their days unless it has others. By default it forbids work."""
    days = days or Period(min(shift.day for shift in shifts), max(shift.day for shift in shifts))
    fields = {"id": None, "employee": None, "size": 1, "forbids": True, **fields}
    return Breach(
        rule=rule,
        jobs=tuple(dict.fromkeys(shift.job for shift in shifts)),
        keys=tuple(shift.key for shift in shifts),
        first_day=days.first,
        last_day=days.last,
        shifts=tuple(shifts),
        **fields,
    )


class Scope(Remembering):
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
        who: Person | str,
        fact: str,
        shifts: Sequence[Shift],
        days: Period | None = None,
        *,
        forbids: bool = True,
        size: int = 1,
        amount: Fraction | int = 0,
    ) -> Breach:
        """A breach of this rule. `fact` follows 'Ada has'. For a team, `who` says what has it."""
        name, fact = (
            (who if isinstance(who, str) else who.name),
            fact + f", against rule {self.rule.id}" * bool(self.rule.id),
        )
        return breach_of(
            self.rule.rule,
            shifts,
            days,
            id=self.rule.id or None,
            employee=None if isinstance(who, str) else name,
            size=size,
            weight=self._weight,
            reason=f"{name} has {fact}{self.cited}.",
            forbids=forbids and self.is_must,
            obstacle=f"{name} would have {fact}",
            amount=Fraction(amount),
        )

    def bar(
        self, person: Person, shifts: Sequence[Shift], why: str, days: Period | None = None, size: int = 1
    ) -> Breach:
        """A breach by shifts that the rule keeps somebody from. `why` follows their name: 'is on leave'."""
        named, rule = shifts_named(shifts), f" (rule {self.rule.id})" * bool(self.rule.id)
        named += f" {shifts[0].clock(person.zone)}" if shifts[0].hourly and not rule else ""
        cited = rule[:-1] + self.cited.replace(" (", "; ", 1) if self.cited else rule
        return replace(
            self.breach(person, "", shifts, days, size=size),
            reason=f"{person.name} has {named}, but {why}{cited}.",
            obstacle=f"{person.name} {why}{rule}",
        )


class Stake(IntEnum):
    """What a rule guards, from what a manager would bend first to what nobody can."""

    PLAN = 0
    BUDGET = 1
    HOURS = 2
    DAYS = 3
    LIKING = 4
    ANSWER = 5
    TIME_OFF = 6
    REST = 7
    SKILL = 8
    PRESENCE = 9  # they are somewhere else


class Easing(NamedTuple):
    """A change to one of a person's own columns that lifts a breach."""

    text: str  # '8 more hours of budget'
    column: str
    value: Decimal | int | tuple[str, ...]


class Kind(ABC):
    """A kind of rule. It is stated twice on purpose: as checks on dates, and for the solvers.

    It overrides those of the two checks that fit it. Fixed work alone breaches nothing.
    """

    name: str  # as `Breach.rule`
    stake = Stake.PLAN
    strength: int | Literal["must"] = "must"  # where no row gives one
    of_team = False  # it is about who works together, so it has `check_team`, and its scope has no `rows`
    needs_company = False  # taking a colleague's place away can break it
    heading = "Unmet wishes"  # under which its breaches are listed, where it is a wish
    # What follows when the manager lets a breach stand:
    fixes_crew = False  # a re-plan keeps everybody on the shift
    yields_to_hand = False  # that needs no `--force`, and a re-plan does not give the shift back

    @abstractmethod
    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        """State the rule as primitives, for the scope's people or, if it is `of_team`, for everybody."""

    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        """Every breach by one person's shifts."""
        return iter(())

    def check_team(self, scope: Scope, holders: Holders, columns: Collection[int] | None) -> Iterator[Breach]:
        """Every breach by the team, or only those in which one of `columns` has a part."""
        return iter(())

    def weight(self, rule: Rule) -> int | None:
        """The weight of a wish; None for a must."""
        strength = rule.strength or self.strength
        return None if strength == "must" else strength

    def forbids(self, rule: Rule, side: Side) -> bool:
        """Whether, as a must, that limit forbids work. For a kind without limits either side will do."""
        return False

    def concerns(self, scope: Scope, shift: Shift) -> bool:
        """Whether having the shift, or not, can make a difference to the rule."""
        return True

    def is_audited(self, rule: Rule) -> bool:
        """Whether, as a must, it belongs in an audit of working time."""
        return True

    def by_the_clock(self, scope: Scope) -> bool:
        """Whether `check_team` goes by each person's own times, rather than by who has each shift."""
        return False

    def wishers(self, scope: Scope) -> Iterable[int]:
        """The rows of the people among whose wishes the rule counts."""
        return ()

    def overlap(self, rule: Rule, earlier: Breach, later: Breach) -> bool:
        """Whether two breaches of one rule are shown as one."""
        return False

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        """The pairs of a person's row and a shift of which one might mend a breach that wants more work."""
        return scope.places_on(person, Period(breach.first_day, breach.last_day))

    def unwanted(self, scope: Scope, breach: Breach) -> Sequence[Shift]:
        """The person's shifts of which giving up one might mend a breach."""
        return ()


class BuiltIn(Kind):
    """A rule that every workplace has, from its employees, jobs, ratings, leave and availability."""

    noun = ""  # what kept somebody from a shift: 'their weekly hours'

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        """One that the model has in a field of its own may state nothing."""

    def holds_for(self, situation: Situation) -> People:
        """The rows of the people who have the rule. With none, it is neither checked nor translated."""
        return tuple(range(len(situation.people)))

    def forbids(self, rule: Rule, side: Side) -> bool:
        return True

    def is_audited(self, rule: Rule) -> bool:
        """Not those that go by ratings, answers and budgets, of which no history is kept."""
        return self.stake in (Stake.HOURS, Stake.DAYS, Stake.REST, Stake.SKILL, Stake.PRESENCE)

    def eased(self, situation: Situation, person: Person, breach: Breach) -> Easing | None:
        """The least change to the person's own columns that lifts a breach, if it is fit to suggest."""
        return None


class TableKind(Kind):
    """A kind of row in the rules table."""

    spellings = ""  # other words for it in the `rule` column, separated by commas
    cells: tuple[str, ...] = ()  # those that it takes of min, max, unit, per, over and other
    units: tuple[str, ...] = ()  # what `unit` may hold; the first is its default
    other: Literal["jobs", "people", "cycle", ""] = ""  # what `other` lists
    shares_out = False  # it holds people to a fair part, which a roster keeps for later ones to make up

    @abstractmethod
    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        """The rule in English, without its capital, its dates in force, its weight and its full stop."""

    def unit(self, rule: Rule) -> str:
        """The rule's unit, or the default one."""
        return rule.unit or next(iter(self.units), "")

    def modal(self, rule: Rule) -> str:
        """'must' or 'should'."""
        return "must" if self.weight(rule) is None else "should"

    def problems(self, rule: Rule) -> Iterator[Problem]:
        """What is wrong with a rule of this kind, beyond what can be wrong with any."""
        return iter(())

    def refusal(self, rule: Rule, workplace: Workplace, today: date) -> Notice | None:
        """Why a sound rule cannot be entered in this workplace, if it cannot."""
        return None

    def forced(self, scope: Scope) -> list[list[Shift]]:
        """The work that the rule lays down for each of its people: some days' shifts, one of each."""
        return []

    def doubts(self, rule: Rule, situation: Situation) -> Iterator[str]:
        """Why a rule of this kind can never apply, or never hold, whatever the roster."""
        return iter(())

    def is_certain(self, scope: Scope, breach: Breach) -> bool:
        """Whether it would be a breach even if nothing were worked on the days that are not known."""
        return True

    def needs_places(self, rule: Rule) -> bool:
        """Whether the rule has a minimum that can be counted against the jobs' places."""
        return False

    def asks_for(self, rule: Rule, shift: Shift) -> int:
        """How many of `who` the rule wants on one of its shifts, or throughout a stretch of its need."""
        return 0

    def reach(self, rule: Rule) -> int:
        """How many days before and after a shift can bear on the rule."""
        return 0

    def concerns(self, scope: Scope, shift: Shift) -> bool:
        return bool(scope.selector.days_of(shift))

    def wishers(self, scope: Scope) -> Iterable[int]:
        is_wish = not scope.is_must and not isinstance(scope.rule, Provision)  # nobody asked for a pack's
        return scope.rows if is_wish and scope.selector.columns else ()
