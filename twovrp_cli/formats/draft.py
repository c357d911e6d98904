"""What every reader returns: an instance document that is not checked yet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from twovrp_cli.formats.validation import Keys, describe
from twovrp_cli.model.errors import InputError


@dataclass
class Draft:
    document: Any
    source: str
    notes: list[str] = field(default_factory=list)
    # Names a place in the document in the file's own terms, such as a row and a column.
    locate: Callable[[Keys], str | None] = lambda keys: None
    extras: Mapping[int, Mapping[str, str]] = field(default_factory=dict)  # unused columns, by customer's position
    is_table: bool = False

    def place(self, keys: Keys) -> str:
        return self.locate(keys) or describe(keys, self.document)

    def error(self, keys: Keys, cause: str) -> InputError:
        return InputError(": ".join(part for part in (self.source, self.place(keys), cause) if part))
