"""The cells of a rule, as people write them and as `list` writes them back.

Each parser takes text that is not empty, and raises ValueError with the fix.
"""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Literal

from scheduler import limits
from scheduler.cells import forms
from scheduler.cells.dates import DateOrder
from scheduler.cells.forms import HOLIDAYS, Choice, Form, parse_date_range, parse_day, read_list
from scheduler.cells.numbers import parse_whole
from scheduler.domain import recurrence
from scheduler.domain.records import Cycle, Day, Days, Selection
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, WEEKDAYS

_HEAVIEST = 100
_UNITS = Choice({
    "jobs": "job, shifts, shift, duties, places",
    "hours": "hour, hrs, hr, h",
    "days": "day, working days, work days, days worked, days on",
    "days off": "day off, off days, free days, rest days",
    "weekends": "weekend, working weekends, weekends worked",
    "people": "person, heads, head count, staff",
    "cost": "costs, money, pay, wages",
})  # fmt: skip
_STRETCHES = Choice({
    "roster": "rota, period, schedule, planning period, total",
    "day": "daily, calendar day, same day",
    "week": "weekly, wk, calendar week, same week",
    "month": "monthly, calendar month",
    "year": "yearly, annual, annually, calendar year",
    "moment": "at once, at a time, time, instant, at the same time",
    "next day": "day after, following day, tomorrow",
    "day before": "previous day, yesterday, eve",
    "2 weeks": "fortnight, fortnightly",
})  # fmt: skip
_STRENGTHS = Choice({
    "must": "hard, required, mandatory, strict, always",
    "should": "soft, wish, prefer, preferred, preference, nice to have",
})  # fmt: skip
_ROLLING = re.compile(r"([0-9]{1,6})[ -]?(?:consecutive )?(d|days?|w|wks?|weeks?|h|hrs?|hours?)(?: rolling)?")
_BEFORE_A_STRETCH = re.compile(r"^(?:(?:per|in|at|any|every|each|an?|the|rolling) |/ ?)+")
_NOT = re.compile(
    r"(?:not|(?:(?:all|any|anybody|anyone|everybody|everyone|every day) )?except"
    r"|(?:all|everybody|everyone) but)[ :]+(?=\S)",
    re.IGNORECASE,
)
_ALL = Choice({
    "all": "*, any, everybody, everyone, anybody, anyone, all staff, all employees, all jobs, all shifts, "
    "every job, any job, any shift"
})  # fmt: skip
_EVERY_DAY = Choice({"all": "*, any, daily, every day, any day, all days, always"})
_EVERY = re.compile(
    r"every (?:([0-9]{1,6}|other)(?:st|nd|rd|th)? )?(day|week)s?(?: (?:from|starting) (.+))?", re.IGNORECASE
)
_EACH = re.compile(r"each(?: of)?[ :]+(?=\S)", re.IGNORECASE)
_OFF = ("", "-", "off")  # whatever the jobs are called
_TURNS = Choice({"off": "day off, free, rest", "any": "*, ?"})
_QUOTED = re.compile(r'(?:^|(?<=[;,])) *"((?:[^"]|"")+)" *(?=[;,]|$)')
_NEEDS_QUOTES = f'(?i)[;,"]|^{_NOT.pattern}|^{_EACH.pattern}'
_SEPARATORS = (";", ",", r" (?:and|or) |[&/+]")  # the surest first
_DAYS_FIX = "use weekdays such as mon-fri, dates such as 2027-01-04 to 2027-01-10, weekends or holidays"


class _Kinds:
    """The words of the `rule` column. The rules are slow to load, so they wait until a cell is read."""

    @cached_property
    def _choice(self) -> Choice:
        from scheduler.rules.kinds import KINDS

        return Choice({name: kind.spellings for name, kind in KINDS.items()})

    def __call__(self, text: str) -> str:
        return self._choice(text)

    def __iter__(self) -> Iterator[str]:
        return iter(self._choice.words)


