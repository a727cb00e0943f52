"""Why each open place is open and what is proven about it, and which musts contradict a broken one."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import islice
from math import gcd
from typing import NamedTuple

import numpy as np

from scheduler.domain.need import covers, extends, levels
from scheduler.domain.packs import rules_in_force, way_out
from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Gap, Place, Roster, Shift
from scheduler.domain.text import count, listed, number
from scheduler.domain.time import day_label
from scheduler.period.person import Person
from scheduler.period.presence import skilled
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_parts
from scheduler.period.situation import Situation
from scheduler.planning.solving.problem import Problem
from scheduler.platforms import command
from scheduler.rules.check import RosterCheck
from scheduler.rules.kinds import KINDS, is_must, sentence
from scheduler.rules.rulebook import Depth, translate
from scheduler.rules.words import skills_named
from solver.bounds.penalties import Shortage, shortages
from solver.engine import run_solver
from solver.model import Bools, HeadCounts, Scoring, Step
from solver.run import Outcome, Run, Stopped
from solver.verify import quality

_MOST_TOLD = 100  # jobs whose reasons name people: each name takes a check of all that the person works
_MOST_NAMED = 5
_MOST_FREE_NAMED = 3
_MOST_LOOKED_AT = 3  # broken rules
_LEAST_SECONDS, _MOST_SECONDS = 0.5, 2  # for all of them: what is left of the time limit, or a tenth of it
_MOST_PAIRS = 30_000


class _Proof(NamedTuple):
    """What a solver has shown about some open places."""

    sentence: str
    proven: bool


def gaps_of(
    problem: Problem, check: RosterCheck, coming: Sequence[Place], outcome: Outcome | None
) -> list[Gap]:
    """The period's open places, in order, when `coming` is worked beside its history.

    Without the `outcome` of a solver nothing is claimed about them.
    """
    reasons = _Reasons(problem, check, coming, outcome)
    past = [gap for gap in problem.situation.published.past_gaps if not gap.shift.hourly]
    law, new = problem.situation.settings.law, (*reasons.of_fixed_jobs(), *reasons.of_need())
    gaps = [*past, *(replace(gap, reason=way_out(law, gap.reason)) for gap in new)]
    return sorted(gaps, key=lambda gap: (gap.shift.start, gap.shift.end, gap.shift.key))


class _Reasons:
    def __init__(
        self, problem: Problem, check: RosterCheck, coming: Sequence[Place], outcome: Outcome | None
    ) -> None:
        self._problem, self._situation = problem, problem.situation
        self._check, self._coming, self._outcome = check, coming, outcome
        self._told = 0

    def of_fixed_jobs(self) -> Iterator[Gap]:
        crews: dict[str, list[str]] = defaultdict(list)
        for place in self._coming:
            crews[place.shift.key].append(place.employee)
        for column, shift in enumerate(self._situation.shifts):
            if len(crew := crews[shift.key]) < shift.people:
                yield self._gap(shift, crew, [column], self._shortages.get(column))

    def of_need(self) -> Iterator[Gap]:
        """Each stretch that is short, also on the days that are past."""
        situation, published = self._situation, self._situation.published
        places = [one for one in (*published.history, *published.outside, *self._coming) if one.shift.hourly]
        for stretch, heads in levels(situation.need, [place.shift for place in places]):
            if heads >= stretch.people:
                continue
            # What can still be mended is told apart from what cannot.
            timely = [c for c in self._meeting(stretch) if not situation.too_soon(situation.shifts[c])]
            cut = max(stretch.start, min((situation.shifts[c].start for c in timely), default=stretch.end))
            for start, end, columns in ((stretch.start, cut, []), (cut, stretch.end, timely)):
                if start < end:
                    part = replace(stretch, key=f"{stretch.key} {start:%H%M}", start=start, end=end)
                    crew = [one.employee for one in places if covers(one.shift, part) == end - start]
                    yield self._gap(part, crew, columns, self._too_few(part, crew, heads), heads)

    def _meeting(self, stretch: Shift) -> list[int]:
        """The columns of the shifts that cover some of a stretch."""
        table = self._situation.timetable
        during = (table.starts < stretch.end.timestamp()) & (stretch.start.timestamp() < table.ends)
        return [column for column in np.flatnonzero(during).tolist() if covers(table.shifts[column], stretch)]

    def _gap(
        self,
        shift: Shift,
        crew: list[str],
        columns: list[int],
        proof: _Proof | None,
        heads: int | None = None,
    ) -> Gap:
        """`columns` are the shifts that would fill it. A stretch has `heads` of its `crew` at a time."""
        situation, heads = self._situation, len(crew) if heads is None else heads
        skills = f" with {skills_named(shift.skills)}" if shift.skills else ""
        wants = "is optional, could use" if shift.optional else "needs"
        safe = f" (at least {shift.minimum})" if heads < shift.minimum and shift.min_people else ""
        when = f" {shift.clock(situation.settings.zone)}" if shift.hourly else ""
        need = f"{shift.label}{when} {wants} {shift.people}{safe}{skills} and has {heads}"
        notice = f"in less than {count(situation.settings.notice_hours, 'hour')} (notice_hours)"
        if situation.has_begun(shift):
            reason, proven = f"{need}: it had begun before it was {'filled' if when else 'planned'}.", True
        elif situation.too_soon(shift):
            reason, proven = f"{need}: it starts {notice}.", True
        elif not columns:
            too_late = any(covers(one, shift) for one in situation.curves.menu())
            why = (
                "a shift for it would start too soon"
                if too_late
                else "no shift of the job's length fits there"
            )
            reason, proven = f"{need}: {why}.", True
        else:
            sentence, proven = proof or self._by_solver(shift)
            reason = f"{need}; {self._who_can(shift, crew, columns)}. {sentence}".rstrip()
            reason += self._off_the_step(shift) if shift.hourly else ""
        return Gap(shift=shift, places=shift.people - heads, reason=reason, proven=proven)

    def _off_the_step(self, stretch: Shift) -> str:
        """A sentence where answers of that day have times at which no shift may start or end."""
        step = self._situation.settings.step
        answers = (
            one
            for one in self._situation.workplace.availability
            if one.repeat or one.start.date() == stretch.day
        )
        minutes = (60 * at.hour + at.minute for one in answers for at in (one.start, one.end))
        if (finer := gcd(step, *(minute for minute in minutes if not minute % 15))) == step:
            return ""
        fix = command("config", "step", finer)
        return (
            f" That is for shifts on a step of {step} minutes, which some answers fall between: try `{fix}`."
        )

    @cached_property
    def _skilled(self) -> Bools:
        return skilled(self._situation.people, self._situation.timetable)

    def _who_can(self, shift: Shift, crew: list[str], columns: list[int]) -> str:
        """'only Ada can: Bo is on leave, Cy would have ...'. A solver leaves nobody who is simply free."""
        allowed = np.asarray(self._problem.model.allowed[:, columns].any(axis=1))
        rows = np.flatnonzero(self._skilled[:, columns].any(axis=1))
        can = f"only {listed(crew)} can" if crew else "nobody can"
        can = "nobody else can" if shift.hourly and crew else can
        people, there = self._situation.people, set(crew)
        others = [one for row in rows.tolist() if (one := people[row]).name not in there]
        if not others and not shift.skills:
            return f"{can}: there is nobody else"
        if not others:
            return f"{f'{can}: nobody else' if crew else 'nobody'} has {skills_named(shift.skills)}"

        @cache
        def hindrance(person: Person) -> str:
            found = (self._hindrance(person, shift, *way) for way in self._ways(person, shift, columns))
            return min(found, key=bool, default="")

        if shift.hourly:  # those who have said that they could come are the ones to ask about
            others.sort(key=lambda one: not allowed[one.row])
        self._told += 1
        named = 0 if self._outcome and self._told > _MOST_TOLD else _MOST_NAMED
        asked = others[:named] if self._outcome else others
        free = (one.name for one in asked if allowed[one.row] and not hindrance(one))
        if names := list(islice(free, _MOST_FREE_NAMED)):
            return f"{listed(names)} could take {'some of ' * shift.hourly}it"
        stopped = [hindrance(one) or f"{one.name} cannot take it" for one in others[:named]]
        if rest := others[named:]:
            busy = int(allowed[[one.row for one in rest]].sum())
            groups = [(busy, "stopped by their other shifts"), (len(rest) - busy, "away or barred from it")]
            more = " more" * bool(named)
            stopped += [f"{many}{more} {'is' if many == 1 else 'are'} {why}" for many, why in groups if many]
        return f"{can}: {', '.join(stopped)}"

    def _ways(self, person: Person, need: Shift, columns: list[int]) -> list[tuple[Shift, list[Shift]]]:
        """The shifts with which somebody could help, each with what they would give up for it.

        For a stretch that is their shift of the day made longer, or else the shortest that they may take.
        """
        shifts, allowed = self._situation.shifts, self._problem.model.allowed[person.row]
        own = [one for one in self._has(person, shifts[columns[0]]) if self._situation.today(one)]
        around = [column for column in columns if all(extends(shifts[column], one, need) for one in own)]
        found = [c for c in around if allowed[c]] or around or [c for c in columns if allowed[c]] or columns
        least = min(shifts[c].end - shifts[c].start for c in found)
        return [(shifts[c], own if around else []) for c in found if shifts[c].end - shifts[c].start == least]

    def _hindrance(self, person: Person, need: Shift, shift: Shift, without: list[Shift]) -> str:
        """The first thing that counts for more than giving the person this place, or nothing."""
        if obstacle := self._check.obstacle(person.name, shift, without):
            own = [] if without else self._has(person, shift)
            return f"{person.name} works {own[0].clock(person.zone)}" if own else obstacle.obstacle
        if need.optional and person.employee.reserve:
            return f"{person.name} is a reserve"
        depth = Depth.WISHES if need.optional else Depth.MUSTS
        against = self._check.consequences(person.name, shift, without, depth=depth)
        return min(against, key=lambda breach: breach.weight is not None).obstacle if against else ""

    def _has(self, person: Person, shift: Shift) -> list[Shift]:
        """Their shift of the same curve and day as a chosen one, if any."""
        of, places = self._situation.curves.of, (*person.history, *self._coming) if shift.hourly else ()
        own = (one.shift for one in places if one.employee == person.name and one.shift.hourly)
        return [one for one in own if of(one) is of(shift)]

    def _too_few(self, stretch: Shift, crew: list[str], heads: int) -> _Proof | None:
        """Where everybody who may work any of a stretch works all of it."""
        able = np.flatnonzero(self._problem.model.allowed[:, self._meeting(stretch)].any(axis=1))
        if not self._outcome or len({*crew, *(self._situation.people[row].name for row in able)}) > heads:
            return None
        return _Proof(f"Proven shortage: {_people(stretch.people)} needed, {heads} available.", True)

    @cached_property
    def _shortages(self) -> dict[int, _Proof]:
        """By column, the shortage that explains a job's open places."""
        model, outcome, found = self._problem.model, self._outcome, dict[int, _Proof]()
        if outcome and outcome.takes is not None:
            lacking = np.maximum(0, model.demand - outcome.takes.sum(axis=0)) * model.priority
            for shortage in shortages(model) if lacking.any() else ():
                # A shortage accounts for its jobs' open places if no more of them are open than it proves.
                if outcome.staffing_proven or lacking[list(shortage.jobs)].sum() <= shortage.open:
                    proof = _Proof(f"Proven shortage: {_in_words(self._problem, shortage)}.", True)
                    found |= dict.fromkeys(shortage.jobs, proof)
        return found

    def _by_solver(self, shift: Shift) -> _Proof:
        model, outcome = self._problem.model, self._outcome
        if not outcome or shift.optional:
            return _Proof("", bool(outcome and outcome.proves(Step.OPTIONAL)))
        if not outcome.staffing_proven:
            return _Proof("It was not filled in the time allowed: a longer --time-limit may fill it.", False)
        musts = any(row.step is Step.BROKEN for row in model.rows)
        better = "that keeps the rules as well is better staffed" if musts else "is better staffed"
        if model.holders:
            within = f"within max_changes ({self._situation.settings.max_changes})"
            return _Proof(f"Proven: no re-plan {within} {better}. One with --fresh may be.", True)
        return _Proof(f"Proven: no roster {better}.", True)


