"""A linear programme in which, of some sets of conditions, only one has to hold. It is solved by branch and bound."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf

import numpy as np

from twovrp_cli.model.metrics import Floats

TOLERANCE = 1e-8


@dataclass(frozen=True)
class Sum:
    """Of a constant, and of variables with their weights. As a condition it says that it is not negative."""

    constant: float = 0.0
    terms: tuple[tuple[int, float], ...] = ()

    def __add__(self, other: "Sum | float") -> "Sum":
        other = other if isinstance(other, Sum) else Sum(other)
        return Sum(self.constant + other.constant, self.terms + other.terms)

    def __mul__(self, factor: float) -> "Sum":
        return Sum(self.constant * factor, tuple((variable, weight * factor) for variable, weight in self.terms))

    def __sub__(self, other: "Sum | float") -> "Sum":
        return self + other * -1

    def __ge__(self, other: "Sum | float") -> "Sum":
        return self - other

    def __le__(self, other: "Sum | float") -> "Sum":
        return self * -1 + other

    def at(self, values: Floats) -> float:
        return float(self.constant + sum(weight * values[variable] for variable, weight in self.terms))


@dataclass
class Programme:
    variables: int = 0
    conditions: list[Sum] = field(default_factory=list)
    choices: list[Sequence[Sequence[Sum]]] = field(default_factory=list)

    def at_least(self, *bounds: Sum | float) -> Sum:
        """A new variable, which is never negative."""
        variable, self.variables = Sum(0.0, ((self.variables, 1.0),)), self.variables + 1
        self.require(*(variable >= bound for bound in bounds))
        return variable

    def require(self, *conditions: Sum) -> None:
        self.conditions += conditions

    def require_one(self, *alternatives: Sequence[Sum]) -> None:
        self.choices.append(alternatives)

    def minimise(self, objective: Sum, most_solves: float) -> Floats | None:
        """The best values that it finds, if any. From then on the objective may not be larger."""
        best, least, branches = None, inf, [(-inf, list[Sum]())]
        while branches and most_solves > 0:
            bound, chosen = branches.pop()
            if bound >= least - TOLERANCE:
                continue
            values, most_solves = self._solve(objective, self.conditions + chosen), most_solves - 1
            if values is None or (value := objective.at(values)) >= least - TOLERANCE:
                continue
            if alternatives := self._unmet_choice(values):
                branches += [(value, [*chosen, *alternative]) for alternative in alternatives]
            else:
                best, least = values, value
        self.require(objective <= least)
        return best

    def _unmet_choice(self, values: Floats) -> list[Sequence[Sum]]:
        """Its alternatives, with the nearest last."""

        def slack(alternative: Sequence[Sum]) -> float:
            return min(condition.at(values) for condition in alternative)

        unmet = (choice for choice in self.choices if max(map(slack, choice)) < -20 * TOLERANCE)
        return sorted(next(unmet, ()), key=slack)

    def _solve(self, objective: Sum, conditions: list[Sum]) -> Floats | None:
        from scipy.optimize import linprog  # which is slow to import
        from scipy.sparse import coo_array

        binding = [condition for condition in conditions if condition.constant < inf]
        cells = [(row, *term) for row, own in enumerate([*binding, objective]) for term in own.terms]
        rows, columns, weights = zip(*cells, strict=True)
        matrix = coo_array((weights, (rows, columns)), (len(binding) + 1, self.variables)).tocsr()
        constants = np.array([condition.constant for condition in binding])
        solution = linprog(matrix[[-1]].toarray()[0], -matrix[:-1], constants, method="highs-ds")
        return solution.x if solution.success else None
