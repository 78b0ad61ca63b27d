"""Sums along paths, in time and memory linear in the rows.

A path is a product of sparse steps, applied from its far end, so no table is ever joined to itself. A walk
never returns over the link that it came by, and one of up to four hops never ends on its own start row.
Up to two hops this gives the terminal set; further out, a row that several walks reach counts once for each.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from relfci_asp.relational.paths import Hop, hops_of
from relfci_asp.relational.variables import Path, turned
from relfci_asp.tables.dataset import Dataset

Floats = NDArray[np.floating]


class Walks:
    """The walks through one skeleton. `sums(path.reversed(), ...)` is the transpose of `sums(path, ...)`."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._matrices: dict[tuple[Hop, ...], sparse.sparray] = {}
        self._returns = cache(self._count_returns)

    def sums(self, path: Path, values: Floats) -> Floats:
        """For each start row, the total of `values` (rows by columns) over the ends of its walks."""
        totals = self._walk(hops_of(path), values)
        returns = self._returns(path)
        return totals if returns is None else totals - returns[:, None] * values

    def counts(self, path: Path) -> Floats:
        """How many walks leave each start row, as a column."""
        return self.sums(path, np.ones((self._dataset.rows[path.items[-1]], 1)))

    def _walk(self, hops: list[Hop], values: Floats) -> Floats:
        if len(hops) == 2 and self._is_inward(hops[0]):
            return self._matrix(*hops) @ values
        further = values
        for position in reversed(range(len(hops))):
            stepped = self._matrix(hops[position]) @ values
            if position + 1 < len(hops) and _retraces(hops[position], hops[position + 1]):
                stepped -= further
            further, values = values, stepped
        return values

    def _count_returns(self, path: Path) -> Floats | None:
        """For each start row, the walks that end on it; None if there are none, or the path is too long."""
        hops = hops_of(path)
        if path.items[0] != path.items[-1] or len(hops) not in (2, 4):
            return None
        if self._is_inward(hops[0]):
            if len(hops) == 2:
                return None  # the step itself leaves them out
            there, back = self._links(hops[0], hops[1]), self._links(hops[2], hops[3])
            returns = np.asarray(there.multiply(back.T).sum(axis=1)).ravel()
            if _retraces(hops[1], hops[2]):
                same = self._linked(hops[0]) == self._linked(hops[3])
                returns -= np.bincount(self._linked(hops[0])[same], minlength=len(returns))
        else:
            first, last = self._linked(hops[0]), self._linked(hops[-1])
            if len(hops) == 2:
                return None if _retraces(*hops) else (first == last).astype(float)
            returns = np.zeros(len(first))
            if len(first):
                returns += np.asarray(self._links(hops[1], hops[2])[first, last]).ravel()
            if _retraces(hops[0], hops[1]) or _retraces(hops[2], hops[3]):  # not by way of the row itself
                returns -= (self._linked(hops[1]) == first) & (self._linked(hops[2]) == last)
        return returns if returns.any() else None

    def _matrix(self, *hops: Hop) -> sparse.sparray:
        """One hop, or two from entity to entity with each pair of distinct rows counted once."""
        if hops not in self._matrices:
            if len(hops) == 2:
                matrix = self._links(*hops).sign()
                if hops[0][0] == hops[1][2]:
                    matrix = matrix - sparse.diags_array(matrix.diagonal())
            elif self._is_inward(hops[0]):
                matrix = self._matrix(_back(hops[0])).T
            else:
                linked = self._linked(hops[0])
                matrix = sparse.csr_array(
                    (np.ones(len(linked)), linked, np.arange(len(linked) + 1)),
                    shape=(len(linked), self._dataset.rows[hops[0][2]]),
                )
            self._matrices[hops] = matrix
        return self._matrices[hops]

    def _links(self, into: Hop, out: Hop) -> sparse.csr_array:
        """How many rows of a relationship join each pair of entity rows."""
        starts, ends = self._linked(into), self._linked(out)
        shape = self._dataset.rows[into[0]], self._dataset.rows[out[2]]
        return sparse.csr_array((np.ones(len(starts)), (starts, ends)), shape=shape)

    def _linked(self, hop: Hop) -> NDArray[np.intp]:
        crossing = self._dataset.schema.crossings[hop]
        return self._dataset.links[crossing.relationship, crossing.participant.role]

    def _is_inward(self, hop: Hop) -> bool:
        return self._dataset.schema.crossings[hop].inward


def _back(hop: Hop) -> Hop:
    return hop[2], turned(hop[1]), hop[0]


def _retraces(first: Hop, second: Hop) -> bool:
    return second == _back(first)


def turns_back(path: Path) -> bool:
    """Whether the path leaves out the row that it came from, as `[Pupil, In, School, In, Pupil]` does."""
    hops = hops_of(path)
    return any(map(_retraces, hops, hops[1:]))
