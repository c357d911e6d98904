"""The one decoder of text: any byte-order mark, UTF-16, the western Windows code page, any line ends."""

import codecs
import re

from twovrp_cli.model.errors import InputError

# UTF-32 comes first, since its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"\x1f\x8b": "is compressed with gzip; unpack it first",
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Office file; save it as .xlsx or CSV",
    b"PK\x03\x04": "is a workbook or a zip archive, where text is needed",
    b"%PDF": "is a PDF, where text is needed",
}
# What other alphabets look like when read as western: a run of accented letters, or a symbol inside a word.
_GARBLED = re.compile(
    r"[À-ÿ]{4}|\ufffd|Ã[\x80-¿]|[£¥¼][a-zà-ÿ]|[a-z]Ÿ"
    r"|[^\W\d][¡-¬¯±-³µ¶¸-¾×÷†‡ˆ‰‹›˜ƒ‚„][^\W\d]"  # noqa: RUF001
)


def decode(data: bytes, source: str, notes: list[str] | None = None) -> str:
    """The text, with `\\n` for every line end. A guess at the encoding is added to `notes`."""
    for magic, complaint in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InputError(f"{source}: {complaint}")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf_16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{source}: byte {error.start} is not {encoding.upper()}; save it as UTF-8") from None
        text = _western(data, source, [] if notes is None else notes)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{source}: is not a text file")
    if not text or text.isspace():
        raise InputError(f"{source}: is empty")
    # Text that went through two conversions ends its lines with \r\r\n.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf_16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _western(data: bytes, source: str, notes: list[str]) -> str:
    if b"\x00" in data.rstrip(b"\x00"):
        raise InputError(f"{source}: is not a text file")
    text = data.decode("cp1252", errors="replace")
    if garbled := _GARBLED.search(text):
        line = len(text[: garbled.end()].splitlines())
        raise InputError(
            f"{source}: line {line}: the encoding is neither UTF-8 nor the western Windows code page, "
            "and the file does not say which it is; save it as UTF-8"
        )
    notes.append("the file is not UTF-8, and was read as Windows-1252; if names look wrong, save it as UTF-8")
    return text
