"""Bytes in from a path or standard input, and out to a file that is never left half written."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from twovrp_cli.formats import limits
from twovrp_cli.model.errors import InputError

PathLike = str | os.PathLike[str]

_PROBED_LETTERS = 55  # of up to four bytes each, which still fit in a name beside the probe's own


class InMemory(NamedTuple):
    """A DataFrame or an array that stands in for a file."""

    name: str
    data: Any


Source = PathLike | InMemory


class InUseError(InputError):
    """Windows does not replace a file that a program has open."""


def is_standard_stream(path: PathLike) -> bool:
    return os.fspath(path) == "-"


def source_name(path: Source) -> str:
    """What messages call the file."""
    if isinstance(path, InMemory):
        return path.name
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"needs the path of a file, not a {type(path).__name__}")
    return "standard input" if is_standard_stream(path) else os.fspath(path)


def read_bytes(path: PathLike) -> bytes:
    source = source_name(path)
    try:
        if is_standard_stream(path):
            data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                size = os.fstat(file.fileno()).st_size
                limits.require_at_most(size, limits.FILE_BYTES, "bytes", source)
                # A pipe has no size.
                data = file.read(size or limits.FILE_BYTES + 1)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{source}: no such file") from None
    except (OSError, ValueError) as error:
        if os.path.isdir(path):
            raise InputError(f"{source}: is a folder, not a file") from None
        raise InputError(f"{source}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"{source}: is longer than the limit of {limits.FILE_BYTES:,} bytes")
    return data


@contextmanager
def writing(path: PathLike) -> Iterator[None]:
    """Names the file in any failure, also in one of the temporary files that a library makes on the way."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error


def check_writable(path: PathLike) -> None:
    """Raise now what writing the file would raise after the work."""
    if is_standard_stream(path):
        return
    with writing(path):
        if Path(path).is_dir():
            raise InputError(f"{path}: is a folder; name a file in it")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: cannot be written: the file is read-only")
        if _is_device(path):
            return
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {Path(path).parent}")
        probe = _beside(target)
        probe.touch(exist_ok=False)
        try:
            # Windows refuses some letters in a name, such as the question mark.
            probe = probe.rename(f"{probe}{Path(path).name[-_PROBED_LETTERS:]}")
        finally:
            probe.unlink()
        if target.exists():
            _move(target, target, path)


def write_atomically(path: PathLike, data: str | bytes) -> None:
    """Replace the file in one step. Text is UTF-8, and `-` is standard output. A failure raises `InputError`."""
    content = data.encode(errors="backslashreplace") if isinstance(data, str) else data
    if is_standard_stream(path):
        sys.stdout.flush()
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
        return
    with writing(path):
        if _is_device(path):
            Path(path).write_bytes(content)
        else:
            _replace(path, content)


def _replace(path: PathLike, content: bytes) -> None:
    draft = _beside(target := Path(os.path.realpath(path)))
    try:
        with draft.open("xb") as file:
            file.write(content)
        if target.exists():
            shutil.copymode(target, draft)
        _move(draft, target, path)
    finally:
        draft.unlink(missing_ok=True)


def _move(draft: Path, target: Path, path: PathLike) -> None:
    try:
        os.replace(draft, target)
    except PermissionError as error:
        if getattr(error, "winerror", None) and target.is_file():
            raise InUseError(f"{path}: is in use; close it in Excel, or whichever program has it open") from error
        raise


def free_name(path: str) -> str:
    """As in `plan (2).xlsx`."""
    stem, ending = os.path.splitext(path)
    return next(name for number in count(2) if not os.path.lexists(name := f"{stem} ({number}){ending}"))


def _beside(target: Path) -> Path:
    return target.with_name(f".{secrets.token_hex(8)}.tmp")


def _is_device(path: PathLike) -> bool:
    """Such as /dev/null or a named pipe, which must be written to and not replaced."""
    return Path(path).is_char_device() or Path(path).is_fifo()


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None
