"""`path-dp`: the paper's Theorem 5 and Corollary 6 on a path decomposition, with a look-ahead.

Jobs are introduced in order of time. A state says which later jobs each person's bundle bars (`lanes`)
and how far each total is from its limit (`ledger`). One forward pass (`sweep`) decides the paper's
question exactly; `ladder` asks it until the whole objective is proven.

As written, the table grows to every combination of totals. Here a state is dropped when a priced
longest path over the states without totals (`keys`, `prices`) or one person's own knapsack
(`knapsacks`) shows that it cannot succeed, or when another state is as good (`states`). Passes that
keep only the most promising states come first, and one that never had to drop any is a proof.

With k people, n jobs, L lanes each and totals up to P and B, a pass has at most (L P B)^k states in a
layer, each with one successor for every crew. On an interval graph L is at most k + 1 where every place
is filled, so for a fixed k the time is polynomial in n, P and B. Each limited week adds a total, and
days in a row and listed conflicts add lanes.

Every rule of the model is honoured.
"""

from solver.features import RELEASED
from solver.model import Model
from solver.path_dp.ladder import Ladder
from solver.path_dp.ledger import OPEN
from solver.path_dp.meter import Meter
from solver.run import Outcome, Run, Stopped
from solver.verify import quality

NAME = "path-dp"
HONOURS = RELEASED


def solve(model: Model, run: Run) -> Outcome:
    meter = Meter(run)
    ladder = Ladder(model, meter)
    start = model.pinned() if run.start is None and not (model.complete or model.holders) else run.start
    if start is not None and quality(model, start).value >= (run.target or 0):
        ladder.best.offer(start)
    stopped = ""
    try:
        _search(ladder, run)
    except Stopped as stop:
        stopped = str(stop)
    ending = f"stopped: {stopped}" if stopped else "finished"
    run.listener.detail(f"{NAME} kept at most {meter.peak_states:,} states and {ending}.")
    return _outcome(ladder, run, stopped)


def _search(ladder: Ladder, run: Run) -> None:
    if ladder.model.complete and ladder.floors[OPEN]:
        return
    if run.target is None:
        ladder.climb()
        if run.leximin:
            ladder.refine()
    elif ladder.best.takes is None:
        ladder.reach(run.target)


def _outcome(ladder: Ladder, run: Run, stopped: str) -> Outcome:
    found = ladder.best.quality
    if found is None and stopped:
        return Outcome("unknown", NAME, bound=ladder.bound, reason=stopped)
    if found is None:
        wanted = "keeps every rule" if run.target is None else f"gives everybody {run.target}"
        return Outcome("infeasible", NAME, reason=f"no way of giving out the jobs {wanted}")
    penalties_proven = ladder.settled == 4 or found.positional == ladder.floors
    return Outcome(
        "optimal" if penalties_proven and found.value == ladder.bound else "feasible",
        NAME,
        ladder.best.takes,
        ladder.bound,
        staffing_proven=ladder.settled >= 2 or found.positional[:2] == ladder.floors[:2],
        leximin_proven=ladder.leximin_proven,
    )
