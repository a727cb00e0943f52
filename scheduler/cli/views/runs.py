"""What a scheduled run did, as cron mails it, and the list of past runs."""

from collections.abc import Sequence
from datetime import tzinfo
from typing import Any

from scheduler.cli.views.comparison import show_changes
from scheduler.cli.views.console import console, table
from scheduler.cli.views.cover import show_vacancy, vacancy_json
from scheduler.cli.views.history import heading_json
from scheduler.cli.views.lists import show_list
from scheduler.domain.runs import RunRecord
from scheduler.domain.verdict import verdict
from scheduler.exporting.json_file import breach_json
from scheduler.services.scheduled import Work

_MOST_SHOWN = 20


def work_json(work: Work) -> dict[str, Any]:
    """The answer of `run --json`."""
    published = [
        heading_json(roster := step.solved.roster)
        | {
            "causes": step.causes,
            "broken": [breach_json(one) for one in roster.broken],
            "at_short_notice": [vacancy_json(one, roster) for one in step.at_short_notice],
        }
        for step in work.steps
    ]
    return {
        "published": published,
        "exported": sorted({str(path) for path in work.exported}),
    }


def show_work(work: Work) -> None:
    """Prints what a run did, and nothing where it did nothing."""
    out = console()
    for step in work.steps:
        roster = step.solved.roster
        out.print(step.summary, style="bold")
        out.print(verdict(roster))
        show_list(out, "Because", step.causes, "bold", _MOST_SHOWN)
        for comparison in step.solved.changes:
            show_changes(comparison)
        needed = [gap.reason for gap in roster.gaps if not gap.shift.optional]
        show_list(out, "Open places", needed, "bold red", _MOST_SHOWN)
        for vacancy in step.at_short_notice[:_MOST_SHOWN]:
            show_vacancy(out, roster, vacancy)
        broken = [one.reason for one in roster.broken if not one.accepted]
        show_list(out, "Rules that could not be kept", broken, "bold red", _MOST_SHOWN)
        show_list(out, "Notes", list(roster.notes), "bold yellow", _MOST_SHOWN)
        out.line()
    if work.exported:
        out.print(work.export_summary)


def run_json(record: RunRecord, zone: tzinfo) -> dict[str, Any]:
    """One run in `runs --json`."""
    return {
        "run": record.number,
        "started": record.started_at.astimezone(zone).isoformat(timespec="seconds"),
        "seconds": record.seconds,
        "exit_code": record.exit_code,
        "summary": record.summary,
    }


def show_runs(records: Sequence[RunRecord], zone: tzinfo) -> None:
    """Prints the past runs as a table."""
    rows = table("Run", "Started", "Exit", "What it did")
    for one in records:
        started = f"{one.started_at.astimezone(zone):%Y-%m-%d %H:%M}"
        rows.add_row(str(one.number), started, str(one.exit_code), one.summary)
    console().print(rows)
