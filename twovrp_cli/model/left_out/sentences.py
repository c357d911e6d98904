"""What stands in the way of a stop, and what would help, in a planner's words."""

from collections.abc import Iterator, Sequence

import numpy as np

from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.left_out.faults import Faults, amount_of
from twovrp_cli.model.left_out.fitting import Miss
from twovrp_cli.model.left_out.places import Bar
from twovrp_cli.model.left_out.trials import Trial
from twovrp_cli.model.wording import counted, load_label, number, vehicle_name

_MOST_NAMED = 3
# Of one vehicle, and of several.
_BARS = {
    Bar.STOPS: ("can take no further stop",) * 2,
    Bar.LEFT: ("has left and cannot reload", "have left and cannot reload"),
    Bar.GOODS: ("carries other goods", "carry other goods"),
    Bar.STAGE: ("has no place for its stage", "have no place for its stage"),
    Bar.ROOM: ("has no room for it", "have no room for it"),
    Bar.ROAD: ("has no road to it and on", "have no road to it and on"),
    Bar.DISTANCE: ("would drive too far",) * 2,
    Bar.DRIVING: ("would drive for too long",) * 2,
    Bar.TIME: ("has no time for it", "have no time for it"),
    Bar.NONE: ("would break a rule too",) * 2,
}


def sentence(text: str) -> str:
    """For text that begins with a word of ours."""
    return f"{text[0].upper()}{text[1:]}."


