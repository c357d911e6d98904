"""The table and the picture of one plan."""

from typing import Any

# Each format of a picture, with the metadata that would make two drawings of one plan differ.
PICTURES: dict[str, dict[str, Any]] = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
