"""JSON Lines: one object a row. Nested objects become columns such as `address.town`."""

import json

import pandas as pd

from relfci_asp.errors import InputError, located
from relfci_asp.files import read_text
from relfci_asp.sources.columns.table import Table, check_size
from relfci_asp.sources.readers.base import File, Format, one_table


def _read(file: File) -> Table:
    lines = read_text(file.path, file.place).split("\n")
    check_size(file.place, len(lines) - 1, 1)
    with located(file.place):
        rows = [_row(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    # Objects keep long whole numbers exact. JSON has no dates, so its text is parsed.
    return Table(file.place, pd.DataFrame(rows, dtype=object))


def _row(number: int, line: str) -> dict[str, object]:
    try:
        row = json.loads(line)
        if isinstance(row, dict):
            return _flat(row, "")
    except (ValueError, RecursionError) as error:
        raise InputError(f"line {number} is not valid JSON ({getattr(error, 'msg', error)})") from None
    raise InputError(f"line {number} is not an object; JSON Lines has one {{...}} a line")


def _flat(row: dict[str, object], prefix: str) -> dict[str, object]:
    flat: dict[str, object] = {}
    for key, value in row.items():
        flat |= _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return flat


JSON_LINES = Format("JSON Lines", (".jsonl", ".ndjson"), b"", one_table(_read))
