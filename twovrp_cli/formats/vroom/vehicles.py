"""A VROOM vehicle as one of ours."""

from collections.abc import Mapping
from math import floor, inf

import numpy as np

from twovrp_cli.formats.draft import Draft, RawEntry
from twovrp_cli.formats.validation import Keys
from twovrp_cli.formats.vroom import schema
from twovrp_cli.formats.vroom.places import Places, Profile

HOUR, KM = 3600, 1000


class Vehicles:
    def __init__(self, draft: Draft, given: schema.Input, places: Places, profiles: Mapping[str, Profile]) -> None:
        self._draft, self._places, self._profiles = draft, places, profiles
        self._has_windows = given.has_windows
        self._dimensions = max(len(vehicle.capacity or ()) for vehicle in given.vehicles)
        self._no_distances = np.zeros_like(next(iter(profiles.values())).durations)
        self.entries = [self._entry(vehicle, ("vehicles", k)) for k, vehicle in enumerate(given.vehicles)]

    def _entry(self, vehicle: schema.Vehicle, keys: Keys) -> RawEntry:
        profile = self._profiles[vehicle.profile]
        for key, is_used in (
            (("costs", "per_km"), vehicle.costs.per_km),
            (("max_distance",), vehicle.max_distance is not None),
        ):
            if is_used and profile.distances is None:
                raise self._draft.error(
                    (*keys, *key), "needs a matrix of 'distances' for the vehicle's profile, or --roads"
                )
        # VROOM counts breaks as time spent on tasks.
        paid_breaks = vehicle.costs.per_task_hour * sum(rest.service for rest in vehicle.breaks) / HOUR
        return {
            "id": vehicle.id,
            "start": self._places.id_of(vehicle.start_index, vehicle.start),
            "end": self._places.id_of(vehicle.end_index, vehicle.end),
            "capacity": vehicle.capacity or [0] * self._dimensions or None,
            "matrix": self._no_distances if profile.distances is None else profile.distances,
            "durations": profile.durations,
            "fixed_cost": vehicle.costs.fixed + paid_breaks,
            "speed": 1 / _stretch(vehicle),
            "shift": vehicle.time_window and [vehicle.time_window[0], _finite(vehicle.time_window[1])],
            "flexible_start": self._has_windows,
            "breaks": self._breaks(vehicle, keys) or None,
            "min_breaks": len(vehicle.breaks),
            "skills": vehicle.skills or None,
            "max_stops": vehicle.max_tasks,
            "max_distance": vehicle.max_distance,
            "max_travel_time": vehicle.max_travel_time,
            "extras": {"description": vehicle.description} if vehicle.description else None,
            **self._tariff(vehicle, keys),
        }

    def _tariff(self, vehicle: schema.Vehicle, keys: Keys) -> RawEntry:
        costs, profile = vehicle.costs, self._profiles[vehicle.profile]
        if profile.costs is not None:
            if costs.per_hour != HOUR or costs.per_km:
                raise self._draft.error((*keys, "costs"), "'per_hour' and 'per_km' cannot go with a matrix of costs")
            return {"cost_matrix": profile.costs}
        # With windows, VROOM prices the times that it reports. Without, it rounds the rate and not the factor.
        per_hour = _hundredths(costs.per_hour / vehicle.speed_factor) / _stretch(vehicle)
        per_hour = costs.per_hour if self._has_windows else per_hour
        return {"cost_per_distance": costs.per_km / KM, "cost_per_travel_time": per_hour / HOUR}

    def _breaks(self, vehicle: schema.Vehicle, keys: Keys) -> list[RawEntry]:
        """Each window is narrowed to what the shift and the other breaks leave of it."""
        opens, closes = vehicle.time_window or (0.0, inf)
        breaks, windows = vehicle.ordered_breaks, []
        for position, rest in breaks:
            if rest.max_load is not None:
                raise self._draft.error((*keys, "breaks", position, "max_load"), "cannot honour a limit on the load")
            if len(rest.time_windows) > 1:
                raise self._draft.error((*keys, "breaks", position, "time_windows"), "cannot honour more than one")
            windows.append([opens := max(opens, rest.window[0]), rest.window[1]])
            opens += rest.service
        pairs = list(zip(windows, breaks, strict=True))
        for window, (position, rest) in reversed(pairs):
            window[1] = closes = min(closes - rest.service, window[1])
            if closes < window[0]:
                cause = "does not fit in the vehicle's time_window" + " with its other breaks" * (len(breaks) > 1)
                raise self._draft.error((*keys, "breaks", position), cause)
        return [{"window": [opens, _finite(closes)], "duration": rest.service} for (opens, closes), (_, rest) in pairs]


def _finite(limit: float) -> float | None:
    return None if limit == inf else limit


def _stretch(vehicle: schema.Vehicle) -> float:
    """Of its travel times."""
    return _hundredths(1 / vehicle.speed_factor)


def _hundredths(value: float) -> float:
    return floor(100 * value + 0.5) / 100
