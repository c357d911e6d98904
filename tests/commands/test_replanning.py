import json

from typer.testing import CliRunner

from tests.cli import twovrp
from twovrp_cli.commands import app
from twovrp_cli.model.plan import Visit
from twovrp_cli.model.replanning.changes import keep_drivers

STOPS = "name,x,y,demand\nDepot,0,0,\nEast,10,0,1\nEast End,12,1,1\nWest,-10,0,1\nWest End,-12,1,1\n"


def test_yesterdays_plan_after_a_cancellation_and_a_new_order(here):
    here("old.csv", "vehicle,customer\n2,East\n2,Gone\n2,West End\n1,West\n")
    done = twovrp(f"solve {here('today.csv', STOPS)} --capacity 2 --start-from old.csv -o new.xlsx --json")
    said = json.loads(done.stdout)["notes"] + json.loads(done.stdout)["changes"]
    assert "gone from the instance, and were left out: ['Gone']" in said[0]
    assert said[1:] == ["added to vehicle 2: East End", "moved from vehicle 2 to vehicle 1: West End"]
    assert all(note in done.stderr for note in said)
    again = twovrp("solve today.csv --capacity 2 --start-from new.xlsx").stderr
    assert "every stop keeps its vehicle and its place in the route" in again


def test_only_vehicles_of_one_kind_trade_routes():
    a, b, c = ((Visit(customer),) for customer in range(3))
    assert keep_drivers((a, b, c, ()), ((), c, a, b), [0, 0, 0, 0]) == (a, b, c, ())
    assert keep_drivers((a, b, c), (c, a, b), [0, 0, 1]) == (a, c, b)


def test_messages_wrap_between_words(here):
    here("stops.csv", STOPS.replace("demand", "demand,Priority of the order").replace(",1\n", ",9,high\n"))
    for line in ("solve stops.csv --capacity 9", "solve stops.csv --capacity 9 --partial", "solve stops.csv --speed x"):
        narrow, wide = (CliRunner().invoke(app, line.split(), env={"COLUMNS": width}) for width in (None, "999"))
        assert max(map(len, narrow.output.splitlines())) <= 80 < max(map(len, wide.output.splitlines()))
        assert narrow.stderr.split() == wide.stderr.split()
