"""A result as VROOM's response, in whole seconds and metres."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import floor, fsum
from typing import Any

import numpy as np

from twovrp_cli.formats.document.values import tidy
from twovrp_cli.formats.validation import validate
from twovrp_cli.formats.vroom import schema
from twovrp_cli.formats.vroom.reader import Task, tasks_of
from twovrp_cli.formats.vroom.vehicles import HOUR, KM
from twovrp_cli.model.calls import Call, list_calls
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.plan import Rest, Visit
from twovrp_cli.model.result import Load, Result, Route

Fields = dict[str, Any]

INTERNAL_ERROR = 1
_TOTALS = ("setup", "service", "duration", "waiting_time", "priority")
_LOADS = ("delivery", "amount", "pickup")  # VROOM repeats the first under its deprecated name


class Response:
    """`instance` is what the document was read as, in `loading` seconds."""

    def __init__(self, document: Mapping[str, Any], instance: Instance, loading: float = 0.0) -> None:
        self.given, self.instance, self._loading = validate(schema.Input, document, ""), instance, loading
        self.tasks = list(tasks_of(self.given))
        self.customer_at = {customer.id: position for position, customer in enumerate(instance.customers)}
        self.dimensions = len(instance.vehicles[0].capacity)
        profiles = [self.given.matrices.get(vehicle.profile, schema.Profile()) for vehicle in self.given.vehicles]
        is_on_a_map = instance.leg_shape is not None or not (self.given.matrices or self.given.matrix)
        self.has_metres = is_on_a_map or all(own.distances is not None for own in profiles)

    def __call__(self, result: Result) -> Fields:
        if result.cost is None:
            return {"code": INTERNAL_ERROR, "error": result.reason}
        vehicle_at = {vehicle.id: position for position, vehicle in enumerate(self.instance.vehicles)}
        routes = [_RouteSteps(self, vehicle_at[route.vehicle], route).fields() for route in result.routes]
        unassigned = [self.tasks[self.customer_at[entry.customer]] for entry in result.unserved]
        summary = {
            "cost": sum(route["cost"] for route in routes),
            "routes": len(routes),
            "unassigned": len(unassigned),
            **{key: self.total([route[key] for route in routes]) for key in _LOADS if self.dimensions},
            **{key: sum(route[key] for route in routes) for key in (*_TOTALS, *["distance"] * self.has_metres)},
            "violations": [],
            "computing_times": {
                "loading": round(1000 * self._loading),
                "solving": round(1000 * result.seconds),
                "routing": 0,
            },
        }
        return {"code": 0, "summary": summary, "unassigned": list(map(_about, unassigned)), "routes": routes}

    def total(self, loads: Sequence[Sequence[float]]) -> list[float]:
        return [tidy(fsum(load[k] for load in loads if load)) for k in range(self.dimensions)]


class _RouteSteps:
    """The evaluator says when each service and break begins. VROOM's arrivals, waits and sums follow from that."""

    def __init__(self, response: Response, position: int, route: Route) -> None:
        self._response, self._route = response, route
        self._own, self._vehicle = response.given.vehicles[position], response.instance.vehicles[position]
        entries = [
            Rest(stop.break_number or 0) if stop.customer is None else Visit(response.customer_at[stop.customer])
            for stop in route.stops
        ]
        self._calls = list_calls(response.instance, position, entries)
        self._tasks = [response.tasks[entry.customer] for entry in entries if isinstance(entry, Visit)]
        self._time, self._duration = route.start or 0.0, 0
        self._steps = list(self._walk())

    def fields(self) -> Fields:
        own, response, steps = self._own, self._response, self._steps
        totals = {key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")}
        totals |= {"duration": self._duration, "priority": sum(task.order.priority for task in self._tasks)}
        delivery, pickup = (response.total(list(self._loads(kind))) for kind in ("delivery", "pickup"))
        has_geometry = response.given.options.g and response.instance.leg_shape
        return {
            "vehicle": own.id,
            "cost": self._cost(totals["setup"] + totals["service"]),
            **_described(own),
            **(dict(zip(_LOADS, (delivery, delivery, pickup), strict=True)) if response.dimensions else {}),
            **{key: totals[key] for key in _TOTALS},
            **({"distance": steps[-1]["distance"]} if response.has_metres else {}),
            "steps": steps,
            "violations": [],
            **({"geometry": self._geometry()} if has_geometry else {}),
        }

    def _loads(self, kind: str) -> Iterator[Sequence[float]]:
        for task, call in zip(self._tasks, self._calls, strict=False):
            if task.kind == kind:
                yield task.order.amount or ()
            elif call.customer:
                yield call.customer.pickup if kind == "pickup" else call.customer.demand

    def _cost(self, task_time: int) -> int:
        """VROOM rounds the cost of driving and that of the tasks apart."""
        costs, given = self._own.costs, self._response.given
        tasks = costs.per_task_hour * task_time / HOUR
        driving = self._route.cost - costs.fixed - tasks
        if given.has_windows and given.matrices.get(self._own.profile, schema.Profile()).costs is None:
            driving = self._duration * costs.per_hour / HOUR + self._route.distance * costs.per_km / KM + 0.5
        return _whole(costs.fixed) + _whole(driving) + _whole(tasks)

    def _walk(self) -> Iterator[Fields]:
        own, stops, load, driven = self._own, iter(self._route.stops), self._route.load, 0.0
        start = _place(own.start_index, own.start) or _place_of(self._tasks[0])
        end = _place(own.end_index, own.end) if self._vehicle.end is not None else _place_of(self._tasks[-1])
        yield self._step({"type": "start", **start}, 0.0, self._time, load) | self._metres(0.0)
        for call, task in zip(self._calls, (*self._tasks, None), strict=True):
            left, metres = self._vehicle.pace * call.duration, driven
            for number in call.breaks:
                (_, rest), begins, before = own.ordered_breaks[number], next(stops).start or 0.0, self._duration
                left -= (driving := min(left, begins - self._time))
                about = {"type": "break", **_described(rest), "id": rest.id}
                step = self._step(about, driving, begins, load, service=rest.service)
                metres += self._part_of(call, self._duration - before)
                yield step | self._metres(metres)
            driven += call.distance
            if task and call.customer:
                stop, service = next(stops), call.customer.service
                about, load = _about(task) | {"job": task.own.id}, stop.load
                step = self._step(about, left, stop.start or 0.0, load, call.service - service, service)
            else:
                step = self._step({"type": "end", **end}, left, self._time + left, load)
            yield step | self._metres(driven)

    def _part_of(self, leg: Call, seconds: int) -> int:
        """The metres that are driven in so much of its time."""
        return _whole(leg.distance * seconds / max(_whole(self._vehicle.pace * leg.duration), 1) + 0.5)

    def _metres(self, distance: float) -> Fields:
        return {"distance": _whole(distance)} if self._response.has_metres else {}

    def _step(
        self, about: Fields, driving: float, begins: float, load: Load, setup: float = 0.0, service: float = 0.0
    ) -> Fields:
        """Each moment is rounded, and the lengths of time are the differences, so that they add up."""
        moments = (self._time, min(self._time + driving, begins), begins, begins + setup, begins + setup + service)
        drove, waiting, setting_up, serving = (b - a for a, b in pairwise(map(_whole, moments)))
        self._time, self._duration = moments[-1], self._duration + drove
        aboard = {"load": self._response.total([np.ravel(load).tolist()])} if self._response.dimensions else {}
        times = {"setup": setting_up, "service": serving, "waiting_time": waiting}
        return about | times | aboard | {"arrival": _whole(moments[1]), "duration": self._duration, "violations": []}

    def _geometry(self) -> str:
        instance = self._response.instance
        assert instance.coordinates is not None and instance.leg_shape is not None
        legs = [(c.origin, c.place) for c in self._calls if c.origin is not None and c.place is not None]
        shapes = [instance.coordinates[[*leg]] if (own := instance.leg_shape(*leg)) is None else own for leg in legs]
        return polyline(np.vstack(shapes or [instance.coordinates[[self._calls[0].place or 0]]]))


def polyline(points: Any) -> str:
    """Google's encoding of a line, from its longitudes and latitudes."""
    steps = np.diff(np.rint(1e5 * np.asarray(points)[:, ::-1]).astype(int), axis=0, prepend=0)
    letters = []
    for step in steps[np.append(True, steps[1:].any(axis=1))].ravel().tolist():
        bits = ~(2 * step) if step < 0 else 2 * step
        while bits >= 32:
            letters.append(chr(95 + bits % 32))
            bits //= 32
        letters.append(chr(63 + bits))
    return "".join(letters)


def _whole(value: float) -> int:
    """Rounded down as VROOM does it, but not where floating point has just missed a whole number."""
    return floor(value + 1e-6 + 1e-12 * value)


def _place(index: int | None, position: schema.Position | None) -> Fields:
    return ({"location": list(position)} if position else {}) | ({} if index is None else {"location_index": index})


def _place_of(task: Task) -> Fields:
    return _place(task.own.location_index, task.own.location)


def _described(part: schema.Task | schema.Break | schema.Vehicle) -> Fields:
    return {"description": part.description} if part.description else {}


def _about(task: Task) -> Fields:
    return {"type": task.kind, **_described(task.own), **_place_of(task), "id": task.own.id}
