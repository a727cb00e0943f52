"""When column generation runs in place of the annealing."""

from concurrent.futures import ThreadPoolExecutor

from solver.columns import Columns, suits
from solver.model import Bools, Step
from solver.search.pace import Board, Pace

_COLUMNS_UNTIL = 0.9  # the share of the time after which all cores anneal, as whole lines ignore the scores
_AFTER_ANNEALING = 0.1  # units for each pair of a person and a job, which it waits where there are crews
_REPAIR_FIRST = 0.1  # the share of the time that column generation waits where no rule sets a minimum
_TRIAL = (300, 1000)  # units for which it has every turn whatever it finds, without and with unmet wishes
_SHARE_WHEN_BEHIND = 0.25


class WholeLines:
    """Decides which turns column generation gets, and passes on what it finds."""

    def __init__(self, board: Board, pace: Pace, has_minimums: bool, pool: ThreadPoolExecutor) -> None:
        self._board, self._pace, self._wait = board, pace, 0 if has_minimums else _REPAIR_FIRST
        is_used = pace.run.parameters.columns and suits(board.model)
        self.columns = Columns(board.model, pace.run.seed, pool) if is_used else None
        self._seen: Bools | None = None
        self._work = self._led = 0.0  # its work so far, and when it last had the best assignment
        self._is_second = bool(board.model.crews or board.model.team_totals)  # it only has prices for those

    @property
    def is_urgent(self) -> bool:
        """Whether musts are broken that its first roster may well keep."""
        columns = None if self._is_second else self.columns
        return bool(columns and columns.busy and columns.is_mending and Step.BROKEN in self._board.unproven())

    def wants_turn(self) -> bool:
        """It has every turn while staffing is unproven or it is ahead, and else a share for wishes."""
        board, pace = self._board, self._pace
        if self.is_urgent:
            return True
        if (
            not self.columns
            or not self._wait < pace.work / (pace.work + max(0, pace.left()) + 1e-9) < _COLUMNS_UNTIL
        ):
            return False
        if self._is_second and (
            board.settled(Step.OPEN) or pace.work < _AFTER_ANNEALING * board.model.allowed.size
        ):
            return False
        self.columns.offer(board.quality.penalties, board.least)
        unproven = set(board.unproven()) - {Step.SHARING}
        if not (unproven and self.columns.busy):
            return False
        if not board.settled(Step.OPEN) or self._work < 2 * self._led + _TRIAL[Step.WISHES in unproven]:
            return True
        return Step.WISHES in unproven and self._work < _SHARE_WHEN_BEHIND * pace.work

    def cores(self, most: int) -> int:
        """How many its next turn takes. Where repair came first, it must have done better than that."""
        assert self.columns
        return self.columns.useful_cores(most) if self._led or not self._wait else 1

    def advance(self, units: float, left: float, cores: int) -> None:
        """Takes one turn."""
        assert self.columns
        self._work += units
        self.columns.advance(units, max(units, left - (1 - _COLUMNS_UNTIL) * (self._pace.work + left)), cores)

    def news(self) -> Bools | None:
        """An assignment that it has just found, if its penalties are no higher than the incumbent's."""
        columns = self.columns
        if not columns or columns.best is self._seen:
            return None
        self._seen = columns.best
        if columns.penalties is None or columns.penalties > self._board.quality.penalties:
            return None
        self._led = self._work
        return columns.best
