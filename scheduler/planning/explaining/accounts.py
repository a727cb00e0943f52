"""One person's side of a roster: what they have, the most that they could get, and why colleagues differ."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import numpy as np

from scheduler.domain.records import Rule
from scheduler.domain.roster import Breach, Place, Roster, Shift, Standing
from scheduler.domain.settings import Settings
from scheduler.domain.tally import Tally, regulars, tallies
from scheduler.domain.text import HUNDREDTHS, count, from_hundredths, listed, number
from scheduler.domain.verdict import is_solved, score_name, score_text
from scheduler.notices import Command, Notice
from scheduler.period.fair_parts import HOURS, NIGHTS, WEEKENDS, exact, fair_parts_of
from scheduler.period.person import Person
from scheduler.period.published import names_today, places_today
from scheduler.period.situation import Situation
from scheduler.planning.explaining.remedies import wished_for
from scheduler.planning.solving.checking import bundles_today, findings
from scheduler.planning.solving.scoring import first_choice, requests_granted
from scheduler.rules.check import RosterCheck
from scheduler.rules.kinds import BUILT_IN
from scheduler.rules.rulebook import translate
from solver.run import Run, Stopped

_MISSED_SHOWN = 5
_MOST_NAMED = 12
_SHIFTS_LOOKED_AT = 400


@dataclass(frozen=True)
class Missed:
    """A job that somebody likes and does not have, and why not."""

    shift: Shift
    satisfaction: Decimal
    reason: str


@dataclass(frozen=True)
class Difference:
    """Something that a person has more of than some colleagues."""

    heading: str  # 'Why Ada has 5 nights, and some have fewer'
    reasons: list[Notice]  # each for the colleagues that it names


class Year(NamedTuple):
    """What somebody brings into a roster from the published ones of the 12 months before it."""

    nights: float
    fair_nights: float  # their fair part of those
    weekends: float
    fair_weekends: float
    balance: Fraction  # hours over (+) or under (-) what was due
    requests_granted: int


@dataclass(frozen=True)
class Account:
    """What a roster gives one person, and why."""

    standing: Standing
    tally: Tally
    places: list[Place]
    most: Decimal | None  # satisfaction, choosing first; None where today's data cannot tell, or time ran out
    held_by: list[str]  # what keeps their score where it is
    missed: list[Missed]  # the jobs that they rate highest and do not have
    differences: list[Difference]  # what they have more of than colleagues
    year: Year | None = None  # None where nothing is carried over


def accounts(situation: Situation, roster: Roster, people: Sequence[Standing], run: Run) -> list[Account]:
    """An account for each of `people`. `run` limits the time for the most that they could get."""
    reader, worked = _Reader(situation, roster), tallies(roster)
    rows = [one.row for standing in people if (one := situation.named.get(reader.names[standing.name]))]
    try:
        by_satisfaction = rows and roster.settings.fairness != "burden"
        most = first_choice(situation, translate(situation), run, rows) if by_satisfaction else []
    except Stopped:
        most = []
    found = []
    for standing in people:
        places = [place for place in roster.places if place.employee == standing.name]
        person = situation.named.get(reader.names[standing.name])
        if person is None:
            gone = f"{standing.name} is no longer an employee."
            found.append(Account(standing, worked[standing.name], places, None, [gone], [], []))
            continue
        wanted = reader.wanted(person)
        missed = [reader.missed(person, shift) for shift in wanted[:_MISSED_SHOWN]]
        if reader.is_out_of_date(person, standing):
            best, held_by = None, ["Their jobs, ratings or rules have changed since this roster was made."]
        else:
            best = from_hundredths(most[person.row]) if most else None
            held_by = list(reader.held_by(person, standing, best, wanted))
        more = list(_differences(situation, roster, standing))
        found.append(
            Account(
                standing, worked[standing.name], places, best, held_by, missed, more, _year(situation, person)
            )
        )
    return found


def _year(situation: Situation, person: Person) -> Year | None:
    if not situation.carried_rosters:
        return None
    nights, weekends = (_year_of(situation, rule)[person.row] for rule in (NIGHTS, WEEKENDS))
    return Year(*nights, *weekends, situation.balances[person.row], requests_granted(situation)[person.row])


def _year_of(situation: Situation, shared: Rule) -> list[tuple[float, float]]:
    return fair_parts_of(situation).share(shared, by_liking=True).year


class _Reader:
    def __init__(self, situation: Situation, roster: Roster) -> None:
        self._situation, self._roster = situation, roster
        self.names = names_today(roster, situation.workplace.employees)
        self._scores = {self.names[one.name]: one.score for one in roster.people}
        places = places_today(roster, situation.workplace.employees)
        self._bundles = bundles_today(situation, places)
        self._check = RosterCheck(situation, self._bundles)
        self._at_fault = {breach.employee for breach in findings(situation, roster)}
        self._crews: dict[str, list[Place]] = defaultdict(list)
        for place in places:
            self._crews[place.shift.key].append(place)

    def is_out_of_date(self, person: Person, standing: Standing) -> bool:
        """Then their saved satisfaction cannot be held against what they could get today."""
        situation, own = self._situation, self._bundles[person.name]
        places = (*person.history, *(situation.place(person, shift) for shift in own))
        worth = sum(place.satisfaction for place in places)
        return worth != standing.satisfaction or person.name in self._at_fault

    def wanted(self, person: Person) -> list[Shift]:
        """Under `burden` nobody wants more work: only a job that they rate above one of their own."""
        situation, own = self._situation, self._bundles[person.name]
        wanted = wished_for(situation, person, own)[:_SHIFTS_LOOKED_AT]
        if self._roster.settings.fairness != "burden":
            return wanted
        worst = min((situation.place(person, shift).satisfaction for shift in own), default=0)
        return [shift for shift in wanted if situation.place(person, shift).satisfaction > worst]

    def missed(self, person: Person, shift: Shift) -> Missed:
        against = self._check.obstacle(person.name, shift)
        holders = [self._holder(place, shift) for place in self._crews[shift.key]]
        went = f"It went to {listed(holders, 3)}." if holders else "It is open."
        reason = f"{against.obstacle}. {went}" if against else went
        return Missed(shift, self._situation.place(person, shift).satisfaction, reason)

    def _holder(self, place: Place, shift: Shift) -> str:
        person = self._situation.named.get(place.employee)
        if person and shift in self._situation.pins[person.row]:
            return f"{place.employee} (pinned)"
        roster = self._roster
        return f"{place.employee} ({score_name(roster)} {score_text(roster, self._scores[place.employee])})"

    def held_by(
        self, person: Person, standing: Standing, most: Decimal | None, wanted: Sequence[Shift]
    ) -> Iterator[str]:
        roster, name = self._roster, standing.name
        if standing.reserve:
            yield f"{name} is a reserve: they get only what nobody else can take, and have no score."
        elif not standing.counted:
            yield f"{name} can take no shift of this period, so fairness leaves them out."
        elif most is not None and standing.satisfaction >= most:
            yield f"{name} has all that their own rules allow, so only a change to those would give more."
        elif standing.score == roster.value and roster.status == "optimal":
            lowest = score_text(roster, roster.value)
            instead = (
                f"A roster that lightens {name}'s load gives somebody else {lowest} or more"
                if roster.settings.fairness == "burden"
                else f"A roster that gives {name} more leaves somebody else with {lowest} or less"
            )
            yield f"{instead}, or gives up something that comes first."
        elif standing.score == roster.value:
            yield "It is not proven that no roster does better: a longer --time-limit may find one."
        if standing.budget is not None and standing.effort:
            yield f"Their effort is {number(standing.effort)} of a budget of {number(standing.budget)}."
        if away := person.days_away(roster.period):
            yield f"They are away on {count(away, 'day')}."
        yield from (breach.reason for breach in (*roster.broken, *roster.unmet) if breach.employee == name)
        if roster.settings.fairness != "burden":
            yield from self._others(person, wanted, "that are worth something to them")
        elif standing.hours < (standing.due_hours or 0):
            able = (shift for shift in self._situation.shifts if shift not in self._bundles[person.name])
            yield from self._others(
                person, list(islice(able, _SHIFTS_LOOKED_AT)), "that could add to their hours"
            )

    def _others(self, person: Person, wanted: Sequence[Shift], which: str) -> Iterator[str]:
        stopped: dict[str, int] = defaultdict(int)
        for shift in wanted:
            against = self._check.obstacle(person.name, shift)
            stopped[f"ruled out by {_rule_named(against)}" if against else "left to others"] += 1
        parts = [f"{many} {why}" for why, many in sorted(stopped.items(), key=lambda item: -item[1])]
        if parts:
            yield f"Other shifts {which}: {', '.join(parts)}."


def _rule_named(breach: Breach) -> str:
    return f"rule {breach.id}" if breach.id else BUILT_IN[breach.rule].noun or breach.rule


class _Measure(NamedTuple):
    noun: str
    jobs: str  # what its shifts are called
    evening: Command  # adds the rule that shares it out
    of: Callable[[Tally], int | Fraction]
    concerns: Callable[[Shift, Settings], object]
    shared: Rule | None = None  # what shares it out over the year


_MEASURES = (
    _Measure(
        "night",
        "nights",
        Command.of("rule add", "even", jobs="nights"),
        lambda tally: tally.nights,
        lambda shift, s: shift.is_night(s.zone, s.night),
        NIGHTS,
    ),
    _Measure(
        "weekend",
        "weekend shifts",
        Command.of("rule add", "even", unit="weekends"),
        lambda tally: tally.weekends,
        lambda shift, s: shift.weekends(s.zone),
        WEEKENDS,
    ),
    _Measure(
        "hour",
        "shifts",
        Command.of("rule add", "even", unit="hours"),
        lambda tally: tally.hours,
        lambda shift, s: True,
    ),
)


def _differences(situation: Situation, roster: Roster, standing: Standing) -> Iterator[Difference]:
    """For nights, weekends and hours: who has fewer than this person, and what sets them apart."""
    worked, names = tallies(roster), names_today(roster, situation.workplace.employees)
    team = {
        one.name: situation.named[names[one.name]]
        for one in regulars(roster)
        if names[one.name] in situation.named
    }
    if standing.name not in team:
        return
    for measure in _MEASURES:
        amounts = {name: measure.of(worked[name]) for name in team}
        own, reader = amounts[standing.name], _Colleagues(situation, roster, measure, team[standing.name])
        fewer: dict[Notice, list[str]] = defaultdict(list)
        for name in sorted((name for name in team if amounts[name] < own), key=amounts.__getitem__):
            why = reader.reason(team[name], own, amounts[name])
            fewer[Notice(f"{why}.") if isinstance(why, str) else why].append(
                f"{name} ({number(amounts[name])})"
            )
        if fewer:
            heading = f"Why {standing.name} has {count(own, measure.noun)}, and some have fewer"
            yield Difference(
                heading,
                [replace(why, text=f"{listed(who, _MOST_NAMED)}: {why.text}") for why, who in fewer.items()],
            )


class _Colleagues:
    """Holds colleagues against one person, on one measure."""

    def __init__(self, situation: Situation, roster: Roster, measure: _Measure, person: Person) -> None:
        self._is_solved = is_solved(roster)
        self._situation, self._measure, self._person = situation, measure, person
        settings = situation.settings
        self._of_period = np.array(
            [bool(measure.concerns(s, settings)) for s in situation.all_shifts], np.bool_
        )
        self._columns = [c for c, shift in enumerate(situation.shifts) if measure.concerns(shift, settings)]
        self._surplus: Sequence[float | Fraction] = situation.balances
        if measure.shared or not any(self._surplus):
            self._surplus = [had - part for had, part in _year_of(situation, measure.shared or HOURS)]

    def reason(self, other: Person, more: int | Fraction, less: int | Fraction) -> str | Notice:
        """The first thing that accounts for the other's having `less` where the person has `more`."""
        situation, measure, person = self._situation, self._measure, self._person
        own, theirs = situation.presence[person.row], situation.presence[other.row]
        within_reach = [int((one.able & self._of_period).sum()) for one in (own, theirs)]
        parts, fewer = (
            [exact(fair_parts_of(situation).hours[one.row]) for one in (person, other)],
            more - less,
        )
        one_job = own.longest_job if measure.noun == "hour" else 1
        if not within_reach[1]:
            return f"they can take no {measure.jobs}"
        if measure.shared and within_reach[0] == own.able.sum() and within_reach[1] < theirs.able.sum():
            return f"{person.name} can only take {measure.jobs}"
        if parts[1] < parts[0] and more * parts[1] / parts[0] <= less + one_job:
            away = situation.hours[other.row].weeks < situation.hours[person.row].weeks
            return "they are away for more of the period" if away else "their contract is smaller"
        if measure.noun == "hour" and other.budget is not None and other.budget < less + one_job:
            return "their budget has no room for another long shift"
        if 2 * within_reach[1] <= within_reach[0]:
            return f"their skills, availability or rules allow far fewer of the {measure.jobs}"
        if self._pinned(person) - self._pinned(other) >= max(1, fewer / one_job):
            return f"{person.name} is pinned to more {measure.jobs}"
        if self._surplus[other.row] > self._surplus[person.row] + one_job / 2:
            return f"they had more {measure.noun}s in the earlier rosters, for their fair part"
        if fewer <= one_job:
            return "that is a difference of one shift at most, as is left when work does not divide evenly"
        due = [situation.hours[one.row].due for one in (person, other)]
        if not measure.shared and due[0] is not None and due[1] is not None and due[1] < due[0]:
            return "they are due fewer hours"
        if not self._is_solved:
            return (
                "nothing in their own data accounts for it, and this roster was imported or changed by hand"
            )
        if reason := self._by_ratings(other):
            return reason
        if situation.settings.fairness == "burden":
            return "nothing in their own data accounts for it, but rules, contracts and wishes come first"
        return Notice.of(
            "nothing in their own data accounts for it.", f"To ask for even {measure.noun}s", measure.evening
        )

    def _pinned(self, person: Person) -> int:
        settings = self._situation.settings
        return sum(
            bool(self._measure.concerns(shift, settings)) for shift in self._situation.pins[person.row]
        )

    def _by_ratings(self, other: Person) -> Notice | None:
        situation, measure, name = self._situation, self._measure, self._person.name
        rated = situation.values.satisfaction[[self._person.row, other.row]][:, self._columns].clip(min=0)
        own, theirs = (Fraction(int(row.sum()), HUNDREDTHS * len(row) or 1) for row in rated)
        evening = f"To put even {measure.noun}s first", measure.evening
        if measure.noun != "hour" and theirs < own:
            return Notice.of(
                f"they rate {measure.jobs} lower than {name} does ({number(own)} on average).", *evening
            )
        if theirs > own and situation.settings.fairness == "points":
            return Notice.of(
                f"they rate {measure.jobs} higher than {name}, and so need fewer for their score.", *evening
            )
        return None
