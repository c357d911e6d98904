"""What to branch on: whatever raises both bounds most, by trial at first and later from experience."""

from collections.abc import Hashable
from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.arrays import Ints, Mask
from twovrp_cli.solvers.prove.cuts import half_entered_sets
from twovrp_cli.solvers.prove.relaxation import Relaxation, Solution

# A choice is tried until it has been seen so often, and the trials at a node end after so many that bring nothing.
RELIABLE, PATIENCE = 2, 10
MOST_SETS = 10  # among the choices at a node


class Choice(NamedTuple):
    """A fractional number that is whole in every plan: a column's value, or how often a set is entered."""

    value: float
    column: int = -1
    inside: Mask | None = None

    @property
    def key(self) -> Hashable:
        return self.column if self.inside is None else self.inside.tobytes()

    def move(self, up: int) -> float:
        """How far it is to the next whole number."""
        return 1 - self.value % 1 if up else self.value % 1


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        # Down and up: the rises of the bound for a unit of change, summed, and their number. None stands for all.
        self.pseudo_costs: tuple[dict[Hashable, tuple[float, int]], ...] = ({}, {})

    def learn(self, choice: Choice, up: int, gain: float) -> None:
        for key in (choice.key, None):
            gains, seen = self.pseudo_costs[up].get(key, (0.0, 0))
            self.pseudo_costs[up][key] = gains + max(gain, 0.0) / choice.move(up), seen + 1

    def loss_of_lowering(self, column: int) -> float:
        gains, seen = self.pseudo_costs[0].get(column, (inf, 1))
        return gains / seen

    def choose(self, solution: Solution, fractional: Ints, cutoff: float) -> Choice:
        least = self.relaxation.simplex.unit
        gap = min(cutoff - solution.bound, 1e5 * least)
        choices = self._choices(solution, fractional)
        ranked = sorted(((self._expected(choice, least), choice) for choice in choices), key=lambda pair: -pair[0])
        best, best_score, fruitless = choices[0], -1.0, 0
        for score, choice in ranked:
            if min(known.get(choice.key, (0.0, 0))[1] for known in self.pseudo_costs) < RELIABLE:
                gains = [min(max(bound - solution.objective, least), gap) for bound in self._try(choice)]
                for up in (0, 1):
                    self.learn(choice, up, gains[up])
                score = gains[0] * gains[1]
            fruitless += 1
            if score > best_score:
                best, best_score, fruitless = choice, score, 0
            if fruitless >= PATIENCE or best_score >= gap * gap:
                break
        return best

    def _choices(self, solution: Solution, fractional: Ints) -> list[Choice]:
        """Who serves whom matters most. Where that is no question, a set's border decides more than a single road."""
        network, values = self.relaxation.network, solution.values
        services = fractional[network.is_service[fractional]]
        sets: list[Choice] = []
        if network.layers > 1 and len(services):
            # The other layer's services mirror the first's.
            fractional = services[network.layer_of[services] == network.layer_of[services[0]]]
        elif network.layers == network.visits[1:].max() == 1:
            sets = [Choice(entered, inside=inside) for inside, entered in half_entered_sets(network, values)]
        columns = services if sets else fractional
        return sets[:MOST_SETS] + [Choice(values[column], column) for column in columns.tolist()]

    def _expected(self, choice: Choice, least: float) -> float:
        score, key = 1.0, choice.key
        for up, known in enumerate(self.pseudo_costs):
            gains, seen = known.get(key) or known.get(None, (4 * least, 1))
            score *= max(gains / seen * choice.move(up), least)
        return score

    def _try(self, choice: Choice) -> list[float]:
        if choice.inside is None:
            return self.relaxation.try_column(choice.column, int(choice.value))
        return self.relaxation.try_set(choice.inside, int(choice.value))
