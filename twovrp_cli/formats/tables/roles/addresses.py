"""The columns that say in words where a row is. They get no other role, and stay on the drivers' sheets."""

import re
from collections.abc import Sequence
from dataclasses import replace

from twovrp_cli.formats.tables.cells.numbers import numbering
from twovrp_cli.formats.tables.flags import Chosen, TableFlags
from twovrp_cli.formats.tables.layout import Table, is_blank
from twovrp_cli.formats.tables.roles.columns import (
    CHOSEN,
    Address,
    Candidates,
    Column,
    candidates,
    chosen_column,
    places,
)
from twovrp_cli.formats.tables.roles.looks import most
from twovrp_cli.formats.tables.roles.table import ADDRESS_PARTS, FLEET, SIDES, STOPS
from twovrp_cli.formats.tables.roles.words import LONGEST, heading_key
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

# Patterns for whole headings without spaces, since `Email address` and `Billing address` are not where a vehicle goes.
_NUMBER = "n|no|nr|num|number|nummer|numero|nro"
_PARTS = {
    "address": "(full|street|postal)?(address|addr)|adresse|anschrift|adres|direccion|domicilio|endereco|morada",
    "street": "(street|road|strasse|str|rue|voie|calle|rua|logradouro|straat)(name|naam)?"
    f"((and|und|et|y|e)?(house|haus)?({_NUMBER}))?",
    "number": f"(house|building|haus|huis)?({_NUMBER})(derue|devoie|deporta|exterior)?",
    "postcode": "post(al)?code|zip(code)?|plz|postleitzahl|cp|codepostal|codigopostal|cep",
    "city": "city|town|towncity|citytown|village|suburb|municipality|(plz|wohn)?ort|stadt|ville|commune|ciudad"
    "|localidad|poblacion|municipio|cidade|localidade|(woon)?plaats",
}
_OWNERS = {
    "from.": "pickup|collection|origin|from|start|sender|abhol|abholung|depart|enlevement|origen|recogida|origem"
    "|coleta",
    "to.": "dropoff|drop|delivery|destination|to|end|shipping|shipto|recipient|liefer|ziel|livraison|arrivee|entrega"
    "|destino",
    "": "customer|client|stop|site|patient|home|depot|kunden|cliente",
}
_ENDS = {"from.": "pickup", "to.": "dropoff"}
_OWNER = "|".join(_OWNERS.values())
_HEADINGS = {
    part: re.compile(f"(?P<first>{_OWNER})?(?:{pattern})(?:line)?[1-3]?(?:(?:de|del|do|du|d)?(?P<last>{_OWNER}))?")
    for part, pattern in _PARTS.items()
}


def _meaning(heading: str) -> tuple[str, str] | None:
    """The word that tells whose address it is, which may be empty, and which part of it the column has."""
    key = heading_key(heading[:LONGEST].replace("#", "no"))
    matches = ((part, pattern.fullmatch(key)) for part, pattern in _HEADINGS.items())
    return next(((found["first"] or found["last"] or "", part) for part, found in matches if found), None)


def is_street_heading(heading: str) -> bool:
    return (meant := _meaning(heading)) is not None and meant[1] in ("address", "street")


def names_an_address(chosen: Chosen) -> bool:
    return any(names and key.rpartition(".")[2] in ("address", "street") for key, names in chosen.items())


def with_addresses(table: Table, chosen: Chosen, flags: TableFlags) -> tuple[Candidates, dict[str, Address], list[str]]:
    """Of a table of stops: the candidates for its roles, the addresses to look up, and warnings.

    Where each row has coordinates, or a table of distances stands in for them, an address is just the user's text.
    """
    found = candidates(table, STOPS, chosen)
    axes = _axes(found)
    has_gaps = any(all(is_blank(row.cells[column.index]) for column in axes) for row in table.rows)
    is_wanted = names_an_address(chosen) or (has_gaps and (flags.needs_coordinates or flags.address_book))
    if not (is_wanted or flags.can_look_up) or any(column.role == "x" for column in axes):
        return found, {}, []
    ends = address_columns(table, STOPS, chosen, is_trip=True)
    located = {own.key.removesuffix(own.role) for own in _axes(candidates(table, STOPS, chosen, is_trip=True))}
    sides, is_told = located | ends.keys(), any("." in key for key in chosen)
    is_trip = sides >= {"from.", "to."} or len(located) > 1 or (is_told and len(sides) > 1)
    if is_wanted:
        addresses = address_columns(table, STOPS, chosen, is_trip)
        return candidates(table, STOPS, chosen, addresses, is_trip and bool(addresses)), addresses, []
    unread = [(name, ends[side].street[0].heading) for side, name in _ENDS.items() if side in ends.keys() - located]
    advice = (
        "each row has coordinates, so the column {} is not looked up; if it is the other end of a trip, add --column {}"
    )
    return found, {}, [advice.format(show(own), show(f"{name}.address={own}")) for name, own in unread if is_trip]


