"""Proofs that count visits and vehicles."""

import numpy as np

from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.reasons.groups import Group, Verdict, Verdicts
from twovrp_cli.model.wording import counted


def too_few_vehicles(instance: Instance, groups: list[Group]) -> Verdicts:
    for group in groups:
        days = {instance.vehicles[vehicle].day for vehicle in group.vehicles} - {None}
        for position in group.customers.tolist():
            customer = instance.customers[position]
            if len(group.vehicles) == 0:
                yield position, _why_nobody(instance, customer)
            elif customer.patterns:
                if not any(days.issuperset(pattern) for pattern in customer.patterns):
                    what = f"each pattern of customer {customer.id} has a day on which no vehicle may serve it"
                    yield position, Verdict(what, "another pattern, or a vehicle on that day,")
            elif days and customer.visits > len(days):
                allowed = f"it can be served on only {counted(len(days), 'day')}"
                what = f"customer {customer.id} needs {customer.visits} visits on different days, but {allowed}"
                yield position, Verdict(what, "fewer visits or a vehicle on another day")
            elif customer.visits > len(group.vehicles):
                needs = f"customer {customer.id} needs {customer.visits} visits by different vehicles"
                what = f"{needs}, but only {counted(len(group.vehicles), 'vehicle')} may serve it"
                yield position, Verdict(what, "fewer visits or another vehicle")
    yield from _split_shipments(instance, groups)


def _why_nobody(instance: Instance, customer: Customer) -> Verdict:
    if not any(set(customer.skills) <= set(vehicle.skills) for vehicle in instance.vehicles):
        what = f"no vehicle has all the skills that customer {customer.id} needs: {', '.join(customer.skills)}"
        return Verdict(what, f"a vehicle with {' and '.join(customer.skills)}")
    if not any(customer.allows(v) and customer.suits(vehicle) for v, vehicle in enumerate(instance.vehicles)):
        return Verdict(f"no vehicle may serve customer {customer.id}", "allowing it another vehicle or day")
    return Verdict(
        f"no vehicle may drive through customer {customer.id}, forward or backward", "allowing one direction"
    )


def _split_shipments(instance: Instance, groups: list[Group]) -> Verdicts:
    fleets = {c: group.vehicles for group in groups if instance.shipments for c in group.customers.tolist()}
    for ends in (shipment[:2] for shipment in instance.shipments):
        if all(len(fleets.get(end, ())) for end in ends) and set(fleets[ends[0]]).isdisjoint(fleets[ends[1]]):
            origin, destination = (instance.customers[end].id for end in ends)
            what = f"no vehicle may serve both ends of the shipment from {origin} to {destination}"
            yield ends[0], Verdict(what, "a vehicle that may serve both")


def broken_balance(instance: Instance, groups: list[Group]) -> str | None:
    """Only where the number of stops is known."""
    if instance.balance is None or "split" in instance.keys_in_use:
        return None
    if sum(group.visits.sum() for group in groups) < sum(c.most_visits for c in instance.customers):
        return None
    balance, fleet = instance.balance, len(instance.vehicles)
    least, most = np.zeros(fleet, int), np.zeros(fleet, int)
    for group in groups:
        least[group.vehicles] += len(group.forced)
        most[group.vehicles] += len(group.customers)
    stops = sum(int(group.visits.sum()) for group in groups)
    if balance >= stops:
        return None
    if balance == 0 and stops % fleet:
        return (
            f"a balance of 0 needs equal numbers of stops, but {fleet} vehicles cannot share {counted(stops, 'stop')}"
        )
    busiest, idlest = (instance.vehicles[vehicle].id for vehicle in (least.argmax(), most.argmin()))
    opening = f"the customers that only certain vehicles may serve break the balance of {balance}"
    must = f"vehicle {busiest} must make {counted(least.max(), 'stop')}"
    may = f"vehicle {idlest} can make at most {counted(most.min(), 'stop')}"
    if least.max() - most.min() > balance:
        return f"{opening}: {must}, and {may}"
    if np.maximum(least, least.max() - balance).sum() > stops:
        return f"{opening}: {must} of the {stops}, which leaves too few for the others"
    if np.minimum(most, most.min() + balance).sum() < stops:
        return f"{opening}: {may} of the {stops}, which leaves too many for the others"
    return None
