"""The figures of a report."""

from collections.abc import Iterator
from itertools import cycle
from math import ceil, floor, log10
from statistics import fmean
from textwrap import wrap
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullLocator

from twovrp_cli.formats.plans.reader import check_plan
from twovrp_cli.formats.reader import read_instance
from twovrp_cli.model.wording import printable, slug
from twovrp_cli.reports.plans.palette import COLOURS
from twovrp_cli.reports.plans.route_plot import draw_plan
from twovrp_cli.reports.studies.beside import published_counts
from twovrp_cli.reports.studies.findings import OPTIMUM, Findings
from twovrp_cli.reports.studies.groups import Group
from twovrp_cli.reports.studies.progress import Stage, gap_curve, stages_by_setup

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
PANELS_A_FIGURE = 12
LETTERS_AN_INCH = 15  # in a footnote


class Chart(NamedTuple):
    kind: str
    subject: str
    caption: str
    figure: Figure

    @property
    def stem(self) -> str:
        return slug(f"{self.kind} {self.subject}")[:60].strip("-")


def charts(findings: Findings) -> Iterator[Chart]:
    """One at a time, to be drawn and saved under `STYLE`."""
    yield from _plans(findings)
    yield from _gap_against_time(findings)
    for group in findings.groups:
        if stages := stages_by_setup(findings, group):
            yield _by_iteration(findings, group, stages)
        for setup in stages:
            yield _box_plot(findings, group, setup, stages[setup])


def add_footnote(figure: Figure, text: str) -> None:
    """Below all else, so that the picture says it also when it is used by itself."""
    lines = wrap(" ".join(printable(text).split()), int(LETTERS_AN_INCH * figure.get_figwidth()))
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for legend in figure.legends:  # which would follow the edge of the picture down to the footnote
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    # It stands outside the canvas, and saving with a tight box takes it in.
    figure.text(0.01, -0.01, "\n".join(lines), va="top", color="#555555")


def _plans(findings: Findings) -> Iterator[Chart]:
    for place, subject in enumerate(findings.instances):
        if subject.document and (best := findings.best.get(place)) and best.run:
            instance = read_instance(subject.document)
            plan = check_plan({"routes": best.run.routes}, instance)
            caption = (
                f"The best plan for {subject.name} costs {best.cost:.10g}, and was found by "
                f"{findings.setups[best.slot.setup].label}."
            )
            yield Chart("plan", subject.name, caption, draw_plan(instance, plan))


def _gap_against_time(findings: Findings) -> Iterator[Chart]:
    groups = [group for group in findings.groups if any(instance in findings.best for instance in group.instances)]
    pages = ceil(len(groups) / PANELS_A_FIGURE)
    for page in range(pages):
        shown = groups[page * len(groups) // pages : (page + 1) * len(groups) // pages]
        across = 1 if len(shown) == 1 else 2 if len(shown) <= 4 else 3
        down = ceil(len(shown) / across)
        figure = Figure(figsize=(9.5, 1 + down * (4, 3.1, 2.3)[across - 1]), layout="constrained")
        legend: dict[str, Line2D] = {}
        for place, group in enumerate(shown, 1):
            legend |= _time_panel(figure.add_subplot(down, across, place), findings, group)
        figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=4)
        figure.suptitle("Mean gap of the best plan so far, against time")
        caption = (
            "Each line shows the gap, the mean percentage by which a setting's best plan so far exceeds the cost that "
            "the axis names. It starts when all the runs have a plan, and its marker shows when the last one ends. "
            "Where the gaps differ widely, their scale is logarithmic, except next to zero."
        )
        yield Chart("gap-against-time", str(page + 1) if pages > 1 else "", caption, figure)


def _time_panel(axes: Axes, findings: Findings, group: Group) -> dict[str, Line2D]:
    yardstick, lines, gaps = findings.yardstick(group), {}, []
    for setup in group.outcomes:
        if curve := gap_curve(group, setup, yardstick):
            drawn = axes.plot(*curve, drawstyle="steps-post", markevery=[-1], **_look(findings, setup))
            lines[findings.setups[setup].label] = drawn[0]
            gaps += curve[1].tolist()
    axes.set(title=printable(group.name), xlabel="search time (s)", ylabel=f"% above {yardstick.name}", xscale="log")
    low, high = axes.get_xlim()
    axes.set_xlim(min(low, 10 ** floor(log10(high) - 1)), high)  # so that two powers of ten are labelled
    _plain_ticks(axes.xaxis)
    _gap_scale(axes, gaps)
    return lines


