"""The columns of each kind of table: the one description behind import, add, edit, list and template."""

from dataclasses import replace
from typing import Any

from scheduler import limits
from scheduler.domain.records import Conflict, Employee, Job, Leave, Pin, Rating
from scheduler.domain.text import fold
from scheduler.tables.cells import forms
from scheduler.tables.columns import Column, Kind


def _input_only(name: str, form: forms.Form, help: str, aliases: str) -> Column:
    return Column(name, form, help, aliases, listed=False, typed=False)


_PERSON = (
    "employee name, full name, staff name, staff member, staff, person, member, team member, member name, "
    "worker, volunteer, your name, what is your name, display name, who, user"
)
_NAME_PARTS = (
    _input_only("first_name", forms.MARK, "Joined with the last name.", "first, given name, forename"),
    _input_only("last_name", forms.MARK, "Joined with the first name.", "last, surname, family name"),
)
_EMPLOYEE = Column("employee", forms.TEXT, "An employee's name.", f"{_PERSON}, name", required=True)
_JOB = Column(
    "job", forms.TEXT, "A job's id, or a name for every job of that name.",
    "job id, shift id, job name, shift, shift name, task, duty, position", required=True,
)  # fmt: skip
_DAY = Column("day", forms.DAY, "Only on this weekday or date.", "date, weekday, day of week")
_START = Column(
    "start", forms.MOMENT, "A date and a time, or a time beside the date.",
    "start time, shift start time, start datetime, start date time, starts, starts at, start at, "
    "shift start, begin, begins, begin time, from, time from, from time, time in, leave start",
    "time, times, shift time, when", required=True,
)  # fmt: skip
_END = Column(
    "end", forms.MOMENT, "A time, or a date and a time.",
    "end time, shift end time, end datetime, end date time, ends, ends at, end at, shift end, finish, "
    "finish time, stop, to, time to, to time, till, through, thru, time out, leave end",
    required=True,
)  # fmt: skip
_DATE = Column(
    "date", forms.MOMENT_DAY, "The day, where the start is a time alone.",
    "start date, shift start date, shift date, begin date, from date, date from, first day, first day off, "
    "dates", "day", listed=False,
)  # fmt: skip
_SPAN_PARTS = (
    _input_only(
        "end_date", forms.MOMENT_DAY, "The day, where the end is a time alone.",
        "shift end date, finish date, to date, date to, last day, last day off",
    ),
    _input_only("all_day", forms.MARK, "Yes for whole days.", "all day event, whole day"),
    _input_only("status", forms.MARK, "A row that is cancelled or denied is left out.", "request status"),
)  # fmt: skip
_REPEATS = (
    Column(
        "repeat", forms.REPEAT, "daily, weekdays, weekly, days such as mon;wed, or an RFC 5545 rule.",
        "repeats, recurrence, recurring, rrule, frequency",
    ),
    Column("until", forms.DATE, "The last day of the repeat, included.", "repeat until, repeats until"),
    Column(
        "except", forms.DAYS, "Days that the repeat skips.", "exceptions, except on, exdate, skip",
        stored_as="except_days",
    ),
)  # fmt: skip
_TIMEZONE = Column("timezone", forms.ZONE, "The zone of these times, if not the workplace's.", "tz, tzid")

EMPLOYEES = Kind(
    "employees", "employee", ("employee", "employees"), Employee,
    (
        Column("name", forms.TEXT, "The person's name.", f"employee, {_PERSON}, names", required=True),
        Column(
            "budget", forms.HOURS, "The most effort in one roster; by default effort is hours.",
            "effort budget, budget hours, hours budget, max effort, max hours, capacity, hours",
        ),
        Column(
            "skills", forms.LIST, "What the person can do, separated by ; or a comma.",
            "skill, qualifications, qualification, roles, role, positions",
        ),
        Column(
            "max_hours_per_week", forms.HOURS, "The most hours in a calendar week.",
            "maximum hours per week, max weekly hours, max hours week, hours per week, weekly hours",
        ),
        Column(
            "min_hours_per_week", forms.HOURS, "The hours wanted in a calendar week.",
            "minimum hours per week, min weekly hours, min hours week",
        ),
        Column(
            "max_days_in_a_row", forms.whole_number(1), "The most working days in a row.",
            "max consecutive days, maximum days in a row, days in a row",
        ),
        Column("rest_hours", forms.HOURS, "The least gap between jobs.", "rest, min rest, min rest hours"),
        Column("first_day", forms.DATE, "The first day of employment.", "start date, hire date, joined"),
        Column("last_day", forms.DATE, "The last day of employment.", "end date, leaving date"),
        Column("email", forms.TEXT, "An email address.", "email address, work email, mail"),
        *_NAME_PARTS,
    ),
    key=lambda employee: fold(employee.name),
    aliases="employee, staff, people, persons, team, members, workers, volunteers, personnel, crew, users",
)  # fmt: skip

