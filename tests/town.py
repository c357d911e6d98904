"""A small map for the tests of real roads."""

from itertools import product
from xml.sax.saxutils import quoteattr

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


def at(x, y):
    """The latitude and the longitude, so many blocks east and north of the corner."""
    return round(STEP * y, 7), round(10 + STEP * x, 7)


def house(x, y, street, number, **more):
    """A node with an address. Keywords are further parts of it, such as `city`."""
    tags = {"street": street, "housenumber": number} | more
    return x, y, {f"addr:{key}": value for key, value in tags.items() if value is not None}


def town_with(points, rest=""):
    """The town with these tagged nodes, whose ids count from 1000. `rest` is XML for further ways and relations."""
    lines = []
    for number, (x, y, tags) in enumerate(points, 1000):
        parts = "".join(f"<tag k={quoteattr(key)} v={quoteattr(str(value))}/>" for key, value in tags.items())
        lines.append('<node id="{}" version="1" lat="{}" lon="{}">{}</node>\n'.format(number, *at(x, y), parts))
    return town().replace("<way ", "".join(lines) + "<way ", 1).replace("</osm>", f"{rest}</osm>")
