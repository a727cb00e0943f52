"""From a rota to the shifts that it means, and to rows for its jobs, its leave and the weeks after it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta, tzinfo
from functools import cache
from itertools import groupby
from statistics import median_high
from typing import NamedTuple

from scheduler.cells.findings import Doubt, Findings, Fix
from scheduler.cells.hours import WHOLE_DAY, Hours, is_duty_word, part_of_day
from scheduler.cells.marks import leave_in
from scheduler.cells.sheet import Address
from scheduler.domain.records import Job, Leave
from scheduler.domain.recurrence import occurrences
from scheduler.domain.roster import Shift
from scheduler.domain.text import fold, listed, with_clock
from scheduler.domain.time import DAY, Period, day_label, wall_time
from scheduler.domain.workplace import Workplace
from scheduler.importing.entries import Cells
from scheduler.importing.readings import (
    DUTY,
    Absence,
    Duty,
    Rota,
    end_fix,
    hours_between,
    hours_of,
    instants,
    jobs_on,
    lasting_cells,
    moment,
    table_of,
    weekly_jobs,
)
from scheduler.period.shifts import curves_of, shifts_of
from scheduler.schema.columns import Table
from scheduler.schema.kinds import JOBS, LEAVE
from scheduler.schema.listing import cells_of

_USUAL_HOURS = {"e": "06:00-14:00", "l": "14:00-22:00", "n": "22:00-06:00"}  # as examples, by a first letter
_USUAL_SHIFTS = 12  # more starts than this are slots or clock times, and no shifts to give an end each
Nights = Mapping[tuple[str, date], timedelta]  # by holder and day, the end of a shift that passes midnight


class Sort(NamedTuple):
    """What shifts on different days have in common when they are of one job."""

    name: str
    hours: Hours
    location: str


def sort_of(shift: Shift, zone: tzinfo) -> Sort:
    """A shift's name, hours and location."""
    hours = hours_between(wall_time(shift.start, zone), wall_time(shift.end, zone))
    return Sort(shift.name, hours, shift.location)


