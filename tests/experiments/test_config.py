import json
from dataclasses import replace

import pytest

from tests.studies import ROOT, SMALL, write_config, write_points
from twovrp_cli import InputError
from twovrp_cli.experiments.config import config_schema, load_config
from twovrp_cli.experiments.keys import code_hash, hash_of
from twovrp_cli.experiments.study import Study
from twovrp_cli.experiments.work import perform

TEXT = """name: 007
instances:
  - {generate: euclidean, n: 8, fixed: 2, group: Müller}
methods:
  - {method: rndh, window: [2, 1], time_limit: 1e-1}
"""


def labels(study):
    return [setup.label for setup in study.manifest.setups]


def test_the_committed_schema_is_current():
    assert json.loads((ROOT / "schemas/config.schema.json").read_text()) == config_schema()


@pytest.mark.parametrize("path", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda path: path.stem)
def test_shipped_configs_are_named_after_their_files(path):
    assert load_config(path).name == path.stem


@pytest.mark.parametrize("name", ["quick", "starter"])
def test_the_first_configs_that_users_meet_have_no_failing_run(name):
    study = Study(ROOT / f"configs/{name}.yaml")
    for slot in study.manifest.runs:
        job, instance = study.job(slot)
        assert perform(replace(job, settings=replace(job.settings, iterations=1)), instance).error is None


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_config_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    path = tmp_path / "study.yaml"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    manifest = Study(path).manifest
    assert (manifest.name, manifest.instances[0].group, manifest.setups[0].time_limit) == ("007", "Müller", 0.1)


def test_lists_are_grids_and_labels_tell_settings_apart(tmp_path):
    methods = [
        {"method": ["ks", "ksh"], "window": [[3, 1], [5, 2]]},
        {"method": "rndh", "window": [3, 1], "time_limit": {"match": "ksh"}},
        {"method": "rndh", "window": [3, 1], "iterations": 100},
        {"method": "lns", "time_limit": [0.25, 1]},
        {"method": "ks"},
    ]
    study = Study(write_config(tmp_path, methods=methods, seeds=[0, 1]))
    assert labels(study) == [
        *("KS", "KSH H(3,1)", "KSH H(5,2)", "RndH H(3,1) time of KSH", "RndH H(3,1) 100 starts"),
        *("lns 0.25 s", "lns 1 s"),
    ]
    assert len({slot.key for slot in study.manifest.runs}) == 2 * 7 * 2
    assert {slot.matched for slot in study.manifest.runs if slot.setup == 3} == {1}


def test_methods_and_seeds_can_be_kept_to_groups(tmp_path):
    instances = [{**SMALL, "n": [8, 9], "count": 1, "group": "{n} nodes, {twice} twice"}]
    methods = [{"method": "exact", "groups": "8 *"}, {"method": "lns", "groups": ["9 *"], "seeds": [4, 5]}]
    manifest = Study(write_config(tmp_path, instances=instances, methods=methods)).manifest
    assert [subject.group for subject in manifest.instances] == ["8 nodes, 3 twice", "9 nodes, 3 twice"]
    assert [slot[:3] for slot in manifest.runs] == [(0, 0, 0), (1, 1, 4), (1, 1, 5)]


def test_patterns_are_relative_to_the_config_and_sorted_as_people_count(tmp_path):
    folder = tmp_path / "odd [1]"
    for number in (10, 2):
        write_points(folder / f"I{number}.json", x=number)
    instances = ["I*.json", "I2.json", {"files": "absent/*", "optional": True}]
    assert [case.name for case in Study(write_config(folder, instances=instances)).cases] == ["I2", "I10"]


def test_four_keys_turn_a_file_into_a_variant_without_its_known_costs(tmp_path):
    write_points(tmp_path / "a.json", reference={"cost": 11, "optimal": True})
    (tmp_path / "costs.csv").write_text("instance,theirs\na,12\n")
    changes = {"vehicles": 3, "metric": "manhattan", "objective": "latency", "open": True}
    config = write_config(
        tmp_path, instances=["a.json", {"files": "a.json", **changes}], baselines={"file": "costs.csv"}
    )
    study = Study(config)
    changed = study.cases[1].instance
    assert (len(changed.vehicles), changed.metric, changed.objective) == (3, "manhattan", "latency")
    assert changed.vehicles[0].end is None
    assert [(s.reference, s.baselines) for s in study.manifest.instances] == [(11, {"theirs": 12}), (None, {})]


def test_a_table_s_depot_can_be_named(tmp_path):
    (tmp_path / "stops.csv").write_text("name,x,y\nMill,0,0\nYard,3,4\nFarm,1,1\n")
    (case,) = Study(write_config(tmp_path, instances=[{"files": "stops.csv", "depot": "Yard"}])).cases
    assert [customer.id for customer in case.instance.customers] == ["Mill", "Farm"]


def test_threads_are_a_setting_and_earlier_keys_hold(tmp_path):
    study = Study(write_config(tmp_path, methods=[{"method": "lns", "time_limit": 1, "threads": [1, 2]}]))
    one, two = study.manifest.runs[:2]
    assert labels(study) == ["lns", "lns 2 threads"]
    assert [study.job(slot)[0].settings.threads for slot in (one, two)] == [1, 2]
    released = {"method": "lns", "time_limit": 1.0, "prove": False} | dict.fromkeys(
        ["window", "iterations", "match", "target"]
    )
    assert two.key != one.key == hash_of([study.cases[0].digest, released, 0, [], None, code_hash()])


