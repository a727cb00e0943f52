"""The names of months and weekdays: in English, and from the Unicode CLDR in Europe's other languages."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

from scheduler.domain.text import fold
from scheduler.domain.time import WEEKDAYS

MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
WORD = r"[^\W\d_]+"
# Where two fit a sheet equally well, the earlier is taken.
_OTHERS = "de fr es it nl pt pl sv da nb fi cs sk hu ro hr sl ca el ru uk tr"


@dataclass(frozen=True, eq=False)
class Language:
    """Words are looked up in the form that `plain` gives. January is 1 and Monday is 0."""

    months: Mapping[str, int]
    weekdays: Mapping[str, int]


ENGLISH = Language(
    {name[:length]: month for month, name in enumerate(MONTHS, 1) for length in (3, 9)} | {"sept": 9},
    {f"{name}s"[:length]: day for day, name in enumerate(WEEKDAYS) for length in range(2, 11)} | {"weds": 2},
)


@lru_cache(maxsize=65536)
def plain(text: str) -> str:
    """Without capitals, accents or a final full stop, so that `Févr.` and `fevr` are one word."""
    letters = unicodedata.normalize("NFD", fold(text))
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).rstrip(".")


def language_of(cells: Iterable[str]) -> Language:
    """The language in which these cells name the most weekdays and months; English unless one does better.

    One weekday alone, such as `Sam` or `Di`, may be a person, and counts only beside a number.
    """
    words: dict[str, bool] = {}  # and whether it stands beside a number
    for cell in cells:
        for word in re.findall(WORD, plain(cell)):
            words[word] = words.get(word, False) or (len(cell) < 32 and any(map(str.isdigit, cell)))

    def fit(language: Language) -> tuple[int, int]:
        days = {language.weekdays[word] for word in words if word in language.weekdays}
        dated = sum(words[word] for word in words if word in language.weekdays or word in language.months)
        return dated, (len(days) if len(days) > 2 else 0) + sum(word in language.months for word in words)

    english = {ENGLISH.weekdays[word] for word in words if len(word) > 2 and word in ENGLISH.weekdays}
    return ENGLISH if len(english) > 1 else max(languages(), key=fit)


@cache
def languages() -> list[Language]:
    """English, then the others. Loading them takes a fifth of a second."""
    from babel import Locale

    locales = [Locale(code) for code in _OTHERS.split()]
    return [ENGLISH, *(Language(_names(one.months), _names(one.days)) for one in locales)]


def _names(forms: Mapping[str, Mapping[str, Mapping[int, str]]]) -> dict[str, int]:
    """Each name in full and shortened, and its first two or three letters where they fit only one."""
    names = {
        re.findall(WORD, plain(name).removeprefix("de ").removeprefix("d\u2019"))[0]: number
        for context in ("format", "stand-alone")
        for width in ("abbreviated", "wide")
        for number, name in forms[context][width].items()
        if re.search(WORD, name)
    }
    for length in (2, 3) if len(set(names.values())) == len(WEEKDAYS) else (3,):
        starts = {(name[:length], number) for name, number in names.items()}
        clear = [start for start in starts if sum(other[0] == start[0] for other in starts) == 1]
        names = dict(clear) | names
    return {name: number for name, number in names.items() if len(name) > 1}
