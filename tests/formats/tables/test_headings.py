import pytest

from tests.cli import twovrp
from tests.samples import document_of, saved
from twovrp_cli import InputError, read


def table(folder, headings, cells, **flags):
    empty = "," * headings.count(",")
    return read(saved(folder, f"id,x,y,{headings}\nD,0,0,{empty}\na,1,1,{cells}\n"), **flags)


def warnings(instance):
    return [note for note in instance.notes if "looks like a rule" in note]


@pytest.mark.parametrize(
    ("role", "cell", "headings"),
    [
        ("demand", "5", ["Weight (kg)", "weight_kg", "kgWeight", "WEIGHTKG", "Order Qty", "No. of pallets", "Gewicht"]),
        ("service", "5", ["service_time_min", "Time of service", "Unloading (min)", "Stop time", "DwellTime"]),
        ("earliest", "8:00", ["Opening time", "Deliver from", "time_window_start", "Not before", "SLA start"]),
        ("latest", "8:00", ["Closing time", "Deadline", "end of window", "No later than", "Pick-up by"]),
        ("window", "8:00-9:00", ["Opening hours", "Delivery slot", "TW", "Open", "Hours"]),
        ("vehicles", "1", ["Van", "Assigned truck", "vehicle_id"]),
    ],
)
def test_headings_are_words_in_any_order(tmp_path, role, cell, headings):
    for heading in headings:
        assert table(tmp_path, heading, cell).account[3].endswith(f"{role}={heading!r}")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Pickup address", "5"),
        ("Max weight", "3500"),
        ("Priority", "high"),
        ("Lunch start", "12:00"),
        ("Orario", "8:00-9:00"),
        ("Sosta", "10 min"),
        ("demnad", "5"),
        ("Must be first", "1"),
        ("Last", "2"),
        ("Tail lift", "yes"),
        ("Fragile", "x"),
        ("Goes with", "D"),
        ("Before stop", "3"),
        ("Remarks", "Deliver before the school opens"),
        ("Remarks", "Closed from 12:30"),
        ("Observaciones", "Siempre el último"),
        ("Entrance lat", "51.5"),
    ],
)
def test_an_unused_rule_gets_a_warning_of_its_own(tmp_path, heading, cell):
    instance = table(tmp_path, f"{heading},phone", f"{cell},0123")
    assert "y='y'; only copied" in instance.account[3]
    assert [heading in note and "phone" not in note for note in warnings(instance)] == [True]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Created at", "2026-01-02 9:14"),
        ("Priority", ""),
        ("Zip", "0830"),
        ("First name", "Al"),
        ("Address", "1 First Avenue"),
        ("Notes", "Back door"),
    ],
)
def test_other_columns_get_none(tmp_path, heading, cell):
    assert warnings(table(tmp_path, heading, cell)) == []


def test_rows_of_several_dates_get_a_warning(tmp_path):
    instance = read(saved(tmp_path, "id,x,y,date\nD,0,0,\na,1,1,2026-03-02\nb,2,2,2026-03-03\n"))
    assert "its dates differ" in warnings(instance)[0]


def test_a_standard_heading_goes_before_a_guess(tmp_path):
    instance = table(tmp_path, "weight,demand", "5,2")
    assert instance.customers[0].demand == (2,) and "--column 'demand=weight'" in warnings(instance)[0]
    assert table(tmp_path, "weight,demand", "5,2", capacity=[9, 9]).customers[0].demand == (5, 2)


def test_the_id_is_a_column_that_is_unique(tmp_path):
    instance = read(saved(tmp_path, "customer id,order no,x,y\n0,0,0,0\n7,1,1,1\n7,2,1,1\n"))
    assert [c.id for c in instance.customers] == ["1", "2"]


def test_columns_can_be_named_and_left_unread(tmp_path):
    named = table(tmp_path, "Buns,Cakes,service", "5,2,9", columns={"demand": ["cakes", "Buns"], "service": None})
    assert (named.customers[0].demand, named.customers[0].service) == ((2, 5), 0)
    twovrp(f"solve {tmp_path / 'sample'} --column demand=Buns --capacity 4", 1)
    twovrp(f"solve {tmp_path / 'sample'} --column demand=Cakes --capacity 4")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"capacity": 5}, "needs a column of demands, and none was found among 'id', 'x', 'y', 'Buns'"),
        ({"columns": {"demand": "Bunz"}}, "did you mean 'Buns'"),
        ({"columns": {"demnad": "Buns"}}, "did you mean 'demand'"),
        ({"columns": {"service": ["x", "y"]}}, "needs one column"),
    ],
)
def test_a_flag_that_finds_no_column(tmp_path, flags, message):
    with pytest.raises(InputError, match=message):
        table(tmp_path, "Buns", "5", **flags)


def test_flags_for_tables_are_refused_elsewhere():
    with pytest.raises(InputError, match="--column goes with a table"):
        read({"matrix": [[0]]}, columns={"demand": "Buns"})


@pytest.mark.parametrize("ending", ["json", "yaml"])
def test_convert_keeps_the_other_columns(tmp_path, ending):
    source = saved(tmp_path, "id,x,y,phone\nD,0,0,011\na,1,1,022\n")
    twovrp(f"convert {source} -o {tmp_path / f'copy.{ending}'}")
    copy = document_of(tmp_path / f"copy.{ending}")
    assert (copy["locations"][0]["extras"], copy["customers"][0]["extras"]) == ({"phone": "011"}, {"phone": "022"})
    assert "left out" in twovrp(f"convert {source} -o {tmp_path / 'copy.vrp'}").stderr


def test_a_row_of_totals_is_no_stop_but_a_filling_station_is(tmp_path):
    rows = "id,x,y,demand\nD,0,0,\na,1,1,2\nb,2,2,3\n"
    assert len(read(saved(tmp_path, rows + "Total,,,5\n")).customers) == 2
    assert len(read(saved(tmp_path, rows + "Total,7,9,4\n")).customers) == 3
