"""One line in the model is a whole key: read, written, tabled, and refused by all that do not list it."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.studies import ROOT
from twovrp_cli.solvers.settings import METHODS

TABLE = "id,x,y,Toll Fee\ndepot,0,0,\na,1,0,2.5\nb,0,1,\nc,1,1,\n"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The command, in a copy of the package whose customers have one more key."""
    folder = tmp_path_factory.mktemp("new-key")
    shutil.copytree(ROOT / "twovrp_cli", folder / "twovrp_cli", ignore=shutil.ignore_patterns("__pycache__"))
    model = folder / "twovrp_cli" / "model" / "instance.py"
    line = '    toll_fee: float = key("amount", 0.0, "At the gate.")\n'
    model.write_text(model.read_text().replace("\n    def allows(", f"{line}\n    def allows("))
    (folder / "stops.csv").write_text(TABLE)

    def command(line):
        words, environment = [sys.executable, "-m", "twovrp_cli", *line.split()], os.environ | {"COLUMNS": "400"}
        return subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True, timeout=120)

    return command


def test_the_schema_has_it(run):
    shape = json.loads(run("schema instance").stdout)["$defs"]["Customer"]["properties"]["toll_fee"]
    assert (shape["type"], shape["default"], shape["description"]) == ("number", 0, "At the gate.")


def test_a_table_has_a_column_for_it_and_it_is_written_back(run):
    customers = json.loads(run("convert stops.csv -o -").stdout)["customers"]
    assert customers == [{"id": "a", "toll_fee": 2.5}, {"id": "b"}, {"id": "c"}]


def test_a_format_that_does_not_list_it_refuses_it(run):
    assert "VRPLIB cannot hold this instance's toll_fee" in run("convert stops.csv -o stops.vrp").stderr


@pytest.mark.parametrize("method", METHODS)
def test_a_method_that_does_not_list_it_refuses_it(run, method):
    refused = run(f"solve stops.csv --method {method}")
    assert refused.returncode == 2
    assert f"method {method} does not cover toll_fee" in refused.stderr
