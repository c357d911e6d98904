"""A limit on a route's distance, from the file to the plan."""

import json

import pytest

from tests.cli import twovrp
from twovrp_cli import InputError, check, read, solve

BOTH = {"routes": [{"vehicle": "van-1", "stops": [{"customer": "east"}, {"customer": "north"}]}]}


def corner(limit, **vehicle):
    """One tour is 3 + 5 + 4 long, and two are 6 and 8."""
    locations = [{"id": "home", "x": 0, "y": 0}, {"id": "east", "x": 3, "y": 0}, {"id": "north", "x": 0, "y": 4}]
    return {"locations": locations, "vehicles": [{"id": "van", "count": 2, "max_distance": limit, **vehicle}]}


@pytest.mark.parametrize(("limit", "cost"), [(None, 12), (12, 12), (11.9, 14), (8, 14), (7.9, None)])
def test_a_route_may_be_as_long_as_the_limit_and_no_longer(limit, cost):
    assert solve(read(corner(limit))).cost == cost


def test_it_limits_the_distance_whatever_that_costs():
    assert solve(read(corner(11.9, cost_per_distance=0.5))).cost == 7


def test_distances_inside_customers_count():
    customers = [{"id": "east", "forward": 1}, {"id": "north"}]
    assert solve(read(corner(12) | {"customers": customers})).cost == 15


def test_an_open_route_has_no_way_home_to_count():
    assert solve(read(corner(8, end=None, fixed_cost=10))).cost == 18


def test_check_names_the_rule():
    assert check(read(corner(11)), BOTH).violations == ["max_distance: vehicle van-1 drives 12, over its limit of 11"]


def test_a_negative_limit_is_refused():
    with pytest.raises(InputError, match="max_distance"):
        read(corner(-1))


@pytest.mark.parametrize("flags", [{"method": "ksh"}, {"method": "rndh"}])
def test_a_method_that_does_not_know_it_declines_by_name(flags):
    with pytest.raises(InputError, match=r"does not cover max_distance.*use lns$"):
        solve(read(corner(11)), **flags)


def test_convert_keeps_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "vans.json").write_text(json.dumps(corner(11)))
    assert json.loads(twovrp("convert vans.json -o -").stdout)["vehicles"][0]["max_distance"] == 11
    twovrp("convert vans.json -o vans.vrp")
    assert solve(read("vans.vrp")).cost == 14
