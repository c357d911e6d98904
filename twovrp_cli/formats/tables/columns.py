"""Which column of a table of stops is taken for what: by `--column`, by its heading, and by what its cells hold."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from twovrp_cli.formats.document.values import as_id
from twovrp_cli.formats.tables import moments, points
from twovrp_cli.formats.tables.headings import (
    ID_ROLES,
    LOAD_ROLES,
    NUMBER_ROLES,
    ROLES,
    RULE_ROLES,
    Meaning,
    end_of_window,
    further_window,
    heading_hint,
    is_heading,
    is_likely_rule,
    looks_like_a_rule,
    meaning,
    words,
)
from twovrp_cli.formats.tables.table import Table, heading_key, is_blank, listed
from twovrp_cli.formats.tables.units import are_alike, is_amount
from twovrp_cli.formats.validation import misspelling, show
from twovrp_cli.model.errors import InputError

# The headings that the user names for each role. An empty list gives no column that role.
Chosen = Mapping[str, Sequence[str]]

_SAMPLE = 200  # cells, which show what kind a column is
# What a cell looks like in a column whose heading is also a word for other things.
_SHAPES = {
    **dict.fromkeys(("release", "setup"), r"^[0-9]|^noon|^midday"),
    **{"items": r"^[0-9.,]+ ?[x\u00d7*] ?[0-9]", "penalty": r"[^0-9][:=] ?\W?[0-9]|^[0-9]+ ?[:=] "},
}
_PAIRS = (("lat", "lon"), ("x", "y"))
# For each role, the doubt and the index of each column that could have it. `--column` gives a doubt below 0.
_Candidates = dict[str, list[tuple[int, int]]]


@dataclass(frozen=True)
class Columns:
    at: dict[str, int]  # by role, but for the loads
    demands: list[int]
    pickups: list[int]
    further: list[dict[str, int]]  # by role, for each window after the first
    names: list[int]  # all that could tell the stops apart, the id first
    guessed: frozenset[int]  # those that have no standard heading, and that the user did not name
    unused: list[int]

    @property
    def used(self) -> list[int]:
        return [*self.at.values(), *self.demands, *self.pickups, *(i for at in self.further for i in at.values())]

    @property
    def axes(self) -> list[int]:
        return [self.at[role] for role in ("x", "y", "lat", "lon", "coordinates") if role in self.at]

    def summary(self, table: Table) -> str:
        taken = {role: [index] for role, index in self.at.items()} | {"demand": self.demands, "pickup": self.pickups}
        for role, index in (pair for at in self.further for pair in at.items()):
            taken.setdefault(role, []).append(index)
        parts = [f"{role}={'+'.join(show(table.header[i]) for i in taken[role])}" for role in ROLES if taken.get(role)]
        return f"columns taken: {', '.join(parts)}"


def has_coordinates(header: Sequence[str]) -> bool:
    roles = {found.role for heading in header if (found := meaning(heading))}
    return "coordinates" in roles or any(roles >= set(pair) for pair in _PAIRS)


def find_columns(
    table: Table, chosen: Chosen, has_matrix: bool, capacities: Sequence[str], unguessed: Collection[str]
) -> Columns:
    """`capacities` has a heading for each, if only an empty one. Only a chosen column has an `unguessed` role."""
    dimensions = len(capacities) or None
    candidates = _candidates(table, {**dict.fromkeys(unguessed, ()), **chosen})
    at = _coordinates(table, candidates, has_matrix)
    collected, limited = candidates.get("pickup", []), words(" ".join(capacities))
    # Of several guesses at the demand, those that the capacities are about come first.
    loads = sorted(
        candidates.get("demand", []), key=lambda c: c[0] > 0 and not are_alike(words(table.title(c[1])), limited)
    )
    demands = _demands(table, loads, None if collected and "demand" not in candidates else dimensions)
    pickups = _pickups(collected, len(demands) or dimensions or 1)
    for role in ("type", "location", *RULE_ROLES[len(LOAD_ROLES) :]):
        if role in candidates:
            at[role] = _best(table, role, candidates[role])
    doubts = {index: doubt for found in candidates.values() for doubt, index in found}
    _keep_one_window(table, at, doubts)
    further = _further_windows(table, at, {*at.values(), *demands, *pickups})
    taken = {*at.values(), *demands, *pickups, *(index for own in further for index in own.values())}
    names = _names(table, candidates, taken) if chosen.get("id", True) else []
    if "deliver_to" in at.keys() - chosen and not _names_rows(table, at["deliver_to"], names, bool(pickups)):
        taken.remove(at.pop("deliver_to"))
        names = _names(table, candidates, taken) if chosen.get("id", True) else []
    at |= {"id": names[0]} if names else {}
    used = taken | set(names[:1])
    filled = (index for index, heading in enumerate(table.header) if _is_carried(heading, table.column(index)))
    guessed = frozenset(index for index in used if doubts.get(index, 1) > 0)
    return Columns(at, demands, pickups, further, names, guessed, [index for index in filled if index not in used])


def _is_carried(heading: str, cells: list[str]) -> bool:
    """The empty column of a rule is nobody's own."""
    return any(cells) or (bool(heading) and not is_likely_rule(heading))


