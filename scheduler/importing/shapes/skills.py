"""Who has which skills: a matrix of ticks or levels, a row for each skill, or a staff list's columns."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import groupby, zip_longest

from scheduler.cells.dates import NO_ORDER, ORDER_FIXES, AmbiguousDate, order_of, parse_date
from scheduler.cells.findings import Doubt, Fix, shortened
from scheduler.cells.forms import FLAG, DatedCells, changes_text, parse_changes, parse_list, tidy
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_cross, is_reserve, is_tick, is_total, parse_flag, reply_in
from scheduler.cells.sheet import Address, Row, column_name
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY
from scheduler.importing.aliases import PERSON_COLUMNS, joined_name
from scheduler.importing.entries import Cells
from scheduler.importing.grids.grid import grid_of
from scheduler.importing.headers import Header, header_at, header_of, is_ordinary
from scheduler.importing.lists import body, entries_under, names_beside
from scheduler.importing.people import refuse_name
from scheduler.importing.readings import Claim, Fit, table_of
from scheduler.importing.scan import TITLE_ROWS, Field, Scan, most
from scheduler.importing.shapes.table import read_table
from scheduler.importing.tables import kinds_of, table_kind
from scheduler.schema.columns import Table, header_word, header_words
from scheduler.schema.kinds import EMPLOYEES, JOBS, RATINGS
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
# Columns of a staff list or a matrix that may hold yes or a number, and are no skill.
_NO_SKILL = header_words(
    "id, no, s no, sl no, sr no, serial, nr, number, employee id, staff id, emp id, employee no, age, "
    "grade, band, level, fte, score, team, department, dept, shift, active, full time, part time, "
    "experience, years, years of experience, timestamp, date, dob, date of birth, birthday, last updated, "
    "start time, completion time, phone, notes, note, remarks, comments, status, permanent, temporary, "
    "current, left, leaver, married, pregnant, disabled, disability, smoker, union, union member, probation"
)


def claim(scan: Scan) -> Claim | None:
    """Certain if it is called skills or training, or if its ticks stand under no job or day."""
    if scan.is_calendar or (is_ordinary(scan) and not scan.options.kind):
        return None
    header = _header(_upright(scan))
    skills = _skills(header) if header else {}
    if not (header and skills):
        return (
            Claim("skills", Fit.ASKED, lambda: _from_list(scan))
            if header_of(scan, EMPLOYEES).has("skills")
            else None
        )
    claim, names = Claim("skills", Fit.ASKED, lambda: _read(header, skills)), list(skills.values())
    if table_kind(scan) not in (None, EMPLOYEES, RATINGS) or RATINGS in scan.hinted:
        return claim
    known = {fold(skill) for one in scan.records(EMPLOYEES) for skill in one.skills}
    known |= {fold(skill) for one in scan.records(JOBS) for skill in one.skills}
    needed, are_jobs = most(fold(name) in known for name in names), any(map(scan.job, names))
    cells = {cell for one in skills for cell in one.cells}
    called = scan.is_called(_SKILL_WORDS) or re.search(_SKILL_WORDS, _titles(header))
    ticked = all(map(reply_in, cells)) and (needed or (any(map(is_tick, cells)) and not are_jobs))
    if (called or ticked or (needed and not are_jobs)) and len(names) > 1:
        return claim.rated(Fit.CERTAIN)
    if (needed or (not are_jobs and len(names) > 1)) and not grid_of(scan).blocks:
        kinds = {"skills": "if they are skills"} | (
            {"ratings": "if they are liked so much"} if are_jobs else {}
        )
        return claim.rated(
            Fit.LIKELY if are_jobs else Fit.DOUBTFUL, f"nothing says what {listed(names, 3)} are", **kinds
        )
    return claim


def _upright(scan: Scan) -> Scan:
    """The sheet with its people down the side."""
    across = max(len(list(filter(scan.person, line.cells))) for line in scan.top[:5])
    corners = (header_word(line.first) for line in scan.top[:3] if sum(map(bool, line.cells)) > 2)
    if across < 2 and not re.fullmatch("skills?|competenc[ey]|training|course", next(corners, "")):
        return scan
    rows = list(zip_longest(*scan.sheet.rows[:5000], fillvalue=""))
    labels = [f"column {column_name(at)}" for at in range(len(rows))]
    return replace(scan, sheet=replace(scan.sheet, rows=rows, labels=labels, merged=()))


def _titles(header: Header) -> str:
    return fold(
        " ".join(cell for line in header.scan.top if line.position < header.number - 1 for cell in line.cells)
    )


def _has(cell: str, scan: Scan) -> bool | None:
    """Whether the cell gives the skill, or None if it is no mark."""
    text, label = fold(scan.said(cell)), scan.read(cell)
    if not text or _LACKS.fullmatch(text) or reply_in(text) in ("no", "if need be"):
        return False
    return (
        bool(reply_in(text) or _HAS.fullmatch(text) or (label.year and label.month and not label.text))
        or None
    )


def _header(scan: Scan) -> Header | None:
    """The last row above the marks, with its empty cells filled from the row above it."""
    top = scan.top[:TITLE_ROWS]
    marked = (at for at, line in enumerate(top) if at and any(_has(cell, scan) for cell in line.cells[1:]))
    above = top[: next((at for at in marked if sum(map(bool, top[at - 1].cells)) > 1), 0)]
    heads = [line for line in above if sum(_has(cell, scan) is None for cell in line.cells) > 1]
    heads = [line for line in heads if not any(scan.person(cell) or "@" in cell for cell in line.cells)]
    if not heads:
        return None
    lowest = max(reversed(heads), key=lambda line: sum(map(bool, line.cells[2:])) + (line is heads[-1]))
    upper = heads[max(0, heads.index(lowest) - 1)]
    headers = [tidy(own or other) for own, other in zip(lowest.cells, upper.cells, strict=True)]
    return header_at(scan, EMPLOYEES, lowest.position + 1, scan.fields(lowest.position + 1, headers))


def _could_be_a_skill(column: Field) -> bool:
    label = column.scan.read(column.header)
    return not (column.word in _NO_SKILL or is_total(column.header) or label.has_day or label.is_timed)


def _skills(header: Header) -> dict[Field, str]:
    """The columns of marks, each with its skill."""
    skills = {}
    for one in header.spare:
        is_marked = sum(_has(cell, header.scan) is not None for cell in one.cells) * 4 >= len(one.cells) * 3
        if is_marked and _could_be_a_skill(one) and (one.at or header.has("name", "last_name")):
            skills[one] = " ".join(re.sub(r"^.*\[(.+)\]$|[,;]", r"\1 ", one.header).replace(",", " ").split())
    return skills


def _read(header: Header, skills: dict[Field, str]) -> list[Table]:
    scan, rows, left_out = header.scan, [], []
    cells = {cell for one in skills for cell in one.values()}
    cross_is_no, ends = any(map(is_tick, cells)), _last_days(header, skills, cells)
    labels, names = {one.at: Label() for one in skills}, ("name", *PERSON_COLUMNS)
    described = {name for name, one in header.taken.items() if one.at and name not in names}
    for _, group in groupby(entries_under(header, labels), lambda entry: entry.address.number):
        address, name, *_, row = (own := list(group))[0]
        is_remark = not any(one.text for one in own) and (len(name.split()) > 4 or re.search("[=:]", name))
        if not scan.person(name) and (not name or is_remark):
            left_out.append(shortened(next(filter(None, row))))
            continue
        ours = {column: cell for column, cell in header.cells_of(row).items() if column in described}
        held = dict.fromkeys(parse_list(ours.get("skills", "")), date.max)
        for skill, one in zip(skills.values(), own, strict=True):
            if (has := _has(one.text, scan)) is None:
                fixes = Fix.codes(one.text, "yes", "no")
                scan.ask(one.address, "this is neither a tick nor a level; correct it", *fixes, cell=one.text)
            elif has and not (cross_is_no and is_cross(one.text)):
                held[skill] = ends.get((skill, one.text), date.max)
        rows.append((address._replace(column=""), ours | _person(name, held, skills.values(), scan)))
    parts = [f"read as a matrix of the skills {listed(list(skills.values()), 12)}"]
    if any(_has(cell, scan) and not reply_in(cell) for cell in cells):
        parts.append("any level from 1 up counts as having the skill")
    if any(scan.read(cell).month for cell in cells):
        parts.append("a date is the last day of a skill" if ends else "a date is when a skill was gained")
    read = {*skills, *names_beside(header, labels).values()}
    if ignored := [one.header for one in header.ignored if one not in read]:
        parts.append(f"ignored {listed(ignored, 12)}")
    parts += [f"left out {listed(left_out)}"] * bool(left_out)
    scan.note("; ".join(parts))
    return _checked(rows, scan)


def _last_days(header: Header, skills: dict[Field, str], cells: set[str]) -> dict[tuple[str, str], date]:
    """The dates that end a skill, by skill and cell: where a heading says so, or one is still to come."""
    scan, ends = header.scan, dict[tuple[str, str], date]()
    order = scan.options.order or order_of(str(scan.sheet), cells, scan.findings)
    for column, skill in skills.items():
        days, unclear = {}, False
        for cell in set(column.values()):
            with suppress(ValueError):
                try:
                    days[skill, cell] = parse_date(cell, order)
                except AmbiguousDate:
                    days[skill, cell], unclear = parse_date(cell, "dmy"), True
        is_said = _EXPIRY.search(fold(" ".join([*scan.names, _titles(header), skill])))
        if is_said or any(day > scan.known.today for day in days.values()):
            if unclear:
                raise Doubt(NO_ORDER, *ORDER_FIXES)
            ends |= days
    return ends


def _kept(name: str, asked: Collection[str], held: Collection[str], scan: Scan) -> list[str]:
    """Those of a known person's skills that a sheet which asks about some does not take away."""
    people = (one.on(scan.known.today) for one in scan.records(EMPLOYEES) if one.name == scan.person(name))
    lost = set(map(fold, asked)) - set(map(fold, held))
    return [skill for one in people for skill in one.skills if fold(skill) not in lost]


