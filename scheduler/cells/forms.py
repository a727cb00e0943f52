"""The forms that a cell can have. Each parser takes text that is not empty, and raises ValueError."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, partial
from typing import Literal, TypeVar
from zoneinfo import available_timezones

from scheduler import limits
from scheduler.cells.choices import Choice
from scheduler.cells.dates import AmbiguousDate, DateOrder
from scheduler.cells.moments import Moment, parse_moment, parse_range
from scheduler.cells.numbers import parse_contract, parse_hours, parse_minutes, parse_number, parse_whole
from scheduler.domain import recurrence
from scheduler.domain.records import Day
from scheduler.domain.text import did_you_mean, fold
from scheduler.domain.time import WEEKDAYS, Period

T = TypeVar("T")

NO_RESULT = "#NO RESULT!"  # stands for a formula that was saved without its result
DASHES = {"-", "\u2013", "\u2014"}
HOLIDAYS = Choice({"holidays": "holiday, public holidays, public holiday, bank holidays, bank holiday"})

_AVAILABLE = Choice({
    "yes": "y, true, 1, x, ok, available, free, can, can work, \u2713, \u2714",
    "no": "n, false, 0, unavailable, not available, busy, cannot, can't",
    "if need be": "if needed, if necessary, if required, maybe, (ok), (yes), under reserve, tentative",
})  # fmt: skip
_MOST_COMMAS = 4  # in one range of dates
_NUMERIC = re.compile(
    r"[-+\u2212]? ?[0-9.,]+(:[0-9]{2}){0,2} ?(h|hrs?|hours?|m|mins?|minutes?)?$", re.IGNORECASE
)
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
    """How the cells of a column are read, and what a template offers for them."""

    metavar: str
    parse: Callable[..., object] | None = None  # None for what `spans` reads, across several cells
    dated: bool = False  # it may hold dates, and `parse` also takes their order
    bounds: tuple[int, int] | None = None  # where it is always a number
    whole: bool = False
    dash_is_empty: bool = True  # not where it could as well mean zero or no
    is_list: bool = False
    choices: Iterable[str] = ()  # its usual values
    looks: re.Pattern[str] | None = None  # how a cell begins that is meant for it, even if it is wrong

    def reads(self, text: str) -> bool:
        """Whether a cell could be meant for a column of this form."""
        if self.looks and self.looks.match(text):
            return True
        if self.parse is None:
            return self.looks is None
        for order in [("dmy",), ("mdy",)] if self.dated else [()]:
            with suppress(ValueError):
                self.parse(text, *order)
                return True
        return False


def tidy(text: str) -> str:
    """Without stray spaces and invisible marks, in one Unicode form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def check_readable(text: str) -> None:
    """Refuses a cell that is too long, or a formula that failed."""
    if len(text) > limits.CELL_LENGTH:
        raise ValueError(f"a cell may have at most {limits.CELL_LENGTH:,} characters")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise ValueError("this formula has no result; open the file in a spreadsheet, correct it and save it")


def parse_text(text: str) -> str:
    """A name, or any other short text."""
    if len(text) > limits.TEXT_LENGTH:
        raise ValueError(f"use at most {limits.TEXT_LENGTH:,} characters")
    return parse_long_text(text)


def parse_long_text(text: str) -> str:
    """Text as long as a cell may be."""
    if _UNPRINTABLE.search(text):
        raise ValueError("this holds a character that cannot be printed; type it again")
    return text


def parse_list(text: str) -> tuple[str, ...]:
    """The items between semicolons or commas, each once."""
    items: dict[str, str] = {}
    for item in re.split("[;,]", parse_text(text)):
        if fold(item) and fold(item) not in _NOTHING:
            items.setdefault(fold(item), item.strip())
    return tuple(items.values())


def parse_rating(text: str) -> Decimal | Literal["no"]:
    """A satisfaction, or `no` for a job that the person cannot take."""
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
    """A weekday (Monday is 0) or a date."""
    if (day := recurrence.weekday(fold(text))) is not None:
        return day
    if not re.search("[0-9]{2}", text):
        raise ValueError("use one weekday such as mon, or one date such as 2027-01-04, in each row")
    return parse_calendar_day(text, order)


def read_list(text: str, read: Callable[[str], T]) -> list[T]:
    """Reads each item of a list of days. A comma separates items, but `Mon, Jan 4, 2027` holds two itself."""
    items = []
    for part in text.split(";"):
        pieces = list(filter(str.strip, part.split(",")))
        while pieces:
            item, used = _first_item(pieces, read)
            items.append(item)
            del pieces[:used]
    return items


def _first_item(pieces: list[str], read: Callable[[str], T]) -> tuple[T, int]:
    """The longest that can be read, and how many pieces it has. In `mon, 2027-01-04` it is the shortest."""
    lengths = range(1, min(_MOST_COMMAS + 1, len(pieces)) + 1)
    for used in lengths if pieces[1:] and re.match(" *[0-9]{4}-", pieces[1]) else reversed(lengths):
        try:
            return read(",".join(pieces[:used]).strip()), used
        except AmbiguousDate:
            raise
        except ValueError:
            continue
    return read(pieces[0].strip()), 1


