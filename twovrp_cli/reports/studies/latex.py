"""Tables as LaTeX, with captions and labels, and no wider than the text. Users' text stays text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from textwrap import wrap

from twovrp_cli.model.wording import printable, slug
from twovrp_cli.reports.studies.table import Block, Cell, Table

# What fits on a page of a plain article: rows, and the characters of a row once its type is shrunk by up to a fifth.
PAGE_ROWS, PAGE_WIDTH = 40, 110

# `\@nodocument` is `\relax` from `\begin{document}` on. The tables do not float, because a long study has more of them
# than LaTeX can hold back.
OPENING = r"""% Compiles by itself, or with \input in a document. There it uses booktabs for its rules,
% and graphicx to shrink a wide table, if they are loaded.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\twovrpEnd{}
\else
  \documentclass{article}
  \usepackage{booktabs,graphicx}
  \def\twovrpEnd{\end{document}}
  \begin{document}
\fi
\begingroup
\providecommand{\toprule}{\hline}\providecommand{\midrule}{\hline}\providecommand{\bottomrule}{\hline}
\def\twovrpSpan#1{\cmidrule(lr){#1}}\ifdefined\cmidrule\else\def\twovrpSpan#1{\cline{#1}}\fi
\providecommand{\resizebox}[3]{#3}
\expandafter\def\csname @captype\endcsname{table}
\def\twovrpFit{\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}"""
SYMBOLS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", '"': r"\texttt{\char34}", "-": "-{}", "±": r"$\pm$"},
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "Æ": r"\AE{}", "ł": r"\l{}", "Ł": r"\L{}"},
    **{"œ": r"\oe{}", "Œ": r"\OE{}", "\N{EN DASH}": "--", "\N{EM DASH}": "---", "\N{RIGHT SINGLE QUOTATION MARK}": "'"},
}
ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def as_latex(table: Table, study: str) -> str:
    lines, used = [OPENING], Counter[str]()
    for block in table.blocks:
        label = f"tab:{slug(f'{study} {table.name} {block.title}'.encode('ascii', 'ignore').decode())}"
        parts = [
            (piece, piece.shown_rows()[first : first + PAGE_ROWS])
            for piece in block.pieces(PAGE_WIDTH, padding=1)
            for first in range(0, len(piece.rows), PAGE_ROWS)
        ]
        for number, (piece, rows) in enumerate(parts):
            used[label] += 1
            title = latex_text(f"{table.title}: {block.heading}{', continued' * bool(number)}")
            caption = latex_text(block.caption) + " The best value in each row is underlined." * block.has_marks
            lines += [
                "",
                r"\par\noindent\begin{minipage}{\linewidth}",
                *_wrapped(f"\\caption[{{{title}}}]{{{title}.{'' if number else ' ' + caption}}}"),
                f"\\label{{{label}{f':{used[label]}' * (used[label] > 1)}}}",
                r"\smallskip\centering\footnotesize\setlength{\tabcolsep}{3pt}",
                r"\sbox0{%",
                *_tabular(piece, rows),
                r"}\twovrpFit",
                r"\end{minipage}\par\bigskip",
            ]
    return "\n".join([*lines, "", r"\endgroup", r"\twovrpEnd", ""])


def _wrapped(text: str) -> list[str]:
    return wrap(text, 110, break_long_words=False, break_on_hyphens=False)


def latex_text(text: str) -> str:
    """A character that pdfLaTeX's standard fonts lack is given by its code point."""
    written = []
    for character in unicodedata.normalize("NFC", printable(text)):
        letter, *accents = list(unicodedata.normalize("NFD", character))
        if character in SYMBOLS or character.isascii():
            written.append(SYMBOLS.get(character, character))
        elif letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in ACCENTS:
            written.append(f"\\{ACCENTS[accents[0]]}{{{letter}}}")
        else:
            written.append(f"(U+{ord(character):04X})")
    return re.sub(r"-\{\}(?!-)", "-", "".join(written))


def _tabular(block: Block, rows: list[list[Cell]]) -> Iterator[str]:
    def entry(cell: Cell) -> str:
        text = latex_text(cell.text) if cell.value is None else latex_text(cell.text).replace("-", "$-$")
        return f"\\underline{{{text}}}" if cell.best else text

    yield f"\\begin{{tabular}}{{@{{}}{''.join('l' if column.label else 'r' for column in block.columns)}@{{}}}}"
    yield r"\toprule"
    if spans := block.spans:
        yield " & ".join(f"\\multicolumn{{{count}}}{{c}}{{{latex_text(top)}}}" for top, count in spans) + r" \\"
        ends = zip(spans, accumulate(count for _, count in spans), strict=True)
        yield "".join(f"\\twovrpSpan{{{end - count + 1}-{end}}}" for (top, count), end in ends if top)
    yield " & ".join(latex_text(column.name) for column in block.columns) + r" \\"
    yield r"\midrule"
    for row in rows:
        yield " & ".join(map(entry, row)) + r" \\"
    yield r"\bottomrule"
    yield r"\end{tabular}%"
