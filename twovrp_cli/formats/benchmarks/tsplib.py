"""Reads TSPLIB files, and VRPLIB files with the fields that CVRPLIB and PyVRP add."""

import re
from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks import weights
from twovrp_cli.formats.benchmarks.lines import Line, free_fleet, node_number
from twovrp_cli.formats.benchmarks.sections import Part, split_parts
from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import Keys, show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats

SIGN = re.compile(r"^[ \t]*(?:[a-z_]+_SECTION[ \t:]*$|(?:DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:)", re.M | re.I)

# What we write for a limit that is none. Other readers need a number that fits in 64 bits once they have scaled it.
NO_LIMIT = 999_999_999_999
# Each is one value for the whole fleet, or a section with a row for each vehicle.
VEHICLE_FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "cost_per_distance",
}
_ROUTE_LIMITS = ("DISTANCE", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE")
_TOURS = ("TSP", "ATSP", "TSPTW")
_CAPACITATED = ("CVRP", "ACVRP", "DCVRP", "CVRPTW", "OVRP", "CCVRP", "HFVRP", "HVRP")
_TYPES = (*_TOURS, *_CAPACITATED, "VRP", "VRPTW", "MDVRP", "MDVRPTW", "SDVRP", "SDVRPTW")
_PER_VEHICLE = [f"{name}_SECTION" for name in (*VEHICLE_FIELDS, *_ROUTE_LIMITS[1:], "VEHICLES_DEPOT")]
_PER_NODE = [f"{name}_SECTION" for name in ("NODE_COORD", "DISPLAY_DATA", "DEMAND", "SERVICE_TIME", "TIME_WINDOW")]
_ALLOWED = "VEHICLES_ALLOWED_CLIENTS_SECTION"
_KNOWN = frozenset(
    (
        *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "SERVICE_TIME", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
        *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "SCALE", "DEPOT_SECTION", _ALLOWED),
        *VEHICLE_FIELDS,
        *_ROUTE_LIMITS,
        *_PER_VEHICLE,
        *_PER_NODE,
    )
)


def read_tsplib(text: str, source: str) -> Draft:
    return _File(split_parts(text, source, _KNOWN), source).draft()


