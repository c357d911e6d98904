"""The default search must reach these costs in so many steps, and must miss them without any of these mechanisms.

A change that alters the random draws moves a cost by chance. Set a limit anew only if `benchmarks/` shows no loss.
"""

from statistics import mean
from typing import NamedTuple

import pytest

from tests.families import FAMILIES
from tests.searches import random_search
from twovrp_cli import read, solve
from twovrp_cli.kernels.lns.recreate import sort_absent
from twovrp_cli.solvers.search import setup, tuning


class Guard(NamedTuple):
    instances: int
    steps: int
    limit: float  # on their mean cost
    needs: tuple[str, ...]


GUARDS = {
    "two tours": Guard(16, 700, 41_170, ("chain_steps",)),
    "two long routes": Guard(3, 24_000, 757.6, ("reheats",)),
    "a van and a truck": Guard(24, 4000, 75_570, ("reorder", "excursion", "focus")),
    "a van and a truck, with more stops": Guard(30, 20_000, 89_555, ("cut_at_end", "ruin_kick")),
    "a long tour": Guard(2, 6000, 2322, ("bridge",)),
    "many prizes": Guard(3, 12_000, 6100, ("far_steps",)),
    "full vans": Guard(8, 15_000, 2269, ("swap_partners",)),
    "many vans": Guard(3, 12_000, 4165, ("greedy_start",)),
    "mixed fleet": Guard(6, 8000, 3680, ("reassigns", "upgrade_steps")),
    "windows": Guard(12, 5000, 1661, ("exchange", "route_ends")),
    "many windows": Guard(5, 12_000, 7035, ("whole_route",)),
    "tight day": Guard(6, 25_000, 691, ("exchange", "lax", "penalised_scale")),
    "week": Guard(6, 5000, 1950, ("whole_requests", "exchange")),
    "home care": Guard(6, 4000, 2147, ("takes_partners",)),
    "split orders": Guard(6, 6000, 2551, ("bold_splits",)),
    "prizes": Guard(6, 5000, 2126, ("first_optimism", "recalled", "optimistic_steps")),
}
OFF = {"penalised_scale": 1.0, "first_optimism": 1.0}  # the others are off at 0


def mean_cost(family):
    guard = GUARDS[family]
    instances = (read(FAMILIES[family](seed)) for seed in range(guard.instances))
    return mean(solve(one, "lns", iterations=guard.steps, threads=1).cost or float("inf") for one in instances)


@pytest.mark.parametrize("family", GUARDS)
def test_the_search_reaches_its_limit(family):
    assert mean_cost(family) <= GUARDS[family].limit


@pytest.mark.parametrize(("family", "mechanism"), [(name, need) for name in GUARDS for need in GUARDS[name].needs])
def test_it_misses_the_limit_without(family, mechanism, monkeypatch):
    off = {mechanism: OFF.get(mechanism, 0)}
    monkeypatch.setattr(setup, "choose_parameters", lambda problem: tuning.choose_parameters(problem)._replace(**off))
    monkeypatch.setattr(setup, "with_chains", lambda *given: tuning.with_chains(*given)._replace(**off))
    assert mean_cost(family) > GUARDS[family].limit


@pytest.mark.filterwarnings("ignore:overflow")
def test_stops_are_put_back_in_orders_that_no_key_gives():
    def orders(share):
        search, _ = random_search(1, among=())
        search = search._replace(parameters=search.parameters._replace(random_order=share))
        search.absent[:], search.step.absent = range(9), 9
        return {sort_absent(search) or tuple(search.absent) for _ in range(100)}

    assert len(orders(0.0)) == 2 and len(orders(0.25)) > 10
