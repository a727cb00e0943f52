"""Hours: what each person is due, has worked and has used as leave. Plans, reports and balances all ask here.

A contract is spread evenly over the days of the person's working week. Leave that was known when its days
were first published takes its part of those days. Later leave takes the published shifts that it cost, and
beyond them only what the calendar week is still short of. So do cancelled shifts, and the days that were
published before somebody joined.
"""

from calendar import monthrange
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from scheduler.domain.basis import CLOSED, FREE, OPEN, UNPLANNED, Loss, Span, Week
from scheduler.domain.records import Employee, Leave
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Place, Roster, Shift
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, MINUTE, SECOND, Period, instant, midnight, wall_time, week_of
from scheduler.domain.workplace import Workplace
from scheduler.period.person import days_of, is_employed, joined, within, without
from scheduler.period.presence import WorkingWeeks
from scheduler.period.published import names_today
from scheduler.period.ratings import SECONDS
from scheduler.period.sheets import Sheet, day_span, is_sickness, sheet_of
from scheduler.period.shifts import paid_seconds, shifts_of

_NONE = Fraction(0)
_Places = Mapping[date, Sequence[Place]]


def _by_kind() -> dict[str, Fraction]:
    return defaultdict(Fraction)


@dataclass
class Hours:
    """One person's figures over some days."""

    worked: Fraction = _NONE
    due: Fraction | None = None  # None without a contract, and on call
    balance: Fraction | None = None  # over (+) or under (-) what was due, on the days that have a `due`
    contracted: Fraction | None = None  # what sizes their fair part: what would be due if they were needed
    weeks: Fraction = _NONE  # for how many they are there
    leave_hours: dict[str, Fraction] = field(default_factory=_by_kind)
    leave_days: dict[str, Fraction] = field(default_factory=_by_kind)

    def add(self, other: "Hours") -> None:
        """Takes in the figures of more days."""
        for name in ("worked", "due", "balance", "contracted", "weeks"):
            if (amount := getattr(other, name)) is not None:
                setattr(self, name, (getattr(self, name) or 0) + amount)
        for own, more in ((self.leave_hours, other.leave_hours), (self.leave_days, other.leave_days)):
            for kind, amount in more.items():
                own[kind] += amount


class _Absence(NamedTuple):
    """One occurrence of a row of leave."""

    row: Leave
    span: Span


class _Day(NamedTuple):
    """One day of one person, before its week is settled."""

    day: date
    hours: Hours  # with `contracted` net of the leave that is certain
    is_due: bool
    waivable: list[tuple[str | None, Fraction]]  # as far as the week is short: hours, by kind if of leave


class _Part(NamedTuple):
    """The days that one sheet has of one calendar week."""

    sheet: Sheet
    days: list[date]
    asked: list[date]  # those of them whose figures are wanted
    first: date  # of the week
    at: int  # its place among the sheet's weeks


class _PlainDays:
    """Days that are simply due, or simply leave. Counting them keeps a year of a large team quick."""

    def __init__(self) -> None:
        # By a weekly contract, the length of the working week, being on call and the kind of leave.
        self._days: dict[tuple[Decimal | None, int, bool, str | None], int] = defaultdict(int)
        self._seconds = Counter[bool]()  # worked, by whether anything was due

    def add(self, employee: Employee, part: _Part, kinds: Mapping[date, str], places: _Places) -> None:
        """Takes in the days of one week that are asked about."""
        if not (days := part.asked):
            return
        week, start = part.sheet.bases[employee.name].weeks[part.at], (days[0] - part.first).days
        contract = (employee.on(part.first) if employee.amendments else employee).contract_hours
        alike = contract, week.length, week.on_call
        self._days[*alike, None] += week.days.count(OPEN, start, (days[-1] - part.first).days + 1)
        for day, kind in kinds.items():
            if day in days and week.days[(day - part.first).days] == OPEN:
                self._days[*alike, None] -= 1
                self._days[*alike, kind] += 1
        shifts = [place.worked for day in days if day in places for place in places[day]]
        self._seconds[contract is not None and not week.on_call] += sum(
            map(paid_seconds, filter(None, shifts))
        )

    def add_to(self, total: Hours) -> None:
        """Adds their figures to those of other days."""
        for (contract, length, on_call, kind), count in self._days.items():
            part = Fraction(count, length or 1)
            size = None if contract is None else Fraction(contract) * part
            if kind is None:
                due = None if on_call else size
                total.add(Hours(due=due, balance=due and -due, contracted=size, weeks=part))
            elif count:
                total.add(Hours(leave_hours={kind: size or _NONE}, leave_days={kind: Fraction(count)}))
        total.worked += Fraction(self._seconds.total(), SECONDS)
        if total.balance is not None:
            total.balance += Fraction(self._seconds[True], SECONDS)


