"""From an instance back to a document that reads as the same instance. Defaults are left out."""

from itertools import groupby
from typing import Any

from twovrp_cli.formats.document.kinds import KINDS, write_by_vehicle, write_matrix
from twovrp_cli.formats.document.values import tidy
from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.keys import given


def instance_document(instance: Instance) -> dict[str, Any]:
    from_metric = instance.matrix is None and any(vehicle.matrix is None for vehicle in instance.vehicles)
    reference = instance.reference
    return _without_none(
        name=instance.name,
        comment=instance.comment,
        locations=_locations(instance),
        metric=instance.metric if from_metric else None,
        matrix=write_matrix(instance.matrix),
        durations=write_matrix(instance.durations),
        vehicles=_fleet(instance),
        customers=[_customer(instance, customer) for customer in instance.customers],
        **_rules(instance, instance),
        reference=reference and {"cost": tidy(reference.cost), "optimal": reference.optimal},
    )


def _without_none(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


def _rules(instance: Instance, entry: Instance | Vehicle | Customer) -> dict[str, Any]:
    """Matrices come last, since they are long."""
    rules = sorted(given(entry), key=lambda rule: rule[0].kind == "matrix")
    return _without_none(**{key.name: KINDS[key.kind].write(instance, value) for key, value in rules})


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
    ends: dict[str, Any] = {"start": None if vehicle.start is None else instance.locations[vehicle.start]}
    if vehicle.end != vehicle.start:
        ends["end"] = None if vehicle.end is None else instance.locations[vehicle.end]
    return ends | _rules(instance, vehicle)


def _customer(instance: Instance, customer: Customer) -> dict[str, Any]:
    fields: dict[str, Any] = {"id": customer.id}
    left, right = instance.locations[customer.left], instance.locations[customer.right]
    if left != right:
        fields |= {"left": left, "right": right}
    elif left != customer.id:
        fields["location"] = left
    if customer.forward != 0:
        fields["forward"] = write_by_vehicle(instance, customer.forward)
    if customer.backward != customer.forward:
        fields["backward"] = write_by_vehicle(instance, customer.backward)
    return fields | _rules(instance, customer)
