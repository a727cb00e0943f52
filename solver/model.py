"""The one statement of a rostering problem that every algorithm reads.

Rows are people and columns are jobs; a job has `demand` identical places, and a person takes at
most one of them. An assignment is a Boolean people-by-jobs matrix, `takes`.

An assignment is valid when it keeps every rule of `Model` and breaches no primitive whose step is
`Step.FORBIDDEN`. Valid ones are compared by their `Penalties`, one step after another, and then by
the scores of the `counted` people, lowest first (leximin). `Tidiness` decides what still ties.

The solvers know no workplace rule by name. Beside the paper's own terms, all rules reach them as
four primitives: `Totals`, `Runs`, `Crews` and `TeamTotals`. The paper's problem is the special case
with `complete` set, every demand 1 and none of the optional parts.
"""

from dataclasses import dataclass, replace
from enum import Enum, IntEnum
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Group = tuple[int, ...]  # distinct jobs; a person works a group if they take any of them

# Stands for "no limit". Every total, score and penalty is below it, so the sum of two fits int64.
UNLIMITED = 2**61


class Step(IntEnum):
    """The steps of the objective, first to last. The value is the place in `Penalties`."""

    FORBIDDEN = -1  # no penalty: an assignment with such a breach is not valid
    MISSING = 0
    BROKEN = 1
    OPEN = 2
    CHANGES = 3
    STRAIN = 4
    CONTRACTS = 5
    RESERVE = 6
    WISHES = 7
    OPTIONAL = 8
    EXTRA = 9
    SHARING = 10
    # The scores are compared here. The steps below are those of `Tidiness`.
    UNEVEN = 11
    UNTIDY = 12
    REPEATED = 13


# As a rule a breach costs its row's weight times its size. These steps square, so that a lack is spread.
SQUARED_BY_ACCOUNT = (Step.CONTRACTS, Step.WISHES)  # the sum of a person's or a team's costs is squared
SQUARED_BY_BREACH = (Step.SHARING, Step.UNEVEN)  # a breach costs the weight times the square of its size


class Penalties(NamedTuple):
    """What an assignment costs on each step before the scores. Lower is better, step by step.

    Each is the cost of the breaches of that step's rows, plus what is named here. A row may be on any step
    but `Step.CHANGES`, and in a `complete` model not on `Step.MISSING`, `Step.OPEN` or `Step.OPTIONAL`.
    """

    missing: int = 0  # places missing below a job's minimum, each times its priority
    broken: int = 0
    open: int = 0  # open places of jobs that are not optional, each times its priority
    changes: int = 0  # held pairs that are dropped
    strain: int = 0
    contracts: int = 0
    reserve: int = 0
    wishes: int = 0
    optional: int = 0  # open places of optional jobs, each times its priority
    extra: int = 0  # people beyond the demand of a job that is not on the menu
    sharing: int = 0

    def through(self, step: Step) -> tuple[int, ...]:
        """The penalties of the steps up to and including `step`, for comparing."""
        return self[: step + 1]

    def before(self, step: Step) -> tuple[int, ...]:
        """The penalties of the steps that come before `step`, for comparing."""
        return self[:step]


STEPS = tuple(Step[name.upper()] for name in Penalties._fields)  # those that come before the scores


class Quality(NamedTuple):
    """An assignment on every step of the objective, up to the scores."""

    penalties: Penalties
    scores: tuple[int, ...]  # of the counted people, lowest first

    @property
    def value(self) -> int:
        """The lowest score."""
        return self.scores[0] if self.scores else 0

    @property
    def rank(self) -> tuple[int, ...]:
        """Higher is better."""
        return (*(-penalty for penalty in self.penalties), *self.scores)


class Tidiness(NamedTuple):
    """What an assignment costs on each step after the scores. Lower is better, step by step."""

    uneven: int = 0  # each weight times the square of its breach, so that a lack is spread
    untidy: int = 0  # weighted breaches of `Step.UNTIDY`
    repeated: int = 0  # weighted breaches of `Step.REPEATED`


