"""Small but rich vehicle routing. The names in `__all__` are the interface; every other module is internal."""

from twovrp_cli.api import check, read, solve
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Result

__all__ = ["InputError", "Instance", "Result", "check", "read", "solve"]
