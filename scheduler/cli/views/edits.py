"""The answers to commands on rules and on leave, which say more than what changed."""

from scheduler.cli.common import print_json
from scheduler.cli.views.changes import result_json, show_edit, show_findings
from scheduler.cli.views.console import console
from scheduler.services.editing import Result
from scheduler.tables.kinds import LEAVE
from scheduler.tables.listing import describe


def show_rule_edit(result: Result, as_json: bool) -> None:
    """Prints the rule that was added, changed or removed, as a sentence."""
    if as_json:
        rules = [{"id": id, "sentence": sentence} for id, sentence in result.sentences.items()]
        print_json(result_json(result) | {"rules": rules})
    elif not result.tallies:
        console().print("Nothing changed: it was so already.")
    for changes in (tally.changes for tally in result.tallies if not as_json):
        for verb, some in (
            ("Added", changes.added),
            ("Changed", changes.changed),
            ("Removed", changes.removed),
        ):
            for rule in some:
                console().print(f"{verb} rule {rule.id}: {result.sentences[rule.id]}", soft_wrap=True)
    show_findings(result.findings)


def show_leave_edit(result: Result, dry_run: bool, as_json: bool) -> None:
    """Prints the change, and the published jobs that it hits; after a dry run, who would cover them."""
    more: dict[str, object] = {"dry_run": dry_run, "hits": [], "tried": []}
    if result.effects:
        from scheduler.cli.views import leave_effects

        more |= leave_effects.effects_json(result.effects[0])
    if as_json:
        show_findings(result.findings)
        print_json(result_json(result) | more)
    elif dry_run and result.effects:
        console().print(f"With the leave {describe(result.effects[0].leave, result.zone)}:", soft_wrap=True)
        leave_effects.show_trials(result.effects[0])
        console().print("This was a dry run: nothing was saved.")
    else:
        show_edit(result, LEAVE, as_json)
    for effects in () if dry_run else result.effects:
        leave_effects.warn_of_hits(effects)
