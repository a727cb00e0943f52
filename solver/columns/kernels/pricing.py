"""One person's cheapest line at given prices: a shortest path with resources, as a dynamic programme.

The table holds, for each node and each combination of resources used, the most that can still be gained.
It is in whole numbers, and every gain is rounded up, so its first cell also bounds every line in it.

A resource that is in the table has an axis. The axis covers a corridor around what a guiding line has
used by each position, so that its breadth does not grow with the period. Each axis ends in padding, which
no path may enter. So a move along all the axes is a single shift of the cell number.

Rows of the table are a few dozen cells long. For loops so short, what the compiler vectorises by itself
spends more time on checks and remainders than on the cells, so `relax` is written as one vector instruction.
"""

from math import ceil, floor
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic

from solver.columns.kernels.layout import BROKEN, REPEATS, STEPS, Floats, Indices, Lines, Records, Scratch
from solver.jit import inline, routine

WIDTH = 16  # cells that are treated at once


def _relax(context: Any, table: Any, to: Any, kept: Any, source: Any, gain: Any, ceiling: Any) -> Any:
    """table[to] = min(max(table[kept], table[source] + gain), table[ceiling]), for `WIDTH` cells."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.IntType(32), WIDTH)
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        to, kept, source, ceiling = (
            builder.bitcast(builder.gep(data, [arguments[at]]), vector.as_pointer()) for at in (1, 2, 3, 5)
        )
        zeros = ir.Constant(vector, None)
        gains = builder.insert_element(zeros, arguments[4], ir.Constant(ir.IntType(32), 0))
        best = builder.add(builder.load(source, align=4), builder.shuffle_vector(gains, zeros, zeros))
        for comparison, address in ((">", kept), ("<", ceiling)):
            other = builder.load(address, align=4)
            best = builder.select(builder.icmp_signed(comparison, best, other), best, other)
        builder.store(best, to, align=4)
        return context.get_dummy_value()

    return types.void(table, types.intp, types.intp, types.intp, types.int32, types.intp), generate


relax: Any = intrinsic(_relax)


_MOST_CORRIDORS = 2  # further axes cover all amounts; narrow ones would only slow a line's changes


@inline
def _set_corridor(
    lowest: Indices, load: Indices, group: Indices, resource: Records, guide: Indices, breadth: int
) -> None:
    """Sets the corridor's lower edge: below the guide, or below an even pace towards the `aim`, if any."""
    whole = used = taken = 0
    top, latest = resource.cap + 1 - breadth, -1
    for position in range(len(load) if resource.aim else 0):
        whole += load[position]
    for position in range(len(load)):
        middle = resource.aim * used // whole if whole else used
        lowest[position] = max(0, min(middle - breadth // 2, top))
        if whole:
            used += load[position]
        elif taken < len(guide) and guide[taken] == position:
            taken += 1
            if load[position] and group[position] != latest:
                used, latest = used + load[position], group[position]


@routine
def lay_out(lines: Lines, scratch: Scratch, own: Records, guide: Indices) -> tuple[int, int]:
    """Fills `axes`, `shift` and `origin` for a person. Returns a node's cells and the largest shift."""
    meter, resources = scratch.meter[0], lines.resources[own.resource : own.resource_stop]
    shift, origin, lowest = scratch.shift, scratch.origin, scratch.lowest
    cells, axes = 1, 0
    for number in range(len(resources)):
        resource, axis = resources[number], scratch.axes[number]
        reach = max(1, (meter.reach + 1) // 3) if axes else meter.reach
        breadth = min(resource.cap, 2 * reach * resource.largest) + 1
        size = breadth + resource.largest * (1 if breadth > resource.cap else 2) * (axes > 0)
        fits = cells * size <= meter.cells and (axes < _MOST_CORRIDORS or breadth > resource.cap)
        axis.breadth, axes = breadth * fits, axes + fits
        axis.stride = axis.used = axis.refused = 0
        cells *= size if axis.breadth else 1
    for position in range(len(shift)):
        shift[position] = origin[position] = 0
    furthest, stride, cells, margin = lines.furthest[own.graph], 1, 1, 0
    for number in range(len(resources) - 1, -1, -1):
        resource, axis = resources[number], scratch.axes[number]
        if not axis.breadth:
            continue
        load, padding = lines.loads[resource.load], resource.largest
        _set_corridor(lowest, load, lines.groups[resource.load], resource, guide, axis.breadth)
        for position in range(len(load)):
            padding = max(padding, lowest[furthest[position]] - lowest[position])
            shift[position] += stride * load[position]
            origin[position] += stride * lowest[position]
        axis.stride, axis.padding, axis.last = stride, padding, lowest[len(load) - 1]
        cells, margin = stride * axis.breadth, margin + stride * padding
        stride *= axis.breadth + padding
    return cells, margin


DEAD = -(2**30)  # a cell from which no path leads to the end; gains cannot lift it to half of this
_RANGE = 2**27  # of all gains together
_OPEN = 2**31 - 1
_CACHED_CELLS = 2_000_000  # a larger table is slower, as it does not fit in the processor's cache

# The least, first and most that the price of a resource moves by, for the job that uses most of it.
_CHANGES = (0.0005, 0.02, 0.5)
_URGENT_CHANGE = 0.15  # the least, where its cap has cut a line short or made it break a rule


@inline
def _breach(limit: Records, total: int) -> int:
    return int(
        limit.weight * ((max(0, limit.least - total, total - limit.most) + limit.unit - 1) // limit.unit)
    )


@inline
def _limits_cost(limits: Records, weights: Floats, resource: int, total: int) -> float:
    cost = 0.0
    for index in range(len(limits)):
        if limits[index].slot == resource:
            cost += weights[limits[index].step] * _breach(limits[index], total)
    return cost


@inline
def _whole(gain: float) -> int:
    return ceil(max(gain, -2.0 * _RANGE))


@routine
def _set_gains(lines: Lines, scratch: Scratch, person: int, prices: Floats, weights: Floats) -> float:
    """Fills `gain`, `effect_cost` and `grouped`. Returns their scale, which is a power of 2."""
    own, profit, allowed = lines.person[person], scratch.profit, lines.allowed[person]
    limits, jobs, size, grouped = lines.limits[own.limit : own.limit_stop], len(allowed), 1.0, 0
    for position in range(jobs):
        profit[position] = -prices[position]
    for index in range(own.charge, own.charge_stop):
        charge = lines.charges[index]
        profit[charge.position] -= weights[charge.step] * charge.amount
    for number in range(own.resource_stop - own.resource):
        resource, axis = lines.resources[own.resource + number], scratch.axes[number]
        axis.refund = 0 if axis.breadth else resource.price
        for position in range(resource.first, resource.stop if axis.refund else 0):
            profit[position] -= axis.refund * lines.loads[resource.load, position]
        size += abs(axis.refund) * resource.largest * (resource.stop - resource.first) * (resource.bit > 0)
        size += _limits_cost(limits, weights, number, 0)
        scratch.grouped[grouped] = number
        grouped += resource.bit > 0
    scratch.grouped[grouped] = -1
    for position in range(jobs):
        size += abs(profit[position]) * allowed[position]
    for step in range(STEPS):
        size += 8 * weights[step]
    scale = float(_RANGE)
    while scale * size > _RANGE:
        scale /= 2
    for position in range(jobs):
        scratch.gain[position] = _whole(profit[position] * scale) if allowed[position] else DEAD
    scratch.gain[jobs] = 0
    for index in range(own.effect_stop - own.effect):
        cost = 0.0
        for step in range(STEPS):
            cost += weights[step] * lines.effects[own.effect + index, step]
        scratch.effect_cost[index] = -_whole(-cost * scale)
    return scale


@routine
def _set_ends(
    table: Indices, axes: Records, limits: Records, weights: Floats, scale: float, end: int, cells: int
) -> None:
    """Fills the cells at `end` with the limits' costs, and the row of ceilings that kills the padding."""
    for cell in range(WIDTH):
        table[cell] = DEAD
    for cell in range(cells + -cells % WIDTH):
        table[WIDTH + cell], table[end + cell] = (_OPEN, 0) if cell < cells else (DEAD, DEAD)
    for number in range(len(axes)):
        axis = axes[number]
        for place in range(axis.breadth + axis.padding if axis.breadth else 0):
            gain = _whole(-scale * _limits_cost(limits, weights, number, axis.last + place))
            block = place * axis.stride
            while block < cells:
                for cell in range(block, block + axis.stride):
                    table[end + cell] = max(DEAD, table[end + cell] + gain)
                    if place >= axis.breadth:
                        table[WIDTH + cell] = table[end + cell] = DEAD
                block += axis.stride * (axis.breadth + axis.padding)


@inline
def _follow(lines: Lines, scratch: Scratch, own: Records, arc: Records, scale: float) -> tuple[int, int]:
    """What an arc gains, and how it shifts the cell, apart from the origin of the node that it leaves."""
    gain = np.int64(scratch.gain[arc.position])
    shift = scratch.shift[arc.position] - scratch.origin[lines.node_position[own.node + arc.target]]
    if arc.effect:
        gain -= scratch.effect_cost[arc.effect]
        repeats, index = lines.effects[own.effect + arc.effect, REPEATS], 0
        while repeats and scratch.grouped[index] >= 0:
            resource, axis = (
                lines.resources[own.resource + scratch.grouped[index]],
                scratch.axes[scratch.grouped[index]],
            )
            if repeats & resource.bit:
                load = lines.loads[resource.load, arc.position]
                gain, shift = gain + _whole(axis.refund * load * scale), shift - axis.stride * load
            index += 1
    return gain, shift  # type: ignore[return-value]


@routine
def _fill(
    lines: Lines, scratch: Scratch, own: Records, scale: float, first: int, cells: int, row: int
) -> None:
    """Works backwards. A node's cells begin at `first + node * row`, after a dead margin."""
    table, nodes, work = scratch.table, own.node_stop - own.node, 0
    for node in range(nodes, -1, -1):
        here = first + node * row
        for cell in range(here - row + cells, here, WIDTH):
            relax(table, cell, 0, 0, 0, 0)
        if node >= nodes - 1:
            continue
        origin, is_first = scratch.origin[lines.node_position[own.node + node]], True
        last_source, last_gain = 0, DEAD
        for index in range(lines.node_arcs[own.node + node], lines.node_arcs[own.node + node + 1]):
            arc = lines.arcs[index]
            if scratch.gain[arc.position] == DEAD:
                continue
            gain, shift = _follow(lines, scratch, own, arc, scale)
            source = first + arc.target * row + shift + origin
            if source == last_source and gain <= last_gain:
                continue
            for cell in range(0, cells, WIDTH):
                relax(table, here + cell, 0 if is_first else here + cell, source + cell, gain, WIDTH + cell)
            last_source, last_gain, is_first, work = source, gain, False, work + 1
        for cell in range(here, here + cells * is_first, WIDTH):
            relax(table, cell, 0, 0, 0, 0)
    arcs = lines.node_arcs[own.node_stop] - lines.node_arcs[own.node]
    work = 2 * arcs + work * (4 + cells // WIDTH) + nodes * (6 + row // WIDTH)
    scratch.meter[0].work += work * (2 if nodes * row > _CACHED_CELLS else 1)


@routine
def _trace(lines: Lines, scratch: Scratch, own: Records, scale: float, first: int, row: int) -> int:
    """Follows the best arcs within the caps, into `line` and `penalties`. Returns its length or -1."""
    resources, jobs = lines.resources[own.resource : own.resource_stop], len(scratch.gain) - 1
    node = cell = length = 0
    while node < own.node_stop - own.node - 1:
        cell += scratch.origin[lines.node_position[own.node + node]]
        best, chosen, onward, wanted, refused = DEAD // 2, -1, 0, DEAD // 2, -1
        for index in range(lines.node_arcs[own.node + node], lines.node_arcs[own.node + node + 1]):
            arc = lines.arcs[index]
            gain, shift = _follow(lines, scratch, own, arc, scale)
            gain += scratch.table[first + arc.target * row + cell + shift]
            if gain <= best or scratch.gain[arc.position] == DEAD:
                continue
            full, repeats = -1, lines.effects[own.effect + arc.effect, REPEATS]
            for number in range(len(resources) if arc.position < jobs else 0):
                resource = resources[number]
                if scratch.axes[number].used + lines.loads[resource.load, arc.position] > resource.cap:
                    full = full if repeats & resource.bit else number
            if full < 0:
                best, chosen, onward = gain, index, shift
            elif gain > wanted:
                wanted, refused = gain, full
        if wanted > best:
            scratch.axes[refused].refused = 1
        if chosen < 0:
            return -1
        arc = lines.arcs[chosen]
        node, cell, effect = arc.target, cell + onward, lines.effects[own.effect + arc.effect]
        for step in range(STEPS if arc.effect else 0):
            scratch.penalties[step] += effect[step]
        if arc.position < jobs:
            scratch.line[length] = arc.position
            length += 1
            for number in range(len(resources)):
                if not effect[REPEATS] & resources[number].bit:
                    scratch.axes[number].used += lines.loads[resources[number].load, arc.position]
    return length


@inline
def _steer(
    resource: Records, axis: Records, limits: Records, weights: Floats, number: int, is_spoilt: bool
) -> None:
    """Moves the price of a resource that is not in the table towards where the line would keep its limits."""
    cost = _limits_cost(limits, weights, number, axis.used)
    direction = -1.0 if resource.price > 0 else 1.0 if resource.price < 0 else 0.0
    is_settled = axis.used == resource.cap
    for sign in range(-1, 2, 2):
        saved = cost - _limits_cost(limits, weights, number, axis.used - sign * resource.largest)
        if saved > 0:
            direction, is_settled = float(sign), saved < sign * resource.price * resource.largest
    if axis.refused:
        direction, is_settled = 1.0, False
    if direction and not is_settled:
        size = abs(resource.change) * resource.largest * (1.3 if direction * resource.change > 0 else 0.5)
        size = min(max(size, _CHANGES[0]), _CHANGES[2]) if resource.change else _CHANGES[1]
        size = max(size, _URGENT_CHANGE * (is_spoilt and axis.refused))
        resource.change = direction * size / resource.largest
        moved = resource.price + resource.change
        resource.price = floor(moved * 2**20) / 2**20 if moved * resource.price >= 0 else 0.0


@routine
def price(
    lines: Lines,
    scratch: Scratch,
    person: int,
    prices: Floats,
    weights: Floats,
    guide: Indices,
    is_urgent: bool,
) -> None:
    """Finds a cheapest line, where a job costs its price and a penalty its step's weight.

    The table covers a corridor around the positions `guide`. The line is left in `scratch`.
    `is_urgent` says that the person has no line yet that keeps their rules.
    """
    own, meter = lines.person[person], scratch.meter[0]
    resources, limits = (
        lines.resources[own.resource : own.resource_stop],
        lines.limits[own.limit : own.limit_stop],
    )
    cells, margin = lay_out(lines, scratch, own, guide)
    padded = cells + -cells % WIDTH
    row, nodes = padded + margin + -margin % WIDTH, own.node_stop - own.node
    first = WIDTH + row
    scratch.found[0], scratch.found[1] = -1, -np.inf
    if first + (nodes + 1) * row > len(scratch.table):
        return
    scale = _set_gains(lines, scratch, person, prices, weights)
    _set_ends(
        scratch.table,
        scratch.axes[: len(resources)],
        limits,
        weights,
        scale,
        first + (nodes - 1) * row,
        cells,
    )
    _fill(lines, scratch, own, scale, first, padded, row)
    scratch.found[1] = -scratch.table[first] / scale
    for step in range(STEPS):
        scratch.penalties[step] = lines.idle[person, step]
    length = _trace(lines, scratch, own, scale, first, row)
    taken = 0
    for index in range(own.charge, own.charge_stop):
        charge = lines.charges[index]
        while taken < length and scratch.line[taken] < charge.position:
            taken += 1
        if taken < length and scratch.line[taken] == charge.position:
            scratch.penalties[charge.step] += charge.amount
    for index in range(len(limits)):
        scratch.penalties[limits[index].step] += _breach(limits[index], scratch.axes[limits[index].slot].used)
    is_spoilt = is_urgent and (length < 0 or scratch.penalties[BROKEN] > 0)
    for number in range(len(resources)):
        if length >= 0 or scratch.table[first] < DEAD // 2:
            resources[number].aim = resources[number].aim * 15 // 16 if length < 0 else 0
        if not scratch.axes[number].breadth:
            _steer(resources[number], scratch.axes[number], limits, weights, number, is_spoilt)
    scratch.found[0] = length
    meter.work += 1000 + 25 * len(scratch.gain)
