"""A CP-SAT model written as arrays of variable numbers, which is several times quicker than expressions."""

from collections.abc import Iterable, Sequence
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
        """From arrays, or with one weight for all."""
        numbers = np.asarray(variables, np.int64)
        return cls(numbers.tolist(), np.broadcast_to(weights, numbers.shape).tolist(), constant)

    @classmethod
    def total(cls, parts: Iterable["Sum"]) -> Self:
        """The parts added up, with each variable named once."""
        weights: dict[int, int] = {}
        constant = 0
        for part in parts:
            constant += part.constant
            for variable, weight in zip(part.variables, part.weights, strict=True):
                weights[variable] = weights.get(variable, 0) + weight
        kept = {variable: weight for variable, weight in weights.items() if weight}
        return cls(list(kept), list(kept.values()), constant)

    def times(self, factor: int) -> "Sum":
        """This expression multiplied by a number."""
        return Sum(self.variables, [factor * weight for weight in self.weights], factor * self.constant)

    def plus(self, variable: int, weight: int) -> "Sum":
        """This expression with one more term."""
        return Sum([*self.variables, variable], [*self.weights, weight], self.constant)


def negated(literal: int) -> int:
    """The literal that is true when this one is false."""
    return -literal - 1


class Program:
    """Variables are numbers. A literal is a Boolean variable, or its `negated` form."""

    def __init__(self, model: cp_model.CpModel | None = None) -> None:
        self.model = model or cp_model.CpModel()
        self._proto = self.model.proto
        self.is_small = False  # so small that its whole linear relaxation costs more than it gains

    def copy(self) -> "Program":
        """A program that can be added to without changing this one."""
        return Program(self.model.clone())

    def integer(self, low: int, high: int) -> int:
        """A new variable."""
        self._proto.variables.add().domain.extend((low, min(high, cp_model.INT_MAX)))
        return len(self._proto.variables) - 1

    def booleans(self, count: int) -> Ints:
        """So many new Boolean variables."""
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
        """As `between`, with no upper limit."""
        self.between(low, total, 2**64, when)

    def at_most(self, total: Sum, high: int, when: Sequence[int] = ()) -> None:
        """As `between`, with no lower limit."""
        self.between(-(2**64), total, high, when)

    def at_most_one(self, literals: Sequence[int]) -> None:
        """No two of the literals are true."""
        self._proto.constraints.add().at_most_one.literals.extend(literals)

    def any_of(self, literals: Sequence[int]) -> None:
        """At least one of the literals is true."""
        self._proto.constraints.add().bool_or.literals.extend(literals)

    def all_of(self, literals: Sequence[int]) -> None:
        """Every literal is true."""
        self._proto.constraints.add().bool_and.literals.extend(literals)

    def square(self, square: int, variable: int) -> None:
        """`square` equals `variable` times itself."""
        product = self._proto.constraints.add().int_prod
        for side, number in ((product.target, square), *((product.exprs.add(), variable) for _ in range(2))):
            side.vars.append(number)
            side.coeffs.append(1)

    def highest(self, total: Sum) -> int:
        """The most that the variables' own limits allow the expression to be."""
        terms = zip(total.variables, total.weights, strict=True)
        variables = self._proto.variables
        return total.constant + sum(weight * variables[one].domain[int(weight > 0)] for one, weight in terms)

    def minimise(self, total: Sum) -> None:
        """Make the expression the objective. Its constant is left out."""
        self._proto.objective.vars.extend(total.variables)
        self._proto.objective.coeffs.extend(total.weights)

    def hint(self, variables: Sequence[int], values: Sequence[int]) -> None:
        """Where the search starts."""
        self._proto.solution_hint.vars.extend(variables)
        self._proto.solution_hint.values.extend(values)
