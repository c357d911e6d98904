"""VRPLIB's type VRPB: a route makes all its deliveries before its pickups, the *backhauls*, and makes at least one."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from twovrp_cli.formats.benchmarks.lines import Line
from twovrp_cli.formats.benchmarks.sections import Part
from twovrp_cli.formats.document.builder import build_instance
from twovrp_cli.formats.draft import Draft

LINEHAUL, BACKHAUL = 1, 2  # stages


def listed_nodes(section: Part, node: Callable[[Line, str], int]) -> set[int]:
    """LKH-3 lists the backhauls and ends with -1. It is empty if each node has a row with its amount, as in PyVRP."""
    words = [(row, word) for row in section.rows for word in row.text.split()]
    return {node(*pair) for pair in words[:-1]} if words and words[-1][1] == "-1" else set()


def moved(demands: list[Any], is_backhaul: list[bool]) -> tuple[list[Any], list[Any]]:
    """The demands and the pickups, where one section holds both."""
    pairs = list(zip(demands, is_backhaul, strict=True))
    return [None if back else own for own, back in pairs], [own if back else None for own, back in pairs]


def in_stages(demands: list[Any], pickups: list[Any], section: Part) -> dict[str, list[Any]]:
    loads = list(zip(map(np.any, demands), map(np.any, pickups), strict=True))
    if any(map(all, loads)):
        raise section.line.error("under TYPE VRPB no node has both a demand and a backhaul; is it TYPE VRPSPD?")
    is_backhaul = (back or demand is None for demand, (_, back) in zip(demands, loads, strict=True))
    return {"demand": demands, "pickup": pickups, "stage": [BACKHAUL if back else LINEHAUL for back in is_backhaul]}


def without_roads_to_backhauls(draft: Draft) -> Draft:
    """From any depot."""
    instance = build_instance(draft, "")
    matrix = instance.distance_matrix(instance.vehicles[0]).copy()
    depots = list({vehicle.start or 0 for vehicle in instance.vehicles})
    matrix[np.ix_(depots, [customer.left for customer in instance.customers if customer.stage == BACKHAUL])] = inf
    return replace(draft, document=draft.document | {"metric": None, "matrix": matrix})
