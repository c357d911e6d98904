"""The rest of the day as an instance of its own, which any method can solve.

A vehicle that has set off starts at a further location, *the past*, which has no roads. Only its *anchor* leads out of
there: a customer that is entered in the past and left where the vehicle now is, and whose service lasts until the
vehicle is free. The anchor must begin when the vehicle came on duty, so a delivery that is released only now cannot be
on its first trip. It hands on the load, the stage and the goods. Kept stops that a link or the balance needs to see
stand before it, and take no time.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import fsum, inf, isclose

import numpy as np

from twovrp_cli.model.evaluator import Pricer
from twovrp_cli.model.instance import Instance, Vehicle
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.plan import Rest
from twovrp_cli.model.replanning.earlier import Replanning
from twovrp_cli.model.replanning.past import Past, past_of
from twovrp_cli.model.replanning.stops import StopsAhead
from twovrp_cli.model.result import Route
from twovrp_cli.model.terms import Break, exceeds
from twovrp_cli.model.wording import moment, vehicle_name

_LIMITS = ("shift", "max_duration", "max_distance", "max_travel_time", "break")


class RestOfDay:
    def __init__(self, day: Instance, replanning: Replanning, counts_vehicles: bool = False) -> None:
        self.counts_vehicles = counts_vehicles  # then one that has set off counts, whatever it does from now on
        self.day, self.replanning, self.notes = _with_change_costs(day, replanning), replanning, list[str]()
        self.pasts = {v: past for v in range(len(day.vehicles)) if (past := past_of(day, v, replanning))}
        self.breaks: dict[int, list[int]] = {}  # by vehicle: the numbers of those that are left
        self.stops = StopsAhead(self.day, self.pasts, replanning.now)
        self.is_exact = self.stops.is_exact  # its cheapest plan is the day's
        self.instance = self.day if replanning.now is None else self._build(replanning.now)

    @property
    def has_history(self) -> bool:
        """Whether there is anything to compare a plan with."""
        return self.replanning.earlier is not None or any(c.usual_vehicle is not None for c in self.day.customers)

    @property
    def lost_prizes(self) -> float:
        """Which every plan of the day loses, beyond the cost of its rest."""
        return fsum(self.day.shipment_of[end].prize or 0.0 for end in self.stops.stranded)

    @property
    def lacks_goods(self) -> bool:
        """Whether a stop that must be served has goods at the depot, which no vehicle can fetch any more."""
        heads, vehicles = self.stops.heads, enumerate(self.instance.vehicles)
        if any(own.max_stops != len(heads.get(v, ())) and own.most_trips > (v in heads) for v, own in vehicles):
            return False
        required = (c for request in self.instance.requests() if request.is_required for c in request.customers)
        return any(self.instance.customers[position].release for position in required)

    def _build(self, now: float) -> Instance:
        day = self.day
        vehicles = [
            self._on_its_way(v, self.pasts[v]) if v in self.pasts else self._at_home(v, now)
            for v in range(len(day.vehicles))
        ]
        instance = replace(day, shipments=tuple(self.stops.shipments()), links=tuple(self.stops.links()))
        instance = replace(instance, vehicles=tuple(vehicles), customers=tuple(self.stops.customers))
        instance = _with_the_past(instance) if self.pasts else instance
        for position, past in self.pasts.items():
            instance = self._settled(instance, position, past)
        return instance

    def _on_its_way(self, position: int, past: Past) -> Vehicle:
        vehicle, head, reloading = past.vehicle, self.stops.heads[position], past.vehicle.reload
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
            max_travel_time=max(vehicle.max_travel_time - past.travel_time, 0.0),
            max_stops=None if stops_left is None else stops_left + len(head),
            reload=reloading,
            breaks=tuple(breaks.values()),
            min_breaks=sum(number < vehicle.min_breaks for number in breaks),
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
        planned = self.replanning.planned(position)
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

    def _settled(self, instance: Instance, position: int, past: Past) -> Instance:
        """So that a vehicle may always do nothing more, at the cost that this has in the whole day."""
        vehicle, head = instance.vehicles[position], self.stops.heads[position]
        direct, is_too_late = self._direct(instance, position)
        if is_too_late or past.is_off_road:
            vehicle = replace(vehicle, max_duration=inf, max_distance=inf, max_travel_time=inf)
            vehicle = replace(vehicle, shift=(past.duty, inf), max_stops=len(head))
            instance = _with_vehicle(instance, position, vehicle)
            direct, _ = self._direct(instance, position)
            if not past.has_ended:
                self.notes.append(f"{vehicle_name(vehicle.id)} is over its limits even if it goes straight to its end")
        if not past.may_stay:
            return instance
        staying = route.cost if (route := past.as_route()) else 0.0
        if isclose(staying, direct.cost, rel_tol=1e-12):
            return instance
        if is_too_late or past.is_off_road:
            fixed = vehicle.fixed_cost + staying - direct.cost
            return _with_vehicle(instance, position, replace(vehicle, fixed_cost=fixed))
        # Standing by is not paid for unless it leaves again, so it may go without its anchor.
        is_linked = any(own.customer in link[:2] for link in instance.links for own in head)
        is_compared = instance.objective == "longest" or instance.balance is not None or self.counts_vehicles
        if is_compared or head[1:] or is_linked:
            self.is_exact = False
            return instance
        customers = list(instance.customers)
        customers[head[0].customer] = replace(customers[head[0].customer], prize=staying)
        return replace(instance, customers=tuple(customers))

    def _direct(self, instance: Instance, position: int) -> tuple[Route, bool]:
        """Its route if it goes straight to its end, and whether that breaks one of its limits."""
        for taken in range(len(instance.vehicles[position].breaks) + 1):
            route, broken = Pricer(instance)(position, (*self.stops.heads[position], *map(Rest, range(taken))))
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
    shared = instance.distance_matrix(plain) if plain else None
    vehicles = (
        replace(
            v,
            matrix=with_row(v.matrix, inf),
            durations=with_row(v.durations, 0.0),
            cost_matrix=with_row(v.cost_matrix, inf),
        )
        for v in instance.vehicles
    )
    return replace(
        instance,
        locations=(*instance.locations, "the start of the day"),
        coordinates=None,
        matrix=with_row(shared, inf),
        durations=with_row(instance.durations, 0.0),
        vehicles=tuple(vehicles),
    )