def _person(name: str, held: dict[str, date], asked: Collection[str], scan: Scan) -> Cells:
    """From each skill's last day. Without `--replace`, those that are not asked about are kept."""
    name, today = scan.person(name) or name, scan.known.today
    held = {skill: last for skill, last in held.items() if last >= today}
    kept = [] if scan.options.replace else _kept(name, asked, held, scan)

    def skills_on(day: date) -> str:
        ended = {fold(skill) for skill, last in held.items() if last < day}
        return ";".join(skill for skill in (*kept, *held) if fold(skill) not in ended)

    cells = {"name": name, "skills": skills_on(today)}
    known = (
        cells_of(EMPLOYEES, one, scan.zone)["changes"] for one in scan.records(EMPLOYEES) if one.name == name
    )
    before = parse_changes(next(known, ""))
    coming = {one.day: one.cells for one in before if one.side == "from"}
    days = {last + DAY for last in held.values() if last < date.max}
    if days := days | {day for day in coming if "skills" in coming[day]}:
        coming |= {day: coming.get(day, {}) | {"skills": skills_on(day)} for day in days}
        later = (DatedCells("from", day, coming[day]) for day in sorted(coming))
        cells["changes"] = changes_text([*(one for one in before if one.side == "before"), *later])
    return cells


def _from_list(scan: Scan) -> list[Table]:
    """A row for each person and skill."""
    header = header_of(scan, EMPLOYEES)
    levels = [one for one in header.ignored if one.says("level|proficiency|rating")]
    held: dict[str, tuple[Address, str, dict[str, date]]] = {}
    for number, row in body(header):
        name = joined_name(cells := header.cells_of(row), "name")
        own = held.setdefault(fold(name), (Address(scan.sheet, number), name, {}))
        if all(_has(row[one.at], scan) is not False for one in levels):
            own[2][cells["skills"]] = date.max
    scan.note("read as a list of people's skills")
    return _checked(
        [(address, _person(name, skills, [], scan)) for address, name, skills in held.values()], scan
    )


