"""What a report concludes from made-up runs."""

import random
import shutil
import sys
from pathlib import Path

import pytest

from tests.cli import twovrp
from tests.studies import SMALL, InProcess, run_study, store_runs, write_config
from twovrp_cli.experiments.records import Setup, Subject
from twovrp_cli.experiments.store import Store
from twovrp_cli.reports.studies.conclusions import conclusions
from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.paired import Contest

FAILED, NO_PLAN, NOT_GIVEN = {"error": "broken"}, {"status": "unknown"}, "not given"


@pytest.fixture
def concluded(tmp_path):
    """Each method has a list with an outcome, or a list of them by seed, for each instance."""

    def conclude(reference=100, groups=None, limits=None, **methods):
        groups = groups or "g" * max(map(len, methods.values()))
        instances = [Subject(name=f"i{i}", group=g, reference=reference, optimal=True) for i, g in enumerate(groups)]
        setups = [Setup(method=name, time_limit=(limits or {}).get(name, 1)) for name in methods]
        outcomes = {
            (instance, setup, seed): outcome
            for setup, own in enumerate(methods.values())
            for instance, seeds in enumerate(own)
            for seed, outcome in enumerate(seeds if isinstance(seeds, list) else [seeds])
            if outcome != NOT_GIVEN
        }
        shutil.rmtree(tmp_path)
        findings = Findings.stored(store_runs(tmp_path, instances, setups, outcomes))
        return conclusions(findings, [Contest(findings, group) for group in findings.scopes])

    return conclude


@pytest.fixture
def said(concluded):
    return lambda **keys: " ".join(concluded(**keys)[0].paragraphs)


def test_a_clear_lead(said):
    assert said(b=[102, 103, 104, 105, 106, 107, 101], a=[101] * 7) == (
        "On 7 instances, a is best, with a mean gap of 1.00% to the optimum. Next is b, whose mean gap is 3.00 "
        "percentage points higher. Against it, a wins on 6 instances, loses on 0 and ties on 1. That is more than "
        "noise (p = 0.031)."
    )


def test_a_lead_that_may_be_noise_and_one_that_is_not(said):
    text = said(a=[103] * 8, b=[101, 106] * 4, c=[110] * 8)
    assert "That may be noise" in text and text.endswith("The lead of a over c (7.00 points) is more than noise.")


@pytest.mark.parametrize(("methods", "least"), [(2, 6), (3, 7), (5, 9), (12, 12)])
def test_the_instances_that_it_asks_for_are_just_enough(said, methods, least):
    def text(count):
        return said(**{f"m{m}": [100 + m] * count for m in range(methods)})

    assert "too few instances to tell any" in text(least - 1) and f"takes at least {least}." in text(least - 1)
    assert "That is more than noise" in text(least)


def test_seeds_are_no_more_instances(said):
    assert "too few instances" in said(a=[[100] * 20] * 2, b=[[*range(101, 121)]] * 2)


def test_ties(said):
    assert said(a=[100, 102], b=[100 + 1e-12, 102]) == (
        "On 2 instances, a and b tie, with a mean gap of 1.00% to the optimum. They are equal on every instance."
    )
    text = said(a=[100, 102], b=[102, 100], c=[105, 105])
    assert "a and b tie for best" in text and "Next is c" in text and "every instance" not in text
    assert "They differ on too few instances" in said(a=[100] * 20, b=[100] * 17 + [101] * 3)


@pytest.mark.parametrize("lost", [FAILED, NO_PLAN, {"status": "partial", "cost": 5}])
def test_a_run_without_a_whole_plan_loses_to_any_plan(said, lost):
    text = said(a=[100, lost, [100, lost]], b=[110, 900, [110, 110]], reference=None)
    assert "b is best" in text and "Next is a, which more often has no plan" in text
    assert "its mean gap is 10.00 percentage points lower" in text
    assert "b wins on 2 instances, loses on 1" in text and "2 of 4 for a." in text


def test_failing_on_the_hard_instance_gains_nothing(said):
    assert "b is best" in said(a=[101, FAILED, 100], b=[100, 150, FAILED])


