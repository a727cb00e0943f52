"""Small made-up workplaces, drawn at random with every rule."""

import random
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from scheduler.domain.records import (
    Availability,
    Conflict,
    Cycle,
    Days,
    Employee,
    Job,
    Leave,
    Pin,
    Rating,
    Rule,
    Selection,
)
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace

ZONE = ZoneInfo("Europe/Berlin")
DAY = timedelta(days=1)
# Friday to Monday: two calendar weeks, and the clocks go forward on the Sunday.
PERIOD = Period(date(2027, 3, 26), date(2027, 3, 29))
BEFORE = Period(date(2027, 3, 24), date(2027, 3, 25))
AFTER = Period(date(2027, 3, 30), date(2027, 3, 31))
KINDS = ("count", "in a row", "rest", "block", "off", "on", "even", "team", "with")


def at(day, hour=0):
    return datetime.combine(day, time(hour))


def utc(wall):
    return wall.replace(tzinfo=ZONE).astimezone(UTC)


class Dice(random.Random):
    def maybe(self, *values, chance=0.4):
        """One of the values, with digits as a Decimal, or None."""
        value = self.choice(values) if self.random() < chance else None
        return Decimal(value) if isinstance(value, str) and value[0].isdigit() else value

    def few(self, most):
        return range(max(0, self.randint(-1, most)))

    def skills(self, chance):
        return ("nurse",) if self.random() < chance else ()


