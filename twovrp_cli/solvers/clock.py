"""A stopwatch that stands still while numba compiles or loads a kernel, and the notice that it is compiling."""

import gc
import logging
import threading
from time import perf_counter
from typing import Any

from numba.core import event

from twovrp_cli.kernels.jit import cache_folder

log = logging.getLogger("twovrp")


class _CompilerWatch(event.Listener):
    """Adds up the time for which some thread holds, or waits for, numba's compiler."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.depth = 0
        self.collecting = False
        self.since = self.total = 0.0

    def on_start(self, _: Any) -> None:
        with self.lock:
            if self.depth == 0:
                self.since = perf_counter()
                # The compiler makes millions of objects, and collecting among them would add a fifth to its time.
                self.collecting = gc.isenabled()
                gc.disable()
            self.depth += 1

    def on_end(self, _: Any) -> None:
        with self.lock:
            self.depth -= 1
            if self.depth == 0:
                if self.collecting:
                    gc.enable()
                    gc.collect(0)
                self.total += perf_counter() - self.since

    def now(self) -> float:
        with self.lock:
            return (self.since if self.depth else perf_counter()) - self.total


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("twovrp_cli."):
            self.said = True
            later = (
                "later runs start at once" if cache_folder() else "set TWOVRP_CACHE_DIR to a writable folder to keep it"
            )
            log.warning("Compiling the solver, which takes up to half a minute; %s.", later)

    def on_end(self, _: Any) -> None:
        pass


_compiler = _CompilerWatch()
event.register("numba:compiler_lock", _compiler)
event.register("numba:compile", _CompileNotice())


class Clock:
    def __init__(self) -> None:
        self._started = _compiler.now()

    def seconds(self) -> float:
        return _compiler.now() - self._started
