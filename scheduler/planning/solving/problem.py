"""A situation as one solver model: its rules, its scores, and who holds what already."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from scheduler.errors import FairshiftError
from scheduler.notices import Command, Notice
from scheduler.period.situation import Situation
from scheduler.planning.solving.scoring import Scale, scales_of, scored
from scheduler.rules.built_in.head_counts import hours_kept
from scheduler.rules.rulebook import Translation, matrix_of, translate
from scheduler.rules.warnings import require_consistent
from solver.model import Bools, Holders, Model, Runs, Step, Totals
from solver.run import Run
from solver.verify import breaches, faults

R = TypeVar("R", Totals, Runs)


@dataclass(frozen=True, eq=False)
class Problem:
    """What a solver is given, with all that is needed to read its answer."""

    situation: Situation
    translation: Translation
    scales: list[Scale]
    model: Model
    start: Bools  # a valid assignment


def problem_of(situation: Situation, run: Run, fresh: bool = False) -> Problem:
    """The problem of planning a situation. With `fresh`, nobody holds the places that have not started."""
    if not situation.workplace.employees:
        raise FairshiftError(
            Notice.of(
                "There are no employees.",
                "Import a file of them, or add one",
                Command.of("employee add", "NAME"),
            )
        )
    situation.curves.require_fit()
    require_consistent(situation)
    translation = translate(situation)
    scales = scales_of(situation, translation, run)
    model = scored(situation, translation, scales)
    held = matrix_of(situation, ((one.row, one.held) for one in situation.people)) & model.allowed
    if not fresh and situation.curves.all:
        model = replace(model, totals=(*model.totals, *hours_kept(situation, model.allowed)))
    if fresh or not held.any():
        return Problem(situation, translation, scales, model, model.pinned())
    start = held | model.pinned()
    if any(faults(model, start)):
        from solver.cpsat.keep import most_kept

        start = most_kept(model, held, run)
    # The places that must go for the roster to be valid do not count against `max_changes`.
    forced = int((held & ~start).sum())
    holders = Holders(held, forced + situation.settings.max_changes)
    return Problem(situation, translation, scales, replace(model, holders=holders), start)


def without_new_strain(problem: Problem, takes: Bools) -> Problem | None:
    """For a re-plan that goes against a wish of the pack, the problem in which no such wish is newly unmet.

    A manager would rather ring a second person than give somebody a seventh day. But what was published
    against such a wish is no reason to move anybody, so those stay wishes.
    """
    model = problem.model
    if not model.holders:
        return None
    old, new = (
        {(id(one.row), one.account) for one in breaches(model, some, Step.STRAIN)}
        for some in (problem.start, takes)
    )

    stated = problem.translation.model.with_rows_of(Step.STRAIN).rows
    of_pack = {id(row) for row in stated if problem.translation.source(row).record}
    if of_pack.isdisjoint(row for row, _ in new - old):
        return None

    def firm(rows: Iterable[R]) -> Iterator[R]:
        for row in rows:
            if id(row) in of_pack and (people := tuple(p for p in row.people if (id(row), p) not in old)):
                yield replace(row, step=Step.FORBIDDEN, people=people)

    totals, runs = (*model.totals, *firm(model.totals)), (*model.runs, *firm(model.runs))
    return replace(problem, model=replace(model, totals=totals, runs=runs))