def parse_unit(text: str) -> str:
    """What a rule counts."""
    if fold(text) in ("night", "nights"):
        raise ValueError("to count nights, put nights in jobs, and leave the unit empty")
    return _UNITS(text)


def parse_per(text: str) -> str:
    """A calendar stretch such as `week`, or a rolling one such as `4 weeks`."""
    words = _BEFORE_A_STRETCH.sub("", fold(text))
    if rolling := _ROLLING.fullmatch(words):
        if not (length := int(rolling[1])):
            raise ValueError("a stretch lasts at least an hour; use one such as 24 hours or 7 days")
        noun = {"h": "hour", "d": "day", "w": "week"}[rolling[2][0]]
        return f"{length} {noun}{'s' * (length > 1)}"
    if word := _STRETCHES.get(text) or _STRETCHES.get(words):
        return word
    raise ValueError(
        "use roster, day, week, month, year, moment, next day or day before, "
        "or a length such as 7 days, 4 weeks or 24 hours"
    )


def parse_over(text: str) -> str:
    """The weeks over which an average is taken."""
    with suppress(ValueError):
        if re.fullmatch("[0-9]+ weeks?", weeks := parse_per(f"{text} weeks" if text.isdecimal() else text)):
            return weeks
    raise ValueError("use a number of weeks, such as 17 weeks")


def parse_strength(text: str) -> int | Literal["must"]:
    """`must`, or the weight of a wish, which is 1 for `should`."""
    if word := _STRENGTHS.get(text):
        return "must" if word == "must" else 1
    try:
        return parse_whole(text, 1, _HEAVIEST)
    except ValueError:
        raise ValueError(f"use must, should, or a whole weight from 1 to {_HEAVIEST}") from None


def parse_rule_days(text: str, order: DateOrder | None) -> Days:
    """Weekdays, dates, ranges of either and `holidays`, perhaps after `not`. Ranges that touch are joined."""
    if _EVERY_DAY.get(text):
        return Days()
    negation = _NOT.match(text)
    listing = re.sub(" (?:and|or|&) ", ";", text[negation.end() if negation else 0 :], flags=re.IGNORECASE)
    if not (parts := list(read_list(listing, lambda part: _some_days(part, order)))):
        raise ValueError(_DAYS_FIX)
    ranges: list[tuple[date, date]] = []
    for first, last in sorted(both for part in parts for both in part.ranges):
        if ranges and first <= ranges[-1][1] + DAY:
            first, last = ranges[-1][0], max(last, ranges.pop()[1])
        ranges.append((first, last))
    return Days(
        weekdays=tuple(sorted({day for part in parts for day in part.weekdays})),
        ranges=tuple(ranges),
        cycles=tuple(sorted({cycle for part in parts for cycle in part.cycles})),
        holidays=any(part.holidays for part in parts),
        negated=bool(negation),
    )


def _some_days(text: str, order: DateOrder | None) -> Days:
    if HOLIDAYS.get(text):
        return Days(holidays=True)
    if cycle := _cycle(text, order):
        return Days(cycles=(cycle,))
    if any(map(str.isdigit, text)):
        return Days(ranges=(parse_date_range(text, order),))
    with suppress(ValueError):
        return Days(weekdays=recurrence.weekdays_in(text))
    raise ValueError(f"'{text}' is no day; {_DAYS_FIX}")


def _cycle(text: str, order: DateOrder | None) -> Cycle | None:
    """`every 3 weeks from 2027-01-04 to 2027-01-10`. None for text that does not begin so."""
    if not (found := _EVERY.fullmatch(text.strip())):
        return None
    many = 2 if (found[1] or "").lower() == "other" else int(found[1] or 1)
    every = many * (7 if found[2].lower() == "week" else 1)
    if not found[3]:
        raise ValueError(f"say when it first is, as in {text.strip()} from 2027-01-04")
    first, last = parse_date_range(found[3], order)
    if not (last - first).days < every <= limits.CYCLE_DAYS:
        raise ValueError(
            f"days repeat after 1 to {limits.CYCLE_DAYS} days, and not before they end; change one"
        )
    return Cycle(first, last, every)


