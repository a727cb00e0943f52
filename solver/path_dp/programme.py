"""Answers the paper's question for one model, goal after goal, and remembers the answers."""

from enum import Enum

import numpy as np

from solver.alike import alike
from solver.model import STEPS, Bools, Ints, Model
from solver.path_dp.automata import build_automata
from solver.path_dp.keys import key_graph
from solver.path_dp.knapsacks import Knapsacks
from solver.path_dp.meter import Meter
from solver.path_dp.order import job_order
from solver.path_dp.resources import Goal, Resources
from solver.path_dp.sweep import Pass, Sweeper
from solver.verify import Quality, quality


class Verdict(Enum):
    """Whether some assignment meets a goal."""

    REACHED = 1
    IMPOSSIBLE = 2
    UNSETTLED = 3  # the pass was too narrow to tell


class Incumbent:
    """The best assignment so far."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.takes: Bools | None = None
        self.quality: Quality | None = None

    def offer(self, takes: Bools) -> Quality:
        """Keep a valid assignment if it is the best so far. Returns its quality."""
        found = quality(self.model, takes)
        if self.quality is None or found.rank > self.quality.rank:
            self.takes, self.quality = takes, found
        return found


class Programme:
    """Every assignment that it finds is offered to `best`."""

    def __init__(self, model: Model, best: Incumbent, meter: Meter) -> None:
        self.model, self.best, self.meter = model, best, meter
        self.resources = Resources(model, job_order(model, meter), meter)
        self.twins = alike(model, scoring=False)
        self.automata = build_automata(model, self.resources.order, self.twins, meter)
        self.knapsacks = Knapsacks(self.resources, self.automata, meter)
        self.sweepers: dict[bool, Sweeper | None] = {}  # by whether every place is filled
        # Goals as points in which higher is harder: the needs, then minus the limits.
        self.reached = self.impossible = np.empty((0, model.people + len(STEPS)), np.int64)
        self.unsettled: dict[bytes, int] = {}  # the widest pass that could not tell

    def ask(self, goal: Goal, width: int) -> Verdict:
        """Whether an assignment meets the goal. With a `width` of 0, only the look-ahead is asked."""
        self.meter.spend(20_000 + self.reached.size + self.impossible.size)
        point = self._point(goal.needs, goal.limits)
        if (point <= self.reached).all(axis=1).any():
            return Verdict.REACHED
        if (point >= self.impossible).all(axis=1).any():
            return Verdict.IMPOSSIBLE
        if self.unsettled.get(point.tobytes(), -1) >= width:
            return Verdict.UNSETTLED
        sweeper = self._sweeper(full=self.model.complete or goal.limits.open == 0)
        takes, whole = sweeper.attempt(goal, width) if sweeper else Pass(None, whole=True)
        if takes is not None:
            self.record(takes)
            return Verdict.REACHED
        if whole:
            self.impossible = np.vstack([self.impossible, point])
            return Verdict.IMPOSSIBLE
        self.unsettled[point.tobytes()] = width
        return Verdict.UNSETTLED

    def record(self, takes: Bools) -> None:
        """Takes note of a valid assignment."""
        totals = self.model.satisfaction.sum(axis=1, where=takes)
        self.reached = np.vstack([self.reached, self._point(totals, self.best.offer(takes).penalties)])

    def _point(self, needs: Ints, limits: tuple[int, ...]) -> Ints:
        return np.append(self.resources.rounded(needs), np.negative(limits))

    def _sweeper(self, full: bool) -> Sweeper | None:
        if full not in self.sweepers:
            graph = key_graph(self.resources, self.automata, self.twins, full, self.meter)
            tools = self.automata, self.knapsacks, self.twins, self.meter
            self.sweepers[full] = None if graph is None else Sweeper(graph, *tools)
        return self.sweepers[full]
