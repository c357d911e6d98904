"""The evaluator's view of a plan as a whole: who is served, by whom and on which days, and who is left out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import fsum, isclose

from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.plan import OnDuty, Plan, Visit, visits_of
from twovrp_cli.model.result import Unserved
from twovrp_cli.model.terms import Link, Request
from twovrp_cli.model.violation import Violation, by_vehicle
from twovrp_cli.model.wording import counted


class Coverage:
    def __init__(self, instance: Instance, plan: Plan, partial: bool) -> None:
        self._instance = instance
        # For each customer, the vehicle of each visit and its position among the route's stops.
        self._visits: list[list[tuple[int, int]]] = [[] for _ in instance.customers]
        self._amounts: dict[int, list[float]] = {}  # of the visits to each customer whose order may be split
        for vehicle, route in enumerate(plan):
            for stop, entry in enumerate(entry for entry in route if not isinstance(entry, OnDuty)):
                if isinstance(entry, Visit):
                    self._visits[entry.customer].append((vehicle, stop))
                    if (customer := instance.customers[entry.customer]).is_divisible:
                        self._amounts.setdefault(entry.customer, []).append(
                            customer.with_amount(entry.amount).demand[0]
                        )
        self.violations: list[Violation] = []
        self.left_out: list[Request] = []
        for request in instance.requests():
            if request.is_optional(partial) and not any(self._visits[c] for c in request.customers):
                self.left_out.append(request)
            else:
                self.violations += self._faults(request)
        self.violations += (violation for link in instance.links for violation in self._wrong_vehicles(link))
        self.violations += imbalance(instance, [len(visits_of(route)) for route in plan])

    @property
    def lost_prizes(self) -> float:
        return fsum(request.prize or 0.0 for request in self.left_out)

    @property
    def change_costs(self) -> float:
        pairs = zip(self._instance.customers, self._visits, strict=True)
        return fsum(customer.cost_of_change(vehicle) for customer, visits in pairs for vehicle, _ in visits)

    @property
    def unserved(self) -> tuple[Unserved, ...]:
        reasons = {
            c: _why_left_out(self._instance, request)
            for request in self.left_out
            if not request.is_kept
            for c in request.customers
        }
        return tuple(Unserved(self._instance.customers[c].id, reasons[c]) for c in sorted(reasons))

    def _faults(self, request: Request) -> Iterator[Violation]:
        for position in request.customers:
            if position in self._amounts:
                yield from _amount_faults(self._instance.customers[position], self._amounts[position])
            else:
                yield from self._visit_faults(self._instance.customers[position], self._visits[position])
        is_shipment = request.customers[0] in self._instance.shipment_of
        if is_shipment and all(len(self._visits[end]) == 1 for end in request.customers):
            (one, first), (other, second) = (self._visits[end][0] for end in request.customers)
            origin, destination = (self._instance.customers[end] for end in request.customers)
            vehicle, partner = (self._instance.vehicles[position] for position in (one, other))
            if one != other:
                what = f"collects at {origin.id}, but vehicle {partner.id} delivers to {destination.id}"
                yield by_vehicle("shipment", vehicle, what, first, origin)
            elif second < first:
                what = f"delivers to {destination.id} before it collects at {origin.id}"
                yield by_vehicle("shipment", vehicle, what, second, destination)

    def _wrong_vehicles(self, link: Link) -> Iterator[Violation]:
        if len(self._visits[link.first]) != 1 or len(self._visits[link.then]) != 1:
            return
        ((one, _),), ((other, stop),) = self._visits[link.first], self._visits[link.then]
        first, then = self._instance.customers[link.first], self._instance.customers[link.then]
        vehicle, partner = self._instance.vehicles[other], self._instance.vehicles[one]
        if link.vehicle == "same" and one != other:
            what = f"and vehicle {partner.id} serves {first.id}, but they need the same vehicle"
        elif link.vehicle == "different" and one == other:
            what = f"and customer {first.id}, but they need different vehicles"
        elif link.is_meeting and vehicle.day != partner.day:
            what = f"on {vehicle.day}, and {first.id} is served on {partner.day}, but they need to start at one time"
        else:
            return
        yield by_vehicle("link", vehicle, f"serves customer {then.id} {what}", stop, then)

    def _visit_faults(self, customer: Customer, visits: list[tuple[int, int]]) -> Iterator[Violation]:
        vehicles, servers = self._instance.vehicles, [vehicle for vehicle, _ in visits]
        days = [day for vehicle in servers if (day := vehicles[vehicle].day) is not None]
        if not customer.patterns and len(servers) != customer.visits:
            yield _of_customer("visits", customer, f"needs {counted(customer.visits, 'visit')} and gets {len(servers)}")
        elif customer.patterns and set(days) not in map(set, customer.patterns):
            served = "+".join(day for day in self._instance.days if day in days) or "no day"
            allowed = "; ".join("+".join(pattern) for pattern in customer.patterns)
            yield _of_customer("patterns", customer, f"is served on {served}, and its patterns are {allowed}")
        if len(servers) < 2:
            return
        for vehicle in sorted(vehicle for vehicle, count in Counter(servers).items() if count > 1):
            _, again = visits[servers.index(vehicle) + 1]
            what = f"serves customer {customer.id} more than once"
            yield by_vehicle("visits", vehicles[vehicle], what, again, customer)
        for day, count in Counter(vehicles[vehicle].day for vehicle in dict.fromkeys(servers)).items():
            if day is not None and count > 1:
                yield _of_customer("visits", customer, f"is served more than once on {day}")


def _amount_faults(customer: Customer, amounts: list[float]) -> Iterator[Violation]:
    order = customer.demand[0]
    if not isclose(fsum(amounts), order, rel_tol=1e-9):
        yield _of_customer("split", customer, f"needs {order:.10g} and gets {fsum(amounts):.10g}")
    if odd := [amount for amount in amounts if amount <= 0 or (order.is_integer() and not amount.is_integer())]:
        what = "a whole number above 0, as its demand is" if order.is_integer() else "above 0"
        yield _of_customer("split", customer, f"gets an amount of {odd[0]:.10g}, which needs to be {what}")


def _of_customer(rule: str, customer: Customer, what: str) -> Violation:
    return Violation(rule, f"customer {customer.id} {what}", customer=customer.id)


def left_out_requests(instance: Instance, unserved: Sequence[Unserved]) -> list[Request]:
    if not unserved:
        return []
    names = {entry.customer for entry in unserved}
    return [
        request for request in instance.requests() if any(instance.customers[c].id in names for c in request.customers)
    ]


def is_partial(instance: Instance, unserved: Sequence[Unserved]) -> bool:
    """Whether a plan leaves out a stop that has no prize. Its cost cannot be compared with that of a whole plan."""
    return any(request.prize is None for request in left_out_requests(instance, unserved))


def _why_left_out(instance: Instance, request: Request) -> str:
    if request.prize is None:
        return "the plan leaves it out"
    what = "its shipment" if request.customers[0] in instance.shipment_of else "it"
    return f"{what} is optional, and the plan gives up its prize of {request.prize:.10g}"


def imbalance(instance: Instance, counts: list[int]) -> Iterator[Violation]:
    if instance.balance is not None and max(counts) - min(counts) > instance.balance:
        busiest, idlest = (instance.vehicles[counts.index(count)] for count in (max(counts), min(counts)))
        what = f"has {max(counts)} stops and vehicle {idlest.id} has {min(counts)}"
        yield by_vehicle("balance", busiest, f"{what}, but they may differ by {instance.balance}")
