"""What `--roads` names: a map that OSRM reads in this process, or an OSRM server."""

import hashlib
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

Point = tuple[float, float]  # longitude, latitude
# Is told what is going on, and which share of it is done.
Report = Callable[[str, float], None]


class TooBigError(Exception):
    """The table has to be asked for in smaller pages."""


class NoSegmentError(InputError):
    """OSRM found no road near this point."""

    def __init__(self, text: str, point: Point) -> None:
        super().__init__(text)
        self.point = point


class MapFile:
    """An OpenStreetMap file, for its roads and its addresses."""

    def __init__(self, name: str, report: Report) -> None:
        self.name, self.report = name, report

    @cached_property
    def digest(self) -> str:
        """Names what is kept of it in the cache."""
        try:
            with open(self.name, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:24]
        except OSError as error:
            raise InputError(f"{self.name}: cannot be read: {error.strerror}") from None


def unwritable_cache(folder: Path) -> InputError:
    return InputError(f"{folder}: cannot be written; set TWOVRP_CACHE_DIR to a folder that can")


class Network(ABC):
    """It answers with the objects of OSRM's API, and raises `InputError` if it cannot."""

    page: int  # the most origins, and the most destinations, to ask for at once
    file: MapFile | None = None  # a server has none

    def __init__(self, name: str, report: Report | None) -> None:
        self.name, self.report = name, report or (lambda what, share: None)

    @abstractmethod
    def table(self, points: Sequence[Point], sources: range, destinations: range) -> Any: ...

    @abstractmethod
    def route(self, origin: Point, destination: Point) -> Any:
        """With the whole line, as GeoJSON."""

    def refusal(self, code: object, message: object, points: Sequence[Point]) -> InputError:
        """OSRM names a point by its position among those of the question."""
        text = f"{self.name}: OSRM answered {show(code)}: {show(message)}"
        found = re.search("coordinate ([0-9]{1,9})", str(message))
        if code == "NoSegment" and found and int(found[1]) < len(points):
            return NoSegmentError(text, points[int(found[1])])
        return InputError(text)
