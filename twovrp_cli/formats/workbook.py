"""The cells of an .xlsx workbook, as text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from twovrp_cli.formats import limits, values
from twovrp_cli.formats.numerals import Stored
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

_LAST_ROW = 1_048_576


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheets(data: bytes, source: str) -> list[tuple[str, list[list[str]]]]:
    """The name and the rows of each visible sheet."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.require_at_most(unpacked, limits.FILE_BYTES, "unpacked bytes", source)
        with warnings.catch_warnings(action="ignore"):
            return list(_sheets(data, source))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(f"{source}: is not an .xlsx workbook that can be read; save it as .xlsx or CSV") from error


def _sheets(data: bytes, source: str) -> Iterator[tuple[str, list[list[str]]]]:
    from openpyxl import load_workbook

    # Only the formulas tell an empty cell from a formula that was never worked out.
    books = [
        load_workbook(io.BytesIO(data), read_only=True, data_only=only, keep_links=False) for only in (True, False)
    ]
    cells = 0
    pair: Any
    for pair in zip(*(book.worksheets for book in books), strict=True):
        if pair[0].sheet_state != "visible":
            continue
        for sheet in pair:
            sheet.reset_dimensions()  # the size that a sheet claims may be wrong either way
        rows: list[list[str]] = []
        for shown, written in zip(*(sheet.iter_rows() for sheet in pair), strict=True):
            cells += len(shown)
            limits.require_at_most(cells, limits.TABLE_CELLS, "cells", source)
            limits.require_at_most(len(rows), _LAST_ROW, "rows", source)
            for cell, formula in zip(shown, written, strict=True):
                if cell.value is None and formula.data_type == "f" and cell.data_type not in ("s", "str"):
                    raise InputError(
                        f"{source}: sheet {show(pair[0].title)}, cell {formula.coordinate}: the formula has no "
                        "stored value; open the file in a spreadsheet and save it"
                    )
            rows.append([_text(cell) for cell in shown])
        yield pair[0].title, rows


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return values.clock_text(value.total_seconds() / 60)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        number = values.tidy(value)
        # An id such as 007 is the number 7 with the format 000.
        padded = isinstance(number, int) and re.fullmatch("0{2,30}", cell.number_format or "")
        return Stored(str(number).zfill(len(cell.number_format)) if padded else number)
    return "" if value is None else str(value)
