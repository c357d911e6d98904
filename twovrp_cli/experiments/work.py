"""What a worker does with one run, on this machine or another. It touches no file of the experiment."""

import platform
import traceback
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, Protocol

from twovrp_cli.experiments.keys import code_hash
from twovrp_cli.experiments.outside.method import Outside, Task, plan_fields
from twovrp_cli.experiments.records import Run, Setup
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.machine import available_cores
from twovrp_cli.solvers.settings import Settings


@dataclass(frozen=True)
class Job:
    """A run without its instance, which travels apart because many runs share it."""

    key: str
    name: str
    group: str
    digest: str
    code: str
    settings: Settings
    rehearsal: bool = False  # compile what the run needs, and stop there
    outside: tuple[Outside, Setup] | None = None  # a method that is not ours, which takes only the seed and the limit
    file: Path | None = None  # the instance's own

    @property
    def kind(self) -> tuple[object, ...]:
        """Runs of one kind most likely need the same kernels."""
        return (
            self.group,
            self.settings.method,
            self.settings.window,
            self.settings.prove,
            self.settings.fewest_vehicles,
        )

    def check(self, instance: Instance) -> None:
        """Raises an error if the run must not be started. It runs none of another's code."""
        if self.outside:
            self.outside[0].check(instance, self.file)
        elif self.settings.fewest_vehicles and any(request.prize is not None for request in instance.requests()):
            raise InputError("fewest_vehicles does not go with prizes, since the fewest would serve none of those")

    def refusal(self, instance: Instance) -> str | None:
        """Why its method cannot begin, for a dry run and for a run that has failed."""
        try:
            self.check(instance)
        except InputError as error:
            return str(error)
        if self.outside or self.settings.method in ("auto", "lns"):  # the default search covers every instance
            return None
        from twovrp_cli.solvers.dispatch import refusals

        return next(iter(refusals(instance, [self.settings.method])), None)

    def record(self, **outcome: Any) -> Run:
        settings = asdict(self.settings)
        if self.outside:
            method, setup = self.outside
            settings = {key: settings[key] for key in ("seed", "time_limit")}
            settings |= {"method": setup.method, "source": method.text, "options": setup.keywords}
        return Run(
            instance=self.name,
            instance_hash=self.digest,
            settings=settings,
            seed=self.settings.seed,
            version=_version(),
            code=self.code,
            date=datetime.now(UTC).isoformat(timespec="seconds"),
            **outcome,
        )


class Workers(Protocol):
    def run(self, jobs: Sequence[tuple[Job, Instance]], at_once: int | None = None) -> Iterator[tuple[Job, Run]]:
        """Have `perform` called for each job, and yield the runs as they end. A lost worker gives a failed run."""


_warm: set[tuple[object, ...]] = set()


def perform(job: Job, instance: Instance) -> Run:
    where = {"machine": machine(), "host": platform.node()}
    try:
        return job.record(**_solve(job, instance), **where)
    except InputError as error:
        return job.record(error=str(error), refused=str(error) == job.refusal(instance), **where)
    except Exception as error:
        return job.record(error=f"{type(error).__name__}: {error}", traceback=traceback.format_exc(), **where)


def _solve(job: Job, instance: Instance) -> dict[str, Any]:
    if job.code != code_hash():
        raise InputError("the worker has other solver code than this command; install the same twovrp on both")
    job.check(instance)
    if job.outside:
        method, setup = job.outside
        task = Task(instance, job.file, job.settings.seed, job.settings.time_limit, setup.keywords)
        return {} if job.rehearsal else method.solve(task)
    from twovrp_cli.solvers import dispatch

    if job.kind not in _warm:
        # Besides compiling, this keeps a process's first imports out of the run's time.
        dispatch.warm_up(instance, job.settings)
        _warm.add(job.kind)
    if job.rehearsal:
        return {}
    result = dispatch.run(instance, job.settings)
    if result.interrupted:
        raise InputError("the worker was interrupted")
    return {
        **{name: getattr(result, name) for name in ("status", "method", "bound", "seconds", "iterations")},
        **{name: getattr(result, name) for name in ("reason", "notes", "checkpoints", "trace")},
        **plan_fields(instance, result),
    }


@cache
def machine() -> str:
    """The hardware and software, without anything that names this computer."""
    processor = platform.processor() or platform.machine()
    if (listing := Path("/proc/cpuinfo")).exists():
        names = [line.partition(":")[2] for line in listing.read_text().splitlines() if line.startswith("model name")]
        processor = " ".join(names[0].split()) if names else processor
    return f"{processor}, {available_cores()} cores, {platform.system()}, Python {platform.python_version()}"


@cache
def _version() -> str:
    try:
        return metadata.version("twovrp")
    except metadata.PackageNotFoundError:
        return "unknown"
