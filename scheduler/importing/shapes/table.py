"""The ordinary table: a header, and one record in each row. Its name tells its kind, else its columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from scheduler.cells.dates import ORDERS, parse_date
from scheduler.cells.findings import Fix, shortened
from scheduler.cells.forms import FLAG, LEAVE_STATUS, LIST, tidy
from scheduler.cells.labels import read_label
from scheduler.cells.marks import is_called_off, is_reserve, leave_in, parse_flag, reply_in
from scheduler.cells.moments import parse_range
from scheduler.cells.numbers import parse_hours
from scheduler.cells.sheet import Address, Row
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY
from scheduler.importing.headers import (
    PERSON_COLUMNS,
    Header,
    could_hold,
    is_length,
    job_columns,
    joined_name,
    kind_named,
    look_of,
    names_people,
    top_rows,
    values_below,
)
from scheduler.importing.lists import STAMPED, account, body
from scheduler.importing.readings import Cells, Unreadable, table_of
from scheduler.importing.scan import Scan, once
from scheduler.platforms import quoted
from scheduler.schema.columns import Kind, Table, header_word, header_words
from scheduler.schema.kinds import (
    CONFLICTS,
    EMPLOYEES,
    JOBS,
    KINDS,
    LEAVE,
    PINS,
    PREMIUMS,
    RATINGS,
    RULES,
    SETTINGS,
)

# The other kinds have to be named, or show themselves by their cells: a sheet called Rules may be prose.
_TOLD_BY_COLUMNS: tuple[Kind[Any], ...] = (EMPLOYEES, JOBS, RATINGS, LEAVE, CONFLICTS, PINS)
_TELLS_THE_END = re.compile(
    r"\b(days|weeks|hours|duration|length|count|return\w*|back|ends?|until|d[ií]as|tage|jours|giorni|dagen)\b"
)
_HAS_YEAR = re.compile(r"[0-9]{5}|(19|20)[0-9]{2}[年년]|[A-Za-z]{3} ?'?[0-9]{2}")
_DAYS = re.compile(
    r"((no\.?|number|#)( of)?|total|leave|work(ing)?|duration|length)?[ _(]*days?\)?( (taken|off|requested"
    r"|used))?|duration"
)
_HALF = re.compile(r"(is.?|first.?|second.?)?half(.?day)?( leave)?\??|[ap]m|morning|afternoon")
_ASKS_FOR_A_DAY_OFF = re.compile(
    r"(days?.off|rest day|off.duty) request|request(ed)? (a )?(days?.)?off|shift request"
)
# Columns of a staff list or a matrix that may hold yes or a number, and are no skill.
NO_SKILL = header_words(
    "id, no, s no, sl no, sr no, serial, nr, number, employee id, staff id, emp id, employee no, age, "
    "grade, band, level, fte, score, team, department, dept, shift, active, full time, part time, "
    "experience, years, years of experience, timestamp, date, dob, date of birth, birthday, last updated, "
    "start time, completion time, phone, notes, note, remarks, comments, status, permanent, temporary, "
    "current, left, leaver, married, pregnant, disabled, disability, smoker, union, union member, probation"
)


@once
def kinds_of(scan: Scan) -> list[Kind[Any]]:
    """One kind where it is clear, several where they fit alike, and none where it is no ordinary table."""
    sheet, hinted = scan.sheet, scan.hinted
    named = next(filter(None, map(kind_named, scan.names)), None)
    for kind in (kind for kind in KINDS if kind not in _TOLD_BY_COLUMNS and named not in _TOLD_BY_COLUMNS):
        if sheet.format != "calendar" and _shows_itself(scan, scan.header(kind)):
            return [kind]
    named = named if named in _TOLD_BY_COLUMNS else None
    if named and (named is not EMPLOYEES or EMPLOYEES.name in map(header_word, scan.names)):
        return [named]  # but a file called `team` or `staff` may hold anything about them
    if sheet.format == "calendar":
        return [LEAVE if LEAVE in hinted else JOBS]
    headers = [scan.header(kind) for kind in _TOLD_BY_COLUMNS]
    if _has_jobs_across(scan, headers) or (
        RATINGS in hinted and max(header.score for header in headers) <= 6
    ):
        return [RATINGS]
    scores = {
        header.kind: (header.score + 3 * ((header.kind in hinted) - len(header.missing)), not header.missing)
        for header in headers
        if _could_be(header, header.kind in hinted)
    }
    best = [kind for kind, score in scores.items() if score == max(scores.values())]
    best = [named] if named and (named in best or not best) else best
    # When people *can* work looks just like leave, and means the opposite.
    return [] if best == [LEAVE] and any(word.startswith("availab") for word in scan.name_words) else best


@once
def table_kind(scan: Scan) -> Kind[Any] | None:
    """The ordinary table that it is, if that is clear and it has the columns."""
    header = scan.header(kinds_of(scan)[0]) if len(kinds_of(scan)) == 1 else None
    if header and header.kind is RATINGS and "job" not in header.taken:
        cells = [cell for column in rated_cells(scan).values() for cell in column if cell]
        rated = sum(bool(re.match(r"(?i)[0-9]+([.,][0-9]+)?( .*)?$|no$", cell)) for cell in cells)
        return RATINGS if rated * 3 >= len(cells) * 2 > 0 else None
    return header.kind if header and is_sufficient(scan, header) else None


@once
def jobs_across(scan: Scan) -> tuple[int, list[str]]:
    """The number and the cells of the row at the top that names the most known jobs."""
    return max(top_rows(scan.sheet), key=lambda row: len(job_columns(row[1], scan.known.jobs)))


def rated_cells(scan: Scan) -> dict[str, list[str]]:
    """The first cells under each header that names a job."""
    number, cells = jobs_across(scan)
    rows = [row for row in scan.sheet.rows[number : number + 500] if any(map(str.strip, row))]
    columns = job_columns(cells, scan.known.jobs)
    return {cells[at]: [tidy(row[at]) if at < len(row) else "" for row in rows] for at in columns}


def _shows_itself(scan: Scan, header: Header) -> bool:
    first = header.kind.columns[0].name
    is_headed = header.word_of(first) == first and len(header.taken) > len(header.ignored) + 1
    if header.missing or not (
        header.kind in scan.hinted or (header.kind in (RULES, SETTINGS, PREMIUMS) and is_headed)
    ):
        return False
    required = [(header.taken.get(column.name), column) for column in header.kind.columns if column.required]
    return all(at is None or could_hold(scan.sheet, header.number, at, column) for at, column in required)


def _has_jobs_across(scan: Scan, headers: list[Header]) -> bool:
    known, (number, cells) = max(len(header.taken) for header in headers), jobs_across(scan)
    found = len(job_columns(cells, scan.known.jobs))
    best = max(headers, key=lambda header: header.score)
    return found > 0 and (number <= best.number or not known) and (known <= 1 or found >= known)


def _could_be(header: Header, hinted: bool) -> bool:
    taken, ignored = header.taken.keys(), len(header.ignored)
    if header.kind is RATINGS and taken.isdisjoint(("satisfaction", "effort")):
        return False
    if hinted:
        return bool(header.taken)
    if header.kind is PINS:  # a column more, and it may well be ratings
        return not ignored and not header.missing
    if header.kind is EMPLOYEES:  # almost any table has a name
        return not header.missing and len(taken) > ignored
    return len(header.taken) >= 2 and len(header.missing) <= 1


def is_sufficient(scan: Scan, header: Header) -> bool:
    """Whether the sheet has the columns of this header's kind, and dates where they are needed."""
    if _missing(scan, header, False):
        return False
    firsts = [cell for name in ("start", "date") for cell in scan.sample(header, name)[:1]]
    return not firsts or any(scan.read(cell).year or _HAS_YEAR.search(cell) for cell in firsts)


