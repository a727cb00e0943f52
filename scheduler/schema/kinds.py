"""The columns of each kind of table: the one description behind import, add, edit, list and template."""

from dataclasses import replace
from typing import Any

from scheduler import limits
from scheduler.cells import forms, rule_cells, settings
from scheduler.domain import records
from scheduler.domain.text import fold
from scheduler.schema.columns import Column, Kind


def _input_only(name: str, form: forms.Form, help: str, aliases: str = "") -> Column:
    return Column(name, form, help, aliases, listed=False, typed=False)


HEAD_COUNT = forms.whole_number(0, limits.PEOPLE_PER_JOB)
PERSON = (
    "employee name, full name, staff name, staff member, staff, person, member, team member, member name, "
    "worker, volunteer, your name, what is your name, display name, who, user"
)
NAME_PARTS = (
    _input_only(
        "first_name",
        forms.MARK,
        "Joined with the last name.",
        "first, given name, forename, forenames, vorname, prénom",
    ),
    _input_only(
        "last_name", forms.MARK, "Joined with the first name.", "last, surname, family name, nachname"
    ),
)
EMPLOYEE = Column("employee", forms.TEXT, "An employee's name.", f"{PERSON}, name", required=True)
JOB = Column(
    "job", forms.TEXT, "A job's id, or a name for every job of that name.",
    "job id, shift id, job name, shift, shift name, task, duty, position", required=True,
)  # fmt: skip
DAY = Column("day", forms.DAY, "Only on this weekday or date.", "date, weekday, day of week")
START = Column(
    "start", forms.MOMENT, "A date and a time, or a time beside the date.",
    "start time, shift start time, start datetime, start date time, starts, starts at, start at, "
    "shift start, begin, begins, begin time, from, time from, from time, time in, leave start",
    "time, times, shift time, when", required=True,
)  # fmt: skip
END = Column(
    "end", forms.MOMENT, "A time, or a date and a time.",
    "end time, shift end time, end datetime, end date time, ends, ends at, end at, shift end, finish, "
    "finish time, stop, to, time to, to time, till, through, thru, time out, leave end",
    required=True,
)  # fmt: skip
DATE = Column(
    "date", forms.MOMENT_DAY, "The day, where the start is a time alone.",
    "start date, shift start date, shift date, begin date, from date, date from, first day, first day off, "
    "dates", "day", listed=False,
)  # fmt: skip
STATUS = _input_only("status", forms.MARK, "A row that is cancelled or denied is left out.", "request status")
SPAN_PARTS = (
    _input_only(
        "end_date", forms.MOMENT_DAY, "The day, where the end is a time alone.",
        "shift end date, finish date, to date, date to, last day, last day off",
    ),
    _input_only("all_day", forms.MARK, "Yes for whole days.", "all day event, whole day"),
)  # fmt: skip
REPEAT = Column(
    "repeat", forms.REPEAT, "daily, weekdays, weekly, days such as mon;wed, or an RFC 5545 rule.",
    "repeats, recurrence, recurring, rrule, frequency",
)  # fmt: skip
UNTIL = Column("until", forms.DATE, "The last day of the repeat, included.", "repeat until, repeats until")
EXCEPT = Column(
    "except", forms.DAYS, "Days that the repeat skips.", "exceptions, except on, exdate, skip",
    stored_as="except_days",
)  # fmt: skip
CHANGES = Column(
    "changes", forms.CHANGES, "Other values on other days, as `edit --from` makes them.",
    stored_as="amendments",
)  # fmt: skip
OF_AN_EVENT = (  # what only the reader of calendars fills
    _input_only("recurrence_id", forms.MARK, "The start of the occurrence that the row replaces."),
    _input_only("elapsed_seconds", forms.MARK, "How much of its length is time that passes."),
)
TIMEZONE = Column("timezone", forms.ZONE, "The zone of these times, if not the workplace's.", "tz, tzid")
WHOLE_DAYS_OR_TIMES = (
    replace(START, help="The first day, or a date and a time."),
    replace(END, help="The last day, included, or a time. Default: the first day.", required=False),
)


