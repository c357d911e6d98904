"""Workers behind a Dask scheduler."""

import logging
import pickle
import warnings
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any
from uuid import uuid4

from twovrp_cli.experiments.records import Run
from twovrp_cli.experiments.work import Job, perform
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance

CONNECT_SECONDS = 10
# Enough to keep a large cluster busy, while the scheduler holds only the instances of the runs in flight.
MOST_IN_FLIGHT = 2000


class Cluster:
    def __init__(self, address: str, size: int | None = None) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                '--scheduler needs Dask distributed: run pip install ".[cluster]" in a clone of twovrp'
            ) from None
        self.address, self.size = address, size or MOST_IN_FLIGHT
        try:
            self.client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler: no Dask scheduler answers at {address!r}: {error}") from None

    def __enter__(self) -> "Cluster":
        return self

    def __exit__(self, *_: object) -> None:
        if self.client.status != "running":
            # Closing in mid-reconnection logs a traceback, and the user has our message.
            logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        self.client.close()

    def has_workers(self) -> bool:
        return bool(self.client.nthreads())

    def run(self, jobs: Sequence[tuple[Job, Instance]], at_once: int | None = None) -> Iterator[tuple[Job, Run]]:
        from distributed import as_completed

        waiting = deque(jobs)
        uses = Counter(job.digest for job, _ in jobs)
        sent: dict[str, Any] = {}
        flying: dict[Any, Job] = {}
        ended = as_completed(loop=self.client.loop)
        while waiting or flying:
            while waiting and len(flying) < (at_once or self.size) and not ended.has_ready():
                job, instance = waiting.popleft()
                if job.digest not in sent:
                    sent[job.digest] = self._send(instance)
                future = self._submit(perform, job, sent[job.digest])
                flying[future] = job
                ended.add(future)
                uses[job.digest] -= 1
                if not uses[job.digest]:
                    del sent[job.digest]
            future = next(ended)
            job = flying.pop(future)
            yield job, self._outcome(job, future)

    def _send(self, instance: Instance) -> Any:
        """As a task, since the scheduler can repeat a task, while scattered data is lost with its worker."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._submit(pickle.loads, pickle.dumps(instance))

    def _submit(self, function: Any, *arguments: Any) -> Any:
        self._need_scheduler()
        return self.client.submit(function, *arguments, key=f"twovrp_{function.__name__}-{uuid4().hex}")

    def _outcome(self, job: Job, future: Any) -> Run:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            return job.record(error="the worker died, and so did each other one that was given this run")
        except CancelledError:
            raise self._lost() from None
        except Exception as error:
            self._need_scheduler()
            return job.record(error=f"{type(error).__name__}: {error}")

    def _need_scheduler(self) -> None:
        if self.client.status != "running":
            raise self._lost()

    def _lost(self) -> InputError:
        return InputError(
            f"--scheduler: lost {self.address}. The finished runs are kept, so run this again to continue"
        )
