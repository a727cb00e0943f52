"""`cover`: who could step in, what that costs, and the commands that would do it."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import tzinfo
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any

import typer

from scheduler.cli.common import (
    NEEDS_ATTENTION,
    AsOf,
    Json,
    day_argument,
    moment_or_none,
    print_json,
    stored,
)
from scheduler.cli.console import show, show_commands, show_list, show_table
from scheduler.domain.roster import Roster, Shift
from scheduler.domain.text import json_number, number
from scheduler.domain.time import day_label
from scheduler.domain.verdict import score_name, score_text
from scheduler.exporting.audience import RosterCopy
from scheduler.exporting.json_file import identity_json, shift_json
from scheduler.platforms import command

if TYPE_CHECKING:
    from scheduler.planning.explaining.cover import Candidate
    from scheduler.services.cover import Absence, Vacancy

commands = typer.Typer()

_MOST_CANDIDATES = 15
_MOST_COMMANDS = 5


@commands.command(epilog="Example: fairshift cover Ada 2027-01-05")
def cover(
    ctx: typer.Context,
    employee: Annotated[str, typer.Argument(metavar="EMPLOYEE", help="Who cannot come.")],
    day: Annotated[str, typer.Argument(metavar="DATE", help="The day of their shifts.")],
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """List who could take somebody's shifts of a day, fairest first, and what each costs.

    Nothing is changed. Where nobody can take one of them, it lists the swaps that would do and who could
    with a rule bent, and exits 3.
    """
    from scheduler.services.cover import cover as find_cover

    with stored(ctx) as store:
        absence = find_cover(
            store, employee, day_argument(ctx, day), moment_or_none(as_of, store.settings().zone)
        )
    if as_json:
        print_json(_cover_json(absence))
    else:
        _show_cover(absence)
    if not all(job.cover.candidates for job in absence.jobs):
        raise typer.Exit(NEEDS_ATTENTION)


def _cover_json(absence: Absence) -> dict[str, Any]:
    """The answer of `cover --json`."""
    asked = {"employee": absence.name, "date": absence.day.isoformat()}
    jobs = [vacancy_json(one, absence.roster) for one in absence.jobs]
    return identity_json(absence.roster) | asked | {"jobs": jobs}


def vacancy_json(vacancy: Vacancy, roster: Roster) -> dict[str, Any]:
    """One place, with the ways to fill it."""

    def person(one: Candidate) -> dict[str, Any]:
        return {
            "name": one.name,
            "score": json_number(one.score),
            "satisfaction": json_number(one.satisfaction),
            "week_hours": json_number(one.week_hours),
            "cost": json_number(one.cost),
            "before": one.before and shift_json(one.before, roster),
            "after": one.after and shift_json(one.after, roster),
            "command": vacancy.give(one.name, force=bool(one.breaks)),
        }

    cover = vacancy.cover
    return shift_json(cover.shift, roster) | {
        "candidates": [person(one) for one in cover.candidates],
        "obstacles": cover.obstacles,
        "swaps": [
            {
                "name": swap.name,
                "gives_up": shift_json(swap.shift, roster),
                "to": swap.taker,
                "cost": json_number(swap.cost),
                "commands": vacancy.swap(swap),
            }
            for swap in cover.swaps
        ],
        "parts": [
            {"name": name, "shift": shift_json(shift, roster), "command": vacancy.part(name, shift)}
            for name, shift in cover.parts
        ],
        "with_rule_bent": [
            person(one) | {"breaks": [{"rule": b.rule, "id": b.id, "reason": b.obstacle} for b in one.breaks]}
            for one in cover.with_rule_bent
        ],
    }


def _show_cover(absence: Absence) -> None:
    """Prints the ways to fill each job, and what to do next."""
    roster = absence.roster
    show(RosterCopy(roster).title, "bold")
    if not any(job.holder for job in absence.jobs):
        left = " These places are open that day." * bool(absence.jobs)
        show(f"{absence.name} has no shift that starts on {day_label(absence.day)}.{left}")
    for job in absence.jobs:
        show_vacancy(roster, job)
        show_list("Giving it to anybody takes --force, because then", job.loses, "bold yellow")
        if job.begun:
            show("\nIt has started, so a re-plan leaves it alone. `give` records who worked it.")
    if not absence.recorded:
        show("\nNothing has changed yet. To record the absence:")
        show_commands([command("leave add", absence.name, absence.day)])
    if not all(job.begun for job in absence.jobs):
        show("\nOr let Fairshift choose:" if absence.recorded else "Then give it, or let Fairshift choose:")
        period, published = roster.period, roster.state == "published"
        replan = command("solve", from_=period.first, to=period.last, publish=True)
        show_commands([replan if published else command("solve", keep=roster.number)])


def show_vacancy(roster: Roster, vacancy: Vacancy) -> None:
    """Prints who could take one place or, if nobody can, what it would take."""
    cover, zone = vacancy.cover, roster.settings.zone
    heading = cover.shift.when(zone)
    if vacancy.is_rest:
        heading += f" (the rest of the shift of {day_label(vacancy.job.day)})"
    if cover.candidates:
        show(f"\n{heading}, fairest first", "bold")
        _show_candidates(roster, cover.candidates)
        show("To give it to one of them:")
        show_commands([vacancy.give(one.name) for one in cover.candidates[:_MOST_COMMANDS]])
        return
    reasons = cover.obstacles or ["There is nobody else."]
    show_list(f"{heading}: nobody can take it without breaking a rule", reasons, "bold red", _MOST_CANDIDATES)
    if cover.swaps:
        show("\nWith one more change, and no rule broken", "bold")
    for swap in cover.swaps:
        passed = f"{swap.taker} takes {swap.name}'s {swap.shift.label}"
        show(f"{swap.name} takes it, and {passed}{_costing(swap.cost)}:")
        show_commands(vacancy.swap(swap))
    if cover.parts:
        show("\nWith other hours, for as much of it as each could cover", "bold")
        show_commands([vacancy.part(name, shift) for name, shift in cover.parts])
        if vacancy.relied_on:
            show("That takes --force, since the hours left open may break a rule about the team.")
    if cover.with_rule_bent:
        show("\nWith a rule bent", "bold")
    for one in cover.with_rule_bent[:_MOST_COMMANDS]:
        show("; ".join(breach.obstacle for breach in one.breaks) + f"{_costing(one.cost)}:")
        show_commands([vacancy.give(one.name, force=True)])


def _show_candidates(roster: Roster, candidates: Sequence[Candidate]) -> None:
    zone = roster.settings.zone
    priced = any(one.cost is not None for one in candidates)
    rated = len({one.satisfaction for one in candidates}) > 1
    headings = ["Who", score_name(roster).title(), *["Rates it"] * rated, "Week", *["Cost"] * priced]
    rows = [
        (
            one.name,
            "reserve" if one.reserve else "new" if one.score is None else score_text(roster, one.score),
            *[number(one.satisfaction)] * rated,
            f"{number(one.week_hours)} h",
            *["no pay" if one.cost is None else f"{one.cost:,.2f}"] * priced,
            _neighbour(one.before, zone, ends=True),
            _neighbour(one.after, zone, ends=False),
        )
        for one in candidates[:_MOST_CANDIDATES]
    ]
    show_table([*headings, "Last ends", "Next starts"], rows)
    if more := candidates[_MOST_CANDIDATES:]:
        show(f"and {len(more)} more: --json lists them all.")


def _costing(cost: Decimal | None) -> str:
    return "" if cost is None else f" (costs {cost:,.2f})"


def _neighbour(shift: Shift | None, zone: tzinfo, ends: bool) -> str:
    """'Mon 4 22:00'."""
    if shift is None:
        return "-"
    moment = (shift.end if ends else shift.start).astimezone(zone)
    return f"{day_label(moment).rsplit(' ', 1)[0]} {moment:%H:%M}"
