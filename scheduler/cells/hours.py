"""Times of day and the hours of a shift, as people type them: `9.30`, `0600-1400`, `Till 3:30p - 12a`.

A time is the time since midnight, so that 24:00 is one too. `hours_from` is the one place that decides what
hours without am or pm mean, whether they stand in one cell or two.
"""

import re
from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from scheduler import limits
from scheduler.cells.languages import plain
from scheduler.domain.text import fold
from scheduler.domain.time import DAY

HOUR = timedelta(hours=1)
NOON = timedelta(hours=12)

_WORDS = {"noon": NOON, "midday": NOON, "12 noon": NOON}
_SUFFIX = r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|h|hrs|uhr|u)?"
_FORMS = [
    re.compile(form + _SUFFIX)
    for form in (
        r"(?P<hour>[0-9]{1,2})(?:[:.hu](?P<minute>[0-9]{2})(?:[:.](?P<second>[0-9]{2})(?:[.,]0+)?)?)?",
        r"(?P<hour>[0-9]{1,2})(?P<minute>[0-9]{2})",
        r"(?P<hour>[0-9]{2})(?P<minute>[0-9]{2})(?P<second>[0-9]{2})",
        r"(?P<hour>[0-9]{1,2})\.(?P<minute>[0-4])",  # what a spreadsheet leaves of 9.30
    )
]
_AMOUNT = r"[0-9]{1,6}(?:[.,][0-9]+)?"
_LENGTH = re.compile(
    rf"(?P<bare>{_AMOUNT})|(?:(?P<hours>{_AMOUNT}) ?(?::|h|hrs?|hours?) ?)?"
    r"(?:(?P<minutes>[0-9]{1,6})(?::00| ?m| ?mins?| ?minutes?)?)?"
)
_HALF = r" ?(?:[ap]\.? ?m\b\.?|[ap]\b)"
_UNIT = r"(?: ?(?:h|hrs|uhr|u)\b)"
_CLOCK = r"[0-9]{1,2}(?:[:.hu][0-9]{2}){1,2}"
_TIME = rf"(?:(?:{_CLOCK}|[0-9]{{1,4}})(?:{_HALF}|{_UNIT})?|noon|midday|midnight)"
_TO = r"\s*[-\u2010-\u2015\u2212\uff0d\uff5e~]+\s*|\s*(?:to|until|till?|bis|à|às|tot)\s*|\s+as?\s+"
_JOINED = r"[^\W\u2e80-\ud7ff]"  # a letter of a script that has spaces between its words
_THEN_MONTH = r"(?<![:.]..)/[0-9]+(?:$|[,; ](?!-|to))"  # as in `4-18/9`
_RANGE = re.compile(
    rf"(?<!{_JOINED})(?<![:./])({_TIME})(?:{_TO})({_TIME})(?!{_JOINED}|:|{_THEN_MONTH})", re.IGNORECASE
)
_DASHED_DATE = re.compile(r"\b(?:(?:19|20)[0-9]{2}-[0-9]{1,2}-[0-9]{1,2}|[0-9]{1,2}-[0-9]{1,2}-[0-9]{2,4})\b")
_BETWEEN_PARTS = re.compile(r"\W*(?:and\W*)?", re.IGNORECASE)  # of a split shift
_HALF_DAY = re.compile(r"[0-9] ?[ap]\.? ?m?\.?(?![a-z])")  # am or pm
_TWELVE_HOUR = re.compile(r"([1-9]|1[0-2])(?:[:.][0-9]{2}){0,2}")  # unlike 05:00, 5:00 may be pm
_PAST_NOON = re.compile(r"(?<![0-9:./])(?:1[3-9]|2[0-4])(?:(:[0-9]{2})|(?![0-9/]))")
ANY_TIME = re.compile(_TIME, re.IGNORECASE)
# Without a second time, a bare number could be anything.
ONE_TIME = re.compile(
    rf"(?<![\w:.])(?:{_CLOCK}(?:{_HALF}|{_UNIT})?|[0-9]{{1,2}}(?:{_HALF}|{_UNIT})|noon)(?![\w:])",
    re.IGNORECASE,
)
OPEN_END = r"(?:\*|\.\.\.|…)"  # in place of a time, as in `...-14:00`
FROM_OR_UNTIL = re.compile(  # one end of a shift, in a remark
    r"(?i)\b(from|until|till?|ab|bis|desde|hasta|vanaf) [0-9]{1,2}([:.h][0-9]{2}| ?([ap]m|h|uhr)|(?=\)|$))"
)
_EARLIEST_START = 5 * HOUR  # `2-10` is an afternoon, since few shifts start at two in the morning
_SURELY_MORNING = 8 * HOUR  # `8-12` is a morning, but `5-9` may be an evening
# For each part of the day: its words, the hours in which its shifts start, and hours that are usual for one.
_PARTS = {
    "morning": (
        r"morning|am|a\.m|breakfast|vormittags?|morgens?|fruh|matin|matinee|manana|manha|mattina|ochtend",
        (4, 12), (9, 12),
    ),
    "midday": ("midday|lunch|lunchtime|mittags?|midi|mediodia|pranzo", (11, 14), (12, 14)),
    "afternoon": ("afternoon|nachmittags?|apres.midi|tarde|pomeriggio|middag", (12, 17), (13, 17)),
    "pm": (r"pm|p\.m", (12, 24), (13, 17)),
    "evening": ("evening|eve|dinner|abends?|soir|soiree|sera|avond", (17, 22), (18, 22)),
    "night": ("night|overnight|nachts?|nuit|noche|notte|noite", (19, 28), (22, 30)),
    "day": ("all.day|whole day|full day|any ?time|ganztags|journee", (0, 24), (0, 24)),
}  # fmt: skip

