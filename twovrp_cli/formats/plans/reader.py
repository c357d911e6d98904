"""Reads a plan, which may be partial or break rules."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import isinf
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, model_validator

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import kinds, values
from twovrp_cli.formats.document.builder import vehicles_by_name
from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import Source, source_name
from twovrp_cli.formats.keyed.syntax import is_keyed, is_named_keyed, load_keyed
from twovrp_cli.formats.plans import res, sol
from twovrp_cli.formats.plans.edited import is_plan_heading, read_edited
from twovrp_cli.formats.tables.grid.files import file_content, text_grid
from twovrp_cli.formats.validation import Keys, misspelling, show, suggestion, validate
from twovrp_cli.formats.vroom.plan import as_our_plan
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.plan import Entry, OnDuty, Plan, Reload, Rest, Visit
from twovrp_cli.model.replanning.checking import evaluate_again
from twovrp_cli.model.replanning.earlier import Replanning
from twovrp_cli.model.result import Evaluation, Result
from twovrp_cli.model.wording import counted

PlanSource = Result | Evaluation | Mapping[str, Any] | Source


def _corner(value: Any) -> tuple[float, float]:
    x, y = values.pair(value, "[x, y]")
    return values.real(x), values.real(y)


class StopEntry(BaseModel):
    # What else a result says about a stop is worked out anew, so other keys do not matter.
    model_config = ConfigDict(extra="ignore")

    customer: kinds.Id | None = None
    reload: kinds.Id | None = None
    break_number: kinds.Whole | None = Field(None, alias="break")
    reversed: bool | None = None
    placements: list[Annotated[tuple[float, float], PlainValidator(_corner)]] | None = Field(None, fail_fast=True)
    # These are checked only where they matter.
    arrival: Any = None
    start: Any = None
    end: Any = None
    kept: Any = None
    amount: Any = None

    @model_validator(mode="before")
    @classmethod
    def _spelt_out(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return {"customer": data}
        known = ["customer", "reload", "break", "reversed", "placements"]
        for key in data.keys() - {*known, "start", "arrival", "end", "kept", "amount"}:
            if hint := misspelling(key, known):
                raise ValueError(f"unknown key {show(key)}{hint}")
        given = [key for key in ("customer", "reload", "break") if data.get(key) is not None]
        if len(given) != 1:
            raise ValueError(
                "needs just one of 'customer', 'reload' and 'break'" if given else "the key 'customer' is missing"
            )
        return data


class RouteEntry(BaseModel):
    vehicle: kinds.Id
    start: kinds.Time | None = None
    end: Any = None
    stops: list[StopEntry] = Field(fail_fast=True)
    _number: int = 0

    @property
    def number(self) -> int:
        """Its position in the file."""
        return self._number


class _Plan(BaseModel):
    routes: list[RouteEntry] = Field(fail_fast=True)


def check_plan(
    source: PlanSource, instance: Instance, partial: bool = False, replanning: Replanning | None = None
) -> Evaluation:
    draft = read_draft(source, instance)
    routes = routes_of(draft)
    plan = plan_of(draft, routes, drivers_of(draft, routes, instance), instance)
    checked = evaluate_again(instance, plan, partial, replanning or Replanning())
    if draft.stated_cost is not None:
        draft.notes.append(sol.cost_note(draft.stated_cost, instance, plan, checked.cost))
    if any(stop.kept for route in routes for stop in route.stops) and not (replanning and replanning.now is not None):
        draft.notes.append("it was made during the day, and without --now it is checked as if the day had not begun")
    return replace(checked, notes=(*checked.notes, *(f"{draft.source}: {note}" for note in draft.notes)))


def read_draft(source: PlanSource, instance: Instance, with_times: bool = False) -> Draft:
    if isinstance(source, Result | Evaluation | Mapping):
        draft = Draft(source if isinstance(source, Mapping) else source.to_dict(), "plan")
    else:
        draft = _read_file(source, instance, with_times and instance.timed)
    return as_our_plan(draft, instance)


def routes_of(draft: Draft) -> list[RouteEntry]:
    routes = validate(_Plan, draft.document, draft.source, draft.locate).routes
    limits.require_at_most(sum(len(route.stops) for route in routes), limits.VISITS, "stops", draft.source)
    for number, route in enumerate(routes):
        route._number = number
    return routes


def plan_of(draft: Draft, routes: list[RouteEntry], drivers: list[int], instance: Instance) -> Plan:
    customer_at = {id_key(customer.id): position for position, customer in enumerate(instance.customers)}
    place_at = {id_key(name): position for position, name in enumerate(instance.locations)}

    def entry(stop: StopEntry, keys: Keys, vehicle: int) -> Entry:
        if stop.customer is not None:
            if (position := customer_at.get(id_key(stop.customer))) is None:
                raise draft.error(keys, _unknown_customer(id_key(stop.customer), instance))
            customer = instance.customers[position]
            return _visit(draft, keys, stop, position, customer, vehicle)._replace(
                amount=figure(draft, (*keys, "amount"), stop.amount, values.real) if customer.is_divisible else None,
                start=figure(draft, (*keys, "start"), stop.start, values.time) if instance.may_wait else None,
            )
        if stop.reload is not None:
            if id_key(stop.reload) not in place_at:
                raise draft.error(keys, f"unknown location {show(stop.reload)}{suggestion(stop.reload, place_at)}")
            return Reload(place_at[id_key(stop.reload)])
        breaks = instance.vehicles[vehicle].breaks
        if stop.break_number is None or stop.break_number >= len(breaks):
            has = f"vehicle {show(instance.vehicles[vehicle].id)} has {counted(len(breaks), 'break')}"
            raise draft.error(keys, f"unknown break {stop.break_number}: {has}, and they are numbered from 0")
        return Rest(stop.break_number)

    plan: list[tuple[Entry, ...]] = [()] * len(instance.vehicles)
    for index, (vehicle, route) in enumerate(zip(drivers, routes, strict=True)):
        entries = [entry(stop, ("routes", index, "stops", order), vehicle) for order, stop in enumerate(route.stops)]
        plan[vehicle] = (*([] if route.start is None else [OnDuty(route.start)]), *entries)
    return tuple(plan)


def figure(draft: Draft, keys: Keys, given: Any, convert: Callable[[Any], float]) -> float | None:
    try:
        return None if given is None else convert(given)
    except ValueError as error:
        raise draft.error(keys, str(error)) from None


def _read_file(path: Source, instance: Instance, with_times: bool) -> Draft:
    source, text = source_name(path), file_content(path, notes := list[str]())
    if not isinstance(text, str):
        if text[0].roles:
            raise InputError(f"{source}: is a map, which is not read as a plan; give the plan as .xlsx, CSV or JSON")
        return replace(read_edited(text, instance, with_times=with_times), has_rounded_times=True)
    if not is_keyed(text) and sol.SIGN.search(text):
        draft = sol.read_sol(text, source, instance)
    elif res.SIGN.match(text):
        draft = res.read_res(text, source, instance)
    elif is_keyed(text) or is_named_keyed(source):
        draft = Draft(load_keyed(text, source), source)
    else:
        draft = read_edited([text_grid(text, source, is_plan_heading, [])], instance, with_times=with_times)
        draft.has_rounded_times = True
    return replace(draft, notes=notes + draft.notes)


def drivers_of(draft: Draft, routes: list[RouteEntry], instance: Instance) -> list[int]:
    """The vehicle of each route. A group's id takes a member that no other route names."""
    vehicles_at = vehicles_by_name(instance.vehicles)
    numbered = {str(position + 1): [position] for position in range(len(instance.vehicles))}
    named = {id_key(route.vehicle) for route in routes}
    # Earlier releases numbered the vehicles of a table in which they did not know the heading of the names.
    if instance.account and named and named <= numbered.keys() and vehicles_at.keys().isdisjoint(numbered):
        draft.notes.append("its vehicles are numbered, and were taken in the order of the table of vehicles")
        vehicles_at = numbered
    for index, route in enumerate(routes):
        if id_key(route.vehicle) not in vehicles_at:
            cause = f"unknown vehicle {show(route.vehicle)}{suggestion(route.vehicle, vehicles_at)}"
            raise draft.error(("routes", index), cause)
    drivers: dict[int, int] = {}
    taken: set[int] = set()
    for index in sorted(range(len(routes)), key=lambda k: len(vehicles_at[id_key(routes[k].vehicle)])):
        name = routes[index].vehicle
        free = next((vehicle for vehicle in vehicles_at[id_key(name)] if vehicle not in taken), None)
        if free is None:
            raise draft.error(("routes", index), f"vehicle {show(name)} is repeated; a vehicle drives one route")
        drivers[index] = free
        taken.add(free)
    return [drivers[index] for index in range(len(routes))]


def _unknown_customer(name: str, instance: Instance) -> str:
    if any(name == id_key(instance.locations[place]) for v in instance.vehicles for place in v.depots):
        reloads = " except as a 'reload'" * any(vehicle.reload for vehicle in instance.vehicles)
        return f"unknown customer {show(name)}: that is a depot, which a route does not list{reloads}"
    return f"unknown customer {show(name)}{suggestion(name, (customer.id for customer in instance.customers))}"


def _visit(draft: Draft, keys: Keys, stop: StopEntry, position: int, customer: Customer, vehicle: int) -> Visit:
    if stop.placements is not None and len(stop.placements) != len(customer.items):
        cause = (
            f"has {len(stop.placements)} placements, but customer {show(customer.id)} has {len(customer.items)} items"
        )
        raise draft.error(keys, cause)
    only_backward = isinf(customer.inside(vehicle, False)) and not isinf(customer.inside(vehicle, True))
    reverse = only_backward if stop.reversed is None else stop.reversed
    return Visit(position, reverse, tuple(stop.placements) if stop.placements else None)
