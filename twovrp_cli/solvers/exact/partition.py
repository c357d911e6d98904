"""The best choice of a set of customers for each vehicle, by dynamic programming over the vehicles or the days.

Each customer has a small *automaton*, whose state says which visits it still needs. The vehicles, or the days, are the
*layers*, and each either serves a customer or not. The state of the whole is the states of all customers together.

Where vehicles are counted, a value is a complex number: the vehicles, and as its imaginary part the cost. NumPy orders
those by the real part first.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, reduce
from itertools import product
from math import ceil, inf, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.problem import Problem, first_visits, rounding_in
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.tracker import Unfinished

BLOCK = 1 << 17  # transitions at a time
MOST_STATES = 1 << 27
SERVED, LEFT_OUT, UNFINISHED = range(3)

Values = NDArray[Any]
Combine = Callable[[Values, Values], Values]


class Automaton(NamedTuple):
    edges: list[Ints]  # for each layer: rows of the state before, the state after, and 1 for a visit
    sizes: list[int]  # the states before each layer, and after the last
    outcomes: list[int]  # of each last state


@cache
def _by_count(visits: int, layers: int, is_optional: bool) -> Automaton:
    """The state is the number of visits so far. Only the edges that some plan can take are listed."""
    steps = np.array([(made, made + visit, visit) for made in range(visits + 1) for visit in (0, 1)][:-1])
    before, after, _ = steps.T
    edges = [
        steps[(before <= layer) & ((after + layers - layer > visits) | (after == 0) & is_optional)]
        for layer in range(layers)
    ]
    return Automaton(edges, [visits + 1] * (layers + 1), [LEFT_OUT, *[UNFINISHED] * (visits - 1), SERVED])


def _by_patterns(patterns: Sequence[int], is_optional: bool, days: int) -> Automaton:
    """The state is what remains of each pattern that the visits so far fit, and whether it stands for no visit."""
    states: dict[Any, int] = {
        frozenset([*((pattern, SERVED) for pattern in patterns), *[(0, LEFT_OUT)] * is_optional]): 0
    }
    edges, sizes = [], [1]
    for _ in range(days):
        following: dict[Any, int] = {}
        rows = [
            (number, following.setdefault(rest, len(following)), visit)
            for state, number in states.items()
            for visit in (0, 1)
            if (rest := frozenset((pattern >> 1, outcome) for pattern, outcome in state if pattern & 1 == visit))
        ]
        states = following
        edges.append(np.array(rows))
        sizes.append(len(states))
    return Automaton(edges, sizes, [outcome for ((_, outcome),) in states])


def _automata(problem: Problem, layers: int) -> list[Automaton]:
    automata = []
    for visit in problem.visits[first_visits(problem)]:
        request = problem.requests[visit.request]
        patterns = problem.patterns[request.patterns_from : request.patterns_to].tolist()
        automata.append(
            _by_patterns(patterns, bool(request.prize < inf), layers)
            if patterns
            else _by_count(int(visit.copies), layers, bool(request.prize < inf))
        )
    return automata


def _fewest_stops(problem: Problem) -> Sequence[int]:
    """Each number of stops that the least busy vehicle may have, where the balance matters."""
    visits, fleet = len(problem.visits), len(problem.vehicles)
    if problem.balance >= visits:
        return [0]
    # It has fewest when all the others are ahead of it by the whole balance.
    fewest = ceil((visits - (fleet - 1) * problem.balance) / fleet)
    return range(0 if problem.skips_visits else max(fewest, 0), visits // fleet + 1)


def count_steps(problem: Problem, vehicles: Sequence[int]) -> float:
    """The transitions that `Partition.best` looks at; infinite if its states would not fit in memory."""
    automata = _automata(problem, layers := problem.days or len(vehicles))
    if sum(prod(automaton.sizes[layer] for automaton in automata) for layer in range(layers + 1)) > MOST_STATES:
        return inf
    steps = sum(prod(len(automaton.edges[layer]) for automaton in automata) for layer in range(layers))
    steps += len(vehicles) * 3 ** len(automata) if problem.days else 0
    return steps * len(_fewest_stops(problem)) * (1 + problem.longest)


def _paired(vehicles: Any, costs: Any) -> Values:
    """Multiplying by 1j would spoil infinite costs."""
    values = np.where(costs < inf, vehicles, inf).astype(complex)
    values.imag = costs
    return values


def _longer(one: Values, other: Values) -> Values:
    if np.iscomplexobj(one):
        return _paired(one.real + other.real, np.maximum(one.imag, other.imag))
    return np.asarray(np.maximum(one, other))


class _Chain:
    """The least value of each state after each layer. `tables` has the layers' values of the sets."""

    def __init__(
        self, automata: list[Automaton], tables: list[Values], combine: Combine, stopped: Callable[[], bool]
    ) -> None:
        self.automata, self.tables, self.combine = automata, tables, combine
        self.values = [np.full(prod(automaton.sizes[0] for automaton in automata), inf, tables[0].dtype)]
        self.values[0][0] = 0.0
        for layer, table in enumerate(tables):
            values = np.full(prod(automaton.sizes[layer + 1] for automaton in automata), inf, table.dtype)
            for before, after, sets in self._transitions(layer, [automaton.edges[layer] for automaton in automata]):
                if stopped():
                    raise Unfinished
                np.minimum.at(values, after, combine(self.values[layer][before], table[sets]))
            self.values.append(values)

    def sets_for(self, state: int) -> list[int]:
        """Each layer's set on the best way to this last state."""
        chosen = []
        for layer in reversed(range(len(self.tables))):
            own = np.unravel_index(state, [automaton.sizes[layer + 1] for automaton in self.automata], order="F")
            edges = [a.edges[layer][a.edges[layer][:, 1] == to] for a, to in zip(self.automata, own, strict=True)]
            ways = []
            for before, _, sets in self._transitions(layer, edges):
                values = self.combine(self.values[layer][before], self.tables[layer][sets])
                ways.append((values.min(), sets[values.argmin()].item(), before[values.argmin()].item()))
            _, customers, state = min(ways)
            chosen.append(customers)
        return chosen[::-1]

    def _transitions(self, layer: int, edges: list[Ints]) -> Iterator[Ints]:
        """Every choice of one edge for each customer, in blocks of three rows: before, after, and the set served."""
        sizes = [(automaton.sizes[layer], automaton.sizes[layer + 1], 2) for automaton in self.automata]
        strides = np.cumprod([(1, 1, 1), *sizes[:-1]], axis=0)
        block, others = np.zeros((3, 1), np.int64), []
        for own in (rows * stride for rows, stride in zip(edges, strides, strict=True)):
            if block.shape[1] * len(own) <= BLOCK:
                block = (own.T[:, :, None] + block[:, None, :]).reshape(3, -1)
            else:
                others.append(own)
        for choice in product(*others):
            yield block + sum(choice, np.zeros(3, np.int64))[:, None]


