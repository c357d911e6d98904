"""Which column of a table of vehicles is taken for what."""

from twovrp_cli.formats.tables.headings import LONGEST, words
from twovrp_cli.formats.tables.table import Table
from twovrp_cli.formats.tables.units import CLOCK_UNITS, KILOMETRES_IN, LOAD_UNITS, MINUTES_IN
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Vehicle
from twovrp_cli.model.keys import declared

SHEETS = ("vehicles", "vans", "fleet", "drivers")
KEYS = {key.name: key for key in declared(Vehicle) if key.is_rule and key.kind != "matrix"}
# `start` and `end` hold a place or a time. `depot` is the place of both, and `earliest` and `latest` are the times.
ROLES = ("id", "count", "start", "end", "depot", "earliest", "latest", *KEYS)
_REPEATABLE = ("id", "start", "end", "capacity", "breaks")

_VEHICLES = frozenset(["vehicle", "vehicles", "van", "vans", "truck", "trucks", "lorry", "bus", "car"])
_FILLERS = _VEHICLES | {"the", "of", "a", "in", "at", "can", "may", "driver", "route"}
_UNITS = {*CLOCK_UNITS, *KILOMETRES_IN, *MINUTES_IN, *LOAD_UNITS, "kmh", "kph", "mph", "eur", "usd", "gbp", "cm"}
_SYNONYMS = {
    **dict.fromkeys(("maximum", "limit"), "max"),
    **dict.fromkeys(("starts", "begin", "begins", "from", "departure", "earliest"), "start"),
    **dict.fromkeys(("ends", "finish", "to", "until", "latest", "return"), "end"),
    **dict.fromkeys(("location", "place", "point", "base", "home"), "depot"),
    **dict.fromkeys(("hour", "hr", "hrs", "h"), "hours"),
    **dict.fromkeys(("minute", "min", "mins"), "minutes"),
    **dict.fromkeys(("miles", "mile", "mi", "km", "kilometre", "kilometres", "kilometer"), "distance"),
    **dict.fromkeys(("break", "lunch", "pause"), "breaks"),
    **{"costs": "cost", "days": "day", "skill": "skills", "reloads": "reload", "avg": "average", "work": "working"},
}
# The words of each, in any order.
_HEADINGS = {
    "count": "count; quantity; qty; how many",
    "start": "start; start depot; start id",
    "end": "end; end depot; end id",
    "depot": "depot; depot id",
    "earliest": "start time; shift start; available start; opens",
    "latest": "end time; shift end; available end; closes",
    "shift": "hours; working hours; shift hours; shift time; window; time window; available; availability",
    "capacity": "max load; payload; max payload; load capacity; weight; volume; max weight; max volume",
    "max_distance": "range; max range",
    "max_duration": "max time; max hours; max minutes; max shift; max shift length; max working hours",
    "max_stops": "max drops; max orders; max customers; max visits; max tasks",
    "speed": "average speed",
    "fixed_cost": "cost per day; day rate; daily cost",
    "cost_per_time": "cost per hours; cost per minutes; hourly cost; hourly rate",
    "reload": "reload time",
    "day": "weekday; working day",
    "skills": "equipment; features",
    "floor": "floor size; load floor",
}
_ROLE_OF = {
    frozenset(heading.split()): role
    for role in ROLES
    for heading in (role.replace("_", " "), *_HEADINGS.get(role, "").split(";"))
    if heading
}
# Of several columns that name the vehicles, an earlier one here is preferred.
_NAMES = [{"id"}, set(), {"name"}, {"no"}, {"number"}, {"reg"}, {"registration"}, {"plate"}, {"type"}]


def role_of(heading: str) -> str | None:
    if len(heading) > LONGEST or not (written := words(heading)):
        return None
    if _name_rank(heading) is not None:
        return "count" if "number" in written and set(written) & {"vehicles", "vans", "trucks"} else "id"
    # A unit in brackets is dropped at once. Any other may be part of the name, as in `max hours`.
    named = [word for word in words(heading.partition("(")[0]) if word not in _FILLERS and not word.isdigit()]
    for kept in (named, [word for word in named if word not in _UNITS]):
        if role := _ROLE_OF.get(frozenset(_SYNONYMS.get(word, word) for word in kept)):
            return role
    is_load = set(named) & LOAD_UNITS and set(named) - LOAD_UNITS <= {"max", "maximum", "weight", "volume", "load"}
    return "capacity" if is_load or "capacity" in written else None


def _name_rank(heading: str) -> tuple[bool, int] | None:
    found = set(words(heading))
    rest = found - _VEHICLES - {"driver", "of"}
    return ("driver" in found, _NAMES.index(rest)) if found and rest in _NAMES else None


def is_fleet_heading(cell: str) -> bool:
    return role_of(cell) is not None


def find_fleet_columns(table: Table) -> dict[str, list[int]]:
    """By role. A column without any value has none."""
    at: dict[str, list[int]] = {}
    for index, heading in enumerate(table.header):
        if (role := role_of(heading)) and any(table.column(index)):
            at.setdefault(role, []).append(index)
    for role, (first, *others) in at.items():
        if others and role not in _REPEATABLE:
            one, other = (show(table.header[index]) for index in (first, others[0]))
            raise InputError(f"{table.source}: the columns {one} and {other} both give {role}; rename one")
    if "id" in at:
        at["id"] = [min(at["id"], key=lambda index: (not all(table.column(index)), _name_rank(table.header[index])))]
    return at
