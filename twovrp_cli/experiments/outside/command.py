"""A `command:` method: a program that reads the instance from a file and writes its plan to another."""

import json
import os
import re
import shlex
import shutil
from collections.abc import Collection
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from twovrp_cli.experiments.config import GIVEN, ORIGINAL
from twovrp_cli.experiments.outside.method import Outside, Priced, Task, hashes, unnamed, unnamed_document
from twovrp_cli.experiments.outside.process import Process
from twovrp_cli.formats.benchmarks.vrplib_text import depots_first, vrplib_text
from twovrp_cli.formats.document.values import tidy
from twovrp_cli.formats.keyed.json_text import dump_json
from twovrp_cli.formats.plans.reader import check_plan
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance

# Doubled braces stand for themselves.
_PLACEHOLDER = re.compile(r"\{(\{[^\W\d]\w*\}|[^\W\d]\w*)\}")
_SHELL = re.compile(r"[0-9&]?>>?(&[0-9])?|<|\|\|?|&&?|;")


@dataclass(frozen=True)
class Command(Outside):
    file: Path  # the program, or the script that it interprets
    words: list[str]

    def check(self, instance: Instance, file: Path | None) -> None:
        super().check(instance, file)
        if self.format == "vrp":
            self._text(unnamed(instance))

    def plans(self, process: Process, task: Task) -> Priced:
        instance, file = task.instance, task.file
        if self.format != ORIGINAL:
            (file := process.scratch / f"instance.{self.format}").write_bytes(self._text(instance).encode())
        plan = process.scratch / ("plan.sol" if self.format == "vrp" else "plan.json")
        limit = task.limit and tidy(task.limit)
        values = {"instance": str(file), "plan": str(plan), "seed": task.seed, "time_limit": limit, **task.options}

        def value(found: re.Match[str]) -> str:
            given = values.get(found[1], found[1])
            return given if isinstance(given, str) else json.dumps(given)

        seconds = process.run([self.words[0], *(_PLACEHOLDER.sub(value, word) for word in self.words[1:])])
        if not plan.exists() or not plan.stat().st_size:
            raise process.failure("it wrote no plan")
        # A .sol file numbers the nodes in the order of the file that the program was given.
        return [(seconds, check_plan(plan, depots_first(instance) if self.format == "vrp" else instance))]

    def _text(self, instance: Instance) -> str:
        if self.format == "vrp":
            try:
                return vrplib_text(instance, "format", tour=False)
            except InputError as error:
                raise InputError(f"{str(error).partition(';')[0]}; use the format json") from None
        return dump_json(unnamed_document(instance))


def read_command(
    text: str, folder: Path, files: dict[Path, str], format: str, options: Collection[str], has_limit: bool
) -> Command:
    program, *arguments = _split(text)
    used = {name for word in arguments for name in _PLACEHOLDER.findall(word) if name.isidentifier()}
    for name in sorted(used - {*GIVEN, *options}):
        raise InputError(f"command: {{{name}}} is unknown{suggestion(name, [*GIVEN, *options])}")
    for name in sorted({"plan", *options} - used):
        what = "the file to write its plan to" if name == "plan" else "that option"
        raise InputError(f"command: has no {{{name}}}, so the program would not be told {what}")
    if "time_limit" in used and not has_limit:
        raise InputError("command: has {time_limit}, so the method needs the key 'time_limit'")
    for word in filter(_SHELL.fullmatch, arguments):
        raise InputError(f"command: is run without a shell, so {show(word)} has no effect; put it in a script")
    words = [_program(program, folder), *(_as_path(word, folder) or word for word in arguments)]
    # An interpreter's script or archive. The files that come later may be ones that the program writes.
    leading = takewhile(lambda word: "{instance}" not in word and "{plan}" not in word, words)
    named = [folder / word for word in leading if os.path.isfile(folder / word)]
    return Command(text, folder, hashes(named) | files, format, named[:2][-1], words)


def _split(text: str) -> list[str]:
    """Quotes keep a word together. A backslash is a letter like any other, as Windows' paths need."""
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    try:
        words = list(lexer)
    except ValueError:
        raise InputError(f"command: a quote in {show(text)} is not closed") from None
    if not words or "\0" in text:
        raise InputError(f"command: needs a program and its arguments, not {show(text)}")
    return words


def _as_path(word: str, folder: Path) -> str | None:
    """As this system spells it, if the word names a file."""
    spellings = (word, os.path.expanduser(word.replace("\\", "/")))
    return next((path for path in spellings if os.path.isfile(folder / path)), None)


def _program(word: str, folder: Path) -> str:
    """Beside the config, or else on the PATH."""
    path = os.path.expanduser(word.replace("\\", "/"))
    if found := shutil.which(str(folder / path)) or ("/" not in path and shutil.which(path)):
        return os.path.abspath(found)
    if _as_path(word, folder):
        raise InputError(f"command: {word} is not executable; make it so, or put its interpreter before it")
    raise InputError(
        f"command: there is no program {word} beside the config or on the PATH; a path with spaces needs quotes"
    )
