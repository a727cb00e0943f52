"""Guesses, from a model's measured shape, how long each exact algorithm of the paper would take."""

from collections.abc import Iterator
from contextlib import suppress
from math import comb, prod
from typing import NamedTuple

import numpy as np

from solver.features import features
from solver.model import Model
from solver.paper import matching
from solver.paper.shared.adjacency import OddCycle, bipartition
from solver.paper.shared.axes import Axes
from solver.paper.shared.decomposition import decompose
from solver.paper.shared.instance import Impossible, Instance, expand, require_small_totals
from solver.paper.shared.job_types import countable, job_types
from solver.run import NotApplicable, Run, Stopped

_WORTH_TRYING = 20  # seconds
_SMALL = 600  # places; measuring more is worth it only for two people
_SMALL_TEAM = 6


class Estimate(NamedTuple):
    """How long a solver may take, with the reason for --verbose."""

    solver: str
    seconds: float
    why: str


def estimates(model: Model) -> list[Estimate]:
    """The solvers that apply and may well finish, quickest first. Only the order of magnitude counts."""
    found: list[Estimate] = []
    with suppress(NotApplicable, Impossible, Stopped, OddCycle):
        if not features(model) and (model.people == 2 or 0 < model.people * model.demand.sum() <= _SMALL**2):
            require_small_totals(model)
            for estimate in _estimates(model, Run(time_limit=np.inf)):
                found.append(estimate)
    return sorted((e for e in found if e.seconds <= _WORTH_TRYING), key=lambda e: e.seconds)


def _estimates(model: Model, run: Run) -> Iterator[Estimate]:
    people, places = model.people, int(model.demand.sum())
    with suppress(NotApplicable):
        if places <= 2 * people:
            matching.require(model)
            yield Estimate("matching", 2e-5 * people**2, f"{people} identical people take two jobs at most")
    if people == 2:
        yield from _for_two(expand(model, run), run)
    if places <= 24:
        size = f"there are only {places} places for {people} people"
        yield Estimate("subset", 0.01 + 3e-7 * people * 2**places, size)
        most = min(places, places if model.max_jobs is None else model.max_jobs)
        bundles = sum(comb(places, count) for count in range(most + 1))
        yield Estimate(
            "exhaustive", 5e-10 * people * bundles * 2**places, f"{size}, with {most} at most each"
        )
    if people <= _SMALL_TEAM and 0 < places <= _SMALL:
        yield from _on_a_tree(expand(model, run), run)


def _for_two(instance: Instance, run: Run) -> Iterator[Estimate]:
    components = int(bipartition(instance.graph(run)).component.max(initial=-1)) + 1
    shape, reading = f"two people share {components} components", 2e-5 * instance.jobs
    yield Estimate("two-components", reading + 1e-5 * 2 ** (min(components, 100) / 2), shape)
    top = _top(instance)
    seconds = reading + 1e-3 * components * (1 + top**0.25)
    yield Estimate("two-dp", seconds, f"{shape}, with values up to {top}")


def _on_a_tree(instance: Instance, run: Run) -> Iterator[Estimate]:
    people, top = instance.people, _top(instance)
    width = decompose(instance, instance.graph(run), run).width
    shape = f"{people} people share {instance.jobs} places of width {width}"
    sweeps = 1e-5 * instance.jobs * people ** min(width + 3, 20) * 3 ** max(0, people - 3)
    yield Estimate("tree-dp", sweeps * (1 + top**0.25), f"{shape}, with values up to {top}")
    sizes = np.bincount(job_types(instance, Axes(instance), run)[0]).tolist()
    if countable(sizes, people):
        seconds = 3 * sweeps + 1e-5 * people * prod(size + 1 for size in sizes)
        yield Estimate("type-dp", seconds, f"{shape}, of {len(sizes)} types")


def _top(instance: Instance) -> int:
    """The highest value that a table would hold for one place."""
    return int(np.abs(Axes(instance).values).max(initial=0))
