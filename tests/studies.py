"""Configs, workers and made-up stored runs for the tests of experiments and reports."""

import csv
import json
from pathlib import Path

from twovrp_cli.experiments.records import Manifest, Run, Slot
from twovrp_cli.experiments.runner import Runner
from twovrp_cli.experiments.store import Store
from twovrp_cli.experiments.study import Study
from twovrp_cli.experiments.work import perform

ROOT = Path(__file__).parents[1]
SMALL = {"generate": "euclidean", "n": 9, "fixed": 3, "count": 2}


def write_config(folder, **keys):
    path = folder / "study.yaml"
    path.write_text(json.dumps({"instances": [SMALL], "methods": [{"method": "ks"}], **keys}))
    return path


def write_points(path, x=3, **keys):
    locations = [{"id": "depot", "x": 0, "y": 0}, {"id": "a", "x": x, "y": 4}, {"id": "b", "x": -1, "y": 2}]
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"locations": locations, "balance": 1, **keys}))


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


class InProcess:
    """Workers that are this process. `answer` stands in for the solver."""

    def __init__(self, answer=perform):
        self.answer, self.jobs = answer, []

    def run(self, jobs, at_once=None):
        for job, instance in jobs:
            self.jobs += [job] * (not job.rehearsal)
            yield job, self.answer(job, instance)


def made_up(job, _):
    return job.record(status="feasible", cost=100.0, seconds=job.settings.window[0] + job.settings.seed)


def run_study(config, workers):
    runner = Runner(Study(config), Store(config.parent / "out"))
    runner.store.save_manifest(runner.study.manifest)
    runner.compile(workers)
    return list(runner.run(workers))


def store_runs(folder, instances, setups, outcomes, **keys):
    """`outcomes` maps (instance, setup, seed) to a cost, or to the fields of a run, or to None for a missing one."""
    store = Store(folder)
    slots = [Slot(*place, f"key{number}") for number, place in enumerate(outcomes)]
    store.save_manifest(Manifest(**{"name": "made up", **keys}, instances=instances, setups=setups, runs=slots))
    for slot, outcome in zip(slots, outcomes.values(), strict=True):
        if outcome is not None:
            fields = outcome if isinstance(outcome, dict) else {"cost": outcome}
            fields = fields if "error" in fields else {"status": "feasible", "seconds": 1.0, **fields}
            origin = {"instance": "", "instance_hash": "", "settings": {}, "version": "0", "code": ""}
            store.save(slot.key, Run(**origin, seed=slot.seed, **fields))
    return store
