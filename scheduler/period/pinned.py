"""The shifts that the rows of the pins table name."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date

from scheduler.domain.roster import Shift
from scheduler.domain.workplace import Workplace
from scheduler.period.ratings import ShiftIndex


def pinned_shifts(
    workplace: Workplace, shifts: Sequence[Shift], is_away: Callable[[str, Shift], bool]
) -> dict[str, list[Shift]]:
    """Each person's pinned shifts, by name and in order.

    A pin that names one date goes before a standing one: where a shift cannot hold both, the standing
    ones do not count for it. `is_away` says whose pin takes up no place.
    """
    index = ShiftIndex(workplace, shifts)
    dated: dict[int, set[str]] = defaultdict(set)
    standing: dict[int, set[str]] = defaultdict(set)
    for pin in workplace.pins:
        jobs, _ = workplace.job_index.find(pin.job)
        once = isinstance(pin.day, date) or (len(jobs) == 1 and not jobs[0].repeat)
        for column in index.columns(pin.job, pin.day):
            (dated if once else standing)[column].add(pin.employee)
    found = defaultdict(list)
    for column in sorted(dated.keys() | standing.keys()):
        shift, names = shifts[column], dated[column] | standing[column]
        there = {name for name in names if not is_away(name, shift)}
        for name in dated[column] if len(there) > shift.maximum and there & dated[column] else names:
            found[name].append(shift)
    return dict(found)
