"""Shares a core with column generation, which plans whole lines of work under prices (`solver.columns`)."""

from solver.columns import Columns, suits
from solver.model import Bools, Penalties, Step
from solver.search.incumbent import Incumbent
from solver.search.pace import Pace

_UNTIL = 0.85  # the share of the time after which both cores anneal, since whole lines ignore the scores
_REPAIR_FIRST = 0.1  # the share of the time that it waits where no rule sets a minimum
_TRIAL = 1000  # units for which it has every turn, whatever it finds
_SHARE_WHEN_BEHIND = 0.25


class WholeLines:
    """Decides which turns it gets, and passes on what it finds and proves."""

    def __init__(self, incumbent: Incumbent, pace: Pace, seed: int, has_minimums: bool) -> None:
        self._incumbent, self._pace, self._wait = incumbent, pace, 0 if has_minimums else _REPAIR_FIRST
        self._columns = Columns(incumbent.model, seed) if suits(incumbent.model) else None
        self._seen: Bools | None = None
        self._work = self._led = 0  # its work so far, and when it last had the best assignment

    @property
    def least(self) -> Penalties:
        """What it has proven."""
        return self._columns.least if self._columns else Penalties()

    def wants_turn(self, left: int) -> bool:
        """It has every turn while staffing is unproven or it is ahead, and else a share of them."""
        incumbent, pace = self._incumbent, self._pace
        if not self._columns or not self._wait < pace.work / (pace.work + left + 1) < _UNTIL:
            return False
        self._columns.offer(incumbent.penalties, incumbent.least)
        is_ahead = self._work < 2 * self._led + _TRIAL * pace.unit or not incumbent.settled(Step.OPEN)
        return self._columns.busy and (is_ahead or self._work < _SHARE_WHEN_BEHIND * pace.work)

    def advance(self, work: int, left: int) -> None:
        """Takes one turn."""
        assert self._columns
        self._work, unit = self._work + work, self._pace.unit
        self._columns.advance(work / unit, max(work, left - (1 - _UNTIL) * (self._pace.work + left)) / unit)

    def news(self) -> Bools | None:
        """An assignment that it has just found, if its penalties are no higher than the incumbent's."""
        columns = self._columns
        if not columns or columns.best is self._seen:
            return None
        self._seen = columns.best
        if columns.penalties is None or columns.penalties > self._incumbent.penalties:
            return None
        self._led = self._work
        return columns.best
