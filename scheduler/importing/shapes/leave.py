"""Leave as a planner, with a mark on each day away; and public holidays, as a calendar or a list."""

import re
from collections.abc import Iterator
from datetime import date

from scheduler.cells.findings import Fix
from scheduler.cells.forms import parse_days, tidy
from scheduler.cells.marks import is_called_off, is_off, leave_in, reply_in
from scheduler.cells.moments import SpanReader
from scheduler.cells.names import names_in
from scheduler.cells.sheet import Address, CellError, Row
from scheduler.domain.records import Timed
from scheduler.domain.recurrence import normalise, occurrences
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, Period, midnight
from scheduler.importing.grids.account import account as account_for
from scheduler.importing.grids.account import refuse_list
from scheduler.importing.grids.grid import Grid, grid_of
from scheduler.importing.grids.sides import people_of
from scheduler.importing.readings import Absence, Away, Claim, Fit, as_kinds, table_of
from scheduler.importing.rota_rows import leave_tables
from scheduler.importing.scan import Scan, most
from scheduler.importing.shapes.codes import Codes, key_in
from scheduler.importing.shapes.table import read_table
from scheduler.schema.columns import Table
from scheduler.schema.kinds import LEAVE, PUBLIC_HOLIDAYS

_INITIALS = {
    "h": "annual leave",
    "a": "annual leave",
    "v": "annual leave",
    "s": "sick",
    "l": "leave",
    "u": "leave",
}
_PUBLIC = r"(?:public|bank|national|federal|statutory) ?holiday|feiertag|f[eé]ri[eé]s\b|festivos|feestdagen"
_FEASTS = re.compile(r"\bday\b|christmas|easter|new year|good friday|thanksgiving|holiday|tag\b")
_ABSENT = re.compile(
    r"(?i)\b(sick|ill|leave|vacation|on holiday|away|absent|days? off|time off|pto|ooo|out of office|"
    r"urlaub|krank"
    r"|appointment|dentist)\b(?! cover)"
)
_YEARS = 30  # for which a holiday that repeats is written out
# How calendars of holidays describe a day on which people work as usual, and one that only a region has off.
_OBSERVANCE = re.compile(
    r"observ|gedenktag|c[eé]l[eé]bra|ricorrenza|festività osservata|data comemorativa|viering"
)
_REGIONAL = re.compile(r"regional|r[eé]gional|^(public holiday|feiertag|jour férié|festivo) (in|en|à|dans) ")


def claim_planner(scan: Scan) -> Claim | None:
    """Likely if the sheet is called leave, or holds nothing but words for leave."""
    grid = grid_of(scan)
    if not grid.values:
        return None
    called = LEAVE in scan.hinted and not scan.is_called("unavailab")
    words = [leave_in(cell) is not None for cell in grid.values]
    marked = all(leave_in(cell) is not None or _mark(cell) or is_off(cell) for cell in grid.values)
    return Claim(
        LEAVE.name,
        Fit.LIKELY if (called and marked) or all(words) else Fit.ASKED,
        lambda: _read_planner(grid),
    )


def _mark(cell: str) -> str:
    return "leave" if reply_in(cell) == "yes" else _INITIALS.get(cell.casefold(), "")


def _read_planner(grid: Grid) -> list[Table]:
    refuse_list(grid)
    scan, strips, absences = grid.scan, people_of(grid).strips, []
    values = {cell for strip in strips for cell in strip.cells if cell}
    marks = {fold(cell): _mark(cell) for cell in values if _mark(cell)}
    codes = Codes(scan, values, marks | key_in(grid.other_cells(strips), values, scan))
    for strip, heading, day, text in grid.cells(strips):
        address = strip.address(heading)
        for one in codes.meanings(text, address) if day and text and reply_in(text) != "no" else ():
            if isinstance(one, Away) and day:
                hours = one.hours or heading.label.hours
                days = Period(day, day + heading.label.more_days * DAY)
                absences += [Absence(address, strip.name, own, one._replace(hours=hours)) for own in days]
                if heading.label.text and not hours:
                    fault = "this is a part of the day, and nothing gives its hours"
                    scan.findings.ask(
                        address, fault, Fix("--code", f"{heading.label.text}=", example="08:00-12:00")
                    )
            elif not (one.hours or codes.is_explained(text)):
                fixes = (Fix("--code", f"{text}={meaning}") for meaning in ("leave", "sick", "off"))
                scan.findings.ask(address, "this is no mark for a whole day of leave", *fixes, cell=text)
    scan.findings.note(scan.sheet, "read as a planner of leave; each mark is a day away")
    account_for(people_of(grid))
    return leave_tables(absences, scan.known.records(LEAVE), scan.known.zone)


