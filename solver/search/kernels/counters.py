"""Keeps the breaches of `Totals`, `Runs` and `Crews` up to date, at the cost of what a move touches.

A job feeds the sums and groups that it is in, and a group that is worked feeds sums and cells in turn.
Giving a job only adds to its counters. The rest waits for `settle`, which most moves never reach.

`has_room`, `relief` and `fullness` look ahead at a person's forbidden limits. Their answers only steer.
"""

from solver.jit import inline, routine
from solver.search.kernels.layout import (
    BLOCK,
    GROUP,
    RUNS,
    SUM,
    UNKNOWN,
    WORKED,
    Data,
    Record,
    State,
)
from solver.search.kernels.lines import owns, terms

Links = tuple[int, int, int, int]  # the first common link, their number, the first personal one, their number


@inline
def _links(data: Data, signal: int, position: int) -> Links:
    facts, first, count = data.signal[signal], 0, 0
    if facts.personal:
        first = data.personal[position]
        count = data.personal[position + 1] - first
    return facts.link_from, facts.link_to - facts.link_from, first, count


@inline
def job_links(data: Data, person: int, job: int) -> Links:
    """What a job feeds when this person takes it."""
    return _links(data, job, job * len(data.person) + person)


@inline
def group_links(data: Data, state: State, counter: int) -> Links:
    """What a group feeds when it is worked."""
    return _links(data, state.counter[counter].shape, data.kind.size + counter)


@inline
def linked(data: Data, person: int, links: Links, index: int) -> tuple[int, int]:
    """The counter and the amount of one link. There are `links[1] + links[3]` of them."""
    common = index < links[1]
    link = data.link[links[0] + index if common else links[2] + index - links[1]]
    return link.counter + common * person * data.rules.width, link.amount


@inline
def _add(state: State, number: int, amount: int) -> None:
    counter, meter = state.counter[number], state.meter
    counter.value += amount
    state.unsettled[meter.unsettled] = number
    meter.unsettled += 1 - counter.waiting
    counter.waiting = 1


@inline
def feed(data: Data, state: State, person: int, job: int, sign: int) -> None:
    """Adds a job to its counters or takes it off them, and keeps the person's overtime."""
    links = job_links(data, person, job)
    for index in range(links[1] + links[3]):
        number, amount = linked(data, person, links, index)
        before, cap = state.counter[number].value, state.counter[number].cap
        state.tally[person].overtime += max(before + sign * amount, cap) - max(before, cap)
        _add(state, number, sign * amount)
    state.meter.work += (links[1] + links[3]) >> 1


@inline
def distance(limit: Record, value: int) -> int:
    """How far a sum is from keeping a limit."""
    if limit.pattern == BLOCK:
        return int(min(value + limit.least, limit.most - limit.least - value))
    return int(max(0, limit.least - value * limit.scale, value * limit.scale - limit.most))


@inline
def run_breach(limit: Record, length: int, at_edge: bool) -> int:
    """The size of the breach of a run of the limit's pattern."""
    lack = 0 if at_edge or length == 0 else limit.least - length
    return int(max(0, length - limit.most, lack))


@inline
def extent(state: State, cell: int, direction: int, pattern: int, reach: int) -> int:
    """How many cells in a row beside this one are in that state, up to `reach`."""
    length = 0
    while length < reach and state.cells[cell + direction * (length + 1)] == pattern:
        length += 1
    return length


@inline
def _charge(state: State, counter: Record, limit: Record, account: int, size: int, exact: float) -> None:
    """Counts a change in the size of a breach. `exact` is the same change without rounding up."""
    meter, amount = state.meter, size * limit.inner
    if account >= 0:
        before = state.accounts[account]
        state.accounts[account] = before + amount
        amount *= 2 * before + amount
    meter.penalties[limit.step] += amount * limit.outer
    meter.weighted_breaches += (
        counter.penalty_weight * meter.push[limit.step] * limit.inner * limit.outer * (size + exact) / 2
    )


@inline
def _settle_sum(data: Data, state: State, counter: Record) -> None:
    for index in range(counter.use_from, counter.use_to):
        use = data.use[index]
        limit = data.limit[use.limit]
        before, after = distance(limit, counter.settled), distance(limit, counter.value)
        if before != after:
            size = after - before
            if limit.unit > 1:
                size = (after + limit.unit - 1) // limit.unit - (before + limit.unit - 1) // limit.unit
            _charge(state, counter, limit, use.account, size, (after - before) * limit.rate)


@inline
def _flip(data: Data, state: State, counter: Record, cell: int) -> None:
    """A worked cell becomes free, or the reverse: it joins the runs of one state and parts the other's."""
    cells = state.cells
    cells[cell] ^= 1
    left, right = cells[cell - 1], cells[cell + 1]
    before = extent(state, cell, -1, left & 1, counter.reach)
    after = extent(state, cell, 1, right & 1, counter.reach)
    for index in range(counter.use_from, counter.use_to):
        use = data.use[index]
        limit = data.limit[use.limit]
        one, two = before * (left == limit.pattern), after * (right == limit.pattern)
        first, last = cells[cell - one - 1] == UNKNOWN, cells[cell + two + 1] == UNKNOWN
        size = run_breach(limit, one + 1 + two, first | last)
        size -= run_breach(limit, one, first) + run_breach(limit, two, last)
        if size:
            size = size if cells[cell] == limit.pattern else -size
            state.meter.run_breaches += size
            _charge(state, counter, limit, use.account, size, size)
    state.meter.work += 2


