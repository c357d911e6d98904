"""A stock CP-SAT model as a `python:` method: a circuit with optional nodes for each vehicle. Whole costs only."""

from ortools.sat.python import cp_model

from twovrp_cli import read
from twovrp_cli.peers.encoding import encode


def solve(instance: dict, seed: int, time_limit: float) -> dict | None:
    """Returns a plan only if it is proven optimal, so that a run's time is that of a proof."""
    given = read(instance)
    encoding, customers = encode(given), given.customers
    demands = {client.customer: client.demand for client in encoding.clients}
    model, objective, served, circuits = cp_model.CpModel(), [], [], []
    for number, van in enumerate(encoding.vans):
        costs, used = encoding.costs[van.roads].tolist(), model.new_bool_var("")
        served.append([model.new_bool_var("") if c.allows(number) else model.new_constant(0) for c in customers])
        arcs = [(node, node, ~there) for node, there in enumerate([used, *served[-1]])]
        for tail, origin in enumerate([van.start, *(c.left for c in customers)]):
            for head, destination in enumerate([van.end, *(c.left for c in customers)]):
                if tail != head:
                    arcs.append((tail, head, model.new_bool_var("")))
                    objective.append(costs[origin][destination] * arcs[-1][2])
        model.add_circuit(arcs)
        circuits.append(arcs)
        objective.append(van.fixed * used)
        for there in served[-1]:
            model.add_implication(there, used)
        for dimension, capacity in enumerate(van.capacity):
            model.add(sum(demands[c][dimension] * there for c, there in enumerate(served[-1])) <= capacity)
    for customer, servers in zip(customers, zip(*served, strict=True), strict=True):
        model.add(sum(servers) == customer.visits)
    model.minimize(sum(objective))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.max_time_in_seconds = time_limit
    if solver.solve(model) != cp_model.OPTIMAL:
        return None
    routes = []
    for vehicle, arcs in zip(given.vehicles, circuits, strict=True):
        after, node, stops = {tail: head for tail, head, is_used in arcs if solver.boolean_value(is_used)}, 0, []
        while node := after[node]:
            stops.append(customers[node - 1].id)
        routes.append({"vehicle": vehicle.id, "stops": stops})
    return {"routes": routes}
