"""What `check` found."""

from collections.abc import Sequence
from typing import Any

from scheduler.cli.views.console import console
from scheduler.cli.views.lists import show_list
from scheduler.domain.roster import Roster
from scheduler.domain.text import count
from scheduler.files.writers.audience import RosterCopy
from scheduler.files.writers.json_file import identity_json, shift_json
from scheduler.planning.solving.checking import Finding


def findings_json(roster: Roster, found: Sequence[Finding]) -> dict[str, Any]:
    broken = [
        {
            "rule": finding.rule,
            "employee": finding.employee,
            "jobs": [shift_json(shift, roster) for shift in finding.shifts],
            "reason": finding.text,
        }
        for finding in found
    ]
    return identity_json(roster) | {"valid": not found, "broken": broken, "open_places": roster.open_places}


def show_findings(roster: Roster, found: Sequence[Finding]) -> None:
    out = console()
    out.print(RosterCopy(roster).title, style="bold")
    if found:
        show_list(
            out, f"{count(len(found), 'problem')} with today's data", [one.text for one in found], "bold red"
        )
        out.print(f"\nTo mend it: fairshift solve {roster.period.as_options}")
    else:
        still_open = f" It has {count(roster.open_places, 'open place')}." if roster.gaps else ""
        out.print(f"It breaks no rule.{still_open}")
