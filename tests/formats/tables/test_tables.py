import datetime
import re
from math import inf

import openpyxl
import pytest

from tests.samples import CSV, SAMPLES, document_of, saved
from twovrp_cli import InputError, read

SAVINGS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac line ends": lambda text: text.replace("\n", "\r"),
    "doubled returns": lambda text: text.replace("\n", "\r\r\n"),
    "empty lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "no last line end": str.rstrip,
}
LAYOUTS = {
    "semicolons and decimal commas": CSV.replace(",", ";").replace(".", ","),
    "thousands": CSV.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "tabs": CSV.replace(",", "\t"),
    "spaces": CSV.replace(",", " , "),
    "declared separator": "sep=|\n" + CSV.replace(",", "|"),
    "title": "Stops, Monday\n,,,\n" + CSV,
    "headings": CSV.replace(
        "id,x,y,demand,service,earliest,latest", "Name,X,Y Coord,DEMAND (kg),Service Time,tw_start,Window End"
    ),
    "two rows": "id,Position,,demand,service,Window,,vehicles,note\n,x,y,kg,min,from,to\n" + CSV.split("\n", 1)[1],
    "half days": CSV.replace("18:00", "6 PM").replace("12:00", "12:00 pm"),
    "trailing separators": CSV.replace("\n", ",,\n"),
}


def workbook(folder, rows, formats=(), change=None):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Stops")
    for row in rows:
        sheet.append(row)
    for cell, number_format in formats:
        sheet[cell].number_format = number_format
    if change:
        change(sheet)
    book.save(folder / "sample.xlsx")
    return folder / "sample.xlsx"


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_every_format_reads_the_same_however_it_is_saved(tmp_path, kind, saving):
    plain = document_of(saved(tmp_path, SAMPLES[kind], f"sample.{kind}"))
    assert document_of(saved(tmp_path, SAVINGS[saving](SAMPLES[kind]))) == plain


def test_a_table_of_stops(tmp_path):
    day = read(saved(tmp_path, CSV), capacity=2000, balance=1, vehicles=None)
    assert [(c.id, c.demand, c.window, c.vehicles, c.extras["note"]) for c in day.customers] == [
        ("007", (1200.5,), (510, 720), None, "=1+1"),
        ("Müller", (3,), (0, inf), {1}, "ring twice"),
    ]
    assert [(v.capacity, v.shift) for v in day.vehicles] == [((2000,), (420, 1080))] * 2
    assert day.balance == 1
    assert any("'note'" in note for note in day.notes)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_table_reads_the_same_in_any_layout(tmp_path, layout):
    plain = document_of(saved(tmp_path, CSV))
    assert document_of(saved(tmp_path, LAYOUTS[layout])) == plain


def test_a_workbook_reads_as_its_csv_does(tmp_path):
    time = datetime.time
    rows = [
        ["Monday"],
        [],
        CSV.splitlines()[0].split(","),
        ["Depot", 0, 0, 0, None, time(7), time(18)],
        [7, 3, 4, 1200.5, 10, time(8, 30), "12:00", None, "text"],
        ["Müller", "-1,5", 2, 3.0, 5, None, None, 2, "ring twice"],
    ]
    assert document_of(workbook(tmp_path, rows, [("A5", "000")])) == document_of(
        saved(tmp_path, CSV.replace("=1+1", "text"))
    )


def test_a_formula_without_a_value_is_not_an_empty_cell(tmp_path):
    with pytest.raises(InputError, match="cell D3: the formula"):
        read(workbook(tmp_path, [["id", "x", "y", "demand"], ["D", 0, 0], ["a", 1, 1, "=2*3"]]))


def test_a_formula_in_a_column_that_is_not_used_only_gets_a_note(tmp_path):
    instance = read(workbook(tmp_path, [["id", "x", "y", "price"], ["D", 0, 0], ["a", 1, 1, "=2*3"]]))
    assert instance.customers[0].extras == {"price": ""} and "never calculated" in instance.notes[-1]


def test_a_hidden_column_is_read_with_a_note(tmp_path):
    def hide(sheet):
        sheet.column_dimensions["D"].hidden = True

    instance = read(workbook(tmp_path, [["id", "x", "y", "service"], ["D", 0, 0], ["a", 1, 1, 5]], change=hide))
    assert instance.customers[0].service == 5 and "'service' is hidden" in instance.notes[-1]


def test_the_fleet_of_a_table_is_sized_before_stops_are_tied_to_it(tmp_path):
    tied = read(saved(tmp_path, 'id,x,y,vehicles\nD,0,0,\na,1,1,"1, 3"\n'), vehicles=3)
    assert tied.customers[0].vehicles == {0, 2}
    days = read(saved(tmp_path, "id,x,y,vehicles\nD,0,0,\na,1,1,Mon\nb,2,2,Mon;Tue\n"))
    assert [v.id for v in days.vehicles] == ["Mon", "Tue"]


def test_quoted_cells_keep_their_spaces_and_may_have_spaces_beside_them(tmp_path):
    assert read(saved(tmp_path, 'id,x,y\n"The ""Oak"" , rear",0,0\n')).locations == ('The "Oak" , rear',)
    assert read(saved(tmp_path, 'id,x,y\n "a, b" ,0,0\n')).locations == ("a, b",)


def test_a_misspelt_column_gets_a_hint(tmp_path):
    assert "did you mean 'demand'?" in read(saved(tmp_path, "id,x,y,demnad\nD,0,0,0\n")).notes[-1]


MISTAKES = [
    (CSV.replace("1200.5", "lots"), "row 3, column 'demand': needs a number, not 'lots'"),
    (CSV.replace(",10,", ",-2,"), "row 3, column 'service': cannot be negative"),
    (CSV.replace("Müller", "007"), "row 4, column 'id': the id '007' is repeated from row 3"),
    (CSV.replace("12:00", "8:00"), "row 3, window: closes at '8:00'"),
    (CSV.replace("12:00", "75"), "may be hours or minutes"),
    (CSV.replace("Depot,0,0,0", "Home Depot,0,0,4"), "'Home Depot' in row 2, is an order, which would be lost"),
    (CSV.replace("-1.5", "-1,5"), "row 4: has 10 cells"),
    (CSV.replace("=1+1", '"open'), "quote left open"),
    (CSV.replace(",2,ring", ",3,ring"), "row 4, vehicles: unknown vehicle '3'"),
    (CSV + "Not found yet\n", "row 5, column 'x': has no value"),
    (CSV.encode("cp850"), "is not a text file in UTF-8, UTF-16 or Windows-1252"),
    ('id,x,y,demand\nD,0,0,0\na,1,1,"1,200"\n', "may be 1.200 or 1200"),
    ("id,latitde,lon\nD,1,2\n", "did you mean 'latitude'?"),
    ("id,lat,lon\nD,139.7,35.7\n", "row 2: the latitude 139.7"),
    ("id,x,y,X\nD,0,0,1\n", "both give x"),
]


@pytest.mark.parametrize(("content", "message"), MISTAKES, ids=[message for _, message in MISTAKES])
def test_a_mistake_in_a_table_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(saved(tmp_path, content))
