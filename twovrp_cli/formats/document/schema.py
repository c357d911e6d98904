"""The keys of an instance document, each checked by itself. `builder` checks how they fit together.

Only the keys that name things and places are written out here. The rules are declared in the model.
"""

from collections.abc import Mapping
from math import inf
from typing import Any

import numpy as np
from pydantic import ConfigDict, Field, create_model

from twovrp_cli.formats.document.entry import Entry
from twovrp_cli.formats.document.kinds import KINDS, Count, Finite, Id, Inside, Matrix, Metric, Real, Text, Texts
from twovrp_cli.model import instance
from twovrp_cli.model.keys import Key, declared


def _field(key: Key) -> tuple[Any, Any]:
    annotation = KINDS[key.kind].annotation
    if key.default in (None, ()):
        return annotation if key.kind == "matrix" else annotation | None, Field(None, description=key.meaning)
    # The schema shows a plain default, and JSON has no infinity.
    if isinstance(key.default, Mapping) or inf in np.ravel(key.default).tolist():
        return annotation, Field(default_factory=lambda: key.default, description=key.meaning)
    return annotation, Field(key.default, description=key.meaning)


def _with_rules(base: type[Entry], model: type, **last: Any) -> Any:
    rules: dict[str, Any] = {key.name: _field(key) for key in declared(model)}
    return create_model(base.__name__.lstrip("_"), __base__=base, __doc__=base.__doc__, **rules, **last)


class Location(Entry):
    id: Id
    x: Real | None = None
    y: Real | None = None
    lat: Real | None = Field(None, description="Latitude in degrees.")
    lon: Real | None = Field(None, description="Longitude in degrees.")
    extras: Texts = Field(default_factory=dict, description="Further columns for a depot's rows in a plan.")


class _Vehicle(Entry):
    id: Id | None = Field(None, description="Its position, from 1, if left out.")
    count: Count | None = Field(None, description="Stands for this many identical vehicles: ID-1, ID-2 and so on.")
    start: Id | None = Field(None, description="The first location if left out. Null: it begins at its first stop.")
    end: Id | None = Field(None, description="Its start if left out. Null: it finishes at its last stop.")


class _Customer(Entry):
    id: Id
    location: Id | None = Field(None, description="The location with the customer's id if left out.")
    left: Id | None = Field(None, description="One end of a street.")
    right: Id | None = Field(None, description="The other end.")
    forward: Inside = Field(0.0, description="The distance from left to right. Null forbids that direction.")
    backward: Inside = Field(default_factory=float, description="From right to left; as forward if left out.")


Vehicle: Any = _with_rules(_Vehicle, instance.Vehicle)
Customer: Any = _with_rules(_Customer, instance.Customer)


class Reference(Entry):
    cost: Finite
    optimal: bool = False


class _Document(Entry):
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


_reference = (Reference | None, Field(None, description="A known cost, for reports."))
Document: Any = _with_rules(_Document, instance.Instance, reference=_reference)


def instance_schema() -> dict[str, Any]:
    """The JSON Schema of an instance file."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Document.model_json_schema()}
