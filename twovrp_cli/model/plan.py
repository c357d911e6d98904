"""A plan before pricing: who visits whom, in what order and direction."""

from typing import NamedTuple

Placements = tuple[tuple[float, float], ...]


class Visit(NamedTuple):
    customer: int  # position in `Instance.customers`
    reversed: bool = False
    placements: Placements | None = None  # None leaves the layout to the evaluator


# One route for each of the instance's vehicles, in their order. It may be partial or break rules.
Plan = tuple[tuple[Visit, ...], ...]
