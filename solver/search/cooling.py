"""How the settings of the annealing change in the course of a round. The figures were tuned on
generated problems, in units of each model's own scales.

The step that a cooling works on has a price. An earlier step is either held at its best or, where only
rules can raise it, pushed: its breaches are allowed for a while, under penalty weights that adapt. Prices
and pushes are in units of the temperature, and their spans are for one job's worth of a step.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from solver.model import Ints
from solver.parameters import Parameters
from solver.search.kernels.layout import (
    BARRED,
    BESIDE,
    BROKEN,
    CONTRACTS,
    FORBIDDEN,
    MISSING,
    OPEN,
    OPTIONAL,
    PLAIN,
    REPEATED,
    RESERVE,
    SETTINGS,
    SHARING,
    STRAIN,
    UNEVEN,
    UNTIDY,
    WISHES,
    WORKED,
    Data,
    Record,
)
from solver.search.packing import Packing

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
    most_weight: dict[int, float] = field(default_factory=dict)
    tolerance: Span = _NONE  # the share of the time that a rule may be broken before its weight grows
    inspection: int = 0  # the least work between two inspections
    reshapes: float = 0
    blocks: float = 0
    swaps: float = 1
    mending: float = 0

    def write(self, settings: Record, progress: float, length: int) -> None:
        """Fills in their part of the settings. `length` is the work of the whole cooling."""
        settings["held"][list(self.held)], settings["priced"] = 1, bool(self.price)
        for name in ("price", "push"):
            for step, span in getattr(self, name).items():
                settings[name][step] = span.at(progress)
        for name in ("reshapes", "blocks", "swaps", "mending"):
            settings[name] = getattr(self, name)
        if self.push:
            settings["most_weight"][list(self.most_weight)] = list(self.most_weight.values())
            settings["inspection"] = between = max(self.inspection, length // _INSPECTIONS)
            settings["weight_growth"] = weight_growth = 1 + min(1, 100 * between / length)
            settings["weight_decay"] = weight_growth ** -self.tolerance.at(progress)


@dataclass(frozen=True)
class Cooling:
    """See `SETTINGS` for the meaning of each setting. With no temperature, the scores play no part."""

    temperature: Span = _NONE
    softness: Span = _NONE
    lagging: Span = _NONE  # the share of the people
    focus: Span = _NONE
    slack: float = 0.055
    few: float = 1.8
    horizon: float = inf
    boost_step: float = 0
    dual_step: Span = _NONE
    effort_share: Span = _NONE
    weights: Weights = field(default_factory=Weights)

    def settings(self, progress: float, length: int, ranking: Ints, rank: int) -> Record:
        """`length` is the work of the whole cooling. The entries of `ranking` before `rank` are settled."""
        settings = np.zeros(1, SETTINGS)[0]
        for name in ("temperature", "softness", "focus", "dual_step", "effort_share"):
            settings[name] = getattr(self, name).at(progress)
        for name in ("slack", "few", "horizon", "boost_step"):
            settings[name] = getattr(self, name)
        rest = ranking[rank:]
        settings["goal"] = rest[int(self.lagging.at(progress) * len(rest))] if len(rest) else 0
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
            temperature=self._temperature(0.3, 0.015, depth),
            softness=Span(6 * self.job, 1.3 * self._fine(depth)),
            lagging=Span(0.12, 0.0005),
            focus=Span(0.35, 0.9),
            effort_share=Span(0.9, 0.15),
            few=self.few,
            horizon=0,
            boost_step=0.11,
            dual_step=Span(0.015, 0.11),
        )

    def spreading(self, depth: float) -> Cooling:
        """For the whole list."""
        return Cooling(
            temperature=self._temperature(0.15, 0.02, depth),
            softness=Span(2 * self.job, 0.3 * self._fine(depth)),
            lagging=Span(0.5, 0.2),
            focus=Span(0.2, 0.3),
            effort_share=Span(0.8, 0.1),
        )

    def polishing(self) -> Cooling:
        """Nearly the leximin order itself, with moves that change nothing allowed."""
        return Cooling(
            temperature=Span(0.1 * self.step, 0.02 * self.step),
            softness=Span(self.step, 0.3 * self.step),
            lagging=Span(0.02, 0.5),
            focus=Span(0.6, 0.3),
            slack=0.08,
            few=3,
        )

    def _temperature(self, first: float, last: float, depth: float) -> Span:
        """In units of taste, and a little more for where everybody agrees."""
        return Span(
            first * self.taste + 0.01 * self.job, (last * self.taste / self.job + 0.01) * self._fine(depth)
        )

    def _fine(self, depth: float) -> float:
        return Span(self.job, min(self.job, 6 * self.step)).at(depth)


_OF_RULES = (FORBIDDEN, BROKEN, STRAIN, CONTRACTS, RESERVE, WISHES, SHARING)
_SQUARED = (CONTRACTS, WISHES, SHARING)
_PENALTIES = frozenset({*range(UNEVEN), FORBIDDEN})

_PRICE = Span(3.5, 12.5)  # of the step that is worked on
_SHARING_PRICE = Span(3, 8)  # of its lightest breach, which most of them are
_TIDY_PRICE = Span(3.7, 15)
_PUSH = 1.5  # of an earlier step, as a multiple of that price
_GUIDE = 0.06  # the price of the next step, as a share of it
_NUDGE = Span(0.3, 0.3)  # the push on the priced step itself, so that no breach stays for good
_TOLERANCE = Span(0.1, 0.003)
_ANY_LOSS = 1e9  # jobs' worth of satisfaction
# The most penalty weight on the priced step, on an earlier one whose best is 0, and on any other earlier one.
_MOST_NUDGING, _MOST_WEIGHT, _MOST_IF_UNAVOIDABLE = 10, 1000, 30


class Weigher:
    """Makes the weights for one model.

    In every method, `best` is the best assignment's penalty on each step, and `passing` says whether rules
    that it keeps may be breached on the way.
    """

    def __init__(self, packing: Packing, parameters: Parameters) -> None:
        data, empty, self.parameters = packing.data, packing.empty, parameters
        self._reshapes = 0.6 * (parameters.reshaping and len(data.shifts) > 0)
        self._least, self._mean, self._most = np.where(packing.sizes, packing.sizes, 1).T.tolist()
        self._occurs = (packing.sizes[:, 0] > 0).tolist()
        self._claim = 0.0 if packing.model.claims is None else float(packing.model.claims.mean())
        self._people = max(1, packing.model.people)
        self._inspection = 2000 + 2 * len(empty.counter) + 4 * len(empty.cells)
        self._has_headroom = bool((data.job["maximum"] > data.job["demand"]).any())
        # Whether some rule asks for work in blocks: least runs, runs of days off or whole weekends.
        runs = data.limit[(data.limit["pattern"] != PLAIN) & (data.limit["step"] != FORBIDDEN)]
        self.has_patterns = bool(((runs["pattern"] != WORKED) | (runs["least"] > 0)).any())
        self._likes_blocks = self.has_patterns or self._occurs[SHARING]
        # Whether giving up a job can break a rule that comes before the open places.
        self._with_rows = set(data.limit["step"].tolist())
        has_company = np.any(empty.counter["kind"] == BESIDE)
        self.has_minimums = bool(self._with_rows & {MISSING, BROKEN, OPEN} or has_company)

    def lowering(self, step: int, best: Ints, passing: bool) -> Cooling:
        """For one step, or with OPEN for the three of staffing."""
        earlier, unit = {FORBIDDEN, *range(step)}, self._unit(step, best)
        finest = sqrt(unit * self._least[step] ** (2 if step in _SQUARED else 1))
        cold, nudge = Span(_PRICE.first, _PRICE.last * unit / finest), _NUDGE  # light rules freeze last
        if step == SHARING:
            cold, nudge = _SHARING_PRICE.times(unit / self._least[step]), _NUDGE.times(3 * self._mean[step])
        price, pushed = {step: cold.times(1 / unit)}, self._passable(earlier, best, passing)
        if step == OPEN:
            pushed.add(BROKEN)
            price[MISSING] = Span(3 * cold.first, 20 * cold.last).times(1 / self._mean[MISSING])
        for rank, later in enumerate((one for one in range(step + 1, UNEVEN) if self._occurs[one]), 1):
            price[later] = cold.times(_GUIDE / rank**2 / self._unit(later, best))
        push = self._each(pushed, cold.times(_PUSH)) | self._each(
            {step, *[MISSING] * (step == OPEN)} & self._with_rows, nudge
        )
        return self._without_scores(self._weights(earlier - pushed - price.keys(), price, push, best))

    def beside_scores(self, best: Ints) -> Weights:
        """For a cooling of the scores, in which no penalty may rise."""
        weights = self._weights(_PENALTIES, {}, {}, best)
        blocks, swaps = 0.5 * (self._likes_blocks and self.parameters.block_moves), max(0.9, weights.swaps)
        return replace(weights, blocks=blocks, swaps=swaps)

    def tidying(self, best: Ints, passing: bool) -> Cooling:
        """For the three steps of tidiness together."""
        pushed = self._passable(_PENALTIES, best, passing)
        price = {
            UNEVEN: Span(0.2 * _TIDY_PRICE.first, 2 * _TIDY_PRICE.last).times(1 / self._mean[UNEVEN]),
            UNTIDY: _TIDY_PRICE.times(1 / self._most[UNTIDY]),
            REPEATED: _TIDY_PRICE.times(0.1 / self._most[REPEATED]),
        }
        push = self._each({*pushed, UNEVEN}, _TIDY_PRICE) | {UNTIDY: _NUDGE.times(1 / self._most[UNTIDY])}
        weights = self._weights(_PENALTIES - pushed, price, push, best)
        weights.most_weight[UNEVEN] = _MOST_IF_UNAVOIDABLE
        return self._without_scores(replace(weights, swaps=max(0.9, weights.swaps)))

    def last_ties(self, best: Ints) -> Cooling:
        """For the last step of all, with every other one held."""
        price = {REPEATED: Span(_PRICE.first / self._mean[REPEATED], _PRICE.last / self._least[REPEATED])}
        return self._without_scores(self._weights({*_PENALTIES, UNEVEN, UNTIDY}, price, {}, best))

    def _passable(self, steps: Iterable[int], best: Ints, passing: bool) -> set[int]:
        return {
            step
            for step in steps
            if passing
            and self.parameters.passing
            and step in _OF_RULES
            and self._occurs[step]
            and not best[step]
        }

    def _weights(
        self, held: Iterable[int], price: dict[int, Span], push: dict[int, Span], best: Ints
    ) -> Weights:
        has_vacancies = self._has_headroom or best[OPEN] or best[OPTIONAL]
        most = {step: _MOST_IF_UNAVOIDABLE if best[step] else _MOST_WEIGHT for step in push}
        return Weights(
            held=frozenset(held),
            price=price,
            push=push,
            most_weight={step: _MOST_NUDGING if step in price else most[step] for step in push},
            tolerance=_TOLERANCE,
            inspection=self._inspection,
            reshapes=self._reshapes,
            blocks=self.parameters.block_moves * (0.95 if self._likes_blocks else 0.4),
            swaps=0.6 if has_vacancies else 0.85 if OPEN in price else 1,
            mending=0.4,
        )

    def _without_scores(self, weights: Weights) -> Cooling:
        return Cooling(slack=_ANY_LOSS, few=self._people, weights=weights)

    def _unit(self, step: int, best: Ints) -> float:
        """By how much one job typically changes the step's penalty."""
        size: float = self._mean[step]
        claim = self._claim * (step == WISHES)
        return size * (size + 2 * sqrt(claim**2 + best[step] / self._people)) if step in _SQUARED else size

    def _each(self, steps: Iterable[int], span: Span) -> dict[int, Span]:
        """From a value for one job's worth of each step, to one for a unit of its breaches."""
        return {step: span.times(1 / self._mean[step]) for step in steps}
