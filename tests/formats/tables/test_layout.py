"""The second stage alone: which sheet, which header, and which rows."""

import pytest

from tests.workbooks import flags, grid, table
from twovrp_cli import InputError
from twovrp_cli.formats.document.changes import Changes
from twovrp_cli.formats.tables.layout.sheets import choose_sheets

ORDERS, DEPOTS = "Name,Lat,Lon,Demand\nMill,51,0,4\nInn,52,0,3", "Name,Lat,Lon\nYard,51,1"


def chosen(given=None, **sheets):
    found = choose_sheets([grid(text, name) for name, text in sheets.items()], None, flags(**given or {}))
    return [own and own.sheet for own in found[:3]], " ".join(found.warnings)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Carers", "Name,Shift start,Shift end\nEarly,7:30,12:00"),
        ("Nurses", "Name,Start,End\nEarly,7:30,12:00"),
        ("Sheet3", "Name,Capacity\nRed,9"),
        ("Team", "Name,Home lat,Home lon,Skills\nEarly,51,0,gas"),
        ("Véhicules", "Nom,Capacité\nRouge,9"),
        ("Vans", "Tag,Carries\nK1,9"),
    ],
)
def test_a_sheet_of_vehicles_is_known_wherever_it_stands(name, rows):
    for sheets in ({name: rows, "Orders": ORDERS}, {"Orders": ORDERS, name: rows}):
        assert chosen(**sheets) == (["Orders", name, None], "")


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Products", "Name,Weight (kg)\nFlour,25"),
        ("Staff", "Name,Phone\nEarly,0117"),
        ("Last week", "Vehicle,Customer,Start\nRed,Mill,8:00"),
        ("Tanks", "Customer,Capacity\nMill,900"),
        ("Tomorrow", ORDERS),
    ],
)
def test_any_other_sheet_is_named_with_the_flags(name, rows):
    found, warnings = chosen(Orders=ORDERS, **{name: rows})
    assert found == ["Orders", None, None] and f"and not '{name}'; --sheet" in warnings


@pytest.mark.parametrize(
    "sheets",
    [
        {"Trucks": "Tag,Carries\nK1,9"},
        {"Sheet2": "Van,Holds\nRed,9"},
        {"A": "Name,Capacity\nx,1", "B": "Name,Speed\nx,1"},
    ],
)
def test_a_sheet_that_may_hold_vehicles_is_asked_about(sheets):
    with pytest.raises(InputError, match="name it with --fleet-sheet"):
        chosen(Orders=ORDERS, **sheets)
    last = list(sheets)[-1]
    assert chosen({"fleet_sheet": last.upper()}, Orders=ORDERS, **sheets)[0][1] == last
    assert "since --vehicles gives" in chosen({"changes": Changes(vehicles=2)}, Orders=ORDERS, **sheets)[1]


@pytest.mark.parametrize("name", ["Depots", "Warehouse", "Depósitos", "Lager"])
def test_a_sheet_of_depots(name):
    assert chosen(**{name: DEPOTS}, Orders=ORDERS) == (["Orders", None, name], "")
    assert chosen(**{name: DEPOTS})[0] == [name, None, None]


def test_the_flag_names_the_sheet_of_the_stops():
    assert chosen({"sheet": "today"}, Yesterday=ORDERS, Today=ORDERS)[0][0] == "Today"
    with pytest.raises(InputError, match="no sheet is called 'Tody'; did you mean 'Today'"):
        chosen({"sheet": "Tody"}, Yesterday=ORDERS, Today=ORDERS)


@pytest.mark.parametrize(
    "rows", ["K1,Truck,34\nK2,Van,18", "K1,Van,Depot\nK2,Truck,Depot", "Van 1,Van,7:00", "K1,Van,Depot,34"]
)
@pytest.mark.parametrize("title", ["", "Vehicles\n"])
def test_a_row_of_data_is_never_the_header(title, rows):
    header = ["Mark", "Body", "Kept", "Carries"][: rows.partition("\n")[0].count(",") + 1]
    found = table(f"{title}{','.join(header)}\n{rows}", "fleet")
    assert (found.header, len(found.rows)) == (header, rows.count("\n") + 1)


@pytest.mark.parametrize("rows", ["51.1,0.2\n51.2,0.3", "Depot,51.1,0.2\nMill,51.2,0.3"])
def test_a_list_without_a_header_keeps_its_first_row(rows):
    found = table(rows)
    assert (found.has_header, found.header[:2], len(found.rows)) == (False, ["1", "2"], 2)


def test_each_row_that_is_no_data_is_accounted_for():
    rows = "Monday\nname,x,y,qty\n,,,kg\nNorth\na,1,1,2\nSubtotal,,,2\nname,x,y,qty\n---,---\nb,2,2,3\nTotal,,,5"
    found = table(rows)
    assert ([row.number for row in found.above], [row.number for row in found.rows]) == ([1], [5, 9])
    assert found.skipped == {
        **{3: "part of the header", 4: "a caption", 6: "a subtotal"},
        **{7: "the header again", 8: "a line", 10: "the totals"},
    }


def test_a_filling_station_is_a_stop_even_if_its_load_is_the_sum_of_the_others():
    assert len(table("name,x,y,qty\nDepot,0,0,\na,1,1,5\nTotal,7,9,5").rows) == 3


def test_rows_that_were_sorted_above_the_header_are_not_lost():
    with pytest.raises(InputError, match="row 1 has coordinates, but stands above the header"):
        table("Inn,51.2,0,3\nName,Lat,Lon,Qty\nOak,51.1,0.2,3\nPark,51.15,0.1,2")
    assert "down to row 1, was not read" in table("Week,12,2026\nName,Lat,Lon\nOak,51.1,0.2").warnings[0]
