"""twovrp as a `python:` method. Unlike that of `auto`, its time includes reading the file and checking the plan."""

from pathlib import Path

from tests.vroom_files import FAMILIES, vroom_file
from twovrp_cli import Result, read, solve

for family in FAMILIES:  # which warms the process
    solve(read(vroom_file(family, 0, 10)), threads=1)
    solve(read(vroom_file(family, 0, 25)), time_limit=0.02, threads=1)


def run(file: Path, seed: int, time_limit: float | None) -> Result:
    return solve(read(file), seed=seed, time_limit=time_limit, threads=1)