def _candidates(table: Table, chosen: Chosen) -> _Candidates:
    """The likeliest come first."""
    found = {role: [(-1, _find(table, role, name)) for name in names] for role, names in chosen.items() if names}
    named = {index for columns in found.values() for _, index in columns}
    for index, heading in enumerate(table.header):
        cells = table.filled(index)
        if index in named or not (meant := meaning(heading) or meaning(table.title(index)) or _timed(heading, cells)):
            continue
        role = _by_content(meant.role, cells[:_SAMPLE])
        if role not in chosen and (meant.doubt == 0 or _fits(role, cells)):
            found.setdefault(role, []).append((meant.doubt if role == meant.role else meant.doubt + 1, index))
    _split_halves(table, found, "window", ("earliest", "latest"))
    _split_halves(table, found, "coordinates", ("lat", "lon"))
    return {role: sorted(columns, key=lambda pair: pair[0]) for role, columns in found.items() if columns}


def _find(table: Table, role: str, name: str) -> int:
    for same in (str, heading_key):
        if len(indices := [i for i, heading in enumerate(table.header) if same(heading) == same(name)]) == 1:
            return indices[0]
    hint = misspelling(name, table.header) if not indices else ""
    raise InputError(
        f"{table.source}: --column {role}: {'several columns are' if indices else 'no column is'} headed {show(name)}"
        + (hint or f"; the columns are {listed(table)}")
    )


def _most(cells: Sequence[object]) -> bool:
    return 2 * sum(map(bool, cells)) > len(cells)


def kind_of_times(cells: list[str]) -> str | None:
    """What most of the cells hold, if they are written as times."""
    kinds = [moments.kind_of(cell) for cell in cells[:_SAMPLE]]
    return max(filter(None, kinds), key=kinds.count) if _most(kinds) else None


def _timed(heading: str, cells: list[str]) -> Meaning | None:
    role = end_of_window(heading)
    return Meaning(3, role) if role and kind_of_times(cells) in ("clock", "window") else None


def _by_content(role: str, cells: list[str]) -> str:
    if role == "earliest" and _most([moments.is_span(cell) for cell in cells]):
        return "window"
    if role == "label" and _most([points.is_point(cell, decimals=True) for cell in cells]):
        return "coordinates"
    return role


def _fits(role: str, cells: list[str]) -> bool:
    """Whether most of the cells are of the kind that the role needs."""
    if role in (*LOAD_ROLES, *NUMBER_ROLES, "x", "y"):
        return not cells or _most([is_amount(cell) for cell in cells])
    if role in _SHAPES:
        return _most([re.search(_SHAPES[role], cell, re.I) for cell in cells])
    if role == "type":
        return any(points.depot_rank(cell) is not None for cell in cells)
    if role == "coordinates":
        return _most([points.is_point(cell) or is_amount(cell) for cell in cells])
    if role in ("lat", "lon", "service", "window", "earliest", "latest"):
        return _most([re.search("[0-9]|^[ap]m$|^(mor|after|noon|midn)", cell, re.I) for cell in cells])
    return bool(cells)


def _split_halves(table: Table, found: _Candidates, role: str, parts: tuple[str, str]) -> None:
    """One heading above two columns of single values stands for both parts. A lone guess at such a column is wrong."""
    is_whole = moments.is_span if role == "window" else points.is_point
    halves = [
        (doubt, index)
        for doubt, index in found.get(role, [])
        if doubt >= 0 and (cells := table.filled(index)) and not any(map(is_whole, cells))
    ]
    if len(halves) == 2 and table.header[halves[0][1]] == table.header[halves[1][1]]:
        for part, (_, index) in zip(parts, halves, strict=True):
            found.setdefault(part, []).append((1, index))
    else:
        halves = [(doubt, index) for doubt, index in halves if doubt > 0]
    found[role] = [pair for pair in found.get(role, []) if pair not in halves]


def _best(table: Table, role: str, found: list[tuple[int, int]]) -> int:
    """Between guesses at a rule the first is taken, and the other gets a warning. Any other tie is an error."""
    if len(found) > 1 and found[0][0] == found[1][0] and (found[0][0] <= 0 or role not in (*RULE_ROLES, "type")):
        one, other = (show(table.header[index]) for _, index in found[:2])
        raise InputError(f"{table.source}: the columns {one} and {other} both give {role}; choose one with --column")
    return found[0][1]


