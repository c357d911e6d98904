"""Worker processes on this machine. Each makes one run at a time, so a death is charged to that run alone."""

import os
import threading
from collections.abc import Iterator, Sequence

from twovrp_cli.experiments.outside.process import USERS_PYTHONPATH
from twovrp_cli.experiments.records import Run
from twovrp_cli.experiments.work import Job, perform
from twovrp_cli.model.children import Child, ChildDiedError, side_by_side
from twovrp_cli.model.instance import Instance

_held: list[Instance] = []  # in a worker: the instance that it was last sent


def perform_on_held(job: Job, instance: Instance | None) -> Run:
    _held[:] = [instance or _held[0]]
    return perform(job, _held[0])


class _Worker:
    """Its process starts when it is first needed, and again after it has died."""

    def __init__(self) -> None:
        self.child: Child | None = None
        self._holds: str | None = None  # the hash of the child's instance
        self._lock, self._stopped = threading.Lock(), False

    def __call__(self, task: tuple[Job, Instance]) -> Run:
        job, instance = task
        with self._lock:
            if self._stopped:
                return job.record(error="the pool was closed")
            if self.child is None or self.child.process.poll() is not None:
                self.child, self._holds = Child(**{USERS_PYTHONPATH: os.environ.get("PYTHONPATH", "")}), None
        sent, self._holds = None if self._holds == job.digest else instance, job.digest
        try:
            return self.child.call(f"{__name__}:perform_on_held", job, sent)
        except ChildDiedError as how:
            return job.record(error=f"the worker died ({how})")

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            if self.child:
                self.child.kill()


class LocalPool:
    """Kills all its workers on leaving the `with` block."""

    def __init__(self, size: int) -> None:
        self.workers = [_Worker() for _ in range(size)]

    def __enter__(self) -> "LocalPool":
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self.workers:
            worker.stop()

    def run(self, jobs: Sequence[tuple[Job, Instance]], at_once: int | None = None) -> Iterator[tuple[Job, Run]]:
        return ((job, run) for (job, _), run in side_by_side(self.workers[:at_once], jobs))
