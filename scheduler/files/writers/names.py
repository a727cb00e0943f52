"""File names for a period's exports: the same from one re-plan to the next, and safe on any disk."""

import hashlib
import re

from scheduler.domain.text import fold
from scheduler.domain.time import Period

_PLAIN = re.compile(r"[A-Za-z0-9-]+( [A-Za-z0-9-]+)*")
_LONGEST = 40  # characters of a name, each of up to four bytes


def team_file(period: Period, extension: str) -> str:
    """'2027-01-04_2027-01-10.xlsx'."""
    return f"{period.first}_{period.last}.{extension}"


def calendar_file(period: Period, employee: str) -> str:
    """'2027-01-04_2027-01-10_Ada_Byron.ics'.

    No two employees' names are equal once folded, so plain names stay apart even where a disk ignores
    case. Any other name may lose characters here, and so gets a mark made from all of it.
    """
    stem = "_".join(re.findall(r"[\w-]+", employee))[:_LONGEST]
    if len(employee) > _LONGEST or not _PLAIN.fullmatch(employee):
        stem += "." + hashlib.sha256(fold(employee).encode()).hexdigest()[:10]
    return f"{period.first}_{period.last}_{stem}.ics"
