import json
from pathlib import Path

import pytest

from tests.cli import twovrp
from twovrp_cli import read, solve
from twovrp_cli.commands.example import examples
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.solvers import again, dispatch, exact

ROOT = Path(__file__).parents[2]
# Out to a and back is 10, and the round of both is 5 + 3 + 4 = 12.
TRIANGLE = {"locations": [{"id": "depot", "x": 0, "y": 0}, {"id": "a", "x": 3, "y": 4}, {"id": "b", "x": 0, "y": 4}]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("in.json", TRIANGLE)


def save(name, document):
    Path(name).write_text(json.dumps(document))


def plan(*stops):
    return {"routes": [{"vehicle": 1, "stops": [{"customer": stop} for stop in stops]}]}


def test_solve_prints_a_table_and_writes_the_plan_and_the_plot():
    done = twovrp("solve in.json --method exact -o plan.json --plot plan.png")
    assert done.stdout.startswith("in: optimal, cost 12\n")
    assert "depot > a > b > depot" in done.stdout or "depot > b > a > depot" in done.stdout
    assert json.loads(Path("plan.json").read_text())["cost"] == 12
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")
    assert "keeps every rule: cost 12" in twovrp("check in.json plan.json").stdout


@pytest.mark.parametrize("flags", ["--json", "-o -", "--json -o -", "--json -o plan.csv --plot plan.svg"])
def test_json_is_alone_on_standard_output(flags):
    done = twovrp(f"solve - --method exact --window 3,1 {flags}", stdin=json.dumps(TRIANGLE))
    assert json.loads(done.stdout)["cost"] == 12
    assert "--window has no effect with --method exact" in done.stderr


@pytest.mark.parametrize(
    ("flags", "cost"),
    [("--open", 7), ("--metric manhattan", 14), ("--objective longest", 10), ("--objective longest --vehicles 1", 12)],
)
def test_the_flags_that_change_an_instance_agree_across_commands(flags, cost):
    twovrp(f"solve in.json --method exact {flags} -o plan.json")
    twovrp(f"convert in.json {flags} -o changed.json")
    assert json.loads(twovrp(f"check in.json plan.json --json {flags}").stdout)["cost"] == cost
    assert json.loads(twovrp("check changed.json plan.json --json").stdout)["cost"] == cost


@pytest.mark.parametrize(
    ("flags", "cost"), [("", 12), ("--capacity 5", 18), ("--balance 0", 18), ("--matrix m.csv", 3)]
)
def test_spreadsheet_flags(flags, cost):
    Path("stops.csv").write_text("id,x,y,demand,colour\ndepot,0,0,,\na,3,4,3,red\nb,0,4,3,blue\n")
    Path("m.csv").write_text(",depot,a,b\ndepot,0,1,1\na,1,0,1\nb,1,1,0\n")
    done = twovrp(f"solve stops.csv --method exact --json {flags}")
    assert json.loads(done.stdout)["cost"] == cost
    assert "colour" in done.stderr


def test_the_search_flags_reach_the_search(monkeypatch):
    seen, run = [], again.attempt
    monkeypatch.setattr(again, "attempt", lambda *given: seen.extend(given) or run(*given))
    save("start.json", plan("b"))
    limits = "--iterations 2 --time-limit 9 --target 1 --seed 7 --threads 1"
    twovrp(f"solve in.json --method rndh --window 3,1 {limits} --start-from start.json")
    _, settings, start, _ = seen
    assert settings == dispatch.Settings("rndh", (3, 1), iterations=2, time_limit=9, target=1, seed=7, threads=1)
    assert [visit.customer for visit in start[0]] == [1]


def test_no_plan_is_status_1_with_the_reason():
    save("in.json", TRIANGLE | {"vehicles": [{"capacity": 5}], "customers": [{"id": "a", "demand": 6}]})
    done = twovrp("solve in.json --plot plan.png", 1)
    assert "infeasible" in done.stdout and "customer a is too heavy" in done.stdout
    assert "plan.png was not written" in done.stderr and not Path("plan.png").exists()
    result = json.loads(twovrp("solve in.json --json", 1).stdout)
    assert (result["cost"], result["routes"]) == (None, []) and "too heavy" in result["reason"]


def test_check_names_the_broken_rule():
    save("plan.json", plan("a"))
    assert "breaks 1 rule: cost 10\n  visits: customer b" in twovrp("check in.json plan.json", 1).stdout
    assert not json.loads(twovrp("check in.json - --json", 1, json.dumps(plan("a"))).stdout)["feasible"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve missing.json", "missing.json: no such file"),
        ("solve in.json --method best", "'best' is not one of"),
        ("solve in.json --window 5", "such as 5,2"),
        ("solve in.json --time-limit nan", "time limit"),
        ("solve in.json --threads 0", "threads"),
        ("solve in.json --vehicles many", "--vehicles"),
        ("solve in.json --capacity -1", "--capacity"),
        ("solve in.json -o nowhere/plan.json", "no folder nowhere"),
        ("solve in.json -o plan.doc", ".doc"),
        ("solve in.json -o ./in.json", "is also the input"),
        ("solve in.json --plot plan.gif", ".png, .svg, .pdf"),
        ("solve in.json --plot nowhere/plan.png", "no folder nowhere"),
        ("solve in.json --start-from missing.json", "missing.json"),
        ("check - -", "only one file"),
        ("convert in.json -o in.json", "is also the input"),
        ("generate-euclidean --n 5 --fixed 6", "fixed: needs a whole number from 1 to 5"),
        ("generate-euclidean --count 2 -o one.json", "needs a folder"),
        ("generate-euclidean -o in.json/more", "in.json"),
        ("example nothing", "choose from dispatcher, workbook, homecare, minibus, milk"),
        ("example blood -o blood.json", "ends in .yaml"),
    ],
)
def test_mistakes_are_status_2_before_any_search(line, words, monkeypatch):
    monkeypatch.setattr(again, "attempt", lambda *_: pytest.fail("the search began"))
    done = twovrp(line, 2)
    assert words in done.stderr and done.stdout == ""
    assert [path.name for path in Path().iterdir()] == ["in.json"]


