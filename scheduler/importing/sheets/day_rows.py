"""Rows of headings that only count the days, or give only the first letters of the weekdays."""

from collections.abc import Sequence

from scheduler.cells.labels import Label
from scheduler.cells.languages import ENGLISH, Language, languages, plain


def counting(labels: dict[int, Label]) -> dict[int, Label]:
    """The longest run of numbers that count days: 29, 30, 1, 2, perhaps without weekends."""
    runs: list[list[int]] = [[]]
    for at, label in labels.items():
        before = labels[runs[-1][-1]].day if runs[-1] else None
        assert label.day is not None
        if before is None or 0 < label.day - before <= 3 or (before >= 26 and label.day <= 3):
            runs[-1].append(at)
        else:
            runs.append([at])
    return {at: labels[at] for at in max(runs, key=len)}


def weekday_initials(cells: Sequence[str]) -> dict[int, Label]:
    """The weekdays of a row such as M T W T F S S."""
    short = {at: plain(cell) for at, cell in enumerate(cells) if 0 < len(cell) <= 2 and cell.isalpha()}
    if len(short) < 5 or len(set(short.values())) < 3 or len(short) * 2 <= sum(map(bool, cells)):
        return {}
    days = _weekdays_of(list(short.values()), ENGLISH)
    if not days and all(
        a != c or a != b for a, b, c in zip(*(list(short.values())[n:] for n in range(3)), strict=False)
    ):
        days = next(filter(None, (_weekdays_of(list(short.values()), one) for one in languages())), [])
    return {at: Label(weekdays=(day,)) for at, day in zip(short, days, strict=False)}


def _weekdays_of(initials: list[str], language: Language) -> list[int]:
    for week in (7, 5):
        for first in range(week):
            days = [(first + step) % week for step in range(len(initials))]
            pairs = set(zip(initials, days, strict=True))
            names = language.weekdays.items()
            if all(any(day == own and name.startswith(start) for name, own in names) for start, day in pairs):
                return days
    return []
