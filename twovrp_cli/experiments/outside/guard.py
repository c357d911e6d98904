"""A script that runs one program, and leaves none of that program's processes behind.

It runs no code but its own, so it can still act when the program hangs, or when the worker that started it is killed.
The worker holds its standard input open for as long as the program may run.
"""

import ctypes
import json
import os
import shutil
import struct
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from time import perf_counter

import psutil


def _take_descendants_along() -> None:
    """Windows ends all the processes of a job when the last handle to it closes, which is when this process ends."""
    if sys.platform == "win32":
        kernel, handle = ctypes.windll.kernel32, ctypes.c_void_p
        kernel.CreateJobObjectW.restype = handle
        job, this_process = handle(kernel.CreateJobObjectW(None, None)), handle(-1)
        extended_limits, kill_on_close = 9, struct.pack("16xI124x", 0x2000)
        kernel.SetInformationJobObject(job, extended_limits, kill_on_close, len(kill_on_close))
        kernel.AssignProcessToJobObject(job, this_process)


def _family(program: int) -> list[psutil.Process]:
    """The descendants, and those of the program's session, whose parents may have ended."""
    found = psutil.Process().children(recursive=True)
    if sys.platform != "win32":
        for pid in psutil.pids():
            with suppress(OSError, psutil.Error):
                if os.getsid(pid) == program:
                    found.append(psutil.Process(pid))
    return found


def _end(program: int) -> None:
    """Again and again, since one of them may have started another meanwhile."""
    killed: set[psutil.Process] = set()
    while left := set(_family(program)) - killed:
        for process in left:
            with suppress(psutil.Error):
                process.kill()
        killed |= left


def main(folder: Path) -> None:
    order = json.loads((folder / "order").read_bytes())
    # On Windows a thread that waits on standard input keeps any other from loading a DLL.
    worker = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    _take_descendants_along()
    began, ended = perf_counter(), SimpleQueue[int | bytes]()
    try:
        with (folder / "output").open("wb") as output:
            program = subprocess.Popen(**order, stdout=output, stderr=output, start_new_session=True)
    except OSError as error:
        (folder / "ending").write_text(json.dumps({"refusal": error.strerror}))
        return
    threading.Thread(target=lambda: ended.put(program.wait()), daemon=True).start()
    threading.Thread(target=lambda: ended.put(os.read(worker, 1)), daemon=True).start()
    status, seconds = ended.get(), perf_counter() - began
    _end(program.pid)
    if isinstance(status, int):
        (folder / "ending").write_text(json.dumps({"status": status, "seconds": seconds}))
    else:
        program.wait()
        shutil.rmtree(folder, ignore_errors=True)  # which a worker that was killed cannot do


if __name__ == "__main__":
    main(Path(sys.argv[1]))
    os._exit(0)
