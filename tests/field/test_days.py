"""Days on which the search found no plan or took minutes, and on which `exact` claimed what was false."""

from pathlib import Path

import pytest

from tests.hidden_days import hidden_day
from twovrp_cli import check, read, solve
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.solvers.search.beginning import begin
from twovrp_cli.solvers.search.setup import prepare
from twovrp_cli.solvers.search.slices import FIRST_SLICE, advance_a_slice

DAYS = Path(__file__).parent / "days"


@pytest.mark.parametrize(("name", "cost"), [("max-duration-0", 0), ("false-infeasible", 15)])
def test_a_limit_of_zero_on_a_flexible_day(name, cost):
    result = solve(read(DAYS / f"{name}.json"), "exact")
    assert (result.status, result.cost) == ("optimal", pytest.approx(cost))


@pytest.mark.parametrize(("name", "best"), [("tight-45", 577.7), ("tight-60", 676), ("tight-100", 971.3)])
def test_a_default_run_finds_a_good_plan_for_a_tight_day(name, best):
    assert solve(read(DAYS / f"{name}.json")).cost < 1.02 * best


def test_the_hidden_plan_of_a_generated_day_keeps_every_rule():
    for seed in range(30):
        day, plan = hidden_day(seed, 20 + 3 * seed)
        assert check(read(day), plan).violations == [], seed


def test_a_default_run_makes_fewer_steps_where_they_are_slow():
    instance = read(DAYS / "three-breaks.json")
    result = solve(instance)
    assert result.status == "feasible"
    assert 1000 < result.iterations < prepare(build_problem(instance)).parameters.run_steps / 10


def test_the_first_slice_of_a_search_is_little_work_however_slow_its_steps_are():
    setup = prepare(build_problem(read(DAYS / "twelve-breaks.json")))
    begin(setup, state := setup.new_search(), 0, 0, None)
    state.start.length = 1000
    assert advance_a_slice(state, 1000, FIRST_SLICE) <= 4 * FIRST_SLICE
    assert 0 < state.schedule.state.effort < 1e6
