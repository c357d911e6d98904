"""Figures from elsewhere that a config names: costs to compare with, and another study's results."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from twovrp_cli.experiments.cases import fill
from twovrp_cli.experiments.config import Baselines, Published, Solved
from twovrp_cli.experiments.records import Publication, PublishedCost, PublishedCounts, Setup, Subject
from twovrp_cli.experiments.tables import column_named, numbers_in, read_table
from twovrp_cli.formats.tables.layout import Table
from twovrp_cli.formats.tables.roles.words import heading_key
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.solvers.settings import METHODS, WINDOWED

# By an instance's name in lower case, its cost under each heading.
Costs = dict[str, dict[str, float]]

_NAME_HEADINGS = ("instance", "name")
_WINDOWED_SETTING = re.compile(rf"({'|'.join(WINDOWED)})h?([1-9])([0-9]+)")


def read_baselines(baselines: Baselines, config: Path) -> Costs:
    with _reading(config, "baselines", baselines.file) as table:
        names = _names(table)
        others = [heading for heading in table.header if heading and heading != table.header[_name_column(table)]]
        headings = baselines.columns or {heading: heading for heading in others}
        if not headings or len(set(headings.values())) < len(headings):
            raise InputError(f"{table.source}: needs columns of costs, each with a heading of its own")
        columns = {shown: column_named(table, heading) for heading, shown in headings.items()}
        numbers = numbers_in(table, list(columns.values()))
    return {
        name.casefold(): {shown: row[column] for shown, column in columns.items() if column in row}
        for name, row in zip(names, numbers, strict=True)
    }


def read_publication(published: Published, baselines: Costs, config: Path) -> Publication:
    counts = [_counts(solved, f"{config}: published.solved[{at}]") for at, solved in enumerate(published.solved)]
    publication = Publication(**published.model_dump(include={"source", "note", "mirrors", "remarks"}), counts=counts)
    if published.results is not None:
        with _reading(config, "published", published.results) as table:
            _add_results(publication, table, published.group, baselines)
    return publication


@contextmanager
def _reading(config: Path, key: str, file: str) -> Iterator[Table]:
    try:
        yield read_table(config.parent / file.replace("\\", "/"), _NAME_HEADINGS)
    except InputError as error:
        raise InputError(f"{config}: {key}: {error}") from None


def _setting(key: str) -> Setup | None:
    """From a heading such as `ks`, `ksh_h31` or `ksh31`."""
    if found := _WINDOWED_SETTING.fullmatch(key):
        return Setup(method=found[1], window=(int(found[2]), int(found[3])))
    return Setup(method=key) if key in METHODS else None


def _seconds_key(setup: Setup) -> str:
    return "secondsh{}{}".format(*setup.window) if setup.window else "seconds"


def _add_results(publication: Publication, table: Table, group: str, baselines: Costs) -> None:
    keys = [heading_key(heading) for heading in table.header]
    settings = {column: found for column, key in enumerate(keys) if (found := _setting(key))}
    if not settings:
        raise InputError(f"{table.source}: no column is named after a setting, like ks or ksh_h31")
    timed = {column: keys.index(key) for column, setup in settings.items() if (key := _seconds_key(setup)) in keys}
    publication.setups.extend(settings.values())
    rows = zip(_names(table), table.rows, numbers_in(table, [*settings, *timed.values()]), strict=True)
    for instance, (name, row, numbers) in enumerate(rows):
        cells: dict[str, object] = dict(zip(table.header, row.cells, strict=True))
        cells |= zip(keys, row.cells, strict=True)
        subject = Subject(name=name, group=fill(group, cells), baselines=baselines.get(name.casefold(), {}))
        publication.instances.append(subject)
        for setup, column in enumerate(settings):
            if column in numbers:
                seconds = numbers.get(timed[column]) if column in timed else None
                publication.costs.append(PublishedCost(instance, setup, numbers[column], seconds))


def _counts(solved: Solved, place: str) -> PublishedCounts:
    if len(solved.after) != len(solved.solved) or any(count > solved.instances for count in solved.solved):
        raise InputError(f"{place}: `solved` needs a count of at most {solved.instances} for each entry of `after`")
    setup = Setup(method=solved.method, window=(solved.window[0], solved.window[1]) if solved.window else None)
    counts = dict(zip(solved.after, solved.solved, strict=True))
    return PublishedCounts(setup=setup, instances=solved.instances, solved=counts)


def _name_column(table: Table) -> int:
    keys = [heading_key(heading) for heading in table.header]
    return column_named(table, next((key for key in _NAME_HEADINGS if key in keys), _NAME_HEADINGS[0]))


def _names(table: Table) -> list[str]:
    column, seen = _name_column(table), {""}
    for row in table.rows:
        name = row.cells[column]
        if name.casefold() in seen:
            raise table.error(row, column, f"{show(name)} is repeated" if name else "needs an instance's name")
        seen.add(name.casefold())
    return table.cells(column)
