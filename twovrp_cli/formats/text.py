"""The one decoder of text: UTF-8, UTF-16 or the western Windows code page, with any line ends."""

import re
from math import inf

from charset_normalizer import from_bytes

from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

# Of those in which the bytes are text, the lowest is taken. Going by which looks tidiest would misread short tables.
_ENCODINGS = {"utf_8": 0, "utf_32": 1, "utf_16": 2, "cp1252": 3, "utf_16_le": 4, "utf_16_be": 4}
_NOT_TEXT = {
    b"\x1f\x8b": "is compressed with gzip; unpack it first",
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Office file; save it as .xlsx or CSV",
    b"PK\x03\x04": "is a workbook or a zip archive, where text is needed",
    b"%PDF": "is a PDF, where text is needed",
}


def decode(data: bytes, source: str, notes: list[str] | None = None) -> str:
    """The text, with `\\n` for every line end. If it is taken to be Windows-1252, a note is added to `notes`."""
    for magic, complaint in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InputError(f"{source}: {complaint}")
    found = from_bytes(data, steps=1, threshold=inf, cp_isolation=list(_ENCODINGS), preemptive_behaviour=False)
    for match in sorted(found, key=lambda match: _ENCODINGS[match.encoding]):
        text = str(match).lstrip("\ufeff").rstrip("\x00\x1a")
        if not text or text.isspace():
            raise InputError(f"{source}: is empty")
        if "\x00" not in text and re.search("[\t-~]", text):
            if match.encoding == "cp1252" and notes is not None:
                word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
                notes.append(
                    f"the file is not UTF-8, and was read as Windows-1252; if {show(word and word[0])} looks wrong, "
                    "save it as UTF-8"
                )
            # Text that went through two conversions ends its lines with \r\r\n.
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{source}: is not a text file in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")
