"""The steps of the objective, one search after another."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial

from solver.cpsat import Best, is_countable
from solver.cpsat.counts import Counts
from solver.cpsat.polish import Polisher
from solver.cpsat.program import Answer, Found, Program, Runner, Sum
from solver.cpsat.rules import Rules, as_good
from solver.cpsat.scores import Scores
from solver.features import HARD_TO_PROVE, features
from solver.model import STEPS, Ints, Model, Step
from solver.run import Budget

# In deterministic seconds. Only the end of the run depends on the clock, so a proof always repeats.
_FIRST_TRY = 1.0  # for one worker, before the team takes over
_FIRST_ROUND = 4.0  # for the team; each later round allows four times as much
_LEAST_TRY = 0.1
# For models that are polished.
_FIRST_PROOF = 0.15  # then each round allows twice as much
_POLISHING = 8  # times the work of the proof that failed
_PAIRS_TO_PROVE_AT_ONCE = 1_000  # with more, polishing comes first
_MOST_TIES = 12


class Steps:
    """Improves and proves the `Best` assignment. Each method raises `Stopped` when the run ends."""

    def __init__(self, best: Best, model: Model, most: Ints, runner: Runner) -> None:
        """The `model` holds every assignment that is as good as the `best`. `most` bounds the totals."""
        self._best, self._runner = best, runner
        with runner.writing():
            self._rules = Rules(model, runner.run)
            self._scores = Scores(self._rules, most, runner.run.parameters.mixes)
        self._polisher: Polisher | None = None
        if features(model) & HARD_TO_PROVE and runner.run.parameters.neighbourhoods:
            self._polisher = Polisher(best, self._rules, self._scores, runner, self._as_good)
        self._allowance = _FIRST_ROUND  # for the next step
        self._alone, self._with_team = (
            _FIRST_TRY,
            True,
        )  # the most for one worker, and whether the team goes on

    @cached_property
    def _counts(self) -> Counts:
        return Counts(self._best.model)

    def find(self, target: int | None) -> bool:
        """Find any assignment, or one that reaches the target. False means that there is none."""

        def ask() -> Program:
            program = self._rules.program.copy()
            if target is not None:
                self._scores.all_reach(program, target)
            return program

        while not any(answer.proven for answer in self._attempts(ask, last=True)):
            pass
        return self._best.takes is not None

    def improve(self, leximin: bool) -> None:
        """Work in ever longer rounds until all steps are proven, so a hard one leaves time for the next."""
        if self._polisher:
            self._prove_and_polish(self._polisher, leximin, partial(self._best.done, leximin))
        allowance = _FIRST_ROUND
        while not self._best.done(leximin):
            self._allowance, allowance = allowance, 4 * allowance
            self._lower_penalties(STEPS[-1])
            self._raise_scores(leximin)

    def settle_changes(self) -> None:
        """Try to prove the steps up to the changes of a re-plan."""
        if self._polisher:
            self._prove_and_polish(self._polisher, False, partial(self._best.settled, Step.CHANGES))
        self._lower_penalties(Step.CHANGES)

    def _prove_and_polish(self, polisher: Polisher, leximin: bool, done: Callable[[], bool]) -> None:
        """Tries to prove only the first unproven step. While that fails, neighbourhoods improve them all."""
        best, allowance = self._best, _FIRST_PROOF
        if self._rules.possible.sum() > _PAIRS_TO_PROVE_AT_ONCE and not done() and not best.settled():
            polisher.polish(_POLISHING * allowance)
        while not done():
            self._allowance = self._alone = allowance
            self._with_team = allowance >= _FIRST_TRY
            first = best.unproven()[:1]
            if first:
                self._lower_penalty(first[0])
            elif not (best.model.holders and self._try_every_tie()):
                self._raise_scores(leximin)
            if best.unproven()[:1] == first and is_countable(best, best.run):
                self._counts.tighten(best, Runner(Budget(best.run)))  # apart from the patience
            if best.unproven()[:1] == first and not done():
                polisher.polish(_POLISHING * allowance)
                allowance *= 2

    def _try_every_tie(self) -> bool:
        """Proves all the scores by listing every assignment with the best penalties, if there are few."""
        best, program = self._best, self._as_good()
        takes = best.takes
        for _ in range(_MOST_TIES):
            assert takes is not None
            self._rules.exclude(program, takes)
            answer = self._runner.solve(program, self._allowance, team=False)
            if answer.values is None:
                if answer.proven:
                    best.bound, best.fixed = best.quality.value, len(best.quality.scores)
                return answer.proven
            takes = self._rules.assignment(answer.values)
            best.offer(takes)
        return False

    def _raise_scores(self, leximin: bool) -> None:
        best = self._best
        best.run.listener.improving(None)
        self._scores.order_twins(self._rules.program)
        if best.quality.value < best.bound:
            self._raise_lowest(last=best.settled() and not leximin and self._with_team)
        if leximin:
            self._raise_the_rest()

    def _lower_penalties(self, through: Step) -> None:
        """One try at each step up to and including that one."""
        for step in STEPS:
            if step <= through and step in self._best.unproven():
                self._lower_penalty(step)

    def _lower_penalty(self, step: Step) -> None:
        best, penalty = self._best, self._rules.penalties[step]
        best.run.listener.improving(step)

        def ask() -> Program:
            program = self._as_good(step)
            # Where neighbourhoods do the finding, ask only for a gain: that is the quicker to refute.
            most = best.quality.penalties[step] - bool(self._polisher)
            program.between(best.least[step], penalty, max(most, best.least[step]))
            program.minimise(penalty)
            return program

        for answer in self._attempts(ask):
            if answer.bound is not None:
                best.prove(step, answer.bound + penalty.constant)
            elif answer.proven:
                best.prove(step, best.quality.penalties[step])

    def _raise_lowest(self, last: bool) -> None:
        best = self._best

        def ask() -> Program:
            program = self._as_good()
            program.minimise(Sum([self._scores.lowest(program, best.quality.value, best.bound)], [-1]))
            return program

        for answer in self._attempts(ask, last, lambda value, bound: best.report(-value, -bound)):
            if answer.bound is not None:
                best.bound = min(best.bound, self._scores.attainable(-answer.bound))
                best.report(best.quality.value, best.bound)

    def _raise_the_rest(self) -> None:
        """Leximin, one level of score after another: leave as few people on each as can be.

        Counting people, rather than raising the second lowest score, then the third, takes one
        search for each distinct score, and makes the proofs easy where many people are alike.
        """
        best, scores = self._best, self._scores
        rank, proven = best.fixed, best.optimal
        while rank < len(best.quality.scores) and self._allowance > _LEAST_TRY:
            level = best.quality.scores[rank]
            if best.reaching(level + 1) < scores.could_reach(level + 1):
                attempts = self._attempts(partial(self._most_above, rank, level))
                proven &= any(answer.proven for answer in attempts)
            if best.quality.scores[rank] == level:
                rank = len(best.quality.scores) - best.reaching(level + 1)
                best.fixed = rank if proven else best.fixed
            elif rank:
                self._search(self._next_level(rank), _FIRST_TRY, team=False)

    def _most_above(self, rank: int, level: int) -> Program:
        best = self._best
        program, above = self._on_levels([*best.quality.scores[:rank], level, level + 1])
        program.at_most(Sum.of(above), len(above) - max(rank, level >= best.bound))
        program.minimise(Sum.of(above, -1))
        return program

    def _next_level(self, rank: int) -> Program:
        """Raise the score at `rank` by a leap, where counting would creep up a point at a time."""
        scores = self._best.quality.scores
        program, above = self._on_levels([*scores[: rank + 1]])
        program.minimise(Sum([self._scores.lowest(program, scores[rank], self._scores.top, above)], [-1]))
        return program

    def _on_levels(self, levels: list[int]) -> tuple[Program, list[int]]:
        """As many people reach each level as do now. Also gives who reaches the highest."""
        program, steps = self._as_good(), sorted(set(levels))
        climbs = self._scores.staircase(program, steps)
        for score, literals in zip(steps[1:], climbs, strict=True):
            program.at_least(Sum.of(literals), self._best.reaching(score))
        return program, climbs[-1] if climbs else []

    def _as_good(self, before: Step | None = None) -> Program:
        return as_good(self._rules.program, self._rules.penalties, self._best, before)

    def _attempts(
        self, ask: Callable[[], Program], last: bool = False, found: Found | None = None
    ) -> Iterator[Answer]:
        """One worker tries briefly, then the team goes on from the best assignment so far.

        The `last` step may use all that is left. Any other halves the allowance if it stays unproven.
        """
        for team in (False, True)[: 1 + self._with_team]:
            work = (math.inf if last else self._allowance) if team else min(self._alone, self._allowance)
            answer = self._search(ask(), work, team, found)
            yield answer
            if answer.proven:
                return
        self._allowance /= 2

    def _search(self, program: Program, work: float, team: bool, found: Found | None = None) -> Answer:
        rules = self._rules
        if self._best.takes is not None:
            rules.hint(program, self._scores.in_order(self._best.takes))
        answer = self._runner.solve(program, work, team, found)
        if answer.values is not None:
            self._best.offer(rules.assignment(answer.values))
        return answer
