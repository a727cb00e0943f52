"""What `check` found."""

from typing import Any

from rich.console import Console

from scheduler.cli.views.console import console
from scheduler.cli.views.lists import show_list
from scheduler.domain.text import count
from scheduler.exporting.audience import RosterCopy
from scheduler.exporting.json_file import breach_json, identity_json, shift_json
from scheduler.planning.solving.checking import Checked
from scheduler.services.questions import Checks


def findings_json(checks: Checks) -> dict[str, Any]:
    """The answer of `check --json`. `others` has the same keys for each other roster that was checked."""
    return _checked_json(checks.first) | {"others": [_checked_json(one) for one in checks.others]}


def show_findings(checks: Checks) -> None:
    """Prints what the first roster breaks, then each of the others that breaks anything."""
    out = console()
    _show(out, checks.first, "")
    for other in checks.others:
        if other.faults or other.broken:
            out.line()
            mend = f"fairshift roster publish {checks.first.roster.number}" if checks.is_mended(other) else ""
            _show(out, other, mend)
    if sound := sum(not (other.faults or other.broken) for other in checks.others):
        out.print(
            f"\n{count(sound, 'other published roster breaks', 'other published rosters break')} no rule."
        )


def _checked_json(checked: Checked) -> dict[str, Any]:
    roster = checked.roster
    broken = [
        breach_json(one) | {"jobs": [shift_json(shift, roster) for shift in one.shifts], "fault": is_fault}
        for breaches, is_fault in ((checked.faults, True), (checked.broken, False))
        for one in breaches
    ]
    return identity_json(roster) | {
        "valid": not checked.faults,
        "broken": broken,
        "open_places": roster.open_places,
    }


def _show(out: Console, checked: Checked, mend: str) -> None:
    roster, faults = checked.roster, [one.reason for one in checked.faults]
    out.print(RosterCopy(roster).title, style="bold")
    if not faults:
        still_open = f" It has {count(roster.open_places, 'open place')}." if roster.gaps else ""
        out.print(f"It {'has no fault' if checked.broken else 'breaks no rule'}.{still_open}")
    show_list(out, f"{count(len(faults), 'problem')} with today's data", faults, "bold red")
    unkept = [one.reason for one in checked.broken if not one.accepted]
    show_list(out, "Rules that are broken, which does not stop publishing", unkept, "bold yellow")
    show_list(out, "Accepted", [one.reason for one in checked.broken if one.accepted], "bold")
    if faults:
        replan = f"{roster.period.as_options}{' --publish' * (roster.state == 'published')}"
        options = f"--keep {roster.number}" if roster.state == "draft" else replan
        out.print(f"\nTo mend it: {mend or f'fairshift solve {options}'}", soft_wrap=True)
