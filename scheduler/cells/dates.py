"""Dates as people type them. `find_date` gives whichever parts a text has, and `parse_date` needs them all.

Whether `03/04/2027` is in March or April is never guessed.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from scheduler import limits
from scheduler.cells.findings import Findings, Fix
from scheduler.cells.languages import ENGLISH, WORD, Language, any_language
from scheduler.domain.text import fold
from scheduler.domain.time import WEEKDAYS

DateOrder = Literal["dmy", "mdy"]
ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy")
ORDER_FIXES = (Fix("--date-order", "dmy", "for day first"), Fix("--date-order", "mdy", "for month first"))
NO_ORDER = "no date in this file shows whether the day or the month comes first"
YEAR = r"(?:19|20|21)[0-9]{2}"
ORDINAL = r"(?:st|nd|rd|th|er|\.)?"
DAY_NUMBER = rf"(?<![\w:./])(?P<day>[0-3]?[0-9]){ORDINAL}"

_SERIAL_ZERO = date(1899, 12, 30)  # the day from which spreadsheets count
_SERIALS = range(20_000, 80_000)  # 1954 to 2119: other numbers are more likely slips
_MONTH = rf"(?P<month>{WORD})\.?"
_THEN_YEAR = (
    rf"(?:(?:,? | de |[-/.,])?(?P<year>{YEAR}|[0-9]{{4}}$)(?! ?- ?[0-9]{{3}})"
    r"|(?:[-/']| '|,? (?=[0-9]{2}$))(?P<short>[0-9]{2})(?![:.0-9]))?"
)
_GAP = r" ?(?P<mark>[-/.]) ?"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?<![0-9])(?P<year>[0-9]{{4}})(?:{_GAP})(?P<month>[0-9]{{1,2}}) ?(?P=mark) ?(?P<day>[0-9]{{1,2}})"
        r"(?:T(?=[0-9])|(?![0-9]))",
        rf"(?<![0-9])(?P<year>{YEAR}) (?P<month>[01]?[0-9]) (?P<day>[0-3]?[0-9])(?![0-9:])",
        r"^(?P<year>[0-9]{4})(?P<month>[0-9]{2})(?P<day>[0-9]{2})$",
        r"(?:(?P<year>[0-9]{4}) ?[年년] ?)?(?P<month>[0-9]{1,2}) ?[月월] ?(?:(?P<day>[0-9]{1,2})[日일号])?",
        rf"(?<![\w:.])(?P<first>[0-9]{{1,2}}){_GAP}(?P<second>[0-9]{{1,2}}) ?(?P=mark) ?"
        r"(?:(?P<year>[0-9]{4})|'?(?P<short>[0-9]{2}))(?![\w:])",
        rf"\b(?P<year>{YEAR})[-/ ]{_MONTH}[-/ ](?P<day>[0-3]?[0-9])(?![0-9:])",
        rf"{DAY_NUMBER}(?: of | de | ?[-/ ] ?)?{_MONTH}{_THEN_YEAR}",
        rf"\b{_MONTH}[-/ ]?(?<![0-9:])(?P<day>[0-3]?[0-9]){ORDINAL}(?![0-9:]|\.[0-9]| ?[ap]m){_THEN_YEAR}",
        rf"\b{_MONTH}(?:,? | de |[-/])?(?P<year>{YEAR})\b",
        rf"\b(?P<year>{YEAR})[-/ ]{_MONTH}",
        rf"^\W*{_MONTH}\W*$",
    )
]
_WEEKDAY_BESIDE = (rf"(?P<weekday>{WORD})\.?,? (?P<date>.+)", rf"(?P<date>.+?),? \(?(?P<weekday>{WORD})\)?")
_EITHER_ORDER = re.compile(
    r"(?<![0-9a-z])(?:[a-z]{2,9}\.?,? )?[0-9]{1,2} ?([-/.]) ?[0-9]{1,2} ?\1 ?[0-9]{2,4}(?![0-9:])"
)


class AmbiguousDate(ValueError):
    """The date differs with the order of day and month, and nothing says which is meant."""


class PartialDate(NamedTuple):
    """Whichever parts of a date a text gives."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    numbers: tuple[int, int, str] | None = None  # of `4/1`, with the mark between: either may be the month


def find_date(text: str, language: Language = ENGLISH) -> tuple[PartialDate, str]:
    """The first date in a text, and what is left of the text."""
    if re.fullmatch("[0-9]{5}", text) and int(text) in _SERIALS:
        day = _SERIAL_ZERO + timedelta(days=int(text))
        return PartialDate(day.year, day.month, day.day), ""
    for match in (match for form in _FORMS for match in form.finditer(text)):
        if (found := _parts(match, language)) is not None:
            return found, f"{text[: match.start()]} {text[match.end() :]}"
    return PartialDate(), text


