"""Excel workbooks from before 2007."""

import io
from functools import partial
from typing import Any

import pandas as pd

from relfci_asp.errors import InputError, optional_module
from relfci_asp.sources.columns.table import Entry
from relfci_asp.sources.readers.base import File, Format, Opening
from relfci_asp.sources.readers.sheets import Sheet, sheet_entries


def _entries(file: File, opening: Opening) -> list[Entry]:
    xlrd = optional_module("xlrd", "excel", "Reading an .xls workbook")
    content = file.path.read_bytes()
    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    except Exception as error:  # a damaged file raises errors of every kind
        raise InputError(f"{file.place}: is damaged, password-protected or no workbook ({error})") from None
    return sheet_entries(file, {sheet.name: partial(_sheet, xlrd, sheet) for sheet in book.sheets()})


def _sheet(xlrd: Any, sheet: Any) -> Sheet:
    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, sheet.book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return int(cell.value) if cell.value.is_integer() else cell.value
        return {xlrd.XL_CELL_TEXT: cell.value, xlrd.XL_CELL_BOOLEAN: bool(cell.value)}.get(cell.ctype)

    return Sheet(pd.DataFrame([list(map(value, row)) for row in sheet.get_rows()], dtype=object), sheet.merged_cells)


XLS = Format("Excel", (".xls",), rb"\xd0\xcf\x11\xe0", _entries)
