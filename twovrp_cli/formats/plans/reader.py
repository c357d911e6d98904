"""Reads a plan for `check` and `--start-from`. It may be partial or break rules."""

from collections.abc import Mapping
from dataclasses import replace
from math import isinf
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, model_validator

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import kinds, values
from twovrp_cli.formats.document.builder import vehicles_by_name
from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import PathLike, read_bytes, source_name
from twovrp_cli.formats.keyed.syntax import is_keyed, is_named_keyed, load_keyed
from twovrp_cli.formats.plans import sol
from twovrp_cli.formats.plans.plan_table import is_plan_heading, read_plan_table
from twovrp_cli.formats.tables.table import as_table, text_grid, workbook_grid
from twovrp_cli.formats.tables.workbook import is_workbook
from twovrp_cli.formats.text import decode
from twovrp_cli.formats.validation import Keys, show, suggestion, validate
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.plan import Plan, Visit
from twovrp_cli.model.result import Evaluation, Result

PlanSource = Result | Mapping[str, Any] | PathLike


def _corner(value: Any) -> tuple[float, float]:
    x, y = values.pair(value, "[x, y]")
    return values.real(x), values.real(y)


class _Stop(BaseModel):
    # What a result says about a stop's time or load is worked out anew, so other keys do not matter.
    model_config = ConfigDict(extra="ignore")

    customer: kinds.Id
    reversed: bool | None = None
    placements: list[Annotated[tuple[float, float], PlainValidator(_corner)]] | None = Field(None, fail_fast=True)

    @model_validator(mode="before")
    @classmethod
    def _spelt_out(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return {"customer": data}
        for key in data.keys() - {*cls.model_fields, "start"}:
            if (hint := suggestion(key, cls.model_fields)).endswith("?"):
                raise ValueError(f"unknown key {show(key)}{hint}")
        return data


class _Route(BaseModel):
    vehicle: kinds.Id
    stops: list[_Stop] = Field(fail_fast=True)


class _Plan(BaseModel):
    routes: list[_Route] = Field(fail_fast=True)


def check_plan(source: PlanSource, instance: Instance) -> Evaluation:
    draft = _draft(source, instance)
    checked = evaluate(instance, plan := _plan(draft, _routes(draft), instance))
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
    if not any(id_key(stop.customer) in customers for route in driven for stop in route.stops):
        return routes  # it is the wrong file, and the first unknown name in it is the error
    if gone := [stop.customer for route in routes for stop in route.stops if id_key(stop.customer) not in customers]:
        draft.notes.append(f"these stops of the old plan are gone from the instance, and were left out: {show(gone)}")
    if idle := [route.vehicle for route in routes if id_key(route.vehicle) not in vehicles]:
        draft.notes.append(f"these vehicles of the old plan are gone, so their stops are planned anew: {show(idle)}")
    for route in driven:
        route.stops = [stop for stop in route.stops if id_key(stop.customer) in customers]
        for stop in route.stops:
            if len(stop.placements or ()) != len(customers[id_key(stop.customer)].items):
                stop.placements = None
    return driven


def _draft(source: PlanSource, instance: Instance) -> Draft:
    if isinstance(source, Result | Mapping):
        return Draft(source.to_dict() if isinstance(source, Result) else source, "plan")
    return _read_file(source, instance)


def _routes(draft: Draft) -> list[_Route]:
    routes = validate(_Plan, draft.document, draft.source, draft.locate).routes
    limits.require_at_most(sum(len(route.stops) for route in routes), limits.VISITS, "stops", draft.source)
    return routes


def _plan(draft: Draft, routes: list[_Route], instance: Instance) -> Plan:
    drivers = _drivers(draft, routes, instance)
    customer_at = {id_key(customer.id): position for position, customer in enumerate(instance.customers)}
    plan: list[tuple[Visit, ...]] = [()] * len(instance.vehicles)
    for index, (vehicle, route) in enumerate(zip(drivers, routes, strict=True)):
        visits = []
        for order, stop in enumerate(route.stops):
            keys = ("routes", index, "stops", order)
            if (position := customer_at.get(id_key(stop.customer))) is None:
                raise draft.error(keys, _unknown_customer(id_key(stop.customer), instance))
            visits.append(_visit(draft, keys, stop, position, instance.customers[position], vehicle))
        plan[vehicle] = tuple(visits)
    return tuple(plan)


def _read_file(path: PathLike, instance: Instance) -> Draft:
    source, data = source_name(path), read_bytes(path)
    if is_workbook(data):
        return read_plan_table(as_table(workbook_grid(data, source, is_plan_heading, []), is_plan_heading))
    text = decode(data, source)
    if not is_keyed(text) and sol.SIGN.search(text):
        return sol.read_sol(text, source, instance)
    if is_keyed(text) or is_named_keyed(source):
        return Draft(load_keyed(text, source), source)
    return read_plan_table(as_table(text_grid(text, source, is_plan_heading, []), is_plan_heading))


def _drivers(draft: Draft, routes: list[_Route], instance: Instance) -> list[int]:
    """The vehicle of each route. A group's id takes a member that no other route names."""
    vehicles_at = vehicles_by_name(instance.vehicles)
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
    if any(name == id_key(instance.locations[v.start]) for v in instance.vehicles):
        return f"unknown customer {show(name)}: that is a depot, which a route does not list"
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
