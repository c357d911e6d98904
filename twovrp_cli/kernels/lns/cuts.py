"""Where the long moves cut the routes. They move stretches that no ruin of short strings could.

A *cut* is the gap before a position. Most cuts are hopeless, so a move draws several sets of them and makes the best.
It returns a visit at two of its cuts, as seeds for the ruin that follows.
"""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import customer_at
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.rng import below, uniform

OTHER_CUT = 0.7  # the chance that another route is cut at its next neighbour


@routine
def cut_near(search: Search, visit: int, vehicle: int, side: int) -> int:
    """A cut in the vehicle's route before (side 0) or after (1) one of the visit's nearest neighbours there."""
    own = search.vehicle_of[visit] == vehicle
    chance = search.parameters.own_cut if own else OTHER_CUT
    for rank in range(search.neighbours.shape[1]):
        neighbour = search.neighbours[visit, rank]
        if search.vehicle_of[neighbour] == vehicle:
            position = search.position_of[neighbour] + 0
            adjacent = own and abs(position - search.position_of[visit]) < 2
            if not adjacent and uniform(search.rng) < chance:
                return position + side
    return search.routes[vehicle].count * below(search.rng, 2)


@inline
def visit_by(search: Search, vehicle: int, cut: int) -> int:
    return customer_at(search, vehicle, max(min(cut, search.routes[vehicle].count - 1), 0))
