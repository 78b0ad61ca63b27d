"""Cutting a large schema down to the tables that can be searched in a few minutes.

Categories of many levels go first: each costs as much as dozens of numbers. Then tables go from the rim inwards,
the shortest first, so that those left stay linked. Then the cheap ones come back.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from relfci_asp.relational.limits import MOST_PATHS, searched_paths
from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Attribute
from relfci_asp.sources.assembly.layout import Layout
from relfci_asp.sources.assembly.recipes import Lookup
from relfci_asp.sources.assembly.steering import Selection
from relfci_asp.sources.columns.attributes import FEW_LEVELS
from relfci_asp.sources.columns.catalog import Catalog
from relfci_asp.tables.dataset import MOST_LEVELS

_MOST_PAIRS = 4_000  # of attributes in different rows; on short tables, up to five times as many
_MOST_WORK = 1.2e10  # rows times squared related columns, over all perspectives
_LONG, _LONGEST = 20_000, 100_000  # rows; more than the latter make no schema larger


def cut_down(layout: Layout, catalog: Catalog, selection: Selection) -> Layout:
    """What the user has asked for stays."""
    whole = layout.schema if selection.hops is None else replace(layout.schema, hops=selection.hops)
    rows = {item: catalog[stored.table].rows for item, stored in layout.storage.items()}
    widths = {attribute: _width(layout, attribute, catalog) for attribute in whole.attributes}
    if not _fits(whole, rows, widths):
        whole = whole.without([each for each in widths if widths[each] > FEW_LEVELS and not selection.needs(*each)])
    needed = {item for item, name in whole.attributes if selection.needs(item, name) or selection.has_tables}
    gone: list[str] = []
    while not _fits(schema := _without(whole, layout, gone), rows, widths):
        rim = [item for item in _rim(schema, layout) if item not in needed]
        if not rim or sum(map(bool, schema.items.values())) < 2:
            break
        gone.append(min(rim, key=lambda item: (rows[item], item)))
    for item in reversed(gone.copy()):
        fewer = [each for each in gone if each != item]
        if _targets(whole, layout, item).isdisjoint(fewer) and _fits(_without(whole, layout, fewer), rows, widths):
            gone = fewer
    schema = replace(_without(whole, layout, gone), hops=layout.schema.hops)
    return Layout(schema, {item: layout.storage[item] for item in layout.storage if item in schema.items})


def _fits(schema: Schema, rows: Mapping[str, int], widths: Mapping[Attribute, int]) -> bool:
    paths = searched_paths(schema)
    sizes = {item: len(names) for item, names in schema.items.items()}
    pairs = sum(
        (count - (start == end)) * sizes[start] * sizes[end] * min(max(rows[start], rows[end], _LONG / 5) / _LONG, 1)
        for (start, end), count in paths.items()
    )
    columns = {item: sum(widths[Attribute(item, name)] for name in names) for item, names in schema.items.items()}
    related: Counter[str] = Counter()
    for (start, end), count in paths.items():
        related[start] += (count - (start == end)) * columns[end] * bool(sizes[start])
    work = sum(min(rows[item], _LONGEST) * count**2 for item, count in related.items())
    return pairs / 2 <= _MOST_PAIRS and work <= _MOST_WORK and paths.total() <= MOST_PATHS


def _width(layout: Layout, attribute: Attribute, catalog: Catalog) -> int:
    """About how many numeric columns stand for an attribute."""
    stored, name = layout.storage[attribute.item], attribute.name
    recipe = stored.recipes.get(name)
    cells = catalog[recipe.table][recipe.take] if isinstance(recipe, Lookup) else catalog[stored.table].get(name)
    if cells is None or not (cells.kind == "text" or stored.types.get(name) == "category"):
        return 1
    return min(cells.distinct, FEW_LEVELS if recipe else MOST_LEVELS)


def _targets(schema: Schema, layout: Layout, item: str) -> set[str]:
    """The entities that an item's rows refer to."""
    links = (name for name in schema.relationships if name == item or _holder(schema, layout, name) == item)
    return {each.entity for name in links for each in schema.relationships[name].participants} - {item}


def _holder(schema: Schema, layout: Layout, name: str) -> str:
    """The entity of which a relationship is a foreign key; empty for a link table."""
    participants = schema.relationships[name].participants
    own = next((each.entity for each in participants if each.role not in layout.storage[name].keys), "")
    return own or ("" if layout.storage[name].table == name else participants[0].entity)


def _rim(schema: Schema, layout: Layout) -> list[str]:
    """The link tables, and the entities that nothing refers to."""
    tables = [*schema.entities, *(name for name in schema.relationships if not _holder(schema, layout, name))]
    referred = set().union(*(_targets(schema, layout, item) for item in tables))
    return [item for item in tables if item not in referred]


def _without(schema: Schema, layout: Layout, gone: Collection[str]) -> Schema:
    return replace(
        schema,
        entities={name: each for name, each in schema.entities.items() if name not in gone},
        relationships={
            name: each
            for name, each in schema.relationships.items()
            if name not in gone and _holder(schema, layout, name) not in gone
        },
    )
