"""The best assignment so far, and all that is proven about it."""

from collections.abc import Callable

from solver.model import STEPS, UNLIMITED, Bools, Model, Penalties, Quality, Step
from solver.rows import measure
from solver.run import Outcome


class Incumbent:
    """Each bound holds for the assignments that are as good as the best one on all the steps before it.

    So it stays true as the best one improves.
    """

    def __init__(self, model: Model, bound: int = UNLIMITED) -> None:
        self.model = model
        self.found: Quality | None = None
        self.least = Penalties()  # a bound on each penalty
        self.bound = bound  # on the lowest score
        self.fixed = 0  # how many of the lowest scores are proven best
        self._takes: Bools | Callable[[], Bools] | None = None
        self._ordered = self._apart = Penalties()

    @property
    def takes(self) -> Bools | None:
        """The assignment."""
        if callable(self._takes):
            self._takes = self._takes()
        return self._takes

    @property
    def quality(self) -> Quality:
        """Of the assignment, once there is one."""
        assert self.found
        return self.found

    @property
    def valid(self) -> bool:
        """Whether there is an assignment that leaves no place open where none may be."""
        return self.found is not None and not (self.model.complete and self.found.penalties.open)

    def offer(self, takes: Bools | Callable[[], Bools], quality: Quality | None = None) -> bool:
        """Keeps an assignment if it is the best so far, and says whether it is.

        One that comes with its quality may be a function, which is called only if it is needed.
        """
        quality = quality or measure(self.model, takes() if callable(takes) else takes)
        if self.found and quality.rank <= self.found.rank:
            return False
        self._takes, self.found = takes, quality
        self.learn(self._ordered)
        return True

    def learn(self, least: Penalties, apart: bool = False) -> None:
        """Hears that no valid assignment has penalties that compare lower.

        With `apart` each is also a bound by itself, `open` once `missing` meets its own.
        """
        self._ordered, self._apart = max(self._ordered, least), least if apart else self._apart
        for step in STEPS if self.found else ():
            found = self.quality.penalties
            if found.before(step) == self._ordered.before(step):
                self.prove(step, self._ordered[step])
            if step is not Step.OPEN or found.missing == self._apart.missing:
                self.prove(step, self._apart[step])

    def prove(self, step: Step, least: int) -> None:
        """Raises the bound on one step."""
        if least > self.least[step]:
            self.least = self.least._replace(**{step.name.lower(): least})

    def absorb(self, outcome: Outcome) -> bool:
        """Takes over what another algorithm has found and proven, and says whether it is better."""
        if outcome.bound is not None and (outcome.takes is not None or self.model.complete):
            self.bound = min(self.bound, outcome.bound)
        if outcome.takes is None:
            return False
        quality = measure(self.model, outcome.takes)
        is_better = self.offer(outcome.takes, quality)
        self.learn(Penalties._make(quality.penalties[step] * outcome.proves(step) for step in STEPS))
        self.fixed = len(quality.scores) if outcome.leximin_proven else self.fixed
        return is_better

    def unproven(self) -> list[Step]:
        """The steps whose penalty is above its bound, in order."""
        return [step for step in STEPS if self.quality.penalties[step] > self.least[step]]

    def settled(self, through: Step = STEPS[-1]) -> bool:
        """Whether the penalties up to and including that step are proven least."""
        return self.valid and self.quality.penalties.through(through) == self.least.through(through)

    @property
    def optimal(self) -> bool:
        """Whether every penalty and the lowest score are proven best."""
        return self.settled() and self.quality.value == self.bound

    def done(self, leximin: bool) -> bool:
        """Whether all that was asked for is proven."""
        return self.optimal and (not leximin or self.fixed == len(self.quality.scores))

    def outcome(self, solver: str, reason: str = "") -> Outcome:
        """The `reason` is given only where there is no valid assignment."""
        bound = None if self.bound == UNLIMITED else self.bound
        if not self.valid:
            return Outcome("unknown", solver, bound=bound, reason=reason)
        return Outcome(
            "optimal" if self.optimal else "feasible",
            solver,
            self.takes,
            bound,
            staffing_proven=self.settled(Step.OPEN),
            leximin_proven=self.done(leximin=True),
            proven_through=max(filter(self.settled, STEPS), default=None),
        )