class Matcher:
    """Finds the known shift that each duty means, or the sort of shift that has to be added for it."""

    def __init__(self, workplace: Workplace, period: Period, rotas: list[Rota], findings: Findings) -> None:
        self._workplace, self._findings = workplace, findings
        self._has_codes = any(rota.has_codes for rota in rotas)
        kinds = {(one.name, one.hours or one.start) for rota in rotas for one in rota.duties}
        self._are_whole_days = all((not name or is_duty_word(name)) and not timed for name, timed in kinds)
        bare = Counter(one.day for rota in rotas for one in rota.duties if not one.name)
        self._is_crowded = bare.total() > 2 * len(bare)  # so they are hardly on call
        self._are_few = len(kinds) <= _USUAL_SHIFTS
        self._other_way = [rota.other_way for rota in rotas if rota.other_way][:1]
        self._curves = (
            curves_of(workplace, period).all if any(one.is_hourly for one in workplace.jobs) else []
        )
        self._on: dict[date, list[tuple[Shift, Sort]]] = defaultdict(list)
        for shift in (shift for shift in shifts_of(workplace, period) if not shift.is_need):
            self._on[shift.day].append((shift, sort_of(shift, workplace.settings.zone)))
        self._named = Counter(map(cache(fold), (duty.name for rota in rotas for duty in rota.duties)))
        self._found: dict[tuple[object, ...], Shift | Sort | None] = {}
        self._said: set[str] = set()
        self._spellings: dict[str, str] = {}

    def find(self, duty: Duty) -> Shift | Sort | None:
        """None after it has refused the duty. That is said once for each name, at its first cell."""
        if duty[2:] not in self._found:
            try:
                self._found[duty[2:]] = self._find(duty)
            except Doubt as error:
                self._found[duty[2:]] = None
                if (said := duty.code or duty.name or str(duty.hours or "")) not in self._said:
                    self._said.update([said] * bool(said or not error.fixes))
                    self._findings.ask(duty.address, str(error), *error.fixes, cell=said)
        return self._found[duty[2:]]

    def _find(self, duty: Duty) -> Shift | Sort:
        here = ("", fold(duty.location))
        shifts = [one for one in self._on[duty.day] if not duty.location or fold(one[1].location) in here]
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
            raise Doubt(f"this fits {both} on {day_label(duty.day)}; give the name, times or id of one")
        return self._chosen(duty) or self._new(duty)

    def _chosen(self, duty: Duty) -> Shift | None:
        """Hours within a job by the hour are one of its shifts, and no job of their own."""
        if duty.hours is None:
            return None
        start, end = instants(duty.day, duty.hours, self._workplace.settings.zone)
        curves = [
            curve
            for curve in self._curves
            if curve.holds(start, end) and (not duty.name or _is_called(curve.span, duty.name))
            if fold(duty.location) in ("", fold(curve.span.location))
        ]
        if curves[1:]:
            raise Doubt(f"this fits {listed([curve.span.name for curve in curves])}; write the name of one")
        return curves[0].shift(start, end) if curves else None

    def _new(self, duty: Duty) -> Sort:
        jobs = self._workplace.job_index.find(duty.code)[0] or self._workplace.job_index.find(duty.name)[0]
        name = jobs[0].name if jobs else self._spellings.setdefault(fold(duty.name), duty.name)
        code, usual = duty.code or duty.name, set(map(hours_of, jobs))
        if duty.hours and duty.typed and not jobs and self._named[fold(name)] == 1:
            raise Doubt(
                "this stands in one cell only, and would become the name of a job that all the staff see",
                Fix.code(code, "work", "for a shift without that name"),
                Fix.code(code, code, "to keep it"),
                Fix.code(code, "leave", "if they are away then"),
            )
        if duty.hours:
            is_days = not any(edge % DAY for edge in duty.hours)
            return Sort(name or (DUTY if is_days else str(duty.hours)), duty.hours, duty.location)
        if len(usual) == 1 and all(duty.day < job.start.date() for job in jobs):
            return Sort(name, usual.pop(), jobs[0].location)  # the rota is older than the job
        if jobs:
            fault = f"{name} does not occur on {duty.day}; check the dates, or add that day's job"
            raise Doubt(fault, Fix.hours(code, hours_of(jobs[0])))
        if self._are_whole_days and not (self._has_codes or self._workplace.jobs):
            if self._is_crowded:
                whole = Fix.code(DUTY, WHOLE_DAY, "for the whole day")
                raise Doubt("nothing gives the hours of this shift", Fix.hours(DUTY), whole)
            self._findings.note(
                duty.address.sheet.file, f"{name or 'the duty'} has no hours, so it lasts the whole day"
            )
            return Sort(name or DUTY, WHOLE_DAY, duty.location)
        if not name:
            fixes = [Fix.hours(DUTY), Fix.code(DUTY, "off")] * (duty.start is None)
            fixes += [end_fix("", duty.start)] if duty.start is not None and self._are_few else []
            fault = f"this names no job, and none fits on {duty.day}; give its name, or its start and end"
            raise Doubt(fault, *fixes)
        alike = sorted(
            {job.name for job in self._workplace.jobs if fold(job.name)[:3].startswith(fold(name)[:3])}
        )
        part = part_of_day(name)
        raise Doubt(
            "there is no job with this id or name; add a job with that id or name, or say what it means",
            *Fix.codes(code, *alike[:1]),
            Fix.hours(code, part.usual if part else _USUAL_HOURS.get(fold(name)[:1], "09:00-17:00")),
            *Fix.codes(code, "ignore" if self._other_way and not self._has_codes else "off", "leave"),
            *self._other_way,
        )


def _is_called(shift: Shift, text: str) -> bool:
    names = (shift.job, shift.name, f"{shift.name} {shift.location}", f"{shift.name} ({shift.location})")
    return fold(text) in map(fold, names) or fold(text).removesuffix(" shift") == fold(shift.name)


def new_jobs(
    duties: list[tuple[str, Duty, Sort]], breaks: Mapping[str, int], findings: Findings
) -> list[Table]:
    """The jobs for duties that match none, given with their holders. Each needs as many people as it has."""
    people: dict[Sort, Counter[date]] = defaultdict(Counter)
    for _, day, sort in {(person or at, duty.day, sort): 0 for at, (person, duty, sort) in enumerate(duties)}:
        people[sort][day] += 1
    addresses, rows, said = {sort: duty.address for _, duty, sort in reversed(duties)}, [], []
    for sort, counts in people.items():
        minutes = breaks.get(fold(sort.name), breaks.get("", 0))
        lasting = {"location": sort.location} | ({"break": str(minutes)} if minutes else {})
        rows += [(addresses[sort], cells | lasting) for cells in jobs_on(sort.name, sort.hours, counts)]
        said.append(
            with_clock(sort.name, str(sort.hours)) + f" with a break of {minutes} minutes" * bool(minutes)
        )
    # Their names came from the file, and all the staff will see them.
    findings.notes += [f"New jobs: {listed(list(dict.fromkeys(said)), 30)}."] * bool(said)
    return table_of(JOBS, rows)


