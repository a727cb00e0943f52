"""Our own exports, perhaps edited: the workbook's grid and list, and the CSV, as a roster or as jobs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import chain, islice

from scheduler.cells.dates import ORDERS, DateOrder, order_of
from scheduler.cells.findings import Doubt, Findings
from scheduler.cells.forms import tidy
from scheduler.cells.hours import Hours, hours_in
from scheduler.cells.labels import trimmed
from scheduler.cells.marks import is_idle, is_off, leave_in
from scheduler.cells.moments import SpanReader
from scheduler.cells.sheet import Address, CellError, Row, Sheet
from scheduler.domain.need import post_of
from scheduler.domain.roster import Roster, Shift
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, MINUTE, Period, day_label
from scheduler.exporting.wall import spelt_out
from scheduler.importing.dating import dated
from scheduler.importing.grids.grid import grid_of
from scheduler.importing.grids.sides import Side
from scheduler.importing.options import ROSTER, Options
from scheduler.importing.readings import (
    Absence,
    Away,
    Duty,
    Reading,
    Rota,
    hours_between,
    instants,
    one_job,
    repeating_job,
    table_of,
)
from scheduler.importing.rota_rows import sort_of
from scheduler.importing.scan import Scan, top_rows
from scheduler.period.shifts import curves_of
from scheduler.schema.columns import Table, header_word
from scheduler.schema.kinds import EMPLOYEES, JOBS
from scheduler.schema.listing import cells_of

Places = dict[tuple[str, Shift], Address]
_TITLE = re.compile(r"Roster ([0-9]{1,18})(?: for (.+))?, ([0-9-]{10}) to ([0-9-]{10}) \(\w+\)")


_LISTS = (
    ["job", "name", "start", "end", "employee"],
    ["start", "end", "name", "employee", "location", "job"],
)


_AFTER_MIDNIGHT = re.compile(r" ?\b(Mon|Tue|Wed|Thu|Fri|Sat|Sun)$")  # before the times of such a shift
_OPEN = re.compile(r"([0-9]{1,5}) (?:open|optional)")


def is_main_part(scan: Scan) -> bool:
    """Whether this is the file's first sheet that is a grid or a list, which speaks for them all."""
    return scan.sheet is next((one for one in scan.source.sheets if _is_grid(one) or _list_header(one)), None)


def read_export(scan: Scan) -> Reading:
    """As `--as` asks: the jobs, or else the roster."""
    return _as_jobs(scan) if scan.options.kind == JOBS.name else _as_roster(scan)


def is_export(sheet: Sheet) -> bool:
    """Whether it is a part of a roster that Fairshift wrote."""
    return (sheet.format == "workbook" and sheet.exported) or bool(title_of(sheet) or _list_header(sheet))


def title_of(sheet: Sheet) -> re.Match[str] | None:
    """The number, person, first day and last day in the title of an exported grid, if the sheet is one."""
    first = next(filter(None, next(top_rows(sheet))[1]), "")
    return None if sheet.format == "calendar" else _TITLE.fullmatch(first)


def _list_header(sheet: Sheet) -> tuple[int, list[str]] | None:
    """The row's number and the words of the header of an exported list or CSV, if the sheet is one."""
    rows = ((number, [header_word(cell) for cell in cells]) for number, cells in islice(top_rows(sheet), 5))
    return next((row for row in rows if any(row[1][: len(words)] == words for words in _LISTS)), None)


def _list_rows(scan: Scan) -> list[Row] | None:
    """The rows of the file's list, by their headers, if it has one."""
    for sheet in scan.source.sheets:
        if header := _list_header(sheet):
            top, words = header
            rows = enumerate(([*map(tidy, cells), *[""] * len(words)] for cells in sheet.rows[top:]), top + 1)
            return [
                Row(sheet, at, dict(zip(words, cells, strict=False)), {}) for at, cells in rows if any(cells)
            ]
    return None


