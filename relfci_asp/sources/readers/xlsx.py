"""Excel workbooks since 2007."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import pandas as pd

from relfci_asp.errors import InputError, optional_module
from relfci_asp.sources.columns.table import Entry
from relfci_asp.sources.readers.base import File, Format, Opening
from relfci_asp.sources.readers.sheets import Sheet, sheet_entries


def _entries(file: File, opening: Opening) -> list[Entry]:
    openpyxl = optional_module("openpyxl", "excel", "Reading an Excel workbook")
    stream = opening.stack.enter_context(file.path.open("rb"))
    with _reading(file.place):
        with zipfile.ZipFile(stream) as archive:
            sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            has_merged = any(b"mergeCell " in archive.read(name) for name in sheets)
        # The quick way of reading does not see merged cells.
        book = openpyxl.load_workbook(stream, read_only=not has_merged, data_only=True)
    return sheet_entries(file, {sheet.title: partial(_sheet, file.place, sheet) for sheet in book.worksheets})


def _sheet(place: str, sheet: Any) -> Sheet:
    with _reading(f"{place}, sheet {sheet.title}"):
        if hasattr(sheet, "reset_dimensions"):
            sheet.reset_dimensions()  # some programs state a wrong size
        grid = pd.DataFrame(sheet.iter_rows(values_only=True), dtype=object)
    ranges = sheet.merged_cells.ranges if hasattr(sheet, "merged_cells") else ()
    return Sheet(grid, [(each.min_row - 1, each.max_row, each.min_col - 1, each.max_col) for each in ranges])


@contextmanager
def _reading(place: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles that it does not know
            yield
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError, TypeError, ValueError) as error:
        raise InputError(f"{place}: is not a readable Excel workbook ({error}); save it as .xlsx") from None


XLSX = Format("Excel", (".xlsx", ".xlsm"), rb"PK\x03\x04", _entries)
