"""Builds the graph whose paths are one person's lines.

A node is a position with a state, which has one word for each row that is under way there. The low half
of a word is a total or the length of a run, and the high half says which of its groups are worked.
"""

from typing import NamedTuple

from solver.address import by_address
from solver.columns.kernels.layout import (
    ADD,
    COUNT_ONCE,
    END_BLOCK,
    END_TOTAL,
    FORBIDDEN,
    FORGET,
    IN_IF_FREE,
    IN_IF_WORKED,
    IN_RUN,
    NOTE,
    REPEATS,
    UNKNOWN,
    Indices,
    Records,
)
from solver.jit import inline, kernel, routine
from solver.model import UNLIMITED, Ints

LOW_HALF = 2**32 - 1


class Rules(NamedTuple):
    """One person's rules, by position. Each array has one more entry than there are jobs."""

    after: Indices  # where taking the job leads, or -1 if it cannot be taken
    skip: Indices  # the next position at which there are nodes
    next_pin: Indices  # the first pinned job from here on, or the number of jobs
    first_taking: Indices  # the job's first event in `taking`
    first_passing: Indices
    taking: Records  # of EVENT
    passing: Records  # of EVENT
    rows: Records  # of ROW


class Draft(NamedTuple):
    """The space in which a graph is built. Nodes are numbered as they are found, until the end."""

    states: Ints  # [found node, slot]
    found_at: Indices  # [found node]: its position
    sibling: Indices  # [found node]: the one found before it at that position, or -1
    number: Indices  # [found node]: its final number
    newest: Indices  # [position]: the node that was last found there, or -1
    buckets: Indices  # a hash table of found nodes, or -1; its length is a power of 2
    node_position: Indices
    node_arcs: Indices
    arcs: Records
    effects: Ints
    sizes: Ints  # how many nodes, arcs and effects there are


@inline
def _add(row: Records, total: int, amount: int) -> tuple[int, int]:
    """The new total and the breach that it adds. What has been charged for is taken off the total."""
    if row.most == UNLIMITED:
        return min(total + amount, row.least), 0
    over = total + amount - row.most
    if over <= 0:
        return total + amount, 0
    return row.most + over % row.unit, (over + row.unit - 1) // row.unit - (total > row.most)


@inline
def _pass_cell(row: Records, run: int, inside: bool, known: int) -> tuple[int, int]:
    """The new run and the breach. A run is twice its length, plus 1 while it can still be too short.

    `known` is the number of cells in a row, up to this one, that no job decides.
    """
    length, may_be_short = run >> 1, run & 1
    if not inside:
        is_short = may_be_short and length > 0 and known < length + 2
        return int(row.least > 1), row.least - length if is_short else 0
    length += 1
    breach = int(length > row.most and known <= row.most)
    length = min(length, row.least if row.most == UNLIMITED else row.most)
    return 2 * length + (may_be_short if length < row.least else 0), breach


@inline
def _apply(event: Records, row: Records, state: Ints, effect: Ints) -> bool:
    """Changes the state and adds to the effect. False if a forbidden row is breached."""
    word, kind, breach = state[row.slot], event.kind, 0
    value, bits, worked = word & LOW_HALF, word & ~LOW_HALF & ~event.bit, word & event.bit != 0
    if kind <= COUNT_ONCE:
        bits |= event.bit
        if kind == ADD and not worked:
            value, breach = _add(row, value, event.amount)
        elif kind != NOTE and kind != ADD and worked:
            effect[REPEATS] |= event.amount
    elif kind == END_TOTAL:
        value, breach = 0, (max(0, row.least - value) + row.unit - 1) // row.unit
    elif kind == END_BLOCK:
        value, breach = 0, min(value + event.amount, row.least - value - event.amount)
    elif kind == UNKNOWN:
        value = 0
    elif kind != FORGET:
        inside = kind == IN_RUN or kind == (IN_IF_WORKED if worked else IN_IF_FREE)
        value, breach = _pass_cell(row, value, inside, event.amount)
    state[row.slot] = bits | value
    if row.step == FORBIDDEN:
        return breach == 0
    effect[row.step] += row.weight * breach
    return True


