"""What has become of each stop, in a plan that was made again."""

import re
from collections import defaultdict
from collections.abc import Iterable

from twovrp_cli.model.instance import Id
from twovrp_cli.model.result import Move, Revision, Route, Stop
from twovrp_cli.model.wording import vehicle_name

DONE, UNDER_WAY, NEW = "done", "under way", "new"


def joined(parts: Iterable[str]) -> str:
    return "; ".join(filter(None, parts))


def carriers(status: str) -> list[str]:
    """The vehicles that have the goods aboard, as the status calls them."""
    return re.split("(?:^|; ?)aboard ", status, flags=re.I)[1:]


class Statuses:
    def __init__(self, revision: Revision) -> None:
        self._now = revision.now
        self._moves: dict[Id, list[Move]] = defaultdict(list)
        self._aboard: dict[Id, list[Id]] = defaultdict(list)
        for move in revision.moves:
            self._moves[move.customer].append(move)
        for customer, vehicle in revision.aboard:
            self._aboard[customer].append(vehicle)

    def of_start(self, route: Route, leave_by: float | None) -> str:
        is_kept = route.stops and route.stops[0].kept
        return DONE if is_kept and (leave_by is None or self._is_past(leave_by)) else ""

    def of_end(self, route: Route) -> str:
        return DONE if self._is_past(route.end) else ""

    def of_stop(self, vehicle: Id, stop: Stop) -> str:
        state = (DONE if self._is_past(stop.end) else UNDER_WAY) if stop.kept else ""
        if stop.customer is None:
            return state
        sources = (move.from_ for move in self._moves[stop.customer] if move.to == vehicle)
        changes = (NEW if source is None else f"moved from {vehicle_name(source)}" for source in sources)
        return joined([state or next(changes, ""), *self._goods(stop.customer)])

    def of_left_out(self, customer: Id) -> str:
        sources = [move.from_ for move in self._moves[customer] if move.from_ is not None]
        return joined(self._goods(customer) or [f"taken off {vehicle_name(source)}" for source in sources])

    def _goods(self, customer: Id) -> list[str]:
        return [f"aboard {vehicle_name(vehicle)}" for vehicle in self._aboard[customer]]

    def _is_past(self, time: float | None) -> bool:
        return self._now is not None and time is not None and time <= self._now
