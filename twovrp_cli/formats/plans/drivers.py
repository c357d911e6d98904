"""Which vehicles of a week are the days of one driver, and in what order those come."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from twovrp_cli.formats.tables.cells.lists import days as days_in
from twovrp_cli.formats.tables.roles.words import is_only, plain
from twovrp_cli.model.instance import Instance, Vehicle
from twovrp_cli.model.wording import vehicle_name

_WEEKS = ("Monday-Sunday", "Montag-Sonntag", "lunes-domingo", "lundi-dimanche", "segunda-domingo")
_SATURDAY = 5
_APART = " _-/,.:()"


def vehicles_by_driver(instance: Instance) -> list[tuple[str, list[Vehicle]]]:
    """A column for the driver says who has which day. Otherwise ids do, which are alike but for the day."""
    if not instance.days:
        return [(vehicle_name(vehicle.id, "Vehicle"), [vehicle]) for vehicle in instance.vehicles]
    stems = {vehicle: _without_day(vehicle) for vehicle in instance.vehicles}
    named = {vehicle: _driver(vehicle) for vehicle in instance.vehicles}
    # Nobody drives two vehicles on one day, so a cell such as `agency` names no driver.
    unnamed = {"", *(name for (name, _), n in Counter((named[v], v.day) for v in named).items() if n > 1)}
    weeks: dict[tuple[bool, str], list[Vehicle]] = defaultdict(list)
    for vehicle, name in named.items():
        weeks[(False, stems[vehicle]) if name in unnamed else (True, name)].append(vehicle)
    sizes, order, drivers = Counter(stems.values()), _order_of(instance.days), []
    for (is_named, name), vehicles in weeks.items():
        stem = stems[vehicles[0]]
        if not is_named or (stem and sizes[stem] == len(vehicles) == sum(stems[v] == stem for v in vehicles)):
            name = vehicle_name(vehicles[0].id if len(vehicles) == 1 else stem or "Week", "Vehicle")
        drivers.append((name, sorted(vehicles, key=lambda vehicle: order.get(vehicle.day, 0))))
    return drivers


def _driver(vehicle: Vehicle) -> str:
    cells = (cell for heading, cell in vehicle.extras.items() if _is_driver(heading))
    return str(next(cells, ""))


def _is_driver(heading: str) -> bool:
    return is_only(heading, "driver crew name") and not is_only(heading, "name")


def _without_day(vehicle: Vehicle) -> str:
    """`Van 1 Mon` gives `Van 1`, and the second of a group `van Mon` or `Mon` gives `van-2` or `2`."""
    name = str(vehicle.id if vehicle.group is None else vehicle.group)
    member = str(vehicle.id).removeprefix(name)
    found = list(re.finditer(rf"(?<![^\W_]){re.escape(vehicle.day or '')}(?![^\W_])", name, re.I))
    if not found:
        return str(vehicle.id)
    # Of the numbers in `2-2`, the first is the day. A table puts its days last.
    day = found[-1] if name.endswith(f" {vehicle.day}") else found[0]
    rest = " ".join(filter(None, (name[: day.start()].rstrip(_APART), name[day.end() :].lstrip(_APART))))
    return rest + member if rest else member.lstrip("-")


def _order_of(days: Sequence[str]) -> Mapping[str | None, int]:
    """Empty if they are no weekdays, numbers or dates, so that each driver's stay as they are listed."""
    if all(re.fullmatch("[0-9]{1,9}|[0-9]{4}-[0-9]{2}-[0-9]{2}", day) for day in days):
        return {day: int(day.replace("-", "")) for day in days}
    for week in map(days_in, _WEEKS):
        places = [_place(day, week) for day in days]
        if -1 not in places:
            first = places[0] if places[0] >= _SATURDAY else 0  # a week may begin with its weekend
            return {day: (place - first) % 7 for day, place in zip(days, places, strict=True)}
    return {}


def _place(day: str, week: Iterable[str]) -> int:
    short = plain(day).rstrip(".")[:3].title()
    is_word = len(short) > 1 and not any(map(str.isdigit, day))
    return next((place for place, name in enumerate(week) if is_word and name.startswith(short)), -1)
