"""Each person's score in hundredths, with what earlier rosters carry into it, and whose requests go first.

Under `fairness = burden`, a shift's burden is its effort times (2 - satisfaction / 10), with satisfaction
capped at 10. Here it is a whole number: seconds of effort times thousandths.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor, gcd, lcm

import numpy as np

from scheduler.domain.records import Days, Rule
from scheduler.domain.roster import Place, Roster, Standing
from scheduler.domain.text import HUNDREDTHS
from scheduler.errors import FairshiftError
from scheduler.notices import Command, Notice
from scheduler.period.fair_parts import HOURS, exact, fair_parts_of
from scheduler.period.published import names_today
from scheduler.period.ratings import SECONDS, Values
from scheduler.period.shifts import paid_hours
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.rules.rulebook import Translation, rulebook_of, translate
from solver.bounds.alone import best_totals
from solver.model import UNLIMITED, Ints, Model, Scoring, Step
from solver.run import Run, Stopped
from solver.verify import bundle_faults

WHOLE = 100 * HUNDREDTHS  # 100%
_FULLY_LIKED = 10 * HUNDREDTHS
_MOST_RAISED = 10  # times the highest claim: weights that differ by under a tenth are as good as equal
_SECONDS_FOR_SHARES = 120


@dataclass(frozen=True)
class Scale:
    """How one person's score follows from the worth of their places: `carried + start + rate * worth`.

    The worth of a place is its satisfaction in hundredths, or with `fairness = burden` minus its burden.
    """

    carried: int
    start: int
    rate: Fraction
    counted: bool  # whether fairness compares this person

    def score(self, worth: int) -> int:
        """Rounded down."""
        return self.carried + self.start + floor(self.rate * worth)

    def times(self, factor: Fraction) -> "Scale":
        """The scale on which a load, with what is carried, is so many times as high."""
        return replace(self, carried=floor(self.carried * factor), rate=self.rate * factor)


def scales_of(situation: Situation, translation: Translation, run: Run) -> list[Scale]:
    """Each person's scale under the workplace's meaning of fairness."""
    counted = [
        not person.employee.reserve and bool(person.history or translation.can_take[person.row].any())
        for person in situation.people
    ]
    terms, before = [(0, Fraction(1))] * len(counted), carried(situation)
    if situation.settings.fairness == "share":
        most = most_for_shares(situation, translation, run)
        terms = [(0, Fraction(WHOLE, best)) if best else (WHOLE, Fraction(0)) for best in most]
    elif situation.settings.fairness == "burden":
        fair, hours = _fair_burdens(situation, counted), fair_parts_of(situation).share(HOURS)
        ahead = hours.surplus / np.where(hours.fair, hours.fair, np.inf)
        before = [brought - round(WHOLE * more) for brought, more in zip(before, ahead.tolist(), strict=True)]
        terms = [(WHOLE, WHOLE / part) if part else (0, Fraction(0)) for part in fair]
        counted = [bool(part) for part in fair]
    rows = zip(before, terms, counted, strict=True)
    return [Scale(brought, start, rate, counts) for brought, (start, rate), counts in rows]


def worth_of(situation: Situation, places: Iterable[Place]) -> int:
    """What these places add up to on a person's scale."""
    if situation.settings.fairness == "burden":
        return -sum(
            one.effort.numerator
            * SECONDS
            // one.effort.denominator
            * (2 * _FULLY_LIKED - min(one.liking, _FULLY_LIKED))
            for one in places
        )
    return int(sum(place.satisfaction for place in places) * HUNDREDTHS)


def scored(situation: Situation, translation: Translation, scales: list[Scale]) -> Model:
    """The translated model, with the satisfaction and scoring under which a solver gets these scores."""
    model = translation.model
    worth, unit = model.satisfaction, translation.satisfaction_unit
    if situation.settings.fairness == "burden":
        worth, unit = _in_units(np.where(model.allowed, -_burdens(situation.values), 0))
    worth = worth * np.array([bool(scale.rate) for scale in scales])[:, None]
    terms = []
    for person, scale, total in zip(situation.people, scales, worth.sum(axis=1).tolist(), strict=True):
        base, factor, divisor = _terms(scale, worth_of(situation, person.history), unit, total)
        if abs(base) + factor * abs(total) >= UNLIMITED:
            raise FairshiftError(
                "The satisfaction figures are too large to add up. Use a smaller scale, such as 0 to 10."
            )
        terms.append((base, factor, divisor))
    bases, factors, divisors = np.array(terms, np.int64).T.copy()
    counted = np.array([scale.counted for scale in scales])
    scoring = Scoring(bases, factors, divisors, counted)
    return replace(model, satisfaction=worth, scoring=scoring, claims=_claims(situation, model))


