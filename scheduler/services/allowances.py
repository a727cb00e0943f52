"""`leave balance`, and the warning for leave beyond an allowance."""

from collections.abc import Sequence
from datetime import date

from scheduler.domain.records import Leave
from scheduler.domain.roster import Roster
from scheduler.domain.time import Period
from scheduler.domain.workplace import Workplace
from scheduler.planning.reporting.leave import Balance, balances, beyond_allowance, leave_year
from scheduler.services.rosters import pick
from scheduler.storage.store import Store


def leave_balances(store: Store, today: date) -> tuple[Period, list[Balance]]:
    """The leave year of that day, and the balance of everybody who is employed in it."""
    workplace = store.workplace()
    year = leave_year(workplace, today)
    people = [
        one
        for one in workplace.employees
        if (one.first_day or year.last) <= year.last and (one.last_day or year.first) >= year.first
    ]
    return year, balances(workplace, _published(store, year), today, people)


def warnings_for(store: Store, workplace: Workplace, rows: Sequence[Leave]) -> list[str]:
    """For those of these rows of the workplace that pass an allowance."""
    limited = {
        one.name
        for one in workplace.employees
        if any(v.leave_allowance is not None for _, v in one.versions())
    }
    if not (rows := [one for one in rows if one.employee in limited]):
        return []
    first, last = min(one.start for one in rows).date(), max(one.end for one in rows).date()
    years = Period(leave_year(workplace, first).first, leave_year(workplace, last).last)
    return list(beyond_allowance(workplace, _published(store, years), rows))


def _published(store: Store, days: Period) -> list[Roster]:
    return [pick(store, one.number) for one in store.headings("published", days.widened(6))]
