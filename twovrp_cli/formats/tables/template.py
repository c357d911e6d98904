"""The workbook that `twovrp example workbook` writes: a small morning's work, and what each column means."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.comments import Comment

from twovrp_cli.formats.tables import HELP_SHEET
from twovrp_cli.formats.tables.writing import TITLE, Page, as_bytes, new_workbook

STOP_COLUMNS = {
    "Name": "What the stop is called. The first row is the depot. It has no load, and its window is its hours.",
    "Latitude": "Degrees north, as a map shows them, such as 51.4545.",
    "Longitude": "Degrees east. West of Greenwich they are negative.",
    "Demand": "How much is brought there from the depot, in the unit of the vehicles' capacity.",
    "Pickup": "How much is collected there.",
    "Window": "When service may begin, such as 9:00-12:00, or several times, as in 9:00-12:00, 13:00-14:30.",
    "Service (min)": "How many minutes the vehicle spends there.",
    "Skills": "What the vehicle must have, such as cold; lift.",
    "Vehicles": "The only vehicles that may come, such as Large van; Small van.",
    "Deliver to": "The name of another stop, to which the pickup is taken.",
    "Release": "When its goods are ready at the depot, such as 9:30.",
    "Setup (min)": "Minutes for parking, which are spent once for all orders at one address.",
    "Late penalty": "The stop may be served late, at this cost for each minute.",
    "Prize": "The stop may be left out, at this cost.",
    "Route stage": "A number. Within a trip, no stop comes after one with a higher number.",
    "Goods class": "Such as frozen. Stops of different classes are never on one trip.",
    "May split": "Yes if its demand may be brought in several visits.",
    "Patterns": "For a week: the days on which it may be served. Mon+Wed; Tue+Thu means both days of either pair.",
    "Address": "Your own column. Add as many as you like; they are copied to the drivers' sheets.",
    "Notes": "Your own column.",
}
VEHICLE_COLUMNS = {
    "Vehicle": "What the vehicle is called.",
    "Count": "How many such vehicles there are, if there are several.",
    "Capacity": "The most that it can carry.",
    "Start": "The earliest time at which it may leave, or else the name of the stop where it starts.",
    "End": "When it must be back, or else the name of the stop where it ends. With anywhere it does not return.",
    "Depot": "The name of the stop where it starts and ends, if that is not the first row.",
    "Speed (km/h)": "Its average speed. Leave it empty if the driving times are to come from --roads.",
    "Skills": "What it has, such as cold; lift.",
    "Break": "How long a break is, and when it may begin, such as 30 min 11:30-13:30.",
    "Reload": "Yes if it may return for another load, or the minutes that this takes.",
    "Max duration (h)": "The most hours from leaving to finishing.",
    "Max distance (km)": "The farthest that it may drive.",
    "Max stops": "The most stops that it may serve.",
    "Fixed cost": "What it costs to use it at all.",
    "Cost per km": "The cost of each kilometre. If it is empty, that is 1.",
    "Cost per hour": "The cost of each hour on duty.",
    "Overtime after (h)": "The hours on duty after which each further one costs more.",
    "Overtime cost per hour": "How much more.",
    "Flexible start": "No if it must leave at its start time. Otherwise it leaves when it needs to.",
    "Day": "For a week: the days on which it works, such as Mon-Fri.",
}

# Invented shops, in Bristol.
_STOPS: list[tuple[Any, ...]] = [
    ("Bakery", 51.4521, -2.5712, None, None, "5:30-14:00", None, "Unit 2, Canal Yard", None),
    ("Harbour Café", 51.4492, -2.5998, 8, 2, "6:30-8:00", 10, "4 Quay Walk", "Back door"),
    ("Hill School", 51.4668, -2.6086, 14, None, "7:00-8:30", 15, "School Lane", "Not while the gates are open"),
    ("Station Kiosk", 51.4496, -2.5815, 4, None, "6:00-7:00", 5, "Main concourse", None),
    ("Bridge Hotel", 51.4553, -2.6221, 12, 4, "6:00-7:30", 10, "1 Gorge View", "Ring twice"),
    ("Park Deli", 51.4735, -2.5915, 6, None, "8:00-10:00, 12:00-13:00", 5, "88 Elm Road", None),
    ("Corner Shop", 51.4409, -2.6042, 5, None, "7:00-11:00", 5, "15 North Parade", None),
    ("Meadow Care Home", 51.4782, -2.5548, 9, 1, "7:00-9:00", 10, "Meadow Close", "Kitchen entrance"),
    ("Works Canteen", 51.4378, -2.5523, 11, None, "7:30-9:30", 10, "Gate 3, Foundry Way", None),
    ("Farm Shop", 51.4611, -2.5336, 7, None, "8:00-12:00", 10, "Orchard Farm", None),
    ("Tea Room", 51.4331, -2.5809, 3, None, "8:30-10:30", 5, "27 Chapel Street", None),
    ("Ice Parlour", 51.4597, -2.5903, 4, None, "8:00-11:00", 5, "9 Market Row", "Cream cakes", "cold"),
]
_STATED = ("Name", "Latitude", "Longitude", "Demand", "Pickup", "Window", "Service (min)", "Address", "Notes")
_VEHICLES = [
    {"Vehicle": "Large van", "Capacity": 50, "Start": timedelta(hours=5.5), "End": timedelta(hours=13)}
    | {"Skills": "cold", "Break": "30 min 10:00-11:30"},
    {"Vehicle": "Small van", "Capacity": 25, "Start": timedelta(hours=6), "End": timedelta(hours=12), "Reload": 15},
]


def as_rows(headings: Iterable[str], rows: Iterable[Sequence[Any]]) -> list[dict[str, Any]]:
    """A row may end early."""
    return [dict(zip(headings, row, strict=False)) for row in rows]


class Template(NamedTuple):
    stop_columns: Mapping[str, str]  # each heading, and what its column holds
    stops: Sequence[Mapping[str, Any]]
    vehicle_columns: Mapping[str, str]
    vehicles: Sequence[Mapping[str, Any]]


BAKERY = Template(STOP_COLUMNS, as_rows((*_STATED, "Skills"), _STOPS), VEHICLE_COLUMNS, _VEHICLES)


def workbook_of(template: Template, name: str, travel: str = "--speed 25") -> bytes:
    book = new_workbook()
    _table(book, "Stops", template.stop_columns, template.stops)
    _table(book, "Vehicles", template.vehicle_columns, template.vehicles)
    page = Page(book, HELP_SHEET)
    page.line(HELP_SHEET, font=TITLE)
    page.line("Replace the rows with your own. Only the stops' names and positions are needed.")
    page.line("Any other cell may stay empty, and any other column may be deleted. Then run:")
    page.line(f"twovrp solve {name} {travel} -o plan.xlsx -o plan.html")
    page.line()
    page.header(["Sheet", "Column", "What it holds"], [False] * 3)
    for sheet, columns in (("Stops", template.stop_columns), ("Vehicles", template.vehicle_columns)):
        for heading, meaning in columns.items():
            page.row([sheet, heading, meaning])
    page.sheet.column_dimensions["C"].width = 105
    return as_bytes(book)


def _table(book: Workbook, name: str, columns: Mapping[str, str], rows: Sequence[Mapping[str, Any]]) -> None:
    page = Page(book, name)
    page.header(list(columns), [False] * len(columns))
    for cell, meaning in zip(page.sheet[1], columns.values(), strict=True):
        cell.comment = Comment(meaning, "twovrp", height=110, width=280)
    for row in rows:
        page.row([row.get(heading) for heading in columns])
    for column in page.sheet.column_dimensions.values():
        column.width += 3  # for what will be typed there
