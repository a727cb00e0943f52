"""Whether some assignment keeps within given penalties, which is quicker to settle than their least."""

import math
from collections.abc import Sequence
from contextlib import suppress

from solver.cpsat.program import Runner, Sum
from solver.cpsat.rules import Rules
from solver.model import STEPS, Bools, Model
from solver.run import Budget, Run, Stopped


def within(
    model: Model, most: Sequence[int], start: Bools, run: Run, work: float = math.inf
) -> tuple[Bools | None, bool]:
    """A valid assignment that costs at most `most` on each of the first steps, and whether it is settled.

    None and True is a proof that there is none. The search begins at `start`, which need not keep within,
    and does at most `work` deterministic seconds.
    """
    with suppress(Stopped):
        runner = Runner(Budget(run))
        with runner.writing():
            rules = Rules(model, run)
        for step, limit in zip(STEPS, most, strict=False):
            rules.program.at_most(rules.penalties[step], limit)
        rules.program.minimise(Sum([rules.program.integer(0, 0)], [1]))  # brings in the linear relaxation
        rules.hint(rules.program, start)
        answer = runner.solve(rules.program, work, team=False)
        return None if answer.values is None else rules.assignment(answer.values), answer.proven
    return None, False
