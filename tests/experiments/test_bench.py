"""The commands with real workers: processes on this machine, and a Dask cluster on the loopback address."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest
from typer.testing import CliRunner

from tests.studies import ROOT, SMALL, InProcess, read_csv, run_study, write_config
from twovrp_cli import check, read
from twovrp_cli.commands import app
from twovrp_cli.experiments.cluster import Cluster
from twovrp_cli.experiments.pool import LocalPool
from twovrp_cli.experiments.runner import Runner
from twovrp_cli.experiments.store import Store
from twovrp_cli.experiments.study import Study
from twovrp_cli.generators import GENERATORS
from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.listings import run_rows

LARGE = {"generate": "euclidean", "n": 30, "fixed": 8, "count": 2}


def twovrp(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def runner_for(config, out):
    runner = Runner(Study(config), Store(out))
    runner.store.save_manifest(runner.study.manifest)
    return runner


def test_bench_writes_the_layout_and_report_rebuilds_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    instances = [{**SMALL, "n": 14, "draw": True}, {"generate": "fleet", "n": 8, "group": "fleet"}]
    methods = [{"method": "ks"}, {"method": "rndh", "window": [2, 1], "iterations": 3}]
    config, out = (
        write_config(tmp_path, instances=instances, methods=methods, checkpoints=[1, 3]),
        tmp_path / "results/study",
    )

    listed = twovrp("bench", config, "--dry-run")
    assert (listed.exit_code, listed.stdout.count("to make"), out.exists()) == (2, 6, False)
    assert "does not fit" in listed.stderr and "fleet" in listed.stderr

    assert twovrp("bench", config).exit_code == 1  # ks refuses the fleet
    rows = read_csv(out / "runs.csv")
    assert [(row["group"], row["method"], row["status"]) for row in rows if row["error"]] == [("fleet", "ks", "failed")]
    assert len(list((out / "runs").glob("*.json"))) == 5
    run = json.loads((out / f"runs/{rows[1]['key']}.json").read_text())
    assert run["version"] and run["machine"] and [mark[0] for mark in run["checkpoints"]] == [1, 3]
    assert check(read(GENERATORS["euclidean"](14, 3, 0)), run).cost == run["cost"] == float(rows[1]["cost"])

    written = {path: path.read_bytes() for path in out.rglob("*.*") if path.parent.name != "runs"}
    assert {"report.html", "summary.tex", "instances.md", "gap-against-time.png"} <= {path.name for path in written}
    for path in written:
        path.unlink()
    config.unlink()
    assert twovrp("report", out).exit_code == 0
    assert [path for path in written if path.read_bytes() != written[path]] == []


def test_report_leaves_a_folder_without_runs_alone(tmp_path):
    (tmp_path / "summary.csv").write_text("kept")
    answer = twovrp("report", tmp_path)
    assert (answer.exit_code, "no runs/" in answer.stderr) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("summary.csv", "kept")]


def test_an_output_folder_that_cannot_be_made_is_found_first(tmp_path):
    config = write_config(tmp_path)
    answer = twovrp("bench", config, "--out", config / "inside")
    assert (answer.exit_code, "cannot make this folder" in answer.stderr) == (2, True)


def test_a_dead_worker_fails_one_run_only(tmp_path):
    methods = [{"method": "ks"}, {"method": "lns", "time_limit": 600}, {"method": "lns", "iterations": 10}]
    runner = runner_for(write_config(tmp_path, instances=[{**LARGE, "count": 1}], methods=methods), tmp_path)
    with LocalPool(1) as pool:
        runs = runner.run(pool)
        first = next(runs)
        worker = psutil.Process(pool.workers[0].child.process.pid)
        used = worker.cpu_times().user
        wait_until(lambda: worker.cpu_times().user > used + 0.2)  # so it is in the second run
        worker.kill()
        errors = [run.error for run in (first, *runs)]
    assert errors[0] is errors[2] is None
    assert "the worker died (signal 9" in errors[1]
    assert [slot.setup for slot in runner.missing()] == [1]


def test_a_worker_that_dies_between_runs_fails_none(tmp_path):
    study = Study(write_config(tmp_path))
    jobs = [study.job(slot) for slot in study.manifest.runs]
    with LocalPool(1) as pool:
        for job in jobs:
            assert [run.error for _, run in pool.run([job, job])] == [None, None]
            pool.workers[0].child.kill()


@contextmanager
def bench_in_mid_run(folder):
    """The command and its descendants, once a quick run is stored and only very long ones are left."""
    methods = [{"method": "ks"}, {"method": "lns", "time_limit": 600}]
    config = write_config(folder, instances=[LARGE], methods=methods)
    command = [sys.executable, "-m", "twovrp_cli", "bench", config, "--out", folder, "--jobs", "2"]

    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True, "preexec_fn": hear_ctrl_c}
    with subprocess.Popen(command, cwd=ROOT, **options) as bench:
        try:
            wait_until(lambda: bench.poll() is not None or len(list(folder.glob("runs/*.json"))) == 2)
            yield bench, psutil.Process(bench.pid).children(recursive=True)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(bench.pid, signal.SIGKILL)


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("ctrl_c", [True, False], ids=["ctrl-c", "killed"])
def test_no_worker_outlives_the_command(tmp_path, ctrl_c):
    with bench_in_mid_run(tmp_path) as (bench, children):
        assert len(children) >= 2
        if ctrl_c:
            os.killpg(bench.pid, signal.SIGINT)
        else:
            bench.kill()
        wait_until(lambda: all(map(has_ended, children)))
        assert bench.wait() == (130 if ctrl_c else -9)
        assert "Traceback" not in bench.stderr.read()
    assert len(Runner(Study(tmp_path / "study.yaml"), Store(tmp_path)).missing()) == 2


STUBBORN = """
import ctypes, subprocess
def solve(instance, seed, time_limit):
    subprocess.Popen(["sleep", "600"], start_new_session=True)
    open("began", "w").close()
    ctypes.PyDLL(None).sleep(600)  # which keeps any other thread of this Python from running
