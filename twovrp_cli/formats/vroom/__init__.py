"""The input of VROOM, as its API document describes it for version 1.15."""

from collections.abc import Mapping
from typing import Any


def is_vroom(document: Any) -> bool:
    if not isinstance(document, Mapping) or document.keys() & {"locations", "customers"}:
        return False
    shipments = document.get("shipments")
    first = shipments[0] if isinstance(shipments, list) and shipments else None
    return "jobs" in document or (isinstance(first, Mapping) and bool(first.keys() & {"pickup", "delivery"}))
