"""The progress bars of the search, and of the work on real roads."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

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
    from twovrp_cli.kernels.native.loading import progress as compiling

    def watch(tracker: "Tracker") -> None:
        if compiling.total:
            what, done, text = "compiling", compiling.share, f"{compiling.done} of {compiling.total} kernels"
        else:
            what, done, text = tracker.method, share_done(tracker), figures(tracker)
        draw(what, done, text)

    with _bar() as draw:
        yield watch


@contextmanager
def work_bar() -> Iterator[Callable[[str, float], None] | None]:
    """The same for work that says what it is, and which share of it is done."""
    with _bar() as draw:
        yield (lambda what, share: draw(what, share, f"{share:.0%}")) if err.file.isatty() else None


@contextmanager
def _bar() -> Iterator[Callable[[str, float | None, str], None]]:
    with ExitStack() as stack:

        @cache
        def started() -> Any:
            from rich.progress import BarColumn, Progress, TextColumn

            columns = TextColumn("{task.description}"), BarColumn(), TextColumn("{task.fields[figures]}")
            bar = Progress(*columns, console=err, transient=True, auto_refresh=False, redirect_stdout=False)
            bar.add_task("", total=None, figures="")
            return stack.enter_context(bar)

        def draw(what: str, done: float | None, text: str) -> None:
            bar, total = started(), None if done is None else 1.0
            bar.update(bar.task_ids[0], description=what, total=total, completed=done, figures=text, refresh=True)

        yield draw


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
