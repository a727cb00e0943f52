"""The size of the breaches of each kind of rule, written from the manual alone, with no regard for speed."""

from collections import Counter
from datetime import date, datetime
from fractions import Fraction
from itertools import groupby, pairwise
from math import ceil, floor
from typing import NamedTuple

from tests.planning.workplaces import DAY, PERIOD, ZONE, at, utc

ALL_DAYS = [PERIOD.first + DAY * n for n in range(-40, 40)]


def hours(length):
    return Fraction(int(length.total_seconds()), 3600)


def eighths(length):
    return ceil(max(0, length) / 8)


class Work(NamedTuple):
    """A job, with what the rules ask of it."""

    job: object
    start: datetime
    end: datetime
    days: tuple[date, ...]
    paid: Fraction
    night: bool

    @classmethod
    def of(cls, job):
        skipped = utc(job.start).astimezone(ZONE).replace(tzinfo=None) - job.start  # moves the whole job
        start, end, first = utc(job.start), utc(job.end + skipped), job.start.date()

        def covered(begin, finish):
            return hours(min(end, utc(finish)) - max(start, utc(begin)))

        later = [first + DAY * n for n in range(1, 4)] if end - start > DAY else []
        days = (first, *(day for day in later if covered(at(day), at(day + DAY)) >= 12))
        night = any(covered(at(eve, 23), at(eve + DAY, 6)) >= 3 for eve in (first - DAY, first))
        return cls(job, start, end, days, hours(end - start) - Fraction(job.break_minutes, 60), night)

    def paid_on(self, first, last):
        """Its paid hours between two midnights, in whole seconds."""

        def until(day):
            part = min(1, max(0, hours(utc(at(day)) - self.start) / hours(self.end - self.start)))
            return Fraction(floor(self.paid * part * 3600), 3600)

        return until(last + DAY) - until(first)


def lists(selection, *words):
    return not selection.words or bool(set(selection.words) & set(words)) != selection.negated


def has_person(selection, person):
    return lists(selection, person.name, *person.skills)


def has_job(selection, work):
    return lists(selection, work.job.name, *work.job.tags, "nights" * work.night)


