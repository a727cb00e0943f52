"""A model relaxed into the small integers that the Lagrangian bound works with."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.bounds.conflicts import rival_sets
from solver.bounds.inequalities import Inequalities
from solver.bounds.lagrangian_kernel import BARRED, COUNT, EFFORT, HELD, PINNED, WEEKS, Arrays
from solver.bounds.limits import Limits, limits_of
from solver.model import UNLIMITED, Ints, Model

LARGEST = 2**18  # of any satisfaction, effort or load in `Arrays`
_MOST_PAIRS = 31  # of rival sets, as two bits each
_FEW = 200  # a pair of sets with less than one in so many of the conflicts is not worth a branch


class Relaxed(NamedTuple):
    """Satisfaction is rounded up to a multiple of `grain`, and all that limits it is rounded down."""

    arrays: Arrays
    order: Ints  # the model's job for each job of `arrays`
    grain: int
    effort_grain: int


def relax(model: Model, rules: Inequalities) -> Relaxed:
    """The model with its jobs in time order, small numbers, and only the rules that `choose` keeps."""
    limits, times = limits_of(model), model.times
    order = np.argsort(times.start, kind="stable") if times else np.arange(model.jobs)
    allowed = (model.allowed & ~rules.barred & (model.effort <= model.budget[:, None]))[:, order]
    liking, effort = model.satisfaction[:, order] * allowed, model.effort[:, order] * allowed
    grain, effort_unit = _unit(liking), _unit(effort)
    if grain > 1:
        liking = -(-liking // grain)
    marks = model.pinned() * np.uint8(PINNED)
    if model.holders:
        marks |= model.holders.held * np.uint8(HELD)
    cheapest = effort.min(axis=1, where=allowed, initial=UNLIMITED)
    count = np.where(cheapest > 0, model.budget // np.maximum(1, cheapest), model.jobs)
    count = np.minimum(count, model.jobs if model.max_jobs is None else min(model.max_jobs, model.jobs))
    week, load, most = _weeks(limits, order) if limits.series else _no_weeks(model)
    limit = np.empty((model.people, WEEKS + most.shape[1]), np.int64)
    limit[:, EFFORT] = np.where(model.budget < effort.sum(axis=1), model.budget // effort_unit, UNLIMITED)
    limit[:, COUNT] = np.where(count < allowed.sum(axis=1), count, UNLIMITED)
    limit[:, WEEKS:] = most
    if effort_unit > 1:
        effort //= effort_unit
    successor, rest = _successors(model, order)
    position = np.argsort(order)[rules.job]
    by_job = np.argsort(position, kind="stable")
    arrays = Arrays(
        satisfaction=np.where(allowed, liking, BARRED).astype(np.int32, order="C"),
        effort=effort.astype(np.int32, order="C"),
        marks=np.ascontiguousarray(marks[:, order]),
        successor=successor,
        rest=rest,
        week=week,
        load=load,
        limit=limit,
        by_week=np.zeros(model.people, np.bool_),
        sides=_sides(model)[order],
        by_form=np.searchsorted(rules.form, np.arange(rules.forms + 1)),
        by_job=np.searchsorted(position[by_job], np.arange(model.jobs + 1)),
        entries=np.column_stack([position, rules.amount]),
        forms=np.column_stack([rules.form, rules.amount])[by_job],
    )
    if limits.series:
        # Whichever lets a person take the smaller part of what is on offer is the one to treat exactly.
        offered = allowed.astype(np.float32) @ (load[:, :1] * (week[:, None] == np.arange(most.shape[1])))
        by_hours = np.minimum(most, offered).sum(axis=1) / np.maximum(1, offered.sum(axis=1))
        arrays.by_week[:] = by_hours <= limit[:, EFFORT] / np.maximum(1, effort.sum(axis=1))
    return Relaxed(arrays, order, grain, effort_unit)


def _sides(model: Model) -> Ints:
    sides = np.zeros(model.jobs, np.int64)
    pairs = [pair for pair in rival_sets(model) if len(pair[0]) * len(pair[1]) * _FEW >= len(model.conflicts)]
    for number, pair in enumerate(pairs[:_MOST_PAIRS]):
        for side, jobs in enumerate(pair):
            sides[list(jobs)] |= 1 << (2 * number + side)
    return sides


def _successors(model: Model, order: Ints) -> tuple[NDArray[np.int32], Ints]:
    if not model.times:
        return np.arange(1, model.jobs + 1, dtype=np.int32)[None], np.zeros(model.people, np.int64)
    rests, row = np.unique(model.times.rest, return_inverse=True)
    free = model.times.end[order] + rests[:, None]
    return np.searchsorted(model.times.start[order], free).astype(np.int32), row


def _unit(values: Ints) -> int:
    top = int(np.abs(values).max(initial=0))
    return 1 if top < 256 else max(int(np.gcd.reduce(values, axis=None)), -(-top // LARGEST))


def _weeks(limits: Limits, order: Ints) -> tuple[Ints, Ints, Ints]:
    """Each job's week, its load in that and the next, and the limits, with a last week that has none."""
    series = limits.series[0]
    unit, most = _unit(series.load), np.column_stack([limits.sums[one].most for one in series.sums])
    load = np.pad(series.load[order] // unit, ((0, 0), (0, 2)))
    week = np.maximum.accumulate((load > 0).argmax(axis=1))
    most = np.where(most < series.load.sum(axis=0), most // unit, UNLIMITED)
    most = np.pad(most, ((0, 0), (0, 2)), constant_values=UNLIMITED)
    return week, np.take_along_axis(load, week[:, None] + np.arange(2), axis=1), most


def _no_weeks(model: Model) -> tuple[Ints, Ints, Ints]:
    load = np.zeros((model.jobs, 2), np.int64)
    return np.zeros(model.jobs, np.int64), load, np.full((model.people, 2), UNLIMITED)
