"""What the benchmark formats share: numbered lines of words, and fleets whose size the file leaves open."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import values
from twovrp_cli.formats.validation import Keys
from twovrp_cli.model.errors import InputError

Value = TypeVar("Value")

# A comma before exactly three digits may as well separate thousands.
_DECIMAL_COMMA = re.compile(r"[-+]?(?:[0-9]+,(?![0-9]{3}$)|0,)[0-9]+")


@dataclass(frozen=True, slots=True)
class Line:
    source: str
    number: int
    text: str

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.source}: line {self.number}: {cause}")

    def value(self, word: str, convert: Callable[[str], Value], what: str) -> Value:
        try:
            return convert(word.replace(",", ".") if _DECIMAL_COMMA.fullmatch(word) else word)
        except ValueError as error:
            hint = "; write numbers with a decimal point and no commas" if "," in word else ""
            raise self.error(f"{what}: {error}{hint}") from None

    def fields(self, columns: Mapping[str, Callable[[str], Value]], more: bool = False) -> list[Value]:
        """One value for each named column. With `more`, further words may follow."""
        words = self.text.split()
        if len(words) < len(columns) or (len(words) > len(columns) and not more):
            raise self.error(f"needs {len(columns)} values ({', '.join(columns)}), and has {len(words)}")
        return [self.value(word, columns[name], name) for name, word in zip(columns, words, strict=False)]


def split_lines(text: str, source: str) -> list[Line]:
    """Without empty lines, and those that start with `#`."""
    limits.require_at_most(text.count("\n"), limits.LINES, "lines", source)
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    return [Line(source, number, row) for number, row in stripped if row and not row.startswith("#")]


def by_line(lines: Mapping[str, list[Line]]) -> Callable[[Keys], str | None]:
    """Names an entry of a document's list by the line that it came from."""

    def locate(keys: Keys) -> str | None:
        if len(keys) < 2 or keys[0] not in lines:
            return None
        return ": ".join([f"line {lines[str(keys[0])][int(keys[1])].number}", *map(str, keys[2:3])])

    return locate


def free_fleet(customers: int, depots: int = 1) -> int:
    """How many vehicles a depot gets: one a customer, which no objective can make better use of."""
    return max(1, min(customers, limits.VEHICLES // depots))


node_number = values.whole(0)
