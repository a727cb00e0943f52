"""What an import or an edit added, changed and removed, and what new leave does to the rosters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import tzinfo
from itertools import islice
from typing import TYPE_CHECKING, Any

from scheduler.cells.findings import Findings
from scheduler.cli.common import NOTHING_SAVED, print_json, say, warning
from scheduler.cli.comparison import comparison_json, shift_line
from scheduler.cli.console import MOST_SHOWN, show, show_list
from scheduler.domain.text import count, listed
from scheduler.editing.loading import Tally
from scheduler.exporting.json_file import identity_json, period_json, shift_json
from scheduler.period.published import is_long
from scheduler.platforms import command
from scheduler.rules.words import shifts_named
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES, JOBS, LEAVE, PREMIUMS, RULES
from scheduler.schema.listing import cells_of, describe
from scheduler.services.editing import Result

if TYPE_CHECKING:
    from scheduler.services.leave import LeaveEffects, Trial

_WARNINGS = 20
_ROWS = 10  # of each kind that are named after an import
_DRY_RUN_ROWS = 200


def show_findings(findings: Findings) -> None:
    """Says how the input was understood, and the first warnings."""
    for message in (*findings.notes, *map(warning, findings.warnings[:_WARNINGS])):
        say(message)
    if len(findings.warnings) > _WARNINGS:
        say(f"There are {len(findings.warnings) - _WARNINGS} more warnings; --json lists them all.")


def show_tallies(result: Result, dry_run: bool) -> None:
    """Prints an import's counts for each table, and the rows that it changes or removes."""
    for tally in result.tallies:
        counts = ", ".join(f"{n} {word}" for word, n in _counts(tally).items())
        show(f"{tally.kind.name.replace('_', ' ')}: {counts}")
        changes, most = tally.changes, _DRY_RUN_ROWS if dry_run else _ROWS
        for verb, row in islice(_rows(tally, result.zone, added=dry_run), most):
            show(f"  {verb} {row}")
        rest = len(changes.removed) + len(changes.changed) + len(changes.added) * dry_run - most
        if rest > 0:
            show(f"  and {rest} more")


def show_edit(result: Result, kind: Kind[Any], as_json: bool, dry_run: bool) -> None:
    """Prints what one `add`, `edit` or `remove` did."""
    if kind in (RULES, PREMIUMS):
        _show_rule_edit(result, kind, as_json, dry_run)
    elif kind is LEAVE:
        _show_leave_edit(result, dry_run, as_json)
    else:
        _show_rows(result, kind, as_json, dry_run, {})


def _show_rows(
    result: Result, kind: Kind[Any], as_json: bool, dry_run: bool, more: Mapping[str, object]
) -> None:
    """`more` has further keys for the JSON."""
    if as_json:
        show_findings(result.findings)
        print_json({**result_json(result), "dry_run": dry_run, **more})
        return
    for tally in (tally for tally in result.tallies if tally.kind is kind):
        for verb, row in _rows(tally, result.zone, added=True):
            show(f"{_verb(verb, dry_run)} {kind.noun[0]} {row}.", whole=True)
    others = [tally for tally in result.tallies if tally.kind is not kind]
    words = (
        ("Would also remove", "Would also update", "Would copy")
        if dry_run
        else ("Also removed", "Also updated", "Copied")
    )
    for verb, word in zip(("removed", "changed", "added"), words, strict=True):
        amounts = [count(_counts(tally)[verb], *tally.kind.noun) for tally in others if _counts(tally)[verb]]
        if amounts:
            show(f"{word}: {listed(amounts)}.")
    if not result.tallies:
        show("Nothing changed: it was so already.")
    _conclude(result, dry_run)


def _verb(done: str, dry_run: bool) -> str:
    would = {"added": "Would add", "changed": "Would change", "removed": "Would remove"}
    return would[done] if dry_run else done.title()


def _conclude(result: Result, dry_run: bool) -> None:
    show_findings(result.findings)
    if dry_run:
        say(NOTHING_SAVED)
    elif any(tally.changes.removed for tally in result.tallies if tally.kind in (EMPLOYEES, JOBS)):
        say("Published days keep their record and their figures. To take this back: fairshift restore 1")


def _counts(tally: Tally) -> dict[str, int]:
    changes = tally.changes
    return {
        "added": len(changes.added),
        "changed": len(changes.changed),
        "unchanged": tally.unchanged,
        "removed": len(changes.removed),
    }


def result_json(result: Result) -> dict[str, Any]:
    """The counts, in all and for each table, and the warnings."""
    tables = {tally.kind.name: _counts(tally) for tally in result.tallies}
    totals = {
        word: sum(counts[word] for counts in tables.values())
        for word in ("added", "changed", "unchanged", "removed")
    }
    return {**totals, "tables": tables, "warnings": list(map(warning, result.findings.warnings))}


