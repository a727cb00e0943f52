"""Who is at work. It is asked all day long, so it loads nothing of planning."""

from dataclasses import dataclass
from datetime import date, datetime

from scheduler.domain.records import Employee, Job, Leave
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Gap, Place, Roster, Shift
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import Workplace
from scheduler.period.published import as_worked, day_of, names_today, places_today, reach
from scheduler.services.rosters import person_named, published_in
from scheduler.storage.store import Store


@dataclass(frozen=True)
class AtWork:
    """Places of the published rosters, under today's names and in order of time."""

    day: date | None  # None for all that are to come
    name: str | None  # None for everybody
    places: list[tuple[Roster, Place]]
    clashes: list[Place]  # those of the places that overlap their holder's leave
    gaps: list[Gap]
    is_published: bool  # whether any roster is, for the day or days


def who(store: Store, day: date | None, employee: str | None, now: datetime) -> AtWork:
    """Who works on a day, by default today; or, with no day, the shifts of one person that have not ended."""
    employees, jobs = tuple(store.records(Employee)), tuple(store.records(Job))
    workplace = Workplace(settings=store.settings(), employees=employees, jobs=jobs)  # no more is needed
    zone, away = workplace.settings.zone, [one for one in store.records(Leave) if one.status == "approved"]
    if day is None and employee is None:
        day = day_of(now, zone)
    days = Period(day, day) if day else Period(day_of(now, zone), date.max)
    rosters = published_in(store, Period(days.first - DAY * reach(workplace), days.last), unmet=False)
    rostered = (name for roster in rosters for name in names_today(roster, employees).values())
    name = None if employee is None else person_named(employee, [*(one.name for one in employees), *rostered])

    def is_asked(shift: Shift) -> bool:
        return day in shift.days(zone) if day else shift.end > now

    def is_on_leave(place: Place) -> bool:
        own = (leave for leave in away if leave.employee == place.employee)
        return any(any(occurrences(leave, zone, place.shift.start, place.shift.end)) for leave in own)

    places = [
        (roster, place)
        for roster in rosters
        for place in as_worked(places_today(roster, employees))
        if name in (None, place.employee) and is_asked(place.shift)
    ]
    clashes = [place for _, place in places if is_on_leave(place)]
    gaps = [gap for roster in rosters for gap in roster.gaps if name is None and is_asked(gap.shift)]
    return AtWork(day, name, places, clashes, gaps, any(one.period.overlaps(days) for one in rosters))
