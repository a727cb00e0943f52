"""Warnings about rows that can be saved, but will not do what their author expects."""

from collections.abc import Container, Iterator, Sequence
from datetime import date
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any

from scheduler import platforms
from scheduler.cells.findings import Findings
from scheduler.domain.packs import BASIC, NONE
from scheduler.domain.records import Changes, Employee, Job, Rule
from scheduler.domain.recurrence import ON_HOLIDAYS
from scheduler.domain.text import count, did_you_mean, fold, number
from scheduler.domain.time import DAY, Period
from scheduler.domain.workplace import Workplace
from scheduler.editing.references import barred_pins
from scheduler.editing.working_copy import WorkingCopy
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES, JOBS, PUBLIC_HOLIDAYS, RULES

if TYPE_CHECKING:
    from scheduler.period.curves import Curve

_MOST = 10  # rules that are echoed
_MOST_WARNINGS = 100  # of one sort


def about_changes(
    working: WorkingCopy, findings: Findings, given: Container[Kind[Any]], imported: bool = False
) -> None:
    """Warns of what is doubtful in the rows of the `given` kinds that have been added or changed."""
    changes = working.changes()
    fresh = {kind: _fresh(some) for kind, some in changes.items() if kind in given}
    if any(job.is_hourly for job in fresh.get(JOBS, [])):
        _check_curves(working, fresh[JOBS], findings, whole=imported)
    for warnings in (
        _of_holiday_jobs(fresh.get(JOBS, []), working),
        _of_contracts(fresh.get(EMPLOYEES, [])),
        _of_head_counts(fresh.get(JOBS, []), working),
        barred_pins(working, fresh),
        _of_rules(fresh.get(RULES, []), working),
        _of_the_law(fresh.get(JOBS, []), working),
    ):
        findings.warnings += islice(warnings, _MOST_WARNINGS)


def about_imported_jobs(working: WorkingCopy, findings: Findings) -> None:
    """Warns of jobs that look like something else, or that nobody can take."""
    _warn_of_jobs_named_like_people(working, findings)
    _warn_of_unknown_skills(working, findings)


def echo_rules(working: WorkingCopy, findings: Findings) -> None:
    """Notes how the first few new or changed rules were understood."""
    rules = _fresh(working.changes()[RULES])
    findings.notes += [f"Rule {id}: {text}" for id, text in working.sentences(rules[:_MOST]).items()]
    if rules[_MOST:]:
        findings.notes.append(
            f"`fairshift rule list` shows the other {count(len(rules) - _MOST, 'rule')} too."
        )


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
            yield (
                f"{name} needs {people} people, which is more than there are: {count(team, 'employee')}. "
                "The other places will stay open."
            )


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


def _warn_of_jobs_named_like_people(working: WorkingCopy, findings: Findings) -> None:
    people = {fold(employee.name) for employee in working.get(EMPLOYEES)}
    names = [job.name for job in working.get(JOBS) if job.row is None]
    if names and all(fold(name) in people for name in names):
        findings.warnings.append(
            f"the new jobs are named after employees, such as {names[0]}. If these rows are their "
            "leave, import them with --as leave."
        )


def _warn_of_unknown_skills(working: WorkingCopy, findings: Findings) -> None:
    people = (version for employee in working.get(EMPLOYEES) for _, version in employee.versions())
    known = {fold(skill): skill for person in people for skill in person.skills}
    needed = {
        skill: job.name for job in working.get(JOBS) for skill in job.skills if fold(skill) not in known
    }
    for skill, job in islice(needed.items(), 10 if working.get(EMPLOYEES) else 0):
        hint = did_you_mean(skill, known.values()) or "its places will stay open."
        findings.warnings.append(f"{job} needs the skill {skill}, which nobody has; {hint}")


def _check_curves(working: WorkingCopy, fresh: Sequence[Job], findings: Findings, whole: bool) -> None:
    """Refuses rows that overlap, among those of the same name as a `fresh` one.

    A length that cannot fit is refused if the rows came `whole`, in a file. By hand the next may yet follow.
    """
    from scheduler.period.shifts import curves_of

    for name in dict.fromkeys(fold(job.name) for job in fresh if job.is_hourly):
        rows = tuple(job for job in working.get(JOBS) if fold(job.name) == name and job.is_hourly)
        workplace = Workplace(
            settings=working.settings(), jobs=rows, public_holidays=tuple(working.get(PUBLIC_HOLIDAYS))
        )
        curves = curves_of(workplace, _telling_days(rows, [job for job in fresh if job in rows])).all
        if overlap := next((text for curve in curves for text in _overlaps(curve)), None):
            findings.problems.append(overlap)
            continue
        alike = {tuple((b.job.id, b.shift.people, b.lengths) for b in one.bands): one for one in curves[::-1]}
        if unfit := next(filter(None, (curve.unfit() for curve in reversed(alike.values()))), None):
            if whole:
                findings.problems.append(unfit)
            else:
                findings.warnings.append(unfit)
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
