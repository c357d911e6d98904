"""VROOM, at the deepest of its exploration levels that ends in time."""

from time import perf_counter
from typing import Any

import numpy as np

from twovrp_cli.peers.encoding import TIMED_BY_OTHERS, Client, Encoding, Found


def check(encoding: Encoding) -> None:
    encoding.require_none_of("max_duration", "reload", "release", "prize", *TIMED_BY_OTHERS)


def search(encoding: Encoding, seconds: float, seed: int) -> Found:
    """Ties are skills. VROOM ends by itself, so each exploration level is a run of its own, with its own time."""
    import vroom

    ends = {end for shipment in encoding.shipments for end in shipment[:2]}
    ties = sorted({client.vehicles for client in encoding.clients}, key=sorted)

    def window(limits: tuple[int, int | None]) -> vroom.TimeWindow:
        return vroom.TimeWindow(limits[0], 2**31 if limits[1] is None else limits[1])

    def timing(client: Client) -> dict[str, Any]:
        return {"default_service": client.service, "time_windows": [window(client.window)]} if encoding.timed else {}

    found = []
    for level in range(6):
        problem = vroom.Input()
        for roads, (costs, durations) in enumerate(zip(encoding.costs, encoding.durations, strict=True)):
            problem.set_costs_matrix(str(roads), costs.astype(np.uint32))
            problem.set_durations_matrix(str(roads), (durations if encoding.timed else costs).astype(np.uint32))
        for number, van in enumerate(encoding.vans):
            skills = {skill for skill, tie in enumerate(ties) if number in tie}
            shift = window(van.shift) if encoding.timed else None
            prices = vroom.VehicleCosts(fixed=van.fixed)
            problem.add_vehicle(
                vroom.Vehicle(number, van.start, van.end, str(van.roads), van.capacity, skills, shift, costs=prices)
            )
        for number, client in enumerate(encoding.clients):
            load = {"delivery": vroom.Amount(client.demand), "skills": {ties.index(client.vehicles)}}
            if number not in ends:
                problem.add_job(vroom.Job(number, client.place, **load, **timing(client)))
        for *pair, amount in encoding.shipments:
            steps = (
                vroom.ShipmentStep(end, encoding.clients[end].place, **timing(encoding.clients[end])) for end in pair
            )
            problem.add_shipment(*steps, vroom.Amount(amount))
        began = perf_counter()
        solution = problem.solve(exploration_level=level, nb_threads=1)
        took = perf_counter() - began
        if took > seconds:
            break
        jobs = solution.routes.query("type in ('job', 'pickup', 'delivery')").groupby("vehicle_id")["id"]
        found.append((took, encoding.plan({int(van): ids.astype(int).tolist() for van, ids in jobs})))
    return found
