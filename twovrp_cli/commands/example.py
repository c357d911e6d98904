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

_DAY, _STUDY = "dispatcher", "mine"  # each of which is several files

# A YAML file describes itself in its first line.
_DESCRIPTIONS = {
    "milk": "A classic problem: collect milk from 20 farms over two days.",
    "stops": "A planner's spreadsheet, with latitudes, longitudes and clock times.",
    "workbook": "A workbook of orders and vans to fill in, which explains its own columns.",
    "homecare": "Such a workbook for carers, with visits that need two of them or follow each other.",
    "minibus": "Such a workbook for riders, with two places in a row and a longest ride.",
    _DAY: "A day from addresses to a change at noon: two workbooks, a small map and an address book.",
    _STUDY: "A study that sets a short Python function against ksh and lns: edit it into a method of your own.",
}


def examples() -> dict[str, Path]:
    paths = [
        *_WORKBOOKS,
        ROOT / "instances/milk.json",
        *sorted(ROOT.glob("instances/examples/*.*")),
        ROOT / "configs/starter.yaml",
    ]
    return {path.stem: path for path in paths}


def _names() -> list[str]:
    return [_DAY, *examples(), _STUDY]


def example(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="Without it, list them.", autocompletion=_names),
    ] = None,
    output: Destinations = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that is already there.")] = False,
) -> None:
    """Write an example instance or a starter config."""
    shipped = examples()
    if name is None:
        show("\n".join(f"{name:<12}{_DESCRIPTIONS.get(name) or _first_line(shipped[name])}" for name in _names()))
        return
    if name in (_DAY, _STUDY):
        write_each(output or ["."], partial(_write_several, name, force))
        return
    source = next((path for path in shipped.values() if name in (path.stem, path.name)), None)
    if source is None:
        raise InputError(f"there is no example {name!r}; choose from {', '.join(_names())}")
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


def _write_several(name: str, force: bool, folder: str) -> None:
    from twovrp_cli.formats.files import write_atomically, writing

    if not os.path.isdir(folder):
        raise InputError(f"{folder}: this example has several files, so it needs a folder that exists")
    with writing(name):
        files, command = _several(name)
    contents = {Path(folder, file): content for file, content in files.items()}
    for path, content in contents.items():
        _require_free(path, content, force)
    for path, content in contents.items():
        write_atomically(path, content)
    say(f"Wrote {', '.join(map(str, contents))}. Next:\n  {command.format(*contents)}")


def _several(name: str) -> tuple[dict[str, bytes], str]:
    """The files, and the next command, in which a file is its number."""
    if name == _STUDY:
        return {file: (ROOT / "configs" / file).read_bytes() for file in ("mine.yaml", "mine.py")}, "twovrp bench {0}"
    from twovrp_cli.formats.tables.dispatcher import files

    return files(), "twovrp solve {0} --roads {2} -o plan.xlsx -o plan.html"


def _require_free(path: Path, content: bytes, force: bool) -> None:
    if path.exists() and not force and path.read_bytes() != content:
        raise InputError(f"{path}: is already there; choose another name with -o, or replace it with --force")


def _content(source: Path) -> bytes:
    if source not in _WORKBOOKS:
        return source.read_bytes()
    from twovrp_cli.formats.tables.template import BAKERY, workbook_of
    from twovrp_cli.formats.tables.trades import HOME_CARE, MINIBUS

    return workbook_of((BAKERY, HOME_CARE, MINIBUS)[_WORKBOOKS.index(source)], source.name)


def _first_line(path: Path) -> str:
    return path.read_text("utf-8").partition("\n")[0].removeprefix("# ")
