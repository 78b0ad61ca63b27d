"""Groups of rows, and what is left of a column within them.

Taking out each group's mean removes every cause, seen or hidden, that the group's rows share.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import lsqr

from relfci_asp.relational.variables import Attribute, Path
from relfci_asp.statistics.walks import Floats, Walks
from relfci_asp.tables.dataset import Column, Dataset

FEWEST_CLUSTERS = 30  # differences among fewer groups say little
LEAST_MEAN_SIZE = 3  # the means of smaller groups would use up too many of the rows

Codes = NDArray[np.intp]
Groupings = tuple[Path, ...]  # each path leads from a row to its group


def group_codes(dataset: Dataset, walks: Walks, path: Path) -> Codes:
    """Each row's group, numbered from 1; 0 for a row without one."""
    numbers = np.arange(1.0, dataset.rows[path.items[-1]] + 1)
    return walks.sums(path, numbers[:, None])[:, 0].round().astype(np.intp)


def sizeable_groupings(dataset: Dataset, walks: Walks, item: str, wanted: Collection[Path]) -> dict[Path, int]:
    """The finest groupings of an item's rows, with their numbers of groups.

    Half of the rows must be in a group of every kind, and half of those must be left free.
    """
    counts: dict[Path, int] = {}
    linked: dict[Path, NDArray[np.bool_]] = {}
    for path in dataset.schema.paths_to_groups(item):
        if not any(map(path.starts_with, counts)):
            codes = group_codes(dataset, walks, path)
            sizes = np.bincount(codes)[1:]
            if 1 < (count := int(np.count_nonzero(sizes))) <= sizes.sum() / (2 if path in wanted else LEAST_MEAN_SIZE):
                counts[path], linked[path] = count, codes > 0
    while counts:
        rows = int(np.logical_and.reduce([linked[path] for path in counts]).sum())
        if rows >= dataset.rows[item] / 2 and sum(counts.values()) <= rows / 2:
            break
        cost = counts if rows >= dataset.rows[item] / 2 else {path: -int(linked[path].sum()) for path in counts}
        counts = {path: count for path, count in counts.items() if cost[path] < max(cost.values())}
    return counts


def with_group_sizes(dataset: Dataset, walks: Walks, paths: Sequence[Path]) -> Dataset:
    """The dataset with each group's number of rows as an attribute.

    Size is a cause of much in real groups, and left out it would pass for an effect of one attribute on another.
    """
    entities, columns = dict(dataset.schema.entities), dict(dataset.columns)
    for path in paths:
        item, name = path.items[-1], f" rows of {path}"  # no column's name starts with a blank
        entities[item] = (*entities[item], name)
        columns[Attribute(item, name)] = Column(walks.counts(path.reversed())[:, 0].astype(float))
    return replace(dataset, schema=replace(dataset.schema, entities=entities), columns=columns) if paths else dataset


def within_groups(values: Floats, present: NDArray[np.bool_], groupings: Sequence[Codes]) -> Floats:
    """The residuals of the present values on an intercept for every group; 0 elsewhere."""
    residuals = np.zeros(len(values))
    some, codes = values[present].astype(float), [each[present] for each in groupings]
    if len(codes) == 1:
        residuals[present] = some - (np.bincount(codes[0], some) / np.maximum(np.bincount(codes[0]), 1))[codes[0]]
    elif len(some):
        rows = np.arange(len(some))
        # Columns of length 1 make the iteration converge quickly.
        members = sparse.hstack([sparse.csr_array((np.bincount(each)[each] ** -0.5, (rows, each))) for each in codes])
        residuals[present] = some - members @ lsqr(members, some, atol=1e-4, btol=1e-4, iter_lim=100)[0]
    return residuals
