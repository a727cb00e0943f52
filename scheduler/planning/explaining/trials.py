"""Tries each remedy by solving again, and keeps those that are seen to help."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice

import numpy as np

from scheduler.domain.roster import Breach, Roster, Shift
from scheduler.domain.text import count, from_hundredths
from scheduler.domain.verdict import score_text
from scheduler.period.published import places_today
from scheduler.period.situation import Situation
from scheduler.planning.explaining.remedies import (
    Remedy,
    for_broken_rules,
    for_open_places,
    for_worst_off,
    in_turn,
)
from scheduler.planning.solving.checking import bundles_today
from scheduler.planning.solving.planner import solve_problem
from scheduler.planning.solving.problem import Problem, problem_of
from scheduler.planning.solving.replanning import for_replan
from scheduler.rules.translation import matrix_of
from scheduler.rules.words import shifts_named
from solver.greedy import fill
from solver.model import Bools, Ints, Step
from solver.run import Run
from solver.verify import Quality, faults, quality

_MOST_TRIED = 8
_MOST_KEPT = 4
_WORST_OFF_TRIED = 3


@dataclass(frozen=True)
class Suggestion:
    """A remedy that was seen to help."""

    text: str  # '8 more hours of budget for Bo fills Tue 5 Jan, Night.'
    command: str
    open_places: int  # after the change, among those that have not started
    value: Decimal


@dataclass(frozen=True)
class Advice:
    """What came of trying remedies."""

    suggestions: list[Suggestion]
    tried: int
    solve: str  # the command that turns a change into a roster


@dataclass(frozen=True, eq=False)
class _Trial:
    problem: Problem
    takes: Bools
    quality: Quality

    @property
    def missing(self) -> Ints:
        model = self.problem.model
        return np.where(model.optional, 0, np.maximum(0, model.demand - self.takes.sum(axis=0)))

    @property
    def scores(self) -> Ints:
        return self.problem.model.scoring.scores((self.problem.model.satisfaction * self.takes).sum(axis=1))

    def open_shifts(self) -> list[Shift]:
        situation = self.problem.situation
        shifts = (situation.shifts[column] for column in np.flatnonzero(self.missing))
        return sorted((s for s in shifts if not situation.has_begun(s)), key=lambda shift: -shift.priority)

    def lowest(self) -> list[int]:
        counted = self.problem.model.scoring.counted
        return np.flatnonzero(counted & (self.scores == self.quality.value)).tolist()


def advise(situation: Situation, roster: Roster, run: Run) -> Advice:
    """Open places and broken rules come first. Only moving jobs lifts scores, so those go as with --fresh."""
    broken = [breach for breach in roster.broken if not breach.accepted]
    fresh = not broken and not any(
        situation.today(gap.shift) and not gap.shift.optional for gap in roster.gaps
    )
    situation = for_replan(situation, fresh=fresh)
    bundles = bundles_today(situation, places_today(roster, situation.workplace.employees))
    takes = matrix_of(situation, ((person.row, bundles[person.name]) for person in situation.people))
    problem = problem_of(situation, run, fresh)
    # A change must beat both the saved roster and what solving again gives without it.
    again = _solve(problem, takes, run.within(run.remaining() / 5))
    saved = (
        again if any(faults(problem.model, takes)) else _Trial(problem, takes, quality(problem.model, takes))
    )
    found = []
    if effect := _effect(roster, saved, again):
        found.append(_suggestion(_solving_again(situation, fresh), effect, again))
    waiting, tried = list(islice(_remedies(saved, broken), _MOST_TRIED)), 0
    while waiting and len(found) < _MOST_KEPT and run.remaining() > 0:
        remedy = waiting.pop(0)
        changed = problem_of(replace(situation, workplace=remedy.workplace), run, fresh)
        trial = _solve(changed, again.takes, run.within(run.remaining() / (len(waiting) + 1)))
        tried += 1
        helps = _needs_the_change(again, trial) and _effect(roster, again, trial)
        if helps and (effect := _effect(roster, saved, trial)):
            found.append(_suggestion(remedy, effect, trial))
            waiting = [one for one in waiting if not remedy.rule or one.rule != remedy.rule]
    return Advice(found, tried, _solving_again(situation, fresh).command)


def _remedies(saved: _Trial, broken: list[Breach]) -> Iterator[Remedy]:
    situation, shifts = saved.problem.situation, saved.open_shifts()
    if shifts or broken:
        filling = list(islice(for_open_places(situation, saved.takes, shifts), _MOST_TRIED)) if shifts else []
        return in_turn([filling, list(for_broken_rules(situation, saved.takes, broken))])
    lowest = [situation.people[row] for row in saved.lowest()[:_WORST_OFF_TRIED]]
    return for_worst_off(situation, saved.takes, lowest)


def _solve(problem: Problem, start: Bools, run: Run) -> _Trial:
    start = np.pad(start, ((0, problem.model.people - len(start)), (0, 0)))
    if not any(faults(problem.model, start)):
        problem = replace(problem, start=fill(problem.model, start))
    takes = solve_problem(problem, "auto", run).takes
    assert takes is not None
    return _Trial(problem, takes, quality(problem.model, takes))


def _solving_again(situation: Situation, fresh: bool) -> Remedy:
    command = f"fairshift solve {situation.period.as_options}"
    if not situation.is_replan:
        return Remedy("solving again", command, situation.workplace)
    if fresh:
        return Remedy("planning afresh, which may move any job,", f"{command} --fresh", situation.workplace)
    changes = count(situation.settings.max_changes, "change")
    return Remedy(f"re-planning with up to {changes}", command, situation.workplace)


def _needs_the_change(base: _Trial, trial: _Trial) -> bool:
    """A roster that was as good without the change shows only that the search went on."""
    model = base.problem.model
    if trial.takes[model.people :].any() or any(faults(model, trial.takes[: model.people])):
        return True
    return quality(model, trial.takes[: model.people]).penalties.broken > trial.quality.penalties.broken


def _effect(roster: Roster, before: _Trial, after: _Trial) -> str:
    situation = before.problem.situation
    old, new = before.quality.penalties, after.quality.penalties
    if new.through(Step.OPEN) < old.through(Step.OPEN):
        filled, opened = (
            [situation.shifts[column] for column in np.flatnonzero(differs)]
            for differs in (after.missing < before.missing, after.missing > before.missing)
        )
        wholly = not after.missing[after.missing < before.missing].any()
        cost = f", and opens a place of {shifts_named(opened, 2)}" if opened else ""
        gains = [f"{'' if wholly else 'partly '}fills {shifts_named(filled, 2)}"] if filled else []
        if new.broken < old.broken:
            gains.append("mends some of what is broken" if new.broken else "leaves no rule broken")
        return " and ".join(gains) + cost
    if new > old or after.quality.scores <= before.quality.scores:
        return ""
    today = replace(roster, settings=situation.settings)
    was, now = (score_text(today, from_hundredths(one.quality.value)) for one in (before, after))
    if from_hundredths(before.quality.value) != roster.value:
        was += " (by today's data)"
    by_load = situation.settings.fairness == "burden"
    worst = "the heaviest load" if by_load else "the lowest score"
    if after.quality.value > before.quality.value:
        return f"{'lightens' if by_load else 'lifts'} {worst} from {was} to {now}"
    if len(after.lowest()) < len(before.lowest()):
        left = count(len(after.lowest()), "person", "people")
        return f"leaves {left} at {worst} of {was}, in place of {len(before.lowest())}"
    return ""


def _suggestion(remedy: Remedy, effect: str, trial: _Trial) -> Suggestion:
    text = f"{remedy.text[0].upper()}{remedy.text[1:]} {effect}."
    return Suggestion(text, remedy.command, int(trial.missing.sum()), from_hundredths(trial.quality.value))
