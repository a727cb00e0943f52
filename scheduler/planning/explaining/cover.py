"""Who could step in for somebody on one day."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from scheduler.domain.roster import Roster, Shift
from scheduler.planning.period.published import names_today, places_today
from scheduler.planning.period.situation import Situation
from scheduler.planning.rules.check import obstacles
from scheduler.planning.solving.checking import bundles_today


@dataclass(frozen=True)
class Candidate:
    name: str
    score: Decimal | None  # in the roster; None for somebody who joined since
    satisfaction: Decimal  # their rating of the shift


@dataclass(frozen=True)
class Cover:
    shift: Shift
    candidates: list[Candidate]  # fairest first
    obstacles: list[str]  # why each of the others cannot
    begun: bool  # so a re-plan leaves it with its holder


@dataclass(frozen=True)
class Absence:
    roster: Roster
    name: str
    day: date
    jobs: list[Cover]
    recorded: bool  # as leave, or by the end of their employment


def cover_for(situation: Situation, roster: Roster, absent: str, day: date, now: datetime) -> Absence:
    """For each of that person's shifts of the day, which in `situation` must not be history."""
    employees = situation.workplace.employees
    bundles = bundles_today(situation, places_today(roster, employees))
    names = names_today(roster, employees)
    scores = {names[one.name]: one.score for one in roster.people}
    found = []
    for shift in [shift for shift in bundles[absent] if shift.day == day]:
        candidates, stopped = [], []
        for person in situation.people:
            if shift in bundles[person.name]:
                continue
            if against := obstacles(situation, person, bundles[person.name], shift):
                stopped.append(against[0].as_obstacle())
            else:
                satisfaction = situation.place(person, shift).satisfaction
                candidates.append(Candidate(person.name, scores.get(person.name), satisfaction))
        begun = shift.start < now and situation.is_published(shift)
        found.append(Cover(shift, sorted(candidates, key=_fairest_first), stopped, begun))
    away = situation.named.get(absent)
    return Absence(roster, absent, day, found, not away or all(away.is_away_for(job.shift) for job in found))


def _fairest_first(candidate: Candidate) -> tuple[bool, Decimal, Decimal]:
    """Leximin order: lift the lowest score that the shift lifts at all, and by the most."""
    return not candidate.satisfaction, candidate.score or Decimal(0), -candidate.satisfaction