def _by_iteration(findings: Findings, group: Group, stages: dict[int, list[Stage]]) -> Chart:
    figure = Figure(figsize=(9.5, 4.2), layout="constrained")
    gap_axes, time_axes = figure.subplots(1, 2)
    yardstick, gaps = findings.yardstick(group), []
    for setup, marks in stages.items():
        iterations, means = [mark.iterations for mark in marks], [fmean(mark.gaps) for mark in marks]
        gap_axes.plot(iterations, means, label=findings.setups[setup].label, **_look(findings, setup))
        time_axes.plot(iterations, [fmean(mark.seconds) for mark in marks], **_look(findings, setup))
        gaps += means
    gap_axes.set(title="Mean gap of the best plan so far", xlabel="iterations", ylabel=f"% above {yardstick.name}")
    _gap_scale(gap_axes, gaps)
    time_axes.set(title="Mean time", xlabel="iterations", ylabel="search time (s)", ylim=(0, None))
    time_axes.grid(True)
    for axes in (gap_axes, time_axes):
        axes.locator_params("x", integer=True)
    figure.legend(loc="outside lower center", ncols=4)
    figure.suptitle(printable(group.name))
    caption = (
        f"On {group.name}, the left panel shows the mean percentage by which the best plan so far exceeds "
        f"{yardstick.meaning} after each number of iterations. The right one shows how long that took."
    )
    return Chart("iterations", group.name, caption, figure)


def _box_plot(findings: Findings, group: Group, setup: int, stages: list[Stage]) -> Chart:
    figure = Figure(figsize=(9.5, 4.2), layout="constrained")
    axes, name, yardstick = figure.add_subplot(), findings.setups[setup].label, findings.yardstick(group)
    places = range(1, len(stages) + 1)
    boxes = axes.boxplot(
        [stage.gaps for stage in stages],
        tick_labels=[str(stage.iterations) for stage in stages],
        patch_artist=True,
        boxprops={"facecolor": "#cfe5f3"},
        medianprops={"color": COLOURS[0], "linewidth": 2},
        flierprops={"markersize": 3, "markeredgecolor": "#555555"},
    )
    own = [fmean(stage.own_gaps) if stage.own_gaps else float("nan") for stage in stages]
    stars = axes.plot(places, own, "*", color=COLOURS[1], markersize=10, zorder=3)
    axes.set(xlabel="iterations", ylabel=f"% above {yardstick.name}")
    axes.grid(True, axis="y")

    verb = "solved" if yardstick.name == OPTIMUM else "matched"
    counts = {f"{verb}, of {len(stages[0].seconds)}": {stage.iterations: stage.solved for stage in stages}}
    if theirs := published_counts(findings, findings.setups[setup]):
        counts[f"published, of {theirs.instances}"] = theirs.solved
    for line, (heading, solved) in enumerate(counts.items()):
        above: dict[str, Any] = {"textcoords": "offset points", "color": "#666666" if line else "black"}
        above["xytext"] = (0, 6 + 13 * (len(counts) - 1 - line))
        axes.annotate(heading, (0, 1), xycoords="axes fraction", ha="right", **above)
        for place, stage in zip(places, stages, strict=True):
            count = str(solved.get(stage.iterations, ""))
            axes.annotate(count, (place, 1), xycoords=("data", "axes fraction"), ha="center", **above)

    meanings = ["best plan so far: quartiles and median", "mean of the plans of that iteration alone"]
    figure.legend([boxes["boxes"][0], stars[0]], meanings, loc="outside lower center", ncols=2)
    figure.suptitle(printable(f"{name} on {group.name}"))
    caption = (
        f"For {name} on {group.name}, each box shows the percentages by which the runs' best plans exceed "
        f"{yardstick.meaning} after that many iterations. The number above it counts the runs that had "
        "matched that cost."
    )
    return Chart("checkpoints", f"{group.name} {name}", caption, figure)


def _look(findings: Findings, setup: int) -> dict[str, Any]:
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


def _gap_scale(axes: Axes, gaps: list[float]) -> None:
    """Logarithmic over at most seven powers of ten, with room for zero; linear if the gaps are all of one size."""
    sizes = [abs(found) for found in gaps if found] or [1.0]
    least = max(10.0 ** floor(log10(min(sizes))), 10.0 ** ceil(log10(max(sizes)) - 7))
    lowest, highest = min([0.0, *gaps]), max([0.0, *gaps]) or max(sizes)
    if max(sizes) > 10 * min(sizes):
        axes.set_yscale("symlog", linthresh=least, linscale=0.5)
        axes.set_ylim(1.5 * lowest - 0.3 * least, 1.5 * highest)
    else:
        axes.set_ylim(lowest - 0.05 * max(sizes), 1.05 * highest)
    _plain_ticks(axes.yaxis)
    axes.grid(True)


def _plain_ticks(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.12f}".rstrip("0").rstrip(".")))
    axis.set_minor_locator(NullLocator())
