"""The model of evidence: how likely a test's outcome is if the true partial correlation is nil, weak or strong.

The true correlation is drawn from a mixture of normals round zero. The narrowest stands for "nil", and the data
set the shares of the others. So where weak effects abound, a small correlation is little evidence of none.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

Floats = NDArray[np.float64]

_SIZES = np.array([0.004, 0.04, 0.08, 0.16, 0.32, 0.64])  # standard deviations of the true correlation
_USUAL_SHARES = np.array([0.5, 0.12, 0.13, 0.13, 0.08, 0.04])
_WEIGHT_OF_USUAL = 8  # in tests
_ROUNDS = 30
_TINY = 1e-200


class Likelihoods(NamedTuple):
    """Of each test's outcome, times the share of the hypothesis. Both are next to 0 for an undecided test."""

    nil: Floats
    some: Floats


class Effects(NamedTuple):
    """The share of each size among the true correlations."""

    shares: Floats

    def likelihoods(self, measured: Floats) -> Likelihoods:
        """`measured` has three rows: normal scores, degrees of freedom and effective rows."""
        weighed = _by_size(measured) * self.shares
        return Likelihoods(weighed[:, 0], weighed[:, 1:].sum(axis=1))

    def bayes_factors(self, measured: Floats) -> Floats:
        """For "nil" against "some effect"; 0 for an undecided test."""
        nil, some = self.likelihoods(measured)
        return np.where(nil > _TINY, nil / some * (1 - self.shares[0]) / self.shares[0], 0)


def fitted_effects(measured: Floats) -> Effects:
    """The likeliest shares, by expectation and maximisation, from tests that were not picked for their outcome."""
    by_size, shares = _by_size(measured[:, np.isfinite(measured[0])]), _USUAL_SHARES
    for _ in range(_ROUNDS):
        weighed = by_size * shares
        counts = (weighed / weighed.sum(axis=1, keepdims=True)).sum(axis=0) + _WEIGHT_OF_USUAL * _USUAL_SHARES
        shares = counts / counts.sum()
    return Effects(shares)


def _by_size(measured: Floats) -> Floats:
    """On k degrees of freedom and n rows, the statistic is chi-squared times 1 + n size² / k."""
    score, degrees, rows = measured
    statistic = np.square(score)
    several = (degrees > 1) & (score < 30)
    statistic[several] = special.chdtri(degrees[several], 2 * special.ndtr(-score[several]))
    stretch = 1 + (rows / degrees)[:, None] * np.square(_SIZES)
    return np.nan_to_num(np.exp(-(degrees[:, None] * np.log(stretch) + statistic[:, None] / stretch) / 2)) + _TINY
