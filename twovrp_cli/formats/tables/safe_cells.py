"""Cells in which a user's text stays text, in CSV and in sheets."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

from twovrp_cli.formats.tables.grid import trimmed
from twovrp_cli.model.wording import printable

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMULA_STARTS = ("=", "+", "-", "@")
_NEGATIVE = re.compile(r"-[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?")


def safe_cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers pass unchanged."""
    if not isinstance(value, str) or _NEGATIVE.fullmatch(value):
        return value
    return "'" + value if value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r")) else value


def unguarded(text: str) -> str:
    """What `safe_cell` was given."""
    return text[1:] if safe_cell(text[1:]) == text else text


def in_xml(text: str) -> str:
    """With the control codes that a sheet cannot hold spelt out."""
    return _NOT_IN_XML.sub(lambda found: printable(found[0]), text)


def as_read_back(text: str) -> set[str]:
    """What a reader makes of this text in a sheet, and in CSV. Both lose the spaces round a cell."""
    return {trimmed(in_xml(text)), unguarded(trimmed(safe_cell(text)))}


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows([safe_cell(value) for value in row] for row in rows)
    return buffer.getvalue()
