"""The files that `twovrp example dispatcher` writes: a day's orders by address, and the map of an invented town."""

from collections.abc import Iterator
from datetime import timedelta
from math import sin

from twovrp_cli.formats.tables.safe_cells import csv_text
from twovrp_cli.formats.tables.template import STOP_COLUMNS, VEHICLE_COLUMNS, Template, as_rows, workbook_of

_EASTWARD = ("Quay Street", "Mill Lane", "High Street", "Orchard Road", "School Lane", "Ridge Road")
_NORTHWARD = ("West Street", "Chapel Street", "Market Street", "Station Road", "Park Road", "Foundry Way", "East Road")
_MAIN = ("High Street", "Station Road")
_HOUSES = 10  # between two crossings

_COLUMNS = {
    "Name": STOP_COLUMNS["Name"],
    "Address": "A street and a house number, which are looked up in the map.",
    "Crates": STOP_COLUMNS["Demand"],
    "Window": STOP_COLUMNS["Window"],
    "Service (min)": STOP_COLUMNS["Service (min)"],
    "Phone": "Your own column. It is shown beside each customer who has to be rung.",
}
_ORDERS = [
    ("Depot", "12 Foundry Way", None, "8:00-17:00"),
    ("Harbour Café", "14 Quay St", 6, "8:30-9:30", 25, "0117 496 0101"),
    ("Bridge Hotel", "West Street 33", 9, "9:00-11:00", 40, "0117 496 0102"),
    ("Hill School", "18 School Lane", 8, "10:00-12:00", 35, "0117 496 0103"),
    ("Tea Room", "25 Chapel St", 3, "11:00-13:00", 30, "0117 496 0104"),
    ("Corner Shop", "27 Mill Lane", 4, "12:00-15:00", 25, "0117 496 0105"),
    ("Park Deli", "24 Park Rd", 5, "8:30-10:00", 30, "0117 496 0106"),
    ("Works Canteen", "57 High Street", 10, "9:00-11:00", 45, "0117 496 0107"),
    ("Farm Shop", "52 Ridge Road", 6, "10:30-12:30", 35, "0117 496 0108"),
    ("Care Home", "44 Orchard Rd", 7, "11:30-13:30", 40, "0117 496 0109"),
    ("Station Kiosk", "36 Station Road", 2, "13:00-15:00", 20, "0117 496 0110"),
]
_NEW_ORDERS = [
    ("Town Hall", "32 High St", 8, "12:00-14:00", 30, "0117 496 0111"),
    ("Ice Parlour", "8 Market Street", 3, "13:00-16:00", 20, "0117 496 0112"),
]
_VANS = [
    {"Vehicle": name, "Capacity": 35, "Start": timedelta(hours=8), "End": timedelta(hours=16), "Reload": 15}
    for name in ("Van 1", "Van 2")
]


def files() -> dict[str, bytes]:
    vehicle_columns = {heading: VEHICLE_COLUMNS[heading] for heading in _VANS[0]}
    noon = [*(row for row in _ORDERS if row[0] != "Station Kiosk"), *_NEW_ORDERS]
    books = {
        name: workbook_of(Template(_COLUMNS, as_rows(_COLUMNS, rows), vehicle_columns, _VANS), name, "--roads town.osm")
        for name, rows in (("orders.xlsx", _ORDERS), ("noon.xlsx", noon))
    }
    known = [("address", "lat", "lon"), *((f"{number} {street}", *point) for street, number, point in _houses())]
    return books | {"town.osm": "\n".join(_town()).encode(), "book.csv": csv_text(known).encode()}


def _point(east: float, north: float) -> tuple[float, float]:
    """The latitude and the longitude of a place on the grid of streets, which bends a little."""
    return round(51.43 + 0.006 * north + 0.0016 * sin(east), 6), round(-2.62 + 0.01 * east + 0.002 * sin(north), 6)


def _houses() -> Iterator[tuple[str, int, tuple[float, float]]]:
    for position, street in enumerate(_EASTWARD):
        numbers = range(1, _HOUSES * (len(_NORTHWARD) - 1))
        yield from ((street, number, _point(number / _HOUSES, position + 0.04)) for number in numbers)
    for position, street in enumerate(_NORTHWARD):
        numbers = range(1, _HOUSES * (len(_EASTWARD) - 1))
        yield from ((street, number, _point(position + 0.04, number / _HOUSES)) for number in numbers)


def _town() -> Iterator[str]:
    def crossing(east: int, north: int) -> int:
        return 1 + north * len(_NORTHWARD) + east

    def tags(**values: object) -> str:
        return "".join(f'<tag k="{key.replace("_", ":")}" v="{value}"/>' for key, value in values.items())

    def node(number: int, point: tuple[float, float], inside: str = "") -> str:
        return f'<node id="{number}" version="1" lat="{point[0]}" lon="{point[1]}">{inside}</node>'

    easts, norths = range(len(_NORTHWARD)), range(len(_EASTWARD))
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">'
    yield from (node(crossing(east, north), _point(east, north)) for north in norths for east in easts)
    for key, (street, number, point) in enumerate(_houses(), 1000):
        yield node(key, point, tags(addr_street=street, addr_housenumber=number))
    ways = {street: [crossing(east, north) for east in easts] for north, street in enumerate(_EASTWARD)}
    ways |= {street: [crossing(east, north) for north in norths] for east, street in enumerate(_NORTHWARD)}
    for key, (street, crossings) in enumerate(ways.items(), 1):
        kind = tags(highway="secondary" if street in _MAIN else "residential", name=street)
        yield f'<way id="{key}" version="1">' + "".join(f'<nd ref="{own}"/>' for own in crossings) + f"{kind}</way>"
    yield "</osm>"
