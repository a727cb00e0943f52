"""A solver's answer as a roster that holds its own copy of all that it shows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import TypedDict

import numpy as np

from scheduler.domain.roster import Place, Roster, Standing
from scheduler.domain.text import from_hundredths
from scheduler.planning.period.carry_over import carried, days_missed
from scheduler.planning.period.person import by_employee
from scheduler.planning.period.published import places_today
from scheduler.planning.period.situation import Situation
from scheduler.planning.solving.hints import notes_on
from scheduler.planning.solving.problem import Problem
from scheduler.planning.solving.reasons import gaps_of
from solver.model import Bools
from solver.run import Outcome, Run


class _Totals(TypedDict):
    satisfaction: Decimal
    effort: Fraction
    hours: Fraction
    jobs: int


def assemble(problem: Problem, outcome: Outcome, run: Run) -> Roster:
    situation, takes = problem.situation, outcome.takes
    assert takes is not None and outcome.bound is not None
    places = [*situation.published.history, *_places(situation, takes)]
    places.sort(key=lambda place: (place.shift.start, place.shift.end, place.shift.key, place.slot))
    gaps = [*situation.published.past_gaps, *gaps_of(problem, takes, outcome.staffing_proven)]
    gaps.sort(key=lambda gap: (gap.shift.start, gap.shift.end, gap.shift.key))
    people = tuple(_standings(problem, takes, places))
    return Roster(
        period=situation.period,
        status="optimal" if outcome.status == "optimal" else "feasible",
        value=min((one.score for one in people if one.counted), default=Decimal(0)),
        bound=from_hundredths(outcome.bound),
        solver=outcome.solver,
        seconds=round(run.clock.seconds(), 3),
        seed=run.seed,
        settings=situation.settings,
        created_at=datetime.now(UTC),
        as_of=situation.as_of,
        open_places=sum(gap.places for gap in gaps),
        places=tuple(places),
        gaps=tuple(gaps),
        people=people,
        notes=tuple(notes_on(problem, takes)),
    )


def _places(situation: Situation, takes: Bools) -> Iterator[Place]:
    """Whoever had a slot of a shift keeps it, so that their calendar entry stays the same one."""
    drafted = places_today(situation.draft, situation.workplace.employees) if situation.draft else []
    claims: dict[str, list[Place]] = defaultdict(list)
    for place in (*situation.published.held, *drafted):
        claims[place.shift.key].append(place)
    for shift, column in zip(situation.shifts, takes.T, strict=True):
        crew = {situation.people[row].name: situation.people[row] for row in np.flatnonzero(column)}
        used: set[int] = set()
        for claim in claims[shift.key]:
            if claim.employee in crew and claim.slot not in used:
                used.add(claim.slot)
                yield situation.place(crew.pop(claim.employee), shift, claim.slot)
        free = (slot for slot in count() if slot not in used)
        yield from (situation.place(person, shift, next(free)) for person in crew.values())


def _standings(problem: Problem, takes: Bools, places: Sequence[Place]) -> Iterator[Standing]:
    situation, scoring, own = problem.situation, problem.model.scoring, by_employee(places)
    scores = scoring.scores((problem.model.satisfaction * takes).sum(axis=1)).tolist()
    missed = days_missed(situation, problem.model.holders is not None, own)
    for person, score, brought in zip(situation.people, scores, carried(situation), strict=True):
        yield Standing(
            name=person.name,
            employee_row=person.employee.row,
            email=person.employee.email,
            score=from_hundredths(score),
            carried=from_hundredths(brought),
            budget=person.budget,
            counted=bool(scoring.counted[person.row]),
            days_away=missed[person.row],
            **_totals(own[person.name]),
        )
    for name, former in situation.published.former.items():
        totals = _totals(own[name])
        score = totals["satisfaction"] if situation.settings.fairness == "points" else Decimal(0)
        yield replace(former, name=name, score=score, carried=Decimal(0), counted=False, **totals)


def _totals(places: Sequence[Place]) -> _Totals:
    return _Totals(
        satisfaction=sum((place.satisfaction for place in places), Decimal(0)),
        effort=sum((place.effort for place in places), Fraction(0)),
        hours=sum((place.shift.hours for place in places), Fraction(0)),
        jobs=len(places),
    )
