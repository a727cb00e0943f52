"""Turns the rows into counters, and links jobs and groups to them.

A shape is what a row adds up or runs along, whatever its people and limits. So the least and the most
hours of everybody are one shape, and each person needs one counter for it.

What at least a quarter of the people have is common: everybody gets a counter for it, and one link serves
them all. The rest is linked person by person. So the links grow with the rows, and a job that is given
passes over few counters that do not concern its taker.
"""

from collections.abc import Hashable, Iterable, Iterator
from itertools import groupby
from math import gcd
from typing import NamedTuple, Self

import numpy as np

from solver.model import (
    SQUARED_BY_ACCOUNT,
    SQUARED_BY_BREACH,
    UNLIMITED,
    Bools,
    Cell,
    Crews,
    Group,
    Ints,
    Known,
    Model,
    Pattern,
    Row,
    Runs,
    Step,
    TeamTotals,
    Totals,
    account_of,
)
from solver.rows import Form, rows_of
from solver.search.kernels import layout
from solver.search.kernels.layout import (
    BESIDE,
    BLOCK,
    CHANGES,
    FORBIDDEN,
    FREE,
    GROUP,
    MISSING,
    NOBODY,
    OPEN,
    OPTIONAL,
    PLAIN,
    RUNS,
    STEP_COUNT,
    SUM,
    UNKNOWN,
    WORKED,
    Records,
)


class Ragged(NamedTuple):
    """List number `i` is `values[edges[i]:edges[i + 1]]`."""

    values: Ints
    edges: Ints

    @classmethod
    def of(cls, lists: Iterable[Ints | tuple[int, ...]]) -> Self:
        """The lists, in their order."""
        parts = list(lists)
        return cls(joined(parts), np.cumsum([0, *map(len, parts)]))

    @property
    def lengths(self) -> Ints:
        """[list]: how many values it has."""
        return np.diff(self.edges)

    def expand(self, chosen: Ints) -> tuple[Ints, Ints]:
        """For every value of the chosen lists: its list's position in `chosen`, and its own in `values`."""
        lengths = self.lengths[chosen]
        which = np.repeat(np.arange(len(chosen)), lengths)
        return which, np.arange(len(which)) + (self.edges[chosen] + lengths - np.cumsum(lengths))[which]


def joined(parts: Iterable[Ints | tuple[int, ...]]) -> Ints:
    """One array of all their values. There may be none."""
    return np.concatenate([np.zeros(0, np.int64), *(np.asarray(part, np.int64) for part in parts)])


def edges_of(keys: Ints, count: int) -> Ints:
    """Where the values of each key from 0 to `count` begin, once they are sorted by key."""
    edges = np.zeros(count + 1, np.int64)
    np.cumsum(np.bincount(keys, minlength=count), out=edges[1:])
    return edges


_NO_ACCOUNT = -1
_PATTERNS = {Pattern.WORKED: WORKED, Pattern.FREE: FREE, Pattern.BLOCK: BLOCK}


class Shape(NamedTuple):
    """The terms of a sum, or the cells of a sequence that has no unknown cell."""

    kind: int
    signals: Ints  # NOBODY for a known cell
    amounts: Ints  # for a sequence, the state of each cell while nobody has a job


class Limit(NamedTuple):
    """The fields of `layout.LIMIT`, in its order."""

    least: int
    most: int
    scale: int
    unit: int
    inner: int
    outer: int
    rate: float
    step: int
    pattern: int


class Use(NamedTuple):
    """A limit on a shape, for each of some people."""

    shape: int
    limit: int
    people: Ints
    accounts: Ints


class Crew(NamedTuple):
    """A limit on how many of some people work one group, or on the amounts of all their jobs."""

    shape: int
    limit: int
    people: Ints
    account: int
    beside: Ints
    beside_accounts: Ints
    amounts: Ints | None = None  # [one of `people`, term of the shape]; without them, each is 1


