"""The progress bar of `solve`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from twovrp_cli.commands.terminal import err
from twovrp_cli.model.wording import number

if TYPE_CHECKING:
    from twovrp_cli.solvers.tracker import Tracker


@contextmanager
def progress_bar() -> Iterator[Callable[["Tracker"], None] | None]:
    """A `watch` for the search, or None without a terminal. The bar appears at the first call, and is erased."""
    if not err.file.isatty():
        yield None
        return
    from rich.progress import BarColumn, Progress, TextColumn

    from twovrp_cli.kernels.native.loading import progress as compiling

    columns = TextColumn("{task.description}"), BarColumn(), TextColumn("{task.fields[figures]}")
    bar = Progress(*columns, console=err, transient=True, auto_refresh=False, redirect_stdout=False)
    task = bar.add_task("", total=None, figures="")

    def watch(tracker: "Tracker") -> None:
        if compiling.total:
            what, done, text = "compiling", compiling.share, f"{compiling.done} of {compiling.total} kernels"
        else:
            what, done, text = tracker.method, share_done(tracker), figures(tracker)
        bar.update(task, description=what, total=None if done is None else 1.0, completed=done, figures=text)
        bar.start()
        bar.refresh()

    try:
        yield watch
    finally:
        if bar.live.is_started:
            bar.stop()


def share_done(tracker: "Tracker") -> float | None:
    """How near the nearest limit is, or None if the search has none."""
    limits = (
        (tracker.clock.seconds(), tracker.settings.time_limit),
        (tracker.iterations, tracker.planned or tracker.settings.iterations),
    )
    return max((min(1.0, used / limit) for used, limit in limits if limit), default=None)


def figures(tracker: "Tracker") -> str:
    best = "no plan yet" if tracker.best is None else f"best {number(tracker.best.cost)}"
    bound = "" if tracker.bound is None else f"  bound {number(tracker.bound)}"
    return f"{best}{bound}  {tracker.clock.seconds():.1f} s"
