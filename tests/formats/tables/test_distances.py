import json
from math import inf

import pytest

from tests.samples import saved
from twovrp_cli import InputError, read

STOPS = "id\nD\na\nb\n"


def roads_of(folder, distances, stops=STOPS, **flags):
    return read(saved(folder, stops), matrix=saved(folder, distances, "roads.csv"), **flags)


@pytest.mark.parametrize(
    "distances",
    [
        "0,1,2.5\n3,0,\n5,6,0\n",
        "Kilometres\n0;1;2,5\n3;0;1e18\n5;6;0\n",
        ",D,a,b\nD,0,1,2.5\na,3,0,\nb,5,6,0\n",
        "from,B,z,d,A\nz,9,0,9,9\na,-,9,3,0\nb,0,9,5,6\nD,2.5,9,x,1\n",
        "D,a,b\n0,1,2.5\n3,0,\n5,6,0\n",
        "D,a,b\nD,0,1,2.5\na,3,0,\nb,5,6,0\n",
        "D,0,1,2.5\na,3,0,\nb,5,6,0\n",
        ",0,1,2\n0,0,1,2.5\n1,3,0,\n2,5,6,0\n",
        '"","V1","V2","V3"\n"1",0,1,2.5\n"2",3,0,NA\n"3",5,6,0\n',
        "0 1 2.5\n3 0 inf\n5 6 0\n",
        "from,to,km\nD,a,1\nD,b,2.5\na,D,3\nb,D,5\nb,a,6\n",
        "distance,destination_id,origin_id\n1,1,0\n2.5,2,0\n3,0,1\n5,0,2\n6,1,2\n",
        "[[0, 1, 2.5], [3, 0, null], [5, 6, 0]]",
    ],
)
def test_a_table_of_distances(tmp_path, distances):
    roads = roads_of(tmp_path, distances)
    assert roads.matrix.tolist() == [[0, 1, 2.5], [3, 0, inf], [5, 6, 0]]


@pytest.mark.parametrize("header", ["", "0,1,2\n"])
def test_distances_that_look_like_ids_are_distances(tmp_path, header):
    roads = saved(tmp_path, header + "0,1,2\n1,0,7\n2,8,0\n", "roads.csv")
    assert read(saved(tmp_path, "id\n0\n1\n2\n"), matrix=roads).matrix.tolist() == [[0, 1, 2], [1, 0, 7], [2, 8, 0]]


@pytest.mark.parametrize(
    ("distances", "message"),
    [
        ("0,1,2\n3,0\n5,6,0\n", "row 2: has 2 cells"),
        ("0,1\n1,0\n", "has 2 rows for 3 stops"),
        ("0,1,2\n3,0,far\n5,6,0\n", "from 'a' to 'b'"),
        (",D,a,bb\nD,0,1,2\na,3,0,4\nb,5,6,0\n", "no column for the stop 'b'"),
        (",D,x,y\nD,0,1,2\nx,3,0,4\ny,5,6,0\n", "no column for the stops 'a', 'b'"),
        ("from,to,km\nD,x,1\nD,y,2\nx,y,4\n", "no row for the stops 'a', 'b'"),
    ],
)
def test_a_mistake_in_the_distances_names_their_file(tmp_path, distances, message):
    with pytest.raises(InputError, match=f"roads.csv: .*{message}"):
        roads_of(tmp_path, distances)


@pytest.mark.parametrize("cell", ["-", "x", "-1", "NaN", "#N/A", "inf", "999", "99999", "2147483647", "4294967295"])
def test_a_stand_in_for_a_missing_road(tmp_path, cell):
    instance = roads_of(tmp_path, f"0,1,2\n3,0,{cell}\n5,6,0\n")
    assert instance.matrix[1, 2] == inf and "missing roads" in instance.notes[-1]


def test_nines_may_be_a_distance(tmp_path):
    assert roads_of(tmp_path, "0,1,2\n3,0,999\n5,6,0\n", literal_matrix=True).matrix[1, 2] == 999
    assert roads_of(tmp_path, "0,1,2\n3,0,999\n5,600,0\n").matrix[1, 2] == 999


TRIANGLES = [
    "0,1,2\n,0,4\n,,0\n",
    "0,1,2\n0,0,4\n0,0,0\n",
    "0\n1,0\n2,4,0\n",
    "0.00e+00\n1.00e+00 0.00e+00\n2.00e+00 4.00e+00 0\n",
    ",D,a,b\nD,0\na,1,0\nb,2,4,0\n",
    "from,to,km\nD,a,1\nD,b,2\na,b,4\n",
]


@pytest.mark.parametrize("distances", TRIANGLES)
def test_a_triangle_holds_both_ways_beside_stops_and_alone(tmp_path, distances):
    for instance in (roads_of(tmp_path, distances), read(tmp_path / "roads.csv")):
        assert instance.matrix.tolist() == [[0, 1, 2], [1, 0, 4], [2, 4, 0]]
        assert any("the same both ways" in note for note in instance.notes)


def test_numbers_beside_a_triangle_without_a_diagonal_are_its_labels(tmp_path):
    instance = roads_of(tmp_path, "12,\n28,3,\n36,7,4,\n", "id\n12\n28\n36\n")
    assert instance.matrix.tolist() == [[0, 3, 7], [3, 0, 4], [7, 4, 0]]


def test_a_triangle_in_another_order_holds_both_ways(tmp_path):
    assert roads_of(tmp_path, ",a,D,b\na,0\nD,1,0\nb,4,2,0\n").matrix.tolist() == [[0, 1, 2], [1, 0, 4], [2, 4, 0]]


@pytest.mark.parametrize("form", ["{}", "{}.0"])
@pytest.mark.parametrize("edges", ["both", "top", "no corner", "zero corner"])
@pytest.mark.parametrize("ids", [[30, 31, 32, 35, 38], [1, 2, 3, 4, 7], [0, 3, 4, 6, 9, 12]], ids=str)
def test_the_labels_of_a_stale_matrix_are_never_read_as_distances(tmp_path, ids, edges, form):
    def matrix(places):
        rows = [[form.format(a)] * (edges != "top") + [str(2 * abs(a - b) + (a < b)) for b in places] for a in places]
        corner = {"both": [""], "zero corner": ["0"]}.get(edges, [])
        return "\n".join(map(",".join, [corner + [form.format(place) for place in places], *rows]))

    stops = "id\n" + "\n".join(map(str, ids))
    assert roads_of(tmp_path, matrix(ids[::-1]), stops).matrix[0, 1] == 2 * (ids[1] - ids[0]) + 1
    if edges != "zero corner" or 0 not in ids:  # which could be the distances of these very stops
        for stale in (ids[:2] + ids[3:], [*ids[:2], *ids[3:], 99]):
            with pytest.raises(InputError, match=f"has no column for the stop '{ids[2]}'"):
                roads_of(tmp_path, matrix(stale), stops)


def test_osrm_gives_the_distances_and_the_minutes(tmp_path):
    answer = {"code": "Ok", "distances": [[0, 900], [800, 0]], "durations": [[0, 120], [90, 0]]}
    instance = roads_of(tmp_path, json.dumps(answer), "id,latest\nD,\na,9:00\n")
    assert (instance.matrix.tolist(), instance.durations.tolist()) == (answer["distances"], [[0, 2], [1.5, 0]])


def test_two_orders_at_one_place_share_its_row(tmp_path):
    instance = roads_of(tmp_path, ",D,a\nD,0,3\na,4,0\n", "name,demand\nD,\na,1\na,2\n")
    assert [(c.id, c.left) for c in instance.customers] == [("a", 1), ("a (2)", 1)]
