"""What `--roads` names: a map that OSRM reads in this process, or an OSRM server."""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

from twovrp_cli.formats.files import PathLike, source_name

Point = tuple[float, float]  # longitude, latitude
# Is told what is going on, and which share of it is done.
Report = Callable[[str, float], None]


class TooBigError(Exception):
    """The table has to be asked for in smaller pages."""


class Network(ABC):
    """It answers with the objects of OSRM's API, and raises `InputError` if it cannot."""

    page: int  # the most origins, and the most destinations, to ask for at once

    def __init__(self, name: str, report: Report | None) -> None:
        self.name, self.report = name, report or (lambda what, share: None)

    @abstractmethod
    def table(self, points: Sequence[Point], sources: range, destinations: range) -> Any: ...

    @abstractmethod
    def route(self, origin: Point, destination: Point) -> Any:
        """With the whole line, as GeoJSON."""


def open_network(source: PathLike, report: Report | None) -> Network:
    """Nothing is prepared or sent before the first question."""
    if re.match("https?://", source_name(source), re.I):
        from twovrp_cli.formats.roads.server import Server

        return Server(os.fspath(source), report)
    from twovrp_cli.formats.roads.local import LocalMap

    return LocalMap(os.fspath(source), report)
