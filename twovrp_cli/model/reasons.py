"""Simple proofs that an instance has no plan, in the user's terms."""

from twovrp_cli.model.instance import Instance


def why_infeasible(instance: Instance) -> str | None:
    for customer in instance.customers:
        allowed = len(instance.vehicles if customer.vehicles is None else customer.vehicles)
        if customer.visits > allowed:
            return f"customer {customer.id} needs {customer.visits} visits, but only {allowed} vehicles may serve it"
    return None
