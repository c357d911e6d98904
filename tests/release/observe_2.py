"""What the second release does for its users, seen through the commands and the public Python names alone.

`python -m tests.release.observe_2` made the recording, at commit a547432. It is never made again.
"""

import inspect
import json
import shutil
import tempfile
from pathlib import Path

import twovrp_cli
from tests.release import observe
from tests.release.observe import keys_of, table, twovrp
from twovrp_cli import check, read

RELEASE = Path(__file__).parent / "release-2"
INSTANCES = RELEASE / "instances"

# An instance file, and the keywords of `read`, which are also flags.
CASES = {
    "every-key": ("every-key.json", {}),
    "week": ("week.yaml", {}),
    "noon": ("noon.yaml", {}),
    "reloads": ("reloads.yaml", {}),
    "workbook": ("workbook.xlsx", {"speed": 25}),
    "workbook-by-time": ("workbook.xlsx", {"speed": "15 mph", "cost": "time"}),
    "two-sheets": ("two-sheets.xlsx", {}),
    "orders": ("orders.csv", {"fleet": "vans.csv", "speed": 20}),
    "rounds": ("rounds.csv", {"fleet": "rota.csv"}),
    "shipments": ("shipments.csv", {"capacity": 7}),
    "sites": (
        "sites.csv",
        {"matrix": "km.csv", "literal_matrix": True, "durations": "minutes.csv", "time_unit": "hhmm", "capacity": 9}
        | {"columns": {"id": "job", "location": "site", "demand": "Buns", "priority": "importance"}, "vehicles": 1},
    ),
    "vroom": ("vroom.json", {}),
}
PLAN_FORMATS = ("json", "yaml", "csv", "xlsx")
COMMANDS = (*observe.COMMANDS, "compile", "schema")
_FILES = ("fleet", "matrix", "durations")


def on_case(case, command, *more):
    file, keywords = CASES[case]
    flags = [word for pair in keywords.get("columns", {}).items() for word in ("--column", "=".join(pair))]
    for key in keywords.keys() - {"columns"}:
        flags += [f"--{key.replace('_', '-')}", keywords[key]][: 1 if keywords[key] is True else 2]
    return twovrp(command, file, *flags, *more, folder=INSTANCES)


def instance_of(case):
    file, keywords = CASES[case]
    return read(INSTANCES / file, **keywords | {key: INSTANCES / keywords[key] for key in _FILES if key in keywords})


def reading(case):
    return json.loads(on_case(case, "convert", "-o", "-"))


def price(instance, plan):
    """Without the sentences, which may be reworded."""
    checked = check(instance, plan).to_dict()
    checked.pop("notes", None)
    return checked | {"unserved": [entry["customer"] for entry in checked["unserved"]]}


def written_fields(case, scratch):
    files = [scratch / f"plan.{ending}" for ending in ("json", "geojson", "csv")]
    start = ("--start-from", RELEASE / f"plans/{case}.json", "--method", "lns", "--iterations", 1)
    on_case(case, "solve", *start, *(word for file in files for word in ("-o", file)))
    maps = {file.suffix: keys_of(json.loads(file.read_text("utf-8"))) for file in files[:2]}
    frame = check(instance_of(case), files[0]).to_frame()
    return maps | {".csv": list(table(files[2])[0]), "frame": list(frame.columns)}


def python_names():
    """The public names, and each function's parameters with their kinds and defaults."""
    return {
        name: {
            key: [given.kind.name, None if given.default is given.empty else repr(given.default)]
            for key, given in (inspect.signature(found).parameters if inspect.isfunction(found) else {}).items()
        }
        for name, found in inspect.getmembers(twovrp_cli)
        if name in twovrp_cli.__all__
    }


def record():
    for folder in ("plans", "converted", "recorded"):
        (RELEASE / folder).mkdir()
    for case in CASES:
        plans = [word for ending in PLAN_FORMATS for word in ("-o", RELEASE / f"plans/{case}.{ending}")]
        on_case(case, "solve", "--threads", 1, *plans)
        on_case(case, "convert", "-o", RELEASE / f"converted/{case}.json", "-o", RELEASE / f"converted/{case}.yaml")
    with tempfile.TemporaryDirectory() as folder:
        twovrp("bench", RELEASE / "study.yaml", "--out", folder)
        shutil.copytree(Path(folder, "runs"), RELEASE / "runs")
    for run in (RELEASE / "runs").glob("*.json"):
        run.write_text(json.dumps(json.loads(run.read_text()) | {"host": "host"}))

    def scratch():
        return Path(tempfile.mkdtemp())

    recorded = {
        "prices": {plan.name: price(instance_of(plan.stem), plan) for plan in sorted((RELEASE / "plans").iterdir())},
        "fields": {case: written_fields(case, scratch()) for case in ("every-key", "workbook", "orders")},
        "flags": {command: observe.flags_of(command) for command in COMMANDS},
        "names": python_names(),
        "examples": [line.split()[0] for line in twovrp("example").splitlines()],
        "planned": observe.planned_runs(RELEASE, scratch()),
        "report": observe.report_of(RELEASE, scratch()),
    }
    for name, content in recorded.items():
        (RELEASE / f"recorded/{name}.json").write_text(json.dumps(content, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    record()
