"""A small map for the tests of real roads."""

from itertools import product

SIDE, STEP = 4, 0.005  # streets each way, and the degrees between them, on the equator
BLOCK = 0.5556  # km


def town():
    """A grid whose southern street runs only eastwards, and a lane on an island to the east."""
    nodes = {1 + SIDE * x + y: (STEP * x, STEP * y) for x, y in product(range(SIDE), repeat=2)}
    nodes |= {90: (0.03, 0), 91: (0.03, 0.005)}
    ways = [[1 + SIDE * x + y for x in range(SIDE)] for y in range(SIDE)]
    ways += [*map(list, zip(*ways, strict=True)), [90, 91]]
    lines = [f'<node id="{k}" version="1" lon="{10 + lon}" lat="{lat}"/>' for k, (lon, lat) in nodes.items()]
    for number, way in enumerate(ways, 1):
        tags = {"highway": "residential", "name": f"Street {number}", "oneway": "yes" if number == 1 else "no"}
        parts = [*(f'<nd ref="{k}"/>' for k in way), *(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items())]
        lines.append(f'<way id="{number}" version="1">{"".join(parts)}</way>')
    return '<?xml version="1.0"?>\n<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>\n"