class Ledger:
    """Everybody's hours over some rosters. Give all that are published in the weeks asked about."""

    def __init__(self, workplace: Workplace, rosters: Iterable[Roster | Sheet] = ()) -> None:
        """Of two rosters that have a day, the later one counts."""
        self._workplace = workplace
        self._employees = {employee.name: employee for employee in workplace.employees}
        self._rows: dict[str, list[Leave]] = defaultdict(list)
        for row in sorted(workplace.leave, key=is_sickness):
            self._rows[row.employee].append(row)
        self.sheets = [one if isinstance(one, Sheet) else sheet_of(workplace, one) for one in rosters]
        self._on = {day: sheet for sheet in self.sheets for day in sheet.period}
        self._unpublished: dict[date, Sheet] = {}
        self._away: dict[tuple[str, Sheet], list[_Absence]] = {}
        self._weeks: dict[tuple[Period, bool], list[list[_Part]]] = {}

    def hours(self, name: str, period: Period, unpublished: bool = False) -> Hours:
        """A person's figures on the rosters' days of a period. With `unpublished`, on all of its days."""
        total, weeks = Hours(), self._weeks_of(period, unpublished) if name in self._employees else []
        if not weeks:
            return total
        employee, plain = self._employees[name], _PlainDays()
        absences = self._absences(name, Period(weeks[0][0].days[0], weeks[-1][-1].days[-1]))
        places: dict[date, list[Place]] = defaultdict(list)
        for sheet in {part.sheet for week in weeks for part in week}:
            for place in sheet.places.get(name, ()):
                if self._on.get(place.shift.day) is sheet:
                    places[place.shift.day].append(place)
        for week in weeks:
            parts = [
                (one, self._near(absences, one.sheet, one.days)) for one in week if name in one.sheet.bases
            ]
            leave = [_whole_days_of_leave(employee, *part, places) for part in parts]
            if None not in leave:
                for (part, _), kinds in zip(parts, leave, strict=True):
                    plain.add(employee, part, kinds or {}, places)
                continue
            found = [
                self._day(employee, one.sheet, day, places[day], near)
                for one, near in parts
                for day in one.days
            ]
            for day, hours in _settled(found):
                if day in period:
                    total.add(hours)
        plain.add_to(total)
        return total

    def worked(self, place: Place) -> Shift | None:
        """`Place.worked`, less what leave kept its holder from. The holder has their name of today."""
        shift, name = place.shift, place.employee
        if not (self._rows.get(name) and (sheet := self._on.get(shift.day))):
            return place.worked
        if (name, sheet) not in self._away:
            days = [sheet.period.first, sheet.period.last]
            self._away[name, sheet] = self._near(self._absences(name, sheet.period), sheet, days)
        return _worked(sheet, place, self._away[name, sheet])

    def _weeks_of(self, period: Period, unpublished: bool) -> list[list[_Part]]:
        """Each calendar week that the period touches, as the days that each sheet has of it."""
        if (period, unpublished) not in self._weeks:
            near = period.widened(6)
            sheets = {day: sheet for day, sheet in self._on.items() if day in near}
            if unpublished:
                sheets |= self._sheets_of(period)

            def week_with(day: date) -> tuple[date, bool]:
                return week_of(day, sheets[day].settings.first_weekday), day in self._on

            def part(sheet: Sheet, days: list[date]) -> _Part:
                first = week_of(days[0], sheet.settings.first_weekday)
                return _Part(sheet, days, [day for day in days if day in period], first, sheet.week_at(first))

            weeks = [list(days) for _, days in groupby(sorted(sheets), week_with)]
            self._weeks[period, unpublished] = [
                [part(sheet, list(run)) for sheet, run in groupby(days, sheets.__getitem__)]
                for days in weeks
                if any(day in period for day in days)
            ]
        return self._weeks[period, unpublished]

    def _sheets_of(self, period: Period) -> dict[date, Sheet]:
        """Each day's sheet. Days that have no roster are taken as they would be planned now."""
        if missing := [day for day in period if day not in self._on and day not in self._unpublished]:
            days = Period(missing[0], missing[-1])
            shifts = shifts_of(self._workplace, days)
            bases = WorkingWeeks(self._workplace, days, shifts).bases
            sheet = Sheet(period=days, settings=self._workplace.settings, shifts=shifts, bases=bases)
            self._unpublished |= dict.fromkeys(missing, sheet)
        return {day: self._on.get(day) or self._unpublished[day] for day in period}

    def _absences(self, name: str, days: Period) -> list[_Absence]:
        """Their leave on and near some days. Where two overlap, the later in the list counts."""
        zone = self._workplace.settings.zone
        begin, end = midnight(days.first - DAY, zone), midnight(days.last + 8 * DAY, zone)
        rows = self._rows.get(name, ())
        return [
            _Absence(row, (one.start, one.end)) for row in rows for one in occurrences(row, zone, begin, end)
        ]

    def _day(
        self, employee: Employee, sheet: Sheet, day: date, places: list[Place], absences: list[_Absence]
    ) -> _Day:
        name = employee.name
        basis, letter, (first, week) = sheet.bases[name], sheet.letter(name, day), sheet.week(name, day)
        is_open = letter in (OPEN, UNPLANNED) and is_employed(employee, day)
        daily = _daily(employee.on(day), day, first, week)
        usual = (daily or _NONE) * is_open
        hours = Hours(weeks=Fraction(is_open, week.length or 1))

        lost, missed = Counter[_Absence](), Counter[_Absence]()
        losses = [loss for loss in basis.losses if loss.day == day]
        for place in places:
            shift = place.shift
            worked = _worked(sheet, place, absences)
            hours.worked += worked.hours if worked else 0
            if (short := shift.hours - (worked.hours if worked else 0)) > 0:
                losses.append(
                    Loss(day, shift.start, shift.end, short, "other" if place.attendance else "leave")
                )
        cancelled = _NONE
        for loss in losses:
            cause = next((one for one in absences[::-1] if within([one.span], [loss[1:3]])), None)
            if loss.cause == "cancelled":
                cancelled += loss.hours
            elif cause:
                (lost if loss.cause == "leave" else missed)[cause] += loss.hours  # type: ignore[assignment]

        waivable: list[tuple[str | None, Fraction]] = []
        today = [day_span(day, sheet.settings.zone)]
        absences = [one for one in absences if one in lost or one in missed or within([one.span], today)]
        work, covered = sheet.work_on(name, day) if is_open and absences else [], _NONE
        for absence, spans in _cover(absences, work):
            kind, part = fold(absence.row.kind), _part(spans, work)
            covered += part
            if absence.row.hours is not None:
                used, late = Fraction(absence.row.hours) * self._part_of(name, absence, day), _NONE
            else:
                planned = _part(within(spans, basis.leave), work) * usual
                used, late = (
                    max(planned, Fraction(lost[absence])),
                    max(part * usual, missed[absence] + planned),
                )
            if part or used or late:
                hours.leave_days[kind] += part
                hours.leave_hours[kind] += used
                waivable.append((kind, max(_NONE, late - used)))
        hours.weeks *= 1 - covered
        if daily is not None:
            hours.contracted = usual - sum(hours.leave_hours.values())
            if letter == UNPLANNED:
                waivable.append((None, max(_NONE, hours.contracted - hours.worked)))
            waivable.append((None, max(_NONE, cancelled - daily * (letter == CLOSED))))
        return _Day(day, hours, daily is not None and not week.on_call, waivable)

    def _near(self, absences: Sequence[_Absence], sheet: Sheet, days: Sequence[date]) -> list[_Absence]:
        """Those that bear on some days. Leave is kept in wall times, so it goes by that sheet's clocks."""
        if not absences:
            return []
        zone, today = sheet.settings.zone, self._workplace.settings.zone
        begin, end = midnight(days[0] - DAY, zone), midnight(days[-1] + 8 * DAY, zone)
        near = [one for one in absences if one.span[0] < end and begin < one.span[1]]
        return (
            near
            if zone == today
            else [
                _Absence(row, (instant(wall_time(start, today), zone), instant(wall_time(end, today), zone)))
                for row, (start, end) in near
            ]
        )

    def _part_of(self, name: str, absence: _Absence, day: date) -> Fraction:
        """How much of the `hours` of some leave a day has: by its work, or else all on the first day."""
        zone = self._workplace.settings.zone
        days = days_of(absence.span, zone)
        if day not in days:
            return _NONE
        parts = {
            one: _part(within([absence.span], work := sheet.work_on(name, one)), work)
            for one, sheet in self._sheets_of(days).items()
            if name in sheet.bases and sheet.letter(name, one) in (OPEN, UNPLANNED)
        }
        whole = sum(parts.values())
        return parts.get(day, _NONE) / whole if whole else Fraction(day == days.first)


