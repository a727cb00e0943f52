"""How many people each shift needs on each weekday or date, as a grid or as a list."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import NamedTuple

from scheduler import limits
from scheduler.cells.findings import Fix, shortened
from scheduler.cells.hours import Hours
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_off
from scheduler.cells.numbers import parse_whole
from scheduler.cells.sheet import Address
from scheduler.domain.records import Job
from scheduler.domain.text import fold
from scheduler.domain.time import DAY, week_of
from scheduler.importing.grids.account import account as account_for
from scheduler.importing.grids.crosstab import Heading
from scheduler.importing.grids.dating import ends_of, slots_of
from scheduler.importing.grids.grid import Grid, Strip, grid_of
from scheduler.importing.grids.sides import shifts_of
from scheduler.importing.headers import Header
from scheduler.importing.lists import account, first_value, has_people, items_of, list_header
from scheduler.importing.readings import (
    Cells,
    Claim,
    Fit,
    Slot,
    Unreadable,
    hours_of,
    lasting_cells,
    one_job,
    table_of,
    weekly_jobs,
)
from scheduler.importing.scan import Scan
from scheduler.importing.shapes.table import table_kind
from scheduler.schema.columns import Table, header_word
from scheduler.schema.kinds import JOBS
from scheduler.schema.listing import cells_of

_CURVE = "Shift"  # the name of need by the hour whose bands have none
_SAMPLE = 2_000  # cells by which a grid is recognised


class _Need(NamedTuple):
    address: Address
    heading: Heading
    people: str
    extras: Cells  # other columns of a job, such as its location


def claim(scan: Scan) -> Claim | None:
    """Likely if shifts with hours, or known jobs, have only numbers beside them."""
    header, grid = list_header(scan), grid_of(scan)
    taken = header.taken.keys() if header else set()
    is_list = header and (
        {"people", "job"} <= taken or ("start" in taken and ("people" in taken or not header.ignored))
    )
    if not is_list and (needs := list(islice(_in_grid(grid), _SAMPLE))):
        counts = {fold(need.people) for need in needs if need.people and not is_off(need.people)}
        are_counts = bool(counts) and all(re.fullmatch(r"[0-9]+([.,]0+)?", cell) for cell in counts)
        are_shifts = any(
            _is_shift(strip.label, scan) or _is_head_count(strip.label) for strip in shifts_of(grid).strips
        )
        is_likely = are_counts and are_shifts and all(_is_shift(need.heading.label, scan) for need in needs)
        return Claim("demand", Fit.LIKELY if is_likely else Fit.ASKED, lambda: _read_grid(grid))
    if header and (scan.options.kind or not scan.read(first_value(scan, header, "date")).has_date):
        day = scan.read(first_value(scan, header, "weekday") or first_value(scan, header, "date"))
        names_jobs = header.word_of("employee") == "name" and "people" in taken
        is_likely = bool(day.weekdays and is_list) and not day.has_date and table_kind(scan) is None
        fit = Fit.LIKELY if is_likely and (names_jobs or not has_people(scan, header)) else Fit.ASKED
        return Claim("demand", fit, lambda: _read_list(scan, header))
    return None


def _is_shift(label: Label, scan: Scan) -> bool:
    return label.start is not None or bool(scan.known.jobs.spelling(label.text))


def _is_head_count(label: Label) -> bool:
    return header_word(label.text) in JOBS.by_name["people"].words


def _strips(grid: Grid) -> list[Strip]:
    return [strip for strip in shifts_of(grid).strips if any(strip.cells) or strip.label.hours]


def _in_grid(grid: Grid) -> Iterator[_Need]:
    for strip in _strips(grid):
        extras = {name: cell for name, cell in strip.beside.items() if name not in ("people", "id")}
        label = Label() if _is_head_count(strip.label) else strip.label
        for (heading, _), cell in zip(strip.block.columns, strip.cells, strict=True):
            yield _Need(
                strip.address(heading), heading._replace(label=heading.label.joined(label)), cell, extras
            )


def _read_grid(grid: Grid) -> list[Table]:
    tables = _read(list(_in_grid(grid)), grid.blocks[0].titles, grid.scan)
    account_for(replace(shifts_of(grid), strips=_strips(grid)))
    return tables


def _read_list(scan: Scan, header: Header) -> list[Table]:
    needs = []
    for item in items_of(scan, header):
        extras: Cells = {name: item.cells[name] for name in ("location", "skills") if name in item.cells}
        label = replace(item.label, text=item.label.text or item.person)
        needs.append(
            _Need(item.address, Heading(0, label, label.text), item.cells.get("people", "1"), extras)
        )
    account(scan, header, "demand")
    return _read(needs, (), scan)


def _read(needs: list[_Need], titles: Sequence[str], scan: Scan) -> list[Table]:
    is_weekly = not any(need.heading.label.has_date for need in needs)
    first, length = scan.options.first_day, {"length": scan.options.length} if scan.options.length else {}
    if is_weekly and first is None:
        raise Unreadable(
            "the columns are weekdays without dates; give the day from which these numbers hold with "
            "--from DATE",
            Fix("--from", example=str(week_of(scan.known.today, 0) + 7 * DAY)),
        )
    headings = list(dict.fromkeys(need.heading for need in needs))
    slots = dict(
        zip(
            headings,
            slots_of(headings, titles, False, scan),
            strict=True,
        )
    )
    ends = ends_of([slot for own in slots.values() for slot in own], DAY / 2)
    shifts: dict[tuple[str, Hours, tuple[tuple[str, str], ...]], dict[date, int]] = defaultdict(dict)
    addresses: dict[object, Address] = {}
    for need in needs:
        for slot in slots[need.heading]:
            try:
                people = (
                    0
                    if not need.people or is_off(need.people)
                    else parse_whole(need.people, 0, limits.PEOPLE_PER_JOB)
                )
            except ValueError as error:
                scan.findings.refuse(need.address, error, need.people)
                continue
            if slot.day is None:
                raise Unreadable(f"'{need.heading.text}' is no day; give --days only cells that hold days")
            name, hours = _shift(slot._replace(end=ends.get(slot, slot.end)), scan)
            key = name, hours, tuple((need.extras | length).items())
            shifts[key][slot.day] = shifts[key].get(slot.day, 0) + people
            addresses.setdefault(key, need.address)
    rows = []
    for key, counts in shifts.items():
        name, hours, extras = key
        if first and is_weekly:
            jobs = _weekly(
                name, hours, dict(extras), {day.weekday(): n for day, n in counts.items()}, first, scan
            )
        else:
            jobs = [one_job(name, day, hours, n) | dict(extras) for day, n in counts.items() if n or length]
        rows += [(addresses[key], cells) for cells in jobs]
    when = f"every week from {first}" if is_weekly else "on its dates"
    scan.findings.notes.append(f"{scan.sheet}: read as how many people each shift needs, {when}.")
    return table_of(JOBS, rows)


def _shift(slot: Slot, scan: Scan) -> tuple[str, Hours]:
    """Its name and hours. A known job lends its own."""
    jobs = [job for job in scan.known.records(JOBS) if fold(slot.name) in (fold(job.name), fold(job.id))]
    known = {hours_of(job) for job in jobs}
    name = jobs[0].name if jobs else slot.name
    if hours := slot.hours or (known.pop() if len(known) == 1 else None):
        return name or (_CURVE if scan.options.length else str(hours)), hours
    raise Unreadable(
        f"nothing gives the hours of '{shortened(slot.name)}'; add columns Start and End",
        *([Fix("--code", f"{slot.name}=", example="06:00-14:00")] if slot.name else []),
    )


def _weekly(
    name: str, hours: Hours, extras: Cells, people: dict[int, int], first: date, scan: Scan
) -> list[Cells]:
    """The weekly jobs of one shift. They take over from the repeating jobs that it has already."""
    known: list[Job] = [
        job
        for job in scan.known.records(JOBS)
        if job.repeat
        and (fold(job.name), hours_of(job)) == (fold(name), hours)
        and (job.until or first) >= first
        and fold(job.location) == fold(extras.get("location", job.location))
    ]
    inherited = lasting_cells(known[0], scan.known.zone) if known else {}
    rows = [
        inherited | cells | extras for cells in weekly_jobs(name, hours, people, first, "length" in extras)
    ]
    for job in known:
        cells = cells_of(JOBS, job, scan.known.zone)
        if same := next((row for row in rows if row["start"] == cells["start"] and "id" not in row), None):
            same["id"] = job.id
        elif job.start.date() < first:
            later = ";".join(f"{day}={n}" for day, n in job.people_on if day < first)
            rows.append(cells | {"until": str(first - DAY), "people_on": later})
        else:
            rows.append({"id": job.id, "status": "cancelled"})
    return rows
