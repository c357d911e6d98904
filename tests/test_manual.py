"""The manual's examples are run. A `text` block is what the code before it prints, with ... for anything left out."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli import twovrp

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    """Each block of code, with its language and the output that the page shows for it, if any."""
    found = re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    following = [text if language == "text" else None for language, text in found[1:]]
    return [(*block, shown) for block, shown in zip(found, [*following, None], strict=False) if block[0] != "text"]


def shows(shown, printed):
    pattern = ".*".join(r"\s+".join(map(re.escape, part.split())) for part in shown.split("..."))
    return re.fullmatch(pattern, printed.strip(), re.DOTALL) is not None


PYTHON = [(code, shown) for language, code, shown in blocks(ROOT / "docs/python.md") if language == "python"]
COMMANDS = [
    pytest.param(page, code, shown, id=f"{page.stem}: {code.splitlines()[-1]}")
    for page in PAGES
    for language, code, shown in blocks(page)
    # Those with real roads are run in tests/osrm.
    if shown and (page.name, language) != ("python.md", "python") and "--roads" not in code
]


def test_only_the_dots_and_the_spacing_are_free():
    assert shows("cost 1.5\nin ... s.", "cost  1.5 in 0.2 s.\n")
    assert not shows("cost 1.5", "cost 1x5")
    assert not shows("cost 1.5", "cost 1.5, and more")
    assert len(COMMANDS) >= 4 and len(PYTHON) >= 4


@pytest.mark.parametrize(("page", "commands", "shown"), COMMANDS)
def test_commands_print_what_the_manual_shows(here, page, commands, shown):
    here("orders.csv", next((code for language, code, _ in blocks(page) if language == "csv"), ""))
    *_, last = [twovrp(line.removeprefix("twovrp ")) for line in commands.splitlines()]
    assert shows(shown, last.stdout) or shows(shown, last.stderr), last.output


def test_the_python_examples_print_what_the_manual_shows(here, capsys):
    names = {}
    for code, shown in PYTHON:
        exec(code, names)
        printed = capsys.readouterr().out
        assert shows(shown or "", printed), printed
    assert {path.name for path in Path().iterdir()} == {"plan.xlsx", "plan.html", "plan.png"}


def test_the_python_examples_pass_mypy(tmp_path):
    script = tmp_path / "examples.py"
    # Without the last line, mypy would also pass if it could not see the package's types.
    script.write_text("\n".join([*(code for code, _ in PYTHON), "reveal_type(result.routes[0].stops[0])"]), "utf-8")
    checked = subprocess.run([sys.executable, "-m", "mypy", script], cwd=ROOT, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
    assert 'Revealed type is "twovrp_cli.model.result.Stop"' in checked.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-").lower() for heading in headings]
