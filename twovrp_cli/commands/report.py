"""`twovrp report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from twovrp_cli.commands.terminal import out, say, show
from twovrp_cli.model.wording import printable

if TYPE_CHECKING:
    from twovrp_cli.reports.studies.table import Block

# A longer table is left to the files.
MOST_ROWS = 100
# Output that goes to a file or a pipe need not fit a screen.
UNBOUNDED_WIDTH = 200


def report(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that `bench` wrote.")]) -> None:
    """Rebuild an experiment's conclusions, tables, figures and page from its stored runs."""
    report_on(folder)


def report_on(folder: Path) -> None:
    from twovrp_cli.reports.studies.build import FEW_GROUPS, write_report

    findings, tables, conclusions = write_report(folder)
    closing = "overview" if len(findings.groups) > FEW_GROUPS else "summary"
    for name in ("instances", "solved", closing):
        if name in tables and (name == closing or sum(len(block.rows) for block in tables[name].blocks) <= MOST_ROWS):
            for block in tables[name].blocks:
                _show_block(tables[name].title, block)
    for conclusion in conclusions:
        show(f"Conclusion: {conclusion.group}", "bold")
        for paragraph in conclusion.paragraphs:
            _show_prose(paragraph)
        if conclusion.terms:
            _show_prose(conclusion.terms, "dim")
        out.line()
    for warning in findings.warnings():
        say(warning, "red")
    say(f"Wrote the tables and figures to {folder}. To see them all, open {folder / 'report.html'}")


def _width() -> int:
    return out.width if out.file.isatty() else UNBOUNDED_WIDTH


def _show_prose(text: str, style: str | None = None) -> None:
    from textwrap import fill

    show(fill(printable(text), min(_width(), 110), break_on_hyphens=False), style)


def _show_block(title: str, block: "Block") -> None:
    from rich import box
    from rich.segment import Segments
    from rich.table import Table
    from rich.text import Text

    width = _width()
    show(f"{title}: {printable(block.heading)}", "bold")
    _show_prose(block.caption + " A * marks the best value in each row." * block.has_marks, "dim")
    for piece in block.pieces(width, padding=2):
        grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for column in piece.columns:
            heading = "\n".join(map(printable, [column.top, column.name] if piece.spans else [column.name]))
            grid.add_column(Text(heading), justify="left" if column.label else "right", overflow="fold")
        for row in piece.shown_rows():
            grid.add_row(*(Text("*" * c.best + printable(c.text), "bold green" * c.best) for c in row))
        out.print(Segments(out.render(grid, out.options.update(width=width))), crop=False)
        out.line()
