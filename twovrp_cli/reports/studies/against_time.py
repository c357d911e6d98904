"""The two charts against time: the share of runs within a gap, and the mean gap."""

from collections.abc import Iterator
from math import ceil, floor, log10
from textwrap import fill
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twovrp_cli.model.wording import printable
from twovrp_cli.reports.studies.drawing import Chart, add_legend, gap_scale, look, plain_ticks
from twovrp_cli.reports.studies.findings import KNOWN, Findings
from twovrp_cli.reports.studies.groups import Group, records
from twovrp_cli.reports.studies.progress import LEAST_SECONDS, gap_curve, share_curve

GAPS = (5, 1, 0)  # percent
PANELS_A_FIGURE = 12
# For a line that leaves out runs or instances.
PARTLY: dict[str, Any] = {"linestyle": ":", "markerfacecolor": "white", "markersize": 7}
NO_TRACE = "A method that reports only its last plan has none until its run ends."


def share_within_gap(findings: Findings) -> Iterator[Chart]:
    caption = (
        "Each line shows the share of a setting's runs whose best plan so far is within the gap that the panel names. "
        "Higher and further left is better. A run that fails or has no plan never gets there, and each instance has "
        f"the same weight. A marker shows when the setting's last run ends. {NO_TRACE} A dotted line is for a setting "
        "that ran on only some of the instances."
    )
    for subject, groups in _pages(findings, findings.scopes, PANELS_A_FIGURE // len(GAPS)):
        figure = Figure(figsize=(9.5, 0.8 + 2.5 * len(groups)), layout="constrained")
        rows = figure.subplots(len(groups), len(GAPS), sharex="row", sharey=True, squeeze=False)
        for group, row in zip(groups, rows, strict=True):
            _share_panels(list(row), findings, group)
        add_legend(figure, findings, (setup for group in groups for setup in findings.ranked(group)))
        figure.suptitle("Share of runs within a gap, against time")
        yield Chart("share-within-gap", subject, caption, figure)


def gap_against_time(findings: Findings) -> Iterator[Chart]:
    caption = (
        "Each line shows the mean gap of a setting's best plan so far, to the cost that the axis names. It starts when "
        f"all the runs have a plan, and its marker shows when the last one ends. {NO_TRACE} A dotted line or a hollow "
        "marker may look too good: it leaves out runs without a plan, or instances that the setting did not run on. "
        "Where the gaps differ widely, their scale is logarithmic, except next to zero."
    )
    for subject, groups in _pages(findings, findings.groups, PANELS_A_FIGURE):
        across = 1 if len(groups) == 1 else 2 if len(groups) <= 4 else 3
        down = ceil(len(groups) / across)
        figure = Figure(figsize=(9.5, 0.8 + down * (4, 3.1, 2.3)[across - 1]), layout="constrained")
        drawn = []
        for place, group in enumerate(groups, 1):
            drawn += _gap_panel(figure.add_subplot(down, across, place), findings, group)
        add_legend(figure, findings, drawn)
        figure.suptitle("Mean gap of the best plan so far, against time")
        yield Chart("gap-against-time", subject, caption, figure)


def _pages(findings: Findings, groups: list[Group], most: int) -> Iterator[tuple[str, list[Group]]]:
    """The groups that have a plan, in parts of about one size, which are numbered if there are several."""
    groups = [group for group in groups if any(instance in findings.best for instance in group.instances)]
    pages = ceil(len(groups) / most)
    for page in range(pages):
        yield str(page + 1) * (pages > 1), groups[page * len(groups) // pages : (page + 1) * len(groups) // pages]


def _share_panels(row: list[Axes], findings: Findings, group: Group) -> None:
    yardstick, runs = findings.yardstick(group), findings.ranked(group)
    curves = {s: [share_curve(own, yardstick, within) for within in GAPS] for s, own in runs.items()}
    instances = {setup: {outcome.slot.instance for outcome in own} for setup, own in runs.items()}
    ends = {s: max(LEAST_SECONDS, *(o.seconds or 0 for o in own)) for s, own in runs.items()}
    moments = [*ends.values(), *(time for own in curves.values() for times, _ in own for time in times)]
    moments = [time for time in moments if time > LEAST_SECONDS] or [1.0]
    first, last = min(moments) / 1.5, max(moments) * 1.5
    for setup, own in curves.items():
        style = look(findings, setup) | (PARTLY if instances[setup] != set().union(*instances.values()) else {})
        for axes, (times, shares) in zip(row, own, strict=True):
            end, final = max([ends[setup], *times]), max([0, *shares])
            points = [LEAST_SECONDS, *times, end, last], [0, *shares, final, final]
            axes.plot(*points, drawstyle="steps-post", markevery=[-2], **style)
    for axes, within in zip(row, GAPS, strict=True):
        goal = f"within {within}% of" if within else "at or below" if KNOWN in yardstick.name else "at"
        axes.set_title(fill(f"{goal} the {yardstick.name}", 40), fontsize=9)
        axes.set_ylim(-4, 104)
        axes.grid(True)
        _time_axis(axes, first, last)
    row[0].set_ylabel(f"{fill(printable(group.name), 30, max_lines=3)}\n% of runs")


def _gap_panel(axes: Axes, findings: Findings, group: Group) -> list[int]:
    yardstick, drawn, gaps = findings.yardstick(group), [], []
    for own in records(group.by_setup(yardstick)):
        if curve := gap_curve(group.outcomes[own.Index], yardstick):
            style = look(findings, own.Index) | ({} if own.is_whole else PARTLY)
            axes.plot(*curve, drawstyle="steps-post", markevery=[-1], **style)
            drawn.append(own.Index)
            gaps += curve[1].tolist()
    axes.set(title=printable(group.name), ylabel=f"% above {yardstick.name}", xscale="log")
    _time_axis(axes, *axes.get_xlim())
    gap_scale(axes, gaps)
    return drawn


def _time_axis(axes: Axes, first: float, last: float) -> None:
    axes.set(xlabel="search time (s)", xscale="log")
    axes.set_xlim(min(first, 10 ** floor(log10(last) - 1)), last)  # so that two powers of ten are labelled
    plain_ticks(axes.xaxis)
