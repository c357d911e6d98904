"""Sheets that are ready to print, in which text stays text."""

import datetime
import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList

from twovrp_cli.formats.document.values import DAY
from twovrp_cli.formats.tables.safe_cells import in_xml, safe_cell
from twovrp_cli.model.wording import printable

RED = "B00020"
# Every system has this font or one with its widths, so a sheet takes the same room on paper everywhere.
FONT = "Arial"
BOLD, TITLE, ALARM = (Font(FONT, size, True, color=colour) for size, colour in ((10, None), (14, None), (10, RED)))
_PLAIN, FADED = Font(FONT, 10), Font(FONT, 10, color="666666")
SHADED, HEADING, MARKED = (PatternFill("solid", fgColor=colour) for colour in ("F0F0F0", "DDE6EE", "FFF2B3"))
_RULED = Border(bottom=Side("thin", color="BBBBBB"), right=Side("thin", color="DDDDDD"))
_WRAPPED = {side: Alignment(side, "top", wrap_text=True) for side in ("left", "right")}
_INDENTED, _RUNS_ON = Alignment("left", "top", wrap_text=True, indent=1), Alignment("left", "top")
_NOT_IN_A_NAME = re.compile(r"[\\/*?:\[\]]|^'|'$")
_LONGEST_NAME = 31  # UTF-16 units, of which an emoji takes two
_WIDEST, _PARAGRAPH = 38, 110  # letters of a column, and of a line of text


class Text(NamedTuple):
    """What a cell shows."""

    words: str
    is_bold: bool
    size: float  # in points


def new_workbook() -> Workbook:
    book: Any = Workbook()
    # The width of a column counts digits of the first font, which openpyxl has no public way to set.
    book._fonts, book._named_styles["Normal"].font = IndexedList([_PLAIN]), _PLAIN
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
        self._row, self._widths, self._sides = 0, dict[int, int](), list[str]()
        self.texts: dict[int, dict[int, Text]] = {}  # by column and row: those that have to fit their cell
        self.indented: set[int] = set()  # the columns of text that would touch a number before them
        self.blocks: list[int] = []  # the first row of each part of the table that belongs on one page
        self.sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self.sheet.page_setup.orientation, self.sheet.page_setup.fitToHeight = "landscape", 0
        self.sheet.page_margins.left = self.sheet.page_margins.right = 0.25
        self.sheet.page_margins.header = self.sheet.page_margins.footer = 0.35
        self.sheet.page_margins.top = self.sheet.page_margins.bottom = 0.7
        self.sheet.oddFooter.center.text = "&A, page &P of &N"

    def line(self, *values: Any, font: Font | None = None, fill: PatternFill | None = None) -> None:
        """Its last text runs on into the cells beside it. A `fill` is as wide as the table."""
        cells = self._append([*values, *[None] * (len(self._sides) - len(values) if fill else 0)])
        for cell, value in zip_longest(cells, values):
            runs_on = cell.column >= len(values) and not isinstance(value, datetime.timedelta)
            cell.alignment = _RUNS_ON if runs_on else _WRAPPED["left"]
            cell.font = BOLD if font is TITLE and not runs_on else font or _PLAIN  # a title's label is small
            if fill:
                cell.fill = fill
            self._measure(cell, " " if runs_on else value)

    def begin_block(self) -> None:
        self.blocks.append(self._row + 1)

    def paragraph(self, text: str, font: Font | None = None) -> None:
        """In lines that are short enough to be printed."""
        for line in textwrap.wrap(text, _PARAGRAPH, subsequent_indent="    ", break_on_hyphens=False):
            self.line(line, font=font)

    def header(self, headings: Sequence[str], numeric: Sequence[bool], repeats: bool = True) -> None:
        """If it `repeats`, it stays in view, and is printed on every page."""
        self._sides = ["right" if is_number else "left" for is_number in numeric]
        self.indented = {k for k, sides in enumerate(pairwise(self._sides), 2) if sides == ("right", "left")}
        self.row(headings, font=BOLD, fill=HEADING)
        if repeats:
            self.sheet.print_title_rows = f"{self._row}:{self._row}"
            # A header that is far down would freeze most of a small screen.
            self.sheet.freeze_panes = f"A{self._row + 1}" if self._row < 10 else None

    def row(self, values: Sequence[Any], formats: Sequence[str | None] = (), **style: Any) -> None:
        for cell, value, side in zip(self._append(values), values, self._sides, strict=True):
            cell.alignment, cell.border = _INDENTED if cell.column in self.indented else _WRAPPED[side], _RULED
            if number_format := formats and formats[cell.column - 1]:
                cell.number_format = number_format
            for name, own in style.items():
                setattr(cell, name, own)
            decimals = len(number_format) - 2 if number_format and isinstance(value, int | float) else None
            self._measure(cell, value if decimals is None else f"{value:.{decimals}f}")

    def _append(self, values: Sequence[Any]) -> list[Any]:
        self._row += 1
        return [_filled(self.sheet.cell(self._row, column), value) for column, value in enumerate(values, 1)]

    def _measure(self, cell: Any, value: Any) -> None:
        text = "00:00" if isinstance(value, datetime.timedelta) else "" if value is None else str(value)
        column, font = cell.column, cell.font
        self.texts.setdefault(column, {})[self._row] = Text(text, bool(font.b), font.sz)
        width = min(len(text), _WIDEST)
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
