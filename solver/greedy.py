"""Fills open places quickly, one at a time, wherever that makes an assignment better."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice

import numpy as np

from solver.bounds.capacity import Capacity
from solver.model import STEPS, Bools, Crews, Group, Model, Penalties, Runs, Step, Totals
from solver.run import Run
from solver.verify import breaches, crew_sizes, row_sizes

_COMPARED = 6  # people beyond those needed, among whom a job goes to those who cost the least

Change = tuple[Step, int, int]  # a step, an account, and what its weighted breaches grow by


def fill(model: Model, start: Bools, run: Run | None = None) -> Bools:
    """Add to a valid assignment until no open place can be filled without making it worse.

    Places below a job's minimum come first, and the worst off are asked first. No place is taken away and
    none is given beyond a job's demand. With a `run`, it stops where it is when that ends.
    """
    filling = Filling(model, start)
    order = np.lexsort((model.times.start if model.times else model.allowed.sum(axis=0), -model.priority))
    needed = model.demand * ~model.optional
    while True:
        before = int(filling.filled.sum())
        for wanted in (model.minimum, needed, model.demand):
            for job in order[filling.filled[order] < wanted[order]].tolist():
                if run and not run.remaining():
                    return filling.takes
                filling.staff(job, int(wanted[job]))
        if not filling.can_enable or filling.filled.sum() == before:
            return filling.takes


class Filling:
    """A valid assignment to which places are added, and what one more would do to its penalties."""

    def __init__(self, model: Model, start: Bools) -> None:
        self._model, self._capacity, self._sizes = model, Capacity(model), row_sizes(model)
        for job in np.flatnonzero((start & ~self.takes).any(axis=0)).tolist():
            self._capacity.take(np.flatnonzero(start[:, job] & ~self.takes[:, job]), job)
        self.filled = start.sum(axis=0)
        self._totals = model.satisfaction.sum(axis=1, where=start)
        self._bundles = [set(np.flatnonzero(own).tolist()) for own in start]
        self._minimum, self._maximum, self._optional = model.minimum, model.maximum, model.optional
        # Rows with equal groups have one `places`, so its identity stands for them all.
        self._rows: dict[int, defaultdict[int, list[Totals | Runs]]] = {}  # by that identity, then person
        self._rows_at: defaultdict[int, list[defaultdict[int, list[Totals | Runs]]]] = defaultdict(list)
        self._crews_at: defaultdict[int, list[tuple[Crews, Group]]] = defaultdict(list)
        personal: tuple[Totals | Runs, ...] = (*model.totals, *model.runs)
        for row in personal:
            self._index(row)
        for crews in model.crews:
            for group in crews.groups:
                for job in group:
                    self._crews_at[job].append((crews, group))
        self._wishes: Counter[int] = Counter()
        for wish, account, size in breaches(model, start, Step.WISHES):
            self._wishes[account] += wish.weight * size
        # Whether a place that was refused may be worth filling once another is.
        self.can_enable = bool(
            model.crews or self._optional.any() or any(row.step is Step.BROKEN for row in personal)
        )

    @property
    def takes(self) -> Bools:
        """The assignment so far."""
        return self._capacity.takes

    def effect(self, person: int, job: int) -> Penalties | None:
        """What giving the job to the person would add to each penalty; None if it would not be valid.

        The assignment would be better if this compares below `Penalties()`.
        """
        if self.filled[job] >= self._maximum[job] or not self._capacity.able(job)[person]:
            return None
        return self._effect(person, job)

    def staff(self, job: int, wanted: int) -> None:
        """Give the job to those for whom that is a gain, until it has `wanted` people."""
        model, able = self._model, np.flatnonzero(self._capacity.able(job))
        if not len(able):
            return
        scores, lacking = model.scoring.scores(self._totals)[able], wanted - int(self.filled[job])
        # Satisfaction goes to the lowest scores, and a burden to the highest.
        need = np.where(model.satisfaction[able, job] < 0, -scores, scores)
        queue = able[
            np.lexsort((-model.satisfaction[able, job], need, ~model.scoring.counted[able]))
        ].tolist()
        if not (job in self._rows_at or job in self._crews_at):
            self._give(queue[:lacking], job)
            return
        while lacking and queue:
            effects = ((person, self._effect(person, job)) for person in queue)
            gains = ((person, effect) for person, effect in effects if effect and effect < Penalties())
            chosen = [
                person for person, _ in sorted(islice(gains, lacking + _COMPARED), key=lambda one: one[1])
            ]
            chosen = chosen[: 1 if job in self._crews_at else lacking]  # in a crew, each changes the next
            if not chosen:
                return
            for person in chosen:
                for step, account, growth in self._changes(person, job):
                    self._wishes[account] += growth * (step is Step.WISHES)
                queue.remove(person)
            self._give(chosen, job)
            lacking -= len(chosen)

    def _index(self, row: Totals | Runs) -> None:
        places = self._sizes.places(row)
        if id(places) not in self._rows:
            self._rows[id(places)] = defaultdict(list)
            for job in places:
                self._rows_at[job].append(self._rows[id(places)])
        for person in row.people:
            self._rows[id(places)][person].append(row)

    def _give(self, people: list[int], job: int) -> None:
        self._capacity.take(np.array(people, np.int64), job)
        self._totals[people] += self._model.satisfaction[people, job]
        self.filled[job] += len(people)
        for person in people:
            self._bundles[person].add(job)

    def _effect(self, person: int, job: int) -> Penalties | None:
        model, filled = self._model, self.filled[job]
        cost: Counter[Step] = Counter()
        wishes: Counter[int] = Counter()
        for step, account, growth in self._changes(person, job):
            if step is Step.FORBIDDEN and growth > 0:
                return None
            cost[step] += growth
            wishes[account] += growth * (step is Step.WISHES)
        cost[Step.WISHES] = sum(growth * (2 * self._wishes[one] + growth) for one, growth in wishes.items())
        priority, is_open = int(model.priority[job]), bool(filled < model.demand[job])
        cost[Step.MISSING] = -priority * bool(filled < self._minimum[job])
        cost[Step.OPTIONAL if self._optional[job] else Step.OPEN] = -priority * is_open
        cost[Step.EXTRA] = int(not is_open)
        cost[Step.CHANGES] = -bool(model.holders and model.holders.held[person, job])
        return Penalties(*(cost[step] for step in STEPS))

    def _changes(self, person: int, job: int) -> Iterator[Change]:
        before = self._bundles[person]
        after = before | {job}
        for rows in self._rows_at.get(job, ()):
            for row in rows.get(person, ()):
                was = 0 if row.step is Step.FORBIDDEN else self._sizes.size(row, before)
                yield row.step, person, row.weight * (self._sizes.size(row, after) - was)
        for crews, group in self._crews_at.get(job, ()):
            there = set(np.flatnonzero(self.takes[:, group].any(axis=1)).tolist())
            for sign, crew in ((-1, there), (1, there | {person})):
                sides = crew.intersection(crews.people), crew.intersection(crews.beside or ())
                for account, size in crew_sizes(crews, *sides, self._model.people):
                    yield crews.step, account, sign * crews.weight * size
