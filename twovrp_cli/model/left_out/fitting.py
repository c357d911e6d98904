"""Looks for a place for one visit in every route, and says what stands in the way if there is none."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from twovrp_cli.model.left_out.places import Bar, Member, Party, Places, places_for
from twovrp_cli.model.left_out.trials import Draft, Trial
from twovrp_cli.model.reasons.groups import Positions
from twovrp_cli.model.terms import Link

_PRICED = 3  # places that are possible, of which the cheapest is taken where its cost is asked for


class Miss(NamedTuple):
    """Why none of these vehicles has a place."""

    draft: Draft
    party: Party
    places: Places
    bars: dict[int, Bar]  # by vehicle: the furthest that any of its places gets
    nearest: int  # among the places
    trial: Trial | None  # of that place, if it takes the evaluator to say what is wrong with it
    is_sure: bool  # every place was ruled out

    @property
    def vehicle(self) -> int:
        return int(self.draft.legs.vehicle[self.places.legs[self.nearest, 0]])


class Wish(NamedTuple):
    most_trials: int
    amount: float | None = None  # that is missing of a split order
    is_last: bool = True  # of its request's visits
    is_priced: bool = False


def party_of(draft: Draft, positions: Sequence[int]) -> Party:
    instance, members = draft.instance, []
    for position in positions:
        customer, hours = instance.customers[position], (-inf, inf)
        if customer.is_divisible:
            order = customer.demand[0]
            customer = customer.with_amount(1.0 if order.is_integer() else order / 100)
        for link, other in links_of(draft, position):
            if link.gap:
                least, most = link.gap if position == link.then else (-link.gap[1], -link.gap[0])
                earliest, latest = draft.starts_of(other)
                hours = max(hours[0], earliest + least), min(hours[1], latest + most)
        members.append(Member(position, customer, hours))
    shipment = instance.shipment_of.get(positions[0])
    return Party(tuple(members), shipment.amount if shipment else ())


def links_of(draft: Draft, position: int) -> list[tuple[Link, int]]:
    """Those that hold, each with its other customer."""
    links = ((link, link.first + link.then - position) for link in draft.instance.links if position in link[:2])
    return [(link, other) for link, other in links if other in draft.server]


def fit(draft: Draft, party: Party, vehicles: Sequence[int], wish: Wish) -> Trial | Miss:
    places = places_for(draft.legs, party, vehicles)
    owners = draft.legs.vehicle[places.legs[:, 0]]
    order = np.lexsort((_promise(draft, party, places, wish), places.excess, -places.bar))
    hopeful = _in_turns(order[places.bar[order] == Bar.NONE], owners, wish)
    fits, failed = list[Trial](), dict[int, Trial]()
    for choice in hopeful[: wish.most_trials].tolist():
        if (trial := draft.tried(party, places, choice, wish.amount, wish.is_last)).broken:
            failed[choice] = trial
        elif len(fits := [*fits, trial]) == (_PRICED if wish.is_priced else 1):
            break
    if fits:
        return min(fits, key=lambda own: extra_cost(draft, party, own)) if wish.is_priced else fits[0]
    if not failed and places.bar[order[0]] >= Bar.DISTANCE:
        failed = {int(order[0]): draft.tried(party, places, int(order[0]), wish.amount, wish.is_last)}
    nearest = min(failed, key=lambda choice: len(failed[choice].broken), default=int(order[0]))
    if nearest in failed and not failed[nearest].broken:
        return failed[nearest]  # with its breaks placed anew
    furthest = np.zeros(len(draft.plan), int)
    np.maximum.at(furthest, owners, places.bar)
    bars = {vehicle: Bar(furthest[vehicle]) for vehicle in vehicles}
    return Miss(draft, party, places, bars, nearest, failed.get(nearest), len(hopeful) <= wish.most_trials)


def _promise(draft: Draft, party: Party, places: Places, wish: Wish) -> np.ndarray:
    """The lower, the sooner a place is tried: the roomiest for a split order, and otherwise the cheapest."""
    if wish.amount is not None:
        return -np.minimum(places.room[:, 0, 0], wish.amount)
    vehicles, owners = draft.instance.vehicles, draft.legs.vehicle[places.legs[:, 0]]
    rates = np.array([vehicle.cost_per_distance + vehicle.cost_per_time for vehicle in vehicles])
    lumps = [
        vehicle.fixed_cost * (not draft.counts[k]) + sum(member.customer.terms(k)[1] for member in party.members)
        for k, vehicle in enumerate(vehicles)
    ]
    wages = np.array([vehicle.cost_per_travel_time for vehicle in vehicles])
    detour, driving = np.nan_to_num([places.detour, places.driving], posinf=0.0)
    return detour * rates[owners] + driving * wages[owners] + np.array(lumps)[owners]


def _in_turns(choices: Positions, owners: Positions, wish: Wish) -> Positions:
    """Each vehicle's best place comes before any vehicle's second best."""
    if wish.is_priced:
        return choices
    by_owner = np.argsort(owners[choices], kind="stable")
    grouped, turns = owners[choices][by_owner], np.empty(len(choices), int)
    turns[by_owner] = np.arange(len(choices)) - np.searchsorted(grouped, grouped)
    return choices[np.argsort(turns, kind="stable")]


def extra_cost(draft: Draft, party: Party, trial: Trial) -> float:
    costs = {**draft.costs, **{vehicle: route.cost for vehicle, route in trial.routes.items()}}
    changes = sum(member.customer.cost_of_change(trial.vehicle) for member in party.members)
    if draft.instance.objective == "longest":
        return max(costs.values()) - max(draft.costs.values(), default=0.0) + changes
    return sum(route.cost - draft.costs.get(vehicle, 0.0) for vehicle, route in trial.routes.items()) + changes
