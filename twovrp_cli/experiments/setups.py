"""A config's `methods`: grids laid out, columns named, and time limits tied to the methods that they match."""

import itertools
import json
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from twovrp_cli.experiments.cases import matches
from twovrp_cli.experiments.config import GIVEN, AnyGrid, CommandGrid, Config, Grid, Match, MethodGrid, PythonGrid
from twovrp_cli.experiments.keys import code_hash, hash_of
from twovrp_cli.experiments.outside.command import Command, read_command
from twovrp_cli.experiments.outside.function import Function, read_function
from twovrp_cli.experiments.outside.method import Outside, hashes
from twovrp_cli.experiments.outside.peer import Peer, installed
from twovrp_cli.experiments.records import Setup
from twovrp_cli.formats.validation import misspelling
from twovrp_cli.model.errors import InputError
from twovrp_cli.peers import PEERS
from twovrp_cli.solvers.settings import DEFAULT_WINDOW, METHODS, WINDOWED, Settings

# For each setup, the seeds that it runs with in each of its groups.
Coverage = dict[Setup, dict[str, list[int]]]


def lay_out(config: Config, groups: list[str], path: Path, is_whole: bool) -> tuple[Coverage, dict[str, Outside]]:
    """Also returns the methods that are not ours, by name. Unless the study `is_whole`, some groups are left out."""
    coverage: Coverage = {}
    others: dict[str, Outside] = {}
    for number, grid in enumerate(config.methods, 1):
        try:
            chosen = _chosen(grid.groups, groups, is_whole)
            for setup, outside in _setups(grid, path.absolute().parent) if chosen else ():
                settings_for(setup, 0, setup.time_limit, (), None)
                if outside and others.setdefault(setup.method, outside) != outside:
                    raise InputError(f"another method is named {setup.method!r} too; give each a `label` of its own")
                seeds = coverage.setdefault(setup, {})
                for group in chosen:
                    seeds[group] = list(dict.fromkeys([*seeds.get(group, []), *(grid.seeds or config.seeds)]))
        except InputError as error:
            raise InputError(f"{path}: methods, entry {number}: {error}") from None
    return {_detailed(setup, list(coverage)): seeds for setup, seeds in coverage.items()}, others


def settings_for(
    setup: Setup, seed: int, time_limit: float | None, checkpoints: tuple[int, ...], reference: float | None
) -> Settings:
    if setup.source:
        return Settings(time_limit=time_limit, seed=seed)
    return Settings(
        method=setup.method,
        window=setup.window or DEFAULT_WINDOW,
        iterations=setup.iterations,
        time_limit=time_limit,
        target=reference if isinstance(setup.target, str) else setup.target,
        seed=seed,
        threads=setup.threads,
        prove=setup.prove,
        fewest_vehicles=setup.fewest_vehicles,
        checkpoints=checkpoints,
    )


def matched_setup(setup: Setup, group: str, coverage: Coverage, path: Path) -> Setup:
    """The setup whose mean time in the group is this one's limit."""
    timed = [other for other in coverage if group in coverage[other] and not other.match]
    found = [other for other in timed if setup.match in (other.method, other.label)]
    if setup.window:
        found = [other for other in found if other.window in (setup.window, None)]
    if len(found) == 1:
        return found[0]
    place = f"{path}: methods: the time_limit of {setup.label} is to match {setup.match}"
    if found:
        raise InputError(f"{place}, which may mean any of: {'; '.join(other.label for other in found)}")
    window = f" with the window {list(setup.window)}" if setup.window and setup.match in WINDOWED else ""
    hint = misspelling(setup.match, {other.method for other in timed} - {setup.match})
    raise InputError(
        f"{place}, but the group {group!r} has no run of {setup.match}{window} to take the time from{hint}"
    )


