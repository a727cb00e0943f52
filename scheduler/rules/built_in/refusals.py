"""Refusals: nobody takes a job that they have rated `no`."""

from collections.abc import Iterator

from scheduler.domain.roster import Breach, Shift
from scheduler.period.ratings import REFUSED
from scheduler.rules.rows import Rows
from scheduler.rules.work import Work
from solver.model import Ints


def check(work: Work, shift: Shift, satisfaction: int) -> Iterator[Breach]:
    """A breach if the person's satisfaction with one of their shifts is a refusal."""
    if satisfaction == REFUSED:
        yield work.bar("refusal", shift, "has said no to it")


def translate(satisfaction: Ints, rows: Rows) -> None:
    """Bar everybody from the shifts that they refuse."""
    rows.allowed &= satisfaction != REFUSED
