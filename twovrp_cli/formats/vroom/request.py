"""A file that is to be answered as VROOM would answer it."""

from typing import Any

from twovrp_cli.formats.files import PathLike, source_name
from twovrp_cli.formats.keyed.syntax import is_keyed, is_named_keyed, load_keyed
from twovrp_cli.formats.tables.grid.files import file_content
from twovrp_cli.formats.vroom import is_vroom
from twovrp_cli.model.errors import InputError


class Request(dict[str, Any]):
    """Its document. The instance and the response both need that, and standard input can be read only once."""

    def __init__(self, path: PathLike) -> None:
        self.source, self.notes = source_name(path), list[str]()
        text = file_content(path, self.notes)
        is_document = isinstance(text, str) and (is_keyed(text) or is_named_keyed(self.source))
        document = load_keyed(str(text), self.source) if is_document else None
        if not is_vroom(document):
            raise InputError(f"{self.source}: --format vroom needs VROOM's input, which has 'jobs' or 'shipments'")
        super().__init__(document or {})
