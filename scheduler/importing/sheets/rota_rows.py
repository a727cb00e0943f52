"""From a rota to the shifts that it means, and to rows for the jobs and the leave that it implies."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import groupby
from typing import NamedTuple

from scheduler.cells.findings import Findings, pair, shortened
from scheduler.cells.hours import WHOLE_DAY, Hours
from scheduler.cells.sheet import Address
from scheduler.domain.records import Leave
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Shift
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, Period, day_label, instant, midnight, wall_time
from scheduler.domain.workplace import Workplace
from scheduler.importing.sheets.job_rows import hours_between, hours_of, jobs_on
from scheduler.importing.sheets.layout import Absence, Duty, table_of
from scheduler.importing.sheets.slots import part_of_day
from scheduler.period.shifts import shifts_of
from scheduler.schema.columns import Table
from scheduler.schema.kinds import JOBS, LEAVE

Nights = Mapping[tuple[str, date], timedelta]  # by holder and day, the end of a shift that passes midnight


class Sort(NamedTuple):
    """What shifts on different days have in common when they are of one job."""

    name: str
    hours: Hours
    location: str


def sort_of(shift: Shift, zone: tzinfo) -> Sort:
    """A shift's name, hours and location."""
    return Sort(
        shift.name, hours_between(wall_time(shift.start, zone), wall_time(shift.end, zone)), shift.location
    )


class _Unmatched(Exception):
    """A duty fits no shift, or several. It has a word for the fault, and the message."""


class Matcher:
    """Finds the known shift that each duty means, or the sort of shift that has to be added for it."""

    def __init__(
        self,
        workplace: Workplace,
        period: Period,
        duties: Sequence[Duty],
        has_codes: bool,
        findings: Findings,
    ) -> None:
        self._workplace, self._has_codes, self._findings = workplace, has_codes, findings
        self._on: dict[date, list[tuple[Shift, Sort]]] = defaultdict(list)
        for shift in shifts_of(workplace, period):
            self._on[shift.day].append((shift, sort_of(shift, workplace.settings.zone)))
        self._named = {fold(name) for name in {duty.name for duty in duties}}
        self._found: dict[tuple[object, ...], Shift | Sort | None] = {}
        self._said: set[tuple[str, str]] = set()
        self._spellings: dict[str, str] = {}

    def find(self, duty: Duty) -> Shift | Sort | None:
        """None after it has refused the duty, or one like it."""
        if duty[2:] not in self._found:
            try:
                self._found[duty[2:]] = self._find(duty)
            except _Unmatched as error:
                self._found[duty[2:]] = None
                self._refuse(duty, *error.args)
        return self._found[duty[2:]]

    def _find(self, duty: Duty) -> Shift | Sort:
        shifts = [
            one
            for one in self._on[duty.day]
            if not duty.location or fold(one[1].location) in ("", fold(duty.location))
        ]
        coded = [one for one in shifts if duty.code and _is_called(one[0], duty.code)]
        named = coded or [one for one in shifts if duty.name and _is_called(one[0], duty.name)]
        found = named if named or duty.name else shifts
        if duty.hours:
            timed = [one for one in named or shifts if one[1].hours == duty.hours]
            if not named and duty.name:  # a position that the jobs do not know, unless the rota has both
                is_job = self._workplace.job_index.find(duty.name)[0]
                timed = [one for one in timed if not is_job and fold(one[1].name) not in self._named]
            found = timed or (named if duty.code else [])
        elif duty.start is not None:
            found = [one for one in found if one[1].hours.start == duty.start]
        found = [one for one in found if duty.location and one[1].location] or found
        if len(found) == 1:
            return found[0][0]
        if found:
            both = listed([f"{sort.name} {sort.hours} ({shift.job})" for shift, sort in found])
            raise _Unmatched(
                "several",
                f"this fits {both} on {day_label(duty.day)}; give the name, times or id of one",
            )
        return self._new(duty)

    def _new(self, duty: Duty) -> Sort:
        jobs = self._workplace.job_index.find(duty.code)[0] or self._workplace.job_index.find(duty.name)[0]
        name = jobs[0].name if jobs else self._spellings.setdefault(fold(duty.name), duty.name)
        example = pair(duty.name or "Shift", "06:00-14:00")
        if duty.hours:
            return Sort(name or str(duty.hours), duty.hours, duty.location)
        if (
            jobs
            and len({hours_of(job) for job in jobs}) == 1
            and all(duty.day < job.start.date() for job in jobs)
        ):
            return Sort(
                name, hours_of(jobs[0]), jobs[0].location
            )  # the rota is from before the job was entered
        if jobs:
            raise _Unmatched(
                "day",
                f"{name} does not occur on {duty.day}; check the dates, or add that day's job, or give its "
                f"hours with --code {example}",
            )
        if not (
            self._workplace.jobs or self._has_codes or part_of_day(name) or len(name) in (1, 2) or duty.start
        ):
            if ("", name) not in self._said:
                self._said.add(("", name))
                how = f"--code {example}" if name else "columns Start and End"
                self._findings.warn(
                    duty.address,
                    f"nothing gives the hours of {name or 'this duty'}, so it lasts the whole day; to give "
                    f"them, add {how}",
                )
            return Sort(name or "Duty", WHOLE_DAY, duty.location)
        if not name:
            raise _Unmatched(
                "none",
                f"this names no job, and none fits on {duty.day}; give its name, or its start and end",
            )
        alike = sorted(
            {job.name for job in self._workplace.jobs if fold(job.name).startswith(fold(name)[:3])}
        )
        example = pair(name, alike[0]) if alike else example
        raise _Unmatched(
            "unknown",
            "there is no job with this id or name; add a job with that id or name, or say what it means: "
            f"--code {example} (or =off, or =leave)",
        )

    def _refuse(self, duty: Duty, fault: str, message: str) -> None:
        """Once for each name, at its first cell."""
        if (fault, fold(duty.name)) not in self._said:
            self._said.add((fault, fold(duty.name)))
            said = shortened(duty.code or duty.name or str(duty.hours or ""))
            self._findings.refuse(f"{duty.address} '{said}'" if said else duty.address, message)


