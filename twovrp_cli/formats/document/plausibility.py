"""Notes on input that is valid, and yet unlikely to be what was meant."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np

from twovrp_cli.formats.validation import show
from twovrp_cli.model.instance import Instance, Vehicle
from twovrp_cli.model.metrics import EARTH_RADIUS_KM, METRICS, Floats

SLOWEST, FASTEST = 2, 130  # km/h
# A place is far off if it is so many times as far from the middle as the usual one is, and on the globe so many km.
FAR, FAR_KM = 25, 100
LONG_DRIVE = 600  # minutes


class _OddSpeed(NamedTuple):
    note: str
    too_slow: bool


def with_notes(instance: Instance, is_table: bool) -> Instance:
    speeds = _odd_speeds(instance) if instance.clock_times else []
    notes = [*_idle_keys(instance), *(speed.note for speed in speeds), *_far_off(instance, is_table)]
    notes += _degrees_as_x_and_y(instance) if is_table else []
    doubt = instance.doubt or next((speed.note for speed in speeds if speed.too_slow), None)
    return replace(instance, notes=(*instance.notes, *notes), doubt=doubt)


def _odd_speeds(instance: Instance) -> list[_OddSpeed]:
    """With clock times a speed is a distance a minute, which few expect."""
    kinds = {(v.speed, id(v.matrix), id(v.durations)): v for v in reversed(instance.vehicles)}
    return [odd for vehicle in list(kinds.values())[:20] if (odd := _odd_speed(instance, vehicle))]


def _odd_speed(instance: Instance, vehicle: Vehicle) -> _OddSpeed | None:
    places = np.array([customer.left for customer in instance.customers[:1000]], np.intp)
    starts, speed = np.full(len(places), (*vehicle.depots, 0)[0]), max(speed for _, speed in vehicle.speed)
    minutes = instance.travel_times(vehicle, starts.tolist(), places.tolist()) / speed
    if not (driven := (minutes > 0) & np.isfinite(minutes)).any():
        return None
    given = any(m is not None for m in (instance.matrix, instance.durations, vehicle.matrix, vehicle.durations))
    on_the_globe = instance.geographic or instance.metric == "haversine"
    if on_the_globe and not given:
        meant = f"{speed:g} km/h"
        fix = f"with clock times a speed is in km a minute, so for {meant} write {speed / 60:.4g}, or '{meant}'"
    else:
        what, units = ("each entry of the matrix", "metres or seconds") if given else ("a unit of x and y", "metres")
        fix = f"with clock times, {what} takes a minute at speed 1: is it in {units}?"
    if instance.coordinates is None or not on_the_globe:
        usual = float(np.median(minutes[driven]))
        note = f"a typical stop is reached only after {usual / 60:,.0f} hours; {fix}"
        return _OddSpeed(note, too_slow=True) if usual > LONG_DRIVE else None
    km = METRICS["haversine"](*instance.coordinates[starts].T, *instance.coordinates[places].T)
    pace = 60 * float(np.median(km[driven] / minutes[driven]))
    if SLOWEST <= pace <= FASTEST or not pace:
        return None
    figure = f"{pace:,.0f}" if pace > FASTEST else f"only {pace:.2g}"
    crow = " as the crow flies" if given else ""
    return _OddSpeed(f"vehicle {show(vehicle.id)} drives at {figure} km/h{crow}; {fix}", pace < SLOWEST)


def _far_off(instance: Instance, is_table: bool) -> Iterator[str]:
    points = instance.coordinates
    if points is None or len(points) < 3 or not (instance.geographic or is_table):
        return
    away = _from_the_middle(points, instance.geographic)
    usual = np.median(away[away > 0]) if len(points) > 3 and away.any() else np.sort(away)[1]
    far = away > max(FAR * usual, FAR_KM if instance.geographic else 0)
    if instance.geographic:
        # Geocoders give 0, 0 for an address that they cannot find.
        at_zero = np.abs(points).max(axis=1) == 0
        far = at_zero if at_zero.any() and np.abs(points[~at_zero]).max(axis=1).min(initial=99) > 3 else far
    if far.any() and not far.all() and (usual or instance.geographic):
        names = [instance.locations[place] for place in np.flatnonzero(far)]
        first = ", ".join(map(show, points[far][0].tolist()[:: -1 if instance.geographic else 1]))
        others = f", and so do {show(names[1:])}" if len(names) > 1 else ""
        yield f"{show(names[0])} at {first} lies far from all the others{others}; are the coordinates right?"


def _from_the_middle(points: Floats, geographic: bool) -> Floats:
    if not geographic:
        return np.linalg.norm(points - np.median(points, axis=0), axis=1)
    lon, lat = np.radians(points.T)
    in_space = EARTH_RADIUS_KM * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return _from_the_middle(in_space, False)


def _degrees_as_x_and_y(instance: Instance) -> Iterator[str]:
    points = instance.coordinates
    if points is None or instance.geographic or instance.matrix is not None or instance.metric != "euclidean":
        return
    spread, size = np.ptp(points, axis=0).max(), np.abs(points).max()
    if 0 < spread < 3 and 10 * spread < size <= 180 and size > 5 and (points % 1).any():
        yield (
            "x and y look like degrees, and were read as a flat map; for kilometres on the globe, name the columns "
            "with --column lon=HEADING --column lat=HEADING"
        )


def _idle_keys(instance: Instance) -> Iterator[str]:
    """Notes on what was given and plays no part."""
    vehicles, customers = instance.vehicles, instance.customers
    rated = any((v.cost_per_distance, v.cost_per_load, v.cost_per_time) != (1, 0, 0) for v in vehicles)
    if instance.objective == "latency" and rated:
        yield "the objective is latency, so cost_per_distance, cost_per_load and cost_per_time play no part"
    if instance.objective == "latency" and "overtime" in instance.keys_in_use:
        yield "the objective is latency, so overtime plays no part"
    if instance.days and any(link.gap and not link.is_meeting for link in instance.links):
        yield "a gap compares the times of two stops whatever their days; for one day, give both the same pattern"
    if any(c.items for c in customers) and not any(v.floor for v in vehicles):
        yield "the items limit nothing, since no vehicle has a floor"
    if {c.periods[-1][1] for c in customers if c.late_penalty is not None} == {inf}:
        yield "a late_penalty plays no part where no window closes"
    if instance.loaded and not any(v.capacity or v.cost_per_load for v in vehicles):
        yield "the demands limit nothing, since no capacity is given"