@inline
def _walk(rules: Rules, source: int, job: int, target: int, state: Ints, effect: Ints) -> bool:
    """Applies all that happens from `source` up to `target`, if only `job` is taken on the way."""
    passing, taking = rules.first_passing[source], rules.first_taking[min(job, target)]
    taken = rules.first_taking[job + 1] if job < target else taking
    while taking < taken or passing < rules.first_passing[target]:
        if taking < taken and passing >= rules.first_passing[job]:
            event, taking = rules.taking[taking], taking + 1
        else:
            event, passing = rules.passing[passing], passing + 1
        if not _apply(event, rules.rows[event.row], state, effect):
            return False
    return True


@inline
def _same(table: Ints, one: int, other: int) -> bool:
    differences = 0
    for column in range(table.shape[1]):
        differences |= table[one, column] ^ table[other, column]
    return differences == 0


@inline
def _node(draft: Draft, position: int) -> int:
    """The node at `position` with the state that stands in the first unused row. It is added if new."""
    new, key = draft.sizes[0], position
    for slot in range(draft.states.shape[1]):
        key = (key ^ (key >> 29)) * 6364136223846793005 + draft.states[new, slot]
    bucket = (((key ^ (key >> 29)) * 6364136223846793005) >> 32) & (len(draft.buckets) - 1)
    while draft.buckets[bucket] >= 0:
        old = draft.buckets[bucket]
        if draft.found_at[old] == position and _same(draft.states, old, new):
            return int(old)
        bucket = (bucket + 1) & (len(draft.buckets) - 1)
    draft.buckets[bucket], draft.found_at[new], draft.sibling[new] = new, position, draft.newest[position]
    draft.newest[position] = new
    draft.sizes[0] += 1
    return int(new)


@routine
def _add_arc(rules: Rules, draft: Draft, node: int, job: int, target: int) -> None:
    state, effect = draft.states[draft.sizes[0]], draft.effects[draft.sizes[2]]
    for slot in range(len(state)):
        state[slot] = draft.states[node, slot]
    for column in range(len(effect)):
        effect[column] = 0
    if _walk(rules, draft.found_at[node], job, target, state, effect):
        arc, known = draft.arcs[draft.sizes[1]], 0
        while not _same(draft.effects, known, draft.sizes[2]):
            known += 1
        arc.target, arc.position, arc.effect = _node(draft, target), job, known
        draft.sizes[1] += 1
        draft.sizes[2] += known == draft.sizes[2]


@kernel
def build(rules: Rules, draft: Draft) -> bool:
    """Fills the draft, whose first state and first effect must be zeros. False if it has too little space.

    Nodes are numbered in the order of their positions. The last one, if it is reached, ends every path.
    """
    return _build(by_address(rules), by_address(draft))


@routine
def _build(rules: Rules, draft: Draft) -> bool:
    jobs, done = len(rules.after) - 1, 0
    _node(draft, 0)
    for position in range(jobs + 1):
        node, stop = draft.newest[position], rules.skip[position]
        while node >= 0:
            draft.number[node], draft.node_position[done], draft.node_arcs[done] = (
                done,
                position,
                draft.sizes[1],
            )
            done += 1
            for step in range(position, stop + 1 if position < jobs else 0):
                job, target = (step, rules.after[step]) if step < stop else (jobs, stop)
                pin = rules.next_pin[position]
                if target < 0 or (rules.next_pin[job + 1] if pin == job < jobs else pin) < target:
                    continue
                if draft.sizes[0] + 1 >= len(draft.states) or draft.sizes[1] >= len(draft.arcs):
                    return False
                if draft.sizes[2] >= len(draft.effects):
                    return False
                _add_arc(rules, draft, node, job, target)
            node = draft.sibling[node]
    draft.node_arcs[done] = draft.sizes[1]
    for index in range(draft.sizes[1]):
        draft.arcs[index].target = draft.number[draft.arcs[index].target]
    return True
