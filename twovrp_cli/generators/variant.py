"""A family for each rich variant, with two vehicles, or with four for a week.

A hidden plan is drawn first, and each rule is then fitted closely round it. So there is always a plan, and since the
hidden one is a poor one, the rules shut out the routes that would be best without them.
"""

from collections.abc import Callable
from math import ceil, dist, floor

import numpy as np

from twovrp_cli.generators import working_day
from twovrp_cli.generators.common import MOST_MATRIX_ROWS, Document, apart, require, stream
from twovrp_cli.generators.hidden_plan import SIDE, Draft
from twovrp_cli.model.errors import InputError

FLOOR = (600, 240)
# On small instances a vehicle gets no more items than the packer lays out exactly.
FEW_ITEMS, SMALL = 6, 16


def _capacity(draft: Draft, dimensions: int = 1, spare: float = 0.1) -> None:
    for vehicle, route in draft.fleet():
        demands = draft.random.integers(1, 30, (len(route), dimensions), endpoint=True)
        rows = np.vstack([demands, np.ceil(demands.sum(axis=0) * (1 + spare))]).astype(int)
        *amounts, vehicle["capacity"] = (rows[:, 0] if dimensions == 1 else rows).tolist()
        for customer, amount in zip(route, amounts, strict=True):
            customer["demand"] = amount


def _tight_capacities(draft: Draft) -> None:
    _capacity(draft, dimensions=3, spare=0.04)


def _streets(draft: Draft) -> None:
    for customer in draft.customers:
        left = draft.point(customer["id"])
        right = [axis + draft.whole(-draft.spacing, draft.spacing) for axis in left]
        length = ceil(dist(left, right) * draft.random.uniform(1, 1.5))
        backward = None if draft.chance(0.3) else length + draft.whole(0, length / 4)
        customer.update(left=customer["id"], right=draft.add_location(right), forward=length, backward=backward)


def _depots(draft: Draft) -> None:
    """An own van that returns, and a hired one, more expensive by the mile, that starts elsewhere and does not."""
    yard = draft.add_location([draft.whole(0, SIDE), draft.whole(0, SIDE)])
    draft.vehicles[1].update(start=yard, end=None, cost_per_distance=1.3, fixed_cost=SIDE // 5)


def _floor(draft: Draft) -> None:
    """Items are pieces of the floor, cut edge to edge and then trimmed."""
    small = len(draft.customers) <= SMALL
    least, most = (0.85, 0.97) if small else (0.8, 0.95)
    for vehicle, route in draft.fleet():
        vehicle["floor"] = list(FLOOR)
        pieces = [list(FLOOR)]
        while len(pieces) < (min(len(route), FEW_ITEMS) if small else len(route)):
            piece = max(pieces, key=lambda sides: sides[0] * sides[1])
            side = int(piece[1] > piece[0])
            pieces.append(piece.copy())
            piece[side] = draft.whole(0.3 * piece[side], 0.7 * piece[side])
            pieces[-1][side] -= piece[side]
        for piece, stop in zip(pieces, draft.random.permutation(len(route)).tolist(), strict=False):
            route[stop]["items"] = [[max(1, draft.whole(least * side, most * side)) for side in piece]]


def _penalties(draft: Draft) -> None:
    for vehicle, route in draft.fleet():
        for stop, customer in enumerate(route):
            if stop == 0 or draft.chance(0.2):
                customer["vehicles"] = [vehicle["id"]]
            elif draft.chance(0.6):
                wrong_day = draft.vehicles[draft.whole(0, 1)]["id"]
                customer["penalty"] = {wrong_day: draft.whole(0.1 * draft.spacing, draft.spacing)}


def _load_cost(draft: Draft) -> None:
    """A full vehicle costs about three times as much to move as an empty one."""
    for vehicle in draft.vehicles:
        vehicle["cost_per_load"] = round(2 / float(np.ravel(vehicle["capacity"])[0]), 6)


def _traffic(draft: Draft) -> None:
    """Some roads are slow, and all are in the two rush hours."""
    straight = apart(np.array(draft.points))
    draft.keys["durations"] = np.rint(straight * draft.random.uniform(0.7, 1.6, straight.shape)).astype(int).tolist()
    day = draft.spacing * len(draft.customers) / 2
    speeds = ((0, 1), (0.2, 0.5), (0.45, 1.25), (0.8, 0.6), (1.1, 1))
    for vehicle in draft.vehicles:
        vehicle.update(speed=[[round(share * day), speed] for share, speed in speeds], cost_per_time=1)


def _windows(draft: Draft) -> None:
    for vehicle, route in draft.fleet():
        for customer in route:
            customer["service"] = draft.whole(0.05 * draft.spacing, 0.25 * draft.spacing)
        *starts, day = draft.timetable(vehicle, route)
        vehicle["shift"] = [0, ceil(1.1 * day)]
        for customer, start in zip(route, starts, strict=True):
            if draft.chance(0.75):
                width = day * draft.random.uniform(0.15, 0.4)
                opens = start - width * draft.random.random()
                customer["window"] = [max(0, floor(opens)), ceil(opens + width)]


def _latency(draft: Draft) -> None:
    draft.keys["objective"] = "latency"


def _longest(draft: Draft) -> None:
    draft.keys["objective"] = "longest"


# Order matters: rules that add locations come before `_traffic`, and `_windows` comes last but for the
# rules that change windows.
VARIANTS: dict[str, tuple[Callable[[Draft], None], ...]] = {
    "streets": (_streets, _capacity),
    "depots": (_depots, _capacity),
    "capacities": (_tight_capacities,),
    "floor": (_floor,),
    "penalties": (_penalties,),
    "latency": (_latency,),
    "load": (_capacity, _load_cost),
    "traffic": (_capacity, _traffic),
    "windows": (_windows,),
    "longest": (_longest,),
    "mix": (_streets, _depots, _capacity, _penalties, _load_cost, _traffic, _windows),
    "reloads": (working_day.reloads, working_day.releases),
    "pickups": (working_day.pickups,),
    "shipments": (working_day.shipments, _windows),
    "prizes": (_capacity, working_day.prizes),
    "limits": (working_day.limits,),
    "breaks": (_windows, working_day.breaks),
    "hours": (_windows, working_day.opening_hours),
    "week": (_capacity, working_day.week),
    "workday": (working_day.pickups, _windows, working_day.breaks, working_day.opening_hours, working_day.prizes),
}


def draft(variant: str, n: int, seed: int) -> Draft:
    if not isinstance(variant, str) or variant not in VARIANTS:
        raise InputError(f"variant: {variant!r} is not one of {', '.join(VARIANTS)}")
    require("n", n, 2, MOST_MATRIX_ROWS // 2 - 1)
    made = Draft(n, stream(seed, n, *variant.encode()))
    for rule in VARIANTS[variant]:
        rule(made)
    return made


def generate(variant: str, n: int = 14, seed: int = 0) -> Document:
    """`n` customers under the rules of one of `VARIANTS`."""
    return draft(variant, n, seed).document(f"{variant}-{n}-{seed:02}")
