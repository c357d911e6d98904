"""What the three kinds of method share: the files that their runs' keys include, and the pricing of their plans."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from twovrp_cli.experiments.config import ORIGINAL
from twovrp_cli.experiments.outside.process import Process
from twovrp_cli.formats.document.export import instance_document
from twovrp_cli.model.coverage import is_partial, left_out_requests
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Evaluation, Result
from twovrp_cli.model.wording import printable

# A method's plans in the order found, each with the seconds that it took.
Priced = list[tuple[float, Evaluation]]


class Task(NamedTuple):
    instance: Instance
    file: Path | None  # which the instance was read from, unless the config changes it
    seed: int
    limit: float | None
    options: dict[str, Any]


@dataclass(frozen=True)
class Outside(ABC):
    text: str  # the function or command as the config gives it, or the peer's package and version
    folder: Path  # the config's
    files: dict[Path, str]  # that it is made of, each with its hash
    format: str  # in which it gets the instance

    @property
    def identity(self) -> list[Any]:
        """What a run's key holds of it."""
        return [self.text, *self.files.values(), self.format]

    def check(self, instance: Instance, file: Path | None) -> None:
        """Raises an error if it is known beforehand that a run would fail. Runs none of its code."""
        if self.format == ORIGINAL and file is None:
            raise InputError(f"the format {ORIGINAL} needs an instance from a file, which the config does not change")

    @abstractmethod
    def plans(self, process: Process, task: Task) -> Priced:
        """Raises an `InputError` with the cause if it gives none."""

    def solve(self, task: Task) -> dict[str, Any]:
        """The fields of a run, finished or failed."""
        with TemporaryDirectory(prefix="twovrp-", ignore_cleanup_errors=True) as scratch:
            process = Process(Path(scratch), self.folder, task.limit)
            try:
                self._require_same_files()
                outcome = _outcome(task.instance, self.plans(process, task._replace(instance=unnamed(task.instance))))
            except InputError as error:
                # Without the folder's random name, runs that fail alike have the same error.
                outcome = {"error": printable(str(error).replace(str(Path(scratch, "x"))[:-1], "")[:1000])}
        return outcome | {"output": process.output}

    def _require_same_files(self) -> None:
        for file, digest in self.files.items():
            if hashes([file]) != {file: digest}:
                raise InputError(f"{file} has changed since the study began, or differs on this machine")


def hashes(files: Sequence[Path]) -> dict[Path, str]:
    found = {}
    for file in files:
        try:
            with file.open("rb") as content:
                found[file.absolute()] = hashlib.file_digest(content, "sha256").hexdigest()
        except OSError as error:
            raise InputError(f"{file}: cannot be read: {error.strerror}") from None
    return found


def unnamed(instance: Instance) -> Instance:
    """Without anything by which a method could look up the answer. A comment often gives the optimum."""
    return replace(instance, name="instance", comment=None, reference=None)


def unnamed_document(instance: Instance) -> dict[str, Any]:
    return {key: value for key, value in instance_document(instance).items() if key != "name"}


def _outcome(instance: Instance, plans: Priced) -> dict[str, Any]:
    if not plans:
        raise InputError("it found no plan within its time limit")
    best, trace = None, list[tuple[float, float]]()
    for seconds, checked in sorted(plans, key=lambda plan: plan[0]):
        if checked.feasible and checked.cost < (best.cost if best else inf):
            best = checked
            trace.append((seconds, checked.cost))
    if best is None:
        first, *others = plans[-1][1].violations
        raise InputError(f"its plan breaks a rule: {first}" + f" (and {len(others)} more)" * bool(others))
    status = "partial" if is_partial(instance, best.unserved) else "feasible"
    return {"status": status, "seconds": max(at for at, _ in plans), "trace": trace, **plan_fields(instance, best)}


def plan_fields(instance: Instance, plan: Result | Evaluation) -> dict[str, Any]:
    """What a run keeps of its plan, whoever made it."""
    missed = [request for request in left_out_requests(instance, plan.unserved) if request.prize is None]
    left_out = sum(request.priority or 0 for request in missed), sum(len(request.customers) for request in missed)
    return {"cost": plan.cost, "left_out": left_out, "routes": [route.to_dict() for route in plan.routes]}