def _axes(found: Candidates) -> list[Column]:
    return [column for own in places(found, STOPS, may_lack=True).values() for column in own if column.filled]


def address_columns(table: Table, of: str, chosen: Chosen, is_trip: bool = False) -> dict[str, Address]:
    """For each of a row's places, by its side. Unless the row is a trip, a `Delivery address` is its only place."""
    found = _by_key(table, of, chosen)
    streets = {side: own for side in SIDES if (own := _streets(found, side))}
    if names_an_address(chosen):
        streets = {side: own for side, own in streets.items() if own[0].doubt == CHOSEN}
    is_one_place = of != FLEET and not is_trip
    if is_one_place and len(streets) > 1:
        one, other, *_ = (show(own[0].heading) for own in streets.values())
        raise InputError(
            f"{table.source}: the columns {one} and {other} both give an address; choose one with "
            "--column address=HEADING, or name the two ends of a trip as pickup.address and dropoff.address"
        )
    if len(streets) == 3 and of != FLEET:
        del streets[""]  # the customer's own

    def part(side: str, name: str) -> list[Column]:
        """One column of towns may serve both ends of a trip."""
        is_shared = "" not in streets and (name != "number" or len(streets) == 1)
        others = [""] * is_shared + ["to."] * (not side and is_one_place)
        return next((found[own + name] for own in (side, *others) if own + name in found), [])

    return {
        "" if is_one_place else side: Address(
            [
                column
                for column in found.get(f"{side}address", ())
                if column not in own and column.doubt <= own[0].doubt
            ],
            own,
            _house_numbers(part(side, "number"), own[0]),
            part(side, "postcode")[:1],
            part(side, "city"),
        )
        for side, own in streets.items()
    }


def _by_key(table: Table, of: str, chosen: Chosen) -> Candidates:
    named = [chosen_column(table, of, key, name) for key, names in chosen.items() for name in names]
    # An address may be the id as well.
    taken = {column.index for column in named if column.role not in ("id", "location")}
    found: Candidates = {key: [] for key in chosen if key.rpartition(".")[2] in ADDRESS_PARTS}
    for column in (column for column in named if column.role in ADDRESS_PARTS):
        found[column.key].append(column)
    for column in (Column(table, index) for index in range(len(table.header)) if index not in taken):
        if (key := _key(column, of)) and key not in chosen and (column.filled or not table.rows):
            found.setdefault(key, []).append(replace(column, key=key))
    return found


def _key(column: Column, of: str) -> str | None:
    if not (meant := _meaning(column.heading)):
        return None
    owner, part = meant
    if of == FLEET and not owner and part in ("address", "street"):
        return None  # where its driver gets the post
    # `Street no.` holds both, or only the number.
    is_both = part == "street" and re.search(f"({_NUMBER})$", heading_key(column.heading.replace("#", "no")))
    if is_both and not most(re.search(r"[^\W\d_]{4}", cell) for cell in column.filled):
        part = "number"
    return next((side for side, words in _OWNERS.items() if owner in words.split("|")), "") + part


def _streets(found: Candidates, side: str) -> list[Column]:
    """Several are the lines of one address. `--column address=` leaves all unread."""
    if found.get(f"{side}address") == [] and not any(own.doubt == CHOSEN for own in found.get(f"{side}street", ())):
        return []
    both = (found.get(side + part, []) for part in ("street", "address"))
    return min(filter(None, both), key=lambda own: own[0].doubt, default=[])


def _house_numbers(found: Sequence[Column], street: Column) -> list[Column]:
    """A bare `No.` may number the orders. It is the house's if it follows the street, or the street has none."""
    sure = [own for own in found if own.doubt == CHOSEN or not re.fullmatch(_NUMBER, heading_key(own.heading) or "no")]
    lacks_them = not most(re.search("[0-9]", cell) for cell in street.filled)
    bare = [
        own
        for own in found
        if own.index == street.index + 1
        or (lacks_them and (own.index == street.index - 1 or numbering(own.cells) is None))
    ]
    return (sure or sorted(bare, key=lambda own: abs(own.index - street.index - 0.5)))[:1]
