"""The peers that solve one problem each: HGS-CVRP the capacitated one, and LKH the travelling salesman's.

Neither tells of its plans on the way, so a run returns only its last.
"""

import numpy as np

from benchmarks.peers.encoding import Encoding, Found, Unsupported


def _plain_matrix(encoding: Encoding, *keys: str) -> tuple[list[int], np.ndarray]:
    """The places and their costs, with the depot first, if the vehicles are alike and there are only these rules."""
    van = encoding.vans[0]
    places = [van.start, *(client.place for client in encoding.clients)]
    matrix = encoding.costs[van.roads][np.ix_(places, places)]
    is_plain = encoding.keys <= {*keys, "extras"} and van.start == van.end and np.array_equal(matrix, matrix.T)
    if not is_plain or any(other != van for other in encoding.vans):
        raise Unsupported
    return places, matrix


def run_hgs(encoding: Encoding, seconds: float, seed: int) -> Found:
    """It gets the coordinates too, without which it cannot use its move SWAP*."""
    import hygese

    places, matrix = _plain_matrix(encoding, "capacity", "demand")
    if len(encoding.vans[0].capacity) != 1:
        raise Unsupported
    data = {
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
    routes = solver.solve_cvrp(data).routes
    return [(seconds, encoding.plan({van: [node - 1 for node in route] for van, route in enumerate(routes)}))]


def run_lkh(encoding: Encoding, seconds: float, seed: int) -> Found:
    """elkai's public functions take neither a time limit nor a seed, so this calls the one beneath them."""
    from elkai import _elkai

    _, matrix = _plain_matrix(encoding)
    if len(encoding.vans) > 1 or len(matrix) < 3:
        raise Unsupported
    rows = "\n".join(" ".join(map(str, row)) for row in matrix.tolist())
    problem = (
        f"TYPE : TSP\nDIMENSION : {len(matrix)}\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\n"
        f"EDGE_WEIGHT_SECTION\n{rows}\n"
    )
    # A short ascent leaves most of a few seconds to the search.
    settings = {"RUNS": 1000, "SEED": seed + 1, "INITIAL_PERIOD": 100, "TOTAL_TIME_LIMIT": seconds}
    tour = _elkai.solve_problem(
        "".join(f"{k} = {v}\n" for k, v in settings.items()) + "PROBLEM_FILE = :stdin:\n", problem
    )
    depot = tour.index(1)
    return [(seconds, encoding.plan({0: [node - 2 for node in tour[depot + 1 :] + tour[:depot]]}))]
