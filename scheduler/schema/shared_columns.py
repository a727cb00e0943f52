"""The columns that several kinds of table have."""

from dataclasses import replace

from scheduler import limits
from scheduler.cells import amendments, forms
from scheduler.schema.columns import Column


def _input_only(name: str, form: forms.Form, help: str, aliases: str) -> Column:
    return Column(name, form, help, aliases, listed=False, typed=False)


HEAD_COUNT = forms.whole_number(0, limits.PEOPLE_PER_JOB)
PERSON = (
    "employee name, full name, staff name, staff member, staff, person, member, team member, member name, "
    "worker, volunteer, your name, what is your name, display name, who, user"
)
NAME_PARTS = (
    _input_only("first_name", forms.MARK, "Joined with the last name.", "first, given name, forename"),
    _input_only("last_name", forms.MARK, "Joined with the first name.", "last, surname, family name"),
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
    "changes", amendments.CHANGES, "Other values on other days, as `edit --from` makes them.",
    stored_as="amendments",
)  # fmt: skip
OF_AN_EVENT = tuple(  # what only the reader of calendars fills
    Column(name, forms.MARK, help, listed=False, typed=False)
    for name, help in (
        ("recurrence_id", "The start of the occurrence that the row replaces."),
        ("elapsed_seconds", "How much of its length is time that passes, whatever the clocks do."),
    )
)
TIMEZONE = Column("timezone", forms.ZONE, "The zone of these times, if not the workplace's.", "tz, tzid")
WHOLE_DAYS_OR_TIMES = (
    replace(START, help="The first day, or a date and a time."),
    replace(END, help="The last day, included, or a time. Default: the first day.", required=False),
)
