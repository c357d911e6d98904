"""Each peer on one core. A run returns its plans in the order found, each with the seconds that it took.

The clock starts once the model is built, as ours starts once the file is read.
"""

from collections import defaultdict
from dataclasses import astuple
from time import perf_counter

import numpy as np

from benchmarks.peers.encoding import Encoding
from twovrp_cli.model.plan import Plan

Found = list[tuple[float, Plan]]


def run_pyvrp(encoding: Encoding, seconds: float, seed: int) -> Found:
    """Ties are load dimensions, which PyVRP handles better than forbidden roads."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    clients, vans = encoding.clients, encoding.vans
    ties = sorted({c.vehicles for c in clients if len(c.vehicles) < len(vans)}, key=sorted)
    depots = sorted({place for van in vans for place in (van.start, van.end)})
    groups = defaultdict(list)
    for number, van in enumerate(vans):
        capacity = van.capacity + [len(clients) * (number in tie) for tie in ties]
        groups[(tuple(capacity), van.start, van.end, *astuple(van)[3:])].append(number)

    def window(limits: tuple[int, int | None]) -> dict[str, int]:
        return {"tw_early": limits[0]} | ({} if limits[1] is None else {"tw_late": limits[1]})

    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in encoding.costs[0]],
        [
            pyvrp.Client(
                c.place,
                delivery=c.demand + [int(c.vehicles == tie) for tie in ties],
                service_duration=c.service,
                **window(c.window),
            )
            for c in clients
        ],
        [pyvrp.Depot(place) for place in depots],
        [
            pyvrp.VehicleType(len(members), capacity, *map(depots.index, ends), fixed, profile=roads, **window(shift))
            for (capacity, *ends, roads, fixed, shift), members in groups.items()
        ],
        encoding.costs,
        encoding.durations,
    )
    solutions = []

    class Recorder(pyvrp.IteratedLocalSearchCallbacks):
        def on_best(self, best: pyvrp.Solution) -> None:
            solutions.append((perf_counter() - began, best))

    def plan(solution: pyvrp.Solution) -> Plan:
        unused = [iter(members) for members in groups.values()]
        routes = solution.routes()
        return encoding.plan({next(unused[r.vehicle_type()]): [a.idx for a in r if a.is_client()] for r in routes})

    params = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=Recorder()))
    began = perf_counter()
    result = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False, params=params)
    return [
        (min(at, seconds), plan(found)) for at, found in [*solutions, (seconds, result.best)] if found.is_feasible()
    ]


def run_vroom(encoding: Encoding, seconds: float, seed: int) -> Found:
    """Ties are skills. VROOM ends by itself, so each exploration level is a run of its own, with its own time."""
    import vroom

    ties = sorted({client.vehicles for client in encoding.clients}, key=sorted)

    def window(limits: tuple[int, int | None]) -> vroom.TimeWindow:
        return vroom.TimeWindow(limits[0], 2**31 if limits[1] is None else limits[1])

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
            timing = {"default_service": client.service, "time_windows": [window(client.window)]}
            load = {"delivery": vroom.Amount(client.demand), "skills": {ties.index(client.vehicles)}}
            problem.add_job(vroom.Job(number, client.place, **load, **(timing if encoding.timed else {})))
        began = perf_counter()
        solution = problem.solve(exploration_level=level, nb_threads=1)
        took = perf_counter() - began
        if took > seconds:
            break
        jobs = solution.routes.query("type == 'job'").groupby("vehicle_id")["id"]
        found.append((took, encoding.plan({int(van): ids.astype(int).tolist() for van, ids in jobs})))
    return found


def run_ortools(encoding: Encoding, seconds: float, seed: int) -> Found:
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
        loads = model.RegisterUnaryTransitVector([c.demand[dimension] for c in clients] + [0] * len(depots))
        model.AddDimensionWithVehicleCapacity(loads, 0, [van.capacity[dimension] for van in vans], True, str(dimension))
    for number, client in enumerate(clients):
        if len(client.vehicles) < len(vans):
            model.VehicleVar(nodes.NodeToIndex(number)).SetValues(sorted(client.vehicles))
    if encoding.timed:
        never, service = 2**40, np.array([client.service for client in clients] + [0] * len(depots))[:, None]
        legs = [model.RegisterTransitMatrix((matrix[between] + service).tolist()) for matrix in encoding.durations]
        model.AddDimensionWithVehicleTransits([legs[van.roads] for van in vans], never, never, False, "time")
        limits = [(nodes.NodeToIndex(number), client.window) for number, client in enumerate(clients)]
        limits += [(end(number), van.shift) for number, van in enumerate(vans) for end in (model.Start, model.End)]
        for index, (earliest, latest) in limits:
            model.GetDimensionOrDie("time").CumulVar(index).SetRange(earliest, never if latest is None else latest)
    found: Found = []
    best = np.inf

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
    params.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    params.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    params.time_limit.FromMilliseconds(round(1000 * seconds))
    model.CloseModelWithParameters(params)
    began = perf_counter()
    model.SolveWithParameters(params)
    return found


# By package name: the name in the tables, and the run.
PEERS = {"pyvrp": ("PyVRP", run_pyvrp), "pyvroom": ("VROOM", run_vroom), "ortools": ("OR-Tools", run_ortools)}
