"""What every kind of row in the rules table provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Literal

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.time import Period
from scheduler.period.person import Person
from scheduler.period.situation import Situation
from scheduler.period.vocabulary import Vocabulary
from scheduler.rules.rows import Rows
from scheduler.rules.scope import Scope
from scheduler.rules.work import Work

Side = Literal["min", "max"]
Problem = tuple[str, str]  # a column, and what is wrong in it with the fix
Holders = Callable[[int], Collection[int]]  # the rows of the people to whom a roster gives a column


class Kind(ABC):
    """A kind of rule. It is stated twice on purpose: as a check on dates, and for the solvers."""

    name: str
    cells: tuple[str, ...] = ()  # those that it takes of min, max, unit, per and other
    units: tuple[str, ...] = ()  # what `unit` may hold; the first is its default
    other: Literal["jobs", "people", ""] = ""  # what `other` lists

    def unit(self, rule: Rule) -> str:
        """The rule's unit, or the default one."""
        return rule.unit or self.units[0]

    def problems(self, rule: Rule) -> Iterator[Problem]:
        """What is wrong with a rule of this kind, beyond what can be wrong with any."""
        return iter(())

    def doubts(self, rule: Rule, situation: Situation) -> Iterator[str]:
        """Why a rule of this kind can never apply, or never hold, whatever the roster."""
        return iter(())

    def needs_places(self, rule: Rule) -> bool:
        """Whether the rule has a minimum that can be counted against the jobs' places."""
        return False

    def reach(self, rule: Rule) -> int:
        """How many days before and after a shift can bear on the rule."""
        return 0

    def forbids(self, rule: Rule, side: Side) -> bool:
        """Whether, as a must, that limit forbids work. For a kind without limits either side will do."""
        return False

    @abstractmethod
    def sentence(self, rule: Rule, vocabulary: Vocabulary) -> str:
        """The rule in English, without its capital, its dates in force, its weight and its full stop."""

    @abstractmethod
    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        """State the rule as primitives."""

    def overlap(self, rule: Rule, earlier: Breach, later: Breach) -> bool:
        """Whether two breaches of one rule are shown as one."""
        return False

    def wanted(self, scope: Scope, breach: Breach, person: Person | None) -> Iterator[tuple[int, Shift]]:
        """The pairs of a person's row and a shift of which one might mend a breach that wants more work."""
        return scope.places_on(person, Period(breach.first_day, breach.last_day))

    def unwanted(self, scope: Scope, breach: Breach) -> Sequence[Shift]:
        """The person's shifts of which giving up one might mend a breach."""
        return ()


class PersonalKind(Kind):
    """A kind that is about each person's own shifts."""

    @abstractmethod
    def check(self, scope: Scope, work: Work) -> Iterator[Breach]:
        """Every breach by one person's work. Fixed work alone breaches nothing."""

    def concerns(self, scope: Scope, shift: Shift) -> bool:
        """Whether adding the shift can cause a breach."""
        return bool(scope.selector.days_of(shift))


class TeamKind(Kind):
    """A kind that is about who works together."""

    @abstractmethod
    def check(self, scope: Scope, holders: Holders, columns: Collection[int] | None) -> Iterator[Breach]:
        """Every breach, or only those in which one of `columns` has a part."""
