"""The master problem: the weights of the steps, the links that tie people's lines together, and its bound.

One weight for each step lets a single sum stand in for the order of the steps. An open place of the lowest
priority weighs about 1. The weights only steer: assignments are compared by their `Penalties`, and a bound
is true whatever the weights are. The links are head counts, `Crews` and `TeamTotals`.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from math import frexp, ldexp
from typing import NamedTuple

import numpy as np

from solver.columns.kernels.layout import AXIS, METER, STEPS, Floats, Indices, Links, Mix, Records, Scratch
from solver.columns.kernels.master import sweep
from solver.columns.lines import Stated
from solver.model import SQUARED_BY_ACCOUNT, UNLIMITED, Bools, Ints, Model, Penalties, Runs, Step, Totals

_EARLIER = 5  # how many times a step before `Step.OPEN` outweighs the most that the next can change by
# What one job may change on each later step, beside an open place.
_LATER = {
    Step.STRAIN: 0.3,
    Step.CONTRACTS: 0.15,
    Step.RESERVE: 0.07,
    Step.WISHES: 0.03,
    Step.OPTIONAL: 0.005,
    Step.EXTRA: 0.001,
}


class Weights:
    """The steps' weights for one model."""

    def __init__(self, model: Model) -> None:
        self.sizes = np.ones(STEPS)  # [step]: about the most that one job changes it by
        rows: list[Totals | Runs] = [*model.totals, *model.runs]
        for row in (row for row in rows if 0 <= row.step < STEPS):
            amount = row.amounts[0] / row.unit if isinstance(row, Totals) and row.amounts else 1
            self.sizes[row.step] = max(self.sizes[row.step], row.weight * amount)
        for crews in (crews for crews in model.crews if 0 <= crews.step < STEPS):
            self.sizes[crews.step] = max(self.sizes[crews.step], crews.weight)
        lowest, highest = int(model.priority.min()), int(model.priority.max())
        for crews in (crews for crews in model.crews if crews.step is Step.OPEN):
            highest = max(highest, crews.weight)
        lowest = highest if model.menu.all() else lowest
        self.sizes[Step.OPEN], self.sizes[Step.OPTIONAL] = lowest, highest
        self._fixed = np.zeros(STEPS)
        self._fixed[Step.OPEN], self._fixed[Step.BROKEN] = 1 / lowest, _EARLIER * highest / lowest
        breach = (
            self._fixed[Step.BROKEN]
            * self.sizes[Step.BROKEN]
            * any(row.step is Step.BROKEN for row in [*rows, *model.crews])
        )
        has_minimums = model.minimum.any() or any(row.step is Step.MISSING for row in model.rows)
        self._fixed[Step.MISSING] = _EARLIER * max(breach, highest / lowest) / lowest * has_minimums
        for step, weight in _LATER.items():
            self._fixed[step] = weight / self.sizes[step]
        # Of a breach of a forbidden row that ties people together.
        self.forbidden = _round(_EARLIER * max(self._fixed[Step.MISSING] * highest, breach, highest / lowest))

    def of(self, means: Floats | None = None, last: int = STEPS) -> Floats:
        """[step]: up to the step `last`, for people whose own penalties are `means` on average."""
        weights = self._fixed * (np.arange(STEPS) <= last)
        for step in SQUARED_BY_ACCOUNT:
            weights[step] /= self.sizes[step] + (0 if means is None else 2 * means[step])
        return np.array([_round(weight) for weight in weights])


def _round(value: float) -> float:
    """To four binary digits, so that sums of weights are exact in floating point."""
    fraction, exponent = frexp(value)
    return ldexp(round(16 * fraction), exponent - 4)


_FAR = 2.0**20  # stands for a corner that no level reaches


class Linked(NamedTuple):
    """The links, and what their slopes are made of."""

    links: Links
    crew: Ints  # [person]: their row of `Links.first`
    step: Ints  # [link of a crew]
    weight: Ints  # [link of a crew]
    exact: Bools  # [link of a crew]: nobody can be counted twice in it, or that only lowers its cost


