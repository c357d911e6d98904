"""Looks for each address in the book and then on the map, and adds to the book what the map had."""

import os
from collections.abc import Collection
from contextlib import ExitStack
from functools import cache
from typing import NamedTuple

from twovrp_cli.formats.addresses.book import Book
from twovrp_cli.formats.addresses.index import Index, open_index
from twovrp_cli.formats.addresses.on_map import find_on_map
from twovrp_cli.formats.addresses.places import ONE_STREET, Outcome, km_between
from twovrp_cli.formats.files import check_writable
from twovrp_cli.formats.roads.network import MapFile
from twovrp_cli.model.errors import InputError


class Lookup(NamedTuple):
    outcomes: dict[str, Outcome]
    from_book: set[str]
    warnings: list[str]


def look_up(addresses: Collection[str], map_file: MapFile | None, book_path: str | None) -> Lookup:
    """The map is not opened if the book has them all."""
    book, outcomes, from_book = Book(book_path) if book_path else None, dict[str, Outcome](), set[str]()
    if book and not os.path.lexists(book.path):
        if not map_file:
            raise InputError(f"{book.path}: no such file; to start a new address book, give a map with --roads too")
        check_writable(book.path)
    with ExitStack() as stack:

        @cache
        def index(file: MapFile) -> Index:
            return stack.enter_context(open_index(file))

        for address in dict.fromkeys(addresses):
            listed, is_same = book.find(address) if book else (Outcome(), False)
            outcome = _settled(listed, find_on_map(address, index(map_file))) if map_file and not is_same else listed
            outcomes[address] = outcome
            from_book |= {address} if outcome.match and outcome.match is listed.match else set()
    warnings = [f"{book.path}: {warning}" for warning in book.warnings] if book else []
    new = {address: own.match for address, own in outcomes.items() if own.match and address not in from_book}
    if book and new:
        try:
            book.add(new)
        except InputError as error:
            warnings.append(f"the addresses that were found are not added to the book: {error}")
    return Lookup(outcomes, from_book, warnings)


def _settled(listed: Outcome, mapped: Outcome) -> Outcome:
    """The book has the address with more or less of a town, if at all. The map shows whether that may be another."""
    if not (listed.match or listed.is_ambiguous):
        return mapped if mapped.is_on_map else mapped._replace(candidates=[*mapped.candidates, *listed.candidates[:1]])
    if not mapped.is_on_map:
        return listed
    if listed.match and listed.is_unchecked:
        # Its row names no town. It puts right, or chooses among, the places that the map has in the town that is named.
        fitting = [mapped.match] if mapped.match else mapped.candidates if mapped.is_ambiguous else []
        is_only = mapped.match and not mapped.candidates[1:]
        is_meant = is_only or any(km_between(listed.match, own) <= ONE_STREET for own in fitting)
        return listed._replace(is_unchecked=mapped.is_unchecked) if is_meant else mapped
    if not mapped.match:
        return mapped if mapped.is_ambiguous else listed
    if listed.match and km_between(listed.match, mapped.match) <= ONE_STREET:
        return listed
    both = [mapped.match, *([listed.match] if listed.match else listed.candidates)]
    return Outcome(None, "the map and the book have it at different places", both, is_ambiguous=True)
