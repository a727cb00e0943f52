"""Finds the known jobs in a survey's headers, such as `How do you like these? [Early]`."""

import re
from collections.abc import Iterator, Sequence

from scheduler.cells.names import Names
from scheduler.domain.recurrence import weekday

_DAY = r"[0-9]{1,4}[-./][0-9]{1,2}[-./][0-9]{2,4}|[^\W\d]+"
_TIME = r"[0-9]{1,2}(?:[:.][0-9]{2})? ?(?:[ap]m)?"
_AROUND_A_JOB = [
    re.compile(form, re.IGNORECASE)
    for form in (
        r".*\[([^][]+)\]",
        r"(?:how (?:much )?(?:do|would) you (?:like|rate)|rate|rating:?) (?:the )?(.+?)(?: shifts?)?\??",
        rf"(?:.*\[)?([^][]+?) \(?{_TIME} ?[-\u2013] ?{_TIME}\)?\]?",
    )
]


def job_columns(cells: Sequence[str], jobs: Names) -> dict[int, tuple[str, str]]:
    """The job and the day, by position, of each header that names a job."""
    found = {
        at: next((reading for reading in _readings(cell) if jobs.spelling(reading[0])), None)
        for at, cell in enumerate(cells)
        if cell and len(cell) < 500
    }
    return {at: reading for at, reading in found.items() if reading}


def _readings(cell: str) -> Iterator[tuple[str, str]]:
    """`Early`, `How do you like these? [Early]`, `Rate Early`, `Early (Mon)` and `Mon Early`."""
    wrapped = (form.fullmatch(cell) for form in _AROUND_A_JOB)
    for text in (cell, *(match[1].strip() for match in wrapped if match)):
        yield text, ""
        for form in (rf"(?P<job>.+?)[ ,:@-]+\(?(?P<day>{_DAY})\)?", rf"(?P<day>{_DAY})[ ,:-]+(?P<job>.+)"):
            match = re.fullmatch(form, text)
            if match and (match["day"][0].isdigit() or weekday(match["day"]) is not None):
                yield match["job"], match["day"]