class Partition:
    def __init__(self, problem: Problem, tables: Mapping[int, Floats], stopped: Callable[[], bool]) -> None:
        """`tables` has, by vehicle, the cost of each set."""
        self.problem, self.tables, self.stopped = problem, tables, stopped
        self.automata = _automata(problem, problem.days or len(tables))
        self.missed, self.lost = self._left_out()
        self.sizes = reduce(lambda sizes, _: np.append(sizes, sizes + 1), self.automata, np.zeros(1, int))

    def _left_out(self) -> tuple[Floats, Floats]:
        """For each last state, the requests that it misses and the prizes that it loses; infinite if it is no plan."""
        problem, missed, lost = self.problem, np.zeros(1), np.zeros(1)
        firsts = first_visits(problem)
        for visit, automaton in zip(firsts.tolist(), self.automata, strict=True):
            request = problem.requests[problem.visits[visit].request]
            # A shipment's origin speaks for both of its ends.
            counts = visit == request.begin
            missed = np.add.outer(np.take([0, request.missed * counts, 0], automaton.outcomes), missed).ravel()
            lost = np.add.outer(np.take([0, request.prize if counts else 0, inf], automaton.outcomes), lost).ravel()
        return missed, lost

    def best(self) -> dict[int, int] | None:
        """Each vehicle's set, or None if there is no plan. Under `longest`, a second pass finds the least total."""
        (missed, _, state), shares = self._solve(_longer if self.problem.longest else np.add, inf, self.lost)
        if shares is None or not self.problem.longest:
            return shares
        tied = (self.missed == missed) & (self.lost <= self.lost[state])
        longest = max(self.tables[vehicle][share] for vehicle, share in shares.items())
        return self._solve(np.add, longest + rounding_in(longest), np.where(tied, self.lost, inf))[1]

    def _solve(
        self, combine: Combine, costliest: float, lost: Floats
    ) -> tuple[tuple[float, float, int], dict[int, int] | None]:
        best, shares = (inf, inf, 0), None
        for fewest in _fewest_stops(self.problem):
            balanced = (fewest <= self.sizes) & (self.sizes <= fewest + self.problem.balance)
            tables = {v: np.where(balanced & (table <= costliest), table, inf) for v, table in self.tables.items()}
            if self.problem.counts_vehicles:
                tables = {vehicle: _paired(self.sizes > 0, table) for vehicle, table in tables.items()}
            chain, share_out = self._chain(tables, combine)
            costs = chain.values[-1] + (_paired(0, lost) if self.problem.counts_vehicles else lost)
            missed = np.where(costs < inf, self.missed, inf)
            state = int(np.where(missed == missed.min(), costs, inf).argmin())
            if missed[state] < inf and (missed[state], costs[state]) < best[:2]:
                best, shares = (missed[state], costs[state], state), share_out(chain.sets_for(state))
        return best, shares

    def _chain(
        self, tables: dict[int, Values], combine: Combine
    ) -> tuple[_Chain, Callable[[list[int]], dict[int, int]]]:
        """And a function from its layers' sets to the vehicles'. A day's vehicles first share each set among them."""
        if not self.problem.days:
            return _Chain(self.automata, list(tables.values()), combine, self.stopped), lambda sets: dict(
                zip(tables, sets, strict=True)
            )
        crews = [[v for v in tables if self.problem.vehicles[v].day == day] for day in range(self.problem.days)]
        days = [
            _Chain(
                [_by_count(1, len(crew), True)] * len(self.automata), [tables[v] for v in crew], combine, self.stopped
            )
            for crew in crews
        ]

        def share_out(sets: list[int]) -> dict[int, int]:
            found = (
                zip(crew, day.sets_for(served), strict=True)
                for crew, day, served in zip(crews, days, sets, strict=True)
            )
            return {vehicle: share for pairs in found for vehicle, share in pairs}

        return _Chain(self.automata, [day.values[-1] for day in days], combine, self.stopped), share_out