class Shapes:
    """The groups, shapes and limits of a model, with jobs renumbered as `packed` says."""

    def __init__(self, model: Model, packed: Ints) -> None:
        self.groups: list[Group] = []  # signal number `jobs + index`
        self.shapes: list[Shape] = []
        self.limits: list[Limit] = []
        self.uses: list[Use] = []
        self.crews: list[Crew] = []
        teams: list[Crews | TeamTotals] = [*model.crews, *model.team_totals]
        self._owners = model.people + 1 + max((row.team for row in teams), default=0)
        self.claims = [model.claim(step, one) for step in SQUARED_BY_ACCOUNT for one in range(self._owners)]
        self.accounts = len(self.claims)
        self.sizes: list[list[float]] = [
            [] for _ in range(STEP_COUNT)
        ]  # what one job can change, for each row
        self._people, self._packed = model.people, packed.tolist()
        self._signals: dict[Group, int] = {}
        self._numbers: dict[Hashable, int] = {}
        self._form = rows_of(model).form
        self._sums: dict[Form, tuple[int, int, float]] = {}
        self._sequences: dict[Form, list[int]] = {}
        for totals in model.totals:
            self._add_totals(totals)
        for runs in model.runs:
            self._add_runs(runs)
        for crews in model.crews:
            self._add_crews(crews)
        for team in model.team_totals:
            self._add_team_totals(team)

    def _add_totals(self, row: Totals) -> None:
        if (known := self._form(row)) not in self._sums:
            self._sums[known] = self._sum(row.groups, row.amounts)
        shape, scale, typical = self._sums[known]
        unit = max(1, int(typical)) if row.step is Step.FORBIDDEN else row.unit  # there, only 0 is exact
        limit = self._limit(row, row.least, row.most, PLAIN, scale, unit, max(1, typical / unit))
        people = np.array(row.people, np.int64)
        self.uses.append(Use(shape, limit, people, self._accounts(row, people)))

    def _add_runs(self, row: Runs) -> None:
        people = np.array(row.people, np.int64)
        if row.pattern is Pattern.BLOCK:
            groups = tuple(cell for cell in row.cells if not isinstance(cell, Known))
            if not groups:
                return
            shapes = [self._sum(groups, (1,) * len(groups))[0]]
            limit = self._limit(row, row.cells.count(Known.WORKED), len(row.cells), BLOCK)
        else:
            if self._form(row) not in self._sequences:
                self._sequences[self._form(row)] = list(self._known_stretches(row.cells))
            shapes = self._sequences[self._form(row)]
            limit = self._limit(row, row.least, row.most, _PATTERNS[row.pattern])
        accounts = self._accounts(row, people)
        self.uses += [Use(shape, limit, people, accounts) for shape in shapes]

    def _add_crews(self, row: Crews) -> None:
        limit, kind = self._limit(row, row.least, row.most, PLAIN), SUM if row.beside is None else BESIDE
        people, beside = np.array(row.people, np.int64), np.array(row.beside or (), np.int64)
        team = np.array([account_of(row, self._people)])
        for group in row.groups:
            signal = self._packed[group[0]] if len(group) == 1 else self._signal(group)
            self.shapes.append(Shape(kind, np.array([signal]), np.ones(1, np.int64)))
            account = int(self._accounts(row, team)[0])
            crew = Crew(len(self.shapes) - 1, limit, people, account, beside, self._accounts(row, beside))
            self.crews.append(crew)

    def _add_team_totals(self, row: TeamTotals) -> None:
        amounts = np.array(row.amounts, np.int64).reshape(len(row.people), len(row.jobs))
        if not amounts.any():
            return
        typical, nobody = float(amounts.mean(where=amounts > 0)), np.zeros(0, np.int64)
        unit = max(1, int(typical)) if row.step is Step.FORBIDDEN else row.unit
        limit = self._limit(row, 0, row.most, PLAIN, 1, unit, max(1, typical / unit))
        signals = np.array([self._packed[job] for job in row.jobs], np.int64)
        self.shapes.append(Shape(SUM, signals, np.ones_like(signals)))
        account = int(self._accounts(row, np.array([account_of(row, self._people)]))[0])
        self.crews.append(
            Crew(len(self.shapes) - 1, limit, np.array(row.people), account, nobody, nobody, amounts)
        )

    def _sum(self, groups: tuple[Group, ...], amounts: tuple[int, ...]) -> tuple[int, int, float]:
        """The shape, the factor that was taken out of its amounts, and the mean amount.

        Jobs feed a sum directly only where all its groups are single jobs.
        """
        single, scale = all(len(group) == 1 for group in groups), gcd(*amounts) or 1
        signals = [self._packed[job] for (job,) in groups] if single else list(map(self._signal, groups))
        shape = self._shape(SUM, signals, np.array(amounts, np.int64) // scale)
        return shape, scale, sum(amounts) / max(1, len(amounts))

    def _known_stretches(self, cells: tuple[Cell, ...]) -> Iterator[int]:
        """An unknown cell ends every run, so the cells between two of them are a sequence of their own."""
        for _, stretch in groupby(cells, lambda cell: cell is Known.UNKNOWN):
            part = list(stretch)
            signals = [NOBODY if isinstance(cell, Known) else self._signal(cell) for cell in part]
            if max(signals) != NOBODY:
                yield self._shape(RUNS, signals, np.array([cell is Known.WORKED for cell in part], np.int64))

    def _signal(self, group: Group) -> int:
        signal = self._signals.setdefault(group, len(self._packed) + len(self.groups))
        if signal == len(self._packed) + len(self.groups):
            self.groups.append(tuple(sorted(self._packed[job] for job in group)))
        return signal

    def _shape(self, kind: int, signals: list[int], amounts: Ints) -> int:
        shape = Shape(kind, np.array(signals, np.int64), amounts)
        number = self._numbers.setdefault(
            (kind, shape.signals.tobytes(), amounts.tobytes()), len(self.shapes)
        )
        if number == len(self.shapes):
            self.shapes.append(shape)
        return number

    def _limit(
        self,
        row: Row,
        least: int,
        most: int,
        pattern: int,
        scale: int = 1,
        unit: int = 1,
        size: float = 1,
    ) -> int:
        weight = 1 if row.step is Step.FORBIDDEN else row.weight
        inner, outer = (weight, 1) if row.step in SQUARED_BY_ACCOUNT else (1, weight)
        limit = Limit(least, most, scale, unit, inner, outer, 1 / unit, row.step % STEP_COUNT, pattern)
        self.sizes[row.step % STEP_COUNT].append(weight * size)
        number = self._numbers.setdefault(limit, len(self.limits))
        if number == len(self.limits):
            self.limits.append(limit)
        return number

    def _accounts(self, row: Row, owners: Ints) -> Ints:
        """Where the sums are kept that are squared: one for each owner and step, or each owner and row."""
        if row.step in SQUARED_BY_BREACH:
            self.accounts += len(owners)
            return np.arange(self.accounts - len(owners), self.accounts)
        if row.step in SQUARED_BY_ACCOUNT:
            return owners + SQUARED_BY_ACCOUNT.index(row.step) * self._owners
        return np.full(len(owners), _NO_ACCOUNT)


_COMMON = 0.25


class Wiring:
    """The arrays of `Data` and `State` that hold the rows, as they are while nobody has a job.

    An item is a group or a shape. Groups are numbered as their signals are, and shapes follow them.
    """

    def __init__(self, shapes: Shapes, allowed: Bools) -> None:
        """`allowed` is [job, person]."""
        self._shapes, self._allowed = shapes, allowed
        self._jobs, self._people = allowed.shape
        self._signals = self._jobs + len(shapes.groups)
        self._terms = Ragged.of(shape.signals for shape in shapes.shapes)
        self._amounts = joined(shape.amounts for shape in shapes.shapes)
        self._kinds = np.array([shape.kind for shape in shapes.shapes], np.int64)
        self._groups = Ragged.of(shapes.groups)
        self._users = Ragged.of(use.people for use in shapes.uses)
        self._used = np.repeat([self._signals + use.shape for use in shapes.uses], self._users.lengths)
        self._used = self._used.astype(np.int64)
        self.limit = np.array(shapes.limits, layout.LIMIT)
        self.sources = self._terms.values.astype(np.int32)
        self.members = joined([np.arange(self._jobs), self._groups.values]).astype(np.int32)
        self.signal = np.zeros(self._signals, layout.SIGNAL)
        edges = joined([np.arange(self._jobs), self._jobs + self._groups.edges])
        self.signal["member_from"], self.signal["member_to"] = edges[:-1], edges[1:]
        crew_links = self._crew_links()
        self._choose_counters(*crew_links[:2])
        self.counter = self._counters()
        self.use = self._uses()
        self.cells = self._cells()
        self.link, self.personal = self._links(*crew_links)
        self.shape, self.watcher = self._shape_records()

    def _crew_links(self) -> tuple[Ints, Ints, Ints, Ints]:
        """The person, signal, crew and amount of each. Those whom a crew is beside only wake it up."""
        links: list[tuple[Ints, ...]] = []
        for number, crew in enumerate(self._shapes.crews):
            signals, people = self._shapes.shapes[crew.shape].signals, joined([crew.people, crew.beside])
            amounts = np.arange(len(people)) < len(crew.people) if crew.amounts is None else crew.amounts
            owners = np.full(amounts.size, number)
            links.append(
                (
                    people.repeat(len(signals)),
                    np.tile(signals, len(people)),
                    owners,
                    amounts.ravel().astype(np.int64),
                )
            )
        people, signals, owners, amounts = (joined(link[part] for link in links) for part in range(4))
        return people, signals, owners, amounts

    def _choose_counters(self, crew_people: Ints, crew_signals: Ints) -> None:
        people, items = max(1, self._people), self._signals + len(self._kinds)
        keys = np.unique(self._used * people + self._users.values)
        common = np.bincount(keys // people, minlength=items) >= max(1, _COMMON * people)
        keys = keys[~common[keys // people]]
        which, signals, _ = self._inputs(keys // people)
        needed = joined([signals * people + keys[which] % people, crew_signals * people + crew_people])
        needed = np.unique(needed[needed >= self._jobs * people])
        common |= np.bincount(needed // people, minlength=items) >= max(1, _COMMON * people)
        common[self._inputs(np.flatnonzero(common))[1]] = True
        common[: self._jobs] = False
        self._common = np.flatnonzero(common)
        self._column = np.where(common, np.cumsum(common) - 1, NOBODY)
        self._keys = joined([needed[~common[needed // people]], keys])  # of the personal counters, sorted
        self.width = len(self._common)
        self._first_crew = self._people * self.width + len(self._keys)

    def _inputs(self, items: Ints) -> tuple[Ints, Ints, Ints]:
        """Everything that feeds these items: the item's position in `items`, the signal and the amount."""
        groups, shapes = np.flatnonzero(items < self._signals), np.flatnonzero(items >= self._signals)
        group, member = self._groups.expand(items[groups] - self._jobs)
        which, term = self._terms.expand(items[shapes] - self._signals)
        shape, signals = items[shapes][which] - self._signals, self._terms.values[term]
        amounts = np.where(self._kinds[shape] == RUNS, term - self._terms.edges[shape], self._amounts[term])
        fed = signals != NOBODY
        return (
            joined([groups[group], shapes[which][fed]]),
            joined([self._groups.values[member], signals[fed]]),
            joined([np.ones_like(member), amounts[fed]]),
        )

    def _counter_of(self, people: Ints, items: Ints) -> Ints:
        personal = self._people * self.width + np.searchsorted(self._keys, items * self._people + people)
        return np.where(self._column[items] == NOBODY, personal, people * self.width + self._column[items])

    def _counters(self) -> Records:
        crews = joined([tuple(self._signals + crew.shape for crew in self._shapes.crews)])
        own_items, own_people = np.divmod(self._keys, max(1, self._people))
        items = joined([np.tile(self._common, self._people), own_items, crews])
        counter = np.zeros(len(items), layout.COUNTER)
        people = np.repeat(np.arange(self._people), self.width)
        counter["person"] = joined([people, own_people, np.full(len(crews), NOBODY)])
        counter["kind"] = joined([np.full(self._signals, GROUP), self._kinds])[items]
        counter["shape"] = np.where(items < self._signals, items, items - self._signals)
        counter["cap"], counter["penalty_weight"] = UNLIMITED, 1
        return counter

    def _uses(self) -> Records:
        """Also sets what each counter knows of its limits."""
        uses, crews, counter = self._shapes.uses, self._shapes.crews, self.counter
        own = self._counter_of(self._users.values, self._used)
        limits = np.repeat(joined([tuple(use.limit for use in uses)]), self._users.lengths)
        least, most, scale, step = (self.limit[name][limits] for name in ("least", "most", "scale", "step"))
        np.minimum.at(counter["cap"], own, np.where(step == FORBIDDEN, most // scale, UNLIMITED))
        reach = np.minimum(2**30, np.maximum(least, np.where(most < UNLIMITED, most, 0)) + 1)
        np.maximum.at(counter["reach"], own, reach.astype(np.int32))
        owners = joined([own, np.arange(self._first_crew, len(counter))])
        use = np.zeros(len(owners), layout.USE)
        use["limit"] = joined([limits, tuple(crew.limit for crew in crews)])
        use["account"] = joined([*(one.accounts for one in uses), tuple(crew.account for crew in crews)])
        edges = edges_of(owners, len(counter))
        counter["use_from"], counter["use_to"] = edges[:-1], edges[1:]
        return use[np.argsort(owners, kind="stable")]

    def _cells(self) -> np.typing.NDArray[np.int8]:
        """Also sets where each counter's cells begin."""
        sequences = np.flatnonzero(self.counter["kind"] == RUNS)
        shapes = self.counter["shape"][sequences]
        which, term = self._terms.expand(shapes)
        cells = np.full(len(term) + len(sequences) + 1, UNKNOWN, np.int8)
        cells[np.arange(len(term)) + which + 1] = self._amounts[term]
        lengths = self._terms.lengths[shapes]
        self.counter["cell"][sequences] = np.cumsum(lengths + 1) - lengths
        return cells

    def _links(
        self, people: Ints, signals: Ints, crews: Ints, amounts: Ints
    ) -> tuple[Records, layout.Indices]:
        """The links, and where the personal ones begin. The arguments are the links of the crews."""
        column, common_signals, common_amounts = self._inputs(self._common)
        items, owners = np.divmod(self._keys, max(1, self._people))
        which, own_signals, own_amounts = self._inputs(items)
        people, signals = joined([owners[which], people]), joined([own_signals, signals])
        targets = joined([self._people * self.width + which, self._first_crew + crews])
        amounts, positions = joined([own_amounts, amounts]), signals * self._people + people
        grouped = signals >= self._jobs
        positions[grouped] = self._allowed.size + self._counter_of(people[grouped], signals[grouped])
        useful = grouped.copy()
        useful[~grouped] = self._allowed[signals[~grouped], people[~grouped]]
        own = np.flatnonzero(useful)
        own, common = (
            own[np.argsort(positions[own], kind="stable")],
            np.argsort(common_signals, kind="stable"),
        )
        link = np.zeros(len(common) + len(own), layout.LINK)
        link["counter"] = joined([column[common], targets[own]])
        link["amount"] = joined([common_amounts[common], amounts[own]])
        edges = edges_of(common_signals, self._signals)
        self.signal["link_from"], self.signal["link_to"] = edges[:-1], edges[1:]
        self.signal["personal"][signals[own]] = 1
        count = self._allowed.size + len(self.counter) if len(own) else 0
        return link, (len(common) + edges_of(positions[own], count)).astype(np.int32)

    def _shape_records(self) -> tuple[Records, Records]:
        """The shapes, and the watchers of the crews."""
        shape, crews = np.zeros(len(self._kinds), layout.SHAPE), self._shapes.crews
        shape["source_from"], shape["source_to"] = self._terms.edges[:-1], self._terms.edges[1:]
        which, signals, _ = self._inputs(self._signals + np.arange(len(shape)))
        shape["job_from"] = self._jobs
        np.minimum.at(shape["job_from"], which, self.members[self.signal["member_from"][signals]])
        np.maximum.at(shape["job_to"], which, self.members[self.signal["member_to"][signals] - 1] + 1)
        beside = Ragged.of(crew.beside for crew in crews)
        of_crews = [crew.shape for crew in crews]
        shape["watcher_from"][of_crews], shape["watcher_to"][of_crews] = beside.edges[:-1], beside.edges[1:]
        watcher = np.zeros(len(beside.values), layout.WATCHER)
        watcher["person"], watcher["account"] = beside.values, joined(crew.beside_accounts for crew in crews)
        watcher["member"] = [person in crew.people for crew in crews for person in crew.beside]
        return shape, watcher


def empty_penalties(model: Model, shapes: Shapes, wiring: Wiring) -> tuple[Ints, Ints]:
    """The penalty of each step, and the sum in each account."""
    counter, use = wiring.counter, wiring.use
    limit = wiring.limit[use["limit"]]
    sizes = -(-limit["least"] // limit["unit"])
    sizes = np.where(limit["pattern"] == BLOCK, np.minimum(sizes, limit["most"] - sizes), sizes)
    owners = np.repeat(np.arange(len(counter)), counter["use_to"] - counter["use_from"])
    kinds = counter["kind"][owners]
    sizes *= kinds == SUM
    runs = (kinds == RUNS) & ((limit["pattern"] == FREE) | (limit["least"] > 0))
    pairs = list(zip(counter["shape"][owners[runs]].tolist(), use["limit"][runs].tolist(), strict=True))
    found = {pair: _run_breaches(shapes.shapes[pair[0]], shapes.limits[pair[1]]) for pair in set(pairs)}
    sizes[runs] = [found[pair] for pair in pairs]
    amounts, squared = sizes * limit["inner"], use["account"] >= 0
    penalties, accounts = np.zeros(STEP_COUNT, np.int64), np.zeros(shapes.accounts, np.int64)
    accounts[: len(shapes.claims)] = shapes.claims
    claims = accounts.copy()
    np.add.at(accounts, use["account"][squared], amounts[squared])
    amounts[squared] *= (accounts + claims)[use["account"][squared]]
    np.add.at(penalties, limit["step"], amounts * limit["outer"])
    penalties[MISSING] += model.priority @ model.minimum
    penalties[OPEN] += model.priority @ (model.demand * ~model.optional)
    penalties[OPTIONAL] += model.priority @ (model.demand * model.optional)
    penalties[CHANGES] = np.count_nonzero(model.holders.held) if model.holders else 0
    return penalties, accounts


def _run_breaches(shape: Shape, limit: Limit) -> int:
    """What known cells alone decide is left out here, and so it stays out: no move changes it."""
    decided = np.cumsum([0, *(shape.signals != NOBODY)]).tolist()  # how many cells before each have jobs
    size = end = 0
    for state, run in groupby(shape.amounts.tolist()):
        first, end = end, end + len(list(run))
        if state == limit.pattern:
            size += sum(decided[at + limit.most + 1] > decided[at] for at in range(first, end - limit.most))
            if first > 0 and end < len(shape.signals) and decided[end + 1] > decided[first - 1]:
                size += max(0, limit.least - (end - first))
    return size
