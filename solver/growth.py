"""How much each breach of an assignment would grow if a person took one more job.

The cost is that of the rows that hold the job, not of their length. Forbidden `Totals` and `Runs` are
left out: `solver.bounds.capacity` keeps those.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.model import (
    SQUARED_BY_BREACH,
    STEPS,
    UNLIMITED,
    Bools,
    Crews,
    Group,
    Model,
    Pattern,
    Runs,
    Step,
    TeamTotals,
    Totals,
    distance,
)
from solver.verify import crew_sizes, row_sizes

Change = tuple[Step, int, int]  # a step, an account, and what its weighted breaches grow by
Places = dict[int, list[int]]  # for each job, the groups or cells of a row that hold it
RowsByPerson = defaultdict[int, list[Totals | Runs]]


class Growth:
    """Follows an assignment to which places are added. The caller writes to `takes`, and calls `add`."""

    def __init__(self, model: Model, takes: Bools) -> None:
        self._takes, self._sizes = takes, row_sizes(model)
        self._bundles = [set(np.flatnonzero(own).tolist()) for own in takes]
        self._totals: dict[tuple[int, int], int] = {}  # by a row's identity and a person
        self._stretches: dict[tuple[int, int, Pattern, int, int], Runs] = {}
        self._rows_at: defaultdict[int, list[tuple[Places, RowsByPerson]]] = defaultdict(list)
        self._crews_at: defaultdict[int, list[tuple[Crews, Group]]] = defaultdict(list)
        shared: dict[int, RowsByPerson] = {}  # rows with equal groups have one `Places`
        personal: tuple[Totals | Runs, ...] = (*model.totals, *model.runs)
        for row in (row for row in personal if row.step in STEPS):
            places = self._sizes.places(row)
            if id(places) not in shared:
                shared[id(places)] = defaultdict(list)
                for job in places:
                    self._rows_at[job].append((places, shared[id(places)]))
            for person in row.people:
                shared[id(places)][person].append(row)
        self._spent: list[int] = []  # [team total]
        self._teams_at: defaultdict[int, list[tuple[int, TeamTotals, dict[int, int]]]] = defaultdict(list)
        for number, team in enumerate(model.team_totals):
            amounts = np.array(team.amounts, object).reshape(len(team.people), len(team.jobs))
            self._spent.append(sum(amounts[takes[np.ix_(team.people, team.jobs)]]))
            for job, column in zip(team.jobs, amounts.T.tolist(), strict=True):
                self._teams_at[job].append((number, team, dict(zip(team.people, column, strict=True))))
        for crews in model.crews:
            for group in crews.groups:
                for job in group:
                    self._crews_at[job].append((crews, group))

    def has_rows(self, job: int) -> bool:
        """Whether giving the job to anybody could change a breach."""
        return job in self._rows_at or self.has_crews(job)

    def has_crews(self, job: int) -> bool:
        """Whether giving the job to one person could change what it costs to give it to another."""
        return job in self._crews_at or job in self._teams_at

    def is_wanted(self, job: int) -> bool:
        """Whether a crew that the job would count for is too small."""
        return any(
            self._takes[np.ix_(crews.people, group)].any(axis=1).sum() < crews.least
            for crews, group in self._crews_at.get(job, ())
            if crews.beside is None
        )

    def changes(self, person: int, job: int) -> Iterator[Change]:
        """What would change if the person took the job too."""
        for places, rows in self._rows_at.get(job, ()):
            for row in rows.get(person, ()):
                if isinstance(row, Runs):
                    growth = self._run_growth(self._stretch(row, places, job), person, job)
                else:
                    before = self._total(row, person)
                    after = before + self._added(row, places, person, job)
                    growth = distance(row, after, row.unit) - distance(row, before, row.unit)
                if growth and row.step in SQUARED_BY_BREACH:
                    growth *= growth + 2 * self._sizes.size(row, self._bundles[person])
                if growth:
                    yield row.step, person, row.weight * growth
        for number, team, amounts in self._teams_at.get(job, ()):
            spent, power = self._spent[number], 1 + (team.step in SQUARED_BY_BREACH)
            before, after = (distance(team, spent + more, team.unit) for more in (0, amounts.get(person, 0)))
            if after > before:
                yield team.step, len(self._bundles) + team.team, team.weight * (after**power - before**power)
        for crews, group in self._crews_at.get(job, ()):
            there = set(np.flatnonzero(self._takes[:, group].any(axis=1)).tolist())
            for sign, crew in ((-1, there), (1, there | {person})):
                sides = crew.intersection(crews.people), crew.intersection(crews.beside or ())
                for account, size in crew_sizes(crews, *sides, len(self._bundles)):
                    yield (
                        crews.step,
                        account,
                        sign * crews.weight * size ** (1 + (crews.step in SQUARED_BY_BREACH)),
                    )

    def add(self, person: int, job: int) -> None:
        """Take note that the person now has the job."""
        for places, rows in self._rows_at.get(job, ()):
            for row in rows.get(person, ()):
                if isinstance(row, Totals) and (id(row), person) in self._totals:
                    self._totals[id(row), person] += self._added(row, places, person, job)
        for number, _, amounts in self._teams_at.get(job, ()):
            self._spent[number] += amounts.get(person, 0)
        self._bundles[person].add(job)

    def _total(self, row: Totals, person: int) -> int:
        if (id(row), person) not in self._totals:
            self._totals[id(row), person] = self._sizes.total(row, self._bundles[person])
        return self._totals[id(row), person]

    def _added(self, row: Totals, places: Places, person: int, job: int) -> int:
        own = self._bundles[person]
        return sum([row.amounts[group] for group in places[job] if own.isdisjoint(row.groups[group])])

    def _stretch(self, row: Runs, places: Places, job: int) -> Runs:
        """The row cut down to the cells near the job. Runs that reach further are long enough anyway."""
        if row.pattern is Pattern.BLOCK:
            return row
        key = id(places), job, row.pattern, row.least, row.most
        if key not in self._stretches:
            reach = 1 + (row.most if row.most < UNLIMITED else row.least)
            near = row.cells[max(0, places[job][0] - reach) : places[job][-1] + reach + 1]
            self._stretches[key] = replace(row, cells=near)
        return self._stretches[key]

    def _run_growth(self, row: Runs, person: int, job: int) -> int:
        near = self._sizes.places(row).keys() & self._bundles[person]
        return self._sizes.size(row, near | {job}) - self._sizes.size(row, near)
