"""A plan as one web page that needs no network, with a map, a timeline and each driver's list; or in a notebook."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from twovrp_cli.formats.plans.columns import Column, Value, left_out_columns, shared_decimals, sheet_columns, time_value
from twovrp_cli.formats.plans.itinerary import Itinerary, Line
from twovrp_cli.formats.plans.summary import route_summary, verdict
from twovrp_cli.formats.tables.roles.words import concepts
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.wording import first_few, printable, vehicle_name
from twovrp_cli.reports.plans import palette
from twovrp_cli.reports.plans.map_points import MapPoints, map_points
from twovrp_cli.reports.plans.page_map import Map
from twovrp_cli.reports.plans.page_timeline import Timeline
from twovrp_cli.reports.templates import template

# In the units of the marks. A driver's own map is about as wide as a phone, so that its numbers can be read there.
OWN_WIDTH, WIDEST = 440, 900
_MOST_IN_A_NOTEBOOK = 20  # routes, stops of a route, and broken rules
# It opens the phone's navigation app, or else a web page.
_NAVIGATION = "https://www.google.com/maps/dir/?api=1&destination={1:.6f}%2C{0:.6f}"
_PHONE_NUMBER = re.compile(r"\+?[0-9][0-9 ()./-]{4,20}")


class _Cell(NamedTuple):
    column: Column
    text: str
    link: str


class _Row(NamedTuple):
    kind: str
    cells: list[_Cell]
    navigation: str


def plan_page(itinerary: Itinerary) -> str:
    instance, sheets, points = itinerary.instance, itinerary.sheets, map_points(itinerary.instance)
    columns = sheet_columns(itinerary)
    return template(__package__, "plan.html").render(
        _overview(itinerary, points),
        title=printable(instance.name or "Plan"),
        own_maps=[
            Map(itinerary, points, [k], OWN_WIDTH + 6 * max(0, len(s.stops) - 30), whole=False)
            for k, s in enumerate(sheets)
        ],
        timeline=Timeline(itinerary),
        lists=[_rows(instance, columns, sheet.lines) for sheet in sheets],
        leave_by=[time_value(instance, sheet.leave_by, is_departure=True) for sheet in sheets],
        left_out=_rows(instance, left_out_columns(itinerary)[1:], itinerary.left_out),
        vehicle_name=vehicle_name,
    )


def notebook_view(itinerary: Itinerary) -> str:
    """The page's table of routes and its map, as a piece of HTML."""

    def names(lines: Sequence[Line]) -> str:
        return first_few([printable(line.name) for line in lines], _MOST_IN_A_NOTEBOOK)

    overview = _overview(itinerary, map_points(itinerary.instance))
    return template(__package__, "notebook.html").render(overview, names=names, most=_MOST_IN_A_NOTEBOOK)


def _overview(itinerary: Itinerary, points: MapPoints) -> dict[str, Any]:
    (rows, total), width = route_summary(itinerary), min(OWN_WIDTH + 4 * len(itinerary.lines), WIDEST)
    return {
        "itinerary": itinerary,
        "verdict": verdict(itinerary),
        "headings": list(total),
        "totals": list(zip(*(_texts([row[name] for row in (*rows, total)]) for name in total), strict=True)),
        "whole": Map(itinerary, points, range(len(itinerary.sheets)), width, whole=True),
        "is_estimated": points.estimated,
        "palette": palette,
        "printable": printable,
    }


def _texts(values: Sequence[Value]) -> list[str]:
    """Of one column."""
    decimals = shared_decimals(values)
    return [
        f"{value:.{decimals}f}" if decimals and isinstance(value, int | float) else _text(value) for value in values
    ]


def _text(value: Value) -> str:
    return "" if value is None else "\n".join(map(printable, str(value).splitlines()))


def _rows(instance: Instance, columns: Iterable[Column], lines: Sequence[Line]) -> list[_Row]:
    """Without the columns that none of these lines fills."""
    texts = [(column, _texts([column.value(line) for line in lines])) for column in columns]
    texts = [(c, [text.replace(", ", ",\n") for text in own] if c.key == "windows" else own) for c, own in texts]
    return [
        _Row(
            line.kind,
            [_Cell(column, own[k], _call_link(column, own[k])) for column, own in texts if any(own)],
            _NAVIGATION.format(*instance.coordinates[line.places[0]])
            if instance.geographic and instance.coordinates is not None and line.places
            else "",
        )
        for k, line in enumerate(lines)
    ]


def _call_link(column: Column, text: str) -> str:
    is_phone = not column.key and _PHONE_NUMBER.fullmatch(text) and "phone" in concepts(column.heading)
    return "tel:" + re.sub(r"\(0\)|[^+0-9]", "", text) if is_phone else ""
