"""A plan as a pandas DataFrame, with a row for each stop. Figures are unrounded, and times are numbers."""

from typing import Any

import pandas as pd

from twovrp_cli.formats.plans.columns import OFF_ROAD, carried, numbered_by_load
from twovrp_cli.formats.plans.itinerary import Itinerary, Line, Sheet
from twovrp_cli.formats.plans.status import joined
from twovrp_cli.model.instance import Instance

_TIMES = ("arrival", "wait", "start", "departure")
_LOADS = ("drop", "collect", "aboard")
# Beside an empty cell, pandas would turn an id such as 7 into 7.0.
_NAMES = ("customer", "reload", "break")


def plan_frame(itinerary: Itinerary) -> pd.DataFrame:
    instance, rows = itinerary.instance, []
    ours = _columns(instance) + ["status"] * any(line.status for line in itinerary.lines)
    for sheet in itinerary.sheets:
        lines = [line for line in sheet.as_planned if line.kind in ("stop", "reload", "break")]
        for number, line in enumerate(lines, 1):
            rows.append(_fields(instance, sheet, line) | {"stop": number} | carried(line.extras, ours))
        if lines and sheet.lines[-1].kind == OFF_ROAD:
            rows[-1]["status"] = joined([lines[-1].status, OFF_ROAD])  # since a route's end has no row
    own = carried({name: None for customer in instance.customers for name in customer.extras}, ours)
    columns = {name: [row.get(name) for row in rows] for name in (*ours, *own)}
    return pd.DataFrame(
        {
            name: pd.Series(cells, dtype=object if name in _NAMES and None in cells else None)
            for name, cells in columns.items()
        }
    )


def _columns(instance: Instance) -> list[str]:
    """They follow from the instance alone, so that all its plans have the same ones."""
    used = instance.keys_in_use
    return [
        *("vehicle", *["day"] * bool(instance.days), "stop", "customer"),
        *["reload"] * ("reload" in used),
        *["break"] * ("breaks" in used),
        *["reversed"] * instance.has_directions,
        *_TIMES * instance.timed,
        *(name for load in _LOADS * instance.loaded for name in numbered_by_load(load, instance)),
        *("distance", *sorted(instance.axes)),
    ]


def _fields(instance: Instance, sheet: Sheet, line: Line) -> dict[str, Any]:
    fields: dict[str, Any] = {name: getattr(line, name) for name in (*_TIMES, "reversed", "distance", "status")}
    fields |= {"vehicle": sheet.vehicle.id, "day": sheet.vehicle.day}
    fields["customer" if line.kind == "stop" else line.kind] = line.name
    for load in _LOADS:
        amounts = getattr(line, load) or [0.0] * instance.dimensions
        fields |= zip(numbered_by_load(load, instance), amounts, strict=True)
    if instance.coordinates is not None and line.places:
        fields |= zip(instance.axes, instance.coordinates[line.places[0]].tolist(), strict=True)
    return fields
