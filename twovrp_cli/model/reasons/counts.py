"""Proofs that count visits and vehicles."""

import numpy as np

from twovrp_cli.model.instance import Instance
from twovrp_cli.model.reasons.ties import Tie
from twovrp_cli.model.wording import counted


def too_few_vehicles(instance: Instance, ties: list[Tie]) -> str | None:
    for tie in ties:
        if tie.visits.max() > len(tie.vehicles):
            customer = instance.customers[tie.customers[tie.visits.argmax()]]
            if len(tie.vehicles):
                allowed = f"only {counted(len(tie.vehicles), 'vehicle')} may serve it"
                return f"customer {customer.id} needs {customer.visits} visits by different vehicles, but {allowed}"
            if customer.vehicles == frozenset():
                return f"no vehicle may serve customer {customer.id}"
            return f"no vehicle may drive through customer {customer.id}, forward or backward"
    return None


def broken_balance(instance: Instance, ties: list[Tie]) -> str | None:
    if instance.balance is None:
        return None
    balance, fleet = instance.balance, len(instance.vehicles)
    least, most = np.zeros(fleet, int), np.zeros(fleet, int)
    for tie in ties:
        least[tie.vehicles] += len(tie.forced)
        most[tie.vehicles] += len(tie.customers)
    stops = sum(int(tie.visits.sum()) for tie in ties)
    if balance >= stops:
        return None
    if balance == 0 and stops % fleet:
        return (
            f"a balance of 0 needs equal numbers of stops, but {fleet} vehicles cannot share {counted(stops, 'stop')}"
        )
    busiest, idlest = (instance.vehicles[vehicle].id for vehicle in (least.argmax(), most.argmin()))
    opening = f"the tied customers break the balance of {balance}"
    must = f"vehicle {busiest} must make {counted(least.max(), 'stop')}"
    may = f"vehicle {idlest} can make at most {counted(most.min(), 'stop')}"
    if least.max() - most.min() > balance:
        return f"{opening}: {must}, and {may}"
    if np.maximum(least, least.max() - balance).sum() > stops:
        return f"{opening}: {must} of the {stops}, which leaves too few for the others"
    if np.minimum(most, most.min() + balance).sum() < stops:
        return f"{opening}: {may} of the {stops}, which leaves too many for the others"
    return None
