"""Puts stops into a plan, and asks the evaluator what that breaks."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import floor, inf
from typing import Any, NamedTuple

from twovrp_cli.model.coverage import imbalance
from twovrp_cli.model.evaluator import Pricer
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.left_out.legs import NOWHERE, Legs, route_legs
from twovrp_cli.model.left_out.places import Bar, Party, Places
from twovrp_cli.model.linked import Aim
from twovrp_cli.model.plan import Entry, Plan, Reload, Rest, Visit, visits_of
from twovrp_cli.model.result import Route
from twovrp_cli.model.terms import Pair, exceeds
from twovrp_cli.model.violation import Violation

Entries = tuple[Entry, ...]

_MOST_RESTS = 6  # places that are tried for a break


class Trial(NamedTuple):
    vehicle: int
    entries: Entries
    routes: Mapping[int, Route]  # its own, and those that links tie to it
    broken: Sequence[Violation]
    reloads: bool = False  # once more than before
    amount: float | None = None  # that it brings of a split order


class Draft:
    """A plan, to which stops are added one at a time."""

    def __init__(self, instance: Instance, plan: Plan, records: Sequence[Any] | None = None) -> None:
        self.instance, self.plan, self._pricer = instance, plan, Pricer(instance, Aim.ANY)
        self._records = records or [route_legs(instance, position, route) for position, route in enumerate(plan)]

    def after(self, trial: Trial) -> "Draft":
        plan, records = list(self.plan), list(self._records)
        plan[trial.vehicle] = trial.entries
        records[trial.vehicle] = route_legs(self.instance, trial.vehicle, trial.entries)
        return Draft(self.instance, tuple(plan), records)

    @cached_property
    def legs(self) -> Legs:
        return Legs(self.instance, self._records)

    @cached_property
    def _placer(self) -> Pricer:
        """It adds no break to a route, and lets none lapse through a late start where some must be taken."""
        vehicles = (
            replace(own, min_breaks=0, flexible_start=False) if own.min_breaks else own
            for own in self.instance.vehicles
        )
        return Pricer(replace(self.instance, vehicles=tuple(vehicles)), Aim.ANY)

    @cached_property
    def counts(self) -> list[int]:
        return [len(visits_of(route)) for route in self.plan]

    @cached_property
    def server(self) -> Mapping[int, int]:
        """By customer: a vehicle that serves it."""
        return {visit.customer: vehicle for vehicle, route in enumerate(self.plan) for visit in visits_of(route)}

    @cached_property
    def costs(self) -> Mapping[int, float]:
        driven = [k for k, vehicle in enumerate(self.instance.vehicles) if self.counts[k] or vehicle.drives_when_idle]
        routes, _ = self._pricer.together({vehicle: self.plan[vehicle] for vehicle in driven})
        return {vehicle: route.cost for vehicle, route in zip(driven, routes, strict=True)}

    def starts_of(self, customer: int) -> Pair:
        """Bounds on when a stop of the plan can start."""
        (at,) = (self.legs.customer == customer).nonzero()
        if not len(at):
            return self.instance.customers[customer].hours  # it is kept
        legs, leg = self.legs, at[0]
        arrives = legs.leaves[leg] + legs.run_to_place[leg] - legs.run_to_origin[leg]
        return max(arrives, self.instance.customers[customer].hours[0]), legs.due[leg]

    def tried(self, party: Party, places: Places, choice: int, wanted: float | None, is_last: bool) -> Trial:
        """`wanted` is what is missing of a split order. The balance counts only for the request's last visit."""
        vehicle = int(self.legs.vehicle[places.legs[choice, 0]])
        amount = None if wanted is None else _part(party, places.room[choice, 0].tolist(), wanted)
        best = self._checked(vehicle, entries := self._inserted(vehicle, party, places, choice, amount))
        # Breaks stay on their legs, unless that may be what is wrong.
        is_in_doubt = best.broken and places.bar[choice] == Bar.NONE and self.instance.vehicles[vehicle].breaks
        if is_in_doubt or _breaks_missed(best):
            unbroken = tuple(entry for entry in entries if not isinstance(entry, Rest))
            other = self._checked(vehicle, self._with_due_breaks(vehicle, unbroken))
            best = min(best, other, key=lambda trial: (_breaks_missed(trial), len(trial.broken)))
        counts = [count + len(party.members) * (k == vehicle) for k, count in enumerate(self.counts)]
        uneven = imbalance(self.instance, counts) if is_last and amount == wanted else ()
        return best._replace(
            broken=[*best.broken, *uneven], reloads=bool(places.reload_at[choice] != NOWHERE), amount=amount
        )

    def _inserted(self, vehicle: int, party: Party, places: Places, choice: int, amount: float | None) -> Entries:
        route, legs = self.plan[vehicle], places.legs[choice]
        added: dict[int, list[Entry]] = {}
        for member, leg, reverse in zip(party.members, legs, places.reverses[choice].tolist(), strict=True):
            added.setdefault(int(self.legs.index[leg]), []).append(Visit(member.position, reverse, amount=amount))
        if (depot := int(places.reload_at[choice])) != NOWHERE:
            (stops,) = added.values()
            stops.insert(0 if self.legs.follows_visit[legs[0]] else len(stops), Reload(depot))
        calls = [*(at for at, entry in enumerate(route) if isinstance(entry, Visit | Reload)), len(route)]
        entries = list(route)
        for index in sorted(added, reverse=True):
            entries[calls[index] : calls[index]] = added[index]
        return tuple(entries)

    def _checked(self, vehicle: int, entries: Entries) -> Trial:
        tied, links = {vehicle: entries}, [link[:2] for link in self.instance.links if link.gap]
        server = {**self.server, **{visit.customer: vehicle for visit in visits_of(entries)}} if links else {}
        pairs = [{server[end] for end in ends} for ends in links if server.keys() >= set(ends)]
        while more := {other for pair in pairs if pair & tied.keys() for other in pair} - tied.keys():
            tied |= {other: self.plan[other] for other in sorted(more)}
        routes, broken = self._pricer.together(tied)
        return Trial(vehicle, entries, dict(zip(tied, routes, strict=True)), broken)

    def _with_due_breaks(self, vehicle: int, route: Entries) -> Entries:
        """Each at the first stop before which it is in time and breaks no further rule, or else does least harm."""
        priced, before = self._placer(vehicle, route)
        earliest = sum(self.instance.customers[visit.customer].kept for visit in visits_of(route))
        for number, rest in enumerate(self.instance.vehicles[vehicle].breaks):
            if rest.closes_after(priced.start or 0) and exceeds(priced.end or 0, rest.window[1]):
                trials = []
                for at in _positions_within(rest.window, route, priced, earliest):
                    own, broken = self._placer(vehicle, entries := (*route[:at], Rest(number), *route[at:]))
                    trials.append(((len(broken), own.end or 0, at), entries, own, broken))
                    if len(broken) < len(before):
                        break
                (*_, at), route, priced, before = min(trials, key=lambda trial: trial[0])
                earliest = at + 1
        return route


def _breaks_missed(trial: Trial) -> int:
    return sum(violation.rule == "break" for violation in trial.broken)


def _positions_within(window: Pair, route: Sequence[Entry], priced: Route, earliest: int) -> range:
    """Among the route's entries: before the last stop that starts ahead of the window, and on to the window's end."""
    starts = [stop.start or 0 for stop in priced.stops]
    ahead = len(route) - len(starts)  # the time of coming on duty is an entry, but no stop
    first, last = max(bisect_left(starts, window[0]) - 1, 0), bisect_right(starts, window[1])
    first, last = (max(ahead + at, earliest) for at in (first, last))
    return range(first, last + 1, 1 + (last - first) // _MOST_RESTS)


def _part(party: Party, room: Sequence[float], wanted: float) -> float:
    """The most of a split order that fits, or else the least that a visit brings."""
    least = party.members[0].customer.demand
    parts = min((free / need for free, need in zip(room, least, strict=True) if need), default=inf)
    return min(wanted, least[0] * (parts if parts == inf else max(floor(parts + 1e-9), 1)))
