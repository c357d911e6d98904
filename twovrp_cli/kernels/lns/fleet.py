"""The vehicles that stand idle. One of each kind, its *spare*, stands for all the others."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import NOWHERE


@routine
def list_spares(search: Search) -> None:
    start = search.start
    start.spares = start.driving = 0
    for slot in range(start.active):
        vehicle = search.active[slot] + 0
        if search.routes[vehicle].count:
            start.driving += 1
        elif spare_like(search, vehicle, NOWHERE) == NOWHERE:
            search.spares[start.spares] = vehicle
            start.spares += 1


@inline
def count_driving(search: Search) -> int:
    """Before the present step."""
    driving = 0
    for slot in range(search.start.active):
        vehicle = search.active[slot]
        driving += (search.saved_routes if search.routes[vehicle].changed else search.routes)[vehicle].count > 0
    return driving


@inline
def spare_like(search: Search, vehicle: int, otherwise: int) -> int:
    """Taking any idle vehicle of its kind would make ever more of them active."""
    for slot in range(search.start.spares):
        if search.problem.vehicles[search.spares[slot]].kind == search.problem.vehicles[vehicle].kind:
            return search.spares[slot] + 0
    return otherwise


@inline
def update_spares(search: Search) -> None:
    """After a step that is kept."""
    for index in range(search.step.changed):
        vehicle = search.changed[index]
        if search.routes[vehicle].count == 0 or search.saved_routes[vehicle].count == 0:
            list_spares(search)
            return
