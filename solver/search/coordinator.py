"""Runs the workers and the prover in lockstep.

Between two meetings each does a fixed amount of work and sees only the incumbent of the last meeting,
so the result does not depend on how the threads are scheduled.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from solver.model import UNLIMITED, Bools, Model
from solver.run import Outcome, Run, Status
from solver.search import exact_proof
from solver.search.cooling import Scales
from solver.search.evenness import Evenness
from solver.search.incumbent import Incumbent
from solver.search.kernels.journal import adopt
from solver.search.kernels.layout import CHANGES, NOBODY, OPEN
from solver.search.pace import Pace
from solver.search.packing import pack
from solver.search.prover import Prover
from solver.search.recount import debugging
from solver.search.worker import Worker
from solver.verify import quality

NAME = "search"
_MOST_WORKERS = 16
_PROVER_HEAD_START = 25_000_000  # work, after which it gets a share of one worker's turns
_PROVER_SHARE = 0.35
_STUCK_UNITS, _STUCK_JOBS = 300, 0.3  # for how long, and how far behind, somebody counts as stuck
_PROVER_SET_UP = 8  # work for each pair of a person and a job


def unsearched(model: Model, run: Run) -> Outcome:
    """The answer of a run that was interrupted before it began."""
    takes = _start(model, run)
    measured, scoring = quality(model, takes), model.scoring
    if measured.value < (run.target or 0) or (model.complete and measured.positional[OPEN]):
        return Outcome("unknown", NAME, reason="interrupted")
    ceilings = scoring.scores(model.satisfaction.sum(axis=1, where=model.allowed))
    return Outcome("feasible", NAME, takes, min(ceilings[scoring.counted].tolist(), default=0))


def _start(model: Model, run: Run) -> Bools:
    return model.pinned() if run.start is None else run.start


def _refutation(incumbent: Incumbent, target: int) -> str:
    """Why there is no allocation, if that is proven."""
    if incumbent.model.complete and incumbent.least[OPEN]:
        return "the people who can take some jobs are too few for them"
    if incumbent.bound < 0:
        return "the jobs do not fit into the people's time and budgets"
    return (
        f"the lowest score is at most {incumbent.bound}"
        if incumbent.model.complete and incumbent.bound < target
        else ""
    )


def _worker_count() -> int:
    """At least two, so that a machine with one core gets the same rosters as one with two."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(2, min(cores, _MOST_WORKERS))


class Coordinator:
    def __init__(self, model: Model, run: Run) -> None:
        self._model, self._run = model, run
        self._packing = packing = pack(model)
        states = [packing.state(run.seed, number) for number in range(_worker_count())]
        adopt(packing.data, states[0], packing.holder(_start(model, run)))
        self._incumbent = Incumbent(packing, states[0])
        self._scales = scales = Scales.of(packing.data)
        self._workers = [
            Worker(self._incumbent, state, scales, number) for number, state in enumerate(states)
        ]
        for state in states:
            state.meter["debug"] = debugging()
        self._prover, self._evenness = Prover(self._incumbent), Evenness(model)
        self._pace = Pace(run, model)
        self._pool = ThreadPoolExecutor(len(states))
        self._penalties_bounded, self._list_proven = False, False
        self._next_consultation = 0
        self._standing = 0, 0  # the lowest score, and the work at which it was reached
        self._refutation = ""

    def search(self) -> Outcome:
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
        tasks: list[Callable[[], None]] = [partial(worker.advance, work, left) for worker in self._workers]
        if not self._penalties_bounded and pace.work and any(incumbent.positional):
            tasks[-1], self._penalties_bounded = prover.bound_penalties, True
        elif (person := self._stuck_person(left)) is not None:
            tasks[-1] = partial(prover.examine, person, self._run)
        elif self._is_provers_turn(left):
            tasks[-1] = partial(prover.advance, work)
        pace.work += work
        self._together(tasks)
        if pace.stalled and pace.work >= self._next_consultation:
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
        incumbent.learn(prover.least, prover.ceilings, prover.bound)
        incumbent.guide, incumbent.bundle = prover.guide, prover.bundle
        for worker in self._workers:
            if incumbent.offer(worker.state):
                self._pace.note_improvement()
        value = incumbent.value if incumbent.valid else None
        self._run.listener.progress(value, max(0, incumbent.bound), int((incumbent.holder == NOBODY).sum()))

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
            state = self._packing.state(0, 0)
            adopt(self._packing.data, state, self._packing.holder(outcome.takes))
            incumbent.offer(state)
            proven = 4 if outcome.status == "optimal" else CHANGES if outcome.staffing_proven else 0
            least = (*incumbent.positional[:proven], *incumbent.least[proven:])
            self._list_proven = outcome.leximin_proven
            incumbent.learn(least, incumbent.ceilings, UNLIMITED if outcome.bound is None else outcome.bound)

    def _decided(self) -> bool:
        """Whether nothing at all is left to find or to prove."""
        incumbent, target = self._incumbent, self._run.target
        self._refutation = self._refutation or _refutation(incumbent, target or 0)
        if self._refutation or target is not None:
            return bool(self._refutation) or (incumbent.valid and incumbent.value >= (target or 0))
        if incumbent.settled() and self._evenness.proves(incumbent.totals(), incumbent.ceilings):
            incumbent.bound, self._list_proven = incumbent.value, True
        return self._list_proven

    def _finished(self) -> bool:
        if self._decided():
            return True
        if self._incumbent.optimal and self._run.target is None:
            self._pace.note_proof()
            return self._pace.stalled
        return False

    def _outcome(self) -> Outcome:
        incumbent = self._incumbent
        if self._refutation:
            return Outcome("infeasible", NAME, reason=self._refutation)
        if not incumbent.valid or incumbent.value < (self._run.target or 0):
            return Outcome(
                "unknown", NAME, bound=incumbent.bound, reason=self._pace.stop_reason(incumbent.valid)
            )
        status: Status = "optimal" if incumbent.optimal else "feasible"
        return Outcome(
            status, NAME, incumbent.takes(), incumbent.bound, incumbent.settled(CHANGES), self._list_proven
        )
