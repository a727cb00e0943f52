"""A person's figures, each stated once: its names, who may see it, and where it is shown.

To add one, give `Standing` (for a roster) or `Totals` (for a report) the attribute, and add a row to
`FIGURES`. The terminal, the page, the workbook, the PDF, JSON and payroll all read that table.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Flag, IntEnum, auto
from fractions import Fraction
from typing import Any

from scheduler.domain.roster import Standing
from scheduler.domain.tally import Tally, closing_balance
from scheduler.domain.text import Number, json_number, number


class Audience(IntEnum):
    """Who reads something. Each may see all that the ones before may."""

    STAFF = auto()  # anybody who passes the notice board
    OWN = auto()  # the person concerned, the manager, and the manager's programs
    PRIVATE = auto()  # the manager at the terminal, and files that are made with --private


class In(Flag):
    """Where a figure is shown."""

    TABLE = auto()  # of a roster: on the terminal, the page and paper
    WORKBOOK = auto()
    JSON = auto()  # of a roster
    REPORT = auto()
    REPORT_JSON = auto()
    PAYROLL = auto()

    ROSTER = TABLE | WORKBOOK | JSON
    ALL_BUT_PAYROLL = ROSTER | REPORT | REPORT_JSON
    ALL = ALL_BUT_PAYROLL | PAYROLL


@dataclass(frozen=True)
class Figure:
    """One row of `FIGURES`. A value by kind, such as a `Counter`, gives a total and a column for each."""

    key: str  # in JSON and CSV
    heading: str
    audience: Audience
    shown: In = In.ALL
    value: str = ""  # the attribute that holds it, if that is not `key`
    text: Callable[[Any], str] = number
    out_of: str = ""  # the attribute that a table gives with it: '2 of 3'
    only_if: str = ""  # an attribute that somebody must have, and not as 0, for it to be worth a column
    only_if_in: In = In.ALL  # where `only_if` is asked


def signed(amount: Number) -> str:
    """'+3.5', '-2' or '0'."""
    size = number(abs(Fraction(amount)))
    return size if size == "0" else "+-"[amount < 0] + size


_STAFF, _OWN, _PRIVATE = Audience
_DATA = In.WORKBOOK | In.JSON | In.REPORT_JSON
_READ = In.WORKBOOK | In.TABLE | In.REPORT

FIGURES = (
    Figure("jobs", "Shifts", _STAFF, In.ALL_BUT_PAYROLL, "shifts"),
    Figure("hours", "Hours", _STAFF, In.ALL_BUT_PAYROLL),
    Figure("paid_hours", "Paid hours", _OWN, In.PAYROLL, "hours"),
    Figure("night_hours", "Night hours", _OWN, In.PAYROLL),
    Figure("weekend_hours", "Weekend hours", _OWN, In.PAYROLL),
    Figure("holiday_hours", "Holiday hours", _OWN, In.PAYROLL),
    Figure("due_hours", "Due", _OWN),
    # With nothing brought into a roster, the balance is just the hours less those due.
    Figure("balance", "Balance", _OWN, ~In.JSON, text=signed, only_if="brought", only_if_in=In.TABLE),
    Figure("nights", "Nights", _STAFF, In.ALL_BUT_PAYROLL, only_if="nights", only_if_in=In.TABLE),
    Figure("weekends", "Weekends", _STAFF, In.ALL_BUT_PAYROLL, only_if="weekends", only_if_in=In.TABLE),
    # Programs get every wish that applies to a person. People read only of those that the person asked for.
    Figure("wishes", "Wishes", _OWN, In.REPORT_JSON, only_if="wishes"),
    Figure("wishes_met", "Wishes met", _OWN, In.REPORT_JSON, only_if="wishes"),
    Figure("asked", "Wishes", _OWN, In.WORKBOOK, only_if="asked"),
    Figure("asked_met", "Wishes met", _OWN, _READ, out_of="asked", only_if="asked"),
    Figure("satisfaction", "Satisfaction", _OWN, _DATA),
    Figure("effort", "Effort", _OWN, _DATA),
    Figure("budget", "Budget", _OWN, In.WORKBOOK | In.JSON),
    Figure("score", "Score", _OWN, In.JSON),  # people get it with a bar or a chart, in the verdict's words
    Figure("load", "Load", _OWN, In.JSON),
    Figure("leave_days", "Leave days", _PRIVATE, In.PAYROLL),
    Figure("leave_hours", "Leave hours", _PRIVATE, In.PAYROLL),
    Figure(
        "overtime_hours",
        "Overtime",
        _PRIVATE,
        In.PAYROLL | In.REPORT | In.REPORT_JSON,
        only_if="overtime_hours",
    ),
    Figure("cost", "Cost", _PRIVATE, In.ALL, text="{:,.2f}".format),
)


class Person:
    """Somebody's figures in one roster, under the names that a report's `Totals` has for them."""

    def __init__(self, standing: Standing, tally: Tally, wishes: tuple[int, int]) -> None:
        self._standing = standing
        self.asked, self.asked_met = wishes
        self.shifts, self.nights, self.weekends = standing.jobs, tally.nights, tally.weekends
        self.brought, self.balance = standing.balance, closing_balance(standing)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._standing, name)


@dataclass(frozen=True)
class Column:
    """One figure for each of some people."""

    figure: Figure
    values: list[Number | None]
    texts: list[str]  # '' for none


def columns(people: Sequence[object], where: In, audience: Audience) -> list[Column]:
    """The figures that are shown there, of `Person`s or of `Totals`. What would say nothing is left out.

    Programs rely on the keys of a roster's JSON and of payroll, so there it is None instead. Only what is
    private leaves no trace.
    """
    found = []
    for figure in (one for one in FIGURES if where in one.shown):
        allowed = figure.audience <= audience
        values = [getattr(one, figure.value or figure.key) if allowed else None for one in people]
        fixed = where is In.PAYROLL or (where is In.JSON and figure.audience < Audience.PRIVATE)
        needed = figure.only_if if where in figure.only_if_in else ""
        if not fixed and (
            all(value is None for value in values)
            or (needed and not any(getattr(one, needed) for one in people))
        ):
            continue
        for part, amounts in _by_kind(figure, values):
            texts = [_text(part, amount, one) for amount, one in zip(amounts, people, strict=True)]
            found.append(Column(part, amounts, texts))
    return found


def as_json(found: Sequence[Column], index: int) -> dict[str, int | float | None]:
    """One person's figures by key."""
    return {column.figure.key: json_number(column.values[index]) for column in found}


def _by_kind(figure: Figure, values: list[Any]) -> Iterator[tuple[Figure, list[Number | None]]]:
    if not any(isinstance(value, Mapping) for value in values):
        yield figure, values
        return
    yield figure, [sum(value.values()) for value in values]
    for kind in sorted({kind for value in values for kind in value if kind}):
        part = replace(figure, key=f"{figure.key}_{kind}", heading=f"{figure.heading} ({kind})")
        yield part, [value.get(kind, 0) for value in values]


def _text(figure: Figure, value: Number | None, person: object) -> str:
    if value is None or not figure.out_of:
        return "" if value is None else figure.text(value)
    whole = getattr(person, figure.out_of)
    return f"{figure.text(value)} of {figure.text(whole)}" if whole else ""
