"""Links the chains of a pooled solution into routes for three or more identical vehicles, by trying every way."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.prove.chains import Chain, Pooled
from twovrp_cli.solvers.prove.network import Network
from twovrp_cli.solvers.tracker import Unfinished


class _Attempt(NamedTuple):
    done: list[list[int]]  # the columns of each finished route
    free: list[Chain]
    # The route under way:
    columns: list[int]
    hubs: list[int]
    port: int
    room: Floats


class Linking:
    def __init__(self, network: Network, values: Floats, stopped: Callable[[], bool]) -> None:
        self.network, self.values, self.stopped = network, values, stopped
        self.pooled = pooled = Pooled(network, values)
        self.service_at = {port: c for hub in pooled.hubs for c in pooled.services[hub] for port in pooled.ports[c]}

    def solve(self) -> list[list[int]] | Floats:
        """The columns of each vehicle that drives; or else the whole solution, which no plan can use."""
        attempts = [self._at_the_depot([], self.pooled.chains)]
        while attempts:
            if self.stopped():
                raise Unfinished
            attempt = attempts.pop()
            if attempt.free:
                attempts += self._extended(attempt)
            elif self._is_balanced(attempt.done):
                return attempt.done
        return self.values

    def _at_the_depot(self, done: list[list[int]], free: list[Chain]) -> _Attempt:
        _, way_out = self.pooled.ports[self.pooled.services[0][0]]
        return _Attempt(done, free, [], [], way_out, self.network.capacity[0])

    def _extended(self, attempt: _Attempt) -> Iterator[_Attempt]:
        onward = [chain for chain in attempt.free if attempt.port in chain.ports]
        # The vehicles are alike, so it does not matter which route comes next.
        for chain in onward if attempt.columns else onward[:1]:
            arrival = sum(chain.ports) - attempt.port
            hub, service = chain.hubs[chain.ports.index(arrival)], self.service_at[arrival]
            room = attempt.room - chain.load - self.network.loads[hub]
            if hub in attempt.hubs or room.min() < 0:
                continue
            columns = [*attempt.columns, *chain.columns, service]
            free = [other for other in attempt.free if other is not chain]
            if hub == 0:
                yield self._at_the_depot([*attempt.done, columns], free)
            else:
                port = self.pooled.beyond(service, arrival)
                yield _Attempt(attempt.done, free, columns, [*attempt.hubs, hub], port, room)

    def _is_balanced(self, routes: list[list[int]]) -> bool:
        stops = [int(self.network.is_service[columns].sum()) - 1 for columns in routes]
        fewest = min(stops) if len(routes) == len(self.network.capacity) else 0
        return max(stops) - fewest <= self.network.balance
