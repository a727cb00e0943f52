"""Leave as a planner, with a mark on each day away, or as a list of somebody else's making."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from scheduler.cells.dates import parse_date
from scheduler.cells.findings import Doubt, Fix
from scheduler.cells.forms import LEAVE_STATUS
from scheduler.cells.marks import is_away, is_called_off, is_idle, leave_in, reply_in
from scheduler.cells.numbers import parse_hours
from scheduler.cells.sheet import Address, Row
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.importing.grids import account
from scheduler.importing.grids.grid import Grid, grid_of
from scheduler.importing.grids.sides import people_of
from scheduler.importing.headers import Header
from scheduler.importing.readings import Absence, Away, Claim, Fit, table_of
from scheduler.importing.rota_rows import leave_tables
from scheduler.importing.scan import Field, Scan
from scheduler.importing.shapes.codes import Codes, key_in, other_rows
from scheduler.importing.shapes.holidays import names_holidays
from scheduler.importing.shapes.table import check_header, read_table
from scheduler.importing.tables import has_ranges
from scheduler.schema.columns import Table
from scheduler.schema.kinds import EMPLOYEES, LEAVE, RULES

_INITIALS = dict.fromkeys("hav", "annual leave") | dict.fromkeys("lu", "leave") | {"s": "sick"}
_TELLS_THE_END = re.compile(
    r"\b(days|weeks|hours|duration|length|count|return\w*|back|ends?|until|d[ií]as|tage|jours|giorni|dagen)\b"
)
_DAYS = re.compile(
    r"((no\.?|number|#)( of)?|total|leave|work(ing)?|duration|length)?[ _(]*days?\)?( (taken|off|requested"
    r"|used))?|duration"
)
_HALF = re.compile(r"(is.?|first.?|second.?)?half(.?day)?( leave)?\??|[ap]m|morning|afternoon")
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
    codes = Codes(scan, values, marks | key_in(other_rows(side), values, scan))
    for (address, person, _, text, *_), slot in account.dated_cells(side):
        for one in codes.meanings(text, address) if text and reply_in(text) != "no" else ():
            if isinstance(one, Away):
                absences += [
                    Absence(address, person, day, one._replace(hours=one.hours or slot.hours))
                    for day in slot.days
                ]
                if slot.name and not (one.hours or slot.hours):
                    fault = "this is a part of the day, and nothing gives its hours"
                    scan.ask(address, fault, Fix.hours(slot.name, "08:00-12:00", ""))
            elif not (one.hours or codes.is_explained(text)):
                fixes = Fix.codes(text, "leave", "sick", "off")
                scan.ask(address, "this is no mark for a whole day of leave", *fixes, cell=text)
    scan.note("read as a planner of leave; each mark is a day away")
    account.account(side)
    return leave_tables(absences, scan.records(LEAVE), scan.zone)


def read_list(header: Header) -> list[Table]:
    """The table of leave, with what other columns and words say of each row. Raises Doubt."""
    if names_holidays(header.scan):
        raise Doubt("this names public holidays, not people on leave", Fix("--as", "public-holidays"))
    counted = next(({"days": one} for one in header.ignored if {"days", "duration"} & set(one.told)), {})
    check_header(shown := replace(header, taken=header.taken | counted))
    _check_last_days(shown)
    table = read_table(
        header, None if header.scan.is_calendar else partial(_complete, shown, shown.spare), shown
    )
    return _with_wishes(table, header.scan) if header.word_of("kind") not in ("", "kind") else [table]


def _check_last_days(header: Header) -> None:
    """Leave must say which day is its last: not only how long it is, nor by a midnight that may begin it."""
    ends, end = header.cells("end"), header.taken.get("end")
    if (
        end
        and ends
        and not end.told
        and all(cell.endswith("00:00:00") for cell in (*ends, *header.cells("start")))
    ):
        fixes = (
            Fix.column(end.header, "end_date", "for the last day"),
            Fix.column(end.header, "end", "for that moment"),
        )
        fault = f"{ends[0]} could be the last day away, or the moment at which the leave is over"
        raise Doubt(fault, *fixes, place=header.place())
    others = [*header.spare, *(one for name, one in header.taken.items() if name == "hours")]
    for one in () if header.has("end", "end_date") or has_ranges(header) else others:
        word = _TELLS_THE_END.search(fold(one.header).replace("_", " "))
        if word and not all(_is_within_a_day(value, word[1]) for value in one.values()):
            raise Doubt(
                f"'{one.header}' does not say which day is the last; add a column end with that day",
                Fix.column(one.header, "days", "if it counts calendar days"),
                Fix.column(one.header, means="if each row is one day"),
                place=header.place(),
            )


def _is_within_a_day(amount: str, unit: str) -> bool:
    try:
        return parse_hours(amount) <= {"hours": 12, "weeks": 0}.get(unit, 1)
    except ValueError:
        return False


def _complete(header: Header, spare: list[Field], row: Row, theirs: Sequence[str]) -> bool:
    """Works out a row's status, kind and last day. False if it has been refused."""
    scan, cells, status = header.scan, row.cells, row.cells.get("status", "")
    counted = header.taken.get("days")

    def place(column: Field) -> Address:
        return Address(row.sheet, row.number, column.header)

    if header.has("status"):
        is_decision = header.word_of("status") in ("approved", "approval", "decision", "approvalstatus")
        words = {"n": "no", "0": "no", "1": "yes", "": "requested" * is_decision}
        cells["status"] = status = words.get(fold(status), status)
    if is_called_off(status) or reply_in(status) == "no":
        return True
    if status and not LEAVE_STATUS.reads(status):
        fixes = Fix.codes(status, "approved", "requested", "cancelled")
        scan.ask(place(header.taken["status"]), "this is no status that is known", *fixes, cell=status)
        return False
    if (
        header.word_of("kind") not in ("", "kind")
        and (kind := leave_in(cells["kind"]))
        and kind != fold(cells["kind"])
    ):
        cells["kind"] = kind
    for one in (*spare, *(one for name, one in header.taken.items() if name in ("kind", "days"))):
        if _is_part_of_a_day(one, theirs[one.at], one is counted) and not _has_times(cells, scan):
            fault = (
                "this does not say which half of the day; give its start and end, such as 2027-01-04 12:00"
            )
            fixes = [Fix.column(one.header, means="for whole days")] * (one is not counted)
            scan.ask(place(one), fault, *fixes, cell=theirs[one.at])
            return False
    if counted and not (cells.get("end") or cells.get("end_date")):
        try:
            first = parse_date(cells.get("start") or cells.get("date", ""), scan.options.order)
            cells["end_date"] = str(first + DAY * (int(theirs[counted.at] or 1) - 1))
        except (ValueError, OverflowError):
            fault = "give a whole number of days, and a first day such as 2027-01-04"
            scan.ask(place(counted), fault, cell=theirs[counted.at])
            return False
    return True