def test_a_folder_of_data_with_its_best_known_costs(tmp_path, caplog):
    (data := tmp_path / "the data [1]").mkdir()
    for file in ("one/p1.json", "two/p1.json", "two/p2.json"):
        write_points(data / file)
    (data / "best.csv").write_text("File;Best;metric;vehicles\none/p1.json;12,5;;\ntwo\\p1.json;14;manhattan;3\n")
    entry = {"files": "{data}/*/*.json", "best_known": "{data}/best.csv", "group": "{folder}"}
    config = write_config(tmp_path, instances=[entry, {"files": "absent/*", "group": "three"}])
    study = Study(config, data, ["one", "tw?"])
    assert [subject.reference for subject in study.manifest.instances] == [12.5, 14, None]
    assert (len(study.cases[1].instance.vehicles), study.cases[1].instance.metric) == (3, "manhattan")
    assert "has no row for p2.json" in caplog.text
    assert [case.group for case in Study(config, data, ["one"]).cases] == ["one"]
    with pytest.raises(InputError, match="name that folder with --data"):
        Study(config)
    with pytest.raises(InputError, match="no instances in a group that matches 'four'"):
        Study(config, data, ["one", "four"])


def test_baselines_that_fit_no_instance_get_a_note(tmp_path):
    (tmp_path / "costs.csv").write_text("instance,theirs\neuclidean-9-3-00,12\n")
    (note,) = Study(write_config(tmp_path, baselines={"file": "costs.csv"})).notes
    assert note.startswith("costs.csv has no cost")


def test_the_paper_s_costs_apply_to_originals_only(tmp_path):
    (tmp_path / "configs").mkdir()
    for name in ("bassetto.yaml", "published.csv"):
        (tmp_path / "configs" / name).write_bytes((ROOT / "configs" / name).read_bytes())
    (tmp_path / "instances").mkdir()
    for name in ("lookalikes", "I55-from-figure.json"):
        (tmp_path / "instances" / name).symlink_to(ROOT / "instances" / name)
    write_points(tmp_path / "instances/bassetto/I21.json")
    manifest = Study(tmp_path / "configs/bassetto.yaml").manifest
    assert len(manifest.runs) == 62 * 8
    assert {s.name: s.baselines for s in manifest.instances if s.baselines} == {
        "I21": {"PC": 25217, "PC+manual": 24937}
    }


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"seed": [1]}, "unknown key 'seed'; did you mean 'seeds'"),
        ({"methods": [{"method": "ksh", "windw": [3, 1]}]}, "did you mean 'window'"),
        ({"methods": [{"method": "rndh", "time_limit": {"mach": "ksh"}}]}, "did you mean 'match'"),
        ({"methods": [{"method": "rnd"}]}, "did you mean 'rndh'"),
        ({"methods": [{"method": "ksh", "window": [30, 1]}]}, "entry 1: window"),
        ({"methods": [{"method": "ks", "window": [3, 1]}]}, "only ksh and rndh"),
        ({"methods": [{"method": "lns", "time_limit": 0}]}, "time_limit"),
        ({"methods": [{"method": "rndh", "time_limit": {"match": "ksh"}}]}, "no run of ksh with the window"),
        ({"methods": [{"method": "rndh", "time_limit": {"match": "rndh"}}]}, "no run of rndh"),
        ({"methods": [{"method": "lns", "time_limit": [1, 2, {"match": "lns"}]}]}, "may mean any of"),
        ({"methods": [{"method": "ks", "groups": "nowhere"}]}, "matches none of"),
        ({"methods": []}, "methods"),
        ({"instances": ["none/*.json"]}, "no file matches"),
        ({"instances": [{"files": "none/*", "optional": True}]}, "every entry is optional"),
        ({"instances": [{"file": "a.json"}]}, "did you mean 'files'"),
        ({"instances": [{"generat": "euclidean"}]}, "did you mean 'generate'"),
        ({"instances": [{**SMALL, "slack": 1}]}, "takes only n, fixed"),
        ({"instances": [{"generate": "variant"}]}, "needs the key 'variant'"),
        ({"instances": [{**SMALL, "fixed": 10}]}, "entry 1: fixed"),
        ({"instances": [{**SMALL, "group": "{size}"}]}, "is not one of"),
        ({"name": "../elsewhere"}, "cannot name a folder"),
        ({"seeds": [-1]}, "seeds"),
        ({"baselines": {"file": "none.csv"}}, "none.csv: no such file"),
    ],
)
def test_a_mistake_names_the_file_and_the_cause(tmp_path, keys, message):
    with pytest.raises(InputError, match=message) as raised:
        Study(write_config(tmp_path, **keys))
    assert "study.yaml" in str(raised.value)


def test_two_instances_of_one_name_are_refused(tmp_path):
    write_points(tmp_path / "a.json", name="same")
    write_points(tmp_path / "b.json", name="same", x=5)
    with pytest.raises(InputError, match="two different instances"):
        Study(write_config(tmp_path, instances=["*.json"]))


def test_a_target_may_be_each_instance_s_reference(tmp_path):
    def job(**keys):
        write_points(tmp_path / "a.json", **keys)
        methods = [{"method": "lns", "target": "reference"}]
        study = Study(write_config(tmp_path, instances=["a.json"], methods=methods))
        return study.job(study.manifest.runs[0])[0]

    one, other = job(reference={"cost": 15}), job(reference={"cost": 16})
    assert (one.settings.target, other.settings.target) == (15, 16) and one.key != other.key
    with pytest.raises(InputError, match="target: a has no reference"):
        job()
    with pytest.raises(InputError, match="did you mean 'reference'"):
        Study(write_config(tmp_path, methods=[{"method": "lns", "target": "refrence"}]))
