"""Decides from the work done, and from the clock only at the very end, how long the search goes on."""

from solver.run import Run

UNIT = 100_000  # elementary operations of one lane in a unit of `Run.work_limit`: about a millisecond

_STEPS = (3 * UNIT, 25 * UNIT)  # the least and most work between two meetings of the lanes
# Once the lowest score is proven, the search ends by this share of the time limit, counted in work.
# So it ends at the same point every time, unless the machine is much slower than a unit assumes.
_PROVEN_SHARE = 0.7
_LEAST_AFTER_PROOF = 50 * UNIT


class Pace:
    def __init__(self, run: Run, places: int) -> None:
        self.work = 0  # of each lane
        self._run, self._began = run, run.clock.seconds()
        self._end = float("inf") if run.work_limit is None else run.work_limit * UNIT
        self._improved = 0
        self._patience = 20 * UNIT + 150_000 * places
        self._proven = False

    def step(self) -> int:
        """The work of the next step. It starts small, so that easy models are done at once."""
        return int(min(max(_STEPS[0], self.work // 16), _STEPS[1], self._end - self.work))

    def left(self) -> int:
        """An estimate of the work for which there is still time."""
        left = self._end - self.work
        if self._run.work_limit is None:
            spent = self._run.clock.seconds() - self._began
            rate = (self.work + 100 * UNIT) / (spent + 0.1)
            left = min(left, 0.97 * rate * self._run.remaining())
        return int(min(left, 2**60))

    def note_improvement(self) -> None:
        self._improved = self.work

    def note_proof(self) -> None:
        if not self._proven and self._run.work_limit is None:
            self._end = max(
                self.work + _LEAST_AFTER_PROOF, _PROVEN_SHARE * self._run.time_limit * 1000 * UNIT
            )
        self._proven = True

    def leave_out(self, seconds: float, work: int) -> None:
        """Accounts for something other than the lanes, which took that long and was allowed that work."""
        self._began += seconds
        if self._run.work_limit is not None:
            self._end -= work

    @property
    def stalled(self) -> bool:
        """Nothing has improved for long enough for a whole round, longer than any before, to fail."""
        return self.work > 3 * self._improved + self._patience

    def stop_reason(self) -> str:
        """Empty while the search may go on."""
        if self._run.interrupt.is_set():
            return "interrupted"
        if self.work >= self._end:
            return "the work limit was reached"
        return "time ran out" if self._run.work_limit is None and self._run.remaining() <= 0 else ""
