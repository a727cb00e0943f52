"""A roster as JSON. Every copy has the same keys; a figure that its audience may not see is null."""

import json
from typing import Any

from scheduler.domain.roster import Breach, Heading, Place, Roster, Shift
from scheduler.domain.text import fold, json_number
from scheduler.domain.time import Period
from scheduler.exporting.audience import OPEN, RosterCopy
from scheduler.exporting.figures import In, as_json


def roster_json(
    roster: Roster, employee: str | None = None, running: tuple[Place, ...] = ()
) -> dict[str, Any]:
    """The manager's copy, or one person's. `running` are the earlier rosters' jobs that last into it."""
    return _document(RosterCopy(roster, employee, running=running))


def render(copy: RosterCopy) -> bytes:
    """The copy as the content of a JSON file."""
    return (json.dumps(_document(copy), indent=2) + "\n").encode()


def _document(copy: RosterCopy) -> dict[str, Any]:
    roster = copy.roster
    recorded = {(one.shift.key, one.slot): _worked(one, roster) for one in roster.places if one.attendance}
    return {
        **identity_json(roster),
        "status": roster.status,
        "value": json_number(roster.value) if copy.for_manager else None,
        "bound": json_number(roster.bound) if copy.for_manager else None,
        **({} if copy.cost is None else {"cost": json_number(copy.cost)}),
        "solver": roster.solver,
        "seconds": round(roster.seconds, 3),
        "assignments": [
            {
                **shift_json(line.shift, roster),
                "employee": line.employee,
                "satisfaction": json_number(line.satisfaction),
                "effort": json_number(line.effort),
                **recorded.get((line.shift.key, line.slot), {}),
            }
            for line in copy.lines
            if line.employee != OPEN
        ],
        "open": [
            shift_json(gap.shift, roster)
            | {"places": gap.places, "reason": gap.reason, "optional": gap.shift.optional}
            for gap in copy.roster.gaps
        ],
        "running": [
            {**shift_json(place.shift, roster), "employee": place.employee} for place in copy.still_running
        ],
        "employees": _people(copy),
        "broken": [breach_json(breach) for breach in copy.roster.broken],
        "unmet": [breach_json(breach) for breach in copy.roster.unmet],
    }


def breach_json(breach: Breach) -> dict[str, Any]:
    """One entry of a roster's `broken` or `unmet`."""
    return {
        "rule": breach.rule,
        "id": breach.id,
        "employee": breach.employee,
        "jobs": list(breach.jobs),
        **period_json(Period(breach.first_day, breach.last_day)),
        "size": breach.size,
        "accepted": breach.accepted,
        "reason": breach.reason,
    }


def identity_json(heading: Heading) -> dict[str, Any]:
    """How every JSON answer names its roster."""
    return {
        "roster": heading.number,
        **period_json(heading.period),
        "published": heading.state == "published",
    }


def period_json(period: Period) -> dict[str, Any]:
    """How every JSON answer gives a period."""
    return {"from": period.first.isoformat(), "to": period.last.isoformat()}


def shift_json(shift: Shift, roster: Roster) -> dict[str, Any]:
    """How every JSON answer names a shift, with times on the roster's own clock."""
    zone = roster.settings.zone
    return {
        "job": shift.job,
        "name": shift.name,
        "start": shift.start.astimezone(zone).isoformat(),
        "end": shift.end.astimezone(zone).isoformat(),
    }


def _worked(place: Place, roster: Roster) -> dict[str, Any]:
    if (shift := place.worked) is None:
        return {"worked": None}
    times = shift_json(shift, roster)
    return {"worked": {"start": times["start"], "end": times["end"], "break": shift.break_minutes}}


def _people(copy: RosterCopy) -> list[dict[str, Any]]:
    people = sorted(copy.people, key=lambda one: fold(one.name))
    found = copy.figures(people, In.JSON)
    return [
        {"name": one.name, **as_json(found, row), "reserve": one.reserve} for row, one in enumerate(people)
    ]
