"""A broken rule, and where it is broken."""

from typing import NamedTuple

from twovrp_cli.model.instance import Customer, Id, Vehicle


class Violation(NamedTuple):
    rule: str
    what: str  # the sentence, after the rule's name
    vehicle: Id | None = None
    stop: int | None = None  # a position in the `stops` of that vehicle's route, since a break or a reload has no id
    customer: Id | None = None

    @property
    def sentence(self) -> str:
        return f"{self.rule}: {self.what}"


def by_vehicle(
    rule: str, vehicle: Vehicle, does: str, stop: int | None = None, customer: Customer | None = None
) -> Violation:
    return Violation(rule, f"vehicle {vehicle.id} {does}", vehicle.id, stop, customer.id if customer else None)
