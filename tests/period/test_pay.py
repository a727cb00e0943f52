"""Pay and premiums, against worked examples and a sum that goes minute by minute."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

from scheduler.domain.records import Amendment, Days, Employee, Premium, Selection
from scheduler.domain.roster import Shift
from scheduler.domain.settings import Settings
from scheduler.domain.time import Period, instant
from scheduler.domain.workplace import Workplace
from scheduler.period.pay import Pay, cents

ZONE = ZoneInfo("Europe/Berlin")
MINUTE = timedelta(minutes=1)


def shift(start, length, name="Day", rest=0):
    wall = datetime.fromisoformat(start) if isinstance(start, str) else start
    begins = instant(wall, ZONE)
    return Shift(
        key=f"{name}@{wall}", job=name, name=name, day=wall.date(), start=begins,
        end=begins + timedelta(hours=length), people=1, break_minutes=rest,
    )  # fmt: skip


def priced(employee, *premiums):
    return Pay(Workplace(settings=Settings(timezone=ZONE.key), employees=(employee,), premiums=premiums))


def ada(pay, **more):
    return Employee(name="Ada", pay=pay and Decimal(pay), **more)


def test_the_highest_multiplier_counts_and_then_every_addition():
    night = Premium(id="p1", rate="+2.00", hours="22:00-06:00")
    sunday = Premium(id="p2", rate="x1.5", days=Days(weekdays=(6,)))
    lesser = Premium(id="p3", rate="x1.25", days=Days(weekdays=(6,)))
    pay = priced(ada("12.50"), night, sunday, lesser)
    assert pay.total(ada("12.50"), [shift("2027-01-09 20:00", 12)]).cost == Decimal("216.00")


def test_daily_overtime_does_not_count_toward_the_week():
    weekly, daily = (
        Premium(id="w", rate="x1.5", over="40", per="week"),
        Premium(id="d", rate="x1.5", over="8", per="day"),
    )
    earned = priced(ada(20), weekly, daily).total(
        ada(20), [shift(f"2027-01-0{day} 08:00", 10) for day in range(4, 9)]
    )
    assert (earned.cost, earned.overtime) == (Decimal("1100.00"), 10)


def test_a_long_night_has_the_same_daily_overtime_as_a_long_day():
    pay = priced(ada(10), Premium(id="d", rate="x2", over="8", per="day"))
    assert {pay.of_shift(ada(10), shift(f"2027-01-04 {at}", 12)) for at in ("08:00", "20:00")} == {160}


def test_one_more_shift_costs_the_overtime_that_it_brings_on_later_in_the_week():
    person = ada(10, contract_hours=Decimal(16))
    pay = priced(person, Premium(id="w", rate="x1.5", over="contract", per="week"))
    later = [shift("2027-01-07 08:00", 8), shift("2027-01-08 08:00", 8)]
    assert pay.added(person, shift("2027-01-04 08:00", 8), later) == 120
    assert pay.total(person, later[1:], beside=[shift("2027-01-04 08:00", 8), later[0]]).overtime == 8


def test_pay_changes_from_a_date_and_work_without_pay_has_no_cost():
    person = ada(None, amendments=(Amendment(date(2027, 1, 5), (("pay", Decimal(10)),)),))
    days = [shift("2027-01-04 08:00", 8), shift("2027-01-05 08:00", 8)]
    assert priced(person).total(person, days).cost is None
    assert priced(person).total(person, days[1:]).cost == 80


def test_money_is_rounded_once_with_a_half_going_up():
    thirds = [shift(f"2027-01-0{day} 08:00", 1, rest=40) for day in (4, 5, 6)]
    assert priced(ada(10)).total(ada(10), thirds).cost == Decimal("10.00")
    assert cents(Fraction(125, 1000)) == Decimal("0.13")


def is_within(clock, opens, closes):
    return opens <= clock < closes if opens < closes else clock >= opens or clock < closes


def by_the_minute(rate, shifts, premiums):
    cost, overtime, minutes = Fraction(0), 0, Counter()
    for one in shifts:
        for minute in range((one.end - one.start) // MINUTE):
            wall = (one.start + minute * MINUTE).astimezone(ZONE)
            week, clock = wall.isocalendar()[:2], f"{wall:%H:%M}"
            fit = [
                p
                for p in premiums
                if (not p.days.weekdays or wall.weekday() in p.days.weekdays)
                and (not p.jobs.words or one.name in p.jobs.words)
                and (not p.hours or is_within(clock, *p.hours.split("-")))
            ]
            daily = [p for p in fit if p.per == "day" and minutes[one.day] >= 60 * int(p.over)]
            minutes.update([one.day] if daily else [one.day, week])
            weekly = [p for p in fit if p.per == "week" and minutes[week] > 60 * int(p.over)]
            rates = [p.rate for p in (*daily, *weekly, *(p for p in fit if not p.over))]
            factor = max((Fraction(text[1:]) for text in rates if text[0] == "x"), default=1)
            cost += (rate * factor + sum(Fraction(text[1:]) for text in rates if text[0] == "+")) / 60
            overtime += bool(daily or weekly)
    return cost, Fraction(overtime, 60)


@pytest.mark.parametrize("seed", range(30))
def test_costs_agree_with_a_sum_that_goes_minute_by_minute(seed):
    draw = random.Random(seed)
    premiums = []
    for number in range(draw.randint(1, 4)):
        over, per = draw.choice(
            [("", ""), ("", ""), ("6", "day"), ("9", "day"), ("12", "week"), ("20", "week")]
        )
        premiums.append(
            Premium(
                id=f"p{number}", rate=draw.choice(["x1.5", "x2", "x1.33", "+2.00", "+0.35"]),
                over=over, per=per,
                days=Days(weekdays=draw.choice([(), (), (6,), (0, 5)])),
                jobs=Selection(draw.choice([(), (), ("Ward",)])),
                hours=draw.choice(["", "", "22:00-06:00", "02:20-09:10", "18:30-02:30"]),
            )
        )  # fmt: skip
    # Weekends on which the clocks change.
    wall, shifts = (
        draw.choice([datetime(2027, 3, 26, 18), datetime(2027, 10, 29, 18)]),
        [],
    )
    for _ in range(5):
        shifts.append(shift(wall, draw.randint(8, 52) / 4, draw.choice(["Ward", "Desk"])))
        wall = shifts[-1].end.astimezone(ZONE).replace(tzinfo=None) + draw.randint(70, 900) * MINUTE
    earned = priced(ada("13.37"), *premiums).total(ada("13.37"), shifts)
    assert (earned.exact, earned.overtime) == by_the_minute(Fraction("13.37"), shifts, premiums)


def test_pay_from_a_later_day_gives_an_earlier_period_no_cost():
    later = replace(ada(None), amendments=(Amendment(date(2027, 1, 14), (("pay", Decimal(12)),)),))
    costs = [
        priced(later).of_person("Ada", Period(date(2027, 1, 4), date(2027, 1, last)), []).cost
        for last in (13, 14)
    ]
    assert costs == [None, 0]
