"""`roster give`, `drop` and `swap`: from what the manager typed to the places that move."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from scheduler.domain.roster import Shift
from scheduler.domain.text import listed
from scheduler.domain.time import day_label
from scheduler.errors import FairshiftError
from scheduler.period.handover import REST
from scheduler.services.changing import Change, OpenRoster
from scheduler.services.naming import fitting, job_spellings, shortest_spelling
from scheduler.services.publishing import indented

Job = tuple[OpenRoster, Shift]


def give(change: Change, employee: str, day: date, job: str, instead_of: str | None) -> None:
    """Gives somebody the named holder's place of a job, else an open one, else the only holder's."""
    jobs = change.jobs_on(day)
    name = change.person(employee, day)
    holder = None if instead_of is None else change.person(instead_of, day)
    found = _named(change, job, jobs, f"on {day_label(day)}")
    theirs = [(roster, shift) for roster, shift in found if holder in roster.holders(shift)]
    roster, shift = _only(change, _starting(theirs or found, day), jobs, f"'{job}' fits several jobs")
    crew = roster.holders(shift)
    if name in crew:
        raise FairshiftError(f"{name} has {shift.label} already.")
    if holder and holder not in crew:
        raise FairshiftError(f"{holder} does not have {shift.label}: {listed(crew, 20) or 'nobody'} does.")
    if not holder and crew and len(crew) >= shift.people:
        if len(crew) > 1:
            raise FairshiftError(
                f"{shift.label} has no open place. Say whose {name} takes, with --instead-of: "
                f"{listed(crew, 20)} have it."
            )
        holder = crew[0]
    if holder:
        roster, shift = change.freed(roster, shift, day, holder)
    elif day > shift.day and roster.situation.has_begun(shift):
        # The days on which a long job had nobody stay open.
        first = roster
        change.staff(roster, shift, [*crew, name])
        roster, shift = change.freed(roster, shift, day, name)
        part = next(one for one in first.edited.shifts if one.key + REST == shift.key)
        change.staff(first, part, [])
    change.staff(roster, shift, [*roster.holders(shift), name])


def drop(change: Change, employee: str, day: date, job: str | None) -> None:
    """Opens somebody's place in the named job, or in their only job of the day."""
    name = change.person(employee, day)
    jobs = jobs_of(change, name, day)
    if not jobs:
        raise FairshiftError(f"{name} has no job on {day_label(day)}. {_days_worked(change, name, day)}")
    found = jobs if job is None else _named(change, job, jobs, f"of {name}'s on {day_label(day)}")
    roster, shift = change.freed(*_only(change, found, jobs, f"{name} has several jobs"), day, name)
    roster.edited = replace(roster.edited, dropped=(*roster.edited.dropped, (name, shift.key)))


def swap(change: Change, employee: str, day: date, other: str, other_day: date) -> None:
    """Gives each of two people the other's jobs of that person's day. One of them may have none."""
    one, two = change.person(employee, day), change.person(other, other_day)
    if one == two:
        raise FairshiftError(f"{one} is named twice. A swap is between two people.")
    sides = ((one, day, two), (two, other_day, one))
    moves = [
        (job, giver, when, taker) for giver, when, taker in sides for job in jobs_of(change, giver, when)
    ]
    if not moves:
        raise FairshiftError(
            f"There is nothing to swap: {one} has no job on {day_label(day)}, and {two} has none on "
            f"{day_label(other_day)}. {_days_worked(change, one, day)} {_days_worked(change, two, other_day)}"
        )
    shared = [shift for (roster, shift), _, _, taker in moves if taker in roster.holders(shift)]
    moves = [move for move in moves if move[0][1] not in shared]
    if shared and (day != other_day or not moves):
        raise FairshiftError(f"{one} and {two} both have {shared[0].label}, so they cannot swap it.")
    for job, giver, when, taker in moves:
        roster, shift = change.freed(*job, when, giver)
        change.staff(roster, shift, [*roster.holders(shift), taker])


def jobs_of(change: Change, name: str, day: date) -> list[Job]:
    """Somebody's jobs that start on a day, else the one of several days that they are in the middle of."""
    return _starting([job for job in change.jobs_on(day) if name in job[0].holders(job[1])], day)


def _starting(jobs: Sequence[Job], day: date) -> list[Job]:
    return [job for job in jobs if job[1].day == day] or list(jobs)


def _named(change: Change, typed: str, jobs: Sequence[Job], where: str) -> list[Job]:
    zone = change.workplace.settings.zone
    if found := fitting(typed, jobs, lambda job: job_spellings(job[1], zone)):
        return found
    there_are = f"There are:{_choices(change, jobs, jobs)}" if jobs else "That day has no jobs."
    raise FairshiftError(f"There is no job '{typed}' {where}. {there_are}")


def _only(change: Change, found: Sequence[Job], jobs: Sequence[Job], problem: str) -> Job:
    if len(found) > 1:
        raise FairshiftError(f"{problem} that day. Name one as JOB:{_choices(change, found, jobs)}")
    return found[0]


def _choices(change: Change, shown: Sequence[Job], jobs: Sequence[Job]) -> str:
    """A line for each job, which begins with what to type for it."""
    zone, others = change.workplace.settings.zone, [shift for _, shift in jobs]
    return indented(
        [
            f"{shortest_spelling(shift, others, zone)}: {shift.clock(zone)}, "
            f"{listed(roster.holders(shift)) or 'open'}"
            for roster, shift in shown
        ]
    )


def _days_worked(change: Change, name: str, day: date) -> str:
    """'Ada works on Mon 4 Jan and Wed 6 Jan.', for the few days that are nearest."""
    days = {place.shift.day for place in change.roster_for(day).edited.places if place.employee == name}
    near = sorted(sorted(days, key=lambda other: (abs(other - day), other))[:5])
    return (
        f"{name} works on {listed([day_label(one) for one in near])}."
        if near
        else f"{name} has none in that roster."
    )
