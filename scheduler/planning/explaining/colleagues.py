"""Answers "why do I have more nights than Bo?", and the same for weekends and hours."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from scheduler.domain.roster import Roster, Shift, Standing
from scheduler.domain.settings import Settings
from scheduler.domain.tally import Tally, regulars, tallies
from scheduler.domain.text import HUNDREDTHS, count, listed, number
from scheduler.period.fair_parts import exact, fair_parts_of
from scheduler.period.person import Person
from scheduler.period.published import names_today
from scheduler.period.situation import Situation

_MOST_NAMED = 12


class _Measure(NamedTuple):
    noun: str
    jobs: str  # what its shifts are called
    option: str  # of the `even` rule that shares it out
    of: Callable[[Tally], int | Fraction]
    concerns: Callable[[Shift, Settings], object]


_MEASURES = (
    _Measure(
        "night",
        "nights",
        "--jobs nights",
        lambda tally: tally.nights,
        lambda shift, s: shift.is_night(s.zone, s.night),
    ),
    _Measure(
        "weekend",
        "weekend jobs",
        "--unit weekends",
        lambda tally: tally.weekends,
        lambda shift, s: shift.weekends(s.zone),
    ),
    _Measure("hour", "jobs", "--unit hours", lambda tally: tally.hours, lambda shift, s: True),
)


@dataclass(frozen=True)
class Difference:
    """Something that a person has more of than some colleagues."""

    heading: str  # 'Why Ada has 5 nights, and some have fewer'
    reasons: list[str]  # each for the colleagues that it names


def differences(situation: Situation, roster: Roster, standing: Standing) -> Iterator[Difference]:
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
        own, reader = amounts[standing.name], _Reader(situation, measure, team[standing.name])
        fewer: dict[str, list[str]] = defaultdict(list)
        for name in sorted((name for name in team if amounts[name] < own), key=amounts.__getitem__):
            fewer[reader.reason(team[name], own, amounts[name])].append(f"{name} ({number(amounts[name])})")
        if fewer:
            heading = f"Why {standing.name} has {count(own, measure.noun)}, and some have fewer"
            yield Difference(heading, [f"{listed(who, _MOST_NAMED)}: {why}." for why, who in fewer.items()])


class _Reader:
    """Holds colleagues against one person, on one measure."""

    def __init__(self, situation: Situation, measure: _Measure, person: Person) -> None:
        self._situation, self._measure, self._person = situation, measure, person
        settings = situation.settings
        self._of_period = np.array(
            [bool(measure.concerns(s, settings)) for s in situation.all_shifts], np.bool_
        )
        self._columns = [c for c, shift in enumerate(situation.shifts) if measure.concerns(shift, settings)]
        self._earlier: dict[str, int | Fraction] = defaultdict(int)
        for roster in situation.carried_rosters:
            names = names_today(roster, situation.workplace.employees)
            for name, tally in tallies(roster).items():
                self._earlier[names[name]] += measure.of(tally)

    def reason(self, other: Person, more: int | Fraction, less: int | Fraction) -> str:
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
        if parts[1] < parts[0] and more * parts[1] / parts[0] <= less + one_job:
            away = situation.hours[other.row].weeks < situation.hours[person.row].weeks
            return "they are away for more of the period" if away else "their contract is smaller"
        if measure.noun == "hour" and other.budget is not None and other.budget < less + one_job:
            return "their budget has no room for another long job"
        if 2 * within_reach[1] <= within_reach[0]:
            return f"their skills, availability or rules allow far fewer of the {measure.jobs}"
        if self._pinned(person) - self._pinned(other) >= max(1, fewer / one_job):
            return f"{person.name} is pinned to more {measure.jobs}"
        if self._earlier[other.name] > self._earlier[person.name]:
            return f"they had more {measure.noun}s in the earlier rosters"
        if fewer <= one_job:
            return "that is a difference of one job at most, as is left when work does not divide evenly"
        return self._by_ratings(other) or (
            f"nothing in their own data accounts for it. `fairshift rule add even {measure.option}` "
            f"asks for even {measure.noun}s"
        )

    def _pinned(self, person: Person) -> int:
        settings = self._situation.settings
        return sum(
            bool(self._measure.concerns(shift, settings)) for shift in self._situation.pins[person.row]
        )

    def _by_ratings(self, other: Person) -> str:
        situation, measure, name = self._situation, self._measure, self._person.name
        rated = situation.values.satisfaction[[self._person.row, other.row]][:, self._columns].clip(min=0)
        own, theirs = (Fraction(int(row.sum()), HUNDREDTHS * len(row) or 1) for row in rated)
        evening = f"`fairshift rule add even {measure.option}` puts even {measure.noun}s first"
        if measure.noun != "hour" and theirs < own:
            return f"they rate {measure.jobs} lower than {name} does ({number(own)} on average). {evening}"
        if theirs > own and situation.settings.fairness == "points":
            return (
                f"they rate {measure.jobs} higher than {name}, and so need fewer for their score. {evening}"
            )
        return ""
