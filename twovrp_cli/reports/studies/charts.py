"""The figures of a report."""

from collections.abc import Iterator
from statistics import fmean
from typing import Any

from matplotlib.figure import Figure

from twovrp_cli.formats.plans.reader import check_plan
from twovrp_cli.formats.reader import read_instance
from twovrp_cli.model.wording import printable
from twovrp_cli.reports.plans.palette import COLOURS
from twovrp_cli.reports.plans.route_plot import draw_plan
from twovrp_cli.reports.studies.against_time import gap_against_time, share_within_gap
from twovrp_cli.reports.studies.beside import published_counts
from twovrp_cli.reports.studies.drawing import Chart, add_legend, gap_scale, look
from twovrp_cli.reports.studies.findings import OPTIMUM, Findings
from twovrp_cli.reports.studies.groups import Group
from twovrp_cli.reports.studies.progress import Stage, stages_by_setup


def charts(findings: Findings) -> Iterator[Chart]:
    """One at a time, to be drawn and saved under `STYLE`."""
    yield from _plans(findings)
    yield from share_within_gap(findings)
    yield from gap_against_time(findings)
    for group in findings.groups:
        if stages := stages_by_setup(findings, group):
            yield _by_iteration(findings, group, stages)
        for setup in stages:
            yield _box_plot(findings, group, setup, stages[setup])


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


def _by_iteration(findings: Findings, group: Group, stages: dict[int, list[Stage]]) -> Chart:
    figure = Figure(figsize=(9.5, 4), layout="constrained")
    gap_axes, time_axes = figure.subplots(1, 2)
    yardstick, gaps = findings.yardstick(group), []
    for setup, marks in stages.items():
        iterations, means = [mark.iterations for mark in marks], [fmean(mark.gaps) for mark in marks]
        gap_axes.plot(iterations, means, **look(findings, setup))
        time_axes.plot(iterations, [fmean(mark.seconds) for mark in marks], **look(findings, setup))
        gaps += means
    gap_axes.set(title="Mean gap of the best plan so far", xlabel="iterations", ylabel=f"% above {yardstick.name}")
    gap_scale(gap_axes, gaps)
    time_axes.set(title="Mean time", xlabel="iterations", ylabel="search time (s)", ylim=(0, None))
    time_axes.grid(True)
    for axes in (gap_axes, time_axes):
        axes.locator_params("x", integer=True)
    add_legend(figure, findings, stages)
    figure.suptitle(printable(group.name))
    caption = (
        f"On {group.name}, the left panel shows the mean percentage by which the best plan so far exceeds "
        f"{yardstick.meaning} after each number of iterations. The right one shows how long that took. "
        "Both leave out runs that failed."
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
    counts = {f"{verb}, of {stages[0].runs}": {stage.iterations: stage.solved for stage in stages}}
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
