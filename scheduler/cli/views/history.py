"""The list of saved rosters."""

from collections.abc import Sequence
from typing import Any

from scheduler.cli.views.console import console, table
from scheduler.domain.roster import Heading
from scheduler.domain.text import json_number, number
from scheduler.domain.verdict import load_of
from scheduler.exporting.json_file import identity_json


def heading_json(heading: Heading) -> dict[str, Any]:
    """One roster in `roster list --json`."""
    return identity_json(heading) | {
        "state": heading.state,
        "status": heading.status,
        "value": json_number(heading.value),
        "bound": json_number(heading.bound),
        "solver": heading.solver,
        "seconds": round(heading.seconds, 3),
        "seed": heading.seed,
        "open_places": heading.open_places,
        "created": heading.created_at.astimezone(heading.settings.zone).isoformat(timespec="seconds"),
        "origin": heading.origin,
        "replaces": heading.replaces,
    }


def show_headings(headings: Sequence[Heading]) -> None:
    """The rosters as a table. Under `burden` the figure is the heaviest load, and not the lowest score."""
    rows = table("No.", "From", "To", "State", "Made by", "Open", "Worst", "Status")
    rows.padding = (0, 0, 0, 1)
    for one in headings:
        cells = (one.number, one.period.first, one.period.last, one.state, one.origin, one.open_places)
        worst = f"{number(load_of(one.value))}%" if one.settings.fairness == "burden" else number(one.value)
        rows.add_row(*map(str, cells), worst, one.status)
    console().print(rows)
