"""What is proven about each open place, in a manager's words."""

from fractions import Fraction

import numpy as np

from scheduler.domain.text import count, number
from scheduler.domain.time import day_label
from scheduler.period.ratings import SECONDS
from scheduler.planning.solving.problem import Problem
from scheduler.planning.solving.reasons import Proof
from solver.bounds.penalties import Shortage, shortages
from solver.model import Step
from solver.run import Outcome

_NOT_PROVEN = Proof("It was not filled in the time allowed: a longer --time-limit may fill it.", False)


def proofs_of(problem: Problem, outcome: Outcome) -> dict[int, Proof]:
    """For each column with an open place: a shortage that explains it, else what the solver proved."""
    assert outcome.takes is not None
    model = problem.model
    lacking = np.maximum(0, model.demand - outcome.takes.sum(axis=0))
    proofs = {job: _by_solver(problem, outcome, job) for job in np.flatnonzero(lacking).tolist()}
    for shortage in shortages(model) if proofs else ():
        # A shortage accounts for its jobs' open places if no more of them are open than it proves.
        if outcome.staffing_proven or (lacking * model.priority)[list(shortage.jobs)].sum() <= shortage.open:
            proof = Proof(_in_words(problem, shortage), True)
            proofs |= {job: proof for job in shortage.jobs if job in proofs}
    return proofs


def _by_solver(problem: Problem, outcome: Outcome, job: int) -> Proof:
    model = problem.model
    if model.optional[job]:
        return Proof("", outcome.proves(Step.OPTIONAL))
    if not outcome.staffing_proven:
        return _NOT_PROVEN
    musts = any(row.step is Step.BROKEN for rows in (model.totals, model.runs, model.crews) for row in rows)
    better = "that keeps the rules as well is better staffed" if musts else "is better staffed"
    if model.holders:
        changes = problem.situation.settings.max_changes
        return Proof(
            f"Proven: no re-plan within max_changes ({changes}) {better}. One with --fresh may be.", True
        )
    return Proof(f"Proven: no roster {better}.", True)


def _in_words(problem: Problem, shortage: Shortage) -> str:
    situation, translation = problem.situation, problem.translation
    shifts = [situation.shifts[job] for job in shortage.jobs]
    source = translation.source(shortage.row) if shortage.row else None
    unit, within = Fraction(1), ""
    if shortage.kind == "budget":
        unit = Fraction(translation.effort_unit, SECONDS)
    elif source and shortage.kind == "total":
        unit = source.unit
    if source and source.stretch:
        first, last = map(day_label, (source.stretch.first, source.stretch.last))
        within = f" from {first} to {last}" if source.record else f" in the week of {first}"
    needed, has = shortage.needed * unit, number(shortage.available * unit)
    jobs, wants = count(len(shifts), "job"), count(needed, "person", "people")
    rule = source.record if source else None
    counted = "hours" if not rule else "days" if rule.unit == "days off" else rule.unit or "places"
    amount = count(needed, counted.removesuffix("s"))
    limits = f"limits such as rule {rule.id}" if rule else "the weekly limits"
    moment = max(shift.start for shift in shifts).astimezone(situation.settings.zone)
    facts = {
        "able": f"{wants} needed, {has} available",
        "moment": f"on {day_label(moment)} at {moment:%H:%M}, {jobs} need {wants}, with {has} available",
        "rest": f"{jobs} too close together for anybody to take two need {wants}, with {has} available",
        "budget": f"{jobs} need an effort of at least {number(needed)}, and the budgets give {has}",
        "total": f"{jobs} need {amount}{within}, and {limits} give {has}",
        "jobs": f"{count(needed, 'place')} must be filled{within}, and people's limits let them take {has}",
    }
    pinned = " (pinned places apart)" if np.isin(problem.model.pins[:, 1], shortage.jobs).any() else ""
    return f"Proven shortage: {facts[shortage.kind]}{pinned}."