def _listed(rows: list[Row], order: DateOrder | None, scan: Scan, findings: Findings) -> Iterator[Duty]:
    for row in rows:
        cells = row.cells
        try:
            start, end = SpanReader(row, order, scan.zone, False, False).read()
        except CellError as error:
            findings.refuse_cell(row, error.column, error)
            continue
        several = None if scan.person(cells["employee"]) else _OPEN.fullmatch(cells["employee"])
        duty = Duty(
            Address(row.sheet, row.number), cells["employee"], start.date(), hours_between(start, end)
        )
        duty = duty._replace(name=cells["name"], code=cells["job"], location=cells.get("location", ""))
        yield from [duty._replace(person="")] * int(several[1]) if several else [duty]


def _from_list(rows: list[Row], scan: Scan, base: Roster | None) -> list[Duty]:
    """A duty for each place. If a spreadsheet has reordered the dates, the roster's period tells how."""
    starts = {row.cells["start"] for row in rows}
    order = scan.options.order or order_of(scan.sheet.file, starts, scan.findings)
    for other in ORDERS if base and not order else ():
        days = [duty.day for duty in _listed(rows[:500], other, scan, Findings())]
        order = order or (other if base and days and all(day in base.period for day in days) else None)
    return list(_listed(rows, order, scan, scan.findings))


def _from_grid(scan: Scan, period: Period | None, locations: set[str]) -> Rota:
    """The duties and the leave in the grid of a roster for that period."""
    sheet = replace(scan.sheet, rows=spelt_out(scan.sheet.rows), merged=())
    options = Options(kind=ROSTER, first_day=period.first if period else None)
    scan = replace(scan, sheet=sheet, options=options)
    grid, rota = grid_of(scan), Rota()
    if not grid.blocks:
        raise Doubt("its row of days is missing; put that back, or delete this sheet")
    for entry, slot in dated(Side(grid, True, grid.body, {}).runs(), scan):
        person = "" if entry.person == "Open places" else entry.person
        _add_cell(rota, Duty(entry.address, person, slot.days[0]), entry.text, locations, scan)
    return rota


def _add_cell(rota: Rota, empty: Duty, cell: str, locations: set[str], scan: Scan) -> None:
    """A shift has a line each for its name, times and location. Somebody who edits may give just one."""
    duties: list[Duty] = []
    lines: list[str] = []
    for line in cell.split("\n"):
        is_whole = scan.job(line) or line in locations or is_idle(line)
        lines += [line] if is_whole else re.split("[,;/&]| [+] ", line)
    for line in filter(None, map(str.strip, lines)):
        found = next(iter(hours_in(line)), None)
        is_job = scan.job(line)
        last = duties[-1] if duties else None
        name = trimmed(re.sub(r"\+[0-9]+d$", "", line[: found.begin] + line[found.stop :])) if found else line
        if found and name not in locations and not scan.job(name):
            name = _AFTER_MIDNIGHT.sub("", name)
        if last and found and not name and not last.hours:
            duties[-1] = last._replace(hours=found.hours)
        elif last and line == "continued":
            duties[-1] = last._replace(code=line)
        elif last and (last.hours or last.code or not is_job) and not last.location and line in locations:
            duties[-1] = last._replace(location=line)
        elif is_job:
            duties.append(empty._replace(name=line))
        elif empty.person and (kind := leave_in(line)) is not None:
            rota.absences.append(Absence(empty.address, empty.person, empty.day, Away(kind)))
            rota.people[empty.person] = empty.address
        elif not is_off(line) and not _OPEN.fullmatch(line):
            duties.append(empty._replace(name=name, hours=found.hours if found else None))
    rota.duties += [duty for duty in duties if not duty.code]


def _is_grid(sheet: Sheet) -> bool:
    return bool(title_of(sheet)) or (sheet.exported and sheet.name == "Roster")


def _origin(rows: list[Row], scan: Scan) -> tuple[Roster | None, Period | None]:
    """The saved roster that the file was made from, unless that is in another database, and its period."""
    title, period = title_of(scan.sheet), None
    with suppress(ValueError):
        period = Period(date.fromisoformat(title[3]), date.fromisoformat(title[4])) if title else None
    numbers = {row.cells.get("roster", "") for row in rows} - {""}
    own = numbers.pop() if len(numbers) == 1 else scan.sheet.title.rpartition(" ")[2]
    number = title[1] if title else own
    base = scan.known.roster(int(number)) if number.isdecimal() and len(number) < 19 else None
    ids = {row.cells["job"] for row in rows}
    if base and period in (None, base.period) and (not ids or ids & {shift.job for shift in base.shifts}):
        return base, base.period
    return None, period


