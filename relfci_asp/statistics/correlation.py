"""Partial correlations and their significance, for stacks of tests.

The statistic is the sum of squared partial canonical correlations (Pillai's trace; r² for two numbers). Its
variance under the null is larger than for independent rows by a design effect, which divides the row count.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relfci_asp.statistics.moments import blocks
from relfci_asp.statistics.summary import NO_COLUMN, Summary
from relfci_asp.statistics.walks import Floats

Numbers = NDArray[np.intp]

FEWEST_EFFECTIVE_ROWS = 10
_RIDGE = 1e-11  # lets the conditioning columns be collinear
_DETERMINED = 1e-8  # a residual with less of the variance than this is rounding error
_CLEARLY_NULL = 0.15  # above this p-value, unequal variances are not looked for
_CLEAR_SCORE = 6  # nor where no likely allowance for them would bring the score below this


class Outcomes(NamedTuple):
    """One entry a test."""

    p_value: Floats
    strength: Floats
    score: Floats
    rows: Floats
    effective_rows: Floats  # of the coarser of x and y, less what conditioning uses up
    x_fixed: NDArray[np.bool_]  # by the conditioning set
    y_fixed: NDArray[np.bool_]
    echoing: NDArray[np.bool_]  # the conditioning set gives away a row's own value

    @property
    def determined(self) -> NDArray[np.bool_]:
        return self.x_fixed | self.y_fixed | self.echoing


class _Stack(NamedTuple):
    """Tests with equally many columns: those of x, then of y, then the conditioning ones."""

    x: Numbers
    y: Numbers
    columns: Numbers
    gaps: Numbers
    x_part: slice
    y_part: slice
    given_part: slice


class _Sharing(NamedTuple):
    """What the correlation between rows does to a test."""

    design_effect: Floats
    unevenness: Floats  # how much fewer the degrees of freedom get when it differs among the columns
    units: Floats  # how many independent values the coarser of x and y has
    spent: Floats  # the share of them that conditioning uses up


def correlate(
    summary: Summary, x: Numbers, y: Numbers, given: Numbers, x_columns: Numbers, y_columns: Numbers
) -> Outcomes:
    """Test variables, given by number. `x_columns` and `y_columns` list each variable's tested columns."""
    parts = [x_columns[x], y_columns[y], _distinct(summary.given[given].reshape(len(x), -1), NO_COLUMN)]
    gaps = _distinct(
        np.hstack([summary.absent[x], summary.absent[y], summary.missing[given].reshape(len(x), -1)]), -1
    )
    widths = np.array([(part != NO_COLUMN).sum(axis=1) for part in parts])
    widths[:2] = np.maximum(widths[:2], 1)
    outcomes = np.zeros((len(Outcomes._fields), len(x)))
    for tests in _groups(widths.T):
        tests = tests[np.lexsort(gaps[tests].T)] if gaps.size else tests
        first, second, third = widths[:, tests[0]]
        cuts = slice(0, first), slice(first, first + second), slice(first + second, None)
        cells = (first + second + third) ** 2 * (summary.kernels.shape[-1] + 4)
        for block in blocks(len(tests), cells):
            some = tests[block]
            columns = np.hstack([part[some, :width] for part, width in zip(parts, (first, second, third))])
            outcomes[:, some] = _test(summary, _Stack(x[some], y[some], columns, gaps[some], *cuts))
    return Outcomes(*outcomes[:-3], *(outcomes[-3:] > 0))


def stronger(one: Outcomes, other: Outcomes) -> Outcomes:
    """The more significant of two tests of each query, with Bonferroni's correction."""
    score = np.maximum(one.score, other.score)
    log_p = np.minimum(special.log_ndtr(-score) + np.log(4), 0)
    return Outcomes(
        np.exp(log_p),
        np.maximum(np.abs(one.strength), np.abs(other.strength)),
        np.abs(special.ndtri_exp(log_p - np.log(2))),
        one.rows,
        np.minimum(one.effective_rows, other.effective_rows),
        one.x_fixed,
        other.y_fixed,
        one.echoing,
    )


