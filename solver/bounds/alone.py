"""The most satisfaction that each person could get by choosing first, under their own rules and pins.

Their choice of jobs is a longest path through time with limited resources, found by A* under knapsack
tables. Each table is a backward dynamic program that keeps the times, the streak and one series of
resources, so it bounds what the rest of a path can gain. With one series the table is exact and the search
walks straight to the end. The search itself keeps every resource.
"""

import heapq
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from operator import sub
from typing import Any, NamedTuple

import numpy as np

from solver.alike import alike
from solver.bounds.capacity import Capacity, runs_before
from solver.graph import spans
from solver.model import UNLIMITED, Bools, Ints, Model, Scoring
from solver.rows import line_of, lines_of, rows_of
from solver.run import Run, Stopped

# How many of the following jobs are tried as a better stand-in for each job.
_STAND_INS = 24


class _Automaton:
    """A limit on the cells worked in a row, here called days, as an automaton.

    A state is twice the days in a row up to yesterday, plus 1 if today is worked. The last state
    stands for a broken rule. Each method gives the state that follows each state.
    """

    def __init__(self, worked: bytes, most: int) -> None:
        self._worked = np.frombuffer(worked, np.bool_)
        self._most = most
        self._before = runs_before(self._worked)
        self._after = runs_before(self._worked[::-1])[::-1]
        self._moves: dict[tuple[int, int, bool], Ints] = {}
        self.states = 2 * most + 3

    def first(self, day: int) -> int:
        """The state in which `day` begins, when no earlier job is taken."""
        return 2 * min(self._most, int(self._before[day]))

    def move(self, day: int, later: int, work: bool) -> Ints:
        """Work on `day` or not, then wait until `later`."""
        if (day, later, work) not in self._moves:
            run, today = np.divmod(np.arange(self.states - 1), 2)
            broken = (run + self._after[day] >= self._most) & (work and not self._worked[day])
            today |= work
            for passed in range(day, later):
                run, today = np.minimum(run + 1, self._most) * (today | self._worked[passed]), 0 * today
            last = self.states - 1
            self._moves[day, later, work] = np.append(np.where(broken, last, 2 * run + today), last)
        return self._moves[day, later, work]


_automaton = lru_cache(maxsize=64)(_Automaton)


@dataclass(frozen=True, eq=False)
class Choice:
    """Jobs in order of time. Positions index them, and one more position stands for the end."""

    jobs: Ints  # [position]: the job in the model
    value: Ints  # [position]
    after: Ints  # [position]: the first position that can follow it
    cost: Ints  # [position, resource]: only resources that can run out
    limit: Ints  # [resource]
    series: list[range]  # resources that follow each other in time; each resource is in one
    states: int = 1  # of the streak
    first_state: int = 0
    skip: list[Ints | None] | None = None  # [position][state]: the next state, if it can change
    take: list[Ints] | None = None  # [position][state]


