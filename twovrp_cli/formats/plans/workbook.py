"""A plan as a workbook: a summary, a sheet for each driver, and the stops that are left out."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Font

from twovrp_cli.formats.plans import columns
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
from twovrp_cli.formats.plans.itinerary import Driver, Itinerary, Line, Sheet
from twovrp_cli.formats.plans.status import DONE, UNDER_WAY
from twovrp_cli.formats.plans.summary import phone_calls, route_summary, verdict, what_changed
from twovrp_cli.formats.tables.printing import fit_to_paper
from twovrp_cli.formats.tables.writing import (
    ALARM,
    BOLD,
    FADED,
    HEADING,
    MARKED,
    RED,
    SHADED,
    TITLE,
    Page,
    as_bytes,
    new_workbook,
)
from twovrp_cli.model.instance import Vehicle
from twovrp_cli.model.wording import DAY, counted, first_few

# Up to this many drivers without work get an empty sheet, to which rows can be moved.
SPARE_SHEETS = 10
_MOST_LEFT_OUT = 20  # that the summary names
_SUMMARY, _LEFT_OUT = "Summary", LEFT_OUT.capitalize()
_TEXT = ("number", "name", "status", "windows", "note", "reversed", "")


class _Fact(NamedTuple):
    """A line above a vehicle's stops."""

    cells: tuple[Any, ...]
    font: Font | None = None


def plan_workbook(itinerary: Itinerary) -> bytes:
    book, shown = new_workbook(), sheet_columns(itinerary)
    _summary(Page(book, _SUMMARY), itinerary)
    spare = [driver for driver in itinerary.whole_crew if not driver.sheets]
    for driver in (*itinerary.drivers, *spare[:SPARE_SHEETS]):
        (_week if driver.vehicles[1:] else _day)(Page(book, driver.name, [_LEFT_OUT]), itinerary, driver, shown)
    if itinerary.left_out:
        _left_out(book, itinerary)
    return as_bytes(book)


def _cell(value: Value) -> Any:
    """A time on a later day is text, since a cell that only showed its day would hide a wrong one after an edit."""
    if not isinstance(value, WholeMinutes):
        return value
    return timedelta(minutes=value.minutes) if value.is_length or value.minutes <= DAY else str(value)


def _format(values: Iterable[Value]) -> str | None:
    return "0." + "0" * decimals if (decimals := shared_decimals(values)) else None


def _summary(page: Page, itinerary: Itinerary) -> None:
    page.line(title := itinerary.instance.name or "Plan", font=TITLE)
    for sentence in verdict(itinerary):
        page.paragraph(sentence)
    for violation in itinerary.violations:
        page.line(violation.sentence, font=ALARM)
    if lines := itinerary.left_out:
        names = first_few([str(line.name) for line in lines], _MOST_LEFT_OUT)
        _section(page, f"{counted(len(lines), 'stop')} left out", ALARM)
        page.paragraph(f"{names}. The sheet '{_LEFT_OUT}' says why, and what would help.", ALARM)
    _routes(page, itinerary)
    if changes := what_changed(itinerary):
        _section(page, "What has changed")
        for sentence in changes:
            page.paragraph(sentence)
    if calls := phone_calls(itinerary):
        _section(page, "Whom to ring")
        for whom, phone, message in calls:
            page.paragraph(f"{whom} ({phone}): {message}" if phone else f"{whom}: {message}")
    page.line()
    page.line("To change the plan, move rows within or between the sheets, and run twovrp check with -o.")
    if itinerary.instance.notes:
        _section(page, "What was read")
    for line in itinerary.instance.account:
        page.paragraph(line)
    for warning in itinerary.instance.warnings:
        page.paragraph(f"Warning: {warning}", ALARM)
    fit_to_paper(page, title, repeated=1)


def _section(page: Page, title: str, font: Font = BOLD) -> None:
    page.line()
    page.line(title, font=font)


def _routes(page: Page, itinerary: Itinerary) -> None:
    rows, total = route_summary(itinerary)
    if rows:
        page.line()
        page.header(list(total), [not any(isinstance(row[name], str) for row in rows) for name in total], repeats=False)
        formats = [_format(row[name] for row in (*rows, total)) for name in total]
        for row in rows:
            page.row(list(map(_cell, row.values())), formats)
        page.row(list(map(_cell, total.values())), formats, font=BOLD)


