"""Warnings and hints that are saved with a roster."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from scheduler.domain.text import HUNDREDTHS, count, listed, number
from scheduler.domain.time import DAY, Period, day_label
from scheduler.planning.period.carry_over import is_comparable
from scheduler.planning.period.ratings import SECONDS
from scheduler.planning.rules.pins import overridden
from scheduler.planning.solving.problem import Problem
from solver.model import Bools

_MUCH = Fraction(3, 2)  # one person's figure "differs much" from another's at this ratio
_TRY_SHARE = "`fairshift config fairness share` compares each person with the most that they could get."


def notes_on(problem: Problem, takes: Bools) -> Iterator[str]:
    situation = problem.situation
    yield from overridden(situation)
    yield from _too_few_hours(problem, takes)
    if problem.model.holders:
        yield "A re-plan moves no place for fairness alone, unless it is solved with --fresh."
    for roster in situation.preceding:
        if not is_comparable(situation, roster):
            yield f"Nothing is carried over from {roster.period}: its scores are points, not shares."
    if situation.settings.fairness == "points":
        yield from _unlike_people(problem)


def _too_few_hours(problem: Problem, takes: Bools) -> Iterator[str]:
    """Of whole weeks only, and not for somebody who is away: there a shortfall is no news."""
    situation, weeks = problem.situation, problem.model.weeks
    if weeks is None:
        return
    period, unit = situation.period, Fraction(problem.rules.load_unit, SECONDS)
    for index, lacking in enumerate((weeks.least - takes @ weeks.load).T.tolist()):
        week = Period(first := situation.week(index), first + 6 * DAY)
        short = [
            f"{person.name} by {count(amount * unit, 'hour')}"
            for person, amount in zip(situation.people, lacking, strict=True)
            if amount > 0 and period.covers(week) and not person.days_away(week, situation.settings)
        ]
        if short:
            yield f"Short of their minimum hours in the week of {day_label(first)}: {listed(short)}."


def _unlike_people(problem: Problem) -> Iterator[str]:
    """Points compare badly where people rate on different scales or work very different hours."""
    model, unit = problem.model, Fraction(problem.rules.satisfaction_unit, HUNDREDTHS)
    able = [person for person in problem.situation.people if model.allowed[person.row].any()]
    sums, counts = model.satisfaction.sum(axis=1).tolist(), model.allowed.sum(axis=1).tolist()
    averages = {person.name: unit * sums[person.row] / counts[person.row] for person in able}
    budgets = {person.name: person.budget for person in able if person.budget is not None}
    if apart := _far_apart(averages):
        yield f"Rating scales differ much (averages: {apart}), so low raters get more work. {_TRY_SHARE}"
    elif apart := _far_apart(budgets):
        yield f"Budgets differ much ({apart}), and under points a part-timer looks worst off. {_TRY_SHARE}"


def _far_apart(figures: Mapping[str, Fraction]) -> str:
    if not figures:
        return ""
    low, high = min(figures, key=figures.__getitem__), max(figures, key=figures.__getitem__)
    if figures[high] == figures[low] or figures[high] < _MUCH * figures[low]:
        return ""
    return f"{low} {number(figures[low])} and {high} {number(figures[high])}"
