"""Seeded families of instances. Each generator returns a document for `read`."""

from collections.abc import Callable
from typing import Any

from twovrp_cli.generators import euclidean, fleet, kalmanson, variant

GENERATORS: dict[str, Callable[..., dict[str, Any]]] = {
    "kalmanson": kalmanson.generate,
    "euclidean": euclidean.generate,
    "fleet": fleet.generate,
    "variant": variant.generate,
}
