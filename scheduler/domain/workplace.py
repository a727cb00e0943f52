"""Everything that a manager has entered, at one moment."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from scheduler.domain.records import (
    Availability,
    Conflict,
    Employee,
    Job,
    Leave,
    Pin,
    PublicHoliday,
    Rating,
    Rule,
)
from scheduler.domain.settings import Settings
from scheduler.domain.text import did_you_mean, fold
from scheduler.errors import FairshiftError


class JobIndex:
    """Reads a `job` cell, which holds an id, or a name that means every job of that name."""

    def __init__(self, jobs: Iterable[Job]) -> None:
        self._by_id: dict[str, Job] = {}
        self._by_name: dict[str, list[Job]] = defaultdict(list)
        for job in jobs:
            self._by_id[fold(job.id)] = job
            self._by_name[fold(job.name)].append(job)

    def find(self, cell: str) -> tuple[list[Job], bool]:
        """The jobs meant, and whether by id. What is both is the name, unless only the id is spelled so."""
        by_id, named = self._by_id.get(fold(cell)), self._by_name.get(fold(cell), [])
        if by_id and (not named or (by_id.id == cell and all(job.name != cell for job in named))):
            return [by_id], True
        return named, False


@dataclass(frozen=True, kw_only=True)
class Workplace:
    """The `employee` of any record is spelled exactly as that employee's name."""

    settings: Settings
    employees: tuple[Employee, ...] = ()
    jobs: tuple[Job, ...] = ()
    ratings: tuple[Rating, ...] = ()
    leave: tuple[Leave, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    pins: tuple[Pin, ...] = ()
    rules: tuple[Rule, ...] = ()
    availability: tuple[Availability, ...] = ()
    public_holidays: tuple[PublicHoliday, ...] = ()

    @cached_property
    def job_index(self) -> JobIndex:
        return JobIndex(self.jobs)


def known_name(typed: str, names: Iterable[str], where: str = "") -> str:
    """The employee's name as it is kept, or an error that suggests one."""
    spellings = {fold(name): name for name in names}
    if fold(typed) not in spellings:
        hint = did_you_mean(typed, spellings.values()) or "see `fairshift employee list`."
        raise FairshiftError(f"There is no employee named '{typed}'{where}: {hint}")
    return spellings[fold(typed)]
