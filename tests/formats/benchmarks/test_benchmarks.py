from math import inf

import numpy as np
import pytest

from tests.samples import CARP, CORDEAU, SOLOMON, VRPLIB, plan, saved
from twovrp_cli import InputError, check, read

# The distance between nodes i < j is the number ij.
SYMMETRIC = np.array([[10 * min(i, j) + max(i, j) if i != j else 0 for j in range(1, 6)] for i in range(1, 6)])
LAYOUTS = {
    "FULL_MATRIX": " ".join(map(str, SYMMETRIC.ravel())),
    "UPPER_ROW": "12 13 14 15 23 24\n25 34 35 45",
    "LOWER_ROW": "12 13 23 14 24 34 15 25 35 45",
    "UPPER_COL": "12 13 23 14 24 34 15 25 35 45",
    "LOWER_COL": "12 13 14 15 23 24 25 34 35 45",
    "UPPER_DIAG_ROW": "0 12 13 14 15 0 23 24 25 0 34 35 0 45 0",
    "LOWER_DIAG_ROW": "0 12 0 13 23 0 14 24 34 0 15 25 35 45 0",
    "UPPER_DIAG_COL": "0 12 0 13 23 0 14 24 34 0 15 25 35 45 0",
    "LOWER_DIAG_COL": "0 12 13 14 15 0 23 24 25 0 34 35 0 45 0",
}
WINDOWS = "TIME_WINDOW_SECTION\n1 5 100\n2 0 9\n3 10 20\n4 0 90\n"


def explicit(layout, numbers, size=5):
    header = f"TYPE: TSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{header}EDGE_WEIGHT_SECTION\n{numbers}\nEOF\n"


def vrplib_with(text):
    return VRPLIB.replace("EOF", text)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_matrix_layout(tmp_path, layout):
    tour = read(saved(tmp_path, explicit(layout, LAYOUTS[layout])))
    assert tour.matrix.tolist() == SYMMETRIC.tolist()
    assert len(tour.vehicles) == 1


def test_a_full_matrix_has_a_row_for_each_origin(tmp_path):
    assert read(saved(tmp_path, explicit("FULL_MATRIX", "9999 1 2 9999", 2))).matrix.tolist() == [[0, 1], [2, 0]]


@pytest.mark.parametrize(
    ("kind", "point", "distance"),
    [
        ("EUC_2D", "2.5 0", 3),
        ("CEIL_2D", "2.1 0", 3),
        ("ATT", "10 0", 4),
        ("GEO", "0 0.55", 103),
        ("MAN_2D", "1.3 1.3", 3),
    ],
)
def test_each_weight_type_rounds_its_own_way(tmp_path, kind, point, distance):
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 0 0\n2 {point}\n"
    assert check(read(saved(tmp_path, text)), plan({1: [2]})).cost == 2 * distance


def test_the_fleet_is_free_unless_the_file_gives_it(tmp_path):
    assert len(read(saved(tmp_path, VRPLIB)).vehicles) == 3
    assert len(read(saved(tmp_path, "VEHICLES: 2\n" + VRPLIB)).vehicles) == 2


def test_a_depot_that_is_not_node_1(tmp_path):
    text = VRPLIB.replace("1 0\n2 4\n3 5", "3 0\n2 4\n1 5").replace("SECTION\n1\n", "SECTION\n3\n")
    moved = read(saved(tmp_path, text))
    assert [(c.id, c.demand) for c in moved.customers] == [(1, (5,)), (2, (4,)), (4, (6,))]
    assert {moved.locations[v.start] for v in moved.vehicles} == {3}


def test_distance_limits_length_plus_service_and_the_cost_is_the_length(tmp_path):
    limited = read(saved(tmp_path, "DISTANCE : 14\nSERVICE_TIME : 3\n" + VRPLIB))
    checked = check(limited, plan({1: [2], 2: [3], 3: [4]}))
    assert checked.cost == 10 + 6 + 12
    assert [violation[:16] for violation in checked.violations] == ["shift: vehicle 3"]


def test_windows(tmp_path):
    timed = read(saved(tmp_path, vrplib_with(WINDOWS)))
    assert (timed.vehicles[0].shift, timed.customers[1].window) == ((5, 100), (10, 20))


def test_unlike_vehicles_at_two_depots(tmp_path):
    sections = (
        "CAPACITY_SECTION\n1 7\n2 8\nVEHICLES_FIXED_COST_SECTION\n1 100\n2 200\n"
        "VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 2\n2 3\nVEHICLES_DEPOT_SECTION\n1 2\n2 1\n"
        "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3\n2 3 4\n"
    )
    text = vrplib_with(sections).replace("CAPACITY : 10\n", "").replace("2 4\n", "2 0\n").replace("\n-1", "\n2\n-1")
    mixed = read(saved(tmp_path, text))
    assert [(v.capacity, v.fixed_cost, v.cost_per_distance, v.start) for v in mixed.vehicles] == [
        ((7,), 100, 2, 1),
        ((8,), 200, 3, 0),
    ]
    assert [(c.id, c.vehicles) for c in mixed.customers] == [(3, None), (4, {1})]


def test_solomon(tmp_path):
    timed = read(saved(tmp_path, SOLOMON))
    assert [(v.capacity, v.shift) for v in timed.vehicles] == [((20,), (0, 100))] * 3
    assert [(c.id, c.demand, c.window, c.service) for c in timed.customers] == [
        (1, (10,), (20, 30), 9),
        (2, (15,), (0, 50), 7),
    ]
    assert check(read(tmp_path / "sample", metric="trunc_1"), plan({1: [2]})).cost == 2.8


