"""Users' functions and commands as methods, each run in a real process."""

import json
import os
import sys
from pathlib import Path

import psutil
import pytest

from tests.cli import twovrp
from tests.experiments.test_bench import has_ended, wait_until
from tests.studies import ROOT, SMALL, InProcess, made_up, read_csv, run_study, write_config, write_points
from twovrp_cli import InputError, check, read
from twovrp_cli.experiments import study as study_module
from twovrp_cli.experiments.outside import process
from twovrp_cli.experiments.pool import LocalPool
from twovrp_cli.experiments.study import Study

PLAN = {"routes": [{"vehicle": 1, "stops": ["a"]}, {"vehicle": 2, "stops": ["b"]}]}
COST = 2 * 5 + 2 * 5**0.5
HEAD = f"import json, os, subprocess, sys, time\nPLAN = {PLAN}\n"
FUNCTION = {"python": "mine.py:solve"}
COMMAND = {"command": f'"{sys.executable}" mine.py {{instance}} {{plan}}'}


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "my study"
    write_points(folder / "secret.json", name="secret", comment="secret", reference={"cost": 1234.5})
    (folder / "mine.py").write_text(f"{HEAD}def solve(instance, **given):\n    return PLAN")
    return folder


def config_of(folder, *methods, **keys):
    return write_config(folder, **{"instances": ["secret.json"], "methods": methods, **keys})


def run_function(folder, body, **keys):
    (folder / "mine.py").write_text(f"{HEAD}def solve(instance, **given):\n    {body}", "utf-8")
    return run_study(config_of(folder, FUNCTION | keys), InProcess())


def run_command(folder, body, **keys):
    (folder / "mine.py").write_text(HEAD + body, "utf-8")
    return run_study(config_of(folder, COMMAND | keys), InProcess())


def keys_of(folder, *methods):
    return [slot.key for slot in Study(config_of(folder, *methods)).manifest.runs]


def test_a_function_gets_the_bare_instance_and_each_choice_of_options(folder):
    (folder / "beside.py").write_text("")
    options = {"depth": [2, 3], "weights": [[1, 2]], "rule": "first"}
    body = "import beside; print(json.dumps([instance, given])); return PLAN"
    runs = run_function(folder, body, options=options, seeds=[4], time_limit=2)
    instances, given = zip(*(json.loads(run.output) for run in runs), strict=True)
    assert given == tuple({"seed": 4, "time_limit": 2, "depth": d, "weights": [1, 2], "rule": "first"} for d in (2, 3))
    assert "secret" not in runs[0].output and not {"name", "reference"} & instances[0].keys()
    assert check(read(instances[0]), runs[0].model_dump()).cost == runs[0].cost == pytest.approx(COST)
    assert [setup.label for setup in Study(folder / "study.yaml").manifest.setups] == ["mine depth=2", "mine depth=3"]


@pytest.mark.parametrize("method", [FUNCTION, COMMAND])
def test_the_format_original_gives_the_file_itself_and_no_changed_one(folder, method):
    script = "def solve(file, **_):\n    print(file.read_text())\n    return PLAN\nif __name__ == '__main__':\n"
    script += "    json.dump(solve(pathlib.Path(sys.argv[1])), open(sys.argv[2], 'w'))"
    (folder / "mine.py").write_text(f"import pathlib\n{HEAD}{script}")
    instances = ["secret.json", {"files": "secret.json", "open": True}, SMALL | {"count": 1}]
    run, *others = run_study(config_of(folder, method | {"format": "original"}, instances=instances), InProcess())
    assert run.output.strip() == (folder / "secret.json").read_text() and run.cost == pytest.approx(COST)
    assert [other.refused and "needs an instance from a file" in other.error for other in others] == [True, True]
    assert keys_of(folder, method) != keys_of(folder, method | {"format": "original"})


def test_a_run_keeps_what_its_plan_leaves_out(folder):
    customers = [{"id": "a", "priority": 7}, {"id": "b", "prize": 1}]
    write_points(folder / "secret.json", customers=customers)
    (run,) = run_function(folder, "return {'routes': []}")
    assert (run.status, run.left_out) == ("partial", (7, 1))


