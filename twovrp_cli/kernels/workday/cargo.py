"""What is aboard on each leg of a route. Leg k leads to the stop at position k, and the last leg to the route's end."""

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.packing import FITS, Packer, pack
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.kernels.records import Record, Records
from twovrp_cli.kernels.segments.travel import road_travel, stop_travel, way_in, way_out
from twovrp_cli.kernels.workday.legs import is_reload


class Cargo(Record):
    """On one leg, in one dimension. All but `aboard` speak of the leg's own trip."""

    aboard: float
    to_deliver: float
    collected: float
    peak_before: float  # both include this leg
    peak_after: float


@inline
def overload(problem: Problem, vehicle: int, dimension: int, load: float) -> float:
    return max(load - problem.day.hold[vehicle, dimension], 0.0) * problem.day.load_weight[dimension]


@routine
def weigh(problem: Problem, vehicle: int, stops: Indices, legs: Records[Cargo]) -> float:
    """Fill in the legs, by position and dimension. Returns the sum of the trips' overloads."""
    total = 0.0
    for dimension in range(legs.shape[1]):
        _list_deliveries(problem, stops, legs, dimension)
        collected = shipped = peak = 0.0
        for position in range(len(stops) + 1):
            leg = legs[position, dimension]
            leg.aboard, leg.collected = leg.to_deliver + collected + shipped, collected
            leg.peak_before = peak = max(peak, leg.aboard)
            if position == len(stops) or is_reload(problem, stops[position]):
                total += overload(problem, vehicle, dimension, peak)
                collected = peak = 0.0
            else:
                collected += problem.day.pickup[stops[position] >> 1, dimension]
                shipped += problem.day.shipped[stops[position] >> 1, dimension]
    return total


@inline
def _list_deliveries(problem: Problem, stops: Indices, legs: Records[Cargo], dimension: int) -> None:
    legs[len(stops), dimension].to_deliver = amount = 0.0
    for position in range(len(stops) - 1, -1, -1):
        stop = stops[position]
        amount = 0.0 if is_reload(problem, stop) else amount + problem.demand[stop >> 1, dimension]
        legs[position, dimension].to_deliver = amount


@routine
def haul(problem: Problem, vehicle: int, stops: Indices, legs: Records[Cargo]) -> float:
    """Distance times load, from the weighed legs."""
    van = problem.vehicles[vehicle]
    place, total = van.start, 0.0
    for position in range(len(stops)):
        stop = stops[position] + 0
        inside = 0.0 if is_reload(problem, stop) else stop_travel(problem, van, stop).distance
        total += legs[position, 0].aboard * (road_travel(problem, van, place, way_in(problem, stop)).distance + inside)
        place = way_out(problem, stop)
    return total + legs[len(stops), 0].aboard * road_travel(problem, van, place, van.end).distance


@routine
def unpacked_trips(problem: Problem, packer: Packer, vehicle: int, stops: Indices, longest: int) -> int:
    """How many trips find no room on the floor, among those of at most `longest` stops."""
    count = first = 0
    for position in range(len(stops) + 1):
        if position == len(stops) or is_reload(problem, stops[position]):
            count += position - first <= longest and pack(problem, packer, vehicle, stops[first:position]) != FITS
            first = position + 1
    return count
