"""Sums over all the earlier, or all the later, rows of a series, without listing the pairs."""

import numpy as np
from numpy.typing import NDArray

from relfci_asp.tables.dataset import Clock


def sums_before(own: Clock, other: Clock, values: NDArray, later: bool = False) -> NDArray:
    """For each row of `own`, the total over the rows of `other` in its series that are strictly earlier, or later."""
    times = np.concatenate([own.times, other.times]) * (-1 if later else 1)
    series = np.concatenate([own.series, other.series])
    is_placed = (series >= 0) & ~np.isnan(times)
    ranks = np.unique(np.where(is_placed, times, 0), return_inverse=True)[1]
    starts = np.where(is_placed, series * len(times), -1)
    places, count = starts + ranks * is_placed, len(own.times)
    order = count + np.argsort(places[count:], kind="stable")
    running = np.concatenate([np.zeros((1, values.shape[1])), np.cumsum(values[order - count], axis=0, dtype=float)])
    first, last = (np.searchsorted(places[order], each[:count]) for each in (starts, places))
    return running[last] - running[first]
