"""The rules and penalties of a model as constraints, with one Boolean for each person and job.

The size of a breach is a linear expression that is never below the true size, and can always be made equal
to it. That is all that a limit on it, or minimising it, needs.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import accumulate

import numpy as np

from solver.bounds.capacity import Capacity
from solver.cpsat.program import Program, Sum, negated
from solver.graph import cliques
from solver.incumbent import Incumbent
from solver.model import (
    SQUARED_BY_ACCOUNT,
    SQUARED_BY_BREACH,
    STEPS,
    Bools,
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
    distance,
)
from solver.run import Run

# A literal of CP-SAT, or a truth that is known beforehand. Test with `is`: True == 1 in Python.
Fact = int | bool

_SMALL_SIZE = 24  # squares up to this are stated by straight lines alone


class Primitives:
    """Writes rows into a program. `takes[person, job]` is that pair's variable, or -1 if it has none."""

    def __init__(self, model: Model, program: Program, takes: Ints) -> None:
        self._model, self._program = model, program
        self._takes: list[list[int]] = takes.tolist()
        self._known: dict[tuple[int, ...], int] = {}
        self._sizes: defaultdict[Step, list[Sum]] = defaultdict(list)
        self._accounts: defaultdict[tuple[Step, int], list[Sum]] = defaultdict(list)

    def add(self, row: Row) -> None:
        """Enforce a forbidden row, or count the breaches of any other."""
        for account, size in self._breaches(row):
            if row.step in SQUARED_BY_ACCOUNT:
                self._accounts[row.step, account].append(size.times(row.weight))
            elif row.step in SQUARED_BY_BREACH:
                self._sizes[row.step].append(self._square(Sum.total([size])).times(row.weight))
            else:
                self._sizes[row.step].append(size.times(row.weight))

    def penalty(self, step: Step) -> Sum:
        """What the rows cost on one step. Ask once for each step, after every row is added."""
        parts = [*self._sizes[step]]
        for account in (account for own, account in self._accounts if own is step):
            total = Sum.total(self._accounts[step, account])
            parts += [self._square(total), total.times(2 * self._model.claim(step, account))]
        return Sum.total(parts)

    def _breaches(self, row: Row) -> Iterator[tuple[int, Sum]]:
        if isinstance(row, Crews):
            for group in row.groups:
                yield from self._crew(row, group)
            return
        if isinstance(row, TeamTotals):
            taken = [self._works(person, (job,)) for person in row.people for job in row.jobs]
            amounts = [amount for own in row.amounts for amount in own]
            yield account_of(row, self._model.people), self._distance(row, taken, amounts, row.unit)
            return
        for person in row.people:
            if isinstance(row, Totals):
                worked = [self._works(person, group) for group in row.groups]
                yield person, self._distance(row, worked, row.amounts, row.unit)
            else:
                sizes = self._block if row.pattern is Pattern.BLOCK else self._run_lengths
                yield person, Sum.total(sizes(row, self._cells(row, person)))

    def _works(self, person: int, group: Group) -> Fact:
        """Whether the person takes any job of the group."""
        own = self._takes[person]
        if len(group) == 1:
            return own[group[0]] if own[group[0]] >= 0 else False
        jobs = [job for job in group if own[job] >= 0]
        literals = tuple(own[job] for job in jobs)
        if len(literals) < 2:
            return literals[0] if literals else False
        if literals not in self._known:
            works = self._known[literals] = self._program.integer(0, 1)
            self._program.any_of([*literals, negated(works)])
            for clashing in self._clashing(person, jobs):
                self._program.at_most_one([*(own[job] for job in clashing), negated(works)])
        return self._known[literals]

    def _clashing(self, person: int, jobs: list[int]) -> Iterator[list[int]]:
        """The jobs in sets of which the person can take only one each."""
        times = self._model.times
        if not times:
            yield from ([job] for job in jobs)
            return
        together: list[int] = []
        free = 0
        for job in sorted(jobs, key=lambda job: times.start[job]):
            rested = times.end[job] + times.rest[person]
            if together and times.start[job] >= free:
                yield together
                together = []
            free = min(free, rested) if together else rested
            together.append(job)
        yield together

    def _distance(
        self,
        row: Totals | Crews | TeamTotals,
        facts: list[Fact],
        amounts: Sequence[int],
        unit: int,
        when: Sequence[int] = (),
    ) -> Sum:
        """How many units the sum of the true facts' amounts lies outside the row's limits."""
        terms = [(fact, amount) for fact, amount in zip(facts, amounts, strict=True) if fact is not False]
        total = Sum([fact for fact, _ in terms], [amount for _, amount in terms])
        top = sum(total.weights)
        if not when and len(terms) < 2 and row.step is not Step.FORBIDDEN:
            idle, busy = distance(row, 0, unit), distance(row, top, unit)
            return Sum(total.variables, [busy - idle] * len(terms), idle) if idle or busy else Sum()
        return self._outside(row, total, top, unit, when)

    def _outside(
        self, row: Totals | Crews | TeamTotals, total: Sum, top: int, unit: int, when: Sequence[int] = ()
    ) -> Sum:
        """How many units a total from 0 to `top` lies outside the row's limits."""
        idle = distance(row, 0, unit)
        if not (worst := max(idle, distance(row, top, unit))):
            return Sum()
        if row.step is Step.FORBIDDEN:
            self._program.between(row.least, total, row.most, when)
            return Sum()
        if not when and unit == 1 and (row.most == 0 or row.least >= top):
            return total if row.most == 0 else total.times(-1)._replace(constant=row.least)
        size = self._program.integer(0, worst)
        if idle:
            self._program.at_least(total.plus(size, unit), row.least, when)
        if top > row.most:
            self._program.at_most(total.plus(size, -unit), row.most, when)
        return Sum([size], [1])

    def _crew(self, row: Crews, group: Group) -> Iterator[tuple[int, Sum]]:
        there = {person: self._works(person, group) for person in row.people}
        if row.beside is None:
            yield (
                account_of(row, self._model.people),
                self._distance(row, [*there.values()], [1] * len(there), 1),
            )
        for person in row.beside or ():
            if (works := self._works(person, group)) is not False:
                others = [fact for other, fact in there.items() if other != person]
                yield person, self._distance(row, others, [1] * len(others), 1, [works])

    def _cells(self, row: Runs, person: int) -> list[Fact | None]:
        """Whether each cell is in a run of the row's pattern; None for an unknown one."""
        states = {Known.WORKED: True, Known.FREE: False, Known.UNKNOWN: None}
        cells = [states[cell] if isinstance(cell, Known) else self._works(person, cell) for cell in row.cells]
        return [cell if cell is None or row.pattern is not Pattern.FREE else _not(cell) for cell in cells]

    def _run_lengths(self, row: Runs, cells: list[Fact | None]) -> Iterator[Sum]:
        undecided = [0, *accumulate(not isinstance(cell, Known) for cell in row.cells)]

        def window(first: int, length: int) -> list[Fact]:
            """Empty if it has an unknown cell, or only known ones."""
            facts = [cell for cell in cells[first : first + length] if cell is not None]
            return facts if len(facts) == length and undecided[first] < undecided[first + length] else []

        for first in range(len(cells) - row.most):
            if facts := window(first, row.most + 1):
                yield self._all_hold(row, facts)
        for length in range(1, min(row.least, len(cells))):
            for first in range(len(cells) - length - 1):
                if facts := window(first, length + 2):
                    short = self._all_hold(row, [_not(facts[0]), *facts[1:-1], _not(facts[-1])])
                    yield short.times(row.least - length)

    def _block(self, row: Runs, cells: list[Fact | None]) -> Iterator[Sum]:
        """Counts the cells that differ from one side, which the solver is free to choose."""
        facts = [cell for cell in cells if cell is not None]
        if len(facts) > 1 and not all(isinstance(cell, Known) for cell in row.cells):
            side = facts.pop() if len(facts) == 2 else self._program.integer(0, 1)
            for fact in facts:
                yield self._all_hold(row, [fact, _not(side)])
                yield self._all_hold(row, [_not(fact), side])

    def _all_hold(self, row: Runs, facts: list[Fact]) -> Sum:
        """1 if every fact is true, which a forbidden row rules out."""
        if any(fact is False for fact in facts):
            return Sum()
        escapes = [negated(fact) for fact in facts if fact is not True]
        if row.step is Step.FORBIDDEN:
            self._program.any_of(escapes)
            return Sum()
        if not escapes:
            return Sum(constant=1)
        breach = self._program.integer(0, 1)
        self._program.any_of([*escapes, breach])
        return Sum([breach], [1])

    def _square(self, size: Sum) -> Sum:
        """The size is split into a small part and the excess over it.

        Lines through neighbouring squares state the first's square, and give the linear relaxation its
        whole curve. Only the excess, which is seldom above 0, needs a product.
        """
        program, top = self._program, self._program.highest(size)
        if top <= 1 or not size.variables:
            return size.times(top)
        limit = min(top, _SMALL_SIZE)
        small, square = program.integer(0, limit), program.integer(0, limit**2)
        for at in range(limit):
            program.at_least(Sum([square, small], [1, -2 * at - 1]), -at * (at + 1))
        if top == limit:
            program.at_most(size.plus(small, -1), 0)
            return Sum([square], [1])
        excess, product = program.integer(0, top - limit), program.integer(0, (top - limit) ** 2)
        program.at_most(size.plus(small, -1).plus(excess, -1), 0)
        program.square(product, excess)
        return Sum([square, excess, product], [1, 2 * limit, 1])