def _as_roster(scan: Scan) -> Rota:
    rows, grid = _list_rows(scan), next(filter(_is_grid, scan.source.sheets), None)
    scan = replace(scan, sheet=grid or scan.sheet)
    base, period = _origin(rows or [], scan)
    copies, rota = [_from_list(rows, scan, base)] if rows is not None else [], Rota()
    if grid:
        places: Iterable[Shift | Duty] = base.shifts if base else chain(*copies)
        rota = _from_grid(scan, period, {one.location for one in places})
        copies.insert(0, rota.duties)
    scan.findings.raise_problems()
    if base:
        held = _edited(base, copies, scan)
        rota.places = [(address, person, shift) for (person, shift), address in held.items()]
        rota.people = {person: address for address, person, _ in rota.places} | rota.people
        return replace(rota, duties=[], days=set(base.period), base=base)
    _check_agreement(
        [{(d.person, d.day, fold(d.name)): d.address for d in own if d.person} for own in copies]
    )
    rota.duties, rota.days = copies[-1], {*(period or ()), *(duty.day for duty in copies[-1])}
    rota.people |= {duty.person: duty.address for duty in reversed(rota.duties) if duty.person}
    return rota


def _edited(base: Roster, copies: list[list[Duty]], scan: Scan) -> Places:
    """The base with the edits of whichever copy has any. One person's copy says nothing of the others."""
    today = {one.row: one.name for one in scan.records(EMPLOYEES)}
    names = {fold(one.name): today.get(one.employee_row, one.name) for one in base.people}
    shifts: dict[date, list[Shift]] = defaultdict(list)
    for shift in sorted(base.shifts, key=lambda shift: shift.key):
        shifts[shift.day].append(shift)
    saved = {(names[fold(place.employee)], place.shift): Address(scan.sheet, 1) for place in base.places}
    held: list[Places] = [{} for _ in copies]
    for places, duties in zip(held, copies, strict=True):
        for duty in (duty for duty in duties if duty.person):
            person = names.get(fold(duty.person)) or scan.person(duty.person) or duty.person
            with scan.findings.asking(duty.address):
                shift = _shift_of(duty._replace(person=person), shifts[duty.day], saved, base, scan)
                places[person, shift] = duty.address
    scan.findings.raise_problems()
    people, title = {duty.person for duty in copies[0]}, title_of(scan.sheet)
    is_ones = len(people) == len(copies) == 1 and len(copies[0]) < len(saved) and not _is_grid(scan.sheet)
    if whose := title[2] if title else people.pop() if is_ones else "":
        scan.findings.note(scan.sheet.file, f"this is the copy of {whose}, so the others keep their places")
        others = {one: address for one, address in saved.items() if one[0] != names.get(fold(whose), whose)}
        held = [others | places for places in held]

    def said(person: str, shift: Shift) -> tuple[str, date, str]:
        return person, shift.day, shift.label + f" {shift.clock(base.settings.zone)}" * shift.hourly

    edited = [places for places in held if places.keys() != saved.keys()] or held[:1]
    _check_agreement([{said(*place): address for place, address in own.items()} for own in edited])
    return edited[0]


