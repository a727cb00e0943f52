"""How the penalties count in each kind of cooling. The figures were tuned on generated and public problems.

The step that a cooling works on has a price. An earlier step is either held at its best, or, where only
rules can raise it, pushed: its breaches are allowed for a while, under a pressure that adapts.
"""

from dataclasses import replace
from math import inf, sqrt

import numpy as np

from solver.model import Ints
from solver.search.cooling import Cooling, Span, Weights
from solver.search.kernels.layout import (
    BESIDE,
    BROKEN,
    EXTRA,
    FORBIDDEN,
    MISSING,
    OPEN,
    PLAIN,
    REPEATED,
    RESERVE,
    SHORTFALL,
    UNEVEN,
    UNTIDY,
    WISHES,
)
from solver.search.packing import Packing

P = dict(  # noqa: C408 TRANSITION
    t0=0.3,
    t1=0.08,
    w0=0.5,
    w1=0.1,
    push=0.7,
    tol0=0.1,
    tol1=0.003,
    blocks=0.9,
    swaps=0.6,
    mend=0.25,
    guide=0.03,
    fpush=2.0,
    fblocks=0.5,
    fp=3.0,
    u0=0.4,
    u1=0.1,
    up=2.0,
    rp=0.1,
    tblocks=0.9,
    tpush=0.5,
)
_OF_RULES = (FORBIDDEN, BROKEN, RESERVE, SHORTFALL, WISHES)
_MOST_PRESSURE = 1000.0  # where a step can be 0


