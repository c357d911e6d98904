"""Whole workbooks as further trades might keep them, read without flags. All are made up."""

import pytest

from tests.samples import document_of
from tests.workbooks import workbook
from twovrp_cli import read, solve

pytestmark = pytest.mark.usefixtures("here")


def day_of(**sheets):
    """Its document, without the users' own columns, and its warnings. Each of these days has a plan."""
    instance, document = read(workbook(**sheets)), document_of("day.xlsx")
    assert solve(instance).cost is not None
    for entry in document["vehicles"] + document["customers"]:
        entry.pop("extras", None)
        entry.pop("flexible_start", None)
    return document, "\n".join(instance.warnings)


def test_community_transport_with_both_ends_under_a_header_of_two_rows():
    day, warnings = day_of(
        Bookings="""Community transport - Tuesday
            Ref|Passenger|Pickup||||Drop-off|||Seats|Wheelchair
            ||Lat|Lon|From|To|Lat|Lon|By||
            B1|Rider A|52.70|1.04|8:00|8:20|52.71|0.96|9:30|1|no
            B2|Rider B|52.73|0.99|9:00|9:30|52.70|1.02|10:30|2|yes""",
        Minibuses="""Reg|Seats|Garage lat|Garage lon|Shift|Lunch
            AB12|8|52.70|1.06|7:30-15:00|30 mins, 12-2pm
            CD34|12|52.70|1.06|8:00-16:00|""",
    )
    assert day["shipments"] == [{"from": f"B{k} pickup", "to": f"B{k} dropoff", "amount": k} for k in (1, 2)]
    assert [entry["window"] for entry in day["customers"][:2]] == [["8:00", "8:20"], ["0:00", "9:30"]]
    assert [(van["id"], van["start"], van["capacity"]) for van in day["vehicles"]] == [
        *(("AB12", "AB12 start", 8), ("CD34", "AB12 start", 12))
    ]
    assert day["vehicles"][0]["breaks"] == [{"window": ["12:00", "14:00"], "duration": 30}]
    assert "'Wheelchair' looks like a rule" in warnings


def test_a_wholesaler_in_portuguese_with_a_sheet_for_its_warehouse():
    day, warnings = day_of(
        Entregas="""Nº Pedido|Nome|Latitude|Longitude|Peso (kg)|Volume (m³)|Janela de entrega|Atendimento (min)|Obs
            1001|Padaria Sol|-23.55|-46.63|120|0,8|das 8h às 12h|10|Entregar antes do almoço
            1002|Mercado Lua|-23.57|-46.65|300|1,5|até 11:00|15|""",
        Armazém="Nome|Latitude|Longitude|Abre|Fecha\nCD Lapa|-23.52|-46.70|6:00|15:00",
        Frota="""Placa|Capacidade (m³)|Capacidade (kg)|Início do turno|Almoço|Custo por km|Custo fixo
            ABC1D23|3|600|7:00|1h entre 11:30 e 13:30|R$ 1,20|R$ 150""",
    )
    assert day["customers"] == [
        {"id": "1001", "demand": [120, 0.8], "service": 10, "window": ["8:00", "12:00"]},
        {"id": "1002", "demand": [300, 1.5], "service": 15, "window": ["0:00", "11:00"]},
    ]
    assert day["vehicles"] == [
        {"id": "ABC1D23", "start": "CD Lapa", "capacity": [600, 3], "shift": ["7:00", "15:00"], "fixed_cost": 150}
        | {"cost_per_distance": 1.2, "breaks": [{"window": ["11:30", "13:30"], "duration": 60}]}
    ]
    assert "row 2 says 'Entregar antes do almoço'" in warnings


def test_engineers_who_start_from_home_on_the_first_sheet():
    day, warnings = day_of(
        Engineers="""Engineer|Home latitude|Home longitude|Skills|Start|Finish|Max jobs
            North|53.50|-2.25|gas; electric|8:00|16:30|4
            South|53.40|-2.20|electric|9:00|17:30|3""",
        Jobs="""Job no|Lat|Long|Skill|Est. hours|Slot|After job
            J1|53.49|-2.23|Gas|1.5|AM|
            J2|53.47|-2.29|electric|2|PM|J1""",
        Prices="Part|Cost\nValve|12\nPump|80",
    )
    assert [(van["id"], van["start"], van["max_stops"]) for van in day["vehicles"]] == [
        *(("North", "North start", 4), ("South", "South start", 3))
    ]
    assert day["customers"][0] == {"id": "J1", "service": 90, "window": ["0:00", "12:00"], "skills": ["gas"]}
    assert "'After job' looks like a rule" in warnings and "and not 'Prices'" in warnings


def test_a_dairy_that_collects_and_delivers_with_its_tankers_on_an_unnamed_sheet():
    day, _ = day_of(
        hidden=["Lists"],
        Lists="a\nb",
        Rounds="""Farm|Easting|Northing|Litres|Type
            Top Farm|41|22|1200|collection
            Shop|42|21|200|delivery
            Creamery|40|20||depot
            Total|||1400|""",
        Sheet2="Tanker|Capacity (l)|Can reload|Max reloads|Reload time (min)\nT1|1500|yes|2|20\nT2|1000|0||20",
    )
    assert day["customers"] == [{"id": "Top Farm", "pickup": 1200}, {"id": "Shop", "demand": 200}]
    assert day["vehicles"] == [
        {"id": "T1", "start": "Creamery", "capacity": 1500, "reload": {"at": ["Creamery"], "service": 20, "limit": 2}},
        {"id": "T2", "start": "Creamery", "capacity": 1000},
    ]


def test_a_week_of_a_drinks_merchant_in_spanish_capitals():
    day, warnings = day_of(
        Clientes="""NOMBRE|COORDENADAS|BULTOS|HORARIO|DÍAS DE VISITA|PRIORIDAD
            Almacén|40.41, -3.70||de 7:00 a 19:00||
            Bar Uno|40.42, -3.69|4|9:00 a 13:00|Lun+Mié; Mar+Jue|1
            Bar Dos|40.43, -3.71|6|antes de las 12:00|Viernes|2""",
        Camiones="Matrícula|Nº de bultos|Días|Jornada\n1234ABC|20|Lunes a Viernes|8:00-15:00",
    )
    assert [(van["day"], van["capacity"]) for van in day["vehicles"]] == [
        (d, 20) for d in ("Lun", "Mar", "Mie", "Jue", "Vie")
    ]
    assert [entry["patterns"] for entry in day["customers"]] == [[["Lun", "Mie"], ["Mar", "Jue"]], [["Vie"]]]
    assert "'PRIORIDAD' looks like a rule" in warnings
