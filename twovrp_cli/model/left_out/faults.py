"""The rules that a trial breaks, as what its vehicle would do, with the numbers and what would help."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from twovrp_cli.model.calls import list_calls, travel_time
from twovrp_cli.model.instance import Customer, Id, Instance
from twovrp_cli.model.left_out.places import Party
from twovrp_cli.model.left_out.trials import Trial
from twovrp_cli.model.violation import Violation
from twovrp_cli.model.wording import counted, length_of_time, number, quantity, told_apart, vehicle_name

_MOST_TOLD = 2
_OF_TIME = ("window", "shift", "max_duration", "break", "link", "max_ride", "start")


def amount_of(instance: Instance, amount: float, dimension: int) -> str:
    if instance.load_names:
        return quantity(float(amount), instance.load_names[dimension])
    return number(amount) + f" in dimension {dimension + 1}" * (instance.dimensions > 1)


class _Fault(NamedTuple):
    would: str
    help: str


class Faults:
    def __init__(self, instance: Instance, party: Party, trial: Trial) -> None:
        self._instance, self._trial = instance, trial
        self._vehicle, self._route = instance.vehicles[trial.vehicle], trial.routes[trial.vehicle]
        self._own = {member.customer.id: member.position for member in party.members}
        self._stops = {stop.customer: stop for route in trial.routes.values() for stop in route.stops}
        # Its own lateness comes first. Of other stops that are late, the first is enough.
        broken = sorted(trial.broken, key=lambda own: own.rule != "window" or own.customer not in self._own)
        by_rule: dict[str, Violation] = {}
        for violation in broken:
            by_rule.setdefault(violation.rule, violation)
        faults = [self._fault(violation) for violation in list(by_rule.values())[:_MOST_TOLD]]
        self.are_of_time = all(rule in _OF_TIME for rule in by_rule)
        self.clause = ", and ".join(f"would {fault.would}" for fault in faults)
        self.help = " together with ".join(dict.fromkeys(fault.help for fault in faults))

    def _fault(self, violation: Violation) -> _Fault:
        if violation.vehicle != self._vehicle.id and violation.rule in ("window", "shift", "max_duration", "break"):
            late = f"make {vehicle_name(violation.vehicle)} late, which has to wait for a linked stop"
            return _Fault(late, "a wider gap")
        told: dict[str, Callable[[Violation], _Fault]] = {
            "window": self._window,
            "shift": self._shift,
            "max_duration": self._duration,
            "max_distance": self._distance,
            "max_travel_time": self._driving,
            "break": self._break,
            "link": self._link,
            "max_ride": self._ride,
            "balance": self._balance,
            "floor": self._floor,
            "capacity": self._capacity,
        }
        plain = {
            "goods": _Fault("carry goods that must not share a trip", "a reload"),
            "stage": _Fault("serve its stages out of order", "another stage"),
            "aboard": _Fault("need goods that are aboard another vehicle", "fetching them"),
            "reload": _Fault("have to come back for goods that are at the depot", "a reload"),
        }
        if violation.rule in told:
            return told[violation.rule](violation)
        return plain.get(violation.rule) or _Fault(f"break a rule ({violation.sentence})", "a change to that rule")

    def _customer(self, name: Id | None) -> Customer:
        return next(customer for customer in self._instance.customers if customer.id == name)

    def _name(self, customer: Customer) -> str:
        if customer.kept:
            return "a stop that is served already"
        return "it" if [customer.id] == list(self._own) else vehicle_name(customer.id, "customer")

    def _times(self, time: float | None, limit: float) -> tuple[str, str]:
        return told_apart(time or 0.0, limit, self._instance.in_minutes)

    def _length(self, time: float) -> str:
        return length_of_time(time, self._instance.in_minutes) + " s" * self._instance.in_seconds

    def _window(self, violation: Violation) -> _Fault:
        customer = self._customer(violation.customer)
        starts, closes = self._times(self._route.stops[violation.stop or 0].start, customer.hours[1])
        window = "last window" if customer.periods[1:] else "window"
        if customer.id in self._own:
            ready, _ = self._times(customer.release, 0.0)
            has_begun = any(own.kept for own in self._instance.customers)
            waits = f"wait for its goods until {ready} and " * (
                customer.release > (self._route.start or 0) and not has_begun
            )
            late = f"{waits}reach {self._name(customer)} at {starts}, after its {window} closes at {closes}"
            return _Fault(late, "a later window")
        late = f"reach {self._name(customer)} at {starts}, after that stop's {window} closes at {closes}"
        return _Fault(late, "a later window there")

    def _shift(self, _: Violation) -> _Fault:
        finishes, ends = self._times(self._route.end, self._vehicle.shift[1])
        return _Fault(f"finish at {finishes}, after its shift ends at {ends}", "a longer shift")

    def _duration(self, _: Violation) -> _Fault:
        over = (self._route.end or 0.0) - (self._route.start or 0.0) - self._vehicle.max_duration
        limit = self._length(self._vehicle.max_duration)
        return _Fault(f"be on duty for {self._length(over)} more than its limit of {limit}", "a longer time on duty")

    def _distance(self, _: Violation) -> _Fault:
        unit = {"km": " km", "m": " m"}.get(self._instance.distance_unit, "")
        allowed = self._allowance(f"{number(self._vehicle.max_distance)}{unit}")
        return _Fault(f"drive {number(self._route.distance)}{unit}, over {allowed}", "a higher limit on distance")

    def _driving(self, _: Violation) -> _Fault:
        driving = travel_time(self._vehicle, list_calls(self._instance, self._trial.vehicle, self._trial.entries))
        allowed = self._allowance(self._length(self._vehicle.max_travel_time))
        return _Fault(f"drive for {self._length(driving)}, over {allowed}", "a higher limit on travel time")

    def _allowance(self, limit: str) -> str:
        has_begun = self._customer(self._route.stops[0].customer).kept if self._route.stops[0].customer else False
        return f"the {limit} that it has left" if has_begun else f"its limit of {limit}"

    def _break(self, violation: Violation) -> _Fault:
        taken = None if violation.stop is None else self._route.stops[violation.stop]
        if taken is None or taken.break_number is None:
            return _Fault("have no time for a break that is due", "a shorter break")
        begins, latest = self._times(taken.start, self._vehicle.breaks[taken.break_number].window[1])
        return _Fault(f"begin its break at {begins}, and must by {latest}", "a later break")

    def _link(self, violation: Violation) -> _Fault:
        customers = self._instance.customers
        links = [link for link in self._instance.links if link.gap and customers[link.then].id == violation.customer]
        links = [link for link in links if customers[link.first].id in self._stops]
        link = min(links, key=lambda own: customers[own.first].id not in self._own)
        first, then, (least, most) = customers[link.first], customers[link.then], link.gap or (0.0, 0.0)
        other = first if then.id in self._own else then
        if link.is_meeting and other.id not in self._own:
            return _Fault(f"not start it at the same time as {self._name(other)}", "wider windows")
        least, most = (bound - (first.lag - then.lag) for bound in (least, most))
        bounds = [f"at least {self._length(least)}"] if least > 0 else []
        bounds += [f"at most {self._length(most)}"] if 0 <= most < inf else []
        gap = f" of {' and '.join(bounds)}" * bool(bounds)
        return _Fault(f"not keep the gap{gap} between {self._name(first)} and {self._name(then)}", "a wider gap")

    def _ride(self, violation: Violation) -> _Fault:
        customers = self._instance.customers
        shipment = next(own for own in self._instance.shipments if customers[own.destination].id == violation.customer)
        ends = " to ".join(self._name(customers[end]) for end in shipment[:2])
        return _Fault(f"take longer from {ends} than the limit of {self._length(shipment.max_ride)}", "a longer ride")

    def _balance(self, _: Violation) -> _Fault:
        balance = self._instance.balance or 0
        return _Fault(
            f"break the balance, which lets the vehicles' numbers of stops differ by {balance}", "a looser balance"
        )

    def _capacity(self, _: Violation) -> _Fault:
        peaks = np.array([self._route.load, *(stop.load for stop in self._route.stops)]).max(axis=0, keepdims=True)
        worst = int((peaks.ravel() - self._vehicle.capacity).argmax())
        carried, limit = amount_of(self._instance, peaks.ravel()[worst], worst), number(self._vehicle.capacity[worst])
        return _Fault(f"carry {carried}, over its capacity of {limit}", "more capacity")

    def _floor(self, _: Violation) -> _Fault:
        items = sum(len(self._instance.customers[position].items) for position in self._own.values())
        length, width = map(number, self._vehicle.floor or (0.0, 0.0))
        return _Fault(
            f"find no place for its {counted(items, 'item')} on a floor of {length} by {width}", "a larger floor"
        )