def _not(fact: Fact) -> Fact:
    return not fact if isinstance(fact, bool) else negated(fact)


def as_good(program: Program, penalties: dict[Step, Sum], best: Incumbent, before: Step | None) -> Program:
    """A copy, for the assignments whose penalties, or those before a step, are no worse than the best's."""
    program = program.copy()
    tied: list[int] = []
    for step in STEPS[:before]:
        penalty, now = penalties[step], best.quality.penalties[step]
        program.at_most(penalty, now, tied)
        if now > best.least[step]:
            tie = program.integer(0, 1)
            program.at_most(penalty, now - 1, [negated(tie)])
            tied.append(tie)
    return program


_BYTES_PER_PAIR = 2_500  # CP-SAT's peak memory, as measured on rosters


class Rules:
    """A `program` whose solutions are the valid assignments, and an expression for each of the `penalties`.

    Raises `Stopped` if the run ends while the constraints are being written.
    """

    def __init__(self, model: Model, run: Run) -> None:
        self.model, self.program = model, Program()
        self.possible = Capacity(model).fits() | model.pinned()
        pairs = int(self.possible.sum())
        run.check(memory=pairs * _BYTES_PER_PAIR)
        self.takes = np.full(self.possible.shape, -1)  # [person, job]: the variable, where possible
        self.takes[self.possible] = self.program.booleans(pairs)
        self._cliques = cache(partial(cliques, model))
        self._conflicts = list(_conflict_cliques(model, run))
        for person in range(model.people):
            run.check()
            self._keep_jobs_apart(person)
            self._keep_budget(person)
            self._keep_max_jobs(person)
        self._keep_head_counts()
        self.program.all_of(self.takes[model.pinned()].tolist())
        primitives = Primitives(model, self.program, self.takes)
        for row in model.rows:
            run.check()
            primitives.add(row)
        of_places = self._place_penalties()
        self.penalties = {step: Sum.total([*of_places[step], primitives.penalty(step)]) for step in STEPS}
        if model.holders:
            self.program.at_most(self.penalties[Step.CHANGES], model.holders.most_changes)

    def weighted(self, person: int, weights: Ints) -> Sum:
        """The sum of the `weights` of the person's jobs."""
        jobs = self.possible[person] & (weights != 0)
        return Sum.of(self.takes[person, jobs], weights[jobs])

    def assignment(self, values: Ints) -> Bools:
        """The assignment in a solution's values."""
        takes = np.zeros(self.possible.shape, np.bool_)
        takes[self.possible] = values[self.takes[self.possible]]
        return takes

    def hint(self, program: Program, takes: Bools) -> None:
        """Start a copy of the program from this assignment."""
        program.hint(self.takes[self.possible].tolist(), takes[self.possible].astype(int).tolist())

    def fix(self, program: Program, takes: Bools, where: Bools) -> None:
        """Make a copy of the program agree with an assignment on some pairs."""
        program.all_of(self._literals(takes)[where & self.possible].tolist())

    def exclude(self, program: Program, takes: Bools) -> None:
        """Rule one assignment out of a copy of the program."""
        program.any_of(self._literals(~takes)[self.possible].tolist())

    def _literals(self, takes: Bools) -> Ints:
        return np.where(takes, self.takes, -self.takes - 1)

    def _crew(self, job: int) -> Sum:
        return Sum.of(self.takes[self.possible[:, job], job])

    def _limit(self, total: Sum, most: int) -> None:
        if sum(total.weights) > most:
            self.program.at_most(total, most)

    def _keep_jobs_apart(self, person: int) -> None:
        times, own = self.model.times, self.takes[person]
        for jobs in [*(self._cliques(int(times.rest[person])) if times else ()), *self._conflicts]:
            literals = [literal for literal in own[jobs].tolist() if literal >= 0]
            if len(literals) > 1:
                self.program.at_most_one(literals)

    def _keep_budget(self, person: int) -> None:
        self._limit(self.weighted(person, self.model.effort[person]), int(self.model.budget[person]))

    def _keep_max_jobs(self, person: int) -> None:
        if self.model.max_jobs is not None:
            self._limit(Sum.of(self.takes[person, self.possible[person]]), self.model.max_jobs)

    def _keep_head_counts(self) -> None:
        model = self.model
        for job, (demand, most) in enumerate(zip(model.demand.tolist(), model.maximum.tolist(), strict=True)):
            self.program.between(demand if model.complete else 0, self._crew(job), most)

    def _place_penalties(self) -> dict[Step, list[Sum]]:
        """The steps that count places rather than breaches of rows."""
        model, program = self.model, self.program
        parts: dict[Step, list[Sum]] = {step: [] for step in STEPS}
        columns = model.priority, model.minimum, model.demand, model.maximum, model.optional, model.menu
        jobs = zip(*(column.tolist() for column in columns), strict=True)
        for job, (priority, least, demand, most, optional, menu) in enumerate(jobs):
            if menu:
                continue
            crew = self._crew(job)
            if least and not model.complete:
                missing = program.integer(0, least)
                program.at_least(crew.plus(missing, 1), least)
                parts[Step.MISSING].append(Sum([missing], [priority]))
            if most > demand:
                extra = program.integer(0, most - demand)
                crew = crew.plus(extra, -1)
                program.between(0, crew, demand)
                parts[Step.EXTRA].append(Sum([extra], [1]))
            if not model.complete:
                unfilled = crew._replace(constant=-demand).times(-priority)
                parts[Step.OPTIONAL if optional else Step.OPEN].append(unfilled)
        if model.holders:
            held = model.holders.held
            parts[Step.CHANGES] = [Sum.of(self.takes[held & self.possible], -1, int(held.sum()))]
        return parts


def _conflict_cliques(model: Model, run: Run) -> Iterator[list[int]]:
    """Cliques, grown greedily, that together hold every listed conflict."""
    rivals: dict[int, set[int]] = {}
    for one, other in model.conflicts.tolist():
        rivals.setdefault(one, set()).add(other)
        rivals.setdefault(other, set()).add(one)
    uncovered = {job: set(others) for job, others in rivals.items()}
    for job in sorted(rivals, key=lambda job: -len(rivals[job])):
        while uncovered[job]:
            run.check()
            clique, candidates = [job], rivals[job]
            while candidates:
                clique.append(min(candidates & uncovered[job] or candidates))
                candidates = candidates & rivals[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            yield clique
