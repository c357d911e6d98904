"""Slow and obvious twins of the fast code."""

from itertools import combinations, pairwise, permutations, product
from math import fsum, inf

from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.plan import Visit


def exhaustive(instance):
    """The least cost of a plan that the evaluator accepts, or None. Good for up to about six customers."""
    plan = exhaustive_plan(instance)
    return None if plan is None else evaluate(instance, plan).cost


def exhaustive_plan(instance):
    """The best plan, or None. Under `longest`, ties go to the lower total."""
    fleet = range(len(instance.vehicles))
    routes = {}
    best, best_plan = (inf, inf), None
    for servers in product(*(combinations(fleet, customer.visits) for customer in instance.customers)):
        shares = [(v, tuple(c for c, chosen in enumerate(servers) if v in chosen)) for v in fleet]
        counts = [len(share) for _, share in shares]
        if instance.balance is not None and max(counts) - min(counts) > instance.balance:
            continue
        routes.update({share: best_route(instance, *share) for share in shares if share not in routes})
        costs = [routes[share][0] for share in shares]
        value = (round(max(costs), 9) if instance.objective == "longest" else fsum(costs), fsum(costs))
        if value < best:
            best, best_plan = value, tuple(routes[share][1] for share in shares)
    assert best_plan is None or evaluate(instance, best_plan).feasible
    return best_plan


def best_route(instance, vehicle, customers):
    """The cost and visits of the vehicle's best route through exactly these customers."""
    best = (inf, ())
    for order in permutations(customers):
        for turns in product(*(_directions(instance.customers[c], vehicle) for c in order)):
            route = tuple(map(Visit, order, turns))
            checked = evaluate(instance, tuple(route if v == vehicle else () for v in range(len(instance.vehicles))))
            broken = {violation.split(":")[0] for violation in checked.violations} - {"visits", "balance"}
            if broken & {"capacity", "floor", "vehicles"}:  # no other order would help
                return inf, ()
            if not broken and checked.cost < best[0]:
                best = (checked.cost, route)
    return best


def _directions(customer, vehicle):
    if customer.left == customer.right and customer.inside(vehicle, False) == customer.inside(vehicle, True):
        return [False]
    return [reverse for reverse in (False, True) if customer.inside(vehicle, reverse) < inf]


def tour_length(matrix, tour):
    return sum(matrix[a][b] for a, b in pairwise([*tour, tour[0]]))


def pyramidal_tours(nodes):
    """Every tour that climbs from the first node to the last and comes back down."""
    first, *middle, last = nodes
    for climbing in product((True, False), repeat=len(middle)):
        up = [node for node, climbs in zip(middle, climbing, strict=True) if climbs]
        yield [first, *up, last, *(node for node in reversed(middle) if node not in up)]


def is_kalmanson(matrix):
    """By the definition: of the three ways to pair any four nodes, the crossing one is the longest."""
    return all(
        max(matrix[i][j] + matrix[k][m], matrix[i][m] + matrix[j][k]) <= matrix[i][k] + matrix[j][m]
        for i, j, k, m in combinations(range(len(matrix)), 4)
    )


def sorted_two_tours(matrix, fixed, balance=1):
    """The least length of two balanced tours that both keep the order of the matrix."""
    free = [node for node in range(1, len(matrix)) if not fixed[node]]
    return min(
        (
            tour_length(matrix, [node for node in range(len(matrix)) if node not in free or node in first])
            + tour_length(matrix, [node for node in range(len(matrix)) if node not in first])
            for count in range(len(free) + 1)
            if abs(len(free) - 2 * count) <= balance
            for first in combinations(free, count)
        ),
        default=inf,
    )
