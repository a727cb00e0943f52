"""Checks and measures an assignment in plain Python integers, with no code of any algorithm."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.model import Bools, Model


class Quality(NamedTuple):
    """An assignment on every step of the objective."""

    penalties: tuple[int, int, int, int]  # empty, open, changes, shortfall
    scores: tuple[int, ...]  # of the counted people, lowest first

    @property
    def value(self) -> int:
        return self.scores[0] if self.scores else 0

    @property
    def rank(self) -> tuple[int, ...]:
        """Higher is better."""
        return (*(-penalty for penalty in self.penalties), *self.scores)


def quality(model: Model, takes: Bools) -> Quality:
    jobs = list(zip(model.priority.tolist(), model.demand.tolist(), takes.sum(axis=0).tolist(), strict=True))
    empty = sum(priority for priority, _, filled in jobs if not filled)
    unfilled = sum(priority * (demand - filled) for priority, demand, filled in jobs)
    shortfall, scores, rule = 0, [], model.scoring
    for person, own in enumerate(takes):
        if model.weeks:
            wishes = zip(model.weeks.least[person].tolist(), model.weeks.load[own].T.tolist(), strict=True)
            shortfall += sum(max(0, least - sum(loads)) for least, loads in wishes)
        if rule.counted[person]:
            total = sum(model.satisfaction[person, own].tolist())
            scores.append(
                (int(rule.base[person]) + int(rule.scale[person]) * total) // int(rule.divisor[person])
            )
    return Quality((empty, unfilled, _changes(model, takes), shortfall), tuple(sorted(scores)))


def faults(model: Model, takes: Bools) -> Iterator[str]:
    """Every rule that the assignment breaks."""
    for job, (demand, filled) in enumerate(
        zip(model.demand.tolist(), takes.sum(axis=0).tolist(), strict=True)
    ):
        if filled > demand or (model.complete and filled < demand):
            yield f"job {job} needs {demand} and has {filled}"
    for person, job in model.pins.tolist():
        if not takes[person, job]:
            yield f"person {person} lacks pinned job {job}"
    if model.holders and _changes(model, takes) > model.holders.most_changes:
        yield "too many places change hands"
    for person, own in enumerate(takes):
        for fault in bundle_faults(model, person, own):
            yield f"person {person} {fault}"


def bundle_faults(model: Model, person: int, own: Bools) -> Iterator[str]:
    """Every rule that one person's jobs break, pins apart."""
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
    if model.weeks and (model.weeks.load[own].sum(axis=0) > model.weeks.most[person]).any():
        yield "has too many hours in a week"
    if model.streaks:
        before = model.streaks.worked[person].tolist()
        new = {day for day in model.streaks.day[own].tolist() if not before[day]}
        length, grown = 0, False
        for day, worked in enumerate(before):
            length, grown = (length + 1, grown or day in new) if worked or day in new else (0, False)
            if grown and length > int(model.streaks.most[person]):
                yield "has too many days in a row"
                break


def _changes(model: Model, takes: Bools) -> int:
    return int((model.holders.held & ~takes).sum()) if model.holders else 0