def link(model: Model, order: Ints) -> Linked:
    """A crew's link counts jobs, not people. Limits on the company of somebody `beside` are left out."""
    assert model.times
    position, free = np.argsort(order), model.times.end + model.times.rest.min()
    rows: list[tuple[float, float, int, int, int, bool]] = []  # least, most, owner, step, weight, exact
    entries: list[
        tuple[Ints, Ints, float | Floats]
    ] = []  # for each part of a link: positions, the link, the amount
    parts: list[list[int]] = [[] for _ in range(model.people)]

    def add(people: list[int], groups: list[list[int]], first: int, amount: float | Floats) -> None:
        links = np.repeat(np.arange(len(groups)) + first, [len(group) for group in groups])
        entries.append((position[[job for group in groups for job in group]], links, amount))
        for person in people:
            parts[person].append(len(entries) - 1)

    for crews in (crews for crews in model.crews if crews.step < STEPS and crews.groups):
        groups = [list(group) for group in crews.groups]
        apart = [not group or model.times.start[group].max() < free[group].min() for group in groups]
        for owner in (-1,) if crews.beside is None else crews.beside * (crews.least > 0):
            add([person for person in crews.people if person != owner], groups, model.jobs + len(rows), 1)
            least, most = crews.least, min(crews.most, _FAR)
            if owner >= 0:
                add([owner], groups, model.jobs + len(rows), -least)
                least, most = 0, _FAR
            is_least = owner < 0 and crews.most == UNLIMITED
            rows += [(least, most, owner, crews.step, crews.weight, one or is_least) for one in apart]
    for team in (team for team in model.team_totals if team.step < STEPS and team.jobs):
        size = max(1, *(max(amounts) for amounts in team.amounts), 1)  # so that a job adds at most 1
        for person, amounts in zip(team.people, team.amounts, strict=True):
            add([person], [list(team.jobs)], model.jobs + len(rows), np.array(amounts) / size)
        weight = team.weight * max(1, size // team.unit)
        rows.append((0, min(team.most / size, _FAR), -1, team.step, weight, False))
    columns = np.array(rows, np.float64).reshape(-1, 6).T
    counts = np.stack([model.minimum, model.demand, np.minimum(model.maximum, _FAR)])[:, order]
    kinds: dict[tuple[int, ...], int] = {}
    crew = np.array([kinds.setdefault(tuple(own), len(kinds)) for own in parts])
    corners = np.ascontiguousarray(np.hstack([counts, columns[[0, 0, 1]]]))
    owner_of = np.append(np.full(model.jobs, -1), columns[2]).astype(np.int32)
    by_job = _by_job(model.jobs, [[entries[part] for part in own] for own in kinds])
    links = Links(corners, np.zeros((4, len(owner_of))), owner_of, *by_job)
    return Linked(links, crew, columns[3].astype(np.int64), columns[4].astype(np.int64), columns[5] > 0)


def _by_job(
    jobs: int, kinds: list[list[tuple[Ints, Ints, float | Floats]]]
) -> tuple[Indices, Indices, Floats]:
    first, links, amounts, done = [], [], [], 0
    for parts in kinds:
        parts = [(np.empty(0, np.int64), np.empty(0, np.int64), 0), *parts]
        positions = np.concatenate([part[0] for part in parts])
        order = np.argsort(positions, kind="stable")
        first.append(done + np.searchsorted(positions[order], np.arange(jobs + 1)))
        links.append(np.concatenate([part[1] for part in parts])[order])
        amounts.append(np.concatenate([np.full(len(part[0]), part[2], float) for part in parts])[order])
        done += len(order)
    return np.array(first, np.int32), np.concatenate(links).astype(np.int32), np.concatenate(amounts)


def slopes_of(model: Model, order: Ints, linked: Linked, weights: Floats, forbidden: float) -> Floats:
    """[4, link]: `Links.slopes`, given each step's weight and that of a breach of a forbidden row."""
    priority = model.priority[order]
    unfilled = priority * np.where(model.optional[order], weights[Step.OPTIONAL], weights[Step.OPEN])
    extra = weights[Step.EXTRA] * ~model.menu[order]
    jobs = np.stack([-unfilled - priority * weights[Step.MISSING], -unfilled, extra, extra + forbidden])
    crews = np.where(linked.step == Step.FORBIDDEN, forbidden, weights[linked.step] * linked.weight)
    return np.hstack([jobs, np.outer([-1, 0, 0, 1], crews)])


_POOL = 16  # lines of one person
_TABLE = 24_000_000  # cells of the pricing table; memory is used only as far as it is filled
_CELLS_PER_REACH = 64  # with two more reaches, which leaves room for a second resource
_MOST_EXACT_CELLS = 4096  # of a node, for a bound
_PIECE = 2_000_000  # work between two chances to stop
_STALE = 6  # at most one person in so many is visited at once
_WORTH_SHARING = 500_000  # work of a core, below which waking it costs too much
_NO_LINE = 1e6  # the penalty of the pins, which stand in until somebody's first line is found
_GRAIN = 2**20  # prices of a bound are multiples of 1 / this
_TRIES = 6  # to price the resources that do not fit in the table, for one person's part of a bound


class Master:
    """Everybody's pool of lines, their shares and the links' multipliers."""

    def __init__(self, model: Model, order: Ints, stated: Stated, pool: Executor | None = None) -> None:
        self.cores = 1  # more need a `pool` with idle threads
        self._model, self._order, self._lines = model, order, stated.lines
        self._stated, self._pool = stated, pool
        self._linked = link(model, order)
        self._links, self._lines.person["crew"] = self._linked.links, self._linked.crew
        self._lines.person["claim"] = 0 if model.claims is None else model.claims
        self._spaces = [_scratch(stated, model.jobs)]  # [core]
        entries = stated.longest * (1 + int(np.diff(self._links.first).max(initial=0)))
        self.mix = _mix(model.pinned()[:, order], entries, len(self._links.owner))
        self._weights = np.zeros(STEPS)
        self._visit_work = _PIECE  # of the latest visit that looked for a line

    def weigh(self, weights: Floats, forbidden: float) -> None:
        """Sets the weight of each step, and of a breach of a forbidden link."""
        self._weights[:] = weights
        self._links.slopes[:] = slopes_of(self._model, self._order, self._linked, weights, forbidden)

    def sweep(
        self, people: Indices, reach: int, stiffness: float, decision: float, learning: float
    ) -> Iterator[int]:
        """Visits `people` in turn, and then moves the multipliers. Yields the work, piece by piece.

        With several `cores`, each visits a few people at once, and sees the others' changes only afterwards.
        """
        asked = reach, _CELLS_PER_REACH * (reach + 2), 0, stiffness, decision
        while len(people):
            cores, each = self.cores if decision < 1 else 1, 1 + _PIECE // self._visit_work
            few = max(1, self._model.people // _STALE)
            piece, people = np.split(people, [min(2 * each * cores, few) if cores > 1 else each])
            work = self._visit_on(cores, piece, (*asked, 0))
            self._visit_work = work * min(cores, len(piece)) // len(piece)
            yield work
        yield self._visit_on(1, people, (*asked, learning))

    @property
    def sweep_work(self) -> float:
        """About the work of visiting everybody, on each core."""
        return self._model.people * self._visit_work / self.cores

    def useful_cores(self, most: int) -> int:
        """How many it can keep busy."""
        few = self._model.people // _STALE
        return max(1, min(most, few, few * self._visit_work // _WORTH_SHARING))

    def _visit_on(self, cores: int, people: Indices, meter: tuple[float, ...]) -> int:
        """Returns the work of the busiest core."""
        mix, before = self.mix, self.mix.level.copy()
        while len(self._spaces) < cores:
            self._spaces.append(_scratch(self._stated, self._model.jobs))
        own = ("level", "price", "own", "cost")
        copies = [mix._replace(**{name: getattr(mix, name).copy() for name in own}) for _ in range(cores - 1)]
        visits = []
        for core, (scratch, copy) in enumerate(zip(self._spaces, [mix, *copies], strict=False)):
            scratch.meter[0] = meter
            visits.append(partial(self._visit, people[core::cores].copy(), copy, scratch))
        others = [self._pool.submit(visit) for visit in visits[1:] if self._pool]
        work = max([visits[0](), *(other.result() for other in others)])
        mix.level[:] += sum(copy.level - before for copy in copies)
        return work

    def _visit(self, people: Indices, mix: Mix, scratch: Scratch) -> int:
        scratch.meter[0]["work"] = 30_000
        sweep(self._lines, scratch, self._links, mix, self._weights, people)
        return int(scratch.meter[0]["work"])

    def mean_penalties(self) -> Floats:
        """[step]: a person's own penalties, on average, with their claim, and with nothing squared."""
        mean: Floats = np.einsum("pl,pls->s", self.mix.share, self.mix.penalties) / self._model.people
        mean[Step.WISHES] += self._lines.person["claim"].mean()
        return mean

    def heaviest(self) -> Floats:
        """[person, step]: the penalties of their line with the largest share."""
        penalties: Floats = self.mix.penalties[np.arange(self._model.people), self.mix.share.argmax(axis=1)]
        return penalties

    def has_lines(self) -> bool:
        """Whether everybody's heaviest line is one that pricing found."""
        return bool((self.heaviest()[:, Step.BROKEN] != _NO_LINE).all())

    def rounded(self) -> tuple[Bools, Penalties]:
        """The assignment in which everybody has their heaviest line, and its penalties without crews."""
        model, mix = self._model, self.mix
        chosen = np.arange(model.people), mix.share.argmax(axis=1)
        person, entry = np.nonzero(np.arange(mix.link.shape[2]) < mix.jobs[chosen][:, None])
        takes = np.zeros(model.allowed.shape, np.bool_)
        takes[person, self._order[mix.link[chosen][person, entry]]] = True
        own, filled = mix.penalties[chosen].astype(np.int64), takes.sum(axis=0)
        unfilled = model.priority * np.maximum(0, model.demand - filled)
        for step in SQUARED_BY_ACCOUNT:
            own[:, step] *= own[:, step] + [2 * model.claim(step, person) for person in range(model.people)]
        penalties = own.sum(axis=0)
        penalties[Step.MISSING] += model.priority @ np.maximum(0, model.minimum - filled)
        penalties[Step.OPEN] += unfilled @ ~model.optional
        penalties[Step.OPTIONAL] += unfilled @ model.optional
        penalties[Step.EXTRA] += np.maximum(0, filled - model.demand) @ ~model.menu
        return takes, Penalties(*penalties.tolist())

    def bound(self, multipliers: Floats) -> Iterator[tuple[int, Fraction | None]]:
        """Yields its work, and at last a weighted sum of the penalties that no valid assignment is below.

        It is the Lagrangian bound at `multipliers`: everybody takes their cheapest line, and every link
        its cheapest level. Wishes count without being squared, which is no more.
        """
        links, scratch, resources = self._links, self._spaces[0], self._lines.resources
        meter = scratch.meter[0]
        prices = np.clip(np.round(multipliers * _GRAIN) / _GRAIN, links.slopes[0], links.slopes[3])
        prices[self._model.jobs :] *= self._linked.exact
        low, middle, high = links.corners
        rise, later_rise = links.slopes[1] * (middle - low), links.slopes[2] * (high - middle)
        costs = np.stack([-rise, 0 * rise, later_rise])  # at each corner
        total = sum(map(Fraction, (costs - prices * links.corners).min(axis=0).tolist()), Fraction())
        mix, steered = self.mix._replace(multiplier=prices), resources.copy()
        for person in range(self._model.people):
            own, best = self._lines.person[person], -np.inf
            own_resources, limits = (
                resources[own["resource"] : own["resource_stop"]],
                self._lines.limits[own["limit"] : own["limit_stop"]],
            )
            meter["stiffness"] = meter["learning"] = 0
            meter["reach"] = 2**30
            meter["cells"] = min(_MOST_EXACT_CELLS, _TABLE // (3 * (own["node_stop"] - own["node"] + 2)))
            for _ in range(_TRIES):
                charged = own_resources["price"].copy()
                yield self._visit(np.array([person], np.int32), mix, scratch), None
                outside = np.flatnonzero(scratch.axes["breadth"][: len(charged)] == 0).tolist()
                refund = sum(
                    _least_cost(
                        limits[limits["slot"] == one], self._weights, charged[one], own_resources["cap"][one]
                    )
                    for one in outside
                )
                best = max(best, scratch.found[1] + refund)
                if (charged == own_resources["price"]).all():
                    break
            if best == -np.inf:
                return
            total += Fraction(best) + Fraction(self._lines.idle[person] @ self._weights)
        resources[:] = steered
        yield 0, total


def _least_cost(limits: Records, weights: Floats, price: float, cap: int) -> float:
    """The least, over a resource's totals, of its limits' cost less what pricing charged for it."""
    if not len(limits) or cap > 100_000:
        return min(0, -price * cap)
    totals = np.arange(cap + 1)
    costs = -price * totals
    for _, least, most, unit, weight, step in limits.tolist():
        costs += weights[step] * weight * -(-np.maximum(0, np.maximum(least - totals, totals - most)) // unit)
    return float(costs.min())


def _scratch(stated: Stated, jobs: int) -> Scratch:
    person = stated.lines.person
    resources = int((person["resource_stop"] - person["resource"]).max()) + 1
    gain, shift, origin, lowest, line = np.zeros((5, jobs + 1), np.int32)
    table = np.empty(_TABLE, np.int32)
    return Scratch(
        meter=np.zeros(1, METER),
        table=table[-table.ctypes.data % 64 // table.itemsize :],  # aligned for vectors
        gain=gain,
        shift=shift,
        origin=origin,
        lowest=lowest,
        effect_cost=np.zeros(int((person["effect_stop"] - person["effect"]).max()), np.int32),
        axes=np.zeros(resources, AXIS),
        grouped=np.zeros(resources, np.int32),
        asked=np.zeros(jobs),
        weights=np.zeros(STEPS),
        profit=np.zeros(jobs),
        line=line,
        penalties=np.zeros(STEPS),
        found=np.zeros(2),
    )


def _mix(pinned: Bools, entries: int, links: int) -> Mix:
    """Everybody has their pins alone, as a line that any other beats."""
    pool = len(pinned), _POOL
    level, multiplier, price, own = np.zeros((4, links))
    mix = Mix(
        share=np.zeros(pool),
        length=np.full(pool, -1, np.int32),
        jobs=np.zeros(pool, np.int32),
        link=np.zeros((*pool, entries), np.int32),
        amount=np.zeros((*pool, entries), np.float32),
        penalties=np.zeros((*pool, STEPS)),
        level=level,
        multiplier=multiplier,
        price=price,
        own=own,
        cost=np.zeros(_POOL),
    )
    mix.share[:, 0], mix.penalties[:, 0, Step.BROKEN] = 1, _NO_LINE
    mix.length[:, 0] = mix.jobs[:, 0] = pinned.sum(axis=1)
    person, position = np.nonzero(pinned)
    entry = np.cumsum(pinned, axis=1)[person, position] - 1
    mix.link[person, 0, entry], mix.amount[person, 0, entry] = position, 1
    level[: pinned.shape[1]] = pinned.sum(axis=0)
    return mix
