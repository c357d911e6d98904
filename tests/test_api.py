import subprocess
import sys
from pathlib import Path

import pytest

import twovrp_cli
from tests.samples import plan
from twovrp_cli import InputError, Result, check, read, solve

LINE = {"locations": [{"id": k, "x": k, "y": 0} for k in range(4)]}


def test_the_interface():
    types = {"Instance", "Result", "Evaluation", "Route", "Stop", "Unserved", "InputError"}
    assert set(twovrp_cli.__all__) == {"read", "solve", "check", *types}
    assert issubclass(InputError, ValueError)


def test_reading_and_checking_import_neither_numba_nor_pandas():
    code = (
        f"import sys; from twovrp_cli import *; check(read({LINE}), {plan({1: [1]})}); "
        "print(sorted({'numba', 'pandas'} & set(sys.modules)))"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=Path(__file__).parents[1])
    assert run.stdout == "[]\n"


def test_a_result_can_be_checked_and_started_from():
    instance = read(LINE)
    first = solve(instance, method="lns", iterations=200, threads=1, start_from=plan({1: [2]}))
    assert check(instance, first).cost == check(instance, first.to_dict()).cost == first.cost == 6
    assert solve(instance, method="lns", iterations=1, threads=1, start_from=first).cost == 6


def test_ctrl_c_reaches_the_caller(monkeypatch):
    stopped = Result("unknown", None, None, "lns", 0, 0.0, interrupted=True)
    monkeypatch.setattr("twovrp_cli.solvers.again.run_again", lambda *arguments: stopped)
    with pytest.raises(KeyboardInterrupt):
        solve(read(LINE))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: read("nowhere.json"), "nowhere.json: no such file"),
        (lambda: read([1, 2]), "not a list"),
        (lambda: solve(LINE), "what read"),
        (lambda: solve(read(LINE), time_limit=-1), "time limit"),
        (lambda: check(read(LINE), {}), "'routes' is missing"),
    ],
)
def test_bad_arguments_are_input_errors(call, message):
    with pytest.raises(InputError, match=message):
        call()
