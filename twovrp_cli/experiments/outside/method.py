"""What the three kinds of method share: the files that their runs' keys include, and the pricing of their plans."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from twovrp_cli.experiments.outside.process import Process
from twovrp_cli.model.coverage import is_partial
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Evaluation
from twovrp_cli.model.wording import printable

Options = dict[str, Any]
# A method's plans in the order found, each with the seconds that it took.
Priced = list[tuple[float, Evaluation]]


@dataclass(frozen=True)
class Outside(ABC):
    text: str  # the function or command as the config gives it, or the peer's package and version
    folder: Path  # the config's
    files: dict[Path, str]  # that it is made of, each with its hash

    @property
    def identity(self) -> list[Any]:
        """What a run's key holds of it."""
        return [self.text, *self.files.values()]

    def check(self, instance: Instance) -> None:  # noqa: B027
        """Raises an error if it is known beforehand that a run would fail. Runs none of its code."""

    @abstractmethod
    def plans(self, process: Process, instance: Instance, seed: int, limit: float | None, options: Options) -> Priced:
        """Raises an `InputError` with the cause if it gives none."""

    def solve(self, instance: Instance, seed: int, limit: float | None, options: Options) -> dict[str, Any]:
        """The fields of a run, finished or failed."""
        with TemporaryDirectory(prefix="twovrp-", ignore_cleanup_errors=True) as scratch:
            process = Process(Path(scratch), self.folder, limit)
            try:
                self._require_same_files()
                outcome = _outcome(instance, self.plans(process, unnamed(instance), seed, limit, options))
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
    return {
        "status": "partial" if is_partial(instance, best.unserved) else "feasible",
        "cost": best.cost,
        "seconds": max(seconds for seconds, _ in plans),
        "trace": trace,
        "routes": [route.to_dict() for route in best.routes],
    }