def _chosen(patterns: list[str] | None, groups: list[str], is_whole: bool) -> list[str]:
    chosen = []
    for pattern in patterns or ["*"]:
        found = [group for group in groups if group == pattern or fnmatchcase(group, pattern)]
        if is_whole and not found:
            raise InputError(f"groups: {pattern!r} matches none of {', '.join(map(repr, groups))}")
        chosen += found
    return chosen


def _setups(grid: AnyGrid, folder: Path) -> Iterator[tuple[Setup, Outside | None]]:
    if not isinstance(grid, MethodGrid):
        label, outside = _users_method(grid, folder)
        for values in itertools.product(*grid.options.values()):
            options = sorted(
                zip(grid.options, (json.dumps(value, ensure_ascii=False) for value in values), strict=True)
            )
            yield from _of_another(grid, label, outside, options)
        return
    if grid.window and not set(grid.method) & set(WINDOWED):
        raise InputError(f"window: only {' and '.join(WINDOWED)} have one, not {' or '.join(grid.method)}")
    unset: list[Any] = [None]
    for method in grid.method:
        if method in PEERS:
            yield from _of_another(grid, method, _peer(method, grid, folder), [])
            continue
        windows = (grid.window or [list(DEFAULT_WINDOW)]) if method in WINDOWED else unset
        choices = itertools.product(windows, grid.iterations or unset, _limits(grid), grid.threads or [1])
        for window, iterations, limit, threads in choices:
            given = {"window": window, "iterations": iterations, "threads": threads, **limit}
            yield Setup(method=method, **grid.model_dump(include={"target", "prove", "fewest_vehicles"}), **given), None


def _limits(grid: Grid) -> list[dict[str, Any]]:
    def named(match: str) -> str:
        return match.strip().lower() if match.strip().lower() in METHODS else match

    limits = grid.time_limit or []
    return [{"match": named(own.match)} if isinstance(own, Match) else {"time_limit": own} for own in limits] or [{}]


def _of_another(
    grid: Grid, name: str, outside: Outside, options: list[tuple[str, str]]
) -> Iterator[tuple[Setup, Outside]]:
    # Of our code, only the evaluator bears on its results.
    source = hash_of([outside.identity, code_hash(packages=("model",))])
    for limit in _limits(grid):
        yield Setup(method=name, source=source, options=tuple(options), **limit), outside


def _peer(name: str, grid: MethodGrid, folder: Path) -> Peer:
    for key in sorted(grid.model_fields_set & {"iterations", "target", "prove", "fewest_vehicles", "threads"}):
        raise InputError(f"{key}: {name} does not take it; give that method an entry of its own")
    if not grid.time_limit:
        raise InputError(f"{name} needs a time_limit")
    version = installed(name)
    return Peer(f"{PEERS[name]} {version}", folder, {}, "", name, version)


def _users_method(grid: PythonGrid | CommandGrid, folder: Path) -> tuple[str, Outside]:
    for name in grid.options:
        if name in GIVEN or not name.isidentifier():
            raise InputError(f"options: {name!r} needs to be one word, and none of {', '.join(GIVEN)}")
    files = hashes([file for pattern in grid.sources or () for file in matches(pattern, folder)])
    outside: Function | Command
    if isinstance(grid, PythonGrid):
        outside = read_function(grid.python, folder, files, grid.format)
    else:
        outside = read_command(grid.command, folder, files, grid.format, grid.options, bool(grid.time_limit))
    label = outside.file.stem if grid.label is None else grid.label.strip()
    if not label or not label.isprintable() or label.lower() in METHODS:
        raise InputError(f"label: needs a name that none of twovrp's methods has, not {label!r}")
    return label, outside


def _detailed(setup: Setup, setups: list[Setup]) -> Setup:
    """With those of its settings in its label that differ among setups of the same name."""
    alike = [other.limits for other in setups if (other.method, other.window) == (setup.method, setup.window)]
    telling = [
        words for key, words in setup.limits.items() if words and any(other.get(key) != words for other in alike)
    ]
    return setup.model_copy(update={"detail": ", ".join(telling)})
