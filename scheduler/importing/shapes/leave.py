"""Leave as a planner, with a mark on each day away, or as a list of somebody else's making."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from scheduler.cells.dates import ORDERS, parse_date
from scheduler.cells.findings import Doubt, Fix
from scheduler.cells.forms import DASHES, LEAVE_STATUS
from scheduler.cells.hours import is_shift_word, part_of_day
from scheduler.cells.marks import is_away, is_called_off, is_idle, is_nobody, leave_in, reply_in
from scheduler.cells.moments import parse_range
from scheduler.cells.numbers import parse_hours
from scheduler.cells.sheet import Address, Row
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.importing.account import DECIDES
from scheduler.importing.dating import dated
from scheduler.importing.entries import Cells, Entry, Heading, Run
from scheduler.importing.grids import account
from scheduler.importing.grids.grid import Grid, grid_of
from scheduler.importing.grids.sides import people_of
from scheduler.importing.headers import Header
from scheduler.importing.lists import body, status_in
from scheduler.importing.readings import Absence, Away, Claim, Fit, table_of
from scheduler.importing.rota_rows import leave_tables
from scheduler.importing.scan import Field, Scan
from scheduler.importing.shapes.codes import Codes, Work, key_in, other_rows
from scheduler.importing.shapes.holidays import names_holidays
from scheduler.importing.shapes.table import check_header, read_table
from scheduler.importing.tables import has_ranges
from scheduler.schema.columns import Table
from scheduler.schema.kinds import EMPLOYEES, LEAVE, RULES

_DAY_CELLS = ("date", "start", "end_date", "end")
_SIGNATURE = re.compile(r"[A-Z][\w.'-]*( [A-Z][\w.'-]*){0,2}")
_BACK = "the day after the last"
_INITIALS = dict.fromkeys("hav", "annual leave") | dict.fromkeys("lu", "leave") | {"s": "sick"}
_TELLS_THE_END = re.compile(
    r"\b(days|weeks|hours|duration|length|count|return\w*|back|ends?|until|d[ií]as|tage|jours|giorni|dagen"
    r"|entitlement|allowance)\b"
)
_DAYS = re.compile(
    r"((no\.?|number|#)( of)?|total|leave|work(ing)?|duration|length)?[ _(]*days?\)?( (taken|off|requested"
    r"|used))?|duration|(anzahl |urlaubs|arbeits)?tage|jours|d[ií]as|giorni|dagen"
)
_HALF = re.compile(r"(is.?|first.?|second.?)?half(.?day)?( leave)?\??|([ap]m|morning|afternoon)( only| off)?")
_SHORT = re.compile(r"^(?![0-9]{4}|[0-9]+\.[0-9]+$)")  # neither a year first, nor a time such as 9.10
_FRACTION = re.compile(r"(?i)([0-9]*[.,]0*[1-9][0-9]*|[0-9]* ?(½|1/2))( ?d(ays?)?)?")
_WHOLE_WEEK = re.compile(r"(?i)\b(week (commencing|beginning|starting|of)|w/c)\b")
_ASKS_FOR_A_DAY_OFF = re.compile(
    r"(days?.off|rest day|off.duty) request|request(ed)? (a )?(days?.)?off|shift request"
)


def claim_planner(scan: Scan) -> Claim | None:
    """Likely if the sheet is called leave, or holds nothing but words for leave."""
    if not (cells := grid_of(scan).values):
        return None
    called = LEAVE in scan.hinted and not scan.is_called("unavailab")
    is_likely = all(map(is_away, cells)) or (called and all(is_idle(cell) or _mark(cell) for cell in cells))
    return Claim(LEAVE.name, Fit.LIKELY if is_likely else Fit.ASKED, lambda: _read_planner(grid_of(scan)))


def _mark(cell: str) -> str:
    return "leave" if reply_in(cell) == "yes" else _INITIALS.get(cell.casefold(), "")


def _read_planner(grid: Grid) -> list[Table]:
    account.refuse_list(grid)
    scan, side, absences = grid.scan, people_of(grid), []
    values = {cell for strip in side.strips for cell in strip.cells if cell}
    marks = {fold(cell): _mark(cell) for cell in values if _mark(cell)}
    codes = Codes(scan, values, marks | (key := key_in(other_rows(side), values, scan)))
    found = account.dated_cells(side)
    heads = " ".join([*grid.blocks[0].sides.values(), grid.blocks[0].headings[0].text])
    are_weeks = _WHOLE_WEEK.search(heads) and len({one.weekday() for _, s in found for one in s.days}) == 1
    # Beside words for leave or off, hours are shifts.
    has_shifts = any(is_idle(cell) or _mark(cell) or fold(cell) in key for cell in values - set(DASHES))
    for (address, person, _, text, *_), own in found:
        slot = own._replace(name="", more_days=6) if are_weeks else own
        for one in codes.meanings(text, address) if text and reply_in(text) != "no" else ():
            if isinstance(one, Work) and one.hours and one.name in ("", text) and not has_shifts:
                if not (scan.options.force or _is_part(text)):
                    fixes = Fix("--force", means="if people are away then"), *Fix.kinds(roster="for shifts")
                    raise Doubt("its hours could be shifts or times away", *fixes)
                one = Away(hours=one.hours)
            if away := one if isinstance(one, Away) else _away(one, text, address, scan):
                away = away._replace(hours=away.hours or slot.hours)
                absences += [Absence(address, person, day, away) for day in slot.days]
                if slot.name and not away.hours:
                    fault = "this is a part of the day, and nothing gives its hours"
                    scan.ask(address, fault, Fix.hours(slot.name, "08:00-12:00", ""))
    scan.note(f"read as a planner of leave; each mark is a {'week' if are_weeks else 'day'} away")
    account.account(side)
    return leave_tables(absences, scan.records(LEAVE), scan.zone)


def _is_part(mark: str) -> bool:
    return bool(_FRACTION.fullmatch(mark) or _HALF.fullmatch(fold(mark)))


def _away(work: Work, cell: str, address: Address, scan: Scan) -> Away | None:
    """Of a mark that is no word for leave. Only hours, a job or a shift are work."""
    is_part = _is_part(cell) or _is_part(work.name)
    is_shift = not work.name or scan.job(work.name) or (work.name != cell and is_shift_word(work.name))
    if work.hours or is_shift:
        return Away(hours=work.hours) if is_part and work.hours and not is_shift else None
    if fold(work.name) in ("pending", "requested"):
        return Away(requested=True)
    fixes = [Fix("--code", f"{cell}=leave ", "with its hours", "13:00-17:00")] * is_part
    fixes += Fix.codes(cell, "leave", "requested", "sick", "off")
    scan.ask(address, "this is no mark for a whole day of leave", *fixes, cell=cell)
    return None


def read_list(header: Header) -> list[Table]:
    """The table of leave, with what other columns and words say of each row. Raises Doubt."""
    if names_holidays(header.scan):
        raise Doubt("this names public holidays, not people on leave", Fix("--as", "public-holidays"))
    counts = {one: "days" for one in header.ignored if {"days", "duration"} & set(one.told)}
    backs = {
        one: _BACK
        for one in header.spare
        if one.says(r"\b(ret[ou]+r|regres|rückk|rientr|back\b)") and one.look == "days"
    }
    header = replace(header, consulted=counts or ({} if header.has("end", "end_date") else backs))
    check_header(header)
    _check_last_days(header)
    complete = partial(_complete, header, header.spare, _whole_dates(header), _blanks(header))
    table = read_table(header, None if header.scan.is_calendar else complete)
    return _with_wishes(table, header.scan) if header.word_of("kind") not in ("", "kind") else [table]


def _check_last_days(header: Header) -> None:
    """Leave must say which day is its last: not only how long it is, nor by a midnight that may begin it."""
    ends, end = header.cells("end"), header.taken.get("end")
    at_midnight = all(cell.endswith("00:00:00") for cell in (*ends, *header.cells("start")))
    if end and ends and not end.told and at_midnight:
        meanings = {"end_date": "for the last day", "end": "for that moment"}
        ways = (Fix.column(end.header, *meaning) for meaning in meanings.items())
        fault = f"{ends[0]} could be the last day away, or the moment at which the leave is over"
        raise Doubt(fault, *ways, place=header.place())
    back = next((one for one, use in header.consulted.items() if use == _BACK), None)
    if back and (count := next((one for one in header.spare if one.says(r"\b(days|d[ií]as|tage)\b")), None)):
        fixes = (
            Fix.column(count.header, means="if that is the first day back"),
            Fix.column(back.header, "end_date", "for the last day away"),
        )
        raise Doubt(f"'{count.header}' may count the day under '{back.header}'", *fixes, place=header.place())
    others = [*header.spare, *(one for name, one in header.taken.items() if name == "hours")]
    for one in () if header.has("end", "end_date") or header.consulted or has_ranges(header) else others:
        word = _TELLS_THE_END.search(fold(one.header).replace("_", " "))
        unit = word[1] if word else "days" * _could_count_days(one, header)
        if unit and one.look != "days" and not all(_is_within_a_day(value, unit) for value in one.values()):
            raise Doubt(
                f"'{one.header}' does not say which day is the last; add a column end with that day",
                Fix.column(one.header, "days", "if it counts calendar days"),
                Fix.column(one.header, means="if each row is one day"),
                place=header.place(),
            )


def _could_count_days(column: Field, header: Header) -> bool:
    """Whatever its header: small numbers that neither count the rows nor go with the person."""
    cells, names = column.cells, header.cells("employee")
    if not (cells and all(cell.isdecimal() and int(cell) < 100 for cell in cells)):
        return False
    numbers, is_other = (
        list(map(int, cells)),
        column.says(r"id\b|\b(no|nr|number|age|ward|team)\b|year|month|week|#"),
    )
    is_theirs = len(set(names)) < len(names) and len(set(zip(names, cells, strict=False))) == len(set(names))
    return not (is_other or is_theirs or (numbers[1:] and numbers == sorted(set(numbers))))


def _is_within_a_day(amount: str, unit: str) -> bool:
    try:
        return parse_hours(amount) <= {"hours": 12, "weeks": 0}.get(unit, 1)
    except ValueError:
        return False


def _whole_dates(header: Header) -> dict[str, str]:
    """The dates of the cells that lack a year, or that are a range such as `18-22 Jan 2027`."""
    scan = replace(header.scan, source=replace(header.scan.source))  # no later sheet goes on from these days
    columns = [*header.consulted, *(header.taken[name] for name in _DAY_CELLS if header.has(name))]
    labels = {cell: scan.read(cell) for one in columns for cell in one.values() if _SHORT.search(cell)}
    order = scan.options.order or ORDERS[any(one.numbers and one.numbers[1] > 12 for one in labels.values())]
    entries = []
    for cell, label in labels.items():
        is_whole = label.year and (not label.more_days or parse_range(cell, order))
        if label.has_date and label.has_month and not (label.text or label.is_timed or is_whole):
            month = label.numbers[:2][order == "dmy"] if label.numbers else label.month or 1
            when = Heading(0, label._replace(year=label.year or _year_of(month, header)), cell)
            entries.append(Entry(header.place(), "", when, cell, {}, ()))
    found = ((one.text, slot.days) for one, slot in dated([Run(entries, in_order=False)], scan))
    return {cell: str(days[0]) + f" to {days[-1]}" * bool(days[1:]) for cell, days in found}


def _year_of(month: int, header: Header) -> int:
    """A list without years covers the twelve months from `--from`, or the year in its title or name."""
    if first := header.scan.options.first_day:
        return first.year + (month < first.month)
    titles = " ".join(one for one in (*header.titles, *header.scan.names) if not header.scan.read(one).month)
    if len(years := set(re.findall(r"\b20[0-9]{2}\b", titles))) == 1 and not re.search("[0-9][-/]", titles):
        return int(years.pop())
    fix = Fix("--from", example=f"{(header.scan.known.today + 60 * DAY).year}-01-01")
    raise Doubt("its dates have no year; give the day on which its year begins with --from DATE", fix)


def _status(header: Header, cell: str) -> str:
    """By its column, which may be dated, or else by a sheet that is called Pending or Declined."""
    if not (column := header.taken.get("status")):
        return next((one for one in header.scan.names if is_called_off(one) or fold(one) == "pending"), "")
    status = status_in(column, cell)
    is_signed = (
        column.says("by$") and _SIGNATURE.fullmatch(status) and not (reply_in(status) or is_nobody(status))
    )
    is_yes = (is_signed or reply_in(status) == "yes") and not (
        LEAVE_STATUS.reads(status) or is_called_off(status)
    )
    if is_yes or header.scan.read(status).has_month:
        return "yes"
    if fold(cell) in ("false", "☐") and column.says(DECIDES):  # a box that nobody has ticked yet
        return "requested"
    return {"off": "no", "": "requested" * column.says(DECIDES)}.get(status, status)


def _blanks(header: Header) -> set[int]:
    """The rows without a day, if there are several, as in a list of everybody."""
    found = {at for at, row in body(header) if not any(map(header.cells_of(row).get, _DAY_CELLS))}
    return found if len(found) > 2 else set()


def _complete(
    header: Header, spare: list[Field], dates: Cells, blanks: set[int], row: Row, theirs: Sequence[str]
) -> bool:
    """Works out a row's status, kind and days. False if it has been refused, or holds no leave."""
    scan, cells, uses = header.scan, row.cells, {use: one for one, use in header.consulted.items()}
    counted, status = uses.get("days"), _status(header, cells.get("status", ""))
    status = "cancelled" if is_called_off(cells.get("kind", "")) else status

    def place(column: Field) -> Address:
        return Address(row.sheet, row.number, column.header)

    if row.number in blanks:
        scan.note(f"left out {len(blanks)} rows that have no day, such as row {min(blanks)}")
        return False
    if re.search(r"\w ?[|;&+] ?\w", who := cells.get("employee", "")) and not (
        scan.person(who) or "@" in who
    ):
        scan.findings.refuse_cell(row, "employee", "this names several people; give each a row")
        return False
    cells.update({name: dates[cells[name]] for name in _DAY_CELLS if cells.get(name) in dates})
    cells.update({"status": status} if status or header.has("status") else {})
    if _BACK in uses and (back := theirs[uses[_BACK].at]):
        cells["end"] = dates.get(back, back) + " 00:00" * (not scan.read(back).is_timed)
    if is_called_off(status) or reply_in(status) == "no":
        return True
    if status and not LEAVE_STATUS.reads(status):
        fixes = Fix.codes(status, "requested", "approved", "cancelled")
        scan.ask(place(header.taken["status"]), "this is no status that is known", *fixes, cell=status)
        return False
    kind = header.word_of("kind") not in ("", "kind") and leave_in(cells["kind"])
    if kind and kind != fold(cells["kind"]):
        cells["kind"] = kind
    for one in filter(None, (*spare, header.taken.get("kind"), counted)):
        if _is_part_of_a_day(one, theirs[one.at], one is counted) and not _has_times(cells, scan):
            fault = "this does not say which half of the day; give its start and end, as in 2027-01-04 12:00"
            fixes = [Fix.column(one.header, means="for whole days")] * (one is not counted)
            scan.ask(place(one), fault, *fixes, cell=theirs[one.at])
            return False
    if cells.get("end") or cells.get("end_date"):
        return True
    begins, end = header.taken.get("start") or header.taken["date"], header.taken.get("end")
    if counted or _WHOLE_WEEK.search(begins.header):
        try:
            first = parse_date(cells.get("start") or cells.get("date", ""), scan.options.order)
            cells["end_date"] = str(first + DAY * (int(theirs[counted.at] or 1) - 1 if counted else 6))
        except (ValueError, OverflowError):
            fault = "give a whole number of days, and a first day such as 2027-01-04"
            scan.ask(place(column := counted or begins), fault, cell=theirs[column.at])
            return False
    elif (end := end or header.taken.get("end_date") or uses.get(_BACK)) and end.cells and end.word != "end":
        is_one_day = any(_DAYS.fullmatch(fold(one.header)) and theirs[one.at] == "1" for one in spare)
        if any(leave_in(cell) in ("sick", "parental") for cell in theirs) and not (
            is_one_day or scan.options.force
        ):
            fault = "this may not be over yet; give its last day, as far as it is known"
            scan.ask(place(end), fault, Fix("--force", means="for one day"))
            return False
        scan.note(f"where {end.header} is empty, the leave is one day")
    return True


