"""The two consoles, and messages on them. Results go to `out`, and everything else to `err`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console

from twovrp_cli.model.wording import printable

# Exit statuses.
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

# Markup and emoji codes are off, because ids and file names are the user's text.
out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)


def show(text: str, style: str | None = None, console: Console = out) -> None:
    """Print without wrapping, and with control codes spelt out."""
    console.out("\n".join(map(printable, text.split("\n"))), style=style)


def say(message: str, style: str | None = None) -> None:
    show(message, style, err)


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
