"""JSON in, with repeated keys refused, and JSON out, laid out for people."""

import json
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError


def load_json(text: str, source: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, value in pairs:
            if key in fields:
                owner = f" in the entry with id {show(fields['id'])}" if "id" in fields else ""
                raise InputError(f"{source}: the key {show(key)} is repeated{owner}; keep one")
            fields[key] = value
        return fields

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}: line {error.lineno}, column {error.colno}: not valid JSON: {_cause(error)}"
        ) from None
    except RecursionError:
        raise InputError(f"{source}: is nested deeper than the limit of {limits.NESTING} levels") from None
    except ValueError:
        raise InputError(f"{source}: has a number with too many digits") from None


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not after:
        return "the file ends too soon; is it cut short, or is a bracket missing?"
    if before.endswith(",") and after[0] in "]}":
        return f"remove the comma before {after[0]}"
    if after[0] in "/#":
        return "JSON has no comments; remove this one, or write YAML"
    if after[0] in "'\u201c\u201d":
        return 'text needs straight double quotes (")'
    return error.msg.removesuffix(" at")


def dump_json(document: dict[str, Any]) -> str:
    """A line for each location, vehicle, customer, stop or row of a matrix."""
    return _laid_out(document, "") + "\n"


def _laid_out(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and (not indent or any(map(_is_long, value.values()))):
        lines = [f"{inner}{_one_line(key)}: {_laid_out(entry, inner)}" for key, entry in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if _is_long(value):
        return "[\n" + ",\n".join(inner + _laid_out(entry, inner) for entry in value) + f"\n{indent}]"
    return _one_line(value)


def _is_long(value: Any) -> bool:
    first = value[0] if isinstance(value, list) and value else None
    return isinstance(first, dict) or (isinstance(first, list) and len(first) > 2)


def _one_line(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
