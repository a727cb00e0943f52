"""The made-up rows of a template: a small home that is staffed round the clock.

The setting and the rule ask for more than the defaults do, and name none of the made-up people or jobs.
"""

from datetime import date, time, timedelta
from typing import Any

from scheduler.schema import kinds
from scheduler.schema.columns import Kind

Rows = dict[Kind[Any], list[dict[str, object]]]  # for each kind of table, its rows' cells by column


def example_rows(monday: date) -> Rows:
    """A workplace whose jobs begin on that Monday. The contracts add up to the hours of the needed jobs."""

    def day(number: int) -> date:
        return monday + timedelta(days=number)

    def job(name: str, start: int, end: int, **more: object) -> dict[str, object]:
        return {"name": name, "date": monday, "start": time(start), "end": time(end), **more}

    shift = {"people": 1, "repeat": "daily", "break": 30}
    return {
        kinds.SETTINGS: [{"key": "rest_hours", "value": 11}],
        kinds.EMPLOYEES: [
            {"name": "Ada", "contract_hours": 30, "skills": "keys;first aid"},
            {"name": "Bo", "contract_hours": 30, "skills": "keys"},
            {"name": "Cy", "contract_hours": 30},
            {"name": "Di", "contract_hours": 22.5, "skills": "first aid"},
            {"name": "Eli", "contract_hours": 22.5, "skills": "keys"},
            {"name": "Fay", "contract_hours": 22.5, "max_hours_per_week": 30},
            {"name": "Gus", "reserve": "yes"},
        ],
        kinds.JOBS: [
            job("Early", 7, 15, **shift),
            job("Late", 15, 23, **shift),
            job("Night", 23, 7, **shift, note="Lock the side door."),
            job("Stocktake", 9, 11, skills="keys", repeat="thu", optional="yes", **{"except": "holidays"}),
        ],
        kinds.RATINGS: [
            {"employee": "Ada", "job": "Early", "satisfaction": 8},
            {"employee": "Bo", "job": "Late", "satisfaction": 2, "day": "fri"},
            {"employee": "Gus", "job": "Night", "satisfaction": "no"},
        ],
        kinds.LEAVE: [{"employee": "Di", "start": str(day(1)), "end": str(day(2)), "kind": "annual"}],
        kinds.CONFLICTS: [{"job": "Stocktake", "other_job": "Stocktake"}],
        kinds.PINS: [{"employee": "Ada", "job": "Early", "day": "mon"}],
        kinds.AVAILABILITY: [
            {
                "employee": "Eli",
                "start": f"{day(2)} 09:00",
                "end": "13:00",
                "available": "no",
                "repeat": "wed",
            }
        ],
        kinds.PUBLIC_HOLIDAYS: [{"date": date(monday.year + 1, 1, 1), "name": "New Year's Day"}],
        kinds.PREMIUMS: [],
        kinds.RULES: [{"rule": "in a row", "max": 5, "note": "A day off after five."}],
    }
