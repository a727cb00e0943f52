"""How many people each shift needs on each weekday or date, as a grid or as a list."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from scheduler import limits
from scheduler.cells.findings import Doubt, Fix, shortened
from scheduler.cells.hours import NOON, Hours
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_off
from scheduler.cells.numbers import parse_whole
from scheduler.cells.sheet import Address
from scheduler.domain.text import fold, listed
from scheduler.domain.time import DAY, week_of
from scheduler.importing.account import account
from scheduler.importing.dating import dated, with_ends
from scheduler.importing.entries import Cells, Entry, Run, Slot
from scheduler.importing.grids import account as grid_account
from scheduler.importing.grids.grid import grid_of
from scheduler.importing.grids.sides import Side, shifts_of
from scheduler.importing.headers import Header
from scheduler.importing.lists import entries_of, has_people, list_of
from scheduler.importing.readings import Claim, Fit, hours_of, lasting_cells, one_job, table_of, weekly_jobs
from scheduler.importing.scan import Scan
from scheduler.importing.tables import table_kind
from scheduler.schema.columns import Table, header_word
from scheduler.schema.kinds import JOBS
from scheduler.schema.listing import cells_of

_CURVE = "Shift"  # the name of need by the hour whose bands have none
_HALF_SAID = re.compile(r"(?i)[0-9] ?[ap]|\b0[0-9]:")
_VERSION = re.compile(r"(?i)\b(planned|actual|minimum|min|maximum|max|ideal|target|budgeted)\b")


def claim(scan: Scan) -> Claim | None:
    """Likely if shifts with hours, or known jobs, have only numbers beside them."""

    def is_shift(label: Label) -> bool:
        return label.is_timed or bool(scan.job(label.text))

    header, grid = list_of(scan), grid_of(scan)
    is_list = header and header.has("people") and header.has("job", "start")
    is_list = is_list or (header and header.has("start") and not header.ignored)
    strips = [] if is_list else [one for one in shifts_of(grid).strips if any(one.cells) or one.label.hours]
    if strips:
        counts = {cell for strip in strips for cell in strip.cells if cell and not is_off(cell)}
        are_counts = counts and all(re.fullmatch(r"[0-9]+([.,]0+)?", cell) for cell in counts)
        are_headed = all(is_shift(one.label) for one, _ in grid.blocks[0].columns)
        is_likely = all(is_shift(one.label) or (are_headed and _is_head_count(one.label)) for one in strips)
        strips = [replace(one, label=Label()) if _is_head_count(one.label) else one for one in strips]
        side = replace(shifts_of(grid), strips=strips)
        fit = Fit.LIKELY if are_counts and is_likely else Fit.ASKED
        return Claim("demand", fit, lambda: _read_grid(side))
    if header and (scan.options.kind or not scan.read(header.first("date")).has_date):
        day = scan.read(header.first("weekday", "date"))
        has_jobs = not has_people(header) or (header.word_of("employee") == "name" and header.has("people"))
        is_likely = bool(day.weekdays and is_list) and has_jobs and not (day.has_date or table_kind(scan))
        return Claim("demand", Fit.LIKELY if is_likely else Fit.ASKED, lambda: _read_list(header))
    return None


def _is_head_count(label: Label) -> bool:
    return header_word(label.text) in JOBS.by_name["people"].words


def _read_grid(side: Side) -> list[Table]:
    tables = _read(side.runs(), side.grid.scan)
    grid_account.account(side)
    return tables


def _read_list(header: Header) -> list[Table]:
    entries = []
    for one in entries_of(header):
        when = one.when._replace(label=one.when.label._replace(text=one.when.label.text or one.person))
        beside: Cells = {name: one.beside[name] for name in ("location", "skills") if name in one.beside}
        entries.append(one._replace(person="", when=when, text=one.beside.get("people", "1"), beside=beside))
    account(header, "demand")
    return _read([Run(entries, in_order=False)], header.scan)


def _read(runs: list[Run], scan: Scan) -> list[Table]:
    """Beside an entry are the other columns of its job, such as its location."""
    is_weekly = not any(one.when.label.has_date for run in runs for one in run.entries)
    first, length = scan.options.first_day, {"length": scan.options.length} if scan.options.length else {}
    if is_weekly and first is None:
        fault = "the columns are weekdays without dates; give the day from which they hold with --from DATE"
        raise Doubt(fault, Fix("--from", example=str(week_of(scan.known.today, 0) + 7 * DAY)))
    shifts: dict[tuple[str, Hours, tuple[tuple[str, str], ...]], Counter[date]] = defaultdict(Counter)
    addresses: dict[object, Address] = {}
    for (address, _, when, text, beside, _), slot in _needs(runs, scan):
        if slot.day is None:
            raise Doubt(f"'{when.text}' is no day; give --days only cells that hold days")
        extras = {name: cell for name, cell in beside.items() if name not in ("people", "id")} | length
        addresses.setdefault(key := (*_shift(slot, scan), tuple(extras.items())), address)
        try:
            people = parse_whole(text, 0, limits.PEOPLE_PER_JOB) if text and not is_off(text) else 0
            shifts[key].update(dict.fromkeys(slot.days, people))
        except ValueError as error:
            scan.findings.refuse(address, error, text)
    rows = []
    for key, counts in shifts.items():
        name, hours, extras = key[0], key[1], dict(key[2])
        if first and is_weekly:
            week = dict.fromkeys(day.weekday() for day in counts)
            if len(week) < len(counts) and not scan.options.force:
                fault = "this shift has the same weekdays again further on; keep one of them"
                scan.ask(addresses[key], fault, Fix("--force", means="to add them up"))
            needs = {at: sum(n for day, n in counts.items() if day.weekday() == at) for at in week}
            jobs = _weekly(name, hours, extras, needs, first, scan)
        else:
            jobs = [one_job(name, day, hours, n) | extras for day, n in counts.items() if n or length]
        rows += [(addresses[key], cells) for cells in jobs]
    when_needed = f"every week from {first}" if is_weekly else "on its dates"
    scan.note(f"read as how many people each shift needs, {when_needed}")
    return table_of(JOBS, rows)


def _needs(runs: list[Run], scan: Scan) -> Iterator[tuple[Entry, Slot]]:
    """Planned and Actual are not added up. A bare `5-8` after `2-5` is in the evening."""
    found = with_ends(dated(runs, scan, weekly=True))
    words = ["".join(_VERSION.findall(" ".join([one.when.text, *one.row[:5]]))[:1]) for one, _ in found]
    if len(kept := sorted({fold(one) for one in words if one and scan.meaning(one) != "ignore"})) > 1:
        fixes = (Fix.code(word, "ignore", "to leave that out") for word in kept)
        raise Doubt(f"{listed(kept)} could each be how many are needed", *fixes)
    ends: dict[date | None, object] = {}
    for entry, slot in (pair for pair, word in zip(found, words, strict=True) if fold(word) in ("", *kept)):
        later = Hours(hours.start + NOON, hours.end + NOON) if (hours := slot.hours) else None
        is_said = slot.name or scan.clocks or _HALF_SAID.search(" ".join([entry.when.text, *entry.row[:2]]))
        is_later = later and not is_said and later.end <= DAY and later.start == ends.get(slot.day)
        ends[slot.day] = (moved := slot.timed(later if is_later else None)).end
        yield entry, moved


def _shift(slot: Slot, scan: Scan) -> tuple[str, Hours]:
    """Its name and hours. A known job lends its own."""
    jobs = scan.jobs_called(slot.name)
    name, known = jobs[0].name if jobs else slot.name, set(map(hours_of, jobs))
    if hours := slot.hours or (known.pop() if len(known) == 1 else None):
        return name or (_CURVE if scan.options.length else str(hours)), hours
    fixes = [Fix.hours(slot.name, "06:00-14:00", "")] * bool(slot.name)
    raise Doubt(f"nothing gives the hours of '{shortened(slot.name)}'; add columns Start and End", *fixes)


def _weekly(
    name: str, hours: Hours, extras: Cells, people: dict[int, int], first: date, scan: Scan
) -> list[Cells]:
    """The weekly jobs of one shift. They take over from the repeating jobs that it has already."""
    known = [
        job
        for job in scan.jobs_called(name)
        if job.repeat and hours_of(job) == hours and (job.until or first) >= first
        if fold(job.location) == fold(extras.get("location", job.location))
    ]
    inherited = lasting_cells(known[0], scan.zone) if known else {}
    rows = [inherited | one | extras for one in weekly_jobs(name, hours, people, first, "length" in extras)]
    for job in known:
        cells = cells_of(JOBS, job, scan.zone)
        if same := next((row for row in rows if row["start"] == cells["start"] and "id" not in row), None):
            same["id"] = job.id
        elif job.start.date() < first:
            later = ";".join(f"{day}={n}" for day, n in job.people_on if day < first)
            rows.append(cells | {"until": str(first - DAY), "people_on": later})
        else:
            rows.append({"id": job.id, "status": "cancelled"})
    return rows
