"""What if: change the workplace in memory, solve, and compare. Nothing here is saved.

Remedies, `staffing`, `leave decide` and the answers to wishes are all made of trials.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any, TypeVar

import numpy as np

from scheduler.domain.roster import Breach, Gap, Roster, Shift
from scheduler.domain.text import count, listed
from scheduler.period.published import places_today
from scheduler.period.shifts import paid_hours
from scheduler.period.situation import Situation
from scheduler.planning.solving.accepting import KnownBreaches
from scheduler.planning.solving.assembly import places_of, roster_of
from scheduler.planning.solving.checking import bundles_today
from scheduler.planning.solving.planner import solve_problem
from scheduler.planning.solving.problem import Problem
from scheduler.rules.check import RosterCheck
from scheduler.rules.rulebook import matrix_of, shifts_in, translate
from solver.greedy import fill
from solver.model import Bools, HeadCounts, Model, Penalties, Runs, Step, Totals
from solver.run import Outcome, Run
from solver.verify import Quality, faults, quality

R = TypeVar("R", Totals, Runs)

_QUICK_PROOF = 0.3  # deterministic seconds, in which CP-SAT refutes most of what can be refuted


@dataclass(frozen=True, eq=False)
class Trial:
    """A valid assignment of a problem, with what a solver has proven of it."""

    problem: Problem
    takes: Bools
    outcome: Outcome | None = None
    is_refuted: bool = False  # no assignment reaches what `reaching` asked for

    @classmethod
    def of(cls, problem: Problem, roster: Roster) -> "Trial":
        """A saved roster, as far as its places are still to be planned. Today's data may make it invalid."""
        situation = problem.situation
        work = bundles_today(situation, places_today(roster, situation.workplace.employees))
        return cls(problem, matrix_of(situation, ((one.row, work[one.name]) for one in situation.people)))

    @cached_property
    def work(self) -> dict[str, list[Shift]]:
        """Each person's shifts, by name."""
        situation = self.problem.situation
        return {one.name: shifts_in(situation, self.takes[one.row]) for one in situation.people}

    @cached_property
    def check(self) -> RosterCheck:
        """Says what stands in the way of a change to it."""
        return RosterCheck(self.problem.situation, self.work)

    @cached_property
    def quality(self) -> Quality:
        """Its penalties and scores."""
        return quality(self.problem.model, self.takes)

    @property
    def penalties(self) -> Penalties:
        """What it costs on each step of the objective."""
        return self.quality.penalties

    def reaches(self, most: Sequence[int]) -> bool:
        """Whether it costs no more than that on each of the first steps."""
        return all(own <= limit for own, limit in zip(self.penalties, most, strict=False))

    def proves(self, step: Step) -> bool:
        """Whether no assignment is better on the steps up to and including that one."""
        return not any(self.penalties.through(step)) or bool(self.outcome and self.outcome.proves(step))

    @cached_property
    def roster(self) -> Roster:
        """The assignment as a roster, checked against every rule of its situation."""
        situation = self.problem.situation
        return roster_of(situation, places_of(situation, self.takes))

    def hours(self, name: str) -> Fraction:
        """Somebody's paid hours in the period, with those that are history."""
        history = self.problem.situation.named[name].history
        return paid_hours([*self.work[name], *(place.shift for place in history)])


def changed(situation: Situation, **tables: Any) -> Situation:
    """The situation with other rows in some of the workplace's tables."""
    return replace(situation, workplace=replace(situation.workplace, **tables))


def up_to(situation: Situation, last: Step) -> Problem:
    """The problem of planning afresh, in which only the steps up to `last` count, and no score does."""
    translation = translate(situation)
    return cut_down(Problem(situation, translation, [], translation.model, translation.model.pinned()), last)


def cut_down(problem: Problem, last: Step) -> Problem:
    """A problem without its scores, its optional jobs' wish for people, and the steps after `last`."""
    model = problem.model.with_rows_of(*(step for step in Step if step <= last))
    demand, nobody = model.demand * ~model.optional, np.zeros(model.jobs, np.bool_)
    model = replace(
        model,
        satisfaction=np.zeros_like(model.satisfaction),
        scoring=replace(model.scoring, counted=np.zeros(model.people, np.bool_)),
        demand=demand,
        head_counts=model.head_counts and HeadCounts(model.minimum, model.maximum, nobody, menu=demand == 0),
    )
    return replace(problem, model=model)


def with_model(problem: Problem, **fields: Any) -> Problem:
    """The problem with other values in its model, and a start that is valid for them."""
    model = replace(problem.model, **fields)
    return replace(problem, model=model, start=model.pinned())


