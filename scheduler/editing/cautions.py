"""Warnings about rows that can be saved, but will not do what their author expects."""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any

from scheduler import platforms
from scheduler.cells.findings import Findings
from scheduler.domain.packs import BASIC, NONE
from scheduler.domain.records import Changes, Cycle, Employee, Job, Rule
from scheduler.domain.recurrence import ON_HOLIDAYS
from scheduler.domain.text import count, did_you_mean, fold, number
from scheduler.domain.time import DAY, Period, week_of
from scheduler.domain.workplace import Workplace
from scheduler.editing.working_copy import WorkingCopy
from scheduler.errors import FairshiftError
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import AVAILABILITY, EMPLOYEES, JOBS, PINS, PUBLIC_HOLIDAYS, RATINGS, RULES
from scheduler.schema.listing import today

if TYPE_CHECKING:
    from scheduler.period.curves import Curve

_MOST = 10  # rules that are echoed
_MOST_WARNINGS = 100  # of one sort
_MOST_WEEKS = 12  # in which pins are tried: the nearest ones, and coming ones first


def about_changes(
    working: WorkingCopy, findings: Findings, given: Container[Kind[Any]], imported: bool = False
) -> None:
    """Warns of what is doubtful in the rows of the `given` kinds that have been added or changed."""
    fresh = {kind: _fresh(some) for kind, some in working.changes().items() if kind in given}
    jobs = fresh.get(JOBS, [])
    if imported and JOBS in fresh:
        findings.warnings += _of_imported_jobs(working)
    if any(job.is_hourly for job in jobs):
        _check_curves(working, jobs, findings, whole=imported)
    for warnings in (
        _of_holiday_jobs(jobs, working),
        _of_contracts(fresh.get(EMPLOYEES, [])),
        _of_head_counts(jobs, working),
        _of_pins(fresh, working),
        _of_rules(fresh.get(RULES, []), working),
        _of_the_law(jobs, working),
    ):
        findings.warnings += islice(warnings, _MOST_WARNINGS)


def echo_rules(working: WorkingCopy, findings: Findings) -> None:
    """Notes how the first few new or changed rules were understood."""
    rules = _fresh(working.changes()[RULES])
    findings.notes += [f"Rule {id}: {text}" for id, text in working.sentences(rules[:_MOST]).items()]
    if others := len(rules[_MOST:]):
        findings.notes.append(f"`fairshift rule list` shows the other {count(others, 'rule')} too.")


def _fresh(changes: Changes[Any]) -> list[Any]:
    return changes.changed + changes.added


def _of_contracts(employees: list[Employee]) -> Iterator[str]:
    for employee in employees:
        for _, one in employee.versions():
            due, most = one.weekly_contract, one.max_hours_per_week
            if due is not None and most is not None and due > most:
                yield f"{one.name} is due {number(due)} hours a week, but may work at most {number(most)}."
                break


def _of_head_counts(jobs: list[Job], working: WorkingCopy) -> Iterator[str]:
    """Only for a team that is there: jobs are often entered before the people."""
    team = len(working.get(EMPLOYEES)) if jobs else 0
    needs: dict[str, int] = {}
    for job in jobs:
        counts = [*(one.people for _, one in job.versions()), *(people for _, people in job.people_on)]
        needs[job.name] = max(needs.get(job.name, 0), *counts)
    for name, people in needs.items():
        if 0 < team < people:
            more = f"which is more than there are: {count(team, 'employee')}"
            yield f"{name} needs {people} people, {more}. The other places will stay open."


def _of_holiday_jobs(jobs: list[Job], working: WorkingCopy) -> Iterator[str]:
    names = dict.fromkeys(job.name for job in jobs if job.repeat == ON_HOLIDAYS)
    if names and not (working.settings().country or working.get(PUBLIC_HOLIDAYS)):
        fix = "Set `fairshift config country`, or use `fairshift holiday add`."
        yield from (f"{name} is on public holidays, and none is known. {fix}" for name in names)


def _of_rules(rules: list[Rule], working: WorkingCopy) -> Iterator[str]:
    if rules:
        from scheduler.rules.warnings import require_possible, warnings

        require_possible(working.workplace(), rules, working.today)
        for rule, warning in warnings(working.workplace(), rules, working.today):
            yield f"Rule {rule.id}: {warning}"


def _of_the_law(jobs: list[Job], working: WorkingCopy) -> Iterator[str]:
    if jobs and (workplace := working.workplace()).settings.law not in (NONE, BASIC):
        from scheduler.rules.warnings import jobs_against_the_law

        yield from jobs_against_the_law(workplace, jobs, working.today)


def _of_imported_jobs(working: WorkingCopy) -> Iterator[str]:
    """Jobs that look like something else, or that nobody can take."""
    people, jobs = working.get(EMPLOYEES), working.get(JOBS)
    new = [job.name for job in jobs if job.row is None]
    if new and set(map(fold, new)) <= {fold(employee.name) for employee in people}:
        fix = "If these rows are their leave, import them with --as leave."
        yield f"the new jobs are named after employees, such as {new[0]}. {fix}"
    known = {fold(skill): skill for person in people for _, one in person.versions() for skill in one.skills}
    needed = {skill: job.name for job in jobs for skill in job.skills if fold(skill) not in known}
    for skill, job in islice(needed.items(), 10 if people else 0):
        hint = did_you_mean(skill, known.values()) or "its places will stay open."
        yield f"{job} needs the skill {skill}, which nobody has; {hint}"


