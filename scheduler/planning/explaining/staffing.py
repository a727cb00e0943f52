"""Must I hire? The hours that are needed against those contracted, and the fewest more people that will do.

A team is enough if it has a roster with no open place and no broken must, in which no reserve works and
nobody is a shift or more over their contract and its `max_overtime`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement
from itertools import count as counting
from math import ceil, comb, gcd
from typing import NamedTuple, TypeVar

import numpy as np

from scheduler.domain.records import Employee, Leave
from scheduler.domain.roster import Shift
from scheduler.domain.text import count, fold, number
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import Workplace
from scheduler.errors import FairshiftError
from scheduler.notices import Command, Notice
from scheduler.period.person import Person
from scheduler.period.ratings import SECONDS
from scheduler.period.shifts import paid_seconds
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.period.timetable import Selector
from scheduler.planning.explaining.trials import (
    Trial,
    changed,
    excused,
    in_words,
    reaching,
    share,
    solved,
    up_to,
    with_model,
)
from scheduler.planning.solving.problem import Problem
from scheduler.rules.kinds import KINDS, is_must
from scheduler.rules.warnings import require_consistent
from solver.model import Crews, Step, Totals
from solver.run import Run

T = TypeVar("T")
Skills = tuple[str, ...]

_FULL_TIME = Decimal(40)  # for a team in which nobody has a contract
_NOTHING_LACKS = (0,) * (Step.OPEN + 1)
_GLANCE = 30  # a trial that only shows what is lacking gets one of so many parts of the time
_MOST_CHOICES = 10  # of hires, that are tried one by one
_MOST_CANDIDATES = 150  # in one trial that chooses among them
_IDLE_TRIES = 2  # so many hires in a row that mend nothing show that hiring is not the answer


class Hours(NamedTuple):
    """The work that needs a skill, against the contracts of those who have it."""

    skill: str  # '' for all the work
    needed: Fraction
    contracted: Fraction  # less leave
    people: int  # who are no reserves
    without_contract: int


class _Tried(NamedTuple):
    """What came of trying a number of hires."""

    trial: Trial
    hires: list[Skills] | None  # who are enough
    is_refuted: bool = False  # no choice of so many is


@dataclass(frozen=True)
class Staffing:
    """How many more people a period needs."""

    period: Period
    contract: Decimal  # of each hire, for a week
    hours: list[Hours]
    at_least: int  # proven
    hires: list[Skills] | None  # with whom a roster was found; None if none was
    beyond: Fraction  # hours that the team with `hires` must work beyond its contracts, in all
    why: str  # that fewer than `at_least` cannot do
    lacking: list[str]  # without `hires`: what the best roster that was tried still lacks


def staffing(workplace: Workplace, period: Period, contract: Decimal | None, run: Run) -> Staffing:
    """It plans the period from nothing, whatever is published, with the leave that is approved."""
    team = _Team(workplace, period, contract)
    at_least, why = team.counted()
    best, hires = team.enough(at_least, run)
    if hires is not None:
        at_least, why, hires = team.narrowed(at_least, why, best, hires, run)
    elif not at_least:
        alone = reaching(team.problem([]), _NOTHING_LACKS, run, best)
        hires = [] if _is_enough(alone) else None
        at_least, why = (1, _too_few(0, alone, run)) if alone.is_refuted else (0, "")
    lacking = _lacks(best) if hires is None else []
    return Staffing(period, team.contract, team.hours, at_least, hires, team.beyond(hires), why, lacking)


class _Team:
    """The regular staff, and the people who could join them."""

    def __init__(self, workplace: Workplace, period: Period, contract: Decimal | None) -> None:
        today = [one.on(period.first) for one in workplace.employees]
        staff = [
            one
            for one in today
            if (one.first_day or period.last) <= period.last
            and (one.last_day or period.first) >= period.first
        ]
        if not staff:
            raise FairshiftError(f"Nobody is employed from {period}, so there is no team to add to.")
        away = datetime.combine(period.first - DAY, time()), datetime.combine(period.last + DAY, time())
        resting = [Leave(employee=one.name, start=away[0], end=away[1]) for one in today if one.reserve]
        self._situation = Situation(workplace=workplace, period=period, as_of=BEFORE_ALL)
        if not self._situation.all_shifts:
            raise FairshiftError(
                Notice.of(f"There are no jobs from {period}.", "To check the dates", Command("job list"))
            )
        require_consistent(self._situation)
        self._situation = changed(self._situation, leave=(*workplace.leave, *resting))
        self._staff, self._reserves = staff, {one.name for one in today if one.reserve}
        weekly = (one.weekly_contract for one in staff if not one.reserve)
        usual = _commonest(filter(None, weekly))
        self.contract = contract or (Decimal(number(usual)) if usual else _FULL_TIME)
        spelled = {frozenset(map(fold, one.skills)): one.skills for one in reversed(staff)}
        holders = Counter(frozenset(map(fold, one.skills)) for one in staff)
        self._profiles = [spelled[skills] for skills, _ in holders.most_common()]

    def problem(self, hires: Sequence[Skills]) -> Problem:
        """The question whether the team is enough with these people. They come last in it."""
        taken = {fold(one.name) for one in self._situation.workplace.employees}
        names = (name for at in counting(1) if fold(name := f"New colleague {at}") not in taken)
        joined = [self._hire(next(names), skills) for skills in hires]
        situation = changed(self._situation, employees=(*self._situation.workplace.employees, *joined))
        problem = up_to(situation, Step.OPEN)
        limits = [*self._limits, *(self._hire_limits[skills] for skills in hires)]
        rows = (row for one in situation.people for row in _within_contract(problem, one, limits[one.row]))
        return with_model(problem, totals=(*problem.model.totals, *rows))

    def _hire(self, name: str, skills: Skills) -> Employee:
        """They rest as most of the team does, and are paid as most who have their skills."""
        return Employee(
            name=name,
            skills=skills,
            contract_hours=self.contract,
            rest_hours=_commonest(one.rest_hours for one in self._staff),
            max_days_in_a_row=_commonest(one.max_days_in_a_row for one in self._staff),
            pay=_commonest(one.pay for one in self._staff if one.skills == skills),
        )

    @cached_property
    def _due(self) -> list[Fraction | None]:
        return [one.due for one in self._situation.hours]

    @cached_property
    def _limits(self) -> list[Fraction | None]:
        """The hours that each of the team must stay within a shift of."""
        situation = self._situation
        return [
            None
            if due is None
            else due + Fraction(person.employee.on(situation.period.first).max_overtime) * one.weeks
            for due, one, person in zip(self._due, situation.hours, situation.people, strict=True)
        ]

    @cached_property
    def _hire_limits(self) -> dict[Skills, Fraction | None]:
        """Each is worked out beside the team alone, so that it does not depend on who else is tried."""
        employees = self._situation.workplace.employees
        return {
            skills: changed(self._situation, employees=(*employees, self._hire("", skills))).hours[-1].due
            for skills in self._profiles
        }

    @cached_property
    def hours(self) -> list[Hours]:
        """All the work, and then that of each skill which a job or a must asks for."""
        needed: Counter[str] = Counter()
        spelled, exact = {"": ""}, dict[str, Fraction]()
        for shift, skills in self._needs():
            needed.clear()
            for skill, people in (("", shift.people), *skills):
                spelled.setdefault(fold(skill), skill)
                needed[fold(skill)] = max(needed[fold(skill)], people)
            for skill, people in needed.items():
                exact[skill] = exact.get(skill, Fraction(0)) + people * shift.hours
        found = []
        for skill, amount in sorted(exact.items()):
            dues = [self._due[one.row] for one in self._holders(skill)]
            contracted = sum(filter(None, dues), Fraction(0))
            found.append(Hours(spelled[skill], amount, contracted, len(dues), dues.count(None)))
        return found

    def beyond(self, hires: Sequence[Skills] | None) -> Fraction:
        """The hours needed, less those that the team and these hires are due."""
        if hires is None or not self.hours or self.hours[0].without_contract:
            return Fraction(0)
        new = sum(self._hire_limits[skills] or 0 for skills in hires)
        return max(Fraction(0), self.hours[0].needed - self.hours[0].contracted - new)

    def _needs(self) -> Iterator[tuple[Shift, list[tuple[str, int]]]]:
        """Each needed shift or stretch of need, with how many of its people must have which skill."""
        situation = self._situation
        mixes = [
            Selector(rule, situation.whole_timetable)
            for rule in situation.workplace.rules
            if is_must(rule)
            and len(rule.who.words) == 1
            and not (rule.who.negated or situation.vocabulary.is_name(rule.who.words[0]))
        ]
        for shift in (one for one in situation.all_shifts if one.people and not one.optional):
            asked = [
                (one.rule.who.words[0], many)
                for one in mixes
                if (many := KINDS[one.rule.rule].asks_for(one.rule, shift)) and one.days_of(shift)
            ]
            yield shift, [*((skill, shift.people) for skill in shift.skills), *asked]

    def _holders(self, skill: str) -> list[Person]:
        period = self._situation.period
        return [
            one
            for one in self._situation.people
            if one.name not in self._reserves
            and any(one.employed_on(day) and (not skill or skill in one.skills_on(day)) for day in period)
        ]

    def counted(self) -> tuple[int, str]:
        """The fewest hires that counting hours allows, and that count in words."""
        least, why = 0, ""
        shifts = self._situation.shifts
        if any(one.hourly for one in shifts) and any(one.break_minutes for one in shifts):
            return least, why  # a break covers need without being paid, so hours do not bound it
        problem = self.problem(self._profiles)
        limits = [*self._limits, *self._hire_limits.values()]
        most = [_most_hours(problem, one, limits[one.row]) for one in problem.situation.people]
        for row in self.hours:
            own = [most[one.row] for one in self._holders(fold(row.skill))]
            new = [
                hours
                for hours, skills in zip(most[len(self._limits) :], self._profiles, strict=True)
                if not row.skill or fold(row.skill) in map(fold, skills)
            ]
            if None in own or None in new or not any(new):
                continue
            has, each = sum(filter(None, own), Fraction(0)), max(filter(None, new))
            if (hires := ceil((row.needed - has) / each)) > least:
                work, who = (
                    (f"work for the skill {row.skill}", "those who have it")
                    if row.skill
                    else ("work", "the team")
                )
                least = hires
                why = (
                    f"There are {count(row.needed, 'hour')} of {work}. Within a shift of their contracts, "
                    f"{who} can work {number(has)} at most, and each new person {number(each)}."
                )
        return least, why

    def enough(self, at_least: int, run: Run) -> tuple[Trial, list[Skills] | None]:
        """Hires one after another, each time whoever could take the most of what is lacking."""
        hires: list[Skills] = []

        def tried(like: Trial | None) -> Trial:
            problem = self.problem(hires)
            if len(hires) >= at_least:
                like = reaching(problem, _NOTHING_LACKS, share(run, 3), like)
                if _is_enough(like):
                    return like
            return solved(problem, share(run, _GLANCE), like)

        best, idle = tried(None), 0
        while not _is_enough(best):
            wanted = self._most_wanted(best, hires) if idle < _IDLE_TRIES and run.remaining() else None
            if wanted is None:
                return best, None
            hires += [wanted] * max(1, (at_least - len(hires)) // 2)
            trial = tried(best)
            idle = 0 if trial.penalties < best.penalties else idle + 1
            best = best if idle else trial
        return best, hires

    def _most_wanted(self, trial: Trial, hires: Sequence[Skills]) -> Skills | None:
        """Of equals, the skills that are commonest in the team."""
        model = self.problem([*hires, *self._profiles]).model
        takes = np.pad(trial.takes, ((0, model.people - len(trial.takes)), (0, 0)))
        first = model.people - len(self._profiles)
        wanted = (model.allowed[first:] * np.maximum(0, model.demand - takes.sum(axis=0))).sum(axis=1)
        for row in (row for row in model.crews if row.least and row.step is not Step.FORBIDDEN):
            for group in row.groups:
                if takes[np.ix_(row.people, group)].any(axis=1).sum() < row.least:
                    inside = np.isin(np.arange(first, model.people), row.people)
                    wanted += inside & model.allowed[first:, group].any(axis=1)
        if not wanted.any() and any(row.step is Step.FORBIDDEN and row.beside for row in model.crews):
            return self._profiles[0]  # somebody's own must may wait for company
        return self._profiles[int(wanted.argmax())] if wanted.any() else None

    def narrowed(
        self, at_least: int, why: str, best: Trial, hires: list[Skills], run: Run
    ) -> tuple[int, str, list[Skills]]:
        """Tries one fewer than is known to be enough. Where that stays open, it works up from below."""
        undecided = len(hires)
        while at_least < min(undecided, len(hires)) and run.remaining():
            is_last = undecided == len(hires)
            most = len(hires) - 1 if is_last else at_least
            is_few = comb(len(self._profiles) + most - 1, most) <= _MOST_CHOICES
            part = share(run, 1.5 if most > at_least else 1)
            tried = (self._with_each if is_few else self._with_any)(most, best, hires, part)
            if tried.hires is not None:
                best, hires, undecided = tried.trial, tried.hires, len(tried.hires)
            elif tried.is_refuted:
                at_least, why = most + 1, _too_few(most, tried.trial, run)
            else:
                undecided = most
        return at_least, why, hires

    def _with_each(self, most: int, best: Trial, hires: list[Skills], run: Run) -> _Tried:
        """One trial for each choice of so many people, beginning with those most like the known hires."""
        choices = [list(one) for one in combinations_with_replacement(self._profiles, most)]
        choices.sort(
            key=lambda one: sum(abs(one.count(skills) - hires.count(skills)) for skills in {*one, *hires})
        )
        failed = []
        for at, choice in enumerate(choices):
            trial = reaching(
                self.problem(choice), _NOTHING_LACKS, share(run, min(2, len(choices) - at)), best
            )
            if _is_enough(trial):
                return _Tried(trial, choice)
            failed.append(trial)
        return _Tried(min(failed, key=lambda one: one.penalties), None, all(one.is_refuted for one in failed))

    def _with_any(self, most: int, best: Trial, hires: list[Skills], run: Run) -> _Tried:
        """One trial with enough candidates of every kind, of whom at most so many work."""
        pool = hires[:most] + [one for one in self._profiles for _ in range(most - hires[:most].count(one))]
        if len(pool) > _MOST_CANDIDATES:
            return _Tried(best, None)
        problem, first = self.problem(pool), len(self._limits)
        candidates = tuple(range(first, first + len(pool)))
        few = Crews(groups=(tuple(range(problem.model.jobs)),), people=candidates, most=most)
        problem = with_model(excused(problem, candidates), crews=(*problem.model.crews, few))
        trial = reaching(problem, _NOTHING_LACKS, run, best)
        if not _is_enough(trial):
            return _Tried(trial, None, trial.is_refuted)
        # Their own musts were left out, since those who are not hired have none.
        rows = [row for row in candidates if trial.takes[row].any()]
        real = self.problem(chosen := [pool[row - first] for row in rows])
        trial = reaching(real, _NOTHING_LACKS, run, Trial(real, trial.takes[[*range(first), *rows]]))
        return _Tried(trial, chosen if _is_enough(trial) else None)


def _is_enough(trial: Trial) -> bool:
    return trial.reaches(_NOTHING_LACKS)


def _lengths(problem: Problem, person: Person) -> dict[int, int]:
    """The paid seconds of each shift that the person may take, by its column."""
    columns = np.flatnonzero(problem.model.allowed[person.row]).tolist()
    return {one: paid for one in columns if (paid := paid_seconds(problem.situation.shifts[one]))}


def _within_contract(problem: Problem, person: Person, limit: Fraction | None) -> Iterator[Totals]:
    """Less than their longest shift over the limit. So for each length, the shifts up to it are under both.

    What is pinned to them is the manager's own choice, and always fits.
    """
    lengths, pinned = _lengths(problem, person), problem.model.pinned()[person.row]
    for longest in sorted(set(lengths.values())) if limit is not None else ():
        own = {column: paid for column, paid in lengths.items() if paid <= longest}
        unit, fixed = gcd(*own.values()), sum(paid for column, paid in own.items() if pinned[column])
        yield Totals(
            people=(person.row,),
            groups=tuple((column,) for column in own),
            amounts=tuple(paid // unit for paid in own.values()),
            most=max(fixed, ceil((limit or 0) * SECONDS) + longest - 1) // unit,
        )


def _most_hours(problem: Problem, person: Person, limit: Fraction | None) -> Fraction | None:
    rows, lengths = list(_within_contract(problem, person, limit)), _lengths(problem, person).values()
    if not rows:
        return None if lengths else Fraction(0)
    return Fraction(min(sum(lengths), rows[-1].most * gcd(*lengths)), SECONDS)


def _too_few(hires: int, trial: Trial, run: Run) -> str:
    team = (
        f"With {count(hires, 'more person', 'more people')}, whatever their skills"
        if hires
        else "With nobody new"
    )
    lack = _lacks(solved(trial.problem, share(run, _GLANCE), trial))[0]
    return f"{team}, every roster has an open place or a broken must. In one, {lack}"


def _lacks(trial: Trial) -> list[str]:
    roster = trial.roster
    gaps = roster.needed_gaps
    found = [f"{in_words(gaps, roster.settings.zone)}."] if gaps else []
    return found + [one.reason for one in roster.broken] or ["a must is broken."]


def _commonest(values: Iterable[T]) -> T | None:
    return next((value for value, _ in Counter(values).most_common(1)), None)
