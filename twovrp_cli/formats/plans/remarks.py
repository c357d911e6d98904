"""What a driver needs to know at a stop, beyond its figures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import inf

from twovrp_cli.model.instance import Id, Instance
from twovrp_cli.model.result import Route, Stop
from twovrp_cli.model.terms import Link, exceeds
from twovrp_cli.model.wording import moment, number, time_of_day, vehicle_name


class Remarks:
    def __init__(self, instance: Instance, routes: Sequence[Route]) -> None:
        self._instance = instance
        self._visits: dict[Id | None, list[tuple[Id, Stop]]] = defaultdict(list)  # by customer, each with its vehicle
        for route in routes:
            for stop in route.stops:
                self._visits[stop.customer].append((route.vehicle, stop))
        self._links: dict[int, list[Link]] = defaultdict(list)
        for link in instance.links:
            self._links[link.first].append(link)
            self._links[link.then].append(link)

    def on(self, stop: Stop, position: int) -> Iterator[str]:
        """`position` is that of its customer."""
        customers = self._instance.customers
        customer = customers[position]
        if shipment := self._instance.shipment_of.get(position):
            origin, destination = (customers[end].id for end in shipment[:2])
            limit = f" (ride at most {self._length(shipment.max_ride)})" if shipment.max_ride < inf else ""
            yield f"collect for {destination}{limit}" if shipment.origin == position else f"deliver from {origin}"
        if stop.amount is not None and stop.amount != customer.demand[0]:
            others = (f"{number(own.amount or 0)} by {vehicle_name(by)}" for by, own in self._others(stop))
            yield ", ".join([f"{number(stop.amount)} of the {number(customer.demand[0])} ordered", *others])
        yield from (remark for link in self._links[position] for remark in self._on_link(link, position))
        if customer.goods is not None:
            yield f"goods: {customer.goods}"
        if stop.start is not None and exceeds(stop.start, closes := customer.periods[-1][1]):
            yield f"late by {moment(stop.start - closes, self._instance.clock_times)}"

    def _others(self, stop: Stop) -> Iterator[tuple[Id, Stop]]:
        return (visit for visit in self._visits[stop.customer] if visit[1] is not stop)

    def _on_link(self, link: Link, position: int) -> Iterator[str]:
        own, other = (self._instance.customers[end] for end in (position, link.first + link.then - position))
        for vehicle, stop in self._visits[other.id][:1]:
            when = "" if stop.start is None else f" at {time_of_day(stop.start, self._instance.in_minutes)}"
            if link.is_meeting and own.left == other.left:
                yield f"meet {vehicle_name(vehicle)}"
            elif link.is_meeting:
                yield f"start together with {vehicle_name(vehicle)} at {other.id}"
            elif link.gap:
                side = "before" if position == link.first else "after"
                yield f"{self._gap(*link.gap)}{side} {other.id} ({vehicle_name(vehicle)}{when})"
            else:
                yield f"{'same vehicle as' if link.vehicle == 'same' else 'not with'} {other.id}"

    def _gap(self, least: float, most: float) -> str:
        if most == inf:
            return f"at least {self._length(least)} " if least else ""
        return f"{number(least)} to " * (least < most) + f"{self._length(most)} "

    def _length(self, time: float) -> str:
        return number(time) + " min" * self._instance.in_minutes
