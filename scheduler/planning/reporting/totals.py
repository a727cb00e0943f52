"""Each person's totals over published rosters."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from fractions import Fraction

from scheduler.domain.records import Employee
from scheduler.domain.roster import Roster, Shift
from scheduler.domain.time import DAY, Period, instant, week_of
from scheduler.planning.period.published import names_today

_NIGHT = time(23), time(6)
_NIGHT_SHIFT = timedelta(hours=3)  # so much of a shift must fall in the night
_SATURDAY = 5


@dataclass
class Totals:
    name: str
    satisfaction: Decimal = Decimal(0)
    effort: Fraction = Fraction(0)
    hours: Fraction = Fraction(0)
    jobs: int = 0
    nights: int = 0
    weekend_days: set[date] = field(default_factory=set)

    @property
    def weekends(self) -> int:
        """Those with a job that starts on the Saturday or the Sunday."""
        return len({week_of(day, _SATURDAY) for day in self.weekend_days})


@dataclass(frozen=True)
class Report:
    period: Period | None  # None where nothing is published and no days were given
    rosters: list[int]
    people: list[Totals]


def totals_over(rosters: Iterable[Roster], period: Period, employees: Sequence[Employee]) -> list[Totals]:
    """For everybody in those rosters, counting the places that start in the period."""
    totals: dict[str, Totals] = {}
    for roster in rosters:
        names = names_today(roster, employees)
        totals |= {name: Totals(name) for name in names.values() if name not in totals}
        for place in roster.places:
            if place.shift.day in period:
                own = totals[names[place.employee]]
                own.satisfaction += place.satisfaction
                own.effort += place.effort
                own.hours += place.shift.hours
                own.jobs += 1
                own.nights += _is_night(place.shift, roster.settings.zone)
                if place.shift.day.weekday() >= _SATURDAY:
                    own.weekend_days.add(place.shift.day)
    return list(totals.values())


def _is_night(shift: Shift, zone: tzinfo) -> bool:
    for eve in (shift.day - DAY, shift.day):
        falls = instant(datetime.combine(eve, _NIGHT[0]), zone)
        ends = instant(datetime.combine(eve + DAY, _NIGHT[1]), zone)
        if min(shift.end, ends) - max(shift.start, falls) >= _NIGHT_SHIFT:
            return True
    return False
