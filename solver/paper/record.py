"""What every algorithm of the paper does around its own search: from a model to an outcome.

A `Record` holds the best allocation and the proven bound of one search for the highest lowest score.

Leximin from any exact search for the highest lowest score.

Somebody has the lowest score, so fix each candidate at it in turn and maximise the lowest score of
the others. The choices that do best go on to the next round. Without ties that is k^2 / 2 searches.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from solver.model import UNLIMITED, Bools, Ints, Model
from solver.paper.instance import Impossible, Instance, expand, person_kinds
from solver.run import Outcome, Run, Status, Stopped


class Record:
    """An algorithm calls `offer` and `refute` until the record is `settled`.

    Scores below `least` are of no interest, and with `first` any allocation that reaches it will do.
    People in `fixed` must get the score given there, and are left out of the lowest score.
    """

    def __init__(
        self,
        instance: Instance,
        run: Run,
        least: int = 0,
        first: bool = False,
        fixed: dict[int, int] | None = None,
    ) -> None:
        self.instance, self.run, self.least, self.first = instance, run, least, first
        self.free = instance.scoring.counted.copy()
        self._floors = np.zeros(instance.people, np.int64)
        for person, score in (fixed or {}).items():
            self.free[person] = False
            self._floors[person] = instance.scoring.needs(score)[person]
        self.fixed = bool(fixed)
        self.tolerance = Fraction(1)  # the record is settled once value * tolerance reaches the bound
        self.owners: Ints | None = None  # [place]: the person who takes it
        self.value = -1
        self.bound = self._counting_bound()

    @property
    def wanted(self) -> int:
        """The lowest score that it is still worth asking for."""
        return self.least if self.owners is None else max(self.least, int(self.value * self.tolerance) + 1)

    @property
    def settled(self) -> bool:
        """Whether nothing is left to ask for."""
        return self.wanted > self.bound or (self.first and self.owners is not None)

    @property
    def highest(self) -> int:
        """The highest score that it is worth asking for."""
        return self.least if self.first else self.bound

    def needs(self, score: int) -> Ints:
        """The satisfaction that each person needs for a lowest score of `score`."""
        return np.where(self.free, self.instance.scoring.needs(score), self._floors)

    def lowest(self, totals: Ints) -> Ints:
        """The lowest score for totals whose last axis is the person."""
        scores = self.instance.scoring.scores(totals)
        lowest: Ints = np.min(scores, axis=-1, where=self.free, initial=UNLIMITED if self.free.any() else 0)
        return lowest

    def offer(self, owners: Ints) -> None:
        """Keep a valid allocation, if it is the best so far."""
        value = int(self.lowest(self.instance.satisfaction_totals(owners)))
        if value > self.value:
            self.owners, self.value = owners, value
            self._report()

    def refute(self, score: int) -> None:
        """Note a proof that no allocation reaches `score`, so that somebody stays below their need."""
        if score <= self.bound:
            needs = self.needs(score)
            short = self.instance.scoring.scores(needs - 1)[self.free & (needs > 0)]
            self.bound = int(short.max(initial=-1))
            self._report()

    def refute_above(self, possible: Callable[[int], bool]) -> None:
        """Lower the bound by bisection, where `possible` is false only for a score out of reach."""
        if self.settled or possible(self.highest):
            return
        highest = (
            _last_true(self.wanted, self.highest - 1, possible) if possible(self.wanted) else self.wanted - 1
        )
        self.refute(highest + 1)

    def _report(self) -> None:
        if not self.fixed and self.owners is not None:
            self.run.listener.progress(self.value, max(self.value, self.bound))

    def _counting_bound(self) -> int:
        """Nobody gets more than every place, and no place gives more than its highest satisfaction."""
        satisfaction = self.instance.satisfaction
        supply = sum(satisfaction.max(axis=0, initial=0).tolist())
        most = int(self.lowest(satisfaction.sum(axis=1)))
        return _last_true(0, most, lambda score: sum(self.needs(score).tolist()) <= supply)


Climb = Callable[[Record], None]


def _last_true(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """Bisects for where `holds` ends. It is false for the result + 1, unless that is above `high`."""
    while low <= high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if holds(middle) else (low, middle - 1)
    return high


def bisect(record: Record, decide: Callable[[Ints], Ints | None]) -> None:
    """Settles a record with the paper's question: which allocation, if any, meets these needs?

    High needs are the quickest to decide, so the first allocation is sought from the bound down. After
    two refusals in a row it may well be the best, so the next question is whether anything beats it.
    """
    refusals = 0
    while not record.settled:
        gap = record.highest - record.wanted
        if record.owners is None:
            score = record.highest - gap // max(1, 32 >> refusals)
        else:
            score = record.wanted + (gap // 2 if refusals < 2 else 0)
        if (owners := decide(record.needs(score))) is None:
            record.refute(score)
            refusals += 1
        else:
            record.offer(owners)
            refusals = 0


Branch = tuple[dict[int, int], Ints]  # the scores that are fixed, and an allocation that is best under them


def improvements(record: Record, owners: Ints, climb: Climb) -> Iterator[Ints]:
    """Ever better allocations, from `owners` of the settled `record`. The last is leximin-optimal."""
    instance, level = record.instance, record.value
    kinds = person_kinds(instance)
    branches: list[Branch] = [({}, owners)]
    best = _sorted_scores(record, owners)
    for _ in range(int(record.free.sum()) - 1):
        choices, branches = _choices(record, branches, level, kinds), []
        for fixed, start in choices:
            record.run.check()
            rest = Record(instance, record.run, least=level, fixed=fixed)
            rest.offer(start)
            climb(rest)
            if rest.owners is None or rest.value < level:
                continue
            branches = [*(branches if rest.value == level else []), (fixed, rest.owners)]
            level = rest.value
            if (scores := _sorted_scores(record, rest.owners)) > best:
                best = scores
                yield rest.owners


def _choices(record: Record, branches: list[Branch], level: int, kinds: list[int]) -> Iterator[Branch]:
    """Each way to fix one more person at `level`, up to swapping people who are the same."""
    seen = set()
    for fixed, owners in branches:
        for person in record.instance.satisfaction_totals(owners).argsort(kind="stable").tolist():
            if record.free[person] and person not in fixed:
                more = fixed | {person: level}
                key = tuple(sorted((kinds[other], score) for other, score in more.items()))
                if key not in seen:
                    seen.add(key)
                    yield more, owners


def _sorted_scores(record: Record, owners: Ints) -> list[int]:
    return sorted(
        record.instance.scoring.scores(record.instance.satisfaction_totals(owners))[record.free].tolist()
    )


Prepare = Callable[[Instance, Run], Climb]
Leximin = Callable[[Record, Ints, Climb], Iterator[Ints]]


def answer(name: str, model: Model, run: Run, prepare: Prepare, leximin: Leximin = improvements) -> Outcome:
    """The outcome of an exact algorithm."""
    outcome, finished = search(name, model, run, prepare)
    if not finished or not run.leximin or run.target is not None:
        return outcome
    record, owners, climb = finished
    with suppress(Stopped):
        for better in leximin(record, owners, climb):
            outcome = replace(outcome, takes=_takes(model, record.instance, better))
        return replace(outcome, leximin_proven=True)
    return outcome


def search(
    name: str, model: Model, run: Run, prepare: Prepare
) -> tuple[Outcome, tuple[Record, Ints, Climb] | None]:
    """The outcome for the lowest score, and what leximin goes on from if the search ran to its end."""
    record = None
    try:
        instance = expand(model, run)
        record = Record(instance, run, least=run.target or 0, first=run.target is not None)
        climb = prepare(instance, run)
        climb(record)
    except Impossible as impossible:
        return _none_exists(name, model, str(impossible)), None
    except Stopped as stopped:
        if record and record.owners is not None:
            return _found(name, model, record, record.owners), None
        bound = record.bound if record and model.complete else None
        return Outcome("unknown", name, bound=bound, reason=str(stopped)), None
    if record.owners is None:
        wish = f" and gives everybody {run.target}" if run.target else ""
        return _none_exists(name, model, f"no way to give out all the jobs keeps the rules{wish}"), None
    return _found(name, model, record, record.owners), (record, record.owners, climb)


def _found(name: str, model: Model, record: Record, owners: Ints) -> Outcome:
    """No place is open, so the penalties are least."""
    status: Status = "optimal" if record.value >= record.bound else "feasible"
    takes = _takes(model, record.instance, owners)
    return Outcome(status, name, takes, max(record.value, record.bound), staffing_proven=True)


def _none_exists(name: str, model: Model, reason: str) -> Outcome:
    if model.complete:
        return Outcome("infeasible", name, reason=reason)
    return Outcome("unknown", name, reason=f"not every place can be filled, which {name} needs: {reason}")


def _takes(model: Model, instance: Instance, owners: Ints) -> Bools:
    takes = np.zeros(model.allowed.shape, np.bool_)
    takes[owners, instance.job_of] = True
    return takes


def without_swaps(prepare: Prepare) -> Prepare:
    """Once a record fixes somebody's score, people are no longer the same, and get a search of their own."""

    def prepared(instance: Instance, run: Run) -> Climb:
        anchored = _anchored(instance, run)
        first = prepare(anchored, run)
        later = cache(lambda: first if anchored is instance else prepare(instance, run))
        return lambda record: (later() if record.fixed else first)(record)

    return prepared


def _anchored(instance: Instance, run: Run) -> Instance:
    """Of people who are the same, only the first may take anchor 1, the first two anchor 2, and so on.

    Any places would do as anchors. A clique with many conflicts decides the most.
    """
    kinds = person_kinds(instance)
    if len(set(kinds)) == len(kinds):
        return instance
    graph, allowed = instance.graph(run), instance.allowed.copy()
    rank = np.array([kinds[:person].count(kind) for person, kind in enumerate(kinds)])
    anchors: set[int] = set()
    for taken in range(min(instance.jobs, rank.max())):
        run.check()
        others = (place for place in range(instance.jobs) if place not in anchors)
        anchor = max(others, key=lambda place: (len(graph[place] & anchors), len(graph[place])))
        allowed[rank > taken, anchor] = False
        anchors.add(anchor)
    return replace(
        instance,
        allowed=allowed,
        satisfaction=instance.satisfaction * allowed,
        effort=instance.effort * allowed,
    )
