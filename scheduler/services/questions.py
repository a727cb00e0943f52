"""`check`, `who` and `report`: answers that change nothing."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Gap, Place, Roster, Shift
from scheduler.domain.time import DAY, Period
from scheduler.errors import FairshiftError
from scheduler.period.handover import day_of
from scheduler.period.published import as_worked, names_today, places_today, reach
from scheduler.planning.reporting.totals import Report, totals_over, unpublished_days
from scheduler.planning.solving.accepting import KnownBreaches
from scheduler.planning.solving.checking import Checked, check, history_of
from scheduler.services import situations
from scheduler.services.naming import person_named
from scheduler.services.rosters import pick
from scheduler.storage.store import Store


@dataclass(frozen=True)
class Checks:
    """The check of one roster and, where none was named, of the published ones that are still to come."""

    first: Checked
    others: list[Checked]

    def is_mended(self, other: Checked) -> bool:
        """Whether the first is a draft without a fault that would take this one's place."""
        roster = self.first.roster
        return roster.state == "draft" and not self.first.faults and roster.period.covers(other.roster.period)

    @property
    def has_faults(self) -> bool:
        """Whether anything is left to mend."""
        return any(one.faults and not self.is_mended(one) for one in (self.first, *self.others))


@dataclass(frozen=True)
class AtWork:
    """Places of the published rosters, under today's names and in order of time."""

    day: date | None  # None for all that are to come
    name: str | None  # None for everybody
    places: list[tuple[Roster, Place]]
    clashes: list[Place]  # those of the places that overlap their holder's leave
    gaps: list[Gap]
    is_published: bool  # whether any roster is, for the day or days


def checks(store: Store, number: int | None, day: date | None, as_of: datetime | None) -> Checks:
    """Holds the roster with that number or day against today's data; else the newest and all to come."""
    workplace = store.workplace()

    def checked(roster: Roster) -> Checked:
        moment = as_of or situations.now_for(roster)
        situation = situations.to_check(store, roster.period, moment, workplace)
        found = check(situation, roster)
        listed = KnownBreaches([*found.faults, *found.broken])
        return replace(found, history=[one for one in history_of(situation, roster) if one not in listed])

    first = pick(store, number, day)
    coming = [] if number or day else situations.still_to_come(store, as_of or datetime.now(UTC))
    return Checks(
        checked(first), [checked(pick(store, one.number)) for one in coming if one.number != first.number]
    )


def who(store: Store, day: date | None, employee: str | None, now: datetime) -> AtWork:
    """Who works on a day, by default today; or, with no day, the jobs of one person that have not ended."""
    workplace = store.workplace()
    zone, employees = workplace.settings.zone, workplace.employees
    if day is None and employee is None:
        day = day_of(now, zone)
    days = Period(day, day) if day else Period(day_of(now, zone), date.max)
    headings = store.headings("published", Period(days.first - DAY * reach(workplace), days.last))
    rosters = [pick(store, one.number) for one in sorted(headings, key=lambda one: one.period)]
    rostered = (name for roster in rosters for name in names_today(roster, employees).values())
    name = None if employee is None else person_named(employee, [*(one.name for one in employees), *rostered])

    def is_asked(shift: Shift) -> bool:
        return day in shift.days(zone) if day else shift.end > now

    def is_on_leave(place: Place) -> bool:
        own = (leave for leave in workplace.leave if leave.employee == place.employee)
        return any(any(occurrences(leave, zone, place.shift.start, place.shift.end)) for leave in own)

    places = [
        (roster, place)
        for roster in rosters
        for place in as_worked(places_today(roster, employees))
        if name in (None, place.employee) and is_asked(place.shift)
    ]
    clashes = [place for _, place in places if is_on_leave(place)]
    gaps = [gap for roster in rosters for gap in roster.gaps if name is None and is_asked(gap.shift)]
    return AtWork(day, name, places, clashes, gaps, any(one.period.overlaps(days) for one in headings))


def report(store: Store, first: date | None, last: date | None, payroll: bool = False) -> Report:
    """Each person's totals over the published rosters between two days."""
    if first and last and last < first:
        raise FairshiftError(f"--to {last} is before --from {first}. Swap them.")
    asked = Period(first or date.min, last or date.max)
    headings = sorted(store.headings("published", asked), key=lambda heading: heading.period)
    if not (headings or (first and last)):
        return Report(None, [], [])
    period, workplace = (
        Period(first or headings[0].period.first, last or headings[-1].period.last),
        store.workplace(),
    )
    weeks = sorted(store.headings("published", period.widened(6)), key=lambda heading: heading.period)
    totals = totals_over([pick(store, one.number) for one in weeks], period, workplace, payroll)
    missing = unpublished_days(workplace, period, [one.period for one in headings]) if payroll else []
    return Report(period, [one.number for one in headings], totals, missing)