def _missing(scan: Scan, header: Header, employee_given: bool) -> list[str]:
    missing = [name for name in header.missing if not (employee_given and name == "employee")]
    if missing == ["end"] and ("all_day" in header.taken or _has_ranges(scan, header)):
        return []
    if header.kind is RATINGS and header.taken.keys().isdisjoint(("satisfaction", "effort")):
        missing.append("satisfaction")
    return missing


def _has_ranges(scan: Scan, header: Header) -> bool:
    """Whether one column holds both ends, in any of its first rows. A job without an end is refused later."""
    cells = (cell for name in ("start", "date") for cell in scan.sample(header, name)[:20])
    return any(parse_range(cell, order) for cell in cells for order in ORDERS)


def _check_header(scan: Scan, header: Header, employee_given: bool) -> None:
    """Raises Unreadable if the rows cannot be read under this header."""
    kind, place = header.kind, Address(scan.sheet, header.number)
    if missing := _missing(scan, header, employee_given):
        theirs = listed([shortened(cell) for cell in header.cells if cell], 12)
        raise Unreadable(
            f"a table of {kind.name} needs a column for {listed(missing)}, and the header has {theirs}; "
            f"name it with --column THEIRS={missing[0]}, or give another kind with --as",
            *column_fixes(scan, header, missing[0]),
            place=place,
        )
    for fault in _faults(scan, header, employee_given):
        raise Unreadable(fault, place=place)
    if kind is LEAVE:
        _check_last_days(scan, header, place)


