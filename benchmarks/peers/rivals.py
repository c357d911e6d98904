"""Each peer on one core.

The clock starts once the model is built, as ours starts once the file is read.
"""

from collections import defaultdict
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np

from benchmarks.peers.encoding import Client, Encoding, Found, Van
from benchmarks.peers.specialists import run_hgs, run_lkh
from twovrp_cli.model.plan import Plan, Reload

TIMED_BY_OTHERS = ("late_penalty", "max_ride", "links")  # which only OR-Tools can model
# OR-Tools' best way to a first plan under each of these rules.
FIRST_PLANS = {"links": "PATH_CHEAPEST_ARC", "max_ride": "LOCAL_CHEAPEST_INSERTION", "split": "SAVINGS"}
LEFT_OUT = 10**10  # Under ride limits, OR-Tools finds more plans if it may begin with stops left out at this cost.


def _pyvrp_model(encoding: Encoding) -> tuple[Any, list[list[int]], list[int], list[int]]:
    """The model, and by its numbers the vans of each type, the places of the depots, and our clients.

    Ties are load dimensions, which PyVRP handles better than forbidden roads.
    """
    import pyvrp

    encoding.require_none_of(*TIMED_BY_OTHERS)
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


def run_pyvrp(encoding: Encoding, seconds: float, seed: int) -> Found:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data, groups, depots, alone = _pyvrp_model(encoding)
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
    return [
        (min(at, seconds), plan(found)) for at, found in [*solutions, (seconds, result.best)] if found.is_feasible()
    ]


def run_vroom(encoding: Encoding, seconds: float, seed: int) -> Found:
    """Ties are skills. VROOM ends by itself, so each exploration level is a run of its own, with its own time."""
    import vroom

    encoding.require_none_of("max_duration", "reload", "release", "prize", *TIMED_BY_OTHERS)
    ends = {end for shipment in encoding.shipments for end in shipment[:2]}
    ties = sorted({client.vehicles for client in encoding.clients}, key=sorted)

    def window(limits: tuple[int, int | None]) -> vroom.TimeWindow:
        return vroom.TimeWindow(limits[0], 2**31 if limits[1] is None else limits[1])

    def timing(client: Client) -> dict[str, Any]:
        return {"default_service": client.service, "time_windows": [window(client.window)]} if encoding.timed else {}

    found = []
    for level in range(6):
        problem = vroom.Input()
        for roads, (costs, durations) in enumerate(zip(encoding.costs, encoding.durations, strict=True)):
            problem.set_costs_matrix(str(roads), costs.astype(np.uint32))
            problem.set_durations_matrix(str(roads), (durations if encoding.timed else costs).astype(np.uint32))
        for number, van in enumerate(encoding.vans):
            skills = {skill for skill, tie in enumerate(ties) if number in tie}
            shift = window(van.shift) if encoding.timed else None
            prices = vroom.VehicleCosts(fixed=van.fixed)
            problem.add_vehicle(
                vroom.Vehicle(number, van.start, van.end, str(van.roads), van.capacity, skills, shift, costs=prices)
            )
        for number, client in enumerate(encoding.clients):
            load = {"delivery": vroom.Amount(client.demand), "skills": {ties.index(client.vehicles)}}
            if number not in ends:
                problem.add_job(vroom.Job(number, client.place, **load, **timing(client)))
        for *pair, amount in encoding.shipments:
            steps = (
                vroom.ShipmentStep(end, encoding.clients[end].place, **timing(encoding.clients[end])) for end in pair
            )
            problem.add_shipment(*steps, vroom.Amount(amount))
        began = perf_counter()
        solution = problem.solve(exploration_level=level, nb_threads=1)
        took = perf_counter() - began
        if took > seconds:
            break
        jobs = solution.routes.query("type in ('job', 'pickup', 'delivery')").groupby("vehicle_id")["id"]
        found.append((took, encoding.plan({int(van): ids.astype(int).tolist() for van, ids in jobs})))
    return found


