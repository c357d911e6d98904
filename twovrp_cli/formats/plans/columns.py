"""The columns of a driver's sheet, and its figures, rounded as a driver needs them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import partial
from math import floor, isfinite
from typing import Any, NamedTuple

from twovrp_cli.formats.document.values import tidy
from twovrp_cli.formats.plans.itinerary import Itinerary, Line
from twovrp_cli.formats.tables.roles.words import heading_key
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.wording import hours_of_day, load_label, moment, time_of_day, whole_minutes

STOP, CUSTOMER, VEHICLE, REVERSED = "Stop", "Customer", "Vehicle", "Reversed"
STATUS, ARRIVE, START, LEAVE = "Status", "Arrive", "Start", "Leave"
LEFT_OUT, OFF_ROAD = "left out", "off road"
# What a row of a sheet begins with, if it is about the vehicle and is no stop.
DAY, LEAVE_BY, ON_DUTY, TIMES, NOTE, BROKEN = "Day", "Leave by", "On duty from", "Times", "Note", "Broken rule"
FROM_ZERO = "count from setting out."
FACTS, MADE_AGAIN = (VEHICLE, DAY, LEAVE_BY, ON_DUTY, TIMES, NOTE, BROKEN), "Made again at"


class WholeMinutes(NamedTuple):
    """Whole minutes after midnight, or of a length of time."""

    minutes: int
    is_length: bool = False

    def __str__(self) -> str:
        return (moment if self.is_length else time_of_day)(self.minutes, on_clock=True)


Value = WholeMinutes | float | str | None


class Column(NamedTuple):
    heading: str
    value: Callable[[Line], Value]
    key: str = ""  # the field of a line that it shows; empty for the user's own columns
    decimals: int | None = None  # if not the usual two


def time_value(instance: Instance, time: float | None, is_departure: bool = False) -> Value:
    if time is None or not isfinite(time):
        return None
    if instance.in_minutes:
        return WholeMinutes(int(whole_minutes(time, is_departure)))
    return tidy(floor(100 * time + 1e-6) / 100) if is_departure and time >= 1 else rounded(time)


def length_value(instance: Instance, time: float | None) -> Value:
    value = time_value(instance, time)
    return value._replace(is_length=True) if isinstance(value, WholeMinutes) else value


def rounded(value: float | None, decimals: int = 2) -> float | None:
    """Small numbers keep three digits."""
    if value is None or not isfinite(value):
        return None
    return tidy(round(value, decimals) if abs(value) >= 1 or decimals < 2 else float(f"{value:.3g}"))


def shared_decimals(values: Iterable[Value]) -> int:
    """As many as the longest number of a column has, if that is few enough to give them all as many; else 0."""
    most = max((len(repr(value).partition(".")[2]) for value in values if isinstance(value, float)), default=0)
    return most if most <= 3 else 0


def distance_column(instance: Instance) -> Column:
    in_km = instance.matrix is None and instance.metric == "haversine" and "matrix" not in instance.keys_in_use
    unit = "km" if in_km else instance.distance_unit
    heading = {"km": "km", "m": "Metres"}.get(unit, "Distance")
    decimals = 1 if unit == "km" else None

    def driven(line: Line) -> Value:
        return rounded(line.distance, decimals or 2) if instance.has_distances else None

    return Column(heading, driven, "distance", decimals)


def figure_columns(instance: Instance) -> list[Column]:
    """All that a sheet may have between the stop's name and the user's own columns."""

    def time(key: str, line: Line) -> Value:
        if line.kind == "start" and key == "start":
            return None  # beside the time to leave, that of coming on duty would read as another
        return time_value(instance, getattr(line, key), is_departure=line.kind == "start")

    def wait(line: Line) -> Value:
        return rounded(line.wait, 0 if instance.in_minutes else 2) or None

    return [
        Column(ARRIVE, partial(time, "arrival"), "arrival"),
        Column("Wait (min)" if instance.in_minutes else "Wait", wait, "wait"),
        Column(START, partial(time, "start"), "start"),
        Column(LEAVE, partial(time, "departure"), "departure"),
        Column("Window", lambda line: hours_of_day(line.windows, instance.in_minutes), "windows"),
        *_load_columns(instance),
        distance_column(instance),
        Column("Remarks", partial(_remarks, instance), "note"),
    ]


def _remarks(instance: Instance, line: Line) -> Value:
    street = "from {} to {}".format(*(instance.locations[end] for end in line.places)) if line.places[1:] else ""
    return "; ".join(filter(None, (line.note, street, line.layout and f"items at {line.layout}")))


def _load_columns(instance: Instance) -> Iterator[Column]:
    def amount(key: str, dimension: int, line: Line) -> Value:
        if not (own := getattr(line, key)) or (key == "aboard" and line.kind in ("break", "end")):
            return None
        return tidy(float(f"{own[dimension]:.10g}")) or (0 if key == "aboard" else None)

    for key in ("drop", "collect", "aboard"):
        for dimension, name in enumerate(load_endings(instance)):
            yield Column(f"{key.title()}{name}", partial(amount, key, dimension), key)


def load_endings(instance: Instance) -> list[str]:
    """Of the headings of each kind of load."""
    if instance.dimensions == 1:
        return [f" ({label})" if (label := "".join(map(load_label, instance.load_names))) else ""]
    return [f" {name}" for name in instance.load_names] or [f" {k + 1}" for k in range(instance.dimensions)]


def numbered_by_load(name: str, instance: Instance) -> list[str]:
    """The headings for programs, one for each kind of load."""
    return [name] if instance.dimensions == 1 else [f"{name} {k + 1}" for k in range(instance.dimensions)]


def sheet_columns(itinerary: Itinerary) -> list[Column]:
    """The same for each vehicle, so that a row can be moved from one sheet to another."""
    instance, lines = itinerary.instance, [line for sheet in itinerary.sheets for line in sheet.lines]
    collects = any(line.kind != "start" and any(line.collect) for line in lines)
    always = {"arrival", "wait", "start", "departure"} if instance.timed else set()
    never = {key for key, is_idle in (("collect", not collects), ("aboard", not instance.loaded)) if is_idle}
    figures = [
        column
        for column in figure_columns(instance)
        if column.key in always or (column.key not in never and _is_filled(column, lines))
    ]
    direction = [Column(REVERSED, _direction, "reversed")] * instance.has_directions
    ours = [*_first_columns(itinerary), *direction, *figures]
    return ours + _own_columns(itinerary.lines, [column.heading for column in ours])


def left_out_columns(itinerary: Itinerary) -> list[Column]:
    """They begin as a vehicle's do, for the same reason."""
    lines = itinerary.left_out
    ours = [*_first_columns(itinerary), Column("Why", lambda line: line.note, "note")]
    wanted = (column for column in figure_columns(itinerary.instance) if column.key in ("windows", "drop", "collect"))
    ours += [column for column in wanted if _is_filled(column, lines)]
    return ours + _own_columns(lines, [column.heading for column in ours])


