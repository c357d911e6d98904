"""The long move within a route: 2-opt reverses a stretch, and 3-opt swaps two adjacent ones."""

from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.cuts import cut_near, visit_by
from twovrp_cli.kernels.lns.proposals import Stretch, cuts_cost, forwards, route_rise
from twovrp_cli.kernels.lns.routes import begin_change, customer_at, outdate
from twovrp_cli.kernels.lns.splice import reverse, settle
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.rng import below, uniform

REVERSAL = 3


class Reordering(NamedTuple):
    """The stretches on either side of `middle` change places."""

    vehicle: int
    begin: int
    middle: int
    end: int
    turns: int  # bit 0 reverses the earlier stretch and bit 1 the later, so both is the REVERSAL of the whole


@routine
def reorder(search: Search, visit: int, draws: int) -> tuple[int, int]:
    vehicle = search.vehicle_of[visit] + 0
    least, best = inf, Reordering(vehicle, 0, 0, 0, REVERSAL)
    for _ in range(draws):
        begin, middle, end = _draw_cuts(search, vehicle)
        swaps = begin < middle < end
        for turns in range(4 if begin + 1 < end else 0):
            if (turns == 0 or search.problem.symmetric) if swaps else turns == REVERSAL:
                move = Reordering(vehicle, begin, middle, end, turns)
                rise = reordering_rise(search, move, least)
                if rise < least:
                    least, best = rise, move
    make_reordering(search, best)
    return visit_by(search, vehicle, best.begin), visit_by(search, vehicle, best.end)


@inline
def _draw_cuts(search: Search, vehicle: int) -> tuple[int, int, int]:
    """In order. Each lies near the last; two coincide for a plain reversal."""
    count, side = search.routes[vehicle].count, below(search.rng, 2)
    position = below(search.rng, count)
    if uniform(search.rng) < search.parameters.whole_tour:
        return 0, position * side, count
    first = count * side if uniform(search.rng) < search.parameters.cut_at_end else position + side
    second = third = cut_near(search, customer_at(search, vehicle, position), vehicle, side)
    if uniform(search.rng) < search.parameters.third_cut:
        third = cut_near(search, visit_by(search, vehicle, second - 1 + side), vehicle, below(search.rng, 2))
    begin, end = min(first, second, third), max(first, second, third)
    return begin, first + second + third - begin - end, end


@inline
def reordering_rise(search: Search, move: Reordering, limit: float) -> float:
    """Of the cost and the weighted penalties. It is exact if it is below `limit`."""
    gap = Stretch(move.vehicle, move.begin, move.end, False)
    early = Stretch(move.vehicle, move.begin, move.middle, move.turns & 1 > 0)
    late = Stretch(move.vehicle, move.middle, move.end, move.turns & 2 > 0)
    rise = cuts_cost(search, gap, late, early) - cuts_cost(search, gap, forwards(early), forwards(late))
    if rise >= limit or search.problem.reversible:
        return rise
    return route_rise(search, gap, late, early, search.parameters.penalty_weight, limit)


@inline
def make_reordering(search: Search, move: Reordering) -> None:
    vehicle, begin, middle, end, turns = move
    begin_change(search, vehicle)
    outdate(search, vehicle, begin, search.routes[vehicle].count - end)
    reverse(search, vehicle, begin, end)
    if not turns & 2:
        reverse(search, vehicle, begin, begin + end - middle)
    if not turns & 1:
        reverse(search, vehicle, begin + end - middle, end)
    settle(search, vehicle)
