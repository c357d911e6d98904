import json
from pathlib import Path

import pytest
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


DAY = """name,lat,lon,demand,window,service
Depot,51.45,-2.57,,8:00-18:00,
North,51.50,-2.57,2,9:00-10:00,7
Far North,51.55,-2.56,2,10:00-13:00,7
North End,51.56,-2.51,1,12:00-14:00,7
South,51.40,-2.57,2,9:00-10:00,7
Far South,51.37,-2.60,2,10:30-13:00,7
"""
FLAGS = "--fleet vans.csv --speed 23"


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_day_is_planned_three_times_from_any_of_its_files(here, ending):
    def solved(line, status=0):
        result = json.loads(twovrp(f"solve {line} {FLAGS} --json", status).stdout)
        stops = [stop for route in result["routes"] for stop in route["stops"] if "customer" in stop]
        return result, {stop["customer"]: stop for stop in stops}

    here("vans.csv", "name,capacity,reload,breaks\nA,5,10,20 min 11:30-13:00\nB,5,10,\nC,5,10,\n")
    here("noon.csv", DAY + "New,51.46,-2.55,3,11:00-15:00,7\n")
    _, planned = solved(f"{here('day.csv', DAY)} -o first.json -o first.{ending}")
    flags = "--now 10:05 --delay A=0:12 --without C --change-cost 1"
    second, stops = solved(f"noon.csv --start-from first.{ending} {flags} -o second.{ending}")
    assert second["cost"] == pytest.approx(solved(f"noon.csv --start-from first.json {flags}")[0]["cost"])
    kept = {name: stop for name, stop in stops.items() if stop.get("kept")}
    assert {"North", "South"} <= kept.keys() and "New" not in kept
    assert all(stop["start"] == pytest.approx(planned[name]["start"]) for name, stop in kept.items())
    assert {"customer": "New", "from": None}.items() <= second["moves"][-1].items()
    said = twovrp(f"check noon.csv second.{ending} {FLAGS} --start-from first.{ending} {flags}")
    assert "keeps every rule" in said.stdout and "under way" in said.stdout and "also serve New" in said.stderr
    third, later = solved(f"noon.csv --start-from second.{ending} --now 10:20")
    assert all(later[name]["end"] == pytest.approx(stop["end"], abs=0.5) for name, stop in kept.items())
    assert third["without"] == ["C"]


def test_times_that_cannot_be_used_are_refused(here):
    twovrp(f"solve {here('stops.csv', STOPS)} -o plain.csv")
    assert "has no time" in twovrp("solve stops.csv --start-from plain.csv --now 5", 2).stderr
    twovrp(f"solve {here('day.csv', DAY)} --speed 23 --vehicles 1 --partial -o plan.csv")
    line = "solve day.csv --speed 23 --vehicles 1 --start-from plan.csv"
    assert "as in 11:00" in twovrp(f"{line} --now 7", 2).stderr + twovrp(f"{line} --now 11", 2).stderr
    assert "VEHICLE=TIME" in twovrp(f"{line} --now 11:00 --delay 20", 2).stderr
    rows = Path("plan.csv").read_text().splitlines()
    here("plan.csv", "\n".join([*rows[:2], rows[3], rows[2], *rows[4:]]))
    assert "works the times out again" in twovrp(f"{line} --now 11:00", 2).stderr


def test_a_column_of_usual_vehicles(here):
    here("stops.csv", "name,x,y,usual vehicle\nDepot,0,0,\na,10,0,Red\nb,11,0,Blue\n")
    assert json.loads(twovrp("solve stops.csv --change-cost 30 --json").stdout)["cost"] == 42
    assert "Changes from the usual vehicles" in twovrp("solve stops.csv --change-cost 1").stderr
    twovrp("convert stops.csv -o stops.json")
    assert json.loads(twovrp("solve stops.json --change-cost 30 --json").stdout)["cost"] == 42


def test_the_example_of_a_day_works_with_its_address_book_alone(here):
    twovrp("example dispatcher")
    flags = "--address-book book.csv --speed 25"
    twovrp(f"solve orders.xlsx {flags} -o plan.xlsx")
    noon = twovrp(f'solve noon.xlsx {flags} --start-from plan.xlsx --now 11:45 --delay "Van 1=25"')
    assert "also serve" in noon.stderr and "under way" in noon.stdout
    here("book.csv", "mine")
    assert "--force" in twovrp("example dispatcher", 2).stderr and Path("book.csv").read_text() == "mine"
