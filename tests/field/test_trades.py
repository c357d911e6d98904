"""Spreadsheets as a dozen trades might keep them. All are made up."""

from datetime import datetime, time, timedelta
from math import inf
from pathlib import Path

import openpyxl
import pytest

from twovrp_cli import read, solve

FOLDER = Path(__file__).parent / "trades"
ANY = (0, inf)


def at(opens, closes=inf):
    return 60 * opens, 60 * closes


# The depot and its shift, then each stop's id, demand, window and service.
TRADES = {
    "home-care.csv": [
        ("Health Centre (base)", at(8, 16)),
        ("P-0012", 0, at(9, 10.5), 30),
        ("P-0047", 0, at(13), 45),
        ("P-0051", 0, at(0, 12), 60),
        ("P-0066", 0, ANY, 20),
    ],
    "brewery.csv": [
        ("Brauerei", at(6, 16)),
        ("Gasthof Linde", 1240.5, at(7.5, 11), 20),
        ("Zum Hirschen", 248, at(10, 14), 10),
        ("Festzelt", 992, at(0, 9.5), 30),
    ],
    "school-bus.csv": [
        ("0", at(6.5, 9)),
        ("1", 7, (425, 440), 1.5),
        ("2", 12, (435, 455), 2.5),
        ("3", 3, (450, 470), 0.5),
    ],
    "florist.csv": [
        ("Shop", at(8, 18)),
        ("#1001", 2, at(9, 12), 0),
        ("#1002", 1, at(13.5, 15), 0),
        ("#1003", 3, at(0, 12), 0),
    ],
    "waste.tsv": [("Transfer Station", ANY), ("Market Square", 1.25, at(5, 7.5), 6), ("Retail Park", 0.5, ANY, 4)],
    "heating-oil.csv": [
        ("DEP", at(7, 18)),
        ("C014", 1500, at(8.5, 12), 25),
        ("C022", 3000, at(0, 10), 40),
        ("C031", 800, at(14), 15),
    ],
    "pharmacy-night.csv": [
        ("HUB", at(22, 30)),
        ("A1", 4, at(23, 25), 4.5),
        ("A2", 2, at(24.5, 28), 3),
        ("A3", 9, at(0, 29.5), 12),
    ],
    "lift-service.csv": [
        ("Office", at(8, 17.5)),
        ("WO-88121", 0, at(8, 12), 90),
        ("WO-88125", 0, at(8, 17), 45),
        ("WO-88140", 0, at(13, 15), 120),
    ],
    "food-bank.csv": [
        ("Warehouse", ANY),
        ("Church hall", 12, at(9.5, 12), 10),
        ("School", 10, at(13, 15.25), 15),
        ("Hostel", 8, ANY, 5),
    ],
    "laundry.csv": [
        ("Lavandería", at(6, 15)),
        ("Hotel Sol", 1200, at(7, 9), 20),
        ("Hotel Mar", 610.5, at(8, 11), 10),
        ("Hostal Real", 95, at(0, 12), 5),
    ],
}


def day_of(instance):
    van = instance.vehicles[0]
    stops = [(c.id, sum(c.demand), c.window, c.service) for c in instance.customers]
    return [(instance.locations[van.start], van.shift), *stops]


@pytest.mark.parametrize("name", TRADES)
def test_a_trade_is_read_without_flags(name):
    assert day_of(read(FOLDER / name)) == TRADES[name]


@pytest.mark.parametrize("name", sorted(TRADES.keys() - {"waste.tsv"}))
def test_and_has_a_plan(name):
    assert solve(read(FOLDER / name)).status == "optimal"


def test_a_map_in_metres_is_not_called_infeasible():
    result = solve(read(FOLDER / "waste.tsv"))
    assert result.status == "unknown" and "metres" in result.reason


def test_a_builders_merchant_with_a_header_in_two_rows(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["Deliveries, week 12"],
        ["Site", "Position", None, "Load", "Delivery slot", None, "Unloading"],
        [None, "Lat", "Long", "tonnes", "From", "To", "h:mm"],
        ["Yard", 52.2, 0.12, None, time(7), time(16, 30)],
        ["Plot 4", 52.25, 0.15, 2.4, time(7, 30), time(9), timedelta(minutes=25)],
        ["School roof", 52.18, 0.2, "800 kg", "10am", "noon", time(1, 10)],
    ]:
        book.active.append(row)
    for cells in ("A1:G1", "A2:A3", "B2:C2", "E2:F2"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "sites.xlsx")
    assert day_of(read(tmp_path / "sites.xlsx", capacity=3)) == [
        ("Yard", at(7, 16.5)),
        ("Plot 4", 2.4, at(7.5, 9), 25),
        ("School roof", 0.8, at(10, 12), 70),
    ]


def test_a_laboratory_courier_with_dated_times_and_a_sheet_of_notes(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Name", "Phone"])
    sheet = book.create_sheet("Runs")
    for row in [
        ["Surgery", "Lat/Long", "Samples ready", "Cut-off", "Mins on site"],
        ["Lab", "55.95/-3.19", datetime(2026, 3, 2, 9), datetime(2026, 3, 2, 18)],
        ["Leith", "55.97/-3.17", datetime(2026, 3, 2, 11, 30), datetime(2026, 3, 2, 13), 5],
        ["Gorgie", "55.94/-3.23", datetime(2026, 3, 2, 15), datetime(2026, 3, 2, 16, 15), 4],
    ]:
        sheet.append(row)
    book.save(tmp_path / "runs.xlsx")
    assert day_of(read(tmp_path / "runs.xlsx")) == [
        ("Lab", at(9, 18)),
        ("Leith", 0, at(11.5, 13), 5),
        ("Gorgie", 0, at(15, 16.25), 4),
    ]