def leave_tables(
    absences: Sequence[Absence], known: Sequence[Leave], zone: tzinfo, nights: Nights | None = None
) -> list[Table]:
    """A leave for each run of days of one kind, but for days that known leave covers already.

    After a night, it begins when that ends.
    """
    leave_of: dict[str, list[Leave]] = defaultdict(list)
    for leave in known:
        leave_of[fold(leave.employee)].append(leave)

    def hours_away(one: Absence) -> Hours:
        return one.away.hours or Hours((nights or {}).get((one.person, one.day - DAY), DAY) % DAY, DAY)

    def is_covered(one: Absence) -> bool:
        begin, end = instants(one.day, hours_away(one), zone)
        own = (
            leave for leave in leave_of[fold(one.person)] if leave.status == "approved" or one.away.requested
        )
        own = (leave for leave in own if one.away.kind != "sick" or leave_in(leave.kind) == "sick")
        spans = (span for leave in own for span in occurrences(leave, zone, begin, end))
        return any(span.start <= begin and end <= span.end for span in spans)

    days = {(one.person, one.away[:2], str(one.away.hours), one.day): one for one in absences}
    rows, open_days = [], enumerate(key for key in sorted(days) if not is_covered(days[key]))
    for _, group in groupby(open_days, lambda item: (item[1][:3], item[1][3] - item[0] * DAY)):
        run = [days[key] for _, key in group]
        for first, last in [(one, one) for one in run] if run[0].away.hours else [(run[0], run[-1])]:
            start = moment(first.day, hours_away(first).start).removesuffix(" 00:00")
            end = moment(last.day, last.away.hours.end) if last.away.hours else str(last.day)
            cells = {"employee": first.person, "start": start, "end": end, "kind": first.away.kind}
            cells["status"] = "requested" if first.away.requested else "approved"
            rows.append((first.address, cells))
    return table_of(LEAVE, rows)


def ending_shifts(workplace: Workplace, period: Period) -> dict[Sort, list[Shift]]:
    """The period's shifts of which there are none alike in the four weeks after it."""
    zone, after = workplace.settings.zone, Period(period.last + DAY, period.last + 28 * DAY)
    later = {sort_of(shift, zone) for shift in shifts_of(workplace, after)}
    ending: dict[Sort, list[Shift]] = defaultdict(list)
    for shift in shifts_of(workplace, period):
        if (sort := sort_of(shift, zone)) not in later and not shift.is_need:
            ending[sort].append(shift)
    return ending


def repeated_jobs(workplace: Workplace, period: Period, address: Address, findings: Findings) -> list[Table]:
    """The rows that make those shifts go on, with each weekday's usual head count in the weeks with work.

    Where that adds up to more or less than any of those weeks had, the one that is most like it repeats.
    """
    ending = ending_shifts(workplace, period)
    people = {sort: {shift.day: shift.people for shift in shifts} for sort, shifts in ending.items()}
    worked = {day for counts in people.values() for day in counts}
    if not worked:
        return []
    days, weekdays = list(Period(min(worked), max(worked))), {day.weekday() for day in worked}
    weeks = [week for at in range(0, len(days), 7) if not worked.isdisjoint(week := days[at : at + 7])]
    usual = _usual(people, [day for week in weeks for day in week])
    whole = [_usual(people, week) for week in weeks if weekdays <= {day.weekday() for day in week}]
    if whole and not min(one.total() for one in whole) <= usual.total() <= max(one.total() for one in whole):
        findings.notes.append("The rota's weeks differ too much to have a usual one, so one of them repeats.")
        usual = min(reversed(whole), key=lambda week: (week - usual).total() + (usual - week).total())
    jobs, rows = {job.id: job for job in workplace.jobs}, []
    for sort, shifts in ending.items():
        need = {weekday: usual[sort, weekday] for weekday in range(7)}
        rows += [(address, cells) for cells in _going_on(jobs[shifts[-1].job], sort, need, period, workplace)]
    return table_of(JOBS, rows)


def _usual(people: dict[Sort, dict[date, int]], days: list[date]) -> Counter[tuple[Sort, int]]:
    """The median head count of each shift on each weekday."""
    alike = {day.weekday(): [one for one in days if one.weekday() == day.weekday()] for day in days}
    counts = (
        (sort, day, [people[sort].get(one, 0) for one in own])
        for sort in people
        for day, own in alike.items()
    )
    return Counter({(sort, day): median_high(own) for sort, day, own in counts})


def _going_on(
    job: Job, sort: Sort, people: dict[int, int], period: Period, workplace: Workplace
) -> Iterator[Cells]:
    """The rota's own job without its end, if it has the usual weekdays and head count; else new jobs."""
    zone, rows = workplace.settings.zone, weekly_jobs(sort.name, sort.hours, people, period.last + DAY)
    if job.until and [(row["repeat"], row["people"]) for row in rows] == [(job.repeat, str(job.people))]:
        skipped = (day for day in period if day > job.until and people[day.weekday()])
        yield cells_of(JOBS, replace(job, until=None, except_days=(*job.except_days, *skipped)), zone)
    else:
        yield from (lasting_cells(job, zone) | row for row in rows)