def choice_of(capacity: Capacity, person: int, value: Ints, offered: Bools) -> Choice:
    """What a person can add to what they have in `capacity`, from the `offered` jobs, which must fit.

    It keeps their rest, budget and `max_jobs`, the sums that are in a series, and their longest streak.
    Any other rule is ignored, so the best path is worth at least the best bundle.
    """
    model = capacity.model
    start, end = spans(model, int(model.times.rest[person]) if model.times else None)
    effort = model.effort[person] * (model.effort[person, offered].sum() > capacity.budget[person])
    jobs = np.flatnonzero(offered & (value > 0))
    jobs = jobs[np.lexsort((-effort[jobs], value[jobs], -end[jobs], start[jobs]))]
    resources = [(series.load, capacity.left[series.sums, person]) for series in capacity.limits.series]
    resources += [(effort[:, None], capacity.budget[[person]])]
    resources += [(np.ones((model.jobs, 1), np.int64), capacity.count[[person]])]
    automaton, day, works = _streak_of(capacity, person, jobs)
    for reach in (1, _STAND_INS):
        loads = [load for cost, left in resources for load in cost.T[cost[jobs].sum(axis=0) > left]]
        jobs = _undominated(jobs, reach, [end, -value, day, works, *loads])
    costs, limits, series = [], [], [range(0)]
    for cost, left in resources:
        scarce = cost[jobs].sum(axis=0) > left
        unit = np.gcd.reduce(cost[jobs][:, scarce], axis=0)
        costs.append(cost[jobs][:, scarce] // unit)
        limits.append(left[scarce] // unit)
        series.append(range(series[-1].stop, series[-1].stop + len(unit)))
    after = np.searchsorted(start[jobs], end[jobs])
    path = jobs, value[jobs], after, np.hstack(costs), np.hstack(limits), [one for one in series if one]
    if not automaton or not len(jobs):
        return Choice(*path)
    days = [*day[jobs].tolist(), int(day[jobs[-1]])]
    skip = [None if a == b else automaton.move(a, b, False) for a, b in pairwise(days)]
    moves = zip(days, after.tolist(), works[jobs].tolist(), strict=False)
    take = [automaton.move(today, days[then], bool(work)) for today, then, work in moves]
    return Choice(*path, automaton.states, automaton.first(days[0]), skip, take)


def _streak_of(capacity: Capacity, person: int, jobs: Ints) -> tuple[_Automaton | None, Ints, Ints]:
    """The person's longest streak whose cells are in the order of `jobs`.

    With it come, for each job, the cell that has been reached and whether taking the job works that cell.
    """
    day, works = np.zeros((2, capacity.model.jobs), np.int64)
    for streak, worked in zip(capacity.limits.streaks, capacity.worked, strict=True):
        cell = streak.cell[jobs]
        inside = (cell >= 0) & streak.decided[person, cell]
        if streak.most[person] < UNLIMITED and inside.any() and (np.diff(cell[inside]) >= 0).all():
            day[jobs], works[jobs] = np.maximum.accumulate(np.where(inside, cell, cell[inside][0])), inside
            return _automaton(worked[person].tobytes(), int(streak.most[person])), day, works
    return None, day, works


def _undominated(jobs: Ints, reach: int, drawbacks: list[Ints]) -> Ints:
    """Drop each job that one of the next `reach` can replace: it starts no earlier, and is no worse."""
    later = np.arange(len(jobs)) + np.arange(1, reach + 1)[:, None]
    replaces = later < len(jobs)
    later *= replaces
    for drawback in drawbacks:
        own = drawback[jobs]
        replaces &= own[later] <= own
    return jobs[~replaces.any(axis=0)]


_MOST_COLUMNS = 2048  # beyond this a table counts its resource in coarser units, rounded down
_MOST_CELLS = 8_000_000
_STEPS_PER_JOB = 3  # what a search may spend before it is worth building one more table


class Bundle(NamedTuple):
    """What the best path of a choice is worth, at most."""

    bound: int
    jobs: list[int] | None  # a bundle that reaches the bound, if one was found


class _Table:
    """The most to be gained from each position, streak state and amount left of `watched[position]`."""

    def __init__(self, choice: Choice, watched: Ints | None) -> None:
        size = len(choice.jobs)
        if watched is None:
            watched, cost, limit = (
                np.zeros(size + 1, np.int64),
                np.zeros((size, 1), np.int64),
                choice.after[:1] * 0,
            )
        else:
            cost, limit = choice.cost, choice.limit
        columns = max(2, min(_MOST_COLUMNS, _MOST_CELLS // (size * choice.states)))
        widest = int(limit[watched].max())
        self.unit = widest // columns + 1
        self.watched: list[int] = watched.tolist()
        kind = np.int32 if choice.value.sum() < 2**30 else np.int64
        self.gain = np.zeros((size + 1, choice.states, widest // self.unit + 1), kind)
        if choice.take:
            self.gain[size, -1] = np.iinfo(kind).min // 2
        self._fill(choice, (cost // self.unit).tolist(), (limit // self.unit).tolist())

    def _fill(self, choice: Choice, cost: list[list[int]], limit: list[int]) -> None:
        gain, watched, width = self.gain, self.watched, self.gain.shape[2]
        values, after = choice.value.tolist(), choice.after.tolist()
        for at in reversed(range(len(values))):
            now, then = watched[at], watched[after[at]]
            skipped = (
                gain[at + 1] if watched[at + 1] == now else gain[at + 1, :, limit[watched[at + 1]], None]
            )
            move = choice.skip[at] if choice.skip else None
            gain[at] = skipped if move is None else skipped.take(move, axis=0)
            if then == now:
                taken = gain[after[at], :, : width - cost[at][now]]
            else:
                taken = gain[after[at], :, limit[then] - cost[at][then], None]
            if choice.take:
                taken = taken.take(choice.take[at], axis=0)
            row = gain[at, :, cost[at][now] :]
            np.maximum(row, taken + values[at], out=row)

    def most(self, at: int, state: int, left: tuple[int, ...]) -> int:
        gain: int = self.gain.item(at, state, left[self.watched[at]] // self.unit if left else 0)
        return gain


def best_bundle(choice: Choice, steps: int) -> Bundle:
    """The best path of a choice. It is exact unless the search needs more than about `steps` steps."""
    if not len(choice.jobs):
        return Bundle(0, [])
    tables = []
    gauges = _gauges(choice)
    for watched in gauges:
        tables.append(_Table(choice, watched))
        found = _search(choice, tables, steps if len(tables) == len(gauges) else 0)
        if found.jobs is not None:
            break
    return found


def quick_bound(choice: Choice) -> int:
    """No bundle is worth more. Exact with one kind of resource, counted in modest numbers."""
    if not len(choice.jobs):
        return 0
    left = tuple(choice.limit.tolist())
    return min(_Table(choice, watched).most(0, choice.first_state, left) for watched in _gauges(choice))


def _gauges(choice: Choice) -> list[Ints | None]:
    """For each table, the resource that it watches at each position. The scarcest comes first."""
    gauges = []
    for series in choice.series:
        current = np.maximum.accumulate((choice.cost[:, series] > 0).argmax(axis=1))
        gauges.append(series.start + np.append(current, current[-1]))
    plenty = choice.limit / choice.cost.sum(axis=0)
    return [*sorted(gauges, key=lambda watched: plenty[watched].mean())] or [None]


def _search(choice: Choice, tables: list[_Table], steps: int) -> Bundle:
    size, values, after, cost = (
        len(choice.jobs),
        choice.value.tolist(),
        choice.after.tolist(),
        choice.cost.tolist(),
    )
    # Resources before `live[position]` are never used again: paths that differ only there merge.
    first_used = np.column_stack([choice.cost > 0, np.ones(size, np.bool_)]).argmax(axis=1)
    live = [*np.minimum.accumulate(first_used[::-1])[::-1].tolist(), len(choice.limit)]
    gains: dict[tuple[int, int, tuple[int, ...]], int] = {}
    queue: list[tuple[int, int, int, int, tuple[int, ...], Any]] = []

    def reach(at: int, state: int, left: tuple[int, ...], gained: int, path: Any) -> None:
        key = at, state, left[live[at] :]
        if gains.get(key, -1) < gained:
            gains[key] = gained
            bound = gained + min([table.most(at, state, left) for table in tables])
            heapq.heappush(queue, (-bound, -at, -gained, state, left, path))

    reach(0, choice.first_state, tuple(choice.limit.tolist()), 0, ())
    for _ in range(steps + _STEPS_PER_JOB * size):
        _, at, gained, state, left, path = heapq.heappop(queue)
        at, gained = -at, -gained
        if at == size:
            return Bundle(gained, _unwind(choice, path))
        move = choice.skip[at] if choice.skip else None
        reach(at + 1, state if move is None else move.item(state), left, gained, path)
        left = tuple(map(sub, left, cost[at]))
        if min(left, default=0) >= 0:
            state = choice.take[at].item(state) if choice.take else 0
            reach(after[at], state, left, gained + values[at], (at, path))
    return Bundle(-queue[0][0], None)


def _unwind(choice: Choice, path: Any) -> list[int]:
    jobs = []
    while path:
        at, path = path
        jobs.append(int(choice.jobs[at]))
    return jobs


# What one person's choice may cost before CP-SAT, which is slow to load, takes it over.
_MOST_STEPS = 20_000
_MOST_BRANCHES = 16
# What `total_bounds` spends on refining: a unit is a job on a choice, or ten in the model.
_REFINING = 40_000


def best_totals(model: Model, run: Run) -> Ints:
    """[person]: exactly the highest total within their own rules. Raises `Stopped` if the run ends."""
    capacity = Capacity(model)
    fits = capacity.fits()
    totals = _pinned_totals(capacity)
    for people in alike(model, scoring=False, penalties=False):
        run.check()
        person = people[0]
        gain = _best_gain(capacity, person, fits[person])
        totals[people] = _by_cpsat(model, person, run) if gain is None else totals[person] + gain
    return totals


def total_bounds(model: Model, lowest: int | None = None) -> Ints:
    """Upper bounds on `best_totals`, in a fraction of a second.

    Everybody gets a rough one. It is refined, lowest score first, for `lowest` people, or by default
    for as many as a fixed amount of work allows. A refined bound is exact for a person who has no
    listed conflicts, at most one streak, and at most one of a budget, a series of sums and `max_jobs`,
    in modest numbers.
    """
    capacity = Capacity(model)
    fits = capacity.fits()
    pinned = _pinned_totals(capacity)
    gains = _rough_gains(capacity, fits)
    order = np.lexsort((model.scoring.scores(pinned + gains), ~model.scoring.counted))
    work = 0
    for person in order[:lowest].tolist():
        work += model.jobs // 10
        if lowest is None and work > _REFINING:
            break
        choice = choice_of(capacity, person, model.satisfaction[person], fits[person])
        work += len(choice.jobs) * max(1, len(choice.series))
        if lowest is None and work > _REFINING:
            break
        gains[person] = min(gains[person], quick_bound(choice))
    return pinned + gains


def _pinned_totals(capacity: Capacity) -> Ints:
    totals: Ints = capacity.model.satisfaction.sum(axis=1, where=capacity.takes)
    return totals


def _rough_gains(capacity: Capacity, fits: Bools) -> Ints:
    """Every job that fits; or the best one, as often as the cheapest fits the budget and the count."""
    values = capacity.model.satisfaction
    cheapest = capacity.model.effort.min(axis=1, where=fits, initial=np.iinfo(np.int64).max)
    count = np.where(
        cheapest > 0, np.minimum(capacity.count, capacity.budget // np.maximum(cheapest, 1)), capacity.count
    )
    best, every = values.max(axis=1, where=fits, initial=0), values.sum(axis=1, where=fits & (values > 0))
    enough = every // np.maximum(best, 1) + 1  # keeps the product from overflowing
    gains: Ints = np.minimum(every, best * np.minimum(count, enough))
    return gains


def _best_gain(capacity: Capacity, person: int, fits: Bools) -> int | None:
    """Branches on the listed conflicts that the best bundle breaks.

    None where that takes too long, or where the bundle breaks a rule that a `Choice` ignores.
    """
    model = capacity.model
    best, offers = 0, [fits]
    for _ in range(_MOST_BRANCHES):
        offered = offers.pop()
        bound, jobs = best_bundle(
            choice_of(capacity, person, model.satisfaction[person], offered), _MOST_STEPS
        )
        if bound > best:
            if jobs is None:
                return None
            broken = model.conflicts[np.isin(model.conflicts, jobs).all(axis=1)]
            if len(broken):
                offers += [offered & ~side for side in _sides(model, int(broken[0, 0]))]
            elif not rows_of(model).allows(person, lines_of(capacity.takes[[person]])[0] | line_of(jobs)):
                return None
            else:
                best = bound
        if not offers:
            return best
    return None


def _sides(model: Model, job: int) -> tuple[Bools, Bools]:
    """The job's rivals, and the jobs that conflict with all of them. No bundle draws on both sides."""
    pairs = np.unique(np.concatenate([model.conflicts, model.conflicts[:, ::-1]]) @ [model.jobs, 1])
    one, other = np.divmod(pairs, model.jobs)
    rivals = np.isin(np.arange(model.jobs), other[one == job])
    return rivals, np.bincount(one[rivals[other]], minlength=model.jobs) == rivals.sum()


def one_person(model: Model, person: int) -> Model:
    """The model in which this person is the only one, with their own rows, and need not take anything."""
    row = slice(person, person + 1)
    times = model.times
    return replace(
        model,
        allowed=model.allowed[row],
        satisfaction=model.satisfaction[row],
        effort=model.effort[row],
        budget=model.budget[row],
        pins=model.pins[model.pins[:, 0] == person] * [0, 1],
        scoring=Scoring.plain(1),
        complete=False,
        times=times and replace(times, rest=times.rest[row]),
        totals=tuple(replace(rule, people=(0,)) for rule in model.totals if person in rule.people),
        runs=tuple(replace(rule, people=(0,)) for rule in model.runs if person in rule.people),
        crews=(),
        team_totals=(),
        claims=None if model.claims is None else model.claims[row],
        holders=None,
    )


def _by_cpsat(model: Model, person: int, run: Run) -> int:
    from solver.cpsat.heaviest import heaviest

    alone = one_person(model, person)
    takes, proven = heaviest(alone, alone.satisfaction, alone.pinned(), run)
    if not proven:
        raise Stopped("interrupted" if run.interrupt.is_set() else "time ran out")
    return int(alone.satisfaction[takes].sum())
