"""`path-dp`: the paper's Theorem 5 and Corollary 6 on a path decomposition, with a look-ahead.

Jobs are introduced in order of time. A state says which later jobs each person's bundle bars
(`automata`) and how far each total is from its limit (`resources`). One forward pass (`sweep`) decides
the paper's question exactly; the `optimiser` asks it until the whole objective is proven.

As written, the table grows to every combination of totals. Here a state is dropped when a priced
longest path over the states without totals (`keys`, `prices`) or one person's own knapsack
shows that it cannot succeed, or when another state is as good. Passes that
keep only the most promising states come first, and one that never had to drop any is a proof.

With k people, n jobs, L automaton nodes each and totals up to P and B, a pass has at most (L P B)^k
states in a layer, each with one successor for every crew. On an interval graph L is at most k + 1 where
every place is filled, so for a fixed k the time is polynomial in n, P and B. Each limit on a weighted
sum of jobs adds a total. Other forbidden rows and listed conflicts add nodes.

It cannot add up job by job what soft `Runs` cost, or a soft total of groups of which somebody could take two
jobs. On the steps of strain, contracts and sharing it solves without those, and has proven its assignment
only if they add nothing to it. Elsewhere it declines them, as it does wishes, `TeamTotals` and `Crews` over
several jobs (`penalties`).
"""

from solver.features import EVERYTHING, Feature
from solver.incumbent import Incumbent
from solver.model import Bools, Model
from solver.path_dp.arrays import Meter
from solver.path_dp.optimiser import Optimiser
from solver.path_dp.penalties import addable, require_simple_rows
from solver.rows import measure
from solver.run import Outcome, Run, Stopped

NAME = "path-dp"
HONOURS = EVERYTHING - {Feature.WISHES, Feature.TEAM_TOTALS}


def require(model: Model) -> None:
    """Raises `NotApplicable` for a row that it cannot add up job by job."""
    require_simple_rows(addable(model))


def solve(model: Model, run: Run) -> Outcome:
    """The best assignment that the run's limits allow, with what is proven about it."""
    meter = Meter(run)
    optimiser = Optimiser(addable(model), meter)
    start = model.pinned() if run.start is None and not (model.complete or model.holders) else run.start
    if start is not None and run.accepts(measure(model, start).value):
        optimiser.best.offer(start)
    start = optimiser.best.takes
    stopped = ""
    try:
        _search(optimiser, run)
    except Stopped as stop:
        stopped = str(stop)
    ending = f"stopped: {stopped}" if stopped else "finished"
    run.listener.detail(f"{NAME} kept at most {meter.peak_states:,} states and {ending}.")
    if optimiser.best.found or stopped:
        return _in_full(model, optimiser, start).outcome(NAME, stopped)
    wanted = "keeps every rule" if run.target is None else f"gives everybody {run.target}"
    return Outcome("infeasible", NAME, reason=f"no way of giving out the jobs {wanted}")


def _in_full(model: Model, optimiser: Optimiser, start: Bools | None) -> Incumbent:
    """What was found and proven, with the rows that were left out. They can only add to a penalty."""
    relaxed = optimiser.best
    if relaxed.model is model or relaxed.takes is None:
        return relaxed
    best = Incumbent(model, min(optimiser.tops[model.scoring.counted].tolist(), default=0))
    best.offer(relaxed.takes)
    if start is not None:
        best.offer(start)
    best.learn(relaxed.least)
    if best.quality == relaxed.quality:
        best.bound, best.fixed = relaxed.bound, relaxed.fixed
    return best


def _search(optimiser: Optimiser, run: Run) -> None:
    if optimiser.model.complete and (optimiser.floors.missing or optimiser.floors.open):
        return
    if run.target is None:
        optimiser.climb()
        if run.leximin:
            optimiser.refine()
    elif optimiser.best.takes is None:
        optimiser.reach(run.target)