def _is_part_of_a_day(column: Field, cell: str, is_count: bool) -> bool:
    if _HALF.fullmatch(fold(cell)) or (_HALF.fullmatch(fold(column.header)) and reply_in(cell) == "yes"):
        return True
    is_fraction = re.fullmatch(r"(?i)([0-9]*[.,]0*[1-9][0-9]*|[0-9]* ?(½|1/2))( ?d(ays?)?)?", cell)
    return bool(is_fraction and (is_count or _DAYS.fullmatch(fold(column.header))))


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
            days = " to ".join(filter(None, map(cells.get, ("date", "start", "end_date", "end"))))
            is_granted = status and LEAVE_STATUS.parse and LEAVE_STATUS.parse(status) == "approved"
            wish = {
                "rule": "off",
                "who": cells["employee"],
                "days": days,
                "strength": "must" if is_granted else "should",
            }
            wishes.append(Row(row.sheet, row.number, wish, {"who": row.headers.get("employee", "")}))
    tables = [replace(leave, rows=rows.__iter__)] if rows or not wishes else []
    if wishes and (scan.options.add_people or not scan.known.people):  # a rule adds nobody by itself
        new = ((at, {"name": name}) for name, at in people.items() if name and not scan.person(name))
        tables += table_of(EMPLOYEES, new, is_whole=False)
    return tables + [Table(RULES, leave.sheet, wishes.__iter__, leave.dated, is_whole=False)] * bool(wishes)
