"""What a CP-SAT run has found and proven so far."""

from dataclasses import dataclass

from solver.model import Bools, Model
from solver.run import Listener
from solver.verify import Quality, quality


@dataclass(eq=False)
class Best:
    """The best assignment so far, and what is proven.

    Every bound holds for all assignments that are as good as the best one on the earlier steps, so it
    stays true as the best one improves.
    """

    model: Model
    listener: Listener
    quick: tuple[int, int, int, int]  # from `least_penalties`
    bound: int  # on the lowest score
    takes: Bools | None = None
    measured: Quality | None = None
    fixed: int = 0  # how many of the lowest scores are proven best

    def __post_init__(self) -> None:
        # Bounds on the penalties. The quick one on `open` holds only once `empty` meets its own.
        self.least = [self.quick[0], self.quick[0], *self.quick[2:]]

    @property
    def quality(self) -> Quality:
        assert self.measured
        return self.measured

    def offer(self, takes: Bools) -> None:
        measured = quality(self.model, takes)
        if not self.measured or measured.rank > self.measured.rank:
            self.takes, self.measured = takes, measured
            if measured.positional[0] == self.quick[0]:
                self.least[1] = max(self.least[1], self.quick[1])
            self.report(measured.value, self.bound)

    def report(self, value: int, bound: int) -> None:
        assert self.takes is not None
        self.listener.progress(value, min(bound, self.bound), int(self.model.demand.sum() - self.takes.sum()))

    def settled(self, penalties: int = 4) -> bool:
        """Whether the first so many penalties are proven least."""
        return list(self.quality.positional[:penalties]) == self.least[:penalties]

    def optimal(self) -> bool:
        return self.settled() and self.quality.value == self.bound

    def done(self, leximin: bool) -> bool:
        return self.optimal() and (not leximin or self.fixed == len(self.quality.scores))

    def reaching(self, score: int) -> int:
        """How many people have at least this score."""
        return sum(own >= score for own in self.quality.scores)