def reckoned_again(workplace: Workplace, rosters: Sequence[Roster]) -> list[Roster]:
    """The published rosters of an older format, in order, with their bases, due hours and balances."""
    ledger, found = Ledger(workplace, rosters), []
    for roster, sheet in zip(rosters, ledger.sheets, strict=True):
        names, people = names_today(roster, workplace.employees), []
        for one in roster.people:
            if basis := sheet.bases.get(name := names[one.name]):
                hours = ledger.hours(name, roster.period)
                before = ledger.hours(name, year_before(roster.period)).balance if one.balance else None
                one = replace(
                    one, basis=basis, due_hours=hours.due, presence=hours.weeks, balance=before or _NONE
                )
            people.append(one)
        found.append(replace(roster, people=tuple(people)))
    return found


def year_before(period: Period) -> Period:
    """The days whose hours, nights, weekends and granted requests count in a period."""
    return Period(period.first - 365 * DAY, period.first - DAY)


def _settled(days: Sequence[_Day]) -> Iterator[tuple[date, Hours]]:
    """The days of one calendar week, with as much waived as it is short of. Leave goes first."""
    short = sum(one.hours.contracted - one.hours.worked for one in days if one.hours.contracted is not None)
    parts = {}
    for is_leave in (True, False):
        most = sum(hours for one in days for kind, hours in one.waivable if (kind is not None) == is_leave)
        parts[is_leave] = max(_NONE, min(Fraction(1), Fraction(short) / most)) if most else _NONE
        short -= parts[is_leave] * most
    for day, hours, is_due, waivable in days:
        if (due := hours.contracted) is not None:
            for kind, most in waivable:
                waived = most * parts[kind is not None]
                due -= waived
                if kind is not None:
                    hours.leave_hours[kind] += waived
                    hours.contracted = (hours.contracted or _NONE) - waived
            hours.due, hours.balance = (due, hours.worked - due) if is_due else (None, None)
        yield day, hours


