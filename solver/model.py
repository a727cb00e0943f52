"""The one statement of a rostering problem that every algorithm reads.

Rows are people and columns are jobs; a job has `demand` identical places, and a person takes at
most one of them. An assignment is a Boolean people-by-jobs matrix, `takes`.

An assignment is valid when it keeps every rule of `Model`. Valid ones are compared, in order, by

1. `empty`: the priorities of the jobs that nobody takes;
2. `open`: the open places, each weighted by its job's priority;
3. `changes`: the `held` pairs that it drops;
4. `shortfall`: the load missing from `Weeks.least`, summed over people and weeks;
5. the scores of the `counted` people, lowest first (leximin).

The first four are the penalties. The paper's problem is the special case with `complete` set,
every demand 1 and none of the optional rules.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Stands for "no limit". Every total and score is below it, so the sum of two fits in int64.
UNLIMITED = 2**61


@dataclass(frozen=True, eq=False)
class Times:
    """Half-open spans. Two jobs clash for a person unless at least their `rest` lies between."""

    start: Ints  # [job], in no particular order
    end: Ints  # [job], after start
    rest: Ints  # [person]


@dataclass(frozen=True, eq=False)
class Weeks:
    """Working time in each calendar week, net of what is already worked outside the model."""

    load: Ints  # [job, week]: the part of the job that falls in the week
    most: Ints  # [person, week]: a rule; from 0 up, or UNLIMITED
    least: Ints  # [person, week]: a wish, counted in the shortfall; 0 for none


@dataclass(frozen=True, eq=False)
class Streaks:
    """Days in a row.

    No `most + 1` consecutive days may all be worked, unless all of them are `worked` already.
    Days outside the matrix are free. `day` never decreases as `Times.start` grows.
    """

    day: Ints  # [job]: the column of `worked` on which it starts
    worked: Bools  # [person, day]: worked outside the model
    most: Ints  # [person]: from 1 up, or UNLIMITED


@dataclass(frozen=True, eq=False)
class Holders:
    """Who holds what in the roster being re-planned. A held pair is always `allowed`."""

    held: Bools  # [person, job]
    most_changes: int  # a rule: at most this many held pairs are dropped


@dataclass(frozen=True, eq=False)
class Scoring:
    """score = (base + scale * total satisfaction) // divisor, for each person."""

    base: Ints  # from 0 up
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
        """The least total with which each person reaches `score`; 0 for those not counted."""
        terms = zip(self.base.tolist(), self.scale.tolist(), self.divisor.tolist(), strict=True)
        least = [min(UNLIMITED, max(0, -((b - score * d) // s))) for b, s, d in terms]
        return np.where(self.counted, np.array(least, np.int64), 0)


@dataclass(frozen=True, eq=False)
class Model:
    """People, jobs and rules. Arrays may be read-only broadcast views: never write to them.

    Where `complete` is false a valid assignment exists: the pins alone, or with `holders` the
    `Run.start` that comes with the model.
    """

    allowed: Bools  # [person, job]
    satisfaction: Ints  # [person, job], from 0 up; meaningless where not allowed
    effort: Ints  # [person, job], from 0 up; meaningless where not allowed
    budget: Ints  # [person], from 0 up, or UNLIMITED
    demand: Ints  # [job], from 1 up
    priority: Ints  # [job], from 1 up
    conflicts: Ints  # [pair, 2]: distinct jobs that no person takes together
    pins: Ints  # [pin, 2]: distinct, allowed (person, job) pairs that must be taken
    scoring: Scoring
    complete: bool  # a rule: no place stays open
    max_jobs: int | None = None
    times: Times | None = None
    weeks: Weeks | None = None
    streaks: Streaks | None = None  # only with `times`
    holders: Holders | None = None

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
        return int(self.allowed.shape[0])

    @property
    def jobs(self) -> int:
        return int(self.allowed.shape[1])

    def pinned(self) -> Bools:
        """The assignment that holds the pins and nothing else."""
        takes = np.zeros(self.allowed.shape, np.bool_)
        takes[self.pins[:, 0], self.pins[:, 1]] = True
        return takes
