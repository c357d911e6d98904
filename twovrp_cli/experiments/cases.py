"""A config's `instances`: files found and read, sets generated, and each instance put in its group."""

import glob
import inspect
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

from twovrp_cli.experiments.best_known import BestKnown, read_known
from twovrp_cli.experiments.config import Config, Files, Generated
from twovrp_cli.experiments.keys import instance_hash
from twovrp_cli.formats.reader import read_instance
from twovrp_cli.generators import GENERATORS
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance

DEFAULT_GROUP = "instances"


@dataclass(frozen=True)
class Case:
    name: str
    group: str
    instance: Instance
    digest: str
    draw: bool
    file: Path | None = None  # if the entry takes it as it stands, so that published costs under its name apply to it
    rounding: float = 0.0  # of its reference


def load_cases(config: Config, path: Path, data: Path | None = None, only: Sequence[str] = ()) -> list[Case]:
    """`data` is the folder that {data} stands for, and `only` has patterns for the groups to keep."""
    cases: dict[tuple[str, str], Case] = {}
    for number, given in enumerate(config.instances, 1):
        source = Files(files=[given]) if isinstance(given, str) else given
        if source.group is not None and "{" not in source.group and not _is_among(source.group, only):
            continue  # unread, since its files need not be there
        try:
            found = _from_files(source, path, data) if isinstance(source, Files) else _generated(source)
            for case in (case for case in found if _is_among(case.group, only)):
                # Patterns may overlap, and then an instance counts once.
                if cases.setdefault((case.group, case.name), case).digest != case.digest:
                    raise InputError(
                        f"two different instances in the group {case.group!r} are named {case.name!r}; "
                        "give one another `name` or `group`"
                    )
        except InputError as error:
            raise InputError(f"{path}: instances, entry {number}: {error}") from None
    for pattern in only:
        if not any(_is_among(group, [pattern]) for group, _ in cases):
            raise InputError(f"--group: {path} has no instances in a group that matches {pattern!r}")
    if not cases:
        raise InputError(f"{path}: instances: every entry is optional, and none matches a file")
    return list(cases.values())


def _is_among(group: str, patterns: Sequence[str]) -> bool:
    return not patterns or any(group == pattern or fnmatchcase(group, pattern) for pattern in patterns)


def fill(template: str, values: dict[str, object]) -> str:
    """A group's name, with each {key} replaced."""

    def value(found: re.Match[str]) -> str:
        if found[1] not in values:
            raise InputError(f"group: {found[0]} is not one of {', '.join(f'{{{key}}}' for key in values)}")
        return str(values[found[1]])

    return re.sub(r"\{(\w+)\}", value, template)


def _from_files(source: Files, config: Path, data: Path | None) -> Iterator[Case]:
    def placed(path: str) -> tuple[str, Path]:
        """The path, and the folder that it is relative to."""
        if not re.match(r"\{data\}[/\\]", path):
            return path, config.parent
        if data is None:
            raise InputError(f"{path} is in a folder of data; name that folder with --data")
        return path[len("{data}/") :], data

    known = BestKnown(matches(*placed(source.best_known))[0]) if source.best_known else None
    for pattern in source.files:
        for file in matches(*placed(pattern), source.optional):
            instance, rounding = read_known(file.absolute() if str(file) == "-" else file, known, source.changes)
            case = _case(source, instance, DEFAULT_GROUP, {"folder": file.resolve().parent.name})
            yield replace(case, file=None if source.changes else file.absolute(), rounding=rounding)


def matches(pattern: str, folder: Path, optional: bool = False) -> list[Path]:
    path = re.sub(r"^~(?=/)", lambda _: str(Path.home()), pattern.replace("\\", "/"))
    try:
        if (folder / path).is_file():
            return [folder / path]
        names = sorted(glob.glob(path, root_dir=folder, recursive=True), key=_natural)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot look for {pattern!r}: {error}") from None
    files = [folder / name for name in names if (folder / name).is_file()]
    if not files and not optional:
        advice = "; for all of a folder, add /*" if (folder / path).is_dir() else ""
        raise InputError(f"no file matches {pattern!r} in {folder.absolute()}{advice}")
    return files


def _natural(name: str) -> list[str | int]:
    """I2 comes before I10."""
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"([0-9]+)", name))]


def _generated(source: Generated) -> Iterator[Case]:
    generate, grid = GENERATORS[source.generate], source.grid
    parameters = inspect.signature(generate).parameters
    takes = [name for name in parameters if name != "seed"]
    for key in grid.keys() - takes:
        raise InputError(f"{key}: the generator {source.generate!r} takes only {', '.join(takes)}")
    for key in takes:
        if key not in grid and parameters[key].default is inspect.Parameter.empty:
            raise InputError(f"the generator {source.generate!r} needs the key {key!r}")
    for values in itertools.product(*grid.values()):
        arguments = {key: parameters[key].default for key in takes} | dict(zip(grid, values, strict=True))
        size = "/".join(str(arguments[key]) for key in ("n", "fixed", "slack") if key in arguments)
        group = f"{arguments.get('variant', source.generate)} {size}{' in order' * (source.permute is False)}"
        for seed in range(source.seed, source.seed + source.count):
            yield _case(source, read_instance(generate(**arguments, seed=seed), **source.changes), group, arguments)


def _case(source: Files | Generated, instance: Instance, default_group: str, values: dict[str, object]) -> Case:
    changes = ", ".join(key if value is True else f"{key} {value}" for key, value in source.changes.items())
    if source.group is None:
        group = f"{default_group} ({changes})" if changes else default_group
    else:
        twice = 1 + sum(customer.visits > 1 for customer in instance.customers)
        group = fill(source.group, {"customers": len(instance.customers), "twice": twice, **values})
    # Within a group that the config names, only the instance's name can tell its variants apart.
    name = f"{instance.name} ({changes})" if changes and source.group is not None else instance.name
    return Case(name, group, instance, instance_hash(instance), source.draw)