def _test(summary: Summary, stack: _Stack) -> Outcomes:
    x, y, given = stack.x_part, stack.y_part, stack.given_part
    rows, means, covariance = _covariances(summary, stack)
    inverse, weights = _regress(covariance, given)
    residual = weights.mT @ covariance @ weights
    # An echo is held to twice its expected size.
    floors = np.maximum(2 * summary.echoes[stack.columns], _DETERMINED)
    whiten = np.zeros_like(residual)
    whiten[:, x, x], x_rank = _whitening(residual[:, x, x], floors[:, x].max(axis=1))
    whiten[:, y, y], y_rank = _whitening(residual[:, y, y], floors[:, y].max(axis=1))
    echoing = (summary.echoes[stack.columns[:, given]] * 2 * np.einsum("tii->ti", inverse) > 1).any(axis=1)
    fixed = x_rank == 0, y_rank == 0
    x_rank, y_rank = np.maximum(x_rank, 1), np.maximum(y_rank, 1)
    correlations = (whiten.mT @ residual @ whiten)[:, x, y]
    trace = np.square(correlations).sum(axis=(1, 2))
    free = np.maximum(rows - 1, 1)
    spent = np.einsum("tij,tij->t", inverse, covariance[:, given, given]).round(3) / free
    sharing = _Sharing(np.ones(len(rows)), np.ones(len(rows)), free, spent)
    if summary.kernels.shape[-1]:
        sharing = _sharing(summary, stack, whiten, correlations, x_rank, y_rank, sharing)
    effective = free * (1 - sharing.spent) / sharing.design_effect
    cells, pairs = x_rank * y_rank, np.minimum(x_rank, y_rank)
    p_value, score = _significance(trace, cells, pairs, sharing.unevenness, effective)

    kurtosis = summary.kurtosis[stack.columns]
    worst = np.sqrt(kurtosis[:, x].mean(axis=1) * kurtosis[:, y].mean(axis=1))
    close = np.flatnonzero((p_value < _CLEARLY_NULL) & (score**2 < _CLEAR_SCORE**2 * worst))
    if len(close):
        fourth = _fourth_moments(summary, stack, close, means[close], weights[close] @ whiten[close])
        effective[close] /= np.maximum(fourth * cells[close] / (cells + 2 * trace)[close], 1)
        p_value[close], score[close] = _significance(
            *(each[close] for each in (trace, cells, pairs, sharing.unevenness, effective))
        )
    strength = np.sqrt(np.minimum(trace / pairs, 1))
    if correlations.shape[1:] == (1, 1):
        strength = np.copysign(strength, correlations[:, 0, 0])
    units = sharing.units * (1 - sharing.spent) - np.maximum(x_rank, y_rank) + 1
    return Outcomes(p_value, strength, score, rows, units, *fixed, echoing)


def _covariances(summary: Summary, stack: _Stack) -> tuple[Floats, Floats, Floats]:
    """Each test's row count, means and covariances, over the rows that it can use."""
    columns = np.hstack([np.zeros((len(stack.columns), 1), dtype=np.intp), stack.columns])
    grams = _gathered(summary.moments.whole, columns)
    for tests in _groups(stack.gaps):
        if gaps := [gap for gap in stack.gaps[tests[0]].tolist() if gap >= 0]:
            used, places = np.unique(columns[tests], return_inverse=True)
            grams[tests] = _gathered(summary.moments.without(gaps, used), places.reshape(len(tests), -1))
    rows = grams[:, 0, 0].copy()
    grams /= np.maximum(rows, 1)[:, None, None]
    means = grams[:, 0, 1:]
    return rows, means, grams[:, 1:, 1:] - means[:, :, None] * means[:, None, :]


