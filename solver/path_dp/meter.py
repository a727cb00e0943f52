"""Counts work and memory, so that the programme can stop at the same point on any machine."""

from solver.run import Run, Stopped

_CELLS_PER_STEP = 400_000  # array cells in one step of `Run.work_limit`: about a millisecond
_SECONDS_PER_CELL = 4e-9  # on a slow core
_GRACE = 0.3  # seconds by which a step that cannot be broken off may pass the time limit


class Meter:
    """The work and memory used so far, held against a run's limits."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.cells = 0
        self.held = 0  # bytes of the tables that last for the whole run
        self.peak_states = 0

    def spend(self, cells: int, memory: int = 0) -> None:
        """Call before touching `cells` array cells with `memory` further bytes. Raises `Stopped`."""
        self.run.check(self.held + memory)
        self.cells += cells
        if self.run.work_limit is not None and self.cells > self.run.work_limit * _CELLS_PER_STEP:
            raise Stopped("the work limit was reached")
        if cells * _SECONDS_PER_CELL > self.run.remaining() + _GRACE:
            raise Stopped("the next step would pass the time limit")

    def hold(self, memory: int) -> None:
        """Call before making a lasting table of `memory` bytes. Raises `Stopped`."""
        self.held += memory
        self.spend(memory // 8)
