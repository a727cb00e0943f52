"""Leave as the manager sees it: what is left of each allowance, and who is away or has asked to be."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from scheduler.domain.records import Employee, Leave
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Roster
from scheduler.domain.text import count, fold, number
from scheduler.domain.time import DAY, SECOND, Period, midnight
from scheduler.domain.workplace import Workplace
from scheduler.period.hours import Ledger
from scheduler.period.person import days_of, is_employed
from scheduler.period.published import names_today
from scheduler.period.sheets import is_sickness

_ANNUAL = ("annual", "holiday", "holidays", "vacation", "pto")  # as the first word of a kind


@dataclass(frozen=True)
class Balance:
    """One person's annual leave in one leave year, in hours."""

    name: str
    allowance: Fraction | None
    taken: Fraction
    booked: Fraction
    requested: Fraction
    without_kind: Fraction  # approved or requested, and not counted

    @property
    def left(self) -> Fraction | None:
        """Before what is only requested."""
        return None if self.allowance is None else self.allowance - self.taken - self.booked


def is_annual(kind: str) -> bool:
    """Whether leave of that kind comes out of the allowance."""
    return fold(kind).partition(" ")[0] in _ANNUAL


def leave_year(workplace: Workplace, day: date) -> Period:
    """The leave year that holds a day."""
    first = date.fromisoformat(f"{day.year}-{workplace.settings.leave_year}")
    first = first.replace(year=day.year - (day < first))
    return Period(first, first.replace(year=first.year + 1) - DAY)


def balances(
    workplace: Workplace, rosters: Sequence[Roster], today: date, people: Sequence[Employee]
) -> list[Balance]:
    """In the leave year of `today`, whose published rosters are given. Today's leave is booked, not taken."""
    year, workplace = leave_year(workplace, today), workplace.on_record
    asked = (replace(one, status="approved") for one in workplace.leave_requests if one.status == "requested")
    approved, hoped = (
        Ledger(workplace, rosters),
        Ledger(replace(workplace, leave=(*workplace.leave, *asked)), rosters),
    )

    def used(ledger: Ledger, name: str, days: Period) -> tuple[Fraction, Fraction]:
        kinds = ledger.hours(name, days, unpublished=True).leave_hours if days.first <= days.last else {}
        annual = sum((kinds[kind] for kind in kinds if is_annual(kind)), Fraction(0))
        return annual, kinds.get("", Fraction(0))

    found = []
    for one in people:
        whole, unnamed = used(approved, one.name, year)
        taken, _ = used(approved, one.name, Period(year.first, today - DAY))
        asks = any(row.employee == one.name and row.status == "requested" for row in workplace.leave_requests)
        wanted, unnamed = used(hoped, one.name, year) if asks else (whole, unnamed)
        found.append(Balance(one.name, _allowance(one, year), taken, whole - taken, wanted - whole, unnamed))
    return found


def _allowance(employee: Employee, year: Period) -> Fraction | None:
    """Each day of employment earns its part of the allowance that holds on it."""
    days = (day for day in year if is_employed(employee, day))
    parts = [hours for day in days if (hours := employee.on(day).leave_allowance) is not None]
    return Fraction(sum(parts)) / len(year) if parts else None


def beyond_allowance(workplace: Workplace, rosters: Sequence[Roster], rows: Sequence[Leave]) -> Iterator[str]:
    """A sentence for each person and leave year in which these rows of the workplace pass the allowance."""
    asked: dict[Period, set[str]] = {}
    for row in (row for row in rows if is_annual(row.kind) and row.status != "refused"):
        for day in (row.start.date(), (row.end - SECOND).date()):
            asked.setdefault(leave_year(workplace, day), set()).add(row.employee)
    for year, names in sorted(asked.items()):
        people = [
            one for one in workplace.employees if one.name in names and _allowance(one, year) is not None
        ]
        for one in balances(workplace, rosters, year.first, people) if people else ():
            if (over := one.requested - (one.left or 0)) > 0:
                verb = "would be, with what is requested," if one.requested else "is"
                yield (
                    f"{one.name} {verb} {count(over, 'hour')} beyond the allowance of "
                    f"{number(one.allowance or 0)} for the leave year from {year.first}."
                )


def leave_marks(workplace: Workplace, roster: Roster) -> dict[tuple[str, date], str]:
    """By a name in the roster and a day: the kind of their leave, or `asked?` for a request that waits."""
    zone, period, workplace = roster.settings.zone, roster.period, workplace.on_record
    names = {today: name for name, today in names_today(roster, workplace.employees).items()}
    waiting = (one for one in workplace.leave_requests if one.status == "requested")
    marks = {}
    for row in sorted((*waiting, *workplace.leave), key=is_sickness):
        spans = occurrences(row, zone, midnight(period.first, zone), midnight(period.last + DAY, zone))
        for span in spans if row.employee in names else ():
            days = days_of((span.start, span.end), zone)
            for day in filter(days.__contains__, period):
                word = fold(row.kind).partition(" ")[0] or "leave"
                marks[names[row.employee], day] = word if row.status == "approved" else "asked?"
    return marks
