"""The valid assignment whose pairs weigh the most, whatever its penalties and scores."""

import math
from contextlib import suppress

from solver.cpsat.program import Sum
from solver.cpsat.rules import Rules
from solver.cpsat.runner import Runner
from solver.model import Bools, Ints, Model
from solver.run import Run, Stopped

_FIRST_TRY = 5.0  # deterministic seconds for one worker


def heaviest(model: Model, weights: Ints, start: Bools, run: Run) -> tuple[Bools, bool]:
    """An assignment no lighter than the valid `start`, and whether it is proven heaviest."""
    best = start
    with suppress(Stopped):
        runner = Runner(run)
        with runner.writing():
            rules = Rules(model, run)
        rules.program.minimise(Sum.of(rules.takes[rules.possible], -weights[rules.possible]))
        for work, team in ((_FIRST_TRY, False), (math.inf, True)):
            program = rules.program.copy()
            rules.hint(program, best)
            answer = runner.solve(program, work, team)
            if answer.values is not None:
                best = max(best, rules.assignment(answer.values), key=lambda takes: weights[takes].sum())
            if answer.proven:
                return best, True
    return best, False
