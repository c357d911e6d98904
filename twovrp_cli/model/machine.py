"""What this machine gives the program: its cores, and a folder for what is worth keeping between runs."""

import os
from pathlib import Path

import platformdirs


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def cache_root() -> Path:
    chosen = os.environ.get("TWOVRP_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen or platformdirs.user_cache_dir("twovrp"))
