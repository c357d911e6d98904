"""What a release does for its users, seen through the commands and the public Python names alone.

`python -m tests.release.observe FOLDER` records a release in a folder that holds its inputs. A recording is never
made again: later code has to agree with it.
"""

import csv
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from twovrp_cli import check, read

# An instance file, and the keywords of `read`, which are also flags.
CASES = {
    "every-key": ("every-key.json", {}),
    "smallest": ("smallest.json", {}),
    "changed": ("smallest.json", {"vehicles": 3, "metric": "trunc_1", "objective": "longest", "open": True}),
    "matrix-only": ("matrix-only.yaml", {}),
    "globe": ("globe.yaml", {}),
    "stops": ("stops.csv", {"capacity": [50], "balance": 1}),
    "semicolons": ("semicolons.csv", {"capacity": [1600, 2.5], "vehicles": 3}),
    "solomon-like": ("solomon-like.csv", {"capacity": [40]}),
    "minutes": ("minutes.csv", {}),
    "roads": ("names.csv", {"matrix": "roads.csv", "capacity": [3]}),
    "workbook": ("workbook.xlsx", {}),
    "capacitated": ("capacitated.vrp", {}),
    "mixed-fleet": ("mixed-fleet.vrp", {}),
    "triangle": ("triangle.tsp", {}),
    "geo": ("geo.tsp", {}),
    "att": ("att.tsp", {}),
    "man_2d": ("man_2d.tsp", {}),
    "solomon": ("solomon.txt", {}),
    "cordeau": ("cordeau.txt", {}),
    "carp": ("carp.dat", {}),
}
# These cases have a plan in every format, and the others in JSON.
ALL_FORMATS = ("every-key", "stops", "mixed-fleet", "carp")
COMMANDS = ("", "solve", "check", "convert", "example", "generate-kalmanson", "generate-euclidean", "bench", "report")


def twovrp(*words, folder=None, status=0):
    command = [sys.executable, "-m", "twovrp_cli", *map(str, words)]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == status, done.stderr
    return done.stdout


def on_case(release, case, command, *more):
    file, keywords = CASES[case]
    flags = []
    for key, given in keywords.items():
        for value in given if isinstance(given, list) else [given]:
            flags += [f"--{key}"] if value is True else [f"--{key}", value]
    return twovrp(command, file, *flags, *more, folder=release / "instances")


def instance_of(release, case):
    file, keywords = CASES[case]
    beside = {"matrix": release / "instances" / keywords["matrix"]} if "matrix" in keywords else {}
    return read(release / "instances" / file, **keywords | beside)


def reading(release, case):
    return json.loads(on_case(release, case, "convert", "-o", "-"))


def price(release, plan):
    return check(instance_of(release, plan.stem), plan).to_dict()


def flags_of(command):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", twovrp(*command.split(), "--help"))))


def keys_of(value, prefix=""):
    """The names of the fields, such as `routes.stops.customer`."""
    if isinstance(value, dict):
        return sorted(
            {name for key, inner in value.items() for name in [prefix + key, *keys_of(inner, f"{prefix}{key}.")]}
        )
    return sorted({name for inner in value for name in keys_of(inner, prefix)}) if isinstance(value, list) else []


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as lines:
        return list(csv.DictReader(lines))


def written_plan(release, case, scratch):
    """The fields of a plan in each format. The given plan is optimal, so the search keeps it."""
    for ending in ("json", "csv", "geojson")[: 2 if case == "carp" else 3]:
        start = ("--start-from", release / f"plans/{case}.json", "--method", "lns", "--iterations", 1)
        on_case(release, case, "solve", *start, "-o", scratch / f"plan.{ending}")
    maps = {path.suffix: keys_of(json.loads(path.read_text("utf-8"))) for path in scratch.glob("plan.*json")}
    return maps | {".csv": list(table(scratch / "plan.csv")[0])}


def report_of(release, scratch):
    """The files that `report` makes of the stored runs, and its table of them."""
    shutil.copytree(release / "runs", scratch / "runs")
    twovrp("report", scratch)
    files = sorted(path.relative_to(scratch).as_posix() for path in scratch.rglob("*.*") if path.parent.name != "runs")
    return {"files": files, "runs": table(scratch / "runs.csv")}


def planned_runs(release, scratch):
    listed = twovrp("bench", release / "study.yaml", "--dry-run", "--out", scratch)
    return [re.split(r"\s{2,}", line)[1:] for line in listed.splitlines()]


def generated(family):
    return json.loads(twovrp(f"generate-{family}", "--n", 6, "--fixed", 3, "--seed", 5, "--count", 1, "-o", "-"))


def record(release):
    (release / "plans").mkdir()
    for case in CASES:
        for ending in ("json", "yaml", "csv", "sol")[: 4 if case in ALL_FORMATS else 1]:
            on_case(release, case, "solve", "--threads", 1, "-o", release / f"plans/{case}.{ending}")
    with tempfile.TemporaryDirectory() as folder:
        twovrp("bench", release / "study.yaml", "--out", folder)
        shutil.copytree(Path(folder, "runs"), release / "runs")
    for run in (release / "runs").glob("*.json"):
        run.write_text(json.dumps(json.loads(run.read_text()) | {"host": "host"}))

    def scratch():
        return Path(tempfile.mkdtemp())

    recorded = {
        "readings": {case: reading(release, case) for case in CASES},
        "prices": {plan.name: price(release, plan) for plan in sorted((release / "plans").iterdir())},
        "fields": {case: written_plan(release, case, scratch()) for case in ALL_FORMATS},
        "flags": {command: flags_of(command) for command in COMMANDS},
        "examples": [line.split()[0] for line in twovrp("example").splitlines()],
        "generated": {family: generated(family) for family in ("kalmanson", "euclidean")},
        "planned": planned_runs(release, scratch()),
        "report": report_of(release, scratch()),
    }
    for name, content in recorded.items():
        (release / "recorded").mkdir(exist_ok=True)
        (release / f"recorded/{name}.json").write_text(json.dumps(content, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