def claim_calendar(scan: Scan) -> Claim | None:
    """Only the user knows whether the workplace closes on a calendar's days, so that is asked."""
    if scan.sheet.format != "calendar":
        return _claim_holiday_list(scan)
    header, *cells = scan.sheet.rows
    rows = [
        Row(scan.sheet, number, dict(zip(header, row, strict=True)), {})
        for number, row in enumerate(cells, 2)
    ]
    titles = [row.cells["subject"] for row in rows]
    about = fold(" ".join([scan.sheet.title, *scan.sheet.notes]))
    whole_days = bool(rows) and all(row.cells["all_day"] for row in rows)
    people = (name for title, *others in scan.sheet.people[1:] for name in (*names_in(title), *others))
    is_personal = scan.options.employee or any(scan.known.people.spelling(tidy(name)) for name in people)
    claim = Claim(PUBLIC_HOLIDAYS.name, Fit.ASKED, lambda: table_of(PUBLIC_HOLIDAYS, _days(rows, scan)))
    if whole_days and scan.is_called(_PUBLIC):
        return claim._replace(fit=Fit.CERTAIN)
    are_feasts = most(_FEASTS.search(fold(title)) for title in titles) and scan.is_called("holiday")
    if whole_days and not is_personal and (re.search(f"holidays|{_PUBLIC}", about) or are_feasts):
        fixes = as_kinds(public_holidays="to keep them as such", jobs="if people are to work them")
        return claim._replace(
            fit=Fit.CERTAIN, doubt="these whole-day events look like public holidays", fixes=fixes
        )
    if LEAVE not in scan.hinted and (title := next(filter(_ABSENT.search, titles), "")):
        fixes = as_kinds(leave="if people are away", jobs="if they are work, whose names staff will see")
        return claim._replace(
            fit=Fit.CERTAIN, doubt=f"events such as '{title[:60]}' look like leave", fixes=fixes
        )
    return claim


def names_holidays(scan: Scan) -> bool:
    """Whether a sheet that would be read as leave names holidays, such as Good Friday, in place of people."""
    if scan.options.employee or scan.options.add_people:
        return False
    names = scan.sample(scan.header(LEAVE), "employee")
    return most(_FEASTS.search(fold(name)) for name in names) and not any(
        scan.known.people.spelling(tidy(name)) for title in names for name in names_in(title)
    )


def _claim_holiday_list(scan: Scan) -> Claim | None:
    header = scan.header(PUBLIC_HOLIDAYS)
    if header.missing or "name" not in header.taken or not scan.is_called(f"holiday|{_PUBLIC}"):
        return None
    leave, names = scan.header(LEAVE), scan.sample(header, "name")
    if (
        leave.word_of("employee") not in ("", "name")
        or "end" in leave.taken
        or any(map(scan.known.people.spelling, names))
    ):
        return None
    is_sure = (
        header.cells == ["date", "name"] or any(_FEASTS.search(fold(name)) for name in names) or leave.missing
    )
    fit = Fit.CERTAIN if is_sure and not scan.options.employee else Fit.ASKED
    return Claim(PUBLIC_HOLIDAYS.name, fit, lambda: read_table(scan, header))


def _days(rows: list[Row], scan: Scan) -> Iterator[tuple[Address, dict[str, str]]]:
    """Each day of each event once, but for observances and the days of single regions."""
    names: dict[date, tuple[Address, list[str]]] = {}
    left_out: dict[str, list[str]] = {"an observance": [], "a region's own": [], "less than a day": []}
    for row in (row for row in rows if not is_called_off(row.cells["status"])):
        title, note = tidy(row.cells["subject"]), fold(scan.sheet.notes[row.number - 1])
        is_wanted = scan.options.meaning(title) == "yes"
        if _OBSERVANCE.search(note[:40]) and not is_wanted:
            left_out["an observance"].append(title)
        elif (_REGIONAL.search(note) or _REGIONAL.search(fold(title))) and not is_wanted:
            left_out["a region's own"].append(title)
        else:
            try:
                days = list(_days_of(row, scan))
            except CellError as error:
                scan.findings.refuse_cell(row, error.column, error)
                continue
            left_out["less than a day"] += [] if days else [title]
            for day in days:
                names.setdefault(day, (Address(scan.sheet, row.number), []))[1].append(title)
    for reason, titles in ((reason, titles) for reason, titles in left_out.items() if titles):
        keep = (
            "" if reason == "less than a day" else f"; to keep one, add {Fix('--code', f'{titles[0]}=yes')}"
        )
        scan.findings.note(scan.sheet, f"left out as {reason}: {listed(list(dict.fromkeys(titles)))}{keep}")
    for day, (address, titles) in sorted(names.items()):
        yield address, {"date": str(day), "name": ", ".join(dict.fromkeys(titles))}


def _days_of(row: Row, scan: Scan) -> Iterator[date]:
    zone, cells = scan.known.zone, row.cells
    start, end = SpanReader(row, None, zone, True, bool(cells["repeat"])).read()
    if end - start < DAY * 0.99:
        return
    event = Timed(
        start=start,
        end=end,
        repeat=normalise(cells["repeat"]),
        until=date.fromisoformat(cells["until"]) if cells["until"] else None,
        except_days=parse_days(cells["except"], None),
    )
    last = date(max(start.year, scan.known.today.year) + _YEARS, 1, 1)
    for one in occurrences(event, zone, midnight(start.date(), zone), midnight(last, zone)):
        yield from Period(one.day, one.day + DAY * (round((end - start) / DAY) - 1))