def _rows(tally: Tally, zone: tzinfo, added: bool) -> Iterator[tuple[str, str]]:
    """What is lost comes first."""
    for record in tally.changes.removed:
        yield "removed", describe(record, zone)
    before = {record.row: record for record in tally.before} if tally.changes.changed else {}
    for record in tally.changes.changed:
        old, new = (cells_of(tally.kind, version, zone) for version in (before[record.row], record))
        edits = (
            new[name]
            if name == "changes" and new[name]
            else f"{name} {old[name] or '(empty)'} -> {new[name] or '(empty)'}"
            for name in new
            if old[name] != new[name]
        )
        yield "changed", f"{describe(before[record.row], zone)}: {', '.join(edits)}"
    for record in tally.changes.added if added else ():
        yield "added", describe(record, zone)


def _show_rule_edit(result: Result, kind: Kind[Any], as_json: bool, dry_run: bool) -> None:
    """Prints the rule or premium that was added, changed or removed, as a sentence."""
    if as_json or not result.tallies:
        rules = [{"id": id, "sentence": sentence} for id, sentence in result.sentences.items()]
        _show_rows(result, kind, as_json, dry_run, {kind.name: rules})
        return
    changes = result.tallies[0].changes
    for verb, some in (("added", changes.added), ("changed", changes.changed), ("removed", changes.removed)):
        for rule in some:
            show(
                f"{_verb(verb, dry_run)} {kind.command} {rule.id}: {result.sentences[rule.id]}",
                whole=True,
            )
    _conclude(result, dry_run)


def _show_leave_edit(result: Result, dry_run: bool, as_json: bool) -> None:
    """Prints the change, and the published jobs that it hits; after a dry run, who would cover them."""
    more: dict[str, object] = {"hits": [], "tried": []}
    if not result.effects:
        _show_rows(result, LEAVE, as_json, dry_run, more)
        return
    first = result.effects[0]
    if dry_run and not as_json and result.tallies[0].changes.added:
        show_findings(result.findings)
        show(f"With the leave {describe(first.leave, result.zone)}:", whole=True)
        _show_trials(first)
        show(NOTHING_SAVED)
    else:
        _show_rows(result, LEAVE, as_json, dry_run, more | _effects_json(first))
    warn_of_hits([] if dry_run else result.effects)


def _effects_json(effects: LeaveEffects) -> dict[str, Any]:
    """Keys for `leave add --json`: the published jobs that it `hits`, and what a dry run `tried`."""
    hits = [
        identity_json(hit.roster)
        | {"jobs": [shift_json(one, hit.roster) for one in (*hit.started, *hit.coming)]}
        for hit in effects.hits
    ]
    tried = [
        {
            **period_json(trial.period),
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


def warn_of_hits(effects: Sequence[LeaveEffects]) -> None:
    """After leave is saved: names the published jobs that it overlaps, and the next step."""
    for leave, hit in ((one.leave, hit) for one in effects for hit in one.hits):
        name, roster = leave.employee, hit.roster
        if hit.started:
            say(f"{name} had {shifts_named(hit.started, MOST_SHOWN)} in roster {roster.number}.")
            say("If somebody else worked it, record that with `fairshift roster give`.")
        if hit.coming:
            first = hit.coming[0]
            day = max(first.day, leave.start.date()) if is_long(first) else first.day
            replan = command("solve", from_=roster.period.first, to=roster.period.last, publish=True)
            say(f"{name} has {shifts_named(hit.coming, MOST_SHOWN)} in the published roster {roster.number}.")
            say(f"To see who could step in: {command('cover', name, day)}\nTo re-plan: {replan}")


def _show_trials(effects: LeaveEffects) -> None:
    """After a dry run: prints who would cover, and which places would be open."""
    name = effects.leave.employee
    for hit in effects.hits:
        if hit.started:
            show(f"{name} keeps {shifts_named(hit.started, MOST_SHOWN)}, which has started.")
    if not effects.trials:
        show(f"No roster would change: {name} has no shift to come in that time.")
    for trial in effects.trials:
        _show_trial(trial)


def _show_trial(trial: Trial) -> None:
    if trial.changes:
        zone, old = trial.changes.after.settings.zone, trial.changes.before
        lines = [shift_line(change, zone) for change in trial.changes.shifts]
        show_list(f"Roster {old.number}, {trial.period}, would change", lines, "bold", MOST_SHOWN)
    elif trial.failure:
        show(f"\n{trial.period} could not be tried. {trial.failure}")
        return
    else:
        show(f"\n{trial.period} has no roster yet, so it was planned as a trial.")
    show_list("Would be open", [gap.reason for gap in trial.opened], "bold red", MOST_SHOWN)
    show_list("Would be broken", trial.broken, "bold red", MOST_SHOWN)
    if not trial.opened:
        show("The leave would open no place.")
