"""The list of saved rosters."""

from collections.abc import Sequence
from typing import Any

from scheduler.cli.views.console import console, table
from scheduler.domain.roster import Heading
from scheduler.domain.text import json_number, number
from scheduler.files.writers.json_file import identity_json


def heading_json(heading: Heading) -> dict[str, Any]:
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
    }


def show_headings(headings: Sequence[Heading]) -> None:
    rows = table("Roster", "From", "To", "State", "Open", "Lowest", "Status")
    for one in headings:
        cells = (one.number, one.period.first, one.period.last, one.state, one.open_places)
        rows.add_row(*map(str, cells), number(one.value), one.status)
    console().print(rows)