def test_cordeau(tmp_path):
    depots = read(saved(tmp_path, CORDEAU))
    assert [(v.id, v.capacity, v.shift[1]) for v in depots.vehicles[::2]] == [("3-1", (80,), inf), ("4-1", (60,), 25)]
    assert [(c.id, c.service, c.demand) for c in depots.customers] == [(1, 2, (7,)), (2, 0, (30,))]
    assert check(depots, plan({"3-2": [1], "4-1": [2]})).cost == 20


def test_carp_returns_by_the_shortest_path(tmp_path):
    # Along 1-2 for 4 and 2-3 for 5, and home through vertex 4 for 0 + 2.
    checked = check(read(saved(tmp_path, CARP)), plan({1: [1, {"customer": 2, "reversed": True}]}))
    assert (checked.cost, checked.violations) == (11, [])


REFUSED = [
    (vrplib_with("FIXED_EDGES_SECTION\n1 2\n-1\n"), "line 20: FIXED_EDGES_SECTION is not supported"),
    (vrplib_with("MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 3\n"), "MUTUALLY_EXCLUSIVE_GROUP_SECTION is not supported"),
    ("DISTANCE: 50\n" + vrplib_with(WINDOWS), "DISTANCE together with time windows"),
    (VRPLIB.replace("CVRP", "VRPBTW"), "TYPE 'VRPBTW'"),
    (VRPLIB.replace("CVRP", "PCVRP"), "TYPE 'PCVRP'"),
    (VRPLIB.replace("CVRP", "SOP"), "TYPE 'SOP'"),
    (VRPLIB.replace("CVRP", "SDVRP"), "TYPE 'SDVRP'"),
    (VRPLIB.replace("EUC_2D", "TOR_2D"), "TOR_2D"),
    (VRPLIB.replace("CAPACITY", "CAPACTY"), "did you mean 'CAPACITY'"),
    (VRPLIB.replace("3 5\n", ""), "none for node 3"),
    (VRPLIB.replace("3 5\n", "2 5\n"), "line 15: node 2 is repeated"),
    (VRPLIB.replace("3 5\n", "3 -5\n"), "line 15: demand: cannot be negative"),
    (VRPLIB.replace("2.5 0", "nan 0"), "line 10: x: needs a number"),
    (VRPLIB.replace("2.5 0", "2,500 0"), "decimal point"),
    (VRPLIB[: VRPLIB.index("DEMAND")], "DEMAND_SECTION is missing"),
    (VRPLIB + VRPLIB, "goes on after EOF"),
    (explicit("UPPER_ROW", "1 2 3"), "has 3 numbers, but UPPER_ROW for 5 nodes needs 10"),
    (SOLOMON.replace("20      30", "40      30"), "line 11: window: closes at 30"),
    (SOLOMON[:-8], "line 12: needs 7 values"),
    ("3" + CORDEAU[1:], "SDVRP"),
    ("8" + CORDEAU[1:], "MDPVRP"),
    (CORDEAU.replace("2 2 2 2", "2 2 3 2"), "need 7 more lines"),
    (CARP.replace("( 3, 2)", "( 3, 9)"), "no vertex 9"),
    (CARP.replace("ARISTAS_REQ : 2", "ARISTAS_REQ : 3"), "has 2 edges"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_what_cannot_be_read_rightly_is_refused_by_name(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("kind", "scale", "point", "distance"),
    [
        ("EXACT_2D", 1, "1 1", 2**0.5),
        ("EXACT_2D", 1000, "1 1", 1.414),
        ("EUC_2D", 100, "1 2", 2.24),
        ("FLOOR_2D", 1, "1 1.5", 1),
        ("FLOOR_2D", 10, "1 2", 2.2),
        ("CEIL_2D", 10, "1 2", 2.3),
        ("MAN_2D", 1, "1.2 2.4", 4),
        ("MAX_2D", 1, "1 2.4", 2),
        ("EUC_3D", 1, "2 3 6", 7),
        ("MAN_3D", 1, "2 3 6", 11),
        ("XRAY1", 1, "359 0.5 0.2", 100),
        ("GEOM", 1, "0 1", 111324),
    ],
)
def test_the_distance_types_of_lkh(tmp_path, kind, scale, point, distance):
    origin = " ".join("0" for _ in point.split())
    text = f"TYPE: TSP\nDIMENSION: 2\nSCALE: {scale}\nEDGE_WEIGHT_TYPE: {kind}\n"
    instance = read(saved(tmp_path, f"{text}NODE_COORD_SECTION\n1 {origin}\n2 {point}\nEOF\n"))
    assert instance.distance_matrix(instance.vehicles[0])[0, 1] == pytest.approx(distance)


@pytest.mark.parametrize(("name", "noted"), [("CMT3", True), ("Golden_7", True), ("A-n32-k5", False)])
def test_a_family_whose_published_costs_need_another_metric(tmp_path, name, noted):
    path = saved(tmp_path, VRPLIB.replace("small", name))
    assert any("--metric euclidean" in note for note in read(path).notes) == noted
    assert not any("--metric euclidean" in note for note in read(path, metric="euclidean").notes)


@pytest.mark.parametrize(
    ("cost", "note"),
    [("24", "agrees"), ("23.53", "with --metric euclidean"), ("240", "in tenths"), ("30", "differs from ours, 24")],
)
def test_the_cost_in_a_sol_file_is_compared_with_ours(tmp_path, cost, note):
    solution = saved(tmp_path, f"Route #1: 2 1\nRoute #2: 3\nCost {cost}\n", "plan.sol")
    assert note in check(read(saved(tmp_path, VRPLIB)), solution).notes[0]
