"""Turns a model into the arrays of the compiled code, and assignments back again."""

import math
from dataclasses import dataclass

import numpy as np

from solver.model import UNLIMITED, Bools, Ints, Model
from solver.search.kernels import layout
from solver.search.kernels.energy import MOST_LACK
from solver.search.kernels.layout import (
    HELD,
    NOBODY,
    OUTSIDE,
    PINNED,
    Data,
    Indices,
    Record,
    Records,
    State,
)
from solver.search.kernels.repair import LONGEST_CHAIN
from solver.search.ranking import by_liking

_PEERS = 3  # without weeks, how many of a person's jobs on either side of one count as near it


@dataclass(frozen=True, eq=False)
class Packing:
    """A model as the compiled code sees it. An assignment there is the holder of each place."""

    model: Model
    order: Ints  # the model's job for each packed one
    data: Data

    def holder(self, takes: Bools) -> Indices:
        jobs, people = np.nonzero(takes.T[self.order])
        seat = np.arange(len(jobs)) - np.searchsorted(jobs, jobs)
        holder = np.full(int(self.model.demand.sum()), NOBODY, np.int32)
        holder[self.data.job["place"][jobs] + seat] = people
        return holder

    def takes(self, holder: Indices) -> Bools:
        takes = np.zeros(self.model.allowed.shape, np.bool_)
        jobs = np.repeat(self.order, self.data.job["demand"])
        takes[holder[holder != NOBODY], jobs[holder != NOBODY]] = True
        return takes

    def state(self, seed: int, worker: int) -> State:
        """Nobody has any job, and no assignment is recorded."""
        model, data = self.model, self.data
        places = int(model.demand.sum())
        tally = np.zeros(model.people, layout.TALLY)
        tally["shortfall"] = data.limit["least"].sum(axis=1)
        tally["score"] = model.scoring.scores(tally["total"])
        tally["ceiling"] = UNLIMITED
        meter = np.zeros(1, layout.METER)[0]
        meter["random"] = np.random.SeedSequence([seed % 2**64, worker]).generate_state(1, np.uint64)[0]
        held = np.count_nonzero(model.holders.held) if model.holders else 0
        penalties = model.priority.sum(), model.priority @ model.demand, held, tally["shortfall"].sum()
        meter["penalties"] = meter["kept_penalties"] = penalties
        meter["best_penalties"] = np.iinfo(np.int64).max
        meter["move"] = 1
        worked = model.streaks.worked if model.streaks else np.zeros((model.people, 1), np.bool_)
        ranking = np.sort(tally["score"][model.scoring.counted])
        steps = 2 * (places + model.jobs + LONGEST_CHAIN)  # enough to replace a whole assignment
        return State(
            meter=meter,
            tally=tally,
            staffing=np.zeros(model.jobs, layout.STAFFING),
            owns=np.zeros((model.people, model.jobs // 64 + 1), np.int64),
            load=np.zeros(data.limit.shape, np.int64),
            days=np.ascontiguousarray(worked * OUTSIDE, np.int32),
            holder=np.full(places, NOBODY, np.int32),
            ranking=ranking,
            best_holder=np.full(places, NOBODY, np.int32),
            best_ranking=ranking.copy(),
            journal=np.zeros(steps, layout.STEP),
            touched=np.zeros(model.people, np.int32),
            loose=np.zeros(steps, layout.STEP),
            found=np.zeros(model.jobs + 1, np.int32),
            needy=np.zeros(model.people * MOST_LACK, np.int32),
        )


def pack(model: Model) -> Packing:
    order = np.argsort(model.times.start, kind="stable") if model.times else np.arange(model.jobs)
    allowed = model.allowed.T[order]
    liking, effort = model.satisfaction.T[order] * allowed, model.effort.T[order] * allowed
    marks = model.pinned() * np.uint8(PINNED)
    if model.holders:
        marks |= model.holders.held * np.uint8(HELD)
    kind, terms = _kinds(allowed, liking, effort, marks.T[order].astype(np.int64))
    load = model.weeks.load[order] if model.weeks else np.zeros((model.jobs, 0), np.int64)
    limit = np.zeros((model.people, load.shape[1]), layout.LIMIT)
    if model.weeks:
        limit["most"], limit["least"] = model.weeks.most, model.weeks.least
    job = _jobs(model, order, load)
    job["takers"] = allowed.sum(axis=1)
    rules = _rules(model, liking, effort, load)
    takers, favourites = by_liking(kind, terms, rules)
    data = Data(
        rules=rules,
        job=job,
        person=_people(model),
        kind=kind,
        terms=terms,
        rivals=_rivals(model, order, job),
        load=np.ascontiguousarray(load),
        limit=limit,
        takers=takers,
        favourites=favourites,
    )
    return Packing(model, order, data)


def _kinds(allowed: Bools, liking: Ints, effort: Ints, marks: Ints) -> tuple[Indices, Records]:
    """One kind for each combination of values, or where those are too many, for each pair."""
    shape = int(liking.max(initial=0)) + 1, int(effort.max(initial=0)) + 1, (PINNED | HELD) + 1
    codes, columns = np.arange(allowed.size).reshape(allowed.shape), [liking, effort, marks]
    if math.prod(shape) <= allowed.size:
        codes, columns = (liking * shape[1] + effort) * shape[2] + marks, list(np.indices(shape))
    terms = np.zeros(1 + columns[0].size, layout.TERMS)
    for name, column in zip(("satisfaction", "effort", "marks"), columns, strict=True):
        terms[name][1:] = column.ravel()
    return np.ascontiguousarray((codes + 1) * allowed, np.int32), terms


def _jobs(model: Model, order: Ints, load: Ints) -> Records:
    job = np.zeros(model.jobs, layout.JOB)
    job["demand"], job["priority"] = model.demand[order], model.priority[order]
    job["place"] = np.cumsum(job["demand"]) - job["demand"]
    if model.times:
        start, end = model.times.start[order], model.times.end[order]
        free = end + model.times.rest.max(initial=0)
        job["start"], job["end"] = start, end
        job["near_from"] = np.searchsorted(np.maximum.accumulate(free), start, side="right")
        job["near_to"] = np.searchsorted(start, free)
    if model.streaks:
        job["day"] = model.streaks.day[order]
    if load.size:
        job["week_from"] = (load > 0).argmax(axis=1)
        job["week_to"] = load.shape[1] - (load[:, ::-1] > 0).argmax(axis=1)
    week = np.maximum.accumulate(job["week_from"])
    job["peer_from"], job["peer_to"] = np.searchsorted(week, week), np.searchsorted(week, week, side="right")
    if not model.weeks:
        reach = _PEERS * model.people * model.jobs // max(1, int(model.demand.sum()))
        job["peer_from"] = np.maximum(0, np.arange(model.jobs) - reach)
        job["peer_to"] = np.minimum(model.jobs, np.arange(model.jobs) + reach + 1)
    return job


def _rivals(model: Model, order: Ints, job: Records) -> Indices:
    """Also sets each job's range in the result."""
    one, two = np.argsort(order)[model.conflicts].T
    jobs, rivals = np.divmod(np.unique([one * model.jobs + two, two * model.jobs + one]), max(1, model.jobs))
    edges = np.searchsorted(jobs, np.arange(model.jobs + 1))
    job["rival_from"], job["rival_to"] = edges[:-1], edges[1:]
    return np.array(rivals, np.int32)


def _people(model: Model) -> Records:
    person, scoring = np.zeros(model.people, layout.PERSON), model.scoring
    person["budget"] = model.budget
    person["rest"] = model.times.rest if model.times else 0
    person["streak"] = model.streaks.most if model.streaks else UNLIMITED
    person["base"], person["scale"], person["divisor"] = scoring.base, scoring.scale, scoring.divisor
    person["lead"], person["points"] = scoring.base / scoring.divisor, scoring.scale / scoring.divisor
    person["counted"] = scoring.counted
    person["favourites"] = model.allowed.sum(axis=1)
    return person


def _rules(model: Model, liking: Ints, effort: Ints, load: Ints) -> Record:
    rules = np.zeros(1, layout.RULES)[0]
    rules["max_jobs"] = model.jobs if model.max_jobs is None else min(model.max_jobs, model.jobs)
    rules["most_changes"] = min(model.holders.most_changes, UNLIMITED) if model.holders else 0
    rules["streaks"] = model.streaks is not None
    rules["effort_unit"] = _typical(effort)
    rules["load_unit"] = _typical(load.sum(axis=1))
    rules["satisfaction_unit"] = _typical(liking)
    return rules


def _typical(values: Ints) -> float:
    """The mean of those above 0."""
    sample = values[:: 1 + values.size // 100_000]
    return float(sample[sample > 0].mean()) if (sample > 0).any() else 1.0
