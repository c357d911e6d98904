"""The features of a problem: the rules and costs that a method must know of to solve it."""

from enum import StrEnum

import numpy as np

from twovrp_cli.kernels.problem import OPEN_END, Problem


class Feature(StrEnum):
    """Each with its name in messages. Any key that `_ACCOUNTED_FOR` does not list is a feature too, by its own name."""

    UNLIKE_VEHICLES = "vehicles that differ"
    OPEN_ROUTES = "open routes"
    END_DEPOTS = "routes that end away from their start"
    ASYMMETRY = "distances that differ by direction"
    STREETS = "customers with two directions"
    INSIDE = "distances inside customers"
    SECOND_VISITS = "two visits to a customer"
    THIRD_VISITS = "more than two visits to a customer"
    BALANCE = "balance"
    CAPACITY = "capacity"
    FIXED_COST = "fixed_cost"
    PENALTY = "penalty"
    LATENCY = "the objective latency"
    LONGEST = "the objective longest"
    WINDOWS = "time windows"
    SHIFTS = "shifts"
    TIME_COST = "cost_per_time"
    CHANGING_SPEEDS = "changing speeds"
    LOAD_COST = "cost_per_load"
    FLOORS = "floor loading"
    FREE_START = "routes without a start"
    DAYS = "visits on different days"
    PARTIAL = "--partial"
    FEWEST_VEHICLES = "--fewest-vehicles"
    CHANGES_APART = "--change-cost under the objective longest"


# Whether these keys matter depends on others, as a service time does on a window. Their effects are the features above.
_ACCOUNTED_FOR = {
    *("capacity", "matrix", "cost_matrix", "durations", "speed", "shift", "floor", "balance", "objective"),
    *("cost_per_distance", "cost_per_travel_time", "cost_per_load", "cost_per_time", "fixed_cost"),
    *("demand", "visits", "vehicles", "penalty", "service", "window", "items", "skills", "day"),
}


def features_of(problem: Problem) -> list[str]:
    vehicles, visits = problem.vehicles, problem.visits
    copies, closed = visits["copies"][problem.fineness == 0], vehicles["end"] != OPEN_END
    is_partial = problem.requests["missed"].any() or (
        problem.has_optional and not problem.keys & {"prize", "shipments"}
    )
    present = {
        Feature.UNLIKE_VEHICLES: vehicles["kind"].any(),
        Feature.OPEN_ROUTES: not closed.all(),
        Feature.END_DEPOTS: (vehicles["end"] != vehicles["start"])[closed].any(),
        Feature.ASYMMETRY: not problem.symmetric,
        Feature.STREETS: visits["two_way"].any(),
        Feature.INSIDE: problem.inside.any(where=np.isfinite(problem.inside)),
        Feature.SECOND_VISITS: (copies == 2).any(),
        Feature.THIRD_VISITS: (copies > 2).any(),
        Feature.BALANCE: problem.balance < len(visits),
        Feature.CAPACITY: np.isfinite(problem.hold).any(),
        Feature.FIXED_COST: vehicles["fixed"].any(),
        Feature.PENALTY: problem.surcharge.any(),
        Feature.LATENCY: vehicles["per_start"].any(),
        Feature.LONGEST: problem.longest and len(vehicles) > 1,
        Feature.WINDOWS: problem.windowed,
        Feature.SHIFTS: np.isfinite(vehicles["shift_end"]).any(),
        Feature.TIME_COST: vehicles["per_time"].any(),
        Feature.CHANGING_SPEEDS: problem.speeds_change,
        Feature.LOAD_COST: vehicles["per_load"].any(),
        Feature.FLOORS: problem.has_floors,
        Feature.FREE_START: (vehicles["start"] == OPEN_END).any(),
        Feature.DAYS: problem.has_weeks,
        Feature.PARTIAL: is_partial and "priority" not in problem.keys,
        Feature.FEWEST_VEHICLES: problem.counts_vehicles,
        Feature.CHANGES_APART: problem.pays_changes_apart,
    }
    return [*(feature for feature, is_used in present.items() if is_used), *sorted(problem.keys - _ACCOUNTED_FOR)]
