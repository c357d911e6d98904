"""Why a plan leaves out a request, and what would help: a proof that no plan serves it, or what bars it from this one.

legs       the time and the room that each leg of the plan has to spare
places     every place for a visit, and the first rule that bars it
trials     what the evaluator says of the places that are left
fitting    one visit: the place that fits, or the nearest miss
sentences  that miss in words, with `faults` for what the evaluator found
"""

from collections.abc import Sequence
from functools import cached_property

from twovrp_cli.model.coverage import Coverage, is_partial
from twovrp_cli.model.instance import Customer, Id, Instance
from twovrp_cli.model.left_out.fitting import Miss, Wish, extra_cost, fit, links_of, party_of
from twovrp_cli.model.left_out.sentences import Words, sentence
from twovrp_cli.model.left_out.trials import Draft, Trial
from twovrp_cli.model.plan import Plan, untimed
from twovrp_cli.model.reasons import why_unservable
from twovrp_cli.model.result import Evaluation, Unserved
from twovrp_cli.model.terms import Request, exceeds
from twovrp_cli.model.wording import number

# The evaluator tries so many places for all the requests together, but for each visit between these two numbers.
ALL_TRIALS, FEWEST_TRIALS, MOST_TRIALS = 300, 2, 40
MOST_PRIZES = 100  # that are given up, for each to get a reason of its own


def with_reasons(instance: Instance, plan: Plan, checked: Evaluation) -> tuple[Unserved, ...]:
    """The stops that a plan leaves out. One that breaks rules has no more to say than the evaluator."""
    is_wanted = 0 < len(checked.unserved) <= MOST_PRIZES or is_partial(instance, checked.unserved)
    return explain_left_out(instance, untimed(plan)) if is_wanted and checked.feasible else checked.unserved


