"""Simple proofs that an instance has no plan, or that no plan can serve a customer, in the user's terms.

Each holds for every instance: none assumes the triangle inequality, a steady speed or that a vehicle is used.
They run before every search, so they work on arrays and on groups of customers with the same allowed vehicles.
"""

from collections.abc import Iterator, Sequence

from twovrp_cli.model.instance import Instance
from twovrp_cli.model.reasons.counts import broken_balance, too_few_vehicles
from twovrp_cli.model.reasons.groups import Group, Verdict, group_by_vehicles
from twovrp_cli.model.reasons.links import contradictory_links
from twovrp_cli.model.reasons.reach import out_of_reach
from twovrp_cli.model.reasons.room import overloaded_fleet, oversized


def why_infeasible(instance: Instance, required: Sequence[int] | None = None) -> str | None:
    """A reason, or None if no simple one holds; there may still be no plan that serves the `required` customers."""
    if required is None:
        required = [c for request in instance.requests() if request.is_required for c in request.customers]
    groups = group_by_vehicles(instance, sorted(required))
    return next(_reasons(instance, groups), None) if groups else None


def _reasons(instance: Instance, groups: list[Group]) -> Iterator[str]:
    for proof in (too_few_vehicles, oversized):
        yield from (verdict.what for _, verdict in proof(instance, groups))
    yield from filter(
        None, (proof(instance, groups) for proof in (overloaded_fleet, broken_balance, contradictory_links))
    )
    yield from (verdict.what for _, verdict in out_of_reach(instance, groups))


def why_unservable(instance: Instance, customers: Sequence[int]) -> dict[int, Verdict]:
    """For those of these customers that a simple proof shuts out of every plan."""
    reasons: dict[int, Verdict] = {}
    for proof in (too_few_vehicles, oversized, out_of_reach):
        if groups := group_by_vehicles(instance, [customer for customer in customers if customer not in reasons]):
            reasons |= proof(instance, groups)
    return reasons
