"""An instance knows its features, a method lists its own, and one place compares them."""

import pytest

from tests.random_instances import ALL_FEATURES, random_instance, two_period
from twovrp_cli import InputError, read, solve
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.keys import declared
from twovrp_cli.solvers.features import Feature, features_of
from twovrp_cli.solvers.search import lns
from twovrp_cli.solvers.support import Support


def features(document):
    return features_of(build_problem(read(document)))


def test_plain_points_have_no_features():
    assert features(random_instance(0)) == []


@pytest.mark.parametrize(
    ("drawn", "expected"),
    [
        ("asymmetric", Feature.ASYMMETRY),
        ("capacity", Feature.CAPACITY),
        ("penalties", Feature.PENALTY),
        ("balance", Feature.BALANCE),
        ("load_cost", Feature.LOAD_COST),
        ("latency", Feature.LATENCY),
        ("longest", Feature.LONGEST),
        ("windows", Feature.WINDOWS),
        ("shifts", Feature.SHIFTS),
    ],
)
def test_a_rule_shows_as_its_feature(drawn, expected):
    assert set(features(random_instance(0, 8, 2, [drawn]))) - {Feature.UNLIKE_VEHICLES} == {expected}


def test_a_floor_is_a_capacity_too():
    assert features(random_instance(0, 8, 1, ["floor"])) == [Feature.CAPACITY, Feature.FLOORS]


def test_keys_that_change_neither_a_cost_nor_a_rule_are_no_features():
    assert set(features(random_instance(0, 8, 1, ["service", "speeds", "durations"]))) == set()


def test_the_default_search_covers_every_feature_and_every_declared_key():
    keys = frozenset(key.name for model in (Instance, Vehicle, Customer) for key in declared(model) if key.is_rule)
    problem = build_problem(read(random_instance(0, 8, 3, ALL_FEATURES)))._replace(keys=keys)
    assert lns.SUPPORT.covers(problem)
    assert set(Feature) <= set(lns.SUPPORT.features)


def test_a_method_that_lists_nothing_takes_only_plain_points():
    assert Support(()).covers(build_problem(read(random_instance(0))))
    assert Support(()).obstacle(build_problem(read(two_period(0, 8, 3)))) == "two visits to a customer or balance"


def test_a_refusal_names_the_features_and_the_methods_that_cover_them():
    with pytest.raises(InputError, match=r"method ksh does not cover time windows; .*use lns or rndh"):
        solve(read(random_instance(0, 8, 2, ["windows"])), method="ksh")
