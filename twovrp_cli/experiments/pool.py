"""Worker processes on this machine.

`ProcessPoolExecutor` fails every run in flight when one worker dies, and cannot stop a busy one. Here each worker has
a pipe of its own, so a death is charged to one run.
"""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait

from twovrp_cli.experiments.records import Run
from twovrp_cli.experiments.work import Job, perform
from twovrp_cli.model.instance import Instance


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self.holds: str | None = None  # the hash of the instance that it was last sent
        with _children_deaf_to_ctrl_c():
            self.process.start()
        theirs.close()

    def begin(self, job: Job, instance: Instance) -> None:
        with suppress(OSError):  # if it has just died, `finish` says so
            self.pipe.send((job, None if self.holds == job.digest else instance))
        self.holds = job.digest

    def finish(self, job: Job) -> Run:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            self.process.join(1)
            code = self.process.exitcode or 0
            self.stop()
            how = f"signal {-code}: {signal.strsignal(-code)}" if code < 0 else f"exit status {code}"
            return job.record(error=f"the worker died ({how})")

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class LocalPool:
    """Starts workers as they are needed, and kills them all on leaving the `with` block."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.workers: list[_Worker] = []

    def __enter__(self) -> "LocalPool":
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self.workers:
            worker.stop()

    def run(self, jobs: Sequence[tuple[Job, Instance]], at_once: int | None = None) -> Iterator[tuple[Job, Run]]:
        waiting = deque(jobs)
        busy: dict[_Worker, Job] = {}

        def hand_out() -> None:
            while waiting and len(busy) < (at_once or self.size):
                job, instance = waiting.popleft()
                worker = self._idle(busy)
                worker.begin(job, instance)
                busy[worker] = job

        hand_out()
        while busy:
            ready = wait([worker.pipe for worker in busy])
            ended = [(busy[worker], worker.finish(busy.pop(worker))) for worker in list(busy) if worker.pipe in ready]
            hand_out()  # first, so that no worker waits while a run is stored
            yield from ended

    def _idle(self, busy: dict[_Worker, Job]) -> _Worker:
        for worker in [worker for worker in self.workers if worker not in busy]:
            if worker.process.is_alive():
                return worker
            worker.stop()
            self.workers.remove(worker)
        self.workers.append(_Worker())
        return self.workers[-1]


@contextmanager
def _children_deaf_to_ctrl_c() -> Iterator[None]:
    """Ctrl-C reaches the whole process group, and a worker that is still starting would print a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # its own start would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    held = None
    with suppress(EOFError, OSError):
        while True:
            job, instance = pipe.recv()
            held = instance or held
            assert held is not None
            pipe.send(perform(job, held))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
