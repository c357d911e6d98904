"""Prove JSON instances, and store each optimum in the file's `reference`. Files that have one are checked against it.

python -m benchmarks.store_optima instances/lookalikes/*.json
"""

import json
import sys
from math import isclose
from pathlib import Path

from twovrp_cli import read, solve
from twovrp_cli.formats.files import write_atomically


def store_optimum(path: Path) -> None:
    instance = read(path)
    result = solve(instance, prove=True, threads=1)
    print(f"{path.name}: {result.status}, {result.cost} in {result.seconds:.2f} s", flush=True)
    if result.status != "optimal":
        sys.exit(f"{path}: no optimum was proven")
    if instance.reference is None:
        # Appended as text, which keeps the file's layout.
        reference = {"cost": int(result.cost) if result.cost.is_integer() else result.cost, "optimal": True}
        body = path.read_text(encoding="utf-8").rstrip().removesuffix("}").rstrip()
        write_atomically(path, f'{body},\n  "reference": {json.dumps(reference)}\n}}\n')
    elif not isclose(instance.reference.cost, result.cost, rel_tol=1e-9):
        sys.exit(f"{path}: its reference is {instance.reference.cost}")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        store_optimum(Path(name))
