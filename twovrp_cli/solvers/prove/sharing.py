"""Shares the roads of a pooled solution out between the two vehicles, or finds a part of it that rules this out.

Each vehicle needs chains that form one cycle through all hubs, and that it has room for. The search keeps the *reason*
of each step, a set of chains as the bits of an integer, so that it can skip choices that play no part in a conflict.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import or_, sub
from typing import NamedTuple

import numpy as np

from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.prove.chains import Pooled
from twovrp_cli.solvers.prove.network import Network
from twovrp_cli.solvers.tracker import Unfinished

NOBODY = -1


class _Path(NamedTuple):
    far_end: int
    chains: int
    reason: int


@dataclass
class _State:
    owner: list[int]  # [chain]
    reason: list[int]  # [chain]
    taken: list[dict[int, tuple[tuple[int, int], ...]]]  # [vehicle][hub] its chains there, each with its port
    paths: list[dict[int, _Path]]  # [vehicle][hub] the one that ends there
    room: list[list[float]]  # [vehicle][dimension]

    def copy(self) -> "_State":
        return _State(self.owner[:], self.reason[:], [*map(dict, self.taken)], [*map(dict, self.paths)], self.room[:])


class Sharing:
    def __init__(self, network: Network, values: Floats, stopped: Callable[[], bool]) -> None:
        self.network, self.stopped = network, stopped
        pooled = Pooled(network, values)
        self.ports, self.services, self.chains = pooled.ports, pooled.services, pooled.chains
        self.passages = {hub: {tuple(sorted(self.ports[c])): c for c in self.services[hub]} for hub in pooled.hubs}
        self.at = {hub: [n for n, chain in enumerate(self.chains) if hub in chain.hubs] for hub in pooled.hubs}
        self.conflicts = [0] * len(self.chains)

    def solve(self) -> list[list[int]] | Floats:
        """The columns of each vehicle; or else how often to use some columns so that no plan can use them all."""
        room = self.network.capacity - self.network.loads[list(self.at)].sum(axis=0)
        # Without loads first, since a conflict among the cycles alone is smaller.
        for limits in (np.full_like(room, np.inf), room):
            paths = {hub: _Path(hub, 0, 0) for hub in self.at}
            none = len(self.chains)
            start = _State(
                [NOBODY] * none, [0] * none, [dict.fromkeys(paths, ())] * 2, [paths] * 2, limits.tolist()
            ).copy()
            alike = np.array_equal(*limits)
            found = self._part_twins(start, limits is room) or self._search(start, (0,) if alike else (0, 1))
            if isinstance(found, int):
                return self._usage(found)
            shared = found
        return [self._columns(shared, vehicle) for vehicle in (0, 1)]

    def _part_twins(self, state: _State, by_load: bool) -> int:
        """Of two equal chains between the same ports, each vehicle needs one, and it does not matter which."""
        if len(self.at) <= 2:
            return 0
        seen: dict[tuple[float, ...], int] = {}
        for number, chain in enumerate(self.chains):
            twin = seen.setdefault((*sorted(chain.ports), *(chain.load if by_load else ())), number)
            is_free = twin != number and state.owner[twin] == state.owner[number] == NOBODY
            if is_free and (conflict := self._give(state, twin, 0, 1 << number)):
                return conflict
        return 0

    def _search(self, state: _State, vehicles: tuple[int, ...] = (0, 1)) -> _State | int:
        """A state in which every chain has an owner, or the reason why there is none."""
        if self.stopped():
            raise Unfinished
        if NOBODY not in state.owner:
            return state
        chain, reasons = self._next_chain(state), 0
        # The bit beyond those of the chains marks what follows from this choice.
        choice = 1 << len(self.chains) + chain
        for vehicle in vehicles:
            child = state.copy()
            found = self._give(child, chain, vehicle, choice) or self._search(child)
            if isinstance(found, _State) or not found & choice:
                return found
            reasons |= found ^ choice
        self.conflicts[chain] += 1
        return reasons

    def _next_chain(self, state: _State) -> int:
        """Where most is decided already, and where choices have failed before."""
        first, second = state.taken

        def urgency(number: int) -> tuple[float, int]:
            one, other = self.chains[number].hubs
            taken = len(first[one]) + len(first[other]) + len(second[one]) + len(second[other])
            return (0.5 + taken) * (1 + self.conflicts[number]), len(self.chains[number].columns)

        return max((number for number, owner in enumerate(state.owner) if owner == NOBODY), key=urgency)

    def _give(self, state: _State, first: int, vehicle: int, reason: int) -> int:
        """Give it the chain, and draw the consequences. Returns the reason of a conflict, or 0."""
        gifts = [(first, vehicle, reason)]
        for number, vehicle, cause in gifts:
            if state.owner[number] == NOBODY:
                state.owner[number], state.reason[number] = vehicle, cause | 1 << number
                for rule in (self._pass_hubs, self._avoid_short_cycles, self._keep_limits):
                    if conflict := rule(state, number, vehicle, gifts):
                        return conflict
            elif state.owner[number] != vehicle:
                return cause | state.reason[number]
        return 0

    def _pass_hubs(self, state: _State, number: int, vehicle: int, gifts: list[tuple[int, int, int]]) -> int:
        taken = state.taken[vehicle]
        for hub, port in zip(self.chains[number].hubs, self.chains[number].ports, strict=True):
            taken[hub] += ((number, port),)
            if len(taken[hub]) > 1:
                reason = reduce(or_, (state.reason[chain] for chain, _ in taken[hub]))
                if tuple(sorted(port for _, port in taken[hub])) not in self.passages[hub]:
                    return reason
                gifts += [(other, 1 - vehicle, reason) for other in self.at[hub] if state.owner[other] == NOBODY]
        return 0

    def _avoid_short_cycles(self, state: _State, number: int, vehicle: int, gifts: list[tuple[int, int, int]]) -> int:
        paths, hubs = state.paths[vehicle], self.chains[number].hubs
        one, other = paths[hubs[0]], paths[hubs[1]]
        reason = one.reason | other.reason | state.reason[number]
        if one.far_end == hubs[1]:
            return reason if one.chains + 1 < len(self.at) else 0
        count = one.chains + other.chains + 1
        paths[one.far_end], paths[other.far_end] = (
            _Path(other.far_end, count, reason),
            _Path(one.far_end, count, reason),
        )
        if count + 1 < len(self.at):
            closing = (n for n in self.at[one.far_end] if other.far_end in self.chains[n].hubs)
            gifts += [(n, 1 - vehicle, reason) for n in closing if state.owner[n] == NOBODY]
        return 0

    def _keep_limits(self, state: _State, number: int, vehicle: int, _: list[tuple[int, int, int]]) -> int:
        state.room[vehicle] = [*map(sub, state.room[vehicle], self.chains[number].load)]
        if min(state.room[vehicle]) >= 0:
            return 0
        loaded = (n for n, chain in enumerate(self.chains) if state.owner[n] == vehicle and len(chain.columns) > 1)
        return reduce(or_, (state.reason[n] for n in loaded), state.reason[number])

    def _usage(self, reason: int) -> Floats:
        chains = [chain for number, chain in enumerate(self.chains) if reason >> number & 1]
        columns = [column for chain in chains for column in chain.columns]
        columns += [column for hub in {hub for chain in chains for hub in chain.hubs} for column in self.services[hub]]
        return np.bincount(columns, minlength=len(self.network.columns)).astype(float)

    def _columns(self, state: _State, vehicle: int) -> list[int]:
        own = [chain for chain, owner in zip(self.chains, state.owner, strict=True) if owner == vehicle]
        passed = {hub: tuple(sorted(port for _, port in taken)) for hub, taken in state.taken[vehicle].items() if taken}
        return [column for chain in own for column in chain.columns] + [self.passages[h][p] for h, p in passed.items()]
