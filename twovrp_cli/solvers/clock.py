"""A search's stopwatch, which stands still while that search waits for a kernel."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from time import perf_counter

from twovrp_cli.kernels.native.loading import this_thread


class Clock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses = 0
        self._started = self._paused_at = perf_counter()

    def seconds(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else perf_counter()) - self._started

    @property
    def is_paused(self) -> bool:
        return self._pauses > 0

    def restart(self) -> None:
        with self._lock:
            self._started = self._paused_at = perf_counter()

    @contextmanager
    def timing_this_thread(self) -> Iterator[None]:
        before, this_thread.pause = getattr(this_thread, "pause", nullcontext), self._paused
        try:
            yield
        finally:
            this_thread.pause = before

    @contextmanager
    def _paused(self) -> Iterator[None]:
        with self._lock:
            if not self._pauses:
                self._paused_at = perf_counter()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if not self._pauses:
                    self._started += perf_counter() - self._paused_at
