"""With two people, each component of the conflict graph can be shared out in only two ways."""

import numpy as np

from solver.model import Ints, Model
from solver.paper.shared.adjacency import OddCycle, bipartition
from solver.paper.shared.axes import Axes
from solver.paper.shared.instance import Impossible, Instance, require_small_totals
from solver.run import NotApplicable, Run


def require_two(model: Model) -> None:
    """Raises `NotApplicable` unless there are exactly two people, with totals that fit in 64 bits."""
    if model.people != 2:
        raise NotApplicable(f"it needs exactly two people, not {model.people}")
    require_small_totals(model)


class Orientations:
    """Each component's orientation says which person takes its side 0.

    A component needs no choice where one orientation is barred, or is as good as the other on every
    axis. All of those together are item 0, whose two options are the same.
    """

    def __init__(self, instance: Instance, run: Run) -> None:
        try:
            self._component, self._side = bipartition(instance.graph(run))
        except OddCycle:
            raise Impossible("jobs conflict in an odd cycle, which two people cannot share") from None
        self.axes = Axes(instance)
        count = int(self._component.max(initial=-1)) + 1
        takers = self._side[:, None] ^ np.arange(2)  # [place, orientation]
        places = np.arange(instance.jobs)[:, None]
        gains = np.zeros((count, 2, len(self.axes.person)), np.int64)
        np.add.at(gains, self._component, self.axes.gains(run)[places, takers])
        barred = np.zeros((count, 2), np.bool_)
        np.logical_or.at(barred, self._component, ~instance.allowed[takers, places])
        if barred.all(axis=1).any():
            raise Impossible("barred jobs rule out both ways to share a group of conflicting jobs")
        enough = ~barred & (barred[:, ::-1] | (gains >= gains[:, ::-1]).all(axis=2))
        self._forced, self._open = enough.argmax(axis=1), ~enough.any(axis=1)
        settled = gains[np.arange(count), self._forced][~self._open].sum(axis=0)
        self.gains: Ints = np.concatenate([[[settled, settled]], gains[self._open]])  # [item, option, axis]
        run.listener.detail(f"{count} components, of which {len(self.gains) - 1} leave a choice.")

    def owners(self, options: Ints) -> Ints:
        """The person of each place, given the option of each item."""
        orientation = self._forced.copy()
        orientation[self._open] = options[1:]
        owners: Ints = self._side ^ orientation[self._component]
        return owners
