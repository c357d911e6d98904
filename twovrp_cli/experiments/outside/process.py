"""Runs a program or a function under the guard, in a scratch folder, and says how it failed."""

import json
import os
import pickle
import re
import signal
import subprocess
import sys
from contextlib import suppress
from math import inf
from pathlib import Path
from time import monotonic
from typing import Any

from twovrp_cli.model.errors import InputError

# A local worker's PYTHONPATH leads to this Python's own libraries, which would break a program that uses another.
USERS_PYTHONPATH = "TWOVRP_USERS_PYTHONPATH"
OUTPUT_BYTES = 4000
_CRASH_REPORT = re.compile("Fatal Python error|Windows fatal exception")  # which ends with nothing of use
_HERE = Path(__file__).parent


def patience(limit: float) -> tuple[float, float]:
    """The seconds after which a run is stopped: of its timed part, and of all of it."""
    return 2 * limit + 5, 4 * limit + 60


class Process:
    def __init__(self, scratch: Path, folder: Path, time_limit: float | None) -> None:
        """It works in `folder`, where this machine has that."""
        self.scratch, self.folder, self.time_limit = scratch, folder if folder.is_dir() else scratch, time_limit or inf
        self.output = ""  # the end of what it printed

    def run(self, words: list[str]) -> float:
        """Returns the seconds from launch to exit."""
        environment = dict(os.environ)
        if USERS_PYTHONPATH in environment:
            environment["PYTHONPATH"] = environment.pop(USERS_PYTHONPATH)
        (self.scratch / "order").write_text(json.dumps({"args": words, "cwd": str(self.folder), "env": environment}))
        with subprocess.Popen(
            [sys.executable, "-P", _HERE / "guard.py", self.scratch],
            stdin=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        ) as guard:
            try:
                self._wait_for(guard)
            finally:
                self._read_output()
        if guard.returncode:
            raise InputError(f"the process that watched it died ({_how(guard.returncode)})")
        ending = json.loads((self.scratch / "ending").read_bytes())
        if "refusal" in ending:
            raise InputError(f"{words[0]} could not be started: {ending['refusal']}")
        if ending["status"]:
            raise self.failure(f"it ended with {_how(ending['status'])}")
        return ending["seconds"]

    def call(
        self, file: Path, source: bytes, name: str, arguments: tuple[Any, ...], keywords: dict[str, Any], is_timed: bool
    ) -> tuple[Any, float]:
        """The function's answer, and its seconds. One that `is_timed` may import the files beside its own."""
        paths = [str(file.parent)] * is_timed + [str(_HERE.parents[2]), *map(os.path.abspath, sys.path)]
        with (self.scratch / "call").open("wb") as call:
            pickle.dump((paths, str(file), source, name, is_timed), call)
            pickle.dump((arguments, keywords), call, pickle.HIGHEST_PROTOCOL)
        (self.scratch / "untimed").touch()
        self.run([sys.executable, "-P", "-u", str(_HERE / "host.py"), str(self.scratch)])
        try:
            error, seconds, answer = pickle.loads((self.scratch / "answer").read_bytes())
        except FileNotFoundError:
            raise self.failure("it ended its process without returning a plan") from None
        except (ImportError, AttributeError):
            raise InputError("its answer holds objects of its own classes; return plain dicts and lists") from None
        if error:
            raise InputError(error)
        return answer, seconds

    def failure(self, cause: str) -> InputError:
        last = _CRASH_REPORT.split(self.output)[0].strip().splitlines()[-1:]
        return InputError("; it last printed: ".join([cause, *(line.strip()[:200] for line in last)]))

    def _wait_for(self, guard: "subprocess.Popen[bytes]") -> None:
        timed, in_all = patience(self.time_limit)
        began = timed_from = monotonic()
        while monotonic() - timed_from < timed and monotonic() - began < in_all:
            with suppress(subprocess.TimeoutExpired):
                guard.wait(0.1)
                return
            if (self.scratch / "untimed").exists():
                timed_from = monotonic()
        waited = in_all if monotonic() - began >= in_all else timed
        raise InputError(
            f"it ran far past its time limit of {self.time_limit:.3g} s, and was stopped at {waited:.0f} s"
        )

    def _read_output(self) -> None:
        with suppress(FileNotFoundError), (self.scratch / "output").open("rb") as output:
            output.seek(max(output.seek(0, os.SEEK_END) - OUTPUT_BYTES, 0))
            self.output = output.read(OUTPUT_BYTES).decode(errors="replace")


def _how(status: int) -> str:
    return f"signal {-status}: {signal.strsignal(-status)}" if status < 0 else f"exit status {status}"
