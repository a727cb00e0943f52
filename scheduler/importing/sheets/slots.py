"""From headings to slots: their dates, their ends, and the parts of the day that they name."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

from scheduler.cells.hours import Hours
from scheduler.cells.labels import Label
from scheduler.cells.languages import plain
from scheduler.cells.marks import is_total
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period
from scheduler.importing.sheets.blocks import Block, Heading, Line
from scheduler.importing.sheets.dating import Days, Run, dates_of
from scheduler.importing.sheets.layout import Slot
from scheduler.importing.sheets.scan import Scan

HOUR = timedelta(hours=1)
_PARTS = {
    "morning": "morning|am|a\\.m|breakfast|vormittags?|morgens?|fruh|matin|matinee|manana|mattina|ochtend",
    "midday": "midday|lunch|lunchtime|mittags?|midi|mediodia|pranzo",
    "afternoon": "afternoon|nachmittags?|apres.midi|tarde|pomeriggio|middag",
    "pm": "pm|p\\.m",
    "evening": "evening|eve|dinner|abends?|soir|soiree|sera|avond",
    "night": "night|overnight|nachts?|nuit|noche|notte|noite",
    "day": "all.day|whole day|full day|any ?time|ganztags|journee",
}
# For each part of the day: the hours in which its jobs start, and the hours of a job that is made from it.
_HOURS_OF = {
    "morning": ((4, 12), (9, 12)), "midday": ((11, 14), (12, 14)), "afternoon": ((12, 17), (13, 17)),
    "pm": ((12, 24), (13, 17)), "evening": ((17, 22), (18, 22)), "night": ((19, 28), (22, 30)),
    "day": ((0, 24), (0, 24)),
}  # fmt: skip
_START = re.compile(r"(time |clock )?in|start|begin|from|on|von|beginn|debut|start time")
_END = re.compile(r"(time |clock )?out|end|finish|to|until|off|bis|ende|fin|end time")
_BESIDE = re.compile(r"breaks?|lunch break|h|cost|pay")


class Column(NamedTuple):
    """One heading of a rota, the positions of the cells under it, and its day if the month has it."""

    heading: Heading
    positions: list[int]
    day: date | None


def part_of_day(text: str) -> tuple[Hours, Hours] | None:
    """For a word such as `Morning`: the hours in which its jobs start, and its own usual hours."""
    word = plain(text).removesuffix(" shift")
    part = next((part for part, words in _PARTS.items() if re.fullmatch(f"(?:{words})s?", word)), None)
    if part is None:
        return None
    starts, usual = (Hours(first * HOUR, last * HOUR) for first, last in _HOURS_OF[part])
    return starts, usual


def grouped(headings: Sequence[Heading]) -> list[tuple[Heading, list[int]]]:
    """Each different heading with its columns, of which a day has several where they are In and Out."""
    kept = []
    for heading in headings:
        word = plain(heading.label.text)
        if _START.fullmatch(word) or _END.fullmatch(word):
            kept.append(heading._replace(label=replace(heading.label, text="")))
        elif not (word and (is_total(word) or _BESIDE.fullmatch(word))):
            kept.append(heading)
    groups = (
        list(group) for _, group in groupby(kept, lambda one: one.label if one.label.has_day else one.at)
    )
    return [(group[0], [heading.at for heading in group]) for group in groups]


def cell_of(line: Line, columns: list[int]) -> str:
    """What a line has under one heading, from all of its columns."""
    if len(columns) == 1:
        return line.cells[columns[0]]
    return "\n".join(_as_ranges(list(dict.fromkeys(filter(None, (line.cells[at] for at in columns))))))


def _as_ranges(cells: list[str]) -> list[str]:
    """Two times in a row are a range, and a number after them is its hours."""
    joined: list[str] = []
    is_time = re.compile(
        r"[0-9]{1,4}([:.h][0-9]{2}){0,2} ?([ap]\.?m?\.?|h)?|noon|midnight", re.IGNORECASE
    ).fullmatch
    for cell in cells:
        if joined and is_time(joined[-1]) and is_time(cell):
            joined[-1] += f"-{cell}"
        elif not joined or not re.fullmatch(r"[0-9]{1,2}([.,][0-9]+)?", cell):
            joined.append(cell)
    return joined


def slots_of(
    headings: Sequence[Heading], titles: Sequence[str], in_order: bool, scan: Scan
) -> list[list[Slot]]:
    """The slots of each heading. Weekdays without dates are those of every week, or with `--from` of one."""
    each = [
        (position, heading._replace(label=replace(heading.label, weekdays=weekdays)))
        for position, heading in enumerate(headings)
        for weekdays in list(combinations(heading.label.weekdays, 1)) or [heading.label.weekdays]
    ]
    labels = [heading.label for _, heading in each]
    has_dates = any(label.has_date for label in labels)
    dated = [
        heading for _, heading in each if heading.label.has_day and (has_dates or scan.options.first_day)
    ]
    in_order &= has_dates or len(set(labels)) < len(labels)  # the same weekday again is the next week's
    days = iter(dates_of([Run(dated, titles, in_order=in_order)], scan)[0] if dated else ())
    slots: list[list[Slot]] = [[] for _ in headings]
    for (position, _), label in zip(each, labels, strict=True):
        slot = Slot(None, next(iter(label.weekdays), None), label.start, label.end, label.text)
        if not (dated and label.has_day):
            slots[position].append(slot)
        elif day := next(days):
            own = Period(day, day + label.more_days * DAY)
            slots[position] += [slot._replace(day=one, weekday=None) for one in own]
    return slots


def dated_columns(blocks: Sequence[Block], names: Sequence[set[str]], scan: Scan) -> list[list[Column]]:
    """The columns of each block of a rota. `names` are those of each block's lines."""
    groups = [grouped(block.headings) for block in blocks]
    runs = [
        Run([heading for heading, _ in group], block.titles, frozenset(map(fold, own)))
        for block, group, own in zip(blocks, groups, names, strict=True)
    ]
    found = []
    for group, days in zip(groups, dates_of(runs, scan), strict=True):
        labels = with_ends([heading.label for heading, _ in group], days)
        parts = zip(group, labels, days, strict=True)
        found.append([Column(one._replace(label=label), at, day) for (one, at), label, day in parts])
    return found


def with_ends(labels: Sequence[Label], days: Days) -> list[Label]:
    """Where shifts on those days give only their starts, each lasts until the next."""
    slots = [Slot(day, None, label.start, label.end) for label, day in zip(labels, days, strict=True)]
    ends = ends_of(slots, 12 * HOUR)
    return [replace(label, end=ends.get(slot, label.end)) for label, slot in zip(labels, slots, strict=True)]


def ends_of(slots: Sequence[Slot], longest: timedelta = 6 * HOUR) -> dict[Slot, timedelta]:
    """For slots that give only a start: their end, by the shortest step between two of a day."""
    starts: dict[object, set[timedelta]] = defaultdict(set)
    for slot in slots:
        if slot.start is not None and slot.end is None:
            starts[slot.day, slot.weekday].add(slot.start)
    steps = [later - earlier for day in starts.values() for earlier, later in pairwise(sorted(day))]
    if not steps or min(steps) > longest:
        return {}
    return {slot: slot.start + min(steps) for slot in slots if slot.start is not None and slot.end is None}
