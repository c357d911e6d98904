"""Simple proofs that an instance has no plan, in the user's terms.

Each holds for every instance: none assumes the triangle inequality, a steady speed or that a vehicle leaves home.
They run before every search, so they work on arrays and on groups of customers with the same allowed vehicles.
"""

from twovrp_cli.model.instance import Instance
from twovrp_cli.model.reasons.counts import broken_balance, too_few_vehicles
from twovrp_cli.model.reasons.reach import out_of_reach
from twovrp_cli.model.reasons.room import lack_of_room
from twovrp_cli.model.reasons.ties import group_by_ties


def why_infeasible(instance: Instance) -> str | None:
    """A reason, or None if no simple one holds; there may still be no plan."""
    ties = group_by_ties(instance)
    if not ties:
        return None
    for proof in (too_few_vehicles, lack_of_room, broken_balance, out_of_reach):
        if reason := proof(instance, ties):
            return reason
    return None
