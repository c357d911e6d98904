"""An instance in the making, with a hidden plan round which its rules are fitted."""

from math import dist

import numpy as np

from twovrp_cli.generators.common import Document, locations
from twovrp_cli.model.instance import Vehicle
from twovrp_cli.model.timetable import arrival

SIDE = 1000


class Draft:
    """An instance in the making, with the hidden plan that it must keep feasible."""

    def __init__(self, n: int, random: np.random.Generator) -> None:
        self.random = random
        depot = random.integers(SIDE // 4, 3 * SIDE // 4, 2).tolist()
        self.points: list[list[int]] = [depot, *random.integers(0, SIDE, (n, 2)).tolist()]
        self.vehicles: list[Document] = [{"id": "A", "start": 1}, {"id": "B", "start": 1}]
        self.customers: list[Document] = [{"id": node} for node in range(2, n + 2)]
        self.keys: Document = {}
        self.routes = [self._nearest_first(half) for half in self._halves()]

    def _halves(self) -> list[list[Document]]:
        """Two sides of a random line, blurred so that they overlap."""
        across = np.array(self.points[1:]) @ self.random.normal(size=2)
        order = np.argsort(across + self.random.normal(0, across.std(), len(across)))
        return [[self.customers[customer] for customer in half] for half in np.array_split(order, 2)]

    def _nearest_first(self, waiting: list[Document]) -> list[Document]:
        route, here = [], self.points[0]
        while waiting:
            route.append(waiting.pop(int(np.argmin([dist(here, self.point(other["id"])) for other in waiting]))))
            here = self.point(route[-1]["id"])
        return route

    def point(self, location: int) -> list[int]:
        return self.points[location - 1]

    def add_location(self, point: list[int]) -> int:
        self.points.append(point)
        return len(self.points)

    def whole(self, least: float, most: float) -> int:
        return int(self.random.integers(round(least), round(most), endpoint=True))

    def chance(self, probability: float) -> bool:
        return bool(self.random.random() < probability)

    def fleet(self) -> list[tuple[Document, list[Document]]]:
        return list(zip(self.vehicles, self.routes, strict=True))

    @property
    def spacing(self) -> float:
        """About the length of one leg, which scales prices and times."""
        return SIDE / len(self.customers) ** 0.5

    def timetable(self, vehicle: Document, route: list[Document]) -> list[float]:
        """The hidden route's starts of service, then its return."""
        driver = Vehicle(0, speed=tuple(vehicle.get("speed", [(0, 1)])))
        durations = self.keys.get("durations")

        def drive(clock: float, origin: int, destination: int) -> float:
            straight = dist(self.point(origin), self.point(destination))
            return arrival(driver, clock, durations[origin - 1][destination - 1] if durations else straight)

        times, clock, here = [], 0.0, vehicle["start"]
        for customer in route:
            times.append(drive(clock, here, customer["id"]))
            clock = (
                arrival(driver, times[-1], customer.get("forward", 0))
                + customer.get("service", 0)
                + customer.get("setup", 0)
            )
            here = customer.get("right", customer["id"])
        return [*times, drive(clock, here, vehicle["start"])]

    def document(self, name: str) -> Document:
        places = locations(np.array(self.points))
        return {"name": name, "locations": places, **self.keys, "vehicles": self.vehicles, "customers": self.customers}
