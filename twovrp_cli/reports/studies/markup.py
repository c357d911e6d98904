"""Tables as CSV, Markdown and LaTeX. Users' text stays text in each."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from textwrap import wrap
from typing import Any

import pandas as pd

from twovrp_cli.formats.tables.safe_csv import safe_cell
from twovrp_cli.model.wording import printable
from twovrp_cli.reports.studies.table import BLANK, Block, Cell, Table

# What fits on a page in LaTeX's small type: rows, and characters in a row.
PAGE_ROWS, PAGE_WIDTH = 40, 124

# `\@nodocument` is `\relax` from `\begin{document}` on.
LATEX_OPENING = r"""% Compiles by itself, or with \input in a document. Needs no package there.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\twovrpEnd{}
\else
  \documentclass[a4paper]{article}
  \usepackage[margin=12mm,includefoot]{geometry}
  \def\twovrpEnd{\end{document}}
  \begin{document}
\fi"""
LATEX_SYMBOLS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", '"': r"\texttt{\char34}", "-": "-{}", "±": r"$\pm$"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ł": r"\l{}", "Ł": r"\L{}"},
    **{"œ": r"\oe{}", "Œ": r"\OE{}", "\N{EN DASH}": "--", "\N{EM DASH}": "---", "\N{RIGHT SINGLE QUOTATION MARK}": "'"},
}
LATEX_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def rows_as_csv(rows: list[dict[str, Any]], columns: Sequence[str]) -> str:
    def field(value: Any) -> Any:
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
            return int(value)
        return safe_cell(value) if isinstance(value, str) else value

    cells = [[field(row.get(column)) for column in columns] for row in rows]
    return pd.DataFrame(cells, columns=[*map(safe_cell, columns)], dtype=object).to_csv(
        index=False, lineterminator="\n"
    )


def as_csv(table: Table) -> str:
    """All blocks under one row of headings. Numbers are unrounded, and the column `best` names the marked ones."""
    rows = []
    for block in table.blocks:
        for cells in block.rows:
            row: dict[str, Any] = {table.block_heading: block.title} if table.block_heading else {}
            for column, cell in zip(block.columns, cells, strict=True):
                row[column.key] = cell.text if cell.value is None and cell is not BLANK else cell.value
            row["best"] = "; ".join(c.key for c, cell in zip(block.columns, cells, strict=True) if cell.best)
            rows.append(row)
    columns = list(dict.fromkeys(key for row in rows for key in row if key != "best"))
    return rows_as_csv(rows, columns + ["best"] * any(row["best"] for row in rows))


def as_markdown(table: Table) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&~#$])", r"\\\1", printable(text))

    lines = [f"# {table.title}"]
    for block in table.blocks:
        legend = " The best of a row is bold." * block.has_marks
        headings = [" ".join(filter(None, [column.name, column.top])) for column in block.columns]
        rows = [[escaped(heading) for heading in headings], [":--" if c.label else "--:" for c in block.columns]]
        rows += [[f"**{escaped(c.text)}**" if c.best else escaped(c.text) for c in row] for row in block.shown_rows()]
        lines += ["", f"## {escaped(block.title)}", "", escaped(block.caption) + legend, ""]
        lines += [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join(lines) + "\n"


def as_latex(table: Table) -> str:
    lines = [LATEX_OPENING]
    for block in table.blocks:
        parts = [
            (piece, piece.shown_rows()[first : first + PAGE_ROWS])
            for piece in block.pieces(PAGE_WIDTH, padding=2)
            for first in range(0, len(piece.rows), PAGE_ROWS)
        ]
        for number, (piece, rows) in enumerate(parts):
            # No floats: a long study has more blocks than LaTeX can hold back.
            title = f"\\textbf{{{latex_text(block.title)}}}"
            caption = latex_text(block.caption) + " The best of a row is underlined." * block.has_marks
            lines += ["", r"\par\noindent\begin{minipage}{\linewidth}\small\setlength{\tabcolsep}{4pt}"]
            lines += [
                *wrap(
                    f"{title}, continued." if number else f"{title}. {caption}",
                    110,
                    break_long_words=False,
                    break_on_hyphens=False,
                )
            ]
            lines += [r"\par\smallskip\centering", *_tabular(piece, rows), r"\end{minipage}\par\bigskip"]
    return "\n".join([*lines, "", r"\twovrpEnd", ""])


def latex_text(text: str) -> str:
    """A character that pdfLaTeX's standard fonts lack is given by its code point."""
    written = []
    for character in unicodedata.normalize("NFC", printable(text)):
        letter, *accents = list(unicodedata.normalize("NFD", character))
        if character in LATEX_SYMBOLS or character.isascii():
            written.append(LATEX_SYMBOLS.get(character, character))
        elif letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in LATEX_ACCENTS:
            written.append(f"\\{LATEX_ACCENTS[accents[0]]}{{{letter}}}")
        else:
            written.append(f"(U+{ord(character):04X})")
    return re.sub(r"-\{\}(?!-)", "-", "".join(written))


def _tabular(block: Block, rows: list[list[Cell]]) -> Iterator[str]:
    def entry(cell: Cell) -> str:
        text = latex_text(cell.text) if cell.value is None else latex_text(cell.text).replace("-", "$-$")
        return f"\\underline{{{text}}}" if cell.best else text

    kinds = iter("l" if column.label else "r" for column in block.columns)
    spans = block.spans or [("", len(block.columns))]
    yield f"\\begin{{tabular}}{{|{''.join(''.join(next(kinds) for _ in range(count)) + '|' for _, count in spans)}}}"
    yield r"\hline"
    if block.spans:
        tops = [f"\\multicolumn{{{n}}}{{{'|' * (s == 0)}c|}}{{{latex_text(top)}}}" for s, (top, n) in enumerate(spans)]
        yield " & ".join(tops) + r" \\"
    yield " & ".join(latex_text(column.name) for column in block.columns) + r" \\ \hline"
    for row in rows:
        yield " & ".join(map(entry, row)) + r" \\"
    yield r"\hline"
    yield r"\end{tabular}"
