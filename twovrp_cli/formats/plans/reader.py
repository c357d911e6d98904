"""Reads a plan for `check` and `--start-from`. It may be partial or break rules."""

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
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.instance import Customer, Id, Instance
from twovrp_cli.model.plan import Entry, OnDuty, Plan, Reload, Rest, Visit
from twovrp_cli.model.result import Evaluation, Result
from twovrp_cli.model.wording import counted

PlanSource = Result | Evaluation | Mapping[str, Any] | Source


def _corner(value: Any) -> tuple[float, float]:
    x, y = values.pair(value, "[x, y]")
    return values.real(x), values.real(y)


class _Stop(BaseModel):
    # What else a result says about a stop is worked out anew, so other keys do not matter.
    model_config = ConfigDict(extra="ignore")

    customer: kinds.Id | None = None
    reload: kinds.Id | None = None
    break_number: kinds.Whole | None = Field(None, alias="break")
    reversed: bool | None = None
    placements: list[Annotated[tuple[float, float], PlainValidator(_corner)]] | None = Field(None, fail_fast=True)
    # These are checked only where they matter.
    start: Any = None
    amount: Any = None

    @model_validator(mode="before")
    @classmethod
    def _spelt_out(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return {"customer": data}
        known = ["customer", "reload", "break", "reversed", "placements"]
        for key in data.keys() - {*known, "start", "arrival", "amount"}:
            if hint := misspelling(key, known):
                raise ValueError(f"unknown key {show(key)}{hint}")
        given = [key for key in ("customer", "reload", "break") if data.get(key) is not None]
        if len(given) != 1:
            raise ValueError(
                "needs just one of 'customer', 'reload' and 'break'" if given else "the key 'customer' is missing"
            )
        return data


class _Route(BaseModel):
    vehicle: kinds.Id
    start: kinds.Time | None = None
    stops: list[_Stop] = Field(fail_fast=True)


class _Plan(BaseModel):
    routes: list[_Route] = Field(fail_fast=True)


def check_plan(source: PlanSource, instance: Instance, partial: bool = False) -> Evaluation:
    draft = _draft(source, instance)
    checked = evaluate(instance, plan := _plan(draft, _routes(draft), instance), partial)
    if draft.stated_cost is not None:
        draft.notes.append(sol.cost_note(draft.stated_cost, instance, plan, checked.cost))
    return replace(checked, notes=tuple(f"{draft.source}: {note}" for note in draft.notes))


def read_start(source: PlanSource, instance: Instance) -> tuple[Plan, tuple[str, ...]]:
    """A plan to start from, and notes on it. It may be older than the instance, and name what is gone."""
    draft = _draft(source, instance)
    plan = _plan(draft, _still_there(draft, _routes(draft), instance), instance)
    return plan, tuple(f"{draft.source}: {note}" for note in draft.notes)


def _still_there(draft: Draft, routes: list[_Route], instance: Instance) -> list[_Route]:
    vehicles, customers = vehicles_by_name(instance.vehicles), {id_key(c.id): c for c in instance.customers}
    driven = [route for route in routes if id_key(route.vehicle) in vehicles]

    def names(of: list[_Route]) -> list[Id]:
        return [stop.customer for route in of for stop in route.stops if stop.customer is not None]

    if not any(id_key(name) in customers for name in names(driven)):
        return routes  # it is the wrong file, and the first unknown name in it is the error
    if gone := [name for name in names(routes) if id_key(name) not in customers]:
        draft.notes.append(f"these stops of the old plan are gone from the instance, and were left out: {show(gone)}")
    if idle := [route.vehicle for route in routes if id_key(route.vehicle) not in vehicles]:
        draft.notes.append(f"these vehicles of the old plan are gone, so their stops are planned anew: {show(idle)}")
    places = set(map(id_key, instance.locations))
    for route in driven:
        breaks = min(len(instance.vehicles[vehicle].breaks) for vehicle in vehicles[id_key(route.vehicle)])
        kept, route.start = [], None
        for stop in route.stops:
            customer = None if stop.customer is None else customers.get(id_key(stop.customer))
            stop.start = None
            if customer and len(stop.placements or ()) != len(customer.items):
                stop.placements = None
            if (
                customer
                or (stop.reload is not None and id_key(stop.reload) in places)
                or stop.break_number in range(breaks)
            ):
                kept.append(stop)
        route.stops = kept
    return driven


def _draft(source: PlanSource, instance: Instance) -> Draft:
    if isinstance(source, Result | Evaluation | Mapping):
        return Draft(source if isinstance(source, Mapping) else source.to_dict(), "plan")
    return _read_file(source, instance)


def _routes(draft: Draft) -> list[_Route]:
    routes = validate(_Plan, draft.document, draft.source, draft.locate).routes
    limits.require_at_most(sum(len(route.stops) for route in routes), limits.VISITS, "stops", draft.source)
    return routes


def _plan(draft: Draft, routes: list[_Route], instance: Instance) -> Plan:
    drivers = _drivers(draft, routes, instance)
    customer_at = {id_key(customer.id): position for position, customer in enumerate(instance.customers)}
    place_at = {id_key(name): position for position, name in enumerate(instance.locations)}

    def entry(stop: _Stop, keys: Keys, vehicle: int) -> Entry:
        if stop.customer is not None:
            if (position := customer_at.get(id_key(stop.customer))) is None:
                raise draft.error(keys, _unknown_customer(id_key(stop.customer), instance))
            customer = instance.customers[position]
            return _visit(draft, keys, stop, position, customer, vehicle)._replace(
                amount=_figure(draft, (*keys, "amount"), stop.amount, values.real) if customer.is_divisible else None,
                start=_figure(draft, (*keys, "start"), stop.start, values.time) if instance.may_wait else None,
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


def _figure(draft: Draft, keys: Keys, given: Any, convert: Callable[[Any], float]) -> float | None:
    try:
        return None if given is None else convert(given)
    except ValueError as error:
        raise draft.error(keys, str(error)) from None


def _read_file(path: Source, instance: Instance) -> Draft:
    source, text = source_name(path), file_content(path, notes := list[str]())
    if not isinstance(text, str):
        if text[0].roles:
            raise InputError(f"{source}: is a map, which is not read as a plan; give the plan as .xlsx, CSV or JSON")
        return read_edited(text, instance)
    if not is_keyed(text) and sol.SIGN.search(text):
        draft = sol.read_sol(text, source, instance)
    elif res.SIGN.match(text):
        draft = res.read_res(text, source, instance)
    elif is_keyed(text) or is_named_keyed(source):
        draft = Draft(load_keyed(text, source), source)
    else:
        draft = read_edited([text_grid(text, source, is_plan_heading, [])], instance)
    return replace(draft, notes=notes + draft.notes)


def _drivers(draft: Draft, routes: list[_Route], instance: Instance) -> list[int]:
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


def _visit(draft: Draft, keys: Keys, stop: _Stop, position: int, customer: Customer, vehicle: int) -> Visit:
    if stop.placements is not None and len(stop.placements) != len(customer.items):
        cause = (
            f"has {len(stop.placements)} placements, but customer {show(customer.id)} has {len(customer.items)} items"
        )
        raise draft.error(keys, cause)
    only_backward = isinf(customer.inside(vehicle, False)) and not isinf(customer.inside(vehicle, True))
    reverse = only_backward if stop.reversed is None else stop.reversed
    return Visit(position, reverse, tuple(stop.placements) if stop.placements else None)