@dataclass(frozen=True, kw_only=True, slots=True)
class Totals:
    """For each of `people`, the `amounts` of the groups that they work add up to between two limits.

    A breach's size is the distance to the nearer limit, in `unit`s, rounded up. Limits are net of work
    that is fixed outside the model. A forbidden row has no `least`, so giving up a job never breaks it.
    """

    people: tuple[int, ...]
    groups: tuple[Group, ...]  # a job may be in several
    amounts: tuple[int, ...]  # [group], from 1 up
    least: int = 0
    most: int = UNLIMITED  # from `least` up
    unit: int = 1
    step: Step = Step.FORBIDDEN
    weight: int = 1


class Known(Enum):
    """A cell of `Runs` that no job of the model decides."""

    WORKED = "worked"
    FREE = "free"
    UNKNOWN = "unknown"  # neither: it ends any run, and a run that touches it is never too short


Cell = Group | Known


class Pattern(Enum):
    """What `Runs` limits."""

    WORKED = "worked"  # the length of each run of worked cells
    FREE = "free"  # the length of each run of free cells
    BLOCK = "block"  # the cells are all worked or all free


@dataclass(frozen=True, kw_only=True, slots=True)
class Runs:
    """For each of `people`, the runs along a sequence of cells have a least and a most length.

    A cell that is a group is worked if the person works the group, else free; an empty group is written
    `Known.FREE`. Cells beyond both ends are unknown. What known cells alone decide is no breach:

    - too long: 1 for every `most + 1` cells in a row that are in one run and are not all known;
    - too short: `least` minus the length, for a run that has no unknown neighbour, unless it and both
      of its neighbours are all known;
    - a block, which has no unknown cell and no limits: the fewer of its worked and its free cells.

    A forbidden row is a `most` on `Pattern.WORKED`, so giving up a job never breaks it.
    """

    people: tuple[int, ...]
    cells: tuple[Cell, ...]  # in time order as a rule; a long job may be in several neighbouring ones
    pattern: Pattern = Pattern.WORKED
    least: int = 0
    most: int = UNLIMITED  # from 0 up, and from `least` up
    step: Step = Step.FORBIDDEN
    weight: int = 1


@dataclass(frozen=True, kw_only=True, slots=True)
class Crews:
    """For each of `groups`, the number of `people` who work it lies between two limits.

    A breach's size is the distance to the nearer limit. With `beside`, the limits hold once for each of
    those who works the group, who is then not counted among `people`, and a wish goes to their account.

    A forbidden row has either no `least`, or `beside` and no `most`. The second is the one rule that
    taking a place away can break.
    """

    groups: tuple[Group, ...]
    people: tuple[int, ...]
    least: int = 0
    most: int = UNLIMITED
    beside: tuple[int, ...] | None = None
    step: Step = Step.FORBIDDEN
    weight: int = 1
    team: int = 0  # without `beside`, wishes of one `team` share an account, as if it were a person
    owner: int | None = None  # without `beside`: a person whose own account takes the place of the team's


@dataclass(frozen=True, kw_only=True, slots=True)
class TeamTotals:
    """The `amounts` of all the `jobs` that any of `people` take add up to at most `most`.

    A breach's size is the excess, in `unit`s, rounded up. The limit is net of work that is fixed outside
    the model, and the pins alone keep a forbidden row.
    """

    people: tuple[int, ...]
    jobs: tuple[int, ...]
    amounts: tuple[tuple[int, ...], ...]  # [one of `people`][one of `jobs`], from 0 up
    most: int  # from 0 up
    unit: int = 1
    step: Step = Step.FORBIDDEN
    weight: int = 1
    team: int = 0  # the account, as for `Crews`
    least: ClassVar[int] = 0
    owner: ClassVar[None] = None