"""


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_no_process_of_a_function_outlives_a_killed_command(tmp_path):
    (tmp_path / "mine.py").write_text(STUBBORN)
    (scratch := tmp_path / "scratch").mkdir()
    config = write_config(tmp_path, methods=[{"python": "mine.py:solve"}])
    command = [sys.executable, "-m", "twovrp_cli", "bench", config, "--out", tmp_path, "--jobs", "1"]
    with psutil.Popen(command, cwd=ROOT, env=os.environ | {"TMPDIR": str(scratch)}) as bench:
        wait_until(lambda: bench.poll() is not None or (tmp_path / "began").exists())
        children = bench.children(recursive=True)
        bench.kill()
    assert len(children) == 4  # the worker, the guard, the function's process, and its child
    wait_until(lambda: all(map(has_ended, children)))
    assert list(scratch.iterdir()) == []


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(host="127.0.0.1", n_workers=2, threads_per_worker=1, **quiet) as started:
        yield started


def test_a_cluster_gives_the_costs_of_the_local_pool(tmp_path, cluster):
    methods = [{"method": "rndh", "window": [2, 1], "iterations": 2}, {"method": "lns", "iterations": 20}]
    config = write_config(tmp_path, instances=[LARGE], methods=methods, seeds=[0, 1])
    assert twovrp("bench", config, "--out", tmp_path / "here").exit_code == 0
    assert twovrp("bench", config, "--out", tmp_path / "there", "--scheduler", cluster.scheduler_address).exit_code == 0
    here, there = (
        [(r["key"], r["cost"]) for r in read_csv(tmp_path / name / "runs.csv")] for name in ("here", "there")
    )
    assert here == there
    assert len(here) == 8 and len({cost for _, cost in here}) > 2


def test_a_cluster_runs_a_function(tmp_path, cluster, monkeypatch):
    monkeypatch.chdir(tmp_path)
    twovrp("example", "mine")
    config = write_config(tmp_path, methods=[{"python": "mine.py:solve", "options": {"tries": 2}}])
    runner = runner_for(config, tmp_path)
    (tmp_path / "mine.py").unlink()  # as on another machine
    with Cluster(cluster.scheduler_address) as workers:
        assert [run.status for run in runner.run(workers)] == ["feasible"] * 2


def test_a_cluster_worker_killed_in_mid_run_loses_nothing(tmp_path, cluster):
    config = write_config(tmp_path, instances=[LARGE], methods=[{"method": "lns", "time_limit": 0.5}], seeds=[0, 1, 2])
    runner = runner_for(config, tmp_path)
    with Cluster(cluster.scheduler_address) as workers:
        runs = runner.run(workers)
        first = next(runs)
        busy = next(address for address, tasks in workers.client.processing().items() if tasks)
        psutil.Process(workers.client.run(os.getpid, workers=[busy])[busy]).kill()
        assert [run.error for run in (first, *runs)] == [None] * 6
    assert runner.missing() == []


def test_a_time_matched_to_a_method_that_did_not_search_gets_a_warning(tmp_path):
    methods = [
        {"method": "ksh", "window": [3, 1]},
        {"method": "rndh", "window": [3, 1], "time_limit": {"match": "ksh"}},
    ]
    config = write_config(tmp_path, instances=[{"generate": "kalmanson", "n": 20, "fixed": 8}], methods=methods)
    answer = twovrp("bench", config, "--out", tmp_path / "out", "--jobs", 1)
    assert "is no fair test" in " ".join(answer.output.split())
    assert "is no fair test" in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize(("best", "has_gap"), [("3.41", False), ("3.411", True), ("3", True)])
def test_a_plan_that_rounds_to_the_best_known_cost_has_no_gap(tmp_path, best, has_gap):
    places = [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate([(0, 0), (1, 0), (1, 1)])]
    (tmp_path / "p.json").write_text(json.dumps({"locations": places}))
    (tmp_path / "best.csv").write_text(f"file,best\np.json,{best}\n")
    instances = [{"files": "p.json", "best_known": "best.csv"}]
    config = write_config(tmp_path, instances=instances, methods=[{"method": "exact"}])
    assert CliRunner().invoke(app, ["bench", str(config), "--out", str(tmp_path / "out"), "--jobs", "1"]).exit_code == 0
    assert [float(run["gap_percent"]) != 0 for run in read_csv(tmp_path / "out/runs.csv")] == [has_gap]


def test_the_fewest_vehicles_as_a_setting(tmp_path):
    places = [{"id": name, "x": x, "y": 0} for name, x in (("west", 0), ("a", 1), ("b", 9), ("east", 10))]
    day = {"locations": places, "vehicles": [{"id": end, "start": end} for end in ("west", "east")]}
    (tmp_path / "day.json").write_text(json.dumps(day))
    (tmp_path / "prizes.json").write_text(json.dumps(day | {"customers": [{"id": "a", "prize": 9}]}))
    methods = [{"method": "auto"}, {"method": "auto", "fewest_vehicles": True}]
    store = Store(tmp_path / "out")
    runs = run_study(write_config(tmp_path, instances=["day.json", "prizes.json"], methods=methods), InProcess())
    rows = [
        (row["setting"], row["vehicles"], row["cost"], row["reference"]) for row in run_rows(Findings.stored(store))
    ]
    assert rows[:2] == [("auto", 2, 4, 4), ("auto fewest vehicles", 1, 18, 4)]
    assert runs[3].refused and "does not go with prizes" in runs[3].error
    assert Findings.stored(store).warnings()[1:] == [
        "Some settings seek the fewest vehicles first, but the tables rank all plans by their cost."
    ]
