"""Small seeded curves, planned and also enumerated. The enumeration shares no code with the product."""

import random
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import combinations, product

import pytest

from scheduler.domain.records import Availability, Employee, Job, Rating, Rule, Selection
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.period.situation import Situation
from scheduler.planning.solving.planner import Method, plan
from solver.run import Run

MONDAY = datetime(2027, 2, 1)  # times are half hours from here


@dataclass
class Row:
    start: int
    end: int
    people: int
    least: int
    most: int | None
    priority: int


@dataclass
class Case:
    days: list[list[Row]]
    shortest: int
    longest: int
    free: list[list[tuple[int, int]]]  # each person's window on each day
    weekly: list[int]  # half hours
    ratings: list[list[int]]  # by person, and by the row's place in its day
    rule: str  # about the first person: 'team' wants them there, and 'with' never alone


def drawn(seed, rule):
    chance = random.Random(seed)
    people, days = chance.choice([(3, 1), (3, 1), (4, 1), (2, 2)])
    shortest = chance.choice([2, 3, 4])
    curves = []
    for day in range(days):
        first = 48 * day + chance.choice([16, 17])
        edges = [first, *sorted(chance.sample(range(first + 1, first + 8), chance.randint(0, 2))), first + 8]
        needs = [chance.choice([0, 1, 1, 2, 2, 3]) for _ in edges[1:]]
        needs[0] = needs[0] if any(needs) else 1
        curves.append(
            [
                Row(
                    *span,
                    n,
                    chance.randint(0, n),
                    chance.choice([None, None, n, n + 1]),
                    chance.choice([1, 1, 2]),
                )
                for *span, n in zip(edges, edges[1:], needs, strict=False)
            ]
        )
    free = [
        [
            (48 * day + chance.choice([10, 10, 18, 20]), 48 * day + chance.choice([22, 24, 30, 30]))
            for day in range(days)
        ]
        for _ in range(people)
    ]
    weekly = [chance.choice([6, 10, 40]) for _ in range(people)]
    ratings = [[chance.randint(0, 9) for _ in range(3)] for _ in range(people)]
    return Case(curves, shortest, shortest + chance.choice([1, 2, 4]), free, weekly, ratings, rule)


def at(half):
    return MONDAY + timedelta(minutes=30 * half)


def situation_of(case):
    names = [f"P{person}" for person in range(len(case.free))]
    rows = {
        (f"d{day}r{place}", place): row for day, own in enumerate(case.days) for place, row in enumerate(own)
    }
    first = Selection(("P0",))
    rules = {
        "team": Rule(id="r", rule="team", who=first, min=Decimal(1)),
        "with": Rule(id="r", rule="with", who=first),
    }
    workplace = Workplace(
        settings=Settings(timezone="UTC", fairness="points", law="none"),
        employees=tuple(
            Employee(name=name, max_hours_per_week=Decimal(most) / 2)
            for name, most in zip(names, case.weekly, strict=True)
        ),
        jobs=tuple(
            Job(
                id=id,
                name="Desk",
                start=at(row.start),
                end=at(row.end),
                people=row.people,
                min_people=row.least,
                max_people=row.most,
                priority=row.priority,
                shortest=30 * case.shortest,
                longest=30 * case.longest,
            )
            for (id, _), row in rows.items()
        ),
        availability=tuple(
            Availability(employee=name, start=at(start), end=at(end))
            for name, windows in zip(names, case.free, strict=True)
            for start, end in windows
        ),
        ratings=tuple(
            Rating(employee=name, job=id, satisfaction=Decimal(own[place]))
            for name, own in zip(names, case.ratings, strict=True)
            for id, place in rows
        ),
        rules=(rules[case.rule],) if case.rule else (),
    )
    period = Period(date(2027, 2, 1), date(2027, 2, len(case.days)))
    return Situation(workplace=workplace, period=period, as_of=datetime(2027, 1, 1, tzinfo=UTC))


def lines(case, person):
    """Every set of half hours that the person may work: at most one shift a day."""
    choices = []
    for rows, (first, last) in zip(case.days, case.free[person], strict=True):
        edges = {edge for row in rows for edge in (row.start, row.end)}
        edges |= {half for half in range(rows[0].start, rows[-1].end) if half % 2 == 0}
        spans = combinations(sorted(edge for edge in edges if first <= edge <= last), 2)
        choices.append([(), *(range(a, b) for a, b in spans if case.shortest <= b - a <= case.longest)])
    found = (frozenset().union(*days) for days in product(*choices))
    return [line for line in found if len(line) <= case.weekly[person]]


def quality(case, work, counted):
    """Lower is better. None where a rule that forbids work is broken."""
    missing = broken = short = beyond = 0
    points = [0] * len(work)
    for rows in case.days:
        for place, row in enumerate(rows):
            for half in range(row.start, row.end):
                there = [person for person, line in enumerate(work) if half in line]
                if (row.most is not None and len(there) > row.most) or (case.rule == "with" and there == [0]):
                    return None
                missing += row.priority * max(0, row.least - len(there))
                broken += case.rule == "team" and row.people > 0 and 0 not in there
                short += row.priority * max(0, row.people - len(there))
                beyond += max(0, len(there) - row.people)
                for person in there:
                    points[person] += case.ratings[person][place]
    return missing, broken, short, beyond, -min((points[person] for person in counted), default=0)


@pytest.mark.parametrize(("seed", "rule"), [(seed, ["", "", "team", "with"][seed % 4]) for seed in range(48)])
def test_a_curve_is_planned_as_well_as_any_choice_of_shifts_and_what_is_short_is_open(seed, rule):
    case = drawn(seed, rule)
    situation = situation_of(case)
    if any(curve.unfit() for curve in situation.curves.all):
        case.longest += 2
        situation = situation_of(case)
    roster = plan(situation, Method(Run(time_limit=120), "cpsat"))

    def halves(shift):
        return range(
            *(
                (edge.replace(tzinfo=None) - MONDAY) // timedelta(minutes=30)
                for edge in (shift.start, shift.end)
            )
        )

    possible = [lines(case, person) for person in range(len(case.free))]
    work = [
        frozenset(half for one in roster.places if one.employee == f"P{person}" for half in halves(one.shift))
        for person in range(len(possible))
    ]
    assert all(line in own for line, own in zip(work, possible, strict=True))
    counted = [person for person, one in enumerate(roster.people) if one.counted]
    assert {person for person, line in enumerate(work) if line} <= set(counted)
    best = min(filter(None, (quality(case, choice, counted) for choice in product(*possible))))
    assert (quality(case, work, counted), roster.status, roster.value) == (
        best,
        "optimal",
        Decimal(-best[-1]) / 2,
    )
    need = {half: row.people for rows in case.days for row in rows for half in range(row.start, row.end)}
    lacking = {half: many - sum(half in line for line in work) for half, many in need.items()}
    listed = [(half, gap.places) for gap in roster.gaps for half in halves(gap.shift)]
    assert sorted(listed) == [(half, many) for half, many in lacking.items() if many > 0]
    assert all(gap.proven for gap in roster.gaps)
