"""A script that calls one function of a source file, and stores its answer. Loading the file is not timed."""

import faulthandler
import os
import pickle
import sys
import traceback
from io import TextIOWrapper
from pathlib import Path
from time import perf_counter
from types import ModuleType
from typing import cast


def main(folder: Path) -> None:
    with (folder / "call").open("rb") as call:
        sys.path[:], file, source, name, is_timed = pickle.load(call)
        arguments, keywords = pickle.load(call)
    try:
        # From the source that the run's key was made of, which the file on this machine may no longer be.
        module = sys.modules[Path(file).stem] = ModuleType(Path(file).stem)
        module.__file__, sys.argv = file, [file]
        exec(compile(source, file, "exec"), module.__dict__)
        function = getattr(module, name)
        if is_timed:
            (folder / "untimed").unlink()
        began = perf_counter()
        answer = function(*arguments, **keywords)
        outcome = pickle.dumps((None, perf_counter() - began, answer))
    except BaseException as error:
        traceback.print_exception(error)
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
        place = f" ({Path(file).name}, line {lines[-1]})" if lines else ""
        outcome = pickle.dumps((f"{type(error).__name__}: {error}".removesuffix(": ") + place, None, None))
    (folder / "answer").write_bytes(outcome)


if __name__ == "__main__":
    for stream in (sys.stdout, sys.stderr):
        cast(TextIOWrapper, stream).reconfigure(encoding="utf-8", errors="backslashreplace")
    faulthandler.enable()
    main(Path(sys.argv[1]))
    os._exit(0)  # without waiting for the threads that the function has left
