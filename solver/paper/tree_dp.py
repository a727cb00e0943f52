"""Theorem 5 and Corollary 6: any conflict graph, by dynamic programming on a nice tree decomposition.

For each node and each proper colouring of its bag, a table holds the totals of satisfaction and effort
that the people can have below it. Introduce nodes extend colourings, forget nodes add a place's values,
and join nodes add the totals of two subtrees. A chordal graph is decomposed by its clique tree.

With P the highest score and B the highest budget, a table has at most k^(w+1) (P B)^k rows, and the
time is O(n w k^(w+1) (P B)^(2k)). `max_jobs` adds a factor of s^k to the rows. A Lagrangian look-ahead
drops nearly all of them; see `solver.paper.tables`.
"""

from solver.features import NOTHING
from solver.model import Model
from solver.paper.answer import answer
from solver.paper.instance import require_paper_rules
from solver.paper.symmetry import without_swaps
from solver.paper.tables.colourings import tree_programme
from solver.run import Outcome, Run

HONOURS = NOTHING


def require(model: Model) -> None:
    require_paper_rules(model)


def solve(model: Model, run: Run) -> Outcome:
    return answer(
        "tree-dp", model, run, without_swaps(lambda instance, run: tree_programme(instance, run).climb)
    )
