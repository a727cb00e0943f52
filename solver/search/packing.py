"""Turns a model into the arrays of the compiled code, and assignments back again."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.graph import slot_edges, time_order
from solver.model import UNLIMITED, Bools, Ints, Model
from solver.search.kernels import layout
from solver.search.kernels.energy import MOST_LACK
from solver.search.kernels.layout import (
    BARRED,
    EXTRA,
    HELD,
    MISSING,
    NOBODY,
    OPEN,
    OPTIONAL,
    PINNED,
    Data,
    Indices,
    Record,
    Records,
    State,
)
from solver.search.kernels.repair import LONGEST_CHAIN
from solver.search.wiring import Shapes, Wiring, empty_penalties


def set_neighbours(job: Records, edges: list[int]) -> None:
    """Sets each job's `slot`, `earlier` and `later`. `edges` says where the slots begin.

    The neighbour is as long and as far into its slot, or where there is no such job, in the same position.
    """
    job["slot"] = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
    slots, starts, ends = (job[name].tolist() for name in ("slot", "start", "end"))
    twins: Counter[tuple[int, int, int]] = Counter()
    labels = []
    for slot, start, end in zip(slots, starts, ends, strict=True):
        label = slot, start - starts[edges[slot]], end - start
        twins[label] += 1
        labels.append((*label, twins[label]))
    jobs = {label: index for index, label in enumerate(labels)}

    def like(index: int, slot: int) -> int:
        if not 0 <= slot < len(edges) - 1:
            return NOBODY
        same_position = min(edges[slot] + index - edges[slots[index]], edges[slot + 1] - 1)
        return jobs.get((slot, *labels[index][1:]), same_position)

    for name, way in ("earlier", -1), ("later", 1):
        job[name] = [like(index, slot + way) for index, slot in enumerate(slots)]


Floats = NDArray[np.floating]


class Rankings(NamedTuple):
    """The fields of `Data` with the same names."""

    takers: Indices
    favourites: Indices


def by_liking(kind: Indices, terms: Records, rules: Record) -> Rankings:
    """Satisfaction, compared with the person's other jobs and with the job's other people."""
    allowed = kind != BARRED
    liking = (terms["satisfaction"] / rules["satisfaction_unit"]).astype(np.float32)[kind]
    for axis, share in (0, 0.5), (1, 1):
        count = np.maximum(1, allowed.sum(axis, keepdims=True, dtype=np.float32))
        liking -= share * liking.sum(axis, keepdims=True, where=allowed) / count
    return _ranked(liking, allowed, 0.1)


def by_profit(
    kind: Indices, terms: Records, rules: Record, weight: Floats, effort: Floats, job: Floats
) -> Rankings:
    """Weighted satisfaction, less the prices of the effort and of the job."""
    profit = terms["satisfaction"].astype(np.float32)[kind] - terms["effort"].astype(np.float32)[
        kind
    ] * effort.astype(np.float32)
    profit = profit * weight.astype(np.float32) - job.astype(np.float32)[:, None]
    return _ranked(profit / np.float32(rules["satisfaction_unit"]), kind != BARRED, 0.03)


def _ranked(merit: Floats, allowed: NDArray[np.bool_], noise: float) -> Rankings:
    """Highest first and barred last. The noise keeps ties from always favouring the same people."""
    merit = merit + np.random.default_rng(0).random(merit.shape, np.float32) * np.float32(noise)
    keys = np.where(allowed, np.clip(128 - 80 * merit, 0, 254), 255).astype(np.uint8)
    return Rankings(
        *(np.argsort(rows, kind="stable").astype(np.int32, order="C") for rows in (keys, keys.T.copy()))
    )


_PEERS = 3  # how many of a person's jobs on either side of one count as near it
_VIOLATIONS = 4096  # breaches that are remembered at once


@dataclass(frozen=True, eq=False)
class Packing:
    """A model as the compiled code sees it. An assignment there is a line of bits for each person."""

    model: Model
    order: Ints  # the model's job for each packed one
    data: Data
    sizes: Floats  # [step, 3]: the least, mean and most that one job changes before squaring; 0 if none can
    empty: State  # nobody has a job; only ever copied

    def lines(self, takes: Bools) -> Ints:
        """An assignment of the model, packed."""
        return _bits(takes[:, self.order])

    def takes(self, lines: Ints) -> Bools:
        """Packed lines as an assignment of the model."""
        bits = np.unpackbits(lines.view(np.uint8), axis=1, count=self.model.jobs, bitorder="little")
        return np.take(bits.view(np.bool_), np.argsort(self.order), axis=1)

    def state(self, seed: int, worker: int) -> State:
        """A new state in which nobody has any job, and no assignment is recorded."""
        state = State._make(part.copy() for part in self.empty)
        state.meter["random"] = np.random.SeedSequence([seed % 2**64, worker]).generate_state(1, np.uint64)[0]
        return state


def pack(model: Model) -> Packing:
    """The arrays of a model."""
    order = time_order(model)
    allowed = model.allowed.T[order]
    liking, effort = model.satisfaction.T[order] * allowed, model.effort.T[order] * allowed
    marks = model.pinned() * np.uint8(PINNED)
    if model.holders:
        marks |= model.holders.held * np.uint8(HELD)
    kind, terms = _kinds(allowed, liking, effort, marks.T[order].astype(np.int64))
    shapes = Shapes(model, np.argsort(order))
    wiring = Wiring(shapes, allowed)
    job, rules = _jobs(model, order, allowed), _rules(model, liking, effort, wiring.width)
    edges = slot_edges(model)
    set_neighbours(job, edges)
    takers, favourites = by_liking(kind, terms, rules)
    data = Data(
        rules=rules,
        job=job,
        person=_people(model),
        kind=kind,
        terms=terms,
        rivals=_rivals(model, order, job),
        takers=takers,
        favourites=favourites,
        slots=np.array(edges, np.int32),
        shifts=_shifts(model, order, job),
        signal=wiring.signal,
        members=wiring.members,
        link=wiring.link,
        personal=wiring.personal,
        shape=wiring.shape,
        sources=wiring.sources,
        limit=wiring.limit,
        use=wiring.use,
    )
    return Packing(model, order, data, _sizes(model, shapes), _empty_state(model, data, shapes, wiring))


def _bits(takes: Bools) -> Ints:
    padded = np.zeros((len(takes), (takes.shape[1] // 64 + 1) * 64), np.bool_)
    padded[:, : takes.shape[1]] = takes
    return np.packbits(padded, axis=1, bitorder="little").view(np.int64)


def _empty_state(model: Model, data: Data, shapes: Shapes, wiring: Wiring) -> State:
    tally = np.zeros(model.people, layout.TALLY)
    tally["score"] = model.scoring.scores(tally["total"])
    tally["floor"], tally["ceiling"] = -UNLIMITED, UNLIMITED
    meter = np.zeros(1, layout.METER)[0]
    penalties, accounts = empty_penalties(model, shapes, wiring)
    meter["penalties"] = meter["kept_penalties"] = penalties
    meter["best_penalties"] = np.iinfo(np.int64).max
    meter["move"] = 1
    ranking = np.sort(tally["score"][model.scoring.counted])
    lines = _bits(np.vstack([np.zeros_like(model.allowed), data.job["demand"] > 0]))
    entries = 4 * (model.jobs + LONGEST_CHAIN)
    return State(
        meter=meter,
        tally=tally,
        staffing=np.zeros(model.jobs, layout.STAFFING),
        lines=lines,
        holder=np.zeros(int(data.job["maximum"].sum()) + 1, np.int32),
        ranking=ranking,
        best_lines=lines[:-1],
        best_ranking=ranking,
        counter=wiring.counter,
        cells=wiring.cells,
        watcher=wiring.watcher,
        accounts=accounts,
        unsettled=np.zeros(len(wiring.counter) + 1, np.int32),
        violation=np.zeros(_VIOLATIONS, layout.VIOLATION),
        journal=np.zeros(entries, layout.ENTRY),
        touched=np.zeros(model.people, np.int32),
        loose=np.zeros(entries, layout.ENTRY),
        found=np.zeros(model.jobs + 1, np.int32),
        lagging=np.zeros(model.people * MOST_LACK, np.int32),
    )


def _sizes(model: Model, shapes: Shapes) -> Floats:
    each = [*shapes.sizes]
    for step, jobs in (MISSING, model.minimum > 0), (OPEN, ~model.optional), (OPTIONAL, model.optional):
        each[step] = [*each[step], *model.priority[jobs & ~model.menu].tolist()]
    each[EXTRA] = [*each[EXTRA], *[1] * bool((model.maximum > model.demand).any(where=~model.menu))]
    sizes = np.array([(min(own), np.mean(own), max(own)) if own else (0, 0, 0) for own in each], np.float64)
    sizes[layout.CHANGES] = bool(model.holders)
    return sizes


def _kinds(allowed: Bools, liking: Ints, effort: Ints, marks: Ints) -> tuple[Indices, Records]:
    """One kind for each combination of values, or where those are too many, for each pair."""
    lowest = int(liking.min(initial=0))
    shape = int(liking.max(initial=0)) - lowest + 1, int(effort.max(initial=0)) + 1, (PINNED | HELD) + 1
    if math.prod(shape) <= allowed.size:
        codes, columns = ((liking - lowest) * shape[1] + effort) * shape[2] + marks, list(np.indices(shape))
        columns[0] += lowest
    else:
        codes, columns = np.arange(allowed.size).reshape(allowed.shape), [liking, effort, marks]
    terms = np.zeros(1 + columns[0].size, layout.TERMS)
    for name, column in zip(("satisfaction", "effort", "marks"), columns, strict=True):
        terms[name][1:] = column.ravel()
    return np.ascontiguousarray((codes + 1) * allowed, np.int32), terms


def _jobs(model: Model, order: Ints, allowed: Bools) -> Records:
    job = np.zeros(model.jobs, layout.JOB)
    job["demand"], job["minimum"] = model.demand[order], model.minimum[order]
    job["priority"], job["open_step"] = model.priority[order], np.where(model.optional[order], OPTIONAL, OPEN)
    job["takers"], job["menu"] = allowed.sum(axis=1), model.menu[order]
    job["maximum"] = np.minimum(model.maximum[order], job["takers"])
    job["place"] = np.cumsum(job["maximum"]) - job["maximum"]
    if model.times:
        start, end = model.times.start[order], model.times.end[order]
        free = end + model.times.rest.max(initial=0)
        job["start"], job["end"] = start, end
        job["near_from"] = np.searchsorted(np.maximum.accumulate(free), start, side="right")
        job["near_to"] = np.searchsorted(start, free)
    reach = _PEERS * model.people * model.jobs // max(1, int(model.demand.sum()))
    job["peer_from"] = np.maximum(0, np.arange(model.jobs) - reach)
    job["peer_to"] = np.minimum(model.jobs, np.arange(model.jobs) + reach + 1)
    return job


def _shifts(model: Model, order: Ints, job: Records) -> Indices:
    """Also sets each job's edges. Shifts are of one curve if a chain of crews' groups joins them."""
    job["first_edge"] = job["last_edge"] = NOBODY
    curve, menu = np.arange(model.jobs), model.menu
    chosen = np.flatnonzero(menu[order]) if model.times else order[:0]
    for group in {group for row in model.crews for group in row.groups} if len(chosen) else ():
        joined = np.unique(curve[[one for one in group if menu[one]]])
        if len(joined) > 1:
            curve[np.isin(curve, joined)] = joined[0]
    ends = np.stack([np.tile(curve[order[chosen]], 2), np.append(job["start"][chosen], job["end"][chosen])])
    edges, edge = np.unique(ends, axis=1, return_inverse=True)
    first, last = job["first_edge"][chosen], job["last_edge"][chosen] = edge.reshape(2, -1)
    shifts = np.full((edges.shape[1], int((last - first).max(initial=1)) + 1), NOBODY, np.int32)
    shifts[first, last - first] = chosen
    return shifts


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
    person["base"], person["scale"], person["divisor"] = scoring.base, scoring.scale, scoring.divisor
    person["lead"], person["points"] = scoring.base / scoring.divisor, scoring.scale / scoring.divisor
    person["counted"] = scoring.counted
    person["favourites"] = model.allowed.sum(axis=1)
    return person


def _rules(model: Model, liking: Ints, effort: Ints, width: int) -> Record:
    rules = np.zeros(1, layout.RULES)[0]
    rules["max_jobs"] = model.jobs if model.max_jobs is None else min(model.max_jobs, model.jobs)
    rules["most_changes"] = min(model.holders.most_changes, UNLIMITED) if model.holders else 0
    rules["sign"], rules["width"] = -1 if liking.min(initial=0) < 0 else 1, width
    rules["cover_rows"] = any(row.step in (MISSING, OPEN, OPTIONAL, EXTRA) for row in model.rows)
    rules["effort_unit"] = _typical(effort)
    rules["satisfaction_unit"] = _typical(liking)
    return rules


def _typical(values: Ints) -> float:
    """The mean size of those that are not 0."""
    sample = np.abs(values[:: 1 + values.size // 100_000])
    return float(sample[sample > 0].mean()) if (sample > 0).any() else 1.0