def _day(page: Page, itinerary: Itinerary, driver: Driver, shown: Sequence[Column]) -> None:
    """The sheet of a driver who has one vehicle."""
    (vehicle,), sheet = driver.vehicles, next(iter(driver.sheets), None)
    page.line(VEHICLE, str(vehicle.id), font=TITLE)
    _head(page, itinerary, {columns.DAY: vehicle.day, **vehicle.extras})
    for cells, font in _facts(itinerary, sheet):
        page.line(*cells, font=font)
    _header(page, shown)
    _rows(page, shown, sheet.lines if sheet else [])
    fit_to_paper(page, driver.name)


def _week(page: Page, itinerary: Itinerary, driver: Driver, shown: Sequence[Column]) -> None:
    """One table, in which each day begins with a row that names its vehicle."""
    sheets, first = {sheet.vehicle: sheet for sheet in driver.sheets}, driver.vehicles[0]
    shared = {k: cell for k, cell in first.extras.items() if all(v.extras.get(k) == cell for v in driver.vehicles)}
    page.line(driver.name, font=TITLE)
    _head(page, itinerary, {f"{name} (input)" if name == VEHICLE else name: cell for name, cell in shared.items()})
    _header(page, shown)
    for vehicle in driver.vehicles:
        page.begin_block()
        page.line(VEHICLE, str(vehicle.id), font=BOLD, fill=HEADING)
        for cells, font in (*_particulars(vehicle, shared), *_facts(itinerary, sheet := sheets.get(vehicle))):
            page.line(*cells, font=font)
        _rows(page, shown, sheet.lines if sheet else [])
    fit_to_paper(page, driver.name)


def _particulars(vehicle: Vehicle, shared: Mapping[str, Any]) -> Iterator[_Fact]:
    if str(vehicle.day) not in re.split(r"[\W_]+", str(vehicle.id)) or str(vehicle.day).isdigit():
        yield _Fact((columns.DAY, vehicle.day), BOLD)
    own = {name: cell for name, cell in vehicle.extras.items() if cell and name not in shared}
    yield from (_Fact((columns.NOTE, f"{name}: {cell}")) for name, cell in own.items())


def _head(page: Page, itinerary: Itinerary, facts: Mapping[str, Any]) -> None:
    for name, value in facts.items():
        if value:
            page.line(name, value)
    if (now := time_value(itinerary.instance, itinerary.revision.now)) is not None:
        page.line(columns.MADE_AGAIN, _cell(now))


def _facts(itinerary: Itinerary, sheet: Sheet | None) -> Iterator[_Fact]:
    if sheet is None:
        yield _Fact((columns.NOTE, "This vehicle is not used."))
        return
    leave_by, on_duty = (time_value(itinerary.instance, time, True) for time in (sheet.leave_by, sheet.route.start))
    if leave_by is not None and not sheet.lines[0].status.startswith((DONE, UNDER_WAY)):
        yield _Fact((columns.LEAVE_BY, _cell(leave_by), "This is the latest time to leave that delays no stop."), BOLD)
    if on_duty is not None and leave_by is None:
        yield _Fact((columns.TIMES, columns.FROM_ZERO))
    elif on_duty is not None and (on_duty != leave_by or sheet.lines[0].kind != "start"):
        yield _Fact((columns.ON_DUTY, _cell(on_duty)))
    yield from (_Fact((columns.BROKEN, violation.sentence), ALARM) for violation in sheet.broken)


def _left_out(book: Workbook, itinerary: Itinerary) -> None:
    page, shown = Page(book, _LEFT_OUT), left_out_columns(itinerary)
    page.sheet.sheet_properties.tabColor = RED
    page.line(title := "Stops that are left out", font=TITLE)
    _header(page, shown)
    _rows(page, shown, itinerary.left_out)
    fit_to_paper(page, title)


def _header(page: Page, shown: Sequence[Column]) -> None:
    page.line()
    page.header([column.heading for column in shown], [column.key not in _TEXT for column in shown])


def _rows(page: Page, shown: Sequence[Column], lines: Sequence[Line]) -> None:
    rows = [[column.value(line) for column in shown] for line in lines]
    formats = [_format(values) for values in zip(*rows, strict=True)]
    for line, row in zip(lines, rows, strict=True):
        page.row(list(map(_cell, row)), formats, **_style(line))


def _style(line: Line) -> dict[str, Any]:
    is_changed = line.kind == "stop" and line.status and not line.status.startswith((DONE, UNDER_WAY))
    fill = MARKED if is_changed else None if line.customer else SHADED
    font = ALARM if line.broken or line.kind == "off road" else FADED if line.status == DONE else None
    return {name: value for name, value in (("fill", fill), ("font", font)) if value}
