"""The forms that a cell can have. Each parser takes text that is not empty, and raises ValueError."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, partial
from typing import Literal
from zoneinfo import available_timezones

from scheduler import limits
from scheduler.domain import recurrence
from scheduler.domain.records import Day
from scheduler.domain.text import did_you_mean, fold
from scheduler.domain.time import Period
from scheduler.tables.cells.dates import AmbiguousDate, DateOrder
from scheduler.tables.cells.moments import Moment, parse_moment, parse_range
from scheduler.tables.cells.numbers import parse_hours, parse_number, parse_whole

NO_RESULT = "#NO RESULT!"  # stands for a formula that was saved without its result
DASHES = {"-", "\u2013", "\u2014"}

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SPREADSHEET_ERROR = re.compile(
    r"#(N/A|(REF|VALUE|NUM|NULL|DIV/0|SPILL|CALC|NO RESULT)!|NAME\?)|Err:5[0-9]{2}"
)
_NOTHING = DASHES | {"n/a", "none"}
_NO = {"no", "never", "cannot", "can't", "unavailable"}
_LABELLED = re.compile(r"([0-9]+) ?[-\u2013(=:] ?[^\W\d][^0-9]*")  # a survey's `10 - love it`
_FORTNIGHTLY = "FREQ=WEEKLY;INTERVAL=2"
_REPEATS = {
    "every day": "daily", "every weekday": "weekdays", "every week": "weekly", "every weekend": "weekends",
    "fortnightly": _FORTNIGHTLY, "every other week": _FORTNIGHTLY, "every 2 weeks": _FORTNIGHTLY,
}  # fmt: skip


@dataclass(frozen=True)
class Form:
    metavar: str
    parse: Callable[..., object] | None = None  # None for what `spans` reads, across several cells
    dated: bool = False  # it may hold dates, and `parse` also takes their order
    bounds: tuple[int, int] | None = None  # where it is always a number
    whole: bool = False
    dash_is_empty: bool = False  # not where it could as well mean zero or no


def tidy(text: str) -> str:
    """Without stray spaces and invisible marks, in one Unicode form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def check_readable(text: str) -> None:
    if len(text) > limits.CELL_LENGTH:
        raise ValueError(f"a cell may have at most {limits.CELL_LENGTH:,} characters")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise ValueError("this formula has no result; open the file in a spreadsheet, correct it and save it")


def parse_text(text: str) -> str:
    if len(text) > limits.TEXT_LENGTH:
        raise ValueError(f"use at most {limits.TEXT_LENGTH:,} characters")
    if _UNPRINTABLE.search(text):
        raise ValueError("this holds a character that cannot be printed; type it again")
    return text


def parse_list(text: str) -> tuple[str, ...]:
    items: dict[str, str] = {}
    for item in re.split("[;,]", parse_text(text)):
        if fold(item) and fold(item) not in _NOTHING:
            items.setdefault(fold(item), item.strip())
    return tuple(items.values())


def parse_rating(text: str) -> Decimal | Literal["no"]:
    if fold(text).rstrip(".") in _NO:
        return "no"
    if not any(character.isdigit() for character in text):
        raise ValueError("use a number such as 7, or no for a job that this person cannot take")
    return parse_number(labelled[1] if (labelled := _LABELLED.fullmatch(text)) else text)


def parse_calendar_day(text: str, order: DateOrder | None) -> date:
    """A date, which programs often write with a time of 00:00."""
    moment = parse_moment(text, order) if not re.fullmatch("[0-9]{1,4}|[^0-9]*", text) else None
    if moment is None or moment.day is None or moment.time:
        raise ValueError("use a date alone, such as 2027-01-04")
    return moment.day


def parse_day(text: str, order: DateOrder | None) -> Day:
    if (day := recurrence.weekday(fold(text))) is not None:
        return day
    if not re.search("[0-9]{2}", text):
        raise ValueError("use one weekday such as mon, or one date such as 2027-01-04, in each row")
    return parse_calendar_day(text, order)


