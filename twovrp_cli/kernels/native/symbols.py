"""The symbols that an object file needs from the process, such as `memset` and `log`.

LLVM links a kernel even if one of them is missing, and the first call then crashes. Its objects are Mach-O on macOS,
and ELF everywhere else, even on Windows.
"""

from collections.abc import Iterator
from struct import iter_unpack, unpack_from

_ELF_SYMBOL_TABLE = _MACH_O_SYMBOL_TABLE = 2
# The linker makes the first itself, and the second is only a marker, which no code refers to.
_NEVER_LOOKED_UP = {"", "_GLOBAL_OFFSET_TABLE_", "_fltused"}


def needed(code: bytes) -> set[str]:
    return set(_in_elf(code) if code.startswith(b"\x7fELF") else _in_mach_o(code)) - _NEVER_LOOKED_UP


def _in_elf(code: bytes) -> Iterator[str]:
    first, size, count = unpack_from("<Q10xHH", code, 40)
    sections = list(iter_unpack("<4xI16xQQI20x", code[first : first + size * count]))
    for kind, start, length, link in sections:
        if kind == _ELF_SYMBOL_TABLE:
            names = sections[link][1]
            symbols = iter_unpack("<I2xH16x", code[start : start + length])
            yield from (_text(code, names + name) for name, section in symbols if section == 0)


def _in_mach_o(code: bytes) -> Iterator[str]:
    command = 32
    while (head := unpack_from("<II", code, command))[0] != _MACH_O_SYMBOL_TABLE:
        command += head[1]
    start, count, names = unpack_from("<III", code, command + 8)
    symbols = iter_unpack("<IxB10x", code[start : start + 16 * count])
    return (_text(code, names + name).removeprefix("_") for name, section in symbols if section == 0)


def _text(code: bytes, start: int) -> str:
    return code[start : code.index(0, start)].decode()
