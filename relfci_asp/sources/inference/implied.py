"""Entities that have no table: a repeated id shows that rows share a student, a firm or a plane."""

from collections.abc import Collection

import numpy as np

from relfci_asp.sources.columns import keys, spellings
from relfci_asp.sources.columns.attributes import MAX_INFERRED_LEVELS, is_mostly_numbers
from relfci_asp.sources.columns.cells import Cells, Codes
from relfci_asp.sources.columns.table import Table
from relfci_asp.sources.inference import names
from relfci_asp.sources.inference.references import density
from relfci_asp.tables.dataset import FEWEST_ROWS_A_LEVEL

LEAST_GROUPS = 10  # an id with fewer values is a category


def id_columns(table: Table, free: Collection[str], by_values: bool, known: Collection[str] = ()) -> list[str]:
    """Those of the `free` columns that are repeated ids. With `by_values`, the name need not say so."""
    found = []
    for column in free:
        cells = table[column]
        if column in known and cells.can_be_key and 1 < cells.distinct < cells.filled:
            found.append(column)
            continue
        if cells.kind == "date" or not cells.can_be_key or not LEAST_GROUPS <= cells.distinct < 0.9 * cells.filled:
            continue
        others = [table[other] for other in free if other != column]
        if is_named_id(column, cells) or (by_values and _behaves_as_id(column, cells, others)):
            found.append(column)
    # An id and a name for the same thing make one entity.
    kept: list[str] = []
    for column in sorted(found, key=lambda each: (not names.is_id(each), -table[each].filled, each)):
        if not any(belongs_to(table[column], table[each]) and belongs_to(table[each], table[column]) for each in kept):
            kept.append(column)
    return sorted(kept)


def is_too_fine_for_a_category(cells: Cells) -> bool:
    """Whether groups are many, or so small that the tests would pool them as levels."""
    codes = cells.coded[0]
    return cells.distinct >= LEAST_GROUPS or bool((np.bincount(codes[codes >= 0]) < FEWEST_ROWS_A_LEVEL).any())


def suspected_ids(table: Table, free: Collection[str]) -> dict[str, str]:
    """Repeated whole numbers that fix another column, with one such column. An id does that, but so does an age."""
    found = {}
    for column in sorted(free):
        cells = table[column]
        repeats = cells.is_whole and MAX_INFERRED_LEVELS < cells.distinct <= cells.filled / 2
        if repeats and (fixed := [other for other in free if other != column and belongs_to(table[other], cells)]):
            found[column] = min(fixed)
    return found


def belongs_to(cells: Cells, group: Cells) -> bool:
    """Whether a column varies between the groups and never within one, though it has the chance."""
    codes = group.coded[0]
    if not keys.is_function_of(cells.values, codes):
        return False
    both = keys.is_filled([cells, group])
    rows, groups = int(both.sum()), np.count_nonzero(np.bincount(codes[both]))
    if rows < max(1.2 * groups, 0.9 * cells.filled):
        return False
    shares = np.bincount(cells.coded[0][both]) / rows
    return bool((rows - groups) * (1 - shares @ shares) >= 5)  # the disagreements that chance would give


def is_named_id(column: str, cells: Cells) -> bool:
    is_many = cells.distinct > MAX_INFERRED_LEVELS
    if names.is_thing(column):  # but `school` from 8 to 18 is years of schooling
        return is_many or cells.kind == "text" or cells.coded[1][0] == 1 or cells.coded[1][-1] > 100
    return names.is_id(column) or (names.is_numbering(column) and is_many)


def _behaves_as_id(column: str, cells: Cells, others: list[Cells]) -> bool:
    if cells.distinct <= MAX_INFERRED_LEVELS or cells.filled < 2 * cells.distinct:
        return False
    if cells.kind == "text" or names.is_category(column):
        if cells.kind == "text" and (cells.remark or is_mostly_numbers(cells)):
            return False
        is_code = cells.kind == "text" and spellings.matches(cells.labels, r"[\w-]*\d[\w-]*").mean() > 0.9
        return is_code or any(belongs_to(other, cells) for other in others)
    # Whole numbers are ids only if they are close together, and neighbours have nothing in common.
    codes, levels = cells.coded
    if density(cells) < 1 / 3 or levels[0] < 0:
        return False
    is_numbered = levels[0] <= 1 and len(levels) > 101 and 0.35 < np.nanmean(cells.values) / levels[-1] < 0.65
    return any(
        (is_numbered or belongs_to(other, cells)) and _jumps_between_neighbours(other.values, codes) for other in others
    )


def _jumps_between_neighbours(values: np.ndarray, codes: Codes) -> bool:
    """Whether the mean of `values` differs between groups beyond chance, between neighbours as between any.

    Along a measurement the mean changes smoothly, in few steps or in cycles.
    """
    known = (codes >= 0) & ~np.isnan(values)
    values, codes = values[known], codes[known]
    sizes = np.bincount(codes)
    used = sizes > 0
    if used.sum() <= MAX_INFERRED_LEVELS or len(values) < 1.5 * used.sum():
        return False
    means = np.bincount(codes, values) / np.maximum(sizes, 1)
    within = np.sum((values - means[codes]) ** 2) / (len(values) - used.sum())
    means, sizes = means[used], sizes[used]
    steps, weights = np.diff(means), 1 / (1 / sizes[1:] + 1 / sizes[:-1])
    beyond_chance = np.mean(steps**2 * weights) > within * (1.5 + 10 / np.sqrt(len(steps)))
    is_cycle = any(np.array_equal(means[lag:], means[:-lag]) for lag in range(1, 13))
    is_rough = np.mean(steps**2) > np.var(means) and np.mean(np.abs(steps) > np.std(means) / 2) > 0.25
    return bool(beyond_chance and is_rough and not is_cycle)
