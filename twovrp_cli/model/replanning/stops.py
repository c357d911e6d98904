"""The customers of the rest of the day: those that are still to be served, and those that stand for the past."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from math import fsum, inf

from twovrp_cli.model.cargo import total
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.plan import Visit
from twovrp_cli.model.replanning.past import Past, needs_loading
from twovrp_cli.model.terms import Link, Shipment, exceeds
from twovrp_cli.model.wording import amounts, vehicle_name

_Part = tuple[int, float | None]  # a vehicle, and its amount of a split order


class StopsAhead:
    def __init__(self, day: Instance, pasts: Mapping[int, Past], now: float | None) -> None:
        """Without a time there are none, since the day's own serve."""
        self._day, self._pasts = day, pasts
        self.heads: dict[int, tuple[Visit, ...]] = {}  # by vehicle: the stops that stand for its past
        # By customer of the day: what stands for it, by the vehicle that has its goods aboard, or by None.
        self.copies: dict[int, dict[int | None, int]] = defaultdict(dict)
        self.carried: dict[tuple[int, int], float] = {}  # of a split order, by customer and vehicle
        self.stranded: dict[int, int] = {}  # destinations of shipments, each with the vehicle that is off the road
        self.is_exact = True  # the cheapest plan for these is the day's
        self.customers: list[Customer] = []
        self._ghosts: dict[int, int] = {}  # by kept customer of the day
        if now is not None:
            self._add_customers(now)
        for position, past in pasts.items():
            self._add_head(position, past)

    def _add_customers(self, now: float) -> None:
        done, aboard = defaultdict[int, list[_Part]](list), defaultdict[int, list[_Part]](list)
        for vehicle, past in self._pasts.items():
            for visits, listed in ((past.visits, done), (past.aboard, aboard)):
                for visit in visits:
                    listed[visit.customer].append((vehicle, visit.amount))
        for position, customer in enumerate(self._day.customers):
            own = self._day.shipment_of.get(position)
            if own and done[own.destination] and not done[own.origin]:
                ends = [self._day.customers[end].id for end in own[:2]]
                raise InputError("--now: {1} is served already, so the shipment from {0} cannot reach it".format(*ends))
            if own and done[own.origin] and not done[position]:
                self._add_destination(own, done[own.origin][0][0], bool(aboard[position]), now)
            elif customer.is_divisible:
                self._add_parts(position, done[position], aboard[position], now)
            else:
                self._add_visits(position, [v for v, _ in done[position]], [v for v, _ in aboard[position]], now)
            if len(self.copies[position]) + len(done[position]) > 1:
                self._require(position, has_begun=bool(done[position]))

    def _add_destination(self, shipment: Shipment, vehicle: int, has_demand_aboard: bool, now: float) -> None:
        position, customer = shipment.destination, self._day.customers[shipment.destination]
        if self._pasts[vehicle].is_off_road:
            self.stranded[position] = vehicle
        else:
            customer = _unloading(customer) if has_demand_aboard else _from_the_depot(customer, now)
            shipped = total([customer.shipped, tuple(-amount for amount in shipment.amount)])
            self._add(position, vehicle, replace(customer, shipped=shipped))

    def _add_parts(self, position: int, done: Sequence[_Part], aboard: Sequence[_Part], now: float) -> None:
        customer = self._day.customers[position]
        order = customer.demand[0]
        missing = order - fsum(amount or order for _, amount in done)
        for vehicle in dict.fromkeys(vehicle for vehicle, _ in aboard):
            part = min(missing, fsum(amount or order for owner, amount in aboard if owner == vehicle))
            if exceeds(order, order - part):
                self._add(position, vehicle, _unloading(replace(customer.with_amount(part), split=False)))
                self.carried[position, vehicle], missing = part, missing - part
        if exceeds(order, order - missing):
            self._add(position, None, _from_the_depot(customer.with_amount(missing), now))

    def _add_visits(self, position: int, done: list[int], aboard: list[int], now: float) -> None:
        customer = self._day.customers[position]
        missing = max(customer.fewest_visits - len(done), 0)
        for vehicle in aboard[:missing]:
            self._add(position, vehicle, _unloading(replace(customer, visits=1)))
        if missing > len(aboard):
            if done or aboard:
                others = frozenset(filter(customer.allows, range(len(self._day.vehicles)))) - {*done, *aboard}
                customer = replace(customer, visits=missing - len(aboard), vehicles=others)
            self._add(position, None, _from_the_depot(customer, now))

    def _add(self, position: int, carrier: int | None, customer: Customer) -> None:
        self.copies[position][carrier] = len(self.customers)
        if carrier is not None:
            customer = replace(customer, vehicles=frozenset(filter(customer.allows, [carrier])))
        self.customers.append(customer)

    def _require(self, position: int, has_begun: bool) -> None:
        """An order that is served wholly or not at all cannot be given up in parts."""
        for copy in self.copies[position].values():
            self.is_exact &= has_begun or self.customers[copy].prize is None
            self.customers[copy] = replace(self.customers[copy], prize=None)

    def _add_head(self, position: int, past: Past) -> None:
        day, the_past = self._day, len(self._day.locations)
        linked = {end for link in day.links for end in link[:2]}
        linked |= {own.origin for own in day.shipments if own.max_ride < inf and self.copies[own.destination]}
        ghost = Customer("", the_past, the_past, window=(past.duty,) * 2, vehicles=frozenset([position]), kept=True)
        first, starts = len(self.customers), (stop.start or 0.0 for stop in past.stops if stop.customer is not None)
        for visit, start in zip(past.visits, starts, strict=True):
            if visit.customer in linked or day.balance is not None:
                self._ghosts[visit.customer] = len(self.customers)
                self.customers.append(replace(ghost, id=day.customers[visit.customer].id, lag=start - past.duty))
        name = day.customers[past.visits[-1].customer].id if past.visits else "(cancelled)"
        last = self.customers.pop() if self.customers[first:] else replace(ghost, id=name)
        self.customers.append(self._anchor(last, position, past))
        self.heads[position] = tuple(map(Visit, range(first, len(self.customers))))

    def _anchor(self, ghost: Customer, position: int, past: Past) -> Customer:
        assert past.place is not None
        anchor = replace(ghost, right=past.place, backward=inf, service=past.ready - past.duty)
        if past.is_off_road:
            return anchor
        if any(map(exceeds, past.load, past.vehicle.capacity)):
            raise InputError(
                f"--now: {vehicle_name(past.vehicle.id)} would have {amounts(past.load)} aboard, over its capacity of "
                f"{amounts(past.vehicle.capacity)}; if an order has grown since it left, put the rest in a new order"
            )
        trip = [self._day.customers[visit.customer] for visit in past.trip]
        owed = (self.customers[own[position]].shipped for own in self.copies.values() if position in own)
        return replace(
            anchor,
            pickup=total([customer.pickup for customer in trip]),
            shipped=tuple(-amount for amount in total(list(owed))),
            stage=max((customer.stage for customer in trip if customer.stage is not None), default=None),
            goods=next((customer.goods for customer in reversed(trip) if customer.goods is not None), None),
        )

    def shipments(self) -> Iterator[Shipment]:
        for shipment in self._day.shipments:
            if self.copies[shipment.origin]:
                origin, destination = (self._stand_in(end) for end in shipment[:2])
                yield shipment._replace(origin=origin, destination=destination)

    def _stand_in(self, position: int) -> int:
        """For a customer that is visited once."""
        return next(iter(self.copies[position].values())) if self.copies[position] else self._ghosts[position]

    def links(self) -> Iterator[Link]:
        pending = {position for position, copies in self.copies.items() if copies}
        for link in (*self._day.links, *self._rides(pending)):
            if pending.intersection(link[:2]) and self.stranded.keys().isdisjoint(link[:2]):
                first, then = map(self._stand_in, link[:2])
                lag = self.customers[first].lag - self.customers[then].lag
                gap = link.gap and (link.gap[0] + lag, link.gap[1] + lag)
                if link.together and not pending.issuperset(link[:2]):
                    self._require(link.first if link.first in pending else link.then, has_begun=True)
                yield Link(first, then, gap, link.vehicle, link.together and pending.issuperset(link[:2]))

    def _rides(self, pending: Container[int]) -> Iterator[Link]:
        """The limit on a ride that has begun is a gap."""
        stops = {stop.customer: stop for past in self._pasts.values() for stop in past.stops}
        for origin, destination, _, _, max_ride in self._day.shipments:
            if max_ride < inf and destination in pending and (stop := stops.get(self._day.customers[origin].id)):
                yield Link(origin, destination, (-inf, (stop.end or 0.0) - (stop.start or 0.0) + max_ride))


def _unloading(customer: Customer) -> Customer:
    """Its goods are aboard."""
    return replace(customer, demand=(), shipped=tuple(-amount for amount in customer.demand), release=0.0)


def _from_the_depot(customer: Customer, now: float) -> Customer:
    is_held = needs_loading(customer) or customer.release > now
    return replace(customer, release=max(customer.release, now) * is_held)
