import pytest

from tests.samples import saved
from twovrp_cli import InputError, read, solve

TOWN = [{"id": k, "lat": 51.45 + k / 100, "lon": -2.57 + k % 2 / 100} for k in range(5)]


def van(**keys):
    return [{"shift": ["6:00", "14:00"], **keys}]


@pytest.mark.parametrize(
    ("document", "note"),
    [
        ({"locations": TOWN, "vehicles": van(speed=50)}, "3,000 km/h"),
        ({"locations": TOWN, "vehicles": van(speed=0.01)}, "only 0.6 km/h"),
        ({"locations": [*TOWN, {"id": "far", "lat": 51.5, "lon": 25.7}]}, "'far' at 51.5, 25.7 lies far"),
        ({"matrix": [[0, 5000], [5000, 0]], "vehicles": van()}, "metres or seconds"),
        ({"matrix": [[0, 1, 2], [0, 0, 3], [0, 0, 0]]}, "half of it is zeros"),
        ({"matrix": [[0, 1, 2], [1, 0, 9999], [2, 3, 0]]}, "a missing road is null"),
        ({"matrix": [[0, 1, 2], [1, 0, 3], [2, 3, 0]], "customers": [{"id": 1}, {"id": 2}]}, "numbered from 1"),
    ],
)
def test_an_unlikely_instance_gets_a_note(document, note):
    assert [note in given for given in read(document).notes] == [True]


@pytest.mark.parametrize(
    "document",
    [
        {"locations": TOWN, "vehicles": van(speed=0.5)},
        {"locations": TOWN, "vehicles": [{"speed": 50, "shift": [0, 8]}]},
        {"locations": [*TOWN, {"id": "next town", "lat": 51.38, "lon": -2.36}]},
    ],
)
def test_a_likely_one_gets_none(document):
    assert read(document).notes == ()


def test_degrees_under_x_and_y(tmp_path):
    instance = read(saved(tmp_path, "id,x,y\nD,-2.57,51.45\na,-2.6,51.47\n"))
    assert "look like degrees" in instance.notes[-1]


def test_a_matrix_in_metres_does_not_make_a_day_infeasible_but_a_load_does():
    document = {"matrix": [[0, 5000], [5000, 0]], "vehicles": van(), "customers": [{"id": 2, "demand": 5}]}
    assert solve(read(document)).status == "unknown"
    assert solve(read(document, capacity=4)).status == "infeasible"


@pytest.mark.parametrize("key", ["maxDistance", "max_distnace", "distance_limit", "max_time"])
def test_a_limit_is_not_taken_for_a_misspelt_price(key):
    with pytest.raises(InputError, match="unknown key") as raised:
        read({"matrix": [[0]], "vehicles": [{key: 5}]})
    assert "cost_per" not in str(raised.value)