def column_fixes(scan: Scan, header: Header, ours: str) -> list[Fix]:
    """A `--column` for each spare header whose cells could be that column's, the best first."""

    looks = {"date": ("days",), "start": ("days", "times"), "end": ("days", "times")}.get(ours)

    def likeness(at: int) -> tuple[object, ...]:
        cells = scan.sample(header, at)
        is_worded = look_of("", cells, scan.read) == "words"
        is_worded &= not re.search("reason|note|comment|type|status", fold(header.cells[at]))
        return scan.are_people(cells), names_people(header.cells[at]), is_worded, len(set(cells))

    found = [
        at
        for at in header.spare
        if (cells := scan.sample(header, at))
        and look_of(ours, cells, scan.read) in (looks or ("words", "numbers"))
    ]
    if ours in ("employee", "name"):
        found.sort(key=likeness, reverse=True)
    else:  # least likely are numbers, and when a row was made
        found.sort(
            key=lambda at: (
                look_of("", scan.sample(header, at), scan.read) == "numbers",
                bool(STAMPED.search(fold(header.cells[at]))),
            )
        )
    return [Fix("--column", f"{header.cells[at]}={ours}") for at in found[:4]]


def _faults(scan: Scan, header: Header, employee_given: bool) -> Iterator[str]:
    for name, at in header.taken.items():
        rivals = {header_word(header.cells[other]) for other in header.rivals.get(name, [])}
        if header_word(header.cells[at]) in rivals:
            yield f"two columns are called '{header.cells[at]}'; rename or remove one"
    for name, others in header.also.items():
        if header.kind.by_name[name].form is not LIST:
            both = listed([f"'{header.cells[at]}'" for at in (header.taken[name], *others)])
            yield f"--column gives {both} to {name}, which holds one value; keep one of them"
    if "end" in header.taken and is_length(end := header.cells[header.taken["end"]]):
        fix = "" if header.kind is JOBS else ", and add a column end"
        option = quoted(f"{end}=end")
        yield f"{end} is a length, and not a time of day; leave out --column {option}{fix}"
    if (
        header.word_of("start") == "starttime"
        and "completiontime" in map(header_word, header.cells)
        and "end" not in header.taken
    ):
        yield (
            "in a form's answers, Start time is only when the form was opened; if they say who can work, "
            "add --as availability, or name the column of days with --column THEIRS=start"
        )
    if (
        employee_given
        and scan.sheet.format != "calendar"
        and not header.taken.keys().isdisjoint(PERSON_COLUMNS)
    ):
        yield "this table names its employees itself; leave out --employee"
    for at in sorted(set(header.spare) - {_day_counts(scan, header)}):
        if scan.options.renames.was_typed(header.cells[at]):
            yield f"a table of {header.kind.name} has no use for '{header.cells[at]}' as --column names it"


def _check_last_days(scan: Scan, header: Header, place: Address) -> None:
    """Leave must say which day is its last: not only how long it is, nor by a midnight that may begin it."""
    ends = scan.sample(header, "end")
    if ends and all(cell.endswith("00:00:00") for cell in (*ends, *scan.sample(header, "start"))):
        theirs = header.cells[header.taken["end"]]
        if not scan.options.renames.of(theirs):
            raise Unreadable(
                f"{ends[0]} could be the last day away, or the moment at which the leave is over",
                Fix("--column", f"{theirs}=end_date", "for the last day"),
                Fix("--column", f"{theirs}=end", "for that moment"),
                place=place,
            )
    if not header.taken.keys().isdisjoint(("end", "end_date")) or _has_ranges(scan, header):
        return
    for at in sorted(
        {*header.ignored, header.taken.get("hours", -1)} - {-1, *header.declined, _day_counts(scan, header)}
    ):
        theirs = header.cells[at]
        word = _TELLS_THE_END.search(fold(theirs).replace("_", " "))
        values = values_below(scan.sheet, header.number, at)
        if word and not all(_is_within_a_day(value, word[1]) for value in values):
            raise Unreadable(
                f"'{theirs}' does not say which day is the last; add a column end with that day",
                Fix("--column", f"{theirs}=days", "if it counts calendar days"),
                Fix("--column", f"{theirs}=", "if each row is one day"),
                place=place,
            )


