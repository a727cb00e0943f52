"""Runs the lanes and the prover in lockstep.

Between two meetings each does a fixed amount of work and sees only the board of the last meeting,
so the result does not depend on how the threads are scheduled.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from solver.model import UNLIMITED, Bools, Model
from solver.run import Outcome, Run, Status
from solver.search import consulting
from solver.search.board import Board
from solver.search.evenness import Evenness
from solver.search.kernels.layout import CHANGES, NOBODY, OPEN
from solver.search.kernels.ledger import adopt
from solver.search.lane import Lane
from solver.search.pace import Pace
from solver.search.packing import pack
from solver.search.prover import Prover
from solver.search.recount import debugging
from solver.search.schedule import Scales
from solver.verify import quality

NAME = "search"
_MOST_LANES = 16
_PROVER_HEAD_START = 25_000_000  # work, after which it gets a share of one lane's turns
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


def _refutation(board: Board, target: int) -> str:
    """Why there is no allocation, if that is proven."""
    if board.model.complete and board.least[OPEN]:
        return "the people who can take some jobs are too few for them"
    if board.bound < 0:
        return "the jobs do not fit into the people's time and budgets"
    return (
        f"the lowest score is at most {board.bound}" if board.model.complete and board.bound < target else ""
    )


def _lane_count() -> int:
    """At least two, so that a machine with one core gets the same rosters as one with two."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(2, min(cores, _MOST_LANES))


class Conductor:
    def __init__(self, model: Model, run: Run) -> None:
        self._model, self._run = model, run
        self._packing = packing = pack(model)
        states = [packing.state(run.seed, number) for number in range(_lane_count())]
        adopt(packing.data, states[0], packing.holder(_start(model, run)))
        self._board = Board(packing, states[0])
        self._scales = scales = Scales.of(packing.data)
        self._lanes = [Lane(self._board, state, scales, number) for number, state in enumerate(states)]
        for state in states:
            state.meter["debug"] = debugging()
        self._prover, self._evenness = Prover(self._board), Evenness(model)
        self._pace = Pace(run, model)
        self._pool = ThreadPoolExecutor(len(states))
        self._penalties_bounded, self._list_proven = False, False
        self._next_consultation = 0
        self._standing = 0, 0  # the lowest score, and the work at which it was reached
        self._refutation = ""

    def search(self) -> Outcome:
        with self._pool:
            self._together(
                [partial(self._lanes[0].construct, self._run.interrupt.is_set), self._prover.bound_people]
            )
            while not self._finished() and not self._pace.stop_reason(self._board.valid):
                self._step()
        return self._outcome()

    def _step(self) -> None:
        board, pace, prover = self._board, self._pace, self._prover
        work, left = pace.step(), pace.left()
        tasks: list[Callable[[], None]] = [partial(lane.advance, work, left) for lane in self._lanes]
        if not self._penalties_bounded and pace.work and any(board.positional):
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
        if self._board.value != self._standing[0]:
            self._standing = self._board.value, pace.work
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
        """Runs the tasks, then brings the board up to date."""
        board, prover = self._board, self._prover
        for task in [self._pool.submit(task) for task in tasks]:
            task.result()
        board.learn(prover.least, prover.ceilings, prover.bound)
        board.guide, board.bundle = prover.guide, prover.bundle
        for lane in self._lanes:
            if board.offer(lane.state):
                self._pace.note_improvement()
        value = board.value if board.valid else None
        self._run.listener.progress(value, max(0, board.bound), int((board.holder == NOBODY).sum()))

    def _consult(self) -> None:
        board, pace, run = self._board, self._pace, self._run
        self._next_consultation = 3 * pace.work
        if not consulting.is_worthwhile(board, run) or self._decided():
            return
        run.listener.detail("The search has stalled, so CP-SAT tries to finish the proof.")
        began, units = run.clock.seconds(), consulting.allowance(pace.work // pace.unit)
        outcome = consulting.consult(board, run, units)
        pace.leave_out(run.clock.seconds() - began, units)
        if outcome.status == "infeasible":
            self._refutation = outcome.reason
        if outcome.takes is not None:
            state = self._packing.state(0, 0)
            adopt(self._packing.data, state, self._packing.holder(outcome.takes))
            board.offer(state)
            proven = 4 if outcome.status == "optimal" else CHANGES if outcome.staffing_proven else 0
            least = (*board.positional[:proven], *board.least[proven:])
            self._list_proven = outcome.leximin_proven
            board.learn(least, board.ceilings, UNLIMITED if outcome.bound is None else outcome.bound)

    def _decided(self) -> bool:
        """Whether nothing at all is left to find or to prove."""
        board, target = self._board, self._run.target
        self._refutation = self._refutation or _refutation(board, target or 0)
        if self._refutation or target is not None:
            return bool(self._refutation) or (board.valid and board.value >= (target or 0))
        if board.settled() and self._evenness.proves(board.totals(), board.ceilings):
            board.bound, self._list_proven = board.value, True
        return self._list_proven

    def _finished(self) -> bool:
        if self._decided():
            return True
        if self._board.optimal and self._run.target is None:
            self._pace.note_proof()
            return self._pace.stalled
        return False

    def _outcome(self) -> Outcome:
        board = self._board
        if self._refutation:
            return Outcome("infeasible", NAME, reason=self._refutation)
        if not board.valid or board.value < (self._run.target or 0):
            return Outcome("unknown", NAME, bound=board.bound, reason=self._pace.stop_reason(board.valid))
        status: Status = "optimal" if board.optimal else "feasible"
        return Outcome(status, NAME, board.takes(), board.bound, board.settled(CHANGES), self._list_proven)