def _coordinates(table: Table, candidates: _Candidates, has_matrix: bool) -> dict[str, int]:
    complete = [roles for roles in (*_PAIRS, ("coordinates",)) if candidates.keys() >= set(roles)]
    named = {role for role, found in candidates.items() if found[0][0] < 0} & {*_PAIRS[0], *_PAIRS[1], "coordinates"}
    complete = [roles for roles in complete if named <= set(roles)]
    if complete:
        roles = min(complete, key=lambda roles: max(candidates[role][0][0] for role in roles))
        if not has_matrix or all(len(candidates[role]) == 1 or candidates[role][0][0] <= 0 for role in roles):
            return {role: _best(table, role, candidates[role]) for role in roles}
    if has_matrix and not named:
        return {}
    wanted = ("x", "y", "latitude", "longitude", "lat", "lon")
    hints = (heading_hint(heading, wanted) for heading in table.header[:50] if not is_heading(heading))
    raise InputError(
        f"{table.source}: a table of stops needs the columns 'x' and 'y', or 'lat' and 'lon', or a table of distances "
        f"(--matrix), and its header has {listed(table)}"
        + next(filter(None, hints), "; name the columns with --column lat=HEADING --column lon=HEADING")
    )


def _demands(table: Table, found: list[tuple[int, int]], dimensions: int | None) -> list[int]:
    sure = [index for doubt, index in found if doubt <= 0]
    keys = [heading_key(table.header[index]) for index in sure]
    numbered = all(key.startswith("demand") for key in keys) and len(set(keys)) == len(keys)
    if len(sure) > 1 and found[0][0] == 0 and not numbered and len(sure) != dimensions:
        _best(table, "demand", found)
    guesses = [index for doubt, index in found if doubt > 0]
    demands = sure + guesses[: max((dimensions or 1) - len(sure), 0)]
    if dimensions and not demands:
        raise InputError(
            f"{table.source}: a vehicle's capacity or --capacity needs a column of demands, and none was found "
            f"among {listed(table)}; name it with --column demand=HEADING"
        )
    return demands if found and found[0][0] < 0 else sorted(demands)


def _pickups(found: list[tuple[int, int]], dimensions: int) -> list[int]:
    """Guesses are taken only if there is one for each kind of load."""
    named = [index for doubt, index in found if doubt < 0]
    return named or (sorted(index for _, index in found[:dimensions]) if len(found) >= dimensions else [])


def _further_windows(table: Table, at: dict[str, int], taken: set[int]) -> list[dict[str, int]]:
    found: dict[int, dict[str, int]] = {}
    for index, heading in enumerate(table.header if at.keys() & {"window", "earliest", "latest"} else ()):
        if index not in taken and (meant := further_window(heading)):
            role = _by_content(meant[1], (cells := table.filled(index))[:_SAMPLE])
            if _fits(role, cells):
                found.setdefault(meant[0], {}).setdefault(role, index)
    return [{"window": own["window"]} if "window" in own else own for _, own in sorted(found.items())]


def _keep_one_window(table: Table, at: dict[str, int], doubts: dict[int, int]) -> None:
    ends = [role for role in ("earliest", "latest") if role in at]
    if "window" in at and ends:
        one, two = doubts[at["window"]], min(doubts[at[role]] for role in ends)
        if one == two <= 0:
            raise InputError(f"{table.source}: the windows are given twice; keep either one column or two")
        for role in ends if one < two or (one == two and len(ends) == 1) else ["window"]:
            del at[role]


def _names(table: Table, candidates: _Candidates, taken: set[int]) -> list[int]:
    """The likeliest column that is filled and unique comes first. Without any heading for it, a column of text."""
    ranked = sorted((doubt, rank, i) for rank, role in enumerate(ID_ROLES) for doubt, i in candidates.get(role, []))
    names = [index for _, _, index in ranked if index not in taken]
    if names and ranked[0][0] < 0:
        return names
    if not names:
        free = (i for i, heading in enumerate(table.header) if i not in taken and not looks_like_a_rule(heading))
        return [i for i in free if _flaws(table, i) == (0, 0) and not _fits("x", table.column(i))][:1]
    first = min(names, key=lambda index: _flaws(table, index))
    return [first, *(index for index in names if index != first)]


def _flaws(table: Table, index: int) -> tuple[bool, bool]:
    """Whether it has gaps, and repeats. The depot needs no order number."""
    cells = table.column(index)
    return not all(cells[1:]), len(set(cells)) < len(cells)


def _names_rows(table: Table, index: int, names: list[int], has_pickups: bool) -> bool:
    """Whether a column such as `deliver to` names other rows, and is no address or contact of its own row."""
    rows = {cell.casefold(): k for column in names for k, cell in enumerate(table.column(column))}
    cells = {k: as_id(cell, rows).casefold() for k, cell in enumerate(table.column(index)) if not is_blank(cell)}
    return _most([rows.get(cell, k) != k for k, cell in cells.items()]) or (
        has_pickups and 2 * len(cells) < len(table.rows)
    )
