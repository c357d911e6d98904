"""A search's stopwatch, which stands still while that search waits for a kernel, and the notice of compiling."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Any

from numba.core import event

from twovrp_cli.kernels.jit import cache_folder

log = logging.getLogger("twovrp")

# The clock of the search that this thread works for. The user's own threads have none, and stop none.
_thread = threading.local()


class Clock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses = 0
        self._started = self._paused_at = perf_counter()

    def seconds(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else perf_counter()) - self._started

    def restart(self) -> None:
        with self._lock:
            self._started = self._paused_at = perf_counter()

    @contextmanager
    def timing_this_thread(self) -> Iterator[None]:
        before, _thread.clock = getattr(_thread, "clock", None), self
        try:
            yield
        finally:
            _thread.clock = before

    def pause(self) -> None:
        with self._lock:
            if not self._pauses:
                self._paused_at = perf_counter()
            self._pauses += 1

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if not self._pauses:
                self._started += perf_counter() - self._paused_at


class _CompilerWatch(event.Listener):
    """numba calls it in the thread that asks for the compiler, to compile a kernel or to load one."""

    def on_start(self, _: Any) -> None:
        if clock := getattr(_thread, "clock", None):
            clock.pause()

    def on_end(self, _: Any) -> None:
        if clock := getattr(_thread, "clock", None):
            clock.resume()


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


event.register("numba:compiler_lock", _CompilerWatch())
event.register("numba:compile", _CompileNotice())
