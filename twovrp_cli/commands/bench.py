"""`twovrp bench`."""

from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from twovrp_cli.commands.report import report_on
from twovrp_cli.commands.terminal import FAILED, INTERRUPTED, err, note, say, show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.wording import counted, printable

if TYPE_CHECKING:
    from twovrp_cli.experiments.runner import Runner
    from twovrp_cli.experiments.work import Workers

MOST_NOTES = 5
ADVICE = "The key `groups` keeps a method to some of the instances."


def bench(
    config: Annotated[Path, typer.Argument(metavar="CONFIG", help="The experiment's YAML file.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the results go.  [default: results/NAME]")
    ] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", min=1, help="Runs at once.  [default: all cores]")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check the config and list its runs.")] = False,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder that {data} stands for in the config's paths.")
    ] = None,
    group: Annotated[
        list[str] | None, typer.Option(metavar="PATTERN", help="Only these groups of instances. May be repeated.")
    ] = None,
) -> None:
    """Make the runs of an experiment that are not yet stored, and write its tables and figures."""
    from twovrp_cli.experiments.runner import Runner
    from twovrp_cli.experiments.store import Store
    from twovrp_cli.experiments.study import Study

    study = Study(config, data, group or ())
    folder = out or Path("results", study.manifest.name)
    runner = Runner(study, Store(folder))
    notes = study.notes
    note(*notes[:MOST_NOTES], *[f"and {len(notes) - MOST_NOTES} more on other instances"] * (len(notes) > MOST_NOTES))
    total, missing = len({slot.key for slot in study.manifest.runs}), len(runner.missing())
    say(f"{study.manifest.name}: {counted(total, 'run')}, {total - missing} stored, {missing} to make.")
    misfits = study.misfits(runner.missing())
    if dry_run:
        _list_runs(runner)
        if misfits:
            raise InputError(
                "\n".join([f"{config}: a method is missing, or does not fit its instances", *misfits, ADVICE])
            )
        return
    note(*misfits)
    try:
        with ExitStack() as stack:
            workers = _workers(stack, scheduler, jobs, max(setup.threads for setup in study.manifest.setups))
            runner.store.save_manifest(study.manifest)
            failed = _run(runner, workers)
        report_on(folder)
    except KeyboardInterrupt:
        say(f"Stopped with {counted(len(runner.missing()), 'run')} to make. Run the same command again to continue.")
        raise typer.Exit(INTERRUPTED) from None
    if failed:
        raise typer.Exit(FAILED)


def _list_runs(runner: "Runner") -> None:
    manifest, lines = runner.study.manifest, []
    for slot in manifest.runs:
        subject, state = manifest.instances[slot.instance], "stored" if slot.key in runner.seconds else "to make"
        fields = state, subject.group, subject.name, manifest.setups[slot.setup].label, f"seed {slot.seed}"
        lines.append([printable(field) for field in fields])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    show("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines))


def _workers(stack: ExitStack, scheduler: str | None, jobs: int | None, threads: int) -> "Workers":
    from twovrp_cli.experiments.cluster import Cluster
    from twovrp_cli.experiments.pool import LocalPool
    from twovrp_cli.model.machine import available_cores

    if scheduler is None:
        cores = available_cores()
        jobs = jobs or max(cores // threads, 1)
        if jobs * threads > cores:
            sharing = f"{jobs * threads} {'threads' if threads > 1 else 'jobs'}"
            note(f"{sharing} share {counted(cores, 'core')}, which lengthens the measured times")
        return stack.enter_context(LocalPool(jobs))
    cluster = stack.enter_context(Cluster(scheduler, jobs))
    if not cluster.has_workers():
        note("the scheduler has no workers yet; waiting for them")
    return cluster


def _run(runner: "Runner", workers: "Workers") -> int:
    """With a bar on a terminal, and otherwise a line at each tenth. Returns the number of failed runs."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=err, transient=True, redirect_stdout=False, refresh_per_second=4)
    total, live = len(runner.missing()), err.file.isatty()
    task, errors = bar.add_task("Running", total=total), Counter[str]()
    with ExitStack() as stack:
        runner.compile(workers)
        if live:
            stack.enter_context(bar)
        for made, run in enumerate(runner.run(workers), 1):
            if run.error is not None:
                errors[run.error] += 1
                if errors[run.error] == 1 and len(errors) <= MOST_NOTES:
                    say(f"Failed: {run.settings['method']} on {run.instance}: {run.error}", "red")
            total = max(total, made)  # a failure changes a matched limit, and so may add runs
            bar.update(task, completed=made, total=total)
            if not live and 10 * made // total > 10 * (made - 1) // total:
                say(f"Made {made} of {total}.")
    return errors.total()
