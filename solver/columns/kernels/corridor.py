"""Lays out the cells that each node has in the pricing table: one for each combination of resources used.

A resource that is in the table has an axis. The axis covers a corridor around what a guiding line has
used by each position, so that its breadth does not grow with the period. Each axis ends in padding, which
no path may enter. So a move along all the axes is a single shift of the cell number.
"""

from solver.columns.kernels.layout import Indices, Lines, Records, Scratch
from solver.jit import inline, routine

_MOST_CORRIDORS = 2  # further axes cover all amounts; narrow ones would only slow a line's changes


@inline
def _trace(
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
        _trace(lowest, load, lines.groups[resource.load], resource, guide, axis.breadth)
        for position in range(len(load)):
            padding = max(padding, lowest[furthest[position]] - lowest[position])
            shift[position] += stride * load[position]
            origin[position] += stride * lowest[position]
        axis.stride, axis.padding, axis.last = stride, padding, lowest[len(load) - 1]
        cells, margin = stride * axis.breadth, margin + stride * padding
        stride *= axis.breadth + padding
    return cells, margin
