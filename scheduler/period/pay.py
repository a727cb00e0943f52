"""What work costs: a person's pay and the premiums on it, exactly and by the clock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import floor
from typing import NamedTuple

from scheduler.domain.records import Employee, Premium, Rule
from scheduler.domain.roster import Shift
from scheduler.domain.time import DAY, Period, hours, instant, midnight, wall_time, week_of
from scheduler.domain.workplace import Workplace
from scheduler.period.public_holidays import Holidays
from scheduler.period.timetable import Selector, Timetable
from scheduler.period.vocabulary import ALWAYS, Vocabulary

CONTRACT = "contract"  # as a premium's `over`


@dataclass(frozen=True)
class Earned:
    """What some work costs. Nothing is rounded until `cents`."""

    exact: Fraction | None = Fraction(0)  # None if any of it is on a day when the person has no pay
    overtime: Fraction = Fraction(0)  # hours past a premium's `over`

    def __add__(self, other: "Earned") -> "Earned":
        exact = None if self.exact is None or other.exact is None else self.exact + other.exact
        return Earned(exact, self.overtime + other.overtime)

    @property
    def cost(self) -> Decimal | None:
        """To the cent."""
        return None if self.exact is None else cents(self.exact)


def cents(amount: Fraction) -> Decimal:
    """Money rounded to two decimals, with a half going up."""
    return Decimal(floor(amount * 100 + Fraction(1, 2))).scaleb(-2)


class _Terms(NamedTuple):
    """A premium, read."""

    premium: Premium
    selector: Selector
    multiplier: Fraction | None
    addition: Fraction
    window: tuple[time, ...]  # when it opens and closes, or nothing for the whole day

    def is_open(self, at: time) -> bool:
        if not self.window:
            return True
        opens, closes = self.window
        return opens <= at < closes if opens < closes else not closes <= at < opens


class _Piece(NamedTuple):
    """A part of a shift during which the same premiums can apply."""

    day: date  # by the clock
    paid: Fraction  # hours
    fitting: tuple[_Terms, ...]  # whoever works it, and whatever they worked before


class Pay:
    """Prices work in one workplace.

    A break is spread evenly over its shift. The rate, and who has a premium, are those of the day on which
    the shift starts. A threshold by the day counts a shift of up to 24 hours on that day too.
    """

    def __init__(self, workplace: Workplace) -> None:
        self._zone, self._first_weekday = workplace.settings.zone, workplace.settings.first_weekday
        self._vocabulary = Vocabulary(workplace.employees, workplace.jobs, workplace.settings.night)
        self._employees = {employee.name: employee for employee in workplace.employees}
        self._rows = {employee.name: row for row, employee in enumerate(workplace.employees)}
        calendar = Timetable(
            shifts=(), period=ALWAYS, zone=self._zone, first_weekday=self._first_weekday, settled=(),
            holidays=Holidays(workplace), vocabulary=self._vocabulary, known=frozenset(), past=frozenset(),
        )  # fmt: skip
        self._terms = [_read(premium, calendar) for premium in workplace.premiums]
        self._pieces: dict[Shift, list[_Piece]] = {}
        self.has_thresholds = any(premium.over for premium in workplace.premiums)

    def has_premium(self, shift: Shift) -> bool:
        """Whether the jobs, days and hours of any premium meet the shift."""
        return any(piece.fitting for piece in self._pieces_of(shift))

    def of_shift(self, employee: Employee, shift: Shift) -> Fraction | None:
        """What a shift costs if the person works nothing else that week. Other work can add overtime."""
        return self.earned(employee, [shift])[shift].exact

    def total(self, employee: Employee, shifts: Iterable[Shift], beside: Iterable[Shift] = ()) -> Earned:
        """What `shifts` cost. `beside` is the person's other work, which counts toward thresholds."""
        own = set(shifts)
        each = self.earned(employee, own.union(beside) if self.has_thresholds else own)
        return sum((each[shift] for shift in own), Earned())

    def of_person(
        self, name: str, days: Period, shifts: Iterable[Shift], beside: Iterable[Shift] = ()
    ) -> Earned:
        """`total`, by an employee's name. Somebody with no pay on those days has no cost, even idle."""
        employee = self._employees.get(name)
        changes = (one.first_day for one in employee.amendments if one.first_day in days) if employee else ()
        is_paid = employee and any(employee.on(day).pay is not None for day in (days.first, *changes))
        if not employee or not (is_paid or self.has_thresholds):
            return Earned(None)
        return self.total(employee, shifts, beside) + Earned(Fraction(0) if is_paid else None)

    def added(self, employee: Employee, shift: Shift, beside: Sequence[Shift]) -> Fraction | None:
        """What one more shift adds to the cost of a person's work, with the overtime that it brings on."""
        near = [one for one in beside if one.day in Period(shift.day, shift.end.date()).widened(8)]
        after = self.earned(employee, [*near, shift])
        if after[shift].exact is None:
            return None
        before = self.earned(employee, near)
        return Fraction(
            sum(one.exact or 0 for one in after.values()) - sum(one.exact or 0 for one in before.values())
        )

    def earned(self, employee: Employee, shifts: Iterable[Shift]) -> dict[Shift, Earned]:
        """What each of a person's shifts costs. Give all their work of the weeks concerned, as worked."""
        so_far: dict[tuple[str, date], Fraction] = defaultdict(Fraction)
        found = {}
        for shift in sorted(set(shifts), key=lambda one: (one.start, one.end, one.key)):
            today, cost, overtime = employee.on(shift.day), Fraction(0), Fraction(0)
            for paid, fitting in self._paid_at(today, shift, so_far):
                factor = max((one.multiplier for one in fitting if one.multiplier is not None), default=1)
                cost += paid * (Fraction(today.pay or 0) * factor + sum(one.addition for one in fitting))
                overtime += paid * any(one.premium.over for one in fitting)
            found[shift] = Earned(None if today.pay is None else cost, overtime)
        return found

    def _paid_at(
        self, employee: Employee, shift: Shift, so_far: dict[tuple[str, date], Fraction]
    ) -> Iterator[tuple[Fraction, list[_Terms]]]:
        """A shift's paid hours in parts, each with the premiums that count. It adds them to `so_far`."""
        for piece in self._pieces_of(shift):
            theirs = [one for one in piece.fitting if self._is_for(one.premium, employee, shift.day)]
            day = "day", shift.day if shift.end - shift.start <= DAY else piece.day
            week = "week", week_of(piece.day, self._first_weekday)
            left = piece.paid
            while left:
                room = [
                    (
                        one,
                        _threshold(one.premium, employee) - so_far[day if one.premium.per == "day" else week],
                    )
                    for one in theirs
                    if one.premium.over
                ]
                daily = any(one.premium.per == "day" and rest <= 0 for one, rest in room)
                # Daily overtime does not count toward the week, so it cannot be what passes that threshold.
                passed = [
                    one
                    for one, rest in room
                    if rest < 0 or not (rest or (daily and one.premium.per != "day"))
                ]
                paid = min([left, *(rest for _, rest in room if rest > 0)])
                yield paid, [one for one in theirs if not one.premium.over] + passed
                so_far[day] += paid
                so_far[week] += 0 if daily else paid
                left -= paid

    def _is_for(self, premium: Premium, employee: Employee, day: date) -> bool:
        if not (premium.first_day or day) <= day <= (premium.last_day or day):
            return False
        if premium.over == CONTRACT and employee.contract_hours is None:
            return False
        if employee.name not in self._rows:
            return premium.who.negated or not premium.who.words
        return self._rows[employee.name] in self._vocabulary.members(premium.who, day)

    def _pieces_of(self, shift: Shift) -> list[_Piece]:
        if shift not in self._pieces:
            terms = [one for one in self._terms if one.selector.has_job(shift)]
            found = self._pieces[shift] = []
            for start, end in pairwise(self._edges(shift, terms)):
                wall = wall_time(start, self._zone)
                fitting = (
                    one for one in terms if one.selector.names(wall.date()) and one.is_open(wall.time())
                )
                paid = shift.hours * hours(end - start) / hours(shift.end - shift.start)
                found.append(_Piece(wall.date(), paid, tuple(fitting)))
        return self._pieces[shift]

    def _edges(self, shift: Shift, terms: Sequence[_Terms]) -> list[datetime]:
        """The shift's ends, and each moment between them at which a day or a premium's hours begin or end."""
        zone, edges = self._zone, set()
        for day in Period(*(wall_time(moment, zone).date() for moment in (shift.start, shift.end))):
            edges.add(midnight(day, zone))
            walls = [datetime.combine(day, at) for one in terms for at in one.window]
            if walls and midnight(day + DAY, zone) - midnight(day, zone) != DAY:
                # The clocks change, always on a quarter of an hour, so a time may be skipped or come twice.
                edges |= {midnight(day, zone) + DAY / 96 * quarter for quarter in range(100)}
                walls += [wall.replace(fold=1) for wall in walls]
            edges |= {instant(wall, zone) for wall in walls}
        return sorted({shift.start, shift.end, *(one for one in edges if shift.start < one < shift.end)})


def _read(premium: Premium, calendar: Timetable) -> _Terms:
    amount, multiplies = Fraction(premium.rate[1:]), premium.rate.startswith("x")
    clocks = premium.hours.replace("24:00", "00:00").split("-") if premium.hours else ()
    return _Terms(
        premium,
        Selector(Rule(id=premium.id, rule="", jobs=premium.jobs, days=premium.days), calendar),
        multiplier=amount if multiplies else None,
        addition=Fraction(0) if multiplies else amount,
        window=tuple(map(time.fromisoformat, clocks)),
    )


def _threshold(premium: Premium, employee: Employee) -> Fraction:
    return Fraction((employee.weekly_contract or 0) if premium.over == CONTRACT else premium.over)
