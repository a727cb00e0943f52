"""`path-dp`: the paper's Theorem 5 and Corollary 6 on a path decomposition, with a look-ahead.

Jobs are introduced in order of time. A state says which later jobs each person's bundle bars (`automata`)
and how far each total is from its limit (`resources`). One forward pass (`sweep`) decides the paper's
question exactly; `optimiser` asks it until the whole objective is proven.

As written, the table grows to every combination of totals. Here a state is dropped when a priced
longest path over the states without totals (`keys`, `prices`) or one person's own knapsack
(`knapsacks`) shows that it cannot succeed, or when another state is as good (`states`). Passes that
keep only the most promising states come first, and one that never had to drop any is a proof.

With k people, n jobs, L automata each and totals up to P and B, a pass has at most (L P B)^k states in a
layer, each with one successor for every crew. On an interval graph L is at most k + 1 where every place
is filled, so for a fixed k the time is polynomial in n, P and B. Each limited week adds a total, and
days in a row and listed conflicts add automata.

Every rule of the model is honoured.
"""

from solver.features import RELEASED
from solver.model import Model
from solver.path_dp.meter import Meter
from solver.path_dp.optimiser import Optimiser
from solver.path_dp.resources import OPEN
from solver.run import Outcome, Run, Stopped
from solver.verify import quality

NAME = "path-dp"
HONOURS = RELEASED


def solve(model: Model, run: Run) -> Outcome:
    meter = Meter(run)
    optimiser = Optimiser(model, meter)
    start = model.pinned() if run.start is None and not (model.complete or model.holders) else run.start
    if start is not None and quality(model, start).value >= (run.target or 0):
        optimiser.best.offer(start)
    stopped = ""
    try:
        _search(optimiser, run)
    except Stopped as stop:
        stopped = str(stop)
    ending = f"stopped: {stopped}" if stopped else "finished"
    run.listener.detail(f"{NAME} kept at most {meter.peak_states:,} states and {ending}.")
    return _outcome(optimiser, run, stopped)


def _search(optimiser: Optimiser, run: Run) -> None:
    if optimiser.model.complete and optimiser.floors[OPEN]:
        return
    if run.target is None:
        optimiser.climb()
        if run.leximin:
            optimiser.refine()
    elif optimiser.best.takes is None:
        optimiser.reach(run.target)


def _outcome(optimiser: Optimiser, run: Run, stopped: str) -> Outcome:
    found = optimiser.best.quality
    if found is None and stopped:
        return Outcome("unknown", NAME, bound=optimiser.bound, reason=stopped)
    if found is None:
        wanted = "keeps every rule" if run.target is None else f"gives everybody {run.target}"
        return Outcome("infeasible", NAME, reason=f"no way of giving out the jobs {wanted}")
    penalties_proven = optimiser.settled == 4 or found.positional == optimiser.floors
    return Outcome(
        "optimal" if penalties_proven and found.value == optimiser.bound else "feasible",
        NAME,
        optimiser.best.takes,
        optimiser.bound,
        staffing_proven=optimiser.settled >= 2 or found.positional[:2] == optimiser.floors[:2],
        leximin_proven=optimiser.leximin_proven,
    )
