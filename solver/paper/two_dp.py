"""Theorem 4: two people, in pseudo-polynomial time, by dynamic programming over a layered graph.

There is a layer for each of the r components, with an arc for each of its two orientations. A layer's
table holds both people's totals of satisfaction and effort. The paper's red and blue paths take
opposite sides in every layer, so one path stands for both.

With P the highest score and B the highest budget, the time is O(n log n + r P^2 B^2). A Lagrangian
look-ahead drops nearly all rows; see `solver.paper.shared.dp`.
"""

import numpy as np

from solver.features import NOTHING
from solver.model import Model
from solver.paper.decomposition import Orientations, require_two
from solver.paper.instance import Instance
from solver.paper.network import Leaf, Network, Transition
from solver.paper.programme import Programme
from solver.paper.record import Climb, answer
from solver.run import Outcome, Run

HONOURS = NOTHING


def require(model: Model) -> None:
    """Raises `NotApplicable` unless there are exactly two people."""
    require_two(model)


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment that fills every place, found by a programme over the components."""
    return answer("two-dp", model, run, _prepare)


def _prepare(instance: Instance, run: Run) -> Climb:
    choices = Orientations(instance, run)
    ends, options = np.zeros(2, np.int64), np.arange(2)
    layers = [Transition(1, item, ends, ends, options, item) for item in range(len(choices.gains))]
    network = Network([Leaf(), *layers], len(layers))
    return Programme(network, choices.axes, choices.gains, choices.owners, run).climb