Row = Totals | Runs | Crews | TeamTotals


def account_of(row: Crews | TeamTotals, people: int) -> int:
    """Whose breach it is. The accounts of teams are numbered after those of the people."""
    return people + row.team if row.owner is None else row.owner


def distance(row: Totals | Crews | TeamTotals, total: int, unit: int = 1) -> int:
    """How far a total lies outside the row's limits, in units, rounded up."""
    return -(-max(0, row.least - total, total - row.most) // unit)


@dataclass(frozen=True, eq=False)
class HeadCounts:
    """How far each job may be from its demand."""

    minimum: Ints  # [job], from 0 up to its demand; 0 where it is optional
    maximum: Ints  # [job], a rule: from its demand up, and from 1 up
    optional: Bools  # [job]: its open places count in `Penalties.optional`
    # [job]: a shift that may be chosen. Its demand is 0, and nobody on it is extra: only rows ask for it.
    menu: Bools | None = None


@dataclass(frozen=True, eq=False)
class Times:
    """Half-open spans. Two jobs clash for a person unless at least their `rest` lies between."""

    start: Ints  # [job], in no particular order
    end: Ints  # [job], after start
    rest: Ints  # [person]


@dataclass(frozen=True, eq=False)
class Holders:
    """Who holds what in the roster being re-planned. A held pair is always `allowed`."""

    held: Bools  # [person, job]
    most_changes: int  # a rule: at most this many held pairs are dropped


@dataclass(frozen=True, eq=False)
class Scoring:
    """score = (base + scale * total satisfaction) // divisor, for each person."""

    base: Ints  # of either sign
    scale: Ints  # from 1 up
    divisor: Ints  # from 1 up
    counted: Bools  # whose scores fairness compares; with nobody counted the lowest score is 0

    @classmethod
    def plain(cls, people: int) -> Self:
        """Everybody counts, and a score is the total satisfaction."""
        ones = np.ones(people, np.int64)
        return cls(np.zeros(people, np.int64), ones, ones, np.ones(people, np.bool_))

    def scores(self, totals: Ints) -> Ints:
        """Scores for totals whose last axis is the person."""
        return (self.base + self.scale * totals) // self.divisor

    def needs(self, score: int) -> Ints:
        """The least total with which each person reaches `score`; 0 for those not counted.

        It is never below 0, so it suits models without negative satisfaction. Others use `signed_needs`.
        """
        return np.maximum(0, self.signed_needs(score))

    def signed_needs(self, score: int) -> Ints:
        """The least total with which each person reaches `score`; -UNLIMITED for those not counted."""
        terms = zip(self.base.tolist(), self.scale.tolist(), self.divisor.tolist(), strict=True)
        least = [min(UNLIMITED, max(-UNLIMITED, -((b - score * d) // s))) for b, s, d in terms]
        return np.where(self.counted, np.array(least, np.int64), -UNLIMITED)


@dataclass(frozen=True, eq=False)
class Model:
    """People, jobs and rules. Arrays may be read-only broadcast views: never write to them.

    Where `complete` is false a valid assignment exists: the pins alone, or with `holders` the
    `Run.start` that comes with the model. Rows of the tidiness steps count in no `Penalties`: only
    `solver.tidy` is given a model that has them.
    """

    allowed: Bools  # [person, job]
    satisfaction: Ints  # [person, job], all from 0 up or all from 0 down; meaningless where not allowed
    effort: Ints  # [person, job], from 0 up; meaningless where not allowed
    budget: Ints  # [person], from 0 up, or UNLIMITED
    demand: Ints  # [job], from 1 up, or from 0 up with `head_counts`
    priority: Ints  # [job], from 1 up
    conflicts: Ints  # [pair, 2]: distinct jobs that no person takes together
    pins: Ints  # [pin, 2]: distinct, allowed (person, job) pairs that must be taken
    scoring: Scoring
    complete: bool  # a rule: no place stays open
    max_jobs: int | None = None
    times: Times | None = None
    holders: Holders | None = None
    head_counts: HeadCounts | None = None
    totals: tuple[Totals, ...] = ()
    runs: tuple[Runs, ...] = ()
    crews: tuple[Crews, ...] = ()
    team_totals: tuple[TeamTotals, ...] = ()
    # [person], from 0 up: on `Step.WISHES` a sum s costs (s + claim)^2 - claim^2, so high claims go first
    claims: Ints | None = None

    @classmethod
    def of(cls, satisfaction: Ints, **given: Any) -> Self:
        """A model in which every field that is not given takes its neutral value."""
        people, jobs = satisfaction.shape
        neutral: dict[str, Any] = {
            "allowed": np.ones((people, jobs), np.bool_),
            "effort": np.broadcast_to(np.int64(0), (people, jobs)),
            "budget": np.full(people, UNLIMITED, np.int64),
            "demand": np.ones(jobs, np.int64),
            "priority": np.ones(jobs, np.int64),
            "conflicts": np.empty((0, 2), np.int64),
            "pins": np.empty((0, 2), np.int64),
            "scoring": Scoring.plain(people),
            "complete": True,
        }
        return cls(satisfaction=satisfaction, **(neutral | given))

    @property
    def people(self) -> int:
        """The number of rows."""
        return int(self.allowed.shape[0])

    @property
    def jobs(self) -> int:
        """The number of columns."""
        return int(self.allowed.shape[1])

    @property
    def minimum(self) -> Ints:
        """[job]: places missing below this count in `Penalties.missing`."""
        return self.head_counts.minimum if self.head_counts else np.ones(self.jobs, np.int64)

    @property
    def maximum(self) -> Ints:
        """[job]: the most people that it may have."""
        return self.head_counts.maximum if self.head_counts else self.demand

    @property
    def optional(self) -> Bools:
        """[job]: whether its open places wait for `Penalties.optional`."""
        return self.head_counts.optional if self.head_counts else np.zeros(self.jobs, np.bool_)

    @property
    def menu(self) -> Bools:
        """[job]: whether only rows ask for it, so that nobody on it is extra."""
        menu = self.head_counts.menu if self.head_counts else None
        return np.zeros(self.jobs, np.bool_) if menu is None else menu

    @property
    def rows(self) -> tuple[Row, ...]:
        """The rows of all the primitives."""
        return (*self.totals, *self.runs, *self.crews, *self.team_totals)

    def claim(self, step: Step, account: int) -> int:
        """Where the square of an account begins. A team has the highest claim of anybody."""
        if step is not Step.WISHES or self.claims is None:
            return 0
        return int(self.claims[account] if account < self.people else self.claims.max(initial=0))

    def scores(self, takes: Bools) -> Ints:
        """[person]: everybody's score in an assignment, whether they are counted or not."""
        return self.scoring.scores(self.satisfaction.sum(axis=1, where=takes))

    def open_places(self, takes: Bools) -> int:
        """How many places an assignment leaves open, without those of optional jobs."""
        return int(np.maximum(0, self.demand - takes.sum(axis=0)).sum(where=~self.optional))

    def with_rows_of(self, *steps: Step) -> Self:
        """This model, but with only those rows of the primitives that belong to one of the steps."""
        return replace(
            self,
            totals=tuple(row for row in self.totals if row.step in steps),
            runs=tuple(row for row in self.runs if row.step in steps),
            crews=tuple(row for row in self.crews if row.step in steps),
            team_totals=tuple(row for row in self.team_totals if row.step in steps),
        )

    def pinned(self) -> Bools:
        """The assignment that holds the pins and nothing else."""
        takes = np.zeros(self.allowed.shape, np.bool_)
        takes[self.pins[:, 0], self.pins[:, 1]] = True
        return takes
