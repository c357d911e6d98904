"""A `python:` method: a function in a user's file."""

import ast
import hashlib
import os
import symtable
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from twovrp_cli.experiments.config import ORIGINAL
from twovrp_cli.experiments.outside.method import Outside, Priced, Task, unnamed_document
from twovrp_cli.experiments.outside.process import Process
from twovrp_cli.formats.plans.reader import check_plan
from twovrp_cli.formats.tables.grid.frames import in_memory, is_frame
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.result import Evaluation, Result


@dataclass(frozen=True)
class Function(Outside):
    file: Path
    name: str
    source: bytes  # which travels with each run, so that a cluster needs no copy

    @property
    def identity(self) -> list[Any]:
        return [*super().identity, hashlib.sha256(self.source.replace(b"\r\n", b"\n")).hexdigest()]

    def plans(self, process: Process, task: Task) -> Priced:
        given = task.file if self.format == ORIGINAL else unnamed_document(task.instance)
        keywords = {"seed": task.seed, "time_limit": task.limit, **task.options}
        plan, seconds = process.call(self.file, self.source, self.name, (given,), keywords, is_timed=True)
        if isinstance(plan, str | os.PathLike):
            plan = process.folder / plan
        elif plan is None or (isinstance(plan, Result) and plan.cost is None):
            raise InputError("it returned no plan")
        elif not (isinstance(plan, Mapping | Result | Evaluation) or is_frame(plan)):
            raise InputError(f"it returned a {type(plan).__name__}, where a plan is a dict with the key 'routes'")
        return [(seconds, check_plan(in_memory(plan, "plan"), task.instance))]


def read_function(text: str, folder: Path, files: dict[Path, str], format: str) -> Function:
    """Parses the file, and runs none of it."""
    path, _, name = (part.strip() for part in text.rpartition(":"))
    if not (path and name.isidentifier()):
        raise InputError(f"python: needs a file and a function in it, as in 'mine.py:solve', not {show(text)}")
    file = folder / os.path.expanduser(path.replace("\\", "/"))
    try:
        source = file.read_bytes()
        tree = ast.parse(source)
        names = symtable.symtable(ast.unparse(tree), path, "exec").get_identifiers()
    except OSError as error:
        raise InputError(f"python: {path}: {error.strerror} (paths are relative to the config)") from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"python: {path}: {str(error).replace('<unknown>, ', '')}") from None
    if name not in names and not any(isinstance(node, ast.alias) and node.name == "*" for node in ast.walk(tree)):
        functions = [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]
        raise InputError(f"python: {path} has no function {show(name)}{suggestion(name, functions)}")
    return Function(text, folder, files, format, file, name, source)
