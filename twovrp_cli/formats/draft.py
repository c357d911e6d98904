"""What every reader returns: the document of an instance or a plan, which is not checked yet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from twovrp_cli.formats.validation import Keys, describe
from twovrp_cli.model.errors import InputError

# A vehicle, customer or other part of a document, as its keys and their values.
RawEntry = dict[str, Any]


@dataclass
class Draft:
    document: Any
    source: str
    notes: list[str] = field(default_factory=list)
    # Names a place in the document in the file's own terms, such as a row and a column.
    locate: Callable[[Keys], str | None] = lambda keys: None
    account: Sequence[str] = ()  # of a table of stops: a line for its depots, and one for each of its sheets
    has_fleet: bool = False  # a table of vehicles goes with it
    only_distances: bool = False
    is_vroom: bool = False  # its reader has dealt with the speed and the roads
    is_benchmark: bool = False
    clock_times: bool = False  # even if the document has them as numbers
    speeds_are_paces: bool = False  # a bare speed is for the distances, although there are durations
    distance_unit: str = ""
    load_names: Sequence[str] = ()
    doubt: str | None = None  # as in `Instance`
    other_reading: Callable[[], "Draft"] | None = None  # with the times in the next likeliest unit
    stated_cost: str | None = None  # of a plan, as it is written
    has_rounded_times: bool = False  # a plan from a table, which shows times as drivers need them

    @property
    def is_table(self) -> bool:
        return bool(self.account)

    def place(self, keys: Keys) -> str:
        return self.locate(keys) or describe(keys, self.document)

    def error(self, keys: Keys, cause: str) -> InputError:
        return InputError(": ".join(part for part in (self.source, self.place(keys), cause) if part))