SETTINGS = Kind(
    "settings", "config", ("setting", "settings"), records.Setting,
    (
        Column("key", settings.KEY, "A setting's name.", "setting, option, parameter, name", required=True),
        Column("value", forms.TEXT, "Its value. Empty for the default.", "values, set to"),
    ),
    key=lambda setting: setting.key,
    aliases="setting, config, configuration",
)  # fmt: skip

EMPLOYEES = Kind(
    "employees", "employee", ("employee", "employees"), records.Employee,
    (
        Column("name", forms.TEXT, "The person's name.", f"employee, {PERSON}, names", required=True),
        Column(
            "budget", forms.HOURS, "The most effort in one roster; by default effort is hours.",
            "effort budget, budget hours, hours budget, max effort, capacity",
        ),
        Column(
            "skills", forms.LIST, "What the person can do, separated by ; or a comma.",
            "skill, qualifications, qualification, roles, role, positions",
        ),
        Column(
            "max_hours_per_week", forms.HOURS, "The most hours in a calendar week.",
            "maximum hours per week, max weekly hours, max hours week, max hours, maximum hours",
        ),
        Column(
            "min_hours_per_week", forms.HOURS, "The hours wanted in a calendar week.",
            "minimum hours per week, min weekly hours, min hours week",
        ),
        Column(
            "max_days_in_a_row", forms.whole_number(1), "The most working days in a row.",
            "max consecutive days, maximum days in a row, days in a row, "
            "max consecutive, max consecutive work days, consecutive days",
        ),
        Column(
            "rest_hours", forms.HOURS, "The least gap between jobs.",
            "rest, min rest, min rest hours, rest between shifts, min rest between shifts, "
            "hours between shifts",
        ),
        Column("first_day", forms.DATE, "The first day of employment.", "start date, hire date, joined"),
        Column(
            "last_day", forms.DATE, "The last day of employment.",
            "end date, leaving date, termination date, date left, date of leaving, left on, austritt",
        ),
        Column("email", forms.TEXT, "An email address.", "email address, work email, mail"),
        Column(
            "contract_hours", forms.CONTRACT, "The hours due: 37.5 for a week, or 184 per month.",
            "contracted hours, contract hours per week, contracted hours per week, contract weekly hours, "
            "contracted weekly hours, weekly contract hours, weekly contracted hours, target hours, "
            "contracted, contract, hours per week, weekly hours, hours wanted, hours, hrs, "
            "hours per fortnight, hours per month, monthly hours, contract hours monthly, wochenstunden",
            second_field="contract_per",
        ),
        Column(
            "reserve", forms.FLAG, "Yes for bank or agency staff, who are used last.",
            "is reserve, bank, bank staff, agency, agency staff, relief",
        ),
        Column(
            "max_overtime", forms.HOURS,
            "Hours a week above the contract that they take before a reserve is called. Default: 0.",
            "maximum overtime, overtime limit",
        ),
        Column("born", forms.DATE, "For the rules on young workers.", "date of birth, dob, birth date"),
        Column(
            "pay", forms.NUMBER, "For an hour. Only the manager sees it.",
            "hourly rate, hourly pay, pay rate, rate of pay, pay per hour, hourly wage, wage", "rate",
        ),
        Column(
            "leave_allowance", forms.HOURS, "Hours of annual leave a year.",
            "leave allowance hours, holiday allowance hours, annual leave hours",
        ),
        Column(
            "role", forms.TEXT, "Their group on the wall rota. Default: the first skill.",
            "wall group, job title",
        ),
        CHANGES, *NAME_PARTS,
    ),
    key=lambda employee: fold(employee.name),
    aliases="employee, staff, people, persons, team, members, workers, volunteers, personnel, crew, users",
)  # fmt: skip

