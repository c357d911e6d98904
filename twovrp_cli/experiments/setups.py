"""A config's `methods`: grids laid out, columns named, and time limits tied to the methods that they match."""

import itertools
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from twovrp_cli.experiments.config import Config, Match, MethodGrid
from twovrp_cli.experiments.records import Setup
from twovrp_cli.model.errors import InputError
from twovrp_cli.solvers.settings import DEFAULT_WINDOW, WINDOWED, Settings

# For each setup, the seeds that it runs with in each of its groups.
Coverage = dict[Setup, dict[str, list[int]]]


def lay_out(config: Config, groups: list[str], path: Path) -> Coverage:
    coverage: Coverage = {}
    for number, grid in enumerate(config.methods, 1):
        try:
            chosen = _chosen(grid.groups, groups)
            for setup in _setups(grid):
                settings_for(setup, 0, setup.time_limit, ())
                seeds = coverage.setdefault(setup, {})
                for group in chosen:
                    seeds[group] = list(dict.fromkeys([*seeds.get(group, []), *(grid.seeds or config.seeds)]))
        except InputError as error:
            raise InputError(f"{path}: methods, entry {number}: {error}") from None
    return {_detailed(setup, list(coverage)): seeds for setup, seeds in coverage.items()}


def settings_for(setup: Setup, seed: int, time_limit: float | None, checkpoints: tuple[int, ...]) -> Settings:
    return Settings(
        method=setup.method,
        window=setup.window or DEFAULT_WINDOW,
        iterations=setup.iterations,
        time_limit=time_limit,
        target=setup.target,
        seed=seed,
        threads=1,
        prove=setup.prove,
        checkpoints=checkpoints,
    )


def matched_setup(setup: Setup, group: str, coverage: Coverage, path: Path) -> Setup:
    """The setup whose mean time in the group is this one's limit."""
    found = [
        other for other in coverage if other.method == setup.match and group in coverage[other] and not other.match
    ]
    if setup.window:
        found = [other for other in found if other.window in (setup.window, None)]
    if len(found) == 1:
        return found[0]
    place = f"{path}: methods: the time_limit of {setup.label} is to match {setup.match}"
    if found:
        raise InputError(f"{place}, which may mean any of: {'; '.join(other.label for other in found)}")
    window = f" with the window {list(setup.window)}" if setup.window and setup.match in WINDOWED else ""
    raise InputError(f"{place}, but the group {group!r} has no run of {setup.match}{window} to take the time from")


def _chosen(patterns: list[str] | None, groups: list[str]) -> list[str]:
    chosen = []
    for pattern in patterns or ["*"]:
        found = [group for group in groups if group == pattern or fnmatchcase(group, pattern)]
        if not found:
            raise InputError(f"groups: {pattern!r} matches none of {', '.join(map(repr, groups))}")
        chosen += found
    return chosen


def _setups(grid: MethodGrid) -> Iterator[Setup]:
    if grid.window and not set(grid.method) & set(WINDOWED):
        raise InputError(f"window: only {' and '.join(WINDOWED)} have one, not {' or '.join(grid.method)}")
    unset: list[Any] = [None]
    for method in grid.method:
        windows = (grid.window or [list(DEFAULT_WINDOW)]) if method in WINDOWED else unset
        for window, iterations, limit in itertools.product(windows, grid.iterations or unset, grid.time_limit or unset):
            yield Setup(
                method=method,
                window=window,
                iterations=iterations,
                time_limit=None if isinstance(limit, Match) else limit,
                match=limit.match if isinstance(limit, Match) else None,
                target=grid.target,
                prove=grid.prove,
            )


def _detailed(setup: Setup, setups: list[Setup]) -> Setup:
    """With those of its settings in its label that differ among setups of the same name."""
    alike = [other.limits for other in setups if (other.method, other.window) == (setup.method, setup.window)]
    telling = [words for key, words in setup.limits.items() if words and any(other[key] != words for other in alike)]
    return setup.model_copy(update={"detail": ", ".join(telling)})
