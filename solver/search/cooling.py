"""How the settings of the annealing change in the course of a round. The figures were tuned on
generated problems, in units of each model's own scales.
"""

from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

import numpy as np

from solver.model import Ints
from solver.search.kernels.layout import BARRED, FORBIDDEN, UNEVEN, Data, Record
from solver.search.kernels.settings import SETTINGS

_INSPECTIONS = 1500  # in a cooling, unless that would take too much of its work
_REVIEWS = 220  # in a cooling, unless that would be too often or too seldom for the number of people


class Span(NamedTuple):
    """A setting that goes geometrically from its first value to its last."""

    first: float
    last: float

    def at(self, progress: float) -> float:
        """The value at a point from 0 to 1."""
        if self.first == self.last:
            return self.first
        return float(self.first * (self.last / self.first) ** progress)

    def times(self, factor: float) -> "Span":
        """The span with both values multiplied."""
        return Span(self.first * factor, self.last * factor)


_NONE = Span(0, 0)


@dataclass(frozen=True)
class Weights:
    """How the penalties count in a cooling, by their positions in `METER.penalties`. See `SETTINGS`."""

    held: frozenset[int] = frozenset({*range(UNEVEN), FORBIDDEN})
    price: dict[int, Span] = field(default_factory=dict)
    push: dict[int, Span] = field(default_factory=dict)
    most_pressure: dict[int, float] = field(default_factory=dict)
    tolerance: Span = _NONE  # the share of the time for which a rule may be broken before its pressure grows
    inspection: int = 0  # the least work between two inspections
    hope: float = 0
    blocks: float = 0
    swaps: float = 1
    mending: float = 0

    def write(self, settings: Record, progress: float, length: int) -> None:
        """Fills in their part of the settings. `length` is the work of the whole cooling."""
        settings["held"][list(self.held)] = 1
        for name in ("price", "push"):
            for step, span in getattr(self, name).items():
                settings[name][step] = span.at(progress)
        for name in ("hope", "blocks", "swaps", "mending"):
            settings[name] = getattr(self, name)
        if self.push:
            settings["most_pressure"][list(self.most_pressure)] = list(self.most_pressure.values())
            settings["inspection"] = between = max(self.inspection, length // _INSPECTIONS)
            settings["pressing"] = pressing = 1 + min(1, 100 * between / length)
            settings["easing"] = pressing ** -self.tolerance.at(progress)


@dataclass(frozen=True)
class Cooling:
    """See `SETTINGS` for the meaning of each setting. With no heat, the scores play no part."""

    heat: Span = _NONE
    softness: Span = _NONE
    needy: Span = _NONE  # the share of the people
    focus: Span = _NONE
    slack: float = 0.055
    few: float = 1.8
    horizon: float = inf
    boosting: float = 0
    urging: Span = _NONE
    thrift: Span = _NONE
    weights: Weights = field(default_factory=Weights)

    def settings(self, progress: float, length: int, ranking: Ints, rank: int) -> Record:
        """`length` is the work of the whole cooling. The entries of `ranking` before `rank` are settled."""
        settings = np.zeros(1, SETTINGS)[0]
        for name in ("heat", "softness", "focus", "urging", "thrift"):
            settings[name] = getattr(self, name).at(progress)
        for name in ("slack", "few", "horizon", "boosting"):
            settings[name] = getattr(self, name)
        rest = ranking[rank:]
        settings["goal"] = rest[int(self.needy.at(progress) * len(rest))] if len(rest) else 0
        settings["rank"] = rank
        settings["review"] = min(max(length // _REVIEWS, 60 * len(ranking)), 7500 * len(ranking)) + 100
        self.weights.write(settings, progress, length)
        return settings


@dataclass(frozen=True)
class Scales:
    """The sizes of a model, in points of score."""

    step: float  # the least by which a typical score can change
    job: float  # what a typical job is worth
    taste: float  # how much people differ over a job
    few: float = 1.8  # see `SETTINGS`

    @classmethod
    def of(cls, data: Data) -> "Scales":
        """Measured on a sample of the jobs."""
        kinds = data.kind[:: 1 + data.kind.size // 100_000]
        kinds = kinds[kinds.any(axis=1)]
        if not kinds.size:
            return cls(1, 1, 0)
        liking, points = data.terms["satisfaction"][kinds], float(np.median(data.person["points"]))
        step = max(1, int(np.gcd.reduce(liking, axis=None)))
        taste = float(liking.std(axis=1, where=kinds != BARRED).mean())
        # A burden is evened out by passing work to whoever has room for it, keen or not.
        few = cls.few + 0.1 * min(200, len(data.person)) * (data.rules["sign"] < 0)
        return cls(points * step, points * float(data.rules["satisfaction_unit"]), points * taste, few)

    def lifting(self, depth: float) -> Cooling:
        """For the lowest score. `depth`, from 0 to 1, is how far towards single steps it ends."""
        return Cooling(
            heat=self._heat(0.3, 0.015, depth),
            softness=Span(6 * self.job, 1.3 * self._fine(depth)),
            needy=Span(0.12, 0.0005),
            focus=Span(0.35, 0.9),
            thrift=Span(0.9, 0.15),
            few=self.few,
            horizon=0,
            boosting=0.11,
            urging=Span(0.015, 0.11),
        )

    def spreading(self, depth: float) -> Cooling:
        """For the whole list."""
        return Cooling(
            heat=self._heat(0.15, 0.02, depth),
            softness=Span(2 * self.job, 0.3 * self._fine(depth)),
            needy=Span(0.5, 0.2),
            focus=Span(0.2, 0.3),
            thrift=Span(0.8, 0.1),
        )

    def polishing(self) -> Cooling:
        """Nearly the leximin order itself, with moves that change nothing allowed."""
        return Cooling(
            heat=Span(0.1 * self.step, 0.02 * self.step),
            softness=Span(self.step, 0.3 * self.step),
            needy=Span(0.02, 0.5),
            focus=Span(0.6, 0.3),
            slack=0.08,
            few=3,
        )

    def mending(self) -> Cooling:
        """Keeps the fairness that has been reached, while the weights that it is given mend a penalty."""
        return replace(self.spreading(1), heat=Span(0.1 * self.step, 0.1 * self.step), slack=1, few=10)

    def _heat(self, first: float, last: float, depth: float) -> Span:
        """In units of taste, and a little more for where everybody agrees."""
        return Span(
            first * self.taste + 0.01 * self.job, (last * self.taste / self.job + 0.01) * self._fine(depth)
        )

    def _fine(self, depth: float) -> float:
        return Span(self.job, min(self.job, 6 * self.step)).at(depth)