def parse_date_range(text: str, order: DateOrder | None) -> tuple[date, date]:
    """The first and last day of `2027-01-04 to 2027-01-10`, or one date twice."""
    both = parse_range(re.sub(r" ?\.\.+ ?|(?<=-[0-9]{2})/(?=[0-9]{4}-)", " to ", text), order)
    first, last = (moment.day if not moment.time else None for moment in both or (Moment(), Moment()))
    if first is None or last is None:
        first = last = parse_calendar_day(text, order)
    if last < first:
        raise ValueError("a range must end after it starts")
    return first, last


def parse_days(text: str, order: DateOrder | None) -> tuple[date, ...]:
    """Every day of a list of dates and ranges, in order."""
    ranges = [Period(*both) for both in read_list(text, lambda item: parse_date_range(item, order))]
    if any(len(days) > 366 for days in ranges):
        raise ValueError("a range must end after it starts, and within a year")
    return tuple(sorted({day for days in ranges for day in days}))


def parse_exceptions(text: str, order: DateOrder | None) -> tuple[tuple[date, ...], bool]:
    """The days that a job skips, and whether it skips public holidays too."""
    items = re.split("([;,])", text)
    others = ["" if HOLIDAYS.get(item) else item for item in items]
    return parse_days("".join(others), order), others != items


def parse_head_counts(text: str, order: DateOrder | None) -> tuple[tuple[date, int], ...]:
    """The days and head counts of `2027-01-05=3;2027-01-06=1`, in order."""
    counts: dict[date, int] = {}
    for part in filter(str.strip, re.split("[;,]", text)):
        day, equals, people = part.partition("=")
        if not equals:
            raise ValueError("write each day with its head count, such as 2027-01-05=3")
        counts[parse_calendar_day(day.strip(), order)] = parse_whole(people, 0, limits.PEOPLE_PER_JOB)
    return tuple(sorted(counts.items()))


def parse_repeat(text: str) -> str:
    """A repeat as it is kept, or nothing for `never`."""
    if fold(text) in _NOTHING | {"no", "never", "once"}:
        return ""
    text = fold(parse_text(text)).rstrip(".")
    return recurrence.normalise(_REPEATS.get(text) or re.sub("^every | and | & ", " ", text))


def parse_zone(text: str) -> str:
    """The standard name of a time zone."""
    if (name := known_zone(text)) is None:
        city = "/" + fold(text).replace(" ", "_")
        of_city = (f"did you mean {name}?" for key, name in _zones().items() if key.endswith(city))
        hint = next(of_city, "") or did_you_mean(text[:100], _zones().values())
        raise ValueError(f"this is not a time zone; {hint or 'use a name such as Europe/Berlin'}")
    return name


def known_zone(text: str) -> str | None:
    """The standard spelling of a time zone's name, if it is one."""
    return _zones().get(fold(text).replace(" ", "_"))


@cache
def _zones() -> dict[str, str]:
    return {fold(name): name for name in sorted(available_timezones() - {"localtime", "Factory"})}


def parse_flag(text: str) -> bool:
    """Yes or no."""
    if fold(text) in ("true", "yes", "y", "1", "x", "\u2713", "\u2714"):
        return True
    if fold(text) in ("false", "no", "n", "0", ""):
        return False
    raise ValueError("use yes or no")


def whole_number(least: int, most: int = limits.NUMBER) -> Form:
    """The form of a count from `least` to `most`."""
    parse = partial(parse_whole, least=least, most=most)
    return Form("N", parse, bounds=(least, most), whole=True, looks=_NUMERIC, dash_is_empty=least > 0)


TEXT = Form("TEXT", parse_text)
NOTE = Form("TEXT", lambda text: _UNPRINTABLE.sub("", text))
LIST = Form("LIST", parse_list, is_list=True)
FLAG = Form("yes|no", parse_flag, choices=("yes", "no"))
AVAILABLE = Form("ANSWER", _AVAILABLE, choices=_AVAILABLE.words)
MINUTES = Form(
    "MINUTES",
    parse_minutes,
    bounds=(0, limits.NUMBER),
    whole=True,
    looks=_NUMERIC,
)
NUMBER = Form("NUMBER", parse_number, bounds=(0, limits.NUMBER))
CONTRACT = Form("HOURS", parse_contract, looks=_NUMERIC)
HOURS = Form("NUMBER", parse_hours, bounds=(0, limits.NUMBER), looks=_NUMERIC)
RATING = Form("NUMBER|no", parse_rating, dash_is_empty=False)
DATE = Form("DATE", parse_calendar_day, dated=True)
DAY = Form("DAY", parse_day, dated=True, choices=tuple(day[:3] for day in WEEKDAYS))
DAYS = Form("DATES", parse_days, dated=True, is_list=True)
EXCEPTIONS = Form("DATES", parse_exceptions, dated=True, is_list=True)
HEAD_COUNTS = Form("DATE=N", parse_head_counts, dated=True)
REPEAT = Form("RULE", parse_repeat, choices=("daily", "weekdays", "weekly"))
JOB_REPEAT = Form(
    "RULE",
    lambda text: HOLIDAYS.get(text) or parse_repeat(text),
    choices=(*REPEAT.choices, recurrence.ON_HOLIDAYS),
)
ZONE = Form("ZONE", parse_zone)
MOMENT = Form("TIME", dated=True)
MOMENT_DAY = Form("DATE", dated=True)
MARK = Form("TEXT")
