"""Head counts: `people`, `min_people`, `max_people` and `optional`, less the places that are kept."""

from collections.abc import Mapping, Sequence

import numpy as np

from scheduler.domain.roster import Shift
from scheduler.period.timetable import ints
from scheduler.rules.rows import Rows
from solver.model import HeadCounts, Ints


def translate(shifts: Sequence[Shift], kept: Mapping[str, int], rows: Rows) -> tuple[Ints, HeadCounts | None]:
    """Each shift's demand, and its other head counts unless all are the plain ones."""
    taken = ints(kept.get(shift.key, 0) for shift in shifts)
    demand = np.maximum(0, ints(shift.people for shift in shifts) - taken)
    minimum = np.maximum(0, ints(shift.minimum for shift in shifts) - taken)
    maximum = ints(shift.maximum for shift in shifts) - taken
    optional = np.array([shift.optional for shift in shifts], np.bool_)
    rows.allowed &= maximum > 0
    if (minimum == 1).all() and (maximum == demand).all():
        return demand, None
    return demand, HeadCounts(minimum, np.maximum(1, maximum), optional)
