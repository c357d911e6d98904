"""A van and a truck at two depots, with asymmetric roads, little spare capacity and a few restricted customers."""

from math import ceil

import numpy as np

from twovrp_cli.generators.common import MOST_MATRIX_ROWS, Document, apart, require, stream

SIDE = 4000
LONGEST_DETOUR = 1.3
HEAVIEST = 30
VAN_SHARE = 0.4
CUSTOMERS_PER_TIE = 8


def generate(n: int = 40, slack: int = 1, seed: int = 0) -> Document:
    """`n` customers, and `slack` percent more capacity than demand."""
    require("n", n, 2, MOST_MATRIX_ROWS - 2)
    require("slack (in percent)", slack, 0)
    random = stream(seed, n, slack)
    detours = random.uniform(1, LONGEST_DETOUR, (n + 2, n + 2))
    matrix = np.rint(apart(random.uniform(0, SIDE, (n + 2, 2))) * detours).astype(int)
    demands = random.integers(1, HEAVIEST, n, endpoint=True).tolist()
    room = sum(demands) * (1 + slack / 100)
    capacity = {"van": ceil(VAN_SHARE * room), "truck": ceil((1 - VAN_SHARE) * room)}

    # The restrictions follow a split that fits, so that there is always a plan.
    load = {"van": 0, "truck": 0}
    carrier = {}
    for customer in random.permutation(n).tolist():
        carrier[customer] = "van" if load["van"] + demands[customer] <= capacity["van"] else "truck"
        load[carrier[customer]] += demands[customer]
    capacity["truck"] = max(capacity["truck"], load["truck"])

    customers: list[Document] = [{"id": node, "demand": demand} for node, demand in enumerate(demands, 3)]
    for customer in random.permutation(n)[: n // CUSTOMERS_PER_TIE].tolist():
        customers[customer]["vehicles"] = [carrier[customer]]
    return {
        "name": f"fleet-{n}-{slack}-{seed:02}",
        "matrix": matrix.tolist(),
        "vehicles": [
            {"id": "van", "start": 1, "capacity": capacity["van"], "cost_per_distance": 2},
            {"id": "truck", "start": 2, "capacity": capacity["truck"], "cost_per_distance": 3},
        ],
        "customers": customers,
    }
