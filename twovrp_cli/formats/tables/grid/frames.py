"""A pandas DataFrame or an array as rows of text, so that it is read by the same rules as a workbook."""

import datetime
import re
import sys
from collections.abc import Sequence
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import values
from twovrp_cli.formats.files import InMemory
from twovrp_cli.formats.tables.grid import Grid, Stored, filled_rows
from twovrp_cli.model.errors import InputError

_CLOCK = re.compile(r"[0-9]+(?::[0-9]{2}){1,2}")


def is_frame(source: Any) -> bool:
    """Without importing pandas, which whoever has a DataFrame has done."""
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def in_memory(source: Any, name: str) -> Any:
    """A DataFrame or an array with the name that messages call it by. Anything else is returned as it is."""
    if is_frame(source):
        return InMemory(f"the {name} DataFrame", source)
    return InMemory(f"the {name} array", source) if isinstance(source, np.ndarray) else source


def matrix_in_memory(source: Any, name: str) -> Any:
    """The same for a matrix, which may also be a list of rows."""
    try:
        return in_memory(np.array(source, float) if isinstance(source, list | tuple) else source, name)
    except (TypeError, ValueError):
        raise InputError(f"{name}: needs rows of one length, with a number or None in each place") from None


def frame_grid(table: InMemory) -> Grid:
    """Its rows are numbered from 0, as `iloc` does."""
    frame = table.data
    if not is_frame(frame):
        raise InputError(f"{table.name}: has no headings; give a DataFrame or the path of a table")
    limits.require_at_most(frame.size, limits.TABLE_CELLS, "cells", table.name)
    columns = [*_index_columns(frame), *frame.items()]
    records = [[_heading(label) for label, _ in columns], *zip(*(_cells(column) for _, column in columns), strict=True)]
    if not (rows := list(filled_rows(records, first=-1))):
        raise InputError(f"{table.name}: is empty")
    return Grid(table.name, rows)


def _index_columns(frame: Any) -> list[tuple[Any, Any]]:
    """An index counts as columns, unless it only numbers the rows or repeats a column."""
    index = frame.index
    if index.nlevels == 1 and len(index) > 1 and set(map(str, index)) == set(map(str, frame.columns)):
        return [("", index.to_series())]  # the side of a matrix
    levels = [index.get_level_values(level).to_series() for level in range(index.nlevels)]
    kept = [level for level in levels if level.name is not None or level.dtype.kind not in "iu"]
    unnamed = "id" if len(kept) == 1 and "id" not in frame.columns else ""
    return [(unnamed if level.name is None else level.name, level) for level in kept if level.name not in frame.columns]


def _heading(label: Any) -> str:
    parts = label if isinstance(label, tuple) else [label]
    return " ".join(str(as_cell(part)) for part in parts if not str(part).startswith("Unnamed: ")).strip()


def _cells(column: Any) -> list[str]:
    missing = column.isna().tolist()
    if column.dtype.kind == "M":
        column = column.dt.tz_localize(None).astype(str)  # as the local clock shows them
    elif column.dtype.kind == "f" and column.dtype.itemsize < 8:
        column = column.astype(str).where(column.notna()).astype(float)  # 0.1 stays 0.1
    return ["" if is_missing else as_cell(value) for value, is_missing in zip(column.tolist(), missing, strict=True)]


def as_cell(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Real) and isfinite(value):
        return Stored(value if isinstance(value, int) else values.tidy(float(value)))
    if isinstance(value, datetime.timedelta):
        return values.clock_text(value.total_seconds() / 60) if value >= datetime.timedelta() else str(value)
    if isinstance(value, datetime.datetime | datetime.time):
        return str(value.replace(microsecond=0, tzinfo=None))
    if isinstance(value, set | frozenset):
        return "; ".join(sorted(map(as_cell, value)))
    return _list_text(value) if values.is_list(value) else str(value)


def _list_text(parts: Sequence[Any]) -> str:
    """As one would type it: a window from two times of day, patterns from lists of days, and any other list."""
    texts = [as_cell(part) for part in parts]
    if len(texts) == 2 and all(_CLOCK.fullmatch(text) for text in texts):
        return "-".join(texts)
    return "; ".join(text.replace("; ", "+") for text in texts)
