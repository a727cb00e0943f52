"""What an import or an edit added, changed and removed, and what new leave does to the rosters."""

from collections.abc import Iterator, Mapping
from datetime import tzinfo
from itertools import islice
from typing import Any

from scheduler.cells.findings import Findings
from scheduler.cli.common import print_json, say, warning
from scheduler.cli.console import console
from scheduler.domain.text import count, listed
from scheduler.editing.loading import Tally
from scheduler.schema.columns import Kind
from scheduler.schema.kinds import EMPLOYEES, JOBS, LEAVE
from scheduler.schema.listing import cells_of, describe
from scheduler.services.editing import Result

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
    out = console()
    for tally in result.tallies:
        counts = ", ".join(f"{n} {word}" for word, n in _counts(tally).items())
        out.print(f"{tally.kind.name.replace('_', ' ')}: {counts}")
        changes, most = tally.changes, _DRY_RUN_ROWS if dry_run else _ROWS
        for verb, row in islice(_rows(tally, result.zone, added=dry_run), most):
            out.print(f"  {verb} {row}")
        rest = len(changes.removed) + len(changes.changed) + len(changes.added) * dry_run - most
        if rest > 0:
            out.print(f"  and {rest} more")


def show_edit(
    result: Result,
    kind: Kind[Any],
    as_json: bool,
    dry_run: bool = False,
    more: Mapping[str, object] | None = None,
) -> None:
    """Prints what one `add`, `edit` or `remove` did. `more` has further keys for its JSON."""
    if as_json:
        show_findings(result.findings)
        print_json({**result_json(result), "dry_run": dry_run, **(more or {})})
        return
    out = console()
    for tally in (tally for tally in result.tallies if tally.kind is kind):
        for verb, row in _rows(tally, result.zone, added=True):
            out.print(f"{_verb(verb, dry_run)} {kind.noun[0]} {row}.", soft_wrap=True)
    others = [tally for tally in result.tallies if tally.kind is not kind]
    words = (
        ("Would also remove", "Would also update", "Would copy")
        if dry_run
        else ("Also removed", "Also updated", "Copied")
    )
    for verb, word in zip(("removed", "changed", "added"), words, strict=True):
        amounts = [count(_counts(tally)[verb], *tally.kind.noun) for tally in others if _counts(tally)[verb]]
        if amounts:
            out.print(f"{word}: {listed(amounts)}.")
    if not result.tallies:
        out.print("Nothing changed: it was so already.")
    _conclude(result, dry_run)


def _verb(done: str, dry_run: bool) -> str:
    would = {"added": "Would add", "changed": "Would change", "removed": "Would remove"}
    return would[done] if dry_run else done.title()


def _conclude(result: Result, dry_run: bool) -> None:
    show_findings(result.findings)
    if dry_run:
        say("This was a dry run: nothing was saved.")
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


def show_rule_edit(result: Result, kind: Kind[Any], as_json: bool, dry_run: bool) -> None:
    """Prints the rule or premium that was added, changed or removed, as a sentence."""
    if as_json or not result.tallies:
        rules = [{"id": id, "sentence": sentence} for id, sentence in result.sentences.items()]
        show_edit(result, kind, as_json, dry_run, {kind.name: rules})
        return
    changes = result.tallies[0].changes
    for verb, some in (("added", changes.added), ("changed", changes.changed), ("removed", changes.removed)):
        for rule in some:
            console().print(
                f"{_verb(verb, dry_run)} {kind.command} {rule.id}: {result.sentences[rule.id]}",
                soft_wrap=True,
            )
    _conclude(result, dry_run)


def show_leave_edit(result: Result, dry_run: bool, as_json: bool) -> None:
    """Prints the change, and the published jobs that it hits; after a dry run, who would cover them."""
    more: dict[str, object] = {"hits": [], "tried": []}
    if not result.effects:
        show_edit(result, LEAVE, as_json, dry_run, more)
        return
    from scheduler.cli.leave_effects import effects_json, show_trials, warn_of_hits

    first = result.effects[0]
    if dry_run and not as_json and result.tallies[0].changes.added:
        show_findings(result.findings)
        console().print(f"With the leave {describe(first.leave, result.zone)}:", soft_wrap=True)
        show_trials(first)
        console().print("This was a dry run: nothing was saved.")
    else:
        show_edit(result, LEAVE, as_json, dry_run, more | effects_json(first))
    for effects in () if dry_run else result.effects:
        warn_of_hits(effects)
