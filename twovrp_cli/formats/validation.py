"""Turns pydantic's findings into one message: the file, the key, and the likely fix."""

import re
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher, get_close_matches
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from twovrp_cli.formats.files import PathLike
from twovrp_cli.model.errors import InputError

Model = TypeVar("Model", bound=BaseModel)
# The keys and list positions that lead to a value in a document.
Keys = Sequence[str | int]

_SHORT = reprlib.Repr()
_SHORT.maxlevel, _SHORT.maxstring = 2, 60
# What other programs call some of our keys.
_OTHER_WORDS = {
    **dict.fromkeys(("timewindow", "tw", "starttime", "endtime"), "window shift"),
    **dict.fromkeys(("servicetime", "serviceduration"), "service"),
    **dict.fromkeys(("distances", "distancematrix"), "matrix"),
    **dict.fromkeys(("maxload", "vehiclecapacity"), "capacity"),
    "lng": "lon",
}
_NEEDS = {
    "model_type": "keys and values",
    "dict_type": "keys and values",
    "list_type": "a list",
    "tuple_type": "a list",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
}


def show(value: Any) -> str:
    """A user's value for a message: short, and with no control characters."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int) and value.bit_length() > 1000:
        return "a huge number"
    return f"{value:.12g}" if isinstance(value, float) else _SHORT.repr(value)


def misspelling(word: object, choices: Iterable[object], cutoff: float = 0.6) -> str:
    """The end of a message about an unknown word, which names the nearest right one. Empty if none is near."""
    names = {str(choice).casefold(): str(choice) for choice in choices}
    nearest = get_close_matches(str(word)[:100].strip().casefold(), names, n=1, cutoff=cutoff)
    return f"; did you mean {show(names[nearest[0]])}?" if nearest else ""


def suggestion(word: object, choices: Iterable[object], cutoff: float = 0.6) -> str:
    """The same, or else all the right words if they are few."""
    names = list({str(choice).casefold(): str(choice) for choice in choices}.values())
    listing = f"; the choices are {', '.join(map(show, names))}" if 0 < len(names) <= 14 else ""
    return misspelling(word, names, cutoff) or listing


def key_hint(key: object, known: Sequence[str]) -> str:
    """The key that this is a slip for, if any. Sharing a word is not enough: that key would mean something else."""
    given = re.findall("[a-z0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", "_", str(key)[:100]).casefold())
    squashed = "".join(given)
    slips = [name for name in _OTHER_WORDS.get(squashed, "").split() if name in known]
    slips = slips or [name for name in known if _is_slip(given, name.split("_"))]
    if slips:
        return f"; did you mean {show(max(slips, key=lambda name: _likeness(squashed, name)))}?"
    return f"; the choices are {', '.join(map(show, known))}" if len(known) <= 8 else "; `twovrp schema` lists the keys"


def _is_slip(given: list[str], right: list[str]) -> bool:
    def alike(one: str, other: str) -> bool:
        shorter, longer = sorted((one, other), key=len)
        return _likeness(one, other) >= 0.75 or (len(shorter) > 2 and longer.startswith(shorter))

    word_for_word = len(given) == len(right) and all(map(alike, given, right))
    return word_for_word or _likeness("".join(given), "".join(right)) > 0.85


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, one, other).ratio()


def describe(keys: Keys, data: Any) -> str:
    """Such as `customers[2] (id 'a').demand`. Steps that are not in the data, like a union's tags, are left out."""
    place = ""
    for key in keys:
        if isinstance(data, Mapping) and key in data:
            place += f".{key if str(key).isidentifier() else show(key)}"
            data = data[key]
        elif isinstance(data, list | tuple) and isinstance(key, int) and key < len(data):
            data = data[key]
            place += f"[{key}]" + (f" (id {show(data['id'])})" if isinstance(data, Mapping) and "id" in data else "")
    return place.removeprefix(".")


def validate(
    model: type[Model], data: Any, source: PathLike, locate: Callable[[Keys], str | None] | None = None
) -> Model:
    """`locate` names a place in the file's own terms, where the data was translated from another format."""
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    # A misspelt key also makes the right one missing, and of a union's branches the deepest fitted best.
    error = max(errors, key=lambda e: (e["type"] == "extra_forbidden", e["type"] != "missing", len(e["loc"])))
    keys, cause = _explain(model, error)
    place = (locate and locate(keys)) or describe(keys, data)
    raise InputError(": ".join(part for part in (str(source), place, cause) if part))


def _explain(model: type[BaseModel], error: Any) -> tuple[Keys, str]:
    keys, kind = error["loc"], error["type"]
    if kind in ("extra_forbidden", "invalid_key"):
        return keys[:-1], f"unknown key {show(keys[-1])}{key_hint(keys[-1], _known_keys(model, keys[:-1]))}"
    if kind == "missing":
        return keys[:-1], f"the key {show(keys[-1])} is missing" if isinstance(keys[-1], str) else "is too short"
    if kind == "value_error":
        return keys, str(error["ctx"]["error"])
    if kind in _NEEDS:
        return keys, f"needs {_NEEDS[kind]}, not {show(error['input'])}"
    message = error["msg"].replace("Input should be", "needs to be").replace(" after validation", "")
    message = message[0].lower() + message[1:]
    return keys, message if kind in ("too_short", "too_long") else f"{message}, not {show(error['input'])}"


def _known_keys(model: type[BaseModel], keys: Keys) -> list[str]:
    models = [model]
    for key in keys:
        tagged = [m for m in models if m.__name__ == key]
        fields = [f for m in models for name, f in m.model_fields.items() if (f.alias or name) == key]
        models = tagged or [inner for field in fields for inner in _models_in(field.annotation)] or models
    return [field.alias or name for m in models for name, field in m.model_fields.items()]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
