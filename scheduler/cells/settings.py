"""The settings as cells: what each key means, and how its value is read."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from scheduler import limits
from scheduler.cells.forms import Choice, Form, parse_text, parse_window, parse_zone
from scheduler.cells.numbers import parse_hours, parse_minutes, parse_number, parse_whole
from scheduler.domain.packs import known_pack
from scheduler.domain.records import Setting
from scheduler.domain.recurrence import weekday
from scheduler.domain.settings import Settings
from scheduler.domain.text import did_you_mean, fold, number
from scheduler.domain.time import WEEKDAYS

_LEAST_STEP = 5


def _one_of(*words: str) -> Choice:
    return Choice(dict.fromkeys(words, ""))


def _weekday(text: str) -> str:
    day = weekday(text)
    return _one_of(*WEEKDAYS)(text) if day is None else WEEKDAYS[day]


def _seconds(text: str) -> Decimal:
    if not (seconds := parse_number(text)):
        raise ValueError("the search needs some time; use more than 0")
    return seconds


def _night(text: str) -> str:
    if not text.strip():
        raise ValueError("give the hours of the night, such as 23:00-06:00")
    return parse_window(text)


def _step(text: str) -> int:
    """Minutes that divide a day."""
    minutes = parse_minutes(text)
    if minutes < _LEAST_STEP or 24 * 60 % minutes:
        raise ValueError(f"use minutes that divide a day, from {_LEAST_STEP} up, such as 15, 30 or 60")
    return minutes


def _leave_year(text: str) -> str:
    """A month and a day that every year has, as `04-01`."""
    if found := re.fullmatch(r"(?:[0-9]{4}-|--)?([0-9]{1,2})-([0-9]{1,2})", text.strip()):
        with suppress(ValueError):
            return f"{date(2027, int(found[1]), int(found[2])):%m-%d}"
    raise ValueError("use the month and then the day, such as 04-01 for 1 April, and not 29 February")


def _country(text: str) -> str:
    from scheduler.period.public_holidays import country_code

    return "" if fold(text) in ("", "none", "-") else country_code(text)


class Description(NamedTuple):
    """How one setting's value is read, and what it means."""

    parse: Callable[[str], Any]  # raises ValueError with the fix
    meaning: str
    aliases: str = ""


DESCRIPTIONS = {
    "timezone": Description(parse_zone, "The zone of every time typed or shown.", "tz, zone"),
    "week_start": Description(_weekday, "The first day of the week.", "week starts, first day of week"),
    "rest_hours": Description(parse_hours, "The least gap between a person's shifts.", "min rest hours"),
    "budget_per": Description(_one_of("roster", "week"), "A budget is for a roster or a week."),
    "max_changes": Description(parse_whole, "Most sound places that a re-plan moves."),
    "default_satisfaction": Description(parse_number, "For a job that nothing rates."),
    "fairness": Description(
        _one_of("auto", "points", "share", "burden"), "Compare by auto, points, share or burden."
    ),
    "carry_over": Description(
        partial(parse_whole, most=limits.CARRIED_PERIODS), "Earlier periods whose scores count too."
    ),
    "time_limit": Description(_seconds, "Seconds of search."),
    "notice_hours": Description(parse_hours, "The least notice that `run` gives anybody."),
    "step": Description(_step, "Minutes: shifts by the hour start and end on these."),
    "law": Description(known_pack, "A pack of rules: see `fairshift law`.", "pack, working time law"),
    "country": Description(_country, "Whose public holidays count, such as DE-BY."),
    "night": Description(_night, "The hours that make a night, and night hours.", "night hours"),
    "leave_year": Description(_leave_year, "The month and day on which allowances start again."),
    "name": Description(parse_text, "The workplace's name, for the wall rota.", "workplace, workplace name"),
}
_KEYS = Choice({key: description.aliases for key, description in DESCRIPTIONS.items()})


def parse_key(text: str) -> str:
    """The name of the setting that is meant. Raises ValueError with the fix."""
    if (key := _KEYS.get(text)) is None:
        hint = did_you_mean(text[:100], DESCRIPTIONS) or "`fairshift config` lists them."
        raise ValueError(f"there is no setting of this name; {hint}")
    return key


def value_text(value: str | int | Decimal) -> str:
    """A setting's value as it is shown, and read again."""
    return value if isinstance(value, str) else number(value)


def setting_rows(settings: Settings) -> list[Setting]:
    """Every setting as a row of the settings table."""
    return [
        Setting(row=row, key=key, value=value_text(getattr(settings, key)))
        for row, key in enumerate(DESCRIPTIONS, 1)
    ]


def setting_values(rows: list[Setting]) -> dict[str, Any]:
    """The fields of `Settings` that these rows give."""
    return {row.key: DESCRIPTIONS[row.key].parse(row.value) for row in rows}


KEY = Form("KEY", parse_key, choices=_KEYS.words)
