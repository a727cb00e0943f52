"""Audits and plans agree with a check that goes minute by minute, and shares no code with the product."""

import random
from collections import Counter
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from itertools import combinations
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from scheduler.domain.records import Employee, Job, Leave
from scheduler.domain.roster import Attendance
from scheduler.domain.workplace import Workplace
from scheduler.period.situation import BEFORE_ALL, Situation
from scheduler.planning.solving.planner import Method, plan
from scheduler.rules.audit import audit
from solver.run import Run
from tests.support.rosters import BERLIN, Period, place, roster, shift

ZONE, DAY, MINUTE = ZoneInfo("Europe/Berlin"), timedelta(days=1), timedelta(minutes=1)
CLOCK_CHANGES = (date(2027, 3, 22), date(2027, 10, 25))  # the Mondays before them


class Minutes:
    """One person's work, as the paid part of each minute around a Monday."""

    def __init__(self, monday, spans, weeks=5):
        self.days = [monday + DAY * n for n in range(-14, 7 * weeks)]
        self.origin = datetime.combine(self.days[0], time(), ZONE).astimezone(UTC)
        self.at_work = np.zeros(self.of(self.days[-1]), bool)
        self.paid = np.zeros(len(self.at_work))
        for start, end, unpaid in spans:
            first, last = (start - self.origin) // MINUTE, (end - self.origin) // MINUTE
            self.at_work[first:last], self.paid[first:last] = True, 1 - unpaid / (last - first)

    def of(self, day):
        return (datetime.combine(day, time(), ZONE).astimezone(UTC) - self.origin) // MINUTE

    def clock(self, minute):
        return (self.origin + MINUTE * int(minute)).astimezone(ZONE).replace(tzinfo=None)

    def sums(self, values, hours):
        """For each minute, the total of the hours that begin with it."""
        running = np.concatenate([[0], np.cumsum(values)])
        return running[hours * 60 :] - running[: -hours * 60]

    def lacks_daily_rest(self, hours):
        could_rest = np.flatnonzero(self.sums(self.at_work, hours) == 0)
        starts = np.flatnonzero(self.at_work[1:] & ~self.at_work[:-1]) + 1
        rests = could_rest[np.searchsorted(could_rest, starts)]
        return any(
            self.clock(b) - self.clock(a) > timedelta(hours=24 - hours)
            for a, b in zip(starts, rests, strict=True)
        )

    def weeks_without_rest(self, hours):
        could_rest = self.sums(self.at_work, hours) == 0
        return {
            day
            for day in self.days[7:-14:7]
            if not could_rest[self.of(day) - hours * 20 : self.of(day + 7 * DAY) - hours * 40 + 1].any()
        }

    def hours(self, first, days):
        return round(self.paid[self.of(first) : self.of(first + DAY * days)].sum() / 60, 3)

    def breaches(self, law, young=False):
        """The pack's rules that are broken, but for the average."""
        found = {"daily-rest": self.lacks_daily_rest(11), "weekly-rest": self.weeks_without_rest(35)}
        if law == "de":
            found["daily-hours"] = self.sums(self.paid, 24).max() > 600.001
        if law == "uk" and young:
            found["young-day"] = any(self.hours(day, 1) > 8 for day in self.days[:35])
            found["young-week"] = any(self.hours(day, 7) > 40 for day in self.days[:35:7])
            found["young-daily-rest"] = self.lacks_daily_rest(12)
            found["young-weekly-rest"] = self.weeks_without_rest(48)
            found["young-nights"] = any(
                not 6 <= self.clock(at).hour < 22 for at in np.flatnonzero(self.at_work)
            )
        return {f"{law}:{rule}" for rule, broken in found.items() if broken}


def draw_places(rng, monday, name):
    """A fortnight that is near the limits, with some times recorded and some no-shows."""
    usual, places, free_from = rng.choice([6, 7, 13, 20]), [], BEFORE_ALL
    lengths = rng.choice([(4, 7.5, 8), (8, 8, 10), (8, 12, 13)])
    for day in range(14):
        for turn in range(rng.choice([0, 1, 1, 1, 1, 1, 1, 1, 1, 2])):
            hour = min(23, usual + 9 * turn + rng.choice([0, 0, 0, 0, 0.25, 2, 3]))
            own = shift(
                f"{name}{turn}",
                day,
                hour,
                rng.choice(lengths),
                first=monday,
                break_minutes=rng.choice([0, 30]),
            )
            real = rng.choice([None] * 18 + [Attendance(absent=True), Attendance(end=own.end + 50 * MINUTE)])
            if free_from <= own.start:
                places.append(replace(place(own, name), attendance=real))
                free_from = own.end + 50 * MINUTE
    return places