def parse_pin_day(text: str, order: DateOrder | None) -> Day | Cycle:
    """A weekday, a date, or days that repeat."""
    return _cycle(text, order) or parse_day(text, order)


def days_text(days: Days) -> str:
    """The cell that `parse_rule_days` reads as these days."""
    parts = [WEEKDAYS[day][:3] for day in days.weekdays]
    parts += [str(first) if first == last else f"{first} to {last}" for first, last in days.ranges]
    return "not " * days.negated + ";".join([*parts, *map(str, days.cycles), *["holidays"] * days.holidays])


def parse_selection(text: str, spelling: Callable[[str], str | None]) -> Selection:
    """A list of people or of jobs, perhaps after `not`.

    `spelling` gives a known word as it is kept, and None for any other. A known word is never taken apart,
    so `Byron, Ada` can be one person. An unknown one stays in the result, for the caller to refuse.
    """
    if word := spelling(text):
        return Selection((word,))
    if _ALL.get(text):
        return Selection()
    if each := _EACH.match(text):
        return replace(rest := parse_selection(text[each.end() :], spelling), each=bool(rest.words))
    negation = _NOT.match(text)
    words: dict[str, str] = {}
    for at, part in enumerate(_QUOTED.split(text[negation.end() if negation else 0 :])):
        found = [part.replace('""', '"')] if at % 2 else _words(part, spelling, _SEPARATORS)
        words |= {fold(kept): kept for kept in (spelling(word) or word for word in found)}
    if not words:
        raise ValueError("this names nobody and nothing; name some, or leave it empty for all")
    return Selection(tuple(words.values()), bool(negation))


def parse_turns(text: str, spelling: Callable[[str], str | None]) -> Selection:
    """A pattern's cycle: a job, `off` or `any` for each day. A dash is a day off, and so is an empty day."""
    line, separator = text.strip().removesuffix(";"), ";" if ";" in text else ","
    days = map(str.strip, next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
    words = ("off" if fold(day) in _OFF else spelling(day) or _TURNS.get(day) or day for day in days)
    return Selection(tuple(words))


def _words(text: str, spelling: Callable[[str], str | None], separators: tuple[str, ...]) -> Iterator[str]:
    if not (text := text.strip()):
        return
    if spelling(text) or not separators:
        yield text
        return
    surest, others = separators[0], separators[1:]
    parts = [word for part in re.split(surest, text) for word in _words(part, spelling, others)]
    yield from parts if others or any(map(spelling, parts)) else [text]


def selection_text(selection: Selection) -> str:
    """The cell that `parse_selection` reads as this selection. A word that could be misread is in quotes."""
    words = (forms.quoted(word, _NEEDS_QUOTES) for word in selection.words)
    return "each " * selection.each + "not " * selection.negated + ";".join(words)


_KINDS = _Kinds()
KIND = Form("KIND", _KINDS, choices=_KINDS)
UNIT = Form("UNIT", parse_unit, choices=_UNITS.words)
PER = Form("STRETCH", parse_per, choices=("roster", "day", "week", "month", "year", "7 days", "4 weeks"))
OVER = Form("WEEKS", parse_over, choices=("4 weeks", "17 weeks", "24 weeks"))
STRENGTH = Form("must|should|N", parse_strength, choices=_STRENGTHS.words)
RULE_DAYS = Form("DAYS", parse_rule_days, dated=True, is_list=True)
PIN_DAY = replace(forms.DAY, parse=parse_pin_day)
SELECTION = Form("LIST", forms.parse_long_text, is_list=True)  # its words are looked up later
