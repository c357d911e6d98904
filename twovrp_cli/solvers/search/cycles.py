"""Partition crossover, after Whitley, Hains and Howe (2009): a plan takes the shorter roads of another, piece by piece.

The roads that only one of two plans has form *cycles*, in which the roads of the two alternate. Trading the roads of a
cycle leaves two at every stop, but may close a loop that no vehicle drives. A second cycle often opens that again.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations
from random import Random
from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.problem import COST_TOLERANCE, OPEN_END, Problem, Routes
from twovrp_cli.solvers.translation import with_further_visits

MOST_PAIRED = 60  # cycles; those that gain most

Links = dict[int, int]  # the ports that new roads join, both ways
Stretch = tuple[int, int]  # the ports by which it is entered and left


class Line:
    """A plan's routes one after the other, each with its start and its end.

    Position p has two *ports*: 2p, by which the route arrives, and 2p + 1, by which it leaves.
    """

    def __init__(self, problem: Problem, routes: Routes) -> None:
        counts = np.array([len(stops) + 2 for stops in routes])
        ends = np.cumsum(counts) - 1
        starts = ends + 1 - counts
        stops = np.array([stop for stops in routes for stop in (0, *stops, 0)])
        ways_in, ways_out = problem.entry[stops].astype(np.int64), problem.entry[stops ^ 1].astype(np.int64)
        ways_out[starts], ways_in[ends] = problem.vehicles["start"], problem.vehicles["end"]
        # A customer's visits are all named by its first one, since either plan may number them otherwise.
        visits = np.minimum(stops >> 1, len(problem.visits) - 1)
        self.stops = np.where(stops >> 1 == visits, stops & 1 | problem.visits["first"][visits] << 1, stops)
        self.starts, self.ends = (2 * starts).tolist(), (2 * ends + 1).tolist()
        self.ports = np.delete(2 * np.arange(len(stops)) + 1, ends)  # by which each road leaves
        self.origins, self.destinations = ways_out[self.ports >> 1], ways_in[(self.ports >> 1) + 1]
        near, far = np.minimum(self.origins, self.destinations), np.maximum(self.origins, self.destinations)
        self.roads = (near * (len(problem.distance[0]) + 1) + far).tolist()

    def lacking_in(self, other: "Line") -> Iterator[tuple[int, int, int]]:
        """The roads that it drives more often than the other, either way: the port, origin and destination of each."""
        surplus = Counter(self.roads)
        surplus.subtract(other.roads)
        for index, road in enumerate(self.roads):
            if surplus[road] > 0:
                surplus[road] -= 1
                yield int(self.ports[index]), int(self.origins[index]), int(self.destinations[index])

    def rejoin(self, links: Links) -> list[list[Stretch]]:
        """The routes once they are cut at these ports and linked anew. There are none if that is no plan."""
        ports = sorted([*links, *self.starts, *self.ends])
        far_side = dict(zip(ports[::2], ports[1::2], strict=True)) | dict(zip(ports[1::2], ports[::2], strict=True))
        routes = [[(port, far_side[port])] for port in self.starts]
        for route in routes:
            while (last := route[-1][1]) in links:
                route.append((links[last], far_side[links[last]]))
        has_no_loop = 2 * sum(map(len, routes)) == len(ports)
        return routes if has_no_loop and sorted(route[-1][1] for route in routes) == self.ends else []

    def stops_of(self, route: list[Stretch]) -> list[int]:
        stops: list[int] = []
        for entered, left in route:
            passed = self.stops[min(entered, left) >> 1 : (max(entered, left) >> 1) + 1]
            stops += (passed if entered < left else passed[::-1] ^ 1).tolist()
        return stops[1:-1]


class Cycle(NamedTuple):
    gain: float  # in distance
    links: Links


def children(problem: Problem, own: Routes, lent: Routes, rng: Random) -> Iterator[Routes]:
    """Shorter plans than `own`, which may break rules: first with all trades that go together, and then with each."""
    line = Line(problem, own)
    cycles = sorted(_cycles(problem, line, Line(problem, lent), rng), key=lambda cycle: -cycle.gain)
    trades = [
        links
        for one, other in (*zip(cycles, cycles, strict=True), *combinations(cycles[:MOST_PAIRED], 2))
        if one.gain + other.gain > COST_TOLERANCE * problem.detour and line.rejoin(links := one.links | other.links)
    ]
    together: Links = {}
    for links in trades:
        if together.keys().isdisjoint(links) and line.rejoin(together | links):
            together |= links
    if trades and together != trades[0]:
        trades.insert(0, together)
    for links in trades:
        yield with_further_visits([line.stops_of(route) for route in line.rejoin(links)], len(problem.visits))


def _cycles(problem: Problem, own: Line, lent: Line, rng: Random) -> Iterator[Cycle]:
    """Where several cycles meet at a place, chance decides which road belongs to which."""
    loose = defaultdict[int, list[int]](list)
    gains, links = dict[int, float](), dict[int, int]()
    for port, origin, destination in own.lacking_in(lent):
        gains[port], gains[port + 1] = _length(problem, origin, destination), 0.0
        loose[origin].append(port)
        loose[destination].append(port + 1)
    for ports in loose.values():
        rng.shuffle(ports)
    for _, origin, destination in lent.lacking_in(own):
        if len(loose[origin]) > (origin == destination) and loose[destination]:
            one, other = loose[origin].pop(), loose[destination].pop()
            links[one], links[other] = other, one
            gains[one] -= _length(problem, origin, destination)
    while links:
        first = port = next(iter(links))
        cycle = dict[int, int]()
        while port in links:
            other = links.pop(port)
            cycle[port], cycle[other] = other, links.pop(other)
            port = other + 1 if other % 2 else other - 1  # across the road that is given up
        if port == first:  # else it ends at a stop that only one of the plans makes
            yield Cycle(sum(map(gains.__getitem__, cycle)), cycle)


def _length(problem: Problem, origin: int, destination: int) -> float:
    return 0.0 if OPEN_END in (origin, destination) else float(problem.distance[0, origin, destination])
