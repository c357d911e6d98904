"""`exact` and `lns` under the rules of a working day, against known optima and exhaustive search."""

from pathlib import Path

import pytest

from tests.naive import exhaustive_plan
from tests.random_instances import DAY_FEATURES, random_day, random_instance
from twovrp_cli import InputError, check, read, solve
from twovrp_cli.model.coverage import Coverage
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.reasons import why_infeasible, why_unservable
from twovrp_cli.solvers.exact import routes

INSTANCES = Path(__file__).parents[2] / "instances"
TINY = [path for name in ("loads", "clocks", "days", "links") for path in sorted(INSTANCES.glob(f"tiny-{name}/*.json"))]


@pytest.mark.parametrize("path", TINY, ids=lambda path: path.stem)
def test_known_optima_are_reached_proven_and_confirmed(path):
    instance = read(path)
    proof = solve(instance, "exact")
    if instance.reference is None:
        assert proof.status == "infeasible"
        return
    optimum = pytest.approx(instance.reference.cost)
    assert (proof.status, proof.cost) == ("optimal", optimum)
    assert solve(instance, "lns", iterations=20_000, target=instance.reference.cost).cost == optimum
    checked = check(instance, path.parent / "plans" / path.name)
    assert (checked.violations, checked.cost) == ([], optimum)


def missed(instance, unserved):
    """The requests without a prize among them."""
    names = {entry.customer for entry in unserved}
    return sum(r.prize is None and instance.customers[r.customers[0]].id in names for r in instance.requests())


@pytest.mark.parametrize("vehicles", [1, 2, 3, 4])
@pytest.mark.parametrize("partial", [False, True])
def test_both_agree_with_exhaustive_search_on_any_mix(vehicles, partial):
    for seed in range(100 * vehicles, 100 * vehicles + (25 if partial else 70)):
        instance = read(random_day(seed, 4, vehicles))
        plan, proof = exhaustive_plan(instance, partial), solve(instance, "exact", partial=partial)
        if plan is None:
            assert proof.status == "infeasible", seed
            continue
        best = evaluate(instance, plan, partial)
        expected = missed(instance, best.unserved), pytest.approx(best.cost, abs=1e-6)
        assert proof.status == ("partial" if expected[0] else "optimal"), seed
        for result in (proof, solve(instance, "lns", partial=partial, target=best.cost, threads=1)):
            assert (missed(instance, result.unserved), result.cost) == expected, (seed, result.method)
            assert check(instance, result, partial=partial).violations == [], seed


@pytest.mark.parametrize(("seed", "customers", "vehicles"), [(2673, 4, 4), (3183, 4, 2), (3596, 6, 3)])
def test_blind_insertions_find_an_optimum_that_the_estimates_hide(seed, customers, vehicles):
    instance = read(random_day(seed, customers, vehicles))
    optimum = solve(instance, "exact").cost
    assert solve(instance, "lns", target=optimum, threads=1).cost == pytest.approx(optimum)


def test_the_random_days_use_every_rule():
    used = set().union(*(read(random_day(seed)).keys_in_use for seed in range(100, 170)))
    assert used >= {"max_duration", "max_stops", "always_drives", "flexible_start", "reload", "breaks", "shipments"}
    assert used >= {"pickup", "prize", "windows", "late_penalty", "release", "setup", "patterns", "skills", "day"}


def test_no_simple_proof_rules_out_what_a_plan_can_do():
    proofs = 0
    for seed in range(400):
        instance = read(random_day(seed, 3, 1 + seed % 3))
        if why_infeasible(instance):
            proofs += 1
            assert exhaustive_plan(instance) is None, seed
        if shut_out := why_unservable(instance, range(3)):
            plan = exhaustive_plan(instance, partial=True)
            left_out = Coverage(instance, plan, True).left_out if plan else instance.requests()
            assert shut_out.keys() <= {customer for request in left_out for customer in request.customers}, seed
    assert proofs > 30


