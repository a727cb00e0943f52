"""Who gets the holiday? Weighs requests for leave together, and grants each whole or not at all.

Requests can be granted if some roster with them is no worse than the best without them on safe minimums,
musts, open places and the wishes of the pack of rules.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, tzinfo
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scheduler.domain.records import Leave
from scheduler.domain.recurrence import is_endless, occurrences
from scheduler.domain.roster import Breach, Shift
from scheduler.domain.text import listed
from scheduler.domain.time import DAY, SECOND, Period, instant, runs_of, week_of
from scheduler.domain.workplace import Workplace
from scheduler.period.person import days_of
from scheduler.period.ratings import SECONDS
from scheduler.period.sheets import is_sickness
from scheduler.period.shifts import shifts_of
from scheduler.period.situation import Situation
from scheduler.planning.explaining.trials import (
    Trial,
    changed,
    excused,
    in_words,
    newly,
    opened,
    reaching,
    share,
    solved,
    up_to,
    with_model,
)
from scheduler.planning.solving.problem import Problem
from scheduler.planning.solving.replanning import for_replan
from scheduler.rules.counting import paid_terms
from scheduler.rules.rows import Rows, Source, counted
from solver.model import Step, Totals
from solver.run import Run

_YEAR = 365 * DAY
_ENDLESS = 84 * DAY  # of a request that repeats for ever, so much is tried
_FEW = 4  # requests for the same days, which are tried one by one as the cause of a refusal
_HEAVIEST = 2**40  # the most that one refusal weighs, so that the solvers' sums cannot overflow


@dataclass(frozen=True, eq=False)
class Request:
    """A row of leave, with the times that it covers."""

    leave: Leave
    spans: tuple[tuple[datetime, datetime], ...]
    days: Period

    @classmethod
    def of(cls, leave: Leave, zone: tzinfo) -> "Request":
        """From a row of any status."""
        start = instant(leave.start, zone)
        until = start + (_ENDLESS if is_endless(leave) else 10 * _YEAR)
        spans = tuple((one.start, one.end) for one in occurrences(leave, zone, start - DAY, until))
        return cls(
            leave, spans, days_of((spans[0][0], spans[-1][1]) if spans else (start, start + SECOND), zone)
        )

    @property
    def name(self) -> str:
        """Who asks."""
        return self.leave.employee

    def covers(self, shift: Shift) -> bool:
        """Whether it keeps them from the shift."""
        return any(start < shift.end and shift.start < end for start, end in self.spans)


class Refusal(NamedTuple):
    """A request that cannot be granted beside those that are."""

    request: Request
    reason: str
    rivals: list[Request]  # granted, and in its way
    proven: bool


@dataclass
class Decision:
    """What to answer, and what that adds to the hours."""

    grant: list[Request] = field(default_factory=list)
    refuse: list[Refusal] = field(default_factory=list)
    overtime: Fraction = Fraction(0)  # more hours beyond what is due
    reserve_hours: Fraction = Fraction(0)
    hours_proven: bool = True  # both figures are differences between rosters that are proven best


class _Turn(NamedTuple):
    """How much somebody has had in the last 12 months. The lower goes first."""

    won: int  # leave that was granted while a colleague's for the same days was refused
    granted: int


def periods_of(workplace: Workplace, requests: Iterable[Request], whole: Sequence[Period]) -> list[Period]:
    """The stretches to plan: the weeks that the requests touch, with any of `whole` that those overlap."""
    longest = max(((job.end - job.start).days + 1 for job in workplace.jobs), default=0)
    found, weekday = [], workplace.settings.first_weekday
    for request in requests:
        earlier = shifts_of(workplace, Period(request.days.first - DAY * longest, request.days.first))
        first = min([request.days.first, *(shift.day for shift in earlier if request.covers(shift))])
        if any(one.covers(Period(first, request.days.last)) for one in whole):
            found += [one for one in whole if one.overlaps(request.days)]
        else:
            weeks = Period(week_of(first, weekday), week_of(request.days.last, weekday) + 6 * DAY)
            found += [weeks, *(one for one in whole if one.overlaps(weeks))]
    return runs_of({day for period in found for day in period})


def decide(situations: Sequence[Situation], requests: Sequence[Request], run: Run) -> Decision:
    """The situations are those of `periods_of`, and the requests in the order in which they were made."""
    decision = Decision()
    for at, situation in enumerate(situations):
        own = [one for one in requests if one.days.overlaps(situation.period)]
        situation = for_replan(_with_leave(situation, decision.grant), fresh=True)
        turns = _turns(situation, [one.request for one in decision.refuse])
        _Weighing(situation, own, turns).add_to(decision, share(run, len(situations) - at))
    return decision


def _with_leave(situation: Situation, requests: Iterable[Request]) -> Situation:
    more = (replace(one.leave, status="approved") for one in requests)
    return changed(situation, leave=(*situation.workplace.leave, *more))


def _turns(situation: Situation, refused: Sequence[Request]) -> dict[str, _Turn]:
    """Sickness is nothing that anybody was granted."""
    workplace, since = situation.workplace, situation.period.first - _YEAR

    def recent(rows: Iterable[Leave]) -> list[Request]:
        return [Request.of(one, workplace.settings.zone) for one in rows if one.end.date() > since]

    refused = [*refused, *recent(one for one in workplace.leave_requests if one.status == "refused")]
    granted = recent(one for one in workplace.leave if not is_sickness(one))
    won = Counter(
        one.name for one in granted if any(o.name != one.name and o.days.overlaps(one.days) for o in refused)
    )
    had = Counter(one.name for one in granted)
    return {one.name: _Turn(won[one.name], had[one.name]) for one in workplace.employees}


class _Weighing:
    """The requests of one stretch of days."""

    def __init__(self, situation: Situation, requests: Sequence[Request], turns: dict[str, _Turn]) -> None:
        self._situation, self._requests, self._turns = situation, requests, turns

    def add_to(self, decision: Decision, run: Run) -> None:
        if not self._situation.shifts:
            decision.grant += self._requests
            return
        whole = run.remaining()
        without = solved(self._problem([]), share(run, 6))
        granted, best = self._first_choice(without, share(run, 3))
        waiting, failed = [one for one in self._requests if one not in granted], {}
        while waiting:
            had = Counter(one.name for one in granted)
            waiting.remove(request := min(waiting, key=lambda one: self._level(one.name, had[one.name])))
            trial = self._tried([*granted, request], without, share(run, len(waiting) / 2 + 2), best)
            if _is_no_worse(trial, without):
                granted, best = [*granted, request], trial
            else:
                failed[request] = trial
        for at, (request, trial) in enumerate(failed.items()):
            part = share(run, 3 * (len(failed) - at))
            decision.refuse.append(self._refusal(request, trial, granted, best, without, part))
        decision.grant += [one for one in self._requests if one in granted]
        if granted:
            self._add_hours(decision, granted, best, run.within(whole / 3))

    def _problem(self, granted: Iterable[Request], last: Step = Step.STRAIN) -> Problem:
        """Calling on somebody who answered `if need be` is no reason to refuse, just as a reserve is none."""
        problem = up_to(_with_leave(self._situation, granted), last)
        source = problem.translation.source
        rows = (row for row in problem.model.totals if row.step is not Step.STRAIN or source(row).record)
        return with_model(problem, totals=tuple(rows)) if last is Step.STRAIN else problem

    def _tried(self, granted: Iterable[Request], without: Trial, run: Run, like: Trial) -> Trial:
        return reaching(self._problem(granted), without.penalties.through(Step.STRAIN), run, like)

    def _level(self, name: str, earlier: int) -> _Turn:
        """Somebody's place in the queue, once so many of these requests of theirs are granted."""
        return _Turn(*(amount + earlier for amount in self._turns[name]))

    def _first_choice(self, without: Trial, run: Run) -> tuple[list[Request], Trial]:
        """All of them, or else those that one trial chooses, in which each is a wish to be off."""
        everything = self._tried(self._requests, without, share(run, 4), without)
        if _is_no_worse(everything, without):
            return list(self._requests), everything
        columns, named = self._columns, self._situation.named
        # Leave overrides a pin, and shrinks a minimum. The trial that confirms the choice has both again.
        problem = excused(without.problem, {named[one.name].row for one in self._requests})
        pinned = problem.model.pinned()
        for request in self._requests:
            pinned[named[request.name].row, list(columns[request])] = False
        problem = with_model(
            problem, pins=np.argwhere(pinned), totals=(*problem.model.totals, *self._wishes())
        )
        choice = solved(problem, share(run, 1.25), without)
        chosen = [
            one for one in self._requests if not choice.takes[named[one.name].row, list(columns[one])].any()
        ]
        confirmed = self._tried(chosen, without, run, choice)
        return (chosen, confirmed) if _is_no_worse(confirmed, without) else ([], without)

    @cached_property
    def _columns(self) -> dict[Request, tuple[int, ...]]:
        shifts = self._situation.shifts
        return {
            one: tuple(at for at, shift in enumerate(shifts) if one.covers(shift)) for one in self._requests
        }

    def _wishes(self) -> list[Totals]:
        """A grant to somebody who has had fewer outweighs all those to people who have had more.

        Between equals, as many as can be are granted, and then those that were asked for first.
        """
        asked, own = [one for one in self._requests if self._columns[one]], defaultdict(list)
        for request in asked:
            own[request.name].append(self._columns[request])
        levels = Counter(self._level(name, at) for name, groups in own.items() for at in range(len(groups)))
        weights, below = {}, 0
        for level in sorted(levels, reverse=True):
            weights[level] = min(_HEAVIEST, below + 1)
            below += weights[level] * levels[level]
        rows = []
        for name, groups in own.items():
            # Their first refusal takes away their last grant, which weighs the least.
            lost = [0, *(weights[self._level(name, at)] for at in reversed(range(len(groups))))]
            for most in (most for most in range(len(groups)) if lost[most + 1] > lost[most]):
                rows.append(self._wish(name, groups, most, Step.RESERVE, lost[most + 1] - lost[most]))
        return rows + [
            self._wish(one.name, [self._columns[one]], 0, Step.OPTIONAL, len(asked) - at)
            for at, one in enumerate(asked)
        ]

    def _wish(self, name: str, groups: list[tuple[int, ...]], most: int, step: Step, weight: int) -> Totals:
        return counted((self._situation.named[name].row,), groups, most=most, step=step, weight=weight)

    def _refusal(
        self, request: Request, trial: Trial, granted: list[Request], best: Trial, without: Trial, run: Run
    ) -> Refusal:
        """What stands in the way of a request by itself goes before its clash with others."""
        proven = trial.is_refuted
        finding = "It cannot be covered" if proven else "No cover was found in the time allowed"
        alone = granted and run.remaining() and self._tried([request], without, share(run, 2), without)
        if alone and alone.is_refuted:
            trial, best, granted = alone, without, []
            finding += ", even with no other request granted"
        trial = solved(trial.problem, share(run, 2), trial)
        harm = f"{finding}: in the best roster found with it, {self._harm(request, best, trial)}"
        rivals = self._rivals(request, trial, granted, without, run) if granted else []
        if rivals:
            names = list(dict.fromkeys(one.name for one in rivals))
            own = "their own other request" if names == [request.name] else f"the leave of {listed(names)}"
            harm += f" It clashes with {own}{self._why_after(request, rivals, granted)}."
        return Refusal(request, harm, rivals, proven)

    def _harm(self, request: Request, before: Trial, after: Trial) -> str:
        table = {rule.id for rule in self._situation.workplace.rules}

        def counts(breach: Breach) -> bool:
            return breach.weight is None or not (breach.id is None or breach.id in table)

        if gaps := opened(before.roster, after.roster):
            gaps.sort(key=lambda gap: not request.covers(gap.shift))
            return f"{in_words(gaps, self._situation.settings.zone)}."
        return next(
            (one.reason for one in newly(before.roster, after.roster, counts)),
            "the rules are kept less well.",
        )

    def _rivals(
        self, request: Request, trial: Trial, granted: list[Request], without: Trial, run: Run
    ) -> list[Request]:
        """Among few, the granted requests in whose place it fits. Else those of people who could help."""

        def fits(others: Iterable[Request]) -> bool:
            return _is_no_worse(self._tried([*others, request], without, share(run, 2), without), without)

        near = [one for one in granted if one.days.overlaps(request.days.widened(1))]
        if (
            len(near) <= _FEW
            and run.remaining()
            and (swaps := [one for one in near if fits(o for o in granted if o is not one)])
        ):
            return swaps
        named, allowed = self._situation.named, without.problem.model.allowed
        lacking = [gap.shift for gap in opened(without.roster, trial.roster)]
        columns = [
            at
            for at, shift in enumerate(self._situation.shifts)
            if any(shift.work_key == one.work_key for one in lacking)
        ]
        able = [
            one
            for one in near
            if allowed[named[one.name].row, [at for at in columns if at in self._columns[one]]].any()
        ]
        return (
            able
            or [one for one in near if named[one.name].skills == named[request.name].skills]
            or near
            or granted
        )

    def _why_after(self, request: Request, rivals: Sequence[Request], granted: Sequence[Request]) -> str:
        had = Counter(one.name for one in granted)
        own = self._level(request.name, had[request.name])
        theirs = [self._level(one.name, had[one.name] - 1) for one in rivals if one.name != request.name]
        if theirs and max(theirs) < own:
            won = self._turns[request.name].won > max(self._turns[one.name].won for one in rivals)
            turn = "was preferred more often" if won else "has had more leave granted"
            return f", and {request.name} {turn} in the last 12 months"
        order = self._requests.index
        is_tie = theirs and max(theirs) == own and all(order(one) < order(request) for one in rivals)
        return ", which was asked for first" if is_tie else ""

    def _add_hours(self, decision: Decision, granted: Sequence[Request], best: Trial, run: Run) -> None:
        """Both sides are planned as far as contracts and reserves, and then for the least overtime."""
        after = solved(self._with_overtime(granted), share(run, 2), best)
        before = solved(self._with_overtime([]), run, after)
        more = [max(Fraction(0), new - old) for old, new in zip(_hours(before), _hours(after), strict=True)]
        decision.overtime += more[0]
        decision.reserve_hours += more[1]
        decision.hours_proven &= before.proves(Step.OPTIONAL) and after.proves(Step.OPTIONAL)

    def _with_overtime(self, granted: Sequence[Request]) -> Problem:
        problem = self._problem(granted, Step.RESERVE)
        situation, idle = problem.situation, Trial(problem, np.zeros_like(problem.model.allowed))
        rows, terms = Rows(*problem.model.allowed.shape), paid_terms(situation.shifts)
        for name, due in _due(situation).items():
            left, row = (due - idle.hours(name)) * SECONDS, situation.named[name].row
            rows.limit_total(Source("overtime", Step.OPTIONAL), (row,), terms, most=left, size=terms.divisor)
        return with_model(problem, totals=(*problem.model.totals, *rows.totals()))


def _is_no_worse(trial: Trial, without: Trial) -> bool:
    return trial.reaches(without.penalties.through(Step.STRAIN))


def _due(situation: Situation) -> dict[str, Fraction]:
    pairs = zip(situation.people, situation.hours, strict=True)
    return {one.name: own.due for one, own in pairs if own.due is not None and not one.employee.reserve}


def _hours(trial: Trial) -> tuple[Fraction, Fraction]:
    """Those beyond what is due, and those of reserves."""
    situation = trial.problem.situation
    over = sum(
        (max(Fraction(0), trial.hours(name) - due) for name, due in _due(situation).items()), Fraction(0)
    )
    return over, sum((trial.hours(one.name) for one in situation.people if one.employee.reserve), Fraction(0))
