"""Searches for a way to stand rectangles on a floor, for plans that come without placements. Plain Python."""

import random
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import fsum, inf

from twovrp_cli.model.terms import LIMIT_TOLERANCE, Pair

Layout = list[Pair]

# The exact search always finishes on so many items. On more it has a budget of placements, and then is not tried.
HANDFUL, MOST_SEARCHED, BUDGET = 7, 14, 30_000
# The shuffled orders that the heuristic tries, times the number of items.
SHUFFLE_WORK = 20_000


class GaveUp(Exception):
    """No layout was found, although one may exist."""


def find_layout(floor: Pair, items: Sequence[Pair]) -> Layout | None:
    """A corner for each item, or None if there is provably no layout. Raises GaveUp otherwise."""
    length, width = (side * (1 + 0.75 * LIMIT_TOLERANCE) for side in floor)
    if _is_ruled_out(length, width, items):
        return None
    for order in _sorted_orders(items):
        if (layout := _best_fit_both_ways(floor, items, order)) is not None:
            return layout
    if len(items) <= MOST_SEARCHED:
        search = _CornerSearch(length, width, items)
        layout = search.run()
        if layout is not None or search.budget > 0:
            return layout
    for order in _shuffled_orders(items):
        if (layout := _best_fit_both_ways(floor, items, order)) is not None:
            return layout
    raise GaveUp


def _is_ruled_out(length: float, width: float, items: Sequence[Pair]) -> bool:
    """Items that span more than half of one side stand in a row along the other."""
    return (
        any(a > length or b > width for a, b in items)
        or fsum(a * b for a, b in items) > length * width
        or fsum(a for a, b in items if 2 * b > width) > length
        or fsum(b for a, b in items if 2 * a > length) > width
    )


def _sorted_orders(items: Sequence[Pair]) -> Iterator[list[int]]:
    for keys in zip(*[(a * b, a + b, a, b) for a, b in items], strict=True) if items else [()]:
        yield [i for *_, i in sorted(zip(keys, items, range(len(items)), strict=True), reverse=True)]


def _shuffled_orders(items: Sequence[Pair]) -> Iterator[list[int]]:
    """Larger items still tend to come first."""
    rng = random.Random(0)
    for _ in range(SHUFFLE_WORK // len(items)):
        yield sorted(range(len(items)), key=lambda i: -sum(items[i]) * rng.uniform(0.5, 1))


def _best_fit_both_ways(floor: Pair, items: Sequence[Pair], order: list[int]) -> Layout | None:
    if (layout := _best_fit(floor, items, order)) is not None:
        return layout
    mirrored = _best_fit((floor[1], floor[0]), [(b, a) for a, b in items], order)
    return None if mirrored is None else [(x, y) for y, x in mirrored]


def _best_fit(floor: Pair, items: Sequence[Pair], order: list[int]) -> Layout | None:
    """Load from x = 0 on. The least filled lane takes the item that matches it best, beside its fuller neighbour."""
    length, width = floor
    hair = 1e-13 * min(floor)
    lanes = [(0.0, 0.0, width)]  # filled to, from y, to y
    layout = [(0.0, 0.0)] * len(items)
    waiting = list(order)
    while waiting:
        at = lanes.index(min(lanes))
        x, begin, end = lanes[at]
        before, after = (lanes[i][0] if 0 <= i < len(lanes) else length for i in (at - 1, at + 1))
        scores = {}
        for i in waiting:
            a, b = items[i]
            if a <= length - x + hair and b <= end - begin + hair:
                fills = b >= end - begin - hair
                levels = (before, after) if fills else (max(before, after),)
                scores[i] = 2 * fills + any(abs(x + a - level) <= hair for level in levels)
        if scores:
            best = max(scores, key=scores.__getitem__)
            waiting.remove(best)
            a, b = items[best]
            if scores[best] >= 2:
                layout[best], parts = (x, begin), [(x + a, begin, end)]
            elif before >= after:
                layout[best], parts = (x, begin), [(x + a, begin, begin + b), (x, begin + b, end)]
            else:
                layout[best], parts = (x, end - b), [(x, begin, end - b), (x + a, end - b, end)]
        elif len(lanes) == 1:
            return None
        else:
            parts = [(min(before, after), begin, end)]
        lanes = _merged(lanes[:at] + parts + lanes[at + 1 :], hair)
    return layout


def _merged(lanes: list[tuple[float, float, float]], hair: float) -> list[tuple[float, float, float]]:
    merged = lanes[:1]
    for x, begin, end in lanes[1:]:
        if abs(x - merged[-1][0]) <= hair:
            merged[-1] = (max(x, merged[-1][0]), merged[-1][1], end)
        else:
            merged.append((x, begin, end))
    return merged


class _CornerSearch:
    """Any layout can be built by putting each item into a corner of the staircase around the earlier ones."""

    def __init__(self, length: float, width: float, items: Sequence[Pair]) -> None:
        self.length, self.width, self.items = length, width, items
        self.budget = inf if len(items) <= HANDFUL else BUDGET
        self.dead_ends: set[tuple[tuple[Pair, ...], tuple[Pair, ...]]] = set()

    def run(self) -> Layout | None:
        sizes = sorted(self.items, key=lambda size: (size[0] * size[1], size), reverse=True)
        placed = self._extend([(0.0, 0.0)], tuple(sizes))
        if placed is None:
            return None
        corners = {size: [corner for other, corner in placed if other == size] for size in sizes}
        return [corners[size].pop() for size in self.items]

    def _extend(self, staircase: list[Pair], waiting: tuple[Pair, ...]) -> list[tuple[Pair, Pair]] | None:
        """The size and corner of each waiting item."""
        if not waiting:
            return []
        self.budget -= 1
        options = {size: [c for c in staircase if self._fits(size, c)] for size, _ in groupby(waiting)}
        corners = tuple(sorted({corner for found in options.values() for corner in found}))
        ceilings = (self.width, *(y for _, y in corners))
        free = sum((self.length - x) * (ceiling - y) for (x, y), ceiling in zip(corners, ceilings, strict=False))
        if not all(options.values()) or free < sum(a * b for a, b in waiting) or (corners, waiting) in self.dead_ends:
            return None
        for size, found in options.items():
            at = waiting.index(size)
            for x, y in found:
                if self.budget <= 0:
                    return None
                rest = self._extend(_raised(corners, x + size[0], y + size[1]), waiting[:at] + waiting[at + 1 :])
                if rest is not None:
                    return [*rest, (size, (x, y))]
        self.dead_ends.add((corners, waiting))
        return None

    def _fits(self, size: Pair, corner: Pair) -> bool:
        return corner[0] + size[0] <= self.length and corner[1] + size[1] <= self.width


def _raised(corners: Sequence[Pair], x_end: float, y_end: float) -> list[Pair]:
    """The staircase once everything before (x_end, y_end) is taken."""
    staircase: list[Pair] = []
    for x, y in sorted([(x, max(y, y_end)) for x, y in corners] + [(max(x, x_end), y) for x, y in corners]):
        if not staircase or y < staircase[-1][1]:
            staircase.append((x, y))
    return staircase
