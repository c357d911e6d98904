"""The routing library of OR-Tools."""

from time import perf_counter

import numpy as np

from twovrp_cli.peers.encoding import Encoding, Found

# OR-Tools' best way to a first plan under each of these rules.
FIRST_PLANS = {"links": "PATH_CHEAPEST_ARC", "max_ride": "LOCAL_CHEAPEST_INSERTION", "split": "SAVINGS"}
LEFT_OUT = 10**10  # Under ride limits, OR-Tools finds more plans if it may begin with stops left out at this cost.


def check(encoding: Encoding) -> None:
    encoding.require_none_of("reload", "release")


def search(encoding: Encoding, seconds: float, seed: int) -> Found:
    """Guided local search, with ties on the vehicle variable, and matrices in place of Python callbacks."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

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
            found.append((perf_counter() - began, encoding.plan({v: route(v) for v in range(len(vans))})))

    model.AddAtSolutionCallback(record)
    params = pywrapcp.DefaultRoutingSearchParameters()
    first_plan = next((way for key, way in FIRST_PLANS.items() if key in encoding.keys), "PARALLEL_CHEAPEST_INSERTION")
    params.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, first_plan)
    params.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    params.time_limit.FromMilliseconds(max(round(1000 * seconds), 1))
    model.CloseModelWithParameters(params)
    began = perf_counter()
    model.SolveWithParameters(params)
    return found and [*found, (perf_counter() - began, found[-1][1])]
