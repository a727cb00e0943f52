"""`auto`: chooses algorithms from the model's measured shape, and runs them in turn until one is done.

The exact ones come first where they may finish. Each starts from the best assignment so far, and the
answer has the best bound of any. `path-dp` is given an amount of work rather than of time, so whether
it finishes hardly depends on the machine.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.combining import combined
from solver.compiling import while_compiling
from solver.engine import accepted, applies
from solver.features import EVERYTHING, HARD_TO_PROVE, features
from solver.graph import peak
from solver.model import Model, Step
from solver.run import Outcome, Run
from solver.verify import quality

NAME = "auto"
HONOURS = EVERYTHING

# The most that `path-dp` is tried on.
_DP_PEOPLE = 12
_DP_JOBS = 1_500
_DP_EDGES = 200_000
_SMALL_VALUE = 10_000  # above it, few of its states are equal

# Its steps of work take about a fifth of the time limit. On a slow machine it stops at `_DP_SHARE`.
_DP_STEPS_PER_SECOND = 160
_DP_STEPS = range(300, 20_001)
_DP_SHARE = 0.5

# The most pairs of a person and a job for which `cpsat` is preferred to `search`.
_PAIRS_OF_A_FILE = 150
_PAIRS_OF_ANY_TEAM = 300
_PAIRS_OF_A_SMALL_TEAM = 420
_PAIRS_OF_A_REPLAN = 30_000
_OPEN_IN_A_REPLAN = 40

_PATIENCE = 0.1  # of the time limit, where rules make a full proof unlikely
_CONFLICTS_PER_JOB = 3  # with more, and no times, a problem is mostly one of colouring
_LOADING_CPSAT = 1  # seconds; on small values, a specialist that needs longer is seldom quicker than it


class Stage(NamedTuple):
    """An algorithm to run, the reason for --verbose, and its limits."""

    solver: str
    why: str
    run: Run


def solve(model: Model, run: Run) -> Outcome:
    """The best that the algorithms find between them, with everything that any has proven."""
    if features(model) & HARD_TO_PROVE:
        run = replace(run, patience=_PATIENCE * run.time_limit)
    if unchanged := _unchanged(model, run):
        run.listener.detail("No solver is needed: every place is filled by its holder.")
        return unchanged
    run.listener.detail(_shape(model))
    best = Outcome("unknown", NAME)
    for stage in _exact_stages(model, run):
        best = _after(stage, model, best)
        if best.completes(run) or (best.takes is not None and not run.remaining()):
            return best
    stage = _last_stage(model, run, best)
    if stage.solver == "search" and (meanwhile := while_compiling(model, _from(best, run))):
        best = combined(model, best, meanwhile)
        if best.completes(run) or run.interrupt.is_set():
            return best
    return _after(stage, model, best)


def _unchanged(model: Model, run: Run) -> Outcome | None:
    """A re-plan that keeps every holder, breaks no rule and has no use for anybody else needs no solver.

    Any other assignment would drop a holder or add an extra person, and gain nothing on an earlier step.
    """
    if not model.holders or run.start is None or (run.start != (model.holders.held | model.pinned())).any():
        return None
    found, has_room = quality(model, run.start), (run.start.sum(axis=0) < model.maximum).any()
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


def _exact_stages(model: Model, run: Run) -> Iterator[Stage]:
    """On a timeline with small values `path-dp` is the best of them. Elsewhere a specialist may be."""
    first = model.times is not None and _top(model) <= _SMALL_VALUE
    yield from _path_dp(model, run) if first else _specialist(model, run)
    yield from _specialist(model, run) if first else _path_dp(model, run)


def _path_dp(model: Model, run: Run) -> Iterator[Stage]:
    if model.people > _DP_PEOPLE or model.jobs > _DP_JOBS or _is_colouring(model):
        return
    if not applies("path-dp", model):
        return
    from solver.path_dp.effort import expected_edges

    edges = expected_edges(model)
    if edges > _DP_EDGES:
        return
    steps = int(min(max(_DP_STEPS[0], _DP_STEPS_PER_SECOND * run.time_limit), _DP_STEPS[-1]))
    if run.work_limit is not None:
        steps = max(1, run.work_limit // 2)
    why = f"the team is small, and its look-ahead has about {edges:,.0f} edges"
    share = run.within(max(1, _DP_SHARE * run.time_limit))
    # Leximin even in `allocate`: where one part-timer sets the lowest score, the others are what counts.
    yield Stage("path-dp", why, replace(share, work_limit=steps, leximin=True))


def _specialist(model: Model, run: Run) -> Iterator[Stage]:
    from solver.estimates import estimates

    for solver, seconds, why in estimates(model)[:1]:
        allowed = min(1 + 5 * seconds, run.time_limit / 2)
        if seconds <= (allowed if _top(model) > _SMALL_VALUE else min(allowed, _LOADING_CPSAT)):
            yield Stage(solver, why, run.within(allowed))


def _last_stage(model: Model, run: Run, best: Outcome) -> Stage:
    pairs = int(model.allowed.sum())
    size = f"{pairs:,} pairs of a person and a job"
    if best.status == "optimal":
        return Stage("cpsat", "only the scores above the lowest are left to prove", run)
    if pairs <= _pairs_for_cpsat(model):
        return Stage("cpsat", f"{size} are few enough for a proof", run)
    unfilled = model.demand.sum() if run.start is None else model.open_places(run.start)
    if model.holders and pairs <= _PAIRS_OF_A_REPLAN and unfilled <= _OPEN_IN_A_REPLAN:
        return Stage("cpsat", "the re-plan has few places to fill", run)
    return Stage("search", f"{size} are too many for an exact algorithm", run)


def _pairs_for_cpsat(model: Model) -> int:
    """`search` finds more from about 150 pairs on, but a manager wants proof, and no wait to compile."""
    if model.complete and not _is_colouring(model):
        return _PAIRS_OF_A_FILE
    return _PAIRS_OF_A_SMALL_TEAM if model.people <= _DP_PEOPLE else _PAIRS_OF_ANY_TEAM


def _after(stage: Stage, model: Model, best: Outcome) -> Outcome:
    stage.run.listener.detail(f"Trying {stage.solver}: {stage.why}.")
    return combined(model, best, accepted(stage.solver, model).solve(model, _from(best, stage.run)))


def _from(best: Outcome, run: Run) -> Run:
    return run if best.takes is None else replace(run, start=best.takes)
