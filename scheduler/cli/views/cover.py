"""Who could step in."""

from shlex import quote
from typing import Any

from rich.console import Console

from scheduler.cli.views.console import console, table
from scheduler.cli.views.lists import show_list
from scheduler.domain.roster import Roster
from scheduler.domain.text import json_number, number
from scheduler.domain.time import day_label
from scheduler.domain.verdict import score_text
from scheduler.files.writers.audience import RosterCopy
from scheduler.files.writers.json_file import identity_json, shift_json
from scheduler.planning.explaining.cover import Absence, Cover

_MOST_SHOWN = 15


def cover_json(absence: Absence) -> dict[str, Any]:
    jobs = [
        shift_json(job.shift, absence.roster)
        | {
            "candidates": [
                {
                    "name": one.name,
                    "score": json_number(one.score),
                    "satisfaction": json_number(one.satisfaction),
                }
                for one in job.candidates
            ],
            "obstacles": [] if job.candidates else job.obstacles,
        }
        for job in absence.jobs
    ]
    asked = {"employee": absence.name, "date": absence.day.isoformat()}
    return identity_json(absence.roster) | asked | {"jobs": jobs}


def show_cover(absence: Absence) -> None:
    out, roster = console(), absence.roster
    out.print(RosterCopy(roster).title, style="bold")
    if not absence.jobs:
        out.print(f"{absence.name} has no job that starts on {day_label(absence.day)}.")
        return
    for job in absence.jobs:
        _show_job(out, roster, job)
        if job.begun:
            out.print(f"It has started, so a re-plan leaves it with {absence.name}: arrange cover yourself.")
    if not all(job.begun for job in absence.jobs):
        _show_next_steps(out, absence)


def _show_next_steps(out: Console, absence: Absence) -> None:
    roster = absence.roster
    if absence.recorded:
        out.print("\nThe roster has not changed yet. To re-plan:")
    else:
        out.print("\nNothing has changed yet. To record the absence and re-plan:")
        out.print(f"  fairshift leave add {quote(absence.name)} {absence.day}", soft_wrap=True)
    out.print(f"  fairshift solve {roster.period.as_options}{' --publish' * (roster.state == 'published')}")


def _show_job(out: Console, roster: Roster, job: Cover) -> None:
    heading = f"{job.shift.label} {job.shift.clock(roster.settings.zone)}"
    if not job.candidates:
        reasons = job.obstacles or ["There is nobody else."]
        show_list(
            out, f"{heading}: nobody can take it without breaking a rule", reasons, "bold red", _MOST_SHOWN
        )
        return
    out.print(f"\n{heading}, fairest first", style="bold")
    rows = table("Could take it", "Score now", "Rates it")
    for one in job.candidates[:_MOST_SHOWN]:
        rows.add_row(
            one.name, "new" if one.score is None else score_text(roster, one.score), number(one.satisfaction)
        )
    out.print(rows)
    if more := job.candidates[_MOST_SHOWN:]:
        out.print(f"and {len(more)} more: --json lists them all.")
