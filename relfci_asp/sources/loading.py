"""The way from a source to a dataset: read, lay out, assemble, screen, order."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from relfci_asp.documents import as_table, read_document
from relfci_asp.errors import InputError, located
from relfci_asp.files import PathLike
from relfci_asp.relational.model import Model
from relfci_asp.relational.model_file import KEYS, model_from_document
from relfci_asp.relational.schema import Schema
from relfci_asp.sources.assembly import assemble
from relfci_asp.sources.catalog import open_catalog
from relfci_asp.sources.layout import Layout, declared_layout
from relfci_asp.sources.ordering import in_canonical_order
from relfci_asp.sources.table import Catalog
from relfci_asp.tables.dataset import Dataset

SchemaLike = PathLike | Mapping[str, object] | Schema | Model | None


def load_tables(source: object, schema: SchemaLike = None, columns: Iterable[str] | None = None) -> Dataset:
    """Read linked tables."""
    with open_catalog(source) as catalog:
        layout = _declared(_schema_beside(source) if schema is None else schema, catalog)
        dataset = assemble(layout, catalog)
    keyless = [entity for entity in layout.schema.entities if not layout.storage[entity].key]
    return in_canonical_order(dataset, keyless)


def _schema_beside(source: object) -> Path | None:
    if not isinstance(source, str | os.PathLike) or not os.path.isdir(folder := Path(source).expanduser()):
        return None
    found = sorted(path for path in folder.iterdir() if path.name.lower() in ("schema.toml", "schema.json"))
    if len(found) > 1:
        raise InputError(f"{folder}: holds both {found[0].name} and {found[1].name}; say which is the schema")
    return found[0] if found else None


def _declared(schema: SchemaLike, catalog: Catalog) -> Layout:
    if isinstance(schema, Schema | Model):
        return declared_layout(schema if isinstance(schema, Schema) else schema.observed_schema, {}, catalog)
    is_file = isinstance(schema, str | os.PathLike)
    content = read_document(schema) if isinstance(schema, str | os.PathLike) else schema
    with located(schema if is_file else "schema"):
        document = as_table(content, KEYS)
        return declared_layout(
            model_from_document(document).observed_schema, document.get("tables", {}), catalog
        )
