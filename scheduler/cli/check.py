"""`check`, and what it found."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import typer

from scheduler.cli.common import (
    NEEDS_ATTENTION,
    AsOf,
    Json,
    RosterDate,
    RosterNumber,
    day_or_none,
    moment_or_none,
    print_json,
    stored,
)
from scheduler.cli.console import show, show_list
from scheduler.domain.roster import Breach
from scheduler.domain.text import count
from scheduler.exporting.audience import RosterCopy
from scheduler.exporting.json_file import breach_json, identity_json, shift_json

if TYPE_CHECKING:
    from scheduler.planning.solving.checking import Checked
    from scheduler.services.questions import Checks


commands = typer.Typer()


@commands.command(epilog="Example: fairshift check --date 2027-01-05")
def check(
    ctx: typer.Context,
    number: RosterNumber = None,
    day: RosterDate = None,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Hold a roster against today's data, and list what it breaks.

    With no number or date it also checks every published roster that is still to come. Exits 3 where
    one has a fault. An accepted breach is no fault, nor is a rule that can be impossible to keep,
    nor one that was broken on a day that is past.
    """
    from scheduler.services import questions

    with stored(ctx) as store:
        found = questions.checks(
            store, number, day_or_none(day), moment_or_none(as_of, store.settings().zone)
        )
    if as_json:
        print_json(findings_json(found))
    else:
        show_findings(found)
    if found.has_faults:
        raise typer.Exit(NEEDS_ATTENTION)


def findings_json(checks: Checks) -> dict[str, Any]:
    """The answer of `check --json`. `others` has the same keys for each other roster that was checked."""
    return _checked_json(checks.first) | {"others": [_checked_json(one) for one in checks.others]}


def show_findings(checks: Checks) -> None:
    """Prints what the first roster breaks, then each of the others that breaks anything."""
    _show(checks.first, "")
    for other in checks.others:
        if other.faults or other.broken or other.history:
            show()
            mend = f"fairshift roster publish {checks.first.roster.number}" if checks.is_mended(other) else ""
            _show(other, mend)
    if sound := sum(not (other.faults or other.broken or other.history) for other in checks.others):
        show(f"\n{count(sound, 'other published roster breaks', 'other published rosters break')} no rule.")


def _checked_json(checked: Checked) -> dict[str, Any]:
    roster = checked.roster

    def shown(breach: Breach, is_fault: bool) -> dict[str, Any]:
        return breach_json(breach) | {
            "jobs": [shift_json(one, roster) for one in breach.shifts],
            "fault": is_fault,
        }

    broken = [shown(one, True) for one in checked.faults] + [shown(one, False) for one in checked.broken]
    return identity_json(roster) | {
        "valid": not checked.faults,
        "broken": broken,
        "history": [shown(one, False) for one in checked.history],
        "open_places": roster.open_places,
    }


def _show(checked: Checked, mend: str) -> None:
    roster, faults = checked.roster, [one.reason for one in checked.faults]
    show(RosterCopy(roster).title, "bold")
    if not faults:
        still_open = f" It has {count(roster.open_places, 'open place')}." if roster.gaps else ""
        show(f"It {'has no fault' if checked.broken or checked.history else 'breaks no rule'}.{still_open}")
    show_list(f"{count(len(faults), 'problem')} with today's data", faults, "bold red")
    unkept = [one.reason for one in checked.broken if not one.accepted]
    show_list("Rules that are broken, which does not stop publishing", unkept, "bold yellow")
    show_list("Accepted", [one.reason for one in checked.broken if one.accepted])
    show_list("History: broken on days that are past", [one.reason for one in checked.history])
    if faults:
        replan = f"{roster.period.as_options}{' --publish' * (roster.state == 'published')}"
        options = f"--keep {roster.number}" if roster.state == "draft" else replan
        show(f"\nTo mend it: {mend or f'fairshift solve {options}'}", whole=True)