def _parts(match: re.Match[str], language: Language) -> PartialDate | None:
    said = match.groupdict()
    year = int(said.get("year") or 0) or None
    if short := said.get("short"):
        year = int(short) + (2000 if int(short) < 70 else 1900)
    if said.get("first"):
        return PartialDate(year, numbers=(int(said["first"]), int(said["second"]), said["mark"]))
    word, day = said["month"], int(said["day"]) if said.get("day") else None
    if word.isdigit():
        return PartialDate(year, int(word), day)
    leads = match.start("month") == match.start() and (day or not year)
    # In Spanish `mar 5` is a Tuesday, and `5 mar` is in March.
    if (month := language.month(word)) is None or (leads and language.weekday(word) is not None):
        return None
    return PartialDate(year, month or None, day)


def parse_date(text: str, order: DateOrder | None = None) -> date:
    """Raises ValueError with the fix. `order` never affects a date that starts with its year."""
    found, weekday = _whole_date(fold(text))
    readings = _readings(found)
    if found.numbers:
        order = order or ("dmy" if found.numbers[2] == "." and "dmy" in readings else None)
        if order and readings and order not in readings:
            raise ValueError(f"dates here are read {order_words(order)}, and then there is no such day")
    days = [readings[order]] if order in readings else sorted(set(readings.values()))
    if not days:
        raise ValueError("there is no such day; check the day and the month")
    fitting = [day for day in days if weekday in (None, day.weekday())]
    if not fitting:
        actual = WEEKDAYS[days[0].weekday()].title()
        raise ValueError(f"{days[0]} is a {actual}; correct the weekday or the date")
    if len(fitting) > 1:
        raise AmbiguousDate(f"this could be {fitting[0]} or {fitting[1]}; write the one that you mean")
    if not limits.FIRST_YEAR <= fitting[0].year <= limits.LAST_YEAR:
        raise ValueError(f"use a year from {limits.FIRST_YEAR} to {limits.LAST_YEAR}")
    return fitting[0]


@lru_cache(maxsize=65536)
def _whole_date(text: str) -> tuple[PartialDate, int | None]:
    """The date and any weekday that make up all of the text: in English, else in any language."""
    is_range = re.search(r"[^\W\d]\.? [0-9]{1,2}-[0-9]{2}$", text)  # `Jan 18-22` is no day of 2022
    for language in () if is_range else _languages_for(text):
        besides = (match for form in _WEEKDAY_BESIDE if (match := re.fullmatch(form, text)))
        ways = [(one["date"], language.weekday(one["weekday"])) for one in besides]
        for rest, weekday in [*(way for way in ways if way[1] is not None), (text, None)]:
            found, left = find_date(rest, language)
            if found.year and not left.strip(" .") and (found.numbers or (found.month and found.day)):
                return found, weekday
    raise ValueError("this is not a date; write one such as 2027-01-04")


def _languages_for(text: str) -> Iterator[Language]:
    yield ENGLISH
    words = re.findall(r"[^\W\d_]{3,}", text)
    if any(ENGLISH.month(word) is None and ENGLISH.weekday(word) is None for word in words):
        yield any_language()


def _readings(found: PartialDate) -> dict[DateOrder, date]:
    first, second = found.numbers[:2] if found.numbers else (found.day or 0, found.month or 0)
    readings: dict[DateOrder, date] = {}
    with suppress(ValueError):
        readings["dmy"] = date(found.year or 0, second, first)
    with suppress(ValueError):
        readings["mdy"] = date(found.year or 0, *((first, second) if found.numbers else (second, first)))
    return readings


def order_words(order: DateOrder) -> str:
    """'day first' or 'month first'."""
    return "day first" if order == "dmy" else "month first"


def order_of(file: str, cells: Collection[str], findings: Findings) -> DateOrder | None:
    """The order that most of a file's dates show. One that shows the other is refused later."""
    shown: dict[DateOrder, list[str]] = {"dmy": [], "mdy": []}
    found = (match[0] for cell in cells for match in _EITHER_ORDER.finditer(fold(cell[:10_000])))
    dates = sorted({text.removeprefix("to ") for text in found})
    for text in dates:
        with suppress(ValueError):
            parts, weekday = _whole_date(text)
            orders = [order for order, day in _readings(parts).items() if weekday in (None, day.weekday())]
            shown[orders[0] if orders else "dmy"] += [text] * (len(orders) == 1)
    order = max(shown, key=lambda order: len(shown[order]))
    if shown[order]:
        findings.notes.append(f"{file}: dates are read {order_words(order)}, because of {shown[order][0]}.")
        _refuse_swapped_dates(file, cells, order, findings)
        return order
    if dates and all("/" not in text and "-" not in text for text in dates):
        findings.notes.append(f"{file}: dates with dots are read day first.")
    return None


def _refuse_swapped_dates(file: str, cells: Collection[str], order: DateOrder, findings: Findings) -> None:
    """A spreadsheet set to the other order turns 03/04 into the wrong date, and leaves 25/04 as text."""
    converted = [match for cell in cells if (match := re.match("[0-9]{4}-([0-9]{2})-([0-9]{2})", cell))]
    swappable = [match[0] for match in converted if match[1] != match[2]]
    if file and swappable and all(int(match[2]) <= 12 for match in converted):
        findings.ask(
            file,
            f"its dates have two forms, so a spreadsheet may have swapped their day and month in those like "
            f"{min(swappable)}; correct them",
            Fix("--date-order", order, "if they are right"),
        )
