"""A whole-numbered pooled solution, taken apart where routes meet.

A *hub* is the depot or a customer with several visits, and a *chain* leads from a hub to the next through customers
visited once. What the pooled solution leaves open is which vehicle drives each chain.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.prove.network import Network


class Chain(NamedTuple):
    hubs: tuple[int, int]
    ports: tuple[int, int]
    columns: list[int]
    load: list[float]


class Pooled:
    def __init__(self, network: Network, values: Floats) -> None:
        self.network = network
        used = np.arange(len(values)).repeat(np.rint(values).astype(int))
        self.ports = dict(zip(used.tolist(), network.columns[used][["enter", "leave"]].tolist(), strict=True))
        self.services: dict[int, list[int]] = {}
        for column in used[network.is_service[used]].tolist():
            self.services.setdefault(int(network.tails[column]), []).append(column)
        self.hubs = [node for node in self.services if network.visits[node] > 1]
        self.chains = list(self._chains(used[~network.is_service[used]].tolist()))

    def beyond(self, column: int, port: int) -> int:
        """The column's other port."""
        return sum(self.ports[column]) - port

    def _chains(self, roads: list[int]) -> Iterator[Chain]:
        node_at = {port: node for node, columns in self.services.items() for c in columns for port in self.ports[c]}
        leaving: dict[int, list[int]] = {port: [] for port in node_at}
        for road in roads:
            for port in self.ports[road]:
                leaving[port].append(road)
        hubs = set(self.hubs)
        for first in (port for port, node in node_at.items() if node in hubs):
            while leaving[first]:
                port, columns, nodes = first, [], []
                while True:
                    columns.append(leaving[port].pop())
                    port = self.beyond(columns[-1], port)
                    leaving[port].remove(columns[-1])
                    if node_at[port] in hubs:
                        break
                    nodes.append(node_at[port])
                    columns += self.services[nodes[-1]]
                    port = self.beyond(columns[-1], port)
                load = self.network.loads[nodes].sum(axis=0).tolist()
                yield Chain((node_at[first], node_at[port]), (first, port), columns, load)
