"""What every rule provides, whether it is built in or a row of the rules table."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from enum import IntEnum
from typing import Literal, NamedTuple

from scheduler.domain.packs import Provision
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.period.person import Person
from scheduler.period.situation import Situation
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules.rows import People, Rows
from scheduler.rules.scope import Scope, Work

Side = Literal["min", "max"]
Problem = tuple[str, str]  # a column, and what is wrong in it with the fix
Holders = Callable[[int], Collection[int]]  # the rows of the people to whom a roster gives a column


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

    def refusal(self, rule: Rule, workplace: Workplace, today: date) -> str:
        """Sentences on why a sound rule cannot be entered in this workplace, or nothing."""
        return ""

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
