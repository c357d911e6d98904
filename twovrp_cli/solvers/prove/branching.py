"""Which column to branch on: the one that raises both bounds most, by trial at first and later from experience."""

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.solvers.prove.relaxation import Relaxation, Solution

# A column is tried until it has been seen so often, and the trials at a node end after so many that bring nothing.
RELIABLE, PATIENCE = 2, 6


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.gains = np.zeros((2, len(relaxation.cost)))  # [down or up, column] per unit of change, summed
        self.seen = np.zeros((2, len(relaxation.cost)))

    def learn(self, column: int, up: int, gain: float) -> None:
        self.gains[up, column] += max(gain, 0.0)
        self.seen[up, column] += 1

    def loss_of_lowering(self, column: int) -> float:
        return self.gains[0, column] / self.seen[0, column] if self.seen[0, column] else np.inf

    def choose(self, solution: Solution, fractional: Ints, cutoff: float) -> int:
        part = solution.values[fractional] % 1
        moves = np.array([part, 1 - part])
        seen, least = self.seen[:, fractional], self.relaxation.unit
        usual = (self.gains.sum(axis=1, keepdims=True) + least) / (self.seen.sum(axis=1, keepdims=True) + 1)
        expected = np.where(seen, self.gains[:, fractional] / np.maximum(seen, 1), usual) * moves
        scores = np.maximum(expected, least).prod(axis=0)
        gap = min(cutoff - solution.bound, 1e5 * least)
        best, best_score, fruitless = 0, -1.0, 0
        for at in np.argsort(-scores, kind="stable").tolist():
            column, score = int(fractional[at]), scores[at]
            if seen[:, at].min() < RELIABLE:
                bounds = self.relaxation.estimate_branches(column, int(solution.values[column]))
                gains = [min(max(bound - solution.bound, least), gap) for bound in bounds]
                for up in (0, 1):
                    self.learn(column, up, gains[up] / moves[up, at])
                score = gains[0] * gains[1]
            fruitless += 1
            if score > best_score:
                best, best_score, fruitless = column, score, 0
            if fruitless >= PATIENCE or best_score >= gap * gap:
                break
        return best