def _people(many: int) -> str:
    return count(many, "person", "people")


def _in_words(problem: Problem, shortage: Shortage) -> str:
    """Its figures are those of exactly the jobs and days that it names."""
    situation, columns = problem.situation, list(shortage.jobs)
    shifts = [situation.shifts[column] for column in columns]
    jobs, places = _jobs_named(shifts, situation.all_shifts), sum(shift.people for shift in shifts)
    unpinned = int((problem.model.demand - problem.model.pinned().sum(axis=0))[columns].sum())
    apart = " (pinned places apart)" * (unpinned < places)
    if shortage.kind == "budget":
        unit = Fraction(problem.translation.effort_unit, SECONDS)
        needed, has = number(shortage.needed * unit), number(shortage.available * unit)
        return f"{jobs} need an effort of at least {needed}, and the budgets give {has}{apart}"
    if shortage.kind == "total" and shortage.row:
        source, zone = problem.translation.source(shortage.row), situation.settings.zone
        rule, days = source.record, source.stretch
        counted = "hours" if not rule else "days" if rule.unit == "days off" else rule.unit or "jobs"
        amount = count(shortage.needed * source.unit, "place" if counted == "jobs" else counted[:-1])
        if days and not all(day in days for shift in shifts for day, _ in paid_parts(shift, zone)):
            amount += f" from {day_label(days.first)} to {day_label(days.last)}"
        limits = f"limits such as rule {rule.id}" if rule else "the weekly limits"
        return f"{jobs} come to {amount}, and {limits} give {number(shortage.available * source.unit)}{apart}"
    # Pinned and kept places are filled, so they count on both sides.
    able = places - shortage.needed + shortage.available
    wants = f"{_people(places)}, with {able:,} available"
    moment = max(shift.start for shift in shifts).astimezone(situation.settings.zone)
    running = f"{count(len(shifts), 'shift')} ({listed(list(dict.fromkeys(one.name for one in shifts)))})"
    return {
        "able": f"{_people(places)} needed, {able:,} available",
        "moment": f"on {day_label(moment)} at {moment:%H:%M}, {running} need {wants}",
        "rest": f"{jobs} are too close together for anybody to take two, and need {wants}",
        "jobs": f"{jobs} have {count(places, 'place')}, and people's limits let them take {able:,}",
    }[shortage.kind]


