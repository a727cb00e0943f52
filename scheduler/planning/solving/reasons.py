"""Why each open place is open: who is stopped by what, and whether any roster could do better."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from scheduler.domain.roster import Gap, Shift
from scheduler.domain.text import count, listed, number
from scheduler.domain.time import day_label
from scheduler.planning.period.ratings import SECONDS
from scheduler.planning.rules.breach import skills_named
from scheduler.planning.rules.check import obstacles
from scheduler.planning.rules.translation import qualified, shifts_in
from scheduler.planning.solving.problem import Problem
from solver.bounds.penalties import Shortage, shortages
from solver.model import Bools

_MOST_NAMED = 5


def gaps_of(problem: Problem, takes: Bools, staffing_proven: bool) -> Iterator[Gap]:
    """`takes` must leave nobody free for an open place."""
    situation = problem.situation
    missing = problem.model.demand - takes.sum(axis=0)
    if not missing.any():
        return
    skilled = qualified(situation)
    # A shortage accounts for its jobs' open places if no more of them are open than it proves.
    proofs = {
        job: shortage
        for shortage in shortages(problem.model)
        if staffing_proven or (missing * problem.model.priority)[list(shortage.jobs)].sum() <= shortage.open
        for job in shortage.jobs
    }
    for column in np.flatnonzero(missing).tolist():
        shift, places = situation.shifts[column], int(missing[column])
        skills = f" with {skills_named(shift.skills)}" if shift.skills else ""
        need = f"{shift.label} needs {shift.people}{skills} and has {shift.people - places}"
        if situation.has_begun(shift):
            yield Gap(
                shift=shift, places=places, reason=f"{need}: it had begun before it was planned.", proven=True
            )
            continue
        proof = (
            _shortage(problem, proofs[column]) if column in proofs else _no_shortage(problem, staffing_proven)
        )
        reason = f"{need}; {_who_can(problem, takes, skilled[:, column], shift)}. {proof}"
        yield Gap(shift=shift, places=places, reason=reason, proven=staffing_proven or column in proofs)


def _who_can(problem: Problem, takes: Bools, skilled: Bools, shift: Shift) -> str:
    """'only Ada can: Bo is on leave, Cy would have ...'."""
    situation, column = problem.situation, problem.situation.columns[shift.key]
    crew = [situation.people[row].name for row in np.flatnonzero(takes[:, column])]
    can = f"only {listed(crew)} can" if crew else "nobody can"
    others = np.flatnonzero(skilled & ~takes[:, column]).tolist()
    if not others and not shift.skills:
        return f"{can}: there is nobody else"
    if not others:
        return f"{f'{can}: nobody else' if crew else 'nobody'} has {skills_named(shift.skills)}"
    stopped = []
    for row in others[:_MOST_NAMED]:
        first, *_ = obstacles(situation, situation.people[row], shifts_in(situation, takes[row]), shift)
        stopped.append(first.as_obstacle())
    if rest := others[_MOST_NAMED:]:
        busy = int(problem.model.allowed[rest, column].sum())
        groups = [(busy, "stopped by their other jobs"), (len(rest) - busy, "away or barred from it")]
        stopped += [f"{many} more {'is' if many == 1 else 'are'} {why}" for many, why in groups if many]
    return f"{can}: {', '.join(stopped)}"


def _no_shortage(problem: Problem, staffing_proven: bool) -> str:
    if not staffing_proven:
        return "It was not filled in the time allowed: a longer --time-limit may fill it."
    if problem.model.holders:
        changes = problem.situation.settings.max_changes
        return (
            f"Proven: no re-plan within max_changes ({changes}) is better staffed. One with --fresh may be."
        )
    return "Proven: no roster is better staffed."


def _shortage(problem: Problem, shortage: Shortage) -> str:
    situation, rules = problem.situation, problem.rules
    shifts = [situation.shifts[job] for job in shortage.jobs]
    unit = {"budget": Fraction(rules.effort_unit, SECONDS), "hours": Fraction(rules.load_unit, SECONDS)}
    needed, available = (n * unit.get(shortage.kind, 1) for n in (shortage.needed, shortage.available))
    jobs, within = count(len(shifts), "job"), ""
    if shortage.week is not None:
        within = f" in the week of {day_label(situation.week(shortage.week))}"
    moment = max(shift.start for shift in shifts).astimezone(situation.settings.zone)
    wants, has = count(needed, "person", "people"), number(available)
    facts = {
        "able": f"{wants} needed, {has} available",
        "moment": f"on {day_label(moment)} at {moment:%H:%M}, {jobs} need {wants}, with {has} available",
        "rest": f"{jobs} too close together for anybody to take two need {wants}, with {has} available",
        "budget": f"{jobs} need an effort of at least {number(needed)}, and the budgets give {has}",
        "hours": f"{jobs} need {count(needed, 'hour')}{within}, and the weekly limits give {has}",
        "jobs": f"{count(needed, 'place')} must be filled{within}, and people's limits let them take {has}",
    }
    pinned = " (pinned places apart)" if np.isin(problem.model.pins[:, 1], shortage.jobs).any() else ""
    return f"Proven shortage: {facts[shortage.kind]}{pinned}."