class TableRule:
    """One rule in the world of a `BruteForce`. Sizes are a Counter, under True for what forbids work."""

    def __init__(self, rule, world):
        self.rule, self.world = rule, world
        self.weight = rule.strength if isinstance(rule.strength, int) else None
        self.jobs = [one for one in world.jobs if self.days_of(one)]
        self.plannable = {day for one in self.jobs for day in self.days_of(one)}

    def names(self, day):
        days = self.rule.days
        found = day.weekday() in days.weekdays or any(first <= day <= last for first, last in days.ranges)
        return not (days.weekdays or days.ranges) or found != days.negated

    def in_force(self, day):
        return day >= (self.rule.first_day or day)

    def knows(self, day):
        return day in self.world.known and self.in_force(day)

    def days_of(self, work):
        return [
            day
            for day in work.days
            if has_job(self.rule.jobs, work) and self.names(day) and self.in_force(day)
        ]

    def asks(self, person):
        return not person.reserve or (bool(self.rule.who.words) and not self.rule.who.negated)

    def busy(self, work):
        return {day for one in work for day in self.days_of(one)}

    def personal(self, person, new):
        measure = getattr(self, self.rule.rule.replace(" ", "_"), None)
        sizes = Counter()
        if measure and has_person(self.rule.who, person):
            for forbids, size in measure(person, list(new), self.world.fixed(person)):
                sizes[forbids] += max(0, size)
        return sizes

    def amount(self, work, days, whole=False):
        """What some work comes to on some days in a row."""
        unit, work = self.rule.unit or "jobs", [one for one in work if self.days_of(one)]
        if unit == "jobs":
            return sum(self.days_of(one)[0] in days for one in work)
        if unit == "weekends":
            return len(
                {day - DAY * (day.weekday() - 5) for day in self.busy(work) if day.weekday() > 4} & set(days)
            )
        if unit != "hours":
            return len(self.busy(work) & set(days))
        return sum(
            one.paid_on(day, day)
            for one in work
            for day in (one.days[0] + DAY * n for n in range(5))
            if min(day, one.days[-1]) in self.days_of(one) and (one.days[0] if whole else day) in days
        )

    def stretches(self):
        per, near = self.rule.per, ALL_DAYS[20:60]
        if per == "month":
            return [[day for day in ALL_DAYS if day.month == month] for month in (3, 4)]
        if not per:
            return [list(PERIOD)]
        length = {"day": 1, "week": 7, "2 days": 2, "3 days": 3, "2 weeks": 14}[per]
        firsts = [day for day in near if "week" not in per or day.weekday() == self.world.week_start]
        return [[first + DAY * n for n in range(length)] for first in firsts]

    def count(self, person, new, fixed):
        rule, world = self.rule, self.world
        size = eighths if rule.unit == "hours" else int
        for days in self.stretches():
            before, worked = (self.amount(work, days, not rule.per) for work in (fixed, new + fixed))
            named = [day for day in days if self.names(day)]
            undecided = any(day in world.undecided and self.in_force(day) for day in named)
            there = [day for day in named if self.knows(day) and not world.is_absent(person, day)]
            if rule.unit == "days off":
                if rule.min:
                    yield True, worked - max(len(named) - int(rule.min), before)
                if rule.max is not None and undecided and self.asks(person):
                    off = set(there) - self.busy(new + fixed)
                    yield False, len(off) - max(int(rule.max), len(off - self.plannable))
                continue
            if rule.max is not None:
                yield True, size(worked - max(Fraction(rule.max), before))
            if (
                rule.min
                and undecided
                and self.asks(person)
                and (not rule.per[:1].isdigit() or all(map(self.knows, days)))
            ):
                present, whole = (sum(world.is_open(person, day) for day in some) for some in (there, named))
                least = (
                    Fraction(rule.min)
                    if present == whole > 0
                    else min(
                        Fraction(rule.min), (2 * Fraction(rule.min) * present + whole) // (2 * whole or 1)
                    )
                )
                yield False, size(least - worked)

    def in_a_row(self, person, new, fixed):
        rule, off = self.rule, self.rule.unit == "days off"
        if rule.unit == "hours":
            yield from self.back_to_back(new, fixed)
            return
        cells = [{day} for day in ALL_DAYS]
        if rule.unit == "weekends":
            cells = [{day, day + DAY} for day in ALL_DAYS if day.weekday() == 5]
        busy, settled = self.busy(new + fixed), self.busy(fixed)

        def is_clear(cell):
            return all(
                self.knows(d) and not self.world.is_absent(person, d) and (self.names(d) or not off)
                for d in cell
            )

        def is_in_run(cell):
            return bool(cell & busy) != off

        def can_change(some):
            return any(cell & self.plannable and not cell & settled for cell in some)

        for first in range(1, len(cells) - 5):
            if rule.max is not None and (not off or self.asks(person)):
                window = cells[first : first + int(rule.max) + 1]
                yield (
                    not off,
                    all(is_in_run(c) and (is_clear(c) or not off) for c in window) and can_change(window),
                )
            for length in range(1, int(rule.min or 0)) if off or self.asks(person) else ():
                window = cells[first - 1 : first + length + 1]
                shape = [False, *[True] * length, False]
                if (
                    list(map(is_in_run, window)) == shape
                    and all(map(is_clear, window))
                    and can_change(window)
                ):
                    yield False, int(rule.min) - length

    def back_to_back(self, new, fixed):
        own = sorted((one for one in new + fixed if self.days_of(one)), key=lambda one: one.start)
        for first in range(len(own)):
            for last in range(first + 1, len(own)):
                row = own[first : last + 1]
                over = sum(one.paid for one in row) - Fraction(self.rule.max)
                if over > 0 and all(a.end == b.start for a, b in pairwise(row)):
                    yield True, eighths(over) * any(one in new for one in row)
                    break

    def rest(self, person, new, fixed):
        for one in new + fixed:
            others = [other for other in new + fixed * (one in new) if has_job(self.rule.other, other)]
            gaps = (hours(other.start - one.end) for other in others)
            yield True, bool(self.days_of(one)) and any(0 <= gap < self.rule.min for gap in gaps)

    def block(self, person, new, fixed):
        weekly = not (self.rule.days.weekdays or self.rule.days.ranges)
        staffed = self.busy(self.world.everything)

        def run_of(day):
            return self.names(day), weekly and (day - DAY * self.world.week_start).isocalendar().week

        for (named, _), run in groupby(ALL_DAYS, run_of):
            days = set(run)
            holds = named and all(self.knows(day) and not self.world.is_away_on(person, day) for day in days)
            if holds and days & self.plannable - self.busy(fixed):
                worked = len(days & self.busy(new + fixed))
                yield False, min(worked, len(days & staffed) - worked)

    def off(self, person, new, fixed):
        yield True, len(self.busy(new))

    def on(self, person, new, fixed):
        days = self.plannable.intersection(PERIOD) - self.busy(new + fixed)
        yield False, sum(self.world.is_present(person, day) for day in days) * self.asks(person)

    def had(self, person, new, fixed):
        """What the period's history gives somebody of what the rule shares, and what they have in all."""
        own = [one for one in fixed if one.days[0] in PERIOD]

        def total(work):
            work = [one for one in work if self.days_of(one)]
            if self.rule.unit == "weekends":
                outside = self.amount([one for one in fixed if one not in own], ALL_DAYS)
                return self.amount([*work, *(one for one in fixed if one not in own)], ALL_DAYS) - outside
            return sum(one.paid if self.rule.unit == "hours" else 1 for one in work)

        return total(own), total([*own, *new])

    def even(self, person, new, fixed):
        world, row = self.world, self.world.rows[person]
        if not (world.share(self.rule).is_compared[row] and world.undecided):
            return
        part, (before, worked) = world.share(self.rule).target(row), self.had(person, new, fixed)
        if self.rule.unit == "hours":
            yield False, hours_missed(worked, before, part, world.longest_job(person))
        else:
            yield False, max(floor(part) - worked, worked - max(ceil(part), before))

    def of_team(self, crews):
        """Sizes by account, for `crews`: each job's people, fixed or not."""
        rule, world, sizes = self.rule, self.world, Counter()
        if rule.rule == "with":
            for one in self.jobs:
                for person in crews[one]:
                    alone = not any(has_person(rule.other, other) for other in crews[one] - {person})
                    if alone and has_person(rule.who, person):
                        sizes[person, one not in world.pins(person)] += 1
        for day, group in self.groups() if rule.rule == "team" else ():
            there = {person for one in group for person in crews[one] if has_person(rule.who, person)}
            before = {person for person in there if set(group) & set(world.fixed(person))}
            if rule.max is not None:
                sizes[rule.id, True] += max(0, len(there) - max(int(rule.max), len(before)))
            sizes[rule.id, False] += max(0, int(rule.min or 0) - len(there)) * (day in PERIOD)
        return sizes

    def groups(self):
        every = [one for one in self.world.everything if self.days_of(one)]
        if self.rule.per == "day":
            found = [(day, [one for one in every if day in self.days_of(one)]) for day in self.plannable]
        elif self.rule.per == "moment":
            moments = {moment for one in every for moment in (one.start, one.end)}
            found = [
                (m.astimezone(ZONE).date(), [one for one in every if one.start <= m < one.end])
                for m in moments
            ]
        else:
            found = [(one.days[0], [one]) for one in every]
        return [(day, group) for day, group in found if set(group) & set(self.jobs)]


def hours_missed(worked, before, wanted, longest):
    """The size of a breach of 'differs by less than the longest job'."""
    if not longest:
        return 0
    second = Fraction(1, 3600)
    least, most = floor((wanted - longest) / second) + 1, ceil((wanted + longest) / second) - 1
    return eighths(max(least * second - worked, worked - max(most * second, before)))