def test_running_out_of_memory_is_a_message(monkeypatch):
    monkeypatch.setattr(again, "attempt", lambda *_: bytearray(1 << 62))
    assert "out of memory" in twovrp("solve in.json", 2).stderr


def test_users_text_is_never_markup_or_control_codes():
    name = "[red]:smile:[/x]\x1b[2J\x07"
    shown = "[red]:smile:[/x]\\x1b[2J\\x07"
    save("in.json", {"name": name, "locations": [{"id": "depot", "x": 0, "y": 0}, {"id": name, "x": 1, "y": 0}]})
    assert twovrp("solve in.json --method exact").stdout.count(shown) == 2
    save("plan.json", plan())
    assert shown in twovrp("check in.json plan.json", 1).stdout


def test_a_generated_kalmanson_instance_is_proven():
    assert "kalmanson-50-30-00.json" in twovrp("generate-kalmanson --n 50 --fixed 30").stderr
    done = twovrp("solve kalmanson-50-30-00.json --method ks")
    assert "optimal" in done.stdout.splitlines()[0] and "equals the file's known optimum" in done.stdout


def test_generators_write_to_a_folder_a_file_or_standard_output():
    twovrp("generate-euclidean --n 9 --fixed 2 --seed 4 --count 2 -o set")
    assert sorted(path.name for path in Path("set").iterdir()) == ["euclidean-9-2-04.json", "euclidean-9-2-05.json"]
    twovrp("generate-euclidean --n 9 --fixed 2 --seed 5 -o one.json")
    printed = twovrp("generate-euclidean --n 9 --fixed 2 --seed 5 -o -").stdout
    assert printed == Path("one.json").read_text() == Path("set/euclidean-9-2-05.json").read_text()


@pytest.mark.parametrize(("kind", "key"), [("instance", "locations"), ("config", "methods")])
def test_schema(kind, key):
    assert key in json.loads(twovrp(f"schema {kind}").stdout)["properties"]


def test_example_lists_writes_and_never_overwrites_silently():
    assert [line.split()[0] for line in twovrp("example").stdout.splitlines()] == ["dispatcher", *examples(), "mine"]
    Path("blood.yaml").write_text("mine")
    assert "--force" in twovrp("example blood", 2).stderr
    assert Path("blood.yaml").read_text() == "mine"
    twovrp("example blood --force")
    assert Path("blood.yaml").read_text() == twovrp("example blood -o -").stdout == examples()["blood"].read_text()


@pytest.mark.parametrize("path", sorted(ROOT.glob("instances/examples/*")), ids=lambda path: path.stem)
def test_every_example_gives_the_answer_in_the_manual(path):
    twovrp(f"example {path.stem}")
    result = json.loads(twovrp(f"solve {path.name} --json --plot plan.svg").stdout)
    section = (ROOT / "docs/modelling.md").read_text("utf-8").split(f"`{path.name}`")[1].split("\n## ")[0]
    assert f"**{round(result['cost'], 2):g}**" in section
    if exact.SUPPORT.covers(build_problem(read(path))):
        assert result["cost"] == pytest.approx(solve(read(path), "exact").cost)


def test_a_partial_plan_is_not_compared_with_the_optimum():
    twovrp("example milk")
    Path("plan.json").write_text('{"routes": []}')
    assert "optimum" not in twovrp("check milk.json plan.json --partial").stdout


@pytest.mark.parametrize("flag", ["", "--partial"])
@pytest.mark.parametrize(("key", "is_compared"), [("prize", True), ("priority", False)])
def test_solve_and_check_agree_on_which_plans_are_partial(key, is_compared, flag):
    customers = [{"id": 2, "demand": 1}, {"id": 3, "demand": 1, key: 1}]
    document = {"matrix": [[0, 1, 1]] * 3, "vehicles": [{"capacity": 1}], "customers": customers}
    Path("day.json").write_text(json.dumps(document | {"reference": {"cost": 5}}))
    for line in ("solve day.json -o plan.json", "check day.json plan.json"):
        assert ("reference cost" in twovrp(f"{line} {flag}").stdout) == is_compared
