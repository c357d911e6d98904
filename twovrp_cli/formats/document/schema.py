"""The keys of an instance document, each checked by itself. `document` checks how they fit together."""

from collections.abc import Callable, Mapping
from math import inf
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, WithJsonSchema, model_validator

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import values
from twovrp_cli.model.instance import OBJECTIVES
from twovrp_cli.model.metrics import METRICS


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

Id = Annotated[str | int, _by(values.identifier), WithJsonSchema({"type": ["string", "integer"]})]
Text = Annotated[str, _by(values.text), WithJsonSchema({"type": "string"})]
Real = Annotated[float, _by(values.real), WithJsonSchema({"type": "number"})]
Finite = Annotated[float, _by(values.finite), WithJsonSchema({"type": "number"})]
Amount = Annotated[float, _by(values.amount), WithJsonSchema(_AMOUNT)]
Count = Annotated[int, _by(values.whole(1, limits.VEHICLES)), WithJsonSchema({"type": "integer", "minimum": 1})]
Balance = Annotated[int, _by(values.whole(0)), WithJsonSchema({"type": "integer", "minimum": 0})]
Metric = Annotated[str, _by(values.one_of(list(METRICS))), WithJsonSchema({"enum": list(METRICS)})]
Objective = Annotated[Any, _by(values.one_of(OBJECTIVES)), WithJsonSchema({"enum": list(OBJECTIVES)})]
Time = Annotated[float, _by(values.time), WithJsonSchema(_TIME)]
Period = Annotated[tuple[float, float], _by(values.period), WithJsonSchema(_pair_of(_either(_TIME, {"type": "null"})))]
Rectangle = Annotated[tuple[float, float], _by(values.rectangle), WithJsonSchema(_pair_of(_POSITIVE))]
Demand = Annotated[
    tuple[float, ...], _by(values.load(values.amount)), WithJsonSchema(_either(_AMOUNT, _list_of(_AMOUNT)))
]
Capacity = Annotated[
    tuple[float, ...], _by(values.load(values.ceiling)), WithJsonSchema(_either(_AMOUNT, _list_of(_OPTIONAL)))
]
Speed = Annotated[
    tuple[tuple[float, float], ...], _by(values.speeds), WithJsonSchema(_either(_POSITIVE, _list_of(_pair_of(_TIME))))
]
Inside = Annotated[float | dict[str, float], _by(values.inside), WithJsonSchema(_either(_OPTIONAL, _map_of(_OPTIONAL)))]
Penalty = Annotated[dict[str, float], _by(values.by_vehicle(values.amount)), WithJsonSchema(_map_of(_AMOUNT))]
Extras = Annotated[dict[str, str], _by(values.texts), WithJsonSchema(_map_of({"type": ["string", "number"]}))]
# Checked a row at a time by `matrices`, which is far quicker than a cell at a time.
Matrix = Annotated[Any, WithJsonSchema(_list_of(_list_of({"type": ["number", "null"]})))]

_NULL_HAS_A_MEANING = ("id", "end", "forward", "backward")


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _null_is_the_default(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        return {
            key: value
            for key, value in data.items()
            if value is not None or key in _NULL_HAS_A_MEANING or key not in cls.model_fields
        }


class Location(Entry):
    id: Id
    x: Real | None = None
    y: Real | None = None
    lat: Real | None = Field(None, description="Latitude in degrees.")
    lon: Real | None = Field(None, description="Longitude in degrees.")
    extras: Extras = Field(default_factory=dict, description="Further columns for a depot's rows in a plan.")


class Vehicle(Entry):
    id: Id | None = Field(None, description="Its position, from 1, if left out.")
    count: Count | None = Field(None, description="Stands for so many like vehicles: ID-1, ID-2 and so on.")
    start: Id | None = Field(None, description="The first location if left out.")
    end: Id | None = Field(None, description="Its start if left out. Null: it finishes at its last stop.")
    capacity: Capacity | None = Field(None, description="One limit, or one for each kind of load.")
    matrix: Matrix = Field(None, description="Distances for this vehicle alone.")
    durations: Matrix = Field(None, description="Travel times for this vehicle alone.")
    cost_per_distance: Amount = 1.0
    cost_per_load: Amount = Field(0.0, description="Times the distance, times the first kind of load aboard.")
    cost_per_time: Amount = Field(0.0, description="Times the time from the shift's start until it finishes.")
    fixed_cost: Amount = Field(0.0, description="Due unless it stays at home.")
    speed: Speed = Field(((0.0, 1.0),), description="One speed, or [from, speed] pairs that begin at time 0.")
    shift: Period = Field(default_factory=lambda: (0.0, inf), description="When it leaves, and when it must be done.")
    floor: Rectangle | None = Field(None, description="Length and width of the loading floor.")


class Customer(Entry):
    id: Id
    location: Id | None = Field(None, description="The location with the customer's id if left out.")
    left: Id | None = Field(None, description="One end of a street.")
    right: Id | None = Field(None, description="The other end.")
    forward: Inside = Field(0.0, description="The distance from left to right. Null forbids that direction.")
    backward: Inside = Field(default_factory=float, description="From right to left; as forward if left out.")
    demand: Demand | None = Field(None, description="What each visit delivers.")
    visits: Count = Field(1, description="How many different vehicles must come.")
    vehicles: list[Id] | None = Field(None, description="Only these may come.", fail_fast=True)
    penalty: Penalty = Field(default_factory=dict, description="An extra cost, by the vehicle that comes.")
    service: Time = Field(0.0, description="How long a visit takes.")
    window: Period = Field(default_factory=lambda: (0.0, inf), description="When service may begin.")
    items: list[Rectangle] = Field(default_factory=list, description="Length and width of each.", fail_fast=True)
    extras: Extras = Field(default_factory=dict, description="Further columns, which are only copied to the plan.")


class Reference(Entry):
    cost: Finite
    optimal: bool = False


class Document(Entry):
    """A vehicle routing problem for twovrp."""

    model_config = ConfigDict(title="twovrp instance")

    schema_address: Text | None = Field(None, alias="$schema", description="For editors.")
    name: Text | None = None
    comment: Text | None = None
    locations: list[Location] | None = Field(None, description="1 to n if left out.", fail_fast=True)
    metric: Metric | None = Field(None, description="Haversine for lat and lon, else euclidean, if left out.")
    matrix: Matrix = Field(None, description="Distances, a row for each origin. Null is a missing road.")
    durations: Matrix = Field(None, description="Travel times at speed 1. The distances if left out.")
    vehicles: list[Vehicle] | None = Field(None, description="Two at the first location if left out.", fail_fast=True)
    customers: list[Customer] | None = Field(None, description="All but the depots if left out.", fail_fast=True)
    balance: Balance | None = Field(None, description="The largest difference between two vehicles' counts of stops.")
    objective: Objective = "cost"
    reference: Reference | None = Field(None, description="A known cost, for reports.")


def instance_schema() -> dict[str, Any]:
    """The JSON Schema of an instance file."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Document.model_json_schema()}
