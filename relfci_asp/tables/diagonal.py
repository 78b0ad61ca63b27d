"""The diagonal of a product of sparse matrices, without the product, which hubs would make dense."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

_ENTRIES_A_BLOCK = 5_000_000


def diagonal_of_product(factors: Sequence[sparse.sparray]) -> NDArray[np.float64]:
    matrices = [sparse.csr_array(each) for each in factors]
    while len(matrices) > 3:
        at = int(np.argmin([_multiplications(*pair).sum() for pair in pairwise(matrices)]))
        matrices[at : at + 2] = [matrices[at] @ matrices[at + 1]]
    if len(matrices) == 1:
        return np.asarray(matrices[0].diagonal())
    first, last = matrices[0], sparse.csr_array(matrices[-1].T)
    if len(matrices) == 2:
        return _row_products(first, last)
    middle = matrices[1]
    if all(np.diff(each.indptr).max(initial=0) <= 1 for each in (first, last)):
        return _looked_up(first, middle, last)
    first, middle, last = min(
        ((first, middle, last), (last, sparse.csr_array(middle.T), first)),
        key=lambda each: _multiplications(*each[:2]).sum(),
    )
    block_of = np.cumsum(_multiplications(first, middle)) // _ENTRIES_A_BLOCK
    cuts = [0, *(np.flatnonzero(np.diff(block_of)) + 1), len(block_of)]
    return np.concatenate([_row_products(first[a:b] @ middle, last[a:b]) for a, b in pairwise(cuts)])


def _multiplications(left: sparse.csr_array, right: sparse.csr_array) -> NDArray[np.float64]:
    """What each row of the product costs."""
    return np.asarray(left.sign() @ np.diff(right.indptr).astype(float))


def _row_products(one: sparse.csr_array, other: sparse.csr_array) -> NDArray[np.float64]:
    return np.asarray(one.multiply(other).sum(axis=1)).ravel()


def _looked_up(first: sparse.csr_array, middle: sparse.csr_array, last: sparse.csr_array) -> NDArray[np.float64]:
    """Where `first` and `last` have one entry a row at most, each row needs one entry of `middle`."""
    rows = np.flatnonzero(np.diff(first.indptr) * np.diff(last.indptr))
    diagonal = np.zeros(first.shape[0])
    if len(rows):
        one, other = first.indptr[rows], last.indptr[rows]
        diagonal[rows] = first.data[one] * middle[first.indices[one], last.indices[other]] * last.data[other]
    return diagonal