def _shift_of(duty: Duty, shifts: list[Shift], saved: Places, base: Roster, scan: Scan) -> Shift:
    """The one shift of the day that fits all that a row or cell says. Of several alike, the person's own."""
    zone = base.settings.zone

    def fits(shift: Shift) -> bool:
        hours = sort_of(shift, zone).hours
        is_timed = duty.hours is None or (_clock(duty.hours) == _clock(hours) and not shift.hourly)
        is_named = fold(duty.name) in ("", fold(shift.name), fold(shift.job))
        is_there = fold(duty.code) in ("", fold(shift.job)) and fold(duty.location) in (
            "",
            fold(shift.location),
        )
        return is_timed and is_named and is_there and not shift.is_need

    found = list(filter(fits, shifts)) or _by_the_hour(duty, base, scan)
    if len(found := [shift for shift in found if (duty.person, shift) in saved][:1] or found) == 1:
        return found[0]
    said = [duty.name, str(duty.hours or ""), duty.location, duty.code and f"({duty.code})"]
    there = listed([f"{one.name} {one.clock(zone)} ({one.job})" for one in found or shifts], 8) or "none"
    lacks = f"roster {base.number} has no such job on {day_label(duty.day)}; it has"
    fault = "this fits several jobs; give the id of one:" if found else lacks
    raise Doubt(f"{fault} {there}", cell=" ".join(filter(None, said)))


def _by_the_hour(duty: Duty, base: Roster, scan: Scan) -> list[Shift]:
    """The shifts of a curve that have the duty's times, which may be new. A grid gives the curve's day."""
    if not (duty.hours and base.need):
        return []
    zone, in_grid = base.settings.zone, _is_grid(duty.address.sheet)
    spans = [instants(duty.day + DAY * later, duty.hours, zone) for later in range(1 + in_grid)]
    curves = curves_of(replace(scan.known.workplace.jobs_only(), settings=base.settings), base.period).all
    saved = [shift for shift in base.shifts if shift.is_chosen and (shift.start, shift.end) in spans]
    new = [curve.shift(*span) for curve in curves for span in spans if curve.holds(*span)]
    found = {
        post_of(shift): shift
        for shift in (*reversed(new), *saved)
        if fold(duty.name) in ("", fold(shift.name)) and fold(duty.location) in ("", fold(shift.location))
        if shift.day == duty.day or not in_grid
    }
    return list(found.values())


def _clock(hours: Hours) -> tuple[int, int]:
    """As a cell shows them: to the minute, and with an end on any day."""
    return hours.start // MINUTE, hours.end % DAY // MINUTE


def _check_agreement(copies: list[dict[tuple[str, date, str], Address]]) -> None:
    if len(copies) > 1 and copies[0].keys() != copies[1].keys():
        lines = [
            f"\n  {address}: {place[0]} has {place[2]} only here"
            for one, other in (copies, copies[::-1])
            for place, address in one.items()
            if place not in other
        ]
        more = f"\n  and {len(lines) - 20} more" if len(lines) > 20 else ""
        raise Doubt(
            f"the grid and the list were both edited, and they disagree:{''.join(lines[:20])}{more}\n"
            "Make them agree, or delete one of the two sheets"
        )


def _as_jobs(scan: Scan) -> list[Table]:
    """A job for each id, with as many people as it has rows. A known job that repeats is left as it is."""
    if (rows := _list_rows(scan)) is None:
        raise Doubt("its jobs are in the sheet List, which is missing; export it again")
    duties: dict[str, list[Duty]] = defaultdict(list)
    for duty in _from_list(rows, scan, None):
        duties[duty.code].append(duty)
    known = {job.id: job for job in scan.records(JOBS)}
    jobs = []
    for id, own in duties.items():
        shifts: dict[Duty, Counter[date]] = defaultdict(Counter)
        for duty in own:
            shifts[duty._replace(address=own[0].address, person="", day=date.min)][duty.day] += 1
        if (job := known.get(id)) and (job.repeat or job.max_people or job.is_hourly):
            jobs.append((own[0].address, cells_of(JOBS, job, scan.zone)))
            continue
        for position, (duty, people) in enumerate(shifts.items(), 1):
            assert duty.hours
            if len(people) > 1:
                cells = repeating_job(duty.name, duty.hours, people)
            else:
                cells = one_job(duty.name, min(people), duty.hours, people.total())
            own_id = f"{id}-{position}" if id and position > 1 else id
            jobs.append((duty.address, cells | {"id": own_id, "location": duty.location}))
    scan.findings.note(scan.sheet.file, "read as the jobs of an exported roster, without who holds them")
    return table_of(JOBS, jobs)
