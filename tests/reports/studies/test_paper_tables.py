"""The table code must rebuild the paper's Tables 1 to 4 from the costs in its appendices."""

import pytest

from tests.studies import ROOT
from twovrp_cli import InputError
from twovrp_cli.experiments.config import Baselines, Published, load_config
from twovrp_cli.experiments.published import read_baselines, read_publication
from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.summary import summary_table

# Deineko and Klinz: mean, best and worst gap and the count improved; against PC, then against PC+manual.
PRINTED = {
    (8, "KS"): (-0.63, -5.45, 2.11, 14, 1.10, -0.91, 3.83, 2),
    (16, "KS"): (-0.42, -2.71, 3.14, 15, 0.62, -1.03, 3.14, 7),
    (24, "KS"): (-0.32, -1.80, 1.13, 15, 0.30, -1.42, 1.91, 7),
    (8, "KSH H(3,1)"): (-2.29, -6.77, -0.41, 20, -0.58, -1.99, 1.25, 15),
    (8, "KSH H(5,2)"): (-2.73, -7.31, -0.52, 20, -1.03, -2.77, 0.00, 20),
    (8, "KSH H(6,3)"): (-2.63, -7.31, -0.52, 20, -0.93, -2.77, 0.00, 20),
    (8, "RndH H(3,1)"): (-2.05, -6.98, -0.39, 20, -0.33, -1.83, 0.99, 12),
    (8, "RndH H(5,2)"): (-2.55, -6.92, -0.32, 20, -0.84, -2.77, 0.78, 18),
    (8, "RndH H(6,3)"): (-2.63, -7.19, -0.39, 20, -0.93, -2.77, 0.15, 19),
    (16, "KSH H(3,1)"): (-1.71, -3.68, 0.04, 19, -0.68, -1.98, 1.44, 15),
    (16, "KSH H(5,2)"): (-2.14, -3.93, -0.52, 20, -1.11, -2.59, 0.47, 18),
    (16, "KSH H(6,3)"): (-2.17, -3.93, -0.54, 20, -1.14, -2.59, 0.51, 19),
    (16, "RndH H(3,1)"): (-1.33, -3.19, 0.69, 18, -0.29, -1.98, 2.86, 12),
    (16, "RndH H(5,2)"): (-1.97, -3.93, -0.45, 20, -0.94, -2.59, 0.93, 18),
    (16, "RndH H(6,3)"): (-2.03, -3.86, -0.52, 20, -1.00, -2.52, 0.39, 18),
    (24, "KSH H(3,1)"): (-1.12, -3.70, 0.00, 20, -0.50, -1.52, 0.40, 15),
    (24, "KSH H(5,2)"): (-1.31, -4.01, -0.17, 20, -0.69, -1.71, 0.24, 17),
    (24, "KSH H(6,3)"): (-1.32, -4.01, -0.17, 20, -0.70, -1.60, 0.33, 17),
    (24, "RndH H(3,1)"): (-0.69, -3.68, 0.84, 17, -0.07, -1.42, 1.07, 11),
    (24, "RndH H(5,2)"): (-1.25, -3.88, -0.16, 20, -0.63, -2.17, 0.17, 17),
    # The paper prints -1.16 for the first figure, which its Appendix C does not bear out.
    (24, "RndH H(6,3)"): (-1.12, -3.98, 0.07, 19, -0.50, -1.97, 1.04, 13),
}


@pytest.fixture(scope="module")
def rebuilt():
    path = ROOT / "configs/bassetto.yaml"
    config = load_config(path)
    publication = read_publication(config.published, read_baselines(config.baselines, path), path)
    return {
        (block.title, column.key): [row[place].value for row in block.rows]
        for block in summary_table(Findings.published(publication), published=True).blocks
        for place, column in enumerate(block.columns)
    }


@pytest.mark.parametrize(("twice", "setting"), PRINTED)
def test_tables_1_to_4(rebuilt, twice, setting):
    assert rebuilt[f"{twice} visited twice", setting][:8] == pytest.approx(PRINTED[twice, setting], abs=0.0101)


def test_the_total_of_table_1_and_the_times_of_table_2(rebuilt):
    assert rebuilt["Total", "KS"] == [44, 16]
    seconds = [rebuilt["8 visited twice", f"KSH {window}"][8] for window in ("H(3,1)", "H(5,2)", "H(6,3)")]
    assert seconds == pytest.approx([18, 134, 334], abs=1)


@pytest.mark.parametrize(
    "text",
    ["instance,pc\nMüller,10.5\n007,\n", "Costs of 2011\r\n\r\n Instance ;PC\r\nMüller;10,5\r\n;\r\n007;\r\n"],
)
def test_baselines_as_people_save_them(tmp_path, text):
    (tmp_path / "costs.csv").write_bytes(text.encode("cp1252"))
    baselines = read_baselines(Baselines(file="costs.csv", columns={"pc": "PC"}), tmp_path / "study.yaml")
    assert baselines == {"müller": {"PC": 10.5}, "007": {}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instance,pcs\na,1\n", "did you mean 'pcs'"),
        ("instance,pc\na,1\na,2\n", "row 3"),
        ("instance,pc\na,many\n", "row 2"),
        ("file,pc\na,1\n", "instance"),
    ],
)
def test_mistakes_in_baselines(tmp_path, text, message):
    (tmp_path / "costs.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_baselines(Baselines(file="costs.csv", columns={"pc": "PC"}), tmp_path / "study.yaml")


@pytest.mark.parametrize("heading", ["ksh31", "ksh_h31", "KSH H(3,1)"])
def test_a_published_column_is_named_after_its_method_and_window(tmp_path, heading):
    (tmp_path / "theirs.csv").write_text(f"instance;ks;{heading};seconds_h31\na;12;11;4\n")
    publication = read_publication(Published(source="them", results="theirs.csv"), {}, tmp_path / "study.yaml")
    assert [(setup.method, setup.window) for setup in publication.setups] == [("ks", None), ("ksh", (3, 1))]
    assert [tuple(found) for found in publication.costs] == [(0, 0, 12, None), (0, 1, 11, 4)]


def test_a_method_without_a_window_is_not_published_with_one(tmp_path):
    (tmp_path / "theirs.csv").write_text("instance;lns_h31\na;12\n")
    with pytest.raises(InputError, match="no column is named after a setting"):
        read_publication(Published(source="them", results="theirs.csv"), {}, tmp_path / "study.yaml")
