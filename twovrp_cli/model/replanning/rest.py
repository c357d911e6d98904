"""The rest of the day as an instance of its own, which any method can solve.

A vehicle that has set off starts at a further location, *the past*, which has no roads. Only its *anchor* leads out of
there: a customer that is entered in the past and left where the vehicle now is, and whose service lasts until the
vehicle is free. The anchor must begin when the vehicle came on duty, so a delivery that is released only now cannot be
on its first trip. It hands on the load, the stage and the goods. Kept stops that a link or the balance needs to see
stand before it, and take no time.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import fsum, inf, isclose

import numpy as np

from twovrp_cli.model.cargo import total
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.evaluator import Pricer
from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.plan import Rest, Visit
from twovrp_cli.model.replanning.earlier import Replanning
from twovrp_cli.model.replanning.past import Past, needs_loading, past_of
from twovrp_cli.model.result import Route
from twovrp_cli.model.terms import Break, Link, Shipment, exceeds
from twovrp_cli.model.wording import amounts, moment, vehicle_name

_LIMITS = ("shift", "max_duration", "max_distance", "break")


class RestOfDay:
    def __init__(self, day: Instance, replanning: Replanning) -> None:
        self.day, self.replanning, self.notes = _with_change_costs(day, replanning), replanning, list[str]()
        self.pasts = {v: past for v in range(len(day.vehicles)) if (past := past_of(day, v, replanning))}
        self.heads: dict[int, tuple[Visit, ...]] = {}  # by vehicle: the stops that stand for its past
        self.breaks: dict[int, list[int]] = {}  # by vehicle: the numbers of those that are left
        # By customer of the day: what stands for it, by the vehicle that has its goods aboard, or by None.
        self.copies: dict[int, dict[int | None, int]] = defaultdict(dict)
        self.carried: dict[tuple[int, int], float] = {}  # of a split order, by customer and vehicle
        self.stranded: dict[int, int] = {}  # destinations of shipments, each with the vehicle that is off the road
        self.is_exact = True  # its cheapest plan is the day's
        self._customers: list[Customer] = []
        self._ghosts: dict[int, int] = {}  # by kept customer of the day
        self.instance = self.day if replanning.now is None else self._build(replanning.now)

    @property
    def has_history(self) -> bool:
        """Whether there is anything to compare a plan with."""
        return self.replanning.earlier is not None or any(c.usual_vehicle is not None for c in self.day.customers)

    @property
    def lost_prizes(self) -> float:
        """Which every plan of the day loses, beyond the cost of its rest."""
        return fsum(self.day.shipment_of[end].prize or 0.0 for end in self.stranded)

    def _build(self, now: float) -> Instance:
        day = self.day
        self._add_customers(now)
        for position, past in self.pasts.items():
            self._add_head(position, past)
        vehicles = [
            self._on_its_way(v, self.pasts[v]) if v in self.pasts else self._at_home(v, now)
            for v in range(len(day.vehicles))
        ]
        instance = replace(day, shipments=tuple(self._shipments()), links=tuple(self._links()))
        instance = replace(instance, vehicles=tuple(vehicles), customers=tuple(self._customers))
        instance = _with_the_past(instance) if self.pasts else instance
        for position, past in self.pasts.items():
            instance = self._settled(instance, position, past)
        return instance

    def _add_customers(self, now: float) -> None:
        done, aboard = defaultdict[int, list](list), defaultdict[int, list](list)
        for vehicle, past in self.pasts.items():
            for visits, listed in ((past.visits, done), (past.aboard, aboard)):
                for visit in visits:
                    listed[visit.customer].append((vehicle, visit.amount))
        for position, customer in enumerate(self.day.customers):
            own = self.day.shipment_of.get(position)
            if own and done[own.destination] and not done[own.origin]:
                ends = [self.day.customers[end].id for end in own[:2]]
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
        position, customer = shipment.destination, self.day.customers[shipment.destination]
        if self.pasts[vehicle].is_off_road:
            self.stranded[position] = vehicle
        else:
            customer = _unloading(customer) if has_demand_aboard else _from_the_depot(customer, now)
            shipped = total([customer.shipped, tuple(-amount for amount in shipment.amount)])
            self._add(position, vehicle, replace(customer, shipped=shipped))

    def _add_parts(self, position: int, done: Sequence[tuple], aboard: Sequence[tuple], now: float) -> None:
        customer = self.day.customers[position]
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
        customer = self.day.customers[position]
        missing = max(customer.fewest_visits - len(done), 0)
        for vehicle in aboard[:missing]:
            self._add(position, vehicle, _unloading(replace(customer, visits=1)))
        if missing > len(aboard):
            if done or aboard:
                others = frozenset(filter(customer.allows, range(len(self.day.vehicles)))) - {*done, *aboard}
                customer = replace(customer, visits=missing - len(aboard), vehicles=others)
            self._add(position, None, _from_the_depot(customer, now))

    def _add(self, position: int, carrier: int | None, customer: Customer) -> None:
        self.copies[position][carrier] = len(self._customers)
        if carrier is not None:
            customer = replace(customer, vehicles=frozenset(filter(customer.allows, [carrier])))
        self._customers.append(customer)

    def _require(self, position: int, has_begun: bool) -> None:
        """An order that is served wholly or not at all cannot be given up in parts."""
        for copy in self.copies[position].values():
            self.is_exact &= has_begun or self._customers[copy].prize is None
            self._customers[copy] = replace(self._customers[copy], prize=None)

    def _add_head(self, position: int, past: Past) -> None:
        day, the_past = self.day, len(self.day.locations)
        if not past.visits and day.balance is not None:
            raise InputError(f"--now: {vehicle_name(past.vehicle.id)} has set off for no stop, which balance rules out")
        linked = {end for link in day.links for end in link[:2]}
        linked |= {own.origin for own in day.shipments if own.max_ride < inf and own.destination in self._pending}
        ghost = Customer("", the_past, the_past, window=(past.duty,) * 2, vehicles=frozenset([position]), kept=True)
        first, starts = len(self._customers), (stop.start or 0.0 for stop in past.stops if stop.customer is not None)
        for visit, start in zip(past.visits, starts, strict=True):
            if visit.customer in linked or day.balance is not None:
                self._ghosts[visit.customer] = len(self._customers)
                self._customers.append(replace(ghost, id=day.customers[visit.customer].id, lag=start - past.duty))
        name = day.customers[past.visits[-1].customer].id if past.visits else "(cancelled)"
        last = self._customers.pop() if self._customers[first:] else replace(ghost, id=name)
        self._customers.append(self._anchor(last, position, past))
        self.heads[position] = tuple(map(Visit, range(first, len(self._customers))))

    @property
    def _pending(self) -> set[int]:
        return {position for position, copies in self.copies.items() if copies}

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
        trip = [self.day.customers[visit.customer] for visit in past.trip]
        owed = (self._customers[own[position]].shipped for own in self.copies.values() if position in own)
        return replace(
            anchor,
            pickup=total([customer.pickup for customer in trip]),
            shipped=tuple(-amount for amount in total(list(owed))),
            stage=max((customer.stage for customer in trip if customer.stage is not None), default=None),
            goods=next((customer.goods for customer in reversed(trip) if customer.goods is not None), None),
        )

    def _on_its_way(self, position: int, past: Past) -> Vehicle:
        vehicle, head, reloading = past.vehicle, self.heads[position], past.vehicle.reload
        if reloading and reloading.limit is not None:
            reloading = reloading._replace(limit=max(reloading.limit - past.reloads, 0))
        stops_left = None if vehicle.max_stops is None else max(vehicle.max_stops - len(past.visits), 0)
        breaks = dict(self._breaks_left(past))
        self.breaks[position] = list(breaks)
        latency = len(head) * past.duty * (self.day.objective == "latency")
        return replace(
            vehicle,
            start=len(self.day.locations),
            end=None if past.is_off_road else vehicle.end,
            shift=(past.duty, max(vehicle.shift[1], past.duty)),
            flexible_start=False,
            always_drives=False,
            fixed_cost=past.cost + vehicle.fixed_cost * (not past.visits) - latency,
            max_distance=max(vehicle.max_distance - past.distance, 0.0),
            max_stops=None if stops_left is None else stops_left + len(head),
            reload=reloading,
            breaks=tuple(breaks.values()),
        )

    def _breaks_left(self, past: Past) -> Iterator[tuple[int, Break]]:
        """One that it has worked through is taken at once. One that it has spent at its end is not owed."""
        ready = past.ready
        for number, rest in list(enumerate(past.vehicle.breaks))[max(past.breaks, default=-1) + 1 :]:
            if exceeds(ready, rest.window[1]) and (past.has_ended or not rest.closes_after(past.duty)):
                continue
            if exceeds(ready, rest.window[1]):
                when = moment(ready, self.day.in_minutes)
                self.notes.append(f"{vehicle_name(past.vehicle.id)} is too late for its break, and takes it at {when}")
                rest, ready = Break((rest.window[0], ready), rest.duration), ready + rest.duration
            yield number, rest

    def _at_home(self, position: int, now: float) -> Vehicle:
        vehicle, earlier = self.day.vehicles[position], self.replanning.earlier
        begins, delay = max(vehicle.shift[0], now), self.replanning.delays.get(position, 0.0)
        planned = earlier and earlier.times.get(position)
        # If a start that is fixed has been put off, an earlier delay is the cause.
        if earlier and planned and (delay or (earlier.now is not None and not vehicle.flexible_start)):
            begins = max(begins, planned.start)
        begins += delay
        if delay:
            note = f"{vehicle_name(vehicle.id)} has not set off, so its delay keeps it at home until"
            advice = "; change its shift if a later plan is to know that" * vehicle.flexible_start
            self.notes.append(f"{note} {moment(begins, self.day.in_minutes)}{advice}")
        if position in self.replanning.without or begins > vehicle.shift[1]:
            return replace(vehicle, max_stops=0, always_drives=False)
        return replace(vehicle, shift=(begins, vehicle.shift[1]))

    def _shipments(self) -> Iterator[Shipment]:
        for shipment in self.day.shipments:
            if self.copies[shipment.origin]:
                origin, destination = (self._stand_in(end) for end in shipment[:2])
                yield shipment._replace(origin=origin, destination=destination)

    def _stand_in(self, position: int) -> int:
        """For a customer that is visited once."""
        return next(iter(self.copies[position].values())) if self.copies[position] else self._ghosts[position]

    def _links(self) -> Iterator[Link]:
        pending = self._pending
        for link in (*self.day.links, *self._rides(pending)):
            if pending.intersection(link[:2]) and self.stranded.keys().isdisjoint(link[:2]):
                first, then = map(self._stand_in, link[:2])
                lag = self._customers[first].lag - self._customers[then].lag
                gap = link.gap and (link.gap[0] + lag, link.gap[1] + lag)
                if link.together and not pending.issuperset(link[:2]):
                    self._require(*pending.intersection(link[:2]), has_begun=True)
                yield Link(first, then, gap, link.vehicle, link.together and pending.issuperset(link[:2]))

    def _rides(self, pending: Iterable[int]) -> Iterator[Link]:
        """The limit on a ride that has begun is a gap."""
        stops = {stop.customer: stop for past in self.pasts.values() for stop in past.stops}
        for origin, destination, _, _, max_ride in self.day.shipments:
            if max_ride < inf and destination in pending and (stop := stops.get(self.day.customers[origin].id)):
                yield Link(origin, destination, (-inf, (stop.end or 0.0) - (stop.start or 0.0) + max_ride))

    def _settled(self, instance: Instance, position: int, past: Past) -> Instance:
        """So that a vehicle may always do nothing more, at the cost that this has in the whole day."""
        vehicle, head = instance.vehicles[position], self.heads[position]
        direct, is_too_late = self._direct(instance, position)
        if is_too_late or past.is_off_road:
            limits = {"shift": (past.duty, inf), "max_duration": inf, "max_distance": inf, "max_stops": len(head)}
            instance = _with_vehicle(instance, position, vehicle := replace(vehicle, **limits))  # type: ignore[arg-type]
            direct, _ = self._direct(instance, position)
            if not past.has_ended:
                self.notes.append(f"{vehicle_name(vehicle.id)} is over its limits even if it goes straight to its end")
        if past.visits and not past.has_ended or (vehicle.drives_when_idle and not past.has_ended):
            return instance
        staying = route.cost if (route := past.as_route()) else 0.0
        if isclose(staying, direct.cost, rel_tol=1e-12):
            return instance
        if is_too_late or past.is_off_road:
            fixed = vehicle.fixed_cost + staying - direct.cost
            return _with_vehicle(instance, position, replace(vehicle, fixed_cost=fixed))
        # Standing by is not paid for unless it leaves again, so it may go without its anchor.
        if instance.objective == "longest" or head[0].customer in self._ghosts.values():
            self.is_exact = False
            return instance
        customers = list(instance.customers)
        customers[head[0].customer] = replace(customers[head[0].customer], prize=staying)
        return replace(instance, customers=tuple(customers))

    def _direct(self, instance: Instance, position: int) -> tuple[Route, bool]:
        """Its route if it goes straight to its end, and whether that breaks one of its limits."""
        for taken in range(len(instance.vehicles[position].breaks) + 1):
            route, broken = Pricer(instance)(position, (*self.heads[position], *map(Rest, range(taken))))
            if not any(violation.rule in _LIMITS for violation in broken):
                return route, False
        return route, True


def _with_change_costs(day: Instance, replanning: Replanning) -> Instance:
    """The earlier plan goes before a usual vehicle."""
    position_of = {vehicle.id: position for position, vehicle in enumerate(day.vehicles)}
    servers, customers = replanning.earlier.servers if replanning.earlier else {}, []
    for position, customer in enumerate(day.customers):
        if names := servers.get(position):
            customer = replace(customer, usual_vehicle=frozenset(position_of[n] for n in names if n in position_of))
        cost = 0.0 if customer.usual_vehicle is None else replanning.change_cost
        customers.append(replace(customer, change_cost=cost) if cost else customer)
    return replace(day, customers=tuple(customers))


def _unloading(customer: Customer) -> Customer:
    """Its goods are aboard."""
    return replace(customer, demand=(), shipped=tuple(-amount for amount in customer.demand), release=0.0)


def _from_the_depot(customer: Customer, now: float) -> Customer:
    is_held = needs_loading(customer) or customer.release > now
    return replace(customer, release=max(customer.release, now) * is_held)


def _with_vehicle(instance: Instance, position: int, vehicle: Vehicle) -> Instance:
    return replace(instance, vehicles=(*instance.vehicles[:position], vehicle, *instance.vehicles[position + 1 :]))


def _with_the_past(instance: Instance) -> Instance:
    grown: dict[int, Floats] = {}

    def with_row(matrix: Floats | None, road: float) -> Floats | None:
        if matrix is not None and id(matrix) not in grown:
            grown[id(matrix)] = np.pad(matrix, (0, 1), constant_values=road)
            grown[id(matrix)][-1, -1] = 0.0
        return None if matrix is None else grown[id(matrix)]

    plain = next((vehicle for vehicle in instance.vehicles if vehicle.matrix is None), None)
    shared = plain and instance.distance_matrix(plain)
    vehicles = (
        replace(v, matrix=with_row(v.matrix, inf), durations=with_row(v.durations, 0.0)) for v in instance.vehicles
    )
    return replace(
        instance,
        locations=(*instance.locations, "the start of the day"),
        coordinates=None,
        matrix=with_row(shared, inf),
        durations=with_row(instance.durations, 0.0),
        vehicles=tuple(vehicles),
    )
