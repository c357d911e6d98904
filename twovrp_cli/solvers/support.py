"""What a method declares that it can solve, and the one place where that is compared with a problem."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from twovrp_cli.kernels.problem import Problem
from twovrp_cli.solvers.features import Feature, features_of

# The two-vehicle problem as the paper states it.
PAPER_MODEL = (
    Feature.UNLIKE_VEHICLES,
    Feature.OPEN_ROUTES,
    Feature.END_DEPOTS,
    Feature.ASYMMETRY,
    Feature.STREETS,
    Feature.INSIDE,
    Feature.SECOND_VISITS,
    Feature.BALANCE,
    Feature.CAPACITY,
    Feature.FIXED_COST,
    Feature.PENALTY,
)
# The variants for which Held-Karp and H(s,l) have been extended.
PAPER_VARIANTS = (
    Feature.THIRD_VISITS,
    Feature.LATENCY,
    Feature.LONGEST,
    Feature.WINDOWS,
    Feature.SHIFTS,
    Feature.TIME_COST,
    Feature.CHANGING_SPEEDS,
    Feature.LOAD_COST,
    Feature.FLOORS,
)
WORKING_DAY = (
    *(Feature.FREE_START, Feature.DAYS, Feature.PARTIAL),
    *("max_distance", "max_duration", "max_stops", "always_drives", "flexible_start", "reload", "breaks", "shipments"),
    *("pickup", "prize", "priority", "windows", "late_penalty", "release", "setup", "patterns"),
    *("max_travel_time", "min_breaks"),
)

LINKING = ("stage", "goods", "overtime", "max_ride", "links", "split")


class Support(NamedTuple):
    features: Collection[str]  # all that it knows; it is never given a problem with any other
    # What else keeps it from a problem, such as its size, in words that follow "does not cover".
    limit: Callable[[Problem], str | None] = lambda problem: None
    purpose: str = ""  # what it is for, where that helps to understand a refusal

    def unknown_features(self, problem: Problem) -> list[str]:
        return [feature for feature in features_of(problem) if feature not in self.features]

    def obstacle(self, problem: Problem) -> str | None:
        """What the method does not cover, or None if it can take the problem."""
        return " or ".join(self.unknown_features(problem)) or self.limit(problem)

    def covers(self, problem: Problem) -> bool:
        return self.obstacle(problem) is None
