"""The primitives of a model as constraints, and the sizes of their breaches as linear expressions.

An expression is never below the true size, and can always be made equal to it. That is all that a limit
on it, or minimising it, needs.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from solver.cpsat.program import Program, Sum, negated
from solver.model import (
    SQUARED_BY_ACCOUNT,
    SQUARED_BY_BREACH,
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
    distance,
)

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
            yield self._model.people + row.team, self._distance(row, taken, amounts, row.unit)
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
        idle, busy = distance(row, 0, unit), distance(row, top, unit)
        worst = max(idle, busy)
        if not worst:
            return Sum()
        if row.step is Step.FORBIDDEN:
            self._program.between(row.least, total, row.most, when)
            return Sum()
        if not when and len(terms) < 2:
            return Sum(total.variables, [busy - idle] * len(terms), idle)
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
            yield self._model.people + row.team, self._distance(row, [*there.values()], [1] * len(there), 1)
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