def test_no_failure_improves_a_methods_place_or_its_wins(tmp_path):
    def judged(costs):
        instances = [Subject(name=f"i{i}", group="g", reference=100) for i in range(4)]
        findings = Findings.stored(store_runs(tmp_path / str(draw.random()), instances, setups, costs))
        contest = Contest(findings, findings.groups[0])
        return [*contest.standings([0, 1], frozenset(range(4)))].index(0), contest.duel(0, 1)

    draw, setups = random.Random(0), [Setup(method="a"), Setup(method="b")]
    for _ in range(20):
        places = [(i, s, k) for i in range(4) for s in range(2) for k in range(2)]
        costs = {place: draw.choice([100, 101, 105, 150, NO_PLAN]) for place in places}
        worst = max((p for p in places if p[1] == 0 and costs[p] != NO_PLAN), key=costs.get)
        (place, duel), (later_place, later) = judged(costs), judged(costs | {worst: NO_PLAN})
        assert later_place >= place and later.wins <= duel.wins and later.losses >= duel.losses


def test_the_test_may_contradict_the_mean(said):
    text = said(a=[101] * 20, b=[100] * 19 + [200])
    assert "a is best" in text and "b is the better one, by more than noise" in text
    assert "a loses to c by more than noise" in said(a=[101] * 20, b=[102] * 20, c=[100] * 19 + [200])


def test_a_method_on_some_instances_is_compared_on_those(concluded):
    (found,) = concluded(a=[101, 101, 130], b=[102, 102, 140], c=[100, 100, NOT_GIVEN], d=[105, NOT_GIVEN])
    assert found.paragraphs[0].startswith("Of the 2 settings that ran on all 3 instances, a is best")
    assert found.paragraphs[1].startswith(
        "c ran on only 2 of these 3 instances. There, c is best, with a mean gap of 0.00% to the optimum. Next is a, "
        "whose mean gap is 1.00 percentage points higher."
    )
    assert (
        "There, c is best" in found.paragraphs[2]
        and "Further behind is d, whose mean gap is 5.00" in found.paragraphs[2]
    )


def test_an_instance_that_a_method_refuses_does_not_count_against_it(tmp_path):
    instances = [{**SMALL, "group": "g"}, {"generate": "fleet", "n": 6, "slack": 10, "group": "g"}]
    methods = [{"method": "ks"}, {"method": "lns", "iterations": 20}]
    run_study(write_config(tmp_path, instances=instances, methods=methods), InProcess())
    findings = Findings.stored(Store(tmp_path / "out"))
    text = " ".join(conclusions(findings, [Contest(findings, findings.groups[0])])[0].paragraphs)
    assert "KS could run on only 2 of these 3 instances" in text and "failed" not in text
    assert findings.warnings()[0].startswith("1 of 6 runs failed. In 1 of them the method cannot model")


def test_peers_and_programs_that_refuse_are_told_from_those_that_fail(tmp_path, monkeypatch):
    for module in ("setups", "outside.peer"):
        monkeypatch.setattr(f"twovrp_cli.experiments.{module}.installed", {"hgs": "1.0"}.get)
    (tmp_path / "mine.py").write_text("def solve(instance, **_):\n    raise ValueError('cannot model this')")
    program = f'"{Path(sys.executable).as_posix()}" mine.py {{instance}} {{plan}}'
    methods = [
        {"method": ["hgs", "vroom"], "time_limit": 1},
        {"command": program, "format": "vrp", "label": "theirs"},
        {"python": "mine.py:solve"},
    ]
    run_study(write_config(tmp_path, instances=[{**SMALL, "count": 1}], methods=methods), InProcess())
    outcomes = Findings.stored(Store(tmp_path / "out")).outcomes
    assert [outcome.is_refused for outcome in outcomes] == [True, True, True, False], [o.run.error for o in outcomes]


def test_a_run_that_is_still_to_be_made_is_no_failure(said):
    text = said(a=[100, None], b=[101, 101], c=[None, None])
    assert "There, a is best" in text and "c ran on none" in text and "failed" not in text
    assert said(a=[None]) == "There are no runs to compare."


def test_unequal_time_is_said(said):
    costs = {"a": [100], "b": [101], "c": [102]}
    assert "time" not in said(**costs)
    assert "same time limit: a took 1.00 s a run with a limit of 5 s, and b took 1.00" in said(**costs, limits={"a": 5})
    assert "c did not have the same time limit as a" in said(**costs, limits={"c": 5})
    assert "with no time limit" in said(**costs, limits=dict.fromkeys(costs))
    assert "a took 3.00 s a run with a limit of 1 s" in said(a=[{"cost": 100, "seconds": 3}], b=[101])


def test_unequal_threads_are_said(tmp_path):
    methods = [Setup(method="lns", time_limit=1, threads=2), Setup(method="mine", time_limit=1)]
    outcomes = {(0, 0, 0): 100, (0, 1, 0): 101}
    findings = Findings.stored(store_runs(tmp_path, [Subject(name="i", group="g")], methods, outcomes))
    (text,) = conclusions(findings, [Contest(findings, findings.groups[0])])[0].paragraphs
    assert text.endswith("mine did not have the same number of threads as lns.")


