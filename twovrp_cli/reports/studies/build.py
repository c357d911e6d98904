"""From a folder's stored runs to its tables, figures and page."""

import io
import warnings
from base64 import b64encode
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.figure import Figure

from twovrp_cli.experiments.records import FIGURES, TABLES
from twovrp_cli.experiments.store import Store
from twovrp_cli.formats.files import make_folder, write_atomically
from twovrp_cli.reports.studies import charts, drawing, markup
from twovrp_cli.reports.studies.beside import published_tables, solved_table
from twovrp_cli.reports.studies.conclusions import Conclusion, conclusions
from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.latex import as_latex
from twovrp_cli.reports.studies.listings import RUN_COLUMNS, failure_table, instance_table, run_rows
from twovrp_cli.reports.studies.paired import Contest, paired_table
from twovrp_cli.reports.studies.summary import overview_table, summary_table
from twovrp_cli.reports.studies.table import Table
from twovrp_cli.reports.templates import template

MEDIA_TYPES = {".png": "image/png", ".svg": "image/svg+xml"}
LARGEST_EMBEDDED_SVG = 200_000
# More groups than this are hard to take in block by block, and are left to the overview.
FEW_GROUPS = 5


class Picture(NamedTuple):
    caption: str
    address: str


def write_report(folder: Path) -> tuple[Findings, dict[str, Table], list[Conclusion]]:
    findings = Findings.stored(Store(folder))
    contests = [Contest(findings, group) for group in findings.scopes]
    tables, verdicts = _tables(findings, contests), conclusions(findings, contests)
    write_atomically(folder / "conclusions.md", markup.conclusions_as_markdown(verdicts, findings.warnings()))
    write_atomically(folder / "runs.csv", markup.rows_as_csv(run_rows(findings), RUN_COLUMNS))
    writers: dict[str, Callable[[Table], str]] = {".csv": markup.as_csv, ".md": markup.as_markdown}
    writers[".tex"] = partial(as_latex, study=findings.manifest.name)
    for name in TABLES:
        for suffix, write in writers.items():
            if name in tables:
                write_atomically(folder / f"{name}{suffix}", write(tables[name]))
            else:
                (folder / f"{name}{suffix}").unlink(missing_ok=True)
    pictures = _write_figures(findings, folder / "figures")
    page = template(__package__, "report.html").render(
        study=findings.manifest,
        warnings=findings.warnings(),
        runs=len(findings.runs),
        machines=sorted({f"twovrp {run.version} on {run.machine}" for run in findings.runs if run.machine}),
        conclusions=verdicts,
        has_many_groups=len(findings.groups) > FEW_GROUPS,
        sources={slot.setup: run.settings.get("source") for slot, _, _, run in findings.outcomes if run},
        tables=tables,
        pictures=pictures,
    )
    write_atomically(folder / "report.html", page)
    return findings, tables, verdicts


def _tables(findings: Findings, contests: list[Contest]) -> dict[str, Table]:
    tables = [overview_table(findings), summary_table(findings), solved_table(findings), *published_tables(findings)]
    tables += [paired_table(findings, contests), instance_table(findings)]
    tables = [_captioned(findings, table) for table in tables]
    tables.insert(1, failure_table(findings))
    return {table.name: table for table in tables if table.blocks}


def _captioned(findings: Findings, table: Table) -> Table:
    blocks = []
    for block in table.blocks:
        caption, mirrors = findings.captioned(table.name, block.title, block.caption)
        blocks.append(replace(block, caption=caption, mirrors=mirrors))
    return replace(table, blocks=blocks)


def _write_figures(findings: Findings, folder: Path) -> list[Picture]:
    make_folder(folder)
    pictures: dict[str, Picture] = {}
    with matplotlib.rc_context(drawing.STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # the caption has the name in full
        for chart in charts.charts(findings):
            stem = chart.stem if chart.stem not in pictures else f"{chart.stem}--{len(pictures)}"
            caption, mirrors = findings.captioned(chart.kind, chart.subject, chart.caption)
            if mirrors:
                mirrors = f"This mirrors {mirrors} of the publication."
                drawing.add_footnote(chart.figure, f"{mirrors} {caption.removeprefix(chart.caption)}")
            images = _images(chart.figure)
            for suffix, image in images.items():
                write_atomically(folder / f"{stem}{suffix}", image)
            # Many outlined labels make an SVG large, and then the page takes the PNG.
            suffix = ".svg" if len(images[".svg"]) <= LARGEST_EMBEDDED_SVG else ".png"
            address = f"data:{MEDIA_TYPES[suffix]};base64,{b64encode(images[suffix]).decode()}"
            pictures[stem] = Picture(f"{caption} {mirrors}".strip(), address)
    for old in folder.iterdir():
        is_ours = old.suffix in MEDIA_TYPES and any(f"{old.stem}-".startswith(f"{kind}-") for kind in FIGURES)
        if is_ours and old.stem not in pictures:
            old.unlink()
    return list(pictures.values())


def _images(figure: Figure) -> dict[str, bytes]:
    png, svg = io.BytesIO(), io.BytesIO()
    # Measuring the axes takes longer than drawing them, so both files share one layout and one frame.
    figure.draw_without_rendering()
    figure.set_layout_engine(None)
    frame = figure.get_tightbbox().padded(0.1)
    figure.savefig(png, format="png", dpi=120, bbox_inches=frame)
    figure.savefig(svg, format="svg", bbox_inches=frame, metadata=dict.fromkeys(("Date", "Creator", "Type", "Format")))
    return {".png": png.getvalue(), ".svg": svg.getvalue()}
