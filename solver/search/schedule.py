"""How hot and how soft the annealing is in the course of a round."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from solver.search.kernels.anneal import PLAN
from solver.search.kernels.layout import BARRED, Data, Record

P = dict(
    h0=0.2,
    h1=0.04,
    hj=0.01,
    s0=1.5,
    s1=0.25,
    boost=0.05,
    st0=inf,
    st1=inf,
    relax=0.97,
    few=3,
    tries=4,
    focus=0.2,
    relays=0.3,
    cycles=0.1,
    doubles=0.3,
    mends=0.9,
)


class Span(NamedTuple):
    """A setting that goes geometrically from its first value to its last."""

    first: float
    last: float

    def at(self, progress: float) -> float:
        return (
            self.first
            if self.first == self.last
            else float(self.first * (self.last / self.first) ** progress)
        )


_FORBIDDEN = Span(inf, inf)


@dataclass(frozen=True)
class Cooling:
    """See `PLAN` for the meaning of each setting."""

    heat: Span
    softness: Span
    boosting: float = 0
    stiffness: Span = _FORBIDDEN
    shortfall_cost: Span = _FORBIDDEN

    def plan(self, progress: float, goal: int) -> Record:
        plan = np.zeros(1, PLAN)[0]
        plan["heat"], plan["softness"] = self.heat.at(progress), self.softness.at(progress)
        plan["goal"], plan["horizon"], plan["boosting"] = goal, inf, self.boosting
        plan["stiffness"], plan["relaxing"] = self.stiffness.at(progress), P["relax"]
        plan["shortfall_cost"] = self.shortfall_cost.at(progress)
        for k in "few tries focus relays cycles doubles mends".split():
            plan[k] = P[k]
        return plan


@dataclass(frozen=True)
class Scales:
    """The sizes of a model, in points of score."""

    step: float  # the least by which a typical score can change
    job: float  # what a typical job is worth
    taste: float  # how much people differ over a job

    @classmethod
    def of(cls, data: Data) -> "Scales":
        sample = data.pair["satisfaction"][:: 1 + data.pair.size // 100_000]
        allowed = sample != BARRED
        sample = sample[allowed.any(axis=1)]
        points = float(np.median(data.person["points"])) if sample.size else 1.0
        step = max(1, int(np.gcd.reduce(sample[sample > 0], initial=0)))
        taste = sample.std(axis=1, where=sample != BARRED).mean() if sample.size else 0
        return cls(points * step, points * float(data.rules["satisfaction_unit"]), points * float(taste))

    def lifting(self, depth: float) -> Cooling:
        """For the lowest score. `depth`, from 0 to 1, is how far towards single steps it ends."""
        fine = self._fine(depth)
        heat = Span(P["h0"] * self.taste + P["hj"] * self.job, P["h1"] * self.taste + P["hj"] * fine)
        return Cooling(
            heat,
            Span(P["s0"] * self.job, P["s1"] * fine),
            P["boost"],
            Span(P["st0"] * self.job, P["st1"] * self.job),
        )

    def spreading(self, depth: float) -> Cooling:
        """For the whole list."""
        lifting = self.lifting(depth)
        return Cooling(lifting.heat, Span(lifting.softness.first, lifting.softness.last / 2))

    def polishing(self) -> Cooling:
        """Nearly the leximin order itself, with moves that change nothing allowed."""
        return Cooling(Span(0.1 * self.step, 0.02 * self.step), Span(self.step, 0.3 * self.step))

    def topping_up(self) -> Cooling:
        """For the shortfall, with so much heat that fairness hardly matters."""
        heat = 1000 * self.job
        return Cooling(Span(heat, heat), Span(heat, heat), shortfall_cost=Span(10 * heat, 300 * heat))

    def _fine(self, depth: float) -> float:
        return Span(self.job, min(self.job, 5 * self.step)).at(depth)