def test_a_function_may_return_a_result(folder):
    (run,) = run_function(folder, "import twovrp_cli as t; return t.check(t.read(instance), PLAN)")
    assert run.cost == pytest.approx(COST)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return 1 / 0", "ZeroDivisionError: division by zero (mine.py, line 4)"),
        ("raise ValueError('\\x1b[2J\\udc80')", "ValueError: \\x1b[2J\\udc80"),
        ("sys.exit(3)", "SystemExit: 3"),
        ("input()", "EOFError"),
        ("os._exit(0)", "without returning a plan"),
        ("print('step 7'); os.kill(os.getpid(), 11)", "Segmentation fault; it last printed: step 7"),
        ("pass", "returned no plan"),
        ("return [['a'], ['b']]", "returned a list, where a plan is a dict"),
        ("return {'routes': [{'vehicle': 1, 'stops': ['c']}]}", "unknown customer 'c'"),
        ("return {'cost': 1, 'routes': [{'vehicle': 1, 'stops': ['a', 'b']}]}", "breaks a rule: balance"),
    ],
)
def test_a_function_s_failure_is_a_failed_run_with_its_cause(folder, body, cause):
    (run,) = run_function(folder, body)
    assert (run.status, run.cost) == ("failed", None) and cause in run.error


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("sys.exit('out of memory')", "exit status 1; it last printed: out of memory"),
        ("os.write(1, bytes(range(256)) * 9999)", "wrote no plan"),
        ("open(sys.argv[2], 'w').write('{\"routes\": [')", "plan.json: line 1"),
    ],
)
def test_a_command_s_failure_is_a_failed_run_with_its_cause(folder, body, cause):
    (run,) = run_command(folder, body)
    assert run.status == "failed" and cause in run.error and "twovrp-" not in run.error
    assert len(run.output) <= process.OUTPUT_BYTES


@pytest.mark.skipif(os.name != "posix", reason="needs a shell")
@pytest.mark.parametrize("ending", ["time.sleep(600)", "return PLAN"])
def test_a_run_leaves_no_process_behind_and_is_stopped_far_past_its_limit(folder, monkeypatch, ending):
    # The limit comes only once the helper is there, however slow the machine is.
    monkeypatch.setattr(process, "monotonic", lambda: 1000 * (folder / "late").exists())
    orphan = "subprocess.run('sleep 600 & echo $! >pid', shell=True, process_group=0)"
    late = "open('late', 'w').close(); " * (ending != "return PLAN")
    (run,) = run_function(folder, f"{orphan}; {late}{ending}", time_limit=0.5)
    assert ("far past its time limit of 0.5 s" in run.error) if late else (run.error is None)
    pid = int((folder / "pid").read_text())
    wait_until(lambda: not psutil.pid_exists(pid) or has_ended(psutil.Process(pid)))


def test_a_command_gets_its_words_and_the_user_s_environment(folder, monkeypatch):
    (folder / "my tools").mkdir()
    script = "print(json.dumps([sys.argv[1:], open(sys.argv[1]).read(), os.environ['PYTHONPATH']]))"
    (folder / "my tools/run.py").write_text(f"{HEAD}{script}\njson.dump(PLAN, open(sys.argv[2], 'w'))")
    words = r"""{instance} {plan} -s={seed} {time_limit} "{rule} {{rule}}" C:\new\#1 '' """
    method = {"command": rf'"{sys.executable}" "my tools\run.py" {words}', "options": {"rule": "a b"}, "time_limit": 2}
    monkeypatch.setenv("PYTHONPATH", "own")
    with LocalPool(1) as pool:
        (run,) = run_study(config_of(folder, method), pool)
    (instance, plan, *others), text, path = json.loads(run.output)
    assert (others, path) == (["-s=0", "2", "a b {rule}", r"C:\new\#1", ""], "own")
    assert (Path(instance).name, Path(plan).name, run.settings["method"]) == ("instance.json", "plan.json", "run")
    assert not {"name", "comment", "reference"} & json.loads(text).keys() and not Path(plan).parent.exists()
    assert run.cost == pytest.approx(COST)


def test_a_sol_file_is_numbered_as_the_vrp_file_that_the_command_got(folder):
    places = [{"id": name, "x": x, "y": 0} for name, x in (("far", 9), ("near", 1), ("yard", 0))]
    day = {"locations": places, "vehicles": [{"id": "van", "start": "yard"}], "reference": {"cost": 1234.5}}
    (folder / "secret.json").write_text(json.dumps(day))
    body = "print(sys.argv, open(sys.argv[1]).read()); open(sys.argv[2], 'w').write('Route #1: 2 1\\nCost 1')"
    (run,) = run_command(folder, body, format="vrp")
    assert ([stop["customer"] for stop in run.routes[0]["stops"]], run.cost) == (["near", "far"], 18)
    assert "plan.sol" in run.output and "secret" not in run.output and "1234" not in run.output


@pytest.mark.parametrize("method", [FUNCTION, COMMAND])
def test_the_key_follows_the_code_and_not_our_search(folder, monkeypatch, method):
    method = method | {"sources": "*.txt"}
    (folder / "weights.txt").write_text("1")
    first = keys_of(folder, method)
    monkeypatch.setattr(study_module, "code_hash", lambda: "another search")
    moved = folder.rename(folder.with_name("moved"))
    assert keys_of(moved, method) == first
    (moved / "weights.txt").write_text("2")
    second = keys_of(moved, method)
    (moved / "mine.py").write_text("def solve(): pass")
    assert len({*first, *second, *keys_of(moved, method)}) == 3


