"""What a heading says of a day, a time and a name: `Fri 8`, `January 2027`, `Desk 4/1 9-5`."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from scheduler.cells.dates import DAY_NUMBER, ORDINAL, YEAR, find_date
from scheduler.cells.hours import ONE_TIME, Clocks, Hours, day_fraction, hours_in, parse_time
from scheduler.cells.languages import ENGLISH, WORD, Language, plain

_LONGEST = 300
_NO_YEAR = re.compile(r"(?<![\w:./])([0-3]?[0-9])([/.])([0-3]?[0-9])\.?(?![\w:/]| ?[ap]m)", re.IGNORECASE)
# A range within one month names it once. Each form comes with how it reads with the month at both ends.
_SHORT_RANGES = [
    (
        re.compile(rf"{DAY_NUMBER} ?- ?(?P<last>[0-3]?[0-9]){ORDINAL} (?P<month>{WORD})"),
        r"\g<day> \g<month> - \g<last> \g<month>",
    ),
    (
        re.compile(
            rf"(?<![0-9] )\b(?P<month>{WORD}) {DAY_NUMBER} ?- ?(?P<last>[0-3]?[0-9]){ORDINAL}(?=$|,? {YEAR})"
        ),
        r"\g<month> \g<day> - \g<month> \g<last>",
    ),
]
_DAY_ALONE = re.compile(rf"(?:day ?|(?!0+\b))([0-9]{{1,3}}){ORDINAL}[日号]?", re.IGNORECASE)
_NUMBERED_DAY = re.compile(r"(?i)day ?([1-9][0-9]{0,2})\b(?=\W+[0-9].*-.*[0-9]| [^\W\d]{3})")
_WEEKDAY_RANGE = re.compile(rf"\b({WORD})\.? ?(?:-|to|bis|thru|through) ?({WORD})", re.IGNORECASE)
_SIGNS = "月火水木金土日월화수목금토일"  # the weekdays, as Japanese and Korean write them after a date
_ONE_SIGN = re.compile(rf"\(([{_SIGNS}])\)")
_SEVERAL_DAYS = {"weekday": range(5), "weekend": range(5, 7), "daily": range(7)}
_ZONE = r"(?:GMT|UTC)(?:[+-][0-9:]+)?|[CEW]ES?T|[BI]ST|[ECMP][SD]T"
_EDGES = " \n\t-:;,.@/|_~"


class Label(NamedTuple):
    """Whatever parts a heading gives. `text` is what is left of it, such as a job's name."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    numbers: tuple[int, int, str] | None = None  # of `4/1`, with the mark between: either may be the month
    weekdays: tuple[int, ...] = ()  # several for `Mon-Fri`
    start: timedelta | None = None
    end: timedelta | None = None  # as in `Hours`
    text: str = ""
    more_days: int = 0  # after its first, in a range such as `4 Jan - 10 Jan`

    @property
    def has_date(self) -> bool:
        """Whether it gives a day of the month."""
        return self.day is not None or self.numbers is not None

    @property
    def has_month(self) -> bool:
        """Whether it gives a month, if only as one of two numbers."""
        return bool(self.month or self.numbers)

    @property
    def has_day(self) -> bool:
        """Whether it gives a day of the month or of the week."""
        return self.has_date or bool(self.weekdays)

    @property
    def hours(self) -> Hours | None:
        """Its start and end, if it has both."""
        return None if self.start is None or self.end is None else Hours(self.start, self.end)

    @property
    def is_timed(self) -> bool:
        """Whether it gives a start."""
        return self.start is not None

    @property
    def day_alone(self) -> "Label":
        """What it says of its first day, and nothing else."""
        return Label(self.year, self.month, self.day, self.numbers, self.weekdays)

    @property
    def but_midnight(self) -> "Label":
        """Without the 00:00 with which programs write a date alone."""
        is_midnight = self.has_date and self.start == timedelta() and self.end is None
        return self._replace(start=None) if is_midnight else self

    def timed(self, hours: Hours | None) -> "Label":
        """With these hours in place of its own, if there are any."""
        return self._replace(start=hours.start, end=hours.end) if hours else self

    def joined(self, other: "Label") -> "Label":
        """With the parts of a heading below or beside it. A second time or date is the end."""
        parts = {name: value for name, value in other._asdict().items() if value not in (None, (), "")}
        parts["more_days"] = self.more_days or other.more_days
        more, is_new_year = _days_between(self, other)
        if more:
            parts = {"more_days": more, "year": self.year or (other.year and other.year - is_new_year)}
        if self.start is not None and other.start is not None and self.end is other.end is None:
            parts |= Hours.between(self.start, other.start)._asdict()
        if self.text and other.text and self.text != other.text:
            parts["text"] = f"{self.text} {other.text}"
        return self._replace(**parts)


