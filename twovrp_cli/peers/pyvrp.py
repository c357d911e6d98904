"""PyVRP's iterated local search."""

from collections import defaultdict
from dataclasses import replace
from time import perf_counter
from typing import Any

from twovrp_cli.model.plan import Plan, Reload
from twovrp_cli.peers.encoding import TIMED_BY_OTHERS, Client, Encoding, Found, Van


def check(encoding: Encoding) -> None:
    encoding.require_none_of(*TIMED_BY_OTHERS)


def _model(encoding: Encoding) -> tuple[Any, list[list[int]], list[int], list[int]]:
    """The model, and by its numbers the vans of each type, the places of the depots, and our clients.

    Ties are load dimensions, which PyVRP handles better than forbidden roads.
    """
    import pyvrp

    clients, vans = encoding.clients, encoding.vans
    ties = sorted({c.vehicles for c in clients if len(c.vehicles) < len(vans)}, key=sorted)
    depots = sorted({place for van in vans for place in (van.start, van.end, *van.reloads)})
    groups = defaultdict(list)
    for number, van in enumerate(vans):
        groups[replace(van, capacity=(*van.capacity, *(len(clients) * (number in tie) for tie in ties)))].append(number)
    alone = sorted(set(range(len(clients))) - {end for shipment in encoding.shipments for end in shipment[:2]})

    def given(**values: Any) -> dict[str, Any]:
        return {key: value for key, value in values.items() if value is not None}

    def timing(c: Client, prefix: str = "") -> dict[str, int]:
        times = given(tw_early=c.window[0], tw_late=c.window[1], service_duration=c.service)
        return {prefix + key: time for key, time in times.items()}

    def client(c: Client) -> Any:
        load = c.demand + [int(c.vehicles == tie) for tie in ties]
        return pyvrp.Client(
            c.place, load, release_time=c.release, prize=c.prize or 0, required=c.prize is None, **timing(c)
        )

    def shipment(origin: Client, destination: Client, amount: list[int]) -> Any:
        return pyvrp.Shipment(
            origin.place,
            destination.place,
            amount=amount,
            **timing(origin, "pickup_"),
            **timing(destination, "delivery_"),
        )

    def vehicle_type(van: Van, count: int) -> Any:
        limits = given(
            tw_early=van.shift[0], tw_late=van.shift[1], shift_duration=van.max_duration, max_reloads=van.most_reloads
        )
        start, end, *reloads = map(depots.index, (van.start, van.end, *van.reloads))
        return pyvrp.VehicleType(
            count, van.capacity, start, end, van.fixed, profile=van.roads, reload_depots=reloads, **limits
        )

    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in encoding.costs[0]],
        [client(clients[number]) for number in alone],
        [pyvrp.Depot(place) for place in depots],
        [vehicle_type(van, len(members)) for van, members in groups.items()],
        encoding.costs,
        encoding.durations,
        shipments=[
            shipment(clients[origin], clients[destination], amount)
            for origin, destination, amount in encoding.shipments
        ],
    )
    return data, list(groups.values()), depots, alone


def search(encoding: Encoding, seconds: float, seed: int) -> Found:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data, groups, depots, alone = _model(encoding)
    solutions = []

    class Recorder(pyvrp.IteratedLocalSearchCallbacks):
        def on_best(self, best: pyvrp.Solution) -> None:
            solutions.append((perf_counter() - began, best))

    def stop(activity: Any) -> int | Reload:
        if activity.is_depot():
            return Reload(depots[activity.idx])
        return alone[activity.idx] if activity.is_client() else encoding.shipments[activity.idx][activity.is_delivery()]

    def plan(solution: pyvrp.Solution) -> Plan:
        unused = list(map(iter, groups))
        return encoding.plan({next(unused[r.vehicle_type()]): list(map(stop, r))[1:-1] for r in solution.routes()})

    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=Recorder()))
    began = perf_counter()
    result = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False, params=params)
    solutions.append((perf_counter() - began, result.best))
    return [(at, plan(found)) for at, found in solutions if found.is_feasible()]