def _regress(covariance: Floats, given: slice) -> tuple[Floats, Floats]:
    """The inverse covariance of the conditioning columns, and the weights that make residuals of the rest."""
    among, tested = covariance[:, given, given], given.start
    ridge = _RIDGE * np.maximum(np.einsum("tii->ti", among), 1)
    inverse = np.linalg.inv(among + ridge[:, :, None] * np.eye(among.shape[1]))
    weights = np.zeros((*covariance.shape[:2], tested))
    weights[:, :tested] = np.eye(tested)
    weights[:, given] = -inverse @ covariance[:, given, :tested]
    # A second step removes the rounding error that collinear columns leave.
    weights[:, given] -= inverse @ (covariance[:, given] @ weights)
    return inverse, weights


def _whitening(covariance: Floats, floor: Floats) -> tuple[Floats, Numbers]:
    """Weights that give uncorrelated columns of variance 1, or 0 where too little variance is left."""
    if covariance.shape[1] == 1:
        values, vectors = covariance[:, 0], np.ones_like(covariance)
    else:
        values, vectors = np.linalg.eigh(covariance)
    alive = values > floor[:, None]
    return vectors * (alive / np.sqrt(np.maximum(values, _DETERMINED)))[:, None, :], alive.sum(axis=1)


def _sharing(
    summary: Summary,
    stack: _Stack,
    whiten: Floats,
    correlations: Floats,
    x_rank: Numbers,
    y_rank: Numbers,
    plain: _Sharing,
) -> _Sharing:
    """Var(x'y) = tr(Sxx Syy) + tr(Sxy Sxy) for residuals x and y with covariances S between rows.

    The kernels saw all rows, with zeros in the gaps; the shares of filled rows make up for that.
    """
    x, y, given = stack.x_part, stack.y_part, stack.given_part
    inverse, weights = _regress(_gathered(summary.moments.whole, stack.columns) / summary.count, given)
    weights = weights @ whiten
    kernels = _gathered(summary.kernels, stack.columns)
    count, width = stack.columns.shape
    halfway = (weights.mT @ kernels.reshape(count, width, -1)).reshape(count, given.start, width, -1)
    coordinates = weights.mT[:, None] @ halfway
    used_up = np.einsum("tij,tijk->tk", inverse, kernels[:, given, given]) / summary.count
    of_x, of_y = coordinates[:, x, x], coordinates[:, y, y]
    filled, rows = summary.pair_filled, np.maximum(summary.pair_rows, 1)

    def coarseness(of: Floats, rank: Numbers, variable: Numbers) -> tuple[Floats, Floats, Floats]:
        mean = np.einsum("tiik->tk", of) / rank[:, None]
        scaled = mean / np.maximum(filled[variable, variable] * rows[variable, variable], 1)[:, None]
        return mean, np.square(scaled).sum(axis=1), np.einsum("tk,tk->t", scaled, used_up)

    x_mean, x_coarse, x_spent = coarseness(of_x, x_rank, stack.x)
    y_mean, y_coarse, y_spent = coarseness(of_y, y_rank, stack.y)
    # Take out of the cross-covariance what the correlation under test accounts for.
    x_share = (x_coarse / np.maximum(x_coarse + y_coarse, 1e-300))[:, None, None, None]
    from_x = correlations.mT[:, None] @ of_x
    from_y = (correlations[:, None] @ of_y).swapaxes(1, 2)
    cross = coordinates[:, x, y] - x_share * from_x - (1 - x_share) * from_y
    cross_squares = np.square(cross).sum(axis=(1, 2, 3))
    together = filled[stack.x, stack.y] / np.maximum(
        filled[stack.x, stack.x] * filled[stack.y, stack.y], 1e-12
    )
    scale, cells = together**2 / rows[stack.x, stack.y], x_rank * y_rank
    alike = scale * np.einsum("tk,tk->t", x_mean, y_mean)
    design_effect = 1 + np.maximum(alike + scale * cross_squares / cells, 0)
    unevenness = plain.unevenness
    if correlations.shape[1:] != (1, 1):  # the second-order correction of Rao and Scott
        x_flat, y_flat = (of.reshape(count, -1, of.shape[-1]) for of in (of_x, of_y))
        second = scale**2 * np.einsum("tkl,tkl->t", x_flat.mT @ x_flat, y_flat.mT @ y_flat) / cells
        spread = second - alike**2 + _cross_spread(cross, scale, cells)
        unevenness = np.clip(1 + spread / design_effect**2, 1, cells)
    spent = np.clip(plain.spent + np.maximum(np.maximum(x_spent, y_spent), 0), 0, 1)
    return _Sharing(design_effect, unevenness, 1 / (1 / plain.units + np.maximum(x_coarse, y_coarse)), spent)


