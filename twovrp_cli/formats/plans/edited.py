"""Reads a plan from a table, or from the drivers' sheets, in which someone may have moved rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from twovrp_cli.formats.document.builder import vehicles_by_name
from twovrp_cli.formats.document.values import as_id, id_key
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.plans.columns import CUSTOMER, LEFT_OUT, STOP, VEHICLE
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

_HEADINGS = ("vehicle", "stop", "customer", "id", "reversed")
_IN_PLACE_OF_A_CUSTOMER = ("reload", "break")  # columns of `to_frame`


def is_plan_heading(cell: str) -> str | None:
    return key if len(cell) < 100 and (key := heading_key(cell)) in _HEADINGS else None


def read_edited(grids: Sequence[Grid], instance: Instance) -> Draft:
    """The order of the rows is the order of the stops."""
    routes, source = _Routes(instance), grids[0].file
    if sheets := [(grid, head) for grid in grids if (head := _head_of_sheet(grid)) is not None]:
        notes: list[str] = []
        for grid, head in sheets:
            above = (row.cells[1] for row in grid.rows[:head] if row.cells[0] == VEHICLE and row.cells[1:])
            vehicle = next(above, "" if grid.sheet.casefold() == LEFT_OUT else grid.sheet)
            if vehicle:
                table = as_table(replace(grid, rows=grid.rows[head:]), is_plan_heading)
                routes.read(table, str(vehicle))
                notes += [f"sheet {show(grid.sheet)}: {note}" for note in table.warnings]
        return Draft({"routes": routes.as_list()}, source, notes, routes.locate)
    table = as_table(best_grid(grids, is_plan_heading), is_plan_heading)
    routes.read(table, None)
    return Draft({"routes": routes.as_list()}, source, [*beside(table.grid, grids), *table.warnings], routes.locate)


def _head_of_sheet(grid: Grid) -> int | None:
    """The position of the header in a sheet as we write it, which has no column for the vehicle."""
    heads = (k for k, row in enumerate(grid.rows) if row.cells[:2] == [STOP, CUSTOMER])
    head = next(heads, None) if grid.sheet else None
    return None if head is None or "vehicle" in map(heading_key, grid.rows[head].cells) else head


class _Routes:
    def __init__(self, instance: Instance) -> None:
        customers = (customer.id for customer in instance.customers)
        self._ids = set(map(id_key, (*customers, *instance.locations, *vehicles_by_name(instance.vehicles))))
        forms = sorted((form, name) for name in self._ids for form in as_read_back(name))
        meant = Counter(form for form, _ in forms)
        self._id_as_saved = {form: name for form, name in forms if meant[form] == 1}
        self._divisible = {id_key(customer.id) for customer in instance.customers if customer.is_divisible}
        # The headings that a visit's amount has in the CSV, in the sheets, and in a table that was typed.
        loads = [f"drop {name}" for name in instance.load_names[:1]]
        self._amounts = list(map(heading_key, ("drop (plan)", "drop 1 (plan)", "drop", "drop 1", *loads, "amount")))
        self._stops: dict[str, list[dict[str, Any]]] = {}
        self._places: dict[str, list[str]] = {}  # of each stop in the file

    def as_list(self) -> list[dict[str, Any]]:
        return [{"vehicle": vehicle, "stops": stops} for vehicle, stops in self._stops.items()]

    def locate(self, keys: Keys) -> str | None:
        return (
            list(self._places.values())[int(keys[1])][int(keys[3]) if len(keys) > 3 else 0] if len(keys) > 1 else None
        )

    def read(self, table: Table, vehicle: str | None) -> None:
        """`vehicle` is that of a whole sheet."""
        at = {heading_key(heading): index for index, heading in reversed(list(enumerate(table.header)))}
        if not (vehicle or "vehicle" in at) or not at.keys() & {"customer", "id"}:
            raise InputError(
                f"{table.source}: a plan is JSON, a .sol file, or a table with the columns 'vehicle' and 'customer'"
            )
        require_calculated(table.grid.file, (cell for key in _HEADINGS if key in at for cell in table.cells(at[key])))
        at["customer"] = at.get("customer", at.get("id", 0))
        drop = next((at[key] for key in self._amounts if key in at), None)
        number = Numerals([] if drop is None else table.cells(drop), table.grid.separator)
        for row in table.rows:
            cells = {key: str(row.cells[at[key]]) for key in _HEADINGS if key in at}
            cells = cells | {"vehicle": vehicle} if vehicle else {key: unguarded(cell) for key, cell in cells.items()}
            for other in _IN_PLACE_OF_A_CUSTOMER:
                if not cells["customer"] and other in at and row.cells[at[other]]:
                    cells |= {"stop": other, "customer": str(row.cells[at[other]])}
            cells = {key: self._id(cell) for key, cell in cells.items()}
            kind = cells.get("stop", "").lower()
            # A stop that was left out is served once someone has given it a vehicle.
            if kind not in ("start", "end") and (kind not in ("unserved", LEFT_OUT) or cells["vehicle"]):
                self._require_filled(table, row, at, cells, kind)
                is_split = drop is not None and kind != "reload" and id_key(cells["customer"]) in self._divisible
                self._add(cells, kind, table.value(row, drop or 0, number) if is_split else None)
                sheet = f"sheet {show(table.grid.sheet)}, " * bool(vehicle)
                self._places.setdefault(cells["vehicle"], []).append(f"{sheet}row {row.number}")

    def _id(self, cell: str) -> str:
        name = as_id(cell, self._ids)
        return name if id_key(name) in self._ids else self._id_as_saved.get(id_key(name), name)

    @staticmethod
    def _require_filled(table: Table, row: Row, at: dict[str, int], cells: dict[str, str], kind: str) -> None:
        if not cells["vehicle"]:
            raise table.error(row, at["vehicle"], "is empty; name the vehicle, or delete the row to leave the stop out")
        if not cells["customer"] and kind != "break":
            raise table.error(
                row, at["customer"], f"is empty; name the {'place' if kind == 'reload' else 'stop'}, or delete the row"
            )

    def _add(self, cells: dict[str, str], kind: str, amount: float | None) -> None:
        stops, name = self._stops.setdefault(cells["vehicle"], []), cells["customer"]
        if kind == "reload":
            stops.append({"reload": name})
        elif kind != "break":
            stops.append({"customer": name, "reversed": cells.get("reversed") or None, "amount": amount})
        elif numbered := re.fullmatch("break ?([1-9][0-9]{0,2})", name, re.I):
            stops.append({"break": int(numbered[1]) - 1})  # as the sheets count them
        else:
            stops.append({"break": name or sum("break" in stop for stop in stops)})
