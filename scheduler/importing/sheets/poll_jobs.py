"""Jobs for a poll's slots, in a workplace that has none yet."""

from datetime import date

from scheduler.cells.findings import Findings
from scheduler.cells.hours import WHOLE_DAY, Hours
from scheduler.cells.sheet import Address
from scheduler.domain.text import listed
from scheduler.importing.sheets.job_rows import (
    one_job,
    weekly_jobs,
)
from scheduler.importing.sheets.layout import Poll, table_of
from scheduler.importing.sheets.slots import HOUR, ends_of, part_of_day
from scheduler.schema.columns import Table
from scheduler.schema.kinds import JOBS


def slot_jobs(poll: Poll, since: date, findings: Findings) -> list[Table]:
    """A job for one person in each slot of the poll. Weekdays that say no more than that make none."""
    ends, rows, guessed = ends_of(list(poll.slots)), [], {}
    weekly: dict[tuple[str, Hours], tuple[Address, dict[int, int]]] = {}
    for slot, address in poll.slots.items():
        hours = slot.hours
        if slot.start is not None and not hours:
            hours = guessed[str(Hours(slot.start, slot.start))[:5]] = Hours(
                slot.start, ends.get(slot, slot.start + HOUR)
            )
        elif not hours and (part := part_of_day(slot.name)):
            hours = guessed[slot.name] = part[1]
        name = slot.name or str(hours or "Day")
        if slot.day:
            rows.append((address, one_job(name, slot.day, hours or WHOLE_DAY, 1)))
        elif hours:
            days = range(7) if slot.weekday is None else [slot.weekday]
            weekly.setdefault((name, hours), (address, {}))[1].update(dict.fromkeys(days, 1))
    rows += [
        (address, cells)
        for (name, hours), (address, days) in weekly.items()
        for cells in weekly_jobs(name, hours, days, since)
    ]
    if rows:
        findings.notes.append(
            f"{rows[0][0].sheet}: there were no jobs, so each slot became a job for one person."
        )
    if rows and guessed:
        taken = listed([f"{name} as {hours}" for name, hours in guessed.items()], 4)
        findings.warnings.append(
            f"Warning: the poll does not give all the hours, so its jobs take {taken}; to give others, add "
            "--code Morning=08:00-12:00 or the like."
        )
    return table_of(JOBS, rows)
