"""A config's `instances`: files found and read, sets generated, and each instance put in its group."""

import glob
import inspect
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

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
    original: bool  # a file as it stands, so that published costs under its name apply to it
    draw: bool


def load_cases(config: Config, path: Path) -> list[Case]:
    cases: dict[tuple[str, str], Case] = {}
    for number, given in enumerate(config.instances, 1):
        source = Files(files=[given]) if isinstance(given, str) else given
        try:
            for case in _from_files(source, path.parent) if isinstance(source, Files) else _generated(source):
                # Patterns may overlap, and then an instance counts once.
                if cases.setdefault((case.group, case.name), case).digest != case.digest:
                    raise InputError(
                        f"two different instances in the group {case.group!r} are named {case.name!r}; "
                        "give one another `name` or `group`"
                    )
        except InputError as error:
            raise InputError(f"{path}: instances, entry {number}: {error}") from None
    if not cases:
        raise InputError(f"{path}: instances: every entry is optional, and none matches a file")
    return list(cases.values())


def fill(template: str, values: dict[str, object]) -> str:
    """A group's name, with each {key} replaced."""

    def value(found: re.Match[str]) -> str:
        if found[1] not in values:
            raise InputError(f"group: {found[0]} is not one of {', '.join(f'{{{key}}}' for key in values)}")
        return str(values[found[1]])

    return re.sub(r"\{(\w+)\}", value, template)


def _from_files(source: Files, folder: Path) -> Iterator[Case]:
    for pattern in source.files:
        files = _matches(pattern, folder)
        if not files and not source.optional:
            advice = "; for all of a folder, add /*" if (folder / pattern).is_dir() else ""
            raise InputError(f"no file matches {pattern!r} (paths are relative to the config){advice}")
        for file in files:
            instance = read_instance(file.absolute() if str(file) == "-" else file, **source.changes)
            yield _case(source, instance, DEFAULT_GROUP, {"folder": file.resolve().parent.name})


def _matches(pattern: str, folder: Path) -> list[Path]:
    pattern = re.sub(r"^~(?=/)", lambda _: str(Path.home()), pattern.replace("\\", "/"))
    try:
        if (folder / pattern).is_file():
            return [folder / pattern]
        names = sorted(glob.glob(pattern, root_dir=folder, recursive=True), key=_natural)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot look for {pattern!r}: {error}") from None
    return [folder / name for name in names if (folder / name).is_file()]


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
    original = isinstance(source, Files) and not changes
    return Case(name, group, instance, instance_hash(instance), original, source.draw)