def _whole_days_of_leave(
    employee: Employee, part: _Part, absences: list[_Absence], places: _Places
) -> dict[date, str] | None:
    """Of some days of a week, the kind of each that is planned leave. None unless all are `_PlainDays`."""
    sheet, days, _, first, at = part
    basis, kinds = sheet.bases[employee.name], {}
    if employee.amendments:
        if any(first < change.first_day <= first + 6 * DAY for change in employee.amendments):
            return None
        employee = employee.on(first)
    if (
        UNPLANNED in basis.weeks[at].days
        or employee.contract_per == "month"
        or not (is_employed(employee, days[0]) and is_employed(employee, days[-1]))
        or (
            basis.losses
            and any(
                days[0] <= one.day <= days[-1] for one in basis.losses if absences or one.cause == "cancelled"
            )
        )
    ):
        return None
    for day in days if absences else ():
        begin, end = day_span(day, sheet.settings.zone)
        for row, (start, stop) in absences:
            if start < end and begin < stop:
                is_whole = (
                    start <= begin and end <= stop and any(a <= begin and end <= b for a, b in basis.leave)
                )
                if places.get(day) or row.hours is not None or not is_whole:
                    return None
                kinds[day] = fold(row.kind)
        for place in places.get(day, ()):
            if _worked(sheet, place, absences) is not place.shift:
                return None
    return kinds


