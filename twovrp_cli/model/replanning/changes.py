"""A new plan beside the one that it was made from: who keeps which route, and what has changed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest

from twovrp_cli.model.instance import Id
from twovrp_cli.model.plan import Plan, visits_of
from twovrp_cli.model.replanning.rest import RestOfDay
from twovrp_cli.model.replanning.ring import is_reordered, messages
from twovrp_cli.model.replanning.whole import WholeDay
from twovrp_cli.model.result import Move, Revision, Route
from twovrp_cli.model.wording import first_few, vehicle_name

MOST_NAMED = 12  # stops in one sentence


def keep_drivers(old: Plan, new: Plan, kinds: Sequence[int]) -> Plan:
    """The new routes, shared out among vehicles of one kind so that the most stops keep their vehicle."""
    owners = defaultdict(list)
    for vehicle, route in enumerate(old):
        for visit in visits_of(route):
            owners[visit.customer].append(vehicle)
    alike: dict[int, list[int]] = defaultdict(list)
    for vehicle, kind in enumerate(kinds):
        alike[kind] += [vehicle] * bool(old[vehicle] or new[vehicle])
    plan = list(new)
    for group in (group for group in alike.values() if len(group) > 1):
        from scipy.optimize import linear_sum_assignment  # which is slow to import

        kept = [Counter(owner for visit in visits_of(new[v]) for owner in owners[visit.customer]) for v in group]
        # Where it makes no difference, a route stays with its vehicle.
        gains = [
            [own[owner] + (owner == source) / (2 * len(group)) for owner in group]
            for source, own in zip(group, kept, strict=True)
        ]
        for source, owner in zip(*linear_sum_assignment(gains, maximize=True), strict=True):
            plan[group[owner]] = new[group[source]]
    return tuple(plan)


def revision(rest: RestOfDay, whole: WholeDay) -> Revision:
    replanning, vehicles = rest.replanning, rest.day.vehicles
    found = tuple(_moves(rest, whole.routes))
    if replanning.now is None:
        return Revision(found, change_costs=whole.change_costs)
    without = tuple(vehicles[position].id for position in sorted(replanning.without))
    ring = tuple(messages(rest, whole, found))
    return Revision(found, ring, whole.change_costs, replanning.now, without, tuple(whole.aboard))


def _moves(rest: RestOfDay, routes: Sequence[Route]) -> Iterator[Move]:
    day, earlier, servers = rest.day, rest.replanning.earlier, defaultdict[Id | None, list[Id]](list)
    for route in routes:
        for stop in route.stops:
            servers[stop.customer].append(route.vehicle)
    for position, customer in enumerate(day.customers):
        before, after = earlier.servers.get(position, ()) if earlier else (), servers[customer.id]
        is_habit = not before and customer.usual_vehicle is not None
        before = [day.vehicles[v].id for v in sorted(customer.usual_vehicle or ())] if is_habit else before
        lost, gained = (
            [*dict.fromkeys(v for v in one if v not in other)] for one, other in ((before, after), (after, before))
        )
        if is_habit:  # Any of its usual vehicles will do.
            lost = lost[: len(gained) if after else 1]
        if earlier or is_habit:
            yield from (Move(customer.id, source, target) for source, target in zip_longest(lost, gained))


def changes(rest: RestOfDay, routes: Sequence[Route]) -> list[str]:
    """In sentences."""
    day, earlier, found = rest.day, rest.replanning.earlier, list(_in_words(_moves(rest, routes)))
    if earlier is None:
        return found or ["every stop keeps its usual vehicle"]
    before = {
        vehicle.id: [day.customers[visit.customer].id for visit in visits_of(route)]
        for vehicle, route in zip(day.vehicles, earlier.plan, strict=True)
    }
    after = {route.vehicle: [stop.customer for stop in route.stops if stop.customer is not None] for route in routes}
    found += _new_orders(before, after)
    same = [str(vehicle) for vehicle, stops in after.items() if stops and stops == before[vehicle]]
    if not found:
        return ["every stop keeps its vehicle and its place in the route"]
    return found + [f"these routes are as they were: {first_few(same, MOST_NAMED)}"] * bool(same)


def _in_words(moves: Iterable[Move]) -> Iterator[str]:
    groups = defaultdict(list)
    for name, own in groupby(moves, lambda move: move.customer):
        _, lost, gained = zip(*own, strict=True)
        groups[_vehicles(lost), _vehicles(gained)].append(str(name))
    for (source, target), names in sorted(groups.items(), key=lambda group: bool(group[0][0])):
        if source and target:
            what = f"moved from {source} to {target}"
        else:
            what = f"taken off {source}" if source else f"added to {target}"
        yield f"{what}: {first_few(names, MOST_NAMED)}"


def _new_orders(before: dict[Id, list[Id]], after: dict[Id, list[Id]]) -> Iterator[str]:
    if changed := [str(v) for v, stops in after.items() if is_reordered(before[v], stops)]:
        yield f"these vehicles visit their old stops in a new order: {first_few(changed, MOST_NAMED)}"


def _vehicles(names: Sequence[Id | None]) -> str:
    return " and ".join(vehicle_name(name) for name in names if name is not None)
