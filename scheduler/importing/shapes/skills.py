"""A skills matrix: people along one edge, skills along the other, and ticks or levels between."""

import re
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from scheduler.cells.dates import NO_ORDER, ORDER_FIXES, AmbiguousDate, order_of, parse_date
from scheduler.cells.findings import Fix, shortened
from scheduler.cells.forms import DatedCells, changes_text, parse_changes, parse_list
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_cross, is_tick, is_total, reply_in
from scheduler.cells.sheet import Address
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY
from scheduler.importing.grids.grid import grid_of, grid_under
from scheduler.importing.headers import columns_meant, joined_name
from scheduler.importing.people import refuse_name
from scheduler.importing.readings import Claim, Fit, Unreadable, as_kinds, table_of
from scheduler.importing.scan import Line, Scan, lines_of
from scheduler.importing.shapes.table import NO_SKILL, kinds_of, skills_kept, table_kind
from scheduler.schema.columns import Table, header_word, header_words
from scheduler.schema.kinds import EMPLOYEES, RATINGS
from scheduler.schema.listing import cells_of

_HAS = re.compile(
    r"[0-9]{1,2}([.,][0-9])?|(l|level ?)[1-9]|[1-9] ?[-=(].*|[1-9][0-9]{0,2} ?%|trained|trainer|competent"
    r"|qualified|certified|completed?|done|valid|current|passed|signed off|expert|advanced|intermediate"
    r"|proficient|basic|beginner|novice|high|medium|low|good|excellent|[◔◑◕★]+"
)
_LACKS = re.compile(
    r"0([.,]0)? ?%?|0 ?[-=(].*|(l|level ?)0|not .*|no .*|untrained|expired|overdue|in training|training"
    r"|trainee|learning|in progress|planned|booked|pending|required|due|○"
)
_EXPIRY = re.compile(r"expir|valid (until|to|till)|renew|\bdue\b|gültig|ablauf")
_SKILL_WORDS = "skill|training|competenc|qualifi|certifi"


class _Matrix(NamedTuple):
    header: Line
    ours: dict[str, int]  # columns of the employees table, but for the names
    skills: dict[int, str]
    lines: list[Line]
    turned: bool


def claim(scan: Scan) -> Claim | None:
    """Certain if it is called skills or training, or if its ticks stand under no job or day."""
    if scan.sheet.format == "calendar" or (scan.is_ordinary and not scan.options.kind):
        return None
    matrix = _matrix(scan, turned=_is_turned(scan))
    if matrix is None:
        return (
            Claim("skills", Fit.ASKED, lambda: _from_list(scan))
            if "skills" in scan.header(EMPLOYEES).taken
            else None
        )
    names = list(matrix.skills.values())
    cells = {line.cells[at] for line in matrix.lines for at in matrix.skills} - {""}
    needed = sum(bool(scan.known.skills.spelling(name)) for name in names) * 2 > len(names)
    are_jobs = any(scan.known.jobs.spelling(name) for name in names)
    called = scan.is_called(_SKILL_WORDS) or any(
        re.search(_SKILL_WORDS, fold(cell))
        for line in scan.top
        if line.position < matrix.header.position
        for cell in line.cells
    )
    ticked = all(map(reply_in, cells)) and (needed or (any(map(is_tick, cells)) and not are_jobs))
    claim = Claim("skills", Fit.ASKED, lambda: _read(matrix, scan))
    if table_kind(scan) not in (None, EMPLOYEES, RATINGS) or RATINGS in scan.hinted:
        return claim
    if (called or ticked or (needed and not are_jobs)) and len(names) > 1:
        return claim._replace(fit=Fit.CERTAIN)
    if (needed or (not are_jobs and len(names) > 1)) and not grid_of(scan).blocks:
        fixes = as_kinds(
            skills="if they are skills", **({"ratings": "if they are liked so much"} if are_jobs else {})
        )
        fit = Fit.LIKELY if are_jobs else Fit.DOUBTFUL
        return claim._replace(fit=fit, doubt=f"nothing says what {listed(names, 3)} are", fixes=fixes)
    return claim


def _is_turned(scan: Scan) -> bool:
    """Whether the people are across the top."""
    across = max(sum(bool(scan.known.people.spelling(cell)) for cell in line.cells) for line in scan.top[:5])
    corners = (
        header_word(next(filter(None, line.cells))) for line in scan.top[:3] if sum(map(bool, line.cells)) > 2
    )
    return across > 1 or next(corners, "") in header_words(
        "skill, skills, competency, competence, training, course"
    )


