"""What a group of jobs may run short of: effort, the amounts of a total, or people's number of jobs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.bounds.capacity import Capacity
from solver.bounds.limits import Sum
from solver.model import UNLIMITED, Bools, Ints, Model, Totals

Kind = Literal["able", "moment", "rest", "budget", "total", "jobs"]

# Beyond the first series, sums are tried until they have named the model's jobs this often.
_PASSES_OVER_JOBS = 3


@dataclass(frozen=True, eq=False)
class Resource:
    """Something that places use and people supply."""

    kind: Kind
    size: Ints  # [job]: what a place uses
    supply: Ints  # [person]
    row: Totals | None = None  # the limit that it comes from


Claim = tuple[Resource, Ints]  # some jobs, and what they may run short of


def claims(capacity: Capacity, fits: Bools) -> Iterator[Claim]:
    """What may run short over the whole period, or over the jobs of one sum, if people take what `fits`."""
    model, limits = capacity.model, capacity.limits
    ones, every = np.ones(model.jobs, np.int64), np.arange(model.jobs)
    budgeted = (model.effort.sum(axis=1, where=fits) > capacity.budget).any()
    if not (budgeted or limits.sums or limits.streaks or model.max_jobs is not None or _rest_varies(model)):
        return
    most = np.minimum(capacity.count, _most_in_time(capacity, fits, every))
    if budgeted:
        cheapest = model.effort.min(axis=0, where=fits, initial=UNLIMITED) * fits.any(axis=0)
        yield Resource("budget", cheapest, capacity.budget), every
        most = np.minimum(most, _most_within(model.effort, fits, capacity.budget))
    for series in _by_series(capacity):
        loads = np.column_stack([limits.sums[number].load(model.jobs) for number in series])
        home = np.where(loads.any(axis=1), loads.argmax(axis=1), -1)
        in_all = fits[:, home < 0].sum(axis=1)
        for place, (number, load) in enumerate(zip(series, loads.T, strict=True)):
            total, left, jobs = limits.sums[number], capacity.left[number], every[home == place]
            within = np.minimum(most, _most_in_time(capacity, fits, jobs))
            if not total.plain:
                within = np.minimum(within, _most_in_groups(capacity, fits, total, left))
            elif (left < load.sum()).any():
                yield Resource("total", load, left, total.row), every[fits.any(axis=0)]
                within = np.minimum(within, _most_within(load[None, jobs], fits[:, jobs], left))
            yield Resource("jobs", ones, within, total.row), jobs
            in_all += within
        most = np.minimum(most, in_all)
    if (most < fits.sum(axis=1)).any():
        yield Resource("jobs", ones, most), every


def _by_series(capacity: Capacity) -> Iterator[list[int]]:
    """The numbers of the sums that are worth trying: series first, then the largest sums of groups."""
    limits, allowance = capacity.limits, _PASSES_OVER_JOBS * max(100, capacity.model.jobs)
    grouped = [number for number, total in enumerate(limits.totals) if not total.plain]
    grouped.sort(key=lambda number: -len(limits.sums[number].jobs))
    for series in [*(series.sums for series in limits.series), *([number] for number in grouped)]:
        if allowance > 0:
            allowance -= sum(max(10, len(limits.sums[number].jobs)) for number in series)
            yield series


def _rest_varies(model: Model) -> bool:
    return model.times is not None and len(np.unique(model.times.rest)) > 1


def _most_within(cost: Ints, fits: Bools, limit: Ints) -> Ints:
    """How many jobs each person's limit allows, cheapest first."""
    rows = np.broadcast_to(cost, fits.shape)
    counts = [
        np.searchsorted(np.cumsum(np.sort(row[own])), most, side="right")
        for row, own, most in zip(rows, fits, limit, strict=True)
    ]
    return np.array(counts, np.int64)


def _most_in_groups(capacity: Capacity, fits: Bools, total: Sum, left: Ints) -> Ints:
    """How many jobs of a sum each person can add: all that fit into the best groups that they may work."""
    groups = [np.array(group, np.int64) for group in total.row.groups]
    each = np.column_stack([_most_apart(capacity.model, fits, jobs) for jobs in groups])
    begun = np.column_stack([capacity.takes[:, jobs].any(axis=1) for jobs in groups])
    best_first = -np.sort(-each * ~begun, axis=1)
    affordable = np.cumsum(np.sort(total.amounts)) <= left[:, None]
    most: Ints = (each * begun + best_first * affordable).sum(axis=1)
    return most


def _most_in_time(capacity: Capacity, fits: Bools, jobs: Ints) -> Ints:
    """How many of the jobs each person's rest allows, and their streaks."""
    most = _most_apart(capacity.model, fits, jobs)
    for streak in capacity.limits.streaks:
        cell = streak.cell[jobs]
        if not len(jobs) or (cell < 0).any():
            continue
        cells = np.unique(cell)
        each = np.max([_most_apart(capacity.model, fits, jobs[cell == one]) for one in cells], axis=0)
        span = slice(cells[0], cells[-1] + 1)
        length = span.stop - span.start
        # One cell of every `most + 1` is free, unless one of them is known. Cells without jobs are free.
        known = ~streak.decided[:, span] & (streak.worked[:, span] | np.isin(np.r_[span], cells))
        free = np.maximum(0, length // (streak.most + 1) - known.sum(axis=1))
        most = np.minimum(most, each * (length - free))
    return most


def _most_apart(model: Model, fits: Bools, jobs: Ints) -> Ints:
    """How many of the jobs each person's rest allows. Taking whichever ends first gives the most."""
    if not model.times:
        return np.asarray(fits[:, jobs].sum(axis=1))
    start, end, rest = model.times.start, model.times.end, model.times.rest
    free_from, most = np.full(len(rest), -UNLIMITED), np.zeros(len(rest), np.int64)
    for job in jobs[np.argsort(end[jobs], kind="stable")].tolist():
        taken = fits[:, job] & (free_from <= start[job])
        np.add(rest, end[job], out=free_from, where=taken)
        most += taken
    return most