def _day_counts(scan: Scan, header: Header) -> int | None:
    """In leave, the column that `--column` says holds the number of calendar days."""
    named = (
        at for at in header.ignored if {"days", "duration"} & set(scan.options.renames.of(header.cells[at]))
    )
    return next(named, None) if header.kind is LEAVE else None


def _is_within_a_day(amount: str, unit: str) -> bool:
    try:
        return parse_hours(amount) <= {"hours": 12, "weeks": 0}.get(unit, 1)
    except ValueError:
        return False


def read_table(scan: Scan, header: Header) -> list[Table]:
    """The rows under that header. `--employee` stands in for such a column. Raises Unreadable."""
    sheet, kind, taken = scan.sheet, header.kind, header.taken
    fixed = (
        {"employee": scan.options.employee} if scan.options.employee and "employee" in kind.by_name else {}
    )
    _check_header(scan, header, bool(fixed))
    skills = _skill_columns(scan, header)
    if sheet.format != "calendar":
        also = {**header.also, "skills": [*header.also.get("skills", ()), *skills]} if skills else header.also
        counted = {} if (at := _day_counts(scan, header)) is None else {"days": at}
        account(scan, replace(header, taken=taken | counted, also=also))
    headers = {name: header.cells[at] for name, at in taken.items()}
    spare_names, counts_open_places = header.spare_names, header.word_of("people") == "openshiftcount"
    in_parts = not taken.keys().isdisjoint(("first_name", "last_name"))
    coded = [name for name in taken if scan.options.codes and name in ("status", "available", "kind")]

    def rows() -> Iterator[Row]:
        for number, cells in body(scan, header):
            ours = header.cells_of(cells)
            for name in coded:
                ours[name] = scan.options.meaning(ours[name]) or ours[name]
            if spare_names and not ours["name"]:
                ours["name"] = next(filter(None, (cells[at] for at in spare_names)), "")
            if counts_open_places and ours["people"] == "0":  # somebody has this shift, so it is one place
                ours["people"] = "1"
            if in_parts:
                ours[kind.columns[0].name] = joined_name(ours, kind.columns[0].name)
                ours = {name: cell for name, cell in ours.items() if name not in ("first_name", "last_name")}
            if kind is EMPLOYEES:
                _complete_employee(ours, {header.cells[at]: cells[at] for at in skills}, scan)
            row = Row(sheet, number, ours | fixed if fixed else ours, headers)
            if kind is not LEAVE or sheet.format == "calendar" or _complete_leave(row, cells, header, scan):
                yield row

    places = (at for name, at in taken.items() if kind.by_name[name].form.dated)
    dated = {cell for at in places for cell in values_below(sheet, header.number, at)}
    is_empty = not any(cell.strip() for row in islice(sheet.rows, header.number, None) for cell in row)
    table = Table(kind, sheet, rows, dated, is_empty=is_empty and sheet.format != "calendar")
    asks = kind is LEAVE and "kind" in taken and header.word_of("kind") != "kind"
    return _with_wishes(table, scan) if asks else [table]


def _skill_columns(scan: Scan, header: Header) -> list[int]:
    """In a staff list, the other columns that only say yes or no, such as Key holder."""
    others = header.spare if header.kind is EMPLOYEES else ()
    return [
        at
        for at in others
        if header_word(header.cells[at]) not in NO_SKILL and not scan.read(header.cells[at]).has_day
        if (cells := list(map(tidy, values_below(scan.sheet, header.number, at))))
        and all(FLAG.reads(cell) and not cell.isdigit() for cell in cells)
        and any(map(parse_flag, cells))
    ]


def _complete_employee(cells: Cells, flags: Cells, scan: Scan) -> None:
    if is_reserve(cells.get("contract_hours", "")):
        cells.update(contract_hours="", reserve="yes")
    if flags:
        held = [skill for skill, cell in flags.items() if parse_flag(cell)]
        own = [cells["skills"]] if "skills" in cells else skills_kept(cells["name"], list(flags), held, scan)
        cells["skills"] = ";".join([*own, *held])


def skills_kept(name: str, asked: Sequence[str], held: Sequence[str], scan: Scan) -> list[str]:
    """Those of a known person's skills that a sheet which asks about some does not take away."""
    name, lost = scan.known.people.spelling(name) or name, set(map(fold, asked)) - set(map(fold, held))
    people = (one.on(scan.known.today) for one in scan.known.records(EMPLOYEES) if one.name == name)
    return [skill for one in people for skill in one.skills if fold(skill) not in lost]


