"""What the drivers' workbook and page say of a plan as a whole."""

from collections import defaultdict
from math import fsum
from typing import NamedTuple

from twovrp_cli.formats.plans.columns import (
    VEHICLE,
    Column,
    Value,
    distance_column,
    length_value,
    load_endings,
    rounded,
    time_value,
)
from twovrp_cli.formats.plans.itinerary import Itinerary, Sheet
from twovrp_cli.formats.tables.roles.words import concepts
from twovrp_cli.model.instance import Id, Instance
from twovrp_cli.model.result import Result, Route
from twovrp_cli.model.wording import counted, first_few, number, quantity, time_of_day, vehicle_name, whole_minutes

Facts = dict[str, Value]

_MOST_IDLE, _MOST_MOVED = 10, 12  # that are named


class PhoneCall(NamedTuple):
    whom: str
    phone: str  # empty if no column has it
    message: str


def verdict(itinerary: Itinerary) -> list[str]:
    """Whole sentences."""
    instance, plan, idle = itinerary.instance, itinerary.plan, itinerary.idle
    stops, left_out = sum(sheet.route.served for sheet in itinerary.sheets), len(itinerary.left_out)
    measure = {"cost": "cost", "latency": "latency", "longest": "longest route's cost"}[instance.objective]
    sentences = [f"The plan has {counted(stops, 'stop')} on {counted(len(plan.routes), 'route')}."]
    sentences.append(f"Its {measure} is {number(plan.cost or 0)}.")
    if isinstance(plan, Result) and plan.status == "optimal":
        sentences.append("No plan costs less.")
    if (now := itinerary.revision.now) is not None:
        sentences.append(f"It was made again at {time_of_day(now, instance.in_minutes)}.")
    if itinerary.revision.change_costs:
        sentences.append(f"Of its cost, {number(itinerary.revision.change_costs)} is for stops that change vehicle.")
    if left_out:
        sentences.append(f"It leaves out {counted(left_out, 'stop')}.")
    if len(idle) > _MOST_IDLE:
        sentences.append(f"The other {len(idle)} vehicles are not used.")
    elif idle:
        names = ", ".join(str(vehicle.id) for vehicle in idle)
        sentences.append(f"Vehicle {names} is not used." if len(idle) == 1 else f"Vehicles {names} are not used.")
    broken = len(itinerary.violations)
    if broken:
        return [*sentences, f"It breaks {counted(broken, 'rule')}:"]
    if warnings := len(instance.warnings):
        return [*sentences, f"It keeps every rule that was read, but see the {counted(warnings, 'warning')} below."]
    return [*sentences, "It keeps every rule."]


def what_changed(itinerary: Itinerary) -> list[str]:
    """A sentence for each vehicle that is off the road, and for the stops that go from one vehicle to another."""
    moved: dict[tuple[Id | None, Id | None], list[str]] = defaultdict(list)
    for customer, source, target in itinerary.revision.moves:
        moved[source, target].append(str(customer))
    sentences = [f"Off the road: {vehicle_name(name)}." for name in itinerary.revision.without]
    for (source, target), names in moved.items():
        if source is None:
            what = f"New on {vehicle_name(target)}"
        elif target is None:
            what = f"Taken off {vehicle_name(source)}"
        else:
            what = f"Moved from {vehicle_name(source)} to {vehicle_name(target)}"
        sentences.append(f"{what}: {first_few(names, _MOST_MOVED)}.")
    return sentences


def phone_calls(itinerary: Itinerary) -> list[PhoneCall]:
    """Whom the dispatcher has to ring."""
    instance, calls = itinerary.instance, []
    extras = {("vehicle", v.id): v.extras for v in instance.vehicles}
    extras |= {("customer", c.id): c.extras for c in instance.customers}
    for to, name, text in itinerary.revision.ring:
        phones = (str(cell) for heading, cell in extras.get((to, name), {}).items() if "phone" in concepts(heading))
        calls.append(PhoneCall(vehicle_name(name, to), ", ".join(filter(None, phones)), text))
    return calls


def route_summary(itinerary: Itinerary) -> tuple[list[Facts], Facts]:
    """A row for each route and one of totals, without the columns that the instance knows nothing of."""
    instance, routes = itinerary.instance, itinerary.plan.routes
    loaded, length = instance.loaded, distance_column(instance)
    rows = [_facts(instance, sheet, loaded, length) for sheet in itinerary.sheets]
    names = [name for name in rows[0] if any(row[name] is not None for row in rows)] if rows else []
    names = [name for name in names if name != length.heading or instance.has_distances]
    on_duty = fsum(_on_duty(instance, route) or 0 for route in routes)
    total: Facts = {
        VEHICLE: "Total",
        "Stops": sum(route.served for route in routes),
        "On duty": length_value(instance, on_duty),
    }
    total |= _length_and_cost(length, fsum(r.distance for r in routes), fsum(route.cost for route in routes))
    return [{name: row[name] for name in names} for row in rows], {name: total.get(name) for name in names}


def _facts(instance: Instance, sheet: Sheet, loaded: bool, length: Column) -> Facts:
    route, vehicle = sheet.route, sheet.vehicle
    unit = load_endings(instance)[0] * (instance.dimensions == 1)
    loads = {f"Most aboard{unit}": sheet.peak_load, f"Capacity{unit}": vehicle.capacity}
    return {
        VEHICLE: str(vehicle.id),
        "Day": vehicle.day,
        "Stops": route.served,
        "Trips": sheet.trips if vehicle.reload else None,
        "Leave by": time_value(instance, sheet.leave_by, is_departure=True),
        "Finish": time_value(instance, route.end),
        "On duty": length_value(instance, _on_duty(instance, route)),
        **{name: _load(instance, load) if loaded else None for name, load in loads.items()},
        **_length_and_cost(length, route.distance, route.cost),
    }


def _on_duty(instance: Instance, route: Route) -> float | None:
    """Between its times as they are shown."""
    if route.start is None or route.end is None:
        return None
    if instance.in_minutes:
        return whole_minutes(route.end, sets_out=False) - whole_minutes(route.start, sets_out=True)
    return route.end - route.start


def _length_and_cost(column: Column, distance: float, cost: float) -> Facts:
    return {column.heading: rounded(distance, column.decimals or 2), "Cost": rounded(cost)}


def _load(instance: Instance, load: tuple[float, ...]) -> Value:
    if len(load) == 1:
        return rounded(load[0])
    return " + ".join(map(quantity, load, instance.load_names or [""] * len(load))) or None
