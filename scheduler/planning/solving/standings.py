"""Each person's figures in a roster, worked out from its places."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import TypedDict

from scheduler.domain.roster import Place, Standing
from scheduler.domain.text import from_hundredths
from scheduler.period.carry_over import days_missed
from scheduler.period.person import by_employee
from scheduler.period.published import as_worked
from scheduler.period.situation import Situation
from scheduler.planning.solving.scoring import WHOLE, Scale, worth_of


class _Sums(TypedDict):
    satisfaction: Decimal
    effort: Fraction
    hours: Fraction
    jobs: int


def standings(
    situation: Situation,
    scales: Sequence[Scale],
    places: Sequence[Place],
    wishes: Mapping[str, tuple[int, int]],
    keeps_holders: bool,
) -> Iterator[Standing]:
    """Of everybody who is employed in the period or works in it. `wishes` says how many apply and are met."""
    own, fairness = by_employee(as_worked(places)), situation.settings.fairness
    missed = days_missed(situation, keeps_holders, own)
    for person, scale, presence in zip(situation.people, scales, situation.presence, strict=True):
        if not own[person.name] and not any(map(person.employed_on, situation.period)):
            continue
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
            presence=presence.weeks,
            due_hours=presence.due_hours,
            balance=situation.balances[person.row],
            load=from_hundredths(WHOLE - (score - scale.carried)) if has_load else None,
            wishes=applying,
            wishes_met=met,
            **_sums(own[person.name]),
        )
    for name, former in situation.published.former.items():
        sums = _sums(own[name])
        score_so_far = sums["satisfaction"] if fairness == "points" else Decimal(0)
        yield replace(
            former, name=name, score=score_so_far, carried=Decimal(0), counted=False, load=None, **sums
        )


def _sums(places: Sequence[Place]) -> _Sums:
    return _Sums(
        satisfaction=sum((place.satisfaction for place in places), Decimal(0)),
        effort=sum((place.effort for place in places), Fraction(0)),
        hours=sum((place.shift.hours for place in places), Fraction(0)),
        jobs=len(places),
    )
