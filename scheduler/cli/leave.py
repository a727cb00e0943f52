"""`leave decide`, `leave approve`, `leave refuse` and `leave balance`."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import tzinfo
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli.common import (
    AsOf,
    FirstDay,
    Json,
    LastDay,
    TrialsLimit,
    day_argument,
    days_or_none,
    moment_or_now,
    opened,
    print_json,
    say,
    stored,
    warn,
)
from scheduler.cli.console import (
    Cell,
    console,
    show,
    show_columns,
    show_list,
    show_table,
    width_of,
)
from scheduler.domain.records import Leave
from scheduler.domain.text import count, json_number, listed, number
from scheduler.domain.time import DAY, Period, day_label
from scheduler.schema.kinds import LEAVE
from scheduler.schema.listing import json_of, when

if TYPE_CHECKING:
    from scheduler.planning.explaining.leave import Decision, Request
    from scheduler.services.leave import Decided

commands = typer.Typer()

Asker = Annotated[str, typer.Argument(metavar="EMPLOYEE", help="Who asked.")]
DayAsked = Annotated[str, typer.Argument(metavar="DATE", help="Any day of the request.")]
_BALANCE = ("allowance", "taken", "booked", "requested", "left")
_DAY_WIDTH = 3


@commands.command(epilog="Example: fairshift leave decide --from 2027-02-01 --to 2027-02-28")
def decide(
    ctx: typer.Context,
    first: FirstDay = None,
    last: LastDay = None,
    apply: Annotated[bool, typer.Option("--apply", help="Save the answers.")] = False,
    time_limit: TrialsLimit = None,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Say which requests can be granted together.

    Those that clash are shown side by side.
    Each is granted whole or not at all, with no more places open and no more rules broken than without it.
    Whoever has had less goes first. Only --apply saves.
    """
    from scheduler.cli.edits import warn_of_hits
    from scheduler.cli.progress import watched_run
    from scheduler.services.leave import decide

    days = days_or_none(first, last)
    with opened(ctx) as db:
        with db.read() as store:
            settings = store.settings()
        with watched_run(2 * float(settings.time_limit) if time_limit is None else time_limit) as run:
            decided = decide(db, *days, moment_or_now(as_of, settings.zone), run, apply)
    if decided.past:
        say(f"Left out, since the days are over: {count(decided.past, 'request')}. --from takes them in.")
    warn(decided.warnings)
    if as_json:
        print_json(_decision_json(decided, settings.zone))
    else:
        _show_decision(decided, settings.zone)
    warn_of_hits(decided.effects)


@commands.command(epilog="Example: fairshift leave approve Ada 2027-02-15")
def approve(
    ctx: typer.Context, employee: Asker, day: DayAsked, as_of: AsOf = None, as_json: Json = False
) -> None:
    """Grant one request for leave."""
    _answer(ctx, employee, day, True, as_of, as_json)


@commands.command(epilog="Example: fairshift leave refuse Ada 2027-02-15")
def refuse(
    ctx: typer.Context, employee: Asker, day: DayAsked, as_of: AsOf = None, as_json: Json = False
) -> None:
    """Refuse one request for leave.

    It is remembered, so that they go first at the next clash."""
    _answer(ctx, employee, day, False, as_of, as_json)


