"""A job's `length` and `break` cells, and the setting `step`. Each parser raises ValueError with the fix."""

import re
from datetime import timedelta
from decimal import Decimal

from scheduler.cells.forms import MINUTES, Form
from scheduler.cells.hours import parse_length
from scheduler.cells.numbers import parse_minutes
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, MINUTE

_RANGE = re.compile(r"(.+?) ?(?:[-\u2013\u2014]|\.\.|\bto\b) ?(.+)")
_AFTER = re.compile(r"(.+?) (?:after|over|if over) (.+)")
_LONGEST_BREAK = timedelta(hours=1)  # by which a column of paid hours may fall short of start to end
_LEAST_STEP = 5


def parse_lengths(text: str) -> tuple[int, int]:
    """The minutes of the shortest and the longest shift in `4-8h`, `2:30 to 6` or `4h`."""
    if not (both := _RANGE.fullmatch(fold(text))):
        return (parse_length(text) // MINUTE,) * 2
    in_minutes = bool(re.fullmatch("[0-9]+ ?m[a-z]*", both[2]))
    shortest, longest = (parse_length(part, in_minutes) for part in both.groups())
    if shortest > longest:
        raise ValueError("write the shortest shift first, as in 4-8h")
    if longest > DAY:
        raise ValueError("a shift by the hour lasts at most 24 hours; use less")
    return shortest // MINUTE, longest // MINUTE


def is_duration(text: str, lasts: timedelta) -> bool:
    """Whether a `length` only says how long its row lasts, with or without a break. A range never does."""
    return not _RANGE.fullmatch(fold(text)) and lasts - _LONGEST_BREAK <= parse_length(text) <= lasts


def lengths_text(shortest: int | None, longest: int | None) -> str:
    """The cell that `parse_lengths` reads."""
    return f"{_hours(shortest)}-{_hours(longest)}h" if shortest and longest else ""


def parse_break(text: str) -> tuple[int, int]:
    """The minutes of the break in `30` or `30 after 6h`, and those that a shift must pass to have it."""
    if both := _AFTER.fullmatch(fold(text)):
        return parse_minutes(both[1]), parse_length(both[2]) // MINUTE
    return parse_minutes(text), 0


def break_value(minutes: int, after: int) -> int | str:
    """The cell that `parse_break` reads."""
    return f"{minutes} after {_hours(after)}h" if after else minutes


def parse_step(text: str) -> int:
    """Minutes that divide a day."""
    minutes = parse_minutes(text)
    if minutes < _LEAST_STEP or DAY % (MINUTE * minutes):
        raise ValueError(f"use minutes that divide a day, from {_LEAST_STEP} up, such as 15, 30 or 60")
    return minutes


def _hours(minutes: int) -> str:
    return f"{round(Decimal(minutes) / 60, 2).normalize():f}"


LENGTH = Form("LENGTH", parse_lengths, dash_is_empty=True, looks=re.compile("[0-9]"))
BREAK = Form("MINUTES", parse_break, dash_is_empty=True, looks=MINUTES.looks)
