"""How large an input may be. docs/limits.md states the same figures."""

from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance

FILE_BYTES = 200_000_000
# YAML, tables and workbooks cost far more time and memory a byte than JSON does.
YAML_CHARACTERS = 30_000_000
TABLE_CELLS = 10_000_000
TABLE_ROWS = 60_000  # of a table that is no list of pairs of places
LINES = 5_000_000
NESTING = 32
ALIASED_VALUES = 5_000_000
LOCATIONS = 12_000
CUSTOMERS = 12_000
VEHICLES = 5_000
VISITS = 50_000
DIMENSIONS = 32
ITEMS = 50_000
SPEEDS = 1_440
WINDOWS = BREAKS = 100
PATTERNS = 1_000
LINKS = 12_000
PRIORITY = 1_000
DAYS = 62  # a set of days is the bits of one integer
# The solvers hold a term for each pair of a visit and a kind of vehicle.
PAIRS = 5_000_000
# Past this a sum in floating point no longer notices a whole unit.
NUMBER = 1e15


def require_at_most(count: int, limit: int, what: str, where: str) -> None:
    if count > limit:
        raise InputError(f"{where}: {count:,} {what} are more than the limit of {limit:,}")


def check_size(instance: Instance, source: str) -> None:
    visits = sum(map(instance.most_parts, range(len(instance.customers))))
    require_at_most(visits, VISITS, "visits", source)
    items = sum(customer.most_visits * len(customer.items) for customer in instance.customers)
    require_at_most(items, ITEMS, "items", source)
    choosy = [customer for customer in instance.customers if customer.depends_on_vehicle]
    if len(instance.vehicles) * visits > PAIRS:
        kinds = {(v.traits(), hash(tuple(c.terms(k) for c in choosy))) for k, v in enumerate(instance.vehicles)}
        require_at_most(len(kinds) * visits, PAIRS, "pairs of a visit and a kind of vehicle", source)
