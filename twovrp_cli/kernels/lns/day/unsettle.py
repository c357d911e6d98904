"""What a ruin must add under the rules of a working day, before the absent requests can be put back."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import is_left_out, is_visit, make_absent, remove, visit_at
from twovrp_cli.kernels.lns.state import NOWHERE, Search
from twovrp_cli.kernels.lns.summaries import summarise
from twovrp_cli.kernels.rng import below, uniform


@routine
def unsettle(search: Search, seed: int, second_seed: int) -> None:
    """Half a shipment is of no use. A customer's other visits go in some steps, so that it can change its days."""
    problem, parameters = search.problem, search.parameters
    for index in range(search.step.changed):
        _set_aside_broken_shipments(search, search.changed[index])
    whole = uniform(search.rng) < parameters.whole_requests
    for index in range(search.step.absent):
        if whole or problem.day.orders[search.absent[index]].is_shipment:
            withdraw(search, search.absent[index])
    if problem.day.has_optional:
        _recall_near(search, seed, below(search.rng, parameters.recalled + 1))
        _recall_near(search, second_seed, 1)
        _recall(search, below(search.rng, len(problem.requests)))
    for index in range(search.step.changed):
        summarise(search, search.changed[index])


@routine
def withdraw(search: Search, request: int) -> None:
    for visit in range(search.problem.requests[request].begin, search.problem.requests[request].end):
        if search.vehicle_of[visit] != NOWHERE:
            position = search.position_of[visit] + 0
            remove(search, search.vehicle_of[visit], position, position + 1)


@inline
def _set_aside_broken_shipments(search: Search, vehicle: int) -> None:
    """Those that a long move has split or turned round."""
    problem = search.problem
    for position in range(search.routes[vehicle].count if problem.day.has_cargo else 0):
        visit = visit_at(search, vehicle, position)
        if is_visit(search, 2 * visit) and problem.day.orders[problem.visits[visit].request].is_shipment:
            origin = problem.requests[problem.visits[visit].request].begin
            together = search.vehicle_of[origin] == search.vehicle_of[origin + 1]
            if not together or search.position_of[origin] > search.position_of[origin + 1]:
                make_absent(search, problem.visits[visit].request)


@inline
def _recall_near(search: Search, seed: int, wanted: int) -> None:
    for rank in range(-1, search.neighbours.shape[1]):
        if wanted == 0:
            return
        wanted -= _recall(
            search, search.problem.visits[seed if rank < 0 else search.neighbours[seed, rank] + 0].request
        )


@routine
def _recall(search: Search, request: int) -> bool:
    """Give a request that was left out another chance."""
    if search.day.is_absent[request] or not is_left_out(search, request):
        return False
    order, step = search.problem.day.orders[request], search.step
    step.lost, step.missed = step.lost - order.prize, step.missed - order.missed
    make_absent(search, request)
    return True