def test_a_file_that_the_command_writes_is_not_in_the_key(folder):
    method = {"command": COMMAND["command"] + " log.txt"}
    before = keys_of(folder, method)
    (folder / "log.txt").write_text("ran")
    assert keys_of(folder, method) == before


def test_a_program_that_is_edited_in_mid_study_is_not_stored_under_the_old_key(folder):
    study = Study(config_of(folder, COMMAND))
    (folder / "mine.py").write_text("")
    ((_, run),) = InProcess().run([study.job(study.manifest.runs[0])])
    assert "mine.py has changed since the study began" in run.error


def test_times_are_matched_to_and_from_a_function(folder):
    slow = FUNCTION | {"label": "Slow", "options": {"depth": [1, 2]}}
    methods = [slow, {"method": "ks"}, {"method": "lns", "time_limit": {"match": "Slow depth=2"}}]
    workers = InProcess(made_up)
    run_study(config_of(folder, *methods, FUNCTION | {"time_limit": {"match": "KS"}}), workers)
    assert [job.settings.time_limit for job in workers.jobs] == [None, None, None, 5, 5]


def test_a_dry_run_runs_no_code_and_names_what_a_format_cannot_hold(folder, monkeypatch):
    monkeypatch.chdir(folder)
    (folder / "mine.py").write_text("open('ran', 'w')\ndef solve(): pass")
    config_of(folder, FUNCTION, COMMAND | {"label": "theirs", "format": "vrp"})
    assert (
        "theirs: format: VRPLIB cannot hold this instance's balance" in twovrp("bench study.yaml --dry-run", 2).stderr
    )
    assert not (folder / "ran").exists()


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ({"python": "mine.py"}, "needs a file and a function"),
        ({"python": "none.py:solve"}, "none.py: No such file"),
        ({"python": "mine.py:slove"}, "did you mean 'solve'"),
        ({"python": "broken.py:solve"}, r"broken.py: .*\(line 2\)"),
        ({"pyhton": "mine.py:solve"}, "did you mean 'python'"),
        (FUNCTION | {"method": "lns"}, "unknown key 'method'"),
        (FUNCTION | {"iterations": 5}, "unknown key 'iterations'"),
        (FUNCTION | {"label": "LNS"}, "none of twovrp's methods"),
        (FUNCTION | {"options": {"seed": 1}}, "options: 'seed'"),
        (FUNCTION | {"options": {"depth": []}}, "options.depth"),
        (FUNCTION | {"sources": "lib/*.py"}, "no file matches"),
        (FUNCTION | {"label": "b", "time_limit": {"match": "mien"}}, "did you mean 'mine'"),
        (COMMAND, "another method is named 'mine'"),
        ({"command": "./my solver {plan}"}, "no program ./my"),
        ({"command": "mine.py {plan}"}, "is not executable"),
        ({"command": "'solver {plan}"}, "is not closed"),
        ({"command": " "}, "needs a program"),
        ({"command": "solver {instance}"}, "has no {plan}"),
        ({"command": "solver {instanse} {plan}"}, "did you mean 'instance'"),
        ({"command": "solver {instance} > {plan}"}, "without a shell"),
        ({"command": "solver {plan} {time_limit}"}, "needs the key 'time_limit'"),
        (COMMAND | {"options": {"depth": 1}}, "has no {depth}"),
        (COMMAND | {"format": "tsp"}, "'json', 'vrp'"),
        ({"method": "pyvrp"}, "needs a time_limit"),
        ({"method": ["lns", "hgs"], "time_limit": 1, "threads": 2}, "threads: hgs does not take it"),
        ({"method": "hgs", "time_limit": 1, "fewest_vehicles": True}, "fewest_vehicles: hgs does not take it"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(folder, method, message):
    (folder / "broken.py").write_text("def solve():\nreturn")
    with pytest.raises(InputError, match=rf"study\.yaml: methods.*{message}"):
        Study(config_of(folder, FUNCTION, method))


def test_the_example_runs_as_the_manual_shows_it_and_goes_on_past_a_failure(here):
    assert "twovrp bench mine.yaml" in twovrp("example mine").stderr
    manual = (ROOT / "docs/experiments.md").read_text("utf-8")
    assert Path("mine.py").read_text() in manual and Path("mine.yaml").read_text().partition("\n")[2] in manual
    here("mine.yaml", Path("mine.yaml").read_text().replace("count: 8", "count: 1").replace("[1, 100]", "[0, 100]"))
    twovrp("bench mine.yaml --jobs 1", 1)
    rows = [(row["method"], row["status"]) for row in read_csv(Path("results/mine/runs.csv"))]
    assert rows == [("mine", "failed"), ("mine", "feasible"), ("ksh", "feasible"), ("lns", "feasible")]
