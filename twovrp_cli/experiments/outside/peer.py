"""A peer as a method."""

from dataclasses import dataclass
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

from twovrp_cli.experiments.keys import code_hash
from twovrp_cli.experiments.outside.method import Outside, Priced, Task
from twovrp_cli.experiments.outside.process import Process
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.instance import Instance
from twovrp_cli.peers import PEERS
from twovrp_cli.peers.encoding import encode


@dataclass(frozen=True)
class Peer(Outside):
    name: str
    version: str | None  # None where it is not installed

    @property
    def identity(self) -> list[Any]:
        return [self.text, code_hash(packages=("peers",))]

    def check(self, instance: Instance, file: Path | None) -> None:
        if self.version is None:
            raise InputError(f"the solver is not installed; run pip install {PEERS[self.name]}")
        import_module(f"twovrp_cli.peers.{self.name}").check(encode(instance))

    def plans(self, process: Process, task: Task) -> Priced:
        if (here := installed(self.name)) != self.version:
            raise InputError(f"the worker has {here or 'no version'} of {PEERS[self.name]}, and not {self.version}")
        source = f"from twovrp_cli.peers.{self.name} import search".encode()
        arguments = encode(task.instance), task.limit, task.seed
        # It keeps its own clock, which leaves out building the model.
        found, _ = process.call(Path("peer.py"), source, "search", arguments, {}, is_timed=False)
        return [(seconds, evaluate(task.instance, plan)) for seconds, plan in found]


def installed(name: str) -> str | None:
    """The peer's version."""
    try:
        return metadata.version(PEERS[name])
    except metadata.PackageNotFoundError:
        return None
