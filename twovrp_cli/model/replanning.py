"""A new plan beside the one that it was made from: who keeps which route, and what has changed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from twovrp_cli.model.instance import Id, Instance
from twovrp_cli.model.plan import Plan, visits_of
from twovrp_cli.model.result import Route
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


def changes(instance: Instance, old: Plan, routes: Sequence[Route]) -> list[str]:
    """In sentences."""
    before = {
        vehicle.id: [instance.customers[visit.customer].id for visit in visits_of(route)]
        for vehicle, route in zip(instance.vehicles, old, strict=True)
    }
    after = {route.vehicle: [stop.customer for stop in route.stops if stop.customer is not None] for route in routes}
    found = [*_moves(instance, _servers(before), _servers(after)), *_new_orders(before, after)]
    same = [str(vehicle) for vehicle, stops in after.items() if stops and stops == before[vehicle]]
    if not found:
        return ["every stop keeps its vehicle and its place in the route"]
    return found + [f"these routes are as they were: {first_few(same, MOST_NAMED)}"] * bool(same)


def _servers(routes: dict[Id, list[Id]]) -> dict[Id, list[Id]]:
    servers = defaultdict(list)
    for vehicle, stops in routes.items():
        for name in stops:
            servers[name].append(vehicle)
    return servers


def _moves(instance: Instance, before: dict[Id, list[Id]], after: dict[Id, list[Id]]) -> Iterator[str]:
    groups = defaultdict(list)
    for name in (customer.id for customer in instance.customers):
        lost, gained = (
            [v for v in one[name] if v not in other[name]] for one, other in ((before, after), (after, before))
        )
        if lost or gained:
            groups[_vehicles(lost), _vehicles(gained)].append(str(name))
    for (source, target), names in sorted(groups.items(), key=lambda group: bool(group[0][0])):
        if source and target:
            what = f"moved from {source} to {target}"
        else:
            what = f"taken off {source}" if source else f"added to {target}"
        yield f"{what}: {first_few(names, MOST_NAMED)}"


def _new_orders(before: dict[Id, list[Id]], after: dict[Id, list[Id]]) -> Iterator[str]:
    def kept(stops: list[Id], others: list[Id]) -> list[Id]:
        return list(filter(set(others).__contains__, stops))

    if changed := [str(v) for v, stops in after.items() if kept(stops, before[v]) != kept(before[v], stops)]:
        yield f"these vehicles visit their old stops in a new order: {first_few(changed, MOST_NAMED)}"


def _vehicles(names: Sequence[Id]) -> str:
    return " and ".join(map(vehicle_name, names))
