"""How many people each shift needs on each weekday or date, as a grid or as a list."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import NamedTuple

from scheduler import limits
from scheduler.cells.findings import pair, shortened
from scheduler.cells.hours import Hours
from scheduler.cells.labels import Label
from scheduler.cells.marks import is_off
from scheduler.cells.numbers import parse_whole
from scheduler.cells.sheet import Address
from scheduler.domain.records import Job
from scheduler.domain.text import fold
from scheduler.domain.time import DAY
from scheduler.importing.sheets.blocks import Block, Heading
from scheduler.importing.sheets.job_rows import Cells, hours_of, lasting_cells, one_job, weekly_jobs
from scheduler.importing.sheets.layout import Claim, Slot, Unreadable, table_of
from scheduler.importing.sheets.listed import first_value, has_people, items_of, list_header
from scheduler.importing.sheets.scan import Scan
from scheduler.importing.sheets.sides import labelled_lines, note_left_out
from scheduler.importing.sheets.slots import ends_of, slots_of
from scheduler.schema.columns import Table, header_word
from scheduler.schema.kinds import JOBS
from scheduler.schema.listing import cells_of

_SAMPLE = 2_000  # cells by which a grid is recognised


class _Need(NamedTuple):
    address: Address
    heading: Heading
    people: str
    extras: Cells  # other columns of a job, such as its location


def claim(scan: Scan) -> Claim | None:
    """Sure if shifts with hours, or known jobs, have only numbers beside them."""
    header = list_header(scan)
    taken = header.taken.keys() if header else set()
    is_list = header and (
        {"people", "job"} <= taken or ("start" in taken and ("people" in taken or not header.ignored))
    )
    if not is_list and (needs := list(islice(_in_grid(scan), _SAMPLE))):
        counts = {fold(need.people) for need in needs if need.people and not is_off(need.people)}
        are_counts = bool(counts) and all(re.fullmatch(r"[0-9]+([.,]0+)?", cell) for cell in counts)
        sides = [label for block in scan.blocks for _, label, _ in labelled_lines(block, scan)]
        are_shifts = any(_is_shift(label, scan) or _is_head_count(label) for label in sides)
        sure = are_counts and are_shifts and all(_is_shift(need.heading.label, scan) for need in needs)
        return Claim(lambda: _read(list(_in_grid(scan)), scan.blocks, scan), sure)
    if header and (scan.options.kind or not scan.read(first_value(scan, header, "date")).has_date):
        day = scan.read(first_value(scan, header, "weekday") or first_value(scan, header, "date"))
        names_jobs = header.word_of("employee") == "name" and "people" in taken
        sure = bool(day.weekdays and is_list) and not day.has_date and scan.kind is None
        return Claim(
            lambda: _read(list(_in_list(scan)), [], scan), sure and (names_jobs or not has_people(header))
        )
    return None


def _is_shift(label: Label, scan: Scan) -> bool:
    return label.start is not None or bool(scan.known.jobs.spelling(label.text))


def _is_head_count(label: Label) -> bool:
    return header_word(label.text) in JOBS.by_name["people"].words


def _in_grid(scan: Scan) -> Iterator[_Need]:
    for block in scan.blocks:
        for line, label, extras in labelled_lines(block, scan):
            extras.pop("people", None)
            extras.pop("id", None)
            if any(line.cells[heading.at] for heading in block.headings) or label.hours:
                for heading in block.headings:
                    joined = heading._replace(
                        label=heading.label.joined(Label() if _is_head_count(label) else label)
                    )
                    yield _Need(block.address(line, heading), joined, line.cells[heading.at], extras)


def _in_list(scan: Scan) -> Iterator[_Need]:
    header = list_header(scan)
    assert header
    for item in items_of(scan, header, scan.findings):
        extras: Cells = {name: item.cells[name] for name in ("location", "skills") if name in item.cells}
        label = replace(item.label, text=item.label.text or item.person)
        yield _Need(item.address, Heading(0, label, label.text), item.cells.get("people", "1"), extras)


def _read(needs: list[_Need], blocks: list[Block], scan: Scan) -> list[Table]:
    is_weekly = not any(need.heading.label.has_date for need in needs)
    first = scan.options.first_day
    if is_weekly and first is None:
        raise Unreadable(
            "the columns are weekdays without dates; give the day from which these numbers hold with --from "
            "DATE"
        )
    headings = list(dict.fromkeys(need.heading for need in needs))
    slots = dict(
        zip(
            headings,
            slots_of(headings, blocks[0].titles if blocks else (), False, scan),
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
                scan.findings.refuse(f"{need.address} '{shortened(need.people)}'", error)
                continue
            assert slot.day
            name, hours = _shift(slot._replace(end=ends.get(slot, slot.end)), scan)
            key = name, hours, tuple(need.extras.items())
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
            jobs = [one_job(name, day, hours, n) | dict(extras) for day, n in counts.items() if n]
        rows += [(addresses[key], cells) for cells in jobs]
    when = f"every week from {first}" if is_weekly else "on its dates"
    scan.findings.notes.append(f"{scan.sheet}: read as how many people each shift needs, {when}.")
    if blocks:
        used = {line.position for block in blocks for line, _, _ in labelled_lines(block, scan)}
        note_left_out(blocks, used, scan)
    return table_of(JOBS, rows)


def _shift(slot: Slot, scan: Scan) -> tuple[str, Hours]:
    """Its name and hours. A known job lends its own."""
    jobs = [job for job in scan.known.records(JOBS) if fold(slot.name) in (fold(job.name), fold(job.id))]
    known = {hours_of(job) for job in jobs}
    name = jobs[0].name if jobs else slot.name
    if hours := slot.hours or (known.pop() if len(known) == 1 else None):
        return name or str(hours), hours
    example = pair(slot.name or "Early", "06:00-14:00")
    raise Unreadable(
        f"nothing gives the hours of '{shortened(slot.name)}'; add columns Start and End, or --code {example}"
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
    rows = [inherited | cells | extras for cells in weekly_jobs(name, hours, people, first)]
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
