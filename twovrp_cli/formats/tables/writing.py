"""Sheets that are ready to print, in which text stays text."""

import datetime
import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from twovrp_cli.formats.document.values import DAY
from twovrp_cli.formats.tables.safe_cells import in_xml, safe_cell
from twovrp_cli.model.wording import printable

BOLD, TITLE, ALARM = (
    Font("Calibri", size, True, color=colour) for size, colour in ((11, None), (15, None), (11, "B00020"))
)
SHADED = PatternFill("solid", fgColor="F0F0F0")
_HEAD = PatternFill("solid", fgColor="DDE6EE")
_RULED = Border(bottom=Side("thin", color="BBBBBB"))
_WRAPPED = {side: Alignment(side, "top", wrap_text=True, indent=side == "left") for side in ("left", "right")}
_NOT_IN_A_NAME = re.compile(r"[\\/*?:\[\]]|^'|'$")
_LONGEST_NAME = 31  # UTF-16 units, of which an emoji takes two
_WIDEST, _PARAGRAPH = 38, 110  # letters of a column, and of a line of text


def new_workbook() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "twovrp"
    return book


def as_bytes(book: Workbook) -> bytes:
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


class Page:
    """A sheet that is filled from the top. A `timedelta` becomes a time."""

    def __init__(self, book: Workbook, name: str, reserved: Iterable[str] = ()) -> None:
        self.sheet: Any = book.create_sheet(_free_name(name, [*book.sheetnames, *reserved, "History"]))
        self._row, self._widths = 0, dict[int, int]()
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self.sheet.page_setup.orientation, self.sheet.page_setup.fitToHeight = "landscape", 0
        self.sheet.page_margins.left = self.sheet.page_margins.right = 0.4
        self.sheet.page_margins.top = self.sheet.page_margins.bottom = 0.7
        self.sheet.oddFooter.center.text = "&A, page &P of &N"

    def line(self, *values: Any, font: Font | None = None) -> None:
        """Outside the table, so that a long text runs on into the cells beside it."""
        for cell in self._append(values):
            cell.alignment = Alignment("left", indent=1)
            if font:
                cell.font = font
        self._widen(1, values[0] if len(values) > 1 else "")

    def paragraph(self, text: str, font: Font | None = None) -> None:
        """In lines that are short enough to be printed."""
        for line in textwrap.wrap(text, _PARAGRAPH, subsequent_indent="    ", break_on_hyphens=False):
            self.line(line, font=font)

    def header(self, headings: Sequence[str], numeric: Sequence[bool]) -> None:
        self._sides = ["right" if is_number else "left" for is_number in numeric]
        for cell in self._table_row(headings):
            cell.font, cell.fill = BOLD, _HEAD
        self.sheet.print_title_rows = f"{self._row}:{self._row}"
        # A header that is far down would freeze most of a small screen.
        self.sheet.freeze_panes = f"A{self._row + 1}" if self._row < 10 else None

    def row(self, values: Sequence[Any], formats: Sequence[str | None] = (), **style: Any) -> None:
        for cell, number_format in zip(self._table_row(values), [*formats, *[None] * len(values)], strict=False):
            cell.number_format = number_format or cell.number_format
            for name, value in style.items():
                setattr(cell, name, value)

    def _table_row(self, values: Sequence[Any]) -> list[Any]:
        cells = self._append(values)
        for cell, value, side in zip(cells, values, self._sides, strict=True):
            cell.alignment, cell.border = _WRAPPED[side], _RULED
            self._widen(cell.column, value)
        return cells

    def _append(self, values: Sequence[Any]) -> list[Any]:
        self._row += 1
        return [_filled(self.sheet.cell(self._row, column), value) for column, value in enumerate(values, 1)]

    def _widen(self, column: int, value: Any) -> None:
        width = 5 if isinstance(value, datetime.timedelta) else min(len(str(value or "")), _WIDEST)
        if width > self._widths.get(column, 0):
            self._widths[column] = width
            self.sheet.column_dimensions[get_column_letter(column)].width = width + 3


def _filled(cell: Any, value: Any) -> Any:
    if isinstance(value, datetime.timedelta):
        cell.value = value / datetime.timedelta(minutes=DAY)
        cell.number_format = "h:mm" if cell.value < 1 else "[h]:mm"
    elif isinstance(value, str) and value:
        cell.value = in_xml(value)
        # The prefix keeps it text when someone edits the cell, too.
        cell.data_type, cell.quotePrefix = "s", safe_cell(value) != value
    elif value != "":
        cell.value = value
    return cell


def _free_name(wanted: str, taken: Sequence[str]) -> str:
    used, units = {name.casefold() for name in taken}, printable(wanted).encode("utf-16-le")
    ends = ("", *(f" ({k})" for k in range(2, len(used) + 3)))
    names = (units[: 2 * (_LONGEST_NAME - len(end))].decode("utf-16-le", "ignore") + end for end in ends)
    return next(name for name in map(partial(_NOT_IN_A_NAME.sub, "_"), names) if name.casefold() not in used)
