"""Each person's figures in a roster, worked out from its places."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import isnan
from typing import TypedDict

from scheduler.domain.roster import Place, Standing
from scheduler.domain.text import from_hundredths
from scheduler.period.carry_over import days_missed
from scheduler.period.fair_parts import HOURS, fair_parts_of
from scheduler.period.pay import Pay
from scheduler.period.person import by_employee
from scheduler.period.published import as_worked
from scheduler.period.situation import Situation
from scheduler.planning.solving.scoring import WHOLE, Scale, requests, worth_of
from scheduler.rules.check import RosterCheck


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
    missed, wishes, asked = days_missed(situation, keeps_holders, own), check.wishes(), requests(situation)
    refused = {(breach.employee, breach.id) for breach in check.cases}
    sheet, parts = situation.sheet_with(places), fair_parts_of(situation).recorded()
    ledger, pay = situation.ledger_with(sheet), Pay(situation.workplace.on_record)
    worked = by_employee(as_worked(filter(ledger.worked, places)))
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
        )
        score = scale.score(worth_of(situation, own[person.name]))
        has_load = fairness == "burden" and scale.counted
        applying, met = wishes.get(person.name, (0, 0))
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
            wishes=applying,
            wishes_met=met,
            basis=basis,
            cost=pay.of_person(person.name, (one.shift for one in worked[person.name]), person.outside).cost,
            **_sums(own[person.name], worked[person.name]),
        )
    for name, former in situation.published.former.items():
        sums = _sums(own[name], worked[name])
        former = replace(former, cost=pay.of_person(name, (one.shift for one in worked[name])).cost)
        score_so_far = sums["satisfaction"] if fairness == "points" else Decimal(0)
        yield replace(
            former, name=name, score=score_so_far, carried=Decimal(0), counted=False, load=None, **sums
        )


def _sums(places: Sequence[Place], worked: Sequence[Place]) -> _Sums:
    return _Sums(
        satisfaction=sum((place.satisfaction for place in places), Decimal(0)),
        effort=sum((place.effort for place in places), Fraction(0)),
        hours=sum((place.shift.hours for place in worked), Fraction(0)),
        jobs=len(worked),
    )
