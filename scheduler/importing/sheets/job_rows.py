"""Rows of the jobs table, for shifts that a rota, a poll or a table of demand implies."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta, tzinfo

from scheduler.cells.hours import Hours
from scheduler.domain.records import Job, Timed
from scheduler.domain.time import DAY, WEEKDAYS, Period
from scheduler.schema.kinds import JOBS
from scheduler.schema.listing import cells_of

Cells = dict[str, str]


def hours_of(job: Timed) -> Hours:
    """The hours of the first occurrence of a job or a window."""
    return hours_between(job.start, job.end)


def hours_between(start: datetime, end: datetime) -> Hours:
    """The hours from one wall time to another."""
    midnight = datetime.combine(start.date(), time())
    return Hours(start - midnight, end - midnight)


def moment(day: date, since_midnight: timedelta) -> str:
    """As a cell: '2027-01-04 06:00'."""
    wall = datetime.combine(day, time()) + since_midnight
    return wall.isoformat(" ", "seconds" if wall.second else "minutes")


def repeat_on(weekdays: set[int]) -> str:
    """As a cell: 'daily' or 'mon;wed'."""
    return (
        "daily" if len(weekdays) == len(WEEKDAYS) else ";".join(WEEKDAYS[day][:3] for day in sorted(weekdays))
    )


def first_on(weekdays: set[int], since: date) -> date:
    """The first day from `since` on that is one of these weekdays."""
    return since + DAY * min((day - since.weekday()) % 7 for day in weekdays)


def lasting_cells(job: Job, zone: tzinfo) -> Cells:
    """What a job passes on to one that takes over from it."""
    kept = ("priority", "skills", "satisfaction", "effort", "location", "tags", "break", "optional", "note")
    return {name: cell for name, cell in cells_of(JOBS, job, zone).items() if name in kept}


def one_job(name: str, day: date, hours: Hours, people: int) -> Cells:
    """A job that does not repeat."""
    return {
        "name": name,
        "start": moment(day, hours.start),
        "end": moment(day, hours.end),
        "people": str(people),
    }


def weekly_jobs(name: str, hours: Hours, people: Mapping[int, int], first: date) -> list[Cells]:
    """From a head count for each weekday: a job without end for each different head count."""
    weekdays: dict[int, set[int]] = defaultdict(set)
    for weekday, amount in people.items():
        if amount:
            weekdays[amount].add(weekday)
    return [
        one_job(name, first_on(days, first), hours, amount) | {"repeat": repeat_on(days)}
        for amount, days in weekdays.items()
    ]


def repeating_job(name: str, hours: Hours, people: Mapping[date, int]) -> Cells:
    """One job that occurs on just these days, with just these head counts."""
    days, weekdays = Period(min(people), max(people)), {day.weekday() for day in people}
    usual = Counter(people.values()).most_common(1)[0][0]
    return one_job(name, days.first, hours, usual) | {
        "repeat": repeat_on(weekdays),
        "until": str(days.last),
        "except": ";".join(str(day) for day in days if day.weekday() in weekdays and day not in people),
        "people_on": ";".join(f"{day}={amount}" for day, amount in sorted(people.items()) if amount != usual),
    }


def jobs_on(name: str, hours: Hours, people: Mapping[date, int]) -> list[Cells]:
    """For a shift with a head count on each of some days: one job, unless those days are few."""
    if len(people) > 2 and hours.end - hours.start <= DAY:
        return [repeating_job(name, hours, people)]
    return [one_job(name, day, hours, amount) for day, amount in sorted(people.items())]
