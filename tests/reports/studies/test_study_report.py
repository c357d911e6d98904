"""Tables and pages from made-up stored runs, whose figures can be worked out by hand."""

import csv
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.studies import ROOT, read_csv, store_runs
from twovrp_cli.experiments.records import Publication, Setup, Subject
from twovrp_cli.experiments.store import Store
from twovrp_cli.reports.studies.beside import solved_table
from twovrp_cli.reports.studies.build import write_report
from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.listings import instance_table
from twovrp_cli.reports.studies.markup import as_csv
from twovrp_cli.reports.studies.progress import gap_curve, share_curve, stages_by_setup
from twovrp_cli.reports.studies.summary import overview_table, summary_table

KSH, LNS = Setup(method="ksh", window=(3, 1)), Setup(method="lns")
AWKWARD = "=1+1 <script>&|_%$#{}\\^~ [b]Müller 東京\x1b[2J\n--"


def subjects(count, **fields):
    return [Subject(name=f"i{number}", group="g", **fields) for number in range(count)]


def findings_of(*arguments, **keys):
    return Findings.stored(store_runs(*arguments, **keys))


def texts(block):
    return [["*" * cell.best + cell.text for cell in row] for row in block.rows]


def test_what_a_gap_is_measured_from(tmp_path):
    instances = [*subjects(1, reference=90, optimal=True), *subjects(1, reference=110), *subjects(3)]
    outcomes = {(i, 0, 0): 100 for i in range(4)} | {(2, 1, 0): {"cost": 95, "status": "optimal"}, (3, 1, 0): 98}
    findings = findings_of(tmp_path, instances, [KSH, LNS], outcomes | {(4, 0, 0): {"status": "unknown"}})
    assert [findings.reference(i) for i in range(5)] == [
        *((90, "optimum"), (110, "known cost"), (95, "optimum"), (98, "best found"), (None, "best found"))
    ]


def test_a_cost_below_a_claimed_optimum_is_pointed_out(tmp_path):
    findings = findings_of(tmp_path, subjects(1, reference=100, optimal=True), [LNS], {(0, 0, 0): 99})
    assert findings.warnings() == ["i0: its optimum is given as 100.0, but the runs show 99.0."]


@pytest.mark.parametrize(
    ("claim", "reference", "other", "is_false"),
    [
        ({"cost": 120, "bound": 101}, 100, 110, True),
        ({"cost": 120, "bound": 101}, None, 100, True),
        ({"status": "infeasible"}, None, 100, True),
        ({"cost": 120, "bound": 100}, 100, 100, False),
    ],
)
def test_a_bound_that_a_plan_belies_is_pointed_out(tmp_path, claim, reference, other, is_false):
    findings = findings_of(tmp_path, subjects(1, reference=reference), [KSH, LNS], {(0, 0, 0): claim, (0, 1, 0): other})
    assert [warning.endswith("but one costs 100.0.") for warning in findings.warnings()] == [True] * is_false


def test_the_overview_of_proofs(tmp_path):
    runs = [("optimal", 100, 1), ("feasible", 94, 2), ("optimal", 100, 9)]
    outcomes = {(i, 0, 0): {"cost": 100, "status": s, "bound": b, "seconds": t} for i, (s, b, t) in enumerate(runs)}
    findings = findings_of(tmp_path, subjects(3), [LNS.model_copy(update={"prove": True})], outcomes)
    assert texts(overview_table(findings).blocks[0])[0][7:] == ["2/3", "-2.00", "4.00", "2.00", "9.00"]


def test_partial_plans_are_pointed_out(tmp_path):
    outcomes = {(0, 0, 0): 100, (0, 1, 0): {"cost": 60, "status": "partial"}}
    (warning,) = findings_of(tmp_path, subjects(1), [KSH, LNS], outcomes).warnings()
    assert warning.startswith("1 of 2 runs leave customers out")


def test_an_empty_cell_stays_empty_in_csv_and_a_users_picture_stays(tmp_path):
    store_runs(tmp_path, subjects(1), [KSH, LNS], {(0, 0, 0): 100, (0, 1, 0): {"status": "unknown"}})
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures/planning.png").touch()
    write_report(tmp_path)
    assert "'-" not in (tmp_path / "summary.csv").read_text("utf-8")
    assert (tmp_path / "figures/planning.png").exists()


def test_a_setting_that_failed_on_the_hard_instance_is_not_marked_best(tmp_path):
    outcomes = {(0, 0, 0): 100, (1, 0, 0): 104, (0, 1, 0): 100 + 1e-12, (1, 1, 0): {"error": "broken"}}
    findings = findings_of(tmp_path, subjects(2, reference=100, optimal=True), [KSH, LNS], outcomes)
    assert [row[1:] for row in texts(summary_table(findings).blocks[0])] == [
        ["Mean %", "*+2.00", "0.00"],
        ["Best %", "*0.00", "0.00"],
        ["Worst %", "*+4.00", "0.00"],
        ["Matched or improved", "*1/2", "*1/2"],
        ["Mean seconds", "1.00", "1.00"],
        ["Without a plan", "0/2", "1/2"],
    ]
    assert texts(instance_table(findings).blocks[0])[1] == ["i1", "100.0000", "*104.0000", "failed"]


