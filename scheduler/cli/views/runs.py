"""What a scheduled run did, as cron mails it, and the list of past runs."""

from collections.abc import Sequence
from datetime import tzinfo
from typing import Any

from scheduler.cli.views.comparison import show_changes
from scheduler.cli.views.console import console, table
from scheduler.cli.views.history import heading_json
from scheduler.cli.views.lists import show_list
from scheduler.domain.runs import RunRecord
from scheduler.domain.verdict import verdict
from scheduler.services.scheduled import Work

_MOST_SHOWN = 20


def work_json(work: Work) -> dict[str, Any]:
    return {
        "published": [heading_json(step.solved.roster) | {"causes": step.causes} for step in work.steps],
        "exported": sorted({str(path) for path in work.exported}),
    }


def show_work(work: Work) -> None:
    out = console()
    for step in work.steps:
        roster = step.solved.roster
        out.print(step.summary, style="bold")
        out.print(verdict(roster))
        show_list(out, "Because", step.causes, "bold", _MOST_SHOWN)
        for comparison in step.solved.changes:
            show_changes(comparison)
        show_list(out, "Open places", [gap.reason for gap in roster.gaps], "bold red", _MOST_SHOWN)
        show_list(out, "Notes", list(roster.notes), "bold yellow", _MOST_SHOWN)
        out.line()
    if work.exported:
        out.print(work.export_summary)


def run_json(record: RunRecord, zone: tzinfo) -> dict[str, Any]:
    return {
        "run": record.number,
        "started": record.started_at.astimezone(zone).isoformat(timespec="seconds"),
        "seconds": record.seconds,
        "exit_code": record.exit_code,
        "summary": record.summary,
    }


def show_runs(records: Sequence[RunRecord], zone: tzinfo) -> None:
    rows = table("Run", "Started", "Exit", "What it did")
    for one in records:
        started = f"{one.started_at.astimezone(zone):%Y-%m-%d %H:%M}"
        rows.add_row(str(one.number), started, str(one.exit_code), one.summary)
    console().print(rows)
