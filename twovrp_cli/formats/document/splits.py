"""What an order that may be split cannot have."""

from collections.abc import Mapping
from typing import Any

from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import Keys


def check(draft: Draft, rules: Mapping[str, Any], keys: Keys) -> None:
    clashes = {"visits": rules.get("visits", 1) > 1, "pickup": any(rules.get("pickup", ()))}
    clashes |= {key: bool(rules.get(key)) for key in ("patterns", "items")}
    if clash := next((key for key, is_given in clashes.items() if is_given), None):
        raise draft.error(keys, f"has both 'split' and '{clash}'; keep one")
    if any(demand := rules.get("demand", ())) and not demand[0]:
        raise draft.error(keys, "is split by its first kind of load, and has none of that")
