"""The vehicles that a table's stops allow, and the fleet that follows from their names."""

import re
from collections.abc import Iterable, Mapping

from twovrp_cli.formats.document.values import as_id, folding
from twovrp_cli.formats.tables import cells
from twovrp_cli.formats.tables.fleet.entries import Fleet
from twovrp_cli.formats.tables.table import Table
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError


def vehicle_names(cell: str) -> list[str] | None:
    if cell.casefold() in ("all", "any"):
        return None
    cell = as_id(cell)
    numbered = re.fullmatch(r"[0-9\s,;|/]+", cell)
    return [name.strip() for name in re.split(r"[\s,;|/]" if numbered else "[,;|/]", cell) if name.strip()]


class Names:
    """The vehicles, days and skills that the stops name, as the table of vehicles spells them."""

    def __init__(self, fleet: Fleet | None) -> None:
        entries = fleet.entries if fleet else []
        self.day = cells.speller(entry["day"] for entry in entries if entry["day"])
        self.skill = cells.speller(skill for entry in entries for skill in entry.get("skills", ()))
        ids = (fleet.aliases if fleet else {}) | {name: [name] for name in (str(entry["id"]) for entry in entries)}
        self._fold = folding(list(ids))
        self._ids = {self._fold(name): own for name, own in ids.items()}

    def vehicles(self, cell: str) -> list[str] | None:
        names = [cell] if self._fold(cell) in self._ids else vehicle_names(cell)
        return names and [own for name in names for own in self._meant(name)]

    def by_vehicle(self, amounts: Mapping[str, float]) -> dict[str, float]:
        return {own: amount for name, amount in amounts.items() for own in self._meant(name)}

    def _meant(self, name: str) -> list[str]:
        return self._ids.get(self._fold(name), [self.day(name)])


def implied_fleet(table: Table, column: int, allowed: Iterable[list[str] | None], size: int) -> list[int] | list[str]:
    """The vehicles are numbered, unless the stops call them by names, such as days."""
    names = list(dict.fromkeys(name for own in allowed for name in own or ()))
    if all(name.isdigit() for name in names):
        return list(range(1, size + 1))
    if len(names) > size or len({name.casefold() for name in names}) < len(names):
        raise InputError(
            f"{table.source}: column {show(table.header[column])} names {len(names)} vehicles, {show(names)}, "
            f"for a fleet of {size}; check their spelling, or set --vehicles"
        )
    spare = (str(number) for number in range(len(names) + 1, 2 * size + 1) if str(number) not in names)
    named = [*names, *spare][:size]
    table.notes.append(f"the vehicles are named as the stops call them: {show(named)}")
    return named
