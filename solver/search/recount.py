"""The debug mode: holds all that a worker keeps up to date against a count from scratch."""

import os
from dataclasses import replace

import numpy as np

from solver.search.kernels.layout import FORBIDDEN, State
from solver.search.packing import Packing
from solver.verify import faults, quality, tidiness

RECOUNT_WORK = 2_000  # far less than it costs, but enough to keep a debugged search short


def debugging() -> bool:
    """Whether every move is to be recounted."""
    return os.environ.get("FAIRSHIFT_DEBUG") == "1"


def recount(packing: Packing, state: State) -> None:
    """Raises AssertionError, naming what differs."""
    model, meter, job = replace(packing.model, complete=False), state.meter, packing.data.job
    takes, best = packing.takes(state.lines[:-1]), packing.takes(state.best_lines)
    now, recorded, filled = quality(model, takes), quality(model, best), takes.sum(axis=0)
    crews = zip(job["place"].tolist(), state.staffing["listed"].tolist(), strict=True)
    holders = [person for place, count in crews for person in sorted(state.holder[place : place + count])]
    counts = {
        "holders": (holders, np.nonzero(takes.T[packing.order])[1]),
        "head counts": (state.staffing["filled"], filled[packing.order]),
        "open jobs": (packing.takes(state.lines[-1:])[0], filled < model.demand),
        "totals": (state.tally["total"], model.satisfaction.sum(axis=1, where=takes)),
        "efforts": (state.tally["effort"], model.effort.sum(axis=1, where=takes)),
        "penalties": (meter["penalties"][:FORBIDDEN], [*now.penalties, *tidiness(model, takes)]),
        "scores": (state.ranking, now.scores),
        "faults": (meter["penalties"][FORBIDDEN] != 0, any(faults(model, takes))),
        "overtimes": (meter["penalties"][FORBIDDEN] == 0 and state.tally["overtime"].any(), False),
        "best penalties": (
            meter["best_penalties"][:FORBIDDEN],
            [*recorded.penalties, *tidiness(model, best)],
        ),
        "best scores": (state.best_ranking, recorded.scores),
        "faults of the best": ([], list(faults(model, best))),
    }
    for name, (kept, counted) in counts.items():
        if not np.array_equal(kept, counted):
            raise AssertionError(f"After move {meter['move']} the {name} are {counted}, not {kept}.")
