"""The search's timetable against the evaluator, and its trials against insertions that are made."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

from tests.random_links import random_linked
from tests.searches import routes_of, search_on
from twovrp_cli import read
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.lns.linked import update_timetable
from twovrp_cli.kernels.lns.nearby import best_insertion
from twovrp_cli.kernels.lns.prices import evaluate_plan, step_rise
from twovrp_cli.kernels.lns.routes import withdraw
from twovrp_cli.kernels.lns.shortlist import make_insertion
from twovrp_cli.kernels.lns.summaries import check_all_routes
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.plan import untimed
from twovrp_cli.solvers.translation import to_plan

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
# With fixed starts and no breaks, the earliest times are the best.
OLDER = ["soft_windows", "several_windows", "time_cost", "reload", "releases", "setups", "two_ends"]


def searches(count):
    for seed in range(count):
        instance = read(random_linked(seed, 6, 3, ["links", "max_ride", "overtime"], 0.8, OLDER[: seed % 8]))
        instance = replace(instance, vehicles=tuple(replace(v, capacity=()) for v in instance.vehicles))
        search, rng = search_on(instance, seed)
        if instance.may_wait and not search.is_taken.any():
            check_all_routes(search)
            evaluate_plan(search)
            yield instance, search, rng


def test_it_agrees_with_the_evaluator_on_the_cost_and_on_what_is_feasible():
    verdicts = []
    for instance, search, _ in searches(400):
        checked = evaluate(instance, untimed(to_plan(build_problem(instance), routes_of(search), {})))
        assert checked.feasible == (search.start.excess == 0)
        assert not checked.feasible or search.start.cost == pytest.approx(checked.cost)
        verdicts.append(checked.feasible)
    assert min(verdicts.count(True), verdicts.count(False)) > 30


def test_a_trial_leaves_no_trace_and_predicts_an_insertion_that_keeps_the_rules():
    compared = 0
    for _, search, rng in searches(400):
        number = rng.randrange(len(search.problem.requests))
        request = search.problem.requests[number]
        if search.start.excess or (
            request.end - request.begin > 1 and search.problem.visits[request.begin].partner < 0
        ):
            continue
        withdraw(search, number)
        update_timetable(search)
        before, nodes = step_rise(search), search.timetable.nodes.copy()
        search.step.blink = 0.3
        best = best_insertion(search, request.begin, -1, inf, 0)
        assert np.array_equal(nodes, search.timetable.nodes)
        if best.value < inf and not search.choice.is_blind:
            make_insertion(search, best, request.begin)
            check_all_routes(search)
            if (after := step_rise(search))[1] == before[1] == 0:
                assert best.value == pytest.approx(after[0] - before[0], abs=1e-6)
                compared += 1
    assert compared > 25
