"""Small random workplaces with every rule, and brute force over them, written from the manual alone."""

import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler.domain.records import Conflict, Employee, Job, Leave, Pin, Rating
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace

ZONE = ZoneInfo("Europe/Berlin")
DAY = timedelta(days=1)
# Saturday to Monday: two calendar weeks, and the clocks go forward on the Sunday.
PERIOD = Period(date(2027, 3, 27), date(2027, 3, 29))
BEFORE = Period(date(2027, 3, 25), date(2027, 3, 26))
AFTER = Period(date(2027, 3, 30), date(2027, 3, 31))


def at(day, hour=0):
    return datetime.combine(day, time(hour))


def utc(wall):
    return wall.replace(tzinfo=ZONE).astimezone(UTC)


def hours(length):
    return Fraction(int(length.total_seconds()), 3600)


def draw_workplace(seed):
    rng = random.Random(seed)

    def maybe(*values, chance=0.4):
        value = rng.choice(values) if rng.random() < chance else None
        return Decimal(value) if isinstance(value, str) and value != "no" else value

    def few(most):
        return range(max(0, rng.randint(-1, most)))

    def some_skills(chance):
        return ("nurse",) if rng.random() < chance else ()

    def job(name, day):
        start = at(day, rng.choice([6, 9, 14, 18, 22]))
        return Job(
            id=name, name=rng.choice("XYZ"), start=start,
            end=start + timedelta(minutes=rng.choice([240, 440, 480])),
            people=rng.choice([1, 1, 2]), priority=rng.choice([1, 1, 3]), skills=some_skills(0.25),
            satisfaction=maybe("0", "7.5"), effort=maybe("0", "2.25", chance=0.2),
        )  # fmt: skip

    days = list(PERIOD)
    employees = [
        Employee(
            row=row, name=name, budget=maybe("7.33", "12", "16", "30"), skills=some_skills(0.7),
            max_hours_per_week=maybe("8", "12.5", "20"), min_hours_per_week=maybe("6", "10"),
            max_days_in_a_row=maybe(1, 2, 3), rest_hours=maybe("0", "15", chance=0.2),
            first_day=maybe(*days, chance=0.1), last_day=maybe(*days, chance=0.1),
        )
        for row, name in enumerate(["Ada", "Bo", "Cy"][: rng.randint(2, 3)])
    ]  # fmt: skip
    inside = [job(f"j{n}", rng.choice(days)) for n in range(rng.randint(2, 5))]
    around = [job(f"k{n}", day) for n, day in enumerate([*BEFORE, *AFTER])]
    names, cells = [one.name for one in employees], [cell for one in inside for cell in (one.id, one.name)]
    targets = {(rng.choice(names), rng.choice(cells), maybe(5, 6, 0, *days)): None for _ in range(8)}
    away = [(rng.choice(names), rng.choice(days)) for _ in few(1)]
    return Workplace(
        settings=Settings(
            timezone=ZONE.key, rest_hours=Decimal(rng.choice([0, 11])), max_changes=rng.choice([0, 1, 5]),
            budget_per=rng.choice(["roster", "roster", "week"]), fairness=rng.choice(["points", "share"]),
            week_start=rng.choice(["monday", "sunday"]),
        ),
        employees=tuple(employees),
        jobs=(*inside, *around),
        ratings=tuple(
            Rating(
                employee=name, job=cell, day=day, effort=maybe("1", "9", chance=0.2),
                satisfaction=maybe("0", "1", "2.5", "8", "10", "no", chance=0.9),
            )
            for name, cell, day in targets
        ),
        leave=tuple(Leave(employee=name, start=at(day), end=at(day + DAY)) for name, day in away),
        conflicts=tuple(Conflict(job=rng.choice(cells), other_job=rng.choice(cells)) for _ in few(1)),
        pins=tuple(Pin(employee=rng.choice(names), job=rng.choice(inside).id) for _ in few(2)),
    )  # fmt: skip


class Work(NamedTuple):
    id: str
    day: date
    start: datetime
    end: datetime