_DUTY = re.compile(
    r"\b(duty|(on.?)?call|primary|secondary|second|back.?up|standby|cover|pager|bereitschaft|astreinte"
    r"|garde|guardia|plantao|piket)\b|值班"
)
_AS_PARTS = {"early": "morning", "day": "morning", "waking": "night"}
# The ways in which a file writes hours past 12: with minutes (":") or without (""). See `clocks_in`.
Clocks = frozenset[str]


class Hours(NamedTuple):
    """A start and an end, as the time since the midnight that begins the start's day."""

    start: timedelta
    end: timedelta

    @classmethod
    def between(cls, start: timedelta, end: timedelta) -> "Hours":
        """An end that is not after the start is on the next day."""
        return cls(start, end if end > start else end + DAY)

    def __str__(self) -> str:
        return f"{clock(self.start)}-{clock(self.end if self.end == DAY else self.end % DAY)}"


class Found(NamedTuple):
    """Hours, and where they stand in the text."""

    hours: Hours
    begin: int
    stop: int
    guessed: bool  # written without am or pm, so that they could be twelve hours earlier or later


class Part(NamedTuple):
    """A part of the day."""

    name: str
    starts: Hours  # in which its shifts start
    usual: Hours


WHOLE_DAY = Hours(timedelta(), DAY)