JOBS = Kind(
    "jobs", "job", ("job", "jobs"), records.Job,
    (
        Column("id", forms.TEXT, "Unique to this job. Default: generated.", "shift id, job id, uid"),
        Column(
            "name", forms.TEXT, "What the job is called. Default: its id, else Shift.",
            "job name, shift name, job, shift, title, job title, task, task name, duty, subject, summary, "
            "custom label, label, position, role, activity, event, shift type, group",
            argument=True,
        ),
        START, END, DATE,
        Column(
            "people", HEAD_COUNT, "How many people it needs. Default: 1.",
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
        replace(REPEAT, form=forms.JOB_REPEAT, help=REPEAT.help.replace("weekly,", "weekly, holidays,")),
        UNTIL,
        replace(
            EXCEPT, form=forms.EXCEPTIONS, help="Days that the repeat skips: dates, or holidays.",
            second_field="except_holidays",
        ),
        Column("location", forms.TEXT, "Where it is.", "location name, location slug, site, job site, venue"),
        Column("people_on", forms.HEAD_COUNTS, "Days with another head count, such as 2027-01-05=3."),
        TIMEZONE,
        Column("tags", forms.LIST, "Words by which a rule can name several jobs.", "tag"),
        Column(
            "min_people", HEAD_COUNT, "The safe minimum. Default: 1.",
            "minimum people, min staff, minimum staff, min headcount, minimum headcount, min staffing, "
            "minimum staffing, safe minimum, minimum, min",
        ),
        Column(
            "max_people", HEAD_COUNT, "The most people that it may have. Default: people.",
            "maximum people, max staff, maximum staff, max headcount, maximum headcount, max staffing, "
            "maximum staffing, maximum, max",
        ),
        Column(
            "break", forms.BREAK, "Unpaid minutes, which come off its hours: 30, or 30 after 6h.",
            "break minutes, break mins, break min, unpaid break, unpaid break minutes, unpaid break mins, "
            "unpaid break min, unpaid minutes, break length, break duration",
            stored_as="break_minutes", second_field="break_after",
        ),
        Column("optional", forms.FLAG, "Yes for work that is nice to have.", "is optional"),
        # No other header means it: what a manager's own file calls Notes may not be for staff to read.
        Column("note", forms.NOTE, "For whoever works it: calendars and the page show it."),
        Column(
            "length", forms.LENGTH, "Such as 4-8h, for need by the hour: Fairshift chooses the shifts.",
            "shift length, shift lengths", stored_as="shortest", second_field="longest",
        ),
        CHANGES, *SPAN_PARTS, STATUS, *OF_AN_EVENT,
        _input_only("duration", forms.MARK, "How long it lasts, in place of an end.", "shift duration"),
    ),
    key=lambda job: fold(job.id),
    aliases="job, shifts, shift, open shifts, tasks, duties, slots, schedule, events",
    hints="unpaid break minutes, unpaid break, shift, shift name, job, job name, position, task",
)  # fmt: skip

RATINGS = Kind(
    "ratings", "rating", ("rating", "ratings"), records.Rating,
    (
        EMPLOYEE, JOB,
        Column(
            "satisfaction", forms.RATING, "How much they like it, from 0 up, or no if they cannot take it.",
            "rating, score, preference, points, value, liking",
        ),
        Column("effort", forms.HOURS, "What it costs this person."),
        DAY, *NAME_PARTS,
    ),
    key=lambda rating: (rating.employee, rating.job, rating.day),
    aliases="rating, preferences, preference, prefs, survey, wishes, scores, satisfaction, responses",
)  # fmt: skip

LEAVE = Kind(
    "leave", "leave", ("leave entry", "leave entries"), records.Leave,
    (
        replace(EMPLOYEE, aliases=f"{EMPLOYEE.aliases}, subject"),
        *WHOLE_DAYS_OR_TIMES, REPEAT, UNTIL, EXCEPT, TIMEZONE,
        Column(
            "kind", forms.NOTE, "Such as annual or sick. Only the manager sees it.",
            "leave type, absence type, type of leave, leave kind, time off type, time off reason, type, "
            "type of request, request type",
        ),
        Column("hours", forms.HOURS, "Hours that it uses. Default: by the contract.", "leave hours"),
        Column(
            "calendar_uid", forms.NOTE, "The calendar event that it came from.", typed=False, stored_as="uid",
        ),
        Column(
            "status", forms.LEAVE_STATUS,
            "approved, requested or refused. Only approved leave bars work. Default: approved.",
            "request status, approval status, approval, approved, decision, leave status, state",
        ),
        replace(DATE, typed=False), *SPAN_PARTS, *OF_AN_EVENT, *NAME_PARTS,
    ),
    key=lambda one: (
        one.employee, one.start, one.start.fold, one.repeat, one.uid, fold(one.kind), one.status
    ),
    aliases="leaves, time off, days off, absence, absences, holiday, holidays, vacation, vacations, pto, "
    "unavailable, unavailability, away, sick, sickness",
    hints="time off reason, reason, leave type, absence type",
)  # fmt: skip

CONFLICTS = Kind(
    "conflicts", "conflict", ("conflict", "conflicts"), records.Conflict,
    (
        replace(JOB, aliases=f"job 1, job a, first job, shift 1, shift a, {JOB.aliases}"),
        Column(
            "other_job", forms.TEXT, "The job that the same person never takes in one roster.",
            "job 2, job b, second job, shift 2, shift b, other shift, other, conflicts with", required=True,
        ),
    ),
    key=lambda conflict: frozenset((conflict.job, conflict.other_job)),
    aliases="conflict, clashes",
)  # fmt: skip

PINS = Kind(
    "pins", "pin", ("pin", "pins"), records.Pin,
    (
        EMPLOYEE, JOB,
        Column(
            "day", rule_cells.PIN_DAY,
            "Only on this weekday or date, or such as every 2 weeks from 2027-01-04.",
            DAY.aliases,
        ),
        *NAME_PARTS,
    ),
    key=lambda pin: (pin.employee, pin.job, pin.day),
    aliases="pin, pinned, fixed, locked",
)  # fmt: skip

AVAILABILITY = Kind(
    "availability", "availability", ("availability entry", "availability entries"), records.Availability,
    (
        EMPLOYEE, *WHOLE_DAYS_OR_TIMES,
        Column(
            "available", forms.AVAILABLE, "yes, no or if need be. Default: yes.",
            "availability, is available, can work, answer, response, free, status",
        ),
        REPEAT, UNTIL, EXCEPT, TIMEZONE,
        Column("job", forms.TEXT, "A job's id or name, for an answer about that job alone.", "job id"),
        replace(DATE, typed=False), *SPAN_PARTS, *NAME_PARTS,
    ),
    key=lambda one: (one.employee, one.start, one.start.fold, one.end, one.repeat, one.job),
    aliases="availabilities, available",
)  # fmt: skip

PUBLIC_HOLIDAYS = Kind(
    "public_holidays", "holiday", ("public holiday", "public holidays"), records.PublicHoliday,
    (
        Column(
            "date", forms.DATE, "The day.", "holiday date, start date, start, day", required=True,
            stored_as="day",
        ),
        Column(
            "name", forms.TEXT, "What it is called.",
            "holiday, holiday name, public holiday, bank holiday, title, subject, summary, description",
        ),
        Column("ordinary", forms.FLAG, "Yes: the country's holiday on this day does not count."),
    ),
    key=lambda holiday: holiday.day,
    aliases="public holiday, bank holidays, bank holiday, national holidays, statutory holidays",
)  # fmt: skip

RULES = Kind(
    "rules", "rule", ("rule", "rules"), records.Rule,
    (
        Column(
            "rule", rule_cells.KIND,
            "count, in a row, rest, block, off, on, even, team, with, then or pattern.",
            "kind, type, rule type, rule kind, constraint, constraint type", required=True,
        ),
        Column(
            "who", rule_cells.SELECTION,
            "Names, skills or under 18, or not and such a list. Default: everybody.",
            "employee, employees, people, person, staff, applies to, skill, skills, group",
        ),
        Column(
            "jobs", rule_cells.SELECTION,
            "Ids, names, tags, locations, nights, over 10h or 22:00-06:00, or not and such a list.",
            "job, shifts, shift, shift type, shift types, duties, tags",
        ),
        Column(
            "days", rule_cells.RULE_DAYS,
            "Weekdays, dates, ranges, weekends, holidays or every 2 weeks from a date, or not and such a "
            "list. Default: every day.",
            "day, dates, date, weekdays, weekday, on days, when",
        ),
        Column("min", forms.HOURS, "The least.", "minimum, at least, least, min value, lower limit"),
        Column("max", forms.HOURS, "The most.", "maximum, at most, most, max value, upper limit, limit"),
        Column(
            "unit", rule_cells.UNIT,
            "jobs, hours, days, days off or weekends; for team, hours or cost. Default: jobs; for in a "
            "row, days.",
            "units, measure",
        ),
        Column(
            "per", rule_cells.PER,
            "roster, day, week, month, year, or rolling such as 24 hours or 4 weeks; moment; for then, "
            "also next day or day before.",
            "period, stretch, window, every, in any, within",
        ),
        Column(
            "over", rule_cells.OVER, "For count: max holds for the average of so many weeks.", "averaged over"
        ),
        Column(
            "other", rule_cells.SELECTION,
            "For rest and then, the other jobs; for with, who must be there; for pattern, the cycle.",
            "others, other jobs, other job, other people, other shift, with, before",
        ),
        Column(
            "strength", rule_cells.STRENGTH, "must, should, or a weight from 1 to 100. Default: must.",
            "weight, hard or soft, hard soft, must or should, importance",
        ),
        Column(
            "first_day", forms.DATE, "The first day on which it is in force.",
            "from, valid from, effective from, start date, start",
        ),
        Column(
            "last_day", forms.DATE, "The last day on which it is in force.",
            "until, to, valid until, valid to, effective to, end date, end",
        ),
        Column("id", forms.TEXT, "Unique to this rule. Default: r1, r2 and so on.", "rule id"),
        Column("note", forms.NOTE, "Free text.", "notes, comment, comments, reason, description"),
    ),
    key=lambda rule: fold(rule.id),
    aliases="rule, constraints",
)  # fmt: skip

PREMIUMS = Kind(
    "premiums", "premium", ("premium", "premiums"), records.Premium,
    (
        Column(
            "rate", forms.RATE, "x1.5 multiplies the pay, and +2.00 adds to each hour's.",
            "premium, multiplier, enhancement, uplift, differential", required=True,
        ),
        *(RULES.by_name[name] for name in ("who", "jobs", "days")),
        Column("hours", forms.WINDOW, "Such as 22:00-06:00. Default: all day.", "times, time"),
        Column(
            "over", forms.THRESHOLD, "For overtime: the hours after which it counts, or contract.",
            "after, threshold",
        ),
        Column("per", forms.THRESHOLD_PER, "Whether over is for a day or a week."),
        Column("id", forms.TEXT, "Unique to this premium. Default: p1, p2 and so on.", "premium id"),
        RULES.by_name["note"],
    ),
    key=lambda premium: fold(premium.id),
    aliases="premium, enhancements, differentials",
)  # fmt: skip

# Rows depend only on kinds that come before their own.
KINDS: tuple[Kind[Any], ...] = (
    SETTINGS, EMPLOYEES, JOBS, RATINGS, LEAVE, CONFLICTS, PINS, AVAILABILITY, PUBLIC_HOLIDAYS, RULES,
    PREMIUMS,
)  # fmt: skip
