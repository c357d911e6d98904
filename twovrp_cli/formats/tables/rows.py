"""What each row of a table of stops is: the depot, a stop, a further order at one place, a heading or a sum."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, repeat, zip_longest
from math import isclose
from typing import Any

from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.tables.columns import Columns
from twovrp_cli.formats.tables.headings import CLOSES, OPENS, is_heading, meaning, words
from twovrp_cli.formats.tables.points import depot_rank
from twovrp_cli.formats.tables.table import Knows, Table, is_blank
from twovrp_cli.formats.tables.units import UNITS, split_unit
from twovrp_cli.formats.validation import show

_TOTALS = ("total", "totals", "grand total", "sum", "summe", "gesamt")
_SUBTOTAL = re.compile(r"(?:sub-? ?totals?|zwischensumme|sous-total)\b.*|.* total:?", re.I)
_AXES = frozenset(["lat", "latitude", "lon", "lng", "long", "longitude", "x", "y"])
_HALVES = OPENS | CLOSES | _AXES
_ABOUT_UNITS = frozenset(["unit", "units", "text", "in"])


def drop_furniture(table: Table, knows: Knows = is_heading) -> None:
    """Join a header of two rows. Take out repeats of the header, and captions that span the table."""
    upper = table.above[-1].cells if table.above else []
    if table.rows and _is_second_header(table.rows[0].cells, table.header):
        second = table.rows.pop(0)
        _join_header(table, table.header, second.cells)
        table.notes.append(f"row {second.number} was read as part of the header")
    elif len(set(filter(knows, upper))) > 1 and _is_second_header(table.header, upper):
        _join_header(table, upper, table.header)
        table.above = table.above[:-1]
    table.note_title()
    dropped = [row for row in table.rows if row.cells == table.header or _is_caption(row.cells)]
    if dropped:
        table.rows = [row for row in table.rows if row not in dropped]
        table.notes.append(f"these rows are headings, and were skipped: {show([row.number for row in dropped])}")


def _is_second_header(cells: list[str], upper: Sequence[str]) -> bool:
    own = [cell for cell, above in zip_longest(cells, upper, fillvalue="") if not is_blank(cell) and cell != above]
    if any(cell.isdigit() or not set(words(cell)) <= UNITS | _HALVES | _ABOUT_UNITS for cell in own):
        return False
    if len(own) < sum(not is_blank(cell) for cell in cells):
        return bool(own)  # some cells are merged with those above, or all repeat them
    return is_blank(cells[0]) or cells[0].casefold() in _ABOUT_UNITS or len(own) > 2


def _join_header(table: Table, upper: Sequence[str], lower: Sequence[str]) -> None:
    """The lower row gives units, or tells apart the columns that share a heading."""
    header, units, shared = [], [], ""
    for above, below in zip(chain(upper, repeat("")), lower, strict=False):
        shared, said = above or shared, set(words(below))
        halved = said & _HALVES and below != above
        header.append((below if said & _AXES else f"{shared} {below}") if halved else above)
        units.append(below if not is_blank(below) and said <= UNITS else "")
    table.header, table.units = header, units


def _is_caption(cells: list[str]) -> bool:
    filled = list(filter(None, cells))
    return len(filled) > 2 and len(set(filled)) == 1 and any(map(str.isalpha, filled[0]))


def drop_groups(table: Table, columns: Columns) -> None:
    """Take out subtotals and the captions of their groups. Both are known by having no coordinates."""
    placeless = [row for row in table.rows if columns.axes and not any(row.cells[i] for i in columns.axes)]
    sums = {row.number for row in placeless if _SUBTOTAL.fullmatch(next(filter(None, row.cells), ""))}
    # Without subtotals, a lone name is more likely a stop that nobody has found on the map yet.
    if sums:
        dropped = sums | {row.number for row in placeless if sum(map(bool, row.cells)) == 1}
        table.rows = [row for row in table.rows if row.number not in dropped]
        table.notes.append(f"these rows are subtotals or captions, and were skipped: {show(sorted(dropped))}")


def drop_total(table: Table) -> None:
    """Of a table that has no places, so that nothing in it is called Total."""
    if len(table.rows) > 1 and next(filter(None, table.rows[-1].cells), "").casefold().rstrip(":") in _TOTALS:
        drop_last_as_total(table)


def drop_last_as_total(table: Table) -> None:
    table.notes.append(f"row {table.rows.pop().number} is a row of totals, and was not read")


def is_sum(table: Table, columns: Columns) -> bool:
    """Whether the last row is one of totals, and no stop at a Total filling station."""
    if len(table.rows) < 2 or not any(cell.casefold().rstrip(":") in _TOTALS for cell in table.rows[-1].cells):
        return False
    axes = columns.axes
    if axes and not any(table.rows[-1].cells[index] for index in axes):
        return True
    for index in axes + columns.demands:
        number = table.numerals([index])
        try:
            column = [number(split_unit(cell)[0]) if cell else 0 for cell in table.column(index)]
        except ValueError:
            continue
        if column[-1] and isclose(2 * column[-1], sum(column), rel_tol=1e-6):
            return True
    return False


def find_depots(table: Table, columns: Columns, loaded: Sequence[bool], guess: bool) -> list[int]:
    """The rows that are no stops. The vehicles start at the first of them."""
    if "type" in columns.at:
        ranks = [depot_rank(cell) for cell in table.column(columns.at["type"])]
        ticked = "depot" in words(table.header[columns.at["type"]]) or not guess
        for rank in (0, 1, 2)[: 2 + ticked]:
            marked = [position for position, own in enumerate(ranks) if own == rank]
            if marked and (rank == 0 or (len(marked) == 1 and not loaded[marked[0]])) and len(marked) < len(ranks):
                return marked
    if guess and "id" in columns.at:
        names = [" ".join(row.cells[index] for index in columns.names) for row in table.rows]
        named = [position for position, name in enumerate(names) if depot_rank(name) == 0 and not loaded[position]]
        plain = [
            k for k in named if any(table.rows[k].cells[i].casefold() in ("depot", "dépôt") for i in columns.names)
        ]
        if len(named) == 1 and (loaded[0] or (plain and depot_rank(names[0]) is None)):
            return named
    return [0]


def name_rows(table: Table, columns: Columns, points: Sequence[Any], depot: int) -> tuple[list[str], list[int]]:
    """Each row's id, and the row that its location comes from. A repeated name is numbered."""
    if "id" not in columns.at:
        table.notes.append("no column names the stops, so they are numbered from 1 in the order of the rows")
        return [str(k + 1) for k in range(len(table.rows))], list(range(len(table.rows)))
    index = columns.at["id"]
    names = [str(cell) for cell in table.column(index)]
    names[depot] = names[depot] or next(filter(None, (table.rows[depot].cells[i] for i in columns.names)), "Depot")
    is_number = (meant := meaning(table.header[index])) is not None and meant.role == "id"
    taken, counts = set(map(id_key, names)), Counter[str]()
    first: dict[tuple[str, Any], int] = {}
    ids, homes = [], []
    for position, (row, name) in enumerate(zip(table.rows, names, strict=True)):
        if not name:
            raise table.error(row, index, "is empty, and each stop needs one")
        homes.append(first.setdefault((id_key(name), points[position]), position))
        counts[id_key(name)] += 1
        if counts[id_key(name)] > 1 and not (is_number and homes[-1] == position):
            while id_key(numbered := f"{name} ({counts[id_key(name)]})") in taken:
                counts[id_key(name)] += 1
            name = numbered
        ids.append(name)
    return ids, homes


def share_places(keys: Sequence[Any], homes: Sequence[int]) -> list[int]:
    """The row that each row's location comes from, if those with one key are at one place. None is no key."""
    first: dict[Any, int] = {}
    return [home if key is None else first.setdefault(key, home) for key, home in zip(keys, homes, strict=True)]


def note_repeats(table: Table, ids: list[str], homes: list[int], stops: list[int], index: int) -> None:
    renamed = [k for k in stops if table.rows[k].cells[index] not in ("", ids[k])]
    for at_one_place in (True, False):
        if found := [ids[k] for k in renamed if (homes[k] != k) == at_one_place]:
            what = "several orders at one place" if at_one_place else "different places"
            table.notes.append(f"rows with one name are {what}; the further ones are called {show(found)}")
