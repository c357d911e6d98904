"""Whom the dispatcher has to tell of a new plan, and what."""

from collections.abc import Iterator, Sequence

from twovrp_cli.model.instance import Id
from twovrp_cli.model.plan import Reload, Visit, visits_of
from twovrp_cli.model.replanning.rest import RestOfDay
from twovrp_cli.model.replanning.whole import WholeDay
from twovrp_cli.model.result import Message, Move, Route
from twovrp_cli.model.terms import exceeds
from twovrp_cli.model.wording import time_of_day, vehicle_name, whole_minutes

WORTH_A_CALL = 30  # minutes by which a customer's time has moved


def is_reordered(before: Sequence[Id], after: Sequence[Id]) -> bool:
    """Of the stops that both have."""
    shared = {*before} & {*after}
    return [name for name in before if name in shared] != [name for name in after if name in shared]


def messages(rest: RestOfDay, whole: WholeDay, moves: Sequence[Move]) -> Iterator[Message]:
    routes = {route.vehicle: route for route in whole.routes}
    for position, vehicle in enumerate(rest.day.vehicles):
        if news := "; ".join(_for_driver(rest, position, routes.get(vehicle.id), moves)):
            yield Message("vehicle", vehicle.id, news)
    yield from _for_customers(rest, whole)


def _for_driver(rest: RestOfDay, position: int, route: Route | None, moves: Sequence[Move]) -> Iterator[str]:
    day, earlier, name, past = (
        rest.day,
        rest.replanning.earlier,
        rest.day.vehicles[position].id,
        rest.pasts.get(position),
    )
    assert earlier is not None
    if position in rest.replanning.without:
        return
    ahead = [stop for stop in route.stops if not stop.kept] if route else []
    after = [stop.customer for stop in ahead if stop.customer is not None]
    old = earlier.plan[position][len(past.entries) if past else 0 :]
    if route and after:
        yield from _departure(rest, position, route)
    if cancelled := earlier.cancelled.get(position):
        yield f"cancelled: {_listed(cancelled)}"
    if lost := [move.customer for move in moves if move.from_ == name]:
        yield f"no longer serve {_listed(lost)}"
    if gained := {move.customer for move in moves if move.to == name}:
        yield f"also serve {_listed([own for own in dict.fromkeys(after) if own in gained])}"
    reloads = [stop for stop in ahead if stop.reload is not None]
    if len(reloads) > sum(isinstance(entry, Reload) for entry in old):
        yield f"reload at {_listed([f'{stop.reload} at {_when(rest, stop.start)}' for stop in reloads])}"
    if is_reordered([day.customers[visit.customer].id for visit in visits_of(old)], after):
        yield f"the stops are in a new order, and {after[0]} is next"


def _departure(rest: RestOfDay, position: int, route: Route) -> Iterator[str]:
    """For a driver who is at home, if the time is news."""
    past, earlier = rest.pasts.get(position), rest.replanning.earlier
    planned = rest.replanning.planned(position)
    if past and past.has_ended and earlier and len(visits_of(earlier.plan[position])) == len(past.visits):
        call = route.stops[len(past.stops) - 1] if past.is_at_depot else None
        yield f"leave again at {_when(rest, call.end if call else past.ready)}"
    elif not past and not (planned and _when(rest, planned.start) == _when(rest, route.start)):
        yield f"start at {_when(rest, route.start)}"


def _for_customers(rest: RestOfDay, whole: WholeDay) -> Iterator[Message]:
    day, earlier = rest.day, rest.replanning.earlier
    assert earlier is not None
    stops = (stop for route in earlier.times.values() for stop in route.stops)
    before = {day.customers[own.entry.customer].id: own.start for own in stops if isinstance(own.entry, Visit)}
    customers = {customer.id: customer for customer in day.customers}
    yield from (Message("customer", name, "will not be served") for name, _ in whole.unserved)
    for route in whole.routes:
        for stop in route.stops:
            if stop.customer is None or stop.kept or stop.start is None or customers[stop.customer].most_visits > 1:
                continue
            promised, closes = before.get(stop.customer), customers[stop.customer].periods[-1][1]
            comes = f"{vehicle_name(route.vehicle)} comes at {_when(rest, stop.start, sets_out=False)}"
            if exceeds(stop.start, max(closes, promised or 0.0)):
                yield Message("customer", stop.customer, f"{comes}, after the window closes")
            elif day.in_minutes and promised is not None and abs(stop.start - promised) >= WORTH_A_CALL:
                yield Message("customer", stop.customer, f"{comes}, not {_when(rest, promised, sets_out=False)}")


def _when(rest: RestOfDay, time: float | None, sets_out: bool = True) -> str:
    on_clock = rest.day.in_minutes
    return time_of_day(whole_minutes(time or 0.0, sets_out) if on_clock else time or 0.0, on_clock)


def _listed(names: Sequence[object]) -> str:
    return ", ".join(map(str, names))
