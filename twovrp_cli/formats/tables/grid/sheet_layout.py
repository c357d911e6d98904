"""What openpyxl's streaming reader leaves out of a workbook: merged ranges, and hidden rows and columns."""

import posixpath
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

_YES = ("1", "true")


class Layout(NamedTuple):
    """All count from 1."""

    merged: list[tuple[int, int, int, int]]  # left, top, right, bottom
    hidden_rows: set[int]
    hidden_columns: list[range]


def read_layouts(archive: zipfile.ZipFile) -> tuple[dict[str, Layout], bool]:
    """Each sheet's layout by its name, and whether the workbook asks to be calculated when it is next opened."""
    book = next(path for kind, path in _relations(archive, "").values() if kind.endswith("/officeDocument"))
    parts, layouts, awaits_calculation = _relations(archive, book), {}, False
    for tag, fields in _elements(archive, book):
        if tag == "calcPr":
            awaits_calculation = fields.get("fullCalcOnLoad") in _YES
        elif tag == "sheet":
            path = next((parts[value][1] for key, value in fields.items() if key.endswith("}id") and value), None)
            if path in archive.namelist():
                layouts[fields["name"]] = _layout(archive, path)
    return layouts, awaits_calculation


def _layout(archive: zipfile.ZipFile, path: str) -> Layout:
    from openpyxl.utils import range_boundaries

    layout, row = Layout([], set(), []), 0
    for tag, fields in _elements(archive, path):
        if tag == "row":
            row = int(float(fields.get("r", row + 1)))
            if fields.get("hidden") in _YES:
                layout.hidden_rows.add(row)
        elif tag == "col" and fields.get("hidden") in _YES:
            layout.hidden_columns.append(range(int(fields["min"]), int(fields["max"]) + 1))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(fields["ref"])
            layout.merged.append((left or 1, top or 1, right or 1 << 20, bottom or 1 << 20))
    return layout


def _relations(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to."""
    folder, name = posixpath.split(part)
    return {
        fields["Id"]: (fields["Type"], posixpath.normpath(posixpath.join(folder, fields["Target"])).lstrip("/"))
        for tag, fields in _elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
        if tag == "Relationship"
    }


def _elements(archive: zipfile.ZipFile, path: str) -> Iterator[tuple[str, Any]]:
    from defusedxml.ElementTree import iterparse

    with archive.open(path) as part:
        for _, element in iterparse(part):
            yield element.tag.rpartition("}")[2], element.attrib
            element.clear()