def fair_hours_over_given(situation: Situation, scales: Sequence[Scale], places: Iterable[Place]) -> Fraction:
    """By how much loads must grow to be parts of the work that these places really give out."""
    counted = {person.name: person.row for person in situation.people if scales[person.row].counted}
    given = paid_hours(place.shift for place in places if place.employee in counted)
    fair = sum(map(exact, fair_parts_of(situation).hours[list(counted.values())]))
    return Fraction(fair) / given if given and fair else Fraction(1)


def requests(situation: Situation) -> list[list[Rule]]:
    """Each person's dated requests in the period: the wishes that name people and dates."""
    found: list[list[Rule]] = [[] for _ in situation.people]
    for kind, scope in rulebook_of(situation).entries:
        rule = scope.rule
        is_dated = (rule.first_day and rule.last_day) or Days() != rule.days == Days(ranges=rule.days.ranges)
        if is_dated and rule.who.words and not (rule.who.negated or kind.of_team or scope.is_must):
            for row in kind.wishers(scope):
                found[row].append(rule)
    return found


def _claims(situation: Situation, model: Model) -> Ints | None:
    """What makes a refusal cost more the fewer requests a person would then have had granted.

    Everybody's claim is raised by so much that a wish of more weight still goes first.
    """
    asked = requests(situation)
    weights = Counter(one.strength if isinstance(one.strength, int) else 1 for own in asked for one in own)
    if not weights:
        return None
    most = np.array(requests_granted(situation)) + [len(own) for own in asked]
    # Only the order matters between people who are further apart than one roster can make up.
    levels, level_of = np.unique(most, return_inverse=True)
    behind = np.cumsum(np.diff(levels, append=levels[-1])[::-1].clip(max=max(map(len, asked)) + 1))[::-1]
    claims = behind[level_of] * weights.most_common(1)[0][0]
    ranks = sorted({row.weight for row in model.rows if row.step is Step.WISHES})
    closest = max((Fraction(low, high - low) for low, high in pairwise(ranks)), default=0)
    return np.asarray(claims + ceil(min(_MOST_RAISED, closest) * int(claims.max())), np.int64)


def _burdens(values: Values) -> Ints:
    """The burden of each shift to each person."""
    return values.effort * (2 * _FULLY_LIKED - np.clip(values.liking, 0, _FULLY_LIKED))


def _fair_burdens(situation: Situation, sharing: Sequence[bool]) -> list[Fraction]:
    """Each person's fair part of the hours, at their own mean burden for an hour.

    The mean is over the places that they could take, so rating everything alike changes nobody's load.
    Somebody for whom the contracts of others leave nothing has half a shift, and so is asked last.
    """
    parts = fair_parts_of(situation)
    burdens, found = _burdens(situation.whole_values), []
    for row, shares in enumerate(sharing):
        within_reach = parts.places * parts.able[row]
        hours = float(within_reach @ parts.paid)
        mean = exact(within_reach @ burdens[row] / hours / SECONDS) * SECONDS if shares and hours else 0
        least = Fraction(min(situation.presence[row].lengths, default=0), 2 * SECONDS)
        found.append((exact(parts.hours[row]) or least) * mean)
    return found


def _in_units(matrix: Ints) -> tuple[Ints, int]:
    unit = int(np.gcd.reduce(matrix, axis=None)) or 1
    return matrix // unit, unit


