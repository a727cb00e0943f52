"""Everything that a manager has entered, at one moment."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from scheduler.domain.records import (
    OCCURRENCE_MARK,
    Availability,
    Conflict,
    Employee,
    Job,
    Leave,
    Pin,
    Premium,
    PublicHoliday,
    Rating,
    Rule,
)
from scheduler.domain.settings import Settings
from scheduler.domain.text import did_you_mean, fold, listed, names_meant
from scheduler.errors import FairshiftError

_MOST_NAMED = 12
_APART = re.compile(rf"(.+){OCCURRENCE_MARK}([0-9]{{8}}(?:T[0-9]{{4}})?)")


def occurrence_id(series: str, start: datetime) -> str:
    """The id of the occurrence of a calendar's series that has this start, or had it before it was moved."""
    return series and f"{series}{OCCURRENCE_MARK}{start:%Y%m%dT%H%M}".removesuffix("T0000")


def occurrence_of(id: str) -> tuple[str, datetime] | None:
    """The series' id and the start in an `occurrence_id`. None for any other id."""
    if OCCURRENCE_MARK in id and (match := _APART.fullmatch(id)):
        with suppress(ValueError):
            return match[1], datetime.fromisoformat(match[2])
    return None


class JobIndex:
    """Reads a `job` cell, which holds an id, or a name that means every job of that name.

    The id of a repeating job also means the occurrences that its calendar has moved or added. Each of those
    is a job of its own, with an id such as `UID#20270105T0600`.
    """

    def __init__(self, jobs: Iterable[Job]) -> None:
        self._by_id: dict[str, Job] = {}
        self._by_name: dict[str, list[Job]] = defaultdict(list)
        for job in jobs:
            self._by_id[fold(job.id)] = job
            self._by_name[fold(job.name)].append(job)
        self._apart: dict[str, list[Job]] = defaultdict(list)
        for job in self._by_id.values():
            if found := self._origin(job):
                self._apart[found[0].id].append(job)

    def find(self, cell: str) -> tuple[list[Job], bool]:
        """The jobs meant, and whether by id. What is both is the name, unless only the id is spelled so."""
        by_id, named = self._by_id.get(fold(cell)), self._by_name.get(fold(cell), [])
        if by_id and (not named or (by_id.id == cell and all(job.name != cell for job in named))):
            return [by_id, *self._apart.get(by_id.id, ())], True
        return named, False

    def key_of(self, job: Job) -> str:
        """The `Shift.key` of a job that does not repeat. A moved occurrence keeps the key that it had."""
        if found := self._origin(job):
            series, start = found
            if start.date() in series.except_days and start.time() == series.start.time():
                return f"{series.id}@{start.date()}"
        return job.id

    def _origin(self, job: Job) -> tuple[Job, datetime] | None:
        """The repeating job that this is an occurrence of, and the start that its id names."""
        found = occurrence_of(job.id)
        series = self._by_id.get(fold(found[0])) if found else None
        return (series, found[1]) if found and series and series.repeat else None


@dataclass(frozen=True, kw_only=True)
class Workplace:
    """The `employee` of any record is spelled exactly as that employee's name."""

    settings: Settings
    employees: tuple[Employee, ...] = ()
    jobs: tuple[Job, ...] = ()
    ratings: tuple[Rating, ...] = ()
    leave: tuple[Leave, ...] = ()  # approved
    leave_requests: tuple[Leave, ...] = ()  # requested or refused: they bar no work
    conflicts: tuple[Conflict, ...] = ()
    pins: tuple[Pin, ...] = ()
    rules: tuple[Rule, ...] = ()
    availability: tuple[Availability, ...] = ()
    public_holidays: tuple[PublicHoliday, ...] = ()
    premiums: tuple[Premium, ...] = ()
    former: "Workplace | None" = None  # removed people with their rows, jobs and premiums, each with its end

    @cached_property
    def on_record(self) -> "Workplace":
        """With the people and jobs that have been removed. The figures of published days go by this."""
        if self.former is None:
            return self
        tables = ("employees", "jobs", "ratings", "leave", "availability", "premiums")
        return replace(self, former=None, **{t: getattr(self, t) + getattr(self.former, t) for t in tables})

    @cached_property
    def job_index(self) -> JobIndex:
        """Finds the jobs that a `job` cell means."""
        return JobIndex(self.jobs)


def known_name(typed: str, names: Iterable[str], where: str = "") -> str:
    """The employee's name as it is kept, or an error that suggests one. A unique first name will do."""
    names = list(names)
    found = names_meant(typed, names)
    if found[1:]:
        raise FairshiftError(f"'{typed}' could be {listed(found, _MOST_NAMED)}. Give more of the name.")
    if not found:
        hint = did_you_mean(typed, names) or "see `fairshift employee list`."
        raise FairshiftError(f"There is no employee named '{typed}'{where}: {hint}")
    return found[0]
