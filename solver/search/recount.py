"""The debug mode: holds all that a worker keeps up to date against a count from scratch."""

import os
from dataclasses import replace

import numpy as np

from solver.search.kernels.layout import State
from solver.search.packing import Packing
from solver.verify import faults, quality

RECOUNT_WORK = 2_000  # far less than it costs, but enough to keep a debugged search short


def debugging() -> bool:
    return os.environ.get("FAIRSHIFT_DEBUG") == "1"


def recount(packing: Packing, state: State) -> None:
    """Raises AssertionError, naming what differs."""
    model, meter = replace(packing.model, complete=False), state.meter
    takes, best = packing.takes(state.holder), packing.takes(state.best_holder)
    now, recorded = quality(model, takes), quality(model, best)
    bits = np.unpackbits(state.owns.view(np.uint8), axis=1, count=model.jobs, bitorder="little")
    counts = {
        "jobs held": (bits, takes[:, packing.order]),
        "head counts": (state.staffing["filled"], takes.sum(axis=0)[packing.order]),
        "totals": (state.tally["total"], model.satisfaction.sum(axis=1, where=takes)),
        "efforts": (state.tally["effort"], model.effort.sum(axis=1, where=takes)),
        "loads": (state.load, takes[:, packing.order] @ packing.data.load),
        "penalties": (meter["penalties"], now.positional),
        "scores": (state.ranking, now.scores),
        "broken rules": ([], list(faults(model, takes))),
        "best penalties": (meter["best_penalties"], recorded.positional),
        "best scores": (state.best_ranking, recorded.scores),
        "broken rules of the best": ([], list(faults(model, best))),
    }
    for name, (kept, counted) in counts.items():
        if not np.array_equal(kept, counted):
            raise AssertionError(f"After move {meter['move']} the {name} are {counted}, not {kept}.")
