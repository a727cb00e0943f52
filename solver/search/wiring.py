"""Gives each person a counter for each of their groups and shapes, and links jobs and groups to them.

What at least a quarter of the people have is common: everybody gets a counter for it, and one link serves
them all. The rest is linked person by person. So the links grow with the rows, and a job that is given
passes over few counters that do not concern its taker.
"""

import numpy as np

from solver.model import UNLIMITED, Bools, Ints
from solver.search.kernels import layout
from solver.search.kernels.layout import FORBIDDEN, GROUP, NOBODY, RUNS, UNKNOWN, Records
from solver.search.ragged import Ragged, edges_of, joined
from solver.search.shapes import Shapes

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
                (people.repeat(len(signals)), np.tile(signals, len(people)), owners, amounts.ravel())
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
        counter["cap"], counter["pressure"] = UNLIMITED, 1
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
