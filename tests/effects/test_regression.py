"""Estimates and intervals against statsmodels, and against the formulas written out in full."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import linalg, stats

from relfci_asp.effects.regression import Dependence, fit

FIRST = np.array([1.0, 0])


@pytest.fixture
def rows():
    random = np.random.default_rng(0)
    group, other = np.repeat(np.arange(12), random.integers(4, 30, 12)), random.integers(40, size=400)
    other = np.unique(other[: len(group)], return_inverse=True)[1]
    design = random.normal(size=(len(group), 2)) + random.normal(size=(12, 2))[group]
    noise = random.normal(size=len(group)) * (1 + np.abs(design[:, 0])) + 2 * random.normal(size=12)[group]
    return design, design @ [0.5, -1] + noise, group, other


def written_out(design, outcome, group):
    """CR2 and its degrees of freedom for the first coefficient, with n by n matrices."""
    bread = np.linalg.pinv(design)
    left = np.eye(len(design)) - design @ bread
    columns = []
    for rows in (group == each for each in np.unique(group)):
        root = linalg.sqrtm(
            np.linalg.pinv(left[np.ix_(rows, rows)], rcond=1e-9, hermitian=True) + 1e-13 * np.eye(rows.sum())
        )
        columns.append(left[:, rows] @ root.real @ bread[0, rows])
    values = np.linalg.eigvalsh(np.array(columns) @ np.array(columns).T)
    margin = stats.t.ppf(0.975, values.sum() ** 2 / (values @ values)) * np.linalg.norm(np.array(columns) @ outcome)
    return bread[0] @ outcome + np.array([0, -margin, margin])


def test_independent_rows_get_hc2(rows):
    design, outcome, _, _ = rows
    expected = sm.OLS(outcome, np.column_stack([design, np.ones(len(design))])).fit(cov_type="HC2")
    found = fit(design, outcome, []).interval(FIRST, Dependence())
    assert found.estimate == pytest.approx(expected.params[0])
    assert found == pytest.approx(written_out(expected.model.exog, outcome, np.arange(len(design))))
    assert 1.96 < (found.high - found.estimate) / expected.bse[0] < 2.05  # Student's t on 30 rows or more


@pytest.mark.parametrize("within", [False, True])
def test_few_groups_get_cr2(within, rows):
    design, outcome, group, _ = rows
    intercepts = np.eye(12)[group] if within else np.ones((len(group), 1))
    found = fit(design, outcome, [group] * within).interval(FIRST, Dependence([group]))
    assert found == pytest.approx(written_out(np.hstack([design, intercepts]), outcome, group), rel=1e-4)


def test_crossed_groups_get_an_intercept_each(rows):
    design, outcome, group, other = rows
    expected = sm.OLS(outcome, np.hstack([design, np.eye(12)[group], np.eye(other.max() + 1)[other][:, 1:]])).fit()
    found = fit(design, outcome, [group, other])
    assert found.interval(FIRST, Dependence()).estimate == pytest.approx(expected.params[0])
    f = abs(expected.tvalues[0]) / np.sqrt(expected.df_resid)
    assert found.robustness(FIRST) == pytest.approx((np.sqrt(f**4 + 4 * f**2) - f**2) / 2)


def test_crossed_clusters_agree_with_the_two_way_sandwich():
    random = np.random.default_rng(1)
    one, other = random.integers(300, size=(2, 20_000))
    x, y = (random.normal(size=300)[one] + random.normal(size=300)[other] + random.normal(size=20_000) for _ in "xy")
    expected = sm.OLS(y, sm.add_constant(x)).fit(cov_type="cluster", cov_kwds={"groups": np.column_stack([one, other])})
    found = fit(x[:, None], y, []).interval(np.ones(1), Dependence([one, other]))
    assert found.high - found.estimate == pytest.approx(1.97 * expected.bse[1], rel=0.03)
