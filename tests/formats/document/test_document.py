import json
import re
from math import inf, nan
from pathlib import Path

import numpy as np
import pytest

from tests.random_instances import random_mix
from tests.samples import JSON, YAML, document_of, plan, saved
from twovrp_cli import InputError, check, read
from twovrp_cli.formats.document.schema import instance_schema

POINTS = [{"id": "d", "x": 0, "y": 0}, {"id": "a", "x": 3, "y": 4}, {"id": "b", "x": 0, "y": 2.5}]


def instance(**keys):
    return {"locations": POINTS} | keys


def customer(**keys):
    return instance(customers=[{"id": "a"} | keys])


def test_points_alone_give_two_vehicles_at_the_first():
    points = read(instance())
    assert [(v.id, v.start, v.end) for v in points.vehicles] == [(1, 0, 0), (2, 0, 0)]
    assert [c.id for c in points.customers] == ["a", "b"]


def test_a_matrix_alone_numbers_its_locations_and_ignores_its_diagonal():
    roads = read({"matrix": [[None, 1, 2], [3, -1, None], [5, 6, 9999]], "vehicles": [{"start": "2", "end": 3}]})
    assert roads.matrix.tolist() == [[0, 1, 2], [3, 0, inf], [5, 6, 0]]
    assert [c.id for c in roads.customers] == [1]


def test_a_group_stands_for_its_members_and_a_member_overrides_it():
    fleet = [{"id": "van", "count": 2}, {}]
    terms = {"vehicles": ["van"], "penalty": {"van-2": 1, "van": 5}, "forward": {"van": 7}}
    grouped = read(customer(**terms) | {"vehicles": fleet})
    assert [v.id for v in grouped.vehicles] == ["van-1", "van-2", 2]
    (a,) = grouped.customers
    assert (a.vehicles, a.penalty, a.backward) == ({0, 1}, {0: 5, 1: 1}, {0: 7, 1: 7})


def test_equal_matrices_are_held_once_and_the_callers_array_is_left_alone():
    rows = np.array([[7.0, 1], [2, 0]])
    fleet = read({"vehicles": [{"matrix": rows}, {"matrix": [[0, 1], [2, 0]]}]}).vehicles
    assert fleet[0].matrix is fleet[1].matrix
    assert rows[0, 0] == 7


@pytest.mark.parametrize("huge", [1e18, 2**63 - 1, 2**31 - 1, 1.7e308])
def test_a_huge_stand_in_is_a_missing_road(huge):
    roads = read({"matrix": [[0, 1, huge], [3, 0, 40], [huge, 6, 0]]})
    assert roads.matrix.tolist() == [[0, 1, inf], [3, 0, 40], [inf, 6, 0]]
    assert "missing roads" in roads.notes[0]


def test_distances_in_a_tiny_unit_are_no_stand_ins():
    assert read({"matrix": [[0, 5e8], [4e12, 0]]}).matrix.tolist() == [[0, 5e8], [4e12, 0]]


def test_yaml_keeps_ids_and_clock_times(tmp_path):
    day = read(saved(tmp_path, YAML))
    assert day.locations == ("Depot", "007", "Müller")
    assert [(v.id, v.capacity) for v in day.vehicles] == [("no", (9,)), ("b", (9,))]
    assert (day.customers[0].window, day.clock_times, day.matrix[0, 2]) == ((510, 630), True, inf)


def test_latency_notes_the_rates_that_it_leaves_out():
    rated = instance(vehicles=[{"cost_per_load": 2}])
    assert not read(rated).notes
    assert "play no part" in read(rated, objective="latency").notes[0]


