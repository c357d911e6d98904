"""A VROOM vehicle as one of ours. Its `matrix` holds whatever VROOM charges for: seconds, metres or costs."""

from collections.abc import Mapping
from functools import cache
from math import floor, inf

import numpy as np

from twovrp_cli.formats.draft import Draft, RawEntry
from twovrp_cli.formats.validation import Keys
from twovrp_cli.formats.vroom import schema
from twovrp_cli.formats.vroom.places import Places, Profile
from twovrp_cli.model.metrics import Floats

HOUR, KM = 3600, 1000
SECONDS, METRES, COSTS = "seconds", "metres", "costs"


class Vehicles:
    def __init__(self, draft: Draft, given: schema.Input, places: Places, profiles: Mapping[str, Profile]) -> None:
        self._draft, self._places, self._profiles = draft, places, profiles
        self._mixed = cache(self._mix)
        self._has_windows = any(job.time_windows for job in given.jobs) or any(
            step.time_windows for shipment in given.shipments for step in (shipment.pickup, shipment.delivery)
        )
        self._dimensions = max(len(vehicle.capacity or ()) for vehicle in given.vehicles)
        self._most_legs = 1 + len(given.jobs) + 2 * len(given.shipments)
        self.measures: set[str] = set()
        self.entries = [self._entry(vehicle, ("vehicles", k)) for k, vehicle in enumerate(given.vehicles)]

    def _entry(self, vehicle: schema.Vehicle, keys: Keys) -> RawEntry:
        # VROOM rounds the factor by which it stretches times to hundredths.
        stretch = floor(100 / vehicle.speed_factor + 0.5) / 100
        measure, matrix, rate = self._tariff(vehicle, stretch, keys)
        self.measures.add(measure)
        return {
            "id": vehicle.id,
            "start": self._places.id_of(vehicle.start_index, vehicle.start),
            "end": self._places.id_of(vehicle.end_index, vehicle.end),
            "capacity": vehicle.capacity or [0] * self._dimensions or None,
            "matrix": matrix,
            "durations": self._profiles[vehicle.profile].durations,
            "cost_per_distance": rate,
            "fixed_cost": vehicle.costs.fixed,
            "speed": 1 / stretch,
            "shift": vehicle.time_window and [vehicle.time_window[0], _finite(vehicle.time_window[1])],
            # To come on duty late would be a way round a break, which VROOM does not allow.
            "flexible_start": self._has_windows and not vehicle.breaks,
            "breaks": self._breaks(vehicle, keys) or None,
            "skills": vehicle.skills or None,
            "max_stops": vehicle.max_tasks,
            "max_distance": self._limit(vehicle, measure, stretch, keys),
            "extras": {"description": vehicle.description} if vehicle.description else None,
        }

    def _tariff(self, vehicle: schema.Vehicle, stretch: float, keys: Keys) -> tuple[str, Floats, float]:
        costs, profile = vehicle.costs, self._profiles[vehicle.profile]
        if profile.costs is not None:
            if costs.per_hour != HOUR or costs.per_km:
                raise self._draft.error((*keys, "costs"), "'per_hour' and 'per_km' cannot go with a matrix of costs")
            return COSTS, profile.costs, 1.0
        per_second, per_metre = stretch * costs.per_hour / HOUR, costs.per_km / KM
        if not per_metre:
            return SECONDS, profile.durations, per_second
        distances = self._distances(vehicle, (*keys, "costs", "per_km"))
        if not per_second:
            return METRES, distances, per_metre
        return COSTS, self._mixed(vehicle.profile, per_second, per_metre), 1.0

    def _mix(self, profile: str, per_second: float, per_metre: float) -> Floats:
        durations, distances, _ = self._profiles[profile]
        assert distances is not None
        return per_second * durations + per_metre * distances

    def _distances(self, vehicle: schema.Vehicle, keys: Keys) -> Floats:
        if (distances := self._profiles[vehicle.profile].distances) is None:
            raise self._draft.error(keys, "needs a matrix of 'distances' for the vehicle's profile, or --roads")
        return distances

    def _limit(self, vehicle: schema.Vehicle, measure: str, stretch: float, keys: Keys) -> float | None:
        """A route has one length, so a limit must be on what the vehicle pays for, or else out of its reach."""
        limits = {}
        if vehicle.max_travel_time is not None:
            durations = self._profiles[vehicle.profile].durations
            limits["max_travel_time"] = SECONDS, durations, vehicle.max_travel_time / stretch
        if vehicle.max_distance is not None:
            limits["max_distance"] = METRES, self._distances(vehicle, (*keys, "max_distance")), vehicle.max_distance
        for key, (own, matrix, limit) in limits.items():
            if own != measure and limit < self._most_legs * matrix.max(where=np.isfinite(matrix), initial=0):
                alone = "time alone, with no 'per_km'" if own == SECONDS else "distance alone, with a 'per_hour' of 0"
                raise self._draft.error((*keys, key), f"cannot honour this limit unless the vehicle pays for {alone}")
        return next((limit for own, _, limit in limits.values() if own == measure), None)

    def _breaks(self, vehicle: schema.Vehicle, keys: Keys) -> list[RawEntry]:
        """VROOM takes them all. We skip one after the last stop, so its window must leave room for it in the shift."""
        opens, closes = vehicle.time_window or (0.0, inf)
        windows = []
        for position, rest in enumerate(vehicle.breaks):
            if rest.max_load is not None:
                raise self._draft.error((*keys, "breaks", position, "max_load"), "cannot honour a limit on the load")
            if len(rest.time_windows) > 1:
                raise self._draft.error((*keys, "breaks", position, "time_windows"), "cannot honour more than one")
            earliest, latest = rest.time_windows[0] if rest.time_windows else (0.0, inf)
            windows.append([opens := max(opens, earliest), latest])
            opens += rest.service
        for position, rest in reversed(list(enumerate(vehicle.breaks))):
            windows[position][1] = closes = min(closes - rest.service, windows[position][1])
            if closes < windows[position][0]:
                raise self._draft.error((*keys, "breaks", position), "does not fit in the vehicle's time_window")
        pairs = zip(windows, vehicle.breaks, strict=True)
        return [{"window": [opens, _finite(closes)], "duration": rest.service} for (opens, closes), rest in pairs]


def _finite(limit: float) -> float | None:
    return None if limit == inf else limit
