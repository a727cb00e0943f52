"""Reads a rota's grid that has a line for each shift, or for each week, with names in its cells."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from scheduler.cells.labels import Label
from scheduler.cells.marks import is_amount
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, Period
from scheduler.importing.sheets.blocks import Block, Heading, Line
from scheduler.importing.sheets.codes import Codes, has_known_people, names_in
from scheduler.importing.sheets.dating import Run, dates_of
from scheduler.importing.sheets.layout import Rota
from scheduler.importing.sheets.scan import Scan
from scheduler.importing.sheets.sides import labelled_lines
from scheduler.importing.sheets.slots import Column, cell_of, dated_columns, grouped, part_of_day, with_ends
from scheduler.schema.kinds import JOBS

Body = list[tuple[Line, Label, dict[str, str]]]


def read_by_shifts(blocks: list[Block], scan: Scan) -> tuple[Rota, Codes, set[int]]:
    """The rota, what its headings were taken to mean, and the positions of the lines that were read."""
    rota, codes = Rota(), Codes(scan)
    bodies = [_body(block, scan) for block in blocks]
    by_week = any(label.has_date for body in bodies for _, label, _ in body)
    for block, line, label, location, columns in (_weeks if by_week else _days)(blocks, bodies, scan):
        usual = 6 if not by_week and _is_weekly(block, columns) else 0
        for heading, positions, day in (column for column in columns if column.day):
            assert day
            more = heading.label.more_days or usual
            days = Period(day, day + DAY * (6 if more == 7 else more))  # Monday to Monday is one week
            rota.days.update(days)
            for first, shift in _shifts(heading.label.joined(label), days, scan):
                for person, hours in names_in(cell_of(line, positions), scan):
                    own = replace(shift, start=hours.start, end=hours.end) if hours else shift
                    codes.add(rota, block.address(line, heading), person, first, own, location)
    return rota, codes, {line.position for body in bodies for line, _, _ in body}


def _shifts(shift: Label, days: Period, scan: Scan) -> list[tuple[date, Label]]:
    """A duty for several days is one shift, unless it has daily hours or is a known job of a day or less."""
    jobs = (
        [job for job in scan.known.records(JOBS) if fold(shift.text) in (fold(job.name), fold(job.id))]
        if len(days) > 1
        else []
    )
    if len(days) == 1 or shift.hours or any(job.end - job.start <= DAY for job in jobs):
        return [(day, shift) for day in days]
    return [(days.first, shift if jobs else replace(shift, start=0 * DAY, end=len(days) * DAY))]


def _days(
    blocks: list[Block], bodies: list[Body], scan: Scan
) -> Iterator[tuple[Block, Line, Label, str, list[Column]]]:
    """Each line with its shift, its location and the block's columns."""
    shifts = [{str(label) for _, label, _ in body} for body in bodies]
    for block, body, columns in zip(blocks, bodies, dated_columns(blocks, shifts, scan), strict=True):
        labels = with_ends([label for _, label, _ in body], [None] * len(body))
        for (line, _, others), label in zip(body, labels, strict=True):
            yield block, line, label, others.get("location", ""), columns


def _weeks(
    blocks: list[Block], bodies: list[Body], scan: Scan
) -> Iterator[tuple[Block, Line, Label, str, list[Column]]]:
    """The same, where each line names a week and each column a weekday."""
    weeks = [label for body in bodies for _, label, _ in body if label.has_date]
    run = Run([Heading(0, label, label.text or str(label.day)) for label in weeks])
    starts = dict(zip(weeks, dates_of([run], scan)[0], strict=True))
    for block, body in zip(blocks, bodies, strict=True):
        for line, label, others in body:
            start = starts.get(label)
            columns = [
                Column(heading, positions, start + DAY * ((heading.label.weekdays[0] - start.weekday()) % 7))
                for heading, positions in grouped(block.headings)
                if start and heading.label.weekdays
            ]
            name = re.sub(r"(?i)^(week|w/c)( of| commencing| beginning| [0-9]+)?", "", label.text).strip()
            yield block, line, replace(label, text=name), others.get("location", ""), columns


def _body(block: Block, scan: Scan) -> Body:
    """Without lines of numbers, and those that name neither a known person nor a shift."""
    kept = []
    for line, label, others in labelled_lines(block, scan):
        cells = [line.cells[one.at] for one in block.headings if line.cells[one.at]]
        is_shift = label.start is not None or scan.known.jobs.spelling(label.text) or part_of_day(label.text)
        could_be = is_shift or not scan.known.people or scan.options.add_people
        if not all(map(is_amount, cells)) and (could_be or any(has_known_people(one, scan) for one in cells)):
            kept.append((line, label, others))
    return kept


def _is_weekly(block: Block, columns: list[Column]) -> bool:
    """Whether its days are called weeks, and are whole weeks apart."""
    called = re.search(r"\bweek\b|w/c", fold(" ".join([*block.sides.values(), block.headings[0].text])))
    days = {column.day for column in columns if column.day}
    return bool(called) and len(days) > 1 and len({day.weekday() for day in days}) == 1
