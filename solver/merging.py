"""Merges a problem file's identical, mutually exclusive jobs into one job with several places.

The places of one shift are interchangeable, and an algorithm that knows so does not try each order.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from solver.model import Bools, Ints, Model


@dataclass(frozen=True, eq=False)
class Merged:
    """A model whose identical jobs are merged, and the way back to the original jobs."""

    model: Model
    job_of: Ints  # [original job]: the job of `model` of which it is a place

    def split(self, takes: Bools) -> Ints:
        """The person of each original job, from a complete assignment of `model`."""
        assignment = np.empty_like(self.job_of)
        assignment[np.argsort(self.job_of, kind="stable")] = np.nonzero(takes.T)[1]
        return assignment


def merge(model: Model) -> Merged:
    """For a model with only the rules of a problem file, in which every demand is 1."""
    job_of = _kinds(model)
    _, first, demand = np.unique(job_of, return_index=True, return_counts=True)
    if len(first) == model.jobs:
        return Merged(model, job_of)
    pairs = np.sort(job_of[model.conflicts], axis=1)
    times = model.times
    merged = replace(
        model,
        allowed=model.allowed.take(first, axis=1),
        satisfaction=model.satisfaction.take(first, axis=1),
        effort=model.effort.take(first, axis=1),
        demand=demand,
        priority=model.priority[first],
        conflicts=np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0),
        times=times and replace(times, start=times.start[first], end=times.end[first]),
    )
    return Merged(merged, job_of)


def _kinds(model: Model) -> Ints:
    """Equal numbers, in order of first appearance, for jobs that can be merged."""
    kinds = _numbered(_exclusions(model))
    candidates = np.flatnonzero(np.bincount(kinds)[kinds] > 1)
    columns = [b""] * model.jobs
    tables = [table[:, candidates].T for table in (model.allowed, model.satisfaction, model.effort)]
    for job, *values in zip(candidates.tolist(), *tables, strict=True):
        columns[job] = b"".join(value.tobytes() for value in values)
    return _numbered(zip(kinds.tolist(), columns, strict=True))


def _exclusions(model: Model) -> Iterable[Hashable]:
    """For each job a label that it shares only with jobs that exclude it and exclude the same others."""
    listed: list[set[int]] = [set() for _ in range(model.jobs)]
    for one, other in model.conflicts.tolist():
        listed[one].add(other)
        listed[other].add(one)
    if not model.times:
        return (frozenset(others | {job}) for job, others in enumerate(listed))
    spans = list(zip(model.times.start.tolist(), model.times.end.tolist(), strict=True))
    return (
        (span, frozenset(other for other in others if spans[other] != span))
        for span, others in zip(spans, listed, strict=True)
    )


def _numbered(labels: Iterable[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)
