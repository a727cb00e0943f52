"""What one person's jobs cost, in plain Python. A line is an integer with a bit for each job, in time order.

A cost is one integer too, with a field of `_BITS` bits for each step, so costs add up and compare step by
step. The three steps of tidiness are its lowest fields.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache

import numpy as np

from solver.model import (
    SQUARED_BY_ACCOUNT,
    SQUARED_BY_BREACH,
    UNLIMITED,
    Bools,
    Known,
    Model,
    Pattern,
    Runs,
    Step,
    Totals,
)
from solver.slots import time_order

_BITS = 128
_FIELD = (1 << _BITS) - 1
_SHORT = 24  # rows that span at most so many jobs are remembered together, by the part of the line in them
Measure = Callable[[int], int]


def unit_of(step: int) -> int:
    """The cost of a penalty of 1 on a step."""
    return 1 << _BITS * (Step.REPEATED - step)


def part_of(cost: int, step: int) -> int:
    """The penalty on one step."""
    return cost >> _BITS * (Step.REPEATED - step) & _FIELD


def jobs_in(line: int) -> Iterator[int]:
    """The positions of a line's bits."""
    while line:
        lowest = line & -line
        yield lowest.bit_length() - 1
        line ^= lowest


class Costs:
    """Measures lines, and remembers what it has measured."""

    def __init__(self, model: Model) -> None:
        self.order = time_order(model)
        self._model, self._position = model, np.argsort(self.order).tolist()
        self._totals = [self._sum_of(own) for own in model.satisfaction[:, self.order].tolist()]
        self._efforts = [self._sum_of(own) for own in model.effort[:, self.order].tolist()]
        self._budgets = model.budget.tolist()
        rests = model.times.rest.tolist() if model.times else [0] * model.people
        clashes = {rest: self._clashes(rest) for rest in set(rests)}
        self._clashing = [clashes[rest] for rest in rests]
        scoring = model.scoring
        self._scoring = np.array([scoring.base, scoring.scale, scoring.divisor, scoring.counted]).T.tolist()
        self._parts = self._parts_of_each()
        # Wishes to be beside somebody share these people's accounts, so each must keep their own sum.
        self._apart = {
            one for row in model.crews if row.step in SQUARED_BY_ACCOUNT for one in row.beside or ()
        }
        self._known: list[dict[int, int | None]] = [{} for _ in range(model.people)]

    def line(self, jobs: Bools) -> int:
        """One person's row of an assignment as a line."""
        return self.mask(np.flatnonzero(jobs).tolist())

    def mask(self, jobs: Iterable[int]) -> int:
        """The line that has these jobs of the model."""
        return sum(1 << self._position[job] for job in jobs)

    def score(self, person: int, line: int) -> int:
        """Their score, or UNLIMITED if it is not counted."""
        base, scale, divisor, counted = self._scoring[person]
        return (base + scale * self._totals[person](line)) // divisor if counted else UNLIMITED

    def fits(self, person: int, line: int, added: int) -> bool:
        """Whether the `added` jobs of the line clash with nothing in it, and it is within the budget."""
        clashing, most_jobs, budget = self._clashing[person], self._model.max_jobs, self._budgets[person]
        for job in jobs_in(added):
            if clashing[job] & line:
                return False
        within = budget == UNLIMITED or self._efforts[person](line) <= budget
        return within and (most_jobs is None or line.bit_count() <= most_jobs)

    def cost(self, person: int, line: int) -> int | None:
        """What the person's own rows make of the line; None if that is forbidden."""
        known = self._known[person]
        if line not in known:
            cost = sum([measure(line & mask) for mask, measure in self._parts[person]])
            squared = cost
            for number, step in enumerate(SQUARED_BY_ACCOUNT):
                own, apart = part_of(cost, step), unit_of(Step.FORBIDDEN - 2 * person - number)
                slope = own + 2 * self._model.claim(step, person)
                squared += own * ((apart if person in self._apart else slope * unit_of(step)) - unit_of(step))
            known[line] = None if part_of(cost, Step.FORBIDDEN) else squared
        return known[line]

    def _clashes(self, rest: int) -> list[int]:
        model = self._model
        clash = np.zeros((model.jobs, model.jobs), np.bool_)
        if model.times:
            ends_before = model.times.end[:, None] + rest <= model.times.start
            clash = ~(ends_before | ends_before.T)
        clash[model.conflicts[:, 0], model.conflicts[:, 1]] = True
        clash |= clash.T
        np.fill_diagonal(clash, False)
        return [self.line(row) for row in clash[self.order]]

    @staticmethod
    def _sum_of(amounts: list[int]) -> Measure:
        """Adds up an amount for each position."""
        masks: dict[int, int] = defaultdict(int)
        for position, amount in enumerate(amounts):
            masks[amount] |= (1 << position) * (amount != 0)
        terms = [term for term in masks.items() if term[0]]
        if len(terms) > _SHORT:
            return lambda line: sum([amounts[position] for position in jobs_in(line)])
        return lambda line: sum([amount * (line & mask).bit_count() for amount, mask in terms])

    def _parts_of_each(self) -> list[list[tuple[int, Measure]]]:
        """[person]: parts of a line, each with the cost of the rows that look only at that part."""
        parts: list[dict[object, list[tuple[int, Measure]]]] = [defaultdict(list) for _ in self._budgets]
        rows: tuple[Totals | Runs, ...] = (*self._model.totals, *self._model.runs)
        for row in rows:
            groups = row.groups if isinstance(row, Totals) else [c for c in row.cells if isinstance(c, tuple)]
            mask = self.mask({job for group in groups for job in group})
            first, measured = (mask & -mask).bit_length(), (mask, self._measure(row))
            is_short = mask.bit_length() - first <= _SHORT // 2
            for person in row.people:
                parts[person][(first // (_SHORT // 2),) if is_short else mask].append(measured)
        together = cache(_together)
        return [[together(tuple(rows)) for rows in own.values()] for own in parts]

    def _measure(self, row: Totals | Runs) -> Measure:
        size = self._total_size(row) if isinstance(row, Totals) else self._run_size(row)
        weight = unit_of(row.step) * (1 if row.step is Step.FORBIDDEN else row.weight)
        power = 2 if row.step in SQUARED_BY_BREACH else 1
        return lambda line: weight * size(line) ** power

    def _total_size(self, row: Totals) -> Measure:
        amounts, groups = [0] * self._model.jobs, []
        for group, amount in zip(row.groups, row.amounts, strict=True):
            if len(group) == 1:
                amounts[self._position[group[0]]] += amount
            else:
                groups.append((self.mask(group), amount))
        singles, least, most, unit = self._sum_of(amounts), row.least, row.most, row.unit

        def size(line: int) -> int:
            total = sum([amount for mask, amount in groups if line & mask], singles(line))
            return 0 if least <= total <= most else -(-max(least - total, total - most) // unit)

        return size

    def _run_size(self, row: Runs) -> Measure:
        """Works on a bit for each cell. Bit 0 is the unknown cell before the first."""
        cells = [(2 << index, cell) for index, cell in enumerate(row.cells)]
        groups = [(bit, self.mask(cell)) for bit, cell in cells if isinstance(cell, tuple)]
        decided = sum(bit for bit, _ in groups)
        worked = sum(bit for bit, cell in cells if cell is Known.WORKED)
        seen = sum(bit for bit, cell in cells if cell is not Known.UNKNOWN)
        pattern, least, most = row.pattern, row.least, min(row.most, len(cells))

        @cache
        def size(busy: int) -> int:
            if pattern is Pattern.BLOCK:
                return min(busy.bit_count(), len(cells) - busy.bit_count()) if decided else 0
            inside = busy if pattern is Pattern.WORKED else seen & ~busy
            outside, breach = seen & ~inside, 0
            run, open_ = inside, decided  # where so many cells in a row begin, and whether a job decides one
            for length in range(1, max(most + 1 if most < len(cells) else 0, min(least, len(cells) + 1)) + 1):
                if length < least:
                    ends = run & outside << 1 & outside >> length
                    breach += (least - length) * (
                        ends & (open_ | decided << 1 | decided >> length)
                    ).bit_count()
                if length == most + 1:
                    breach += (run & open_).bit_count()
                run, open_ = run & inside >> length, open_ | decided >> length
            return breach

        return lambda line: size(sum([bit for bit, mask in groups if line & mask], worked))


def _together(rows: tuple[tuple[int, Measure], ...]) -> tuple[int, Measure]:
    mask = 0
    for own, _ in rows:
        mask |= own
    return mask, cache(lambda line: sum([measure(line) for _, measure in rows]))
