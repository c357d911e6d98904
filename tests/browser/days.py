"""Plans and screens for the tests of the page."""

import numpy as np

from twovrp_cli import check, read

PHONE, DESK = {"width": 360, "height": 740}, {"width": 1280, "height": 900}


def day(stops, vans, text="Back door", extras=None, shift=("6:00", None), left_out=0):
    """So many stops, dealt out by their direction from the depot."""
    points = np.random.default_rng(stops).normal((51.45, -2.59), 0.02, (stops, 2))
    points = sorted(points.tolist(), key=lambda point: np.arctan2(point[0] - 51.45, point[1] + 2.59))
    names = [f"{text} {k}" for k in range(stops)]
    own = [{"Phone": f"0117 496 {k:04}", text: text, **(extras or {})} for k in range(stops)]
    places = [{"id": name, "lat": lat, "lon": lon} for name, (lat, lon) in zip(names, points, strict=True)]
    orders = [{"id": name, "service": 5, "demand": 1, "prize": 99, "extras": own[k]} for k, name in enumerate(names)]
    vehicles = [{"id": text, "count": vans, "speed": "25 km/h", **({"shift": list(shift)} if shift else {})}]
    depot = {"id": text, "lat": 51.45, "lon": -2.59}
    instance = read({"name": text, "locations": [depot, *places], "vehicles": vehicles, "customers": orders})
    routes = [{"vehicle": text, "stops": part.tolist()} for part in np.array_split(names[left_out:], vans)]
    return check(instance, {"routes": routes})


def boxes(page, selector):
    """Of those that are shown."""
    found = page.locator(selector).evaluate_all("all => all.map(one => one.getBoundingClientRect())")
    return [box for box in found if box["width"] or box["height"]]
