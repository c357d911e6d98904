"""The evaluator's view of what a vehicle has aboard."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from math import fsum

from twovrp_cli.model.calls import Call, trips
from twovrp_cli.model.instance import Vehicle
from twovrp_cli.model.plan import Visit
from twovrp_cli.model.terms import Shipment, exceeds
from twovrp_cli.model.violation import Violation, by_vehicle

Amounts = tuple[float, ...]


def total(amounts: Iterable[Amounts]) -> Amounts:
    return tuple(map(fsum, zip(*filter(None, amounts), strict=True)))


def loads(calls: Sequence[Call], shipments: Mapping[int, Shipment], dimensions: int) -> list[Amounts]:
    """What is aboard on the leg to each call. `shipments` has each under both of its customers."""
    nothing, aboard = (0.0,) * dimensions, []
    carried: set[Shipment] = set()
    held: Amounts = ()  # since before the day was planned again

    def plus(one: Amounts, other: Amounts) -> Amounts:
        return tuple(map(sum, zip(one, other or nothing, strict=True)))

    for trip in trips(calls):
        customers = [call.customer for call in trip if call.customer]
        to_deliver = [*accumulate((c.demand for c in reversed(customers)), plus, initial=nothing)][::-1]
        collected = accumulate((c.pickup for c in customers), plus, initial=nothing)
        for call, own in zip([None, *trip], map(plus, to_deliver, collected), strict=True):
            if call and isinstance(call.entry, Visit) and (shipment := shipments.get(call.entry.customer)):
                (carried.add if call.entry.customer == shipment.origin else carried.discard)(shipment)
            if call and call.customer and call.customer.shipped:
                held = total([held, call.customer.shipped])
            aboard.append(total([own, held, *(shipment.amount for shipment in carried)]))
    return aboard


def overloads(vehicle: Vehicle, calls: Sequence[Call], aboard: Sequence[Amounts]) -> Iterator[Violation]:
    """The worst of each trip and dimension, at the stop that the vehicle leaves with it."""
    first = 0
    for number, trip in enumerate(trips(calls), 1):
        legs = range(first, first + len(trip) + 1)
        first = legs.stop
        for dimension, limit in enumerate(vehicle.capacity):
            amounts = [aboard[leg][dimension] for leg in legs]
            if exceeds(peak := max(amounts), limit):
                where = f" in dimension {dimension + 1}" if len(vehicle.capacity) > 1 else ""
                leg = legs[amounts.index(peak)]
                stop, customer = (calls[leg - 1].stop, calls[leg - 1].customer) if leg else (None, None)
                if customer:
                    where += f" after customer {customer.id}"
                elif len(legs) < len(calls):
                    where += f" on trip {number}"
                what = f"carries {peak:.10g}{where}, over its capacity of {limit:.10g}"
                yield by_vehicle("capacity", vehicle, what, stop, customer)


def mixed_trips(vehicle: Vehicle, calls: Sequence[Call]) -> Iterator[Violation]:
    """Each stop whose stage or goods do not go with those of the last stop of its trip that has any."""
    for trip in trips(calls):
        stops = [(call.stop, call.customer) for call in trip if call.customer]
        for (_, before), (stop, own) in pairwise(pair for pair in stops if pair[1].stage is not None):
            if (stage := own.stage or 0) < (earlier := before.stage or 0):
                what = f"serves customer {own.id} of stage {stage:g} after customer {before.id} of stage {earlier:g}"
                yield by_vehicle("stage", vehicle, what, stop, own)
        for (_, before), (stop, own) in pairwise(pair for pair in stops if pair[1].goods is not None):
            if own.goods != before.goods:
                what = f"carries {own.goods} for customer {own.id} together with {before.goods} for {before.id}"
                yield by_vehicle("goods", vehicle, what, stop, own)
