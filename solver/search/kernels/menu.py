"""Changes to the start and the end of shifts from the menu.

An edge is a moment at which a shift of one curve can start or end. A change leaves a *gap*, which is stated
as if somebody's end had moved from `meter.gap_from` to `meter.gap_to`. The next change closes it: another
end moves back, or a start moves along. So a handover can move, and two shifts can become one or one two,
with the same cover throughout.
"""

from solver.jit import inline, routine
from solver.search.kernels.journal import GIVE, RELEASE, book, undo
from solver.search.kernels.layout import NOBODY, Data, State
from solver.search.kernels.lines import any_job, below, clashes, early, is_pinned, may_take, owns, uniform

_USUAL_STEPS = 1.5  # by which an edge moves
_DROPS, _SLIDES = 0.06, 0.2  # the shares of the first changes that drop a shift, and that move both its edges
_NEW_SHIFTS = 0.3  # how often a gap that is long enough goes to somebody who has no shift then


@inline
def _shift(data: Data, start: int, end: int) -> int:
    is_listed = 0 <= start < len(data.shifts) and 0 < end - start < data.shifts.shape[1]
    return int(data.shifts[start, end - start]) if is_listed else NOBODY


@routine
def _exchange(data: Data, state: State, person: int, old: int, start: int, end: int) -> bool:
    """The person gives up `old`, if it is a job, for the shift between two edges, if they differ."""
    new, entries = _shift(data, start, end), state.meter.entries
    state.meter.work += 2
    if start != end and (new == NOBODY or not may_take(data, state, person, new)):
        return False
    if old != NOBODY:
        if is_pinned(data, person, old) or not owns(state, person, old):
            return False
        book(data, state, person, old, RELEASE)
    if start != end:
        if state.staffing[new].filled >= data.job[new].maximum or clashes(data, state, person, new):
            undo(data, state, entries)
            return False
        book(data, state, person, new, GIVE)
    return True


@inline
def begin_reshaping(data: Data, state: State) -> bool:
    """Begins a move with a change to anybody's shift. False if that cannot be done."""
    meter, person = state.meter, below(state.meter, len(data.person))
    job = any_job(state, person, 0, len(data.job))
    if job == NOBODY or data.job[job].first_edge == NOBODY:
        return False
    start, end, draw = int(data.job[job].first_edge), int(data.job[job].last_edge), uniform(meter)
    steps = (1 + early(meter, data.shifts.shape[1] - 1, _USUAL_STEPS)) * (2 * below(meter, 2) - 1)
    if draw < _DROPS:
        steps = start - end
    if draw < _DROPS or below(meter, 2):
        meter.gap_from, meter.gap_to, end = end, end + steps, end + steps
        start += steps * (draw > 1 - _SLIDES)
    else:
        meter.gap_from, meter.gap_to, start = start + steps, start, start + steps
        end += steps * (draw > 1 - _SLIDES)
    return _exchange(data, state, person, job, start, end)


@inline
def close_gap(data: Data, state: State) -> bool:
    """Adds a change that puts the cover back to what it was."""
    meter, lengths = state.meter, data.shifts.shape[1]
    old, new, first = meter.gap_from, meter.gap_to, below(meter, 2 * lengths)
    job = _shift(data, new, old)
    if job != NOBODY and uniform(meter) < _NEW_SHIFTS:
        return _exchange(data, state, data.takers[job, below(meter, data.job[job].takers)], NOBODY, new, old)
    for turn in range(first, first + 2 * lengths):
        length, is_start = (turn >> 1) % lengths, turn & 1
        job = _shift(data, old, old + length) if is_start else _shift(data, new - length, new)
        if job != NOBODY and state.staffing[job].listed:
            person = state.holder[data.job[job].place + below(meter, state.staffing[job].listed)]
            start, end = (new, old + length) if is_start else (new - length, old)
            if _exchange(data, state, person, job, start, end):
                return True
    meter.work += lengths
    return False
