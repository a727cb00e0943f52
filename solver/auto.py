"""`auto`: chooses algorithms from the model's measured shape, and runs them in turn until one is done.

The exact ones come first where they may finish. Each starts from the best assignment so far, and the
answer has the best bound of any. `path-dp` is given an amount of work rather than of time, so whether
it finishes hardly depends on the machine.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import comb, prod
from typing import NamedTuple

import numpy as np

from solver.engine import accepted, applies
from solver.features import EVERYTHING, HARD_TO_PROVE, features
from solver.graph import OddCycle, bipartition, peak
from solver.greedy import fill
from solver.incumbent import Incumbent
from solver.model import UNLIMITED, Model, Step
from solver.paper import matching
from solver.paper.decomposition import decompose
from solver.paper.instance import (
    Axes,
    Impossible,
    Instance,
    countable,
    expand,
    job_types,
    require_small_totals,
)
from solver.parameters import Parameters
from solver.rows import measure
from solver.run import Budget, NotApplicable, Outcome, Run, Stopped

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
    top = _highest(instance)
    seconds = reading + 1e-3 * components * (1 + top**0.25)
    yield Estimate("two-dp", seconds, f"{shape}, with values up to {top}")


def _on_a_tree(instance: Instance, run: Run) -> Iterator[Estimate]:
    people, top = instance.people, _highest(instance)
    width = decompose(instance, instance.graph(run), run).width
    shape = f"{people} people share {instance.jobs} places of width {width}"
    sweeps = 1e-5 * instance.jobs * people ** min(width + 3, 20) * 3 ** max(0, people - 3)
    yield Estimate("tree-dp", sweeps * (1 + top**0.25), f"{shape}, with values up to {top}")
    sizes = np.bincount(job_types(instance, Axes(instance), run)[0]).tolist()
    if countable(sizes, people):
        seconds = 3 * sweeps + 1e-5 * people * prod(size + 1 for size in sizes)
        yield Estimate("type-dp", seconds, f"{shape}, of {len(sizes)} types")


def _highest(instance: Instance) -> int:
    """The highest value that a table would hold for one place."""
    return int(np.abs(Axes(instance).values).max(initial=0))


NAME = "auto"
HONOURS = EVERYTHING

_SMALL_VALUE = 10_000  # above it, few states of `path-dp` are equal
_DP_UNITS_PER_SECOND = 160
_DP_SHARE = 0.5  # of the time, at which it stops on a slow machine
_CONFLICTS_PER_JOB = 3  # with more, and no times, a problem is mostly one of colouring
_LOADING_CPSAT = 1  # seconds; on small values, a specialist that needs longer is seldom quicker than it


class Stage(NamedTuple):
    """An algorithm to run, the reason for --verbose, and its limits."""

    solver: str
    why: str
    run: Run


def solve(model: Model, run: Run) -> Outcome:
    """The best that the algorithms find between them, with everything that any has proven."""
    if unchanged := _unchanged(model, run):
        run.listener.detail("No solver is needed: every place is filled by its holder.")
        return unchanged
    run.listener.detail(_shape(model))
    best, credited, reason = Incumbent(model), NAME, ""
    for solver, why, limits in _stages(model, run, best):
        if best.found and best.bound < UNLIMITED and (run.interrupt.is_set() or not Budget(run).seconds()):
            continue
        run.listener.detail(f"Trying {solver}: {why}.")
        algorithm = accepted(solver, model)
        found: Outcome = algorithm.solve(model, replace(limits, start=best.takes) if best.found else limits)
        if found.status == "infeasible" or (
            solver == "search" and not best.found and best.bound == UNLIMITED
        ):
            return found  # the search comes last, and here there is nothing to add to it
        if best.absorb(found) or found.completes(run) or credited == NAME or not best.found:
            credited, reason = solver, found.reason
        if best.outcome(credited).completes(run):
            break
    return best.outcome(credited, reason)


def _unchanged(model: Model, run: Run) -> Outcome | None:
    """A re-plan that keeps every holder, breaks no rule and has no use for anybody else needs no solver.

    Any other assignment would drop a holder or add an extra person, and gain nothing on an earlier step.
    """
    if not model.holders or run.start is None or (run.start != (model.holders.held | model.pinned())).any():
        return None
    found, has_room = measure(model, run.start), (run.start.sum(axis=0) < model.maximum).any()
    if has_room and (model.menu.any() or any(row.step is Step.EXTRA for row in model.rows)):
        return None
    if any(found.penalties.through(Step.OPTIONAL if has_room else Step.CHANGES)) or not run.accepts(
        found.value
    ):
        return None
    return Outcome("optimal", NAME, run.start, found.value, staffing_proven=True, leximin_proven=True)


def _shape(model: Model) -> str:
    return (
        f"People: {model.people}, jobs: {model.jobs}, places: {model.demand.sum()}, most at once: "
        f"{peak(model)}, listed conflicts: {len(model.conflicts)}, highest satisfaction: {_top(model)}."
    )


def _top(model: Model) -> int:
    return int(abs(model.satisfaction).max(where=model.allowed, initial=0))


def _is_colouring(model: Model) -> bool:
    return not model.times and len(model.conflicts) > _CONFLICTS_PER_JOB * model.jobs


def _stages(model: Model, run: Run, best: Incumbent) -> Iterator[Stage]:
    """On a timeline with small values `path-dp` is the best exact one. Elsewhere a specialist may be."""
    first = model.times is not None and _top(model) <= _SMALL_VALUE
    yield from _path_dp(model, run) if first else _specialist(model, run)
    yield from _specialist(model, run) if first else _path_dp(model, run)
    is_small = model.people <= run.parameters.dp_people and model.jobs <= run.parameters.dp_jobs
    if is_small and not (model.complete or model.holders or best.optimal) and run.target is None:
        # An exact algorithm that is cut short may have any valid roster. This one is sound on every step.
        from solver.tidy.plain import evened

        best.offer(evened(model, fill(model, model.pinned() if run.start is None else run.start), run))
    last = _last_stage(model, run, best)
    if last.solver != "cpsat" or model.complete or not features(model) & HARD_TO_PROVE:
        yield last
        return
    yield last._replace(run=replace(run, trial=run.parameters.cpsat_trial))
    if not best.settled(Step.EXTRA):
        yield Stage("search", "CP-SAT has not settled the rules, and finds less than the search", run)


def _path_dp(model: Model, run: Run) -> Iterator[Stage]:
    limits = run.parameters
    if model.people > limits.dp_people or model.jobs > limits.dp_jobs or _is_colouring(model):
        return
    if not limits.path_dp or not applies("path-dp", model):
        return
    from solver.path_dp.keys import expected_edges
    from solver.path_dp.penalties import addable

    edges = expected_edges(model)
    if edges > limits.dp_edges:
        return
    steps = int(min(max(limits.dp_units[0], _DP_UNITS_PER_SECOND * run.time_limit), limits.dp_units[-1]))
    if run.work_limit is not None:
        steps = max(1, run.work_limit // 2)
    if addable(model) is not model:  # it proves nothing unless the rows that it leaves out happen to hold
        steps = min(steps, limits.dp_units[0])
    why = f"the team is small, and its look-ahead has about {edges:,.0f} edges"
    share = run.within(
        max(1, _DP_SHARE * run.time_limit) if model.complete else _DP_SHARE * Budget(run).seconds()
    )
    # Leximin even in `allocate`: where one part-timer sets the lowest score, the others are what counts.
    yield Stage("path-dp", why, replace(share, allowance=steps, leximin=True))


def _specialist(model: Model, run: Run) -> Iterator[Stage]:
    for solver, seconds, why in estimates(model)[:1] if run.parameters.specialists else ():
        allowed = min(1 + 5 * seconds, run.time_limit / 2)
        if seconds <= (allowed if _top(model) > _SMALL_VALUE else min(allowed, _LOADING_CPSAT)):
            yield Stage(solver, why, run.within(allowed))


def _last_stage(model: Model, run: Run, best: Incumbent) -> Stage:
    pairs, limits = int(model.allowed.sum()), run.parameters
    size = f"{pairs:,} pairs of a person and a job"
    if not limits.cpsat:
        return Stage("search", "`cpsat` is switched off", run)
    if best.optimal:
        return Stage("cpsat", "only the scores above the lowest are left to prove", run)
    if pairs <= _pairs_for_cpsat(model, limits):
        return Stage("cpsat", f"{size} are few enough for a proof", run)
    unfilled = model.demand.sum() if run.start is None else model.open_places(run.start)
    if model.holders and pairs <= limits.pairs_of_a_replan and unfilled <= limits.open_in_a_replan:
        return Stage("cpsat", "the re-plan has few places to fill", run)
    return Stage("search", f"{size} are too many for an exact algorithm", run)


def _pairs_for_cpsat(model: Model, limits: Parameters) -> int:
    """`search` finds more from about 150 pairs on, but a manager wants proof, and no wait to compile."""
    if model.complete and not _is_colouring(model):
        return limits.pairs_of_a_file
    return limits.pairs_of_a_small_team if model.people <= limits.dp_people else limits.pairs_of_any_team