def spans(places):
    for one in places:
        real = one.attendance or Attendance()
        if not real.absent:
            yield one.shift.start, real.end or one.shift.end, one.shift.break_minutes


def workplace_of(law, names, **more):
    team = (
        Employee(row=row, name=name, born=date(2010, 6, 1) if row == 1 else None)
        for row, name in enumerate(names, 1)
    )
    return Workplace(settings=replace(BERLIN, law=law), employees=tuple(team), **more)


def test_an_audit_finds_what_the_minutes_show():
    seen, names = Counter(), ["Ada", "Bo", "Cy"]
    for seed in range(36):
        rng, monday, law = random.Random(seed), CLOCK_CHANGES[seed % 2], ("uk", "de", "uk")[seed % 3]
        places = {name: draw_places(rng, monday, name) for name in names}
        cut, everything = rng.randint(1, 13), [one for own in places.values() for one in own]
        rosters = [
            roster(
                [one for one in everything if 0 <= (one.shift.day - first).days < days],
                team=names,
                first=first,
                days=days,
            )
            for first, days in ((monday, cut), (monday + DAY * cut, 14 - cut))
        ]
        found = audit(workplace_of(law, names), rosters, Period(monday, monday + 13 * DAY))
        for name, figures in zip(names, found.people, strict=True):
            minutes, own = (
                Minutes(monday, spans(places[name])),
                [one for one in found.breaches if one.employee == name],
            )
            expected = minutes.breaches(law, young=name == "Ada")
            assert {one.id for one in own} == expected, (seed, name)
            assert {
                one.first_day for one in own if one.id == f"{law}:weekly-rest"
            } == minutes.weeks_without_rest(35)
            most = max(minutes.hours(day, 7) for day in minutes.days[8:28])
            assert float(figures.most_hours_in_7_days) == pytest.approx(most, abs=0.002)
            seen.update(one.partition(":")[2] for one in expected)
    assert len(seen) == 8 and all(0 < many < 100 for many in seen.values()), seen


def test_an_average_is_a_breach_where_the_minutes_show_one():
    verdicts = []
    for seed in range(8):
        rng, monday = random.Random(seed), CLOCK_CHANGES[seed % 2]
        start = rng.randint(0, 100)
        away = [monday + DAY * (start + n) for n in range(rng.choice([1, 9]))]
        days = [day for day in range(126) if day % 7 < 5 and not start - 1 <= day < start + len(away)]
        places = [
            place(shift("Night", day, 20, rng.choice([9, 9.5, 10.25]), first=monday), "Ada") for day in days
        ]
        leave = Leave(
            employee="Ada",
            start=datetime.combine(away[0], time()),
            end=datetime.combine(away[-1] + DAY, time()),
        )
        rota = roster(places, team=["Ada"], first=monday, days=126)
        found = audit(workplace_of("eu", ["Ada"], leave=(leave,)), [rota], rota.period)
        minutes = Minutes(monday, spans(places), weeks=27)
        verdicts.append(any(
            minutes.hours(first, 119) * 7 > 48 * (119 - sum(0 <= (day - first).days < 119 for day in away))
            for first in minutes.days[:70:7]
        ))  # fmt: skip
        assert [one.id for one in found.breaches] == ["eu:average-week"] * verdicts[-1], seed
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_has_the_most_shifts_that_the_minutes_allow(seed):
    rng, monday, law = random.Random(seed), CLOCK_CHANGES[seed % 2], ("uk", "de", "eu")[seed % 3]
    starts = [
        datetime.combine(monday + DAY * day, time(rng.choice([6, 7, 9, 14, 16, 20])))
        for day in (*range(7), 5, 6, rng.randrange(7))
    ]
    jobs = [
        Job(id=f"j{n}", name="Duty", start=at, end=at + timedelta(hours=rng.choice([4, 6, 8, 12])))
        for n, at in enumerate(starts)
    ]
    situation = Situation(
        workplace=workplace_of(law, ["Ada"], jobs=tuple(jobs)),
        period=Period(monday, monday + 6 * DAY),
        as_of=BEFORE_ALL,
    )
    planned = [one.shift for one in plan(situation, Method(Run(time_limit=120), "auto")).places]

    def is_legal(shifts):
        apart = all(a is b or a.end <= b.start or b.end <= a.start for a in shifts for b in shifts)
        return apart and not Minutes(monday, [(one.start, one.end, 0) for one in shifts]).breaches(
            law, young=True
        )

    assert is_legal(planned)
    assert not any(map(is_legal, combinations(situation.shifts, len(planned) + 1)))
