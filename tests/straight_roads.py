"""A map file without OSRM, which needs Python 3.12: its streets are real, and its ways are straight."""

import numpy as np

from twovrp_cli.formats.roads.network import Network


class StraightRoads(Network):
    page = 1000

    def table(self, points, sources, destinations):
        points = np.array(points)
        metres = 1e5 * np.linalg.norm(points[sources, None] - points[destinations], axis=2)
        return {"distances": metres, "durations": metres / 10, "sources": [{"distance": 0}] * len(sources)}

    def route(self, origin, destination):
        return {"routes": [{"geometry": {"coordinates": [origin, destination]}}]}


def use_straight_roads(monkeypatch, folder):
    monkeypatch.setattr("twovrp_cli.formats.roads.local.LocalMap", StraightRoads)
    monkeypatch.setattr("twovrp_cli.formats.roads.streets.cache_root", lambda: folder)