JOBS = Kind(
    "jobs", "job", ("job", "jobs"), Job,
    (
        Column("id", forms.TEXT, "Unique to this job. Default: generated.", "shift id, job id, uid"),
        Column(
            "name", forms.TEXT, "What the job is called. Default: its id, else Shift.",
            "job name, shift name, job, shift, title, job title, task, task name, duty, subject, summary, "
            "custom label, label, position, role, activity, event, shift type, group",
        ),
        _START, _END, _DATE,
        Column(
            "people", forms.whole_number(0, limits.PEOPLE_PER_JOB), "How many people it needs. Default: 1.",
            "headcount, capacity, people needed, staff needed, staff required, volunteers needed, places, "
            "number of people, slots, spots, open shift count, open slots, quantity, qty, "
            "number of staff, no of staff, staff count, required staff, people required, number needed, "
            "number required, employees needed, workers needed, number of employees, number of volunteers",
            "needed, required, staff, persons, employees, volunteers, workers, count, staffing, openings",
        ),
        Column("priority", forms.whole_number(1), "How many times an open place counts. Default: 1."),
        Column(
            "skills", forms.LIST, "Skills that are all needed.",
            "skill, required skills, required skill, skills needed, qualifications, qualification, requires",
        ),
        Column("satisfaction", forms.NUMBER, "For people who have not rated it.", "default satisfaction"),
        Column("effort", forms.HOURS, "What it costs a person. Default: its hours."),
        *_REPEATS,
        Column("location", forms.TEXT, "Where it is.", "location name, location slug, site, job site, venue"),
        Column("people_on", forms.HEAD_COUNTS, "Days with another head count, such as 2027-01-05=3."),
        _TIMEZONE, *_SPAN_PARTS,
    ),
    key=lambda job: fold(job.id),
    aliases="job, shifts, shift, open shifts, tasks, duties, slots, schedule, events",
    hints="unpaid break minutes, unpaid break, shift, shift name, job, job name, position, task",
)  # fmt: skip

RATINGS = Kind(
    "ratings", "rating", ("rating", "ratings"), Rating,
    (
        _EMPLOYEE, _JOB,
        Column(
            "satisfaction", forms.RATING, "How much they like it, from 0 up, or no if they cannot take it.",
            "rating, score, preference, points, value, liking",
        ),
        Column("effort", forms.HOURS, "What it costs this person."),
        _DAY, *_NAME_PARTS,
    ),
    key=lambda rating: (rating.employee, rating.job, rating.day),
    aliases="rating, preferences, preference, prefs, survey, wishes, scores, satisfaction, responses",
)  # fmt: skip

LEAVE = Kind(
    "leave", "leave", ("leave entry", "leave entries"), Leave,
    (
        replace(_EMPLOYEE, aliases=f"{_EMPLOYEE.aliases}, subject"),
        replace(_START, help="The first day, or a date and a time."),
        replace(_END, help="The last day, included, or a time. Default: the first day.", required=False),
        *_REPEATS, _TIMEZONE, replace(_DATE, typed=False), *_SPAN_PARTS, *_NAME_PARTS,
    ),
    key=lambda leave: (leave.employee, leave.start, leave.start.fold, leave.repeat),
    aliases="leaves, time off, days off, absence, absences, holiday, holidays, vacation, vacations, pto, "
    "unavailable, unavailability, away, sick, sickness",
    hints="time off reason, reason, leave type, absence type",
)  # fmt: skip

CONFLICTS = Kind(
    "conflicts", "conflict", ("conflict", "conflicts"), Conflict,
    (
        replace(_JOB, aliases=f"job 1, job a, first job, shift 1, shift a, {_JOB.aliases}"),
        Column(
            "other_job", forms.TEXT, "The job that the same person never takes in one roster.",
            "job 2, job b, second job, shift 2, shift b, other shift, other, conflicts with", required=True,
        ),
    ),
    key=lambda conflict: frozenset((conflict.job, conflict.other_job)),
    aliases="conflict, clashes",
)  # fmt: skip

PINS = Kind(
    "pins", "pin", ("pin", "pins"), Pin,
    (_EMPLOYEE, _JOB, _DAY, *_NAME_PARTS),
    key=lambda pin: (pin.employee, pin.job, pin.day),
    aliases="pin, pinned, fixed, locked",
)  # fmt: skip

# Rows refer only to kinds that come before their own.
KINDS: tuple[Kind[Any], ...] = (EMPLOYEES, JOBS, RATINGS, LEAVE, CONFLICTS, PINS)
