"""A rota as a grid: days along one edge, and along the other either people or shifts."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY
from scheduler.tables.cells.hours import WHOLE_DAY, hours_in
from scheduler.tables.cells.labels import Label
from scheduler.tables.cells.marks import is_nobody, is_off, leave_in, reply_in
from scheduler.tables.kinds import JOBS, RATINGS
from scheduler.tables.sheets.codes import Codes, is_key_line, key_of, names_in
from scheduler.tables.sheets.crosstab import Block, Heading, Line
from scheduler.tables.sheets.dating import Days, Run, dates_of
from scheduler.tables.sheets.headers import PERSON_COLUMNS, columns_meant
from scheduler.tables.sheets.layout import Claim, Rota, Slot, Unreadable
from scheduler.tables.sheets.listed import LIST
from scheduler.tables.sheets.recognising import AVAILABILITY_WORDS, ROTA_WORDS
from scheduler.tables.sheets.scan import Scan
from scheduler.tables.sheets.sides import labelled_lines, left_sides, named_lines, note_left_out
from scheduler.tables.sheets.slots import cell_of, ends_of, grouped, part_of_day

_NUMBER = re.compile(r"[0-9]+([.,:][0-9]+)?( ?h)?")


def claim(scan: Scan) -> Claim | None:
    """Sure of known names or jobs in the cells, and of words for off. Hours alone could be free times."""
    blocks = scan.blocks or (scan.dayless_blocks if scan.options.kind else [])
    cells = _cells(blocks, scan)
    if not cells:
        return None
    called = scan.is_called(f"{ROTA_WORDS}|schedule|shifts")
    is_marked = all(reply_in(cell) or _NUMBER.fullmatch(cell) for cell in cells) or scan.kind is RATINGS
    known = scan.known
    named = sum(n for cell, n in cells.items() if known.jobs.spelling(cell) or _has_people(cell, scan))
    has_off = any(len(cell) > 1 and (is_off(cell) or leave_in(cell) is not None) for cell in cells)
    sure = (named * 3 > cells.total() and not all(map(_NUMBER.fullmatch, cells))) or (
        (called or has_off) and not is_marked
    )
    doubt = "its days could show who works, who can work or how many are needed; say which with --as roster, "
    return Claim(
        lambda: _read(blocks, scan),
        sure and not scan.is_called(f"{AVAILABILITY_WORDS}|prefer|request|wish"),
        doubt + "--as availability or --as demand" if scan.blocks and not (is_marked and scan.kinds) else "",
        overrides=scan.is_called(ROTA_WORDS) or named * 2 > cells.total(),
    )


def _cells(blocks: list[Block], scan: Scan) -> Counter[str]:
    cells = Counter(
        line.cells[one.at]
        for block in blocks
        for line, _ in named_lines(block, scan)
        for one in block.headings
    )
    del cells[""]
    return cells


def _has_people(cell: str, scan: Scan) -> bool:
    return any(scan.known.people.spelling(name) for name, _ in names_in(cell, scan))


def _has_people_at_the_side(blocks: list[Block], scan: Scan) -> bool:
    """By known names, else by the header or the look of the side, else by the look of the cells."""
    cells = _cells(blocks, scan)
    names = {name for block in blocks for _, name in named_lines(block, scan) if name}
    for at_side, in_cells in (
        (
            sum(bool(scan.known.people.spelling(name)) for name in names),
            sum(_has_people(cell, scan) for cell in cells),
        ),
        (
            sum(bool(scan.known.jobs.spelling(cell)) for cell in cells),
            sum(bool(scan.known.jobs.spelling(name)) for name in names),
        ),
    ):
        if at_side != in_cells:
            return at_side > in_cells
    meant = columns_meant(blocks[0].sides, LIST, scan.options.renames).keys()
    shifts = [label for block in blocks for _, label, _ in labelled_lines(block, scan)]
    if not blocks[0].turned and not meant.isdisjoint(PERSON_COLUMNS):
        return True
    if sum(one.start is not None or one.has_day or bool(part_of_day(one.text)) for one in shifts) * 2 > len(
        shifts
    ):
        return False
    coded = sum(
        n for cell, n in cells.items() if len(cell) < 3 or hours_in(cell) or is_off(cell) or part_of_day(cell)
    )
    if coded * 3 > cells.total() or not left_sides(blocks[0]) or ("job" in meant and not blocks[0].turned):
        return coded * 3 > cells.total() and bool(left_sides(blocks[0]))
    # Several people share a job on one day, but one person seldom has several jobs.
    days = [
        list(filter(None, (line.cells[one.at] for line in block.lines)))
        for block in blocks
        for one in block.headings
    ]
    return sum(len(day) - len(set(day)) for day in days) * 4 > sum(map(len, days))


def _read(blocks: list[Block], scan: Scan) -> Rota:
    by_people = _has_people_at_the_side(blocks, scan)
    rota, used = Rota(has_codes=by_people), set[int]()
    if by_people:
        codes = _read_people(blocks, rota, used, scan)
    else:
        codes = Codes(scan)
        _read_shifts(blocks, rota, used, codes, scan)
    codes.warn_of_guesses()
    if not rota.days:
        raise Unreadable("no row of it names a person or a shift; put those before the first day")
    off = f"; took {listed(sorted(codes.off), 6)} as off" if codes.off else ""
    shape = "people and their shifts" if by_people else "shifts and who holds them"
    scan.findings.notes.append(
        f"{scan.sheet}: read as a rota of {shape}, {min(rota.days)} to {max(rota.days)}{off}."
    )
    note_left_out(blocks, used, scan)
    return rota


def _dated(
    blocks: list[Block], names: list[set[str]], scan: Scan
) -> Iterator[list[tuple[Heading, list[int], date | None]]]:
    """For each block, its headings with their columns and days."""
    groups = [grouped(block.headings) for block in blocks]
    runs = [
        Run([heading for heading, _ in group], block.titles, frozenset(map(fold, own)))
        for block, group, own in zip(blocks, groups, names, strict=True)
    ]
    for group, days in zip(groups, dates_of(runs, scan), strict=True):
        labels = _with_ends([heading.label for heading, _ in group], days)
        yield [
            (heading._replace(label=label), columns, day)
            for (heading, columns), label, day in zip(group, labels, days, strict=True)
        ]


def _with_ends(labels: list[Label], days: Days) -> list[Label]:
    slots = [Slot(day, None, label.start, label.end) for label, day in zip(labels, days, strict=True)]
    ends = ends_of(slots, DAY / 2)
    return [replace(label, end=ends.get(slot, label.end)) for label, slot in zip(labels, slots, strict=True)]


def _read_people(blocks: list[Block], rota: Rota, used: set[int], scan: Scan) -> Codes:
    texts = {fold(piece) for cell in _cells(blocks, scan) for piece in (cell, *re.split("[/+,]", cell))}
    bodies = [_people_lines(block, texts, scan) for block in blocks]
    data = {
        (one.at, line.position) if block.turned else (line.position, one.at)
        for block, lines in zip(blocks, bodies, strict=True)
        for line, _ in lines
        for one in block.headings
    }
    cells = {
        line.cells[one.at]
        for block, lines in zip(blocks, bodies, strict=True)
        for line, _ in lines
        for one in block.headings
    }
    codes = Codes(
        scan,
        key_of(scan, {fold(piece) for cell in cells for piece in (cell, *re.split("[/+,]", cell))}, data),
    )
    is_ticked = all(
        reply_in(cell) and not scan.known.jobs.spelling(cell)
        for cell in cells - {""}
        if leave_in(cell) is None
    )
    rota.has_codes = not is_ticked
    names = [{name for _, name in lines} for lines in bodies]
    for block, lines, columns in zip(blocks, bodies, _dated(blocks, names, scan), strict=True):
        rota.days.update(day for _, _, day in columns if day)
        role = columns_meant(block.sides, JOBS, scan.options.renames).get("name")
        role = role if role is not None and re.search("role|position|job", fold(block.sides[role])) else None
        for line, name in lines:
            used.add(line.position)
            person = "" if is_nobody(name) and not scan.known.people.spelling(name) else name
            rota.people.setdefault(person, block.address(line)) if person else None
            for heading, at, day in columns:
                if not (cell := cell_of(line, at)):
                    continue
                if is_ticked and reply_in(cell):
                    if reply_in(cell) != "yes":
                        continue
                    cell = heading.label.text
                elif (
                    role is not None
                    and (found := hours_in(cell))
                    and found[0].stop - found[0].begin == len(cell)
                ):
                    cell = f"{cell}\n{line.cells[role]}"
                if day:
                    shift = Label(start=heading.label.start, end=heading.label.end, text=cell)
                    codes.add(rota, block.address(line, heading), person, day, shift)
                elif codes.meanings(cell):
                    scan.findings.refuse(
                        block.address(line, heading), "this month has no such day; check --from"
                    )
    return codes


def _people_lines(block: Block, texts: set[str], scan: Scan) -> list[tuple[Line, str]]:
    """Each person's line, with any lines below it that have no name joined to it."""
    kept: list[tuple[Line, str]] = []
    follows = False
    for line, name in named_lines(block, scan):
        cells = [line.cells[one.at] for one in block.headings if line.cells[one.at]]
        is_known = scan.known.people.spelling(name)
        is_sum = all(_NUMBER.fullmatch(cell) and not scan.known.jobs.spelling(cell) for cell in cells)
        counts = (
            is_sum and not all(map(reply_in, cells)) and len(grouped(block.headings)) == len(block.headings)
        )
        if not name:
            if follows and cells and not is_sum:
                above, name = kept[-1]
                joined = [
                    "\n".join(dict.fromkeys(filter(None, pair)))
                    for pair in zip(above.cells, line.cells, strict=True)
                ]
                kept[-1] = above._replace(cells=joined), name
                block.lines.remove(line)
        elif is_known or (cells and not counts and not is_key_line(line, name, texts)):
            kept.append((line, name))
            follows = True
        else:
            follows = False
    return kept


