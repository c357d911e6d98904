import random

import pytest

from tests.naive_packing import PINWHEEL, fits_on_grid, scaled, tight_load
from twovrp_cli.model.floor import lay_out
from twovrp_cli.model.instance import Customer, Vehicle

VAN = Vehicle("van", floor=(0.3, 2))
CUSTOMERS = [
    Customer("a", 0, 0, items=((0.1, 2), (0.2, 1))),
    Customer("b", 0, 0),
    Customer("c", 0, 0, items=((0.2, 1),)),
]


def search(floor, items):
    vehicle, customers = Vehicle(1, floor=floor), [Customer(1, 0, 0, items=tuple(items))]
    layout, violations = lay_out(vehicle, customers, [None])
    if not violations:
        assert lay_out(vehicle, customers, layout) == (layout, [])
    return [violation.sentence for violation in violations]


def test_given_placements_are_kept():
    given = [((0, 0), (0.1, 0)), None, ((0.1, 1),)]  # 0.1 + 0.2 > 0.3 in floating point
    assert lay_out(VAN, CUSTOMERS, given) == (given, [])


@pytest.mark.parametrize(
    ("corners", "fault"),
    [
        (((0.1, 0.999),), "has item 2 of customer a overlapping item 1 of customer c"),
        (((0.1, 1.001),), "has item 1 of customer c over the edge of its floor"),
        (((0.1, -1),), "has item 1 of customer c over the edge of its floor"),
        ((), "has 0 placements for the 1 items of customer c"),
    ],
)
def test_wrong_placements_are_named(corners, fault):
    _, violations = lay_out(VAN, CUSTOMERS, [((0, 0), (0.1, 0)), None, corners])
    assert [violation.sentence for violation in violations] == [f"floor: vehicle van {fault}"]


def test_no_floor_no_placements():
    assert lay_out(Vehicle(1), CUSTOMERS, [None] * 3) == ([None] * 3, [])


@pytest.mark.parametrize("unit", [1, 0.1])
def test_a_handful_is_decided_as_on_a_grid(unit):
    rng = random.Random(unit)
    for _ in range(150):
        floor, items = tight_load(rng, 7)
        violations = search(scaled([floor], unit)[0], scaled(items, unit))
        assert (not violations) if fits_on_grid(floor, items) else "in any layout" in violations[0]


def test_pinwheel():
    assert search((5, 5), PINWHEEL) == []


def test_a_failed_search_claims_no_proof():
    # Only 16 of them fit, but no bound here says so.
    assert "one may exist" in search((9, 9), [(2, 2)] * 17)[0]
