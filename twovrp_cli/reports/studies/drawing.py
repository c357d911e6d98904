"""What the figures of a report have in common."""

from collections.abc import Iterable
from itertools import cycle
from math import ceil, floor, log10
from textwrap import fill, wrap
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullLocator

from twovrp_cli.model.wording import printable, slug
from twovrp_cli.reports.plans.palette import COLOURS
from twovrp_cli.reports.studies.findings import Findings

MARKERS = "osD^vP*X<>h"
STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "svg.hashsalt": "twovrp",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
}
LETTERS_AN_INCH = 15  # in a footnote or a legend


class Chart(NamedTuple):
    kind: str
    subject: str
    caption: str
    figure: Figure

    @property
    def stem(self) -> str:
        return slug(f"{self.kind} {self.subject}")[:60].strip("-")


def add_footnote(figure: Figure, text: str) -> None:
    """Below all else, so that the picture says it also when it is used by itself."""
    lines = wrap(" ".join(printable(text).split()), int(LETTERS_AN_INCH * figure.get_figwidth()))
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for legend in figure.legends:  # which would follow the edge of the picture down to the footnote
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    # It stands outside the canvas, and saving with a tight box takes it in.
    figure.text(0.01, -0.01, "\n".join(lines), va="top", color="#555555")


def add_legend(figure: Figure, findings: Findings, setups: Iterable[int]) -> None:
    """Below the panels, which keep their height."""
    shown = sorted(set(setups), key=findings.column_order().index)
    # The space keeps matplotlib from hiding a label that begins with an underscore.
    labels = [f" {fill(printable(findings.setups[setup].label), 55)}" for setup in shown]
    longest = max((len(line) for text in labels for line in text.split("\n")), default=0)
    across = min(4, int(LETTERS_AN_INCH * figure.get_figwidth()) // (longest + 12))
    handles = [Line2D([], [], **look(findings, setup)) for setup in shown]
    figure.legend(handles, labels, loc="outside lower center", ncols=across, handlelength=3, handletextpad=0.4)
    figure.set_figheight(figure.get_figheight() + 0.2 * ceil(len(shown) / across))


def look(findings: Findings, setup: int) -> dict[str, Any]:
    """The same in every figure: a colour a window, and a dashed line for a matched time."""
    families = list(dict.fromkeys(other.window or other.label for other in findings.setups))
    this = findings.setups[setup]
    return {
        "color": dict(zip(families, cycle(COLOURS)))[this.window or this.label],
        "marker": MARKERS[setup % len(MARKERS)],
        "markersize": 5,
        "linestyle": "--" if this.match else "-",
        "linewidth": 1.3,
    }


def gap_scale(axes: Axes, gaps: list[float]) -> None:
    """Logarithmic over at most seven powers of ten, with room for zero; linear if the gaps are all of one size."""
    sizes = [abs(found) for found in gaps if found] or [1.0]
    least = max(10.0 ** floor(log10(min(sizes))), 10.0 ** ceil(log10(max(sizes)) - 7))
    lowest, highest = min([0.0, *gaps]), max([0.0, *gaps]) or max(sizes)
    if max(sizes) > 10 * min(sizes):
        axes.set_yscale("symlog", linthresh=least, linscale=0.5)
        axes.set_ylim(1.5 * lowest - 0.3 * least, 1.5 * highest)
    else:
        axes.set_ylim(lowest - 0.05 * max(sizes), 1.05 * highest)
    plain_ticks(axes.yaxis)
    axes.grid(True)


def plain_ticks(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.12f}".rstrip("0").rstrip(".")))
    axis.set_minor_locator(NullLocator())
