"""The naive twin of both packers, and random loads for it."""

from itertools import product


def fits_on_grid(floor, items):
    """Whole numbers only: try every item in every cell."""
    length, width = floor
    options = [
        [
            sum(1 << (x + i) * width + y + j for i, j in product(range(a), range(b)))
            for x, y in product(range(length - a + 1), range(width - b + 1))
        ]
        for a, b in sorted(items, key=lambda item: -item[0] * item[1])
    ]
    taken = {0}
    for masks in options if sum(a * b for a, b in items) <= length * width else [[]]:
        taken = {cells | mask for cells in taken for mask in masks if not cells & mask}
    return bool(taken)


def tight_load(rng, most):
    """A small floor, and up to `most` items that nearly fill it."""
    length, width = rng.randint(4, 7), rng.randint(4, 6)
    while True:
        items = [(rng.randint(1, length - 1), rng.randint(1, width - 1)) for _ in range(rng.randint(2, most))]
        if 0.8 <= sum(a * b for a, b in items) / (length * width) <= 1.02:
            return (length, width), items


def scaled(pairs, unit):
    """As a user would write them in another unit: 0.3, not 0.30000000000000004."""
    return tuple((float(f"{a * unit:.12g}"), float(f"{b * unit:.12g}")) for a, b in pairs)


# It fills a floor of 5 by 5, and no straight cut splits it.
PINWHEEL = [(3, 2), (3, 2), (2, 3), (2, 3), (1, 1)]