def _first_columns(itinerary: Itinerary) -> list[Column]:
    status = [Column(STATUS, lambda line: line.status, "status")] * any(line.status for line in itinerary.lines)
    return [Column(STOP, _label, "number"), Column(CUSTOMER, _name, "name"), *status]


def _is_filled(column: Column, lines: Collection[Line]) -> bool:
    return any(column.value(line) not in (None, "") for line in lines)


def _label(line: Line) -> Value:
    return line.number or (LEFT_OUT if line.kind == "unserved" else line.kind)


def _name(line: Line) -> Value:
    return f"Break {int(line.name) + 1}" if line.kind == "break" else str(line.name)


def _direction(line: Line) -> Value:
    return ("no", "yes")[line.reversed] if line.kind == "stop" else None


def _own_columns(lines: Collection[Line], ours: Collection[str]) -> list[Column]:
    filled = {name for line in lines for name, text in line.extras.items() if text}
    shown = carried({name: name for line in lines for name in line.extras if name in filled}, ours)
    return [Column(heading, partial(_extra, name)) for heading, name in shown.items()]


def _extra(name: str, line: Line) -> Value:
    return str(line.extras.get(name, ""))


def carried(extras: Mapping[str, Any], ours: Collection[str]) -> dict[str, Any]:
    """The user's own columns, renamed where the plan has one of that name."""
    if not extras:
        return {}
    taken = {*map(heading_key, ours), "vehicle", "reversed", "whyunserved"}
    return {f"{name} (input)" if heading_key(name) in taken else name: value for name, value in extras.items()}
