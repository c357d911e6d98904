"""Reads VROOM's input, so that a plan costs what VROOM says it costs. What we cannot honour is refused by name."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from twovrp_cli.formats.draft import Draft, RawEntry
from twovrp_cli.formats.roads.network import Network
from twovrp_cli.formats.validation import Keys, describe, show, validate
from twovrp_cli.formats.vroom import schema
from twovrp_cli.formats.vroom.places import Mention, Places
from twovrp_cli.formats.vroom.request import Request
from twovrp_cli.formats.vroom.vehicles import HOUR, Vehicles
from twovrp_cli.model.instance import Id

_OUR_KEYS = {"demand": "delivery", "windows": "time_windows", "window": "time_windows", "shift": "time_window"}


class Task(NamedTuple):
    keys: Keys
    kind: str  # job, pickup or delivery
    own: schema.Task
    order: schema.Job | schema.Shipment

    @property
    def mention(self) -> Mention:
        return Mention(
            (*self.keys, "location"), f"{self.kind} {self.own.id}", self.own.location_index, self.own.location
        )


def read_vroom(document: Any, source: str, speed: float | None, network: Network | None) -> Draft:
    source, on_reading = (document.source, document.notes) if isinstance(document, Request) else (source, [])
    given, original = validate(schema.Input, document, source), Draft(document, source, [*on_reading])
    tasks = list(tasks_of(given))
    places = Places(original, given, [task.mention for task in tasks])
    profiles = places.profiles(speed, network)
    vehicles = Vehicles(original, given, places, profiles)
    customers = _Customers(original, given.vehicles, places, tasks).entries
    ends = [customer["id"] for customer in customers[len(given.jobs) :]]
    ours = {
        "locations": places.locations,
        **{key: vehicles.entries[0][key] for key in ("matrix", "durations")},
        "vehicles": vehicles.entries,
        "customers": customers,
        "shipments": [
            {"from": origin, "to": destination, "amount": shipment.amount or None}
            for origin, destination, shipment in zip(ends[::2], ends[1::2], given.shipments, strict=True)
        ],
    }
    lengths = "count as 0 where it gives none" if any(p.distances is None for p in profiles.values()) else "are metres"
    notes = [f"this is VROOM's format, so times are seconds, and distances {lengths}", *original.notes, *_unused(given)]

    def locate(keys: Keys) -> str | None:
        start = tasks[int(keys[1])].keys if keys[0] == "customers" and len(keys) > 1 else keys[:2]
        return describe([*start, *(_OUR_KEYS.get(str(key), key) for key in keys[2:3])], document)

    return Draft(ours, source, notes, locate, is_vroom=True, distance_unit="m")


def tasks_of(given: schema.Input) -> Iterator[Task]:
    for position, job in enumerate(given.jobs):
        yield Task(("jobs", position), "job", job, job)
    for position, shipment in enumerate(given.shipments):
        for kind, step in (("pickup", shipment.pickup), ("delivery", shipment.delivery)):
            yield Task(("shipments", position, kind), kind, step, shipment)


def _unused(given: schema.Input) -> Iterator[str]:
    if foreign := sorted(set(given.foreign_keys())):
        yield f"these keys are no part of VROOM's input, and were not used: {', '.join(map(show, foreign[:30]))}"
    if any(vehicle.steps for vehicle in given.vehicles):
        yield "the vehicles' 'steps' were not used; to begin the search with a plan, see --start-from"


class _Customers:
    def __init__(self, draft: Draft, fleet: Sequence[schema.Vehicle], places: Places, tasks: Sequence[Task]) -> None:
        self._draft, self._fleet, self._places = draft, fleet, places
        # Jobs, pickups and deliveries are each numbered by themselves.
        self._kinds_with_id = Counter(name for name, _ in {(str(task.own.id), task.kind) for task in tasks})
        self._calls_at = Counter(self._place(task) for task in tasks)
        self._calls_at.update({places.id_of(vehicle.start_index, vehicle.start) for vehicle in fleet})
        self._has_capacity = any(vehicle.capacity for vehicle in fleet)
        self.entries = [self._entry(task) for task in tasks]

    def _place(self, task: Task) -> int | None:
        return self._places.id_of(task.own.location_index, task.own.location)

    def _entry(self, task: Task) -> RawEntry:
        own, order = task.own, task.order
        able = [vehicle for vehicle in self._fleet if set(order.skills) <= set(vehicle.skills)]
        setup, service = (self._for_all(task, key, able) for key in ("setup", "service"))
        windows = sorted(own.time_windows or ())
        is_shared = self._kinds_with_id[str(own.id)] > 1 and task.kind != "job"
        return {
            "id": f"{task.kind} {own.id}" if is_shared else own.id,
            "location": self._place(task),
            **self._loads(task),
            "setup": setup,
            "service": service,
            **({"windows": windows} if len(windows) > 1 else {"window": windows[0] if windows else None}),
            "skills": order.skills or None,
            "priority": order.priority,
            "penalty": self._task_costs(task, setup, service, able) or None,
            "extras": {"description": own.description} if own.description else None,
        }

    def _loads(self, task: Task) -> RawEntry:
        job = task.order
        loads = {"amount": job.amount}
        if isinstance(job, schema.Job):
            is_old = job.delivery is None and job.pickup is None
            loads = {"demand": job.amount if is_old else job.delivery, "pickup": job.pickup}
            if job.amount and not is_old:
                self._draft.notes.append("as in VROOM, a job's 'amount' is not used beside 'delivery' or 'pickup'")
        if any(loads.values()) and not self._has_capacity:
            raise self._draft.error(task.keys[:2], "has a load, but no vehicle has a 'capacity'")
        return {key: load or None for key, load in loads.items() if key != "amount"}

    def _for_all(self, task: Task, key: str, able: Sequence[schema.Vehicle]) -> float:
        usual, by_type = getattr(task.own, key), getattr(task.own, f"{key}_per_type")
        if len(times := {by_type.get(vehicle.type, usual) for vehicle in able}) > 1:
            cause = "cannot honour times that differ between the vehicles that may serve a stop"
            raise self._draft.error((*task.keys, f"{key}_per_type"), cause)
        return next(iter(times), usual)

    def _task_costs(self, task: Task, setup: float, service: float, able: Sequence[schema.Vehicle]) -> dict[Id, float]:
        paid = [vehicle for vehicle in able if vehicle.costs.per_task_hour and setup + service]
        if paid and setup and self._calls_at[self._place(task)] > 1:
            cause = "cannot honour 'per_task_hour' for a setup that another stop or a start at this place may save"
            raise self._draft.error((*task.keys, "setup"), cause)
        return {vehicle.id: vehicle.costs.per_task_hour * (setup + service) / HOUR for vehicle in paid}
