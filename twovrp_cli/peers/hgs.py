"""HGS-CVRP, through hygese. It does not tell of its plans on the way, so a run returns only its last."""

from time import perf_counter
from typing import Any

import numpy as np

from twovrp_cli.peers.encoding import Encoding, Found, refuse


def plain_matrix(encoding: Encoding, *keys: str) -> tuple[list[int], np.ndarray]:
    """The places and their costs, with the depot first, if the vehicles are alike and there are only these rules."""
    van = encoding.vans[0]
    places = [van.start, *(client.place for client in encoding.clients)]
    matrix = encoding.costs[van.roads][np.ix_(places, places)]
    encoding.require_none_of(*sorted(encoding.keys - {*keys, "extras"}))
    refuse(
        {
            "routes that do not return": van.start != van.end,
            "asymmetric distances": not np.array_equal(matrix, matrix.T),
            "vehicles that differ": any(other != van for other in encoding.vans),
        }
    )
    return places, matrix


def check(encoding: Encoding) -> None:
    plain_matrix(encoding, "capacity", "demand")
    loads = len(encoding.vans[0].capacity)
    refuse({"vehicles without a capacity": loads == 0, "several kinds of load": loads > 1})


def search(encoding: Encoding, seconds: float, seed: int) -> Found:
    """It gets the coordinates too, without which it cannot use its move SWAP*."""
    import hygese

    places, matrix = plain_matrix(encoding, "capacity", "demand")
    data: dict[str, Any] = {
        "distance_matrix": matrix.astype(float),
        "demands": np.array([0, *(client.demand[0] for client in encoding.clients)], float),
        "vehicle_capacity": encoding.vans[0].capacity[0],
    }
    # Left to itself it takes 30% more vehicles than the demand needs, and is faster than with one for each customer.
    if len(encoding.vans) < len(encoding.clients):
        data["num_vehicles"] = len(encoding.vans)
    if encoding.points is not None:
        x, y = (encoding.points[places] - encoding.points.min(axis=0)).T
        data |= {"x_coordinates": x.copy(), "y_coordinates": y.copy()}
    # Its generator takes the seed 0 for 1.
    solver = hygese.Solver(hygese.AlgorithmParameters(seed=seed + 1, timeLimit=seconds), verbose=False)
    began = perf_counter()
    routes = {van: [node - 1 for node in route] for van, route in enumerate(solver.solve_cvrp(data).routes)}
    return [(perf_counter() - began, encoding.plan(routes))] if routes else []
