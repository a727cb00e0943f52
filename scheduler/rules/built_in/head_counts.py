"""Head counts: `people`, `min_people`, `max_people` and `optional`, less the places that are kept."""

from collections.abc import Sequence

import numpy as np

from scheduler.domain.roster import HEAD_COUNT
from scheduler.period.person import Person
from scheduler.period.timetable import ints
from scheduler.rules.kind import BuiltIn
from scheduler.rules.rows import Rows
from scheduler.rules.scope import Scope
from solver.model import HeadCounts


class HeadCount(BuiltIn):
    """Each shift's demand, and its other head counts unless all are the plain ones."""

    name, of_team = HEAD_COUNT, True

    def translate(self, scope: Scope, people: Sequence[Person], rows: Rows) -> None:
        shifts = scope.timetable.shifts
        taken = ints(scope.situation.kept_counts.get(shift.key, 0) for shift in shifts)
        rows.demand = np.maximum(0, ints(shift.people for shift in shifts) - taken)
        minimum = np.maximum(0, ints(shift.minimum for shift in shifts) - taken)
        menu = np.array([shift.is_chosen for shift in shifts], np.bool_)
        maximum = np.where(menu, len(people), ints(shift.maximum for shift in shifts)) - taken
        rows.priority = ints(shift.priority for shift in shifts)
        optional = np.array([shift.optional for shift in shifts], np.bool_)
        rows.allowed &= maximum > 0
        if (minimum != 1).any() or (maximum != rows.demand).any():
            rows.head_counts = HeadCounts(
                minimum, np.maximum(1, maximum), optional, menu if menu.any() else None
            )
