"""The groups within which an outcome's rows are compared, and those that its interval must allow for."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from relfci_asp.effects.levels import Cause
from relfci_asp.effects.regression import Dependence
from relfci_asp.relational.variables import Path, Variable
from relfci_asp.results.edges import Edge
from relfci_asp.statistics.groups import Codes, group_codes, sizeable_groupings, within_groups
from relfci_asp.tables.dataset import POOLED, Dataset
from relfci_asp.tables.walks import Floats, Walks

_LEAST_SHARE_WITHIN = 0.03
_MANY_LEVELS = 20
_FEWEST_CLUSTERS = 10  # fewer groups get an intercept each, if the cause varies within them


def comparable_groups(dataset: Dataset, walks: Walks, cause: Cause, nearest: Sequence[Variable]) -> tuple[Path, ...]:
    """The finest groupings of the outcome's rows within which the cause still varies."""
    item, chosen = nearest[0].perspective, list[Path]()
    ends = [each for each in dataset.schema.paths_to_groups(item) if any(x.path.starts_with(each) for x in nearest)]
    values = np.column_stack([means(walks, nearest[0].path, column) for column in cause.columns])
    for path in sizeable_groupings(dataset, walks, item, (), passed=ends):
        codes = [group_codes(dataset, walks, each) for each in (*chosen, path)]
        rows = ~np.isnan(values[:, 0]) & np.logical_and.reduce([each > 0 for each in codes])
        left = within_groups(values[rows], [each[rows] for each in codes]) if rows.any() else np.zeros(1)
        if rows.any() and left.var(axis=0).sum() > _LEAST_SHARE_WITHIN * values[rows].var(axis=0).sum():
            chosen.append(path)
    return tuple(chosen)


def dependence(
    dataset: Dataset,
    walks: Walks,
    rows: np.ndarray,
    treatments: Sequence[Variable],
    within: Sequence[Path],
    edges: Iterable[Edge],
) -> Dependence:
    """`edges` join the outcome to itself. A category of many levels groups rows too, as states do."""
    schema, item, clusters = dataset.schema, treatments[0].perspective, list[Codes]()
    options = [
        (group_codes(dataset, walks, path), path not in within and any(x.path.starts_with(path) for x in treatments))
        for path in schema.paths_to_groups(item)
    ]
    for attribute, column in dataset.columns.items():
        if attribute.item == item and attribute != treatments[0].attribute and len(column.levels) >= _MANY_LEVELS:
            pooled = column.levels.index(POOLED) if POOLED in column.levels else -1
            options.append(
                (np.where(column.values == pooled, 0, np.nan_to_num(column.values + 1)).astype(np.intp), False)
            )
    for groups, is_treated in options:
        codes = np.unique(np.where(groups > 0, groups, -1 - np.arange(len(groups)))[rows], return_inverse=True)[1]
        if 1 < codes.max() + 1 < len(codes) and (is_treated or codes.max() + 1 >= _FEWEST_CLUSTERS):
            clusters.append(codes)
    linked = (edge.left.path for edge in edges)
    unclustered = [path for path in linked if not any(map(path.starts_with, schema.paths_to_groups(item)))]
    return Dependence(clusters, [partial(_total, walks, path, rows) for path in unclustered])


def means(walks: Walks, path: Path, values: Floats) -> Floats:
    """Over the related rows that have a value; NaN where there is none."""
    known = ~np.isnan(values)
    sums, counts = walks.sums(path, np.column_stack([np.where(known, values, 0), known])).T
    return sums / np.where(counts > 0.5, counts, np.nan)


def _total(walks: Walks, path: Path, rows: np.ndarray, values: Floats) -> Floats:
    everywhere = np.zeros((len(rows), 1))
    everywhere[rows, 0] = values
    return walks.sums(path, everywhere)[rows, 0]
