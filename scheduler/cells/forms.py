"""The forms that a cell can have. Each parser takes text that is not empty, and raises ValueError."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cache, partial
from typing import Literal, NamedTuple, TypeVar
from zoneinfo import available_timezones

from scheduler import limits
from scheduler.cells.dates import AmbiguousDate, DateOrder
from scheduler.cells.hours import HOUR, hours_in, parse_length
from scheduler.cells.marks import parse_flag, reply_in
from scheduler.cells.moments import parse_moment, parse_range
from scheduler.cells.numbers import parse_contract, parse_hours, parse_minutes, parse_number, parse_whole
from scheduler.domain import recurrence
from scheduler.domain.records import Day
from scheduler.domain.text import did_you_mean, fold, number
from scheduler.domain.time import MINUTE, WEEKDAYS, Period


class Choice:
    """Made from each word and its other spellings, separated by commas. Calling it reads a cell."""

    def __init__(self, words: Mapping[str, str]) -> None:
        self.words = tuple(words)
        self._meanings = {
            _bare(spelling): word
            for word, others in words.items()
            for spelling in filter(None, [word, *others.split(",")])
        }

    def get(self, text: str) -> str | None:
        """The word that the text means, if any."""
        return self._meanings.get(_bare(text))

    def __call__(self, text: str) -> str:
        """The word that the text means. Raises ValueError with the fix."""
        if (word := self.get(text)) is None:
            hint = did_you_mean(text[:100], self.words)
            raise ValueError(f"use one of {', '.join(self.words)}" + (f" ({hint})" if hint else ""))
        return word


def _bare(text: str) -> str:
    return re.sub(r"[\s_.'\u2019-]", "", fold(text))


T = TypeVar("T")
NO_RESULT = "#NO RESULT!"  # stands for a formula that was saved without its result
DASHES = {"-", "\u2013", "\u2014"}
HOLIDAYS = Choice({"holidays": "holiday, public holidays, public holiday, bank holidays, bank holiday"})

_SAID = Choice({"yes": "", "no": "", "if need be": ""})
_MOST_COMMAS = 4  # in one range of dates
_NUMERIC = re.compile(r"(?i)[-+\u2212]? ?[0-9.,]+(:[0-9]{2}){0,2} ?(h|hrs?|hours?|m|mins?|minutes?)?$")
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
_LENGTHS = re.compile(r"(.+?) ?(?:[-\u2013\u2014]|\.\.|\bto\b) ?(.+)")
_AFTER = re.compile(r"(.+?) (?:after|over|if over) (.+)")
_LONGEST_BREAK = timedelta(hours=1)  # by which a column of paid hours may fall short of start to end
_HEAD = re.compile(r"\s*(from|before) ([^:|]+):", re.IGNORECASE)
_CELL = re.compile(r'\s*(\w+)\s*=\s*(?:"((?:[^"]|"")*)"\s*|([^,|"]*))([,|]|$)')
_FIX = "write each like `from 2027-02-01: contract_hours=20`, with | between two"
_STATUSES = Choice({
    "approved": "approve, granted, accepted, confirmed, authorised, authorized, agreed, booked, taken, "
    "yes, y, true, ok, genehmigt, approuvé, accepté, aprobado, aprobada, aprovado, approvato, goedgekeurd",
    "requested": "request, pending, pending approval, awaiting approval, awaiting, waiting, submitted, open, "
    "new, in review, under review, tentative, provisional, beantragt, offen, en attente, pendiente, "
    "pendente, in attesa, aangevraagd",
    "refused": "",
})  # fmt: skip
_STRETCHES = Choice({"day": "daily, a day, per day", "week": "weekly, a week, per week, wk"})
_TIMES = "[x*\u00d7]|times"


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


def read_list(text: str, read: Callable[[str], T]) -> Iterator[T]:
    """Reads each item of a list of days. A comma separates items, but `Mon, Jan 4, 2027` holds two itself."""
    for part in text.split(";"):
        pieces = list(filter(str.strip, part.split(",")))
        while pieces:
            item, used = _first_item(pieces, read)
            yield item
            del pieces[:used]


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
    days = [moment.day for moment in both or () if moment.day and not moment.time]
    first, last = days if days[1:] else [parse_calendar_day(text, order)] * 2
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


def whole_number(least: int, most: int = limits.NUMBER) -> Form:
    """The form of a count from `least` to `most`."""
    parse = partial(parse_whole, least=least, most=most)
    return Form("N", parse, bounds=(least, most), whole=True, looks=_NUMERIC, dash_is_empty=least > 0)


def parse_lengths(text: str) -> tuple[int, int]:
    """The minutes of the shortest and the longest shift in `4-8h`, `2:30 to 6` or `4h`."""
    if not (both := _LENGTHS.fullmatch(fold(text))):
        return (parse_length(text) // MINUTE,) * 2
    in_minutes = bool(re.fullmatch("[0-9]+ ?m[a-z]*", both[2]))
    shortest, longest = (parse_length(part, in_minutes) for part in both.groups())
    if shortest > longest:
        raise ValueError("write the shortest shift first, as in 4-8h")
    if longest > 24 * HOUR:
        raise ValueError("a shift by the hour lasts at most 24 hours; use less")
    return shortest // MINUTE, longest // MINUTE


def is_duration(text: str, lasts: timedelta) -> bool:
    """Whether a `length` only says how long its row lasts, with or without a break. A range never does."""
    return not _LENGTHS.fullmatch(fold(text)) and lasts - _LONGEST_BREAK <= parse_length(text) <= lasts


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


def _hours(minutes: int) -> str:
    return f"{round(Decimal(minutes) / 60, 2).normalize():f}"


class DatedCells(NamedTuple):
    """Cells that differ from a day on, or until the day before it."""

    side: Literal["from", "before"]
    day: date
    cells: dict[str, str]


def parse_changes(text: str) -> list[DatedCells]:
    """Raises ValueError with the fix."""
    changes, at = [], 0
    while at < len(text):
        if not (head := _HEAD.match(text, at)):
            raise ValueError(_FIX)
        cells, at, separator = {}, head.end(), ","
        while separator == ",":
            if not (cell := _CELL.match(text, at)):
                raise ValueError(_FIX)
            cells[cell[1].lower()] = cell[3].strip() if cell[2] is None else cell[2].replace('""', '"')
            at, separator = cell.end(), cell[4]
        day = parse_calendar_day(head[2].strip(), None)
        changes.append(DatedCells("from" if head[1].lower() == "from" else "before", day, cells))
    return changes


def changes_text(changes: Iterable[DatedCells]) -> str:
    """The cell that `parse_changes` reads as these changes."""
    return " | ".join(
        f"{side} {day}: " + ", ".join(f"{name}={quoted(text)}" for name, text in cells.items())
        for side, day, cells in changes
    )


def quoted(text: str, doubtful: str = '[,|"]') -> str:
    """In quotes, if that pattern is found in it."""
    return '"' + text.replace('"', '""') + '"' if re.search(doubtful, text) else text


def parse_rate(text: str) -> str:
    """`x1.5` for a multiplier, or `+2.00` for an addition to each hour's pay."""
    text = fold(text).lstrip("'")
    if re.search("[-\u2212] ?[.,]?[0-9]", text):
        raise ValueError("a rate cannot be negative; use one such as x1.5 or +2.00")
    if percent := re.fullmatch(r"(\+|plus) ?(.+?) ?%", text):
        text = f"x{1 + parse_number(percent[2]) / 100}"
    if found := re.fullmatch(rf"(?:{_TIMES}) ?(.+)|(.+?) ?(?:{_TIMES})", text):
        factor = found[1] or found[2]
        exact = re.fullmatch("[0-9][.,][0-9]{1,4}", factor)  # such as x1.125, which is no thousand
        value = Decimal(factor.replace(",", ".")) if exact else parse_number(factor)
        rate = f"x{value.normalize():f}"
    elif found := re.fullmatch(r"(?:\+|plus) ?(.+)", text):
        rate = f"+{parse_number(found[1]):.2f}"
    else:
        raise ValueError(
            "write x1.5 to multiply the pay, or +2.00 to add to it; in a spreadsheet, type that as plus 2.00"
        )
    if rate in ("x1", "+0.00"):
        raise ValueError("this changes no pay; use a rate such as x1.5 or +2.00")
    return rate