def _has(cell: str, scan: Scan) -> bool | None:
    """Whether the cell gives the skill, or None if it is no mark."""
    text = fold(scan.options.meaning(cell) or cell)
    if not text or _LACKS.fullmatch(text) or reply_in(text) in ("no", "if need be"):
        return False
    label = scan.read(cell)
    return (
        True
        if reply_in(text) or _HAS.fullmatch(text) or (label.year and label.month and not label.text)
        else None
    )


def _matrix(scan: Scan, turned: bool) -> _Matrix | None:
    """The header is the last row above the marks, with its empty cells filled from the row above it."""
    top = lines_of(scan.sheet, turned=True, most=5000) if turned else scan.top
    marked = (
        at for at, line in enumerate(top[:30]) if at and any(_has(cell, scan) for cell in line.cells[1:])
    )
    first = next((at for at in marked if sum(map(bool, top[at - 1].cells)) > 1), None)
    if first is None:
        return None
    heads = [
        line
        for line in top[:first]
        if sum(bool(cell) and _has(cell, scan) is None for cell in line.cells) > 1
    ]
    heads = [
        line
        for line in heads
        if not any(map(scan.known.people.spelling, line.cells)) and "@" not in "".join(line.cells)
    ]
    if not heads:
        return None
    lowest = max(reversed(heads), key=lambda line: sum(map(bool, line.cells[2:])) + (line is heads[-1]))
    above = next((line for line in reversed(heads) if line.position < lowest.position), lowest)
    header = lowest._replace(
        cells=[own or other for own, other in zip(lowest.cells, above.cells, strict=True)]
    )
    ours = {} if turned else columns_meant(dict(enumerate(header.cells)), EMPLOYEES, scan.options.renames)
    lines = [
        line
        for line in (top if turned else scan.lines)
        if line.position > header.position and line.cells != header.cells
    ]
    declined = scan.options.renames.ignored_in(header.cells)
    skills = {}
    for at, name in enumerate(header.cells):
        cells = [line.cells[at] for line in lines[:500] if line.cells[at]]
        is_marked = sum(_has(cell, scan) is not None for cell in cells) * 4 >= len(cells) * 3
        is_other = at in ours.values() or at in declined or header_word(name) in NO_SKILL or is_total(name)
        if (
            (at or "name" in ours or "last_name" in ours)
            and name
            and is_marked
            and not is_other
            and not scan.read(name).has_day
            and scan.read(name).start is None
        ):
            skills[at] = " ".join(
                re.sub(r"^.*\[(.+)\]$", r"\1", name).replace(",", " ").replace(";", " ").split()
            )
    ours = {name: at for name, at in ours.items() if name not in ("name", "first_name", "last_name")}
    return _Matrix(header, ours, skills, lines, turned) if skills else None


def _read(matrix: _Matrix, scan: Scan) -> list[Table]:
    cells = {line.cells[at] for line in matrix.lines for at in matrix.skills}
    cross_is_no = any(map(is_tick, cells))
    rows, ends = [], _last_days(matrix, cells, scan)
    grid = grid_under(scan, matrix.header, dict.fromkeys(matrix.skills, Label()), matrix.lines, matrix.turned)
    kept = {strip.lines[0].position for strip in grid.body}
    left_out = [shortened(line.first) for line in matrix.lines if line.position not in kept]
    for strip in grid.body:
        line, name, address = strip.lines[0], strip.name, strip.address()._replace(column="")
        marks = {at: _has(line.cells[at], scan) for at in matrix.skills}
        is_remark = not any(strip.cells) and (len(name.split()) > 4 or re.search("[=:]", name))
        if not scan.known.people.spelling(name) and (not name or is_remark):
            left_out.append(shortened(line.first))
            continue
        for at in (at for at, has in marks.items() if has is None):
            fixes = (Fix("--code", f"{line.cells[at]}={word}") for word in ("yes", "no"))
            place = address._replace(column=matrix.skills[at])
            scan.findings.ask(
                place, "this is neither a tick nor a level; correct it", *fixes, cell=line.cells[at]
            )
        held = {
            matrix.skills[at]: ends.get((at, line.cells[at]), date.max)
            for at, has in marks.items()
            if has and not (cross_is_no and is_cross(line.cells[at]))
        }
        ours = {column: line.cells[at] for column, at in matrix.ours.items()}
        held = dict.fromkeys(parse_list(ours.get("skills", "")), date.max) | held
        rows.append((address, ours | _person(name, held, list(matrix.skills.values()), scan)))
    parts = [f"read as a matrix of the skills {listed(list(matrix.skills.values()), 12)}"]
    if any(_has(cell, scan) and not reply_in(cell) for cell in cells):
        parts.append("any level from 1 up counts as having the skill")
    if any(scan.read(cell).month for cell in cells):
        parts.append("a date is the last day of a skill" if ends else "a date is when a skill was gained")
    taken = [matrix.header.cells[at] for at in matrix.ours.values()]
    if ignored := [cell for cell in grid.beside()[1] if cell not in taken]:
        parts.append(f"ignored {listed(ignored, 12)}")
    scan.findings.notes.append(
        f"{scan.sheet}: {'; '.join(parts + [f'left out {listed(left_out)}'] * bool(left_out))}."
    )
    return _checked(rows, scan)


