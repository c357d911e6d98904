"""The flags of `solve`, checked once."""

from dataclasses import dataclass
from math import isfinite
from numbers import Integral, Real
from typing import Any

from twovrp_cli.model.errors import InputError
from twovrp_cli.model.machine import available_cores

# Each with its module in `solvers`.
METHODS = {
    "auto": "auto",
    "lns": "search.lns",
    "ks": "paper.ks",
    "ksh": "paper.ksh",
    "rndh": "paper.rndh",
    "exact": "exact",
}
WINDOWED = ("ksh", "rndh")  # the methods that use H(s,l)
DEFAULT_WINDOW = (5, 2)
# H(s,l) permutes 2s + 3 items, and its tables double with each.
LARGEST_SUBSET = 8


@dataclass(frozen=True)
class Settings:
    method: str = "auto"
    window: tuple[int, int] = DEFAULT_WINDOW
    iterations: int | None = None
    time_limit: float | None = None
    target: float | None = None
    seed: int = 0
    threads: int | None = None  # None is all cores
    prove: bool = False
    checkpoints: tuple[int, ...] = ()
    partial: bool = False
    fewest_vehicles: bool = False

    def __post_init__(self) -> None:
        if self.method not in tuple(METHODS):
            raise InputError(f"method: {self.method!r} is not one of {', '.join(METHODS)}")
        pair = isinstance(self.window, tuple | list) and len(self.window) == 2
        if not (pair and all(_is_whole(part, 1) for part in self.window) and self.window[0] <= LARGEST_SUBSET):
            raise InputError(f"window: needs S from 1 to {LARGEST_SUBSET} and L of at least 1, not {self.window!r}")
        for name, least in (("iterations", 1), ("seed", 0), ("threads", 1)):
            value = getattr(self, name)
            if not (_is_whole(value, least) or (value is None and name != "seed")):
                raise InputError(f"{name}: needs a whole number of at least {least}, not {value!r}")
            object.__setattr__(self, name, value and int(value))
        if self.time_limit is not None and not (_is_finite(self.time_limit) and self.time_limit > 0):
            raise InputError(f"time limit: needs a number of seconds above 0, not {self.time_limit!r}")
        if self.target is not None and not _is_finite(self.target):
            raise InputError(f"target: needs a cost, not {self.target!r}")
        object.__setattr__(self, "window", (int(self.window[0]), int(self.window[1])))

    @property
    def workers(self) -> int:
        return self.threads or available_cores()


def _is_whole(value: Any, least: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least


def _is_finite(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and isfinite(value)
