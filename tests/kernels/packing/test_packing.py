import random

import numpy as np
import pytest

from tests.naive_packing import PINWHEEL, fits_on_grid, scaled, tight_load
from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.jit import kernel
from twovrp_cli.kernels.packing import FITS, NO_FIT, UNDECIDED, Packer, new_packer, pack, placements
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.model.floor import lay_out
from twovrp_cli.model.instance import Customer, Instance, Vehicle


@kernel
def _pack(problem: Problem, packer: Packer, vehicle: int, stops: Indices) -> int:
    return pack(problem, packer, vehicle, stops)


def loading(floors, items):
    """A customer an item."""
    vehicles = tuple(Vehicle(number, floor=floor) for number, floor in enumerate(floors))
    customers = tuple(Customer(number, 0, 0, items=(item,)) for number, item in enumerate(items))
    return Instance((0,), vehicles, customers, matrix=np.zeros((1, 1)))


def verdict(floor, items):
    """The verdict on the whole load. A layout must pass the evaluator, which must also find one by itself."""
    instance = loading([floor], items)
    problem, stops = build_problem(instance), list(range(0, 2 * len(items), 2))
    found = _pack(problem, new_packer(problem), 0, np.array(stops, np.uint32))
    if found == FITS:
        for given in (placements(problem, 0, stops), [None] * len(items)):
            assert lay_out(instance.vehicles[0], instance.customers, given)[1] == []
    return found


@pytest.mark.parametrize("unit", [1, 0.1, 1e-7, 123.7])
def test_a_handful_is_decided_as_on_a_grid(unit):
    rng = random.Random(unit)
    seen = set()
    for _ in range(150):
        floor, items = tight_load(rng, 7)
        expected = FITS if fits_on_grid(floor, items) else NO_FIT
        assert verdict(scaled([floor], unit)[0], scaled(items, unit)) == expected, (floor, items)
        seen.add(expected)
    assert seen == {FITS, NO_FIT}


def test_pinwheel():
    assert verdict((5, 5), PINWHEEL) == FITS


def test_items_are_not_turned():
    assert verdict((4, 2), [(2, 4)]) == NO_FIT


def test_large_loads_get_valid_layouts_or_no_verdict():
    rng = random.Random(0)
    verdicts = []
    for _ in range(60):
        items = [(rng.uniform(1, 4), rng.uniform(1, 3)) for _ in range(rng.randint(9, 40))]
        area = sum(a * b for a, b in items) / rng.uniform(0.7, 0.99)
        verdicts.append(verdict(((2 * area) ** 0.5, (area / 2) ** 0.5), items))
    assert verdicts.count(FITS) > 20 and UNDECIDED in verdicts


def test_verdict_depends_on_set_and_floor_alone():
    rng = random.Random(1)
    items = [(rng.randint(1, 5), rng.randint(1, 4)) for _ in range(30)]
    problem = build_problem(loading([(12, 7), (9, 9), None], items))
    used = new_packer(problem)
    for _ in range(100):
        visits = rng.sample(range(30), rng.randint(0, 14))
        for vehicle in (0, 1, 2, 0):
            stops = [2 * visit + rng.randint(0, 1) for visit in rng.sample(visits, len(visits))]
            fresh = _pack(problem, new_packer(problem), vehicle, 2 * np.array(sorted(visits), np.uint32))
            assert _pack(problem, used, vehicle, np.array(stops, np.uint32)) == fresh
            assert vehicle != 2 or fresh == FITS
