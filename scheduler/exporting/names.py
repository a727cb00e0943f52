"""File names for exports: the same from one re-plan to the next, and safe on any disk."""

import hashlib
import re

from scheduler.domain.text import fold
from scheduler.domain.time import Period

_PLAIN = re.compile(r"[A-Za-z0-9-]+( [A-Za-z0-9-]+)*")
_DEVICE = re.compile(r"^(con|prn|aux|nul|(com|lpt)\w)(?=\.|$)", re.IGNORECASE)  # no file on Windows
_LONGEST = 40  # characters of a name, each of up to four bytes


def team_file(period: Period, extension: str) -> str:
    """'2027-01-04_2027-01-10.xlsx'."""
    return f"{period.first}_{period.last}.{extension}"


def calendar_file(period: Period, employee: str) -> str:
    """'2027-01-04_2027-01-10_Ada_Byron.ics'."""
    return f"{period.first}_{period.last}_{_stem(employee)}.ics"


def site_calendar_file(employee: str) -> str:
    """'Ada_Byron.ics', the name of a person's lasting calendar."""
    return _DEVICE.sub(r"\g<0>_", _stem(employee)).lstrip(".") + ".ics"


def _stem(employee: str) -> str:
    """A person's name as part of a file's.

    No two employees' names are equal once folded, so plain names stay apart even where a disk ignores
    case. Any other name may lose characters here, and so gets a mark made from all of it.
    """
    stem = "_".join(re.findall(r"[\w-]+", employee))[:_LONGEST]
    if len(employee) > _LONGEST or not _PLAIN.fullmatch(employee):
        stem += "." + hashlib.sha256(fold(employee).encode()).hexdigest()[:10]
    return stem
