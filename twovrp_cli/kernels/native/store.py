"""The folder of compiled kernels. Unlike processors and simultaneous runs may share it, and it may be read-only."""

import hashlib
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from twovrp_cli.model.machine import cache_root

# numba's settings that change the machine code.
_SETTINGS = ("NUMBA_BOUNDSCHECK", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX", "NUMBA_OPT")
_SEAL = b"twovrp kernel\n"


@cache
def source_hash() -> str:
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def folder() -> Path:
    return cache_root() / source_hash()


def is_writable() -> bool:
    try:
        folder().mkdir(parents=True, exist_ok=True)
        # On Windows `tempfile` tries one name after another, for hours, in a folder that it may not write to.
        (probe := _draft("probe")).touch()
        probe.unlink()
    except OSError:
        return False
    return True


def _draft(name: str) -> Path:
    return folder() / f"{name}.{os.urandom(8).hex()}.part"


def file_name(kernel: str, source: bytes, processor: str) -> str:
    """`source` is that of the kernel's own module, which may lie outside the package."""
    settings = [os.environ.get(name) for name in _SETTINGS]
    return f"{kernel}-{hashlib.sha256(source + f'{processor} {settings}'.encode()).hexdigest()[:16]}.kernel"


def sealed(code: bytes) -> bytes:
    return _SEAL + hashlib.sha256(code).digest() + code


def unsealed(data: bytes) -> bytes | None:
    """None if it is damaged, which LLVM would not survive."""
    body = data.removeprefix(_SEAL)
    return body[32:] if hashlib.sha256(body[32:]).digest() == body[:32] else None


def read(name: str) -> bytes | None:
    try:
        return unsealed((folder() / name).read_bytes())
    except OSError:
        return None


def write(name: str, code: bytes) -> None:
    """A kernel that cannot be stored still serves this run."""
    draft = _draft(name)
    with suppress(OSError):
        try:
            folder().mkdir(parents=True, exist_ok=True)
            draft.write_bytes(sealed(code))
            draft.replace(folder() / name)
        finally:
            draft.unlink(missing_ok=True)
