"""When a vehicle leaves each stop, and the latest that it may set out."""

from math import isfinite

from twovrp_cli.model.calls import Call, list_calls
from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.plan import Rest, Visit
from twovrp_cli.model.result import Route
from twovrp_cli.model.terms import exceeds
from twovrp_cli.model.timetable import Timetable, arrival

_NOWHERE = Call(None, None, None, None, 0.0, 0.0, 0.0, ())
_HALVINGS, _DECIMALS = 60, 7


def end_of_service(vehicle: Vehicle, customer: Customer, start: float, inside: float, has_moved: bool) -> float:
    return arrival(vehicle, start, inside) + customer.service + customer.setup * has_moved


def latest_departure(instance: Instance, position: int, route: Route, first: Visit, ready: float) -> float:
    """The latest time at which it can set out without delaying any stop. `ready` is the earliest.

    If the first stop starts as planned, so do all the others.
    """
    ahead = next(k for k, stop in enumerate(route.stops) if stop.customer is not None)
    rests = [Rest(stop.break_number) for stop in route.stops[:ahead] if stop.break_number is not None]
    first = first._replace(start=route.stops[ahead].start) if instance.may_wait else first
    calls, vehicle = [list_calls(instance, position, [*rests, first])[0], _NOWHERE], instance.vehicles[position]
    planned = Timetable(instance, vehicle, calls, ready, {})
    early, late = ready, planned.starts[0]
    if not isfinite(late):
        return ready
    for _ in range(_HALVINGS):
        trial = Timetable(instance, vehicle, calls, middle := (early + late) / 2, {})
        missed = (
            exceeds(start, vehicle.breaks[k].window[1])
            for k, start in zip(calls[0].breaks, trial.break_starts, strict=True)
        )
        early, late = (early, middle) if trial.starts[0] > planned.starts[0] or any(missed) else (middle, late)
    return max(ready, round(early, _DECIMALS))
