"""Each broken rule names its vehicle, its stop and its customer."""

import pytest

from twovrp_cli import check, read

RELOAD, BREAK, LATER_BREAK = {"reload": "D"}, {"break": 0}, {"break": 1}
RESTS = {"breaks": [{"window": [0, 99], "duration": 0}, {"window": [100, 999], "duration": 0}]}
SHORT_REST = {"breaks": [{"window": [0, 5], "duration": 0}]}
RELOADS = {"reload": {"at": ["D"]}}
SHIPMENT = {"shipments": [{"from": "a", "to": "b"}]}
BACKWARD_ONLY = {"left": "a", "right": "b", "forward": None, "backward": 1}
ITEM = {"items": [[1, 1]]}


def placed(customer, *corners):
    return {"customer": customer, "placements": list(corners)}


def checked(v=("a", "b"), w=(), van=None, other=None, a=None, b=None, start=None, **keys):
    """The depot D, a and b lie on a line, at 0, 10 and 30. `v` and `w` are the stops of the two vehicles."""
    document = {
        "locations": [{"id": name, "x": x, "y": 0} for name, x in (("D", 0), ("a", 10), ("b", 30))],
        "vehicles": [{"id": "v", **(van or {})}, {"id": "w", **(other or {})}],
        "customers": [{"id": "a", **(a or {})}, {"id": "b", **(b or {})}],
    }
    routes = [{"vehicle": "v", "start": start, "stops": list(v)}, {"vehicle": "w", "stops": list(w)}]
    return check(read(document | keys), {"routes": routes})


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ({"v": ["a"]}, ("visits", None, None, "b")),
        ({"v": [BREAK, "a", "b", "a"], "van": RESTS, "a": {"visits": 2}, "start": 0}, ("visits", "v", 3, "a")),
        ({"w": ["a"], "van": {"day": "Mon"}, "other": {"day": "Mon"}, "a": {"visits": 2}}, ("visits", None, None, "a")),
        ({"van": {"day": "Mon"}, "other": {"day": "Tue"}, "b": {"patterns": [["Tue"]]}}, ("patterns", None, None, "b")),
        ({"v": [], "w": ["a", "b"], "balance": 1}, ("balance", "w", None, None)),
        ({"v": ["b"], "w": ["a"], **SHIPMENT}, ("shipment", "w", 0, "a")),
        ({"v": [BREAK, "b", "a"], "van": RESTS, **SHIPMENT}, ("shipment", "v", 1, "b")),
        ({"van": {"capacity": 1}, "b": {"demand": 2}}, ("capacity", "v", None, None)),
        ({"van": {"capacity": 1}, "b": {"pickup": 2}}, ("capacity", "v", 1, "b")),
        ({"v": ["a", RELOAD, "b"], "van": {"capacity": 1, **RELOADS}, "b": {"demand": 2}}, ("capacity", "v", 1, None)),
        ({"v": ["a", RELOAD, "b"], "van": {"capacity": 1, **RELOADS}, "b": {"pickup": 2}}, ("capacity", "v", 2, "b")),
        ({"b": {"skills": ["crane"]}, "other": {"skills": ["crane"]}}, ("skills", "v", 1, "b")),
        ({"b": {"vehicles": ["w"]}}, ("vehicles", "v", 1, "b")),
        ({"v": ["a", {"customer": "b", "reversed": False}], "b": BACKWARD_ONLY}, ("direction", "v", 1, "b")),
        ({"matrix": [[0, 1, 1], [1, 0, None], [1, 1, 0]]}, ("road", "v", 1, "b")),
        ({"matrix": [[0, 1, 1], [1, 0, 1], [None, 1, 0]]}, ("road", "v", None, None)),
        ({"v": ["a", BREAK, "b"], "van": RESTS, "b": {"window": [0, 29]}, "start": 0}, ("window", "v", 2, "b")),
        ({"van": {"shift": [0, 59]}}, ("shift", "v", None, None)),
        ({"start": 5}, ("shift", "v", None, None)),
        ({"van": {"max_duration": 59}}, ("max_duration", "v", None, None)),
        ({"van": {"max_distance": 59}}, ("max_distance", "v", None, None)),
        ({"van": {"max_stops": 1}}, ("max_stops", "v", None, None)),
        ({"v": ["a", BREAK, "b"], "van": SHORT_REST}, ("break", "v", 1, None)),
        ({"van": SHORT_REST}, ("break", "v", None, None)),
        ({"v": [BREAK, "a", LATER_BREAK, LATER_BREAK, "b"], "van": RESTS}, ("break", "v", 3, None)),
        ({"v": ["a", {"reload": "b"}, "b"], "van": RELOADS}, ("reload", "v", 1, None)),
        ({"v": ["a", RELOAD, "b", RELOAD], "van": RELOADS}, ("reload", "v", 3, None)),
        ({"v": ["a", RELOAD, "b"], "van": {"reload": {"at": ["D"], "limit": 0}}}, ("reload", "v", None, None)),
        ({"van": {"floor": [1, 1]}, "a": ITEM, "b": ITEM}, ("floor", "v", None, None)),
        (
            {"v": ["a", RELOAD, placed("b", [1, 0])], "van": {"floor": [1, 1], **RELOADS}, "b": ITEM},
            ("floor", "v", 2, "b"),
        ),
        (
            {"v": [placed("a", [0, 0]), placed("b", [0, 0])], "van": {"floor": [2, 2]}, "a": ITEM, "b": ITEM},
            ("floor", "v", 0, "a"),
        ),
    ],
)
def test_a_violation_says_where_it_is(case, expected):
    evaluation = checked(**case)
    (found,) = evaluation.broken
    assert (found.rule, found.vehicle, found.stop, found.customer) == expected
    assert evaluation.violations == [found.sentence] and type(evaluation.violations[0]) is str
    if found.stop is not None:
        (route,) = (route for route in evaluation.routes if route.vehicle == found.vehicle)
        assert route.stops[found.stop].customer == found.customer
