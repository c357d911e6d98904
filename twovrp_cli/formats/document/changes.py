"""The flags that turn any file into a variant."""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import kinds
from twovrp_cli.formats.document.entry import Entry
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.wording import counted


class Changes(Entry):
    vehicles: kinds.Count | None = None
    metric: kinds.Metric | None = None
    objective: kinds.Objective = None
    open: bool = False
    capacity: kinds.Capacity | None = None
    balance: kinds.Whole | None = None
    speed: kinds.KmPerHour | None = None
    cost: kinds.Cost | None = None


def apply_changes(original: Instance, changes: Changes, source: str) -> Instance:
    instance = original
    if changes.open and any(vehicle.end is not None for vehicle in instance.vehicles):
        instance = replace(instance, vehicles=tuple(replace(vehicle, end=None) for vehicle in instance.vehicles))
    if changes.capacity is not None:
        instance = _with_capacity(instance, changes.capacity, source)
    if changes.metric is not None:  # before the speed, which asks what the distances are
        instance = _with_metric(instance, changes.metric, source)
    if changes.speed is not None:
        instance = _with_speed(instance, changes.speed)
    if changes.cost is not None:
        instance = _with_cost(instance, changes.cost)
    if changes.vehicles is not None:
        instance = _with_fleet(instance, changes.vehicles, source)
    for key in ("objective", "balance"):
        if getattr(changes, key) not in (None, getattr(instance, key)):
            instance = replace(instance, **{key: getattr(changes, key)})
    if instance is not original:
        # The known cost belongs to the problem in the file.
        instance = replace(instance, reference=None)
    return instance


def fleet_difference(instance: Instance) -> str | None:
    """What tells two of the vehicles apart, if anything does."""
    first = instance.vehicles[0]
    for vehicle in instance.vehicles:
        if vehicle.traits() != first.traits():
            return f"vehicles {show(first.id)} and {show(vehicle.id)} differ"
    for customer in instance.customers:
        if customer.depends_on_vehicle and len({customer.terms(v) for v in range(len(instance.vehicles))}) > 1:
            return f"the vehicles differ for customer {show(customer.id)}"
    return None


def _with_fleet(instance: Instance, size: int, source: str) -> Instance:
    if difference := fleet_difference(instance):
        raise InputError(
            f"{source}: --vehicles needs a fleet of identical vehicles, but {difference}; edit the file instead"
        )
    if size == len(instance.vehicles):
        return instance
    penalised = sum(bool(customer.penalty) for customer in instance.customers)
    limits.require_at_most(penalised * size, limits.PAIRS, "penalties", source)
    vehicles = tuple(replace(instance.vehicles[0], id=number, group=None) for number in range(1, size + 1))
    return replace(instance, vehicles=vehicles, customers=tuple(_for_fleet(c, size) for c in instance.customers))


def _for_fleet(customer: Customer, size: int) -> Customer:
    if customer.usual_vehicle:
        customer = replace(customer, usual_vehicle=customer.usual_vehicle.intersection(range(size)))
    if not customer.depends_on_vehicle:
        return customer
    allowed, penalty, forward, backward = customer.terms(0)
    penalties = dict.fromkeys(range(size), penalty) if penalty else {}
    vehicles: frozenset[int] | None = None if allowed else frozenset()
    return replace(customer, forward=forward, backward=backward, vehicles=vehicles, penalty=penalties)


def _with_capacity(instance: Instance, capacity: tuple[float, ...], source: str) -> Instance:
    loads = [*(c.demand or c.pickup for c in instance.customers), *(shipment.amount for shipment in instance.shipments)]
    for load in loads:
        if load and len(load) != len(capacity):
            given = counted(len(capacity), "dimension")
            raise InputError(f"{source}: --capacity has {given}, but demands have {len(load)}")
    if all(vehicle.capacity == capacity for vehicle in instance.vehicles):
        return instance
    notes = instance.notes
    if not any(loads):
        notes += ("the capacity limits nothing, since no stop has a demand",)
    vehicles = tuple(replace(vehicle, capacity=capacity) for vehicle in instance.vehicles)
    return replace(instance, vehicles=vehicles, notes=notes)


def _with_speed(instance: Instance, km_per_hour: float) -> Instance:
    notes = instance.notes
    if instance.keys_in_use & {"speed", "durations"} or instance.durations is not None:
        notes += ("the driving times come from --speed and the distances, in place of any other speeds and times",)
    if instance.distance_unit != "km" and (instance.matrix is not None or instance.metric != "haversine"):
        notes += ("--speed is in km/h, so the distances are taken to be kilometres and the times minutes",)
    vehicles = tuple(replace(v, speed=((0.0, km_per_hour / 60),), durations=None) for v in instance.vehicles)
    return replace(instance, vehicles=vehicles, durations=None, distance_unit="km", notes=notes)


def _with_cost(instance: Instance, measure: str) -> Instance:
    by_time = measure == "time"
    rates: Any = {"cost_per_distance": float(not by_time), "cost_per_time": float(by_time)}
    rates |= {"cost_per_load": 0.0, "fixed_cost": 0.0, "overtime": None}
    rates |= {"cost_per_travel_time": 0.0, "cost_matrix": None}
    if not (by_time or instance.has_distances):
        raise InputError("--cost distance: needs distances, and the file has only travel times")
    changed = {key for key, rate in rates.items() if any(np.any(getattr(v, key) != rate) for v in instance.vehicles)}
    if not changed:
        return instance
    notes = instance.notes
    if own := sorted(changed & instance.keys_in_use):
        notes += (f"with --cost {measure} a route costs its {measure}, so these play no part: {', '.join(own)}",)
    return replace(instance, vehicles=tuple(replace(vehicle, **rates) for vehicle in instance.vehicles), notes=notes)


def _with_metric(instance: Instance, metric: str, source: str) -> Instance:
    if instance.coordinates is None:
        raise InputError(f"{source}: --metric needs coordinates, and the file has only a matrix; leave the flag out")
    if instance.matrix is None and all(vehicle.matrix is None for vehicle in instance.vehicles):
        return instance if metric == instance.metric else replace(instance, metric=metric)
    notes = (*instance.notes, f"the distances come from the metric {metric}, and not from the file's matrix")
    if instance.matrix is not None and instance.matrix.max() == inf:
        notes += ("so the roads that are missing in the file may be used, such as those from a depot to a backhaul",)
    vehicles = tuple(replace(vehicle, matrix=None) for vehicle in instance.vehicles)
    return replace(instance, metric=metric, matrix=None, distance_unit="", vehicles=vehicles, notes=notes)