def test_several_seeds_give_mean_and_spread(tmp_path):
    outcomes = {(i, s, seed): 100 + 2 * seed + s * (i + 1) for i in range(7) for s in (0, 1) for seed in (0, 1, 2)}
    findings = findings_of(tmp_path, subjects(7), [KSH, LNS], outcomes)
    assert texts(instance_table(findings).blocks[0])[0] == ["i0", "100", "*102.0 ± 2.0", "103.0 ± 2.0"]
    spreads = {row[1]: row[2] for row in texts(summary_table(findings).blocks[0])}
    assert (spreads["Mean SD %"], spreads["Widest spread %"]) == ("1.96", "4.00")


def test_checkpoints_count_only_where_every_run_has_an_answer(tmp_path):
    outcomes = {
        (0, 0, 0): {"cost": 100, "checkpoints": [(1, 110, 110, 0.1), (5, 100, 120, 0.5), (9, 100, 100, 0.9)]},
        (1, 0, 0): {"cost": 102, "checkpoints": [(1, 104, 104, 0.1), (5, 102, 106, 0.5)]},
        (2, 0, 0): {"cost": 100, "status": "optimal"},
    }
    findings = findings_of(tmp_path, subjects(3, reference=100), [KSH], outcomes, checkpoints=[1, 5, 9])
    stages = stages_by_setup(findings, findings.groups[0])[0]
    assert [(s.iterations, s.gaps, s.own_gaps, s.solved) for s in stages] == [
        *((1, [10, 4, 0], [10, 4], 1), (5, [0, 2, 0], [20, 6], 2))
    ]


def test_the_curve_starts_when_all_runs_have_a_plan(tmp_path):
    outcomes = {
        (0, 0, 0): {"cost": 100, "trace": [(0.01, 120), (0.5, 100)]},
        (1, 0, 0): {"cost": 104, "trace": [(0.1, 104)]},
    }
    findings = findings_of(tmp_path, subjects(2, reference=100), [LNS], outcomes)
    times, gaps = gap_curve(findings.groups[0].outcomes[0], findings.yardstick(findings.groups[0]))
    assert (times[0], times[-1]) == (0.1, 1.0)
    assert gaps.tolist() == [12 if time < 0.5 else 2 for time in times]


def test_the_share_within_a_gap_counts_failures_and_runs_without_a_trace(tmp_path):
    outcomes = {
        (0, 0, 0): {"cost": 100, "trace": [(0.01, 30), (0.1, 104), (0.2, 101), (0.5, 100)]},  # 30 left customers out
        (1, 0, 0): {"cost": 103, "seconds": 2.0},
        (1, 0, 1): {"error": "broken"},
        (2, 0, 0): {"status": "unknown"},
        (3, 0, 0): 120,
        (4, 0, 0): None,
    }
    findings = findings_of(tmp_path, subjects(5, reference=100), [LNS], outcomes)
    runs, yardstick = findings.ranked(findings.groups[0])[0], findings.yardstick(findings.groups[0])
    curves = [share_curve(runs, yardstick, within) for within in (5, 1, 0)]
    assert curves == [([0.1, 2.0], [25, 37.5]), ([0.2], [25]), ([0.5], [25])]
    assert texts(overview_table(findings).blocks[0])[0][5:7] == ["1/5", "3/5"]


def test_a_setting_that_ran_only_on_the_easy_instance_is_not_marked_best(tmp_path):
    outcomes = {(0, 0, 0): 100, (1, 0, 0): 104, (0, 1, 0): 100}
    findings = findings_of(tmp_path, subjects(2, reference=100), [KSH, LNS], outcomes)
    assert not any(row[-1].best for row in summary_table(findings).blocks[0].rows)


def test_a_failed_run_is_among_the_runs_of_a_checkpoint(tmp_path):
    outcomes = {(0, 0, 0): {"cost": 100, "checkpoints": [(1, 100, 100, 0.1)]}, (1, 0, 0): {"error": "broken"}}
    findings = findings_of(tmp_path, subjects(2, reference=100), [KSH], outcomes, checkpoints=[1])
    assert texts(solved_table(findings).blocks[0]) == [["KSH H(3,1)", "this study", "2", "1"]]


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    instances = [Subject(name=f"[{AWKWARD}" if i else AWKWARD, group=AWKWARD, baselines={"a_b": 9}) for i in range(50)]
    outcomes = {(i, s, 0): 10.5 + s for i in range(50) for s in (0, 1)} | {(0, 1, 0): {"error": AWKWARD}}
    store_runs(folder, instances, [KSH, Setup(method=f"_{AWKWARD}")], outcomes, name=AWKWARD, comment=AWKWARD)
    (folder / "figures").mkdir()
    for name in ("figures/checkpoints-old.png", "figures/share-within-gap-2.svg", "figures/mine.png", "solved.csv"):
        (folder / name).touch()
    write_report(folder)
    return folder


