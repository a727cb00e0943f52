"""A solver's answer, or places chosen by hand, as a roster with everybody's figures."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import count, groupby
from math import floor, isnan
from operator import itemgetter
from typing import TypedDict

import numpy as np

from scheduler.domain.roster import Place, Roster, Shift, Standing
from scheduler.domain.text import from_hundredths
from scheduler.period.fair_parts import HOURS, fair_parts_of
from scheduler.period.pay import Pay
from scheduler.period.person import by_employee
from scheduler.period.published import as_worked, places_today
from scheduler.period.shifts import paid_hours
from scheduler.period.situation import Situation
from scheduler.planning.solving.checking import bundles_today
from scheduler.planning.solving.hints import notes_on
from scheduler.planning.solving.problem import Problem
from scheduler.planning.solving.reasons import gaps_of
from scheduler.planning.solving.scoring import (
    WHOLE,
    Scale,
    days_missed,
    fair_hours_over_given,
    requests,
    scales_of,
    scored,
    worth_of,
)
from scheduler.rules.check import RosterCheck
from scheduler.rules.kinds import sharing_out
from scheduler.rules.rulebook import Depth, translate
from solver.model import Bools
from solver.run import Outcome, Run


def assemble(problem: Problem, outcome: Outcome, run: Run) -> Roster:
    """The roster of a solver's outcome, with what that proves."""
    assert outcome.takes is not None and outcome.bound is not None
    situation = problem.situation
    places = list(places_of(situation, outcome.takes))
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


def roster_of(situation: Situation, places: Iterable[Place]) -> Roster:
    """The roster of these places beside the period's history, measured without a solver.

    They may break any rule. Its bound is what somebody would score if they had every job that adds to
    their score and no other.
    """
    translation = translate(situation, depth=Depth.FORBIDDING)
    scales = scales_of(situation, translation, Run())
    model = scored(situation, translation, scales)
    problem = Problem(situation, translation, scales, model, model.pinned())
    roster, _, _ = _measured(problem, list(places), None, keeps_holders=situation.is_replan)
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


def places_of(situation: Situation, takes: Bools) -> Iterator[Place]:
    """The kept places and an assignment's. Whoever had a slot keeps it, and so their calendar entry."""
    yield from situation.kept_places
    drafted = places_today(situation.draft, situation.workplace.employees) if situation.draft else []
    claims: dict[str, list[Place]] = defaultdict(list)
    for place in (*situation.published.held, *drafted):
        claims[place.shift.key].append(place)
    taken: dict[str, set[int]] = defaultdict(set)
    for place in situation.kept_places:
        taken[place.shift.key].add(place.slot)
    for column, pairs in groupby(np.argwhere(takes.T).tolist(), itemgetter(0)):
        shift = situation.shifts[column]
        crew, used = {situation.people[row].name: situation.people[row] for _, row in pairs}, taken[shift.key]
        for claim in claims[shift.key]:
            if claim.employee in crew and claim.slot not in used:
                used.add(claim.slot)
                yield situation.place(crew.pop(claim.employee), shift, claim.slot)
        free = (slot for slot in count() if slot not in used)
        yield from (situation.place(person, shift, next(free)) for person in crew.values())


class _Sums(TypedDict):
    satisfaction: Decimal
    effort: Fraction
    hours: Fraction
    jobs: int


def standings(
    situation: Situation,
    scales: Sequence[Scale],
    growth: Fraction,
    places: Sequence[Place],
    check: RosterCheck,
    keeps_holders: bool,
) -> Iterator[Standing]:
    """Of everybody who is employed in the period or works in it. `growth` is `fair_hours_over_given`."""
    own, fairness = by_employee(as_worked(places)), situation.settings.fairness
    missed, asked, nights = (
        days_missed(situation, keeps_holders, own),
        requests(situation),
        situation.past_nights,
    )
    wishes, refused = (
        check.wishes(),
        {(breach.employee, breach.id or breach.rule) for breach in check.cases if breach.weight},
    )
    sheet, parts = (
        situation.sheet_with(places),
        fair_parts_of(situation).recorded(sharing_out(situation.workplace)),
    )
    ledger, pay = situation.ledger_with(sheet), Pay(situation.workplace.on_record)
    worked = defaultdict(
        list,
        {name: list(filter(None, map(ledger.worked, some))) for name, some in by_employee(places).items()},
    )
    if HOURS.unit in parts:
        parts[HOURS.unit] /= float(growth)
    for person, scale, presence in zip(situation.people, scales, situation.presence, strict=True):
        if not own[person.name] and not any(map(person.employed_on, situation.period)):
            continue
        scale = scale.times(growth) if fairness == "burden" else scale
        hours = ledger.hours(person.name, situation.period)
        shared = ((key, round(float(part[person.row]), 6)) for key, part in parts.items())
        basis = replace(
            sheet.bases[person.name],
            parts=tuple((key, part) for key, part in shared if not isnan(part)),
            granted=sum((person.name, rule.id) not in refused for rule in asked[person.row]),
            asked=tuple(sorted(wish for wish, is_own in wishes[person.row].items() if is_own)),
            nights=tuple(
                (one.shift.key, nights[one.shift.key]) for one in person.history if one.shift.key in nights
            ),
        )
        score = scale.score(worth_of(situation, own[person.name]))
        has_load = fairness == "burden" and scale.counted
        yield Standing(
            name=person.name,
            employee_row=person.employee.row,
            email=person.employee.email,
            role=person.employee.on(situation.period.first).group,
            score=from_hundredths(score),
            carried=from_hundredths(scale.carried),
            budget=person.budget,
            counted=scale.counted,
            days_away=missed[person.row],
            open_days=len(presence.open_days),
            reserve=person.employee.reserve,
            presence=hours.weeks,
            due_hours=hours.due,
            balance=situation.balances[person.row],
            load=from_hundredths(WHOLE - (score - scale.carried)) if has_load else None,
            wishes=len(wishes[person.row]),
            wishes_met=sum((person.name, wish) not in refused for wish in wishes[person.row]),
            basis=basis,
            cost=pay.of_person(person.name, situation.period, worked[person.name], person.outside).cost,
            **_sums(own[person.name], worked[person.name]),
        )
    for name, former in situation.published.former.items():
        sums = _sums(own[name], worked[name])
        former = replace(former, cost=pay.of_person(name, situation.period, worked[name]).cost)
        score_so_far = sums["satisfaction"] if fairness == "points" else Decimal(0)
        yield replace(
            former, name=name, score=score_so_far, carried=Decimal(0), counted=False, load=None, **sums
        )


def _sums(places: Sequence[Place], worked: Sequence[Shift]) -> _Sums:
    efforts = Counter(place.effort.as_integer_ratio() for place in places)
    return _Sums(
        satisfaction=sum((place.satisfaction for place in places), Decimal(0)),
        effort=sum((many * Fraction(*effort) for effort, many in efforts.items()), Fraction(0)),
        hours=paid_hours(worked),
        jobs=len(worked),
    )
