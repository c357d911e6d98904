"""Tables of the kinds that planners keep. Each has beside it, as JSON, the instance that it means."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from twovrp_cli import read, solve
from twovrp_cli.commands import app

FOLDER = Path(__file__).parent / "tables"
CASES = json.loads((FOLDER / "cases.json").read_text("utf-8"))


@pytest.fixture(autouse=True)
def folder(monkeypatch):
    monkeypatch.chdir(FOLDER)


def solved(*arguments):
    done = CliRunner().invoke(app, ["solve", *arguments, "--json"], catch_exceptions=False)
    return done.exit_code, json.loads(done.stdout or "{}"), done.stderr


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_table_gives_the_right_plan_or_says_what_to_do(case):
    right = pytest.approx(solve(read(f"{case['name']}.clean.json")).cost)
    assert case["cost"] == right
    status, result, said = solved(*case["arguments"])
    assert status == case.get("status", 0) and case.get("says", "") in said
    if "says" not in case:
        assert result["cost"] == right
    if "mended" in case:
        assert solved(*case["mended"])[1]["cost"] == right


def test_breaks_and_reloads_as_people_type_them():
    def day(name):
        return solved("two-stops.csv", "--speed", "30", "--fleet", f"{name}-fleet.csv")

    (route,) = day("1h")[1]["routes"]
    assert [720 <= stop["start"] <= 840 for stop in route["stops"] if "break" in stop] == [True]
    assert [(status, "write 13:00" in said) for status, _, said in map(day, ("lunch", "one-oclock"))] == [(2, True)] * 2
    assert day("reloads0")[1]["status"] == "infeasible"


def test_a_carriage_return_that_excel_stored():
    mill = read("carriage-return.xlsx").customers[0]
    assert (mill.windows, mill.extras) == (((480, 540), (840, 900)), {"note": "Ring twice\nSide door"})
    assert solved("carriage-return.xlsx", "--vehicles", "1")[1]["cost"] == 20
