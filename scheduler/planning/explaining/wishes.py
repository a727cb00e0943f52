"""An answer to each unmet wish, fit to give to that person: it names colleagues, but never their reasons."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from scheduler.domain.roster import Breach, Roster
from scheduler.domain.text import count, listed
from scheduler.domain.time import Period
from scheduler.period.published import as_today
from scheduler.period.situation import Situation
from scheduler.planning.explaining.trials import Trial, cut_down, newly, opened, share, solved, with_model
from scheduler.planning.solving.accepting import whose_rule
from scheduler.planning.solving.problem import Problem, problem_of
from scheduler.planning.solving.replanning import for_replan
from scheduler.planning.solving.scoring import requests, requests_granted
from scheduler.rules.rows import counted
from scheduler.rules.words import shifts_named
from solver.model import Crews, Runs, Step, Totals
from solver.run import Run
from solver.verify import faults

_PAIRS_AT_ONCE = 600  # of a person and a shift: in a larger roster, only the days near the wish may change
_DAYS_AROUND = 3
_FIRST = 10_000  # the weight that puts a wish before the safe minimums
_MOST_CHANGES_NAMED = 6


@dataclass(frozen=True)
class Answer:
    """What it would take to meet one wish."""

    wish: str  # what they have instead, as the roster lists it
    text: str
    changes: list[str]  # that would meet it
    is_free: bool  # those changes cost nobody anything


def answers(situation: Situation, roster: Roster, name: str, run: Run) -> list[Answer]:
    """One for each rule of which the person has an unmet wish. `name` is theirs of today."""
    roster, wishes = as_today(roster, situation.workplace.employees), defaultdict(list)
    for breach in (one for one in roster.unmet if one.employee == name):
        wishes[whose_rule(breach)].append(breach)
    if not wishes or name not in situation.named or not situation.shifts:
        return []
    situation = for_replan(situation, fresh=True)
    problem = cut_down(problem_of(situation, run, fresh=True), Step.WISHES)
    saved = Trial.of(problem, roster)
    if any(faults(problem.model, saved.takes)):
        text = "The roster no longer fits today's data, so nothing could be tried."
        return [Answer(_in_words(wish), text, [], False) for wish in wishes.values()]
    return [_answer(saved, wish, share(run, len(wishes) - at)) for at, wish in enumerate(wishes.values())]


def _answer(saved: Trial, wish: Sequence[Breach], run: Run) -> Answer:
    name, situation = wish[0].employee or "", saved.problem.situation

    def size(trial: Trial) -> int:
        return sum(one.size for one in trial.roster.unmet if whose_rule(one) == whose_rule(wish[0]))

    if not size(saved):
        return Answer(_in_words(wish), "By today's data this is no longer an unmet wish.", [], False)
    problem, is_whole = _put_first(saved, wish)
    trial = solved(problem, run, saved, "cpsat")
    is_proven = is_whole and trial.proves(Step.WISHES)
    if size(trial) >= size(saved):
        text = (
            f"No roster meets it, given the shifts, the pins and the limits that {name} has."
            if is_whole and trial.proves(Step.MISSING)
            else "No change that meets it was found."
        )
        return Answer(_in_words(wish), text, [], False)
    changes, costs = _changes(saved, trial), list(_costs(saved, trial, wish[0]))
    meeting = "Meeting more of it" if size(trial) else "Meeting it"
    if not costs:
        text = f"{meeting} would cost nobody a wish or their hours."
    else:
        text = f"{meeting} has a price: {'; '.join(costs)}."
        text += " No other way costs less." if is_proven else " That is the least that was found."
        text += _whose_turn(situation, saved, trial, wish[0])
    return Answer(_in_words(wish), text, changes, not costs)


def _in_words(wish: Sequence[Breach]) -> str:
    return " ".join(one.reason for one in wish[:3]) + f" There are {len(wish) - 3} more like it." * (
        len(wish) > 3
    )


def _put_first(saved: Trial, wish: Sequence[Breach]) -> tuple[Problem, bool]:
    """The problem in which this wish comes first and few changes last, and whether any day may change."""
    problem, takes = saved.problem, saved.takes
    situation, model, translation = problem.situation, problem.model, problem.translation
    person = situation.named[wish[0].employee or ""].row

    def is_it(row: Totals | Runs | Crews) -> bool:
        theirs = (row.beside or ()) if isinstance(row, Crews) else row.people
        if person not in theirs or row.step <= Step.CHANGES:
            return False
        source = translation.source(row, person)
        return source.rule == wish[0].rule and wish[0].id in (None, source.record and source.record.id)

    rules = translation.model
    totals = [
        replace(r, people=(person,), step=Step.MISSING, weight=_FIRST) for r in rules.totals if is_it(r)
    ]
    runs = [replace(r, people=(person,), step=Step.MISSING, weight=_FIRST) for r in rules.runs if is_it(r)]
    crews = [replace(r, beside=(person,), step=Step.MISSING, weight=_FIRST) for r in rules.crews if is_it(r)]

    days = [Period(one.first_day, one.last_day).widened(_DAYS_AROUND) for one in wish]
    free = np.array([any(shift.day in near for near in days) for shift in situation.shifts])
    free |= model.allowed.sum() <= _PAIRS_AT_ONCE
    for row in range(model.people):
        for cells, is_held in ((takes[row], True), (model.allowed[row] & ~takes[row], False)):
            if groups := tuple((column,) for column in np.flatnonzero(cells & free).tolist()):
                kept = len(groups) * is_held
                totals.append(counted((row,), groups, least=kept, most=kept, step=Step.OPTIONAL))
    problem = with_model(
        problem,
        allowed=model.allowed & (free | takes),
        pins=np.argwhere(model.pinned() | (takes & ~free)),
        totals=(*model.totals, *totals),
        runs=(*model.runs, *runs),
        crews=(*model.crews, *crews),
    )
    return problem, bool(free.all())


def _changes(before: Trial, after: Trial) -> list[str]:
    situation, found = before.problem.situation, []
    for column in np.flatnonzero((before.takes != after.takes).any(axis=0)).tolist():
        old, new, shift = before.takes[:, column], after.takes[:, column], situation.shifts[column]
        come, go = (
            listed([situation.people[row].name for row in np.flatnonzero(one)])
            for one in (new & ~old, old & ~new)
        )
        label = shift.label + f" {shift.clock(situation.settings.zone)}" * shift.hourly
        found.append(f"{label}: {come or 'nobody'}" + f" in place of {go}" * bool(go))
    if len(found) > _MOST_CHANGES_NAMED:
        found[_MOST_CHANGES_NAMED:] = [f"and {len(found) - _MOST_CHANGES_NAMED} more"]
    return found


def _costs(before: Trial, after: Trial, wish: Breach) -> Iterator[str]:
    """Only what kind of thing each colleague would lose is said."""
    situation, harmed = before.problem.situation, defaultdict(list)
    if gaps := opened(before.roster, after.roster):
        yield f"{shifts_named([gap.shift for gap in gaps])} would be short of people"
    table = {rule.id for rule in situation.workplace.rules}
    for breach in newly(before.roster, after.roster, lambda one: whose_rule(one) != whose_rule(wish)):
        if breach.weight is None:
            harm = "would be outside a rule that must hold"
        elif breach.id in table:
            harm = "would lose another wish" if breach.employee == wish.employee else "would lose a wish"
        else:
            harm = "would have worse hours"
        harmed[harm].append(breach.employee or "the team")
    for harm, names in harmed.items():
        yield f"{listed(list(dict.fromkeys(names)))} {harm}"
    reserves = [one.name for one in situation.people if one.employee.reserve]
    if (more := sum(after.hours(name) - before.hours(name) for name in reserves)) > 0:
        yield f"reserves would work {count(more, 'more hour')}"


def _whose_turn(situation: Situation, before: Trial, after: Trial, wish: Breach) -> str:
    """Where it stands against one colleague's wish and nothing else, why theirs came first."""
    lost = list(newly(before.roster, after.roster))
    names, table = {one.employee for one in lost}, {rule.id for rule in situation.workplace.rules}
    if (
        len(names) != 1
        or names & {None, wish.employee}
        or any(not one.weight or one.id not in table for one in lost)
    ):
        return ""
    name, other = wish.employee or "", lost[0].employee or ""
    if sum(one.weight or 0 for one in lost) > (wish.weight or 0):
        return f" That weighs more than {name}'s."
    model = before.problem.model
    own, theirs = (model.claim(Step.WISHES, situation.named[one].row) for one in (name, other))
    if theirs > own:
        had = count(requests_granted(situation)[situation.named[name].row], "request")
        return (
            f" Whoever has had fewer requests granted goes first, and that is {other}: "
            f"{name} had {had} granted in the 12 months before, and this roster's count too."
        )
    is_request = any(rule.id == wish.id for rule in requests(situation)[situation.named[name].row])
    return f" The two had had as many requests granted, so {name} goes first next time." * (
        is_request and theirs == own
    )
