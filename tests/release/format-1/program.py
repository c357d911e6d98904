"""A user's program, written against the first release. It uses every public name, keyword and field."""

import json
from pathlib import Path

import numpy as np

import twovrp_cli
from twovrp_cli import InputError, Instance, Result, check, read, solve

HERE = Path(__file__).parent
assert {"InputError", "Instance", "Result", "check", "read", "solve"} <= set(twovrp_cli.__all__)

instance = read(HERE / "instances/every-key.json")
assert isinstance(instance, Instance)
assert (instance.name, instance.objective) == ("every key", "cost")
assert instance.comment.startswith("Each key")
assert (instance.reference.cost, instance.reference.optimal) == (100, False)
assert all(isinstance(note, str) for note in instance.notes)

checked = check(instance, str(HERE / "plans/every-key.json"))
assert checked.feasible and checked.violations == []
assert checked.to_dict()["cost"] == checked.cost
assert {violation.partition(":")[0] for violation in check(instance, {"routes": []}).violations} == {"visits"}

changed = read(
    source=str(HERE / "instances/smallest.json"),
    vehicles=3,
    metric="manhattan",
    objective="longest",
    open=True,
    capacity=None,
    balance=1,
    matrix=None,
)
assert solve(changed, "lns", iterations=300).cost == 7.5

table = read(HERE / "instances/names.csv", matrix=HERE / "instances/roads.csv", capacity=[4], vehicles=1)
result = solve(
    instance=table,
    method="exact",
    window=(5, 2),
    iterations=None,
    time_limit=60.0,
    target=None,
    seed=3,
    threads=1,
    prove=True,
    start_from={"routes": [{"vehicle": 1, "stops": [{"customer": "c"}, "a"]}]},
)
assert isinstance(result, Result)
assert (result.status, result.cost, result.bound, result.reason) == ("optimal", 51, 51, None)
assert (result.method, result.seed) == ("exact", 3)
assert result.seconds >= 0 and result.iterations >= 0 and list(result.notes) == []
(route,) = result.routes
assert (route.vehicle, route.cost, route.load, route.distance, route.end) == (1, 51, 4, 51, None)
assert sorted(stop.customer for stop in route.stops) == ["a", "b", "c"]
assert {(stop.reversed, stop.start, stop.placements) for stop in route.stops} == {(False, None, None)}
assert check(table, result).cost == check(instance=table, plan=json.loads(json.dumps(result.to_dict()))).cost == 51
assert solve(table, "lns", start_from=result, target=51).cost == 51

one_way = read({"matrix": np.array([[0, 1, np.inf], [np.inf, 0, 2], [4, np.inf, 0]])})
assert solve(one_way).cost == 7

too_small = solve(read(HERE / "instances/names.csv", matrix=str(HERE / "instances/roads.csv"), capacity=1))
assert (too_small.status, too_small.cost, list(too_small.routes)) == ("infeasible", None, [])
assert too_small.reason

try:
    read({"locations": [{"id": "depot", "x": 0}]})
except ValueError as error:
    assert isinstance(error, InputError)
else:
    raise AssertionError("a location without y was accepted")
print("done")