def _is_part_of_a_day(column: Field, cell: str, is_count: bool) -> bool:
    is_named = (part := part_of_day(cell)) and part.name in ("morning", "afternoon")
    if (
        is_named
        or _HALF.fullmatch(fold(cell))
        or (_HALF.fullmatch(fold(column.header)) and reply_in(cell) == "yes")
    ):
        return True
    if column.says(r"\(h\.?\)|hours|hrs") and not column.says(
        "left|remain|balance|contract|accru|allow|per|daily|week"
    ):
        return bool(re.fullmatch(r"0?[.,][1-9][0-9]?|[1-4]([.,][0-9]+)?", cell))
    return bool(_FRACTION.fullmatch(cell) and (is_count or _DAYS.fullmatch(fold(column.header))))


def _has_times(cells: dict[str, str], scan: Scan) -> bool:
    return any(scan.read(cell := cells.get(name, "")).start or cell.isdigit() for name in ("start", "end"))


def _with_wishes(leave: Table, scan: Scan) -> list[Table]:
    """A request for a day off uses no leave: it is a rule, which is a wish until it is approved."""
    rows, wishes, people = list[Row](), list[Row](), dict[str, Address]()
    for row in leave.rows():
        cells, status = row.cells, row.cells.get("status", "")
        people[cells["employee"]] = Address(row.sheet, row.number)
        if not _ASKS_FOR_A_DAY_OFF.search(fold(cells["kind"])):
            rows.append(row)
        elif is_called_off(status) or reply_in(status) == "no":
            scan.findings.note(row, "left out, since this day off was not granted")
        else:
            days = " to ".join(filter(None, map(cells.get, _DAY_CELLS)))
            is_granted = status and LEAVE_STATUS.parse and LEAVE_STATUS.parse(status) == "approved"
            strength = "must" if is_granted else "should"
            wish = {"rule": "off", "who": cells["employee"], "days": days, "strength": strength}
            wishes.append(Row(row.sheet, row.number, wish, {"who": row.headers.get("employee", "")}))
    tables = [replace(leave, rows=rows.__iter__)] if rows or not wishes else []
    if wishes and (scan.options.add_people or not scan.known.people):  # a rule adds nobody by itself
        new = ((at, {"name": name}) for name, at in people.items() if name and not scan.person(name))
        tables += table_of(EMPLOYEES, new, is_whole=False)
    return tables + [Table(RULES, leave.sheet, wishes.__iter__, leave.dated, is_whole=False)] * bool(wishes)
