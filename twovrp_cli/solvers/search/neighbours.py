"""Each visit's nearest other visits, and from them the size of a typical small move."""

from functools import reduce
from statistics import median
from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Indices, Ints
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.model.metrics import Floats

MUTUAL_RANKS = 8
# In the plane about four in five near neighbours are mutual.
MUTUAL_ENOUGH = 0.6
TIME_WEIGHT = 0.06  # of the hours between two stops, against a drive that takes as long. It counts under ties only
NEVER_HIDDEN = 3  # of the nearest neighbours
BLOCK_CELLS = 100_000


class Neighbours(NamedTuple):
    visits: Indices  # [visit, rank]
    spacing: float  # how much farther a typical visit's fifth neighbour is than its first
    is_plain: bool  # they are the nearest by distance, with no constants taken off


def find_neighbours(problem: Problem, most: int) -> Neighbours:
    """Where the same few places are near to all, as in a Kalmanson matrix, distances are mostly constants of their row
    and column. Such constants cost every plan the same, so the lists are then made without them.
    """
    count = len(problem.visits)
    blocks = np.array_split(np.arange(count), min(count, 1 + count * count // BLOCK_CELLS))
    plain = _nearest(problem, blocks, None, most)
    if _mutual_share(plain) >= MUTUAL_ENOUGH:
        return plain
    means = np.concatenate([_apart(problem, rows).sum(axis=1) for rows in blocks]) / max(count - 2, 1)
    return max(plain, _nearest(problem, blocks, means, most), key=_mutual_share)


def spread_out(problem: Problem, near: Indices, wanted: int) -> Indices:
    """The same lists, each of which begins with so many neighbours that lie in different directions.

    At the edge of a cluster the nearest all lie inside it. So neighbours that a nearer one hides, as in a Gabriel
    graph, give way to those that none does.
    """
    distance, own, places = problem.distance[0], problem.entry[: 2 * len(near) : 2], problem.entry[2 * near]
    # A visit's own place hides nothing, so it stands for the neighbours that are yet to be found.
    seen, found, is_hidden = own[:, None].repeat(wanted, axis=1), np.zeros(len(near), int), np.ones(near.shape, bool)
    for rank, place in enumerate(places.T):
        round_about = np.hypot(distance[own[:, None], seen], distance[seen, place[:, None]]).min(axis=1)
        rows = np.flatnonzero(((round_about >= distance[own, place]) | (rank < NEVER_HIDDEN)) & (found < wanted))
        seen[rows, found[rows]], is_hidden[rows, rank] = place[rows], False
        found[rows] += 1
    is_passed_over = np.argsort(np.argsort(is_hidden, kind="stable")) >= wanted
    return np.take_along_axis(near, np.argsort(is_passed_over, kind="stable"), axis=1)


def _apart(problem: Problem, rows: Ints) -> Floats:
    """From these visits to all: between their nearest ends, and the mean of both ways."""
    left, right = problem.entry[: 2 * len(problem.visits)].reshape(-1, 2).T
    ends = [left] if np.array_equal(left, right) else [left, right]
    apart = reduce(np.minimum, (_between(problem, here[rows], there) for here in ends for there in ends))
    if problem.has_links:
        opens = problem.visits["earliest"] * problem.detour / (problem.delay * problem.vehicles["pace"].mean())
        apart += TIME_WEIGHT * np.abs(opens[rows, None] - opens)
    return np.minimum(apart, problem.detour) if problem.roads_missing else apart


def _between(problem: Problem, here: Indices, there: Indices) -> Floats:
    matrix = problem.distance[0]
    way = matrix[here].take(there, axis=1, mode="clip")  # which spares a check of each index
    if problem.symmetric:
        return way
    return (np.minimum(way, problem.detour) + np.minimum(matrix.take(here, axis=1)[there].T, problem.detour)) / 2


def _nearest(problem: Problem, blocks: list[Ints], constants: Floats | None, most: int) -> Neighbours:
    first = problem.visits["first"]
    listed = min(most, len(first) - 1)
    visits = np.empty((len(first), listed), np.uint32)
    spacings = [np.zeros(0)]
    for rows in blocks if listed else []:
        apart = _apart(problem, rows)
        if constants is not None:
            apart -= constants
        if problem.visits["copies"][rows].max() > 1:
            apart[first[rows, None] == first] = -np.inf
        if problem.ties_routes:
            owners = np.repeat(np.arange(len(rows)), np.diff(problem.tie_rows)[rows])
            apart[owners, problem.ties["other"][problem.tie_rows[rows[0]] : problem.tie_rows[rows[-1] + 1]]] = -np.inf
        apart[np.arange(len(rows)), rows] = np.inf
        chosen = np.sort(np.argpartition(apart, listed - 1, axis=1)[:, :listed], axis=1)
        near = np.take_along_axis(apart, chosen, axis=1)
        visits[rows] = np.take_along_axis(chosen, np.argsort(near, axis=1, kind="stable"), axis=1)
        steps = np.diff(np.maximum(np.sort(near, axis=1)[:, :6], -1e300), axis=1)
        spacings.append(steps.sum(axis=1, where=steps < 1e299))
    spacing = np.concatenate(spacings)
    return Neighbours(visits, median(spacing[spacing > 0].tolist()) if spacing.any() else 0.0, constants is None)


def _mutual_share(neighbours: Neighbours) -> float:
    near = neighbours.visits[:, :MUTUAL_RANKS]
    if near.size == 0:
        return 1.0
    return float((near[near] == np.arange(len(near))[:, None, None]).any(axis=2).mean())