def excused(problem: Problem, people: Collection[int]) -> Problem:
    """The problem without these people's own musts that ask for work, such as a least number of days."""

    def others(rows: tuple[R, ...]) -> tuple[R, ...]:
        found = (
            replace(row, people=tuple(one for one in row.people if one not in people))
            if row.step is Step.BROKEN
            else row
            for row in rows
        )
        return tuple(row for row in found if row.people)

    return with_model(problem, totals=others(problem.model.totals), runs=others(problem.model.runs))


def solved(problem: Problem, run: Run, like: Trial | None = None, solver: str = "auto") -> Trial:
    """The best that is found in the time. It starts from as much of `like` as the problem allows."""
    begun = _begun(problem, like)
    if not problem.model.scoring.counted.any() and not any(begun.penalties):
        return begun
    if not run.remaining():
        return begun
    outcome = solve_problem(replace(problem, start=begun.takes), solver, run)
    assert outcome.takes is not None
    return Trial(problem, outcome.takes, outcome)


def reaching(problem: Problem, most: Sequence[int], run: Run, like: Trial | None = None) -> Trial:
    """A trial that `reaches` those penalties, or else the best that was seen, which may be a poor one.

    CP-SAT is the quicker to refute, and the search to find, so they take turns.
    """
    from solver.cpsat.within import within

    best = _begun(problem, like)
    for work in (_QUICK_PROOF, inf):
        if best.reaches(most) or not run.remaining():
            break
        takes, is_settled = within(problem.model, most, best.takes, run, work)
        if is_settled or takes is not None:
            return replace(best, is_refuted=True) if takes is None else Trial(problem, takes)
        if work < inf:
            best = solved(problem, share(run, 2), best)
    return best


def _begun(problem: Problem, like: Trial | None) -> Trial:
    return Trial(problem, fill(problem.model, _carried(like, problem) if like else problem.start))


def _carried(trial: Trial, problem: Problem) -> Bools:
    """People go by their names and shifts by their keys, since a change may add or remove either."""
    before, after, model = trial.problem.situation, problem.situation, problem.model
    takes = np.zeros(model.allowed.shape, np.bool_)
    for row, column in np.argwhere(trial.takes).tolist():
        person, key = after.named.get(before.people[row].name), before.shifts[column].key
        if person and key in after.columns:
            takes[person.row, after.columns[key]] = True
    takes = (takes & model.allowed) | model.pinned()
    if not any(faults(model, takes)):
        return takes
    return problem.start if model.holders else _kept(model, takes)


def _kept(model: Model, wanted: Bools) -> Bools:
    """Those of the wanted places that can be taken one after another."""
    return fill(replace(model.with_rows_of(Step.FORBIDDEN), allowed=wanted), model.pinned())


def share(run: Run, parts: float) -> Run:
    """The run, ending after one of so many parts of the time that is left."""
    return run.within(run.remaining() / max(1, parts))


def opened(before: Roster, after: Roster) -> list[Gap]:
    """The needed shifts that have more places open afterwards, if there is more open in all."""
    needed = [before.needed_gaps, after.needed_gaps]
    was = {gap.shift.key: gap.places for gap in needed[0]}
    size = [sum(gap.places * (gap.shift.hours if gap.shift.hourly else 1) for gap in gaps) for gaps in needed]
    below = [sum(gap.places > gap.shift.people - gap.shift.minimum for gap in gaps) for gaps in needed]
    is_worse = size[1] > size[0] or below[1] > below[0]
    return [gap for gap in needed[1] if is_worse and gap.places > was.get(gap.shift.key, 0)]


def in_words(gaps: Sequence[Gap], zone: tzinfo) -> str:
    """'2 places are open: Tue 5 Jan, Night and Wed 6 Jan, Early'. Need by the hour goes by its hours."""
    labels = [gap.shift.label + f" {gap.shift.clock(zone)}" * gap.shift.hourly for gap in gaps]
    hours = sum(gap.places * gap.shift.hours for gap in gaps if gap.shift.hourly)
    places = sum(gap.places for gap in gaps if not gap.shift.hourly)
    amounts = [count(amount, noun) for amount, noun in ((places, "place"), (hours, "hour")) if amount]
    named = (
        " and ".join(labels) if len(labels) < 3 else f"{labels[0]}; {labels[1]} and {len(labels) - 2} more"
    )
    return f"{listed(amounts)} {'is' if places + hours == 1 else 'are'} open: {named}"


def newly(before: Roster, after: Roster, counts: Callable[[Breach], bool] = bool) -> Iterator[Breach]:
    """The breaches of musts, and then of wishes, that there are only afterwards."""
    known = KnownBreaches([*before.broken, *before.unmet])
    return (one for one in (*after.broken, *after.unmet) if counts(one) and one not in known)