def _terms(scale: Scale, fixed: int, unit: int, total: int) -> tuple[int, int, int]:
    """Whole numbers with which `(base + factor * t) // divisor` is the score of `fixed + unit * t`.

    `total` is the `t` of somebody who takes every job, and so the furthest that it can be from 0.
    """
    step = gcd(fixed, unit)
    rate, worst = scale.rate * step, -(fixed + unit * total) // step
    if worst > 0:
        rate = _rounded_up(rate, worst)
    base, factor = scale.carried + scale.start + rate * (fixed // step), rate * (unit // step)
    divisor = lcm(base.denominator, factor.denominator)
    return int(base * divisor), max(1, int(factor * divisor)), divisor


def _rounded_up(rate: Fraction, most: int) -> Fraction:
    """The least fraction from `rate` up whose denominator is at most `most`.

    Times any whole number up to `most` it rounds up to the same as `rate` does, and it keeps the solvers'
    numbers small.
    """
    near = rate.limit_denominator(most)
    if near >= rate:
        return near
    # The next fraction c/d after a/b has b*c - a*d = 1, with the largest d that is allowed.
    a, b = near.numerator, near.denominator
    d = most - (most + pow(a, -1, b)) % b
    return Fraction((1 + a * d) // b, d)


def first_choice(
    situation: Situation, translation: Translation, run: Run, rows: Sequence[int] | None = None
) -> list[int]:
    """The most satisfaction, in hundredths, that each person could get if they chose first.

    It is taken over the whole period, so that a share does not drift up as the days go by.
    With `rows`, only those people's figures are worked out.
    Raises `Stopped` if it cannot be worked out exactly in time.
    """
    earned = [int(sum(place.satisfaction for place in one.history) * HUNDREDTHS) for one in situation.people]
    most = [a + b for a, b in zip(earned, _best(translation, run, rows), strict=True)]
    if not situation.kept and not any(map(situation.too_soon, situation.published.shifts.values())):
        return most
    outset = translate(replace(situation, as_of=BEFORE_ALL, kept=()))
    return [max(pair) for pair in zip(most, _best(outset, run, rows), strict=True)]


def most_for_shares(situation: Situation, translation: Translation, run: Run) -> list[int]:
    """`first_choice` with time of its own, or an error that says what to do instead."""
    try:
        return first_choice(
            situation, translation, Run(time_limit=_SECONDS_FOR_SHARES, interrupt=run.interrupt)
        )
    except Stopped as stop:
        raise FairshiftError(
            Notice.of(
                f"Could not work out the most that each person could get ({stop}), which `fairness = share` "
                "needs.",
                "Plan a shorter period, or compare points",
                Command.of("config", "fairness", "points"),
            )
        ) from None


def _best(translation: Translation, run: Run, rows: Sequence[int] | None) -> list[int]:
    # Nothing holds past pins against today's rules, so some may contradict them.
    model, pinned = translation.model, translation.model.pinned()
    unsound = [row for row in set(model.pins[:, 0].tolist()) if any(bundle_faults(model, row, pinned[row]))]
    asked = np.isin(np.arange(model.people), range(model.people) if rows is None else rows)
    pins = model.pins[asked[model.pins[:, 0]] & ~np.isin(model.pins[:, 0], unsound)]
    model = replace(model, allowed=model.allowed & asked[:, None], pins=pins)
    return [total * translation.satisfaction_unit for total in best_totals(model, run).tolist()]


def carried(situation: Situation) -> list[int]:
    """What each person's score starts from, in hundredths."""
    totals = [Fraction(0)] * len(situation.people)
    for roster in situation.preceding:
        if is_comparable(situation, roster):
            credits, average = _credits(situation, roster)
            totals = [
                total + credits.get(person.name, average)
                for total, person in zip(totals, situation.people, strict=True)
            ]
    return [round(total * HUNDREDTHS) for total in totals]


def requests_granted(situation: Situation) -> list[int]:
    """For each person, how many of their dated requests the rosters of the past year granted."""
    granted = Counter[str]()
    for roster in situation.carried_rosters:
        names = names_today(roster, situation.workplace.employees)
        granted.update({names[one.name]: one.basis.granted for one in roster.people if one.basis})
    return [granted[person.name] for person in situation.people]


def days_missed(
    situation: Situation, keeps_holders: bool, worked: Mapping[str, Sequence[Place]]
) -> list[int]:
    """For each person, the open days of this period that later ones will count at the team average.

    A re-plan gives a joiner, or somebody who is back early, only what is open. So they stay away for
    as many days as the published roster had them away, less those on which they now work.
    """
    period, workplace = situation.period, situation.workplace
    away = [sum(map(presence.is_absent, presence.open_days)) for presence in situation.presence]
    old = next((roster for roster in situation.nearby if roster.period == period), None)
    if old is None or not keeps_holders:
        return away
    names = names_today(old, workplace.employees)
    before = {names[one.name]: one.days_away for one in old.people if one.counted}
    for person, presence in zip(situation.people, situation.presence, strict=True):
        free = len(presence.open_days - {place.shift.day for place in worked.get(person.name, ())})
        away[person.row] = max(away[person.row], min(free, before.get(person.name, free)))
    return away


def is_comparable(situation: Situation, roster: Roster) -> bool:
    """Every roster knows its points, but its shares or loads only if it was made by them."""
    return situation.settings.fairness in ("points", roster.settings.fairness)


def _credits(situation: Situation, roster: Roster) -> tuple[dict[str, Fraction], Fraction]:
    """What each person who took part carries from a roster, and its team average for a whole period.

    Points add up over the days present. A share or a load is a level that already allows for leave, so it
    is weighted by the part of their open days that they were present. Either way the days away are filled
    at the average, so somebody who did as well as the others while they were there ends level with them.
    """
    names = names_today(roster, situation.workplace.employees)
    is_level = situation.settings.fairness != "points"
    present, earned = {}, {}
    for one in roster.people:
        if one.counted:
            name = names[one.name]
            present[name] = 1 - Fraction(one.days_away, one.open_days or len(roster.period))
            earned[name] = _level(one) * present[name] if is_level else Fraction(one.satisfaction)
    average = sum(earned.values(), Fraction(0)) / (sum(present.values()) or 1)
    return {name: earned[name] + (1 - present[name]) * average for name in earned}, average


def _level(standing: Standing) -> Fraction:
    """A share, or what a load was under 100% for any reason but the hours, which are carried for a year."""
    part = dict(standing.basis.parts).get(HOURS.unit) if standing.basis else None
    if standing.load is None or not part:
        return Fraction(standing.score - standing.carried)
    by_hours = Fraction(ceil(100 * HUNDREDTHS * standing.hours / exact(part)), HUNDREDTHS)
    return by_hours - Fraction(standing.load)
