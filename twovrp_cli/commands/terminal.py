"""The two consoles, and messages on them. Results go to `out`, and everything else to `err`."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from rich.cells import cell_len
from rich.console import Console

from twovrp_cli.model.wording import WIDTH, printable

# Exit statuses.
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
INDENT = "  "
# A flag stays on one line with the value that follows it, so that the two can be copied together.
_WORD = re.compile(r"\s*(?:--[a-z-]+ (?=\S+=|[0-9'])\S+|\S+)")

# Markup and emoji codes are off, because ids and file names are the user's text.
out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)


def show(text: str, style: str | None = None, console: Console = out) -> None:
    """Print without wrapping, and with control codes spelt out."""
    console.out("\n".join(map(printable, text.split("\n"))), style=style)


def say(message: str, style: str | None = None, console: Console = err) -> None:
    """Print sentences, wrapped between words. A path that is too long for a line stays whole."""
    width = console.width if "COLUMNS" in os.environ else min(WIDTH, console.width if console.is_terminal else WIDTH)
    show("\n".join(line for text in message.split("\n") for line in _wrapped(printable(text), width)), style, console)


def _wrapped(text: str, width: int) -> list[str]:
    lines, indent = [""], text[: len(text) - len(text.lstrip())] + INDENT
    for word in _WORD.findall(text):
        if lines[-1] and cell_len(lines[-1] + word) > width:
            lines.append(indent + word.lstrip())
        else:
            lines[-1] += word
    return lines


def note(*messages: str) -> None:
    for message in messages:
        say(f"Note: {message}", "yellow")


class _LogToConsole(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage(), "yellow")


@contextmanager
def showing_log() -> Iterator[None]:
    """Send the library's notices through `err`, which keeps them clear of a progress bar."""
    log, handler = logging.getLogger("twovrp"), _LogToConsole()
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
