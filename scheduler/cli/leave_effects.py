"""What new leave does to the rosters, or would do."""

from typing import Any

from rich.console import Console

from scheduler.cli.common import say
from scheduler.cli.comparison import comparison_json, shift_line
from scheduler.cli.console import console, show_list
from scheduler.exporting.json_file import identity_json, shift_json
from scheduler.period.handover import is_long
from scheduler.platforms import command
from scheduler.rules.words import shifts_named
from scheduler.services.leave_effects import LeaveEffects, Trial

_MOST_SHOWN = 20


def effects_json(effects: LeaveEffects) -> dict[str, Any]:
    """Keys for `leave add --json`: the published jobs that it `hits`, and what a dry run `tried`."""
    hits = [
        identity_json(hit.roster)
        | {"jobs": [shift_json(one, hit.roster) for one in (*hit.started, *hit.coming)]}
        for hit in effects.hits
    ]
    tried = [
        {
            "from": trial.period.first.isoformat(),
            "to": trial.period.last.isoformat(),
            "changes": comparison_json(trial.changes)["changes"] if trial.changes else [],
            "open": [
                {"job": gap.shift.job, "name": gap.shift.name, "places": gap.places, "reason": gap.reason}
                for gap in trial.opened
            ],
            "broken": list(trial.broken),
            "failure": trial.failure or None,
        }
        for trial in effects.trials
    ]
    return {"hits": hits, "tried": tried}


def warn_of_hits(effects: LeaveEffects) -> None:
    """After leave is saved: names the published jobs that it overlaps, and the next step."""
    name = effects.leave.employee
    for hit in effects.hits:
        roster = hit.roster
        if hit.started:
            say(f"{name} had {shifts_named(hit.started, _MOST_SHOWN)} in roster {roster.number}.")
            say("If somebody else worked it, record that with `fairshift roster give`.")
        if hit.coming:
            first = hit.coming[0]
            day = max(first.day, effects.leave.start.date()) if is_long(first) else first.day
            replan = command("solve", from_=roster.period.first, to=roster.period.last, publish=True)
            say(
                f"{name} has {shifts_named(hit.coming, _MOST_SHOWN)} in the published roster {roster.number}."
            )
            say(f"To see who could step in: {command('cover', name, day)}\nTo re-plan: {replan}")


def show_trials(effects: LeaveEffects) -> None:
    """After a dry run: prints who would cover, and which places would be open."""
    out, name = console(), effects.leave.employee
    for hit in effects.hits:
        if hit.started:
            out.print(f"{name} keeps {shifts_named(hit.started, _MOST_SHOWN)}, which has started.")
    if not effects.trials:
        out.print(f"No roster would change: {name} has no shift to come in that time.")
    for trial in effects.trials:
        _show_trial(out, trial)


def _show_trial(out: Console, trial: Trial) -> None:
    if trial.changes:
        zone, old = trial.changes.after.settings.zone, trial.changes.before
        lines = [shift_line(change, zone) for change in trial.changes.shifts]
        show_list(out, f"Roster {old.number}, {trial.period}, would change", lines, "bold", _MOST_SHOWN)
    elif trial.failure:
        out.print(f"\n{trial.period} could not be tried. {trial.failure}")
        return
    else:
        out.print(f"\n{trial.period} has no roster yet, so it was planned as a trial.")
    show_list(out, "Would be open", [gap.reason for gap in trial.opened], "bold red", _MOST_SHOWN)
    show_list(out, "Would be broken", trial.broken, "bold red", _MOST_SHOWN)
    if not trial.opened:
        out.print("The leave would open no place.")
