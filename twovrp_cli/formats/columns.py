"""What each column of a table of stops means, from its heading."""

import re
from dataclasses import dataclass

from twovrp_cli.formats.table import Table, heading_key
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError

_SPELLINGS = {
    "id": "id stopid customerid locationid custno",
    "name": "name stopname customername locationname",
    "label": "stop customer location node",
    "x": "x xcoord xcoordinate coordx easting",
    "y": "y ycoord ycoordinate coordy northing",
    "lat": "lat latitude",
    "lon": "lon lng long longitude",
    "demand": "demand demands quantity qty",
    "visits": "visits",
    "vehicles": "vehicles vehicle allowedvehicles",
    "service": "service servicetime serviceduration serviceminutes servicemin",
    "window": "window timewindow",
    "earliest": "earliest earliesttime earlieststart ready readytime open opens opentime from start starttime",
    "latest": "latest latesttime lateststart due duedate duetime close closes closetime to until end endtime",
}
_ROLES = {spelling: role for role, spellings in _SPELLINGS.items() for spelling in spellings.split()} | {
    prefix + end: role
    for prefix in ("window", "timewindow", "tw", "time")
    for role, ends in (
        ("earliest", "start from open opens begin early earliest"),
        ("latest", "end to until close closes late latest"),
    )
    for end in ends.split()
}
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_FURTHER_DEMAND = re.compile(r"demand(?:[0-9]+|kg|t|l|m3|litres|liters|pallets|weight|volume)")


@dataclass(frozen=True)
class Columns:
    at: dict[str, int]  # by role, but for the demands
    demands: list[int]
    unused: list[int]


def role(heading: str) -> str | None:
    if len(heading) > 100:
        return None
    key = heading_key(_UNIT.sub("", heading))
    return "demand" if _FURTHER_DEMAND.fullmatch(key) else _ROLES.get(key)


def is_heading(cell: str) -> bool:
    return role(cell) is not None


def unit(heading: str) -> str:
    """What a heading such as `service (min)` has in brackets."""
    return heading_key(match[1]) if (match := _UNIT.search(heading)) else ""


def find_columns(table: Table, has_matrix: bool) -> Columns:
    found: dict[str, list[int]] = {}
    for index, heading in enumerate(table.header):
        found.setdefault(role(heading) or "", []).append(index)
    found.pop("", None)
    names = [found.pop(key) for key in ("id", "name", "label") if key in found]
    if not names:
        raise _missing(table, "a column 'id' or 'name'", ("id", "name"))
    found["id"] = names[0]
    _keep_one_pair(table, found, has_matrix)
    for key, indices in found.items():
        headings = [table.header[index] for index in indices]
        dimensions = key == "demand" and all(heading_key(h).startswith("demand") for h in headings)
        if len(indices) > 1 and not (dimensions and len(set(map(heading_key, headings))) == len(indices)):
            raise InputError(
                f"{table.source}: the columns {' and '.join(map(show, headings[:2]))} both give {key}; rename one"
            )
    if "window" in found and found.keys() & {"earliest", "latest"}:
        raise InputError(f"{table.source}: the windows are given twice; keep either one column or two")
    used = {index for indices in found.values() for index in indices}
    unused = [
        index
        for index, heading in enumerate(table.header)
        if index not in used and (heading or any(table.column(index)))
    ]
    demands = found.pop("demand", [])
    return Columns({key: indices[0] for key, indices in found.items()}, demands, unused)


def _keep_one_pair(table: Table, found: dict[str, list[int]], has_matrix: bool) -> None:
    pair = next((pair for pair in (("lat", "lon"), ("x", "y")) if found.keys() >= set(pair)), ())
    if not pair and not has_matrix:
        needs = "the columns 'x' and 'y', or 'lat' and 'lon', or a table of distances (--matrix)"
        raise _missing(table, needs, ("x", "y", "latitude", "longitude", "lat", "lon"))
    for key in {"lat", "lon", "x", "y"} - set(pair):
        found.pop(key, None)


def _missing(table: Table, needs: str, wanted: tuple[str, ...]) -> InputError:
    hints = (misspelling(heading, wanted) for heading in table.header[:50] if not is_heading(heading))
    headings = ", ".join(map(show, table.header[:10])) + (", ..." if len(table.header) > 10 else "")
    return InputError(
        f"{table.source}: a table of stops needs {needs}, and its header has {headings}{next(filter(None, hints), '')}"
    )


def misspelling(
    heading: str, wanted: tuple[str, ...] = ("demand", "visits", "vehicles", "service", "window", "earliest", "latest")
) -> str:
    hint = suggestion(heading, wanted, cutoff=0.75)
    return hint if hint.endswith("?") else ""
