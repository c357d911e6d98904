"""The day of the first steps, as the manual shows it."""

from tests.cli import twovrp
from tests.test_manual import ROOT, blocks, shows


def test_the_day_goes_as_the_manual_says(here):
    steps = [(code, shown) for _, code, shown in blocks(ROOT / "docs/first-steps.md") if "--roads" in code]
    assert len(steps) == 3
    for commands, shown in steps:
        *_, last = [twovrp(line.removeprefix("twovrp ")) for line in commands.splitlines()]
        assert shows(shown, last.stdout + last.stderr), last.output
