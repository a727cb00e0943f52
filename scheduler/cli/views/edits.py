"""The answers to commands on rules and on leave, which say more than what changed."""

from typing import Any

from scheduler.cli.views.changes import show_edit, show_findings
from scheduler.cli.views.console import console
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import LEAVE
from scheduler.schema.listing import describe
from scheduler.services.editing import Result


def show_rule_edit(result: Result, kind: Kind[Any], as_json: bool) -> None:
    """Prints the rule or premium that was added, changed or removed, as a sentence."""
    if as_json or not result.tallies:
        rules = [{"id": id, "sentence": sentence} for id, sentence in result.sentences.items()]
        show_edit(result, kind, as_json, {kind.name: rules})
        return
    changes = result.tallies[0].changes
    for verb, some in (("Added", changes.added), ("Changed", changes.changed), ("Removed", changes.removed)):
        for rule in some:
            console().print(f"{verb} {kind.command} {rule.id}: {result.sentences[rule.id]}", soft_wrap=True)
    show_findings(result.findings)


def show_leave_edit(result: Result, dry_run: bool, as_json: bool) -> None:
    """Prints the change, and the published jobs that it hits; after a dry run, who would cover them."""
    more = {"dry_run": dry_run, "hits": [], "tried": []}
    if not result.effects:
        show_edit(result, LEAVE, as_json, more)
        return
    from scheduler.cli.views.leave_effects import effects_json, show_trials, warn_of_hits

    first = result.effects[0]
    if dry_run and not as_json:
        show_findings(result.findings)
        console().print(f"With the leave {describe(first.leave, result.zone)}:", soft_wrap=True)
        show_trials(first)
        console().print("This was a dry run: nothing was saved.")
    else:
        show_edit(result, LEAVE, as_json, more | effects_json(first))
    for effects in () if dry_run else result.effects:
        warn_of_hits(effects)
