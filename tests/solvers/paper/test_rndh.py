from pathlib import Path

import pytest

from tests import naive
from tests.random_instances import random_instance, random_mix, two_period
from twovrp_cli import read, solve
from twovrp_cli.solvers.dispatch import run
from twovrp_cli.solvers.settings import Settings

INSTANCES = Path(__file__).parents[3] / "instances"
METHODS = ("exact", "ks", "ksh", "rndh")


@pytest.mark.parametrize("path", sorted(INSTANCES.glob("tiny-[0-9]/*.json")), ids=lambda path: path.stem)
def test_one_start_solves_a_small_instance_whole(path):
    instance = read(path)
    assert solve(instance, method="rndh", iterations=1).cost == pytest.approx(instance.reference.cost)


@pytest.mark.parametrize("seed", range(48))
def test_random_mixes_and_fleets_agree_with_exhaustive_search(seed):
    instance = read(random_mix(1000 + seed, 4, 1 + seed % 4))
    assert solve(instance, method="rndh", iterations=20).cost == pytest.approx(naive.exhaustive(instance))


@pytest.mark.parametrize("seed", range(12))
def test_windows_come_close_to_held_karp_under_random_mixes(seed):
    instance = read(random_mix(seed, 11, 1 + seed % 2, share=0.25))
    optimum = solve(instance, method="exact").cost
    found = solve(instance, method="rndh", window=(3, 1), iterations=12).cost
    assert found == (None if optimum is None else pytest.approx(optimum, rel=0.02))


@pytest.mark.parametrize("path", sorted(INSTANCES.glob("fleet/fleet-40-1-*.json")), ids=lambda path: path.stem)
def test_it_finds_a_start_under_tight_capacities(path):
    assert solve(read(path), method="rndh", window=(2, 1), iterations=1).status == "feasible"


def test_it_finds_a_start_where_most_roads_are_missing():
    ring = [[1 if abs(i - j) in (1, 29) else None for j in range(30)] for i in range(30)]
    assert solve(read({"matrix": ring}), method="rndh", iterations=1).cost == 30


@pytest.mark.parametrize(
    ("method", "document"),
    [
        ("ks", two_period(0, 30, 8)),
        ("ksh", two_period(0, 30, 8)),
        ("rndh", two_period(0, 30, 8)),
        ("rndh", random_instance(0, 18, 3, ("capacity", "longest", "balance", "visits"))),
        ("rndh", random_instance(1, 16, 2, ("windows", "speeds", "time_cost"))),
    ],
)
def test_the_plan_does_not_depend_on_the_threads(method, document):
    one, three = (solve(read(document), method=method, window=(2, 1), iterations=9, threads=n) for n in (1, 3))
    assert one.routes
    assert (one.routes, one.iterations) == (three.routes, 9)


@pytest.mark.parametrize("method", ["ksh", "rndh"])
def test_a_given_plan_is_the_first_start(method):
    instance = read(two_period(5, 40, 6))
    good = solve(instance, method="rndh", window=(3, 1), iterations=10).to_dict()
    stops = good["routes"][0]["stops"]
    stops[3], stops[4] = stops[4], stops[3]
    flags = {"method": method, "window": (2, 1), "iterations": 1}
    assert solve(instance, start_from=good, **flags).cost == pytest.approx(good["cost"])
    assert solve(instance, **flags).cost > good["cost"] + 1e-6
    del stops[5:]
    assert solve(instance, start_from=good, **flags).status == "feasible"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("points", "cost"),
    [([], 0), ([(3, 4)], 10), ([(3, 4), (0, 1)], 12), ([(0, 0)] * 15, 0), ([(3, 4)] * 15, 20)],
    ids=["none", "one", "two", "all at the depot", "all at one point"],
)
def test_few_customers_and_coincident_points(method, points, cost):
    locations = [{"id": i, "x": x, "y": y} for i, (x, y) in enumerate([(0, 0), *points])]
    assert solve(read({"locations": locations, "balance": 1}), method=method).cost == cost


@pytest.mark.parametrize("method", ["ks", "ksh", "rndh"])
def test_the_shortest_time_limit_still_gives_a_plan(method):
    assert solve(read(two_period(0, 400, 20)), method=method, time_limit=1e-6).status == "feasible"


def test_a_start_that_is_cut_off_is_neither_counted_nor_a_checkpoint():
    result = run(read(two_period(0, 60, 20)), Settings("rndh", time_limit=1e-6, checkpoints=(1,)))
    assert (result.status, result.iterations, result.checkpoints) == ("feasible", 0, ())
