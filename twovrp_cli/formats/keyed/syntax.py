"""Tells JSON from YAML, and both from other text."""

import re
from pathlib import Path
from typing import Any

from twovrp_cli.formats.keyed.json_text import load_json
from twovrp_cli.model.errors import InputError

_JSON = re.compile(r"\s*(?:\{|\[\s*[\[\]{\"0-9])")
# One of our keys with a list after it, or any key above a list's first dash.
SIGN = re.compile(
    r"^[\"']?(?:locations|matrix|vehicles|customers|routes)[\"']?[ \t]*:[ \t]*(?:$|[\[&#!*])|^\w+:[ \t]*\n *- ", re.M
)
_YAML_ENDINGS = (".yaml", ".yml")


def is_keyed(text: str) -> bool:
    """Whether the content shows that it is an instance or a plan in JSON or YAML."""
    return bool(_JSON.match(text) or SIGN.search(text))


def is_named_keyed(source: str) -> bool:
    return Path(source).suffix.lower() in (".json", *_YAML_ENDINGS)


def load_keyed(text: str, source: str) -> Any:
    ending = Path(source).suffix.lower()
    if _JSON.match(text) or (ending == ".json" and not SIGN.search(text)):
        try:
            return load_json(text, source)
        except InputError:
            # YAML may be written in braces too.
            if ending not in _YAML_ENDINGS:
                raise
    from twovrp_cli.formats.keyed.yaml_text import load_yaml

    return load_yaml(text, source)
