"""The evaluator's view of a vehicle's floor."""

from collections.abc import Sequence

from twovrp_cli.model.instance import Customer, Vehicle
from twovrp_cli.model.plan import Placements


def lay_out(
    vehicle: Vehicle, customers: Sequence[Customer], given: Sequence[Placements | None]
) -> tuple[list[Placements | None], list[str]]:
    """Each stop's placements (None without items or a floor), and the `floor:` violations.

    Given placements are checked; where a stop with items has none, a layout is searched for.
    """
    if vehicle.floor is not None and any(customer.items for customer in customers):
        raise NotImplementedError("floor loading is not built yet")
    return [None] * len(customers), []
