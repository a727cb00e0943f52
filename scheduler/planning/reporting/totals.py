"""Each person's totals over published rosters."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta, tzinfo
from decimal import Decimal
from fractions import Fraction

from scheduler.domain.records import Leave
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import SATURDAY, Roster, Shift, Standing
from scheduler.domain.settings import Settings
from scheduler.domain.tally import Tally
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period, daily_span, hours, midnight, week_of
from scheduler.domain.workplace import Workplace
from scheduler.period.presence import Presence
from scheduler.period.public_holidays import Holidays
from scheduler.period.published import names_today
from scheduler.period.situation import BEFORE_ALL, Situation


@dataclass(kw_only=True)
class Totals(Tally):
    """One person's work over some days. Hours are paid hours."""

    name: str
    compared: bool = False  # in some roster they could take a job, and were no reserve
    satisfaction: Decimal = Decimal(0)
    effort: Fraction = Fraction(0)
    due_hours: Fraction | None = None  # None without a contract
    balance: Fraction | None = None  # hours over (+) or under (-) those due, while they had a contract
    wishes: int = 0
    wishes_met: int = 0
    night_hours: Fraction = Fraction(0)  # this and the rest are only counted for payroll
    weekend_hours: Fraction = Fraction(0)
    holiday_hours: Fraction = Fraction(0)
    leave_days: Counter[str] = field(default_factory=Counter)  # by kind


@dataclass(frozen=True)
class Report:
    """The totals of everybody in some published rosters."""

    period: Period | None  # None where nothing is published and no days were given
    rosters: list[int]
    people: list[Totals]


def totals_over(
    rosters: Iterable[Roster], period: Period, workplace: Workplace, payroll: bool
) -> list[Totals]:
    """For everybody in those rosters, counting the jobs that start in the period."""
    totals: dict[str, Totals] = {}
    holidays = Holidays(workplace)
    for roster in rosters:
        names = names_today(roster, workplace.employees)
        totals |= {name: Totals(name=name) for name in names.values() if name not in totals}
        worked: dict[str, Fraction] = defaultdict(Fraction)
        for place in (place for place in roster.places if place.shift.day in period):
            own = totals[names[place.employee]]
            own.add(place.shift, roster.settings)
            own.satisfaction += place.satisfaction
            own.effort += place.effort
            worked[place.employee] += place.shift.hours
            if payroll:
                _add_unsocial_hours(own, place.shift, roster.settings, holidays)
        days = Period(max(period.first, roster.period.first), min(period.last, roster.period.last))
        partly_due = days != roster.period and any(one.due_hours for one in roster.people)
        presence = _presence(workplace, roster.period) if payroll or partly_due else {}
        for one in roster.people:
            part = _part(presence.get(names[one.name]), roster.period, days)
            _add_standing(totals[names[one.name]], one, worked[one.name], part)
        for name, kind in _leave_days(workplace, days, presence) if payroll else ():
            totals.setdefault(name, Totals(name=name)).leave_days[kind] += 1
    return list(totals.values())


def _add_standing(own: Totals, standing: Standing, worked: Fraction, part: Fraction) -> None:
    own.compared |= standing.counted and not standing.reserve
    own.wishes += standing.wishes
    own.wishes_met += standing.wishes_met
    if standing.due_hours is not None:
        own.due_hours = (own.due_hours or 0) + standing.due_hours * part
        own.balance = (own.balance or 0) + worked - standing.due_hours * part


def _add_unsocial_hours(own: Totals, shift: Shift, settings: Settings, holidays: Holidays) -> None:
    """By the clock, with a break spread evenly over the job."""

    def paid(start: datetime, end: datetime) -> Fraction:
        overlap = max(timedelta(0), min(end, shift.end) - max(start, shift.start))
        return shift.hours * hours(overlap) / hours(shift.end - shift.start)

    zone = settings.zone
    for day in Period(shift.day - DAY, shift.end.astimezone(zone).date()):
        own.night_hours += paid(*daily_span(settings.night, day, zone))
        that_day = paid(midnight(day, zone), midnight(day + DAY, zone))
        own.weekend_hours += that_day * (day.weekday() >= SATURDAY)
        own.holiday_hours += that_day * (day in holidays)


def _presence(workplace: Workplace, period: Period) -> dict[str, Presence]:
    situation = Situation(workplace=workplace, period=period, as_of=BEFORE_ALL)
    return {one.person.name: one for one in situation.presence}


def _part(presence: Presence | None, whole: Period, days: Period) -> Fraction:
    """How much of a roster's due hours falls on some of its days: by contract and presence, else by days."""
    if presence and days != whole:
        due = {
            day: Fraction(presence.person.employee.on(day).contract_hours or 0)
            / presence.open_in_week(week_of(day, presence.first_weekday))
            for day in filter(presence.is_present, whole)
        }
        if total := sum(due.values()):
            return sum((amount for day, amount in due.items() if day in days), Fraction(0)) / total
    return Fraction(len(days), len(whole))


def _leave_days(
    workplace: Workplace, days: Period, presence: dict[str, Presence]
) -> Iterator[tuple[str, str]]:
    """A name and a kind for each open day that is spent on leave. Of two rows for a day, the later holds."""
    zone = workplace.settings.zone
    kinds: dict[tuple[str, date], str] = {}
    for row in workplace.leave:
        own = presence[row.employee]
        for day in _days_touched(row, days, zone):
            if (
                day in own.person.leave_days
                and own.is_open(day)
                and day not in own.shut
                and own.person.employed_on(day)
            ):
                kinds[row.employee, day] = fold(row.kind)
    return ((name, kind) for (name, _), kind in kinds.items())


def _days_touched(row: Leave, days: Period, zone: tzinfo) -> Iterator[date]:
    for one in occurrences(row, zone, midnight(days.first, zone), midnight(days.last + DAY, zone)):
        yield from (
            day for day in days if one.start < midnight(day + DAY, zone) and midnight(day, zone) < one.end
        )
