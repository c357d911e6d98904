"""The evaluator's view of a vehicle's floor. A placement is the corner of an item that is nearest the origin."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from twovrp_cli.model.instance import Customer, Vehicle
from twovrp_cli.model.layouts import GaveUp, find_layout
from twovrp_cli.model.plan import Placements
from twovrp_cli.model.terms import LIMIT_TOLERANCE, Pair
from twovrp_cli.model.violation import Violation, by_vehicle


def lay_out(
    vehicle: Vehicle, customers: Sequence[Customer], given: Sequence[Placements | None]
) -> tuple[list[Placements | None], list[Violation]]:
    """Each stop's placements (None without items or a floor), and the violations, whose stops count in `customers`.

    Given placements are checked; where a stop with items has none, a layout of the whole load is searched for.
    """
    if vehicle.floor is None:
        return [None] * len(customers), []
    faults = [
        by_vehicle("floor", vehicle, what, stop, customers[stop])
        for stop, what in _faults(vehicle.floor, customers, given)
    ]
    layout = [corners or None for corners in given]
    if any(customer.items and corners is None for customer, corners in zip(customers, given, strict=True)):
        layout, failure = _search(vehicle.floor, customers)
        faults += [by_vehicle("floor", vehicle, what) for what in failure]
    return layout, faults


def _search(floor: Pair, customers: Sequence[Customer]) -> tuple[list[Placements | None], list[str]]:
    items = [item for customer in customers for item in customer.items]
    load = f"its {len(items)} items" if len(items) > 1 else "its item"
    where = f"{load} on a floor of {floor[0]:.10g} by {floor[1]:.10g}"
    try:
        found = find_layout(floor, items)
    except GaveUp:
        advice = "one may exist, so give `placements` if you know one"
        return [None] * len(customers), [f"has no known layout for {where}; {advice}"]
    if found is None:
        return [None] * len(customers), [f"cannot fit {where} in any layout"]
    corners = iter(found)
    return [tuple(islice(corners, len(customer.items))) or None for customer in customers], []


def _faults(
    floor: Pair, customers: Sequence[Customer], given: Sequence[Placements | None]
) -> Iterator[tuple[int, str]]:
    margins = [LIMIT_TOLERANCE * side for side in floor]
    boxes = []
    for stop, (customer, corners) in enumerate(zip(customers, given, strict=True)):
        if corners is None:
            continue
        if len(corners) != len(customer.items):
            yield stop, f"has {len(corners)} placements for the {len(customer.items)} items of customer {customer.id}"
            continue
        for number, (corner, size) in enumerate(zip(corners, customer.items, strict=True), 1):
            name = f"item {number} of customer {customer.id}"
            spans = [(corner[axis], corner[axis] + size[axis]) for axis in (0, 1)]
            boxes.append((stop, name, spans))
            if not all(-margins[a] <= spans[a][0] and spans[a][1] <= floor[a] + margins[a] for a in (0, 1)):
                yield stop, f"has {name} over the edge of its floor"
    for (stop, name, spans), (_, other, others) in combinations(boxes, 2):
        if all(min(spans[a][1], others[a][1]) - max(spans[a][0], others[a][0]) > margins[a] for a in (0, 1)):
            yield stop, f"has {name} overlapping {other}"
