"""LKH as a `python:` method, for one symmetric tour. It is free for research only, so the package leaves it out."""

from elkai import _elkai

from twovrp_cli import read
from twovrp_cli.peers.encoding import encode, refuse
from twovrp_cli.peers.hgs import plain_matrix


def solve(instance: dict, seed: int, time_limit: float) -> dict | None:
    """elkai's public functions take neither a time limit nor a seed, so this calls the one beneath them."""
    given = read(instance)
    _, matrix = plain_matrix(encode(given))
    refuse({"several vehicles": len(given.vehicles) > 1, "a single customer": len(matrix) < 3})
    rows = "\n".join(" ".join(map(str, row)) for row in matrix.tolist())
    problem = (
        f"TYPE : TSP\nDIMENSION : {len(matrix)}\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\n"
        f"EDGE_WEIGHT_SECTION\n{rows}\n"
    )
    # A short ascent leaves most of a few seconds to the search.
    settings = {"RUNS": 1000, "SEED": seed + 1, "INITIAL_PERIOD": 100, "TOTAL_TIME_LIMIT": time_limit}
    tour = _elkai.solve_problem(
        "".join(f"{k} = {v}\n" for k, v in settings.items()) + "PROBLEM_FILE = :stdin:\n", problem
    )
    if 1 not in tour:  # the time ran out before its first tour
        return None
    depot = tour.index(1)
    stops = [given.customers[node - 2].id for node in tour[depot + 1 :] + tour[:depot]]
    return {"routes": [{"vehicle": given.vehicles[0].id, "stops": stops}]}
