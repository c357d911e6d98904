"""The fields and types of TSPLIB and VRPLIB that we know, and their numbers for no limit."""

from math import inf

from twovrp_cli.formats.benchmarks.lines import Line
from twovrp_cli.formats.document import values
from twovrp_cli.formats.validation import show

# What we write for a limit that is none. Other readers need a number that fits in 64 bits once they have scaled it.
NO_LIMIT = 999_999_999_999
# Each is one value for the whole fleet, or a section with a row for each vehicle.
VEHICLE_FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "cost_per_distance",
}
ROUTE_LIMITS = ("DISTANCE", "VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE")
ALLOWED, RELOADS = "VEHICLES_ALLOWED_CLIENTS_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION"
PAIRED = "PICKUP_AND_DELIVERY_SECTION"
_FLEET_VALUES = (*VEHICLE_FIELDS, *ROUTE_LIMITS[1:], "VEHICLES_MAX_RELOADS")
_NODE_VALUES = ("SERVICE_TIME", "RELEASE_TIME")
_NODE_TABLES = ("NODE_COORD", "DISPLAY_DATA", "DEMAND", "LINEHAUL", "BACKHAUL", "TIME_WINDOW", "PRIZE")
PER_VEHICLE = (*(f"{name}_SECTION" for name in (*_FLEET_VALUES, "VEHICLES_DEPOT")), ALLOWED, RELOADS)
PER_NODE = (*(f"{name}_SECTION" for name in (*_NODE_VALUES, *_NODE_TABLES)), PAIRED)
KNOWN = frozenset(
    (
        *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "DISTANCE", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
        *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "SCALE", "DEPOT_SECTION"),
        *_FLEET_VALUES,
        *_NODE_VALUES,
        *PER_VEHICLE,
        *PER_NODE,
    )
)

TOURS = ("TSP", "ATSP", "TSPTW", "PDTSP")
CAPACITATED = ("CVRP", "ACVRP", "DCVRP", "CVRPTW", "OVRP", "CCVRP", "HFVRP", "HVRP", "VRPB")
SHIPMENTS, PICKUPS = ("PDPTW", "PDTSP"), ("VRPSPD", "VRPSPDTW", "VRPMPD")
# Their letters also stand for problems that we cannot model, such as split deliveries, so each needs its section.
MARKED_BY = {
    **dict.fromkeys(("SDVRP", "SDVRPTW"), ALLOWED),
    **dict.fromkeys(("MTVRP", "MTVRPTW", "MTVRPTWR"), RELOADS),
    **dict.fromkeys(("PCVRP", "PCVRPTW"), "PRIZE_SECTION"),
}
TYPES = (*TOURS, *CAPACITATED, *SHIPMENTS, *PICKUPS, *MARKED_BY, "VRP", "VRPTW", "MDVRP", "MDVRPTW")


def unlimited(word: str) -> float:
    """A number, where ours for no limit becomes the document's."""
    return values.BOUNDLESS if (number := values.finite(word)) == NO_LIMIT else number


def ceiling(word: str) -> float:
    return values.ceiling(unlimited(word))


def limit(word: str) -> float:
    if (number := unlimited(word)) <= 0:
        raise ValueError(f"needs a number above 0, not {word}; for no limit leave it out")
    return number


def window(row: Line, opens: float, closes: float) -> list[float | None]:
    if closes < opens:
        raise row.error(f"the window closes at {show(closes)}, before it opens at {show(opens)}")
    return [opens, None if closes == inf else closes]
