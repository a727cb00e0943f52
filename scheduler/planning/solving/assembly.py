"""A solver's answer, or places chosen by hand, as a roster that holds its own copy of all that it shows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import count
from math import floor

import numpy as np

from scheduler.domain.roster import Place, Roster
from scheduler.domain.text import from_hundredths
from scheduler.period.published import places_today
from scheduler.period.situation import Situation
from scheduler.planning.solving.checking import bundles_today
from scheduler.planning.solving.hints import notes_on
from scheduler.planning.solving.open_places import gaps_of
from scheduler.planning.solving.problem import Problem
from scheduler.planning.solving.scoring import WHOLE, fair_hours_over_given, scales_of, scored
from scheduler.planning.solving.standings import standings
from scheduler.rules.check import RosterCheck
from scheduler.rules.translation import translate
from solver.model import Bools
from solver.run import Outcome, Run


def assemble(problem: Problem, outcome: Outcome, run: Run) -> Roster:
    """The roster of a solver's outcome, with what that proves."""
    assert outcome.takes is not None and outcome.bound is not None
    situation = problem.situation
    places = [*situation.kept_places, *_places(situation, outcome.takes)]
    replanned = problem.model.holders is not None
    roster, check, growth = _measured(problem, places, outcome, replanned)
    bound = from_hundredths(outcome.bound)
    if situation.settings.fairness == "burden" and growth != 1:
        lowest = min(problem.model.scores(outcome.takes)[problem.model.scoring.counted].tolist())
        rescaled = from_hundredths(WHOLE - floor(growth * (WHOLE - outcome.bound - 1)))
        bound = roster.value if outcome.bound == lowest else max(roster.value, rescaled)
    roster = replace(
        roster,
        status="optimal" if outcome.status == "optimal" else "feasible",
        bound=bound,
        solver=outcome.solver,
        seconds=round(run.clock.seconds(), 3),
        seed=run.seed,
        replanned=replanned,
    )
    return replace(roster, notes=tuple(notes_on(problem, roster, check)))


def roster_of(situation: Situation, places: Sequence[Place]) -> Roster:
    """The roster of these places beside the period's history, measured without a solver.

    They may break any rule. Its bound is what somebody would score if they had every job that adds to
    their score and no other.
    """
    translation = translate(situation)
    scales = scales_of(situation, translation, Run())
    model = scored(situation, translation, scales)
    problem = Problem(situation, translation, scales, model, model.pinned())
    roster, _, _ = _measured(problem, places, None, keeps_holders=situation.is_replan)
    most = model.scoring.scores(model.satisfaction.clip(min=0).sum(axis=1))[model.scoring.counted]
    return replace(roster, bound=max(roster.value, from_hundredths(min(most.tolist(), default=0))))


def _measured(
    problem: Problem, coming: Sequence[Place], outcome: Outcome | None, keeps_holders: bool
) -> tuple[Roster, RosterCheck, Fraction]:
    """A roster that claims nothing, the check that its breaches come from, and its loads over the model's."""
    situation = problem.situation
    check = RosterCheck(situation, bundles_today(situation, coming))
    places = [*situation.published.history, *coming]
    places.sort(key=lambda place: (place.shift.start, place.shift.end, place.shift.key, place.slot))
    gaps = gaps_of(problem, check, coming, outcome)
    growth = fair_hours_over_given(situation, problem.scales, places)
    people = tuple(standings(situation, problem.scales, growth, places, check, keeps_holders))
    value = min((one.score for one in people if one.counted), default=Decimal(0))
    breaches = [breach for breach in check.breaches() if not breach.forbids]
    roster = Roster(
        period=situation.period,
        status="feasible",
        value=value,
        bound=value,
        solver="hand",
        seconds=0,
        seed=0,
        settings=situation.settings,
        created_at=datetime.now(UTC),
        as_of=situation.as_of,
        open_places=sum(gap.places for gap in gaps),
        places=tuple(places),
        gaps=tuple(gaps),
        people=people,
        need=tuple(situation.need),
        broken=tuple(breach for breach in breaches if breach.weight is None),
        unmet=tuple(breach for breach in breaches if breach.weight is not None),
    )
    return roster, check, growth


def _places(situation: Situation, takes: Bools) -> Iterator[Place]:
    """Whoever had a slot of a shift keeps it, so that their calendar entry stays the same one."""
    drafted = places_today(situation.draft, situation.workplace.employees) if situation.draft else []
    claims: dict[str, list[Place]] = defaultdict(list)
    for place in (*situation.published.held, *drafted):
        claims[place.shift.key].append(place)
    taken: dict[str, set[int]] = defaultdict(set)
    for place in situation.kept_places:
        taken[place.shift.key].add(place.slot)
    for shift, column in zip(situation.shifts, takes.T, strict=True):
        crew = {situation.people[row].name: situation.people[row] for row in np.flatnonzero(column)}
        used = taken[shift.key]
        for claim in claims[shift.key]:
            if claim.employee in crew and claim.slot not in used:
                used.add(claim.slot)
                yield situation.place(crew.pop(claim.employee), shift, claim.slot)
        free = (slot for slot in count() if slot not in used)
        yield from (situation.place(person, shift, next(free)) for person in crew.values())