def _cross_spread(cross: Floats, scale: Floats, cells: Numbers) -> Floats:
    """The variance among the cells' design effects that the cross-covariance adds."""
    norms = scale[:, None] * np.square(cross).sum(axis=(1, 2))
    return np.square(norms.sum(axis=1)) * (cells - 1) / cells**2


def _fourth_moments(
    summary: Summary, stack: _Stack, tests: Numbers, means: Floats, weights: Floats
) -> Floats:
    """mean(x²y²) / (mean(x²) mean(y²)) of the residuals: above 1 where both are noisy on the same rows."""
    ratios = np.ones(len(tests))
    offsets = (weights.mT @ means[:, :, None]).astype(np.float32)
    transposed = weights.mT.astype(np.float32, order="C")
    size = summary.sample.shape[1]
    for part in blocks(len(tests), size * stack.columns.shape[1], cells=200_000):
        squares = transposed[part] @ summary.sample[stack.columns[tests[part]]]
        squares -= offsets[part]
        squares *= squares
        x, y = (
            squares[:, side.start] if side.stop - side.start == 1 else squares[:, side].sum(axis=1)
            for side in (stack.x_part, stack.y_part)
        )
        rows = size
        if stack.gaps.size:
            kept = ~summary.sample_gaps[stack.gaps[tests[part]]].any(axis=1)
            x, y, rows = x * kept, y * kept, kept.sum(axis=1)
        ones = np.ones(size, dtype=np.float32)
        ratios[part] = (
            rows * (x[:, None] @ y[:, :, None])[:, 0, 0] / np.maximum((x @ ones) * (y @ ones), 1e-30)
        )
    return ratios


def _significance(
    trace: Floats, cells: Numbers, pairs: Numbers, unevenness: Floats, effective: Floats
) -> tuple[Floats, Floats]:
    """P-value and normal score from a beta distribution; for two numbers on independent rows, Student's t."""
    a = cells / unevenness / 2
    b = np.maximum(a * (pairs * effective / cells - 1), 1e-3)
    share = np.clip(trace / pairs, 0, 1 - 1e-12)
    p_value = special.betainc(b, a, 1 - share)
    log_p = np.log(np.maximum(p_value, 1e-300))
    tiny = p_value < 1e-290
    a, b, share = a[tiny], b[tiny], share[tiny]
    log_p[tiny] = b * np.log1p(-share) + (a - 1) * np.log(share) - np.log(b) - special.betaln(a, b)
    return p_value, np.abs(special.ndtri_exp(log_p - np.log(2)))


def _gathered(matrix: Floats, columns: Numbers) -> Floats:
    """Each test's square block of a matrix."""
    flat = matrix.reshape(len(matrix) ** 2, *matrix.shape[2:])
    return flat.take(columns[:, :, None] * len(matrix) + columns[:, None, :], axis=0)


def _distinct(lists: Numbers, filler: int) -> Numbers:
    """Each row's distinct entries in rising order, then fillers."""
    last = np.iinfo(np.intp).max
    lists = np.sort(np.where(lists == filler, last, lists), axis=1)
    lists[:, 1:][lists[:, 1:] == lists[:, :-1]] = last
    lists = np.sort(lists, axis=1)[:, : (lists != last).sum(axis=1).max()]
    return np.where(lists == last, filler, lists)


def _groups(keys: Numbers) -> list[Numbers]:
    """The positions of equal rows."""
    if (keys == keys[0]).all():
        return [np.arange(len(keys))]
    order = np.lexsort(keys.T)
    return np.split(order, np.flatnonzero(np.diff(keys[order], axis=0).any(axis=1)) + 1)