class Weigher:
    """Makes the weights for one model. `best` is always the best assignment's penalty on each step."""

    def __init__(self, packing: Packing) -> None:
        data, empty = packing.data, packing.empty
        self._least, self._mean, self._most = packing.sizes.T.tolist()
        self._people = max(1, packing.model.people)
        self._inspection = 2000 + 4 * len(empty.counter) + 6 * len(empty.cells)
        self._has_headroom = bool((data.job["maximum"] > data.job["demand"]).any())
        runs = data.limit["pattern"] != PLAIN
        self.has_patterns = bool((runs & (data.limit["step"] != FORBIDDEN)).any())
        # Whether giving up a job can break a rule that comes before the open places.
        self.has_minimums = bool(self._mean[BROKEN] or np.any(empty.counter["kind"] == BESIDE))

    def lowering(self, step: int, best: Ints, passing: bool) -> Cooling:
        """For one step, or with OPEN for the three of staffing. `passing` allows breaches on the way."""
        heat = self._heat(step, best)
        earlier = [FORBIDDEN, *range(step)]
        pushed = [one for one in earlier if passing and one in _OF_RULES and not best[one]]
        price = {step: Span(1 / heat.first, 1 / heat.last)}
        unit = Span(self._unit(step, best) / heat.first, self._unit(step, best) / heat.last)
        if step == OPEN:
            pushed = list({*pushed, BROKEN})
            price[MISSING] = self._scaled(MISSING, Span(3 * unit.first, 20 * unit.last))
        later = [one for one in range(step + 1, UNEVEN) if self._mean[one]]
        for rank, one in enumerate(later):
            share = P["guide"] / (1 + rank) ** 2 / self._unit(one, best)
            price[one] = Span(share * unit.first, share * unit.last)
        push = {one: self._scaled(one, Span(P["push"] * unit.first, P["push"] * unit.last)) for one in pushed}
        weights = self._weights({*earlier} - {*pushed, *price}, price, push, best)
        if step in _OF_RULES:
            weights.push[step], weights.most_pressure[step] = self._scaled(step, Span(0.3, 0.3)), P["fp"]
        return Cooling(slack=inf, few=self._people, weights=weights)

    def beside_scores(self, best: Ints, passing: bool) -> Weights:
        """For a cooling of the scores, which may not end with any penalty higher."""
        pushed = [one for one in _OF_RULES if passing and not best[one] and self._mean[one]]
        push = {one: self._scaled(one, Span(P["fpush"], 3 * P["fpush"])) for one in pushed}
        weights = self._weights({*range(UNEVEN), FORBIDDEN} - {*pushed}, {}, push, best)
        blocks = P["fblocks"] if self.has_patterns else P.get("xb", 0)
        return replace(
            weights, hope=30 * bool(push), blocks=blocks, mending=0.1, swaps=max(0.9, weights.swaps)
        )

    def restoring(self, best: Ints) -> Weights:
        """For a cooling of the scores that begins with higher penalties than the best."""
        steps = [one for one in _OF_RULES if self._mean[one]]
        push = {one: self._scaled(one, Span(300, 300)) for one in steps if one != FORBIDDEN}
        weights = self._weights({*range(UNEVEN), FORBIDDEN} - {*push}, {}, push, best)
        return replace(weights, hope=inf, blocks=0.5 * self.has_patterns, mending=0.5)

    def tidying(self, best: Ints, passing: bool) -> Cooling:
        """For the three steps of tidiness together."""
        unit = Span(1 / P["u0"], 1 / P["u1"])
        pushed = [one for one in _OF_RULES if passing and not best[one]]
        heaviest = [most or 1 for most in self._most]
        price = {
            UNEVEN: self._scaled(UNEVEN, Span(0.2 * unit.first, P["up"] * unit.last)),
            UNTIDY: Span(unit.first / heaviest[UNTIDY], unit.last / heaviest[UNTIDY]),
            REPEATED: Span(
                P["rp"] * unit.first / heaviest[REPEATED], P["rp"] * unit.last / heaviest[REPEATED]
            ),
        }
        push = {
            one: self._scaled(one, Span(P["tpush"] * unit.first, P["tpush"] * unit.last))
            for one in (*pushed, UNEVEN)
        }
        weights = self._weights({*range(UNEVEN), FORBIDDEN} - {*pushed}, price, push, best)
        weights.push[UNTIDY] = Span(0.3 / heaviest[UNTIDY], 0.3 / heaviest[UNTIDY])
        weights.most_pressure[UNTIDY] = P["fp"]
        weights = replace(
            weights, blocks=P["tblocks"] if self.has_patterns else 0.5, swaps=max(0.9, weights.swaps)
        )
        return Cooling(slack=inf, few=self._people, weights=weights)

    def last_ties(self, best: Ints) -> Cooling:
        """For the last step of all, with every other one held."""
        price = {REPEATED: Span(3 / (self._mean[REPEATED] or 1), 10 / (self._least[REPEATED] or 1))}
        weights = self._weights({*range(REPEATED), FORBIDDEN}, price, {}, best)
        return Cooling(slack=inf, few=self._people, weights=weights)

    def _weights(self, held: set[int], price: dict[int, Span], push: dict[int, Span], best: Ints) -> Weights:
        has_vacancies = self._has_headroom or best[OPEN] or best[EXTRA - 1]
        return Weights(
            held=frozenset(held),
            price=price,
            push=push,
            most_pressure={step: 30 if best[step] else _MOST_PRESSURE for step in push},
            tolerance=Span(P["tol0"], P["tol1"]),
            inspection=self._inspection,
            hope=inf,
            blocks=P["blocks"] if self.has_patterns else 0.4,
            swaps=P["swaps"] if has_vacancies else 0.85 if OPEN in price else 1,
            mending=P["mend"],
        )

    def _unit(self, step: int, best: Ints) -> float:
        """By how much one job typically changes the step's penalty."""
        size: float = self._mean[step] or 1
        return size * (size + 2 * sqrt(best[step] / self._people)) if step == WISHES else size

    def _heat(self, step: int, best: Ints) -> Span:
        least = (self._least[step] or 1) ** (2 if step == WISHES else 1)
        first, last = (P["t0"], P["t1"]) if step == OPEN else (P["w0"], P["w1"])
        return Span(first * self._unit(step, best), last * sqrt(least * self._unit(step, best)))

    def _scaled(self, step: int, span: Span) -> Span:
        """From a value for one job's worth of the step, to one for a unit of its breaches."""
        size = self._mean[step] or 1
        return Span(span.first / size, span.last / size)