def _check_curves(working: WorkingCopy, fresh: Sequence[Job], findings: Findings, whole: bool) -> None:
    """Refuses rows that overlap, among those of the same name as a `fresh` one.

    A length that cannot fit is refused if the rows came `whole`, in a file. By hand the next may yet follow.
    """
    from scheduler.period.shifts import curves_of

    for name in dict.fromkeys(fold(job.name) for job in fresh if job.is_hourly):
        rows = tuple(job for job in working.get(JOBS) if fold(job.name) == name and job.is_hourly)
        days = _telling_days(rows, [job for job in fresh if job in rows])
        curves = curves_of(replace(working.jobs_only(), jobs=rows), days).all
        if overlap := next((text for curve in curves for text in _overlaps(curve)), None):
            findings.problems.append(overlap)
            continue
        alike = {tuple((b.job.id, b.shift.people, b.lengths) for b in one.bands): one for one in curves[::-1]}
        if unfit := next(filter(None, (curve.unfit() for curve in reversed(alike.values()))), None):
            (findings.problems if whole else findings.warnings).append(unfit)
    findings.raise_problems()


def _telling_days(rows: Sequence[Job], fresh: Sequence[Job]) -> Period:
    """From the first change, until every row has shown its pattern: a fortnight, or for rare ones a year."""

    def firsts(jobs: Sequence[Job]) -> list[date]:
        return [max(day, version.start.date()) for job in jobs for day, version in job.versions()]

    is_rare = any("=" in job.repeat or job.repeat == ON_HOLIDAYS for job in rows)
    return Period(min(firsts(fresh)) - DAY, max(firsts(rows)) + DAY * (370 if is_rare else 14))


def _overlaps(curve: "Curve") -> Iterator[str]:
    bands = [band.shift for band in (*curve.bands, *curve.onward[:1])]
    for one, other in pairwise(bands):
        if other.start < one.end:
            both = " and ".join(f"{band.clock(curve.zone)} ({band.job})" for band in (one, other))
            one_day = platforms.command("job edit", one.job, on=one.day, people="N")
            yield (
                f"{curve.span.label} has two rows that overlap: {both}. Each moment has one row, which says "
                "how many are needed then. Correct their times, or import the whole table with --replace. "
                f"For more people on one day, use `{one_day}`."
            )


def _of_pins(fresh: Mapping[Kind[Any], list[Any]], working: WorkingCopy) -> Iterator[str]:
    """A sentence for each pin that could hold before these rows were added or changed, and cannot now."""
    rows = [row for kind in (RATINGS, PINS, AVAILABILITY) for row in fresh.get(kind, ())]
    about = {row.employee for row in rows} | {row.name for row in fresh.get(EMPLOYEES, ())}
    if not any(pin.employee in about or fresh.get(JOBS) or fresh.get(RULES) for pin in working.get(PINS)):
        return
    before, after = _pinned_part(replace(working, edited={})), _pinned_part(working)
    barring = [rating.day for rating in fresh.get(RATINGS, ()) if rating.satisfaction == "no"]
    barring += [one.start.date() for one in fresh.get(AVAILABILITY, ())]
    barring += [first for rule in fresh.get(RULES, ()) for first, _ in rule.days.ranges]
    said: set[str] = set()
    for week in _weeks(after, {day for day in barring if isinstance(day, date)}):
        found = _contradictions(after, week)
        known = _contradictions(before, week) if found else []
        for text in found:
            # A standing pin fails alike in every week, and once is enough to say so.
            undated = re.sub(r"[A-Z][a-z]{2} [0-9]+ [A-Z][a-z]{2}", "", text)
            if text not in known and undated not in said:
                said.add(undated)
                yield f"{text} That week cannot be planned until the pin or the other row is changed."


def _pinned_part(working: WorkingCopy) -> Workplace:
    """Only the people and jobs that pins name, which keeps the check quick in a large workplace."""
    workplace, names = working.workplace(), {pin.employee for pin in working.get(PINS)}
    jobs = {job.id: job for pin in workplace.pins for job in workplace.job_index.find(pin.job)[0]}
    own: dict[str, Any] = {
        table: tuple(row for row in getattr(workplace, table) if row.employee in names)
        for table in ("ratings", "leave", "availability")
    }
    employees = tuple(employee for employee in workplace.employees if employee.name in names)
    return replace(workplace, employees=employees, jobs=tuple(jobs.values()), **own)


def _weeks(workplace: Workplace, more_days: set[date]) -> list[Period]:
    now, first_weekday = today(workplace.settings.zone), workplace.settings.first_weekday
    days = {pin.day for pin in workplace.pins if isinstance(pin.day, date)}
    days |= {pin.day.first for pin in workplace.pins if isinstance(pin.day, Cycle)}
    standing = {pin.job for pin in workplace.pins if not isinstance(pin.day, date)}
    for job in (job for cell in standing for job in workplace.job_index.find(cell)[0]):
        first = max(job.start.date(), now) if job.repeat else job.start.date()
        days |= {first, first + 7 * DAY * bool(job.repeat)}
    firsts = {week_of(day, first_weekday) for day in days | (more_days if standing else set())}
    nearest = sorted(firsts, key=lambda first: (first + 7 * DAY <= now, abs(first - now)))
    return [Period(first, first + 6 * DAY) for first in nearest[:_MOST_WEEKS]]


def _contradictions(workplace: Workplace, week: Period) -> list[str]:
    from scheduler.period.situation import BEFORE_ALL, Situation
    from scheduler.rules.warnings import contradictions

    try:
        return list(contradictions(Situation(workplace=workplace, period=week, as_of=BEFORE_ALL)))
    except FairshiftError:  # the week is past some limit, which a solve will say
        return []