def _is_called(shift: Shift, text: str) -> bool:
    names = (shift.job, shift.name, f"{shift.name} {shift.location}", f"{shift.name} ({shift.location})")
    return fold(text) in map(fold, names) or fold(text).removesuffix(" shift") == fold(shift.name)


def new_jobs(duties: Iterable[tuple[str, Duty, Sort]]) -> list[Table]:
    """The jobs for duties that match none, given with their holders. Each needs as many people as it has."""
    people: dict[Sort, Counter[date]] = defaultdict(Counter)
    addresses: dict[Sort, Address] = {}
    seen = set()
    for person, duty, sort in duties:
        if not person or (person, duty.day, sort) not in seen:
            seen.add((person, duty.day, sort))
            people[sort][duty.day] += 1
            addresses.setdefault(sort, duty.address)
    rows = (
        (sort, cells) for sort, counts in people.items() for cells in jobs_on(sort.name, sort.hours, counts)
    )
    return table_of(JOBS, ((addresses[sort], cells | {"location": sort.location}) for sort, cells in rows))


def leave_tables(
    absences: Sequence[Absence], known: Sequence[Leave], zone: tzinfo, nights: Nights | None = None
) -> list[Table]:
    """A leave for each run of days of one kind, but for days that known leave covers already.

    After a night, it begins when that ends.
    """
    leave_of: dict[str, list[Leave]] = defaultdict(list)
    for leave in known:
        leave_of[fold(leave.employee)].append(leave)

    def start_of(absence: Absence) -> datetime:
        since_midnight = (nights or {}).get((absence.person, absence.day - DAY), DAY) % DAY
        return datetime.combine(absence.day, time()) + since_midnight

    def is_covered(absence: Absence) -> bool:
        begin, end = instant(start_of(absence), zone), midnight(absence.day + DAY, zone)
        own = leave_of[fold(absence.person)]
        spans = (one for leave in own for one in occurrences(leave, zone, begin, end))
        return any(one.start <= begin and end <= one.end for one in spans)

    days = {(absence.person, absence.day): absence for absence in absences if not is_covered(absence)}
    ordered = enumerate(days[key] for key in sorted(days))
    rows = []
    for _, group in groupby(
        ordered, lambda item: (item[1].person, item[1].kind, item[1].day - item[0] * DAY)
    ):
        run = [absence for _, absence in group]
        start = str(start_of(run[0])).removesuffix(" 00:00:00")
        cells = {"employee": run[0].person, "start": start, "end": str(run[-1].day), "kind": run[0].kind}
        rows.append((run[0].address, cells))
    return table_of(LEAVE, rows)
