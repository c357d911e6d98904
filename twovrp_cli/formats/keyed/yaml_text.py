"""YAML without surprises: `007`, `10:30` and `no` stay text, `1e18` is a number, and a repeated key is refused.

Values are built from the parser's events, so that the limits on nesting and aliases hold before memory is spent.
"""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from twovrp_cli.formats import limits
from twovrp_cli.formats.files import PathLike, read_bytes, source_name
from twovrp_cli.formats.text import decode
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,99}")
_REAL = re.compile(r"[-+]?(?:(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)")
_WORDS: dict[str, Any] = {
    spelling: value
    for word, value in {"": None, "~": None, "null": None, "true": True, "false": False}.items()
    for spelling in (word, word.title(), word.upper())
}
_TEXT_TAG = "tag:yaml.org,2002:str"
_PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def load_yaml_file(path: PathLike) -> Any:
    source = source_name(path)
    return load_yaml(decode(read_bytes(path), source), source)


def load_yaml(text: str, source: str) -> Any:
    limits.require_at_most(len(text), limits.YAML_CHARACTERS, "characters of YAML", source)
    try:
        return _Builder(yaml.parse(text, _PARSER), source).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = mark.line if mark else 0
        tabbed = any(row.lstrip(" ").startswith("\t") for row in text.split("\n")[line : line + 1])
        cause = "indent with spaces, not tabs" if tabbed else error.problem
        raise InputError(f"{source}: line {line + 1}: not valid YAML: {cause}") from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"{source}: not valid YAML: {str(error).splitlines()[0]}") from None


def dump_yaml(document: dict[str, Any]) -> str:
    return yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)


class _Dumper(yaml.SafeDumper):
    """Also quotes the text, such as `1e5`, that only our reader would take for a number."""


_Dumper.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(_REAL.pattern + "$"), list("-+.0123456789"))


def _plain_value(text: str) -> Any:
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _REAL.fullmatch(text) else _WORDS.get(text, text)


class _Builder:
    def __init__(self, events: Iterator[Any], source: str) -> None:
        self.events, self.source = events, source
        self.anchors: dict[str, tuple[Any, int]] = {}  # each with the number of values that it stands for
        self.values = self.aliased = 0

    def document(self) -> Any:
        documents = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                documents.append(self._value(next(self.events), 0))
        documents = [document for document in documents if document is not None]
        if len(documents) != 1:
            raise InputError(f"{self.source}: needs one YAML document, and has {len(documents)}")
        return documents[0]

    def _value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if depth > limits.NESTING:
            raise self._error(event, f"is nested deeper than the limit of {limits.NESTING} levels")
        if event.tag not in (None, _TEXT_TAG):
            raise self._error(event, f"the tag {show(event.tag)} is not supported; remove it")
        before = self.values
        self.values += 1
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag else _plain_value(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(entry, depth + 1) for entry in self._until(yaml.SequenceEndEvent)]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - before)
        return value

    def _until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self.events), end):
            yield event

    def _mapping(self, depth: int) -> dict[Any, Any]:
        fields: dict[Any, Any] = {}
        for event in self._until(yaml.MappingEndEvent):
            key = self._value(event, depth)
            if isinstance(key, list | dict):
                raise self._error(event, "a key must be text or a number")
            if key in fields:
                raise self._error(event, f"the key {show(key)} is repeated; keep one")
            fields[key] = self._value(next(self.events), depth)
            if key == "<<":
                fields[key] = fields[key] if isinstance(fields[key], list) else [fields[key]]
                if not all(isinstance(merged, dict) for merged in fields[key]):
                    raise self._error(event, "<< needs keys and values to merge")
        for merged in fields.pop("<<", ()):
            fields = merged | fields
        return fields

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise self._error(
                event, f"the alias *{event.anchor} has no finished anchor before it; quote it if it is text"
            )
        value, size = self.anchors[event.anchor]
        self.values += size
        self.aliased += size
        if self.aliased > limits.ALIASED_VALUES:
            raise self._error(event, f"aliases stand for more than the limit of {limits.ALIASED_VALUES:,} values")
        return value

    def _error(self, event: Any, cause: str) -> InputError:
        return InputError(f"{self.source}: line {event.start_mark.line + 1}: {cause}")
