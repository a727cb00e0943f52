"""Looks up the employees and jobs that cells refer to, and suggests one for a slip."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from scheduler.cells.marks import without_remarks
from scheduler.domain.records import Employee, Job
from scheduler.domain.text import did_you_mean, fold
from scheduler.domain.workplace import JobIndex

_COMPARISONS = 100_000  # of names, for all suggestions together: thousands of slips must not take minutes
_LEAVE_WORDS = re.compile(
    r"(?:'s)?\b(?:on|is|annual|parental|leave|holidays?|vacation|sick|ill|away|absent|days? off|time off|off"
    r"|pto|ooo|out of office|unavailable|urlaub|krank)\b",
    re.IGNORECASE,
)


def names_in(title: str) -> list[str]:
    """Whom an event such as `Ada on holiday` or `Dentist: Ada` could be about, the likeliest first."""
    short = title[:1000]
    return [title, _LEAVE_WORDS.sub("", short).strip(" ,:-"), *re.split(r":| [-\u2013\u2014] |[][()]", short)]


def bare_name(cell: str) -> str:
    """A name without its number in a list, or what follows it: a remark, a role on a second line, a phone."""
    first = cell.partition("\n")[0]
    text = without_remarks(first if " " in first else cell)
    return re.sub(r"^[0-9]{1,3}[.)] (?=\D)| [-\u2013\u2014] .*|(?<=\D) \+?[0-9][0-9 ]{7,}$", "", text)


class Names:
    """Remembers each answer, since a large table names the same few again and again."""

    unknown = ""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {fold(name): name for name in names}
        self._spellings: dict[str, str | None] = {}
        self._suggestions: dict[str, str] = {}

    def __len__(self) -> int:
        return len(self._names)

    def spelling(self, cell: str) -> str | None:
        """As it is kept, if it is known."""
        if cell not in self._spellings:
            self._spellings[cell] = self._find(cell)
        return self._spellings[cell]

    def suggestion(self, cell: str) -> str:
        """'did you mean Ada?' for a cell that is close to a known name, else nothing."""
        if cell not in self._suggestions and len(self._suggestions) * len(self._names) < _COMPARISONS:
            self._suggestions[cell] = did_you_mean(cell, self._names.values())
        return self._suggestions.get(cell, "")

    def _find(self, cell: str) -> str | None:
        return self._names.get(fold(cell))


class EmployeeNames(Names):
    """Finds an employee by name, by `Last, First` or by email address."""

    unknown = "there is no employee of this name"

    def __init__(self, employees: Sequence[Employee]) -> None:
        super().__init__(employee.name for employee in employees)
        holders = Counter(fold(employee.email) for employee in employees if "@" in employee.email)
        self._by_email = {fold(one.email): one.name for one in employees if holders[fold(one.email)] == 1}

    def _find(self, cell: str) -> str | None:
        """Also by an email address that only one has, and as `Last, First`."""
        last, _, first = cell.partition(",")
        return super()._find(cell) or self._by_email.get(fold(cell)) or super()._find(f"{first} {last}")


class JobNames(Names):
    """Finds a job by its id or its name."""

    unknown = "there is no job with this id or name"

    def __init__(self, jobs: Sequence[Job]) -> None:
        super().__init__([*(job.id for job in jobs), *(job.name for job in jobs)])
        self.index = JobIndex(jobs)

    def _find(self, cell: str) -> str | None:
        jobs, by_id = self.index.find(cell)
        if not jobs:
            return None
        return jobs[0].id if by_id else jobs[0].name