class _File:
    def __init__(self, parts: dict[str, Part], source: str) -> None:
        self.parts, self.source = parts, source
        self.notes: list[str] = []
        self.kind = self._kind()
        size = self._needed("DIMENSION").value(values.whole(1, limits.LOCATIONS))
        rows = (row for name in _PER_NODE if name in parts for row in parts[name].rows)
        first = 0 if any(row.text.split()[0] == "0" for row in rows) else 1
        self.nodes = range(first, first + size)
        self.depots = self._depots()

    def draft(self) -> Draft:
        demands = self._loads("DEMAND_SECTION", self.nodes, "node")
        services = self._one_or_each("SERVICE_TIME", self.nodes, "node", values.amount)
        windows = self._windows()
        self._check_depots(demands, services)
        vehicles = self._vehicles(windows, any(services))
        allowed = self._allowed(len(vehicles))
        customers = [
            {"id": node, "demand": demand, "service": service, "window": window, "vehicles": allowed.get(node)}
            for node, demand, service, window in zip(self.nodes, demands, services, windows, strict=True)
            if node not in self.depots
        ]
        texts = {name.lower(): self.parts[name].text or None for name in ("NAME", "COMMENT") if name in self.parts}
        document = texts | self._roads() | {"vehicles": vehicles, "customers": customers}
        return Draft(
            document | {"objective": "latency" if self.kind == "CCVRP" else None}, self.source, self.notes, _locate
        )

    def _needed(self, *names: str, why: str = "") -> Part:
        for name in names:
            if name in self.parts:
                return self.parts[name]
        raise InputError(
            f"{self.source}: {names[0]} is missing{why and f', which {why} needs'}; is the file cut short?"
        )

    def _kind(self) -> str:
        if "TYPE" not in self.parts:
            return "VRP" if self.parts.keys() & {"CAPACITY", "DEMAND_SECTION", "TIME_WINDOW_SECTION"} else "TSP"
        kind = self.parts["TYPE"].word
        # SD is also short for split deliveries.
        if kind not in _TYPES or (kind.startswith("SD") and _ALLOWED not in self.parts):
            raise self.parts["TYPE"].line.error(f"TYPE {show(kind)} is not supported")
        if kind in _CAPACITATED:
            self._needed("CAPACITY", "CAPACITY_SECTION", why=f"TYPE {kind}")
            self._needed("DEMAND_SECTION", why=f"TYPE {kind}")
        if kind.endswith("TW"):
            self._needed("TIME_WINDOW_SECTION", why=f"TYPE {kind}")
        return kind

    def _node(self, row: Line, word: str) -> int:
        if (node := row.value(word, node_number, "node")) not in self.nodes:
            raise row.error(f"there is no node {node}; they run from {self.nodes[0]} to {self.nodes[-1]}")
        return node

    def _depots(self) -> list[int]:
        if "DEPOT_SECTION" not in self.parts:
            if self.kind not in _TOURS:
                self.notes.append(f"there is no DEPOT_SECTION, so node {self.nodes[0]} is the depot")
            return [self.nodes[0]]
        section = self.parts["DEPOT_SECTION"]
        depots = [self._node(row, word) for row in section.rows for word in row.text.split() if word != "-1"]
        if not depots:
            raise section.line.error("DEPOT_SECTION names no depot")
        return list(dict.fromkeys(depots))

    def _roads(self) -> dict[str, Any]:
        kind = self._needed("EDGE_WEIGHT_TYPE")
        scale = self.parts["SCALE"].value(values.whole(1, 10**9)) if "SCALE" in self.parts else 1
        if "SCALE" in self.parts:
            self.notes.append(f"costs are in the file's own unit; LKH-3 counts them {scale} times as large")
        if kind.word == "EXPLICIT":
            layout = self._needed("EDGE_WEIGHT_FORMAT", why="EXPLICIT")
            matrix = self._needed("EDGE_WEIGHT_SECTION", why="EXPLICIT").matrix(len(self.nodes), layout)
            drawn = self.parts.get("NODE_COORD_SECTION") or self.parts.get("DISPLAY_DATA_SECTION")
            return {
                "locations": self._locations(self._points(drawn)) if drawn else [{"id": node} for node in self.nodes],
                "matrix": np.floor(scale * matrix + 0.5) / scale if "SCALE" in self.parts else matrix,
            }
        if kind.word not in weights.TYPES:
            choices = ", ".join([*weights.TYPES, "EXPLICIT"])
            raise kind.line.error(f"EDGE_WEIGHT_TYPE {show(kind.word)} is not supported; these are: {choices}")
        if "EDGE_WEIGHT_SECTION" in self.parts:
            raise kind.line.error("the file has an EDGE_WEIGHT_SECTION, so EDGE_WEIGHT_TYPE needs to be EXPLICIT")
        points = self._points(self._needed("NODE_COORD_SECTION", why=kind.word), weights.axes_of(kind.word))
        return {"locations": self._locations(points), **weights.roads(kind.word, scale, points)}

    def _points(self, section: Part, axes: str = "xy") -> Floats:
        return np.array(section.table(self.nodes, "node", dict.fromkeys(axes, values.real)))

    def _locations(self, points: Floats) -> list[dict[str, Any]]:
        return [{"id": node, "x": x, "y": y} for node, (x, y, *_) in zip(self.nodes, points.tolist(), strict=True)]

    def _loads(self, name: str, numbers: range, what: str) -> list[Any]:
        """A list of amounts for each row."""
        if name not in self.parts:
            return [None] * len(numbers)
        rows = self.parts[name].numbered(numbers, what)
        word = name.removesuffix("_SECTION").lower()
        width = min(len(rows[0].text.split()), limits.DIMENSIONS)
        columns = [f"{word} {k + 1}" for k in range(width)] if width > 1 else [word]
        return [row.fields(dict.fromkeys(columns, values.amount if what == "node" else _ceiling)) for row in rows]

    def _one_or_each(self, name: str, numbers: range, what: str, convert: Callable[[str], Any]) -> list[Any]:
        section = self.parts.get(f"{name}_SECTION")
        if section is None:
            return [self.parts[name].value(convert) if name in self.parts else None] * len(numbers)
        if name in self.parts:
            raise section.line.error(f"the file has both {name} and {section.name}; keep one")
        if name == "CAPACITY":
            return self._loads(section.name, numbers, what)
        return [value for (value,) in section.table(numbers, what, {name: convert})]

    def _windows(self) -> list[Any]:
        if "TIME_WINDOW_SECTION" not in self.parts:
            return [None] * len(self.nodes)
        windows = []
        for row in self.parts["TIME_WINDOW_SECTION"].numbered(self.nodes, "node"):
            opens, closes = row.fields({"earliest": values.amount, "latest": _ceiling})
            if closes < opens:
                raise row.error(f"the window closes at {show(closes)}, before it opens at {show(opens)}")
            windows.append([opens, None if closes == inf else closes])
        return windows

    def _check_depots(self, demands: list[Any], services: list[Any]) -> None:
        for depot in self.depots:
            if any(demands[self.nodes.index(depot)] or ()):
                raise self.parts["DEMAND_SECTION"].line.error(
                    f"the depot, node {depot}, has a demand; is it the depot?"
                )
            if "SERVICE_TIME_SECTION" in self.parts and services[self.nodes.index(depot)]:
                section = self.parts["SERVICE_TIME_SECTION"]
                raise section.line.error(
                    f"{section.name} gives the depot, node {depot}, a time, which is not supported"
                )

    def _homes(self) -> list[int]:
        """Each vehicle's depot."""
        sizes = [len(self.parts[name].rows) for name in (*_PER_VEHICLE, _ALLOWED) if name in self.parts]
        if "VEHICLES" in self.parts:
            size = self.parts["VEHICLES"].value(values.whole(1, limits.VEHICLES))
        elif sizes or self.kind in _TOURS:
            size = max([1, *sizes])
            limits.require_at_most(size, limits.VEHICLES, "vehicles", self.source)
        else:
            each = free_fleet(len(self.nodes) - len(self.depots), len(self.depots))
            return [depot for depot in self.depots for _ in range(each)]
        if len(self.depots) == 1 and "VEHICLES_DEPOT_SECTION" not in self.parts:
            return self.depots * size
        section = self._needed("VEHICLES_DEPOT_SECTION", why="a given fleet with several depots")
        homes = []
        for row in section.numbered(range(1, size + 1), "vehicle"):
            homes.append(self._node(row, row.text))
            if homes[-1] not in self.depots:
                raise row.error(f"node {homes[-1]} is not in DEPOT_SECTION")
        return homes

    def _vehicles(self, windows: list[Any], serviced: bool) -> list[dict[str, Any]]:
        vehicles: list[dict[str, Any]] = [
            {"start": home, "end": None if self.kind == "OVRP" else home, "shift": windows[self.nodes.index(home)]}
            for home in self._homes()
        ]
        numbers = range(1, len(vehicles) + 1)
        for name, key in VEHICLE_FIELDS.items():
            for vehicle, value in zip(vehicles, self._one_or_each(name, numbers, "vehicle", _unlimited), strict=True):
                vehicle[key] = value
        for name in _ROUTE_LIMITS:
            if part := self.parts.get(name) or self.parts.get(f"{name}_SECTION"):
                # A shift starts at a fixed time and counts service, so it cannot stand for these.
                if windows[0] or (serviced and name == "VEHICLES_MAX_DISTANCE"):
                    other = "time windows" if windows[0] else "service times"
                    raise part.line.error(f"{part.name} together with {other} is not supported")
                for vehicle, limit in zip(vehicles, self._one_or_each(name, numbers, "vehicle", _limit), strict=True):
                    vehicle["shift"] = [0, min(limit, vehicle["shift"][1]) if vehicle["shift"] else limit]
        return vehicles

    def _allowed(self, size: int) -> dict[int, list[int]]:
        """The vehicles that may serve each node, unless all may."""
        if _ALLOWED not in self.parts:
            return {}
        allowed: dict[int, list[int]] = {node: [] for node in self.nodes}
        for vehicle, row in enumerate(self.parts[_ALLOWED].numbered(range(1, size + 1), "vehicle"), 1):
            for node in {self._node(row, word) for word in row.text.split()}:
                allowed[node].append(vehicle)
        return {node: vehicles for node, vehicles in allowed.items() if len(vehicles) < size}


def _unlimited(word: str) -> float:
    """A number, where ours for no limit becomes the document's."""
    return values.BOUNDLESS if (number := values.finite(word)) == NO_LIMIT else number


def _ceiling(word: str) -> float:
    return values.ceiling(_unlimited(word))


def _limit(word: str) -> float:
    if (limit := _unlimited(word)) <= 0:
        raise ValueError(f"needs a number above 0, not {word}; for no limit leave it out")
    return limit


def _locate(keys: Keys) -> str | None:
    names = {"matrix": "EDGE_WEIGHT_SECTION", "demand": "DEMAND_SECTION"} | {
        k: name for name, k in VEHICLE_FIELDS.items()
    }
    return names.get(str(keys[-1])) if keys else None
