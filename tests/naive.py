"""Slow and obvious twins of the fast code."""

from dataclasses import replace
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product
from math import fsum, inf

from twovrp_cli.model.coverage import left_out_requests
from twovrp_cli.model.evaluator import Pricer, evaluate
from twovrp_cli.model.linked import Aim
from twovrp_cli.model.plan import Reload, Rest, Visit


def exhaustive(instance, partial=False):
    """The least cost of a plan that the evaluator accepts, or None. Good for up to about six customers."""
    plan = exhaustive_plan(instance, partial)
    return None if plan is None else evaluate(instance, plan, partial).cost


def exhaustive_plan(instance, partial=False, fewest_vehicles=False):
    """The best plan, or None. Under `longest`, ties go to the lower total."""
    if instance.may_wait:
        return _best_linked_plan(instance, partial, fewest_vehicles)
    fleet, requests = range(len(instance.vehicles)), instance.requests()
    routes, pricer = {}, Pricer(instance)
    best, best_plan = (inf, inf, inf), None
    for choice in product(*(_crews(instance, request, partial) for request in requests)):
        served = [(request.customers, crew) for request, crew in zip(requests, choice, strict=True)]
        shares = [(v, tuple(c for customers, crew in served if v in crew for c in customers)) for v in fleet]
        counts = [len(share) for _, share in shares]
        if instance.balance is not None and max(counts) - min(counts) > instance.balance:
            continue
        routes.update({share: best_route(pricer, *share) for share in shares if share not in routes})
        costs = [routes[share][0] for share in shares]
        prizes = [request.prize for request, crew in zip(requests, choice, strict=True) if not crew]
        cost = (max(costs) if instance.objective == "longest" else fsum(costs)) + sum(filter(None, prizes))
        value = (prizes.count(None), fewest_vehicles * sum(map(bool, counts)), round(cost, 9), fsum(costs))
        if cost < inf and value < best:
            best, best_plan = value, tuple(routes[share][1] for share in shares)
    assert best_plan is None or evaluate(instance, best_plan, partial).feasible
    return best_plan


def _best_linked_plan(instance, partial, fewest_vehicles):
    """No route can be priced by itself, so every plan is tried."""
    fleet, best, best_plan = range(len(instance.vehicles)), (inf, inf, inf), None
    shipped = [request for request in instance.requests() if request.customers[0] in instance.shipment_of]
    others = [r._replace(customers=(c,)) for r in instance.requests() if r not in shipped for c in r.customers]
    pricer = Pricer(instance, Aim.ANY)

    @cache
    def routes(vehicle, share):
        breaks = len(instance.vehicles[vehicle].breaks)
        every = (own for route in _routes(instance, vehicle, share) for own in with_breaks(route, breaks))
        return [route for route in every if not pricer(vehicle, route)[1]] if share else [()]

    for choice in product(*(_crews(instance, request, partial) for request in shipped + others)):
        served = list(zip(shipped + others, choice, strict=True))
        shares = [tuple(c for request, crew in served if v in crew for c in request.customers) for v in fleet]
        for plan in product(*map(routes, fleet, shares)):
            if (checked := evaluate(instance, plan, partial, Aim.CHEAPEST)).feasible:
                missed = sum(request.prize is None for request in left_out_requests(instance, checked.unserved))
                driving = fewest_vehicles * sum(map(bool, shares))
                value = (missed, driving, round(checked.cost, 7), fsum(route.cost for route in checked.routes))
                best, best_plan = (value, plan) if value < best else (best, best_plan)
    return best_plan


def _crews(instance, request, partial):
    """Each set of vehicles that could serve the request together."""
    customers, crews = [instance.customers[c] for c in request.customers], [()] * (partial or request.prize is not None)
    for size in range(1, len(instance.vehicles) + 1):
        for crew in combinations(range(len(instance.vehicles)), size):
            days = {instance.vehicles[v].day or v for v in crew}
            if len(days) == size and all(
                days in map(set, c.patterns) if c.patterns else size == c.visits for c in customers
            ):
                crews.append(crew)
    return crews


def best_route(pricer, vehicle, customers):
    """The cost and entries of the vehicle's best route through exactly these customers."""
    instance, van = pricer.instance, pricer.instance.vehicles[vehicle]
    if not customers and not van.drives_when_idle:
        return 0.0, ()
    # A break makes no route cheaper, and mends no other rule.
    restless = Pricer(replace(instance, vehicles=tuple(replace(v, breaks=()) for v in instance.vehicles)))
    hopeful, best = [], (inf, ())
    for route in _routes(instance, vehicle, customers):
        priced, violations = restless(vehicle, route)
        broken = {violation.rule for violation in violations}
        if broken & {"vehicles", "skills", "max_stops"} or ("floor" in broken and not van.reload):
            return best  # no other order would help
        hopeful += [] if broken else [(priced.cost, route)]
    for least, route in sorted(hopeful, key=lambda pair: pair[0]):
        for entries in with_breaks(route, len(van.breaks)) if least < best[0] else ():
            priced, violations = pricer(vehicle, entries)
            best = (priced.cost, entries) if not violations and priced.cost < best[0] else best
    return best


def _routes(instance, vehicle, customers):
    reloading = instance.vehicles[vehicle].reload
    gaps = [(), *((Reload(place),) for place in (reloading.at if reloading else ()))]
    for order in permutations(customers):
        if all(order.index(s.origin) < order.index(s.destination) for s in instance.shipments if s.origin in order):
            for turns in product(*(_directions(instance.customers[c], vehicle) for c in order)):
                for reloads in product(gaps, repeat=max(len(order) - 1, 0)):
                    visits = map(Visit, order, turns)
                    yield tuple(
                        e for visit, after in zip(visits, (*reloads, ()), strict=False) for e in (visit, *after)
                    )


def with_breaks(route, breaks):
    for taken in (numbers for size in range(breaks + 1) for numbers in combinations(range(breaks), size)):
        for legs in combinations_with_replacement(range(len(route) + 1), len(taken)):
            entries = list(route)
            for number, leg in reversed(list(zip(taken, legs, strict=True))):
                entries.insert(leg, Rest(number))
            yield tuple(entries)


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
