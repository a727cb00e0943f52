"""The habits that a rota shows beyond chance, as ordinary rules that the rota keeps.

Each candidate has a p-value: how likely it is to show in a rota whose places were dealt at random. The
Benjamini-Hochberg procedure then keeps the share of false habits low, so a random rota teaches nothing,
while one that is full of habits is believed on less evidence. A role is tried before its people, who are
held against their role.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property, reduce
from itertools import pairwise
from math import comb, exp, lgamma, log

import numpy as np

from scheduler.domain.records import Days, Rule, Selection
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import SATURDAY, Shift
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period, midnight, week_of
from scheduler.domain.workplace import Workplace
from scheduler.period.shifts import shifts_of

_FALSE_DISCOVERIES = 0.05
_UNLIKELY = 0.02  # no habit is learnt with a larger p-value, however many others there are
_UNUSUAL = 5  # times the evidence, for any habit but nights only, no nights or no weekends
_LEAST_DAYS = 14  # in a shorter rota, somebody's week of nights cannot be told from a habit
_MOST_CREWS = 60  # of one job that are weighed; more would only add to the evidence
_MOST_REST = 11  # hours
_BASIC_REST = 8  # hours that need no rule of their own
_HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Habit:
    """A rule that the rota keeps, and the chance that it would do so by accident."""

    rule: Rule
    p_value: float


def learn(workplace: Workplace, period: Period, places: Iterable[tuple[str, Shift]]) -> list[Rule]:
    """The musts that the places of a period show and the workplace does not have yet. They have no id."""
    rota = _Rota(workplace, period, list(places))
    habits = list(rota.habits())
    ranked = sorted(habit.p_value for habit in habits)
    passing = (p for rank, p in enumerate(ranked, 1) if p <= _FALSE_DISCOVERIES * rank / len(ranked))
    cut = min(_UNLIKELY, max(passing, default=-1))
    found = [*(habit.rule for habit in habits if habit.p_value <= cut), *rota.rests()]
    known = {_subject(rule) for rule in workplace.rules}
    note = f"Learnt from the rota of {period}."
    return [replace(rule, note=note) for rule in found if _subject(rule) not in known]


def _subject(rule: Rule) -> tuple[object, ...]:
    return rule.rule, rule.who, rule.jobs, rule.days, rule.other, rule.per


@dataclass
class _Rota:
    workplace: Workplace
    period: Period
    places: list[tuple[str, Shift]]

    def habits(self) -> Iterator[Habit]:
        """Every candidate that was tested. One that the rota breaks has a p-value of 1."""
        jobs = {name: {shift.name for _, shift in self.places} for name in self.lines}
        weekdays = {name: set(range(7)) for name in self.lines}
        groups = [(role, members) for role, members in self.roles.items() if len(members) > 1]
        if len(self.period) >= _LEAST_DAYS:
            groups += [(name, [name]) for name in self.lines]
        for who, members in groups:
            for habit in self._only_jobs(who, members, jobs):
                yield habit
                for name in members if habit.p_value <= _UNLIKELY else ():
                    jobs[name] &= {shift.name for one in members for shift in self.lines[one]}
            for habit in self._only_days(who, members, jobs, weekdays):
                yield habit
                for name in members if habit.p_value <= _UNLIKELY else ():
                    weekdays[name] -= set(habit.rule.days.weekdays)
        yield from self._crews()

    def rests(self) -> Iterator[Rule]:
        """The rest that everybody kept, and that of each role that kept a longer one."""
        usual = max(Decimal(_BASIC_REST), self.workplace.settings.rest_hours)
        for who, members in [((), list(self.lines)), *(((role,), own) for role, own in self.roles.items())]:
            gaps = [b.start - a.end for name in members for a, b in pairwise(self.lines[name])]
            if gaps and (hours := Decimal(min(_MOST_REST, min(gaps) // _HOUR))) > usual:
                yield Rule(id="", rule="rest", who=Selection(who), min=hours)
                usual = usual if who else hours

    @cached_property
    def lines(self) -> dict[str, list[Shift]]:
        """The shifts of everybody who has any, in order."""
        found = defaultdict(list)
        for name, shift in sorted(self.places, key=lambda place: place[1].start):
            found[name].append(shift)
        return {one.name: found[one.name] for one in self.workplace.employees if one.name in found}

    @cached_property
    def roles(self) -> dict[str, list[str]]:
        """Who worked, by each skill that tells some of them from the others and is held throughout."""
        spellings: dict[str, str] = {}
        found, unsure = defaultdict(list), {fold(one.name) for one in self.workplace.employees}
        for one in self.workplace.employees:
            states = [one.on(day) for day in (self.period.first, self.period.last)]
            first, last = ({fold(skill) for skill in state.skills} for state in states)
            unsure |= first ^ last
            for skill in states[-1].skills if one.name in self.lines else ():
                found[spellings.setdefault(fold(skill), skill)].append(one.name)
        return {
            role: members
            for role, members in found.items()
            if fold(role) not in unsure and len(members) < len(self.lines)
        }

    def _only_jobs(self, who: str, members: list[str], jobs: dict[str, set[str]]) -> Iterator[Habit]:
        """That they never work some of the jobs that are still open to them."""
        possible = set().union(*(jobs[name] for name in members))
        if len(possible) < 2:
            return
        worked = {shift.name for name in members for shift in self.lines[name]}
        draws = sum(map(self._draws, members))
        peers = [name for name in self.lines if jobs[name] <= possible or jobs[name] >= possible]
        pool = Counter(s.name for name in peers for s in self.lines[name] if s.name in possible)
        # That somebody missed a rare job says nothing about it.
        barred = sorted(job for job in possible - worked if pool[job] * draws >= pool.total())
        chance = _all_among(pool.total() - sum(pool[job] for job in barred), pool.total(), draws)
        nights = self._night_jobs & possible
        weighed = len(worked) + len(barred)
        ways = 1 if nights in (worked, set(barred)) else _UNUSUAL * comb(weighed, len(barred))
        selection = Selection(tuple(worked), negated=True) if len(worked) == 1 else Selection(tuple(barred))
        yield Habit(Rule(id="", rule="off", who=Selection((who,)), jobs=selection), min(1, chance * ways))

    def _only_days(
        self, who: str, members: list[str], jobs: dict[str, set[str]], weekdays: dict[str, set[int]]
    ) -> Iterator[Habit]:
        """That they never work on some of the weekdays that have work for them."""
        worked = {shift.day.weekday() for name in members for shift in self.lines[name]}
        chance, possible = 1.0, set()
        for name in members:
            pool = Counter[date]()
            for job in jobs[name]:
                pool.update(self._places_by_day[job])
            own = {shift.day for shift in self.lines[name]}
            days = own | {
                day for day in pool if day.weekday() in weekdays[name] and day not in self._away[name]
            }
            possible |= {day.weekday() for day in days}
            usual = [pool[day] for day in days if day.weekday() in worked]
            # In days of the usual size, so that missing a quiet Sunday counts for little.
            chance *= _all_among(
                len(usual), sum(pool[day] for day in days) * len(usual) / sum(usual), len(own)
            )
        barred = tuple(sorted(possible - worked))
        ways = 1 if barred == (SATURDAY, SATURDAY + 1) else _UNUSUAL * comb(len(possible), len(barred))
        rule = Rule(id="", rule="off", who=Selection((who,)), days=Days(weekdays=barred))
        yield Habit(rule, min(1, chance * ways))

    def _crews(self) -> Iterator[Habit]:
        """That every shift of a job has so many of a role. The places that this explains are set aside."""
        holders, crews = defaultdict(set), defaultdict(list)
        for name, shift in self.places:
            holders[shift.key].add(name)
        for shift in shifts_of(self.workplace, self.period):
            crews[shift.name].append(holders[shift.key])
        for job, own in crews.items():
            sizes = [len(crew) for crew in own[-_MOST_CREWS:]]
            for role, members in sorted(self.roles.items(), key=lambda pair: len(pair[1])):
                counts = [len(crew.intersection(members)) for crew in own]
                least = min(counts)
                chance = _all_have(least, sizes, counts[-_MOST_CREWS:])
                rule = Rule(
                    id="", rule="team", who=Selection((role,)), jobs=Selection((job,)), min=Decimal(least)
                )
                yield Habit(rule, chance)
                if chance <= _UNLIKELY:
                    sizes = [size - least for size in sizes]

    def _draws(self, name: str) -> float:
        """How many independent choices of a job somebody's shifts amount to."""
        weeks = len({self._week(shift) for shift in self.lines[name]})
        return weeks + (len(self.lines[name]) - weeks) * self._mobility

    @cached_property
    def _mobility(self) -> float:
        """How often people change job within a week, against chance: 0 where they rotate by the week."""
        changes = expected = 0.0
        for line in self.lines.values():
            pairs = [(a, b) for a, b in pairwise(line) if self._week(a) == self._week(b)]
            alike = sum((count / len(line)) ** 2 for count in Counter(shift.name for shift in line).values())
            changes += sum(a.name != b.name for a, b in pairs)
            expected += len(pairs) * (1 - alike)
        return min(1, changes / expected) if expected else 1

    def _week(self, shift: Shift) -> date:
        return week_of(shift.day, self.workplace.settings.first_weekday)

    @cached_property
    def _night_jobs(self) -> set[str]:
        settings = self.workplace.settings
        shifts = {shift for _, shift in self.places}
        return {shift.name for shift in shifts if shift.is_night(settings.zone, settings.night)}

    @cached_property
    def _places_by_day(self) -> dict[str, Counter[date]]:
        found: dict[str, Counter[date]] = defaultdict(Counter)
        for _, shift in self.places:
            found[shift.name][shift.day] += 1
        return found

    @cached_property
    def _away(self) -> dict[str, set[date]]:
        """The days that each person's leave touches."""
        zone = self.workplace.settings.zone
        found: dict[str, set[date]] = defaultdict(set)
        within = midnight(self.period.first, zone), midnight(self.period.last + DAY, zone)
        for leave in self.workplace.leave:
            for one in occurrences(leave, zone, *within):
                first, last = max(one.start, within[0]), min(one.end, within[1]) - timedelta.resolution
                found[leave.employee].update(
                    Period(first.astimezone(zone).date(), last.astimezone(zone).date())
                )
        return found


def _all_among(some: float, total: float, draws: float) -> float:
    """The chance that so many draws without replacement all come from `some` of `total`."""
    draws = min(draws, some)
    return exp(lgamma(some + 1) - lgamma(some - draws + 1) - lgamma(total + 1) + lgamma(total - draws + 1))


def _all_have(least: int, sizes: Sequence[int], counts: Collection[int]) -> float:
    """The chance that each crew gets `least` of a role, if all the role's places are dealt among them."""
    places, held = sum(sizes), sum(counts)
    if not least or held >= places:
        return 1
    share = held / places
    chances = [
        [_binomial(count, size, share) * (count >= least) for count in range(size + 1)] for size in sizes
    ]
    return float(reduce(np.convolve, map(np.array, chances))[held]) / _binomial(held, places, share)


def _binomial(count: int, size: int, share: float) -> float:
    return exp(log(comb(size, count)) + count * log(share) + (size - count) * log(1 - share))
