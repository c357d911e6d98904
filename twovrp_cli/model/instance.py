"""An instance after validation. Locations, vehicles and customers refer to each other by position."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil, inf
from typing import Any, Literal, get_args

import numpy as np

from twovrp_cli.model.errors import InputError
from twovrp_cli.model.keys import declared, given, key
from twovrp_cli.model.metrics import METRICS, Floats
from twovrp_cli.model.terms import (
    Break,
    Link,
    Overtime,
    Pair,
    Reloading,
    Request,
    Shipment,
    joined,
)

Id = str | int
Objective = Literal["cost", "latency", "longest"]
OBJECTIVES = get_args(Objective)
COSTS = ("distance", "time")  # what `--cost` can make the cost of a route

# The distance inside a customer: one for all vehicles, or one by vehicle position. Infinity is "not allowed".
Inside = float | Mapping[int, float]


@dataclass(frozen=True, eq=False)
class Vehicle:
    id: Id
    start: int | None = 0  # with None the route begins at its first stop
    end: int | None = 0  # None is an open route
    capacity: tuple[float, ...] = key("capacity", (), "One limit, or one for each kind of load.")
    matrix: Floats | None = key("matrix", None, "Distances for this vehicle alone.")
    durations: Floats | None = key("matrix", None, "Travel times for this vehicle alone.")
    cost_matrix: Floats | None = key("matrix", None, "What it pays for on each road, in place of the distance.")
    cost_per_distance: float = key("amount", 1.0)
    cost_per_travel_time: float = key("amount", 0.0, "The cost of each unit of time that it spends driving.")
    cost_per_load: float = key(
        "amount", 0.0, "The cost of carrying one unit of the first kind of load over one unit of distance."
    )
    cost_per_time: float = key("amount", 0.0, "The cost of each unit of time from coming on duty until it finishes.")
    overtime: Overtime | None = key("overtime", None, "A further cost for each unit of time on duty beyond so many.")
    fixed_cost: float = key("amount", 0.0, "The cost of using the vehicle at all.")
    speed: tuple[Pair, ...] = key("speed", ((0.0, 1.0),), "Such as 2 or '25 km/h', or [from, speed] pairs from time 0.")
    shift: Pair = key("period", (0.0, inf), "When it leaves, and when it must be done.")
    floor: Pair | None = key("rectangle", None, "Length and width of the loading floor.")
    max_distance: float = key("limit", inf, "The longest route that it may drive, with distances inside customers.")
    max_travel_time: float = key("time limit", inf, "The longest that it may spend driving, inside customers too.")
    max_duration: float = key("time limit", inf, "The longest time from coming on duty until it finishes.")
    max_stops: int | None = key("whole", None, "The most customers that it may serve.")
    always_drives: bool = key("flag", False, "It goes from its start to its end even if it has no stops.")
    flexible_start: bool = key("flag", False, "It may come on duty at any time in its shift.")
    reload: Reloading | None = key(
        "reload", None, "Where it may reload. True means at its start, in no time, and without a limit."
    )
    breaks: tuple[Break, ...] = key("breaks", (), "In order of time.")
    min_breaks: int = key("whole", 0, "With any stops it takes its first so many breaks, however short its day is.")
    day: str | None = key("word", None, "The day on which it works. All vehicles have one, or none has.")
    skills: tuple[str, ...] = key("skills", (), "What it can do or has aboard.")
    extras: Mapping[str, Any] = key("texts", {}, "Further columns, such as the driver, which are only shown.")
    group: Id | None = None  # the id of the entry with `count` that it came from

    def __post_init__(self) -> None:
        if self.speed[1:] and (self.cost_per_travel_time or self.max_travel_time < inf):
            rule = "cost_per_travel_time" if self.cost_per_travel_time else "max_travel_time"
            raise InputError(f"vehicle {self.id}: '{rule}' cannot go with a 'speed' that changes during the day")
        if self.cost_per_travel_time and self.cost_per_load:
            raise InputError(f"vehicle {self.id}: 'cost_per_travel_time' cannot go with 'cost_per_load'")

    @property
    def pace(self) -> float:
        """The time that a unit of duration takes at its top speed."""
        return 1 / max(speed for _, speed in self.speed)

    @property
    def drives_when_idle(self) -> bool:
        return self.always_drives and None not in (self.start, self.end) and self.start != self.end

    @property
    def depots(self) -> tuple[int, ...]:
        """The locations where it starts, ends or may reload."""
        return *(place for place in (self.start, self.end) if place is not None), *(
            self.reload.at if self.reload else ()
        )

    @property
    def most_trips(self) -> float:
        return 1 if self.reload is None else inf if self.reload.limit is None else 1 + self.reload.limit

    def traits(self) -> Hashable:
        """All the rules that it has."""
        values = (getattr(self, found.name) for found in declared(Vehicle) if found.is_rule)
        return self.start, self.end, *(id(value) if isinstance(value, np.ndarray) else value for value in values)


@dataclass(frozen=True, eq=False)
class Customer:
    id: Id
    left: int
    right: int  # equal to `left` for a customer at one location
    forward: Inside = 0.0
    backward: Inside = 0.0
    demand: tuple[float, ...] = key("demand", (), "What each visit delivers.")
    visits: int = key("count", 1, "How many different vehicles must come.")
    vehicles: frozenset[int] | None = key("vehicles", None, "Only these may come.")
    penalty: Mapping[int, float] = key("amount by vehicle", {}, "An extra cost, by the vehicle that comes.")
    service: float = key("time", 0.0, "How long a visit takes.")
    window: Pair = key("period", (0.0, inf), "When service may begin.")
    items: tuple[Pair, ...] = key("rectangles", (), "Length and width of each.")
    pickup: tuple[float, ...] = key("demand", (), "What each visit collects, for the next reload or the end.")
    prize: float | None = key("amount", None, "It may be left out, at this cost.")
    priority: int | None = key("rank", None, "It may be left out if not all fit. Higher ones are served first.")
    windows: tuple[Pair, ...] = key("periods", (), "Instead of window: several, in order and apart.")
    late_penalty: float | None = key("amount", None, "Service may begin late, at this cost for each unit of time.")
    release: float = key("moment", 0.0, "When its goods are ready at the depot.")
    setup: float = key("time", 0.0, "Added to the service, unless the vehicle is at that location already.")
    patterns: tuple[tuple[str, ...], ...] = key("patterns", (), "Sets of days. It gets a visit on each day of one set.")
    skills: tuple[str, ...] = key("skills", (), "Only a vehicle with all of these may come.")
    stage: float | None = key("number", None, "Within a trip, the stages never go down.")
    goods: str | None = key("word", None, "The customers of one trip that have this all have the same.")
    split: bool = key("flag", False, "Its demand may be brought in several visits.")
    extras: Mapping[str, Any] = key("texts", {}, "Further columns, which are only copied to the plan.")
    usual_vehicle: frozenset[int] | None = key("habit", None, "Any other vehicle pays the cost of a change.")
    # Only `model.replanning` sets these.
    change_cost: float = 0.0
    kept: bool = False  # it stands for a vehicle's past, at the head of its route
    lag: float = 0.0  # by which the real service of a kept stop began later than its own
    shipped: tuple[float, ...] = ()  # as at the origin of a shipment, or if negative at its destination

    @property
    def depends_on_vehicle(self) -> bool:
        by_vehicle = isinstance(self.forward, Mapping) or isinstance(self.backward, Mapping)
        return by_vehicle or self.vehicles is not None or bool(self.penalty or self.change_cost)

    def terms(self, vehicle: int) -> tuple[bool, float, float, float]:
        """Whether the vehicle may come, its penalty, and its distances inside."""
        inside = self.inside(vehicle, False), self.inside(vehicle, True)
        return self.allows(vehicle), self.penalty.get(vehicle, 0.0) + self.cost_of_change(vehicle), *inside

    def cost_of_change(self, vehicle: int) -> float:
        return 0.0 if self.usual_vehicle is None or vehicle in self.usual_vehicle else self.change_cost

    def allows(self, vehicle: int) -> bool:
        return self.vehicles is None or vehicle in self.vehicles

    def suits(self, vehicle: Vehicle) -> bool:
        """Whether the vehicle has the skills, and works on one of its days."""
        on_its_day = not self.patterns or any(vehicle.day in pattern for pattern in self.patterns)
        return on_its_day and all(skill in vehicle.skills for skill in self.skills)

    @property
    def has_direction(self) -> bool:
        return self.left != self.right or self.forward != self.backward

    @property
    def is_divisible(self) -> bool:
        return self.split and any(self.demand)

    def with_amount(self, amount: float | None) -> "Customer":
        """As one visit sees it, which brings so much of the first kind of load."""
        if amount is None:
            return self
        return replace(self, demand=(amount, *(load * amount / self.demand[0] for load in self.demand[1:])))

    @property
    def fewest_visits(self) -> int:
        return min(map(len, self.patterns), default=self.visits)

    @property
    def most_visits(self) -> int:
        return max(map(len, self.patterns), default=self.visits)

    @property
    def periods(self) -> tuple[Pair, ...]:
        """Its windows, under whichever key they were given."""
        return self.windows or (self.window,)

    @property
    def hours(self) -> Pair:
        """The first and the last time at which service may start."""
        return self.periods[0][0], self.periods[-1][1] if self.late_penalty is None else inf

    def inside(self, vehicle: int, reverse: bool) -> float:
        distance = self.backward if reverse else self.forward
        return distance.get(vehicle, inf) if isinstance(distance, Mapping) else distance

    def ends(self, reverse: bool) -> tuple[int, int]:
        """The locations where it is entered and left."""
        return (self.right, self.left) if reverse else (self.left, self.right)


@dataclass(frozen=True)
class Reference:
    cost: float
    optimal: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A routing problem, made by `read`. Only `name`, `comment`, `objective`, `reference` and `notes` are public.

    Every matrix is C-ordered float64 with a zero diagonal, and infinity where there is no road.
    """

    locations: tuple[Id, ...]
    vehicles: tuple[Vehicle, ...]
    customers: tuple[Customer, ...]
    coordinates: Floats | None = None  # a row of x, y a location; longitude, latitude when `geographic`
    geographic: bool = False
    metric: str = "euclidean"
    matrix: Floats | None = None
    durations: Floats | None = None
    balance: int | None = key("whole", None, "The largest difference between two vehicles' counts of stops.")
    objective: Objective = key("objective", "cost")
    shipments: tuple[Shipment, ...] = key("shipments", (), "Loads that one vehicle takes from one customer to another.")
    links: tuple[Link, ...] = key("links", (), "Rules between two customers, on their times and their vehicles.")
    name: str = ""
    comment: str | None = None
    reference: Reference | None = None
    clock_times: bool = False  # times are minutes after midnight, and were written like 8:30
    notes: tuple[str, ...] = ()  # what the user should hear about how the file was read
    account: tuple[str, ...] = ()  # the first of the notes, which say what was read from a table
    location_extras: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)  # as a customer's, for depots
    distance_unit: str = ""  # where it is known. With "km", times are minutes, and with "m" seconds
    load_names: tuple[str, ...] = ()  # the heading of each kind of load, if they come from a table
    doubt: str | None = None  # about a unit of time. While it stands, having no plan proves nothing
    # With real roads: the longitudes and latitudes on the way from one location to another, where they can be had.
    leg_shape: Callable[[int, int], Floats | None] | None = None

    def __post_init__(self) -> None:
        if (strict := next((v for v in self.vehicles if v.min_breaks), None)) and self.may_wait:
            raise InputError(f"vehicle {strict.id}: 'min_breaks' cannot go with 'links' or 'max_ride'")

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.customers)} customers, {len(self.vehicles)} vehicles>"

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes that follow the account."""
        return self.notes[len(self.account) :]

    @cached_property
    def shipment_of(self) -> Mapping[int, Shipment]:
        """By the position of either end among the customers."""
        return {end: shipment for shipment in self.shipments for end in shipment[:2]}

    @cached_property
    def may_wait(self) -> bool:
        """Whether a vehicle may wait before a service for longer than its windows ask."""
        return bool(self.links) or any(shipment.max_ride < inf for shipment in self.shipments)

    def most_parts(self, position: int) -> int:
        """The visits that a method may make to a customer. A split order gets two more than its full loads."""
        customer = self.customers[position]
        if not customer.is_divisible:
            return customer.most_visits
        able = [v for k, v in enumerate(self.vehicles) if customer.allows(k) and customer.suits(v)]
        pairs = {pair for v in able for pair in zip(customer.demand, v.capacity, strict=False) if pair[1]}
        whole = customer.demand[0] if customer.demand[0].is_integer() else inf
        # Amounts that are whole may leave up to half of a vehicle empty.
        loads = (whole / max(int(whole * b / a), 1) if whole < inf and 0 < b < a else a / b for a, b in pairs)
        return int(min(ceil(max(loads, default=1)) + 2, sum(v.most_trips for v in able) or 1, whole))

    def matrix_of(self, vehicle: Vehicle) -> Floats | None:
        """The distances that are given for it, if any."""
        return self.matrix if vehicle.matrix is None else vehicle.matrix

    @cached_property
    def keys_in_use(self) -> frozenset[str]:
        """The declared rules that differ from their defaults anywhere."""
        entries = (self, *self.vehicles, *self.customers)
        rides = {"max_ride" for shipment in self.shipments if shipment.max_ride < inf}
        rides |= {"shipments" for customer in self.customers if customer.shipped}
        return frozenset(found.name for entry in entries for found, _ in given(entry) if found.is_rule) | rides

    @property
    def dimensions(self) -> int:
        """How many kinds of load there are; at least one."""
        loads = (*(v.capacity for v in self.vehicles), *(c.demand or c.pickup or c.shipped for c in self.customers))
        return max([1, *map(len, loads), *(len(shipment.amount) for shipment in self.shipments)])

    @property
    def axes(self) -> tuple[str, ...]:
        """The names of the columns of `coordinates`."""
        return () if self.coordinates is None else ("lon", "lat") if self.geographic else ("x", "y")

    @property
    def has_directions(self) -> bool:
        """Whether a plan must say which way some customer is passed."""
        return any(customer.has_direction for customer in self.customers)

    @cached_property
    def has_distances(self) -> bool:
        """If not, only the travel times are known, and a matrix of zeros stands for the distances."""
        matrices = {id(own): own for own in map(self.matrix_of, self.vehicles)}
        return self.durations is None or any(own is None or own.any() for own in matrices.values())

    @property
    def loaded(self) -> bool:
        """Whether anything is carried."""
        amounts = (*(c.demand + c.pickup for c in self.customers), *(shipment.amount for shipment in self.shipments))
        return any(map(any, amounts))

    @property
    def timed(self) -> bool:
        """Whether the instance says anything about time, so that a plan shows its clocks."""
        return (
            self.objective == "latency"
            or self.durations is not None
            or any(c.service or c.setup or c.release or c.periods != ((0, inf),) for c in self.customers)
            or any(
                v.cost_per_time or v.shift != (0, inf) or v.speed != ((0, 1),) or v.durations is not None
                for v in self.vehicles
            )
            or any(v.max_duration < inf or v.flexible_start or v.breaks or v.reload for v in self.vehicles)
            or any(link.gap for link in self.links)
            or not self.keys_in_use.isdisjoint({"overtime", "max_ride", "max_travel_time", "cost_per_travel_time"})
        )

    @property
    def in_minutes(self) -> bool:
        """Whether times are known to be minutes, so that drivers can be shown hours and minutes."""
        return self.clock_times or self.distance_unit == "km"

    @property
    def in_seconds(self) -> bool:
        return self.distance_unit == "m"

    @property
    def days(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(vehicle.day for vehicle in self.vehicles if vehicle.day is not None))

    def requests(self) -> list[Request]:
        """In the order of the customers, with a shipment in the place of its origin."""
        pairs = [*(found[:2] for found in self.shipments), *(link[:2] for link in self.links if link.together)]
        groups = joined(pairs)
        return [
            self._request(groups[position]) if position in groups else Request((position,), c.prize, c.priority, c.kept)
            for position, c in enumerate(self.customers)
            if position not in groups or groups[position][0] == position
        ]

    def _request(self, members: list[int]) -> Request:
        customers, shipment = [self.customers[member] for member in members], self.shipment_of.get(members[0])
        prizes = [own.prize for own in ([shipment] if shipment else customers) if own.prize is not None]
        priorities = [c.priority for c in customers if c.priority is not None]
        return Request(tuple(members), sum(prizes) if prizes else None, sum(priorities) if priorities else None)

    def distances(self, vehicle: Vehicle, origins: Any, destinations: Any) -> Floats:
        """The vehicle's distances between locations, paired as NumPy pairs indices."""
        origins, destinations = np.asarray(origins, np.intp), np.asarray(destinations, np.intp)
        matrix = self.matrix_of(vehicle)
        if matrix is not None:
            return matrix[origins, destinations]
        assert self.coordinates is not None
        x, y = self.coordinates.T
        if self.geographic and self.metric == "geo":
            x, y = y, x
        apart = METRICS[self.metric](x[origins], y[origins], x[destinations], y[destinations])
        return np.where(origins == destinations, 0.0, apart)

    def travel_times(self, vehicle: Vehicle, origins: Any, destinations: Any) -> Floats:
        """The vehicle's travel times at speed 1."""
        durations = self.durations if vehicle.durations is None else vehicle.durations
        if durations is None:
            return self.distances(vehicle, origins, destinations)
        return durations[np.asarray(origins, np.intp), np.asarray(destinations, np.intp)]

    def distance_matrix(self, vehicle: Vehicle) -> Floats:
        """All of the vehicle's distances. A given matrix is returned itself: do not write to it."""
        given = self.matrix_of(vehicle)
        if given is not None:
            return given
        everywhere = np.arange(len(self.locations))
        matrix = np.empty((len(everywhere), len(everywhere)))
        # A block of rows at a time, so that temporaries stay small beside the matrix.
        for rows in np.array_split(everywhere, 1 + matrix.size // 100_000):
            matrix[rows] = self.distances(vehicle, rows[:, None], everywhere)
        return matrix


def depots_of(vehicles: Iterable[Vehicle]) -> set[int]:
    return {place for vehicle in vehicles for place in vehicle.depots}
