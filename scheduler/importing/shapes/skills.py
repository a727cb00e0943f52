"""Who has which skills: a matrix of ticks or levels, a row for each skill, or a staff list's columns."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import groupby, takewhile, zip_longest

from scheduler.cells.dates import NO_ORDER, ORDER_FIXES, AmbiguousDate, order_of, parse_date
from scheduler.cells.findings import Doubt, Fix, shortened
from scheduler.cells.forms import FLAG, DatedCells, changes_text, parse_changes, parse_list, tidy
from scheduler.cells.labels import Label
from scheduler.cells.marks import (
    is_amount,
    is_cross,
    is_nobody,
    is_reserve,
    is_tick,
    is_total,
    parse_flag,
    reply_in,
)
from scheduler.cells.sheet import Address, Row, column_name
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY
from scheduler.importing.aliases import PERSON_COLUMNS, joined_name
from scheduler.importing.entries import Cells
from scheduler.importing.grids.grid import grid_of
from scheduler.importing.headers import Header, header_at, header_of, is_ordinary
from scheduler.importing.lists import REMARKS, begins_key, body, entries_under, names_beside
from scheduler.importing.people import member, refuse_name
from scheduler.importing.readings import Claim, Fit, table_of
from scheduler.importing.scan import TITLE_ROWS, Field, Scan, most
from scheduler.importing.shapes.codes import key_in
from scheduler.importing.shapes.table import check_header, read_table
from scheduler.importing.tables import kinds_of, table_kind
from scheduler.schema.columns import Table, header_word, header_words
from scheduler.schema.kinds import EMPLOYEES, JOBS, LEAVE, RATINGS
from scheduler.schema.listing import cells_of

_HAS = re.compile(
    r"[0-9]{1,2}([.,][0-9])?|(l|level ?)[1-9]|[1-9] ?[-=(].*|[1-9][0-9]{0,2} ?%|trained|trainer|competent"
    r"|qualified|certified|completed?|done|valid|current|pass(ed)?|signed off|expert|advanced|intermediate"
    r"|proficient|basic|beginner|novice|high|medium|low|good|excellent|[◔◑◕★]+"
)
_LACKS = re.compile(
    r"0([.,]0)? ?%?|0 ?[-=(].*|(l|level ?)0|not .*|no .*|untrained|expired|overdue|in training|training"
    r"|trainee|learning|in progress|planned|booked|pending|required|due|fail(ed)?|○"
)
_EXPIRY = re.compile(r"expir|valid (until|to|till)|renew|\bdue\b|gültig|ablauf")
# How the header of a column ends that says when a skill was gained, or until when it holds.
_OF_A_SKILL = re.compile(r"(?i)[ (-]*\b(date )?(expir\w+|valid until|renewal|due|completed)( date| on)?\)?$")
_FORMER = re.compile(r"(left|leavers?|former( staff)?|resigned|terminated|inactive|archived)\W*")
_RESULTS = "status|result|outcome|level|proficiency|rating"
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
    listing = header_of(scan, EMPLOYEES)
    courses = (one for one in listing.spare if one.word in ("course", "training") and one.look == "words")
    course = listing.taken.get("skills") or next(courses, None)
    if course and all(_OF_A_SKILL.match(one.header) or one.word in _RESULTS.split("|") for one in skills):
        claim = Claim("skills", Fit.ASKED, lambda: _from_list(listing, course))
        are_records = any(one.look == "days" or one.says(_RESULTS) for one in listing.spare)
        doubt = "its rows could be what people have learned, or days away" * (table_kind(scan) is LEAVE)
        rated = claim.rated(Fit.CERTAIN, doubt, skills="if they have them", leave="if they are away")
        return rated if are_records and scan.is_called(_SKILL_WORDS) and len(listing.taken) < 4 else claim
    if not (header and skills):
        return None
    claim, names = Claim("skills", Fit.ASKED, lambda: _read(header, skills)), list(skills.values())
    if table_kind(scan) not in (None, EMPLOYEES, RATINGS) or RATINGS in scan.hinted:
        return claim
    known = {fold(skill) for one in scan.records(EMPLOYEES) for skill in one.skills}
    known |= {fold(skill) for one in scan.records(JOBS) for skill in one.skills}
    needed, are_jobs = most(fold(name) in known for name in names), any(map(scan.job, names))
    cells = {cell for one in skills for cell in one.cells}
    called = scan.is_called(_SKILL_WORDS) or re.search(_SKILL_WORDS, fold(" ".join(header.titles)))
    ticked = all(map(reply_in, cells)) and (needed or (any(map(is_tick, cells)) and not are_jobs))
    if (called or ticked or (needed and not are_jobs)) and len(names) > 1:
        return claim.rated(Fit.CERTAIN)
    if (needed or (not are_jobs and len(names) > 1)) and not grid_of(scan).blocks:
        kinds = {"ratings": "if they are liked so much"} if are_jobs else {}
        fit, doubt = Fit.LIKELY if are_jobs else Fit.DOUBTFUL, f"nothing says what {listed(names, 3)} are"
        return claim.rated(fit, doubt, skills="if they are skills", **kinds)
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


def _has(cell: str, scan: Scan) -> bool | None:
    """Whether the cell gives the skill, or None if it is no mark."""
    text, label = fold(scan.said(cell)), scan.read(cell)
    if not text or _LACKS.fullmatch(text) or reply_in(text) in ("no", "if need be"):
        return False
    is_date = label.year and label.month and not label.text
    return bool(reply_in(text) or _HAS.fullmatch(text) or is_date) or None


def _given(cell: str, address: Address, scan: Scan) -> bool:
    """Whether the cell gives the skill. One that is no mark is asked about."""
    if (has := _has(cell, scan)) is None:
        fixes = Fix.codes(cell, "yes", "no")
        scan.ask(address, "this is neither a tick nor a level; correct it", *fixes, cell=cell)
    return bool(has)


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
    below = next((one.cells for one in top if one.position > lowest.position), ())
    for at, cell in enumerate(() if any(below[:1]) else below):  # Completed and Expires under each skill
        if at and _OF_A_SKILL.fullmatch(cell):
            headers[at] = f"{headers[at] or _OF_A_SKILL.sub('', headers[at - 1])} {cell}"
    return header_at(scan, EMPLOYEES, lowest.position + 1, scan.fields(lowest.position + 1, headers))


def _could_be_a_skill(column: Field) -> bool:
    label = column.scan.read(column.header)
    is_sum = is_total(column.header) or column.says("%|^last review")
    return not (column.word in _NO_SKILL or is_sum or label.has_day or label.is_timed)


def _skills(header: Header) -> dict[Field, str]:
    """The columns of marks, each with its skill."""
    skills, scan, has_names = {}, header.scan, header.has("name", "last_name")
    lines = takewhile(lambda line: not begins_key(line.first), scan.top[len(header.titles) + 1 :])
    rows = [line.cells for line in lines if header_word(line.first) not in REMARKS]
    for one in header.spare:
        cells = [cell for row in rows if (cell := "".join(row[one.at : one.at + 1]))]
        marks = sum(_has(cell, scan) is not None or bool(_OF_A_SKILL.fullmatch(cell)) for cell in cells)
        if marks * 4 >= len(cells) * 3 and _could_be_a_skill(one) and (one.at or has_names):
            name = _OF_A_SKILL.sub("", one.header) or one.header
            skills[one] = " ".join(re.sub(r"^.*\[(.+)\]$|[,;]", r"\1 ", name).replace(",", " ").split())
    return skills


def _read(header: Header, skills: dict[Field, str]) -> list[Table]:
    scan, rows = header.scan, []
    cells = {cell for one in skills for cell in one.values()}
    cross_is_no, ends = any(map(is_tick, cells)), _last_days(header, skills)
    says_yes = any(reply_in(cell) == "yes" and cell.isalpha() and not is_cross(cell) for cell in cells)
    legend = [line.cells for line in scan.top if begins_key(line.first) or re.match(r"[0-9]\b", line.first)]
    key = key_in(legend, set(filter(str.isdecimal, cells)), scan)
    lacking = {level for level, text in key.items() if _LACKS.fullmatch(fold(text).strip())}
    labels, names = {one.at: Label() for one in skills}, ("name", *PERSON_COLUMNS)
    described = {name for name, one in header.taken.items() if one.at and name not in names}
    for _, group in groupby(entries_under(header, labels), lambda entry: entry.address.number):
        address, name, *_, row = (own := list(group))[0]
        is_remark = not any(one.text for one in own) and (len(name.split()) > 4 or re.search("[=:]", name))
        if not scan.person(name) and (not name or is_remark):
            scan.note(f"left out {shortened(next(filter(None, row)))}")
            continue
        ours = {column: cell for column, cell in header.cells_of(row).items() if column in described}
        held = dict.fromkeys(parse_list(ours.get("skills", "")), date.max)
        for (column, skill), one in zip(skills.items(), own, strict=True):
            if (is_x := is_cross(scan.said(one.text))) and says_yes and not cross_is_no:
                scan.ask(one.address, "this may be a no", *Fix.codes(one.text, "no", "yes"), cell=one.text)
            elif not ((is_x and cross_is_no) or one.text in lacking) and _given(one.text, one.address, scan):
                held[skill] = min(held.get(skill, date.max), ends.get((column, one.text), date.max))
        rows.append((address._replace(column=""), ours | _person(name, held, skills.values(), scan)))
    parts = [f"read as a matrix of the skills {listed(list(dict.fromkeys(skills.values())), 12)}"]
    if any(_has(cell, scan) and not reply_in(cell) for cell in cells):
        parts.append(f"any level from {max(map(int, lacking), default=0) + 1} up counts as having the skill")
    if any(scan.read(cell).month for cell in cells):
        parts.append("a date is the last day of a skill" if ends else "a date is when a skill was gained")
    read = {*skills, *names_beside(header, labels).values()}
    if ignored := [one.header for one in header.ignored if one not in read]:
        parts.append(f"ignored {listed(ignored, 12)}")
    scan.note("; ".join(parts))
    return _checked(rows, scan)


def _last_days(header: Header, columns: Collection[Field]) -> dict[tuple[Field, str], date]:
    """The dates that end a skill, by column and cell: where a heading says so, or one is still to come."""
    scan, ends = header.scan, dict[tuple[Field, str], date]()
    cells = {cell for one in columns for cell in one.values()}
    order = scan.options.order or order_of(str(scan.sheet), cells, scan.findings)
    for column in (one for one in columns if not one.says("complet")):
        days, unclear = {}, False
        for cell in set(column.values()):
            with suppress(ValueError):
                try:
                    days[column, cell] = parse_date(cell, order)
                except AmbiguousDate:
                    days[column, cell], unclear = parse_date(cell, "dmy"), True
        is_said = _EXPIRY.search(fold(" ".join([*scan.names, *header.titles, column.header])))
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
    known = (one for one in scan.records(EMPLOYEES) if one.name == name)
    before = parse_changes(next((cells_of(EMPLOYEES, one, scan.zone)["changes"] for one in known), ""))
    coming = {one.day: one.cells for one in before if one.side == "from"}
    days = {last + DAY for last in held.values() if last < date.max}
    if days := days | {day for day in coming if "skills" in coming[day]}:
        coming |= {day: coming.get(day, {}) | {"skills": skills_on(day)} for day in days}
        later = (DatedCells("from", day, coming[day]) for day in sorted(coming))
        cells["changes"] = changes_text([*(one for one in before if one.side == "before"), *later])
    return cells


def _from_list(header: Header, course: Field) -> list[Table]:
    """A row for each person and skill. Of several, the one that lasts longest counts."""
    scan, held = header.scan, dict[str, tuple[Address, str, dict[str, date]]]()
    check_header(header)
    results = [one for one in header.spare if one.says(_RESULTS)]
    expiries = [one for one in header.spare if _EXPIRY.search(fold(one.header))]
    ends = _last_days(header, expiries)
    for number, row in body(header):
        name = joined_name(cells := header.cells_of(row), "name")
        own = held.setdefault(fold(name), (Address(scan.sheet, number), name, {}))[2]
        last = min((ends.get((one, row[one.at]), date.max) for one in expiries), default=date.max)
        marks = [_given(row[one.at], Address(scan.sheet, number, one.header), scan) for one in results]
        for skill in parse_list(cells.get("skills", row[course.at].replace(",", " "))):
            own[skill] = max(last if all(marks) else date.min, own.get(skill, date.min))
    scan.note("read as a list of people's skills")
    return _checked([(address, _person(name, own, own, scan)) for address, name, own in held.values()], scan)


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
    scan, taken = header.scan, dict(header.taken)
    if header.word_of("role") == "role" and not (header.has("skills") or taken["role"].told):
        taken["skills"] = taken.pop("role")  # the first skill is the role, unless both are given
    gone = [one for one in header.spare if any(_has_left(one, cell) for cell in one.values())]
    terms = [one for one in header.spare if one.says("contract|type") and any(map(is_reserve, one.values()))]
    marks = {one: list(one.values()) for one in header.spare if _could_be_a_skill(one) and one not in gone}
    flags = [one for one in marks if all(FLAG.reads(cell) and not cell.isdigit() for cell in marks[one])]
    flags = [one for one in flags if any(map(parse_flag, marks[one]))]
    uses = {"skills": flags, "reserve": terms, "who has left": gone}
    header = replace(header, taken=taken, consulted={one: use for use in uses for one in uses[use]})
    sections, asked = _sections(header, gone), [one.header for one in flags]

    def complete(row: Row, theirs: Sequence[str]) -> bool:
        cells, hours = row.cells, row.cells.get("contract_hours", "")
        if row.number not in sections:
            return False
        if any(map(is_reserve, (hours, *(theirs[one.at] for one in terms)))):
            cells.update({"reserve": "yes"} | ({"contract_hours": ""} if is_reserve(hours) else {}))
        if is_amount(hours) and (per := re.search("month|fortnight", header.word_of("contract_hours"))):
            cells["contract_hours"] += f" per {per[0]}"
        cells.update({name: cells.get(name) or cell for name, cell in sections[row.number].items()})
        if flags:
            held = [one.header for one in flags if parse_flag(theirs[one.at])]
            own = [cells["skills"]] if "skills" in cells else _kept(cells["name"], asked, held, scan)
            cells["skills"] = ";".join([*own, *held])
        return True

    return [read_table(header, complete)]


def _has_left(column: Field, cell: str) -> bool:
    is_inactive = column.word in ("active", "isactive", "current") and reply_in(cell) == "no"
    said = column.header * (reply_in(cell) == "yes") or cell * column.says("status|state|active")
    return is_inactive or bool(_FORMER.fullmatch(fold(said)))


def _sections(header: Header, gone: list[Field]) -> dict[int, Cells]:
    """For each row of a staff list that is somebody in the team, what the heading above it says of them."""
    scan, found, section = header.scan, dict[int, Cells](), ""
    is_ours = all(one.header in EMPLOYEES.by_name for one in header.fields)  # as `list` writes it
    rows = [(at, header.cells_of(row), row, sum(map(bool, row)) == 1) for at, row in body(header)]
    names = (joined_name(cells, "name") for _, cells, _, is_bare in rows if not is_bare)
    usual = {_look(name) for name in names if not is_nobody(name)}
    for number, cells, row, is_bare in rows:
        name, address = joined_name(cells, "name"), Address(scan.sheet, number)
        said = "person" if is_ours or scan.person(name) or not name else scan.meaning(name)
        has_left = _FORMER.fullmatch(fold(section)) or any(_has_left(one, row[one.at]) for one in gone)
        is_open = is_bare and not said
        if said == "heading" or (is_open and (is_reserve(name) or _FORMER.fullmatch(fold(name)))):
            section = name
        elif is_open and usual and _look(name) not in {*usual, (False, True)}:
            fixes = Fix.codes(name, "heading", "person", "ignore")
            scan.ask(address, "this could be a person, or the role of those below", *fixes, cell=name)
        elif said == "ignore" or (is_nobody(name) and not said) or (has_left and not cells.get("last_day")):
            fix = "; to take them off the team, give them a last_day" * bool(scan.person(name))
            scan.findings.warn(address, f"left out {shortened(name)}{', who has left' * bool(has_left)}{fix}")
        else:
            found[number] = {} if has_left else member({}, section)
    return found


def _look(name: str) -> tuple[bool, bool]:
    """Whether it is in capitals, and whether it ends with a last name."""
    return name.isupper(), " " in name and not name.split()[-1].islower()
