"""How routes are told apart, in pictures and on the page."""

# First Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = [
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"),
    *("#7b3fb5", "#8c564b", "#8a8f00", "#c2114a", "#5a6570", "#00a5a5", "#1b2a7a", "#2f6b1f"),
]
INK, FAINT = "#222222", "#b8b8b8"  # for what belongs to no route
_LIGHT = ("#cc79a7", "#e69f00", "#56b4e9")
# Once the colours run out. Lengths of dashes and gaps, in widths of the line.
_DASHES = ((), (4, 2), (1, 2))


def colour(route: int) -> str:
    return COLOURS[route % len(COLOURS)]


def dashes(route: int) -> tuple[int, ...]:
    return _DASHES[route // len(COLOURS) % len(_DASHES)]


def ink_on(background: str) -> str:
    return "#111111" if background in _LIGHT else "#ffffff"
