"""Runs the workers and the prover in lockstep.

Between two meetings each does a fixed amount of work and sees only the incumbent of the last meeting,
so the result does not depend on how the threads are scheduled.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from solver.model import STEPS, UNLIMITED, Bools, HeadCounts, Model, Penalties, Step
from solver.run import Outcome, Run, Status
from solver.search import exact_proof
from solver.search.cooling import Scales
from solver.search.evenness import Evenness
from solver.search.incumbent import Incumbent, rough_ceilings
from solver.search.kernels.journal import adopt
from solver.search.kernels.layout import State
from solver.search.pace import Pace, worker_count
from solver.search.packing import pack
from solver.search.prover import Prover
from solver.search.weights import Weigher
from solver.search.whole_lines import WholeLines
from solver.search.worker import Worker
from solver.verify import quality

NAME = "search"
_PROVER_HEAD_START = 25_000_000  # work, after which it gets a share of one worker's turns
_PROVER_SHARE = 0.35
_STUCK_UNITS, _STUCK_JOBS = 300, 0.3  # for how long, and how far behind, somebody counts as stuck
_PROVER_SET_UP = 8  # work for each pair of a person and a job


def unsearched(model: Model, run: Run) -> Outcome:
    """The answer of a run that was interrupted before it began."""
    takes = _start(model, run)
    measured, scoring = quality(model, takes), model.scoring
    if not run.accepts(measured.value) or (model.complete and (takes.sum(axis=0) < model.demand).any()):
        return Outcome("unknown", NAME, reason="interrupted")
    ceilings = scoring.scores(rough_ceilings(model))
    return Outcome("feasible", NAME, takes, min(ceilings[scoring.counted].tolist(), default=0))


def _start(model: Model, run: Run) -> Bools:
    return model.pinned() if run.start is None else run.start


def _filled_first(model: Model) -> Model:
    """Where no place may stay open, open places come before every other penalty."""
    if not model.complete or not (model.head_counts or model.rows):
        return model
    return replace(
        model, head_counts=HeadCounts(model.demand, model.maximum, np.zeros(model.jobs, np.bool_), model.menu)
    )


def _refutation(incumbent: Incumbent, prover: Prover, run: Run) -> str:
    """Why there is no allocation, if that is proven."""
    if not incumbent.model.complete:
        return ""
    if incumbent.least.missing or incumbent.least.open:
        return "the people who can take some jobs are too few for them"
    if prover.refuted:
        return "the jobs do not fit into the people's time and budgets"
    return "" if run.accepts(incumbent.bound) else f"the lowest score is at most {incumbent.bound}"


class Coordinator:
    """One search of one model."""

    def __init__(self, model: Model, run: Run) -> None:
        self._model = model = _filled_first(model)
        self._run = run
        self._packing = packing = pack(model)
        states = [packing.state(run.seed, number) for number in range(worker_count())]
        adopt(packing.data, states[0], packing.lines(_start(model, run)))
        self._incumbent = Incumbent(packing, states[0])
        self._scales = scales = Scales.of(packing.data)
        self._workers = [
            Worker(self._incumbent, state, scales, number) for number, state in enumerate(states)
        ]
        self._prover, self._evenness = Prover(self._incumbent), Evenness(model)
        self._pace = Pace(run, model)
        weigher = Weigher(packing)
        self._lines = WholeLines(
            self._incumbent, self._pace, run.seed, weigher.has_minimums or weigher.has_patterns
        )
        self._guest: State | None = None  # measures the assignments that others find
        self._pool = ThreadPoolExecutor(len(states))
        self._penalties_bounded, self._list_proven = False, False
        self._next_consultation = 0
        self._standing = 0, 0  # the lowest score, and the work at which it was reached
        self._refutation = ""
        self._announced: Step | None = Step.FORBIDDEN  # the step that the listener last heard of

    def search(self) -> Outcome:
        """Runs until everything is proven, or the run says to stop."""
        with self._pool:
            self._together(
                [partial(self._workers[0].construct, self._run.interrupt.is_set), self._prover.bound_people]
            )
            while not self._finished() and not self._pace.stop_reason(self._incumbent.valid):
                self._step()
        return self._outcome()

    def _step(self) -> None:
        incumbent, pace, prover = self._incumbent, self._pace, self._prover
        work, left = pace.step(), pace.left()
        tasks: list[Callable[[], None]] = []  # what the last worker does instead of searching
        if not self._penalties_bounded and pace.work and any(incumbent.penalties):
            tasks, self._penalties_bounded = [prover.bound_penalties], True
        elif self._lines.wants_turn(left):
            tasks = [partial(self._lines.advance, work, left)]
        elif (person := self._stuck_person(left)) is not None:
            tasks = [partial(prover.examine, person, self._run)]
        elif self._is_provers_turn(left):
            work = max(work, min(prover.piece, left))  # so that the others do not wait for it
            tasks = [partial(prover.advance, work, left, self._run)]
        searching = self._workers[: len(self._workers) - len(tasks)]
        pace.work += work
        self._together([*(partial(worker.advance, work, left) for worker in searching), *tasks])
        is_awaited = not incumbent.settled(Step.OPEN) and self._lines.wants_turn(left)
        if pace.stalled and pace.work >= self._next_consultation and not is_awaited:
            self._consult()

    def _stuck_person(self, left: int) -> int | None:
        """Examining one may load CP-SAT, so it waits until the lowest score has stood for a while."""
        pace = self._pace
        if self._incumbent.value != self._standing[0]:
            self._standing = self._incumbent.value, pace.work
        wait = _STUCK_UNITS * pace.unit
        if pace.work - self._standing[1] < wait * 6**self._prover.false_alarms or left < 3 * wait:
            return None
        return self._prover.straggler(_STUCK_JOBS * self._scales.job)

    def _is_provers_turn(self, left: int) -> bool:
        """It goes first until there is a guide, but is not started where time is nearly up."""
        prover, work = self._prover, self._pace.work
        if not (work and prover.busy and (prover.work or left > _PROVER_SET_UP * self._model.allowed.size)):
            return False
        return not prover.guide or prover.work < _PROVER_HEAD_START + _PROVER_SHARE * work

    def _together(self, tasks: list[Callable[[], None]]) -> None:
        """Runs the tasks, then brings the incumbent up to date."""
        incumbent, prover = self._incumbent, self._prover
        for task in [self._pool.submit(task) for task in tasks]:
            task.result()
        incumbent.learn(max(prover.least, self._lines.least), prover.ceilings, prover.bound)
        incumbent.guide, incumbent.bundle = prover.guide, prover.bundle
        for worker in self._workers:
            if incumbent.offer(worker.state):
                self._pace.note_improvement()
        if (takes := self._lines.news()) is not None and self._offer(takes):
            self._pace.note_improvement()
        self._report()

    def _report(self) -> None:
        incumbent, listener = self._incumbent, self._run.listener
        step = self._workers[0].first_step()
        if step is not self._announced:
            self._announced = step
            listener.improving(step)
        listener.progress(
            incumbent.value if incumbent.valid else None, incumbent.bound, incumbent.open_places()
        )

    def _consult(self) -> None:
        incumbent, pace, run = self._incumbent, self._pace, self._run
        self._next_consultation = 3 * pace.work
        if not exact_proof.is_worthwhile(incumbent, run) or self._decided():
            return
        run.listener.detail("The search has stalled, so CP-SAT tries to finish the proof.")
        began, units = run.clock.seconds(), exact_proof.allowance(pace.work // pace.unit)
        outcome = exact_proof.consult(incumbent, run, units)
        pace.leave_out(run.clock.seconds() - began, units)
        if outcome.status == "infeasible":
            self._refutation = outcome.reason
        if outcome.takes is not None:
            self._offer(outcome.takes)
            least = Penalties(*(incumbent.penalties[step] * outcome.proves(step) for step in STEPS))
            self._list_proven = outcome.leximin_proven
            incumbent.learn(least, incumbent.ceilings, UNLIMITED if outcome.bound is None else outcome.bound)

    def _offer(self, takes: Bools) -> bool:
        """Makes a valid assignment the incumbent if it is better."""
        self._guest = state = self._guest or self._packing.state(0, 0)
        adopt(self._packing.data, state, self._packing.lines(takes))
        return self._incumbent.offer(state)

    def _decided(self) -> bool:
        """Whether nothing at all is left to find or to prove."""
        incumbent, target = self._incumbent, self._run.target
        self._refutation = self._refutation or _refutation(incumbent, self._prover, self._run)
        if self._refutation or target is not None:
            return bool(self._refutation) or (incumbent.valid and self._run.accepts(incumbent.value))
        if incumbent.settled() and self._evenness.proves(
            incumbent.totals(), incumbent.ceilings, incumbent.penalties
        ):
            incumbent.bound, self._list_proven = incumbent.value, True
        return self._list_proven

    def _finished(self) -> bool:
        if self._decided():
            return True
        if self._incumbent.optimal and self._run.target is None:
            self._pace.note_proof()
            return self._pace.stalled or self._pace.is_out_of_patience(1)
        staffed = self._incumbent.settled(Step.OPEN)
        return self._model.holders is not None and self._pace.is_out_of_patience(1 if staffed else 2)

    def _outcome(self) -> Outcome:
        incumbent = self._incumbent
        if self._refutation:
            return Outcome("infeasible", NAME, reason=self._refutation)
        if not incumbent.valid or not self._run.accepts(incumbent.value):
            return Outcome(
                "unknown", NAME, bound=incumbent.bound, reason=self._pace.stop_reason(incumbent.valid)
            )
        status: Status = "optimal" if incumbent.optimal else "feasible"
        proven = max((step for step in STEPS if incumbent.settled(step)), default=None)
        staffed = incumbent.settled(Step.OPEN)
        takes, bound = incumbent.takes(), incumbent.bound
        return Outcome(status, NAME, takes, bound, staffed, self._list_proven, proven_through=proven)
