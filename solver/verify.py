"""Checks and measures an assignment in plain Python integers, with no code of any algorithm."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from solver.model import Bools, Crews, Known, Model, Pattern, Penalties, Runs, Step, Tidiness, Totals


class Quality(NamedTuple):
    """An assignment on every step of the objective, up to the scores."""

    penalties: Penalties
    scores: tuple[int, ...]  # of the counted people, lowest first

    @property
    def positional(self) -> tuple[int, int, int, int]:  # TRANSITION: read `penalties` by name instead
        return self.penalties.missing, self.penalties.open, self.penalties.changes, self.penalties.shortfall

    @property
    def value(self) -> int:
        """The lowest score."""
        return self.scores[0] if self.scores else 0

    @property
    def rank(self) -> tuple[int, ...]:
        """Higher is better."""
        return (*(-penalty for penalty in self.penalties), *self.scores)


class Breach(NamedTuple):
    """One case of a primitive not holding."""

    row: Totals | Runs | Crews
    account: int  # a person, or for a team the number of people plus its `team`
    size: int


def quality(model: Model, takes: Bools) -> Quality:
    """The penalties and the sorted scores of an assignment."""
    cost: Counter[Step] = Counter()
    wishes: Counter[int] = Counter()
    for row, account, size in breaches(model, takes):
        cost[row.step] += row.weight * size
        wishes[account] += row.weight * size * (row.step is Step.WISHES)
    columns = model.priority, model.demand, model.minimum, model.optional, takes.sum(axis=0)
    for priority, demand, minimum, optional, filled in zip(*(one.tolist() for one in columns), strict=True):
        cost[Step.MISSING] += priority * max(0, minimum - filled)
        cost[Step.OPTIONAL if optional else Step.OPEN] += priority * max(0, demand - filled)
        cost[Step.EXTRA] += max(0, filled - demand)
    cost[Step.CHANGES] = _changes(model, takes)
    cost[Step.WISHES] = sum(total**2 for total in wishes.values())
    rule = model.scoring
    scores = [
        (int(rule.base[person]) + int(rule.scale[person]) * sum(model.satisfaction[person, own].tolist()))
        // int(rule.divisor[person])
        for person, own in enumerate(takes)
        if rule.counted[person]
    ]
    return Quality(
        Penalties(*(cost[Step[name.upper()]] for name in Penalties._fields)), tuple(sorted(scores))
    )


def tidiness(model: Model, takes: Bools) -> Tidiness:
    """What an assignment costs on the steps after the scores."""
    cost: Counter[Step] = Counter()
    for row, _, size in breaches(model, takes):
        cost[row.step] += row.weight * (size**2 if row.step is Step.UNEVEN else size)
    return Tidiness(cost[Step.UNEVEN], cost[Step.UNTIDY], cost[Step.REPEATED])


def faults(model: Model, takes: Bools) -> Iterator[str]:
    """Every reason why the assignment is not valid."""
    columns = model.demand, model.maximum, takes.sum(axis=0)
    for job, (demand, maximum, filled) in enumerate(zip(*(one.tolist() for one in columns), strict=True)):
        if filled > maximum or (model.complete and filled < demand):
            yield f"job {job} needs {demand} and has {filled}"
    for person, job in model.pins.tolist():
        if not takes[person, job]:
            yield f"person {person} lacks pinned job {job}"
    if model.holders and _changes(model, takes) > model.holders.most_changes:
        yield "too many places change hands"
    for person, own in enumerate(takes):
        for fault in _paper_faults(model, person, own):
            yield f"person {person} {fault}"
    for row, account, _ in breaches(model, takes, Step.FORBIDDEN):
        yield f"{f'person {account}' if account < model.people else 'a team'} {_words(row)}"


def bundle_faults(model: Model, person: int, own: Bools) -> Iterator[str]:
    """Every rule that one person's jobs break, whatever the others take. Pins are left out."""
    yield from _paper_faults(model, person, own)
    jobs = _jobs(own)
    for row in _personal_rows(model):
        if row.step is Step.FORBIDDEN and person in row.people and _size(row, jobs):
            yield _words(row)


def breaches(model: Model, takes: Bools, only: Step | None = None) -> Iterator[Breach]:
    """Every breach of a primitive, or `only` those of one step."""
    bundles = [_jobs(own) for own in takes]
    for row in _personal_rows(model):
        for person in row.people if only in (None, row.step) else ():
            if size := _size(row, bundles[person]):
                yield Breach(row, person, size)
    for crews in model.crews:
        if only in (None, crews.step):
            yield from _crew_breaches(crews, bundles)


def _words(row: Totals | Runs | Crews) -> str:
    if isinstance(row, Crews):
        return "has the wrong crew"
    return "has too long a run" if isinstance(row, Runs) else "passes a limit on a total"


def _jobs(own: Bools) -> set[int]:
    return set(own.nonzero()[0].tolist())


def _personal_rows(model: Model) -> tuple[Totals | Runs, ...]:
    return (*model.totals, *model.runs)


def _size(row: Totals | Runs, jobs: set[int]) -> int:
    if isinstance(row, Runs):
        return _run_size(row, jobs)
    terms = zip(row.groups, row.amounts, strict=True)
    total = sum(amount for group, amount in terms if not jobs.isdisjoint(group))
    return -(-max(0, row.least - total, total - row.most) // row.unit)


def _run_size(row: Runs, jobs: set[int]) -> int:
    cells = (Known.UNKNOWN, *row.cells, Known.UNKNOWN)
    known = [isinstance(cell, Known) for cell in cells]
    states = [
        cell if isinstance(cell, Known) else Known.FREE if jobs.isdisjoint(cell) else Known.WORKED
        for cell in cells
    ]
    if row.pattern is Pattern.BLOCK:
        return 0 if all(known) else min(states.count(Known.WORKED), states.count(Known.FREE))
    size = end = 0
    for state, run in groupby(states):
        first, end = end, end + len(list(run))
        if state.value == row.pattern.value:
            size += sum(not all(known[at : at + row.most + 1]) for at in range(first, end - row.most))
            if Known.UNKNOWN not in (states[first - 1], states[end]) and not all(known[first - 1 : end + 1]):
                size += max(0, row.least - (end - first))
    return size


def _crew_breaches(row: Crews, bundles: list[set[int]]) -> Iterator[Breach]:
    for group in row.groups:
        there = {person for person in row.people if not bundles[person].isdisjoint(group)}
        if row.beside is None:
            counts = {len(bundles) + row.team: len(there)}
        else:
            counts = {one: len(there - {one}) for one in row.beside if not bundles[one].isdisjoint(group)}
        for account, count in counts.items():
            if size := max(0, row.least - count, count - row.most):
                yield Breach(row, account, size)


def _paper_faults(model: Model, person: int, own: Bools) -> Iterator[str]:
    if not model.allowed[person, own].all():
        yield "has a barred job"
    if sum(model.effort[person, own].tolist()) > int(model.budget[person]):
        yield "is over budget"
    if model.max_jobs is not None and own.sum() > model.max_jobs:
        yield "has too many jobs"
    if (own[model.conflicts[:, 0]] & own[model.conflicts[:, 1]]).any():
        yield "has conflicting jobs"
    if model.times:
        spans = sorted(zip(model.times.start[own].tolist(), model.times.end[own].tolist(), strict=True))
        if any(later[0] - earlier[1] < int(model.times.rest[person]) for earlier, later in pairwise(spans)):
            yield "has jobs too close together"


def _changes(model: Model, takes: Bools) -> int:
    return int((model.holders.held & ~takes).sum()) if model.holders else 0
