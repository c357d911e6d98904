"""Time and peak memory of `twovrp solve` as instances grow, under a memory cap, as a Markdown table. Linux only."""

import argparse
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]


def instance(size: int) -> dict[str, object]:
    """Uniform points, and a fleet with a tenth to spare whose routes have about 50 stops."""
    rng = random.Random(size)
    demands = [rng.randint(1, 9) for _ in range(size - 1)]
    count = max(2, size // 50)
    return {
        "locations": [{"id": k, "x": rng.uniform(0, 1000), "y": rng.uniform(0, 1000)} for k in range(size)],
        "vehicles": [{"id": "van", "count": count, "capacity": 9 + round(1.1 * sum(demands) / count)}],
        "customers": [{"id": k, "demand": demand} for k, demand in enumerate(demands, 1)],
    }


def measure(size: int, seconds: float, cap_mb: int, folder: Path) -> str:
    """One row of the table, from a process of its own."""
    source, plan = folder / f"{size}.json", folder / f"{size}-plan.json"
    source.write_text(json.dumps(instance(size)))
    flags = ["--time-limit", str(seconds), "--threads", "1", "-o", str(plan)]
    started = time.perf_counter()
    with (folder / "messages.txt").open("w+") as messages:
        process = subprocess.Popen(
            [sys.executable, "-m", "twovrp_cli", "solve", str(source), *flags],
            cwd=ROOT,
            stdout=subprocess.DEVNULL,
            stderr=messages,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (cap_mb * 10**6,) * 2),
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        elapsed = time.perf_counter() - started
        if process.returncode not in (0, 1) or not plan.exists():
            messages.seek(0)
            sys.exit(f"{size:,} locations: exit status {process.returncode}\n{messages.read()}")
    result = json.loads(plan.read_text())
    peak_mb = usage.ru_maxrss * 1024 / 10**6
    return (
        f"| {size:,} | {result['status']} | {elapsed:.1f} | {result['seconds']:.1f} | {result['iterations']:,} "
        f"| {peak_mb:,.0f} | {8 * size**2 / 10**6:,.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[100, 1_000, 10_000])
    parser.add_argument("--time-limit", type=float, default=5.0, help="seconds of search for each size")
    parser.add_argument("--cap", type=int, default=2_000, help="MB of data that a process may hold")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        measure(60, 0.1, options.cap, Path(folder))  # compiles, if need be
        print(f"One thread, --time-limit {options.time_limit:g}, memory capped at {options.cap:,} MB.\n")
        print("| locations | status | whole command (s) | search (s) | steps | peak memory (MB) | matrix (MB) |")
        print("|--:|---|--:|--:|--:|--:|--:|")
        for size in options.sizes:
            print(measure(size, options.time_limit, options.cap, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
