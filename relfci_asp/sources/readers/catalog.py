"""Which tables a source holds, and which reader reads each."""

import os
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from relfci_asp.errors import InputError, located, optional_module
from relfci_asp.sources.columns.table import Catalog, Readers, Table, check_size, clean_name
from relfci_asp.sources.readers import databases
from relfci_asp.sources.readers.grid import HEAD_ROWS, find_header, grid_table
from relfci_asp.sources.readers.labels import is_url, source_label
from relfci_asp.sources.readers.text_files import read_text_table

FRAME_NAME = "Table"
_TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".parquet", ".pq", ".xlsx", ".xlsm")


@contextmanager
def open_catalog(source: object) -> Iterator[Catalog]:
    """The tables of a source, readable until the block ends."""
    label = source_label(source)
    with ExitStack() as stack:
        if isinstance(source, pd.DataFrame):
            source = {FRAME_NAME: source}
        try:
            if isinstance(source, Mapping):
                frames = [(clean_name(name), frame) for name, frame in source.items()]
                readers = _named(label, [(name, partial(_frame_table, name, each)) for name, each in frames])
            elif is_url(source):
                readers = databases.url_readers(source, stack)
            elif isinstance(source, str | os.PathLike) and os.fspath(source):
                path = Path(source).expanduser()
                readers = _folder_readers(path, stack) if path.is_dir() else _file_readers(path, stack)
            else:
                raise InputError(f"a source is a path, a database URL or DataFrames, not {label or 'empty text'}")
            yield Catalog(label, readers)
        except OSError as error:
            place = source_label(error.filename) if error.filename else label
            raise InputError(f"{place}: cannot be read: {error.strerror or error}") from None


def _named(place: object, entries: Iterable[tuple[str, Callable[[], Table]]]) -> Readers:
    readers: Readers = {}
    for name, reader in entries:
        if not name or name in readers:
            raise InputError(f"{place}: " + (f"two tables are named {name!r}" if name else "a table has no name"))
        readers[name] = reader
    return readers


def _folder_readers(folder: Path, stack: ExitStack) -> Readers:
    paths = [
        path
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in _TABLE_ENDINGS and not path.name.startswith((".", "~$"))
    ]
    if not paths:
        raise InputError(f"{folder}: holds no CSV, TSV, Parquet or Excel file")
    return _named(folder, [entry for path in paths for entry in _file_readers(path, stack).items()])


def _file_readers(path: Path, stack: ExitStack) -> Readers:
    """A file's format is known by its first bytes, whatever its name."""
    name = clean_name(path.stem)
    if path.is_dir():  # Spark and Dask write a Parquet table as a folder
        return {name: partial(_parquet_table, path)}
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: is a pipe or a device; save the table as a file")
    with path.open("rb") as file:
        start = file.read(16)
    if start == b"SQLite format 3\0":
        return databases.sqlite_readers(path, stack)
    if start[8:12] == b"DUCK":
        return databases.duckdb_readers(path, stack)
    if start.startswith(b"PK\3\4"):
        return _workbook_readers(path, stack)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or password-protected Excel file; save it as .xlsx or CSV")
    if start.startswith(b"\x1f\x8b"):
        raise InputError(f"{path}: is compressed; unpack it first")
    if start.startswith(b"PAR1") or path.suffix.lower() in (".parquet", ".pq"):
        return {name: partial(_parquet_table, path)}
    if path.suffix.lower() in (".xlsx", ".xlsm", ".db", ".sqlite", ".sqlite3", ".duckdb"):
        raise InputError(f"{path}: is empty, damaged or not in the format that its ending names")
    return {name: partial(read_text_table, path)}


def _frame_table(place: str, frame: object) -> Table:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{place}: expected a pandas DataFrame, found {type(frame).__name__}")
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    check_size(place, *frame.shape)
    return Table(place, (frame.reset_index(level=named) if named else frame).reset_index(drop=True))


def _parquet_table(path: Path) -> Table:
    arrow = optional_module("pyarrow", "parquet", "Reading Parquet")
    try:
        stored = optional_module("pyarrow.dataset", "parquet", "Reading Parquet").dataset(path)
        check_size(str(path), stored.count_rows(), len(stored.schema))
        return _frame_table(str(path), stored.to_table().to_pandas(integer_object_nulls=True))
    except arrow.ArrowException as error:
        raise InputError(f"{path}: is not valid Parquet: {error}") from None


@contextmanager
def _reading_workbook(place: object) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that it does not know
            yield
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError, TypeError, ValueError) as error:
        raise InputError(f"{place}: is not a readable Excel workbook ({error}); save it as .xlsx") from None


def _workbook_readers(path: Path, stack: ExitStack) -> Readers:
    openpyxl = optional_module("openpyxl", "excel", "Reading an Excel workbook")
    file = stack.enter_context(path.open("rb"))
    with _reading_workbook(path):
        sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
    readers = [(clean_name(each.title), partial(_sheet_table, f"{path}, sheet {each.title}", each)) for each in sheets]
    if len(readers) == 1 and readers[0][0].rstrip(" 1") in ("Sheet", "Tabelle", "Feuil", "Hoja", "Foglio"):
        return {clean_name(path.stem): readers[0][1]}
    return _named(path, readers)


def _sheet_table(place: str, sheet: Any) -> Table:
    with _reading_workbook(place):
        sheet.reset_dimensions()  # some programs state a wrong size
        grid = pd.DataFrame(sheet.iter_rows(values_only=True), dtype=object)
    grid = grid.dropna(axis=1, how="all")
    head = grid.dropna(how="all").head(HEAD_ROWS)
    rows = head.where(head.notna(), None).to_numpy().tolist()
    if not any(clean_name(cell) for row in rows for cell in row):
        return Table(place, pd.DataFrame())
    with located(place):
        start = find_header(rows)
    return grid_table(place, rows[start], grid.loc[head.index[start] + 1 :])