def _jobs_named(shifts: Sequence[Shift], work: Sequence[Shift]) -> str:
    """'the 21 shifts from Mon 4 Jan to Sun 10 Jan', or as much narrower as it takes to be true."""
    days, names = sorted({one.day for one in shifts}), list(dict.fromkeys(one.name for one in shifts))
    span = f"from {day_label(days[0])} to {day_label(days[-1])}" if days[1:] else f"on {day_label(days[0])}"
    needed = [one for one in work if one.people and not one.optional and days[0] <= one.day <= days[-1]]
    named = [one for one in needed if one.name in names]
    jobs, called = count(len(shifts), "shift"), f"({listed(names)})"
    if len(needed) == len(shifts):
        return f"the {jobs} {span}"
    if len(named) == len(shifts):
        return f"the {jobs} {called} {span}"
    if len(days) <= _MOST_NAMED and sum(one.day in days for one in named) == len(shifts):
        return f"the {jobs} {called} on {listed([day_label(day) for day in days])}"
    return f"{len(shifts)} of the {count(max(len(needed), len(shifts)), 'shift')} {span}"


def with_contradictions(situation: Situation, roster: Roster, run: Run) -> Roster:
    """The roster, in which the first breach of a rule names the rules that are proven to contradict it.

    Such a set cannot hold whatever the staffing, and none of the others can be left out of it.
    """
    first: dict[str | None, Breach] = {}
    for breach in roster.broken:
        if breach.id and not breach.accepted:
            first.setdefault(breach.id, breach)
    musts = [rule for rule in rules_in_force(situation.workplace) if is_must(rule)]
    seconds = min(_MOST_SECONDS, max(run.remaining(), run.time_limit / 10))
    if not first or len(musts) < 2 or seconds < _LEAST_SECONDS:
        return roster
    run, named, said = Run(time_limit=seconds, interrupt=run.interrupt), set[str](), {}
    for breach in islice(first.values(), _MOST_LOOKED_AT):
        if breach.id not in named and (rules := _contradicting(situation, musts, breach, run)):
            named.update(rule.id for rule in rules)
            lines = " ".join(f"{rule.id}: {sentence(rule, situation.vocabulary)}" for rule in rules)
            whom = f" for {breach.employee}" if breach.employee else ""
            said[breach] = f"{breach.reason} These rules cannot all hold{whom}, so change one. {lines}"
    return replace(
        roster, broken=tuple(replace(one, reason=said.get(one, one.reason)) for one in roster.broken)
    )


