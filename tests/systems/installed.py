"""The `twovrp` command of the installed wheel, run outside the checkout."""

import os
import signal
import subprocess
import sys
import sysconfig
import time
from contextlib import contextmanager, suppress

import psutil

PATIENCE = 1200  # seconds; only a hang takes so long, even in an emulator
WINDOWS = os.name == "nt"
COMMAND = os.path.join(sysconfig.get_path("scripts"), "twovrp.exe" if WINDOWS else "twovrp")
# A console or a session of its own, so that Ctrl-C reaches only the command and its children.
APART = {"creationflags": subprocess.CREATE_NO_WINDOW} if WINDOWS else {"start_new_session": True}

_PRESS = """
import ctypes, sys
console = ctypes.windll.kernel32
console.FreeConsole()
assert console.AttachConsole(int(sys.argv[1])) and console.SetConsoleCtrlHandler(None, True)
assert console.GenerateConsoleCtrlEvent(0, 0)
"""


def twovrp(line, status=0, **streams):
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    done = subprocess.run([COMMAND, *line.split()], text=True, errors="replace", timeout=PATIENCE, **streams)
    assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
    return done


@contextmanager
def running(line):
    # A shell starts its background jobs deaf to Ctrl-C, and their children would be too.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with psutil.Popen([COMMAND, *line.split()], text=True, errors="replace", **streams, **APART) as process:
        try:
            yield process
        finally:
            for member in family(process):
                with suppress(psutil.NoSuchProcess):
                    member.kill()


def family(process):
    with suppress(psutil.NoSuchProcess):
        return [process, *process.children(recursive=True)]
    return []


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or (not WINDOWS and process.status() == psutil.STATUS_ZOMBIE)
    return True


def press_ctrl_c(process):
    if WINDOWS:
        subprocess.run([sys.executable, "-c", _PRESS, str(process.pid)], check=True, capture_output=True)
    else:
        os.killpg(process.pid, signal.SIGINT)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)
