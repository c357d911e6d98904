"""The flags for planning again, as `solve` and `check` take them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.builder import vehicles_by_name
from twovrp_cli.formats.plans.earlier import read_earlier
from twovrp_cli.formats.plans.reader import PlanSource, check_plan
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Id, Instance
from twovrp_cli.model.replanning.earlier import Earlier, Replanning
from twovrp_cli.model.result import Evaluation
from twovrp_cli.model.terms import exceeds
from twovrp_cli.model.wording import DAY, moment, vehicle_name


@dataclass(frozen=True)
class Again:
    start_from: PlanSource | None = None
    change_cost: float | None = None
    now: float | str | None = None
    delay: Mapping[Id, float | str] | Iterable[str] | None = None  # by vehicle, or each as VEHICLE=TIME
    without: Id | Iterable[Id] | None = None

    def read(self, instance: Instance) -> tuple[Replanning, list[str]]:
        """And notes on it."""
        cost = _value("--change-cost", values.amount, self.change_cost or 0)
        has_habits = any(customer.usual_vehicle is not None for customer in instance.customers)
        if self.now is None and (self.delay or self.without or self.without == 0):
            raise InputError(f"--{'delay' if self.delay else 'without'}: needs --now, the time from which it holds")
        if self.start_from is None and (self.now is not None or (cost and not has_habits)):
            flag, other = ("--change-cost", ", or a column 'usual vehicle'") if self.now is None else ("--now", "")
            raise InputError(f"{flag}: needs --start-from with the earlier plan{other}")
        if self.now is not None and len(instance.days) > 1:
            raise InputError(
                "--now: needs a plan of one day, and these vehicles have several; --change-cost alone works"
            )
        notes = ["the usual vehicles have no effect without --change-cost"] * (has_habits and self.change_cost is None)
        if self.start_from is None:
            return Replanning(change_cost=cost), notes
        earlier, on_reading = read_earlier(self.start_from, instance, with_times=self.now is not None)
        if self.now is None:
            return Replanning(earlier, cost), notes + on_reading
        now, without = self._now(instance, earlier, notes), frozenset(self._without(instance))
        if still := [vehicle_name(instance.vehicles[v].id) for v in sorted(earlier.without - without)]:
            notes.append(f"these are still off the road, as the earlier plan says: {', '.join(still)}")
        replanning = Replanning(earlier, cost, now, self._delays(instance), without | earlier.without)
        return replanning, notes + on_reading

    def check(self, plan: PlanSource, instance: Instance, partial: bool) -> Evaluation:
        """With a time and no earlier plan, the plan's own times say what is kept."""
        own = replace(self, start_from=plan) if self.start_from is None and self.now is not None else self
        replanning, notes = own.read(instance)
        checked = check_plan(plan, instance, partial, replanning)
        return replace(checked, notes=tuple(dict.fromkeys((*notes, *checked.notes))))

    def _now(self, instance: Instance, earlier: Earlier, notes: list[str]) -> float:
        now, routes = _time("--now", instance, self.now), earlier.times.values()
        first, last = min((r.start for r in routes), default=0.0), max((r.end for r in routes), default=0.0)
        if values.is_clock(self.now) and instance.in_minutes and now < first and now + DAY <= last:
            notes.append(f"--now {self.now} is taken to be after midnight, when the vehicles are on the road")
            now += DAY
        elif instance.clock_times and not values.is_clock(self.now) and 0 < now < min(first, 24):
            raise InputError(f"--now: {self.now} would be minutes after midnight; write a time of day, as in 11:00")
        if earlier.now is not None and exceeds(earlier.now, now):
            made = moment(earlier.now, instance.in_minutes)
            raise InputError(f"--now: is before {made}, when the earlier plan was made; start from the one before it")
        return now

    def _without(self, instance: Instance) -> Iterator[int]:
        names = [self.without] if isinstance(self.without, str | int) else self.without or ()
        return (vehicle for name in names for vehicle in _vehicles("--without", instance, name))

    def _delays(self, instance: Instance) -> dict[int, float]:
        given = [self.delay] if isinstance(self.delay, str) else self.delay or ()
        delays: dict[int, float] = {}
        for name, time in given.items() if isinstance(given, Mapping) else map(_pair, given):
            for vehicle in _vehicles("--delay", instance, name):
                if vehicle in delays:
                    raise InputError(f"--delay: {show(instance.vehicles[vehicle].id)} has two delays; give their sum")
                delays[vehicle] = _time("--delay", instance, time)
        return delays


def _pair(text: str) -> tuple[str, str]:
    name, equals, time = str(text).rpartition("=")
    if not equals:
        raise InputError(f"--delay: needs VEHICLE=TIME, such as 'Van 1=20', not {show(text)}")
    return name.strip(), time


def _vehicles(flag: str, instance: Instance, name: Id) -> list[int]:
    known = vehicles_by_name(instance.vehicles)
    if (key := values.id_key(name)) not in known:
        raise InputError(f"{flag}: unknown vehicle {show(name)}{suggestion(key, known)}")
    return known[key]


def _time(flag: str, instance: Instance, given: Any) -> float:
    is_in_seconds = values.is_clock(given) and instance.in_seconds
    return _value(flag, values.time, given) * (60 if is_in_seconds else 1)


def _value(flag: str, convert: Callable[[Any], float], given: Any) -> float:
    try:
        return convert(given)
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None
