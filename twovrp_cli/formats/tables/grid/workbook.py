"""The cells of an .xlsx workbook, as text, and as a person sees them."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import values
from twovrp_cli.formats.tables.grid import Grid, Stored, Uncalculated, filled_rows
from twovrp_cli.formats.tables.grid.sheet_layout import Layout, read_layouts
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.wording import first_few

_LAST_ROW = 1_048_576


def is_archive(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheet_grids(data: bytes, source: str) -> list[Grid]:
    """The sheets that hold anything. A hidden one is left unread, and has no rows."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.require_at_most(unpacked, limits.FILE_BYTES, "unpacked bytes", source)
            layouts, awaits_calculation = read_layouts(archive)
        with warnings.catch_warnings(action="ignore"):
            grids = [grid for grid in _sheets(data, source, layouts, awaits_calculation) if grid.rows or grid.is_hidden]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(f"{source}: is not an .xlsx workbook that can be read; save it as .xlsx or CSV") from error
    if not any(grid.rows for grid in grids):
        raise InputError(f"{source}: is empty")
    return grids


def _sheets(data: bytes, source: str, layouts: dict[str, Layout], awaits_calculation: bool) -> Iterator[Grid]:
    from openpyxl import load_workbook

    # Only the formulas tell an empty cell from a formula that was never worked out.
    books = [
        load_workbook(io.BytesIO(data), read_only=True, data_only=only, keep_links=False) for only in (True, False)
    ]
    cells = 0
    pair: Any
    for pair in zip(*(book.worksheets for book in books), strict=True):
        if pair[0].sheet_state != "visible":
            yield Grid(source, [], sheet=pair[0].title, is_hidden=True)
            continue
        for sheet in pair:
            sheet.reset_dimensions()  # the size that a sheet claims may be wrong either way
        rows: list[list[str]] = []
        formulas = []
        for shown, written in zip(*(sheet.iter_rows() for sheet in pair), strict=True):
            cells += len(shown)
            limits.require_at_most(cells, limits.TABLE_CELLS, "cells", source)
            limits.require_at_most(len(rows), _LAST_ROW, "rows", source)
            formulas += [
                (formula, cell) for cell, formula in zip(shown, written, strict=True) if formula.data_type == "f"
            ]
            rows.append([_text(cell, books[0].epoch) for cell in shown])
        # Libraries that write formulas store 0 for each, and ask the next spreadsheet program to calculate them.
        all_zero = awaits_calculation and all(cell.value in (0, None, datetime.time()) for _, cell in formulas)
        for formula, cell in formulas:
            if all_zero or (cell.value is None and cell.data_type not in ("s", "str")):
                rows[formula.row - 1][formula.column - 1] = marker = Uncalculated("0")
                marker.place = f"sheet {pair[0].title!r}, cell {formula.coordinate}"
        yield _grid(rows, pair[0].title, layouts[pair[0].title], source)


def _grid(records: list[list[str]], name: str, layout: Layout, source: str) -> Grid:
    _fill_merged(records, layout, source)
    rows = list(filled_rows(records))
    hidden = [str(row.number) for row in rows if row.number in layout.hidden_rows]
    which = f"row {hidden[0]} is" if len(hidden) == 1 else f"rows {first_few(hidden, 10)} are"
    warning = f"{which} hidden or filtered out, and read all the same; delete a row to leave it out"
    return Grid(source, rows, sheet=name, hidden_columns=layout.hidden_columns, warnings=[warning] * bool(hidden))


def _fill_merged(rows: list[list[str]], layout: Layout, source: str) -> None:
    """The file has a merged range's value in its first cell alone."""
    width, filled = max(map(len, rows), default=0), 0
    for left, top, right, bottom in layout.merged:
        if top <= len(rows) and left <= len(rows[top - 1]) and (value := rows[top - 1][left - 1]):
            right, within = min(right, width), rows[top - 1 : bottom]
            filled += right * len(within)
            limits.require_at_most(filled, limits.TABLE_CELLS, "merged cells", source)
            for row in within:
                row += [""] * (right - len(row))
                row[left - 1 : right] = [value] * (right - left + 1)


def _text(cell: Any, epoch: datetime.datetime) -> str:
    value = cell.value
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.datetime) and datetime.timedelta() <= value - epoch < datetime.timedelta(32):
        from openpyxl.utils.datetime import to_excel

        value = datetime.timedelta(to_excel(value, epoch))  # 24:00 is stored as the calendar's first day
    if isinstance(value, datetime.timedelta):
        return values.clock_text(value.total_seconds() / 60)
    if isinstance(value, datetime.datetime):
        return str(value) if "h" in cell.number_format.lower() else str(value).removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        number = values.tidy(value)
        # An id such as 007 is the number 7 with the format 000.
        padded = isinstance(number, int) and re.fullmatch("0{2,30}", cell.number_format or "")
        return Stored(str(number).zfill(len(cell.number_format)) if padded else number)
    return "" if value is None else str(value)
