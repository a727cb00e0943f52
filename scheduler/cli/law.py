"""`law` and `audit`."""

from __future__ import annotations

from datetime import UTC
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli.common import (
    NEEDS_ATTENTION,
    FirstDay,
    Json,
    LastDay,
    database_path,
    days_or_none,
    moment_or_now,
    one_format,
    print_json,
    say,
    stored,
)
from scheduler.cli.console import show, show_list, show_table
from scheduler.domain import packs
from scheduler.domain.text import json_number
from scheduler.exporting.json_file import breach_json, period_json
from scheduler.schema.kinds import RULES

if TYPE_CHECKING:
    from scheduler.rules.audit import Audit

commands = typer.Typer()

_MOST_BREACHES = 40  # the file and the JSON have all


@commands.command(epilog="Example: fairshift law uk")
def law(
    ctx: typer.Context,
    name: Annotated[
        str | None,
        typer.Argument(metavar="NAME", help="A pack. Default: the one in force.", show_default=False),
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print a rules table, to adapt and import.")] = False,
    as_json: Json = False,
) -> None:
    """List the rules of a pack, such as a country's working-time law, and what it does not check.

    `fairshift config law NAME` puts a pack in force.
    """
    from scheduler.cli.records import show_records
    from scheduler.rules.audit import not_checked
    from scheduler.services.law import chosen_pack, sentences_of

    one_format(as_json, as_csv)
    pack = chosen_pack(database_path(ctx), name)
    rules = list(zip(pack.rules, sentences_of(pack), strict=True))
    if as_csv:
        show_records(RULES, [rule.as_row() for rule in pack.rules], UTC, {}, False, True)
    elif as_json:
        listed = [{"id": rule.id, "sentence": text, "source": rule.note or None} for rule, text in rules]
        print_json({"name": pack.name, "rules": listed, "not_checked": list(map(str, not_checked(pack)))})
    else:
        show(f"{pack.name}: {pack.title}", "bold")
        lines = [f"{text}\n{rule.id}{rule.note and ': '}{rule.note}" for rule, text in rules]
        show_list("Rules", lines)
        show_list("Not checked", list(not_checked(pack)))
        say(f"\nThe packs are {', '.join(packs.names())}. To choose one: fairshift config law NAME")


@commands.command(epilog="Example: fairshift audit --from 2027-01-01 --to 2027-03-31 -o audit.pdf")
def audit(
    ctx: typer.Context,
    first: FirstDay = None,
    last: LastDay = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Also write .html or .pdf, with a page for each person."
        ),
    ] = None,
    law: Annotated[
        str | None, typer.Option(metavar="NAME", help="A pack of rules. Default: the one in force.")
    ] = None,
    as_of: Annotated[str | None, typer.Option(metavar="DATETIME", help="Take this as now.")] = None,
    as_json: Json = False,
) -> None:
    """Hold what was published and worked against the law and the musts.

    By default it covers every day that has a published roster or an imported rota.
    Exits 3 for a breach, or for days with jobs and no roster.
    """
    from scheduler.services.law import audit_of, write_audit

    with stored(ctx) as store:
        now = moment_or_now(as_of, store.settings().zone)
        found = audit_of(store, *days_or_none(first, last), law)
    cautions = write_audit(found, now, output) if output else []
    if as_json:
        print_json(_audit_json(found))
    else:
        _show_audit(found)
    for message in [*cautions, f"Wrote {output}."] if output else ():
        say(message)
    if found.breaches or found.unpublished:
        raise typer.Exit(NEEDS_ATTENTION)


def _audit_json(found: Audit) -> dict[str, Any]:
    from scheduler.exporting.audit_file import FIGURES

    return {
        **period_json(found.period),
        "law": found.pack.name,
        "breaches": [breach_json(one) for one in found.breaches],
        "high_so_far": [breach_json(one) for one in found.high_so_far],
        "employees": [
            {"name": one.name} | {key: json_number(getattr(one, key)) for key in FIGURES}
            for one in found.people
        ],
        "unpublished": [day.isoformat() for day in found.unpublished],
        "not_checked": list(map(str, found.not_checked)),
    }


def _show_audit(found: Audit) -> None:
    from scheduler.exporting import audit_file

    show(audit_file.title(found), "bold")
    show(audit_file.result(found))
    if found.people:
        rows = [(one.name, *audit_file.figures(one)) for one in found.people]
        show()
        show_table(["Name", *audit_file.FIGURES.values()], rows, figures=True)
    show_list("Breaches", [one.reason for one in found.breaches], "bold red", _MOST_BREACHES)
    show_list(audit_file.HIGH, [one.reason for one in found.high_so_far], "bold", _MOST_BREACHES)
    show_list("Not checked", found.not_checked)
    if found.breaches[_MOST_BREACHES:]:
        say("`--json` and `-o audit.html` have every breach.")
