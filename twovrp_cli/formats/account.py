"""What was read from a planner's tables, in a few lines that the terminal, the sheets and the page all show."""

from collections.abc import Sequence
from dataclasses import replace
from math import fsum, inf

from twovrp_cli.formats.validation import show
from twovrp_cli.model.instance import Instance, Vehicle
from twovrp_cli.model.wording import amounts, counted, first_few, span

_MOST_VEHICLES = 8  # that are described


def with_account(instance: Instance, lines: Sequence[str]) -> Instance:
    """`lines` are about the depots and then the columns. The rest is counted in the instance that will be solved."""
    account = (lines[0], _orders(instance), _vehicles(instance), *lines[1:])
    return replace(instance, account=account, notes=(*account, *instance.notes))


def _orders(instance: Instance) -> str:
    customers, shipments = instance.customers, instance.shipments
    loads = {
        "to deliver": [customer.demand for customer in customers],
        "to collect": [customer.pickup for customer in customers],
        f"in {counted(len(shipments), 'shipment')}": [shipment.amount for shipment in shipments],
    }
    totals = {what: tuple(map(fsum, zip(*filter(None, own), strict=True))) for what, own in loads.items()}
    carried = " and ".join(f"{amounts(total)} {what}" for what, total in totals.items() if any(total))
    linked = f", and {counted(len(instance.links), 'link')} between stops" * bool(instance.links)
    orders = len(instance.requests())
    return f"Orders: {orders}, with {carried or 'no load'}{linked}"


def _vehicles(instance: Instance) -> str:
    def traits(vehicle: Vehicle) -> str:
        capacity = f"capacity {amounts(vehicle.capacity)}" * (min(vehicle.capacity, default=inf) < inf)
        shift = f"shift {hours}" if (hours := span(vehicle.shift, instance.in_minutes)) else ""
        return " and ".join(filter(None, [capacity, shift])) or "no limit on the load"

    vehicles = instance.vehicles
    if len(set(map(traits, vehicles))) == 1:
        names = first_few([show(vehicle.id) for vehicle in vehicles], _MOST_VEHICLES)
        named = f" ({names})" * any(isinstance(vehicle.id, str) for vehicle in vehicles)
        return f"Vehicles: {len(vehicles)}{named}, {'each ' * (len(vehicles) > 1)}with {traits(vehicles[0])}"
    described = [f"{show(vehicle.id)} ({traits(vehicle)})" for vehicle in vehicles]
    return f"Vehicles: {len(vehicles)}, namely {first_few(described, _MOST_VEHICLES)}"
