"""Installs twovrp as a user would, from a wheel and from git, and uses it outside the checkout.

An argument names the Python to install it on.
"""

import json
import os
import stat
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from math import isclose
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
MILK_OPTIMUM = 123.0562378535
PYTHON = sys.argv[1] if sys.argv[1:] else sys.executable


class Installation:
    """A new virtual environment, with an empty folder to work in and a cache of its own."""

    def __init__(self, root: Path, source: str) -> None:
        print(f"Installing {source}", flush=True)
        self.bin, self.work, self.cache = root / "env/bin", root / "work", root / "cache"
        self.work.mkdir(parents=True)
        subprocess.run([PYTHON, "-m", "venv", root / "env"], check=True)
        pins = CHECKOUT / "requirements/demo.txt"
        self.run("pip", "install", "--quiet", "--constraint", str(pins), source)
        (self.package,) = root.glob("env/lib/*/site-packages/twovrp_cli")

    def run(self, program: str, *arguments: str) -> str:
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        environment["TWOVRP_CACHE_DIR"] = str(self.cache)
        command = [str(self.bin / program), *arguments]
        done = subprocess.run(command, cwd=self.work, env=environment, capture_output=True, text=True)
        require(done.returncode == 0, f"{command} ended with status {done.returncode}:\n{done.stdout}{done.stderr}")
        return done.stdout

    def solve_milk(self) -> None:
        cost = json.loads(self.run("twovrp", "solve", "milk.json", "--json"))["cost"]
        require(isclose(cost, MILK_OPTIMUM), f"milk.json costs {cost}, not {MILK_OPTIMUM}")

    def run_config(self) -> None:
        self.run("twovrp", "example", "starter")
        self.run("twovrp", "bench", "starter.yaml", "--out", "study")
        require((self.work / "study/report.html").exists(), "bench wrote no report")

    def package_files(self) -> dict[Path, int]:
        """Without bytecode, which Python writes only where it may."""
        files = [path for path in self.package.rglob("*") if path.is_file() and path.suffix != ".pyc"]
        return {path: path.stat().st_mtime_ns for path in files}


def require(holds: bool, failure: str) -> None:
    if not holds:
        sys.exit(f"The install check failed: {failure}")


def check_wheel(root: Path) -> None:
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", str(root / "dist"), str(CHECKOUT)]
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    (wheel,) = root.glob("dist/*.whl")
    installed = Installation(root, str(wheel))
    require((installed.package / "py.typed").exists(), "py.typed is missing")
    version = wheel.name.split("-")[1]
    require(installed.run("twovrp", "--version") == f"twovrp {version}\n", f"--version does not say {version}")

    # Modes do not stop root, so the proof that nothing needs writing is that nothing was written.
    before = installed.package_files()
    for path in [installed.package, *installed.package.rglob("*")]:
        path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    for line in installed.run("twovrp", "example").splitlines():
        installed.run("twovrp", "example", line.split()[0])
    for example in (CHECKOUT / "instances/examples").iterdir():
        require((installed.work / example.name).exists(), f"the example {example.name} is missing")

    print("Two first runs at once, a third from their cache, and a config", flush=True)
    with ThreadPoolExecutor() as pool:
        for run in [pool.submit(installed.solve_milk) for _ in range(2)]:
            run.result()
    require(any(installed.cache.rglob("*.kernel")), "nothing was cached")
    installed.solve_milk()
    installed.run_config()
    installed.run("twovrp", "solve", "workbook.xlsx", "--speed", "25", "-o", "plan.xlsx", "-o", "plan.html")

    print("Without a writable cache", flush=True)
    installed.cache = installed.work / "milk.json" / "not even root can make a folder in a file"
    installed.solve_milk()
    require(installed.package_files() == before, "something was written to the package's folder")


def check_git(root: Path) -> None:
    installed = Installation(root, f"git+{CHECKOUT.as_uri()}")
    installed.run("twovrp", "example", "milk")
    installed.solve_milk()
    installed.run_config()


if __name__ == "__main__":
    for check in (check_wheel, check_git):
        with tempfile.TemporaryDirectory() as folder:
            check(Path(folder))
    print("Both installs work.")