def test_users_text_stays_text(awkward):
    page = (awkward / "report.html").read_text("utf-8")
    assert "<script" not in page and "&lt;script&gt;" in page
    assert {address[:5] for address in re.findall(r'(?:src|href)="([^#].*?)"', page)} == {"data:"}
    for name in ("runs.csv", "instances.csv"):
        assert read_csv(awkward / name)[0]["instance"] == f"'{AWKWARD}"
    rows = [line for line in (awkward / "instances.md").read_text("utf-8").splitlines() if line.startswith("|")]
    assert [len(re.findall(r"(?<!\\)\|", row)) for row in rows] == [6] * 52
    assert "\\<script\\>" in (awkward / "conclusions.md").read_text("utf-8")
    # An SVG file has each of its texts in a comment, beside the outlines of its letters.
    picture = (awkward / "figures/share-within-gap.svg").read_text("utf-8")
    assert "_=1+1" in picture and ElementTree.fromstring(picture).find(".//{*}script") is None


def test_outdated_tables_and_figures_go_and_other_files_stay(awkward):
    assert {path.stem for path in (awkward / "figures").iterdir()} == {"mine", "gap-against-time", "share-within-gap"}
    assert not (awkward / "solved.csv").exists()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("name", ["instances.tex", "paper.tex"])
def test_latex_compiles_alone_and_inside_a_document_without_packages(awkward, name):
    (awkward / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{summary}\input{paired}\input{instances}\end{document}"
    )
    compiled(awkward, name)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_committed_tables_fit_a_plain_article_and_have_labels_of_their_own(tmp_path):
    tables = sorted(path for path in ROOT.glob("results/*/*.tex") if path.parent.name != "quick")
    text = "".join(path.read_text("utf-8") for path in tables)
    assert text.count(r"\caption") == text.count(r"\label") == text.count(r"\begin{tabular}") > 14
    opening = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{opening}\n{text}\\end{{document}}")
    compiled(tmp_path, "paper.tex")
    log = compiled(tmp_path, "paper.tex")
    assert "Overfull" not in log and "multiply" not in log


def compiled(folder, name):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout
    return run.stdout


def test_tables_and_figures_name_what_they_mirror(tmp_path):
    mirrors = {"summary": {"h": "Table 3", "*": "Table 2"}, "gap-against-time": {"*": "Figure 10"}}
    published = Publication(source="them", mirrors=mirrors, remarks={"g": "Theirs is 33507."})
    store_runs(tmp_path, subjects(1), [LNS], {(0, 0, 0): 99}, published=published)
    write_report(tmp_path)
    texts = {name: (tmp_path / name).read_text("utf-8") for name in ("summary.md", "summary.tex", "report.html")}
    assert all("g (mirrors Table 2)" in text and "33507" in text for text in texts.values())
    assert "no counterpart" in (tmp_path / "instances.md").read_text("utf-8")
    assert "This mirrors Figure 10" in (tmp_path / "figures/gap-against-time.svg").read_text("utf-8")


def test_runs_stored_in_format_1_still_open():
    findings = Findings.stored(Store(Path(__file__).parent / "format-1"))
    assert findings.warnings() == []
    assert [setup.label for setup in findings.setups] == ["KSH H(2,1)", "RndH H(2,1)"]
    assert all(run.routes and run.trace and run.checkpoints for run in findings.runs)


@pytest.mark.parametrize("name", ["best", "Reference", "instance", "group"])
def test_a_baseline_does_not_take_the_heading_of_another_column(tmp_path, name):
    findings = findings_of(tmp_path, subjects(1, reference=8, baselines={name: 9}), [LNS], {(0, 0, 0): 10})
    (row,) = csv.DictReader(as_csv(instance_table(findings)).splitlines())
    assert (float(row[f"{name} (baseline)"]), float(row["reference"])) == (9, 8)
    assert (row["instance"], row["group"]) == ("i0", "g")


def test_nor_does_a_method(tmp_path):
    setups = [Setup(method="best"), Setup(method="hgs")]
    findings = findings_of(tmp_path, subjects(1, baselines={"hgs": 9}), setups, {(0, 0, 0): 10, (0, 1, 0): 11})
    assert as_csv(instance_table(findings)).splitlines() == [
        "group,instance,reference,hgs (baseline),best (setting),hgs,best",
        "g,i0,10,9,10,11,hgs (baseline)",
    ]
