"""The rules and penalties of a model as constraints, with one Boolean for each person and job."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from solver.bounds.capacity import Capacity
from solver.cpsat.primitives import Primitives
from solver.cpsat.program import Program, Sum
from solver.graph import cliques
from solver.model import STEPS, Bools, Ints, Model, Step
from solver.run import Run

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
