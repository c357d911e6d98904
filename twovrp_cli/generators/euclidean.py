"""Balanced two-period instances that look like those of Bassetto and Mason."""

from twovrp_cli.generators.common import MOST_POINTS, Document, locations, require, stream, two_period_customers

SIDE = 4000


def generate(n: int = 48, fixed: int = 8, seed: int = 0) -> Document:
    """`n` uniform points, of which the first `fixed`, the depot among them, are in both tours."""
    require("n", n, 2, MOST_POINTS)
    require("fixed", fixed, 1, n)
    points = stream(seed, n, fixed).integers(0, SIDE, (n, 2), endpoint=True)
    return {
        "name": f"euclidean-{n}-{fixed}-{seed:02}",
        "metric": "euc_2d",
        "balance": 1,
        "locations": locations(points),
        "customers": two_period_customers(node < fixed for node in range(1, n)),
    }