def _daily(employee: Employee, day: date, first: date, week: Week) -> Fraction | None:
    """What a contract asks for on a working day of the week from `first`."""
    if employee.contract_hours is None:
        return None
    days = week.length
    if employee.contract_per == "month":
        month = (day.replace(day=number + 1) for number in range(monthrange(day.year, day.month)[1]))
        days = sum(week.days[(one - first).days % 7] != FREE for one in month)
    return Fraction(employee.contract_hours) / days if days else _NONE


def _worked(sheet: Sheet, place: Place, absences: Sequence[_Absence]) -> Shift | None:
    """What leave has left of a place that nobody has taken off the roster, forced or recorded.

    Whole days of leave take the shifts that start on them, and leave the night before alone.
    """
    shift = place.shift
    absences = [one for one in absences if one.span[0] < shift.end and shift.start < one.span[1]]
    if place.attendance or not absences or (place.employee, shift.key) in sheet.forced:
        return place.worked
    zone, away = sheet.settings.zone, list(joined(one.span for one in absences))
    evening = midnight(shift.start.astimezone(zone).date() + DAY, zone) - MINUTE
    until = shift.end if shift.end - shift.start > DAY else min(shift.end, evening)
    if any(start <= shift.start and until <= end for start, end in away):
        return None
    away = [one for one in away if one[0] <= shift.start or wall_time(one[0], zone).time() != time()]
    if not away:
        return shift
    left = without([(shift.start, shift.end)], away)
    start, end = left[0][0], left[-1][1]
    paid = shift.hours * _part(left, [(shift.start, shift.end)])
    return replace(shift, start=start, end=end, break_minutes=(end - start) // MINUTE - round(paid * 60))


def _cover(absences: Sequence[_Absence], work: Sequence[Span]) -> Iterator[tuple[_Absence, list[Span]]]:
    """Each absence with the times of some work that count as its own."""
    left = list(work)
    for absence in absences[::-1]:
        yield absence, within(left, [absence.span])
        left = without(left, [absence.span])


def _part(spans: Iterable[Span], work: Iterable[Span]) -> Fraction:
    """How much of some work the spans are. Leave that is typed as ending at 23:59 means the day."""
    covered, whole = (sum((end - start) // SECOND for start, end in one) for one in (spans, work))
    return Fraction(1) if covered and whole - covered <= 60 else Fraction(covered, whole or 1)