def parse_window(text: str) -> str:
    """Hours of the day, as `22:00-06:00`."""
    found = hours_in(text)
    if len(found) != 1 or found[0].guessed or found[0].stop - found[0].begin < len(text):
        raise ValueError("use one stretch of the 24-hour clock, such as 22:00-06:00")
    if found[0].hours.end - found[0].hours.start >= 24 * HOUR:
        raise ValueError("this starts when it ends; give other hours, or leave it empty for the whole day")
    return str(found[0].hours)


def parse_threshold(text: str) -> str:
    """A number of hours, or `contract`."""
    if fold(text).startswith("contract"):
        return "contract"
    if not any(map(str.isdigit, text)):
        raise ValueError("use a number of hours such as 40, or contract")
    return number(parse_hours(text))


TEXT = Form("TEXT", parse_text)
NOTE = Form("TEXT", lambda text: _UNPRINTABLE.sub("", text))
LIST = Form("LIST", parse_list, is_list=True)
FLAG = Form("yes|no", parse_flag, choices=("yes", "no"))
AVAILABLE = Form("ANSWER", lambda cell: reply_in(cell.replace("_", " ")) or _SAID(cell), choices=_SAID.words)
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
    "RULE", lambda text: HOLIDAYS.get(text) or parse_repeat(text), choices=(*REPEAT.choices, *HOLIDAYS.words)
)
ZONE = Form("ZONE", parse_zone)
MOMENT = Form("TIME", dated=True)
MOMENT_DAY = Form("DATE", dated=True)
MARK = Form("TEXT")
LENGTH = Form("LENGTH", parse_lengths, looks=re.compile("[0-9]"))
BREAK = Form("MINUTES", parse_break, looks=_NUMERIC)
CHANGES = Form("CHANGES", looks=_HEAD)  # read once the rest of its row is
RATE = Form("xN|+N", parse_rate)
WINDOW = Form("HOURS", parse_window)
THRESHOLD = Form("NUMBER|contract", parse_threshold)
THRESHOLD_PER = Form("day|week", _STRETCHES, choices=_STRETCHES.words)
LEAVE_STATUS = Form("STATUS", _STATUSES, choices=_STATUSES.words)
