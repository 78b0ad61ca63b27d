"""How much more a sum of products varies than it would on independent rows of equal variance."""

from typing import NamedTuple

import numpy as np

from relfci_asp.statistics.moments import blocks
from relfci_asp.statistics.stacks import Numbers, Stack, gathered, regress
from relfci_asp.statistics.summary import Summary
from relfci_asp.tables.walks import Floats


class Sharing(NamedTuple):
    """What the correlation between rows does to a test."""

    design_effect: Floats
    unevenness: Floats  # how much fewer the degrees of freedom get when it differs among the columns
    units: Floats  # how many independent values the coarser of x and y has
    spent: Floats  # the share of them that conditioning uses up
    bias: Floats  # the correlations to expect under the null, as for Moran's I of regression residuals


def shared_rows(
    summary: Summary,
    stack: Stack,
    whiten: Floats,
    correlations: Floats,
    x_rank: Numbers,
    y_rank: Numbers,
    plain: Sharing,
) -> Sharing:
    """Var(x'y) = tr(Sxx Syy) + tr(Sxy Sxy) for residuals x and y with covariances S between rows.

    The kernels saw all rows, with zeros in the gaps; the shares of filled rows make up for that.
    """
    x, y, given = stack.x_part, stack.y_part, stack.given_part
    inverse, weights = regress(gathered(summary.moments.whole, stack.columns) / summary.count, given)
    weights = weights @ whiten
    kernels = gathered(summary.kernels, stack.columns)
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
    together = filled[stack.x, stack.y] / np.maximum(filled[stack.x, stack.x] * filled[stack.y, stack.y], 1e-12)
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
    units = 1 / (1 / plain.units + np.maximum(x_coarse, y_coarse))
    bias = -np.einsum("tijk,tk,t->tij", cross, used_up, 1 / rows[stack.x, stack.y] / np.maximum(1 - spent, 0.2))
    # A bias beyond one standard error is known only roughly, so the excess counts as noise.
    design_effect = np.maximum(design_effect, plain.units * (1 - spent) * np.square(bias).sum(axis=(1, 2)))
    return Sharing(design_effect, unevenness, units, spent, bias)


def _cross_spread(cross: Floats, scale: Floats, cells: Numbers) -> Floats:
    """The variance among the cells' design effects that the cross-covariance adds."""
    norms = scale[:, None] * np.square(cross).sum(axis=(1, 2))
    return np.square(norms.sum(axis=1)) * (cells - 1) / cells**2


def fourth_moments(summary: Summary, stack: Stack, tests: Numbers, means: Floats, weights: Floats) -> Floats:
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
        ratios[part] = rows * (x[:, None] @ y[:, :, None])[:, 0, 0] / np.maximum((x @ ones) * (y @ ones), 1e-30)
    return ratios
