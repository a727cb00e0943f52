"""Runs the workers, the prover and column generation in lockstep.

Between two meetings each does a fixed amount of work and sees only the incumbent of the last meeting,
so the result does not depend on how the threads are scheduled.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from solver import cpsat
from solver.bounds.counting import Evenness
from solver.model import STEPS, Bools, HeadCounts, Model, Step
from solver.rows import measure
from solver.run import Listener, Outcome, Run
from solver.search.cooling import Scales, Weigher
from solver.search.kernels.journal import adopt
from solver.search.kernels.layout import State
from solver.search.pace import Board, Pace, rough_ceilings, worker_count
from solver.search.packing import pack
from solver.search.prover import Prover
from solver.search.whole_lines import WholeLines
from solver.search.worker import Worker

NAME = "search"

_PROVER_HEAD_START = 25_000_000  # operations, after which it gets a share of one worker's turns
_PROVER_SHARE = 0.35
_PROVER_SET_UP = 8  # operations for each pair of a person and a job
_BOUNDING = 0.003  # units for each pair: what bounding the penalties may take, and so waits for
_COUNTING = 400  # units that the others search while the prover counts
_VISIBLE = 0.1  # of what a job is worth: a smaller rise of the lowest score is not waited for
# So many times `Run.patience`: for the scores, and while a step is unproven. Other steps are as sharing.
_PATIENCE: dict[Step | None, float] = {None: 0.6, Step.SHARING: 1.5, Step.WISHES: 3}

# Once the lowest score is proven, the search ends by this share of the time limit, counted in work.
# So it ends at the same point every time, unless the machine is much slower than a unit assumes.
_PROVEN_SHARE = 0.38
_LOADING = 0.6  # seconds of the time limit that are gone before any work, and that importing CP-SAT takes
_UNITS_AFTER_PROOF = 50

# The units that are done even if the time is up: as a rule, and while musts may be needlessly broken.
_LEAST_UNITS, _LEAST_UNITS_UNSOUND = 60, 400
_GRACE = 2  # seconds past the time limit for which a first roster that keeps the musts is waited for

# The most allowed pairs for which CP-SAT has a fair chance to prove each kind of thing.
_PAIRS_FOR_THE_LIST = 150
_PAIRS_FOR_SQUARES = 600
_PAIRS_FOR_SCORES = 2_500
_PAIRS_FOR_A_WEAK_BOUND = 10_000
_PAIRS_FOR_PENALTIES = 30_000
_LEAST_PROOF = 300  # units


def unsearched(model: Model, run: Run) -> Outcome:
    """The answer of a run that was interrupted before it began."""
    takes = _start(model, run)
    measured, scoring = measure(model, takes), model.scoring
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
    never = np.zeros(model.jobs, np.bool_)
    return replace(model, head_counts=HeadCounts(model.demand, model.maximum, never, model.menu))


class Coordinator:
    """One search of one model."""

    def __init__(self, model: Model, run: Run) -> None:
        self._model = model = _filled_first(model)
        self._run = run
        self._packing = packing = pack(model)
        states = [packing.state(run.seed, number) for number in range(worker_count())]
        adopt(packing.data, states[0], packing.lines(_start(model, run)))
        self._board = board = Board(packing, states[0])
        self._scales, weigher = Scales.of(packing.data), Weigher(packing, run.parameters)
        self._workers = [Worker(board, state, self._scales, weigher, n) for n, state in enumerate(states)]
        self._prover, self._evenness = Prover(board, run), Evenness(model)
        self._pace = Pace(run, model)
        self._pool = ThreadPoolExecutor(len(states))
        self._lines = WholeLines(board, self._pace, weigher.has_minimums or weigher.has_patterns, self._pool)
        self._guest: State | None = None  # measures the assignments that others find
        self._penalties_bounded = self._was_optimal = False
        self._next_consultation = self._next_count = 0.0
        self._shown = board.quality  # at the latest gain that somebody could see
        self._totals = board.quality, board.totals()
        self._open_places = board.quality, model.open_places(board.assignment)
        self._refutation = ""
        self._announced: Step | None = Step.FORBIDDEN  # the step that the listener last heard of

    def search(self) -> Outcome:
        """Runs until everything is proven, or the run says to stop."""
        board, run = self._board, self._run
        with self._pool:
            self._together(
                [partial(self._workers[0].construct, run.interrupt.is_set), self._prover.bound_people]
            )
            while not self._finished() and not self._is_over():
                self._step()
        if self._refutation:
            return Outcome("infeasible", NAME, reason=self._refutation)
        if not run.accepts(board.quality.value):
            return Outcome("unknown", NAME, bound=board.bound, reason=self._pace.reason())
        return board.outcome(NAME, self._pace.reason())

    def _is_over(self) -> bool:
        run = self._run
        is_late = run.work_limit is None and 0 <= run.clock.seconds() - run.time_limit < _GRACE
        if is_late and self._lines.is_urgent and not run.interrupt.is_set():
            return False
        board = self._board
        is_sound = board.valid and not {Step.MISSING, Step.BROKEN} & set(board.unproven())
        self._pace.least = _LEAST_UNITS if is_sound else _LEAST_UNITS_UNSOUND
        return self._pace.is_over()

    def _step(self) -> None:
        board, pace, prover = self._board, self._pace, self._prover
        work, left = pace.step(), pace.operations_left()
        tasks: list[Callable[[], None]] = []  # what is done instead of searching, on so many cores
        cores, may_prove = 1, pace.seconds() or pace.work < _LEAST_UNITS
        if may_prove and self._is_time_to_bound():
            tasks, self._penalties_bounded = [prover.bound_penalties], True
        elif self._lines.wants_turn():
            cores = self._lines.cores(len(self._workers))
            tasks = [partial(self._lines.advance, work / pace.unit, left / pace.unit, cores)]
        elif self._is_time_to_count():
            tasks, work, self._next_count = [prover.count], _COUNTING * pace.unit, 1.5 * pace.work + _COUNTING
        elif may_prove and self._is_provers_turn(left):
            work = max(work, min(prover.piece, left))  # so that the others do not wait for it
            tasks = [partial(prover.advance, work, left)]
        searching = self._workers[: len(self._workers) - cores * len(tasks)]
        pace.work += work / pace.unit
        self._together([*(partial(worker.advance, work, left) for worker in searching), *tasks])
        is_awaited = not board.settled(Step.OPEN) and self._lines.wants_turn()
        if pace.stalled and pace.work >= self._next_consultation and not is_awaited:
            self._consult()

    def _is_time_to_bound(self) -> bool:
        wait = _BOUNDING * self._model.allowed.size * bool(self._model.totals)
        is_due = not self._penalties_bounded and self._pace.work > wait
        return is_due and not self._lines.is_urgent and any(self._board.quality.penalties)

    def _is_time_to_count(self) -> bool:
        """It loads CP-SAT, so it waits until the early steps stand. Later counts wait for all of them."""
        pace, step = self._pace, Step.SHARING if self._next_count else Step.RESERVE
        is_ripe = pace.has_stood(step) or pace.left() < pace.work / 3
        return (
            is_ripe and self._next_count <= pace.work and pace.left() > _COUNTING and self._prover.may_count
        )

    def _is_provers_turn(self, left: int) -> bool:
        """Once the penalties stand, it goes first until there is a guide, unless time is nearly up."""
        prover, work = self._prover, self._pace.work * self._pace.unit
        if self._board.valid and not (
            self._board.settled() or self._pace.has_stood(Step.EXTRA) or left < work
        ):
            return False
        if not (work and prover.busy and (prover.work or left > _PROVER_SET_UP * self._model.allowed.size)):
            return False
        return not prover.guide or prover.work < _PROVER_HEAD_START + _PROVER_SHARE * work

    def _together(self, tasks: list[Callable[[], None]]) -> None:
        """Runs the tasks, then brings the incumbent up to date."""
        board, prover, before = self._board, self._prover, self._board.quality
        for task in [self._pool.submit(task) for task in tasks]:
            task.result()
        board.learn(prover.least, apart=True)
        if self._lines.columns:
            board.learn(self._lines.columns.least)
        board.limit(prover.ceilings, prover.bound)
        for step in STEPS:
            board.prove(step, prover.counted[step])
        board.guide = prover.guide
        for worker in self._workers:
            board.take_over(worker.state)
        if (takes := self._lines.news()) is not None:
            self._offer(takes)
        if (now := board.quality) is not before:
            self._pace.note_improvement(before.penalties, now.penalties)
        if (
            now.penalties < self._shown.penalties
            or now.value > self._shown.value + _VISIBLE * self._scales.job
        ):
            self._shown = now
            self._pace.note_gain()
        self._report()

    def _report(self) -> None:
        board, listener, step = self._board, self._run.listener, self._workers[0].first_step()
        if step is not self._announced:
            self._announced = step
            listener.improving(step)
        if self._open_places[0].penalties.open != board.quality.penalties.open:
            self._open_places = board.quality, self._model.open_places(board.assignment)
        listener.progress(board.quality.value if board.valid else None, board.bound, self._open_places[1])

    def _consult(self) -> None:
        """Asks CP-SAT to finish a proof that the bounds cannot, where the model is small enough for it."""
        board, pace, run = self._board, self._pace, self._run
        self._next_consultation = 3 * pace.work
        pairs, most = np.count_nonzero(self._model.allowed), _PAIRS_FOR_SCORES
        if board.optimal:
            most = _PAIRS_FOR_THE_LIST * run.leximin
        elif self._model.holders or not board.settled(Step.CHANGES):
            most = _PAIRS_FOR_PENALTIES
        elif {Step.CONTRACTS, Step.SHARING} & set(board.unproven()):
            most = _PAIRS_FOR_SQUARES
        elif 0 <= 4 * board.quality.value < 3 * board.bound:
            most = _PAIRS_FOR_A_WEAK_BOUND
        if not run.parameters.final_proof or pairs > most or pace.seconds() < _LOADING or self._decided():
            return
        run.listener.detail("The search has stalled, so CP-SAT tries to finish the proof.")
        began, units = run.clock.seconds(), max(_LEAST_PROOF, int(pace.work / 2))
        leximin, start = run.leximin and pairs <= _PAIRS_FOR_THE_LIST, board.takes if board.valid else None
        outcome = cpsat.solve(
            self._model,
            replace(run, leximin=bool(leximin), allowance=units, start=start, listener=Listener()),
        )
        pace.leave_out(run.clock.seconds() - began, units)
        if outcome.status == "infeasible":
            self._refutation = outcome.reason
        elif outcome.takes is not None:
            self._offer(outcome.takes)
            board.absorb(outcome)

    def _offer(self, takes: Bools) -> None:
        """Makes a valid assignment the incumbent if it is better."""
        self._guest = state = self._guest or self._packing.state(0, 0)
        adopt(self._packing.data, state, self._packing.lines(takes))
        self._board.take_over(state)

    def _refuted(self) -> str:
        """Why there is no allocation, if that is proven."""
        board, prover = self._board, self._prover
        if not self._model.complete:
            return ""
        if prover.least.missing or prover.least.open:
            return "the people who can take some jobs are too few for them"
        if prover.refuted:
            return "the jobs do not fit into the people's time and budgets"
        return "" if self._run.accepts(board.bound) else f"the lowest score is at most {board.bound}"

    def _decided(self) -> bool:
        """Whether nothing at all is left to find or to prove."""
        board, found = self._board, self._board.quality
        self._refutation = self._refutation or self._refuted()
        if self._refutation or self._run.target is not None:
            return bool(self._refutation) or (board.valid and self._run.accepts(found.value))
        if board.settled():
            self._totals = self._totals if self._totals[0] is found else (found, board.totals())
            if self._evenness.proves(self._totals[1], board.ceilings, found.penalties):
                board.bound, board.fixed = found.value, len(found.scores)
        return board.done(leximin=True)

    def _finished(self) -> bool:
        board, pace, run = self._board, self._pace, self._run
        if self._decided():
            return True
        if board.optimal and run.target is None:
            if not self._was_optimal and run.work_limit is None:
                share = _PROVEN_SHARE * (run.time_limit - _LOADING) * 1000
                pace.end = min(pace.end, max(pace.work + _UNITS_AFTER_PROOF, share))
            self._was_optimal = True
            return pace.stalled or pace.patience(_PATIENCE[None] / 2) < 0
        if self._model.holders:
            return pace.patience(1 if board.settled(Step.OPEN) else 2) < 0
        if board.settled() and board.bound <= board.quality.value + _VISIBLE * self._scales.job:
            return pace.patience(_PATIENCE[None] / 2) < 0
        times = max(_PATIENCE.get(step, _PATIENCE[Step.SHARING]) for step in (None, *board.unproven()))
        return board.settled(Step.OPEN) and pace.patience(times) < 0 and not self._lines.wants_turn()
