"""The rows of a model, compiled once for every algorithm, and what an assignment costs by them.

A `Form` is what a row adds up or runs along, whatever its people and limits, so everybody's least and most
hours are one. A *line* is one person's jobs, as an integer with a bit for each. A *cost* is one integer too,
with a field for each step, so costs add up and compare step by step.

`solver.verify` measures the same things and shares no code with this.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.model import (
    SQUARED_BY_ACCOUNT,
    SQUARED_BY_BREACH,
    STEPS,
    Bools,
    Cell,
    Crews,
    Ints,
    Known,
    Model,
    Pattern,
    Penalties,
    Quality,
    Row,
    Runs,
    Step,
    TeamTotals,
    Totals,
    account_of,
    distance,
)

Measure = Callable[[int], int]  # of a line
Move = dict[int, int]  # the new line of each person in it

_BITS = 128  # of a field of a cost
_FIELD = (1 << _BITS) - 1
_SHORT = 12  # rows that span at most so many jobs are remembered together, by the part of the line in them
_FEW_AMOUNTS = 24  # with more, a sum goes through the line's jobs instead


def unit_of(step: int) -> int:
    """The cost of a penalty of 1 on a step."""
    return 1 << _BITS * (Step.REPEATED - step)


def part_of(cost: int, step: int) -> int:
    """The penalty on one step."""
    return cost >> _BITS * (Step.REPEATED - step) & _FIELD


def lines_of(rows: Bools) -> list[int]:
    """Each row as an integer whose bit i is column i."""
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(rows, axis=1, bitorder="little")]


def line_of(jobs: Iterable[int]) -> int:
    """The line that has these distinct jobs."""
    return sum(1 << job for job in jobs)


def members(bits: int) -> Iterator[int]:
    """The places of an integer's set bits, highest first."""
    while bits:
        highest = bits.bit_length() - 1
        yield highest
        bits ^= 1 << highest


def sum_of(amounts: dict[int, int]) -> Measure:
    """Adds up an amount for each of some jobs."""
    masks: dict[int, int] = defaultdict(int)
    for job, amount in amounts.items():
        masks[amount] |= 1 << job
    terms = [term for term in masks.items() if term[0]]
    if len(terms) > _FEW_AMOUNTS:
        return lambda line: sum([amounts.get(job, 0) for job in members(line)])
    return lambda line: sum([amount * (line & mask).bit_count() for amount, mask in terms])


@dataclass(frozen=True, eq=False)
class Form:
    """Groups with their amounts, or the cells of a sequence. Each job of each is an entry."""

    cells: tuple[Cell, ...]
    amounts: Ints  # [cell]
    jobs: Ints  # [entry]
    group: Ints  # [entry]: its cell

    @cached_property
    def plain(self) -> bool:
        """Whether every group is one job, so that the total is a weighted sum of jobs."""
        return bool(np.bincount(self.group).max(initial=1) == 1)

    def load(self, jobs: int) -> Ints:
        """[job]: what each of the model's `jobs` adds when it is taken alone."""
        load = np.zeros(jobs, np.int64)
        np.add.at(load, self.jobs, self.amounts[self.group])
        return load

    @cached_property
    def masks(self) -> list[int]:
        """[cell]: its jobs, as a line."""
        return [0 if isinstance(cell, Known) else line_of(cell) for cell in self.cells]

    @cached_property
    def mask(self) -> int:
        """All its jobs, as a line."""
        return line_of(set(self.jobs.tolist()))

    @cached_property
    def total(self) -> Measure:
        """The amounts of the groups that a line works."""
        singles: dict[int, int] = defaultdict(int)
        groups = []
        for cell, amount in zip(self.cells, self.amounts.tolist(), strict=True):
            if isinstance(cell, tuple) and len(cell) == 1:
                singles[cell[0]] += amount
            elif isinstance(cell, tuple):
                groups.append((line_of(cell), amount))
        of_singles = sum_of(singles)
        return lambda line: sum([amount for mask, amount in groups if line & mask], of_singles(line))


