"""What the families share: checked arguments, random streams and two-period customers."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats

Document = dict[str, Any]

MOST_POINTS = 10_000
# A document holds its matrix as Python numbers, at about 30 bytes each.
MOST_MATRIX_ROWS = 2_000


def require(name: str, value: Any, least: int, most: int | None = None) -> None:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not (whole and value >= least and (most is None or value <= most)):
        span = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{name}: needs a whole number {span}, not {value!r}")


def stream(seed: int, *family: int) -> np.random.Generator:
    """Random numbers that differ between families and sizes, also for one seed."""
    require("seed", seed, 0)
    return np.random.default_rng([seed, *family])


def apart(points: Any) -> Floats:
    return np.linalg.norm(points[:, None] - points[None], axis=2)


def locations(points: Any) -> list[Document]:
    return [{"id": node, "x": x, "y": y} for node, (x, y) in enumerate(points.tolist(), 1)]


def two_period_customers(twice: Iterable[bool]) -> list[Document]:
    """Customers at locations 2, 3, ..., of which the marked ones are visited in both periods."""
    return [{"id": node, "visits": 2} if both else {"id": node} for node, both in enumerate(twice, 2)]
