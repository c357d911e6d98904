"""Child processes that call functions for this one. Ctrl-C does not reach them, and they never outlive it.

They compile the kernels and make an experiment's runs. The pools of the standard library, loky and pebble each let
one worker's death fail the work of others, and leave their workers running if the parent is killed.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from queue import Empty, SimpleQueue
from typing import Any, BinaryIO, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_READY = b"twovrp is ready\n"  # what comes before it was printed while Python started
_WAKE_SECONDS = 0.1  # on Windows, Ctrl-C does not end a wait for a lock


class ChildDiedError(Exception):
    """Its message says how."""


class Child:
    def __init__(self, **environment: str) -> None:
        paths = [str(Path(__file__).parents[2]), *map(os.path.abspath, sys.path)]
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)} | environment,
            # Each system has its own way to keep Ctrl-C from a process, and ignores the other.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._is_ready = False

    def call(self, function: str, *arguments: Any) -> Any:
        """`function` is written `module:name`, so that only the child imports it. It must not raise."""
        calls, answers = self.process.stdin, self.process.stdout
        assert calls and answers
        try:
            self._is_ready = self._is_ready or any(line.endswith(_READY) for line in answers)
            pickle.dump((function, arguments), calls, pickle.HIGHEST_PROTOCOL)
            calls.flush()
            return pickle.load(answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            code = self.process.wait()
            self.close()
            how = f"signal {-code}: {signal.strsignal(-code)}" if code < 0 else f"exit status {code}"
            raise ChildDiedError(how) from None

    def kill(self) -> None:
        """From any thread. A call that is under way then fails."""
        self.process.kill()
        self.process.wait()

    def close(self) -> None:
        """While no call is under way."""
        with suppress(OSError), self.process:
            self.kill()


def side_by_side(workers: Sequence[Callable[[Task], Outcome]], tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome]]:
    """Each worker takes one task after another, in a thread of its own. Yields each task as it ends."""
    waiting, ended = deque(tasks), SimpleQueue[tuple[Task, Outcome] | Exception]()

    def take_tasks(work: Callable[[Task], Outcome]) -> None:
        for task in _taken_from(waiting):
            try:
                ended.put((task, work(task)))
            except Exception as error:
                ended.put(error)

    # Daemons, since a pool of threads would keep an interrupted program from leaving.
    for work in workers[: len(tasks)]:
        threading.Thread(target=take_tasks, args=(work,), daemon=True).start()
    try:
        for _ in tasks:
            if isinstance(outcome := _next_in(ended), Exception):
                raise outcome
            yield outcome
    finally:
        waiting.clear()


def _taken_from(waiting: deque[Task]) -> Iterator[Task]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


def _next_in(queue: SimpleQueue[Outcome]) -> Outcome:
    while True:
        with suppress(Empty):
            return queue.get(timeout=_WAKE_SECONDS)


def _serve() -> None:
    # The pipes move to descriptors of their own. On Windows a thread that waits on standard input keeps any other from
    # loading a DLL, and on any system a function may print.
    incoming, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(sys.stderr.fileno() if sys.stderr else os.open(os.devnull, os.O_WRONLY), 1)
    calls = SimpleQueue[tuple[str, tuple[Any, ...]]]()
    threading.Thread(target=_listen, args=(incoming, calls), daemon=True).start()
    answer = _READY
    while True:
        try:
            answers.write(answer)
            answers.flush()
        except OSError:
            os._exit(1)
        function, arguments = calls.get()
        answer = pickle.dumps(resolve_name(function)(*arguments))


def _listen(incoming: BinaryIO, calls: SimpleQueue[Any]) -> None:
    """The pipe closes when the parent ends, however it does. This process then leaves too, even in mid-call."""
    try:
        while True:
            calls.put(pickle.load(incoming))
    except (EOFError, OSError, pickle.UnpicklingError):
        pass
    except Exception:
        sys.excepthook(*sys.exc_info())
    os._exit(1)


if __name__ == "__main__":
    _serve()
