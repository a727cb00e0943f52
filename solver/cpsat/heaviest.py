"""The valid assignment, or one person's line, whose pairs weigh the most, whatever the scores."""

import math
from contextlib import suppress
from dataclasses import replace
from math import inf
from typing import NamedTuple

from solver.bounds.alone import one_person
from solver.cpsat.program import Runner, Sum
from solver.cpsat.rules import Rules
from solver.model import UNLIMITED, Bools, Ints, Model, Penalties, Step
from solver.run import Budget, Run, Stopped

_FIRST_TRY = 5.0  # deterministic seconds for one worker


def heaviest(model: Model, weights: Ints, start: Bools, run: Run) -> tuple[Bools, bool]:
    """An assignment no lighter than the valid `start`, and whether it is proven heaviest."""
    best = start
    with suppress(Stopped):
        runner = Runner(Budget(run))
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


_OWN_STEPS = (Step.BROKEN, Step.STRAIN, Step.CONTRACTS, Step.RESERVE, Step.WISHES, Step.SHARING)
_WORK = 100  # units for CP-SAT


class Line(NamedTuple):
    """What was found, and what is proven."""

    takes: Bools | None  # [job]; None if no line was found
    bound: int  # no line is heavier: -UNLIMITED if there is none, and UNLIMITED if nothing is proven


def heaviest_line(
    model: Model, person: int, weights: Ints, most: Penalties, run: Run, need: int = -UNLIMITED
) -> Line:
    """The line with the highest sum of `weights`, among those with a satisfaction of at least `need`.

    The person's own rules cost at most `most` on each step. It is limited by work, not by time.
    """
    alone, run = one_person(model, person), replace(run, time_limit=inf, work_limit=_WORK, allowance=inf)
    try:
        rules = Rules(alone, run)
        for step in _OWN_STEPS:
            if most[step] < UNLIMITED:
                rules.program.at_most(rules.penalties[step], most[step])
        if need > -UNLIMITED:
            rules.program.at_least(rules.weighted(0, alone.satisfaction[0]), need)
        rules.program.minimise(rules.weighted(0, -weights))
        rules.program.is_small = True
        answer = Runner(Budget(run)).solve(rules.program, _WORK / 1000, team=False)
    except Stopped:
        return Line(None, UNLIMITED)
    if answer.values is None or answer.bound is None:
        return Line(None, -UNLIMITED if answer.proven else UNLIMITED)
    takes = rules.assignment(answer.values)[0]
    return Line(takes, int(weights[takes].sum()) if answer.proven else -answer.bound)