def run_ortools(encoding: Encoding, seconds: float, seed: int) -> Found:
    """Guided local search, with ties on the vehicle variable, and matrices in place of Python callbacks."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    encoding.require_none_of("reload", "release")
    clients, vans = encoding.clients, encoding.vans
    depots = sorted({place for van in vans for place in (van.start, van.end)})
    places = [client.place for client in clients] + depots
    starts, ends = ([len(clients) + depots.index(getattr(van, end)) for van in vans] for end in ("start", "end"))
    nodes = pywrapcp.RoutingIndexManager(len(places), len(vans), starts, ends)
    model = pywrapcp.RoutingModel(nodes)
    between = np.ix_(places, places)
    costs = [model.RegisterTransitMatrix(matrix[between].tolist()) for matrix in encoding.costs]
    for number, van in enumerate(vans):
        model.SetArcCostEvaluatorOfVehicle(costs[van.roads], number)
        model.SetFixedCostOfVehicle(van.fixed, number)
    for dimension in range(len(vans[0].capacity)):
        changes = [c.demand[dimension] for c in clients] + [0] * len(depots)
        for origin, destination, amount in encoding.shipments:
            changes[origin], changes[destination] = amount[dimension], -amount[dimension]
        loads = model.RegisterUnaryTransitVector(changes)
        model.AddDimensionWithVehicleCapacity(loads, 0, [van.capacity[dimension] for van in vans], True, str(dimension))
    for number, client in enumerate(clients):
        if len(client.vehicles) < len(vans):
            model.VehicleVar(nodes.NodeToIndex(number)).SetValues(sorted(client.vehicles))
        if client.prize is not None or "max_ride" in encoding.keys:
            model.AddDisjunction([nodes.NodeToIndex(number)], LEFT_OUT if client.prize is None else client.prize)
    for origin, destination in (map(nodes.NodeToIndex, shipment[:2]) for shipment in encoding.shipments):
        model.AddPickupAndDelivery(origin, destination)
        model.solver().Add(model.VehicleVar(origin) == model.VehicleVar(destination))
    for first, then, is_same in encoding.crews:
        one, other = (model.VehicleVar(nodes.NodeToIndex(end)) for end in (first, then))
        model.solver().Add(one == other if is_same else one != other)
    if encoding.timed or encoding.gaps:
        never, service = 2**40, np.array([client.service for client in clients] + [0] * len(depots))[:, None]
        legs = [model.RegisterTransitMatrix((matrix[between] + service).tolist()) for matrix in encoding.durations]
        model.AddDimensionWithVehicleTransits([legs[van.roads] for van in vans], never, never, False, "time")
        clock, limits = model.GetDimensionOrDie("time"), []
        for index, client in zip(map(nodes.NodeToIndex, range(len(clients))), clients, strict=True):
            is_soft = client.late_price is not None and client.window[1] is not None
            limits.append((index, (client.window[0], None) if is_soft else client.window))
            if is_soft:
                clock.SetCumulVarSoftUpperBound(index, client.window[1], client.late_price)
        for first, then, least, most in encoding.gaps:
            one, other = (clock.CumulVar(nodes.NodeToIndex(end)) for end in (first, then))
            model.solver().Add(other >= one + least)
            model.solver().Add(other <= one + (never if most is None else most))
        limits += [(end(number), van.shift) for number, van in enumerate(vans) for end in (model.Start, model.End)]
        for index, (earliest, latest) in limits:
            clock.CumulVar(index).SetRange(earliest, never if latest is None else latest)
        for number, van in enumerate(vans):
            if van.max_duration is not None:
                clock.SetSpanUpperBoundForVehicle(van.max_duration, number)
    found: Found = []
    best = LEFT_OUT if "max_ride" in encoding.keys else np.inf

    def route(van: int) -> list[int]:
        index, stops = model.Start(van), []
        while not model.IsEnd(index := model.NextVar(index).Value()):
            stops.append(nodes.IndexToNode(index))
        return stops

    def record() -> None:
        nonlocal best
        if model.CostVar().Value() < best:
            best = model.CostVar().Value()
            found.append((min(perf_counter() - began, seconds), encoding.plan({v: route(v) for v in range(len(vans))})))

    model.AddAtSolutionCallback(record)
    params = pywrapcp.DefaultRoutingSearchParameters()
    first_plan = next((way for key, way in FIRST_PLANS.items() if key in encoding.keys), "PARALLEL_CHEAPEST_INSERTION")
    params.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, first_plan)
    params.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    params.time_limit.FromMilliseconds(round(1000 * seconds))
    model.CloseModelWithParameters(params)
    began = perf_counter()
    model.SolveWithParameters(params)
    return found


# By package name: the name in the tables, and the run.
PEERS = {
    "pyvrp": ("PyVRP", run_pyvrp),
    "pyvroom": ("VROOM", run_vroom),
    "ortools": ("OR-Tools", run_ortools),
    "hygese": ("HGS-CVRP", run_hgs),
    "elkai": ("LKH", run_lkh),
}
