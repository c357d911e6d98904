"""An OpenStreetMap file, which OSRM prepares once and then reads in this process."""

import ctypes
import logging
import os
import re
import shutil
import subprocess
import sys
import weakref
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from importlib import import_module, metadata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from twovrp_cli.formats.roads.network import MapFile, Network, Point, Report, unwritable_cache
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.machine import cache_root

ENDINGS = (".osm.pbf", ".osm", ".osm.bz2", ".pbf")
# OSRM moves a stop off a cut-off piece of road only if some piece is larger than this. At its own 1000, the map of a
# town centre has no such piece, and a stop beside a car park cannot be reached.
SMALL_COMPONENT = 100
# What OSRM's programs print on their way, and roughly which share of the work is done by then.
_MILESTONES = {
    "Parse ways and nodes": 0.1,
    "Parsing finished": 0.3,
    "Generating edge-expanded": 0.4,
    "Building r-tree": 0.55,
    "Reading node weights": 0.6,
    "Contracted graph has": 0.97,
}


class LocalMap(Network):
    page = 1000
    file: MapFile

    def __init__(self, path: str, report: Report | None) -> None:
        super().__init__(path, report)
        if not path.endswith(ENDINGS):
            raise InputError(
                f"{path}: --roads needs a map that ends in .osm.pbf or .osm, or a server such as http://localhost:5000"
            )
        if not os.path.isfile(path):
            raise InputError(f"{path}: no such file")
        self.file = MapFile(path, self.report)

    @cached_property
    def _osrm(self) -> Any:
        """Only the roads need it, so the map's addresses can fill an address book wherever OSRM does not install."""
        try:
            metadata.version("osrm-bindings")  # another package has a module of this name too
            return import_module("osrm")
        except ImportError:
            raise InputError(f"{self.name}: {_what_is_needed()}") from None

    def table(self, points: Sequence[Point], sources: range, destinations: range) -> Any:
        ends = {"sources": list(sources), "destinations": list(destinations), "annotations": ["duration", "distance"]}
        return self._ask("Table", points, **ends)

    def route(self, origin: Point, destination: Point) -> Any:
        return self._ask("Route", [origin, destination], overview="full", geometries="geojson")

    def _ask(self, service: str, points: Sequence[Point], **question: Any) -> Any:
        parameters = getattr(self._osrm, f"{service}Parameters")(coordinates=points, generate_hints=False, **question)
        try:
            return getattr(self._engine[0], service)(parameters)
        except RuntimeError as error:
            code, _, message = str(error).partition(" - ")
            raise self.refusal(code, message, points) from None

    @cached_property
    def _engine(self) -> list[Any]:
        """In a list that is emptied at exit, since OSRM's bindings print a warning about any object still alive."""
        folder = _prepared_maps() / f"{self.file.digest}-{metadata.version('osrm-bindings')}-{SMALL_COMPONENT}"
        if not _is_whole(folder):
            self._prepare(folder)
        try:
            held = [self._osrm.OSRM(storage_config=str(folder / "map.osrm"), algorithm="CH", use_shared_memory=False)]
        except RuntimeError as error:
            raise InputError(f"{folder}: OSRM cannot open the map that it prepared here: {error}") from None
        weakref.finalize(self, held.clear)
        return held

    def _prepare(self, folder: Path) -> None:
        """Beside its place, and moved there when it is whole, so that runs may be cut short or run side by side."""
        made = folder.with_name(f"unfinished-{os.urandom(8).hex()}")
        try:
            made.mkdir()
        except OSError:
            raise unwritable_cache(folder.parent) from None
        logging.getLogger("twovrp").warning("Preparing the map %s. Later runs will reuse it.", self.name)
        try:
            self._extract_and_contract(made)
            (made / "sizes").write_text(_sizes(made))
            if not _is_whole(folder):
                shutil.rmtree(folder, ignore_errors=True)
                made.rename(folder)
        except OSError:
            if not _is_whole(folder):
                raise
        finally:
            shutil.rmtree(made, ignore_errors=True)

    def _extract_and_contract(self, folder: Path) -> None:
        """OSRM's programs get only plain names within the folder, since they misread paths with spaces or accents."""
        copy = _copy_into(folder, self.name).name
        profiles = Path(self._osrm.__file__ or "").parent / "share" / "profiles"
        shutil.copytree(profiles, folder / "profiles", copy_function=shutil.copyfile)
        settings = "--profile", "profiles/car.lua", "--small-component-size", SMALL_COMPONENT, "--output", "map"
        self._run(folder, "extract", copy, *settings)
        (folder / copy).unlink()
        self._run(folder, "contract", "map")

    def _run(self, folder: Path, program: str, *arguments: object) -> None:
        command, last = [sys.executable, "-P", "-m", "osrm", program, *map(str, arguments)], deque[str](maxlen=3)
        pipes: Any = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen(command, cwd=folder, text=True, errors="replace", **pipes) as child:
            for line in child.stdout or ():
                if "[info]" not in line and re.search("[a-z]", line):
                    last.append(re.sub(r"\x1b\[[0-9;]*m|\[[^]]*\] ?", "", line).strip())
                for share in (share for words, share in _MILESTONES.items() if words in line):
                    self.report("preparing the map", share)
        if child.returncode:
            said = "; ".join(filter(None, last)) or f"exit status {child.returncode}; did memory run out?"
            raise InputError(f"{self.name}: OSRM could not prepare this map for cars ({said})")


@contextmanager
def plain_path(path: str) -> Iterator[str]:
    """The map under a path that osmium opens. On Windows that has to be in ASCII, and it may never look like a URL."""
    whole = os.path.abspath(path)
    if sys.platform != "win32" or whole.isascii():
        yield whole
        return
    with TemporaryDirectory(prefix="unfinished-", dir=_prepared_maps(), ignore_cleanup_errors=True) as folder:
        yield str(_copy_into(Path(folder), path))


def _copy_into(folder: Path, path: str) -> Path:
    return shutil.copyfile(path, folder / f"input{next(ending for ending in ENDINGS if path.endswith(ending))}")


def _prepared_maps() -> Path:
    """The folder, which is made if need be.

    On Windows OSRM opens a path only in ASCII, as its short form is, and needs the long one to fit the code page.
    """
    folder = cache_root().absolute() / "roads"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        raise unwritable_cache(folder) from None
    if sys.platform == "win32" and not str(folder).isascii():
        short = ctypes.create_unicode_buffer(32_768)
        has_short_form = ctypes.windll.kernel32.GetShortPathNameW(str(folder), short, len(short))
        fits = str(folder).encode("mbcs", "replace").decode("mbcs") == str(folder)
        if not (has_short_form and short.value.isascii() and fits):
            raise InputError(
                f"{folder}: OSRM cannot open this path; set TWOVRP_CACHE_DIR to one with only the letters a to z"
            )
        return Path(short.value)
    return folder


def _sizes(folder: Path) -> str:
    return "".join(f"{path.name} {path.stat().st_size}\n" for path in sorted(folder.glob("map.*")))


def _is_whole(folder: Path) -> bool:
    """Programs that tidy up caches delete single files."""
    return (folder / "sizes").is_file() and (folder / "sizes").read_text() == _sizes(folder)


def _what_is_needed() -> str:
    install = 'the extra twovrp[roads]: in the twovrp checkout, run pip install ".[roads]"'
    if sys.version_info >= (3, 12):
        return f"reading a map needs {install}"
    return (
        f"reading a map needs Python 3.12 or later, and {install}. This is Python 3.11, in which --roads can "
        "still name an OSRM server, such as http://localhost:5000"
    )
