from twovrp_cli import read
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.solvers.translation import first_vehicles_first


def test_idle_vehicles_come_last_within_their_own_kind():
    vehicles = [{"id": number, "fixed_cost": number % 2} for number in range(5)]
    locations = [{"id": number, "x": number, "y": 0} for number in range(4)]
    problem = build_problem(read({"locations": locations, "vehicles": vehicles}))
    assert first_vehicles_first(problem, ("", "", "a", "b", "c")) == ("a", "b", "c", "", "")
