"""What is run, what is kept and what reaches a table, with made-up answers in place of the solver."""

import json
import shutil
from dataclasses import replace

import pytest

from tests.studies import ROOT, SMALL, InProcess, made_up, run_study, write_config, write_points
from twovrp_cli import InputError
from twovrp_cli.experiments import study as study_module
from twovrp_cli.experiments.keys import code_hash
from twovrp_cli.experiments.store import Store
from twovrp_cli.experiments.study import Study
from twovrp_cli.experiments.work import perform
from twovrp_cli.reports.studies.findings import Findings

MATCHED = [
    {"method": "rndh", "window": [[2, 1], [3, 1]], "time_limit": {"match": "ksh"}},
    {"method": "ksh", "window": [[2, 1], [3, 1]], "seeds": [0, 1]},
]


def jobs_of(config, answer=made_up):
    workers = InProcess(answer)
    run_study(config, workers)
    return workers.jobs


def stored(folder):
    return Findings.stored(Store(folder / "out"))


def test_only_what_is_missing_is_run(tmp_path):
    assert len(jobs_of(write_config(tmp_path))) == 2
    assert jobs_of(write_config(tmp_path)) == []
    added = jobs_of(write_config(tmp_path, methods=[{"method": "lns"}, {"method": "ks"}]))
    assert [job.settings.method for job in added] == ["lns", "lns"]


@pytest.mark.parametrize("damage", [b"", b'{"format": 1, "instance": "euc', b"[]", b'{"format": 1}'])
def test_a_damaged_run_is_made_again(tmp_path, damage):
    first, _ = jobs_of(write_config(tmp_path))
    (tmp_path / f"out/runs/{first.key}.json").write_bytes(damage)
    assert jobs_of(write_config(tmp_path)) == [first]


def test_the_key_follows_the_content_and_not_the_name_or_reference(tmp_path):
    config = write_config(tmp_path, instances=["a.json"])
    write_points(tmp_path / "a.json")
    jobs_of(config)
    write_points(tmp_path / "a.json", name="renamed", comment="new", reference={"cost": 80})
    assert jobs_of(config) == []
    assert stored(tmp_path).reference(0) == (80, "known cost")
    write_points(tmp_path / "a.json", x=4)
    assert len(jobs_of(config)) == 1
    assert len(stored(tmp_path).runs) == 1


def test_a_change_of_solver_makes_runs_stale(tmp_path, monkeypatch):
    jobs_of(write_config(tmp_path))
    monkeypatch.setattr(study_module, "code_hash", lambda: "other")
    assert len(jobs_of(write_config(tmp_path))) == 2
    assert [run.code for run in stored(tmp_path).runs] == ["other", "other"]


@pytest.mark.parametrize(("source", "counts"), [("kernels/problem.py", True), ("reports/studies/table.py", False)])
def test_the_code_hash_covers_the_solver_only(tmp_path, source, counts):
    shutil.copytree(ROOT / "twovrp_cli", tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    with (tmp_path / "copy" / source).open("a") as file:
        file.write("# changed\n")
    assert (code_hash(tmp_path / "copy") != code_hash()) == counts


def test_a_worker_with_other_code_refuses(tmp_path):
    study = Study(write_config(tmp_path))
    job, instance = study.job(study.manifest.runs[0])
    assert "other solver code" in perform(replace(job, code="old"), instance).error


def test_an_instance_in_two_groups_is_run_once(tmp_path):
    assert len(jobs_of(write_config(tmp_path, instances=[{**SMALL, "group": "a"}, {**SMALL, "group": "b"}]))) == 2
    assert len(stored(tmp_path).runs) == 4


def test_a_matched_limit_is_the_mean_time_in_the_group_at_that_window(tmp_path):
    def slower_on_large(job, instance):
        run = made_up(job, instance)
        return run.model_copy(update={"seconds": run.seconds * (10 if job.group == "12" else 1)})

    config = write_config(tmp_path, instances=[{**SMALL, "n": [9, 12], "group": "{n}"}], methods=MATCHED)
    jobs = [job for job in jobs_of(config, slower_on_large) if job.settings.method == "rndh"]
    limits = {(job.group, job.settings.window[0], job.settings.time_limit) for job in jobs}
    assert limits == {("9", 2, 2.5), ("9", 3, 3.5), ("12", 2, 25), ("12", 3, 35)}
    assert jobs_of(config) == []


def test_failed_runs_are_rows_and_are_retried_with_the_runs_that_match_them(tmp_path):
    def failing(job, instance):
        fails = job.settings.method == "ksh" and (job.settings.window[0] == 2 or job.settings.seed == 1)
        return job.record(error="broken") if fails else made_up(job, instance)

    config = write_config(tmp_path, methods=MATCHED)
    assert {job.settings.time_limit for job in jobs_of(config, failing)} == {None, 3}
    errors = [run.error for run in stored(tmp_path).runs]
    assert errors.count("broken") == 6
    assert sum("no time to match" in (error or "") for error in errors) == 2
    assert len(list((tmp_path / "out/runs").glob("*.json"))) == 4

    assert len(jobs_of(config)) == 6 + 4
    assert {run.settings["time_limit"] for run in stored(tmp_path).runs} == {None, 2.5, 3.5}
    assert stored(tmp_path).warnings() == []


def test_a_full_disk_loses_no_stored_run(tmp_path, monkeypatch):
    save = Store.save

    def until_full(store, key, run):
        if list(store.folder.glob("*.json")):
            raise InputError("No space left on device")
        save(store, key, run)

    with monkeypatch.context() as patch, pytest.raises(InputError):
        patch.setattr(Store, "save", until_full)
        jobs_of(write_config(tmp_path))
    assert stored(tmp_path).warnings() == ["1 of 2 runs are still to be made."]
    assert len(jobs_of(write_config(tmp_path))) == 1


def test_a_later_format_is_refused_by_name(tmp_path):
    path = tmp_path / f"out/runs/{jobs_of(write_config(tmp_path))[0].key}.json"
    path.write_text(json.dumps({**json.loads(path.read_text()), "format": 99}))
    with pytest.raises(InputError, match="later release"):
        stored(tmp_path)


@pytest.mark.parametrize(("error", "refused"), [("cannot model breaks", True), ("the function raised an error", False)])
def test_a_refusal_that_an_earlier_release_stored_is_still_one(tmp_path, error, refused):
    store = Store(tmp_path)
    store.folder.mkdir()
    run = {"format": 1, "instance": "a", "instance_hash": "", "settings": {}, "seed": 0, "version": "", "code": ""}
    (store.folder / "key.failed").write_text(json.dumps({**run, "error": error}))
    assert store.latest("key").refused is refused
