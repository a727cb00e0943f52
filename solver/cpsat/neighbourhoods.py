"""Chooses the parts of an assignment that a large neighbourhood search plans again, one at a time."""

from enum import Enum

import numpy as np

from solver.graph import spans
from solver.model import Bools, Model

_FIRST_PAIRS = 160  # of a person and a job, in the first neighbourhood of each shape
_FEWEST_PAIRS = 30
_GROWTH = 1.15


class Shape(Enum):
    """A neighbourhood is some people during some stretch of time. The value says how the share of all
    pairs that it frees is split: the share of the people is that share to this power."""

    EVERYBODY = 0.0
    MIXED = 0.5
    WHOLE_PERIOD = 1.0


class Neighbourhoods:
    """Takes the shapes in turn. Each grows while its searches end in a proof, and shrinks otherwise."""

    def __init__(self, model: Model, possible: Bools, seed: int) -> None:
        self._model, self._pairs = model, max(1, int(possible.sum()))
        self._random = np.random.default_rng(seed)
        self._by_start = np.argsort(spans(model)[0], kind="stable")
        self._sizes = dict.fromkeys(Shape, float(_FIRST_PAIRS))
        self._shape = Shape.WHOLE_PERIOD

    def draw(self, people: Bools, jobs: Bools) -> Bools:
        """[person, job]: the next pairs to free, around one of the `people` and one of the `jobs`, if any."""
        shapes, model = list(Shape), self._model
        self._shape = shapes[(shapes.index(self._shape) + 1) % len(shapes)]
        share = min(1.0, self._sizes[self._shape] / self._pairs)
        count = min(model.people, max(2, round(model.people * share**self._shape.value)))
        length = min(model.jobs, max(2, round(model.jobs * share * model.people / count)))
        ahead = int(self._random.integers(length // 4, length - length // 4))
        first = min(max(0, self._one_of(jobs[self._by_start]) - ahead), model.jobs - length)
        order = self._random.random(model.people)
        order[self._one_of(people)] = -1
        free = np.zeros(model.allowed.shape, np.bool_)
        free[np.ix_(order.argsort()[:count], self._by_start[first : first + length])] = True
        return free

    def adapt(self, proven: bool) -> None:
        """Hear whether the search of the last neighbourhood ended in a proof."""
        size = self._sizes[self._shape] * (_GROWTH if proven else _GROWTH**-2)
        self._sizes[self._shape] = min(self._pairs, max(_FEWEST_PAIRS, size))

    def _one_of(self, wanted: Bools) -> int:
        return int(self._random.choice(np.flatnonzero(wanted) if wanted.any() else len(wanted)))
