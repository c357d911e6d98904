"""Every place in a plan at which one vehicle could serve a stop or a shipment, and the first rule that bars each."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import product
from math import inf
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.model.instance import Customer
from twovrp_cli.model.left_out.legs import NOWHERE, Legs
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.reasons.groups import MARGIN, Positions
from twovrp_cli.model.terms import Pair


class Bar(IntEnum):
    """In the order in which they are asked. A place that gets further is nearer to being possible."""

    STOPS, LEFT, GOODS, STAGE, ROOM, ROAD, DISTANCE, DRIVING, TIME, NONE = range(10)


class Member(NamedTuple):
    position: int
    customer: Customer  # with the least that a visit brings, if its order may be split
    hours: Pair  # in which its links let it start


class Party(NamedTuple):
    """What one vehicle has to serve: a customer, or the two ends of a shipment."""

    members: tuple[Member, ...]
    shipped: tuple[float, ...] = ()

    def needs(self, dimensions: int) -> Floats:
        """A row each for the demand, the pickup and the shipment."""
        nothing, customers = (0.0,) * dimensions, [member.customer for member in self.members]
        loads = ([c.demand or nothing for c in customers], [c.pickup or nothing for c in customers])
        return np.array([*(np.max(own, axis=0) for own in loads), self.shipped or nothing])


class Places(NamedTuple):
    legs: Positions  # a column for each member
    reverses: Any  # likewise
    reload_at: Positions  # the place of a reload that comes with it, if any
    bar: Positions
    excess: Floats  # over that rule's limit
    detour: Floats
    driving: Floats  # the detour, in time
    room: Floats  # for each of the party's needs


class _Drive(NamedTuple):
    """Through some stops, from the origin of a leg to its place."""

    reaches: Floats
    lateness: Floats
    detour: Floats
    driving: Floats
    takes: Floats  # longer than the leg did, without any waiting


def places_for(legs: Legs, party: Party, vehicles: Sequence[int]) -> Places:
    allowed = np.isin(legs.vehicle, vehicles)
    ways = product(*((False, True)[: 1 + member.customer.has_direction] for member in party.members))
    with np.errstate(invalid="ignore"):  # on a missing road the times mean nothing
        found = [own for reverses in ways for own in _Screen(legs, party, reverses).places(allowed)]
    return Places(*map(np.concatenate, zip(*found, strict=True)))


class _Screen:
    def __init__(self, legs: Legs, party: Party, reverses: tuple[bool, ...]) -> None:
        self.legs, self.party, self.reverses = legs, party, reverses
        self.needs, vehicles = party.needs(legs.instance.dimensions), legs.instance.vehicles
        self.reloading = np.array([vehicle.reload.service if vehicle.reload else 0.0 for vehicle in vehicles])
        self.insides = [
            np.array([member.customer.inside(v, reverse) for v in range(len(vehicles))])
            for member, reverse in zip(party.members, reverses, strict=True)
        ]
        self.release = max(member.customer.release for member in party.members)

    def places(self, allowed: Any) -> Iterator[Places]:
        legs, vehicles = self.legs, self.legs.instance.vehicles
        yield self._on_one_leg(legs.all[allowed])
        if self.party.members[1:]:
            yield self._on_two_legs(*(part[allowed[legs.pairs[0]]] for part in legs.pairs))
        # A reload stands between two customers: before the new stop, or after it if that is the route's first.
        reloads = allowed & legs.may_reload & (legs.follows_visit | ((legs.index == 0) & (legs.customer != NOWHERE)))
        depots = [vehicle.reload.at if vehicle.reload else () for vehicle in vehicles]
        for depot in sorted({depot for own in depots for depot in own}):
            yield self._with_reload(legs.all[reloads & np.array([depot in own for own in depots])[legs.vehicle]], depot)

    def _on_one_leg(self, at: Positions) -> Places:
        legs = self.legs
        drive = self._drive(at, self._leaves(at, self.release), range(len(self.party.members)))
        drive = drive._replace(lateness=np.maximum(drive.lateness, self.release - legs.trip_due[at]))
        room = np.stack([legs.room_before[at], legs.room_after[at], legs.room[at]], axis=1)
        return self._judged([at] * len(self.party.members), drive, room)

    def _on_two_legs(self, first: Positions, second: Positions, between: Floats) -> Places:
        legs, (origin, destination) = self.legs, (member.customer for member in self.party.members)
        one = self._drive(first, self._leaves(first, origin.release), [0])
        pushed = one.reaches + legs.run_to_origin[second] - legs.run_to_place[first] - legs.setup[first]
        other = self._drive(second, np.maximum(pushed, self._leaves(second, destination.release)), [1])
        held = np.maximum(origin.release - legs.trip_due[first], destination.release - legs.trip_due[second])
        lateness = np.max([one.lateness, other.lateness, held], axis=0)
        # Each end's own load is on its own trip, and the larger one has to fit at least the roomier trip.
        before, after = (np.maximum(own[first], own[second]) for own in (legs.room_before, legs.room_after))
        drive = _Drive(
            other.reaches, lateness, one.detour + other.detour, one.driving + other.driving, one.takes + other.takes
        )
        return self._judged([first, second], drive, np.stack([before, after, between], axis=1))

    def _with_reload(self, at: Positions, depot: int) -> Places:
        legs, members = self.legs, list(range(len(self.party.members)))
        is_first, capacity = ~legs.follows_visit[at], legs.room[at]
        ahead = self._drive(at, legs.leaves[at], [None, *members], depot)
        starts = np.array([vehicle.shift[0] for vehicle in legs.instance.vehicles])[legs.vehicle[at]]
        behind = self._drive(at, np.maximum(starts, self.release), [*members, None], depot)
        drive = _Drive(*np.where(is_first, behind, ahead))
        room = np.stack([capacity, legs.room_after[at], capacity], axis=1) + legs.collected[at][:, None]
        empty = [vehicle.capacity or (inf,) * self.needs.shape[1] for vehicle in legs.instance.vehicles]
        room[is_first] = np.array(empty)[legs.vehicle[at][is_first], None]
        return self._judged([at] * len(members), drive, room, depot)

    def _leaves(self, at: Positions, release: float) -> Floats:
        """Its trip waits for the goods."""
        legs = self.legs
        return np.maximum(legs.leaves[at], (release + legs.run_to_origin[at] - legs.trip_run[at]) * (release > 0))

    def _drive(self, at: Positions, leaves: Floats, stops: Sequence[int | None], depot: int = NOWHERE) -> _Drive:
        """`stops` are numbers of members, and None for a reload."""
        legs, vehicles = self.legs, self.legs.vehicle[at]
        here, time, lateness, length, run = legs.origin[at], leaves, np.full(len(at), -inf), 0.0, 0.0
        driving = -legs.driving[at]
        for number in stops:
            member = None if number is None else self.party.members[number]
            way_in, way_out = member.customer.ends(self.reverses[number or 0]) if member else (depot, depot)
            distance, takes = legs.drive(at, here, way_in)
            if member:
                inside, customer = self.insides[number or 0][vehicles], member.customer
                start = _opening(customer, np.maximum(time + takes, member.hours[0]))
                lateness = np.maximum(lateness, start - min(customer.hours[1], member.hours[1]))
                stay = inside * legs.pace[at] + customer.service + customer.setup * (here != way_in)
            else:
                inside, start, stay = 0.0, np.maximum(time + takes, self.release), self.reloading[vehicles]
            here, time, length, run = way_out, start + stay, length + distance + inside, run + takes + stay
            driving = driving + takes + inside * legs.pace[at]
        distance, takes = legs.drive(at, here, legs.place[at])
        run, saved = run + takes + legs.rest[at], legs.setup[at] * (here == legs.place[at])
        reaches = np.maximum(time + takes, leaves + run)
        longer = run - saved - (legs.run_to_place[at] - legs.run_to_origin[at])
        lateness = np.maximum(lateness, reaches - saved - legs.due[at])
        return _Drive(reaches, lateness, length + distance - legs.distance[at], driving + takes, longer)

    def _judged(self, at: Sequence[Positions], drive: _Drive, room: Floats, depot: int = NOWHERE) -> Places:
        legs, first, nothing = self.legs, at[0], np.zeros(len(at[0]))
        shortfall = np.where(self.needs > 0, 1 - room / np.where(self.needs > 0, self.needs, 1), 0.0)
        excesses = {
            Bar.STOPS: len(at) - legs.spare_stops[first],
            **dict.fromkeys((Bar.LEFT, Bar.GOODS, Bar.STAGE), nothing),
            Bar.ROOM: shortfall.max(axis=(1, 2)),
            Bar.ROAD: np.isinf(drive.detour),
            Bar.DISTANCE: drive.detour - legs.spare_distance[first],
            Bar.DRIVING: drive.driving - legs.spare_driving[first],
            Bar.TIME: np.maximum(drive.lateness, drive.takes - legs.spare_duration[first]),
        }
        for member, own in zip(self.party.members, at, strict=True):
            excesses |= {bar: excesses[bar] + is_barred for bar, is_barred in self._on_trip(member, own, depot)}
        table = np.array([*excesses.values(), nothing + inf])
        noise = np.ones_like(table)
        noise[Bar.DISTANCE], noise[Bar.TIME] = 1 + legs.distance[first] + abs(drive.detour), 1 + drive.reaches
        noise[Bar.DRIVING] = 1 + legs.driving[first] + abs(drive.driving)
        bar = (table > MARGIN * np.nan_to_num(noise, posinf=1.0)).argmax(axis=0)
        excess = np.where(bar == Bar.NONE, 0.0, table[bar, np.arange(len(first))])
        reverses = np.tile(self.reverses, (len(first), 1))
        depots = np.full(len(first), depot)
        return Places(np.stack(at, axis=1), reverses, depots, bar, excess, drive.detour, drive.driving, room)

    def _on_trip(self, member: Member, at: Positions, depot: int) -> Iterator[tuple[Bar, Any]]:
        """After a reload, it shares a trip only with the stops that follow."""
        legs, customer, is_new = self.legs, member.customer, depot != NOWHERE
        is_alone = is_new & (~legs.follows_visit[at] | (legs.customer[at] == NOWHERE))
        if customer.release and not is_new:
            yield Bar.LEFT, legs.has_left[at]
        if customer.goods is not None:
            yield Bar.GOODS, ~is_alone & legs.goods[at].astype(bool) & (legs.goods[at] != customer.goods)
        if customer.stage is not None:
            is_late = (customer.stage < legs.least_stage[at]) & (not is_new)
            yield Bar.STAGE, ~is_alone & (is_late | (customer.stage > legs.most_stage[at]))


def _opening(customer: Customer, times: Floats) -> Floats:
    """When service starts, for a vehicle that is there at these times."""
    opens, closes = np.array(customer.periods).T
    return np.maximum(times, opens[np.minimum(np.searchsorted(closes * (1 + MARGIN), times), len(opens) - 1)])
