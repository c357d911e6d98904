"""Whole steps under the rules of a working day, with the routines called as plain Python."""

from itertools import islice

import numpy as np
import pytest

from tests.random_instances import random_day, random_instance
from tests.searches import routes_of
from twovrp_cli import read
from twovrp_cli.kernels.jit import for_python
from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.kernels.lns.day.requests import recreate_request
from twovrp_cli.kernels.lns.day.shortlist import make_insertion, true_value
from twovrp_cli.kernels.lns.day.unsettle import withdraw
from twovrp_cli.kernels.lns.perturb import perturb
from twovrp_cli.kernels.lns.prices import evaluate_plan, step_rise
from twovrp_cli.kernels.lns.recreate import stamp_own_routes, try_routes
from twovrp_cli.kernels.lns.routes import undo
from twovrp_cli.kernels.lns.state import NOWHERE
from twovrp_cli.kernels.lns.summaries import check_all_routes
from twovrp_cli.kernels.problem import build_problem
from twovrp_cli.model.reasons import why_infeasible
from twovrp_cli.solvers.search.beginning import begin
from twovrp_cli.solvers.search.setup import prepare

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def searches(documents):
    """After a few steps, and then under prices of 1."""
    for seed, document in enumerate(documents):
        problem = build_problem(instance := read(document))
        if problem.workday and not (problem.longest or problem.has_floors or why_infeasible(instance)):
            search = (setup := prepare(problem)).new_search()
            begin(setup, search, seed, 1, None)
            search.start.length, search.start.target = 5, -np.inf
            advance(search, 5, 10_000)
            search.rules["price"] = 1
            yield for_python(search)


def value(search):
    check_all_routes(search)
    return evaluate_plan(search) + search.start.lost + search.rules["price"] @ search.rules["excess"]


def test_a_whole_step_knows_its_rise_and_can_be_undone():
    for number, search in enumerate(islice(searches(random_day(seed, 8, 3) for seed in range(999)), 150)):
        before, routes, placed = (
            value(search),
            routes_of(search),
            search.vehicle_of[: len(search.problem.visits)].copy(),
        )
        perturb(search)
        while search.step.absent:
            recreate_request(search)
        assert sum(step_rise(search)) == pytest.approx(value(search) - before, abs=1e-6), number
        undo(search, True)
        assert routes_of(search) == routes and np.array_equal(search.vehicle_of[: len(placed)], placed), number


def shortlisted(features):
    """Each search without one request, and the insertions that it lists for it."""
    for search in searches(random_instance(seed, 8, 2, features) for seed in range(25)):
        withdraw(search, 0)
        before, choice = value(search), search.choice
        search.step.is_thorough, search.step.blink, choice.days, choice.listed, choice.cap = True, 0, -1, 0, np.inf
        try_routes(search, 0, stamp_own_routes(search, 0))
        yield search, before, [search.day.shortlist[rank] for rank in range(choice.listed)]


@pytest.mark.parametrize(
    "features",
    [
        ["pickups", "windows", "dimensions"],
        ["flexible_start", "max_duration", "windows", "time_cost", "max_stops"],
        ["releases", "time_cost", "windows", "always_drives"],
        ["shipments", "windows", "free_start", "max_distance"],
        ["reload", "pickups"],
    ],
)
def test_where_segments_suffice_an_estimate_is_the_true_price(features):
    for search, _, insertions in shortlisted(features):
        assert [found.value for found in insertions] == pytest.approx(
            [true_value(search, found) for found in insertions]
        )


def test_an_insertion_changes_the_plan_by_its_true_price():
    with_reloads = 0
    for search, before, insertions in shortlisted(
        ["reload", "shipments", "breaks", "soft_windows", "setups", "load_cost"]
    ):
        chosen = max(insertions, key=lambda found: found.reload_position)
        with_reloads += chosen.reload_position != NOWHERE
        predicted = true_value(search, chosen)
        make_insertion(search, chosen, 0)
        assert value(search) - before == pytest.approx(predicted)
    assert with_reloads > 5