def clock(time: timedelta) -> str:
    """'06:30', from the time since midnight."""
    hour, minute = divmod(int(time.total_seconds()) // 60, 60)
    return f"{hour:02}:{minute:02}"


def parse_time(text: str) -> timedelta:
    """From 00:00 to 24:00. Raises ValueError with the fix."""
    text = fold(text)
    if text in _WORDS:
        return _WORDS[text]
    if is_day_fraction(text):
        return day_fraction(text)
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if not match:
        raise ValueError("this is not a time; write one such as 09:30")
    hour, minute, second = int(match["hour"]), match["minute"] or "0", match.groupdict().get("second") or 0
    if match["half"]:
        if hour > 12 and match["half"] == "a":
            raise ValueError("an hour before noon is at most 12; leave out the am")
        hour = hour if hour > 12 else hour % 12 + 12 * (match["half"] == "p")
    minutes = int(minute.ljust(2, "0"))
    time = timedelta(hours=hour, minutes=minutes, seconds=int(second))
    if minutes > 59 or int(second) > 59 or time > DAY:
        raise ValueError("there is no such time; use one from 00:00 to 24:00")
    return time


def parse_length(text: str, in_minutes: bool = False) -> timedelta:
    """How long a job lasts: `8`, `7.5`, `7:30`, `7h30` or `90 min`. Raises ValueError with the fix."""
    match = _LENGTH.fullmatch(fold(text))
    if match is None or not any(match.groups()):
        raise ValueError("this is not a length of time; write one such as 7:30 or 90 min")
    hours, minutes, bare = (
        float((part or "0").replace(",", ".")) for part in match.group("hours", "minutes", "bare")
    )
    if bare > 24 and not in_minutes:
        raise ValueError(f"this could be hours or minutes; write {match['bare']} h or {match['bare']} min")
    length = timedelta(minutes=round(60 * hours + minutes + bare * (1 if in_minutes else 60)))
    if not timedelta() < length <= limits.JOB_DAYS * DAY:
        raise ValueError(f"use more than no time, and at most {limits.JOB_DAYS} days")
    return length


def is_day_fraction(text: str) -> bool:
    """Whether this is how a spreadsheet holds a time: 0.375 and 0.25, but not 0.30, which is 00:30."""
    return bool(re.fullmatch(r"0[.,](25|5|75|[0-9]{3,20})", text))


def day_fraction(text: str) -> timedelta:
    """To the minute where the digits given allow it, since they are cut off at some point."""
    days = Decimal(text.replace(",", "."))
    seconds, slack = days * 86400, Decimal(86400).scaleb(int(days.as_tuple().exponent))
    minutes = round(seconds / 60)
    return timedelta(seconds=minutes * 60 if abs(seconds - minutes * 60) <= slack else round(seconds))


@lru_cache(maxsize=4096)
def part_of_day(text: str) -> Part | None:
    """The part that a word such as `Morning` or `Night shift` names."""
    word = plain(text).removesuffix(" shift").removeprefix("turno ")
    for name, (words, *spans) in _PARTS.items():
        if re.fullmatch(f"(?:{words})s?", word):
            return Part(name, *(Hours(first * HOUR, last * HOUR) for first, last in spans))
    return None


def is_shift_word(text: str) -> bool:
    """Whether this is what any workplace might call a shift."""
    usual = "(long )?days?|early|late|mid|open|close|twilight|spat|diurno|noc?turno"
    return bool(part_of_day(text) or re.fullmatch(usual, plain(text).removesuffix(" shift")))


def is_duty_word(text: str) -> bool:
    """Whether a duty that is called so lasts its whole day, as `On call` does and `Night cover` does not."""
    words = re.findall(r"\w+", plain(text))
    is_of_a_shift = "shift" in words and "call" not in plain(text)
    return bool(_DUTY.search(plain(text))) and not (is_of_a_shift or any(map(is_shift_word, words)))


def clocks_in(cells: Iterable[str]) -> Clocks:
    """How these cells show the 24-hour clock. Beside `14-22`, `4-12` is a morning; beside `14:00`, not."""
    found = set()
    for cell in cells:
        times = [side for both in _ranges(cell) for side in both.groups()] or cell.split()[-1:]
        found |= {":" * bool(late[1]) for time in times if (late := _PAST_NOON.fullmatch(time[:5]))}
    return frozenset(found)


@lru_cache(maxsize=65536)
def hours_in(text: str, clocks: Clocks = frozenset()) -> tuple[Found, ...]:
    """Every range of times in the text, in order. A date is never one."""
    found: list[Found] = []
    for match in _ranges(text):
        since = found[-1].stop if found else 0
        is_split = found and _BETWEEN_PARTS.fullmatch(text, since, match.start())
        name = text[since : match.start()].strip() or text[match.end() :]
        try:
            hours = hours_from(match[1], match[2], name, clocks)
        except ValueError:
            continue
        is_bare = all(_TWELVE_HOUR.fullmatch(side) for side in match.groups())
        before = found[-1].hours if is_split and is_bare else None
        if before and hours.start <= before.start and before.end <= hours.start + NOON < DAY:
            hours = Hours(hours.start + NOON, hours.end + NOON)  # in `10-2, 5-9` the second follows the first
        is_open = is_bare and (hours.end >= NOON + HOUR or hours.start < _SURELY_MORNING)
        found.append(Found(hours, *match.span(), is_open))
    return tuple(found)


def _ranges(text: str) -> Iterable[re.Match[str]]:
    return _RANGE.finditer(without_dates(text[:1000]))


def without_dates(text: str) -> str:
    """With each date such as 2027-01-04 blanked out, so that its dashes make no range."""
    return _DASHED_DATE.sub(lambda date: "_" * len(date[0]), text)


def hours_from(left: str, right: str, name: str = "", clocks: Clocks = frozenset()) -> Hours:
    """The hours from one time to another, of a shift with that name. Raises ValueError with the fix.

    In `1-5pm`, `9am-5` and `9-5`, a time without am or pm is the one that makes the shift shorter.
    """
    left, right = (re.sub(r"(?<=[0-9]) ?u$", "", fold(side)) for side in (left, right))
    start = timedelta() if left == "midnight" else parse_time(left) % DAY
    end = DAY if right in ("midnight", "12 midnight") else parse_time(right)
    is_long, open_end = (end - start) % DAY > NOON, _TWELVE_HOUR.fullmatch(right)
    if open_end and _TWELVE_HOUR.fullmatch(left):
        is_literal, shift = ":" * (not left.isdigit()) in clocks, _moved_by_name(start, end, name)
        if start == end and shift is None and is_literal:
            return Hours.between(start, end)
        if start == end and shift is None and not left.isdigit():
            raise ValueError("this could last 12 hours or 24; write it with am and pm, or like 08:00-20:00")
        end += NOON * (end <= start)
        if shift is None:
            shift = NOON * (start < _EARLIEST_START and end <= NOON and not is_literal)
        return Hours(start + shift, end + shift)
    if is_long and _HALF_DAY.search(right) and not _HALF_DAY.search(left) and start < NOON + HOUR:
        start = (start + NOON) % DAY
    elif is_long and open_end and (_HALF_DAY.search(left) or end < start < NOON + HOUR):
        end = (end + NOON) % DAY
    return Hours.between(start, end)


def _moved_by_name(start: timedelta, end: timedelta, name: str) -> timedelta | None:
    """By how much hours without am or pm move so that they suit a name such as `Night`, if it tells."""
    words = re.findall(r"[^\W\d]+", fold(name))
    if "".join(words) in ("sleep", "sleepin", "sleepover") or (words == ["n"] and end >= 6 * HOUR):
        words = ["night"]  # but `9-5 N` may be in the north
    named = (part_of_day(_AS_PARTS.get(word, word)) for word in words)
    parts = (part.name for part in named if part)
    match next(parts, None):
        case "night":
            return -NOON if start >= NOON else NOON * (start >= _EARLIEST_START)
        case "evening" | "afternoon" | "pm":
            return NOON * (start < 10 * HOUR)
        case "morning":
            return timedelta()
    return None
