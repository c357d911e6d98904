"""The roles of the columns of stops and of vehicles, and the headings that may mean them."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import NamedTuple

from twovrp_cli.formats.document.kinds import KINDS
from twovrp_cli.formats.tables.roles.words import LONGEST, concepts_of, heading_key, words
from twovrp_cli.model.instance import Customer, Vehicle
from twovrp_cli.model.keys import declared

STOPS, FLEET = "stops", "fleet"


class Role(NamedTuple):
    """A role may have several entries. The first gives its kind of cell for `--column`.

    A phrase names concepts, and a heading needs a word for each. It may have no other word but those that are allowed
    `beside` it. A phrase with `*` takes any, at one more doubt for each. `-concept` bars one, and `?` adds a doubt.
    """

    name: str
    kind: str  # of its cells, which `cells.kinds` parses
    phrases: str = ""
    beside: str = ""
    standard: str = ""  # a pattern for whole headings without spaces, which are beyond doubt
    looks: str = ""  # what its cells must look like, if that is more than its kind says
    doubt: int = 1  # With 0 a cell that does not fit is an error. Otherwise such a column does not have the role.


_TIMES = "time hours minutes window time-unit clock-unit"
_AROUND = f"{_TIMES} around more open"
_ENDS = f"{_AROUND} from until than"
_WINDOW = "(window|timewindow|tw|time)"
_OPENS = f"earliest(time|start)?|ready(time)?|opens?|opentime|from|start(time)?|{_WINDOW}(start|from|opens?|begin)"
_OPENS += f"|{_WINDOW}earl(y|iest)"
_CLOSES = f"latest(time|start)?|due(date|time)?|closes?|closetime|to|until|end(time)?|{_WINDOW}(end|to|until|closes?)"
_CLOSES += f"|{_WINDOW}late(st)?"
_DEMANDS = "demandas?|demands|quantity|qty|demand([0-9]*|kg|t|l|m3|litres|liters|pallets|weight|volume)"
_COUNTED = "load-unit goods-unit burden amount number numero count ordered"
_IN_A_UNIT = "(min|mins|minutes|h|hours)?"
_NO_DEMAND = "-pickup -max -capacity -vehicle -time -hours -minutes -window -clock-unit -price -cost"
_NO_WINDOW = "-vehicle -driver -route -break -shift -past -second -not -release"
_NO_STOP, _NO_DRIVER, _ALONE = "-vehicle -driver -route", "-driver -route -loads-unit", "-place -usual"

_PLACE = (
    Role("lat", "angle", "lat * -lon", "coordinates angle-unit y dwelling", "lat|latitude"),
    Role("lon", "angle", "lon * -lat", "coordinates angle-unit x dwelling", "lon|lng|long|longitude"),
    Role("x", "number", "x", "coordinates unit grid home", "x|xcoord|xcoordinate|coordx|easting"),
    Role("y", "number", "y", "coordinates unit grid home", "y|ycoord|ycoordinate|coordy|northing"),
    Role("coordinates", "point", "lat lon *; x y; xy; coordinates", "coordinates angle-unit home"),
    Role("coordinates", "point", "place ?; subject ?; home ?", looks="degrees"),
)
_OF_STOPS = (
    Role("id", "text", f"id * {_NO_STOP}", "number code", "(stop|customer|location)?id|custno"),
    Role("id", "text", "number -subject; code -subject", "number code invoice"),
    Role("name", "text", f"name * {_NO_STOP}", standard="(stop|customer|location)?name"),
    Role("label", "text", "place -address -subject; address -subject ?", standard="stop|customer|location|node"),
    # These name the stops only if none of those does, since stored plans have the ids that those give.
    Role("alias", "text", "numero; number; code; title; subject; n place", "n numero number code title"),
    Role("location", "text"),
    *_PLACE,
    Role("type", "text", "depot", "is type", looks="ticks"),
    Role("type", "text", "type", "is", looks="marks"),
    Role("demand", "amount", f"load * {_NO_DEMAND}", "load-unit", _DEMANDS),
    Role("demand", "amount", f"load-unit; amount; cargo * ? {_NO_DEMAND}; goods-unit ?", _COUNTED),
    Role("demand", "amount", "passenger count ?"),
    Role("pickup", "amount", "pickup -place", f"{_COUNTED} pick load cargo digit"),
    Role("deliver_to", "text", "deliver to -place", standard="deliver(ed|y)?to", looks="names"),
    Role("visits", "number", "visits", "number count numero week", "visits"),
    Role("prize", "money", f"prize {_ALONE}", "money", "prize"),
    Role("priority", "number", "priority", standard="priority"),
    Role("late_penalty", "money", "late penalty", "money minutes", "latepenalty"),
    Role("forward", "number", f"forward {_ALONE}", "unit", "forward", "number"),
    Role("backward", "number", f"backward {_ALONE}", "unit", "backward", "number"),
    Role("vehicles", "text", "vehicle", "id name allowed", "vehicles?|allowedvehicles"),
    Role("usual_vehicle", "text", standard="usual(vehicle|van)s?"),
    Role("release", "moment", f"release {_ALONE}; wares open", _TIMES, "release(time|d|dat|date)?", "figures"),
    Role("setup", "length", f"setup {_ALONE}; parking time; parking minutes", _TIMES, "setup(time)?", "figures"),
    Role("service", "length", "service -clock -window", f"{_TIMES} length", "service(time|duration|minutes|min)?"),
    Role("service", "length", "onsite length; estimated hours", "time hours minutes time-unit clock-unit"),
    Role("service", "length", "onsite time -clock -date; customer time -date", "minutes second-unit clock-unit"),
    Role("service", "length", "minutes", "time second-unit clock-unit"),
    Role("window", "windows", "window; time -date -service; hours", f"{_ENDS} earliest latest", "(time)?window"),
    Role("window", "windows", "open; earliest; from", f"{_AROUND} from until earliest latest"),
    Role("earliest", "moment", "earliest; more soon; not before", _ENDS, _OPENS),
    Role("earliest", "moment", "from -after; after -place; open -hours; van time", f"{_AROUND} from"),
    Role("latest", "closing", "latest; more tardy; not after", _ENDS, _CLOSES),
    Role("latest", "closing", "until -before; before -place", f"{_AROUND} until"),
    # Beside clock times, words that are not understood do no harm.
    *(
        Role("window", "windows", f"{word} * {_NO_WINDOW}", looks="spans", doubt=3)
        for word in ("window", "from", "open")
    ),
    *(
        Role(name, kind, f"{phrase} * {_NO_WINDOW}", looks="clocks", doubt=3)
        for name, kind, phrases in (
            ("earliest", "moment", ("earliest", "from -until -latest", "open -until -latest -hours")),
            ("latest", "closing", ("latest", "until -from -earliest")),
        )
        for phrase in phrases
    ),
    # `Fecha` is a date in Spanish, and these others are words for many things.
    Role("earliest", "moment", standard="de|das", looks="times of day", doubt=3),
    Role("latest", "closing", standard="a|as|fecha", looks="times of day", doubt=3),
    Role("patterns", "patterns", "patterns -place; day -place", "day week", "patterns?|(week)?days?", "text"),
    Role("patterns", "patterns", standard="tag", looks="weekdays", doubt=3),
    Role("skills", "skills", "skills -place", standard="skills?", looks="text"),
    Role("penalty", "penalties", f"penalty {_ALONE}", "money", "penalt(y|ies)", "penalties"),
    Role("items", "rectangles", f"items {_ALONE}", standard="items", looks="rectangles"),
    # `Stage`, `Goods` and `Staff` alone are mostly the user's own text, so these need their whole headings.
    Role("stage", "number", standard="routestage"),
    Role("goods", "text", standard="goodsclass"),
    Role("split", "flag", standard="maysplit|splitallowed"),
    Role("max_ride", "length", standard=f"max(imum)?ride(time)?{_IN_A_UNIT}"),
    Role("after_stop", "text", standard="afterstop"),
    Role("gap", "gap", standard=f"gapafterstop{_IN_A_UNIT}"),
    Role("same_vehicle_as", "text", standard="samevehicleas"),
    Role("not_with", "text", standard="notwith"),
    Role("staff", "number", standard="staffneeded"),
)
# The solver keeps all that a vehicle's column says, so hardly any is left in doubt.
_sure = partial(Role, doubt=0)
_OF_FLEET = (
    *_PLACE,
    _sure("count", "number", "quantity -loads-unit -passenger; how -loads-unit; number open", "open"),
    _sure("count", "number", "number vehicles; numero vehicles; n vehicles; name vehicles", "open"),
    # In the order in which they are preferred.
    _sure("id", "text", f"id {_NO_DRIVER}; vehicle {_NO_DRIVER} -unit; bus {_NO_DRIVER} -unit; name {_NO_DRIVER}"),
    _sure("id", "text", f"number {_NO_DRIVER}; plate -driver; type {_NO_DRIVER}"),
    _sure("id", "text", "id -route; driver -route -unit; name -route; number -route -loads-unit"),
    _sure("id", "text", "title; numero -loads-unit; crew; rig; one", "id name title number numero"),
    _sure("start", "place or time", "from -distance; leave; earliest", "from leave earliest"),
    _sure("start", "place", "from home; leave home; from id; source", "home id"),
    _sure("end", "place or time", "until -deadline -distance; latest -unit; back", "until latest back"),
    _sure("end", "place", "until home; until id; back home; target", "home id"),
    _sure("depot", "place", "home", "id"),
    _sure(
        "earliest", "moment", "from time; from shift; from open; from window", "time shift earliest working", "opens"
    ),
    _sure("earliest", "moment", "leave time; earliest time", "earliest"),
    _sure(
        "latest", "closing", "until time; until shift; until open; until window", "time shift latest working", "closes"
    ),
    _sure("latest", "closing", "back time; latest time", "latest"),
    _sure("shift", "window", "shift; hours; window", "time hours working", "available|availability"),
    _sure("capacity", "amount", "capacity; payload; max load; max cargo; max burden", "max load cargo burden"),
    Role("capacity", "amount", "capacity * -engine; weight; volume; max load-unit", "max load cargo"),
    Role("capacity", "amount", "loads-unit", "max load cargo number numero quantity how n"),
    Role("capacity", "amount", "load unit; cargo unit; burden unit; passenger count"),
    _sure("max_distance", "distance", "max distance -hours; range", "max"),
    _sure(
        "max_duration",
        "length",
        "max time; max hours; max minutes; max duration; max shift",
        "time duration shift working",
    ),
    _sure("max_travel_time", "length", standard=f"maxtraveltime{_IN_A_UNIT}"),
    _sure("max_stops", "number", "max stops", "number numero"),
    _sure("speed", "speed", "speed", "average"),
    _sure("fixed_cost", "money", "fixed cost; cost day; daily cost", "day"),
    _sure("cost_per_distance", "cost by distance", "cost distance"),
    _sure("cost_per_time", "cost by time", "cost time; cost hours; cost hourly; cost minutes"),
    _sure("overtime_after", "length", standard=f"overtimeafter{_IN_A_UNIT}"),
    _sure("overtime_cost", "cost by time", standard=f"overtimecost(per)?{_IN_A_UNIT}|overtimecostperhour"),
    _sure("cost_per_load", "money", "cost load; cost cargo"),
    _sure("breaks", "breaks", "break", "time window"),
    Role("break_duration", "minutes", "break duration; break", "time", looks="figures"),
    _sure("break_start", "moment", "break from; break earliest", "time from"),
    _sure("break_end", "closing", "break until; break latest", "time until"),
    _sure("reload", "reload", "reload -time-unit"),
    _sure("reload_time", "reload time", "reload time; reload duration; reload time-unit"),
    _sure("max_reloads", "number", "max reload", "number numero"),
    _sure("max_trips", "number", "max trips", "number numero"),
    _sure("day", "days", "day", "working week"),
    Role("day", "days", standard="tag", looks="weekdays", doubt=3),
    _sure("skills", "skills", "skills; equipment"),
    _sure("floor", "rectangle", "floor", "size load cargo"),
    _sure("always_drives", "flag", "always"),
    _sure("flexible_start", "flag", "flexible from; flexible leave"),
)
# These may stand in any heading.
_FILLERS = {STOPS: "small usual place subject", FLEET: "small can vehicle bus driver route unit money digit"}


def _with_declared_numbers(roles: Sequence[Role], model: type) -> tuple[Role, ...]:
    """A key that is a number has a column under its own name, without an entry here."""
    named = {role.name for role in roles}
    keys = [key.name for key in declared(model) if KINDS[key.kind].is_number and key.name not in named]
    return *roles, *(Role(key, "number", standard=heading_key(key)) for key in keys)


ROLES = {STOPS: _with_declared_numbers(_OF_STOPS, Customer), FLEET: _with_declared_numbers(_OF_FLEET, Vehicle)}
NAMING = ("id", "name", "label", "alias")
AXES = ("lat", "lon", "x", "y", "coordinates")
PAIRS = (("lat", "lon"), ("x", "y"), ("coordinates",))
ADDRESS_PARTS = ("address", "street", "number", "postcode", "city")  # which `addresses` finds, apart from the roles
LOADS = ("demand", "pickup")
LINKING = ("after_stop", "gap", "same_vehicle_as", "not_with", "staff")
WINDOWS = ("window", "earliest", "latest")
SEVERAL = (*LOADS, "capacity", "breaks", "start", "end")  # which more than one column may have
# In a row with two places, a column may be about one of them. Its key is then `from.lat` or `to.window`.
SIDES = ("", "from.", "to.")
SIDED = {STOPS: (*AXES, *WINDOWS, "service", "setup"), FLEET: AXES}


class Meaning(NamedTuple):
    doubt: int
    rank: int  # of its phrase among all, which settles a tie
    role: Role


class _Phrase(NamedTuple):
    role: Role
    needs: list[str]
    allows: set[str]
    bars: set[str]
    is_open: bool
    doubt: int


@cache
def _phrases(table: str) -> list[_Phrase]:
    def phrase(role: Role, parts: list[str]) -> _Phrase:
        needs = [part for part in parts if part[0].isalpha()]
        bars = {part[1:] for part in parts if part[0] == "-"}
        return _Phrase(role, needs, {*needs, *role.beside.split()}, bars, "*" in parts, role.doubt + parts.count("?"))

    return [phrase(role, text.split()) for role in ROLES[table] for text in role.phrases.split(";")]


@lru_cache(maxsize=10_000)
def meanings(heading: str, table: str) -> tuple[Meaning, ...]:
    """The likeliest comes first."""
    if len(heading) > LONGEST or not any(map(str.isalpha, heading)):
        return ()
    # A remark in brackets may be a unit, or say nothing that is known.
    bare = re.sub(r"[(\[][^()\[\]]*[)\]]\s*$", "", heading)
    found = [*_matches(heading, table), *_spelt(heading_key(bare), table)]
    found += _matches(bare, table) if table == FLEET and not found else ()
    return tuple(sorted(found, key=lambda meaning: meaning[:2]))


def _spelt(key: str, table: str) -> Iterator[Meaning]:
    for role in ROLES[table]:
        if role.standard and re.fullmatch(role.standard, key):
            yield Meaning(role.doubt if role.looks else 0, 0, role)


def _matches(heading: str, table: str) -> Iterator[Meaning]:
    senses, fillers = [concepts_of(word) for word in set(words(heading))], set(_FILLERS[table].split())
    said = set().union(*senses)
    for rank, phrase in enumerate(_phrases(table), 1):
        if phrase.needs and said.issuperset(phrase.needs) and said.isdisjoint(phrase.bars):
            unknown = sum(sense.isdisjoint(phrase.allows | fillers) for sense in senses)
            if phrase.is_open or not unknown:
                yield Meaning(phrase.doubt + unknown, rank, phrase.role)


def role_of(heading: str, table: str) -> str | None:
    """By the heading alone. Roles that only the cells can show do not count."""
    roles = (found.role for found in meanings(heading, table))
    return next((role.name for role in roles if role.doubt < 3 and role.looks != "degrees"), None)
