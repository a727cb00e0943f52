"""Theorem 5 and Corollary 6: any conflict graph, by dynamic programming on a nice tree decomposition.

For each node and each proper colouring of its bag, a table holds the totals of satisfaction and effort
that the people can have below it. Introduce nodes extend colourings, forget nodes add a place's values,
and join nodes add the totals of two subtrees. A chordal graph is decomposed by its clique tree.

With P the highest score and B the highest budget, a table has at most k^(w+1) (P B)^k rows, and the
time is O(n w k^(w+1) (P B)^(2k)). `max_jobs` adds a factor of s^k to the rows. A Lagrangian look-ahead
drops nearly all of them; see `solver.paper.shared.dp`.
"""

from solver.features import NOTHING
from solver.model import Model
from solver.paper.instance import require_small_totals
from solver.paper.programme import tree_programme
from solver.paper.record import answer, without_swaps
from solver.run import Outcome, Run

HONOURS = NOTHING


def require(model: Model) -> None:
    """Raises `NotApplicable` where totals would not fit in 64 bits."""
    require_small_totals(model)


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment that fills every place, found by a programme over totals."""
    return answer(
        "tree-dp", model, run, without_swaps(lambda instance, run: tree_programme(instance, run).climb)
    )
