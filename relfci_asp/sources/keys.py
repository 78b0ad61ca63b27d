"""Grouping rows by key, and finding the row that a foreign key points to."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relfci_asp.sources.cells import Cells, Codes, dense_codes, read_cells, spread
from relfci_asp.sources.spellings import Floats


def joint_codes(parts: Sequence[Codes]) -> Codes:
    """Each row's rank among the distinct combinations, or -1 if a part is -1. One part is left as it is."""
    codes = parts[0]
    for part in parts[1:]:
        pairs = codes * (part.max(initial=0) + 1.0) + part
        codes = dense_codes(np.where((codes < 0) | (part < 0), np.nan, pairs))[0]
    return codes


def key_codes(key: Sequence[Cells]) -> Codes:
    return joint_codes([cells.coded[0] for cells in key])


def code_count(codes: Codes) -> int:
    return int(codes.max(initial=-1)) + 1


def is_filled(key: Sequence[Cells]) -> NDArray[np.bool_]:
    return np.logical_and.reduce([~np.isnan(cells.values) for cells in key])


def find_rows(foreign: Sequence[Cells], key: Sequence[Cells]) -> Codes:
    """For each row of `foreign`, a row of `key` with the same values, or -1."""
    rows = len(key[0].values)
    codes = joint_codes(
        [
            np.concatenate([held.coded[0], spread(match_levels(wanted, held), wanted.coded[0], -1)])
            for wanted, held in zip(foreign, key)
        ]
    )
    row_of_code = np.full(code_count(codes) + 1, -1)
    row_of_code[codes[:rows]] = np.arange(rows)
    row_of_code[-1] = -1
    return row_of_code[codes[rows:]]


def match_levels(wanted: Cells, held: Cells) -> Codes:
    """For each distinct value of `wanted`, its position among those of `held`, or -1.

    A value with no exact match may differ in case, leading zeros or a final `.0`, if just one key fits.
    """
    if wanted.kind == held.kind != "text" and held.distinct:
        values, levels = wanted.coded[1].to_numpy(), held.coded[1].to_numpy()
        nearest = np.minimum(np.searchsorted(levels, values), len(levels) - 1)
        return np.where(levels[nearest] == values, nearest, -1)
    texts, labels = wanted.level_texts(), held.level_texts()
    found = labels.get_indexer(texts)
    if (found < 0).any():
        folded = _folded(labels)
        alone = np.flatnonzero(~folded.duplicated(keep=False))
        found[found < 0] = spread(alone, folded[alone].get_indexer(_folded(texts[found < 0])), -1)
    return found


def stacked(columns: Sequence[Cells]) -> Cells:
    """Several key columns, one below the other."""
    if len(columns) == 1:
        return columns[0]
    if all(cells.kind == columns[0].kind != "text" for cells in columns):
        return Cells(columns[0].kind, np.concatenate([cells.values for cells in columns]))
    texts = [spread(cells.level_texts().to_numpy(dtype=object), cells.coded[0]) for cells in columns]
    return read_cells(pd.Series(np.concatenate(texts)))


def group_range(groups: Codes, values: Floats, count: int) -> tuple[Floats, Floats]:
    """The least and the greatest value in each group; NaN for a group with none."""
    low, high = np.full((2, count + 1), np.nan)  # the last place takes the rows of no group
    np.fmin.at(low, groups, values)
    np.fmax.at(high, groups, values)
    return low[:-1], high[:-1]


def is_function_of(values: Floats, groups: Codes) -> bool:
    """Whether the rows of each group agree on their value."""
    for rows in (slice(300), slice(30_000), slice(None)):  # most columns fail early
        low, high = group_range(groups[rows], values[rows], code_count(groups[rows]))
        if (low < high).any():
            return False
    return True


def _folded(texts: pd.Index) -> pd.Index:
    return texts.str.lower().str.replace(r"^\+?0*(\d+)(?:[.,]0*)?$", r"\1", regex=True)
