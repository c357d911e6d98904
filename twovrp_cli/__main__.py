"""The `twovrp` process: Ctrl-C, closed pipes and the way out. The commands are in `commands`."""

import _thread
import atexit
import errno
import gc
import io
import os
import signal
import sys
import threading
from contextlib import suppress
from math import inf
from time import monotonic, sleep
from types import FrameType
from typing import Any

INTERRUPTED = 130
# Wrappers such as `timeout` and `uv run` deliver one Ctrl-C twice, and the echo must not cut the saving short.
ECHO_SECONDS = 0.5
CLOSED_PIPE = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)


class _CtrlC:
    """Raises KeyboardInterrupt and remembers it, since a library may swallow it or turn it into another error."""

    def __init__(self) -> None:
        self.pressed = False
        self._raised_at = -inf
        signal.signal(signal.SIGINT, self._handle)
        sys.unraisablehook = self._raise_again

    def _handle(self, _: int, frame: FrameType | None) -> None:
        self.pressed = True
        if monotonic() - self._raised_at > ECHO_SECONDS and not self._within_the_hook(frame):
            self._raised_at = monotonic()
            raise KeyboardInterrupt

    def _within_the_hook(self, frame: FrameType | None) -> bool:
        """An exception raised there would be printed, and lost for good."""
        while frame and frame.f_code is not _CtrlC._raise_again.__code__:
            frame = frame.f_back
        return frame is not None

    def _press_until_raised(self) -> None:
        while self._raised_at == -inf:
            _thread.interrupt_main()
            sleep(0.01)

    def _raise_again(self, lost: Any) -> None:
        """Python drops an exception raised in a finaliser or in a callback from LLVM."""
        if isinstance(lost.exc_value, KeyboardInterrupt):
            self._raised_at = -inf
            threading.Thread(target=self._press_until_raised, daemon=True).start()
        elif not self.pressed:
            sys.__unraisablehook__(lost)


class _Output(io.RawIOBase):
    """Output whose reader may leave, as `head` does. Files are still written and the exit status stays true.

    It writes through Python's own stream, which alone can put any letter on a Windows console.
    """

    def __init__(self, raw: Any) -> None:
        self._raw = raw

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._raw.fileno()

    def isatty(self) -> bool:
        return self._raw.isatty()

    def write(self, data: Any) -> int:
        try:
            return self._raw.write(data)
        except OSError as error:
            if error.errno in CLOSED_PIPE:
                return len(data)
            # A full disk is reported once, and not again when Python flushes on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            raise


def _forgiving(stream: Any) -> io.TextIOWrapper:
    raw = io.FileIO(os.devnull, "w") if stream is None else getattr(stream.buffer, "raw", stream.buffer)
    encoding = getattr(stream, "encoding", None)
    return io.TextIOWrapper(io.BufferedWriter(_Output(raw)), encoding, errors="backslashreplace", line_buffering=True)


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
