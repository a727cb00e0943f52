"""The names of months and weekdays: in English, and from the Unicode CLDR in 25 other languages."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise

from scheduler.domain.text import fold
from scheduler.domain.time import WEEKDAYS

MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
WORD = r"[^\W\d_]+"
_OTHERS = "de fr es it nl pt pl sv da nb fi cs sk hu ro hr sl ca el ru uk tr id zh ja"


@dataclass(frozen=True, eq=False)
class Language:
    """January is 1 and Monday is 0. Month 0 is a word on which two fitting languages differ."""

    months: Mapping[str, int]
    weekdays: Mapping[str, int]

    def month(self, word: str) -> int | None:
        """The month that a word names, with or without its accents."""
        return self.months.get(plain(word))

    def weekday(self, word: str) -> int | None:
        """Accents count where they tell two days apart, as in Slovak `St` and `Št`."""
        return self.weekdays.get(fold(word).rstrip("."), self.weekdays.get(plain(word)))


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
    """The language in which these cells, in their order, name the most months and weekdays in a row.

    English unless another does better. One weekday alone, such as `Sam` or `Di`, may be a person, and counts
    only beside a number.
    """
    words = [
        (word, len(cell) < 32 and any(map(str.isdigit, cell)))
        for cell in cells
        for word in re.findall(WORD, fold(cell))
    ]
    dated = {word for word, beside_number in words if beside_number}

    def fit(language: Language) -> tuple[int, int]:
        days = [day for word, _ in words if (day := language.weekday(word)) is not None]
        steps = {(day, after) for day, after in pairwise(days) if after == (day + 1) % len(WEEKDAYS)}
        months = {word for word, _ in words if language.month(word)}
        weekdays = [word for word in dated - months if language.weekday(word) is not None]
        named = len(dated & months) + len(weekdays) * (len("".join(weekdays)) > 2)  # `VA 1` is a ward
        return named + len(steps) * (len(steps) > 1), len(set(days)) * (len(set(days)) > 2) + len(months)

    if len({ENGLISH.weekdays[word] for word, _ in words if len(word) > 2 and word in ENGLISH.weekdays}) > 1:
        return ENGLISH
    long_days = [word for word, _ in words if len(word) > 4]
    fits = {one: (*fit(one), sum(word in one.weekdays for word in long_days)) for one in languages()}
    best = [language for language, own in fits.items() if own == max(fits.values())]
    return ENGLISH if ENGLISH in best else _shared(best)


@cache
def any_language() -> Language:
    """For a date that stands alone: every word of a month, and those of weekdays on which all agree."""
    return _shared(languages())


def _shared(some: list[Language]) -> Language:
    months: dict[str, set[int]] = defaultdict(set)
    days: dict[str, set[int]] = defaultdict(set)
    for language in some:
        for found, names in ((months, language.months), (days, language.weekdays)):
            for word, number in names.items():
                found[word].add(number)
    return Language(
        {word: min(numbers) * (len(numbers) == 1) for word, numbers in months.items()},
        {word: min(numbers) for word, numbers in days.items() if len(numbers) == 1},
    )


@cache
def languages() -> list[Language]:
    """English, then the others. Loading them takes a fifth of a second."""
    from babel import Locale

    locales = [Locale(code) for code in _OTHERS.split()]
    return [ENGLISH, *(Language(_names(one.months, (3,)), _names(one.days, (2, 3))) for one in locales)]


def _names(forms: Mapping[str, Mapping[str, Mapping[int, str]]], lengths: tuple[int, ...]) -> dict[str, int]:
    """Each name in full and shortened; and its first letters, or it without accents, where they fit one."""
    names = {
        re.findall(WORD, fold(name).removeprefix("de ").removeprefix("d\u2019"))[0]: number
        for context in ("format", "stand-alone")
        for width in ("abbreviated", "wide")
        for number, name in forms[context][width].items()
        if re.search(WORD, name) and not name[0].isdigit()
    }
    others = {
        (form, number)
        for name, number in names.items()
        for start in (name, *(name[:length] for length in lengths))
        for form in (start, plain(start))
    }
    meanings = Counter(form for form, _ in others)
    names = {form: number for form, number in others if meanings[form] == 1} | names
    return {name: number for name, number in names.items() if len(name) > 1}
