"""What only a real process shows: signals, pipes, terminals and imports."""

import contextlib
import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from twovrp_cli import check, read

ROOT = Path(__file__).parents[2]
MILK = str(ROOT / "instances/milk.json")
PATIENCE = 600  # seconds; only a hang takes so long

# Presses Ctrl-C, and its echo, as soon as there is a plan.
AT_THE_FIRST_PLAN = """
import os, signal
from twovrp_cli.solvers.tracker import Tracker
offer = Tracker.offer
def offer_and_press(self, *arguments):
    first, cost = self.best is None, offer(self, *arguments)
    for _ in range(2 * first):
        os.kill(os.getpid(), signal.SIGINT)
    return cost
Tracker.offer = offer_and_press
"""
WHILE_IMPORTING = """
import signal, sys, threading, time
def press():
    signal.raise_signal(signal.SIGINT)
class Finaliser:
    def __del__(self):
        press()
def swallowed():
    Finaliser()
    time.sleep(0.5)
def swallowed_on_a_busy_machine():
    start = threading.Thread.start
    threading.Thread.start = lambda thread: (start(thread), time.sleep(0.1))
    swallowed()
def disguised():
    try:
        press()
    except KeyboardInterrupt:
        raise ImportError("initialisation failed") from None
sys.addaudithook(lambda event, details: event == "import" and details[0] == {module!r} and {how}())
"""


def twovrp(*arguments, before="", **options):
    program = f"{before}\nfrom twovrp_cli.__main__ import main\nmain()"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, text=True, timeout=PATIENCE, **options)


def test_help_loads_nothing_heavy():
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    done = twovrp("--help", before=report)
    assert done.returncode == 0 and all(name in done.stdout for name in ("solve", "bench", "report", "--version"))
    loaded = set(done.stderr.split())
    assert "typer" in loaded and not loaded & {"numba", "pandas", "matplotlib", "scipy", "pydantic"}


def test_the_shell_completes_a_method():
    asking = {"_TWOVRP_COMPLETE": "complete_bash", "COMP_WORDS": "twovrp solve --method k", "COMP_CWORD": "3"}
    assert twovrp(env=os.environ | asking).stdout.split() == ["ks", "ksh"]


@pytest.mark.parametrize("method", ["lns", "rndh"])
def test_ctrl_c_prints_and_writes_the_best_plan(method, tmp_path):
    flags = "--method", method, "--time-limit", 2 * PATIENCE, "--json", "-o", tmp_path / "plan.json"
    done = twovrp("solve", MILK, *flags, before=AT_THE_FIRST_PLAN)
    assert done.returncode == 130 and "Interrupted" in done.stderr and "Traceback" not in done.stderr
    assert json.loads(done.stdout) == json.loads((tmp_path / "plan.json").read_text())
    assert check(read(MILK), tmp_path / "plan.json").feasible


@pytest.mark.parametrize(
    ("module", "how"),
    [
        ("typer", "press"),
        *(("pydantic", how) for how in ("press", "swallowed", "swallowed_on_a_busy_machine", "disguised")),
    ],
)
def test_ctrl_c_while_importing_is_quiet(module, how):
    done = twovrp("convert", MILK, "-o", "-", before=WHILE_IMPORTING.format(module=module, how=how))
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


def test_ctrl_c_while_compiling_is_quiet(tmp_path):
    command = [sys.executable, "-m", "twovrp_cli", "solve", MILK, "--time-limit", str(2 * PATIENCE)]
    environment = os.environ | {"TWOVRP_CACHE_DIR": str(tmp_path)}
    with subprocess.Popen(command, cwd=ROOT, env=environment, stderr=subprocess.PIPE, text=True) as process:
        assert "Compiling" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
        assert "Traceback" not in process.stderr.read()


@pytest.mark.parametrize("flags", [(), ("--json",), ("--help",)])
def test_a_closed_pipe_is_quiet_and_loses_no_file(flags, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        done = twovrp("solve", MILK, "--iterations", 5000, "-o", tmp_path / "plan.json", *flags, stdout=pipe)
    assert done.returncode == 0 and "Error" not in done.stderr
    assert (tmp_path / "plan.json").exists() == ("--help" not in flags)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_one_line():
    with open("/dev/full", "w") as full:
        done = twovrp("example", "milk", "-o", "-", stdout=full)
    assert (done.returncode, done.stderr) == (2, "Error: No space left on device\n")


def test_bars_and_colours_need_a_terminal():
    arguments = "solve", MILK, "--method", "lns", "--time-limit", 0.5
    environment = {name: value for name, value in os.environ.items() if "COLOR" not in name} | {"TERM": "xterm"}
    piped = twovrp(*arguments, env=environment)
    assert "\x1b" not in piped.stdout + piped.stderr and "best" not in piped.stderr

    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "twovrp_cli", *map(str, arguments)]
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=terminal, stderr=terminal):
        os.close(terminal)
        shown = b""
        with open(screen, "rb", buffering=0) as file, contextlib.suppress(OSError):
            while chunk := file.read(4096):
                shown += chunk
    assert b"\x1b[" in shown and b"best 12" in shown and b"total" in shown
