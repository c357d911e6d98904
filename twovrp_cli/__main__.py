"""The `twovrp` process: Ctrl-C, closed pipes and the way out. The commands are in `commands`."""

import _thread
import atexit
import gc
import io
import os
import signal
import sys
import threading
from contextlib import suppress
from math import inf
from time import monotonic
from typing import Any

INTERRUPTED = 130
# Wrappers such as `timeout` and `uv run` deliver one Ctrl-C twice, and the echo must not cut the saving short.
ECHO_SECONDS = 0.5


class _CtrlC:
    """Raises KeyboardInterrupt and remembers it, since a library may swallow it or turn it into another error."""

    def __init__(self) -> None:
        self.pressed = False
        self._raised_at = -inf
        signal.signal(signal.SIGINT, self._handle)
        sys.unraisablehook = self._raise_again

    def _handle(self, *_: Any) -> None:
        self.pressed = True
        if monotonic() - self._raised_at > ECHO_SECONDS:
            self._raised_at = monotonic()
            raise KeyboardInterrupt

    def _raise_again(self, lost: Any) -> None:
        """Python drops an exception raised in a finaliser or in a callback from LLVM."""
        if isinstance(lost.exc_value, KeyboardInterrupt):
            self._raised_at = -inf
            threading.Timer(0.01, _thread.interrupt_main).start()
        elif not self.pressed:
            sys.__unraisablehook__(lost)


class _Pipe(io.FileIO):
    """Output whose reader may leave, as `head` does. Files are still written and the exit status stays true."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            return len(data)
        except OSError:
            # A full disk is reported once, and not again when Python flushes on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            raise


def _forgiving(stream: Any) -> io.TextIOWrapper:
    pipe = _Pipe(os.devnull, "w") if stream is None else _Pipe(stream.fileno(), "w", closefd=False)
    encoding = getattr(stream, "encoding", None)
    return io.TextIOWrapper(io.BufferedWriter(pipe), encoding, errors="backslashreplace", line_buffering=True)


def _leave_interrupted() -> None:
    """Skip the interpreter's shutdown, which may hang or crash while a daemon thread is inside LLVM."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(INTERRUPTED)


def main() -> None:
    ctrl_c = _CtrlC()
    try:
        sys.stdout, sys.stderr = _forgiving(sys.stdout), _forgiving(sys.stderr)
        # Imports make many objects and no garbage; collecting less often saves a tenth of the start-up.
        gc.set_threshold(50_000)
        from twovrp_cli.commands import app

        app(prog_name="twovrp")
    finally:
        if ctrl_c.pressed:
            _leave_interrupted()
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        gc.freeze()


if __name__ == "__main__":
    main()