def _contradicting(situation: Situation, musts: Sequence[Rule], breach: Breach, run: Run) -> list[Rule]:
    """The broken rule with the few others beside which it cannot hold, or nothing."""
    broken = [rule for rule in musts if rule.id == breach.id]
    others = [rule for rule in musts if rule.id != breach.id]
    person = situation.named.get(breach.employee or "")
    if person:
        others = [rule for rule in others if not KINDS[rule.rule].of_team]

    def clash(rules: Sequence[Rule]) -> bool:
        return _cannot_hold(situation, [*broken, *rules], person.row if person else None, run)

    try:
        if not broken or not clash(others) or clash([]):
            return []
        return [*broken, *_needed([], others, clash)]
    except Stopped:
        return []


def _needed(kept: list[Rule], rules: list[Rule], clash: Callable[[Sequence[Rule]], bool]) -> list[Rule]:
    """The few of `rules` that clash beside `kept`, which alone do not: QuickXplain's halving."""
    if len(rules) == 1:
        return rules
    first, second = rules[: len(rules) // 2], rules[len(rules) // 2 :]
    from_second = [] if clash(kept + first) else _needed(kept + first, second, clash)
    if from_second and clash(kept + from_second):
        return from_second
    return _needed(kept + from_second, first, clash) + from_second


def _cannot_hold(situation: Situation, rules: Sequence[Rule], row: int | None, run: Run) -> bool:
    """Whether every roster breaks one of the rules, though no place has to be filled.

    With a `row`, that person works alone and only their rules count.
    """
    run.check()
    model = translate(situation, rules, Depth.MUSTS).model.with_rows_of(Step.FORBIDDEN, Step.BROKEN)
    if row is not None:
        model = replace(
            model,
            allowed=model.allowed & (np.arange(model.people) == row)[:, None],
            pins=model.pins[model.pins[:, 0] == row],
            totals=tuple(replace(one, people=(row,)) for one in model.totals if row in one.people),
            runs=tuple(replace(one, people=(row,)) for one in model.runs if row in one.people),
            crews=(),
            team_totals=(),
        )
    if model.allowed.sum() > _MOST_PAIRS:
        raise Stopped("it is too large")
    nobody = np.zeros(model.jobs, np.int64)
    model = replace(
        model,
        demand=nobody,
        head_counts=HeadCounts(nobody, model.maximum, nobody.astype(np.bool_)),
        scoring=replace(Scoring.plain(model.people), counted=np.zeros(model.people, np.bool_)),
    )
    outcome = run_solver("cpsat", model, replace(run, start=model.pinned()))
    if outcome.takes is None or not outcome.proves(Step.BROKEN):
        raise Stopped("time ran out")
    return quality(model, outcome.takes).penalties.broken > 0
