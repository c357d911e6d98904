"""From an instance back to a document that reads as the same instance. Defaults are left out."""

from collections.abc import Mapping
from itertools import groupby
from math import inf
from typing import Any

from twovrp_cli.formats.document.values import clock_text, tidy, time
from twovrp_cli.model.instance import Customer, Inside, Instance, Vehicle
from twovrp_cli.model.metrics import Floats


def instance_document(instance: Instance) -> dict[str, Any]:
    from_metric = instance.matrix is None and any(vehicle.matrix is None for vehicle in instance.vehicles)
    reference = instance.reference
    return _without_none(
        name=instance.name,
        comment=instance.comment,
        locations=_locations(instance),
        metric=instance.metric if from_metric else None,
        matrix=_rows(instance.matrix),
        durations=_rows(instance.durations),
        vehicles=_fleet(instance),
        customers=[_customer(instance, customer) for customer in instance.customers],
        balance=instance.balance,
        objective=None if instance.objective == "cost" else instance.objective,
        reference=reference and {"cost": tidy(reference.cost), "optimal": reference.optimal},
    )


def _without_none(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


def _number(value: float) -> float | None:
    return None if value == inf else tidy(value)


def _rows(matrix: Floats | None) -> list[list[float | None]] | None:
    return None if matrix is None else [[_number(value) for value in row.tolist()] for row in matrix]


def _load(amounts: tuple[float, ...]) -> Any:
    numbers = [_number(amount) for amount in amounts]
    return numbers[0] if len(numbers) == 1 else numbers or None


def _period(instance: Instance, period: tuple[float, float]) -> list[Any] | None:
    def moment(minutes: float) -> Any:
        on_the_clock = instance.clock_times and minutes < 6000 and time(clock_text(minutes)) == minutes
        return clock_text(minutes) if on_the_clock else _number(minutes)

    return None if period == (0, inf) else [moment(minutes) for minutes in period]


def _locations(instance: Instance) -> list[dict[str, Any]]:
    entries: list[dict[str, Any]] = [{"id": name} for name in instance.locations]
    if instance.coordinates is not None:
        for entry, (x, y) in zip(entries, instance.coordinates.tolist(), strict=True):
            entry |= {"lat": tidy(y), "lon": tidy(x)} if instance.geographic else {"x": tidy(x), "y": tidy(y)}
    for place, extras in instance.location_extras.items():
        if any(extras.values()):
            entries[place]["extras"] = dict(extras)
    return entries


def _fleet(instance: Instance) -> list[dict[str, Any]]:
    entries = []
    for _, members in groupby(instance.vehicles, lambda v: v.id if v.group is None else v.group):
        first, *others = members
        name = {"id": first.id} if first.group is None else {"id": first.group, "count": 1 + len(others)}
        entries.append(name | _vehicle(instance, first))
    return entries


def _vehicle(instance: Instance, vehicle: Vehicle) -> dict[str, Any]:
    ends: dict[str, Any] = {"start": instance.locations[vehicle.start]}
    if vehicle.end != vehicle.start:
        ends["end"] = None if vehicle.end is None else instance.locations[vehicle.end]
    speeds = [[tidy(begin), tidy(speed)] for begin, speed in vehicle.speed]
    return ends | _without_none(
        capacity=_load(vehicle.capacity),
        cost_per_distance=None if vehicle.cost_per_distance == 1 else tidy(vehicle.cost_per_distance),
        cost_per_load=tidy(vehicle.cost_per_load) or None,
        cost_per_time=tidy(vehicle.cost_per_time) or None,
        fixed_cost=tidy(vehicle.fixed_cost) or None,
        speed=None if speeds == [[0, 1]] else speeds[0][1] if len(speeds) == 1 else speeds,
        shift=_period(instance, vehicle.shift),
        floor=vehicle.floor and [tidy(side) for side in vehicle.floor],
        matrix=_rows(vehicle.matrix),
        durations=_rows(vehicle.durations),
    )


def _customer(instance: Instance, customer: Customer) -> dict[str, Any]:
    fields: dict[str, Any] = {"id": customer.id}
    left, right = instance.locations[customer.left], instance.locations[customer.right]
    if left != right:
        fields |= {"left": left, "right": right}
    elif left != customer.id:
        fields["location"] = left
    if customer.forward != 0:
        fields["forward"] = _by_vehicle(instance, customer.forward)
    if customer.backward != customer.forward:
        fields["backward"] = _by_vehicle(instance, customer.backward)
    allowed = customer.vehicles
    return fields | _without_none(
        demand=_load(customer.demand),
        visits=None if customer.visits == 1 else customer.visits,
        vehicles=None if allowed is None else [instance.vehicles[position].id for position in sorted(allowed)],
        penalty=_by_vehicle(instance, customer.penalty) or None,
        service=tidy(customer.service) or None,
        window=_period(instance, customer.window),
        items=[[tidy(length), tidy(width)] for length, width in customer.items] or None,
        extras=dict(customer.extras) or None,
    )


def _by_vehicle(instance: Instance, amounts: Inside) -> Any:
    if isinstance(amounts, Mapping):
        return {str(instance.vehicles[position].id): _number(amounts[position]) for position in sorted(amounts)}
    return _number(amounts)
