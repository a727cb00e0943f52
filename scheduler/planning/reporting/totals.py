"""Each person's totals over published rosters."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise

from scheduler.domain.roster import SATURDAY, Heading, Roster, Shift
from scheduler.domain.settings import Settings
from scheduler.domain.tally import Tally, own_wishes, sharing
from scheduler.domain.time import DAY, Period, daily_span, hours, midnight
from scheduler.domain.workplace import Workplace
from scheduler.period.hours import Ledger
from scheduler.period.pay import Earned, Pay
from scheduler.period.public_holidays import Holidays
from scheduler.period.published import names_today
from scheduler.period.shifts import job_shifts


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
    asked: int = 0  # those of the wishes that are their own
    asked_met: int = 0
    night_hours: Fraction = Fraction(0)  # this and the next two are only counted for payroll
    weekend_hours: Fraction = Fraction(0)
    holiday_hours: Fraction = Fraction(0)
    cost: Decimal | None = None  # None for somebody with no pay
    overtime_hours: Fraction = Fraction(0)  # past a premium's `over`
    leave_days: dict[str, Fraction] = field(default_factory=dict)  # by kind
    leave_hours: dict[str, Fraction] = field(default_factory=dict)


@dataclass(frozen=True)
class Report:
    """The totals of everybody in some published rosters."""

    period: Period | None  # None where nothing is published and no days were given
    rosters: list[int]
    people: list[Totals]
    unpublished: Sequence[Period] = ()  # for payroll: the days with jobs that no roster covers


def totals_over(
    rosters: Sequence[Roster],
    period: Period,
    workplace: Workplace,
    payroll: bool,
    headings: Sequence[Heading] = (),
) -> list[Totals]:
    """For everybody in the period's rosters. Give those of all the calendar weeks that it touches.

    `headings` are those of all rosters: a shift goes by the clocks of the one in force when it began.
    """
    totals: dict[str, Totals] = {}
    workplace = workplace.on_record
    holidays, ledger = Holidays(workplace), Ledger(workplace, rosters)
    worked_under: dict[str, dict[Settings, list[Shift]]] = defaultdict(lambda: defaultdict(list))
    for roster, sheet in zip(rosters, ledger.sheets, strict=True):
        settings_of = _settings_in_force(roster, headings)
        names, wishes = names_today(roster, workplace.employees), own_wishes(roster)
        shares = sharing(roster)
        for one in roster.people if roster.period.overlaps(period) else ():
            own = totals.setdefault(names[one.name], Totals(name=names[one.name]))
            own.compared |= one.counted and not one.reserve
            own.shares |= {noun: has or own.shares.get(noun, False) for noun, has in shares[one.name].items()}
            own.wishes += one.wishes
            own.wishes_met += one.wishes_met
            own.asked += wishes[one.name][0]
            own.asked_met += wishes[one.name][1]
            before = own.hours
            for place in (place for place in sheet.places[own.name] if place.shift.day in period):
                if shift := ledger.worked(place):
                    own.add(shift, settings := settings_of(place.shift))
                    worked_under[own.name][settings].append(shift)
                    own.satisfaction += place.satisfaction
                    own.effort += place.effort
                    if payroll:
                        _add_unsocial_hours(own, shift, settings, holidays)
            if one.due_hours is not None and own.name not in sheet.bases:  # removed by an older release
                due = one.due_hours * Fraction(
                    sum(day in period for day in roster.period), len(roster.period)
                )
                own.due_hours = (own.due_hours or 0) + due
                own.balance = (own.balance or 0) + own.hours - before - due
    country = workplace.settings.country
    pay = cache(lambda settings: Pay(replace(workplace, settings=replace(settings, country=country))))
    for own in totals.values():
        places = (place for sheet in ledger.sheets for place in sheet.places[own.name])
        worked = list(filter(None, map(ledger.worked, places)))
        parts = (worked_under[own.name] or {workplace.settings: []}).items()
        earned = sum(
            (pay(settings).of_person(own.name, period, some, worked) for settings, some in parts), Earned()
        )
        own.cost, own.overtime_hours = earned.cost, earned.overtime
        found = ledger.hours(own.name, period)
        own.leave_days, own.leave_hours = found.leave_days, found.leave_hours
        if found.due is not None:
            own.due_hours, own.balance = found.due, found.balance
    return list(totals.values())


def _settings_in_force(roster: Roster, headings: Sequence[Heading]) -> Callable[[Shift], Settings]:
    """For a shift of the roster, those of the earliest version that it had begun under."""
    earlier, versions = {one.number: one for one in headings if one.published_at}, list[Heading]([roster])
    while before := earlier.pop(versions[-1].replaces or 0, None):
        versions.append(before)

    def settings_of(shift: Shift) -> Settings:
        for one, before in pairwise(versions):
            if not (one.as_of and shift.start < one.as_of and shift.day in before.period):
                return one.settings
        return versions[-1].settings

    return settings_of


def unpublished_days(workplace: Workplace, period: Period, published: Sequence[Period]) -> list[Period]:
    """The stretches of a period that have jobs and no roster, each from its first such day to its last."""
    edges = sorted(one for one in published if one.overlaps(period))
    firsts, lasts = (
        [period.first, *(one.last + DAY for one in edges)],
        [*(one.first - DAY for one in edges), period.last],
    )
    zone, holidays, found = workplace.settings.zone, Holidays(workplace), []
    for gap in (Period(first, last) for first, last in zip(firsts, lasts, strict=True) if first <= last):
        if days := {
            one.day for job in workplace.on_record.jobs for one in job_shifts(job, zone, gap, holidays)
        }:
            found.append(Period(min(days), max(days)))
    return found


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
