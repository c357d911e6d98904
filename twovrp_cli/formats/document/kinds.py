"""The kinds of value that a key may have: how each is checked, shown in the JSON Schema, and written back."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from math import inf
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, WithJsonSchema

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.entry import Entry
from twovrp_cli.formats.document.values import clock_text, tidy
from twovrp_cli.model.instance import COSTS, OBJECTIVES, Instance
from twovrp_cli.model.metrics import METRICS, Floats
from twovrp_cli.model.terms import Break, Link, Overtime, Reloading, Shipment


def _either(*shapes: dict[str, Any]) -> dict[str, Any]:
    return {"anyOf": list(shapes)}


def _list_of(shape: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": shape}


def _pair_of(shape: dict[str, Any]) -> dict[str, Any]:
    return _list_of(shape) | {"minItems": 2, "maxItems": 2}


def _map_of(shape: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "additionalProperties": shape}


def _by(convert: Callable[[Any], Any]) -> PlainValidator:
    return PlainValidator(lambda value: convert(value))


_AMOUNT = {"type": "number", "minimum": 0}
_POSITIVE = {"type": "number", "exclusiveMinimum": 0}
_OPTIONAL = {"type": ["number", "null"], "minimum": 0}
_TIME = {"type": ["number", "string"], "minimum": 0, "pattern": f"^{values.CLOCK.pattern}$"}
_PERIOD = _pair_of(_either(_TIME, {"type": "null"}))
_ROAD_SPEED = {"type": "string", "pattern": f"^{values.ROAD_SPEED.pattern}$"}
_WORD = {"type": ["string", "integer"]}

Id = Annotated[str | int, _by(values.identifier), WithJsonSchema({"type": ["string", "integer"]})]
Text = Annotated[str, _by(values.text), WithJsonSchema({"type": "string"})]
Real = Annotated[float, _by(values.real), WithJsonSchema({"type": "number"})]
Finite = Annotated[float, _by(values.finite), WithJsonSchema({"type": "number"})]
Amount = Annotated[float, _by(values.amount), WithJsonSchema(_AMOUNT)]
Limit = Annotated[float, _by(values.ceiling), WithJsonSchema(_OPTIONAL)]
Count = Annotated[int, _by(values.whole(1, limits.VEHICLES)), WithJsonSchema({"type": "integer", "minimum": 1})]
Whole = Annotated[int, _by(values.whole(0)), WithJsonSchema({"type": "integer", "minimum": 0})]
Rank = Annotated[int, _by(values.whole(0, limits.PRIORITY)), WithJsonSchema({"type": "integer", "minimum": 0})]
Metric = Annotated[str, _by(values.one_of(list(METRICS))), WithJsonSchema({"enum": list(METRICS)})]
Objective = Annotated[Any, _by(values.one_of(OBJECTIVES)), WithJsonSchema({"enum": list(OBJECTIVES)})]
Cost = Annotated[str, _by(values.one_of(COSTS))]
KmPerHour = Annotated[float, _by(values.km_per_hour)]
Time = Annotated[float, _by(values.time), WithJsonSchema(_TIME)]
TimeLimit = Annotated[float, _by(values.time_limit), WithJsonSchema(_either(_TIME, {"type": "null"}))]
Period = Annotated[tuple[float, float], _by(values.period), WithJsonSchema(_PERIOD)]
Periods = Annotated[tuple[tuple[float, float], ...], _by(values.periods), WithJsonSchema(_list_of(_PERIOD))]
Word = Annotated[str, _by(values.word), WithJsonSchema(_WORD)]
Gap = Annotated[
    tuple[float, float], _by(values.gap), WithJsonSchema(_pair_of(_either(_TIME, {"type": ["number", "null"]})))
]
Crew = Annotated[Any, _by(values.one_of(("same", "different"))), WithJsonSchema({"enum": ["same", "different"]})]
Skills = Annotated[tuple[str, ...], _by(values.words), WithJsonSchema(_list_of(_WORD))]
Patterns = Annotated[tuple[tuple[str, ...], ...], _by(values.patterns), WithJsonSchema(_list_of(_list_of(_WORD)))]
Rectangle = Annotated[tuple[float, float], _by(values.rectangle), WithJsonSchema(_pair_of(_POSITIVE))]
Rectangles = Annotated[list[Rectangle], Field(fail_fast=True), AfterValidator(tuple)]
Ids = Annotated[list[Id], Field(fail_fast=True)]
Demand = Annotated[tuple[float, ...], _by(values.demand), WithJsonSchema(_either(_AMOUNT, _list_of(_AMOUNT)))]
Capacity = Annotated[
    tuple[float, ...], _by(values.load(values.ceiling)), WithJsonSchema(_either(_AMOUNT, _list_of(_OPTIONAL)))
]
Speed = Annotated[
    tuple[tuple[float, float], ...],
    _by(values.speeds),
    WithJsonSchema(_either(_POSITIVE, _ROAD_SPEED, _list_of(_pair_of(_either(_TIME, _ROAD_SPEED))))),
]
Inside = Annotated[float | dict[str, float], _by(values.inside), WithJsonSchema(_either(_OPTIONAL, _map_of(_OPTIONAL)))]
AmountByVehicle = Annotated[dict[str, float], _by(values.by_vehicle(values.amount)), WithJsonSchema(_map_of(_AMOUNT))]
Texts = Annotated[dict[str, str], _by(values.texts), WithJsonSchema(_map_of({"type": ["string", "number"]}))]
# Checked a row at a time by `matrices`, which is far quicker than a cell at a time.
Matrix = Annotated[Any, WithJsonSchema(_list_of(_list_of({"type": ["number", "null"]})))]


class ReloadEntry(Entry):
    at: Ids | None = Field(None, description="Locations. Its start if left out.")
    service: Time = Field(0.0, description="How long a reload takes.")
    limit: Whole | None = Field(None, description="How often it may reload.")


class BreakEntry(Entry):
    window: Period = Field(description="When it may begin.")
    duration: Time


class ShipmentEntry(Entry):
    origin: Id = Field(alias="from", description="The customer where it is collected.")
    destination: Id = Field(alias="to", description="The customer that it is taken to.")
    amount: Demand | None = None
    prize: Amount | None = Field(None, description="Both customers may be left out, at this cost.")
    max_ride: TimeLimit | None = Field(None, description="The most time from leaving the one to service at the other.")


class OvertimeEntry(Entry):
    after: Time = Field(description="The time on duty that costs nothing extra.")
    cost: Amount = Field(description="Of each further unit of time, on top of cost_per_time.")


class LinkEntry(Entry):
    first: Id
    then: Id
    gap: Gap | None = Field(None, description="How long after service starts at the first it starts at the other.")
    vehicle: Crew | None = Field(None, description="Whether one vehicle serves both, or two different ones.")
    together: bool = Field(False, description="The two are left out only together.")


def _spelt_out(reload: Any) -> Any:
    return ({} if reload else None) if isinstance(reload, bool) else reload


def _in_order(entries: list[BreakEntry]) -> tuple[Break, ...]:
    for earlier, later in pairwise(entry.window for entry in entries):
        if later[0] < earlier[0] or later[1] < earlier[1]:
            raise ValueError("need to be in order of time: no window may open or close before the one listed above it")
    return tuple(Break(entry.window, entry.duration) for entry in entries)


Reload = Annotated[ReloadEntry | None, BeforeValidator(_spelt_out, json_schema_input_type=ReloadEntry | bool)]
Breaks = Annotated[list[BreakEntry], Field(fail_fast=True, max_length=limits.BREAKS), AfterValidator(_in_order)]
Shipments = Annotated[list[ShipmentEntry], Field(fail_fast=True, max_length=limits.CUSTOMERS)]

Links = Annotated[list[LinkEntry], Field(fail_fast=True, max_length=limits.LINKS)]
ExtraPay = Annotated[OvertimeEntry, AfterValidator(lambda entry: Overtime(entry.after, entry.cost))]


OneOrMoreIds = Annotated[
    Ids, BeforeValidator(lambda ids: ids if values.is_list(ids) else [ids], json_schema_input_type=Ids | Id)
]


class Kind(NamedTuple):
    annotation: Any
    write: Callable[[Instance, Any], Any]
    is_number: bool = False  # so that a table can have a column for it


def write_number(value: float) -> float | None:
    return None if value == inf else tidy(value)


def write_matrix(matrix: Floats | None) -> list[list[float | None]] | None:
    return None if matrix is None else [[write_number(value) for value in row.tolist()] for row in matrix]


def write_by_vehicle(instance: Instance, amounts: float | Mapping[int, float]) -> Any:
    if isinstance(amounts, Mapping):
        return {str(instance.vehicles[vehicle].id): write_number(amounts[vehicle]) for vehicle in sorted(amounts)}
    return write_number(amounts)


def _write_numbers(instance: Instance, value: Any) -> Any:
    """A number, or lists of them to any depth."""
    return [_write_numbers(instance, part) for part in value] if isinstance(value, tuple) else write_number(value)


def _write_load(instance: Instance, amounts: tuple[float, ...]) -> Any:
    return _write_numbers(instance, amounts[0] if len(amounts) == 1 else amounts)


def _write_speed(instance: Instance, speeds: tuple[tuple[float, float], ...]) -> Any:
    return _write_numbers(instance, speeds[0][1] if len(speeds) == 1 else speeds)


_LATEST_CLOCK_TIME = 100 * 60  # later times are written as minutes


def _write_moments(instance: Instance, minutes: Any) -> Any:
    """A time, or lists of them to any depth."""
    if isinstance(minutes, tuple):
        return [_write_moments(instance, part) for part in minutes]
    on_the_clock = instance.clock_times and minutes < _LATEST_CLOCK_TIME and values.time(clock_text(minutes)) == minutes
    return clock_text(minutes) if on_the_clock else write_number(minutes)


def _write_reload(instance: Instance, reloading: Reloading) -> dict[str, Any]:
    fields = {"at": [instance.locations[place] for place in reloading.at], "service": tidy(reloading.service)}
    return fields | ({} if reloading.limit is None else {"limit": reloading.limit})


def _write_breaks(instance: Instance, breaks: tuple[Break, ...]) -> list[dict[str, Any]]:
    return [{"window": _write_moments(instance, window), "duration": tidy(duration)} for window, duration in breaks]


def _write_shipments(instance: Instance, shipments: tuple[Shipment, ...]) -> list[dict[str, Any]]:
    return [
        {"from": instance.customers[origin].id, "to": instance.customers[destination].id}
        | ({"amount": _write_load(instance, amount)} if amount else {})
        | ({} if prize is None else {"prize": tidy(prize)})
        | ({} if max_ride == inf else {"max_ride": tidy(max_ride)})
        for origin, destination, amount, prize, max_ride in shipments
    ]


def _write_links(instance: Instance, links: tuple[Link, ...]) -> list[dict[str, Any]]:
    def rules(link: Link) -> dict[str, Any]:
        return {
            "gap": link.gap and _write_numbers(instance, link.gap),
            "vehicle": link.vehicle,
            "together": link.together,
        }

    return [
        {"first": instance.customers[link.first].id, "then": instance.customers[link.then].id}
        | {key: value for key, value in rules(link).items() if value}
        for link in links
    ]


def _write_vehicles(instance: Instance, vehicles: frozenset[int]) -> list[Any]:
    return [instance.vehicles[vehicle].id for vehicle in sorted(vehicles)]


KINDS = {
    "amount": Kind(Amount, _write_numbers, is_number=True),
    "limit": Kind(Limit, _write_numbers, is_number=True),
    "count": Kind(Count, _write_numbers, is_number=True),
    "whole": Kind(Whole, _write_numbers, is_number=True),
    "rank": Kind(Rank, _write_numbers, is_number=True),
    "number": Kind(Real, _write_numbers),
    "overtime": Kind(ExtraPay, lambda _, overtime: {"after": tidy(overtime.after), "cost": tidy(overtime.cost)}),
    "time": Kind(Time, _write_numbers),
    "time limit": Kind(TimeLimit, _write_numbers),
    "moment": Kind(Time, _write_moments),
    "period": Kind(Period, _write_moments),
    "periods": Kind(Periods, _write_moments),
    "breaks": Kind(Breaks, _write_breaks),
    "flag": Kind(bool, lambda _, flag: flag),
    "word": Kind(Word, lambda _, word: word),
    "skills": Kind(Skills, lambda _, skills: list(skills)),
    "patterns": Kind(Patterns, lambda _, patterns: list(map(list, patterns))),
    "demand": Kind(Demand, _write_load),
    "capacity": Kind(Capacity, _write_load),
    "speed": Kind(Speed, _write_speed),
    "rectangle": Kind(Rectangle, _write_numbers),
    "rectangles": Kind(Rectangles, _write_numbers),
    "objective": Kind(Objective, lambda _, name: name),
    "texts": Kind(Texts, lambda _, texts: dict(texts)),
    # `builder` turns the ids in these into positions.
    "vehicles": Kind(Ids, _write_vehicles),
    "habit": Kind(OneOrMoreIds, _write_vehicles),
    "amount by vehicle": Kind(AmountByVehicle, write_by_vehicle),
    "reload": Kind(Reload, _write_reload),
    "shipments": Kind(Shipments, _write_shipments),
    "links": Kind(Links, _write_links),
    "matrix": Kind(Matrix, lambda _, matrix: write_matrix(matrix)),
}