def test_a_reload_defeats_the_proof_that_demand_exceeds_capacity():
    def status(reload):
        customers = [{"id": k, "demand": 1} for k in (2, 3, 4)]
        matrix, van = [[1] * 4] * 4, {"capacity": 1, "reload": reload}
        return solve(read({"matrix": matrix, "vehicles": [van], "customers": customers}), "lns").status

    assert [status(reload) for reload in (False, {"limit": 1}, {"limit": 2}, True)] == ["infeasible"] * 2 + [
        "feasible"
    ] * 2


@pytest.mark.parametrize("seed", range(4))
def test_auto_proves_eight_customers_under_every_rule(seed):
    result = solve(read(random_instance(seed, 8, 4, (*DAY_FEATURES, "speeds", "time_cost"))), partial=True)
    assert (result.method, result.notes) == ("exact", ()) and result.status in ("optimal", "partial")


def test_a_large_fleet_of_like_vehicles_is_no_more_work_for_exact():
    document = random_instance(0, 8, 1, ["capacity"])
    costs = [solve(read(document, vehicles=size, capacity=12), "exact").cost for size in (8, 3000)]
    assert costs[0] == pytest.approx(costs[1])


def test_exact_refuses_what_is_too_large_and_claims_nothing_if_its_labels_outgrow_their_memory(monkeypatch):
    with pytest.raises(InputError, match="17 customers"):
        solve(read(random_instance(0, 17, 3)), "exact")
    monkeypatch.setattr(routes, "MOST_BYTES", 10_000)
    result = solve(read(random_instance(0, 8, 3)), "exact")
    assert result.status == "feasible" and "memory" in result.notes[0]


@pytest.mark.parametrize("method", ["ksh", "rndh"])
def test_the_papers_methods_decline_a_rule_by_name(method):
    with pytest.raises(InputError, match=r"does not cover.*reload"):
        solve(read(random_instance(0, 6, 2, ["reload"])), method)


@pytest.mark.parametrize("vehicles", [2, 6])
def test_larger_days_get_a_plan_that_does_not_depend_on_the_threads(vehicles):
    for seed in range(12):
        instance = read(random_day(seed, 24, vehicles))
        one, two = (solve(instance, "lns", iterations=2500, partial=True, threads=threads) for threads in (1, 2))
        assert one.routes == two.routes and one.unserved == two.unserved, seed
        if one.cost is None:
            assert any(vehicle.always_drives for vehicle in instance.vehicles), seed
            continue
        checked = check(instance, one, partial=True)
        assert (checked.violations, checked.cost) == ([], pytest.approx(one.cost)), seed
        assert not any("give it more time" in reason for _, reason in one.unserved), seed


def test_a_start_from_any_plan_is_mended_and_a_feasible_one_is_never_made_worse():
    for seed in range(60):
        instance = read(random_day(seed, 6, 3))
        best = solve(instance, "exact", partial=True)
        if best.cost is not None:
            assert solve(instance, "lns", iterations=1, partial=True, start_from=best).cost == pytest.approx(best.cost)
            backwards = [
                {"vehicle": "v1", "stops": [{"reload": "p0"}, *(f"c{k}" for k in (5, 4, 3)), {"reload": "p1"}]}
            ]
            start = {"routes": [*backwards, {"vehicle": "v2", "stops": ["c0", "c5", "c1"]}]}
            mended = solve(instance, "lns", iterations=300, partial=True, start_from=start)
            assert check(instance, mended, partial=True).violations == [], seed


def test_without_a_plan_or_a_proof_the_nearest_plan_is_given():
    customers = [{"id": k, "demand": demand} for k, demand in enumerate([7, 7, 4, 2], 2)]
    instance = read({"matrix": [[1] * 5] * 5, "vehicles": [{"count": 2, "capacity": 10}], "customers": customers})
    written = solve(instance, "lns").to_dict()
    assert (written["status"], written["routes"]) == ("unknown", [])
    assert check(instance, written["nearest"]).violations == written["nearest"]["violations"] != []
