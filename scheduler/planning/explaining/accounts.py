"""One person's side of a roster: the most that they could get, and why they did not."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

from scheduler.domain.roster import Breach, Place, Roster, Shift, Standing
from scheduler.domain.tally import Tally, tallies
from scheduler.domain.text import count, from_hundredths, listed, number
from scheduler.domain.verdict import score_name, score_text
from scheduler.period.person import Person
from scheduler.period.published import names_today, places_today
from scheduler.period.situation import Situation
from scheduler.planning.explaining.colleagues import Difference, differences
from scheduler.planning.explaining.remedies import wished_for
from scheduler.planning.solving.checking import bundles_today, findings
from scheduler.planning.solving.shares import first_choice
from scheduler.rules.check import RosterCheck
from scheduler.rules.translation import translate
from solver.run import Run, Stopped

_MISSED_SHOWN = 5
_SHIFTS_LOOKED_AT = 400
_STOPPED_BY = {
    "employment": "their employment dates", "leave": "leave", "skill": "a missing skill",
    "overlap": "another job at that time", "rest": "rest", "conflict": "a conflict", "budget": "their budget",
    "hours": "their weekly hours", "days": "their days in a row", "availability": "their availability",
    "refusal": "their own no", "dropped": "a change by hand", "notice": "short notice",
}  # fmt: skip


@dataclass(frozen=True)
class Missed:
    """A job that somebody likes and does not have, and why not."""

    shift: Shift
    satisfaction: Decimal
    reason: str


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
        more = list(differences(situation, roster, standing))
        found.append(Account(standing, worked[standing.name], places, best, held_by, missed, more))
    return found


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
        against = self._check.obstacles(person.name, shift)
        holders = [self._holder(place, shift) for place in self._crews[shift.key]]
        went = f"It went to {listed(holders, 3)}." if holders else "It is open."
        reason = f"{against[0].obstacle}. {went}" if against else went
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
            yield f"{name} can take no job of this period, so fairness leaves them out."
        elif most is not None and standing.satisfaction >= most:
            yield f"{name} has all that their own rules allow, so only a change to those would give more."
        elif standing.score == roster.value and roster.status == "optimal":
            lowest = score_text(roster, roster.value)
            instead = (
                f"A roster that lightens {name}'s load gives somebody else {lowest} or more"
                if roster.settings.fairness == "burden"
                else f"A roster that gives {name} more leaves somebody else with {lowest} or less"
            )
            yield f"{instead}, or is worse on open places, rules, changes, minimum hours or wishes."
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
            against = self._check.obstacles(person.name, shift)
            stopped[f"ruled out by {_rule_named(against[0])}" if against else "left to others"] += 1
        parts = [f"{many} {why}" for why, many in sorted(stopped.items(), key=lambda item: -item[1])]
        if parts:
            yield f"Other jobs {which}: {', '.join(parts)}."


def _rule_named(breach: Breach) -> str:
    return f"rule {breach.id}" if breach.id else _STOPPED_BY.get(breach.rule, breach.rule)