BERLIN = [{"id": k, "lat": 52.5 + k / 100, "lon": 13.4} for k in range(4)]
MISTAKES = [
    (instance(vehicle=[]), "unknown key 'vehicle'; did you mean 'vehicles'?"),
    (customer(demnad=1), "customers[0] (id 'a'): unknown key 'demnad'; did you mean 'demand'?"),
    (instance(metric="euclidian"), "did you mean 'euclidean'?"),
    (instance(customers=[{"id": "z"}]), "unknown location 'z'"),
    (instance(customers=[{"id": "a"}, {"id": "a"}]), "the id 'a' is repeated"),
    ({"locations": [{"id": 1}, {"id": "1"}]}, "the id '1' is repeated"),
    (instance(vehicles=[{"id": "v", "count": 2}, {"id": "v-2"}]), "the id 'v-2' is repeated"),
    (customer(vehicles=[3]), "unknown vehicle '3'"),
    (customer(forward={"1": 4}), "leaves out vehicle 2"),
    (customer(left="a"), "both 'left' and 'right'"),
    (customer(demand=-1), "demand: cannot be negative"),
    (customer(demand=True), "needs a number, not true"),
    (customer(service=nan), "needs a finite number"),
    (customer(penalty={"1": 1e18}), "would swamp"),
    (customer(window=[9, 8]), "before it opens"),
    (customer(visits=1.5), "whole number"),
    (customer(demand=[1, 2]) | {"vehicles": [{"capacity": 5}]}, "dimension"),
    (instance(vehicles=[]), "at least one vehicle"),
    (instance(vehicles=[{"speed": [[5, 1]]}]), "start at time 0"),
    (instance(vehicles=[{"speed": 0}]), "above 0"),
    (instance(matrix=[[0, 1], [1, 0]]), "has 2 rows, but there are 3 locations"),
    ({"matrix": [[0, 1], [1]]}, "row 2 has 1 entries"),
    ({"matrix": [[0, nan], [1, 0]]}, "row 1, column 2 (from 1 to 2): needs a finite number"),
    ({"matrix": [[0, inf], [1, 0]]}, "a missing road is null"),
    ({"matrix": [[0, 1], [-1, 0]]}, "cannot be negative"),
    ({"matrix": [[0, 1], ["far", 0]]}, "needs a number"),
    ({"locations": [{"id": 1, "lat": 139.7, "lon": 35.7}]}, "swapped"),
    ({"locations": [*BERLIN, {"id": 9, "lat": 13.4, "lon": 52.5}]}, "(id 9): lies far from the others"),
    ({"locations": [POINTS[0], BERLIN[0]]}, "mixes x and y with lat and lon"),
    ({"locations": [{"id": 1}]}, "has no coordinates"),
    ({}, "needs 'locations'"),
]


@pytest.mark.parametrize(("document", "message"), MISTAKES, ids=[message for _, message in MISTAKES])
def test_a_mistake_is_named(document, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(document)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", JSON.replace('"demand": 4', '"demand": 4, "demand": 5'), "'demand' is repeated"),
        ("a.json", JSON[:-5], "line 4, column"),
        ("a.json", '{"routes": []}', "it is a plan"),
        ("a.yaml", YAML + "matrix: []\n", "line 12: the key 'matrix' is repeated"),
        ("a.yaml", "locations: !!python/tuple [1]", "tag"),
        ("a.yaml", YAML + "---\n" + YAML, "one YAML document"),
        ("a", "some words\nand more", "none of the formats"),
    ],
)
def test_a_mistake_in_the_text_names_the_file(tmp_path, name, text, message):
    with pytest.raises(InputError, match=f"{name}: .*{re.escape(message)}"):
        read(saved(tmp_path, text, name))


def test_the_keywords_change_the_instance_and_drop_its_reference():
    known = instance(reference={"cost": 11})
    assert read(known, vehicles=2, metric="euclidean").reference.cost == 11
    changed = read(known, vehicles=3, metric="manhattan", open=True)
    assert changed.reference is None
    assert check(changed, plan({3: ["b", "a"]})).cost == 2.5 + 4.5


def test_open_routes_do_not_turn_an_end_depot_into_a_customer():
    assert [c.id for c in read(instance(vehicles=[{"end": "b"}]), open=True).customers] == ["a"]


@pytest.mark.parametrize(
    ("document", "keywords", "message"),
    [
        (instance(vehicles=[{"capacity": 1}, {}]), {"vehicles": 3}, "vehicles 1 and 2 differ"),
        (customer(vehicles=[1]), {"vehicles": 3}, "differ for customer 'a'"),
        (instance(), {"vehicles": 0}, "--vehicles: needs a whole number"),
        (instance(), {"objective": "latncy"}, "did you mean 'latency'"),
        ({"matrix": [[0]]}, {"metric": "att"}, "needs coordinates"),
        (instance(), {"matrix": "roads.csv"}, "goes with a table of stops"),
    ],
)
def test_a_keyword_that_cannot_apply_is_refused(document, keywords, message):
    with pytest.raises(InputError, match=message):
        read(document, **keywords)


@pytest.mark.parametrize("seed", range(40))
def test_an_exported_instance_prices_a_plan_the_same(seed):
    original = random_mix(seed, customers=4)
    exported = json.loads(json.dumps(document_of(original)))
    routes = plan({"v1": ["c0", {"customer": "c1", "reversed": True}], "v2": ["c3", "c2"]})
    assert check(read(exported), routes) == check(read(original), routes)


def test_the_committed_schema_is_current():
    committed = Path(__file__).parents[3] / "schemas" / "instance.schema.json"
    assert json.loads(committed.read_text()) == instance_schema()
