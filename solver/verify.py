"""Checks and measures an assignment in plain Python integers. It shares no code with any algorithm."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple
from weakref import WeakKeyDictionary

from solver.model import (
    SQUARED_BY_ACCOUNT,
    SQUARED_BY_BREACH,
    STEPS,
    Bools,
    Cell,
    Crews,
    Known,
    Model,
    Pattern,
    Penalties,
    Quality,
    Row,
    Runs,
    Step,
    TeamTotals,
    Tidiness,
    Totals,
)

__all__ = ["Breach", "Quality", "breaches", "bundle_faults", "faults", "quality", "tidiness"]


class Breach(NamedTuple):
    """One case of a primitive not holding."""

    row: Row
    account: int  # a person, or for a team the number of people plus its `team`
    size: int


def quality(model: Model, takes: Bools) -> Quality:
    """The penalties and the sorted scores of an assignment."""
    cost = _costs(model, takes, set(STEPS))
    columns = model.priority, model.demand, model.minimum, model.optional, model.menu, takes.sum(axis=0)
    for priority, demand, minimum, optional, menu, filled in zip(*(c.tolist() for c in columns), strict=True):
        cost[Step.MISSING] += priority * max(0, minimum - filled)
        cost[Step.OPTIONAL if optional else Step.OPEN] += priority * max(0, demand - filled)
        cost[Step.EXTRA] += 0 if menu else max(0, filled - demand)
    cost[Step.CHANGES] = _changes(model, takes)
    rule = model.scoring
    scores = [
        (int(rule.base[person]) + int(rule.scale[person]) * sum(model.satisfaction[person, own].tolist()))
        // int(rule.divisor[person])
        for person, own in enumerate(takes)
        if rule.counted[person]
    ]
    return Quality(Penalties(*(cost[step] for step in STEPS)), tuple(sorted(scores)))


def tidiness(model: Model, takes: Bools) -> Tidiness:
    """What an assignment costs on the steps after the scores."""
    cost = _costs(model, takes, {Step.UNEVEN, Step.UNTIDY, Step.REPEATED})
    return Tidiness(cost[Step.UNEVEN], cost[Step.UNTIDY], cost[Step.REPEATED])


def _costs(model: Model, takes: Bools, steps: set[Step]) -> Counter[Step]:
    """What the breaches of the rows cost on each of the steps."""
    cost: Counter[Step] = Counter()
    accounts: Counter[tuple[Step, int]] = Counter()
    for row, account, size in _breaches(model, takes, steps):
        if row.step in SQUARED_BY_ACCOUNT:
            accounts[row.step, account] += row.weight * size
        else:
            cost[row.step] += row.weight * (size**2 if row.step in SQUARED_BY_BREACH else size)
    for (step, account), total in accounts.items():
        claims = (
            model.claims.tolist() if step is Step.WISHES and model.claims is not None else [0] * model.people
        )
        claim = claims[account] if account < model.people else max(claims, default=0)
        cost[step] += (total + claim) ** 2 - claim**2
    return cost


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
    jobs, sizes = _jobs(own), _sizes_of(model)
    for row in _personal_rows(model):
        if row.step is Step.FORBIDDEN and person in row.people and sizes.size(row, jobs):
            yield _words(row)


def breaches(model: Model, takes: Bools, only: Step | None = None) -> Iterator[Breach]:
    """Every breach of a primitive, or `only` those of one step."""
    return _breaches(model, takes, set(Step) if only is None else {only})


class _Sizes:
    """Measures one person's breach of a row, in time that grows with their jobs in it.

    It remembers where each job stands in a row's groups or cells. Rows with equal ones share that.
    """

    def __init__(self) -> None:
        self._by_value: dict[tuple[Cell, ...], _Cells] = {}
        self._by_identity: dict[int, tuple[tuple[Cell, ...], _Cells]] = {}  # hashing long tuples is slow

    def size(self, row: Totals | Runs, jobs: set[int]) -> int:
        """The size of the row's breach by somebody who has these jobs; 0 where it holds."""
        if isinstance(row, Runs):
            cells = self._cells(row)
            return _run_size(row, cells, _worked(cells, jobs))
        total = sum([row.amounts[group] for group in _worked(self._cells(row), jobs)])
        return -(-max(0, row.least - total, total - row.most) // row.unit)

    def _cells(self, row: Totals | Runs) -> "_Cells":
        given = row.cells if isinstance(row, Runs) else row.groups
        if id(given) not in self._by_identity:
            cells = self._by_value.get(given) or self._by_value.setdefault(given, _indexed(given))
            self._by_identity[id(given)] = given, cells
        return self._by_identity[id(given)][1]


_SIZES: WeakKeyDictionary[Model, _Sizes] = WeakKeyDictionary()


def _sizes_of(model: Model) -> _Sizes:
    """The one `_Sizes` of this model."""
    return _SIZES.setdefault(model, _Sizes())


class _Cells(NamedTuple):
    places: dict[int, list[int]]
    idle: bytes  # a letter for each cell of somebody with no jobs, between two unknown ones
    undecided_before: list[int]  # [letter]: how many of the cells before it depend on the jobs


_LETTERS = {Known.WORKED: b"w", Known.FREE: b"f", Known.UNKNOWN: b"?"}
_RUN_OF = {Pattern.WORKED: re.compile(b"w+"), Pattern.FREE: re.compile(b"f+")}


def _indexed(cells: tuple[Cell, ...]) -> _Cells:
    places: dict[int, list[int]] = {}
    for place, cell in enumerate(cells):
        for job in () if isinstance(cell, Known) else cell:
            places.setdefault(job, []).append(place)
    padded = (Known.UNKNOWN, *cells, Known.UNKNOWN)
    idle = b"".join(_LETTERS[cell] if isinstance(cell, Known) else b"f" for cell in padded)
    return _Cells(places, idle, [0, *accumulate(not isinstance(cell, Known) for cell in padded)])


def _worked(cells: _Cells, jobs: set[int]) -> set[int]:
    return {place for job in cells.places.keys() & jobs for place in cells.places[job]}


def _breaches(model: Model, takes: Bools, steps: set[Step]) -> Iterator[Breach]:
    bundles, sizes = [_jobs(own) for own in takes], _sizes_of(model)
    for row in _personal_rows(model):
        for person in row.people if row.step in steps else ():
            if size := sizes.size(row, bundles[person]):
                yield Breach(row, person, size)
    if rows := [crews for crews in model.crews if crews.step in steps]:
        holders = [_jobs(column) for column in takes.T]
        for crews in rows:
            people, beside = set(crews.people), set(crews.beside or ())
            for group in crews.groups:
                there = set[int]().union(*(holders[job] for job in group))
                for account, size in _crew_sizes(crews, there & people, there & beside, model.people):
                    yield Breach(crews, account, size)
    for shared in (shared for shared in model.team_totals if shared.step in steps):
        total = sum(
            amount
            for person, amounts in zip(shared.people, shared.amounts, strict=True)
            for job, amount in zip(shared.jobs, amounts, strict=True)
            if job in bundles[person]
        )
        if total > shared.most:
            yield Breach(shared, model.people + shared.team, -((shared.most - total) // shared.unit))


def _crew_sizes(row: Crews, counted: set[int], beside: set[int], people: int) -> Iterator[tuple[int, int]]:
    """The account and size of each breach on one group, from who of `people` and `beside` work it."""
    if row.beside is None:
        counts = {people + row.team if row.owner is None else row.owner: len(counted)}
    else:
        counts = {one: len(counted) - (one in counted) for one in sorted(beside)}
    for account, count in counts.items():
        if size := max(0, row.least - count, count - row.most):
            yield account, size


def _words(row: Row) -> str:
    if isinstance(row, Crews):
        return "has the wrong crew"
    if isinstance(row, TeamTotals):
        return "passes a limit on its total"
    return "has too long a run" if isinstance(row, Runs) else "passes a limit on a total"


def _jobs(own: Bools) -> set[int]:
    return set(own.nonzero()[0].tolist())


def _personal_rows(model: Model) -> tuple[Totals | Runs, ...]:
    return (*model.totals, *model.runs)


def _run_size(row: Runs, cells: _Cells, worked: set[int]) -> int:
    letters, before = bytearray(cells.idle), cells.undecided_before
    for place in worked:
        letters[place + 1] = ord("w")
    if row.pattern is Pattern.BLOCK:
        return min(letters.count(b"w"), letters.count(b"f")) if before[-1] else 0
    size = 0
    for run in _RUN_OF[row.pattern].finditer(letters):
        first, end = run.span()
        if end - first > row.most:
            size += sum(before[at] < before[at + row.most + 1] for at in range(first, end - row.most))
        if end - first < row.least and b"?" not in letters[first - 1 : end + 1]:
            size += (row.least - (end - first)) * (before[first - 1] < before[end + 1])
    return size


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
