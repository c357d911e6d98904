"""VROOM on its own file, as `python:` methods. Their time includes reading the file."""

import json
from pathlib import Path

from tests.vroom_files import run_vroom, vroom_file

run_vroom(vroom_file("mix", 0, 10), level=0)  # which warms the process


def deepest(file: Path, seed: int, time_limit: None) -> dict:
    return run_vroom(json.loads(file.read_bytes()))


def best_level(file: Path, seed: int, time_limit: float) -> dict:
    """With too little time for its deepest search, a shallower one may do better. So each of three gets the limit."""
    answers = [run_vroom(json.loads(file.read_bytes()), level, time_limit) for level in (1, 3, 5)]
    return min(answers, key=lambda own: (-own["summary"]["priority"], len(own["unassigned"]), own["summary"]["cost"]))
