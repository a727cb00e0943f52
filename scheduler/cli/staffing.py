"""`staffing`."""

from __future__ import annotations

from collections import Counter
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cells.numbers import parse_hours
from scheduler.cells.typed import reading
from scheduler.cli.common import (
    NEEDS_ATTENTION,
    FirstDay,
    Json,
    LastDay,
    TrialsLimit,
    days_or_none,
    print_json,
    stored,
)
from scheduler.cli.console import show, show_list, show_table
from scheduler.domain.text import count, json_number, listed, number
from scheduler.exporting.json_file import period_json

if TYPE_CHECKING:
    from scheduler.planning.explaining.staffing import Staffing

commands = typer.Typer()

_HOURS_A_WEEK = 168


@commands.command(epilog="Example: fairshift staffing --from 2027-02-01 --to 2027-02-28 --hours 30")
def staffing(
    ctx: typer.Context,
    first: FirstDay = None,
    last: LastDay = None,
    hours: Annotated[
        str | None,
        typer.Option(metavar="N", help="A new person's hours a week. Default: the commonest contract."),
    ] = None,
    time_limit: TrialsLimit = None,
    as_json: Json = False,
) -> None:
    """Compare the hours needed with those contracted, and find the fewest people to hire.

    With them no place is open, no must is broken, no reserve works, and nobody is a shift or more over their
    contract. Nothing is saved. It exits 3 if no number of new people was found to be enough.
    """
    from scheduler.cli.progress import watched_run
    from scheduler.period.choosing import period_to_solve
    from scheduler.planning.explaining.staffing import staffing as find_staffing

    days, contract = days_or_none(first, last), None
    if hours is not None:
        with reading(hours, "--hours"):
            if not 0 < (contract := parse_hours(hours)) <= _HOURS_A_WEEK:
                raise ValueError("give the hours of one week, such as 37.5")
    with stored(ctx) as store:
        workplace, published = store.workplace(), [one.period for one in store.headings("published")]
    settings = workplace.settings
    period = period_to_solve(workplace, published, *days, datetime.now(settings.zone).date())
    with watched_run(2 * float(settings.time_limit) if time_limit is None else time_limit) as run:
        found = find_staffing(workplace, period, contract, run)
    if as_json:
        print_json(_json(found))
    else:
        _show(found)
    if found.hires is None:
        raise typer.Exit(NEEDS_ATTENTION)


def _json(found: Staffing) -> dict[str, Any]:
    return {
        **period_json(found.period),
        "contract_hours": json_number(found.contract),
        "at_least": found.at_least,
        "enough": None if found.hires is None else len(found.hires),
        "hires": [{"skills": list(skills)} for skills in found.hires or ()],
        "hours_beyond_contracts": json_number(found.beyond),
        "why": found.why or None,
        "lacking": found.lacking,
        "hours": [
            {
                "skill": one.skill or None,
                "needed": json_number(one.needed),
                "contracted": json_number(one.contracted),
            }
            for one in found.hours
        ],
    }


def _show(found: Staffing) -> None:
    show(f"Staffing, {found.period}\n", "bold")
    rows = []
    for one in found.hours:
        spare = "" if one.without_contract else number(one.contracted - one.needed)
        rows.append((one.skill or "All", str(one.people), number(one.needed), number(one.contracted), spare))
    show_table(("Work", "People", "Hours needed", "Contracted", "To spare"), rows, figures=True)
    unlimited = max((one.without_contract for one in found.hours), default=0)
    more = f" {count(unlimited, 'person has', 'people have')} no contract, and so no such limit."
    show(f"Contracted hours are less leave, and without reserves.{more * bool(unlimited)}", "dim")
    show(f"\n{_verdict(found)}", "bold")
    for skills, many in Counter(found.hires or ()).items():
        show(f"  {many} with {listed(skills, len(skills)) or 'no particular skill'}")
    show_list("The best roster that was tried still has this", found.lacking, "bold red", 10)
    if found.beyond:
        show(
            f"\nThe team then works {count(found.beyond, 'hour')} beyond its contracts: agreed overtime, or "
            "under a shift each. Over a longer period that stretches less far, so more people may be needed."
        )
    if found.why:
        show(f"\nWhy not fewer: {found.why}")


def _verdict(found: Staffing) -> str:
    least, contract = found.at_least, f"on {count(found.contract, 'hour')} a week"
    if found.hires is None:
        proven = f" At least {count(least, 'more person is', 'more people are')} needed {contract}." * bool(
            least
        )
        return f"No number of new people was found to be enough.{proven}"
    if not found.hires:
        return "Nobody more is needed: a roster was found with no reserve, and nobody a shift over."
    enough = count(len(found.hires), "more person", "more people")
    if least == len(found.hires):
        return f"Hire {enough} {contract}. That is enough, and it is proven that fewer are not."
    return (
        f"Hire {least} to {enough} {contract}. A longer --time-limit may narrow that. "
        f"A roster was found with {len(found.hires)}:"
    )
