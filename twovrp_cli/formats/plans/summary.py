"""What the drivers' workbook and page say of a plan as a whole."""

from math import fsum

from twovrp_cli.formats.plans.columns import VEHICLE, Column, Value, distance_column, rounded, time_value
from twovrp_cli.formats.plans.itinerary import Itinerary, Sheet
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Result, Route
from twovrp_cli.model.wording import amounts, counted, number, whole_minutes

Facts = dict[str, Value]

_MOST_IDLE = 10  # that are named


def verdict(itinerary: Itinerary) -> list[str]:
    """Whole sentences."""
    instance, plan, idle = itinerary.instance, itinerary.plan, itinerary.idle
    stops, left_out = sum(sheet.route.served for sheet in itinerary.sheets), len(itinerary.left_out)
    measure = {"cost": "cost", "latency": "latency", "longest": "longest route's cost"}[instance.objective]
    sentences = [f"The plan has {counted(stops, 'stop')} on {counted(len(plan.routes), 'route')}."]
    sentences.append(f"Its {measure} is {number(plan.cost or 0)}.")
    if isinstance(plan, Result) and plan.status == "optimal":
        sentences.append("No plan costs less.")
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


def route_summary(itinerary: Itinerary) -> tuple[list[Facts], Facts]:
    """A row for each route and one of totals, without the columns that the instance knows nothing of."""
    instance, routes = itinerary.instance, itinerary.plan.routes
    loaded, length = instance.loaded, distance_column(instance)
    rows = [_facts(instance, sheet, loaded, length) for sheet in itinerary.sheets]
    names = [name for name in rows[0] if any(row[name] is not None for row in rows)] if rows else []
    on_duty = fsum(_on_duty(instance, route) or 0 for route in routes)
    total: Facts = {
        VEHICLE: "Total",
        "Stops": sum(route.served for route in routes),
        "On duty": time_value(instance, on_duty),
    }
    total |= _length_and_cost(length, fsum(r.distance for r in routes), fsum(route.cost for route in routes))
    return [{name: row[name] for name in names} for row in rows], {name: total.get(name) for name in names}


def _facts(instance: Instance, sheet: Sheet, loaded: bool, length: Column) -> Facts:
    route, vehicle = sheet.route, sheet.vehicle
    loads = {"Most aboard": sheet.peak_load, "Capacity": vehicle.capacity}
    return {
        VEHICLE: str(vehicle.id),
        "Day": vehicle.day,
        "Stops": route.served,
        "Trips": sheet.trips if vehicle.reload else None,
        "Leave by": time_value(instance, sheet.leave_by, is_departure=True),
        "Finish": time_value(instance, route.end),
        "On duty": time_value(instance, _on_duty(instance, route)),
        **{name: _load(load) if loaded else None for name, load in loads.items()},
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


def _load(load: tuple[float, ...]) -> Value:
    return rounded(load[0]) if len(load) == 1 else amounts(load) or None
