"""Saving a data set as a folder of CSV files with a schema file."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from relfci_asp.documents import write_document
from relfci_asp.errors import InputError
from relfci_asp.files import PathLike, make_folder, write_atomically
from relfci_asp.relational.model_file import schema_to_document
from relfci_asp.relational.variables import Attribute
from relfci_asp.tables.dataset import Dataset

_NO_FILE_NAME = re.compile(r"[/\\:\x00-\x1f]|^\.")


def write_folder(dataset: Dataset, folder: PathLike) -> None:
    """Write `<Item>.csv` for each item, and `schema.toml`. Nothing is written if a file is in the way."""
    items = dataset.schema.timeless.items
    for item in items:
        if _NO_FILE_NAME.search(item) or len(item.encode()) > 250:
            raise InputError(f"{folder}: the item {item!r} cannot be the name of a file; rename it")
    if twice := _repeated(items):
        raise InputError(f"{folder}: two items would share the file {twice}.csv where letter case is ignored")
    for name in (*(f"{item}.csv" for item in items), "schema.toml", "schema.json"):
        if os.path.lexists(Path(folder, name)):
            raise InputError(f"{Path(folder, name)}: already exists; choose another folder, or remove it")
    tables = {item: as_frame(dataset, item) for item in items}
    target = make_folder(folder)
    for item, table in tables.items():
        write_atomically(target / f"{item}.csv", table.to_csv(index=False, lineterminator="\n"))
    write_document(target / "schema.toml", schema_to_document(dataset.schema))


def as_frame(dataset: Dataset, item: str) -> pd.DataFrame:
    """One item's table: its keys, named `<Entity>_id` or `<role>_id`, then its attributes."""
    schema = dataset.schema
    table: dict[str, object]
    if item in schema.entities:
        table = {f"{item}_id": np.arange(dataset.rows[item])}
        if item in dataset.clocks:
            table[schema.time[item].column] = dataset.clocks[item].times.astype(int)
    else:
        roles = [participant.role for participant in schema.relationships[item].participants]
        table = {f"{role}_id": dataset.links[item, role] for role in roles}
    for name in schema.items[item]:
        if name in table:
            raise InputError(f"{Attribute(item, name)}: the table's key has the same name; rename the attribute")
        column = dataset.columns[Attribute(item, name)]
        table[name] = (
            pd.Categorical.from_codes(np.nan_to_num(column.values, nan=-1).astype(int), column.levels)
            if column.levels
            else column.values
        )
    return pd.DataFrame(table, copy=False)


def _repeated(names: Iterable[str]) -> str | None:
    counts = Counter(unicodedata.normalize("NFC", name).casefold() for name in names)
    return next((name for name, count in counts.items() if count > 1), None)
