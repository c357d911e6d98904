"""Reads VROOM's response as a plan."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import Annotated, Any

from pydantic import BaseModel, PlainValidator

from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.kinds import Amount, Id
from twovrp_cli.formats.draft import Draft, RawEntry
from twovrp_cli.formats.validation import Keys, describe, validate
from twovrp_cli.model.instance import Instance

_ENDS = ("start", "end")
_type = values.one_of((*_ENDS, "job", "pickup", "delivery", "break"))


class _Step(BaseModel):
    type: Annotated[str, PlainValidator(lambda value: _type(value))]
    id: Id | None = None
    arrival: Amount | None = None
    waiting_time: Amount = 0


class _Route(BaseModel):
    vehicle: Id
    steps: list[_Step]


class _Response(BaseModel):
    routes: list[_Route]


def as_our_plan(draft: Draft, instance: Instance) -> Draft:
    """Any other plan is returned as it is."""
    document = draft.document if isinstance(draft.document, Mapping) else {}
    if document.keys() == {"code", "error"}:
        raise draft.error([], f"is no plan, but the report of an error: {document['error']}")
    first = given[0] if isinstance(given := document.get("routes"), list) and given else None
    if not (isinstance(first, Mapping) and "steps" in first and "stops" not in first):
        return draft
    routes, names = validate(_Response, document, draft.source).routes, {c.id for c in instance.customers}

    def locate(keys: Keys) -> str | None:
        if len(keys) < 4:
            return None
        steps = [k for k, step in enumerate(routes[int(keys[1])].steps) if step.type not in _ENDS]
        return describe([*keys[:2], "steps", steps[int(keys[3])]], document)

    ours = [
        {"vehicle": route.vehicle, "stops": list(_stops(route, names))}
        | {step.type: step.arrival for step in route.steps if step.type in _ENDS}
        for route in routes
    ]
    return replace(draft, document={"routes": ours}, locate=locate)


def _stops(route: _Route, names: set[Any]) -> Iterator[RawEntry]:
    breaks = count()  # VROOM takes them all, in order
    for step in route.steps:
        times = {} if step.arrival is None else {"arrival": step.arrival, "start": step.arrival + step.waiting_time}
        if step.type == "break":
            yield {"break": next(breaks), **times}
        elif step.type not in _ENDS:
            yield {"customer": name if (name := f"{step.type} {step.id}") in names else step.id, **times}