def draw_workplace(seed):
    """One with only the built-in rules."""
    rng, days = Dice(seed), list(PERIOD)
    maybe = rng.maybe

    def job(name, day):
        start = at(day, rng.choice([6, 9, 14, 18, 22]))
        return Job(
            id=name, name=rng.choice("XYZ"), start=start,
            end=start + timedelta(minutes=rng.choice([240, 440, 480])),
            people=rng.choice([1, 1, 2]), priority=rng.choice([1, 1, 3]), skills=rng.skills(0.25),
            satisfaction=maybe("0", "7.5"), effort=maybe("0", "2.25", chance=0.2),
        )  # fmt: skip

    employees = [
        Employee(
            row=row, name=name, budget=maybe("7.33", "12", "16", "30"), skills=rng.skills(0.7),
            max_hours_per_week=maybe("8", "12.5", "20"), min_hours_per_week=maybe("14", "25"),
            max_days_in_a_row=maybe(1, 2, 3), rest_hours=maybe("0", "15", chance=0.2),
            first_day=maybe(*days, chance=0.1), last_day=maybe(*days, chance=0.1),
        )
        for row, name in enumerate(["Ada", "Bo", "Cy"][: rng.randint(2, 3)])
    ]  # fmt: skip
    inside = [job(f"j{n}", rng.choice(days)) for n in range(rng.randint(2, 5))]
    around = [job(f"k{n}", day) for n, day in enumerate([*BEFORE, *AFTER])]
    names, cells = [one.name for one in employees], [cell for one in inside for cell in (one.id, one.name)]
    targets = {(rng.choice(names), rng.choice(cells), maybe(5, 6, 0, *days)): None for _ in range(8)}
    away = [(rng.choice(names), rng.choice(days)) for _ in rng.few(1)]
    return Workplace(
        settings=Settings(
            timezone=ZONE.key, rest_hours=Decimal(rng.choice([0, 11])),
            max_changes=rng.choice([0, 1, 5]),
            budget_per=rng.choice(["roster", "roster", "week"]), fairness=rng.choice(["points", "share"]),
            week_start=rng.choice(["monday", "sunday"]), law="none", carry_over=0,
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
        conflicts=tuple(Conflict(job=rng.choice(cells), other_job=rng.choice(cells)) for _ in rng.few(1)),
        pins=tuple(Pin(employee=rng.choice(names), job=rng.choice(inside).id) for _ in rng.few(2)),
    )  # fmt: skip


def draw_working_time(rng):
    """Rules of the kinds that packs are made of."""

    def rule(name, kind, **cells):
        jobs = rng.choice(["over 8h", "up to 8h", "22:00-06:00", "X"])
        some = Selection((jobs,), rng.random() < 0.5) if rng.random() < 0.3 else Selection()
        return Rule(id=name, rule=kind, jobs=some, strength=rng.choice([None, None, 2]), **cells)

    return (
        rule("w1", "rest", min=Decimal(rng.choice([8, 11, 14])), per=rng.choice(["24 hours", "36 hours"])),
        rule("w2", "rest", min=Decimal(rng.choice([35, 48, 60])), per=rng.choice(["week", "3 days"])),
        rule("w3", "count", max=Decimal(rng.choice([10, 13])), unit="hours", per="24 hours"),
        rule("w4", "count", max=Decimal(2), per="48 hours"),
        rule("w5", "count", max=Decimal(rng.choice([8, 16])), unit="hours", per="week", over="4 weeks"),
    )


def draw_rotations(rng, workplace, period):
    """The workplace with crews and pay, and with one or two rules about cycles, crews and ceilings."""
    first, pick = period.first - DAY * rng.randint(0, 3), rng.choice

    def limits(*values):
        low, high = sorted(Decimal(pick(values)) for _ in range(2))
        return pick([{"min": high or Decimal(1)}, {"max": low}, {"min": low, "max": high}])

    crews = Selection(("red", "blue", "nurse")[: pick([2, 3])], each=True)
    cycle = Selection(tuple(pick(["X", "Y", "off", "any"]) for _ in range(pick([2, 3, 5]))))
    then = {"jobs": Selection(("X",)), "other": Selection(pick([("Y",), ("front",), ()]))}
    again = Days(cycles=(Cycle(first, first + DAY * pick([0, 1]), pick([2, 3])),))
    choices = [
        ("pattern", {"who": Selection((pick(["red", "Ada"]),)), "other": cycle, "first_day": first}),
        ("then", {**then, "per": pick(["next day", "day before"]), **limits(0, 1, 1)}),
        ("then", {**then, "per": pick(["day", "week"]), **limits(0, 1, 2, 3)}),
        ("team", {"who": crews, "per": pick(["", "day", "week", "moment"]), **limits(1, 1, 2)}),
        ("team", {"per": "week", **limits(1, 2, 3)}),
        ("team", {"unit": "hours", "per": pick(["day", "week", ""]), "max": Decimal(pick([10, 24]))}),
        ("team", {"unit": "cost", "per": pick(["day", "week", ""]), "max": Decimal(pick([130, 300]))}),
        (
            "with",
            {"who": Selection(("red",)), "other": Selection(("nurse",)), "per": pick(["day", "moment"])},
        ),
        (pick(["off", "on", "block"]), {"who": Selection(("blue",)), "days": again}),
    ]
    employees = tuple(
        replace(one, skills=(*one.skills, ("red", "blue")[row % 2]), pay=Decimal(pick(["10", "12.5"])))
        for row, one in enumerate(workplace.employees)
    )
    rules = tuple(
        Rule(id=f"r{n}", rule=kind, strength=pick([None, None, 2]), **cells)
        for n, (kind, cells) in enumerate(rng.sample(choices, pick([1, 2])))
    )
    return replace(workplace, employees=employees, rules=rules)


def draw_with_rules(seed, period=PERIOD, around=(*BEFORE, *AFTER), people=3, extra_jobs=2):
    """One with a job on every day, rows of the rules table, availability, contracts and head counts."""
    rng, days = Dice(seed), list(period)
    maybe, names = rng.maybe, ["Ada", "Bo", "Cy", "Di", "Ed"][: rng.randint(people - 1, people)]

    def job(name, day):
        start, heads = at(day, rng.choice([6, 10, 14, 18, 22])), rng.choice([0, 1, 1, 1, 1, 2, 2, 2])
        length = maybe(40, 62, chance=0.07) or rng.choice([4, 4, 8, 8, 12])
        return Job(
            id=name, name=rng.choice("XXY"), start=start, end=start + timedelta(hours=length), people=heads,
            tags=("front",) * (rng.random() < 0.5), skills=rng.skills(0.1), priority=rng.choice([1, 1, 3]),
            min_people=maybe(0, heads), max_people=maybe(2, 3, chance=0.2) if heads else 2,
            break_minutes=maybe(30, 60, chance=0.2) or 0, optional=rng.random() < 0.1,
        )  # fmt: skip

    def window():
        day, begins, lasts = rng.choice(days), *rng.choice([(0, 24), (6, 8), (6, 16), (14, 8), (18, 14)])
        return Availability(
            employee=rng.choice(names), start=at(day, begins), end=at(day, begins) + timedelta(hours=lasts),
            available=rng.choice(["yes", "no", "if need be", "if need be"]),
        )  # fmt: skip

    employees = [
        Employee(
            row=row, name=name, skills=rng.skills(0.6), reserve=rng.random() < 0.1,
            contract_hours=maybe("20", "37.5", chance=0.25), min_hours_per_week=maybe("21", chance=0.1),
            max_hours_per_week=maybe("20", "45", chance=0.1), max_days_in_a_row=maybe(2, 3, chance=0.1),
            last_day=maybe(*days, chance=0.05),
        )
        for row, name in enumerate(names)
    ]  # fmt: skip
    busy = [*days, *(rng.choice(days) for _ in rng.few(extra_jobs))]
    inside = [job(f"j{n}", day) for n, day in enumerate(busy)]
    if rng.random() < 0.5:  # one that follows another with no gap
        first = rng.choice(inside[:-1])
        if first.end.date() in period:
            inside[-1] = replace(inside[-1], start=first.end, end=first.end + timedelta(hours=4))
    away = [(rng.choice(names), rng.choice(days)) for _ in rng.few(1)]
    kinds = [KINDS[seed % len(KINDS)], *(rng.choice([*KINDS, *KINDS[:2]]) for _ in range(rng.randint(1, 4)))]
    return Workplace(
        settings=Settings(
            timezone=ZONE.key, rest_hours=Decimal(rng.choice([0, 0, 0, 11])), max_changes=rng.choice([0, 1,
            5]),
            week_start=rng.choice(["monday", "sunday"]), fairness="points", law="none", carry_over=0,
        ),
        employees=tuple(employees),
        jobs=(*inside, *(job(f"k{n}", day) for n, day in enumerate(around))),
        ratings=tuple(
            Rating(employee=name, job=cell, satisfaction=maybe("0", "2", "3", "8", "10", "no", chance=1))
            for name in names
            for cell in "XY"
            if rng.random() < 0.5
        ),
        leave=tuple(Leave(employee=name, start=at(day), end=at(day + DAY)) for name, day in away),
        pins=tuple(Pin(employee=rng.choice(names), job=rng.choice(inside).id) for _ in rng.few(1)),
        availability=tuple(window() for _ in rng.few(2)),
        rules=tuple(_rule(rng, f"r{n}", kind, names, days) for n, kind in enumerate(kinds)),
    )  # fmt: skip


def _rule(rng, name, kind, names, days):
    def some(*words, chance):
        return Selection((rng.choice(words),), rng.random() < 0.25) if rng.random() < chance else Selection()

    def limits(*values):
        low, high = sorted(Decimal(rng.choice(values)) for _ in range(2))
        return rng.choice([{"min": high}, {"max": low}, {"max": high}, {"min": low, "max": high}])

    cells = {}
    if kind == "count":
        unit = rng.choice(["", "hours", "hours", "days", "days off", "weekends"])
        per = rng.choice(["", "day", "week", "month", "2 days", "3 days", "2 weeks"])
        cells = {
            "unit": unit,
            "per": per,
            **(limits(4, "7.5", 16, 30) if unit == "hours" else limits(0, 1, 2, 3)),
        }
    elif kind == "in a row":
        unit = rng.choice(["", "", "days off", "days off", "weekends", "hours"])
        cells = {
            "unit": unit,
            **({"max": Decimal(rng.choice([6, 8]))} if unit == "hours" else limits(1, 2, 3)),
        }
    elif kind == "rest":
        cells = {"min": Decimal(rng.choice([12, 24, 48])), "other": some("X", "front", "nights", chance=0.5)}
    elif kind == "even":
        cells = {"unit": rng.choice(["", "hours", "weekends"])}
    elif kind == "team":
        cells = {"per": rng.choice(["", "day", "moment"]), **limits(0, 1, 1, 2)}
    elif kind == "with":
        cells = {"other": some("nurse", *names, chance=0.8)}
    day = rng.choice(days)
    choices = [Days(weekdays=(5, 6)), Days(weekdays=(0, 4)), Days(ranges=((day, day + DAY),))]
    choices += [Days(weekdays=(6,), negated=True), Days(ranges=((day, day),))]
    return Rule(
        id=name, rule=kind, who=some("nurse", *names, chance=0.5),
        jobs=some("X", "front", "nights", chance=0.4),
        days=rng.maybe(*choices, chance=0.8 if kind in ("block", "off", "on") else 0.2) or Days(),
        strength=rng.choice([1, 1, 3] if kind == "even" else [None, "must", 1, 3]),
        first_day=rng.maybe(*days, chance=0.1), **cells,
    )  # fmt: skip
