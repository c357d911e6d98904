"""What is kept on disk. Later releases must read it: add fields with defaults, or raise `FORMAT` and convert."""

import json
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from pydantic import BaseModel

from twovrp_cli.model.result import Checkpoint

FORMAT = 1
SHOWN_AS = {"ks": "KS", "ksh": "KSH", "rndh": "RndH"}
# The kinds that a report may have. The names of their files begin with these.
TABLES = ("overview", "summary", "beside", "published", "solved", "paired", "instances")
FIGURES = ("plan", "share-within-gap", "gap-against-time", "iterations", "checkpoints")


class Setup(BaseModel, frozen=True):
    """A method with its settings: one column of the tables."""

    method: str  # ours, a peer, or the label of a function or a command
    window: tuple[int, int] | None = None
    iterations: int | None = None
    time_limit: float | None = None
    match: str | None = None  # the method whose mean time is the limit
    target: float | str | None = None  # the word is "reference"
    prove: bool = False
    fewest_vehicles: bool = False
    threads: int = 1
    options: tuple[tuple[str, str], ...] = ()  # of a function or a command, each with its value in JSON
    source: str = ""  # the hash of a method that is not ours
    detail: str = ""  # what tells it from other setups with this method and window

    @property
    def family(self) -> str:
        return f"H({self.window[0]},{self.window[1]})" if self.window else ""

    @property
    def label(self) -> str:
        return " ".join(filter(None, [SHOWN_AS.get(self.method, self.method), self.family, self.detail]))

    @property
    def limits(self) -> dict[str, str]:
        """Each of its further settings, in words."""
        unit = "start" if self.method in SHOWN_AS else "step"
        return {
            "iterations": f"{self.iterations} {unit}{'s' * (self.iterations != 1)}" if self.iterations else "",
            "time_limit": f"{self.time_limit:.12g} s" if self.time_limit else "",
            "match": f"time of {SHOWN_AS.get(self.match, self.match)}" if self.match else "",
            "target": "" if self.target is None else f"target {self.target}".removesuffix(".0"),
            "prove": "with proof" if self.prove else "",
            "fewest_vehicles": "fewest vehicles" if self.fewest_vehicles else "",
            "threads": f"{self.threads} threads" if self.threads > 1 else "",
            **{f"option {name}": f"{name}={value}" for name, value in self.options},
        }

    @property
    def keywords(self) -> dict[str, Any]:
        return {name: json.loads(value) for name, value in self.options}

    @property
    def keyed(self) -> dict[str, Any]:
        """What a run's key holds of it. The later fields count only if they are set, so that earlier keys hold."""
        first = self.model_dump(include={"method", "window", "iterations", "time_limit", "match", "target", "prove"})
        return first | self.model_dump(exclude={"detail"}, exclude_defaults=True)


class Subject(BaseModel):
    """An instance, as far as reports need to know it."""

    name: str
    group: str
    reference: float | None = None
    rounding: float = 0.0  # by how much the true reference may differ, since it was published with few decimals
    optimal: bool = False
    baselines: dict[str, float] = {}
    document: dict[str, Any] | None = None  # the whole instance, if its plan is to be drawn


class Slot(NamedTuple):
    """A run that the study calls for. Instances and setups are given by position."""

    instance: int
    setup: int
    seed: int
    key: str
    matched: int | None = None  # the setup that sets its time limit


class PublishedCost(NamedTuple):
    instance: int
    setup: int
    cost: float
    seconds: float | None


class PublishedCounts(BaseModel):
    setup: Setup
    instances: int
    solved: dict[int, int]  # by number of iterations


class Publication(BaseModel):
    source: str
    note: str | None = None
    instances: list[Subject] = []
    setups: list[Setup] = []
    costs: list[PublishedCost] = []
    counts: list[PublishedCounts] = []
    mirrors: dict[str, dict[str, str]] = {}  # by kind of table or figure, and by a pattern for its subject
    remarks: dict[str, str] = {}  # by a pattern for the subject

    def mirrored(self, kind: str, subject: str) -> str:
        """Its own table or figure that corresponds to one of ours, if any."""
        return _first_match(self.mirrors.get(kind, {}), subject)

    def remark(self, subject: str) -> str:
        return _first_match(self.remarks, subject)


def _first_match(texts: dict[str, str], subject: str) -> str:
    return next((text for pattern, text in texts.items() if pattern == subject or fnmatchcase(subject, pattern)), "")


class Manifest(BaseModel):
    """The study as it was last run. A stored run that it does not list is stale, and reaches no table."""

    format: int = FORMAT
    name: str
    comment: str | None = None
    checkpoints: list[int] = []
    instances: list[Subject]
    setups: list[Setup]
    runs: list[Slot]
    baseline_source: str | None = None
    published: Publication | None = None


class Run(BaseModel):
    """A finished run, or with `error` a failed one."""

    format: int = FORMAT
    instance: str
    instance_hash: str
    settings: dict[str, Any]
    seed: int
    version: str
    code: str
    machine: str = ""
    host: str = ""
    date: str = ""
    status: str = "failed"
    error: str | None = None
    refused: bool = False  # its method never began, since it cannot model the instance or is not installed
    traceback: str | None = None
    output: str = ""  # the end of what another's method printed
    method: str | None = None  # the one that `auto` chose
    cost: float | None = None
    left_out: tuple[int, int] = (0, 0)  # the priority and the stops that a partial plan does not serve
    bound: float | None = None
    seconds: float | None = None
    iterations: int | None = None
    reason: str | None = None
    notes: list[str] = []
    checkpoints: list[Checkpoint] = []
    trace: list[tuple[float, float]] = []
    routes: list[dict[str, Any]] = []