def _complete_leave(row: Row, theirs: list[str], header: Header, scan: Scan) -> bool:
    """Works out what other columns and words say of a row's status, kind and last day. False if refused."""
    cells, status = row.cells, row.cells.get("status")
    if status is not None:
        is_decision = header.word_of("status") in ("approved", "approval", "decision", "approvalstatus")
        cells["status"] = status = "no" if fold(status) in ("n", "0") else "yes" if status == "1" else status
        if not status and is_decision:
            cells["status"] = "requested"
        elif status and (is_called_off(status) or reply_in(status) == "no"):
            return True
        elif status and not LEAVE_STATUS.reads(status) and status != "-":
            fixes = (Fix("--code", f"{status}={word}") for word in ("approved", "requested", "cancelled"))
            place = Address(row.sheet, row.number, row.headers["status"])
            scan.findings.ask(place, "this is no status that is known", *fixes, cell=status)
            return False
    if header.word_of("kind") not in ("", "kind"):
        kind = leave_in(cells["kind"])
        cells["kind"] = kind if kind and kind != fold(cells["kind"]) else cells["kind"]
    counted = _day_counts(scan, header)
    for at in (*header.spare, *(at for name, at in header.taken.items() if name == "kind")):
        place = Address(row.sheet, row.number, header.cells[at])
        if _is_part_of_a_day(header.cells[at], theirs[at], cells, is_count=at == counted):
            fault = (
                "this does not say which half of the day; give its start and end, such as 2027-01-04 12:00"
            )
            fix = Fix("--column", f"{header.cells[at]}=", "for whole days")
            scan.findings.ask(place, fault, *[fix] * (at != counted), cell=theirs[at])
            return False
        if at == counted and not (cells.get("end") or cells.get("end_date")):
            try:
                first = parse_date(cells.get("start") or cells.get("date", ""), scan.options.order)
                cells["end_date"] = str(first + DAY * (int(theirs[at] or 1) - 1))
            except (ValueError, OverflowError):
                scan.findings.refuse(
                    place, "give a whole number of days, and a first day such as 2027-01-04", theirs[at]
                )
                return False
    return True


def _is_part_of_a_day(header: str, cell: str, cells: Cells, is_count: bool) -> bool:
    """Whether a cell says that leave is for a part of a day, and the row has no time to say which."""
    is_part = bool(_HALF.fullmatch(fold(cell)) or (_HALF.fullmatch(fold(header)) and reply_in(cell) == "yes"))
    if is_count or _DAYS.fullmatch(fold(header)):
        is_part |= bool(re.fullmatch(r"(?i)([0-9]*[.,]0*[1-9][0-9]*|[0-9]* ?(½|1/2))( ?d(ays?)?)?", cell))
    times = (
        read_label(cells.get(name, "")).start or cells.get(name, "").isdigit() for name in ("start", "end")
    )
    return is_part and not any(times)


def _with_wishes(leave: Table, scan: Scan) -> list[Table]:
    """A request for a day off uses no leave: it is a rule, which is a wish until it is approved."""
    rows, wishes = list[Row](), list[Row]()
    for row in leave.rows():
        cells, status = row.cells, row.cells.get("status", "")
        if not _ASKS_FOR_A_DAY_OFF.search(fold(cells["kind"])):
            rows.append(row)
        elif is_called_off(status) or reply_in(status) == "no":
            scan.findings.note(row, "left out, since this day off was not granted")
        else:
            days = [cells[name] for name in ("date", "start", "end_date", "end") if cells.get(name)]
            is_granted = (
                LEAVE_STATUS.reads(status) and LEAVE_STATUS.parse and LEAVE_STATUS.parse(status) == "approved"
            )
            wish = {
                "who": cells["employee"],
                "days": " to ".join(days),
                "strength": "must" if is_granted else "should",
            }
            wishes.append(
                Row(row.sheet, row.number, {"rule": "off"} | wish, {"who": row.headers.get("employee", "")})
            )
    tables = [replace(leave, rows=rows.__iter__)] if rows or not wishes else []
    if wishes and (scan.options.add_people or not scan.known.people):  # a rule adds nobody by itself
        named = {row.cells.get("who") or row.cells["employee"]: row for row in (*rows, *wishes)}
        new = (name for name in named if name and not scan.known.people.spelling(name))
        tables += table_of(
            EMPLOYEES, ((Address(*named[name][:2]), {"name": name}) for name in new), is_whole=False
        )
    return tables + (
        [Table(RULES, leave.sheet, wishes.__iter__, leave.dated, is_whole=False)] if wishes else []
    )
