"""How names are compared, and how numbers and lists are put into words."""

import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache

Number = int | Decimal | Fraction
HUNDREDTHS = 100  # numbers have at most two decimals, so they are whole numbers of these
_MOST_SUGGESTED = 3


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    """The form in which names, ids and skills are compared: case, spacing and Unicode form apart."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def names_meant(typed: str, names: Iterable[str]) -> list[str]:
    """The name that is spelled so, or else those that hold these whole words, such as a first name."""
    part, spellings = fold(typed), {fold(name): name for name in names}
    if part in spellings:
        return [spellings[part]]
    return [name for folded, name in spellings.items() if f" {part} " in f" {folded.replace(',', ' ')} "]


def did_you_mean(text: str, known: Iterable[str]) -> str:
    """'did you mean Ada Lind?' for the names that hold those words, else for the closest, or nothing."""
    typed, spellings = fold(text), {fold(name): name for name in known}
    close = [name for name in spellings if f" {typed} " in f" {name} "][:_MOST_SUGGESTED]
    close = close or get_close_matches(typed, spellings, n=1)
    return f"did you mean {' or '.join(spellings[name] for name in close)}?" if close else ""


def with_clock(job: str, clock: str) -> str:
    """'Night 22:00-06:00'. A job that is named by its times, as from an imported rota, has them once."""
    return job if clock in job else f"{job} {clock}"


def from_hundredths(amount: int) -> Decimal:
    """750 as 7.5."""
    return Decimal(amount) / HUNDREDTHS


@lru_cache(maxsize=4096)
def number(value: Number) -> str:
    """For people: at most two decimals, and none that are zero."""
    whole, rest = divmod(round(abs(Fraction(value)) * 100), 100)
    return f"{'-' if value < 0 else ''}{whole}.{rest:02}".rstrip("0").rstrip(".")


def json_number(value: Number | None) -> int | float | None:
    """For programs: an integer where it is one, else the nearest float."""
    if value is None:
        return None
    return int(value) if value == int(value) else float(value)


def count(amount: Number, noun: str, plural: str | None = None) -> str:
    """'1 place', '2 places'."""
    return f"{number(amount)} {noun if amount == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], most: int = 5) -> str:
    """'Ada, Bo and Cy', or 'Ada, Bo and 7 more' past `most`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