class Forms:
    """Gives rows that add up or run along the same thing the same `Form`."""

    def __init__(self) -> None:
        self._by_value: dict[Hashable, Form] = {}
        # Rows often share long tuples, and hashing those is slow. They are held, so that no id is used again.
        self._by_identity: dict[tuple[int, int], tuple[Form, object]] = {}

    def __call__(self, row: Totals | Runs) -> Form:
        return self.of(row.groups, row.amounts) if isinstance(row, Totals) else self.of(row.cells)

    def of(self, cells: tuple[Cell, ...], amounts: tuple[int, ...] = ()) -> Form:
        """Without amounts, each is 1."""
        if (known := (id(cells), id(amounts))) not in self._by_identity:
            key = cells, amounts or (1,) * len(cells)
            if (form := self._by_value.get(key)) is None:
                groups = [() if isinstance(cell, Known) else cell for cell in cells]
                jobs = np.fromiter(chain.from_iterable(groups), np.int64)
                group = np.repeat(np.arange(len(groups)), np.fromiter(map(len, groups), np.int64))
                form = self._by_value[key] = Form(cells, np.array(key[1], np.int64), jobs, group)
            self._by_identity[known] = form, (cells, amounts)
        return self._by_identity[known][0]


class _Crew:
    """One group of a `Crews` row. Its state has a bit for each person who works the group."""

    def __init__(self, row: Crews, group: tuple[int, ...], team: int) -> None:
        self.row, self.jobs, self._mask, self._team = row, group, line_of(group), team
        self._people, self._beside = line_of(row.people), line_of(row.beside or ())

    def after(self, state: int, person: int, old: int, new: int) -> int:
        return state | 1 << person if new & self._mask else state & ~(1 << person)

    def breaches(self, state: int) -> list[tuple[int, int]]:
        row, there = self.row, state & self._people
        if row.beside is None:
            return [(self._team, distance(row, there.bit_count()))]
        return [
            (one, distance(row, (there & ~(1 << one)).bit_count())) for one in members(state & self._beside)
        ]

    def is_short(self, state: int) -> bool:
        return self.row.beside is None and (state & self._people).bit_count() < self.row.least


class _TeamTotal:
    """A `TeamTotals` row. Its state is the total."""

    def __init__(self, row: TeamTotals, team: int) -> None:
        self.row, self.jobs, self._team = row, row.jobs, team
        own = zip(row.people, row.amounts, strict=True)
        self._sums = {one: sum_of(dict(zip(row.jobs, amounts, strict=True))) for one, amounts in own}

    def after(self, state: int, person: int, old: int, new: int) -> int:
        return state + self._sums[person](new) - self._sums[person](old) if person in self._sums else state

    def breaches(self, state: int) -> list[tuple[int, int]]:
        return [(self._team, distance(self.row, state, self.row.unit))]

    def is_short(self, state: int) -> bool:
        return False