class Words:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._loads = instance.load_names or [""] * instance.dimensions

    @staticmethod
    def joined(parts: Sequence[str], last: str = "and") -> str:
        return f"{', '.join(parts[:-1])} {last} {parts[-1]}" if parts[1:] else "".join(parts)

    def vehicles(self, positions: Sequence[int]) -> str:
        if len(positions) > _MOST_NAMED:
            return counted(len(positions), "vehicle")
        return self.joined([vehicle_name(self.instance.vehicles[position].id) for position in positions])

    def aboard(self, customer: Customer) -> str:
        is_aboard = customer.shipped and customer.vehicles
        return f"Its goods are aboard {self.vehicles(sorted(customer.vehicles or ()))}." if is_aboard else ""

    def restriction(self, customers: Sequence[Customer], allowed: Sequence[int]) -> str:
        """Why only these vehicles may come."""
        if goods := self.aboard(customers[0]):
            return goods
        skills, days = sorted({skill for c in customers for skill in c.skills}), customers[0].patterns
        if len(allowed) == len(self.instance.vehicles) or not allowed or customers[0].most_visits > 1 < len(days):
            return ""
        causes = [f"needs the skill{'s' * (len(skills) > 1)} {self.joined(skills)}"] * bool(skills)
        if days and customers[0].most_visits == 1:
            causes.append(f"needs {self.joined([day for (day,) in days], 'or')}")
        only = f"only {self.vehicles(allowed)} may serve it"
        return sentence(f"it {self.joined(causes)}, and {only}" if causes else only)

    def link(self, kind: str, other: int, vehicle: int) -> str:
        partner = self.instance.customers[other]
        name = "a stop that is served already" if partner.kept else partner.id
        rule = "needs the same vehicle as" if kind == "same" else "must not share a vehicle with"
        return f"It {rule} {name}, which is on {self.vehicles([vehicle])}."

    def together(self, members: Sequence[int], failing: int, used: Sequence[int]) -> str:
        """`used` are the vehicles of the members that have found a place."""
        names = [str(self.instance.customers[member].id) for member in (*members, failing)]
        given = (
            f" with {self.joined(names[: members.index(failing)])} on {self.vehicles(sorted(set(used)))},"
            if used
            else ""
        )
        return f"The stops {self.joined(names[:-1])} are served only together, and{given} {names[-1]} finds no place."

    def nobody(self, context: Sequence[str]) -> str:
        return " ".join(
            [*filter(None, context), "That leaves no vehicle for it. Another one that may serve it would help."]
        )

    def parts(self, found: Trial | Miss, context: Sequence[str], brought: float, order: float) -> str:
        """For a split order, of which so much has found a place."""
        if isinstance(found, Miss) and not brought:
            return self.miss(found, [*context, "Not even a part of it fits."])
        fits = f"The routes can take only {number(brought)} of its {amount_of(self.instance, order, 0)}"
        helps = "More capacity, another vehicle or a smaller order would help."
        return " ".join([*filter(None, context), f"{fits}, and it is served wholly or not at all.", helps])

    def miss(self, miss: Miss, context: Sequence[str], none: str = "") -> str:
        """`none` is what to call its vehicles, if the context has not said which they are."""
        bar = miss.bars[miss.vehicle]
        faults = miss.trial and Faults(self.instance, miss.party, miss.trial)
        if bar == Bar.NONE and faults and faults.are_of_time:
            miss = miss._replace(bars={k: min(own, Bar.TIME) for k, own in miss.bars.items()})
            bar = Bar.TIME
        others = {own: [k for k, found in miss.bars.items() if found == own] for own in Bar if own < bar}
        earlier = [f"{self.vehicles(own)} {_BARS[kind][len(own) > 1]}" for kind, own in others.items() if own]
        peers = [k for k, found in miss.bars.items() if found >= bar]
        is_narrowed = len(miss.bars) < len(self.instance.vehicles)
        none = none or ("no vehicle that may serve it" if is_narrowed else "no vehicle")
        none = "no other vehicle" if earlier else none
        if faults:
            what, helps = self._by_trial(miss, faults, none if peers[1:] else ""), [faults.help]
        else:
            what, helps = self._by_bar(miss, bar, peers, none if peers[1:] else "")
        context = [*context, *self._narrowed(miss, bar)]
        # One more like an idle vehicle would fail as that does, and goods that are aboard stay there.
        is_busy = miss.draft.counts[miss.vehicle] or bar == Bar.STOPS
        if is_busy and not self.aboard(miss.party.members[0].customer):
            helps = [*helps, "another vehicle"]
        # A vehicle's own name keeps its case.
        texts = [self.joined(earlier)] * bool(earlier) + [what]
        said = [sentence(text) if text.startswith(("no ", "on ", "vehicle ", "its ")) else f"{text}." for text in texts]
        helps = helps or ["fetching its goods from there"]
        ways = ", or ".join(helps) + "," * len(helps[1:]) if " together " in helps[0] else self.joined(helps, "or")
        return " ".join([*filter(None, context), *said, sentence(f"{ways} would help")])

    @staticmethod
    def _narrowed(miss: Miss, bar: Bar) -> Iterator[str]:
        """The rules that bar only some places of the nearest vehicle, without which the rest would be puzzling."""
        own = miss.places.bar[miss.draft.legs.vehicle[miss.places.legs[:, 0]] == miss.vehicle]
        customer = miss.party.members[0].customer
        if bar > Bar.GOODS and customer.goods is not None and Bar.GOODS in own:
            yield f"Its goods, {customer.goods}, rule out some trips."
        if bar > Bar.STAGE and customer.stage is not None and Bar.STAGE in own:
            yield f"Its stage, {customer.stage:g}, rules out some places."

    def _by_trial(self, miss: Miss, faults: Faults, none: str) -> str:
        assert miss.trial is not None
        name = self.vehicles([miss.vehicle])
        would = "would have to reload, and " * miss.trial.reloads + faults.clause
        if not miss.is_sure:
            return f"no place was found for it: {name} {would}"
        lacks = "has time for it" if faults.are_of_time else "can fit it in"
        return f"{none} {lacks}: {name} comes nearest, but {would}" if none else f"{name} {would}"

    def _by_bar(self, miss: Miss, bar: Bar, peers: Sequence[int], none: str) -> tuple[str, list[str]]:
        customers, subject = [member.customer for member in miss.party.members], self.vehicles(peers)
        are_many = len(peers) > 1
        if bar == Bar.ROOM:
            can_reload = any(self.instance.vehicles[k].reload for k in peers)
            return self._room(miss, none), ["more capacity", "a further reload" if can_reload else "a reload"]
        if bar == Bar.STOPS:
            limits = {self.instance.vehicles[k].max_stops or 0 for k in peers}
            # Once the day has begun, the limit also shuts a vehicle that is off the road or out of time.
            if 0 in limits or any(customer.kept for customer in self.instance.customers):
                return f"{subject} can take no further stop", []
            over = f"the limit of {counted(min(limits), 'stop')}" if len(limits) == 1 else "their limits on stops"
            return f"{subject} would go over {over}", ["a higher limit"]
        if bar == Bar.LEFT:
            what = f"its goods are at the depot, and {subject} {_BARS[bar][are_many]}"
            return what, ["a reload"]
        if bar == Bar.GOODS:
            own, legs = sorted({c.goods for c in customers if c.goods is not None}), miss.draft.legs
            carried = set(legs.goods[np.isin(legs.vehicle, peers)].tolist()) - {None}
            classes = sorted(carried - set(own) or carried)
            carries = f"{subject} {'carry' if are_many else 'carries'} {self.joined(classes, 'or')}"
            what = f"its goods are {self.joined(own)}, and {carries}"
            return what, ["a trip of its own after a reload"]
        if bar == Bar.STAGE:
            stages = " and ".join(f"{customer.stage:g}" for customer in customers if customer.stage is not None)
            return f"its stages, {stages}, are out of order on every trip of {subject}", ["another stage"]
        return f"no road leads to it and on again from any stop of {subject}", ["a further road"]

    def _room(self, miss: Miss, none: str) -> str:
        places, name = miss.places, self.vehicles([miss.vehicle])
        needs, room = miss.party.needs(self.instance.dimensions), places.room[miss.nearest]
        lacking = needs > np.maximum(places.room[places.bar == Bar.ROOM], 0) * (1 + 1e-9)
        # If one load is too much for every place, the place with the most room for that load says it all.
        if (everywhere := np.argwhere(lacking.all(axis=0))).size:
            wanted, rooms = everywhere[:1], places.room[:, *everywhere[0]]
            best = np.where(places.bar == Bar.ROOM, rooms, -np.inf).argmax()
            name, room = self.vehicles([miss._replace(nearest=int(best)).vehicle]), places.room[best]
        else:
            wanted = np.argwhere(lacking.any(axis=0))
        kinds = ("{}", "pickup of {}", "shipment of {}")
        loads = [
            (kinds[kind] if kind or load_label(self._loads[k]) else "load of {}").format(
                amount_of(self.instance, needs[kind, k], k)
            )
            for kind, k in wanted.tolist()
        ]
        free = self.joined([amount_of(self.instance, max(room[kind, k], 0), k) for kind, k in wanted.tolist()])
        need = f"its {self.joined(loads)}"
        if not none:
            return f"{name} has no room for {need}: it has {free} to spare"
        if len(wanted) > 1:
            return f"{none} has room for {need} at once: {name} comes nearest, with {free}"
        return f"{none} has room for {need}: " + (
            f"{name} has the most, {free}" if room[*wanted[0]] > 1e-9 else "all are full"
        )
