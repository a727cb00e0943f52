"""The answer to a `Problem`."""

from dataclasses import dataclass

from solver.run import Status


@dataclass(frozen=True)
class Result:
    """The fields of an answer file."""

    status: Status
    value: int | None  # the lowest satisfaction; None where there is no allocation
    bound: int | None  # no allocation has a higher value; None where none is known
    assignment: list[int] | None  # the person of each job
    solver: str  # the algorithm that produced the answer
    seconds: float
