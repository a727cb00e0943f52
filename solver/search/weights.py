"""How the penalties count in each kind of cooling. The figures were tuned on generated and public problems.

The step that a cooling works on has a price. An earlier step is either held at its best or, where only
rules can raise it, pushed: its breaches are allowed for a while, under a pressure that adapts. Prices and
pushes are in units of the temperature. The spans below are for one job's worth of a step.
"""

from collections.abc import Iterable
from dataclasses import replace
from math import inf, sqrt

import numpy as np

from solver.model import Ints
from solver.search.cooling import Cooling, Span, Weights
from solver.search.kernels.layout import (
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
    SHARING,
    STRAIN,
    UNEVEN,
    UNTIDY,
    WISHES,
)
from solver.search.packing import Packing

_OF_RULES = (FORBIDDEN, BROKEN, STRAIN, CONTRACTS, RESERVE, WISHES, SHARING)
_SQUARED = (CONTRACTS, WISHES, SHARING)
_PENALTIES = frozenset({*range(UNEVEN), FORBIDDEN})

_PRICE = Span(3.5, 12.5)  # of the step that is worked on
_TIDY_PRICE = Span(3.7, 15)
_PUSH = 1.5  # of an earlier step, as a multiple of that price
_GUIDE = 0.06  # the price of the next step, as a share of it
_NUDGE = Span(0.3, 0.3)  # the push on the priced step itself, so that no breach stays for good
_PUSH_BESIDE_SCORES = Span(2, 6)
_TOLERANCE = Span(0.1, 0.003)
_ANY_LOSS = 1e9  # jobs' worth of satisfaction
# The most pressure on the priced step, on an earlier one whose best is 0, and on any other earlier one.
_MOST_NUDGING, _MOST_PRESSURE, _MOST_IF_UNAVOIDABLE = 10, 1000, 30


class Weigher:
    """Makes the weights for one model.

    In every method, `best` is the best assignment's penalty on each step, and `passing` says whether rules
    that it keeps may be breached on the way.
    """

    def __init__(self, packing: Packing) -> None:
        data, empty = packing.data, packing.empty
        self._least, self._mean, self._most = np.where(packing.sizes, packing.sizes, 1).T.tolist()
        self._occurs = (packing.sizes[:, 0] > 0).tolist()
        self._claim = 0.0 if packing.model.claims is None else float(packing.model.claims.mean())
        self._people = max(1, packing.model.people)
        self._inspection = 2000 + 2 * len(empty.counter) + 4 * len(empty.cells)
        self._has_headroom = bool((data.job["maximum"] > data.job["demand"]).any())
        # Whether some rule asks for work in blocks: least runs, runs of days off or whole weekends.
        self.has_patterns = bool(((data.limit["pattern"] != PLAIN) & (data.limit["step"] != FORBIDDEN)).any())
        # Whether giving up a job can break a rule that comes before the open places.
        self._with_rows = set(data.limit["step"].tolist())
        has_company = np.any(empty.counter["kind"] == BESIDE)
        self.has_minimums = bool(self._with_rows & {MISSING, BROKEN, OPEN} or has_company)

    def lowering(self, step: int, best: Ints, passing: bool) -> Cooling:
        """For one step, or with OPEN for the three of staffing."""
        earlier, unit = {FORBIDDEN, *range(step)}, self._unit(step, best)
        finest = sqrt(unit * self._least[step] ** (2 if step in _SQUARED else 1))
        cold = Span(_PRICE.first, _PRICE.last * unit / finest)  # the lightest rules freeze last
        price, pushed = {step: cold.times(1 / unit)}, self._passable(earlier, best, passing)
        if step == OPEN:
            pushed.add(BROKEN)
            price[MISSING] = Span(3 * cold.first, 20 * cold.last).times(1 / self._mean[MISSING])
        for rank, later in enumerate((one for one in range(step + 1, UNEVEN) if self._occurs[one]), 1):
            price[later] = cold.times(_GUIDE / rank**2 / self._unit(later, best))
        push = self._each(pushed, cold.times(_PUSH)) | self._each(
            {step, *[MISSING] * (step == OPEN)} & self._with_rows, _NUDGE
        )
        return self._without_scores(self._weights(earlier - pushed - price.keys(), price, push, best))

    def beside_scores(self, best: Ints, passing: bool) -> Weights:
        """For a cooling of the scores, which may not end with any penalty higher."""
        pushed = self._passable(_PENALTIES, best, passing)
        weights = self._weights(_PENALTIES - pushed, {}, self._each(pushed, _PUSH_BESIDE_SCORES), best)
        blocks, swaps = 0.5 * self.has_patterns, max(0.9, weights.swaps)
        return replace(weights, hope=30 * bool(pushed), blocks=blocks, swaps=swaps, mending=0.1)

    def restoring(self, best: Ints) -> Weights:
        """For a cooling of the scores that begins with higher penalties than the best."""
        pushed = {step for step in _OF_RULES if self._occurs[step]} - {FORBIDDEN}
        weights = self._weights(_PENALTIES - pushed, {}, self._each(pushed, Span(300, 300)), best)
        return replace(weights, blocks=0.5 * self.has_patterns)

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
        weights.most_pressure[UNEVEN] = _MOST_IF_UNAVOIDABLE
        return self._without_scores(replace(weights, swaps=max(0.9, weights.swaps)))

    def last_ties(self, best: Ints) -> Cooling:
        """For the last step of all, with every other one held."""
        price = {REPEATED: Span(_PRICE.first / self._mean[REPEATED], _PRICE.last / self._least[REPEATED])}
        return self._without_scores(self._weights({*_PENALTIES, UNEVEN, UNTIDY}, price, {}, best))

    def _passable(self, steps: Iterable[int], best: Ints, passing: bool) -> set[int]:
        return {
            step for step in steps if passing and step in _OF_RULES and self._occurs[step] and not best[step]
        }

    def _weights(
        self, held: Iterable[int], price: dict[int, Span], push: dict[int, Span], best: Ints
    ) -> Weights:
        has_vacancies = self._has_headroom or best[OPEN] or best[OPTIONAL]
        most = {step: _MOST_IF_UNAVOIDABLE if best[step] else _MOST_PRESSURE for step in push}
        return Weights(
            held=frozenset(held),
            price=price,
            push=push,
            most_pressure={step: _MOST_NUDGING if step in price else most[step] for step in push},
            tolerance=_TOLERANCE,
            inspection=self._inspection,
            hope=inf,
            blocks=0.95 if self.has_patterns else 0.4,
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