@inline
def _settle_group(data: Data, state: State, number: int, sign: int) -> None:
    links, person = group_links(data, state, number), state.counter[number].person
    for index in range(links[1] + links[3]):
        target, amount = linked(data, person, links, index)
        counter = state.counter[target]
        if counter.kind != RUNS:
            _add(state, target, sign * amount)
        elif counter.use_to > counter.use_from:
            _flip(data, state, counter, counter.cell + amount)


@inline
def _settle_beside(data: Data, state: State, counter: Record) -> None:
    limit, shape = data.limit[data.use[counter.use_from].limit], data.shape[counter.shape]
    if (
        limit.least < min(counter.value, counter.settled)
        and max(counter.value, counter.settled) <= limit.most
    ):
        return
    group = data.signal[data.sources[shape.source_from]]
    for index in range(shape.watcher_from, shape.watcher_to):
        watcher, size = state.watcher[index], 0
        for member in range(group.member_from, group.member_to):
            if owns(state, watcher.person, data.members[member]):
                size = distance(limit, counter.value - watcher.member)
        if size != watcher.size:
            _charge(state, counter, limit, watcher.account, size - watcher.size, size - watcher.size)
            watcher.size = size
    state.meter.work += (shape.watcher_to - shape.watcher_from) >> 2


@routine
def settle(data: Data, state: State) -> None:
    """Brings the penalties up to date with every counter that has changed."""
    meter = state.meter
    while meter.unsettled:
        meter.unsettled -= 1
        number = state.unsettled[meter.unsettled]
        counter = state.counter[number]
        counter.waiting = 0
        if counter.kind == GROUP:
            if (counter.value > 0) != (counter.settled > 0):
                _settle_group(data, state, number, 1 if counter.value else -1)
        elif counter.kind != SUM:
            _settle_beside(data, state, counter)
        elif counter.value != counter.settled:
            _settle_sum(data, state, counter)
        counter.settled = counter.value
        meter.work += 1


@inline
def _worked_around(state: State, counter: Record, cell: int) -> tuple[int, int]:
    cell, reach = counter.cell + cell, min(counter.cap, len(state.cells))
    return extent(state, cell, -1, WORKED, reach + 1), extent(state, cell, 1, WORKED, reach + 1)


@inline
def _group_fits(data: Data, state: State, person: int, group: int) -> bool:
    links = group_links(data, state, group)
    for index in range(links[1] + links[3]):
        number, amount = linked(data, person, links, index)
        counter = state.counter[number]
        if counter.kind != RUNS:
            if counter.value + amount > counter.cap:
                return False
        elif counter.cap < len(state.cells):
            before, after = _worked_around(state, counter, amount)
            if before + after >= counter.cap:
                return False
    return True


@routine
def has_room(data: Data, state: State, person: int, job: int) -> bool:
    """Whether one more job keeps the person within every limit. Clashes are another matter."""
    tally, links = state.tally[person], job_links(data, person, job)
    if tally.effort + terms(data, person, job).effort > data.person[person].budget:
        return False
    for index in range(links[1] + links[3]):
        number, amount = linked(data, person, links, index)
        counter = state.counter[number]
        if counter.value + amount > counter.cap:
            return False
        if counter.kind == GROUP and not counter.value and not _group_fits(data, state, person, number):
            return False
    return bool(tally.count < data.rules.max_jobs)


@inline
def _part(amount: int, excess: int) -> float:
    return min(1.0, amount / excess) if excess > 0 else 0.0


@inline
def _group_relief(data: Data, state: State, person: int, group: int) -> float:
    links, mended = group_links(data, state, group), 0.0
    for index in range(links[1] + links[3]):
        number, amount = linked(data, person, links, index)
        counter = state.counter[number]
        if counter.kind != RUNS:
            mended += _part(amount, counter.value - counter.cap)
        elif counter.cap < len(state.cells):
            before, after = _worked_around(state, counter, amount)
            if before + after >= counter.cap:
                mended += 1.0 if max(before, after) <= counter.cap else 0.4
    return mended


@inline
def relief(data: Data, state: State, person: int, job: int) -> float:
    """How many of the limits that the person is over are mended by giving up this job; parts count."""
    tally, links = state.tally[person], job_links(data, person, job)
    mended = _part(1, tally.count - data.rules.max_jobs)
    mended += _part(terms(data, person, job).effort, tally.effort - data.person[person].budget)
    for index in range(links[1] + links[3]):
        number, amount = linked(data, person, links, index)
        counter = state.counter[number]
        mended += _part(amount, counter.value - counter.cap)
        if counter.kind == GROUP:
            mended += _group_relief(data, state, person, number) / counter.value
    return mended


@inline
def fullness(data: Data, state: State, person: int, job: int) -> float:
    """The largest share that the person has used of a forbidden limit on a sum that this job is in."""
    links, used = job_links(data, person, job), 0.0
    for index in range(links[1] + links[3]):
        counter = state.counter[linked(data, person, links, index)[0]]
        used = max(used, counter.value / (counter.cap + 1))
    return used
