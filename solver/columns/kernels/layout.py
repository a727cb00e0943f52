"""The arrays that compiled column generation works on.

Jobs are known by their position in the order of their starts. A line is all the jobs of one person.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model import Bools, Ints, Step

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Records = Any  # an array of one of the record types below, or one of its elements

STEPS = 10  # of `Penalties`: all but the last, whose rows are squared one by one
FORBIDDEN, BROKEN = int(Step.FORBIDDEN), int(Step.BROKEN)
CONTRACTS, WISHES = int(Step.CONTRACTS), int(Step.WISHES)  # the steps that are squared for each person


def _record(whole: str, real: str = "") -> np.dtype[Any]:
    return np.dtype([(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()])


# A `Totals` or `Runs` row. In a graph, `slot` is the word of the state that it uses. As a limit on a
# resource, `slot` is that resource's number among the person's.
ROW = _record("slot least most unit weight step")

# What taking a job, or passing its position, does to a row's word. `bit` stands for a group or cell of
# the row, and is set in the word once that is worked.
EVENT = _record("position kind row bit amount")
ADD, NOTE, COUNT_ONCE = 0, 1, 2  # on taking: add to a total; work a cell; work a group of a resource
FORGET, END_TOTAL, END_BLOCK = 3, 4, 5  # on passing: a group is over; the row is over
IN_IF_WORKED, IN_IF_FREE, IN_RUN, OUT_OF_RUN, UNKNOWN = 6, 7, 8, 9, 10  # on passing: a cell of a run is over

# An arc takes the job at `position`, or none if that is the number of jobs. Its `effect` is a row of
# `Lines.effects`: its penalty on each step, then one bit for each resource whose group is worked already.
ARC = np.dtype([("target", "i4"), ("position", "i4"), ("effect", "i4")])
REPEATS = STEPS

# A total that is too long for the graph. `load` is a row of `Lines.loads`, which is 0 outside the positions
# from `first` to `stop`. No line uses more than `cap`, and a first line uses about `aim`. With groups of
# several jobs it has a `bit` in the effects. One that does not fit in the table is charged at `price` a
# unit, which last moved by `change`.
RESOURCE = _record("load first stop largest cap aim bit", "price change")

# Each pair of fields is the person's range in the array of that name. `claim` is as in the model.
PERSON = _record(
    "node node_stop effect effect_stop resource resource_stop limit limit_stop charge charge_stop graph crew "
    "claim"
)
CHARGE = _record("position step amount")  # a penalty for taking a job, or a reward

# A resource during one pricing. Its axis in the table has `breadth` cells and then `padding`, `stride` apart;
# `breadth` is 0 if it has none. `last` is the amount of the first cell at the end of the period, `refund` the
# scaled price, `used` what the line uses, and `refused` whether the line wanted more than the cap.
AXIS = _record("breadth padding stride last used refused", "refund")

# How much of the table a pricing may use: `reach` jobs to either side of a line, and `cells` a node.
# `work` counts what has been done, in about nanoseconds.
METER = _record("reach cells work", "stiffness decision learning")


class Lines(NamedTuple):
    """Everybody's possible lines: the paths of a graph that keep within some resources."""

    person: Records  # of PERSON
    allowed: Bools  # [person, position]
    idle: Floats  # [person, step]: the penalties that `charges` start from
    charges: Records  # of CHARGE
    node_position: Indices  # [node]: the first job that can still be taken
    node_arcs: Indices  # [node]: its first arc. A graph has one more entry than nodes.
    arcs: Records  # of ARC; targets and effects count from the person's first
    effects: Ints
    furthest: Indices  # [graph, position]: the furthest that an arc leads from there
    resources: Records  # of RESOURCE; each person's first are those that most need to be in the table
    limits: Records  # of ROW
    loads: Indices  # [load, position], with one more position for no job
    groups: Indices  # [load, position]: the group that the job is in


class Scratch(NamedTuple):
    """The space in which one line is priced, and the line that was found."""

    meter: Records  # one of METER
    table: Indices
    gain: Indices  # [position]
    shift: Indices  # [position]: how far taking the job moves in a node's cells
    origin: Indices  # [position]: the cell number, without corridors, of the first cell of a node there
    lowest: Indices  # [position]: one resource's least amount in the table
    effect_cost: Indices
    axes: Records  # [resource], of AXIS
    grouped: Indices  # the resources that have a `bit`, then -1
    asked: Floats  # [position]: space for the prices
    weights: Floats  # [step]: space for the weights
    profit: Floats  # [position]
    line: Indices  # its positions
    penalties: Floats  # [step]
    found: Floats  # its length or -1, and a cost that no line in the table is below


class Links(NamedTuple):
    """Sums over several people's lines, each with a convex cost. The first are the jobs' head counts."""

    corners: Floats  # [3, link]: where the slope changes
    slopes: Floats  # [4, link]
    owner: Indices  # [link]: the person whose jobs lower it, or -1
    first: Indices  # [crew, position]: the first entry of a job, for people of that `PERSON.crew`
    link: Indices  # [entry]
    amount: Floats  # [entry]


class Mix(NamedTuple):
    """Each person's pool of lines, with shares that add up to 1, and the links' state."""

    share: Floats  # [person, line]
    length: Indices  # [person, line]: its entries, or -1 for no line
    jobs: Indices  # [person, line]: how many of the entries, which come first, are its positions
    link: Indices  # [person, line, entry]
    amount: NDArray[np.float32]  # [person, line, entry]
    penalties: Floats  # [person, line, step]
    level: Floats  # [link]: what the shares add up to
    multiplier: Floats  # [link]
    price: Floats  # [link]: as the current person sees it
    own: Floats  # [link]: space for one person's part
    cost: Floats  # [line]: space for one person's costs