class BruteForce:
    """`outside` and `held` are published places; `as_of` makes some of the held ones history."""

    def __init__(self, workplace, outside=(), held=(), as_of=None):
        self.workplace, self.settings, self.people = workplace, workplace.settings, workplace.employees
        self.by_id = {job.id: job for job in workplace.jobs}
        inside = [job for job in workplace.jobs if job.start.date() in PERIOD]
        self.jobs = [job for job in inside if not (as_of and utc(job.start) < as_of)]
        self.outside = outside
        self.history = [place for place in held if place.shift.start < as_of]
        self.held = {(place.employee, place.shift.job) for place in held if place.shift.start >= as_of}

    def rated(self, person, job, column, default):
        for day, cell in product((job.start.date(), job.start.weekday(), None), (job.id, job.name)):
            for rating in self.workplace.ratings:
                applies = (rating.employee, rating.job, rating.day) == (person.name, cell, day)
                if applies and getattr(rating, column) is not None:
                    return getattr(rating, column)
        return default if getattr(job, column) is None else getattr(job, column)

    def liking(self, person, job):
        return self.rated(person, job, "satisfaction", Decimal(5))

    def is_away(self, person, job):
        leave = [row for row in self.workplace.leave if row.employee == person.name]
        employed = (person.first_day or date.min) <= job.start.date() <= (person.last_day or date.max)
        return not employed or any(row.start < job.end and job.start < row.end for row in leave)

    def pins(self, person):
        pinned = {pin.job for pin in self.workplace.pins if pin.employee == person.name}
        return {job for job in self.jobs if job.id in pinned and not self.is_away(person, job)}

    def past(self, person):
        return [place for place in self.history if place.employee == person.name]

    def fixed(self, person):
        shifts = [place.shift for place in (*self.history, *self.outside) if place.employee == person.name]
        return [Work(shift.job, shift.day, shift.start, shift.end) for shift in shifts]

    def weeks(self):
        first = date(2027, 3, 22) if self.settings.week_start == "monday" else date(2027, 3, 21)
        return [(utc(at(first + 7 * DAY * n)), utc(at(first + 7 * DAY * (n + 1)))) for n in range(2)]

    @staticmethod
    def work(jobs):
        return [Work(job.id, job.start.date(), utc(job.start), utc(job.end)) for job in jobs]

    @staticmethod
    def worked(work, week):
        return sum(max(0, hours(min(one.end, week[1]) - max(one.start, week[0]))) for one in work)

    def keeps_rules(self, person, jobs):
        for job in jobs:
            if (
                self.is_away(person, job)
                or set(job.skills) - set(person.skills)
                or self.liking(person, job) == "no"
            ):
                return False
        return (
            self.keeps_budget(person, jobs)
            and self.keeps_conflicts(person, jobs)
            and self.keeps_time(person, jobs)
        )

    def keeps_budget(self, person, jobs):
        cost = sum(Fraction(self.rated(person, j, "effort", hours(utc(j.end) - utc(j.start)))) for j in jobs)
        if person.budget is None or not cost:
            return True
        budget = Fraction(person.budget) * (Fraction(3, 7) if self.settings.budget_per == "week" else 1)
        return cost + sum(place.effort for place in self.past(person)) <= budget

    def keeps_conflicts(self, person, jobs):
        past = [self.by_id[place.shift.job] for place in self.past(person)]
        pairs = [*combinations(jobs, 2), *product(jobs, past)]
        return not any(
            row.job in (a.id, a.name) and row.other_job in (b.id, b.name)
            for row, pair in product(self.workplace.conflicts, pairs)
            for a, b in (pair, pair[::-1])
        )

    def keeps_time(self, person, jobs):
        new, fixed = self.work(jobs), self.fixed(person)
        rest = self.settings.rest_hours if person.rest_hours is None else person.rest_hours
        if any(
            hours(max(a.start - b.end, b.start - a.end)) < rest
            for a, b in [*combinations(new, 2), *product(new, fixed)]
        ):
            return False
        most = person.max_hours_per_week
        if most and any(
            self.worked(new, week) and self.worked(new + fixed, week) > most for week in self.weeks()
        ):
            return False
        if not person.max_days_in_a_row:
            return True
        old, length = {one.day for one in fixed}, person.max_days_in_a_row + 1
        days = old | {one.day for one in new}
        windows = ({day + DAY * n for n in range(length)} for day in days)
        return not any(window <= days and not window <= old for window in windows)

    def bundles(self, person):
        subsets = (set(s) for size in range(len(self.jobs) + 1) for s in combinations(self.jobs, size))
        return [
            jobs for jobs in subsets if self.pins(person) <= jobs and self.keeps_rules(person, list(jobs))
        ]

    def total(self, person, jobs):
        return sum(self.liking(person, job) for job in jobs) + sum(p.satisfaction for p in self.past(person))

    def score(self, person, jobs, best):
        if self.settings.fairness == "points":
            return self.total(person, jobs)
        return Decimal(10000 * self.total(person, jobs) // best) / 100 if best else 100

    def changes(self, roster):
        return len(
            self.held
            - {(p.name, job.id) for p, jobs in zip(self.people, roster, strict=True) for job in jobs}
        )

    def rank(self, roster, bests):
        """Higher is better, step by step."""
        filled = {job: sum(job in jobs for jobs in roster) for job in self.jobs}
        shortfall, scores = 0, []
        for person, jobs, best in zip(self.people, roster, bests, strict=True):
            work, least = self.work(jobs) + self.fixed(person), Fraction(person.min_hours_per_week or 0)
            shortfall += sum(max(0, least - self.worked(work, week)) for week in self.weeks())
            if self.past(person) or any(self.keeps_rules(person, [job]) for job in self.jobs):
                scores.append(self.score(person, jobs, best))
        empty = sum(job.priority for job in self.jobs if not filled[job])
        unfilled = sum(job.priority * (job.people - filled[job]) for job in self.jobs)
        return (-empty, -unfilled, -self.changes(roster), -shortfall, *sorted(scores))

    def compare(self, roster):
        """The roster's rank and the best rank."""
        menus = [self.bundles(person) for person in self.people]
        valid = [
            r for r in product(*menus) if all(sum(j in jobs for jobs in r) <= j.people for j in self.jobs)
        ]
        allowed = min(map(self.changes, valid)) + self.settings.max_changes
        valid = [one for one in valid if self.changes(one) <= allowed]
        bests = [
            max(self.total(p, jobs) for jobs in menu) for p, menu in zip(self.people, menus, strict=True)
        ]
        taken = {(place.employee, place.shift.job) for place in roster.places}
        found = tuple({job for job in self.jobs if (p.name, job.id) in taken} for p in self.people)
        assert found in valid
        return self.rank(found, bests), max(self.rank(one, bests) for one in valid)

    def pins_hold(self):
        crews = all(sum(job in self.pins(p) for p in self.people) <= job.people for job in self.jobs)
        return crews and all(self.keeps_rules(person, list(self.pins(person))) for person in self.people)
