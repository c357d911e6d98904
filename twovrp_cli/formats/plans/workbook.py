"""A plan as a workbook: a summary, a sheet for each vehicle, and the stops that are left out."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any

from twovrp_cli.formats.plans.columns import (
    LEFT_OUT,
    VEHICLE,
    Column,
    Value,
    WholeMinutes,
    left_out_columns,
    shared_decimals,
    sheet_columns,
    time_value,
)
from twovrp_cli.formats.plans.itinerary import Itinerary, Line, Sheet
from twovrp_cli.formats.plans.summary import route_summary, verdict
from twovrp_cli.formats.tables.writing import ALARM, BOLD, SHADED, TITLE, Page, as_bytes, new_workbook
from twovrp_cli.model.instance import Vehicle
from twovrp_cli.model.wording import vehicle_name

# Up to this many unused vehicles get an empty sheet, to which rows can be moved.
SPARE_SHEETS = 10
_SUMMARY, _LEFT_OUT = "Summary", LEFT_OUT.capitalize()
_TEXT = ("number", "name", "windows", "note", "reversed", "")


def plan_workbook(itinerary: Itinerary) -> bytes:
    book, columns = new_workbook(), sheet_columns(itinerary)
    _summary(Page(book, _SUMMARY), itinerary)
    for sheet in itinerary.sheets:
        page = _vehicle_page(book, sheet.vehicle)
        _head(page, itinerary, sheet)
        _table(page, columns, sheet.lines)
    for vehicle in itinerary.idle[:SPARE_SHEETS]:
        page = _vehicle_page(book, vehicle)
        page.line("This vehicle is not used.")
        _table(page, columns, [])
    if itinerary.left_out:
        page = Page(book, _LEFT_OUT)
        page.line("Stops that are left out", font=TITLE)
        _table(page, left_out_columns(itinerary), itinerary.left_out)
    return as_bytes(book)


def _cell(value: Value) -> Any:
    return timedelta(minutes=value.minutes) if isinstance(value, WholeMinutes) else value


def _summary(page: Page, itinerary: Itinerary) -> None:
    page.line(itinerary.instance.name or "Plan", font=TITLE)
    for sentence in verdict(itinerary):
        page.line(sentence)
    for violation in itinerary.violations:
        page.line(violation.sentence, font=ALARM)
    rows, total = route_summary(itinerary)
    if rows:
        page.line()
        page.header(list(total), [not any(isinstance(row[name], str) for row in rows) for name in total])
        formats = [_format(row[name] for row in (*rows, total)) for name in total]
        for row in rows:
            page.row(list(map(_cell, row.values())), formats)
        page.row(list(map(_cell, total.values())), formats, font=BOLD)
    page.line()
    page.line("To change the plan, move rows within or between the sheets, and run twovrp check with -o.")
    if itinerary.instance.notes:
        page.line()
        page.line("What was read", font=BOLD)
    for line in itinerary.instance.account:
        page.paragraph(line)
    for warning in itinerary.instance.warnings:
        page.paragraph(f"Warning: {warning}", ALARM)


def _format(values: Iterable[Value]) -> str | None:
    return "0." + "0" * decimals if (decimals := shared_decimals(values)) else None


def _vehicle_page(book: Any, vehicle: Vehicle) -> Page:
    page = Page(book, vehicle_name(vehicle.id, VEHICLE), [_LEFT_OUT])
    page.line(VEHICLE, str(vehicle.id), font=TITLE)
    facts: Mapping[str, Any] = {"Day": vehicle.day, **vehicle.extras}
    for name, value in facts.items():
        if value:
            page.line(name, value)
    return page


def _head(page: Page, itinerary: Itinerary, sheet: Sheet) -> None:
    if (leave_by := time_value(itinerary.instance, sheet.leave_by, is_departure=True)) is not None:
        page.line("Leave by", _cell(leave_by), "This is the latest time to leave that delays no stop.", font=BOLD)
    for violation in sheet.broken:
        page.line(violation.sentence, font=ALARM)


def _table(page: Page, columns: Sequence[Column], lines: Sequence[Line]) -> None:
    page.line()
    page.header([column.heading for column in columns], [column.key not in _TEXT for column in columns])
    rows = [[column.value(line) for column in columns] for line in lines]
    formats = [_format(values) for values in zip(*rows, strict=True)]
    for line, row in zip(lines, rows, strict=True):
        style = ({} if line.customer else {"fill": SHADED}) | ({"font": ALARM} if line.broken else {})
        page.row(list(map(_cell, row)), formats, **style)