def test_a_matched_time_is_an_equal_time(tmp_path):
    setups = [Setup(method="ksh"), Setup(method="rndh", match="ksh")]
    store = store_runs(tmp_path, [Subject(name="i", group="g")], setups, {(0, 0, 0): 100, (0, 1, 0): 101})
    manifest = store.manifest()
    manifest.runs[1] = manifest.runs[1]._replace(matched=0)
    store.save_manifest(manifest)
    findings = Findings.stored(store)
    (text,) = conclusions(findings, [Contest(findings, findings.groups[0])])[0].paragraphs
    assert "KSH is best" in text and "time" not in text


@pytest.mark.parametrize("reference", [0, None])
def test_costs_of_zero(said, reference):
    text = said(b=[1] * 6, a=[0] * 6, reference=reference)
    assert "a is best, with a mean gap of 0.00%" in text and "(p = 0.031)" in text and "is zero" in text
    assert "a and b tie" in said(a=[0], b=[0], reference=reference)


def test_above_a_reference_of_zero_the_lower_cost_wins(said):
    assert "b is best. Next is a. Against it, b wins on 1 instance" in said(a=[2], b=[1], reference=0)


def test_instances_that_cannot_tell_methods_apart(said):
    def serving(customer, cost):
        return {"status": "partial", "cost": cost, "routes": [{"stops": [{"customer": customer}, {"break": 0}]}]}

    infeasible = {"status": "infeasible"}
    text = said(a=[infeasible, serving("x", 1), serving("x", 9)], b=[NO_PLAN, serving("y", 9), serving("x", 8)])
    assert text.startswith("On 1 instance, b is best") and "failed" not in text
    assert "1 instance proven to have no plan" in text and "1 instance whose plans leave out different" in text
    assert said(a=[NO_PLAN], b=[FAILED]).startswith("On 1 instance, no run has a plan.")


def test_partial_plans_rank_by_priority_then_stops_then_cost(tmp_path):
    ranked = [((0, 5), 900), ((1, 1), 800), ((1, 2), 600), ((1, 2), 700)]
    outcomes = {(0, s, 0): {"status": "partial", "left_out": out, "cost": cost} for s, (out, cost) in enumerate(ranked)}
    setups = [Setup(method=name) for name in "abcde"]
    store = store_runs(tmp_path, [Subject(name="i", group="g")], setups, outcomes | {(0, 4, 0): FAILED})
    contest = Contest(findings := Findings.stored(store), findings.groups[0])
    assert [duel[:3] for duel in contest.duels.values()] == [(1, 0, 0)] * 10
    assert findings.reference(0) == (900, "best found")


def test_all_groups_come_first_and_each_term_is_explained_once(concluded):
    found = concluded(a=[100] * 6, b=[101] * 6, groups="ggghhh")
    assert [conclusion.group for conclusion in found] == ["All groups", "g", "h"]
    assert "That is more than noise" in found[0].paragraphs[0] and "too few" in found[1].paragraphs[0]
    assert all(term in found[0].terms for term in ("A setting is", "A gap is", "Noise is", "p is"))
    assert "known cost" not in found[0].terms and not found[1].terms
    apart = concluded(a=[100, 100], b=[101, NOT_GIVEN], c=[NOT_GIVEN, 101], groups="gh")
    assert [conclusion.group for conclusion in apart] == ["g", "h"]


def test_an_instance_in_two_groups_counts_once(tmp_path):
    instances = [Subject(name="i", group=group) for group in "gh"]
    outcomes = {(i, s, 0): 100 + s for i in (0, 1) for s in (0, 1)}
    findings = Findings.stored(store_runs(tmp_path, instances, [Setup(method="a"), Setup(method="b")], outcomes))
    for run in findings.runs:
        run.instance_hash = "the same"
    assert Contest(findings, findings.scopes[0]).duel(0, 1)[:3] == (1, 0, 0)


def test_the_command_ends_with_the_conclusions_and_the_page_begins_with_them(tmp_path, concluded, monkeypatch):
    (found,) = concluded(a=[100], b=[101])
    monkeypatch.chdir(tmp_path)
    assert " ".join(twovrp("report .").stdout.split()).endswith(f"{found.paragraphs[0]} {found.terms}")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.index(found.paragraphs[0]) < page.index("<nav>") < page.index("<table>")
    assert found.paragraphs[0] in (tmp_path / "conclusions.md").read_text("utf-8")
