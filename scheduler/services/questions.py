"""`cover` and `report`: answers that change nothing."""

from datetime import date

from scheduler.domain.records import Employee
from scheduler.domain.time import Period, midnight
from scheduler.domain.workplace import known_name
from scheduler.errors import FairshiftError
from scheduler.planning.explaining.cover import Absence, cover_for
from scheduler.planning.period.published import names_today
from scheduler.planning.reporting.totals import Report, totals_over
from scheduler.services import situations
from scheduler.services.rosters import in_force, pick
from scheduler.storage.store import Store


def cover(store: Store, employee: str, day: date) -> Absence:
    """Somebody may call in sick after their job has begun, so only the days before count as history."""
    roster = in_force(store, day)
    now = situations.now_for(roster)
    situation = situations.load(store, roster.period, min(now, midnight(day, roster.settings.zone)))
    names = names_today(roster, situation.workplace.employees)
    return cover_for(situation, roster, known_name(employee, [*names.values(), *situation.named]), day, now)


def report(store: Store, first: date | None, last: date | None) -> Report:
    if first and last and last < first:
        raise FairshiftError(f"--to {last} is before --from {first}. Swap them.")
    asked = Period(first or date.min, last or date.max)
    headings = sorted(store.headings("published", asked), key=lambda heading: heading.period)
    if not headings:
        return Report(asked if first and last else None, [], [])
    period = Period(first or headings[0].period.first, last or headings[-1].period.last)
    totals = totals_over((pick(store, one.number) for one in headings), period, store.records(Employee))
    return Report(period, [one.number for one in headings], totals)
