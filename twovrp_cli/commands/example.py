"""`twovrp example`."""

import os
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from twovrp_cli.commands.options import STANDARD_STREAM, Destinations, write_each
from twovrp_cli.commands.terminal import say, show
from twovrp_cli.model.errors import InputError

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the files in `shipped`, laid out as in a checkout; pyproject.toml lists them.
ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
_WORKBOOKS = [Path(f"{name}.xlsx") for name in ("workbook", "homecare", "minibus")]  # each made when it is asked for

_DAY = "dispatcher"  # which is several files

# A YAML file describes itself in its first line.
_DESCRIPTIONS = {
    "milk": "A classic problem: collect milk from 20 farms over two days.",
    "stops": "A planner's spreadsheet, with latitudes, longitudes and clock times.",
    "workbook": "A workbook of orders and vans to fill in, which explains its own columns.",
    "homecare": "Such a workbook for carers, with visits that need two of them or follow each other.",
    "minibus": "Such a workbook for riders, with two places in a row and a longest ride.",
    _DAY: "A day from addresses to a change at noon: two workbooks, a small map and an address book.",
}


def examples() -> dict[str, Path]:
    paths = [
        *_WORKBOOKS,
        ROOT / "instances/milk.json",
        *sorted(ROOT.glob("instances/examples/*.*")),
        ROOT / "configs/starter.yaml",
    ]
    return {path.stem: path for path in paths}


def example(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="Without it, list them.", autocompletion=lambda: [_DAY, *examples()]),
    ] = None,
    output: Destinations = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that is already there.")] = False,
) -> None:
    """Write an example instance or a starter config."""
    shipped = examples()
    if name is None:
        show("\n".join(f"{name:<12}{_describe(path)}" for name, path in ({_DAY: Path(_DAY)} | shipped).items()))
        return
    if name == _DAY:
        write_each(output or ["."], partial(_write_day, force))
        return
    source = next((path for path in shipped.values() if name in (path.stem, path.name)), None)
    if source is None:
        raise InputError(f"there is no example {name!r}; choose from {', '.join([_DAY, *shipped])}")
    write_each(output or ["."], partial(_write, source, force))


def _write(source: Path, force: bool, output: str) -> None:
    from twovrp_cli.formats.files import write_atomically, writing

    with writing(source.name):
        content = _content(source)
    if output == STANDARD_STREAM:
        write_atomically(output, content)
        return
    path = Path(output, source.name) if os.path.isdir(output) or output.endswith(("/", os.sep)) else Path(output)
    if path.suffix.lower().replace(".yml", ".yaml") != source.suffix:
        raise InputError(f"{path}: this example needs a name that ends in {source.suffix}, or a folder that exists")
    _require_free(path, content, force)
    write_atomically(path, content)
    flags = " --speed 25 -o plan.xlsx -o plan.html" * (source in _WORKBOOKS)
    command = f"twovrp {'bench' if source.parent.name == 'configs' else 'solve'} {path}{flags}"
    say(f"Wrote {path}. Next:" + ("\n  " if flags else " ") + command)


def _write_day(force: bool, folder: str) -> None:
    from twovrp_cli.formats.files import write_atomically, writing
    from twovrp_cli.formats.tables.dispatcher import files

    if not os.path.isdir(folder):
        raise InputError(f"{folder}: this example has several files, so it needs a folder that exists")
    with writing(_DAY):
        contents = {Path(folder, name): content for name, content in files().items()}
    for path, content in contents.items():
        _require_free(path, content, force)
    for path, content in contents.items():
        write_atomically(path, content)
    orders, _, town, _ = contents
    command = f"twovrp solve {orders} --roads {town} -o plan.xlsx -o plan.html"
    say(f"Wrote {', '.join(map(str, contents))}. Next:\n  {command}")


def _require_free(path: Path, content: bytes, force: bool) -> None:
    if path.exists() and not force and path.read_bytes() != content:
        raise InputError(f"{path}: is already there; choose another name with -o, or replace it with --force")


def _content(source: Path) -> bytes:
    if source not in _WORKBOOKS:
        return source.read_bytes()
    from twovrp_cli.formats.tables.template import BAKERY, workbook_of
    from twovrp_cli.formats.tables.trades import HOME_CARE, MINIBUS

    return workbook_of((BAKERY, HOME_CARE, MINIBUS)[_WORKBOOKS.index(source)], source.name)


def _describe(path: Path) -> str:
    return _DESCRIPTIONS.get(path.stem) or path.read_text("utf-8").partition("\n")[0].removeprefix("# ")
