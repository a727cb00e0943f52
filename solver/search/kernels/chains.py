"""The hand-overs of single jobs of which a chain is made. None leaves a clash; limits are judged afterwards.

SWAP: what clashes goes back to the giver, and so on. The two exchange one connected component of
their joint conflict graph, as in Theorem 2 of the paper.
RELAY: what clashes goes to a third person who is free, where there is one.
CYCLE: one job that clashes goes to a third person, and what clashes there goes to the giver.
"""

from solver.jit import inline, routine, spliced
from solver.search.kernels.chance import uniform
from solver.search.kernels.choices import bystander, keen_taker, worth
from solver.search.kernels.journal import GIVE, RELEASE, book, undo
from solver.search.kernels.layout import NOBODY, Data, Record, State
from solver.search.kernels.lines import clashes, is_pinned, may_take

SWAP, RELAY, CYCLE = range(3)
_RELAYS, _CYCLES = 0.35, 0.2  # shares of the hand-overs
_LONGEST_MOVE = 96  # entries in the journal, after which a move is given up


@inline
def _promising(data: Data, state: State, job: int, giver: int, taker: int) -> bool:
    """Whether the move has lost little so far, to first order, if this job is passed on too.

    This is Lin and Kernighan's gain criterion: a good move can be begun where it gains throughout.
    """
    meter = state.meter
    if giver == NOBODY or taker == NOBODY:
        return True
    meter.gain += worth(data, state, taker, job) - worth(data, state, giver, job)
    meter.steepest = max(meter.steepest, state.tally[giver].slope, state.tally[taker].slope)
    return bool(meter.gain >= -meter.slack * meter.steepest)


@inline
def _loosen(data: Data, state: State, person: int, count: int) -> bool:
    """Takes the first `count` jobs in `found` from a person. A move passes on each job only once."""
    meter = state.meter
    for index in range(count):
        job = state.found[index]
        if state.staffing[job].move == meter.move or meter.entries > _LONGEST_MOVE:
            return False
        if person != NOBODY:
            if is_pinned(data, person, job):
                return False
            book(data, state, person, job, RELEASE)
        state.staffing[job].move = meter.move
        state.loose[meter.loose].person, state.loose[meter.loose].job = person, job
        meter.loose += 1
    return True


@spliced
def _hand_over(
    data: Data, state: State, settings: Record, job: int, giver: int, taker: int, style: int
) -> bool:
    """Passes a job on, and with it everything that would clash. False if that cannot be done."""
    meter, first = state.meter, job
    meter.loose, state.found[0] = 0, job
    if not _loosen(data, state, giver, 1):
        return False
    while meter.loose:
        meter.loose -= 1
        source, job = state.loose[meter.loose].person, state.loose[meter.loose].job
        receiver = taker if source == giver else giver
        if job != first and style == RELAY:
            receiver = bystander(data, state, settings, job, source, receiver)
        elif job != first and style == CYCLE:
            receiver, style = keen_taker(data, state, settings, job), SWAP
        if receiver == NOBODY:
            continue
        if receiver == source or not may_take(data, state, receiver, job):
            return False
        if job != first and not _promising(data, state, job, source, receiver):
            return False
        if not _loosen(data, state, receiver, clashes(data, state, receiver, job)):
            return False
        book(data, state, receiver, job, GIVE)
    return True


@routine
def extend(data: Data, state: State, settings: Record, job: int, giver: int, taker: int) -> bool:
    """Adds a hand-over in a random style to the pending move, or if that fails leaves it as it was."""
    meter = state.meter
    entries, gain, draw = meter.entries, meter.gain, uniform(meter)
    style = RELAY if draw < _RELAYS else CYCLE if draw < _RELAYS + _CYCLES else SWAP
    if _promising(data, state, job, giver, taker) and _hand_over(
        data, state, settings, job, giver, taker, style
    ):
        return True
    meter.gain = gain
    undo(data, state, entries)
    return False