def parse_days(text: str, order: DateOrder | None) -> tuple[date, ...]:
    return tuple(sorted({day for part in text.split(";") for day in _days_in(part.split(","), order)}))


def _days_in(pieces: list[str], order: DateOrder | None) -> list[date]:
    """A comma separates dates, but `Mon, Jan 4, 2027` holds two itself."""
    days, pending = [], list[str]()
    for piece in filter(str.strip, pieces):
        pending.append(piece)
        try:
            days += _day_or_range(",".join(pending).strip(), order)
            pending = []
        except ValueError as error:
            if isinstance(error, AmbiguousDate) or len(pending) == 3:
                raise
    if pending:
        _day_or_range(",".join(pending).strip(), order)
    return days


def _day_or_range(text: str, order: DateOrder | None) -> list[date]:
    both = parse_range(text, order)
    first, last = (moment.day if not moment.time else None for moment in both or (Moment(), Moment()))
    if first is None or last is None:
        return [parse_calendar_day(text, order)]
    if not 0 <= (last - first).days < 366:
        raise ValueError("a range must end after it starts, and within a year")
    return list(Period(first, last))


def parse_head_counts(text: str, order: DateOrder | None) -> tuple[tuple[date, int], ...]:
    counts: dict[date, int] = {}
    for part in filter(str.strip, re.split("[;,]", text)):
        day, equals, people = part.partition("=")
        if not equals:
            raise ValueError("write each day with its head count, such as 2027-01-05=3")
        counts[parse_calendar_day(day.strip(), order)] = parse_whole(people, 0, limits.PEOPLE_PER_JOB)
    return tuple(sorted(counts.items()))


def parse_repeat(text: str) -> str:
    if fold(text) in _NOTHING | {"no", "never", "once"}:
        return ""
    text = fold(parse_text(text)).rstrip(".")
    return recurrence.normalise(_REPEATS.get(text) or re.sub("^every | and | & ", " ", text))


def parse_zone(text: str) -> str:
    if (name := known_zone(text)) is None:
        city = "/" + fold(text).replace(" ", "_")
        of_city = (f"did you mean {name}?" for key, name in _zones().items() if key.endswith(city))
        hint = next(of_city, "") or did_you_mean(text[:100], _zones().values())
        raise ValueError(f"this is not a time zone; {hint or 'use a name such as Europe/Berlin'}")
    return name


def known_zone(text: str) -> str | None:
    return _zones().get(fold(text).replace(" ", "_"))


@cache
def _zones() -> dict[str, str]:
    return {fold(name): name for name in sorted(available_timezones() - {"localtime", "Factory"})}


def parse_flag(text: str) -> bool:
    if fold(text) in ("true", "yes", "y", "1", "x"):
        return True
    if fold(text) in ("false", "no", "n", "0", ""):
        return False
    raise ValueError("use yes or no")


def whole_number(least: int, most: int = limits.NUMBER) -> Form:
    return Form("N", partial(parse_whole, least=least, most=most), bounds=(least, most), whole=True)


TEXT = Form("TEXT", parse_text)
LIST = Form("LIST", parse_list)
NUMBER = Form("NUMBER", parse_number, bounds=(0, limits.NUMBER))
HOURS = Form("NUMBER", parse_hours, bounds=(0, limits.NUMBER))
RATING = Form("NUMBER|no", parse_rating)
DATE = Form("DATE", parse_calendar_day, dated=True, dash_is_empty=True)
DAY = Form("DAY", parse_day, dated=True, dash_is_empty=True)
DAYS = Form("DATES", parse_days, dated=True, dash_is_empty=True)
HEAD_COUNTS = Form("DATE=N", parse_head_counts, dated=True)
REPEAT = Form("RULE", parse_repeat)
ZONE = Form("ZONE", parse_zone)
MOMENT = Form("TIME", dated=True)
MOMENT_DAY = Form("DATE", dated=True)
MARK = Form("TEXT")