def explain_left_out(instance: Instance, plan: Plan) -> tuple[Unserved, ...]:
    coverage, customers = Coverage(instance, plan, partial=True), instance.customers
    # The stop that stands for a vehicle's past may be left out too, if that vehicle does nothing more.
    requests = [request for request in coverage.left_out if not customers[request.customers[0]].kept]
    proofs = why_unservable(instance, [customer for request in requests for customer in request.customers])
    explainer = _Explainer(instance, plan, min(max(ALL_TRIALS // max(len(requests), 1), FEWEST_TRIALS), MOST_TRIALS))
    reasons: dict[Id, str] = {}
    for request in requests:
        if proof := next((proofs[c] for c in request.customers if c in proofs), None):
            goods = explainer.words.aboard(customers[request.customers[0]])
            reason = " ".join(filter(None, (goods, sentence(proof.what), sentence(f"{proof.help} would help"))))
        else:
            reason = explainer.reason(request)
        reasons |= {customers[customer].id: reason for customer in request.customers}
    return tuple(Unserved(name, reasons.get(name, reason)) for name, reason in coverage.unserved)


class _Barred(Exception):
    """With the reason."""


class _Explainer:
    def __init__(self, instance: Instance, plan: Plan, most_trials: int) -> None:
        self.instance, self._plan, self._most_trials, self.words = instance, plan, most_trials, Words(instance)

    @cached_property
    def _start(self) -> Draft:
        return Draft(self.instance, self._plan)

    def reason(self, request: Request) -> str:
        is_shipment = request.customers[0] in self.instance.shipment_of
        parties = [request.customers] if is_shipment else [(customer,) for customer in request.customers]
        attempt = _Attempt(self._start, self.words, Wish(self._most_trials, is_priced=request.prize is not None))
        try:
            for positions in parties:
                attempt.serve(positions, parties)
        except _Barred as barred:
            return str(barred)
        where = self.words.vehicles(list(dict.fromkeys(attempt.vehicles)))
        if request.prize is not None and not exceeds(request.prize, attempt.cost):
            cost, prize = number(attempt.cost), number(request.prize)
            return (
                f"Serving it with {where} would cost {cost} more, and its prize is {prize}. A higher prize would help."
            )
        return f"It would fit on {where}. Put it there, or if the search has missed that place, give it more time."


class _Attempt:
    """To serve one request, visit by visit."""

    def __init__(self, draft: Draft, words: Words, wish: Wish) -> None:
        self.instance, self.words, self._wish = draft.instance, words, wish
        self._draft, self._pending = draft, list[Trial]()
        self.cost, self.vehicles = 0.0, list[int]()

    @property
    def draft(self) -> Draft:
        """With the visits so far. Most requests have only one, after which it is not needed."""
        while self._pending:
            self._draft = self._draft.after(self._pending.pop(0))
        return self._draft

    def serve(self, positions: Sequence[int], parties: Sequence[Sequence[int]]) -> None:
        """One of the request's parties."""
        customer, is_last = self.instance.customers[positions[0]], positions is parties[-1]
        vehicles, context = self._allowed(positions)
        if parties[1:]:
            context.insert(0, self.words.together([party[0] for party in parties], positions[0], self.vehicles))
        if not vehicles:
            raise _Barred(self.words.nobody(context))
        if customer.is_divisible:
            self._serve_parts(positions, customer, vehicles, context)
        elif customer.most_visits > 1 and customer.patterns:
            self._serve_days(positions, customer, vehicles, context)
        else:
            self._serve_visits(positions, customer.visits, vehicles, context, is_last)

    def _allowed(self, positions: Sequence[int]) -> tuple[list[int], list[str]]:
        """The vehicles that may come, and sentences on why the others may not."""
        customers, fleet = [self.instance.customers[position] for position in positions], self.instance.vehicles
        vehicles = [k for k, own in enumerate(fleet) if all(c.allows(k) and c.suits(own) for c in customers)]
        context = [self.words.restriction(customers, vehicles)]
        for link, other in (pair for position in positions for pair in links_of(self.draft, position)):
            partner = self.draft.server[other]
            kept = [k for k in vehicles if (k == partner) == (link.vehicle == "same")]
            if link.vehicle and kept != vehicles:
                vehicles = kept
                context.append(self.words.link(link.vehicle, other, partner))
            vehicles = [k for k in vehicles if not link.is_meeting or fleet[k].day == fleet[partner].day]
        return vehicles, context

    def _fit(self, positions: Sequence[int], vehicles: Sequence[int], **wishes: float | bool) -> Trial | Miss:
        return fit(self.draft, party_of(self.draft, positions), vehicles, self._wish._replace(**wishes))  # type: ignore[arg-type]

    def _take(self, positions: Sequence[int], trial: Trial) -> None:
        if self._wish.is_priced:
            self.cost += extra_cost(self.draft, party_of(self.draft, positions), trial)
        self._pending.append(trial)
        self.vehicles.append(trial.vehicle)

    def _serve_visits(
        self, positions: Sequence[int], visits: int, vehicles: list[int], context: list[str], is_last: bool
    ) -> None:
        fleet, taken = self.instance.vehicles, list[int]()
        while len(taken) < visits:
            apart = "on different days" if self.instance.days else "by different vehicles"
            so_far = (
                [f"It needs {visits} visits {apart}, and only {self.words.vehicles(taken)} can make one."]
                if taken
                else []
            )
            days = {fleet[k].day for k in taken} - {None}
            if not (free := [k for k in vehicles if k not in taken and fleet[k].day not in days]):
                raise _Barred(self.words.nobody([*context, *so_far]))
            found = self._fit(positions, free, is_last=is_last and len(taken) + 1 == visits)
            if isinstance(found, Miss):
                raise _Barred(self.words.miss(found, [*context, *so_far], "no other vehicle" if taken else ""))
            self._take(positions, found)
            taken.append(found.vehicle)

    def _serve_days(
        self, positions: Sequence[int], customer: Customer, vehicles: list[int], context: list[str]
    ) -> None:
        fleet = self.instance.vehicles
        crews = {day: [k for k in vehicles if fleet[k].day == day] for days in customer.patterns for day in days}
        found = {day: self._fit(positions, crew, is_last=False) for day, crew in crews.items() if crew}
        patterns = [days for days in customer.patterns if found.keys() >= set(days)]
        best = min(patterns, key=lambda days: sum(isinstance(found[day], Miss) for day in days))
        for day in best:
            # The balance counts once all its visits are made.
            own = (
                self._fit(positions, crews[day])
                if day == best[-1] and self.instance.balance is not None
                else found[day]
            )
            if isinstance(own, Miss):
                each = "each of its other patterns has a day that fails too" * bool(patterns[1:])
                needs = f"It needs {self.words.joined(best)}" + f", and {each}" * bool(each) + "."
                raise _Barred(self.words.miss(own, [*context, needs], f"on {day}, no vehicle"))
            self._take(positions, own)

    def _serve_parts(
        self, positions: Sequence[int], customer: Customer, vehicles: list[int], context: list[str]
    ) -> None:
        order, brought, parts = customer.demand[0], 0.0, 0
        while exceeds(order, brought):
            found = self._fit(positions, vehicles, amount=order - brought)
            if isinstance(found, Miss) or (parts := parts + 1) > self.instance.most_parts(positions[0]):
                raise _Barred(self.words.parts(found, context, brought, order))
            self._take(positions, found)
            brought += found.amount or order
