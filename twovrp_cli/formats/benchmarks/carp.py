"""Reads the Valencia format for capacitated arc routing. Each required edge becomes a customer with two ends."""

import re
from typing import NamedTuple

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks.lines import Line, by_line, free_fleet
from twovrp_cli.formats.benchmarks.sections import Part, split_parts
from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats

SIGN = re.compile(r"^[ \t]*(?:LISTA_)?ARISTAS_REQ[ \t]*:", re.M | re.I)

_NEEDED = ("VERTICES", "ARISTAS_REQ", "CAPACIDAD", "DEPOSITO")
# VEHICULOS is only a lower bound, and COSTE_TOTAL_REQ is wrong in published files.
_OTHERS = ("NOMBRE", "COMENTARIO", "ARISTAS_NOREQ", "VEHICULOS", "TIPO_COSTES_ARISTAS", "COSTE_TOTAL_REQ")
_KNOWN = frozenset((*_NEEDED, *_OTHERS, "LISTA_ARISTAS_REQ", "LISTA_ARISTAS_NOREQ"))
_EDGE = re.compile(r"\(\s*([0-9]+)\s*,\s*([0-9]+)\s*\)\s*coste\s+(\S+)(?:\s+demanda\s+(\S+))?", re.I)


class _Edge(NamedTuple):
    left: int
    right: int
    cost: float
    demand: float


def read_carp(text: str, source: str) -> Draft:
    parts = split_parts(text, source, _KNOWN)
    for name in _NEEDED:
        if name not in parts:
            raise InputError(f"{source}: {name} is missing; is the file cut short?")
    if (costs := parts.get("TIPO_COSTES_ARISTAS")) and costs.word != "EXPLICITOS":
        raise costs.line.error(f"{costs.name} {show(costs.word)} is not supported")
    size = parts["VERTICES"].value(values.whole(1, limits.LOCATIONS))
    depot = parts["DEPOSITO"].value(lambda word: _vertex(word, size))
    required, rows = _edges(parts, "ARISTAS_REQ", size)
    others, _ = _edges(parts, "ARISTAS_NOREQ", size)
    vertices = [depot, *sorted({end for edge in required for end in edge[:2]} - {depot})]
    document = {
        "name": parts["NOMBRE"].text or None if "NOMBRE" in parts else None,
        "comment": parts["COMENTARIO"].text or None if "COMENTARIO" in parts else None,
        "locations": [{"id": vertex} for vertex in vertices],
        "matrix": _shortest_paths(required + others, size, vertices),
        "vehicles": [{"capacity": parts["CAPACIDAD"].value(values.amount)}] * free_fleet(len(required)),
        "customers": [
            {"id": number, "left": edge.left, "right": edge.right, "forward": edge.cost, "demand": edge.demand}
            for number, edge in enumerate(required, 1)
        ],
    }
    return Draft(document, source, locate=by_line({"customers": rows}))


def _vertex(word: str, size: int) -> int:
    if (vertex := values.whole(1)(word)) > size:
        raise ValueError(f"there is no vertex {vertex}, since VERTICES is {size}")
    return vertex


def _edges(parts: dict[str, Part], name: str, size: int) -> tuple[list[_Edge], list[Line]]:
    rows = parts[f"LISTA_{name}"].rows if f"LISTA_{name}" in parts else []
    if name in parts and (stated := parts[name].value(values.whole(0))) != len(rows):
        raise parts[name].line.error(f"{name} is {stated}, but LISTA_{name} has {len(rows)} edges")
    required = name == "ARISTAS_REQ"
    edges = []
    for row in rows:
        match = _EDGE.fullmatch(row.text)
        demand = row.value(match[4], values.amount, "demanda") if match and match[4] else None
        if not match or (demand is None if required else demand):
            shape = "( 1, 2) coste 3 demanda 4" if required else "( 1, 2) coste 3"
            raise row.error(f"needs an edge such as '{shape}', not {show(row.text)}")
        left, right = (row.value(match[k], lambda word: _vertex(word, size), "edge") for k in (1, 2))
        edges.append(_Edge(left, right, row.value(match[3], values.amount, "coste"), demand or 0.0))
    return edges, rows


def _shortest_paths(edges: list[_Edge], size: int, vertices: list[int]) -> list[Floats]:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    # A sparse matrix would add parallel edges up, so the cheapest is written last and wins.
    costs = {(edge.left, edge.right): edge.cost for edge in sorted(edges, key=lambda edge: -edge.cost)}
    ends = np.array(list(costs), np.int32).reshape(-1, 2)
    graph = csr_array((np.array(list(costs.values()), np.float64), (ends[:, 0], ends[:, 1])), (size + 1, size + 1))
    blocks = np.array_split(vertices, 1 + len(vertices) // 500)
    return [row for block in blocks for row in dijkstra(graph, directed=False, indices=block)[:, vertices]]
