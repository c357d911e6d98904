"""Reads TSPLIB files, and VRPLIB files with the fields that CVRPLIB and PyVRP add."""

import re
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks import backhauls, pairs, weights
from twovrp_cli.formats.benchmarks import vrplib_fields as fields
from twovrp_cli.formats.benchmarks.lines import Line, free_fleet, node_number
from twovrp_cli.formats.benchmarks.sections import Part, split_parts
from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import Keys, show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats

SIGN = re.compile(r"^[ \t]*(?:[a-z_]+_SECTION[ \t:]*$|(?:DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:)", re.M | re.I)


def read_tsplib(text: str, source: str) -> Draft:
    return _File(split_parts(text, source, fields.KNOWN), source).draft()


class _File:
    def __init__(self, parts: dict[str, Part], source: str) -> None:
        self.parts, self.source = parts, source
        self.notes: list[str] = []
        self.kind = self._kind()
        size = self._needed("DIMENSION").value(values.whole(1, limits.LOCATIONS))
        rows = (row for name in fields.PER_NODE if name in parts for row in parts[name].rows)
        first = 0 if any(row.text.split()[0] == "0" for row in rows) else 1
        self.nodes = range(first, first + size)
        self.depots = self._depots()

    def draft(self) -> Draft:
        nodes, shipments = self._nodes()
        vehicles = self._vehicles(nodes)
        allowed = self._allowed(len(vehicles))
        customers = [{"id": k, **node, "vehicles": allowed.get(k)} for k, node in nodes.items() if k not in self.depots]
        texts = {name.lower(): self.parts[name].text or None for name in ("NAME", "COMMENT") if name in self.parts}
        rules = {"objective": "latency" if self.kind == "CCVRP" else None, "shipments": shipments}
        document = texts | self._roads() | {"vehicles": vehicles, "customers": customers} | rules
        draft = Draft(document, self.source, self.notes, _locate)
        return backhauls.without_roads_to_backhauls(draft) if self.kind == "VRPB" else draft

    def _nodes(self) -> tuple[dict[int, dict[str, Any]], list[dict[str, Any]]]:
        """Each node's keys, and the shipments."""
        if "LINEHAUL_SECTION" in self.parts and "DEMAND_SECTION" in self.parts:
            raise self.parts["LINEHAUL_SECTION"].line.error("the file has both DEMAND_SECTION and LINEHAUL_SECTION")
        sections = {
            "demand": "LINEHAUL_SECTION" if "LINEHAUL_SECTION" in self.parts else "DEMAND_SECTION",
            "pickup": "BACKHAUL_SECTION",
            "service": "SERVICE_TIME_SECTION",
        }
        columns = {
            **self._demands_and_pickups(sections),
            "service": self._one_or_each("SERVICE_TIME", self.nodes, "node", values.amount),
            "window": self._windows(),
            "release": self._one_or_each("RELEASE_TIME", self.nodes, "node", values.amount),
            # As in PyVRP, a customer without a prize must be served.
            "prize": [prize or None for prize in self._one_or_each("PRIZE", self.nodes, "node", values.amount)],
        }
        nodes = {node: {key: column[at] for key, column in columns.items()} for at, node in enumerate(self.nodes)}
        shipments: list[dict[str, Any]] = []
        if section := self.parts.get(fields.PAIRED):
            if self.kind not in (*fields.SHIPMENTS, *fields.PICKUPS) or any(map(any, columns.values())):
                cause = (
                    f"needs one of the types {', '.join(fields.SHIPMENTS + fields.PICKUPS)}, and no other data on nodes"
                )
                raise section.line.error(f"{section.name} {cause}")
            nodes, shipments = pairs.read_section(section, self.nodes, self.depots, self.kind)
            sections = dict.fromkeys(sections, section.name)
        self._check_depots(nodes, sections)
        return nodes, shipments

    def _demands_and_pickups(self, sections: dict[str, str]) -> dict[str, list[Any]]:
        demands = self._loads(sections["demand"], self.nodes, "node")
        if self.kind != "VRPB":
            return {"demand": demands, "pickup": self._loads(sections["pickup"], self.nodes, "node")}
        section = self._needed(sections["pickup"], why="TYPE VRPB")
        if listed := backhauls.listed_nodes(section, self._node):
            return backhauls.in_stages(*backhauls.moved(demands, [node in listed for node in self.nodes]), section)
        return backhauls.in_stages(demands, self._loads(section.name, self.nodes, "node"), section)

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
        if kind not in fields.TYPES or fields.MARKED_BY.get(kind, "TYPE") not in self.parts:
            raise self.parts["TYPE"].line.error(f"TYPE {show(kind)} is not supported")
        if kind in fields.CAPACITATED:
            self._needed("CAPACITY", "CAPACITY_SECTION", why=f"TYPE {kind}")
            self._needed("DEMAND_SECTION", "LINEHAUL_SECTION", why=f"TYPE {kind}")
        if kind in (*fields.SHIPMENTS, *fields.PICKUPS):
            self._needed(fields.PAIRED, "BACKHAUL_SECTION" if kind in fields.PICKUPS else "", why=f"TYPE {kind}")
        if "TW" in kind and fields.PAIRED not in self.parts:
            self._needed("TIME_WINDOW_SECTION", why=f"TYPE {kind}")
        return kind

    def _node(self, row: Line, word: str) -> int:
        if (node := row.value(word, node_number, "node")) not in self.nodes:
            raise row.error(f"there is no node {node}; they run from {self.nodes[0]} to {self.nodes[-1]}")
        return node

    def _depots(self) -> list[int]:
        if "DEPOT_SECTION" not in self.parts:
            if self.kind not in fields.TOURS:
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
        return [row.fields(dict.fromkeys(columns, values.amount if what == "node" else fields.ceiling)) for row in rows]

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
        rows = self.parts["TIME_WINDOW_SECTION"].numbered(self.nodes, "node")
        return [fields.window(row, *row.fields({"earliest": values.amount, "latest": fields.ceiling})) for row in rows]

    def _check_depots(self, nodes: dict[int, dict[str, Any]], sections: dict[str, str]) -> None:
        for depot, (key, name) in product(self.depots, sections.items()):
            if name in self.parts and np.any(nodes[depot].get(key)):
                cause = f"the depot, node {depot}, has a {key}; is it the depot?"
                timed = f"{name} gives the depot, node {depot}, a time, which is not supported"
                raise self.parts[name].line.error(timed if key == "service" else cause)

    def _homes(self) -> list[int]:
        """Each vehicle's depot."""
        sizes = [len(self.parts[name].rows) for name in fields.PER_VEHICLE if name in self.parts]
        if "VEHICLES" in self.parts:
            size = self.parts["VEHICLES"].value(values.whole(1, limits.VEHICLES))
        elif sizes or self.kind in fields.TOURS:
            size = max([1, *sizes])
            limits.require_at_most(size, limits.VEHICLES, "vehicles", self.source)
        else:
            each = free_fleet(len(self.nodes) - len(self.depots), len(self.depots))
            return [depot for depot in self.depots for _ in range(each)]
        if len(self.depots) == 1 and "VEHICLES_DEPOT_SECTION" not in self.parts:
            return self.depots * size
        section = self._needed("VEHICLES_DEPOT_SECTION", why="a given fleet with several depots")
        return [self._depot(row, row.text) for row in section.numbered(range(1, size + 1), "vehicle")]

    def _depot(self, row: Line, word: str) -> int:
        if (node := self._node(row, word)) not in self.depots:
            raise row.error(f"node {node} is not in DEPOT_SECTION")
        return node

    def _vehicles(self, nodes: dict[int, dict[str, Any]]) -> list[dict[str, Any]]:
        vehicles: list[dict[str, Any]] = [
            {"start": home, "end": None if self.kind == "OVRP" else home, "shift": nodes[home]["window"]}
            for home in self._homes()
        ]
        numbers = range(1, len(vehicles) + 1)
        for name, key in fields.VEHICLE_FIELDS.items():
            for vehicle, value in zip(
                vehicles, self._one_or_each(name, numbers, "vehicle", fields.unlimited), strict=True
            ):
                vehicle[key] = value
        self._limit_routes(vehicles, {key for node in nodes.values() for key, value in node.items() if value})
        self._allow_reloads(vehicles)
        return vehicles

    def _limit_routes(self, vehicles: list[dict[str, Any]], keys: set[str]) -> None:
        """Where no vehicle can have to wait, a limit on the duration is the end of a shift."""
        waits, numbers = bool(keys & {"window", "release"}), range(1, len(vehicles) + 1)
        for name in fields.ROUTE_LIMITS:
            if not (part := self.parts.get(name) or self.parts.get(f"{name}_SECTION")):
                continue
            if name == "DISTANCE" and waits:
                # It counts driving and service, but not waiting.
                raise part.line.error("DISTANCE together with time windows or release times is not supported")
            for vehicle, limit in zip(vehicles, self._one_or_each(name, numbers, "vehicle", fields.limit), strict=True):
                if name == "VEHICLES_MAX_DISTANCE" and (waits or "service" in keys):
                    vehicle["max_distance"] = limit
                elif waits:
                    vehicle |= {"max_duration": limit, "flexible_start": True}
                else:
                    vehicle["shift"] = [0, min(limit, vehicle["shift"][1]) if vehicle["shift"] else limit]

    def _allow_reloads(self, vehicles: list[dict[str, Any]]) -> None:
        numbers = range(1, len(vehicles) + 1)
        most = self._one_or_each("VEHICLES_MAX_RELOADS", numbers, "vehicle", values.whole(0))
        if fields.RELOADS not in self.parts and not any(most):
            return
        rows = self._needed(fields.RELOADS, why="VEHICLES_MAX_RELOADS").numbered(numbers, "vehicle")
        for vehicle, row, limit in zip(vehicles, rows, most, strict=True):
            if row.text and limit != 0:
                places = [self._depot(row, word) for word in row.text.split()]
                vehicle["reload"] = {"at": places, "limit": None if limit == fields.NO_LIMIT else limit}

    def _allowed(self, size: int) -> dict[int, list[int]]:
        """The vehicles that may serve each node, unless all may."""
        if fields.ALLOWED not in self.parts:
            return {}
        allowed: dict[int, list[int]] = {node: [] for node in self.nodes}
        for vehicle, row in enumerate(self.parts[fields.ALLOWED].numbered(range(1, size + 1), "vehicle"), 1):
            for node in {self._node(row, word) for word in row.text.split()}:
                allowed[node].append(vehicle)
        return {node: vehicles for node, vehicles in allowed.items() if len(vehicles) < size}


def _locate(keys: Keys) -> str | None:
    names = {"matrix": "EDGE_WEIGHT_SECTION", "demand": "DEMAND_SECTION"} | {
        k: name for name, k in fields.VEHICLE_FIELDS.items()
    }
    return names.get(str(keys[-1])) if keys else None
