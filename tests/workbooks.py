"""Workbooks and grids for the tests of tables, from text."""

import re

import openpyxl

from twovrp_cli.formats.tables.flags import TableFlags, chosen_columns
from twovrp_cli.formats.tables.grid import Grid, filled_rows
from twovrp_cli.formats.tables.layout.rows import lay_out


def rows_of(text):
    """Cells are set apart by commas, or by bars if there are any."""
    return [line.strip().split("|" if "|" in text else ",") for line in text.strip("\n").splitlines()]


def workbook(path="day.xlsx", hidden=(), **sheets):
    """Numbers are stored as numbers. An underscore in a sheet's name is a space."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows_of(rows) if isinstance(rows, str) else rows:
            is_number = [isinstance(cell, str) and re.fullmatch(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?", cell) for cell in row]
            sheet.append([float(cell) if number else cell for cell, number in zip(row, is_number, strict=True)])
    book.save(path)
    return path


def grid(text, sheet=""):
    return Grid("day", list(filled_rows(rows_of(text))), sheet=sheet)


def flags(columns=None, **given):
    return TableFlags(columns=chosen_columns(columns or {}), **given)


def table(text, of="stops", **given):
    return lay_out(grid(text), flags(**given).knows(of))
