"""`fairness = share`: the most satisfaction that each person could get if they chose first."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scheduler.domain.text import HUNDREDTHS
from scheduler.errors import FairshiftError
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.rules.translation import Translation, translate
from solver.bounds.alone import best_totals
from solver.run import Run, Stopped
from solver.verify import bundle_faults

_SECONDS_FOR_SHARES = 120


def first_choice(
    situation: Situation, translation: Translation, run: Run, rows: Sequence[int] | None = None
) -> list[int]:
    """The most satisfaction, in hundredths, that each person could get if they chose first.

    It is taken over the whole period, so that a share does not drift up as the days go by.
    With `rows`, only those people's figures are worked out.
    Raises `Stopped` if it cannot be worked out exactly in time.
    """
    earned = [int(sum(place.satisfaction for place in one.history) * HUNDREDTHS) for one in situation.people]
    most = [a + b for a, b in zip(earned, _best(translation, run, rows), strict=True)]
    if not situation.kept and not any(map(situation.too_soon, situation.published.shifts.values())):
        return most
    outset = translate(replace(situation, as_of=BEFORE_ALL, kept=()))
    return [max(pair) for pair in zip(most, _best(outset, run, rows), strict=True)]


def most_for_shares(situation: Situation, translation: Translation, run: Run) -> list[int]:
    """`first_choice` with time of its own, or an error that says what to do instead."""
    try:
        return first_choice(
            situation, translation, Run(time_limit=_SECONDS_FOR_SHARES, interrupt=run.interrupt)
        )
    except Stopped as stop:
        raise FairshiftError(
            f"Could not work out the most that each person could get ({stop}), which `fairness = share` "
            "needs. Plan a shorter period, or run `fairshift config fairness points`."
        ) from None


def _best(translation: Translation, run: Run, rows: Sequence[int] | None) -> list[int]:
    # Nothing holds past pins against today's rules, so some may contradict them.
    model, pinned = translation.model, translation.model.pinned()
    unsound = [row for row in set(model.pins[:, 0].tolist()) if any(bundle_faults(model, row, pinned[row]))]
    asked = np.isin(np.arange(model.people), range(model.people) if rows is None else rows)
    pins = model.pins[asked[model.pins[:, 0]] & ~np.isin(model.pins[:, 0], unsound)]
    model = replace(model, allowed=model.allowed & asked[:, None], pins=pins)
    return [total * translation.satisfaction_unit for total in best_totals(model, run).tolist()]
