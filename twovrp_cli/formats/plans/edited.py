"""Reads a plan from a table, or from the drivers' sheets, in which someone may have moved rows."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from twovrp_cli.formats.document.builder import vehicles_by_name
from twovrp_cli.formats.document.values import as_id, id_key
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.plans import columns
from twovrp_cli.formats.plans.columns import CUSTOMER, LEFT_OUT, MADE_AGAIN, OFF_ROAD, ON_DUTY, STATUS, STOP, VEHICLE
from twovrp_cli.formats.plans.edited_times import TimeColumns, our_column
from twovrp_cli.formats.plans.status import carriers
from twovrp_cli.formats.tables.cells.numbers import Numerals
from twovrp_cli.formats.tables.grid import Grid, Row, require_calculated
from twovrp_cli.formats.tables.layout import Table
from twovrp_cli.formats.tables.layout.rows import as_table
from twovrp_cli.formats.tables.layout.sheets import beside, best_grid
from twovrp_cli.formats.tables.roles.words import heading_key
from twovrp_cli.formats.tables.safe_cells import as_read_back, unguarded
from twovrp_cli.formats.validation import Keys, show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.wording import vehicle_name

_HEADINGS = ("vehicle", "stop", "customer", "id", "reversed")
_IN_PLACE_OF_A_CUSTOMER = ("reload", "break")  # columns of `to_frame`


def is_plan_heading(cell: str) -> str | None:
    return key if len(cell) < 100 and (key := heading_key(cell)) in _HEADINGS else None


def read_edited(grids: Sequence[Grid], instance: Instance, with_times: bool = False) -> Draft:
    """The order of the rows is the order of the stops.

    `with_times` adds the times that the table has, and the `now`, `without` and `aboard` of a plan that was made again.
    """
    routes, notes = _Routes(instance, with_times), list[str]()
    if sheets := [(grid, head) for grid in grids if (head := _head_of_sheet(grid)) is not None]:
        for grid, head in sheets:
            table = as_table(replace(grid, rows=grid.rows[head:]), is_plan_heading)
            routes.read_sheet(table, grid.rows[:head])
            notes += [f"sheet {show(grid.sheet)}: {note}" for note in table.warnings]
    else:
        table = as_table(best_grid(grids, is_plan_heading), is_plan_heading)
        routes.read_table(table)
        notes = [*beside(table.grid, grids), *table.warnings]
    return Draft(routes.document(), grids[0].file, notes, routes.locate)


def _head_of_sheet(grid: Grid) -> int | None:
    """The position of the header in a sheet as we write it, which has no column for the vehicle."""
    heads = (k for k, row in enumerate(grid.rows) if row.cells[:2] == [STOP, CUSTOMER])
    head = next(heads, None) if grid.sheet else None
    return None if head is None or "vehicle" in map(heading_key, grid.rows[head].cells) else head


class _Columns:
    """Where a table has what."""

    def __init__(self, table: Table, instance: Instance, is_sheet: bool, with_times: bool) -> None:
        self.table, self.is_sheet = table, is_sheet
        self.at = at = {heading_key(heading): index for index, heading in reversed(list(enumerate(table.header)))}
        if not (is_sheet or "vehicle" in at) or not at.keys() & {"customer", "id"}:
            raise InputError(
                f"{table.source}: a plan is JSON, a .sol file, or a table with the columns 'vehicle' and 'customer'"
            )
        require_calculated(table.grid.file, (cell for key in _HEADINGS if key in at for cell in table.cells(at[key])))
        at["customer"] = at.get("customer", at.get("id", 0))
        # The headings that a visit's amount has in the CSV, in the sheets, and in a table that was typed.
        named = (f"drop {name}" for name in (*instance.load_names[:1], columns.load_endings(instance)[0]))
        amounts = map(heading_key, ("drop (plan)", "drop 1 (plan)", *named, "drop", "drop 1", "amount"))
        self._drop = next((at[key] for key in amounts if key in at), None)
        self._number = Numerals([] if self._drop is None else table.cells(self._drop), table.grid.separator)
        self.times = TimeColumns(table, at, instance, is_sheet) if with_times else None

    def cells(self, row: Row) -> dict[str, str]:
        cells = {key: str(row.cells[self.at[key]]) for key in _HEADINGS if key in self.at}
        cells = cells if self.is_sheet else {key: unguarded(cell) for key, cell in cells.items()}
        for other in _IN_PLACE_OF_A_CUSTOMER:
            if not cells["customer"] and other in self.at and row.cells[self.at[other]]:
                cells |= {"stop": other, "customer": str(row.cells[self.at[other]])}
        return cells

    def amount(self, row: Row) -> float | None:
        return None if self._drop is None else self.table.value(row, self._drop, self._number)

    def status(self, row: Row) -> str:
        return "" if (index := our_column(self.at, STATUS)) is None else row.cells[index]


@dataclass
class _Route:
    stops: list[dict[str, Any]] = field(default_factory=list)
    places: list[str] = field(default_factory=list)  # of each stop in the file


class _Routes:
    def __init__(self, instance: Instance, with_times: bool) -> None:
        self._instance, self._with_times = instance, with_times
        customers = (customer.id for customer in instance.customers)
        self._ids = set(map(id_key, (*customers, *instance.locations, *vehicles_by_name(instance.vehicles))))
        forms = sorted((form, name) for name in self._ids for form in as_read_back(name))
        meant = Counter(form for form, _ in forms)
        self._id_as_saved = {form: name for form, name in forms if meant[form] == 1}
        self._divisible = {id_key(customer.id) for customer in instance.customers if customer.is_divisible}
        names = (id_key(vehicle.id) for vehicle in instance.vehicles)
        self._called = {form: name for name in names for form in (name, *as_read_back(vehicle_name(name)))}
        self._routes: dict[str, _Route] = {}
        self._times: dict[str, dict[str, float]] = {}  # the start and the end of each vehicle's route
        self._now: float | None = None
        self._without: list[str] = []
        self._aboard: list[tuple[str, str]] = []

    def document(self) -> dict[str, Any]:
        routes = [
            {"vehicle": vehicle, **self._times.get(vehicle, {}), "stops": route.stops}
            for vehicle, route in self._routes.items()
        ]
        revision = {
            "now": self._now,
            "without": list(dict.fromkeys(self._without)) or None,
            "aboard": [{"customer": name, "vehicle": van} for name, van in dict.fromkeys(self._aboard)] or None,
        }
        return {"routes": routes} | {key: value for key, value in revision.items() if value is not None}

    def locate(self, keys: Keys) -> str | None:
        if len(keys) < 2 or keys[0] != "routes":
            return None
        return list(self._routes.values())[int(keys[1])].places[int(keys[3]) if len(keys) > 3 else 0]

    def read_table(self, table: Table) -> None:
        layout = _Columns(table, self._instance, False, self._with_times)
        for row in table.rows:
            self._read_row(layout, row, layout.cells(row))
            if layout.times and (index := our_column(layout.at, MADE_AGAIN)) is not None and row.cells[index]:
                self._now = layout.times.in_cell(row, index)

    def read_sheet(self, table: Table, above: Sequence[Row]) -> None:
        layout = _Columns(table, self._instance, True, self._with_times)
        for vehicle, row, is_fact in _by_vehicle(table, above):
            if not is_fact:
                self._read_row(layout, row, layout.cells(row) | {"vehicle": vehicle})
            elif layout.times and row.cell(1):
                self._read_fact(layout.times, row, self._id(vehicle))

    def _read_fact(self, times: TimeColumns, row: Row, vehicle: str) -> None:
        if row.cells[0] == MADE_AGAIN:
            self._now = times.in_cell(row, 1)
        elif row.cells[0] == ON_DUTY and (time := times.in_cell(row, 1)) is not None:
            self._times.setdefault(vehicle, {})["start"] = time
        elif row.cells[:2] == [columns.TIMES, columns.FROM_ZERO]:
            self._times.setdefault(vehicle, {})["start"] = 0.0

    def _read_row(self, layout: _Columns, row: Row, cells: dict[str, str]) -> None:
        cells = {key: self._id(cell) for key, cell in cells.items()}
        kind, vehicle, name = cells.get("stop", "").lower(), cells["vehicle"], cells["customer"]
        if self._with_times:
            self._read_status(layout.status(row), kind, vehicle, name)
        # A stop that was left out is served once someone has given it a vehicle.
        is_left_out = not vehicle and (layout.is_sheet or kind in ("unserved", LEFT_OUT))
        if is_left_out or kind == OFF_ROAD:
            return
        # The columns of the sheet of left-out stops are not those of a route.
        times = layout.times(row) if layout.times and kind != LEFT_OUT else {}
        if kind in ("start", "end"):
            for key in [key for key in (("start", "end") if kind == "start" else ("arrival", "start")) if key in times]:
                self._times.setdefault(vehicle, {}).setdefault(kind, times[key])
            return
        _require_filled(layout, row, cells, kind)
        route = self._routes.setdefault(vehicle, _Route())
        if kind in _IN_PLACE_OF_A_CUSTOMER:
            stop = {"reload": name} if kind == "reload" else {"break": _break_number(name, route.stops)}
        else:
            amount = layout.amount(row) if id_key(name) in self._divisible else None
            stop = {"customer": name, "reversed": cells.get("reversed") or None, "amount": amount}
        route.stops.append(stop | times)
        route.places.append(f"sheet {show(layout.table.grid.sheet)}, " * layout.is_sheet + f"row {row.number}")

    def _read_status(self, status: str, kind: str, vehicle: str, customer: str) -> None:
        if vehicle and OFF_ROAD in (kind, *status.split("; ")):
            self._without.append(vehicle)
        called = (id_key(name.strip()) for name in carriers(status.removesuffix(f"; {OFF_ROAD}")))
        self._aboard += [(customer, self._called[name]) for name in called if name in self._called]

    def _id(self, cell: str) -> str:
        name = as_id(cell, self._ids)
        return name if id_key(name) in self._ids else self._id_as_saved.get(id_key(name), name)


def _by_vehicle(table: Table, above: Sequence[Row]) -> Iterator[tuple[str, Row, bool]]:
    """Each row of a sheet with its vehicle, which is empty for stops that are left out, and whether it is a fact.

    A sheet names its one vehicle above the header, or each of its days in a row of the table.
    """
    sheet, is_week = table.grid.sheet, any(row.cells[0] == VEHICLE for row in table.rows)
    named = (str(row.cells[1]) for row in above if row.cells[0] == VEHICLE and row.cells[1:])
    vehicle = next(named, None if is_week else "" if sheet.casefold() == LEFT_OUT else sheet)
    yield from ((vehicle or "", row, True) for row in above)
    for row in table.rows:
        if row.cells[0] == VEHICLE and not (vehicle := str(row.cells[1])):
            raise table.error(row, 1, "is empty; name the vehicle whose stops follow")
        if vehicle is None:
            raise table.error(row, 1, f"stands above the first day; move it below a row that begins with '{VEHICLE}'")
        yield vehicle, row, row.cells[0] in columns.FACTS


def _require_filled(layout: _Columns, row: Row, cells: dict[str, str], kind: str) -> None:
    if not cells["vehicle"]:
        cause = "is empty; name the vehicle, or delete the row to leave the stop out"
        raise layout.table.error(row, layout.at["vehicle"], cause)
    if not cells["customer"] and kind != "break":
        cause = f"is empty; name the {'place' if kind == 'reload' else 'stop'}, or delete the row"
        raise layout.table.error(row, layout.at["customer"], cause)


def _break_number(name: str, before: Sequence[dict[str, Any]]) -> Any:
    if numbered := re.fullmatch("break ?([1-9][0-9]{0,2})", name, re.I):
        return int(numbered[1]) - 1  # as the sheets count them
    return name or sum("break" in stop for stop in before)
