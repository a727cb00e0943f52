"""A CP-SAT model written as arrays of variable numbers, which is several times quicker than expressions."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from ortools.sat.python import cp_model

from solver.model import Ints


class Sum(NamedTuple):
    """A linear expression."""

    variables: Sequence[int] = ()
    weights: Sequence[int] = ()
    constant: int = 0

    @classmethod
    def of(cls, variables: Ints | Sequence[int], weights: Ints | int = 1, constant: int = 0) -> Self:
        numbers = np.asarray(variables, np.int64)
        return cls(numbers.tolist(), np.broadcast_to(weights, numbers.shape).tolist(), constant)

    def plus(self, variable: int, weight: int) -> "Sum":
        return Sum([*self.variables, variable], [*self.weights, weight], self.constant)


def negated(literal: int) -> int:
    return -literal - 1


class Program:
    def __init__(self, model: cp_model.CpModel | None = None) -> None:
        self.model = model or cp_model.CpModel()
        self._proto = self.model.proto

    def copy(self) -> "Program":
        return Program(self.model.clone())

    def integer(self, low: int, high: int) -> int:
        self._proto.variables.add().domain.extend((low, high))
        return len(self._proto.variables) - 1

    def booleans(self, count: int) -> Ints:
        variables = self._proto.variables
        for _ in range(count):
            variables.add().domain.extend((0, 1))
        return np.arange(len(variables) - count, len(variables))

    def between(self, low: int, total: Sum, high: int, when: Sequence[int] = ()) -> None:
        """Holds whenever all of the literals `when` do."""
        constraint = self._proto.constraints.add()
        constraint.enforcement_literal.extend(when)
        constraint.linear.vars.extend(total.variables)
        constraint.linear.coeffs.extend(total.weights)
        limits = (low - total.constant, high - total.constant)
        constraint.linear.domain.extend([max(cp_model.INT_MIN, min(cp_model.INT_MAX, end)) for end in limits])

    def at_least(self, total: Sum, low: int, when: Sequence[int] = ()) -> None:
        self.between(low, total, 2**64, when)

    def at_most(self, total: Sum, high: int, when: Sequence[int] = ()) -> None:
        self.between(-(2**64), total, high, when)

    def at_most_one(self, literals: Sequence[int]) -> None:
        self._proto.constraints.add().at_most_one.literals.extend(literals)

    def minimise(self, total: Sum) -> None:
        """The constant is left out."""
        self._proto.objective.vars.extend(total.variables)
        self._proto.objective.coeffs.extend(total.weights)

    def hint(self, variables: Sequence[int], values: Sequence[int]) -> None:
        self._proto.solution_hint.vars.extend(variables)
        self._proto.solution_hint.values.extend(values)
