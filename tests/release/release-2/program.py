"""A user's program, written against the second release. It uses the names, keywords and fields that this one added."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from twovrp_cli import Evaluation, InputError, Result, Route, Stop, Unserved, check, read, solve

FILES = Path(__file__).parent / "instances"

day = read(FILES / "every-key.json")
checked = check(day, FILES.parent / "plans/every-key.json")
assert isinstance(checked, Evaluation) and checked.feasible and list(checked.notes) == []
(left_out,) = checked.unserved
assert isinstance(left_out, Unserved) and left_out.customer == "lighthouse" and left_out.reason
truck = next(route for route in checked.routes if route.vehicle == "truck")
assert isinstance(truck, Route) and 360 <= truck.start < truck.end and len(truck.load) == 2
assert all(isinstance(stop, Stop) and stop.start is not None for stop in truck.stops)
assert all(stop.arrival <= stop.start for stop in truck.stops if stop.customer is not None)
assert [stop.break_number for stop in truck.stops if stop.break_number is not None] == [0, 1]
assert {stop.reload for stop in truck.stops if stop.customer is None} - {None} <= {"yard", "silo"}
assert any(stop.reload for stop in truck.stops)
assert check(day, checked).cost == checked.cost

stops = pd.DataFrame({"name": ["Yard", "Mill", "Farm"], "Trays": [0, 4, 5], "opens": [6, 8.5, None]})
vans = pd.DataFrame({"van": ["Large"], "capacity": [9]})
km = np.array([[0, 2, 7], [2, 0, 3], [6, 4, 0]])
instance = read(
    stops,
    fleet=vans,
    columns={"demand": "Trays", "service": None},
    time_unit="hours",
    matrix=km,
    durations=pd.DataFrame(km / 30, index=stops["name"].tolist(), columns=stops["name"].tolist()),
    literal_matrix=True,
    speed=None,
    cost="distance",
    roads=None,
)
assert any("Trays" in note for note in instance.notes)
result = solve(instance, partial=False, progress=lambda seconds, cost: False)
assert isinstance(result, Result) and (result.cost, list(result.unserved), result.nearest) == (11, [], None)

frame = result.to_frame()
assert frame["customer"].tolist() == ["Mill", "Farm"] and frame["start"].round().tolist() == [510, 516]
assert {"vehicle", "stop", "distance", "aboard"} <= set(frame.columns)
assert check(instance, frame.iloc[::-1]).cost == 13
assert check(instance, frame.iloc[:1], partial=True).feasible
assert list(solve(instance, start_from=frame.iloc[::-1]).changes)
assert "Mill" in result._repr_html_() and isinstance(checked.plot(), Figure)

with tempfile.TemporaryDirectory() as folder:
    for ending in ("xlsx", "html", "json", "yaml", "csv", "geojson", "png", "svg", "pdf"):
        checked.write(path := Path(folder, f"plan.{ending}"))
        assert path.stat().st_size
    result.write(path=str(path := Path(folder, "small.xlsx")))
    assert check(instance, path).cost == 11

too_much = read(stops, matrix=km.tolist(), columns={"demand": ["Trays"], "earliest": None}, vehicles=1, capacity=5)
assert solve(too_much).status == "infeasible"
some = solve(too_much, partial=True)
assert (some.status, some.cost, [entry.customer for entry in some.unserved]) == ("partial", 4, ["Farm"])

assert solve(read(km, vehicles=1)).cost == 11
assert solve(read(km, vehicles=1, speed="30 km/h", cost="time")).cost == 22
assert solve(day, "lns", time_limit=600, progress=lambda seconds, cost: cost < float("inf")).seconds < 600

try:
    read(stops, roads="http://localhost:1", matrix=km)
except InputError:
    print("done")
