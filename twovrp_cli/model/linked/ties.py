"""A *tie* is the gap of a link or the limit on a ride, between two stops of a plan."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import inf, isinf
from typing import NamedTuple

from twovrp_cli.model.calls import Call
from twovrp_cli.model.instance import Instance, Vehicle
from twovrp_cli.model.plan import Visit
from twovrp_cli.model.terms import exceeds
from twovrp_cli.model.timetable import Timetable, arrival, departure
from twovrp_cli.model.violation import Violation, by_vehicle
from twovrp_cli.model.wording import precise_moment

# By the number of a run.
Tables = Mapping[int, Timetable]


class Run(NamedTuple):
    """A route whose times are still to be found."""

    vehicle: Vehicle
    calls: Sequence[Call]
    duty: float | None  # if the plan states it
    untimed_cost: float


class Tie(NamedTuple):
    first: int  # customers
    then: int
    least: float
    most: float
    is_ride: bool  # if so, it counts from the end of the first service


class Ties:
    def __init__(self, instance: Instance, runs: Sequence[Run]) -> None:
        self.instance, self.runs = instance, runs
        # For each customer that is visited once, the number of its run and of its call.
        self.at = _single_visits(runs) if instance.may_wait else {}
        self.all = [tie for tie in _ties_of(instance) if self._applies(tie)]
        self.customers = {end for tie in self.all for end in tie[:2]}
        self.tied_runs = sorted({self.at[customer][0] for customer in self.customers})

    def _applies(self, tie: Tie) -> bool:
        """A shipment that is not carried from one end to the other is reported as that."""
        if tie.first not in self.at or tie.then not in self.at:
            return False
        (run, call), (other_run, other_call) = self.at[tie.first], self.at[tie.then]
        return not tie.is_ride or (run == other_run and call < other_call)

    @property
    def are_stated(self) -> bool:
        entries = (self._call(customer).entry for customer in self.customers)
        return all(isinstance(entry, Visit) and entry.start is not None for entry in entries)

    def pinned_calls(self, number: int, table: Timetable) -> list[Call]:
        """Those of the run, in which each tied stop states its start in this timetable."""
        return [
            call._replace(entry=call.entry._replace(start=start))
            if isinstance(call.entry, Visit) and call.entry.customer in self.customers
            else call
            for call, start in zip(self.runs[number].calls, table.starts, strict=True)
        ]

    def delay_for(self, tie: Tie, tables: Tables) -> tuple[int, float] | None:
        """If the tie is broken: the customer that must start later, and when."""
        begins, ends = self._span(tie, tables)
        if isinf(begins) or isinf(ends):
            return None  # a missing road is reported by itself
        if exceeds(begins + max(tie.least, 0), ends - min(tie.least, 0)):
            return tie.then, begins + tie.least
        if not exceeds(ends - min(tie.most, 0), begins + max(tie.most, 0)):
            return None
        call, vehicle = self._call(tie.first), self.runs[self.at[tie.first][0]].vehicle
        time = ends - tie.most
        return tie.first, departure(vehicle, time - call.service, call.inside) if tie.is_ride else time

    def violations(self, tables: Tables) -> Iterator[Violation]:
        for tie in (tie for tie in self.all if self.delay_for(tie, tables)):
            first, then = (self.instance.customers[end] for end in tie[:2])
            (begins, ends), text, lag = self._span(tie, tables), self._length, first.lag - then.lag
            begins, tie = begins + lag, tie._replace(least=tie.least - lag, most=tie.most - lag)
            if tie.is_ride:
                what = f"takes {text(ends - begins)} from {first.id} to {then.id}, over the limit of {text(tie.most)}"
            else:
                gap = f"{text(abs(ends - begins))} {'before' if ends < begins else 'after'} customer {first.id}"
                bound = f"at least {text(tie.least)}" if ends - begins < tie.least else f"at most {text(tie.most)}"
                need = "they need to start at one time" if tie[2:4] == (0, 0) else f"the gap needs to be {bound}"
                what = f"starts at customer {then.id} {gap}, and {need}"
            vehicle = self.runs[self.at[tie.then][0]].vehicle
            yield by_vehicle("max_ride" if tie.is_ride else "link", vehicle, what, self._call(tie.then).stop, then)

    def _length(self, time: float) -> str:
        return "-" * (time < 0) + precise_moment(abs(time), self.instance.clock_times)

    def _span(self, tie: Tie, tables: Tables) -> tuple[float, float]:
        begins, ends = (tables[run].starts[call] for run, call in (self.at[tie.first], self.at[tie.then]))
        if tie.is_ride:
            call = self._call(tie.first)
            begins = arrival(self.runs[self.at[tie.first][0]].vehicle, begins, call.inside) + call.service
        return begins, ends

    def _call(self, customer: int) -> Call:
        run, call = self.at[customer]
        return self.runs[run].calls[call]


def _ties_of(instance: Instance) -> Iterator[Tie]:
    if instance.may_wait:
        yield from (Tie(link.first, link.then, *link.gap, False) for link in instance.links if link.gap)
        yield from (Tie(*own[:2], -inf, own.max_ride, True) for own in instance.shipments if own.max_ride < inf)


def _single_visits(runs: Sequence[Run]) -> dict[int, tuple[int, int]]:
    visits = [
        (call.entry.customer, (number, index))
        for number, run in enumerate(runs)
        for index, call in enumerate(run.calls)
        if isinstance(call.entry, Visit)
    ]
    counts = Counter(customer for customer, _ in visits)
    return {customer: place for customer, place in visits if counts[customer] == 1}
