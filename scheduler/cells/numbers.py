"""Numbers as people type them, read exactly. Each function raises ValueError with the fix."""

import re
import unicodedata
from decimal import Decimal

from scheduler import limits

_PLAIN = re.compile(r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([ ',.])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_GROUPED_OR_DECIMAL = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_CLOCK = re.compile(r"([0-9]{1,7}) ?[:h] ?([0-5][0-9])(?::00| ?m| ?mins?)?")
_HUNDREDTH = Decimal("0.01")


def parse_number(text: str) -> Decimal:
    """From 0 up, with at most two decimals after a point or a comma."""
    text = _plain(text).removeprefix("+")
    if re.match(r"[-\u2212] ?[.,]?[0-9]", text):
        raise ValueError("a number cannot be negative; use 0 or more")
    if _GROUPED_OR_DECIMAL.fullmatch(text):
        raise ValueError(
            f"this could be thousands or decimals; write {re.sub('[.,]', '', text)}, or at most two decimals"
        )
    if grouped := _GROUPED.fullmatch(text):
        text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    if not _PLAIN.fullmatch(text):
        raise ValueError("this is not a number; write one such as 8 or 7.5")
    return _checked(Decimal(text.replace(",", ".")))


def parse_whole(text: str, least: int = 0, most: int = limits.NUMBER) -> int:
    """A whole number from `least` to `most`."""
    value = parse_number(text)
    if value != int(value) or not least <= value <= most:
        raise ValueError(f"use a whole number from {least} to {most:,}")
    return int(value)


def parse_hours(text: str) -> Decimal:
    """A number, which may also be written `7:30`, `7h30` or `7.5 h`."""
    text = re.sub(r"(?<=[0-9]) ?(h|hrs?|hours?)$", "", _plain(text))
    if clock := _CLOCK.fullmatch(text):
        return _checked(int(clock[1]) + Decimal(clock[2]) / 60)
    return parse_number(text)


def parse_contract(text: str) -> tuple[Decimal, str]:
    """Hours, and whether they are for a week or a month: `37.5`, or `184 per month`."""
    if per := re.fullmatch(r"(.+?) ?(?:per |a |/ ?)?(week|wk|fortnight|month|mo)(?:ly)?", _plain(text)):
        hours = _checked(round(parse_hours(per[1]) / (2 if per[2] == "fortnight" else 1), 2))
        return hours, "month" if per[2].startswith("m") else "week"
    return parse_hours(text), "week"


def parse_minutes(text: str) -> int:
    """Whole minutes, which may also be written `30 min`, `0:30` or `0.5 h`."""
    text = _plain(text)
    if text in ("no", "none", "n/a"):
        return 0
    if clock := _CLOCK.fullmatch(text):
        if int(clock[1]) >= 5:
            raise ValueError("this looks like a time of day; give the minutes that it lasts, such as 30")
        return 60 * int(clock[1]) + int(clock[2])
    in_hours = re.search("(h|hrs?|hours?)$", text)
    minutes = 60 * parse_hours(text) if in_hours else parse_number(re.sub(" ?(m|mins?|minutes?)$", "", text))
    if minutes != int(minutes):
        raise ValueError("use whole minutes such as 30, or hours such as 0.5 h")
    return int(minutes)


def _plain(text: str) -> str:
    if any(unicodedata.category(character) == "No" for character in text):  # NFKC would make 10² into 102
        return text
    return " ".join(unicodedata.normalize("NFKC", text).lower().replace("\u2019", "'").split())


def _checked(value: Decimal) -> Decimal:
    if value > limits.NUMBER:
        raise ValueError(f"this is too large; the most is {limits.NUMBER:,}")
    rounded = value.quantize(_HUNDREDTH)
    if value != rounded:
        raise ValueError(f"use at most two decimals, such as {rounded}")
    return Decimal(int(value)) if value == int(value) else value.normalize()