def _last_days(matrix: _Matrix, cells: set[str], scan: Scan) -> dict[tuple[int, str], date]:
    """The dates that end a skill, by position and cell: where a heading says so, or one is still to come."""
    order = scan.options.order or order_of(str(scan.sheet), cells, scan.findings)
    titles = " ".join(
        [*scan.names, *(line.first for line in scan.top if line.position < matrix.header.position)]
    )
    ends: dict[tuple[int, str], date] = {}
    for at, skill in matrix.skills.items():
        days, unclear = {}, False
        for cell in {line.cells[at] for line in matrix.lines}:
            with suppress(ValueError):
                try:
                    days[at, cell] = parse_date(cell, order)
                except AmbiguousDate:
                    days[at, cell], unclear = parse_date(cell, "dmy"), True
        if _EXPIRY.search(fold(f"{titles} {skill}")) or any(day > scan.known.today for day in days.values()):
            if unclear:
                raise Unreadable(NO_ORDER, *ORDER_FIXES)
            ends |= days
    return ends


def _person(name: str, held: dict[str, date], asked: list[str], scan: Scan) -> dict[str, str]:
    """From each skill's last day. Without `--replace`, those that are not asked about are kept."""
    name, today = scan.known.people.spelling(name) or name, scan.known.today
    held = {skill: last for skill, last in held.items() if last >= today}
    kept = [] if scan.options.replace else skills_kept(name, asked, list(held), scan)

    def skills_on(day: date) -> str:
        ended = {fold(skill) for skill, last in held.items() if last < day}
        return ";".join(skill for skill in (*kept, *held) if fold(skill) not in ended)

    cells = {"name": name, "skills": skills_on(today)}
    known = (
        cells_of(EMPLOYEES, one, scan.known.zone) for one in scan.known.records(EMPLOYEES) if one.name == name
    )
    before = parse_changes(next(known, {}).get("changes", ""))
    coming = {one.day: one.cells for one in before if one.side == "from"}
    days = {last + DAY for last in held.values() if last < date.max} | {
        day for day in coming if "skills" in coming[day]
    }
    if days:
        coming |= {day: coming.get(day, {}) | {"skills": skills_on(day)} for day in days}
        later = (DatedCells("from", day, coming[day]) for day in sorted(coming))
        cells["changes"] = changes_text([*(one for one in before if one.side == "before"), *later])
    return cells


def _from_list(scan: Scan) -> list[Table]:
    """A row for each person and skill."""
    header = scan.header(EMPLOYEES)
    levels = [at for at in header.ignored if re.search("level|proficiency|rating", fold(header.cells[at]))]
    held: dict[str, tuple[Address, str, list[str]]] = {}
    for line in (line for line in scan.lines if line.position >= header.number):
        name = joined_name({column: line.cells[at] for column, at in header.taken.items()}, "name")
        own = held.setdefault(fold(name), (Address(scan.sheet, line.position + 1), name, []))
        if all(_has(line.cells[at], scan) is not False for at in levels):
            own[2].append(line.cells[header.taken["skills"]])
    scan.findings.notes.append(f"{scan.sheet}: read as a list of people's skills.")
    return _checked(
        [
            (address, _person(name, dict.fromkeys(skills, date.max), [], scan))
            for address, name, skills in held.values()
        ],
        scan,
    )


def _checked(rows: list[tuple[Address, dict[str, str]]], scan: Scan) -> list[Table]:
    """Only a list of staff adds people unasked."""
    is_staff = not scan.options.kind and kinds_of(scan) == [EMPLOYEES]
    if scan.known.people and not (is_staff or scan.options.add_people):
        for address, cells in rows:
            if not scan.known.people.spelling(cells["name"]):
                refuse_name(address, cells["name"], scan.known.people, scan.findings)
    return table_of(EMPLOYEES, rows, is_whole=False)
