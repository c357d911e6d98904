import random
from itertools import pairwise
from math import dist


def solve(instance, seed, time_limit, tries):
    """Cuts the map in two along a random line, and visits each half by nearest neighbour. Keeps the best of `tries`."""
    at = {place["id"]: (place["x"], place["y"]) for place in instance["locations"]}
    twice = [c["id"] for c in instance["customers"] if c.get("visits") == 2]
    once = [c["id"] for c in instance["customers"] if c["id"] not in twice]
    rng, depot, plans = random.Random(seed), instance["vehicles"][0]["start"], []
    for _ in range(tries):
        a, b = rng.gauss(0, 1), rng.gauss(0, 1)
        once.sort(key=lambda c: a * at[c][0] + b * at[c][1])
        tours = [[depot], [depot]]
        for tour, left in zip(tours, (once[: len(once) // 2] + twice, once[len(once) // 2 :] + twice), strict=True):
            while left:
                tour.append(min(left, key=lambda c: dist(at[tour[-1]], at[c])))
                left.remove(tour[-1])
        plans.append((sum(dist(at[p], at[q]) for tour in tours for p, q in pairwise([*tour, depot])), tours))
    _, best = min(plans)
    return {"routes": [{"vehicle": v["id"], "stops": t[1:]} for v, t in zip(instance["vehicles"], best, strict=True)]}
