"""Each peer that is installed must find the optimum of small instances under each rule that it claims to model."""

import json
from importlib import import_module
from itertools import product

import pytest

from tests.cli import twovrp
from tests.studies import SMALL, InProcess, run_study, write_config
from twovrp_cli import InputError, read, solve
from twovrp_cli.experiments import setups
from twovrp_cli.experiments.outside.peer import installed
from twovrp_cli.generators import GENERATORS
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.peers import PEERS
from twovrp_cli.peers.encoding import encode

POINTS = [(0, 0), (9, 1), (8, 7), (-3, 9), (-8, 2), (-5, -7), (4, -9)]
LOADS = {
    "metric": "euc_2d",
    "locations": [{"id": k, "x": 10 * x, "y": 10 * y} for k, (x, y) in enumerate(POINTS)],
    "vehicles": [{"id": "van", "count": 3, "capacity": 7}],
    "customers": [{"id": k, "demand": 2 + k % 3} for k in range(1, 7)],
}


def changed(van=None, customer=lambda k: {"demand": 2 + k % 3}, **keys):
    customers = [{"id": k, **customer(k)} for k in range(1, 7)]
    return LOADS | {"vehicles": [LOADS["vehicles"][0] | (van or {})], "customers": customers, **keys}


GENERAL = ("pyvrp", "ortools", "vroom")
# Each kind of instance, with the peers that can model it.
KINDS = {
    "loads": (LOADS, tuple(PEERS)),
    "two periods": (GENERATORS["euclidean"](6, 2), GENERAL),
    "fleet": (GENERATORS["fleet"](6, 20), GENERAL),
    "windows": (changed(customer=lambda k: {"service": 20, "window": [150 * (k % 2), 150 * (k % 2) + 220]}), GENERAL),
    "shipments": (
        changed(customer=lambda k: {}, shipments=[{"from": k, "to": k + 3, "amount": 4} for k in (1, 2, 3)]),
        GENERAL,
    ),
    "prizes": (changed(customer=lambda k: {"demand": 3, "prize": 10 if k == 5 else 400}), ("pyvrp", "ortools")),
    "reloads": (changed({"count": 1, "reload": {"at": [0]}}), ("pyvrp",)),
    "links": (changed(links=[{"first": 1, "then": 2, "vehicle": "different", "gap": [0, 0]}]), ("ortools",)),
    "latency": (changed(objective="latency"), ()),
}
FIT = [(peer, kind) for kind, (_, peers) in KINDS.items() for peer in peers]


def module(peer):
    return import_module(f"twovrp_cli.peers.{peer}")


def needs(peer):
    return pytest.mark.skipif(not installed(peer), reason="`make test-peers` has it")


@pytest.mark.parametrize(("peer", "kind"), [pytest.param(peer, kind, marks=needs(peer)) for peer, kind in FIT])
def test_a_peer_finds_a_small_optimum(peer, kind):
    instance = read(KINDS[kind][0])
    module(peer).check(encoding := encode(instance))
    optimum = solve(instance, "exact", threads=1).cost
    for seconds in (0.05, 0.5, 5):  # more only on a busy machine
        priced = [evaluate(instance, plan) for _, plan in module(peer).search(encoding, seconds, 0)]
        if any(own.feasible and own.cost == pytest.approx(optimum) for own in priced):
            return
    pytest.fail(f"{optimum} is not among {[(own.cost, own.violations) for own in priced]}")


@pytest.mark.parametrize(("peer", "kind"), sorted(set(product(PEERS, KINDS)) - set(FIT)))
def test_a_peer_refuses_what_it_cannot_model(peer, kind):
    with pytest.raises(InputError, match=r"cannot model \w"):
        module(peer).check(encode(read(KINDS[kind][0])))


@pytest.mark.parametrize("peer", [pytest.param(peer, marks=needs(peer)) for peer in PEERS])
def test_a_peer_s_run_has_its_plans_over_time(tmp_path, peer):
    (tmp_path / "loads.json").write_text(json.dumps(LOADS))
    config = write_config(tmp_path, instances=["loads.json"], methods=[{"method": peer, "time_limit": 0.3}])
    (run,) = run_study(config, InProcess())
    assert (run.error, run.settings["source"]) == (None, f"{PEERS[peer]} {installed(peer)}")
    times, costs = zip(*run.trace, strict=True)
    assert list(times) == sorted(times) and times[-1] <= run.seconds
    assert list(costs) == sorted(set(costs), reverse=True) and costs[-1] == run.cost


def test_a_dry_run_names_the_peers_that_are_missing_or_unfit(tmp_path, monkeypatch):
    monkeypatch.setattr(setups, "installed", lambda name: None if name == "vroom" else "1.0")
    config = write_config(tmp_path, instances=[SMALL], methods=[{"method": list(PEERS), "time_limit": 1}])
    said = twovrp(f"bench {config} --dry-run", 2).stderr
    assert (
        "vroom: the solver is not installed; run pip install pyvroom" in said
        and "hgs: cannot model balance, visits" in said
    )
    assert "pyvrp:" not in said and "ortools:" not in said
