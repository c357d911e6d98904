"""When a vehicle leaves each stop, and the latest that it may set out."""

from math import isfinite

from twovrp_cli.model.calls import Call
from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.terms import exceeds
from twovrp_cli.model.timetable import Timetable, arrival

_HALVINGS, _DECIMALS = 45, 7


def end_of_service(vehicle: Vehicle, customer: Customer, start: float, inside: float, has_moved: bool) -> float:
    return arrival(vehicle, start, inside) + customer.service + customer.setup * has_moved


def latest_departure(instance: Instance, vehicle: Vehicle, leg: Call, ready: float, due: float) -> Timetable:
    """The times of a first leg and its breaks, if it begins as late as it can and still ends when it is `due`.

    It begins at the table's `duty`, which is no sooner than `ready`.
    """
    calls = [leg._replace(entry=None, customer=None)]

    def begun_at(time: float) -> Timetable:
        return Timetable(instance, vehicle, calls, time, {})

    earliest, early, late = begun_at(ready), ready, due
    if not isfinite(due) or not (leg.breaks or exceeds(due, earliest.starts[0])):
        return earliest
    for _ in range(_HALVINGS):
        trial = begun_at(middle := (early + late) / 2)
        closes = (vehicle.breaks[number].window[1] for number in leg.breaks)
        is_late = trial.starts[0] > due or any(map(exceeds, trial.break_starts, closes))
        early, late = (early, middle) if is_late else (middle, late)
    return begun_at(max(ready, round(early, _DECIMALS)))
