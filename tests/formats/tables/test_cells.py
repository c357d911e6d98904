"""The fourth stage alone: a cell is read whole or refused, and the unit of the times is decided once."""

import pytest

from tests import headings
from tests.workbooks import flags, table
from twovrp_cli import InputError
from twovrp_cli.formats.tables.cells.clock import Clues, Times
from twovrp_cli.formats.tables.cells.kinds import Context, Place, Reload, read_records
from twovrp_cli.formats.tables.cells.moments import Bare, TimeOfDay
from twovrp_cli.formats.tables.roles.columns import Columns, candidates
from twovrp_cli.formats.tables.roles.table import ROLES


def records(of, names=(), **cells):
    """Each role has a column under its own name, with these cells."""
    text = "\n".join(map("|".join, [[*cells, "?"], *([*row, "?"] for row in zip(*cells.values(), strict=True))]))
    chosen = {f"{'fleet.' * (of == 'fleet')}{role}": role for role in cells}
    found = table(text, of, columns=chosen)
    columns = Columns(found, candidates(found, of, flags(chosen).columns[of]))
    return read_records(columns, of, Context(names))[0]


@pytest.mark.parametrize(
    ("of", "role", "cell", "value"),
    [
        ("stops", "demand", "1 200,5 kg", 1200.5),
        ("stops", "lat", "51°30'S", -51.5),
        ("stops", "coordinates", "POINT(-2.5 51.4)", {"lon": -2.5, "lat": 51.4}),
        ("stops", "earliest", "8,5", Bare(8.5, "8,5")),
        ("stops", "window", "de 9h a 12h", [(TimeOfDay(540), TimeOfDay(720))]),
        ("stops", "window", "a partir das 14:00", [(TimeOfDay(840), None)]),
        ("stops", "window", "mañana", [(None, TimeOfDay(720))]),
        ("stops", "service", "1 hora", 60),
        ("stops", "penalty", "Van 1: 8; Van 2: €13", {"Van 1": 8, "Van 2": 13}),
        (
            "stops",
            "patterns",
            "segunda-feira e quarta-feira ou Ter-Qui",
            [["segunda-feira", "quarta-feira"], ["Ter", "Qua", "Qui"]],
        ),
        ("stops", "prize", "n/a", None),
        ("fleet", "start", "Yard", Place("Yard")),
        ("fleet", "end", "none", Place(None)),
        ("fleet", "reload", "0", Reload(None)),
        ("fleet", "reload", "0 min", Reload(0)),
        ("fleet", "reload", "20 min en Yard", Reload(20, "Yard")),
        ("fleet", "always_drives", "Não", False),
    ],
)
def test_a_cell(of, role, cell, value):
    assert records(of, **{role: [cell]})[0][role] == value


@pytest.mark.parametrize("of", ROLES)
def test_no_cell_is_read_in_part(of):
    known = headings.STOPS if of == "stops" else headings.FLEET
    words = ("text", "skills", "days", "patterns", "place", "place or time")
    roles = {role.name for role in ROLES[of] if role.kind not in words} & known.keys()
    assert len(roles) > 12
    for role in roles:
        for cell in (f"{known[role][0]} or so", f"about {known[role][0]}?"):
            with pytest.raises(InputError, match=f"row 2, column '{role}'"):
                records(of, **{role: [cell]})


@pytest.mark.parametrize(
    ("clues", "expected"),
    [
        (Clues(), [8, 12.5, 0.25, 7, 6]),
        (Clues(real=True), ["8:00", "12:30", 15, "7:00", 360]),
        (Clues("hhmm"), ["8:00", "12:50", 0.25, "7:00", 6]),
    ],
)
def test_one_decision_holds_for_the_stops_and_the_vehicles(clues, expected):
    stops = records("stops", earliest=["8"], latest=["12.5"], service=["0.25"])
    fleet = records("fleet", earliest=["7"], max_duration=["6"])
    times = Times(stops, fleet, clues)
    assert [value for record in stops + fleet for value in times.settled(record).values.values()] == expected
