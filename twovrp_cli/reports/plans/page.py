"""A plan as one web page that needs no network, with a map, a timeline and each driver's list; or in a notebook."""

import json
from collections.abc import Sequence
from typing import Any

from twovrp_cli.formats.plans.columns import left_out_columns, sheet_columns, time_value
from twovrp_cli.formats.plans.itinerary import Itinerary, Line
from twovrp_cli.formats.plans.summary import phone_calls, route_summary, verdict, what_changed
from twovrp_cli.model.wording import first_few, printable, vehicle_name
from twovrp_cli.reports.plans import palette
from twovrp_cli.reports.plans.page_anchors import Anchors
from twovrp_cli.reports.plans.page_ground import Ground
from twovrp_cli.reports.plans.page_lists import rows, state, text, texts
from twovrp_cli.reports.plans.page_map import Map
from twovrp_cli.reports.plans.page_streets import street_layer
from twovrp_cli.reports.plans.page_timeline import Timeline
from twovrp_cli.reports.plans.phones import with_phone_links
from twovrp_cli.reports.templates import template

# In pixels. A driver's own map is about as wide as a phone, so that its numbers can be read there without scripts.
OWN_WIDTH, NARROWEST, WIDEST = 440, 600, 900
_MOST_IN_A_NOTEBOOK = 20  # routes, stops of a route, and broken rules


def plan_page(itinerary: Itinerary) -> str:
    instance, sheets, ground = itinerary.instance, itinerary.sheets, Ground(itinerary)
    columns, calls = sheet_columns(itinerary), phone_calls(itinerary)
    own_maps = [
        Map(itinerary, ground, [k], min(OWN_WIDTH + 6 * max(0, len(sheet.stops) - 30), WIDEST), whole=False)
        for k, sheet in enumerate(sheets)
    ]
    overview, number_of = _overview(itinerary, ground, own_maps), {s.position: k for k, s in enumerate(sheets)}
    return template(__package__, "plan.html").render(
        overview,
        title=printable(instance.name or "Plan"),
        anchors=Anchors(itinerary),
        drivers=[(driver.name, [number_of[sheet.position] for sheet in driver.sheets]) for driver in itinerary.drivers],
        days={day: own for day in instance.days if (own := [k for k, s in enumerate(sheets) if s.vehicle.day == day])},
        calls=list(zip(calls, with_phone_links("phone", [text(call.phone) for call in calls]), strict=True)),
        states={state(line) for sheet in sheets for line in sheet.stops},
        own_maps=own_maps,
        street_names=json.dumps(overview["streets"].names, ensure_ascii=False, separators=(",", ":")),
        timeline=Timeline(itinerary),
        lists=[rows(instance, columns, sheet.lines) for sheet in sheets],
        leave_by=[time_value(instance, sheet.leave_by, is_departure=True) for sheet in sheets],
        left_out=rows(instance, left_out_columns(itinerary), itinerary.left_out),
        with_phone_links=with_phone_links,
        vehicle_name=vehicle_name,
    )


def notebook_view(itinerary: Itinerary) -> str:
    """The page's table of routes and its map, as a piece of HTML."""

    def names(lines: Sequence[Line]) -> str:
        return first_few([printable(line.name) for line in lines], _MOST_IN_A_NOTEBOOK)

    overview = _overview(itinerary, Ground(itinerary), [])
    return template(__package__, "notebook.html").render(overview, names=names, most=_MOST_IN_A_NOTEBOOK)


def _overview(itinerary: Itinerary, ground: Ground, other_maps: Sequence[Map]) -> dict[str, Any]:
    (facts, total), width = route_summary(itinerary), max(NARROWEST, min(OWN_WIDTH + 4 * len(itinerary.lines), WIDEST))
    whole = Map(itinerary, ground, range(len(itinerary.sheets)), width, whole=True)
    return {
        "itinerary": itinerary,
        "verdict": verdict(itinerary),
        "changes": what_changed(itinerary),
        "headings": list(total),
        "totals": list(zip(*(texts([row[name] for row in (*facts, total)]) for name in total), strict=True)),
        "whole": whole,
        "streets": street_layer(itinerary.instance, ground, [own.frame for own in (whole, *other_maps)]),
        "palette": palette,
        "state": state,
        "text": text,
    }
