"""Availability: nobody takes a job that their windows rule out, and `if need be` is a wish of weight 1."""

from collections.abc import Iterator

import numpy as np

from scheduler.domain.roster import Breach, Shift
from scheduler.period.availability import IF_NEED_BE, NO, Answers
from scheduler.rules.rows import Rows, Source, Terms
from scheduler.rules.work import Work
from solver.model import Step

NAME = "availability"


def check(work: Work, shift: Shift, answer: int) -> Iterator[Breach]:
    """A breach unless the person's answer about one of their shifts is yes."""
    if answer == NO:
        yield work.bar(NAME, shift, "is not available then")
    elif answer == IF_NEED_BE:
        yield work.bar(NAME, shift, "is available only if need be", weight=1)


def translate(answers: Answers, rows: Rows) -> None:
    """Bar what is ruled out, and count the places that are taken if need be."""
    rows.allowed &= answers != NO
    shared: dict[bytes, Terms] = {}
    for row, reluctant in enumerate(answers == IF_NEED_BE):
        if (key := reluctant.tobytes()) not in shared:
            shared[key] = Terms(((column,), 1) for column in np.flatnonzero(reluctant).tolist())
        rows.limit_total(Source(NAME, Step.WISHES), (row,), shared[key], most=0)