@commands.command(epilog="Example: fairshift leave balance --as-of 2027-06-01")
def balance(
    ctx: typer.Context,
    as_of: Annotated[
        str | None, typer.Option(metavar="DATE", help="Leave before this day is taken. Default: today.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List what is left of each allowance, in hours."""
    from scheduler.services.leave import leave_balances

    with stored(ctx) as store:
        zone = store.settings().zone
        year, found = leave_balances(store, moment_or_now(as_of, zone).astimezone(zone).date())
    rows = [{key: getattr(one, key) for key in _BALANCE} for one in found]
    if as_json:
        rounded = (
            {key: json_number(hours and round(hours, 2)) for key, hours in row.items()} for row in rows
        )
        print_json([{"name": one.name} | row for one, row in zip(found, rounded, strict=True)])
    else:
        _show_balances(year, [one.name for one in found], rows)
    if unnamed := [one.name for one in found if one.without_kind and one.allowance is not None]:
        say(
            f"Leave without a kind is not counted: see {listed(unnamed)}. "
            "To count it: fairshift leave edit NAME DATE --kind annual"
        )


def _show_balances(year: Period, names: Sequence[str], rows: Sequence[dict[str, Any]]) -> None:
    cells = [
        [
            (text, "red" * ((row["left"] or 0) < 0))
            for text in (name, *("-" if one is None else number(one) for one in row.values()))
        ]
        for name, row in zip(names, rows, strict=True)
    ]
    show(f"Hours of annual leave, {year}\n", "bold")
    show_table(["Name", *map(str.title, _BALANCE)], cells, figures=True)
    if all(row["allowance"] is None for row in rows):
        say("Nobody has an allowance yet: fairshift employee edit NAME --leave-allowance 200")


def _answer(
    ctx: typer.Context, employee: str, day: str, grant: bool, as_of: str | None, as_json: bool
) -> None:
    from scheduler.cli.edits import warn_of_hits
    from scheduler.services.leave import answer, warnings_for

    with stored(ctx, write=True) as store:
        zone = store.settings().zone
        leave, effects = answer(store, employee, day_argument(ctx, day), grant, moment_or_now(as_of, zone))
        warnings = warnings_for(store, store.workplace(), [leave])
    warn(warnings)
    if as_json:
        print_json(_leave_json(leave, zone) | {"status": leave.status})
    else:
        show(f"{leave.status.title()}: {leave.employee}, {when(leave, zone)}.", whole=True)
    warn_of_hits(effects)


def _leave_json(leave: Leave, zone: tzinfo) -> dict[str, Any]:
    row = json_of(LEAVE, leave, zone)
    return {key: row[key] for key in ("employee", "start", "end")}


def _decision_json(decided: Decided, zone: tzinfo) -> dict[str, Any]:
    decision = decided.decision
    return {
        "grant": [_leave_json(one.leave, zone) for one in decision.grant],
        "refuse": [
            _leave_json(one.request.leave, zone)
            | {
                "reason": one.reason,
                "proven": one.proven,
                "clashes_with": [_leave_json(rival.leave, zone) for rival in one.rivals],
            }
            for one in decision.refuse
        ],
        "overtime_hours": json_number(decision.overtime),
        "reserve_hours": json_number(decision.reserve_hours),
        "applied": decided.applied,
    }


def _show_decision(decided: Decided, zone: tzinfo) -> None:
    decision = decided.decision
    asked = len(decision.grant) + len(decision.refuse)
    if not asked:
        show("No request is waiting. To add one:")
        show("  fairshift leave add NAME FIRST LAST --kind annual --status requested", whole=True)
        return
    show(f"{len(decision.grant)} of {count(asked, 'request')} can be granted.", "bold")
    granted = sorted(decision.grant, key=lambda one: one.days)
    show_list("Grant", [_named(one, zone) for one in granted], "bold green")
    for heading, proven in (("Refuse", True), ("Not settled: a longer --time-limit may grant these", False)):
        refusals = [one for one in decision.refuse if one.proven == proven]
        show_list(heading, [f"{_named(one.request, zone)}. {one.reason}" for one in refusals], "bold red")
    for clash in _clashes(decision):
        _show_clash(clash, decision)
    if decision.grant:
        added = [
            f"{_hours(hours, decision.hours_proven)} {what}"
            for hours, what in ((decision.overtime, "of overtime"), (decision.reserve_hours, "for reserves"))
        ]
        show(f"\nGranting {'these' if decision.grant[1:] else 'it'} adds {listed(added)}.")
    if decided.applied:
        waiting = sum(not one.proven for one in decision.refuse)
        show(f"The answers are saved{f', and {waiting} not settled stay requested' * bool(waiting)}.")
    else:
        show("Nothing was saved. To save these answers, add --apply.")
        show("To answer just one: fairshift leave approve NAME DATE")


def _hours(hours: Fraction, is_exact: bool) -> str:
    if not hours:
        return "no hours"
    return count(hours, "hour") if is_exact else f"about {count(round(hours), 'hour')}"


def _named(request: Request, zone: tzinfo) -> str:
    leave, days = request.leave, request.days
    if leave.repeat or (leave.end - leave.start) % DAY:
        return f"{request.name}, {when(leave, zone)}" + ", repeating" * bool(leave.repeat)
    return f"{request.name}, {' to '.join(map(day_label, dict.fromkeys((days.first, days.last))))}"


def _clashes(decision: Decision) -> list[list[Request]]:
    """Each refusal with its rivals, joined where they have one in common."""
    groups: list[list[Request]] = []
    for refusal in (one for one in decision.refuse if one.rivals):
        group = [refusal.request, *refusal.rivals]
        joined = [other for other in groups if not set(other).isdisjoint(group)]
        groups = [other for other in groups if other not in joined]
        groups.append(list(dict.fromkeys(one for other in (*joined, group) for one in other)))
    return groups


def _show_clash(clash: Sequence[Request], decision: Decision) -> None:
    """Side by side, day by day, so that those concerned can see who might move."""
    days = Period(min(one.days.first for one in clash), max(one.days.last for one in clash))
    name_width = width_of((one.name for one in clash), console().width // 4)
    fitting = max(1, (console().width - name_width - len(" refuse")) // _DAY_WIDTH)
    show(f"\nThese clash, from {day_label(days.first)} to {day_label(days.last)}", "bold")
    for at in range(0, len(days), fitting):
        shown = list(days)[at : at + fitting]
        rows: list[list[Cell]] = [
            ["", "", *(day_label(day)[:2] for day in shown)],
            ["", "", *(f"{day.day:2}" for day in shown)],
        ]
        for one in sorted(clash, key=lambda one: one.days):
            word, style = ("grant", "green") if one in decision.grant else ("refuse", "red")
            marks = (("##", style) if day in one.days else (" .", "dim") for day in shown)
            rows.append([one.name, (word, style), *marks])
        show_columns(rows, [name_width, len("refuse"), *[_DAY_WIDTH - 1] * len(shown)], gap=1)