class Rows:
    """A model's rows. Each part is compiled when it is first needed. Get it from `rows_of`."""

    def __init__(self, model: Model) -> None:
        self.form = Forms()
        self._people, self._crews, self._team_totals = model.people, model.crews, model.team_totals
        self._personal: tuple[Totals | Runs, ...] = (*model.totals, *model.runs)
        self._parts: dict[tuple[int, bool], list[tuple[int, Measure]]] = {}
        self._together: dict[Hashable, tuple[int, Measure]] = {}

    @cached_property
    def own(self) -> list[list[Totals | Runs]]:
        """[person]: their `Totals` and `Runs`."""
        own: list[list[Totals | Runs]] = [[] for _ in range(self._people)]
        for row in self._personal:
            for person in row.people:
                own[person].append(row)
        return own

    @cached_property
    def shared(self) -> list[_Crew | _TeamTotal]:
        """The limits that tie people together."""
        crews = (
            _Crew(row, group, account_of(row, self._people)) for row in self._crews for group in row.groups
        )
        return [*crews, *(_TeamTotal(row, account_of(row, self._people)) for row in self._team_totals)]

    @cached_property
    def shared_at(self) -> dict[int, list[int]]:
        """For each job that is in any, its places in `shared`."""
        found = defaultdict(list)
        for number, limit in enumerate(self.shared):
            for job in limit.jobs:
                found[job].append(number)
        return dict(found)

    @cached_property
    def weighed(self) -> set[int]:
        """The jobs that are in a row of somebody's own that is not forbidden."""
        forms = {self.form(row) for row in self._personal if row.step is not Step.FORBIDDEN}
        return {job for form in forms for job in form.jobs.tolist()}

    def cost(self, person: int, line: int) -> int:
        """Of the person's own rows that are not forbidden, before any account is squared."""
        return sum([measure(line & mask) for mask, measure in self._parts_of(person, False)])

    def allows(self, person: int, line: int) -> bool:
        """Whether the line keeps the person's own forbidden rows."""
        return not any(measure(line & mask) for mask, measure in self._parts_of(person, True))

    def _parts_of(self, person: int, forbidden: bool) -> list[tuple[int, Measure]]:
        """Parts of a line, each with the cost of the rows that look only at that part."""
        if (person, forbidden) not in self._parts:
            parts: dict[object, list[Totals | Runs]] = defaultdict(list)
            for row in (row for row in self.own[person] if (row.step is Step.FORBIDDEN) == forbidden):
                mask = self.form(row).mask
                first = (mask & -mask).bit_length()
                parts[(first // _SHORT,) if mask.bit_length() - first <= _SHORT else mask].append(row)
            self._parts[person, forbidden] = [self._measure(rows) for rows in parts.values()]
        return self._parts[person, forbidden]

    def _measure(self, rows: list[Totals | Runs]) -> tuple[int, Measure]:
        if (key := tuple(map(id, rows))) not in self._together:
            sizes, mask = [(row, _size(row, self.form(row))) for row in rows], 0
            for row in rows:
                mask |= self.form(row).mask
            self._together[key] = (
                mask,
                cache(lambda line: sum([_cost(row, size(line)) for row, size in sizes])),
            )
        return self._together[key]


_ROWS: WeakKeyDictionary[Model, Rows] = WeakKeyDictionary()


def rows_of(model: Model) -> Rows:
    """The one `Rows` of this model."""
    return _ROWS.get(model) or _ROWS.setdefault(model, Rows(model))


def _cost(row: Row, size: int) -> int:
    return size and unit_of(row.step) * row.weight * (size**2 if row.step in SQUARED_BY_BREACH else size)


def _size(row: Totals | Runs, form: Form) -> Measure:
    if isinstance(row, Runs):
        return _run_size(row, form)
    return lambda line: distance(row, form.total(line), row.unit)


def _run_size(row: Runs, form: Form) -> Measure:
    """Works on a bit for each cell. Bit 0 is the unknown cell before the first."""
    cells = [(2 << index, cell) for index, cell in enumerate(row.cells)]
    groups = [(2 << index, mask) for index, mask in enumerate(form.masks) if mask]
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
                breach += (least - length) * (ends & (open_ | decided << 1 | decided >> length)).bit_count()
            if length == most + 1:
                breach += (run & open_).bit_count()
            run, open_ = run & inside >> length, open_ | decided >> length
        return breach

    return lambda line: size(sum([bit for bit, mask in groups if line & mask], worked))


class Change(NamedTuple):
    """A move, and what a `Tally` would be after it."""

    cost: int
    move: Move
    accounts: dict[int, int]
    states: dict[int, int]
    filled: dict[int, int]


class Tally:
    """An assignment and its `cost`. A person's own forbidden rows, their clashes and budget are left out."""

    def __init__(self, model: Model, takes: Bools) -> None:
        self.lines, self.filled = lines_of(takes), takes.sum(axis=0).tolist()
        self._model, self._rows = model, rows_of(model)
        self._held = lines_of(model.holders.held) if model.holders else [0] * model.people
        self._own = cache(self._own_cost)
        columns = model.demand, model.minimum, model.maximum, model.priority, model.optional, model.menu
        self._counts = np.array(columns).T.tolist()
        self.accounts = defaultdict(int, {one: self._own(one, line) for one, line in enumerate(self.lines)})
        self._states = []
        for limit in self._rows.shared:
            state = 0
            for person, line in enumerate(self.lines):
                state = limit.after(state, person, 0, line)
            self._states.append(state)
            for account, size in limit.breaches(state):
                self.accounts[account] += _cost(limit.row, size)
        self.cost = sum(self._squared(*account) for account in self.accounts.items())
        self.cost += sum(self._cover(*job) for job in enumerate(self.filled))

    @property
    def valid(self) -> bool:
        """Whether no job has too many people, and no forbidden row that ties people together is breached."""
        return self.cost < unit_of(Step.FORBIDDEN)

    @property
    def penalties(self) -> Penalties:
        """The cost on the steps before the scores."""
        return Penalties._make(part_of(self.cost, step) for step in STEPS)

    def is_wanted(self, job: int) -> bool:
        """Whether a crew that the job would count for is too small."""
        shared = self._rows.shared
        return any(shared[one].is_short(self._states[one]) for one in self._rows.shared_at.get(job, ()))

    def after(self, move: Move) -> Change:
        """What a move would do. One of several people only passes jobs between them."""
        rows, lines, cost, changed = self._rows, self.lines, self.cost, 0
        accounts, states, filled = {}, {}, {}
        for person, line in move.items():
            accounts[person] = (
                self.accounts[person] + self._own(person, line) - self._own(person, lines[person])
            )
            changed |= line ^ lines[person]
            for job in members(changed) if len(move) == 1 else ():
                filled[job] = self.filled[job] + (1 if line >> job & 1 else -1)
                cost += self._cover(job, filled[job]) - self._cover(job, self.filled[job])
        touched = (
            {one for job in members(changed) for one in rows.shared_at.get(job, ())} if rows.shared else ()
        )
        for number in touched:
            limit, state = rows.shared[number], self._states[number]
            for person, line in move.items():
                state = limit.after(state, person, lines[person], line)
            states[number] = state
            for sign, one in (-1, self._states[number]), (1, state):
                for account, size in limit.breaches(one):
                    accounts[account] = accounts.get(account, self.accounts[account]) + sign * _cost(
                        limit.row, size
                    )
        for account, total in accounts.items():
            if total != self.accounts[account]:
                cost += self._squared(account, total) - self._squared(account, self.accounts[account])
        return Change(cost, move, accounts, states, filled)

    def make(self, change: Change) -> None:
        """Makes a move, which must have been worked out for the assignment as it is now."""
        self.cost = change.cost
        self.accounts.update(change.accounts)
        for values, new in (
            (self.lines, change.move),
            (self._states, change.states),
            (self.filled, change.filled),
        ):
            for index, value in new.items():
                values[index] = value

    def _own_cost(self, person: int, line: int) -> int:
        return (
            self._rows.cost(person, line) + unit_of(Step.CHANGES) * (self._held[person] & ~line).bit_count()
        )

    def _squared(self, account: int, cost: int) -> int:
        for step in SQUARED_BY_ACCOUNT:
            if total := part_of(cost, step):
                cost += unit_of(step) * total * (total + 2 * self._model.claim(step, account) - 1)
        return cost

    def _cover(self, job: int, filled: int) -> int:
        demand, minimum, maximum, priority, optional, menu = self._counts[job]
        if filled >= demand:
            extra = 0 if menu else filled - demand
            return int(unit_of(Step.EXTRA) * extra + unit_of(Step.FORBIDDEN) * (filled > maximum))
        missing = unit_of(Step.MISSING) * max(0, minimum - filled)
        return int(
            priority * (missing + unit_of(Step.OPTIONAL if optional else Step.OPEN) * (demand - filled))
        )


def measure(model: Model, takes: Bools) -> Quality:
    """The penalties and the sorted scores of an assignment."""
    scores = np.sort(model.scores(takes)[model.scoring.counted])
    return Quality(Tally(model, takes).penalties, tuple(scores.tolist()))