def _read_shifts(blocks: list[Block], rota: Rota, used: set[int], codes: Codes, scan: Scan) -> None:
    bodies = [_shift_lines(block, scan) for block in blocks]
    weeks = [label for lines in bodies for _, label, _ in lines if label.has_date]
    if weeks:  # a row for each week, and a column for each weekday
        run = Run([Heading(0, label, label.text or str(label.day)) for label in weeks])
        starts = dict(zip(weeks, dates_of([run], scan)[0], strict=True))
        dated: list[list[tuple[Heading, list[int], date | None]]] = [
            [(heading, at, None) for heading, at in grouped(block.headings)] for block in blocks
        ]
    else:
        dated = list(_dated(blocks, [{str(label) for _, label, _ in lines} for lines in bodies], scan))
    for block, lines, columns in zip(blocks, bodies, dated, strict=True):
        whole_weeks = _is_weekly(block, [day for _, _, day in columns])
        for (line, _, extras), label in zip(
            lines, _with_ends([one for _, one, _ in lines], [None] * len(lines)), strict=True
        ):
            used.add(line.position)
            for heading, at, own in columns:
                day: date | None = own
                if weeks and (start := starts.get(label)) and heading.label.weekdays:
                    day = start + DAY * ((heading.label.weekdays[0] - start.weekday()) % 7)
                shift = heading.label.joined(
                    replace(label, text="") if weeks and not scan.known.jobs.spelling(label.text) else label
                )
                if whole_weeks and not shift.hours and not scan.known.jobs.spelling(shift.text):
                    shift = replace(shift, start=WHOLE_DAY.start, end=7 * DAY)
                rota.days.update([day] if day else ())
                for person, hours in names_in(cell_of(line, at), scan) if day else ():
                    assert day
                    own_shift = replace(shift, start=hours.start, end=hours.end) if hours else shift
                    codes.add(
                        rota, block.address(line, heading), person, day, own_shift, extras.get("location", "")
                    )


def _shift_lines(block: Block, scan: Scan) -> list[tuple[Line, Label, dict[str, str]]]:
    """Without lines of numbers, and those that name neither a known person nor a shift."""
    kept = []
    for line, label, extras in labelled_lines(block, scan):
        cells = [line.cells[one.at] for one in block.headings if line.cells[one.at]]
        is_shift = label.start is not None or scan.known.jobs.spelling(label.text) or part_of_day(label.text)
        could_be = is_shift or not scan.known.people or scan.options.add_people
        if not all(map(_NUMBER.fullmatch, cells)) and (
            could_be or any(_has_people(cell, scan) for cell in cells)
        ):
            kept.append((line, label, extras))
    return kept


def _is_weekly(block: Block, days: list[date | None]) -> bool:
    """Whether its days are called weeks, and are a week apart: then a duty lasts the week."""
    called = re.search(r"\bweek\b|w/c", fold(" ".join([*block.sides.values(), block.headings[0].text])))
    return bool(called) and len(days) > 1 and len({day.weekday() for day in days if day}) == 1
