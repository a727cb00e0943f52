"""Holds the master problem's arrays, and reads assignments and bounds from them."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from solver.columns.kernels.layout import AXIS, METER, STEPS, Floats, Indices, Mix, Records, Scratch
from solver.columns.kernels.master import sweep
from solver.columns.lines import Stated
from solver.columns.links import link, slopes_of
from solver.model import SQUARED_BY_ACCOUNT, Bools, Ints, Model, Penalties, Step

_POOL = 16  # lines of one person
_TABLE = 24_000_000  # cells of the pricing table; memory is used only as far as it is filled
_CELLS_PER_REACH = 64
_MOST_EXACT_CELLS = 4096  # of a node, for a bound
_PIECE = 2_000_000  # work between two chances to stop
_NO_LINE = 1e6  # the penalty of the pins, which stand in until somebody's first line is found
_GRAIN = 2**20  # prices of a bound are multiples of 1 / this
_TRIES = 6  # to price the resources that do not fit in the table, for one person's part of a bound


class Master:
    """Everybody's pool of lines, their shares and the links' multipliers."""

    def __init__(self, model: Model, order: Ints, stated: Stated) -> None:
        self._model, self._order, self._lines = model, order, stated.lines
        self._linked = link(model, order)
        self._links, self._lines.person["crew"] = self._linked.links, self._linked.crew
        self._scratch = _scratch(stated, model.jobs)
        entries = stated.longest * (1 + int(np.diff(self._links.first).max(initial=0)))
        self.mix = _mix(model.pinned()[:, order], entries, len(self._links.owner))
        self._weights = np.zeros(STEPS)
        self._meter = self._scratch.meter[0]
        self._visit_work = _PIECE  # of the latest visit that looked for a line

    def weigh(self, weights: Floats, forbidden: float) -> None:
        """Sets the weight of each step, and of a breach of a forbidden link."""
        self._weights[:] = weights
        self._links.slopes[:] = slopes_of(self._model, self._order, self._linked, weights, forbidden)

    def sweep(
        self, people: Indices, reach: int, stiffness: float, decision: float, learning: float
    ) -> Iterator[int]:
        """Visits `people` in turn, and then moves the multipliers. Yields the work, piece by piece."""
        meter = self._meter
        meter["reach"], meter["cells"] = reach, _CELLS_PER_REACH * reach
        meter["stiffness"], meter["decision"] = stiffness, decision
        while len(people):
            piece, people = np.split(people, [1 + _PIECE // self._visit_work])
            meter["learning"] = 0 if len(people) else learning
            work = self._visit(piece, self.mix)
            self._visit_work = work // len(piece)
            yield work

    def _visit(self, people: Indices, mix: Mix) -> int:
        self._meter["work"] = 30_000
        sweep(self._lines, self._scratch, self._links, mix, self._weights, people)
        return int(self._meter["work"])

    def mean_penalties(self) -> Floats:
        """[step]: a person's own penalties, on average, with nothing squared."""
        mean: Floats = np.einsum("pl,pls->s", self.mix.share, self.mix.penalties) / self._model.people
        return mean

    def has_lines(self) -> bool:
        """Whether everybody's heaviest line is one that pricing found."""
        heaviest = self.mix.penalties[np.arange(self._model.people), self.mix.share.argmax(axis=1)]
        return bool((heaviest[:, Step.BROKEN] != _NO_LINE).all())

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
        links, meter, resources = self._links, self._meter, self._lines.resources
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
                yield self._visit(np.array([person], np.int32), mix), None
                outside = np.flatnonzero(self._scratch.axes["breadth"][: len(charged)] == 0).tolist()
                refund = sum(
                    _least_cost(
                        limits[limits["slot"] == one], self._weights, charged[one], own_resources["cap"][one]
                    )
                    for one in outside
                )
                best = max(best, self._scratch.found[1] + refund)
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