def _checked(rows: list[tuple[Address, Cells]], scan: Scan) -> list[Table]:
    """Only a list of staff adds people unasked."""
    is_staff = not scan.options.kind and kinds_of(scan) == [EMPLOYEES]
    if scan.known.people and not (is_staff or scan.options.add_people):
        for address, cells in rows:
            if not scan.person(cells["name"]):
                refuse_name(address, cells["name"], scan.known.people, scan.findings)
    return table_of(EMPLOYEES, rows, is_whole=False)


def read_staff(header: Header) -> list[Table]:
    """The table of employees. Its other columns that only say yes or no, such as Key holder, are skills."""
    marks = {one: list(one.values()) for one in header.spare if _could_be_a_skill(one)}
    flags = [one for one in marks if all(FLAG.reads(cell) and not cell.isdigit() for cell in marks[one])]
    flags = [one for one in flags if any(map(parse_flag, marks[one]))]

    def complete(row: Row, theirs: Sequence[str]) -> bool:
        if is_reserve((cells := row.cells).get("contract_hours", "")):
            cells.update(contract_hours="", reserve="yes")
        if flags:
            asked, held = (
                [one.header for one in flags],
                [one.header for one in flags if parse_flag(theirs[one.at])],
            )
            own = [cells["skills"]] if "skills" in cells else _kept(cells["name"], asked, held, header.scan)
            cells["skills"] = ";".join([*own, *held])
        return True

    also = {"skills": [*header.also.get("skills", ()), *flags]} if flags else {}
    return [read_table(header, complete, replace(header, also=header.also | also))]
