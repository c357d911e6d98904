"""What a heading may mean, from its words in any order and case."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from twovrp_cli.formats.document.kinds import KINDS
from twovrp_cli.formats.tables.table import heading_key
from twovrp_cli.formats.tables.units import ANGLE_UNITS, CLOCK_UNITS, LOAD_UNITS, MINUTES_IN, UNITS
from twovrp_cli.formats.validation import misspelling
from twovrp_cli.model.instance import Customer
from twovrp_cli.model.keys import declared

# The roles that `--column` can give. A heading may also be a `name` or a `label`, which can serve as the id.
NUMBER_ROLES = (*(key.name for key in declared(Customer) if KINDS[key.kind].is_number), "forward", "backward")
LOAD_ROLES = ("demand", "pickup")  # with a column for each dimension
RULE_ROLES = (
    *(*LOAD_ROLES, *NUMBER_ROLES, "vehicles", "service", "window", "earliest", "latest"),
    *("release", "setup", "skills", "patterns", "penalty", "items", "deliver_to"),
)
ROLES = ("id", "location", "lat", "lon", "x", "y", "coordinates", "type", *RULE_ROLES)
ID_ROLES = ("id", "name", "label")
LONGEST = 100


class Meaning(NamedTuple):
    doubt: int  # 0 for a standard heading; else 1, and one more for each word that is not understood
    role: str


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Without spaces, punctuation or a unit in brackets. These go before any heading that is known by its words alone, so
# that a file with a `demand` and a `weight` has one meaning for good.
_SPELLINGS = {
    "id": "id stopid customerid locationid custno",
    "name": "name stopname customername locationname",
    "label": "stop customer location node",
    "x": "x xcoord xcoordinate coordx easting",
    "y": "y ycoord ycoordinate coordy northing",
    "lat": "lat latitude",
    "lon": "lon lng long longitude",
    "demand": "demand demands quantity qty",
    **{role: role.replace("_", "") for role in NUMBER_ROLES},
    "vehicles": "vehicles vehicle allowedvehicles",
    "service": "service servicetime serviceduration serviceminutes servicemin",
    "window": "window timewindow",
    "earliest": "earliest earliesttime earlieststart ready readytime open opens opentime from start starttime",
    "latest": "latest latesttime lateststart due duedate duetime close closes closetime to until end endtime",
}
_STANDARD = {spelling: role for role, spellings in _SPELLINGS.items() for spelling in spellings.split()} | {
    prefix + end: role
    for prefix in ("window", "timewindow", "tw", "time")
    for role, ends in (
        ("earliest", "start from open opens begin early earliest"),
        ("latest", "end to until close closes late latest"),
    )
    for end in ends.split()
}
# Files have columns with these headings for other purposes too, so their cells must fit as well.
_LIKELY_SPELLINGS = {
    "release": "release releasetime released releasedat releasedate goodsready",
    "setup": "setup setuptime setupmin setupmins setupminutes parkingtime",
    "skills": "skills skill requiredskills skillsrequired skillsneeded",
    "patterns": "patterns pattern visitpatterns day days weekday weekdays visitdays deliverydays deliveryday",
    "penalty": "penalty penalties",
    "items": "items",
    "deliver_to": "deliverto deliveredto deliveryto",
    "forward": "forward",
    "backward": "backward",
}
_LIKELY = {spelling: role for role, spellings in _LIKELY_SPELLINGS.items() for spelling in spellings.split()}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_FURTHER_DEMAND = re.compile(r"demand(?:[0-9]+|kg|t|l|m3|litres|liters|pallets|weight|volume)")

_PLACES = _set(
    "stop stops customer customers cust client location loc node site place point address shop store outlet company "
    "account patient school farm city town destination recipient order job task shipment kunde ort cliente klant"
)
_FILLERS = _PLACES | _set(
    "the of de in at a per for and on delivery deliver drop dropoff off visit total daily net gross est estimated "
    "required planned requested preferred average avg work sales 1"
)
_COORDINATES = _set("coord coords coordinate coordinates gps geo position pos koordinaten")
_NUMBERS = _set("no nr num number count n")
_WINDOWS = _set("window windows tw slot timeslot frame zeitfenster creneau horario tijdvenster")
_TIMES = _WINDOWS | CLOCK_UNITS | MINUTES_IN.keys() | _set("time times date zeit heure hora tiempo tijd")
_AROUND_WINDOWS = _TIMES | _set(
    "arrival arrive appointment service business working work access receiving collection allowed possible day"
)
OPENS = _set("earliest early from start starts begin begins after von ab van desde debut fruhestens")
CLOSES = _set(
    "latest late to until till end ends finish due deadline cut by before close closes closing bis tot hasta fin "
    "spatestens"
)
_ON_SITE = _set("stop site visit job task drop")
_OPEN = _set("open opens opening ready available availability")
_VEHICLES = _set("vehicle vehicles van vans truck trucks lorry")
_COLLECTED = _set("pickup pickups pick collect collection return returns returned empties backhaul")
_LIMITS = _set("max maximum limit capacity")
_OF_OTHERS = _VEHICLES | _set("driver route trip tour zone region product")
# Words that show that a column was meant to restrict the plan.
_RULES = _set(
    "priority skill skills break breaks penalty prize frequency freq day days weekday driver release setup pattern "
    "patterns deadline optional speed shift chilled refrigerated frozen demand weight volume earliest latest items "
    "cold hazmat engineer technician crew lunch"
)
# Times with these words are no window of the stop.
_OTHER_TIMES = _OF_OTHERS | _set("break lunch pause closed shift actual last previous second 2 3 not no release")
_ORDINALS = {"second": 2, "third": 3} | {str(number): number for number in range(2, 10)}
_RECORDS = _set("created updated modified ordered placed printed entered timestamp")


class _Rule(NamedTuple):
    role: str
    needs: frozenset[str]  # one of these words
    allows: frozenset[str] = frozenset()
    bars: frozenset[str] | None = None  # with these it is something else; None bars every word not understood


_LOADS = _set("demand demands quantity qty weight volume load menge gewicht bedarf poids quantite qte cantidad peso")
_SERVICES = _set("service svc unload unloading dwell handling duration stay dauer standzeit duree duracion descarga")
_RULES_BY_WORD = (
    _Rule("lat", _set("lat latitude latitud breite breitengrad"), _COORDINATES | ANGLE_UNITS | {"y"}, _set("lon lng")),
    _Rule(
        "lon", _set("lon lng long longitude longitud lange langengrad"), _COORDINATES | ANGLE_UNITS | {"x"}, _set("")
    ),
    _Rule("x", _set("x easting east"), _COORDINATES | UNITS | {"utm", "grid"}),
    _Rule("y", _set("y northing north"), _COORDINATES | UNITS | {"utm", "grid"}),
    _Rule("coordinates", _COORDINATES | {"geometry", "wkt"}, ANGLE_UNITS),
    _Rule("type", _set("type kind role category typ depot"), _set("is")),
    _Rule("id", _set("id"), _NUMBERS, _OF_OTHERS),
    _Rule("id", _NUMBERS - {"count", "n"} | _set("ref reference code"), _set("invoice ticket")),
    _Rule("name", _set("name names nom nombre naam"), bars=_OF_OTHERS),
    _Rule("visits", _set("visits"), _NUMBERS | {"week", "weekly"}),
    _Rule("vehicles", _VEHICLES, _set("id ids allowed assigned fixed only name")),
    _Rule("demand", _LOADS, LOAD_UNITS, _COLLECTED | _LIMITS | _VEHICLES | _TIMES - {"m", "s"} | {"price", "cost"}),
    _Rule("demand", LOAD_UNITS | {"amount"}, _NUMBERS | _set("to ordered delivered")),
    _Rule("pickup", _COLLECTED - {"pick"} | {"up"}, _LOADS | LOAD_UNITS | _set("pick amount count to 2 3")),
    _Rule("service", _SERVICES, _TIMES | {"length"}),
)
_VOCABULARY = frozenset(
    _FILLERS.union(
        _AROUND_WINDOWS, OPENS, CLOSES, _OPEN, _COLLECTED, _LIMITS, _OF_OTHERS, _RULES, UNITS, ["not"]
    ).union(*(rule.needs | rule.allows for rule in _RULES_BY_WORD))
)


def words(heading: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", heading[:LONGEST]) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold().replace("#", " no ")
    return [part for word in re.findall(r"(?:m|ft)3|[^\W\d_]+|\d+", spaced) for part in _parts(word) or [word]]


@lru_cache(maxsize=1000)
def _parts(word: str) -> tuple[str, ...]:
    """The known words that were run together in this one, as in `weightkg`."""
    if word in _VOCABULARY and len(word) > 1:
        return (word,)
    for cut in range(min(len(word) - 2, 12), 1, -1):
        if word[:cut] in _VOCABULARY and (rest := _parts(word[cut:])):
            return (word[:cut], *rest)
    return ()


def meaning(heading: str) -> Meaning | None:
    if len(heading) > LONGEST or not any(map(str.isalpha, heading)):
        return None
    key = heading_key(_BRACKETS.sub("", heading))
    if role := _LIKELY.get(key):
        return Meaning(1, role)
    if role := "demand" if _FURTHER_DEMAND.fullmatch(key) else _STANDARD.get(key):
        return Meaning(0, role)
    found = set(words(heading))
    if found & {"lat", "latitude"} and found & {"lon", "lng", "long", "longitude"}:
        return Meaning(1, "coordinates")
    if found - _COORDINATES in ({"x", "y"}, {"xy"}):
        return Meaning(1, "coordinates")
    if "length" in found and found - {"length"} - _TIMES <= _ON_SITE and found & _ON_SITE:
        return Meaning(1, "service")
    if role := _time_role(found):
        return Meaning(1, role)
    meanings = [
        Meaning(1 + len(unknown), rule.role)
        for rule in _RULES_BY_WORD
        if found & rule.needs
        and not (
            (unknown := found - rule.needs - rule.allows - _FILLERS) & (unknown if rule.bars is None else rule.bars)
        )
    ]
    # The number of a pickup's address is no amount.
    meanings = [meant for meant in meanings if meant.role != "pickup" or not found & _PLACES]
    if not meanings and found & _PLACES and found <= _FILLERS:
        return Meaning(1 + bool(found & {"address", "city", "town", "ort"}), "label")
    return min(meanings, key=lambda found: found.doubt, default=None)


def _time_role(found: set[str]) -> str | None:
    if found - _AROUND_WINDOWS - OPENS - CLOSES - _OPEN - _FILLERS - {"not", "no", "later", "earlier", "than"}:
        return None
    if found & {"not", "no"}:
        return "earliest" if found & {"before", "earlier"} else "latest" if found & {"after", "later"} else None
    if found & {"earliest", "latest"}:
        return "earliest" if "latest" not in found else "latest" if "earliest" not in found else "window"
    if "to" in found and "deliver" in found:
        return None
    if found & CLOSES:
        return "window" if found & OPENS or (found & _OPEN and found & {"close", "closing"}) else "latest"
    if found & OPENS - {"van"} or (found & OPENS and found & _TIMES):
        return "earliest"
    if found & _WINDOWS or (found & _OPEN and found & {"hours", "times"}):
        return "window"
    if found & _OPEN:
        return "earliest"
    if found & {"service", "day", "date"} or not found & _TIMES:
        return None
    on_site = found & (_ON_SITE | {"customer", "min", "mins", "minutes"}) and "hours" not in found
    return "service" if on_site or (found & {"est", "estimated"} and "hours" in found) else "window"


def end_of_window(heading: str) -> str | None:
    """The role of a column that is known to hold clock times, whatever else its heading says."""
    found = set(words(heading))
    if found & _OTHER_TIMES or not found & (OPENS | CLOSES | _OPEN | _WINDOWS):
        return None
    return _time_role(found & (OPENS | CLOSES | _OPEN | _WINDOWS) | {"time"})


def further_window(heading: str) -> tuple[int, str] | None:
    """The number and the role of a column such as `open 2`, which belongs to a later window."""
    found = words(heading)
    numbers = [_ORDINALS[word] for word in found if word in _ORDINALS]
    meant = meaning(" ".join(word for word in found if word not in _ORDINALS)) if len(numbers) == 1 else None
    return (numbers[0], meant.role) if meant and meant.role in ("window", "earliest", "latest") else None


def is_a_record(heading: str) -> bool:
    """Whether its dates and times tell of the past."""
    return bool(_RECORDS.intersection(words(heading)))


def is_likely_rule(heading: str) -> bool:
    return heading_key(_BRACKETS.sub("", heading)) in _LIKELY


def is_heading(cell: str) -> bool:
    return meaning(cell) is not None


def looks_like_a_rule(heading: str) -> bool:
    found = set(words(heading))
    timed = found & (_OPEN | _WINDOWS | {"close", "closes", "closing", "service", "duration", "hours"})
    numbered = found & {"2", "second"} and found & (OPENS | CLOSES)
    return bool(found & (_RULES | _COLLECTED | _LIMITS | _VEHICLES) or timed or numbered)


def heading_hint(heading: str, wanted: tuple[str, ...]) -> str:
    """A hint to add to a message, or nothing."""
    return misspelling(heading, wanted, cutoff=0.75)
