"""What is aboard along a prefix or a suffix, in one dimension, and by how much that overloads the vehicle.

The two mirror each other. A prefix grows forwards: a new delivery has been aboard on all of the trip so far, and a new
pickup stays aboard. A suffix grows backwards, and there pickups and deliveries change places.
"""

from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import Problem, is_reload


class Cargo(NamedTuple):
    handed_on: float  # what its open trip has aboard for the rest of that trip, or from it
    shipped: float  # the shipments that are aboard at its open end
    peak: float  # of the open trip
    overload: float  # of its other trips


NO_CARGO = Cargo(0.0, 0.0, 0.0, 0.0)


@inline
def cargo_after(problem: Problem, vehicle: int, dimension: int, prefix: Cargo, stop: int) -> Cargo:
    if is_reload(problem, stop):
        return _past_reload(problem, vehicle, dimension, prefix)
    at = stop >> 1, dimension
    return _grown(prefix, problem.demand[at], problem.pickup[at], problem.shipped[at])


@inline
def cargo_before(problem: Problem, vehicle: int, dimension: int, stop: int, suffix: Cargo) -> Cargo:
    if is_reload(problem, stop):
        return _past_reload(problem, vehicle, dimension, suffix)
    at = stop >> 1, dimension
    return _grown(suffix, problem.pickup[at], problem.demand[at], -problem.shipped[at])


@inline
def _grown(cargo: Cargo, within: float, beyond: float, shipped: float) -> Cargo:
    handed_on, shipped = cargo.handed_on + beyond, cargo.shipped + shipped
    return Cargo(handed_on, shipped, max(cargo.peak + within, handed_on + shipped), cargo.overload)


@inline
def _past_reload(problem: Problem, vehicle: int, dimension: int, cargo: Cargo) -> Cargo:
    return Cargo(0.0, cargo.shipped, cargo.shipped, route_overload(problem, vehicle, dimension, cargo, NO_CARGO))


@inline
def route_overload(problem: Problem, vehicle: int, dimension: int, prefix: Cargo, suffix: Cargo) -> float:
    """The sum over the trips of the route that these two make, in typical amounts."""
    peak = max(prefix.peak + suffix.handed_on, suffix.peak + prefix.handed_on)
    open_trip = max(peak - problem.hold[vehicle, dimension], 0.0) * problem.load_weight[dimension]
    return prefix.overload + open_trip + suffix.overload