@lru_cache(maxsize=65536)
def read_label(text: str, language: Language = ENGLISH, clocks: Clocks = frozenset()) -> Label:
    """Never fails: what is neither a day nor a time stays in `text`."""
    if len(text) > _LONGEST or re.fullmatch(r"[-+\u2212][0-9.,]+", text):
        return Label(text=text)
    text = re.sub("[\u2010-\u2015\u2212]", "-", " ".join(unicodedata.normalize("NFKC", text).split()))
    parts: dict[str, Any] = {}
    if short := _ONE_SIGN.search(text):
        day = _SIGNS.index(short[1]) % 7
        return read_label(_without(text, short), language, clocks)._replace(weekdays=(day,))
    if both := _range_of_days(text, language):
        return both
    if serial := re.fullmatch(r"([0-9]{5})([.,][0-9]{1,20})", text):  # a spreadsheet's date with its time
        text = serial[1]
        parts["start"] = day_fraction("0" + serial[2])
    rest = _take_date(text.replace("_", " "), language, parts)
    if not parts and (numbered := _NUMBERED_DAY.match(rest)):
        parts["day"], rest = int(numbered[1]), rest[numbered.end() :]
    if len(found := hours_in(rest, clocks)) > 1:  # a split shift stays whole, for whoever reads the text
        rest = trimmed(_take_weekdays(rest, language, parts))
        return Label(**parts, text=rest)
    if found:
        parts |= found[0].hours._asdict()
        rest = f"{rest[: found[0].begin]} {rest[found[0].stop :]}"
    rest = _take_time(_take_numbers(rest, parts), parts)
    rest = trimmed(_take_weekdays(rest, language, parts))
    if not parts.keys() & {"day", "numbers"} and (alone := _DAY_ALONE.fullmatch(rest)):
        parts["day"], rest = int(alone[1]), ""
    elif re.fullmatch(YEAR, rest):
        parts["year"], rest = int(rest), ""
    return Label(**parts, text=rest) if parts else Label(text=text)


def trimmed(text: str) -> str:
    """What is left of a heading, without the brackets and marks that stood around what was taken."""
    text = " ".join(re.sub(r"[(\[][\s,@-]*[)\]]", " ", text).split()).strip(_EDGES)
    return text[1:-1].strip(_EDGES) if re.fullmatch(r"[(\[][^()\[\]]*[)\]]", text) else text


def _range_of_days(text: str, language: Language) -> Label | None:
    """Of `4 Jan - 10 Jan 2027`, `Week 4-10 January` or `Jan 4-10`."""
    if not re.search("[0-9].*(-| to ).*[0-9]", text):
        return None
    for form, filled_in in _SHORT_RANGES:
        if (match := form.search(text)) and language.month(match["month"]):
            text = text[: match.start()] + match.expand(filled_in) + text[match.end() :]
    for gap in re.finditer(r" ?- ?| to ", text):
        first: dict[str, Any] = {}
        last: dict[str, Any] = {}
        before = _take_numbers(_take_date(text[: gap.start()], language, first), first)
        after = _take_numbers(_take_date(text[gap.end() :], language, last), last)
        has_times = re.search("[0-9]:|[0-9] ?[ap]m", before + after)
        if _days_between(Label(**first), Label(**last))[0] and not has_times:
            before = _take_weekdays(before, language, first)
            return Label(**first, text=trimmed(before)).joined(Label(**last))
    return None


def _days_between(first: Label, last: Label) -> tuple[int, bool]:
    """From one date to another within about two months, else 0; and whether New Year lies between.

    Of two readings, it is the shorter.
    """
    if first.numbers and last.numbers:
        pairs = [(first.numbers[:2], last.numbers[:2]), (first.numbers[1::-1], last.numbers[1::-1])]
    elif first.month and first.day and last.month and last.day:
        pairs = [((first.month, first.day), (last.month, last.day))]
    else:
        return 0, False
    lengths, year = [], first.year or last.year or 2001
    for begin, end in pairs:
        with suppress(ValueError):
            lengths.append(((date(year + (end < begin), *end) - date(year, *begin)).days, end < begin))
    return min((length for length in lengths if length[0] < 63), default=(0, False))


def _without(text: str, match: re.Match[str]) -> str:
    return f"{text[: match.start()]} {text[match.end() :]}"


def _take_date(text: str, language: Language, parts: dict[str, Any]) -> str:
    found, rest = find_date(text, language)
    if found.year and not 1900 <= found.year < 2200:
        return text
    parts.update({name: value for name, value in found._asdict().items() if value is not None})
    return rest


def _take_numbers(text: str, parts: dict[str, Any]) -> str:
    match = None if parts.keys() & {"day", "numbers"} else _NO_YEAR.search(text)
    if match is None or not int(match[3]):
        return text
    if match[2] == "." and (int(match[3]) > 12 or re.fullmatch(r"[0-9]+\.[0-9]", match[0])):
        return text  # 9.30 is a time, and 7.5 a number
    parts["numbers"] = int(match[1]), int(match[3]), match[2]
    return _without(text, match)


def _take_time(text: str, parts: dict[str, Any]) -> str:
    if "start" not in parts and (match := ONE_TIME.search(text)):
        with suppress(ValueError):
            parts["start"] = parse_time(match[0])
            return re.sub(rf"\b(?:at|from|{_ZONE})\s*$", "", _without(text, match))
    return text


def _take_weekdays(text: str, language: Language, parts: dict[str, Any]) -> str:
    for match in _WEEKDAY_RANGE.finditer(text):
        first, last = map(language.weekday, match.groups())
        if first is not None and last is not None:
            parts["weekdays"] = tuple((first + step) % 7 for step in range((last - first) % 7 + 1))
            return _without(text, match)
    words = list(re.finditer(rf"\b({WORD})(?i:-feira)?(?![^\W\d])\.?", text))
    for match in words:
        word, day = plain(match[1]), language.weekday(match[1])
        # Two letters are a weekday only at the start of a short heading: not in `what we need`.
        if day is not None and (len(word) > 2 or (match is words[0] and len(words) <= 2)):
            parts["weekdays"] = (day,)
            return _without(text, match)
        if several := _SEVERAL_DAYS.get(word.removesuffix("s")):
            parts["weekdays"] = tuple(several)
            return _without(text, match)
    return text
